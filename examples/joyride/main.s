; Joyride: a demo for the Super Magic Card. Left and right set the speed, A hops, and Start goes on to the next scene.
;
; Each scene lies in its own 8 KiB PRG bank (4M mode). The card's counter, on PPU A12, splits the picture into bands,
; each with its own scroll and its own 1 KiB CHR banks: the landscape has more tiles than a pattern table holds.

.include "hardware.inc"

.segment "HEADER"
        .byte "NES", $1A, 2, 2
        .byte $10, $18          ; mapper 17 in NES 2.0; horizontal mirroring, so that a band wraps round
        .byte 0, 0, $07

.include "art.s"
.include "scenes.s"
.include "music.s"

OAM             = $0200
SHOW            = $88           ; NMI on, and sprites at $1000: A12 then rises eight times a line
BANDS           = 5
TOP_SPEED       = 64            ; in sixteenths of a pixel a frame
GROUND          = 156

.zeropage
top_line:       .res 1
frames:         .res 1
scene:          .res 1
scene_shown:    .res 1
keys:           .res 1
pressed:        .res 1
speed:          .res 1
height:         .res 1
lift:           .res 1
band:           .res 1
band_fraction:  .res BANDS
band_scroll:    .res BANDS

.rodata
; Mountains, forest, road, far water, near water. Each starts within a row of one colour, where the join cannot show.
FIRST_COUNT     = $10000 - 8 * 68
.define LATER_COUNTS $10000 - 8 * 56, $10000 - 8 * 40, $10000 - 8 * 32, $10000 - 8 * 27, 0
count_low:      .lobytes LATER_COUNTS
count_high:     .hibytes LATER_COUNTS
band_pace:      .byte 1, 6, 16, 20, 28          ; in sixteenths of the cart's speed
band_page_1:    .byte MOUNTAIN_BANK, FOREST_BANK, FOREST_BANK, 0, 0
band_page_2:    .byte MOUNTAIN_BANK + 1, FOREST_BANK + 1, FOREST_BANK + 1, 0, 0
band_page_3:    .byte MOUNTAIN_BANK + 2, ROAD_BANK, ROAD_BANK, 0, 0

; Y from the ground or the sun's line, tile, attributes, X.
.macro sprites first, columns, rows, attributes, left, top
        .repeat (columns) * (rows), at
        .byte top + at / (columns) * 8, first + at, attributes, left + at .mod (columns) * 8
        .endrepeat
.endmacro
cart:   sprites 64 + WHEEL_TILE, 2, 2, 1, 108, 15
        sprites 64 + WHEEL_TILE, 2, 2, 1, 132, 15
CART_WHEELS = * - cart
        sprites BODY_TILE, 4, 3, 0, 112, 0
CART_SIZE = * - cart
        sprites SUN_TILE, 3, 3, $22, 184, 0
SPRITES_SIZE = * - cart

.code

.proc reset
        sei
        cld
        ldx #$FF
        txs
        inx
        stx PPU_CONTROL
        stx PPU_MASK
        stx COUNTER_STOP
:       lda #0
        sta $00,x
        lda #$FF
        sta OAM,x
        inx
        bne :-
        .repeat 2
        bit PPU_STATUS
:       bit PPU_STATUS
        bpl :-
        .endrepeat

        lda #PLAY | COUNT_A12 | NO_MMC4 | CONSOLE_NAMETABLES | FINE_CHR
        sta CONTROL
        stx CHR_BANKS
        lda #ROAD_BANK
        sta CHR_BANKS+4
        lda #>NAMETABLE
        sta PPU_ADDRESS
        stx PPU_ADDRESS
        .repeat 4, page
:       lda scenery + page * $100,x
        sta PPU_DATA
        inx
        bne :-
        .endrepeat

        jsr start_sound
        dec scene_shown
        lda #TOP_SPEED / 3
        sta speed
        lda #SHOW
        bit PPU_STATUS
        sta PPU_CONTROL
        cli
:       jmp :-
.endproc

; Brings in the scene's bank, and from it the colours and the caption.
.proc show_scene
        sta scene_shown
        sta SLOTS
        ldx #0
        stx step
        stx step_frames
        lda #>(NAMETABLE + CAPTION_ROW * 32)
        sta PPU_ADDRESS
        lda #<(NAMETABLE + CAPTION_ROW * 32)
        sta PPU_ADDRESS
