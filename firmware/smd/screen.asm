; Text on a screen of 32 by 24 characters. Positions are D = row, E = column.

NORMAL          equ $00
BRIGHT          equ $08         ; the second palette, which has a background of its own
HIGH_TILE       equ $01

HEADING_ROW     equ 5
LIST_ROW        equ 7
LIST_ROWS       equ 10
BODY_ROW        equ 10
BAR_ROW         equ 12
STATUS_ROW      equ 18
MESSAGE_ROW     equ 21
HELP_ROW        equ 23
MARGIN          equ 2
BAR_WIDTH       equ 28

FILE_NAME       equ 1           ; in a text: stands for `name`

; Sends the command word HL to the video chip. Keeps BC, DE and HL, as the next does.
vdp_command:    ld a,l
                out (VDP_CONTROL),a
                ld a,h
                out (VDP_CONTROL),a
                ret

vram_write_at:  ld a,l
                out (VDP_CONTROL),a
                ld a,h
                or high VRAM_WRITE
                out (VDP_CONTROL),a
                ret

; Sets the registers from the 11 bytes at HL.
set_registers:  ld bc,11 * 256 + VDP_REGISTER
_next:          ld a,(hl)
                out (VDP_CONTROL),a
                ld a,c
                out (VDP_CONTROL),a
                inc hl
                inc c
                djnz _next
                ret

; Writes BC zeros from the command word HL on.
vdp_clear:      call vdp_command
_next:          xor a
                out (VDP_DATA),a
                dec bc
                ld a,b
                or c
                jr nz,_next
                ret

; Blanks the picture, and clears both video memories.
clear_video:    in a,(VDP_CONTROL)      ; drops half a command, if one is pending
                ld hl,menu_registers
                call set_registers
                ld hl,VRAM_WRITE
                ld bc,$4000
                call vdp_clear
                ld hl,CRAM_WRITE
                ld c,32
                jr vdp_clear

menu_registers: db $04, $80, $FF, $FF, $FF, $FF, $FB, $00, $00, $00, $FF

init_screen:    call clear_video
                call load_graphics
                ld hl,SPRITES_VRAM
                call vram_write_at
                ld a,$D0                ; ends the sprite list
                out (VDP_DATA),a

                ld a,BRIGHT
                ld d,0
                ld b,4
                call clear_rows
                ld de,1 * 256 + MARGIN
                ld c,TILE_DISK
                ld hl,text_title
                call _beside_icon
                ld de,2 * 256 + MARGIN
                call _beside_icon
                ld d,4
                ld c,TILE_STRIPE
                call _across
                ld d,STATUS_ROW - 1
                ld c,TILE_RULE
                call _across
                ld a,BRIGHT
                ld d,HELP_ROW
                call clear_row
                ld de,HELP_ROW * 256 + MARGIN
                ld hl,text_help
                call print_at
                ld hl,256 * (VDP_REGISTER + 1) + $C0    ; picture on
                jp vdp_command

_beside_icon:   call move_to
                ld b,2
_icon:          ld a,BRIGHT | HIGH_TILE
                call put_tile
                inc c
                djnz _icon
                jp print

_across:        ld e,0
                ld b,32
; Puts picture C at D,E, B times over.
put_pictures:   call move_to
_next:          ld a,HIGH_TILE
                call put_tile
                djnz _next
                ret

text_title:     db " SUPER MAGIC DRIVE", 0
                db " CARTWRIGHT FIRMWARE 1", 0
text_help:      db "B: CHOOSE         C: GO BACK", 0

; Keeps BC, DE and HL.
move_to:        push hl
                ld h,d
                ld l,0
                srl h
                rr l
                srl h
                rr l
                ld a,l
                add a,e
                add a,e
                ld l,a
                ld a,h
                add a,high SCREEN_VRAM
                ld h,a
                call vram_write_at
                pop hl
                ret

; Tile C, with the attribute A. Keeps everything.
put_tile:       push af
                ld a,c
                out (VDP_DATA),a
                pop af
                nop                     ; the video chip needs 29 cycles between bytes while it draws
                nop
                out (VDP_DATA),a
                ret

put_space:      ld a,' '
; The character A; "?" if the font lacks it. Keeps BC, DE and HL.
put_char:       push bc
                cp '~'                  ; common in the names that a PC shortens
                jr nz,_glyph
                ld a,TILDE
