; The tune is read from slot 1 as it plays: melody on channel 0, bass on channel 1, a brush on the noise channel.
; Channel 2 chimes when a letter is caught.

PlayTune:
        ld a, (StepAge)
        or a
        call z, StartStep
        ld hl, MelodyAge
        ld bc, 1 * 256 + $90
        call Fade
        ld hl, BassAge
        ld bc, 3 * 256 + $B0
        call Fade

        ld hl, StepAge
        ld a, (Step)
        rrca
        ld a, 15
        jr nc, Brush            ; only off the beat
        ld a, (hl)
        add a, a
        add a, 8
        call AtMost15
Brush:
        or $F0
        out (PSG), a

        inc (hl)
        ld a, (TUNE_TEMPO)
        cp (hl)
        ret nz
        ld (hl), 0
        ld a, (Step)
        inc a
        and TUNE_STEPS - 1
        ld (Step), a
        ret

StartStep:
        ld a, $E4               ; white noise, high
        out (PSG), a
        ld hl, TUNE_MELODY
        ld de, MelodyAge
        ld c, $80
        call StartNote
        ld hl, TUNE_BASS
        ld de, BassAge
        ld c, $A0
; Starts this step's note of the part at HL on channel C, unless it is a hold. DE is the note's age.
StartNote:
        ld a, (Step)
        add a, l
        ld l, a
        ld a, (hl)
        or a
        ret m
        ex de, hl
        ld (hl), 0
; Tunes channel C to note A.
Tune:
        ld hl, Periods
        ld e, a
        ld d, 0
        add hl, de
        add hl, de
        ld a, (hl)
        and 15
        or c
        out (PSG), a
        ld a, (hl)
        inc hl
        ld h, (hl)
        ld l, a
        REPT 4
        add hl, hl
        ENDM
        ld a, h
        out (PSG), a
        ret

; Ages the note at HL, and sets volume register C: attenuation B, and one more every fourth frame.
Fade:
        ld a, (hl)
        cp 60
        adc a, 0
        ld (hl), a
        srl a
        srl a
        add a, b
        call AtMost15
        or c
        out (PSG), a
        ret

AtMost15:
        cp 16
        ret c
        ld a, 15
        ret

PlayChime:
        ld a, (ChimeAge)
        cp 4
        ld a, 40                ; E6, then B6
        jr c, Chime
        ld a, 47
Chime:
        ld c, $C0
        call Tune
        ld a, (ChimeAge)
        cp 15
        adc a, 0
        ld (ChimeAge), a
        or $D0
        out (PSG), a
        ret

; From C3 up, for a 3.58 MHz console.
Periods:
        dw 855, 807, 762, 719, 679, 641, 605, 571, 539, 508, 480, 453
        dw 428, 404, 381, 360, 339, 320, 302, 285, 269, 254, 240, 226
        dw 214, 202, 190, 180, 170, 160, 151, 143, 135, 127, 120, 113
        dw 107, 101, 95, 90, 85, 80, 76, 71, 67, 64, 60, 57