:       lda Scene::caption,x
        sta PPU_DATA
        inx
        cpx #32
        bne :-
        lda #>PALETTE
        sta PPU_ADDRESS
        ldx #0
        stx PPU_ADDRESS
:       lda Scene::colours,x
        sta PPU_DATA
        inx
        cpx #32
        bne :-
        rts
.endproc

.proc next_scene
        ldx scene
        inx
        cpx #SCENES
        bne :+
        ldx #0
:       stx scene
        rts
.endproc

.proc read_pad
        ldy keys
        ldx #1
        stx PAD
        stx keys
        dex
        stx PAD
:       lda PAD
        lsr
        rol keys
        bcc :-
        tya
        eor #$FF
        and keys
        sta pressed
        rts
.endproc

.proc drive
        lda pressed
        and #KEY_START
        beq :+
        jsr next_scene
:       ldx speed
        lda keys
        lsr
        bcc :+
        cpx #TOP_SPEED
        bcs done
        inc speed
        bne done
:       lsr
        bcc done
        txa
        beq done
        dec speed
done:   lda height
        bne flying
        bit pressed
        bpl landed
        lda #18
        sta lift
flying: dec lift                ; in quarters of a pixel
        lda height
        clc
        adc lift
        sta height
landed: rts
.endproc

.proc move_bands
        ldx #BANDS - 1
next:   ldy band_pace,x
:       lda band_fraction,x
        clc
        adc speed
        sta band_fraction,x
        bcc :+
        inc band_scroll,x
:       dey
        bne :--
        dex
        bpl next
        rts
.endproc

.proc place_sprites
        lda height
        lsr
        lsr
        eor #$FF
        sec
        adc #GROUND
        sta top_line
        ldx #0
next:   cpx #CART_WHEELS
        bne :+
        lda band_scroll+2       ; the body jolts
        and #$18
        bne :+
        dec top_line
:       cpx #CART_SIZE
        bne :+
        lda Scene::sun_line
        sta top_line
:       lda cart,x
        clc
        adc top_line
        sta OAM,x
        .repeat 3
        inx
        lda cart,x
        sta OAM,x
        .endrepeat
        inx
        cpx #SPRITES_SIZE
        bne next
        rts
.endproc

; All the work is done here, and is over well before the first band. The main loop has no registers to keep.
.proc nmi
        lda #0
        sta OAM_ADDRESS
        lda #>OAM
        sta OAM_DMA
        lda scene
        cmp scene_shown
        beq :+
        jsr show_scene
:       lda #0
        sta band
        sta PPU_ADDRESS
        sta PPU_ADDRESS
        sta PPU_SCROLL
        sta PPU_SCROLL
        lda #SHOW
        sta PPU_CONTROL
        lda #$1E
        sta PPU_MASK
        lda #<FIRST_COUNT
        sta COUNTER_LOW
        lda #>FIRST_COUNT
        sta COUNTER_HIGH

        lda #TITLE_BANK
        sta CHR_BANKS+1
        lda band_scroll+2
        lsr
        and #7
        ora #MOVING_BANK
        sta CHR_BANKS+5
        inc frames
        jsr read_pad
        jsr drive
        jsr move_bands
        jsr place_sprites
        jsr play_music
        bcc :+
        jsr next_scene
:       rti
.endproc

; The counter fires on a line's last rise of A12, so it is set again before the next line's first.
.proc irq
        ldx band
        lda band_scroll,x
        sta PPU_SCROLL
        sta PPU_SCROLL
        lda count_low,x
        sta COUNTER_LOW
        lda count_high,x
        sta COUNTER_HIGH
        inc band
        lda band_page_1,x
        beq water
        sta CHR_BANKS+1
        lda band_page_2,x
        sta CHR_BANKS+2
        lda band_page_3,x
        sta CHR_BANKS+3
        rti
water:  lda frames
        lsr
        lsr
        lsr
        and #7
        ora #MOVING_BANK
        sta CHR_BANKS+1
        rti
.endproc

.segment "VECTORS"
        .addr nmi, reset, irq
