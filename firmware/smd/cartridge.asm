; What is fitted: how much DRAM, and what cartridge. Sizes are in pages of 16 KiB.

MOST_PAGES      equ 256
Z80_CART_PAGES  equ 3           ; writes do not reach a cartridge's mapper, so no more can be read
SAVE_PAGE       equ $80         ; where a cartridge's save RAM may hide its ROM, for four pages
SAMPLE_STEP     equ 65

; Addresses in a Mega Drive ROM
ROM_TITLE       equ $150
ROM_TITLE_SIZE  equ 48
ROM_CHECKSUM    equ $18E
ROM_LAST        equ $1A4

; DRAM ends at the first page that does not keep a byte, or that is page 0 again. Leaves its contents as they were.
measure_dram:   ld hl,DRAM_WINDOW
                ld de,0
_page:          xor a
                ld (PAGE),a
                ld c,(hl)
                ld a,e
                ld (PAGE),a
                ld b,(hl)
                ld a,b
                cpl
                ld (hl),a
                cp (hl)
                jr nz,_end
                xor a
                ld (PAGE),a
                ld a,(hl)
                xor c                   ; nonzero if page 0 has changed too
                ld c,a
                ld a,e
                ld (PAGE),a
                ld (hl),b
                or a
                jr z,_next
                ld a,c
                or a
                jr nz,_end
_next:          inc de
                ld a,d
                or a
                jr z,_page
_end:           ld (dram_pages),de
                ret

; A cartridge ends where it starts to repeat, less the blank pages before that.
measure_cartridge:
                xor a
                call page_is_blank
                ret z
                call is_z80_cartridge
                ld bc,1
                jr nz,_68000
                ld a,CONTENT_Z80
                ld (cart_content),a
_z80:           call page_repeats
                jr z,_found
                inc c
                ld a,c
                cp Z80_CART_PAGES
                jr nz,_z80
                jr _found

_68000:         ld a,CONTENT_68000
                ld (cart_content),a
_period:        call repeats_after
                jr z,_found
                sla c
                jr nz,_period

_found:         dec c                   ; the last page
                call declared_last_page
                ld b,a
_trim:          ld a,c
                cp b
                jr z,_done
                call page_is_blank
                jr nz,_done
                dec c
                jr _trim
_done:          ld b,0
                inc bc
                ld (cart_pages),bc
                ret

; A = the last page by a 68000 cartridge's header, whose blank end then counts as ROM; 0 unless the header has a
; checksum, since one without is often a template's. Keeps C.
declared_last_page:
                ld a,(cart_content)
                sub CONTENT_Z80
                ret z
                ld hl,ROM_CHECKSUM
                call read_rom
                ld b,a
                call read_rom
                or b
                ret z
                ld hl,ROM_LAST + 1
                call read_rom
                ld b,a
                call read_rom
                rla
                rl b
                rla
                rl b
                ld a,b
                ret

; A = the byte at HL in the first page of a 68000 cartridge. Steps HL, and keeps BC and DE.
read_rom:       xor a
                ld (PAGE),a
                push hl
                srl h
                rr l
                ld a,high CART_WINDOW
                jr c,_odd
                ld a,high (CART_WINDOW + EVEN_HALF)
_odd:           add a,h
                ld h,a
                ld a,(hl)
                pop hl
                inc hl
                ret

; Z if the cartridge's page A is all $FF. Keeps BC.
page_is_blank:  ld (PAGE),a
                ld hl,CART_WINDOW
_row:           ld a,$FF
_bytes:         rept 8
                and (hl)
                inc l
                endm
                jr nz,_bytes
                inc a
                ret nz
                inc h
                bit 7,h
                jr z,_row
                xor a
                ret

; Z if each of the first C pages shows again C pages on. Keeps C.
repeats_after:  ld b,0
_page:          ld a,b
                add a,c
                and $FC
                cp SAVE_PAGE
                call nz,page_repeats
                ret nz
                inc b
                ld a,b
                cp c
                jr nz,_page
                ret

; Z if page B shows again C pages on. Keeps BC.
page_repeats:   ld a,b
                call _sample
                push hl
                ld a,b
                add a,c
                call _sample
                pop de
                or a
                sbc hl,de
                ret

; HL = a Fletcher sum of bytes from all over page A. Comparing whole pages would keep the menu waiting for seconds.
_sample:        ld (PAGE),a
                push bc
                ld hl,CART_WINDOW
                ld de,SAMPLE_STEP
                ld b,BLOCK_SIZE / SAMPLE_STEP
                ld ix,0
                xor a
_byte:          add a,(hl)
                add hl,de
                ld c,a
                add ix,bc
                djnz _byte
                push ix
                pop hl
                pop bc
                ret

; Z if the cartridge has a Master System header, at the end of its second page.
is_z80_cartridge:
                ld a,1
                ld (PAGE),a
                ld hl,CART_WINDOW + $3FF0
                ld de,_mark
                ld b,8
                jr compare
_mark:          db "TMR SEGA"

; Z if the B bytes at HL and at DE are the same. Keeps C.
compare:        ld a,(de)
                cp (hl)
                ret nz
                inc hl
                inc de
                djnz compare
                ret

; The sizes for a PC: in 16 KiB, as the 1992 BIOS gives them; or, if either is too large for a byte, both in
; 128 KiB, as later ones do.
publish_sizes:  ld hl,(cart_pages)
                ld de,(dram_pages)
                ld a,h
                or d
                jr z,_store
                call _coarse
                ex de,hl
                call _coarse
                ex de,hl
_store:         ld h,e
                ld (cart_size),hl       ; and dram_size
                ret
_coarse:        ld bc,7
                add hl,bc
                ld b,3
; HL >>= B. Keeps DE.
shift_right:    srl h
                rr l
                djnz shift_right
                ret

show_sizes:     ld de,STATUS_ROW * 256 + MARGIN
                ld hl,_dram
                call print_at
                ld hl,(dram_pages)
                call _pages
                ld de,256 * (STATUS_ROW + 1) + MARGIN
                ld hl,_cartridge
                call print_at
                ld a,(cart_content)
                or a
                jp z,print
                ld hl,(cart_pages)
_pages:         rept 4
                add hl,hl
                endm
                jp print_kib
_dram:          db "MEMORY              ", 0
_cartridge:     db "CARTRIDGE           ", 0
                db "    NONE", 0

require_cartridge:
                ld a,(cart_content)
                or a
                ret nz
                ld hl,_none
                jp report
_none:          db "THERE IS NO CARTRIDGE", 0

; `name` = the first letters and digits of the cartridge's title, or GAME; with no extension.
name_after_cartridge:
                ld hl,_default
                ld de,name
                ld bc,NAME_SIZE
                ldir
                ld a,(cart_content)
                cp CONTENT_68000
                ret nz
                ld hl,ROM_TITLE
                ld de,name
                ld b,ROM_TITLE_SIZE
_letter:        call read_rom
                cp 'a'
                jr c,_upper
                cp 'z' + 1
                jr nc,_next
                sub 'a' - 'A'
_upper:         cp ' '
                jr z,_next
                push bc
                push hl
                call find_letter
                pop hl
                pop bc
                jr nz,_next
                ld (de),a
                inc de
_next:          ld a,e
                cp low (name + EXTENSION)
                ret z
                djnz _letter
                cp low name
                ret z
                ex de,hl                ; a short title: blank what is left of the default
                ld b,3
_blank:         ld (hl),' '
                inc hl
                djnz _blank
                ret
_default:       db "GAME       "
