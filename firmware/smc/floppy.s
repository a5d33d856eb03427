; The floppy drive, through its 82077A controller, polled: one sector at a time, by its number from 0.

DRIVE           = 1
DRIVE_RUNNING   = ($10 << DRIVE) | $04 | DRIVE
RATE_500        = 0
RATE_250        = 2
SPIN_UP_FRAMES  = 30
TRIES           = 3

FDC_SPECIFY     = $03
FDC_SENSE_DRIVE = $04
FDC_RECALIBRATE = $07
FDC_SENSE       = $08
FDC_SEEK        = $0F
FDC_WRITE       = $45
FDC_READ        = $46
FDC_READ_ID     = $4A

; The main status register, while it has a data byte to give, wants one, or has a result.
HAS_DATA        = $F0
WANTS_DATA      = $B0
HAS_RESULT      = $D0

ST0_ABNORMAL    = $C0
ST1_PROTECTED   = $02
ST1_FAULTS      = $25           ; CRC, no such sector, no mark. With no terminal count, the others end a good transfer
ST3_PROTECTED   = $40

; Ways to move a sector, to be tested with BIT.
TO_MEMORY       = $00
TO_PPU          = $40
FROM_MEMORY     = $80
FROM_PPU        = $C0

.zeropage
sector:         .res 2          ; which to move
place:          .res 2          ; where to or from: a whole page
second_page:    .res 2
way:            .res 1
sectors_a_track: .res 1
heads:          .res 1
following:      .res 2          ; the sector after the one that the next three describe
cylinder:       .res 1
head:           .res 1
record:         .res 1
head_position:  .res 1
tries:          .res 1
patience:       .res 2
result:         .res 7

.code

.proc no_disk
        fail "NO DISK IN THE DRIVE"
.endproc

.proc disk_protected
        fail "THE DISK IS PROTECTED"
.endproc

; With no disk the controller waits for ever, so every wait runs out: this one after about a second.
.proc lose_patience
        dec patience
        bne :+
        dec patience+1
        beq no_disk
:       rts
.endproc

.proc fdc_put
        ldx #0
        stx patience+1
:       bit FDC_STATUS
        bmi :+
        jsr lose_patience
        jmp :-
:       sta FDC_DATA
        rts
.endproc

.proc fdc_get
        store patience+1, 0
:       lda FDC_STATUS
        and #$F0
        cmp #HAS_RESULT
        beq :+
        jsr lose_patience
        jmp :-
:       lda FDC_DATA
        rts
.endproc

.macro put value
        lda value
        jsr fdc_put
.endmacro

.proc get_result
        ldy #0
:       jsr fdc_get
        sta result,y
        iny
        cpy #7
        bne :-
        rts
.endproc

; Waits for a seek, or the reset, to end.
.proc sense_interrupt
        store patience+1, 0
:       jsr lose_patience
        bit FDC_INTERRUPT
        bpl :-
        put #FDC_SENSE
        jsr fdc_get
        jmp fdc_get
.endproc

; Twice, as one command gives up after 79 steps.
.proc recalibrate
        jsr once
once:   put #FDC_RECALIBRATE
        put #DRIVE
        store head_position, 0
        jmp sense_interrupt
.endproc

.proc drive_off
        lda COPY_OF_CARD
        and #<~FLOPPY           ; which also resets the controller, and so stops the motor
        sta CONTROL
        rts
.endproc

; Starts the drive, and finds the disk's data rate.
.proc drive_on
        jsr drive_off
        ora #FLOPPY
        sta CONTROL
        store FDC_OUTPUT, DRIVE_RUNNING
        .repeat 4
        jsr sense_interrupt
        .endrepeat
        store FDC_RATE, RATE_500
        put #FDC_SPECIFY
        put #$DF                ; 3 ms a step
        put #$03                ; no DMA
        ldy #SPIN_UP_FRAMES
:       jsr wait_vblank
        dey
        bne :-
        jsr recalibrate
        jsr read_id
        beq done
        store FDC_RATE, RATE_250
        jsr read_id
        beq done
        fail "THE DISK IS UNFORMATTED"
read_id:
        put #FDC_READ_ID
        put #DRIVE
        jsr get_result
        lda result
        and #ST0_ABNORMAL
done:   rts
.endproc

