; The picture and the pad. Nothing here uses the NMI, which would make the floppy overrun.

HIGHLIGHT       = $80           ; added to a character: on a solid ground
BLANK           = ' '
TOP_EDGE        = $60           ; the tile above a highlighted character
HEADING_ROW     = 5
HINT_ROW        = 27
MARGIN          = 4

.zeropage
text:           .res 2
ink:            .res 1          ; 0 or HIGHLIGHT
held:           .res 1          ; the keys that were down at the last look
keys:           .res 1

.rodata
font:
.include "font.inc"

colours:
        .byte $0F, $02, $11, $30        ; lists
        .byte $0F, $06, $16, $30        ; the banner
        .byte $0F, $07, $07, $28        ; headings
        .byte $0F, $0F, $00, $10        ; hints

; One byte for each four rows.
attributes:
        .byte $55, $0A, $00, $00, $00, $00, $F0, $FF

.macro locate row, column
        lda #>(NAMETABLE + (row) * 32 + (column))
        sta PPU_ADDRESS
        lda #<(NAMETABLE + (row) * 32 + (column))
        sta PPU_ADDRESS
.endmacro

.macro say row, column, string
        locate row, column
        set_text string
        jsr print
.endmacro

.code

.proc wait_vblank
        bit PPU_STATUS
wait:   bit PPU_STATUS
        bpl wait
        rts
.endproc

.proc screen_off
        store PPU_CONTROL, 0
        sta PPU_MASK
        rts
.endproc

.proc screen_on
        jsr wait_vblank
        store PPU_MASK, $0A
        ; Falls through.
.endproc

.proc reset_scroll
        store PPU_CONTROL, 0
        sta PPU_SCROLL
        sta PPU_SCROLL
        rts
.endproc

; Makes two tiles of each glyph in CHR bank 0: one with a shadow, and one on a solid ground.
.proc load_font
        store ink, 0
        lda #>(BLANK * 16)
        jsr glyphs
        .assert TOP_EDGE = BLANK + GLYPHS, error
        ldx #15
:       store PPU_DATA, 0
        dex
        bne :-
        store PPU_DATA, $FF
        store ink, HIGHLIGHT
        lda #>((BLANK + HIGHLIGHT) * 16)
glyphs: jsr aim
        set16 pointer, font
        ldx #GLYPHS
next:   ldy #0
        sty count               ; the row above, moved right
low:    lda (pointer),y
        bit ink
        bmi :+
        ora count
:       sta PPU_DATA
        lda (pointer),y
        lsr
        sta count
        iny
        cpy #8
        bne low
        ldy #0
high:   lda (pointer),y
        bit ink
        bpl :+
        lda #$FF
:       sta PPU_DATA
        iny
        cpy #8
        bne high
        lda pointer
        clc
        adc #8
        sta pointer
        bcc :+
        inc pointer+1
:       dex
        bne next
        rts
.endproc

.proc print
        ldy #0
next:   lda (text),y
        beq done
        ora ink
        sta PPU_DATA
        iny
        bne next
done:   rts
.endproc

; Draws the banner, and `text` as the heading. Leaves rendering off.
.proc new_screen
        jsr wait_vblank
        jsr screen_off
        lda #>PALETTE
        jsr aim
:       lda colours,y
        sta PPU_DATA
        iny
        cpy #16
        bne :-
        lda #0
        jsr select_chr
        lda #>NAMETABLE
        ldx #4
        ldy #BLANK
        jsr fill_ppu

        locate 30, 0
        ldx #0
:       txa
        lsr
        lsr
        lsr
        tay
        lda attributes,y
        sta PPU_DATA
        inx
        cpx #64
        bne :-

        store ink, 0
        locate HEADING_ROW, MARGIN + 1
        jsr print
        locate 0, 0
        lda #BLANK + HIGHLIGHT
        ldx #4 * 32
:       sta PPU_DATA
        dex
        bne :-
        store ink, HIGHLIGHT
        say 2, 2, "CARTWRIGHT  SUPER MAGIC CARD"
        store ink, 0
        store held, $FF
        rts
.endproc

.proc read_pad
        store PAD, 1
        sta keys                ; this bit leaves after eight shifts
        store PAD, 0
:       lda PAD
        and #3                  ; the pad itself, or one in the expansion port
        cmp #1
        rol keys
        bcc :-
        rts
.endproc

; Waits on screen A for a key to go down, and returns the new keys in A, early in the vertical blank.
; A byte on the cable takes over instead, and the menu is drawn afresh afterwards.
.proc wait_key
        sta screen
wait:   bit STATUS
        bmi cable
        bit PPU_STATUS
        bpl wait
        jsr read_pad
        lda held
        eor #$FF
        ldx keys
        stx held
        and keys
        beq wait
        ldx #0
        stx screen
        rts
cable:  store screen, 0
        jmp serve
.endproc
