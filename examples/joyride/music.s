; Plays the scene's melody over an arpeggio, a bass and a brush. The APU's own envelopes shape the notes.

LEAD            = APU + $0
ARPEGGIO        = APU + $4
BASS            = APU + $8
BRUSH           = APU + $C

.zeropage
step:           .res 1
step_frames:    .res 1
chord:          .res 1

.rodata
; A pulse channel's period for each semitone from C2: 1,789,773 / 16 / 65.406 Hz, down by 2^(1/12) a time.
periods:
        length .set 1710250
        .repeat 49
        .word (length + 500) / 1000 - 1
        length .set length * 185 / 196
        .endrepeat

arpeggio:                       ; above the root; a major third becomes minor with the chord
        .byte 12, 19, 24, 28, 31, 28, 24, 19

.code

; Starts note A on the channel at offset X.
.proc play_note
        asl
        tay
        lda periods,y
        sta APU+2,x
        lda periods+1,y
        ora #$08                ; the longest length
        sta APU+3,x
        rts
.endproc

; Called once a frame. Sets the carry when the tune has ended.
.proc play_music
        dec step_frames
        bmi :+
        clc
        rts
:       ldx Scene::tempo
        dex
        stx step_frames
        ldy step
        cpy #STEPS
        bcs done

        lda Scene::melody,y
        beq :+
        ldx #LEAD - APU
        jsr play_note
        lda Scene::duty
        ora #7
        sta LEAD
:       lda step
        lsr
        lsr
        lsr
        tay
        lda Scene::chords,y
        sta chord
        lda step
        and #STEPS_A_BAR - 1
        tay
        lda arpeggio,y
        cmp #28
        bne :+
        bit chord
        bpl :+
        lda #27
:       clc
        adc chord
        and #<~MINOR
        ldx #ARPEGGIO - APU
        jsr play_note

        lda step
        lsr
        bcs :+
        and #1                  ; root and fifth by turns; the triangle sounds an octave lower than a pulse
        beq root
        lda #7
root:   adc #12
        adc chord
        and #<~MINOR
        ldx #BASS - APU
        jsr play_note
        lda #$18                ; two half-frames
        sta BRUSH+3
:       inc step
        clc
done:   rts
.endproc

.proc start_sound
        ldx #$0F
:       lda settings,x
        sta APU,x
        dex
        bpl :-
        lda #$0F
        sta APU_ENABLE
        rts
settings:
        .byte $30, $08, 0, 0
        .byte $41, $08, 0, 0
        .byte $30, 0, 0, 0
        .byte $14, 0, $03, 0
.endproc
