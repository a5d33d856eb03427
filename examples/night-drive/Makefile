OUT ?= .

$(OUT)/night-drive.bin: night-drive.s md-plus.s scenery.s font.s
	m68k-linux-gnu-as -m68000 --register-prefix-optional night-drive.s -o $(OUT)/night-drive.o
	m68k-linux-gnu-ld -Ttext=0 -e 0 --oformat binary $(OUT)/night-drive.o -o $@
	rm $(OUT)/night-drive.o
	chmod -x $@
