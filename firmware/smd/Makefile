OUT ?= .

# --alocal makes a label that starts with an underscore local to the routine that it is in.
$(OUT)/smd.bin: $(wildcard *.asm *.inc)
	pasmo --alocal --bin main.asm $@
