OUT ?= .
SHARED = ../../firmware/smc

$(OUT)/joyride.nes: $(wildcard *.s) draw.js layout.cfg $(SHARED)/hardware.inc $(SHARED)/font.inc
	node draw.js $(SHARED)/font.inc $(OUT)/joyride.chr
	ca65 -I $(SHARED) --bin-include-dir $(OUT) main.s -o $(OUT)/joyride.o
	ld65 -C layout.cfg $(OUT)/joyride.o -o $@
	rm $(OUT)/joyride.o $(OUT)/joyride.chr