_glyph:         sub ' '
                cp FONT_GLYPHS
                jr c,_known
                ld a,'?' - ' '
_known:         ld c,a
                ld a,(attribute)
                call put_tile
                pop bc
                ret

; Clears row D to the attribute A, which stays in force. Keeps C and HL; D ends on the next row.
clear_row:      ld b,1
; The same for B rows.
clear_rows:     ld (attribute),a
                ld e,0
                call move_to
_row:           ld e,32
_column:        call put_space
                dec e
                jr nz,_column
                inc d
                djnz _row
                ret

print_at:       call move_to
; Prints the text at HL, up to a zero. Keeps BC and DE; HL ends past the zero.
print:          ld a,(hl)
                inc hl
                or a
                ret z
                cp FILE_NAME
                jr z,_name
                call put_char
                jr print
_name:          push hl
                ld hl,name
                call print_name
                pop hl
                jr print

; Prints the directory name at HL as NAME.EXT. Keeps BC and DE.
print_name:     push bc
                ld b,EXTENSION
                call _part
                ld a,(hl)
                cp ' '
                ld a,'.'
                call nz,put_char
                ld b,NAME_SIZE - EXTENSION
                call _part
                pop bc
                ret
_part:          ld a,(hl)
                inc hl
                cp ' '
                call nz,put_char
                djnz _part
                ret

; Prints HL in decimal, in five columns.
print_number:   ld c,' '                ; what a zero looks like so far
                ld de,-10000
                call _digit
                ld de,-1000
                call _digit
                ld de,-100
                call _digit
                ld de,-10
                call _digit
                ld a,l
                add a,'0'
                jp put_char
_digit:         ld a,'0' - 1
_count:         inc a
                add hl,de
                jr c,_count
                sbc hl,de
                cp '0'
                jr z,_zero
                ld c,'0'
                jp put_char
_zero:          ld a,c
                jp put_char

; Prints HL as a size in KiB.
print_kib:      call print_number
                ld hl,_unit
                jr print
_unit:          db " KB", 0

; HL = row A of the table at HL, whose rows are a text and then E bytes.
skip_rows:      ld d,0
                inc a
                ld b,a
                jr _count
_skip:          ld a,(hl)
                inc hl
                or a
                jr nz,_skip
                add hl,de
_count:         djnz _skip
                ret

; Starts an empty page under the text at HL. HL ends past that.
show_heading:   xor a
                ld d,HEADING_ROW
                call clear_row
                ld de,HEADING_ROW * 256 + MARGIN
                call print_at
clear_body:     xor a
                ld d,LIST_ROW
                ld b,LIST_ROWS
                jp clear_rows

; Shows the text at HL under the heading, in place of what was there.
show_body:      call clear_body
                ld de,BODY_ROW * 256 + MARGIN
                jp print_at

; Shows the text at HL on the message line; clears that if HL is 0.
show_message:   ld d,MESSAGE_ROW
                ld a,h
                or l
                jp z,clear_row
                ld a,BRIGHT
                call clear_row
                ld de,MESSAGE_ROW * 256 + MARGIN
                jp print_at

; Shows the text at HL over an empty bar, which A calls of `advance_bar` will fill.
show_progress:  ld (bar_total),a
                xor a
                ld (bar_error),a
                ld a,MARGIN
                ld (bar_column),a
                call show_body
                ld de,BAR_ROW * 256 + MARGIN
                ld bc,BAR_WIDTH * 256 + TILE_BAR_EMPTY
                jp put_pictures

; Quick enough for the gap between two sectors.
advance_bar:    ld a,(bar_error)
                add a,BAR_WIDTH
_cell:          ld (bar_error),a
                ld hl,bar_total
                sub (hl)
                ret c
                push af
                ld hl,bar_column
                ld e,(hl)
                inc (hl)
                ld d,BAR_ROW
                ld bc,1 * 256 + TILE_BAR_FULL
                call put_pictures
                pop af
                jr _cell

; Waits for B frames to begin.
wait_frames:    in a,(VDP_CONTROL)
_wait:          in a,(VDP_CONTROL)
                rla
                jr nc,_wait
                djnz _wait
                ret

silence:        ld a,$9F
_channel:       out (PSG),a
                add a,$20
                jr nc,_channel
                ret
