OUT ?= .

$(OUT)/smc.bin: $(wildcard *.s *.inc) layout.cfg
	ca65 main.s -o $(OUT)/smc.o
	ld65 -C layout.cfg $(OUT)/smc.o -o $@
	rm $(OUT)/smc.o
