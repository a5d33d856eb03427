OUT ?= .
.DELETE_ON_ERROR:
PART = $(OUT)/part.tmp

# What the BIOS adds up: every byte before the header.
SUM = od -An -v -tu1 -N 32752 $(PART) | awk '{ for (i = 1; i <= NF; i++) sum += $$i } END { print sum % 65536 }'

$(OUT)/sky-post.sms: sky-post.asm sound.asm art.asm scenes.asm tunes.asm
	pasmo --equ CHECKSUM=0 sky-post.asm $(PART)
	pasmo --equ CHECKSUM=$$($(SUM)) sky-post.asm $@
	for banks in scenes tunes; do pasmo $$banks.asm $(PART) && cat $(PART) >> $@ || exit 1; done
	rm $(PART)
