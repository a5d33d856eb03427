| Music and effects on the YM2612, played by the 68000 while the Z80 stands still.

        .equ    YM2612, 0xA04000
        .equ    Z80_BUS, 0xA11100
        .equ    Z80_RESET, 0xA11200

| Channels, as the key register numbers them: bit 2 picks the chip's second half.
        .equ    BASS, 0
        .equ    HARP_LEFT, 1
        .equ    HARP_RIGHT, 2
        .equ    FLUTE, 4
        .equ    CHIME, 5
        .equ    STING, 6

        .equ    STEP_FRAMES, 13
        .equ    STEPS, 64

| Notes: C_4 is middle C.
        .irp    octave, 2, 3, 4, 5, 6
        .equ    C_\octave, \octave * 12
        .equ    D_\octave, \octave * 12 + 2
        .equ    E_\octave, \octave * 12 + 4
        .equ    F_\octave, \octave * 12 + 5
        .equ    G_\octave, \octave * 12 + 7
        .equ    A_\octave, \octave * 12 + 9
        .equ    B_\octave, \octave * 12 + 11
        .endr

| Operators are in the order of the registers, 1 3 2 4. Each row: multiple, level, attack, decay, second decay,
| and sustain with release. Then feedback with the algorithm, and the speakers with the vibrato.
        .macro  voice channel, algorithm, speakers, operators:vararg
        .byte   \channel, \operators, \algorithm, \speakers
        .endm

voices:
        voice   BASS, 0x1C, 0xC0,       1,1,1,1,             30,40,12,20, 31,31,31,31, 10,8,6,7,    2,2,3,3, 0x36,0x36,0x26,0x26
        voice   HARP_LEFT, 0x0C, 0x80,  0x33,0x71,0x31,0x71, 42,34,24,22, 31,31,31,31, 14,9,9,8,    6,5,6,6, 0x55,0x45,0x45,0x45
        voice   HARP_RIGHT, 0x0C, 0x40, 0x73,0x31,0x71,0x31, 42,34,24,22, 31,31,31,31, 14,9,9,8,    6,5,6,6, 0x55,0x45,0x45,0x45
        voice   FLUTE, 0x24, 0xC3,      2,0x31,1,0x31,       40,38,18,24, 18,16,15,14, 6,4,3,3,     0,0,2,2, 0x26,0x26,0x16,0x16
        voice   CHIME, 0x04, 0xC0,      7,0x34,2,0x31,       34,36,16,18, 31,31,31,31, 12,14,12,11, 8,8,9,8, 0x66,0x66,0x66,0x66
        voice   STING, 0x3C, 0xC7,      5,3,1,1,             14,18,14,14, 31,31,31,31, 6,6,12,12,   6,6,14,14, 0x48,0x48,0x68,0x68

set_up_sound:
        move.w  #0x100,Z80_BUS
        move.w  #0x100,Z80_RESET
1:      btst    #0,Z80_BUS
        bne.s   1b
        moveq   #0,d2
        moveq   #0x22,d0                        | a slow vibrato
        moveq   #0x09,d1
        bsr.s   ym_write
        lea     voices,a1
        moveq   #6 - 1,d7
2:      move.b  (a1)+,d2
        moveq   #0x30,d3
3:      bsr.s   4f
        cmp.b   #0x90,d3
        bne.s   3b
        move.b  #0xB0,d3
        bsr.s   4f
        bsr.s   4f
        dbra    d7,2b
        rts
4:      move.b  d3,d0
        addq.b  #4,d3
        move.b  (a1)+,d1
        | falls through

| Writes d1 to register d0 of channel d2.
ym_write:
        lea     YM2612,a0
1:      tst.b   (a0)
        bmi.s   1b
        add.b   d2,d0
        btst    #2,d2
        beq.s   2f
        subq.b  #4,d0
        addq.l  #2,a0
2:      move.b  d0,(a0)
        nop
        move.b  d1,1(a0)
        rts

