; The font, the pictures and their colours.

FONT_GLYPHS     equ 64          ; from the space to the underscore
TILDE           equ $5C         ; has the backslash's place
GLYPH_ROWS      equ 6           ; with a blank row above, and the shadow's below
LIGHT_ROWS      equ 3

; The low bytes of the pictures' tile numbers
TILE_DISK       equ low (PICTURES_VRAM / 32)    ; four tiles
TILE_STRIPE     equ TILE_DISK + 4
TILE_RULE       equ TILE_DISK + 5
TILE_BAR_EMPTY  equ TILE_DISK + 6
TILE_BAR_FULL   equ TILE_DISK + 7
PICTURES        equ 8

; Call it with the picture off.
load_graphics:  ld hl,CRAM_WRITE
                call vdp_command
                ld hl,palettes
                ld b,32
                call to_vram
                call load_pictures

; A glyph's upper rows take colour 1 and its lower ones colour 2. Its shadow, colour 3, lies down and to the right.
                ld hl,FONT_VRAM
                call vram_write_at
                ld hl,font
                ld c,FONT_GLYPHS
_glyph:         ld b,GLYPH_ROWS
                ld de,0
                call _planes
_row:           ld d,(hl)
                inc hl
                call _planes
                djnz _row
                ld d,b
                call _planes
                dec c
                jr nz,_glyph
                ret

; D = this row, E = the one above, B = rows to go. E ends as this row.
_planes:        ld a,d
                cpl
                srl e
                and e
                ld e,a
                ld a,b
                cp GLYPH_ROWS - LIGHT_ROWS + 1
                jr c,_lower
                ld a,e
                or d
                out (VDP_DATA),a
                ld a,e
                jr _second
_lower:         ld a,e
                out (VDP_DATA),a
                or d
_second:        out (VDP_DATA),a
                xor a
                out (VDP_DATA),a
                out (VDP_DATA),a
                ld e,d
                ret

; Turns rows of eight digits, each a colour, into the video chip's four planes.
load_pictures:  ld hl,PICTURES_VRAM
                call vram_write_at
                ld hl,pictures
                ld c,PICTURES * 8
_row:           ld d,1
_plane:         push hl
                ld b,8
_pixel:         ld a,(hl)
                inc hl
                and d
                add a,$FF
                rl e
                djnz _pixel
                ld a,e
                out (VDP_DATA),a
                sla d
                bit 4,d
                jr nz,_done
                pop hl
                jr _plane
_done:          pop de
                dec c
                jr nz,_row
                ret

RGB             macro red, green, blue
                db red + green * 4 + blue * 16
                endm

palettes:       RGB 0, 0, 1             ; page
                RGB 3, 3, 3             ; text
                RGB 2, 2, 3             ; text, lower half
                RGB 0, 0, 0             ; shadow
                RGB 3, 0, 1             ; 4-7: the stripe
                RGB 3, 1, 0
                RGB 3, 2, 0
                RGB 3, 3, 1
                RGB 0, 1, 2             ; 8: rule and empty bar
                defs 7

                RGB 0, 1, 2             ; band
                RGB 3, 3, 2             ; text
                RGB 3, 3, 0             ; text, lower half
                RGB 0, 0, 1             ; shadow
                RGB 0, 0, 0             ; 4-7: the disk
                RGB 2, 2, 2
                RGB 3, 3, 3
                RGB 3, 1, 0
                defs 8

pictures:
; disk: top left
                db "04445555", "44445555", "44445555", "44445555"
                db "44445555", "44444444", "44444444", "44777777"
; top right
                db "55554400", "44554440", "44554444", "44554444"
                db "55554444", "44444444", "44444444", "77777744"
; bottom left
                db "44666666", "44655555", "44666666", "44655555"
                db "44666666", "40666666", "44666666", "04444444"
; bottom right
                db "66666644", "55555644", "66666644", "55666644"
                db "66666644", "66666604", "66666644", "44444440"
; stripe
                db "77777777", "66666666", "55555555", "44444444"
                db "33333333", "00000000", "00000000", "00000000"
; rule
                db "00000000", "00000000", "00000000", "00000000"
                db "88888888", "00000000", "00000000", "00000000"
; empty bar
                db "88888880", "88888880", "88888880", "88888880"
                db "88888880", "88888880", "88888880", "88888880"
; full bar
                db "77777770", "77777770", "66666660", "66666660"
                db "66666660", "55555550", "55555550", "44444440"

