OUT ?= .

$(OUT)/pearl-diver.bin: $(wildcard *.s)
	m68k-linux-gnu-as -m68000 --register-prefix-optional pearl-diver.s -o $(OUT)/pearl-diver.o
	m68k-linux-gnu-ld -Ttext=0 -e 0 --oformat binary $(OUT)/pearl-diver.o -o $@
	rm $(OUT)/pearl-diver.o
	chmod -x $@