| Sets the four operators of channel d2 to the high nibble of d1.
ym_key: move.w  d2,-(sp)
        add.b   d2,d1
        moveq   #0,d2
        moveq   #0x28,d0
        bsr.s   ym_write
        move.w  (sp)+,d2
        rts

| Strikes note d3, in semitones from C0, on channel d2.
play_note:
        moveq   #0,d1
        bsr.s   ym_key
        and.l   #0xFF,d3
        divu    #12,d3
        move.w  d3,d1
        swap    d3
        add.w   d3,d3
        move.w  semitones(pc,d3.w),d3
        ror.w   #5,d1
        add.w   d1,d3
        move.w  d3,d1
        lsr.w   #8,d1
        move.b  #0xA4,d0
        bsr.s   ym_write
        move.b  d3,d1
        move.b  #0xA0,d0
        bsr.s   ym_write
        move.b  #0xF0,d1
        bra.s   ym_key

semitones:
        .word   644, 682, 723, 766, 811, 859, 910, 965, 1022, 1083, 1147, 1215

| In: d0.w, the haul. Each pearl rings a step higher.
play_chime:
        and.w   #7,d0
        move.b  chimes(pc,d0.w),d3
        moveq   #CHIME,d2
        bra.s   play_note

chimes: .byte   D_6, A_4, C_5, D_5, F_5, G_5, A_5, C_6

play_sting:
        moveq   #D_2,d3
        moveq   #STING,d2
        bra.s   play_note

| A bar is eight steps. The harp goes up and down its chord, from side to side; the bass marks steps 0, 3 and 6.
play_tune:
        subq.w  #1,tune_delay(a6)
        bpl.s   2f
        move.w  #STEP_FRAMES - 1,tune_delay(a6)
        move.w  tune_step(a6),d4
        addq.w  #1,tune_step(a6)
        and.w   #STEPS - 1,d4
        lea     melody,a1
        move.b  0(a1,d4.w),d3
        beq.s   1f
        moveq   #FLUTE,d2
        bsr     play_note
1:      moveq   #1,d2
        and.w   d4,d2
        addq.w  #HARP_LEFT,d2
        lea     chords,a1
        move.b  0(a1,d4.w),d3
        bsr     play_note
        moveq   #0b01001001,d0
        moveq   #7,d1
        and.w   d4,d1
        btst    d1,d0
        beq.s   2f
        sub.w   d1,d4
        move.b  0(a1,d4.w),d3
        sub.b   #12,d3
        moveq   #BASS,d2
        bra     play_note
2:      rts

chords: .byte   D_3, A_3, D_4, E_4, F_4, E_4, D_4, A_3
        .byte   B_2-1, F_3, B_3-1, D_4, F_4, D_4, B_3-1, F_3
        .byte   F_3, A_3, C_4, F_4, G_4, F_4, C_4, A_3
        .byte   C_3, G_3, C_4, D_4, E_4, D_4, C_4, G_3
        .byte   D_3, A_3, D_4, E_4, F_4, E_4, D_4, A_3
        .byte   G_2, D_3, G_3, B_3-1, D_4, B_3-1, G_3, D_3
        .byte   B_2-1, F_3, B_3-1, D_4, F_4, D_4, B_3-1, F_3
        .byte   A_2, E_3, A_3, C_4+1, E_4, C_4+1, A_3, E_3

| 0 holds the note before.
melody: .byte   A_4, 0, 0, D_5, 0, 0, E_5, F_5
        .byte   D_5, 0, 0, 0, 0, 0, F_5, G_5
        .byte   A_5, 0, 0, G_5, 0, F_5, 0, C_5
        .byte   E_5, 0, 0, 0, G_5, 0, E_5, 0
        .byte   F_5, 0, 0, E_5, 0, D_5, 0, A_4
        .byte   B_4-1, 0, 0, D_5, 0, 0, G_5, 0
        .byte   F_5, 0, 0, D_5, 0, F_5, E_5, D_5
        .byte   E_5, 0, 0, 0, C_5+1, 0, 0, 0
        .even