font:
                db $00, $00, $00, $00, $00, $00         ; space
                db $30, $30, $30, $30, $00, $30         ; !
                db $6C, $24, $00, $00, $00, $00         ; "
                db $6C, $FE, $6C, $6C, $FE, $6C         ; #
                db $10, $7E, $D0, $7C, $FC, $10         ; $
                db $C6, $CC, $18, $60, $CC, $8C         ; %
                db $78, $C0, $CC, $7E, $CC, $78         ; &
                db $30, $60, $00, $00, $00, $00         ; '
                db $1C, $30, $30, $30, $30, $1C         ; (
                db $70, $18, $18, $18, $18, $70         ; )
                db $00, $6C, $38, $FE, $38, $6C         ; *
                db $00, $30, $FC, $30, $30, $00         ; +
                db $00, $00, $00, $30, $30, $60         ; ,
                db $00, $00, $7C, $00, $00, $00         ; -
                db $00, $00, $00, $00, $30, $30         ; .
                db $06, $0C, $18, $30, $60, $C0         ; /
                db $7C, $CE, $D6, $D6, $E6, $7C         ; 0
                db $38, $78, $18, $18, $18, $18         ; 1
                db $FC, $06, $7C, $C0, $C0, $FE         ; 2
                db $FC, $06, $3C, $06, $06, $FC         ; 3
                db $C6, $C6, $7E, $06, $06, $06         ; 4
                db $FE, $C0, $FC, $06, $06, $FC         ; 5
                db $7C, $C0, $FC, $C6, $C6, $7C         ; 6
                db $FE, $06, $0C, $18, $30, $30         ; 7
                db $7C, $C6, $7C, $C6, $C6, $7C         ; 8
                db $7C, $C6, $7E, $06, $06, $7C         ; 9
                db $00, $30, $00, $30, $30, $00         ; :
                db $00, $30, $00, $30, $30, $60         ; ;
                db $18, $30, $60, $60, $30, $18         ; <
                db $00, $FC, $00, $FC, $00, $00         ; =
                db $30, $18, $0C, $0C, $18, $30         ; >
                db $FC, $06, $3C, $30, $00, $30         ; ?
                db $7C, $C6, $D6, $DE, $C0, $7C         ; @
                db $7C, $C6, $FE, $C6, $C6, $C6         ; A
                db $FC, $C6, $FC, $C6, $C6, $FC         ; B
                db $7E, $C0, $C0, $C0, $C0, $7E         ; C
                db $FC, $C6, $C6, $C6, $C6, $FC         ; D
                db $7E, $C0, $FC, $C0, $C0, $7E         ; E
                db $7E, $C0, $FC, $C0, $C0, $C0         ; F
                db $7E, $C0, $CE, $C6, $C6, $7E         ; G
                db $C6, $C6, $FE, $C6, $C6, $C6         ; H
                db $FC, $30, $30, $30, $30, $FC         ; I
                db $1E, $06, $06, $06, $C6, $7C         ; J
                db $C6, $CC, $F8, $CC, $C6, $C6         ; K
                db $C0, $C0, $C0, $C0, $C0, $7E         ; L
                db $C6, $EE, $FE, $D6, $C6, $C6         ; M
                db $C6, $E6, $F6, $DE, $CE, $C6         ; N
                db $7C, $C6, $C6, $C6, $C6, $7C         ; O
                db $FC, $C6, $FC, $C0, $C0, $C0         ; P
                db $7C, $C6, $C6, $D6, $CC, $76         ; Q
                db $FC, $C6, $FC, $C6, $C6, $C6         ; R
                db $7E, $C0, $7C, $06, $06, $FC         ; S
                db $FC, $30, $30, $30, $30, $30         ; T
                db $C6, $C6, $C6, $C6, $C6, $7C         ; U
                db $C6, $C6, $C6, $6C, $38, $10         ; V
                db $C6, $C6, $D6, $FE, $EE, $C6         ; W
                db $C6, $6C, $38, $6C, $C6, $C6         ; X
                db $CC, $CC, $78, $30, $30, $30         ; Y
                db $FE, $0C, $18, $30, $60, $FE         ; Z
                db $78, $60, $60, $60, $60, $78         ; [
                db $00, $00, $76, $DC, $00, $00         ; ~
                db $3C, $0C, $0C, $0C, $0C, $3C         ; ]
                db $10, $38, $6C, $00, $00, $00         ; ^
                db $00, $00, $00, $00, $00, $FE         ; _
