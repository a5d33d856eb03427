OUT ?= .
AS = m68k-linux-gnu-as -m68000 --register-prefix-optional
LD = m68k-linux-gnu-ld -Ttext=0 -e 0 --oformat binary

all:
	set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	$(AS) boot.s -o $$work/boot.o; $(LD) $$work/boot.o -o $$work/boot.bin; \
	$(AS) sub.s -o $$work/sub.o; $(LD) $$work/sub.o -o $$work/sub.bin; \
	$(AS) -I $$work --defsym SIZE=$$(($$(wc -c < $$work/sub.bin))) packed.s -o $$work/packed.o; \
	$(LD) $$work/packed.o -o $$work/packed.bin; \
	chmod 644 $$work/*.bin; cp $$work/boot.bin $$work/packed.bin $(OUT)/

.PHONY: all
