OUT ?= .

$(OUT)/start.bin: start.asm
	pasmo --bin start.asm $@