.proc require_writable
        put #FDC_SENSE_DRIVE
        put #DRIVE
        jsr fdc_get
        and #ST3_PROTECTED
        jne disk_protected
        rts
.endproc

; A: sectors a track. X: heads.
.proc set_geometry
        sta sectors_a_track
        stx heads
        store following+1, $FF
        rts
.endproc

; The gap between two sectors is too short for a division, so the next on a track is found by counting.
.proc locate_sector
        lda sector
        cmp following
        bne divide
        lda sector+1
        cmp following+1
        bne divide
        lda record
        cmp sectors_a_track
        bcc done
divide: copy16 following, sector
        lda #0
        ldx #16
:       asl following
        rol following+1
        rol
        cmp sectors_a_track
        bcc :+
        sbc sectors_a_track
        inc following
:       dex
        bne :--
        sta record
        lda following           ; the track
        stx head
        ldx heads
        dex
        beq :+
        lsr
        rol head
:       sta cylinder
        copy16 following, sector
done:   inc record
        inc16 following
        rts
.endproc

.proc seek
        lda cylinder
        cmp head_position
        beq done
        sta head_position
        put #FDC_SEEK
        put #DRIVE
        put cylinder
        jsr sense_interrupt
        bit way
        bpl done
        jsr wait_vblank         ; a write needs the head to have settled; a bad read is only tried again
        jsr wait_vblank
done:   rts
.endproc

; Moves `sector` to or from `place`, in way A.
.proc move_sector
        sta way
        jsr locate_sector
        store tries, TRIES
again:  jsr seek
        ldx place+1
        txa
        inx
        stx second_page+1
        ldx #0
        stx second_page
        bit way
        bvc command
        sta PPU_ADDRESS
        stx PPU_ADDRESS
        bpl command
        lda PPU_DATA            ; reads lag by one

command:
        lda #FDC_READ
        bit way
        bpl :+
        lda #FDC_WRITE
:       jsr fdc_put
        lda head
        asl
        asl
        ora #DRIVE
        jsr fdc_put
        put cylinder
        put head
        put record
        put #2                  ; 512 bytes
        put record              ; the last sector
        put #$1B                ; the gap
        ldy #0
        put #$FF
        jsr move_bytes
        php
        jsr get_result
        plp
        bcs failed
        lda result+1
        and #ST1_FAULTS
        bne failed
        rts

failed: lda result+1
        and #ST1_PROTECTED
        jne disk_protected
        jsr recalibrate
        dec tries
        jne again
        fail "THE DISK HAS A BAD SECTOR"
.endproc

; A high-density disk brings a byte every 28 cycles, or 26 on a PAL console. Each of these loops takes at most 22,
; and looks at the status (against X) at least every 14. After half a second without a byte it sets the carry.
.macro move_page before, after
        .local next, poll, ready
next:   before
poll:   cpx FDC_STATUS
        beq ready
        dec patience
        bne poll
        cpx FDC_STATUS
        beq ready
        dec patience+1
        bne poll
        sec
        rts
ready:  after
        iny
        bne next
        .assert >* = >next, error, "a branch across a page would cost a cycle"
.endmacro

.macro take_to_first
        lda FDC_DATA
        sta (place),y
.endmacro
.macro take_to_second
        lda FDC_DATA
        sta (second_page),y
.endmacro
.macro take_to_ppu
        lda FDC_DATA
        sta PPU_DATA
.endmacro

; Y is 0, and `fdc_put` has just renewed our patience.
.proc move_bytes
        bit way
        jmi write_bytes
        jmp read_bytes
.endproc

.segment "TIMED"
.proc read_bytes
        ldx #HAS_DATA
        bvs ppu
        move_page , take_to_first
        move_page , take_to_second
        clc
        rts
ppu:    move_page , take_to_ppu
        move_page , take_to_ppu
        clc
        rts
.endproc

.align $100
.proc write_bytes
        ldx #WANTS_DATA
        bvs ppu
        move_page {lda (place),y}, {sta FDC_DATA}
        move_page {lda (second_page),y}, {sta FDC_DATA}
        clc
        rts
ppu:    move_page {lda PPU_DATA}, {sta FDC_DATA}
        move_page {lda PPU_DATA}, {sta FDC_DATA}
        clc
        rts
.endproc
