| Pearl Diver: steer the submarine into pearls, and away from jellyfish, which empty its hold.
| The best haul is kept in battery RAM, wired as on most cartridges: 8 bits wide, at odd addresses from 200001h.

        .equ    VDP_DATA,    0xC00000
        .equ    VDP_CONTROL, 0xC00004
        .equ    PAD_DATA,    0xA10003
        .equ    PAD_CONTROL, 0xA10009
        .equ    SAVE_RAM,    0x200001
        .equ    SAVE_MARK,   0x5044             | "PD"

        .equ    WINDOW,  0xB000
        .equ    PLANE_A, 0xC000
        .equ    PLANE_B, 0xE000
        .equ    SPRITES, 0xF000
        .equ    SCROLL,  0xF400

| Whatever drifts past. Positions are of the top left corner, in sixteenths of a pixel.
        .equ    x, 0
        .equ    y, 2
        .equ    THING_SIZE, 4
        .equ    PEARLS, 6
        .equ    JELLIES, 3
        .equ    BUBBLES, 8

| Variables, from a6.
        .equ    frames, 0
        .equ    seed, 2
        .equ    haul, 4
        .equ    best, 6
        .equ    stung, 8                        | frames of blinking to go
        .equ    tune_step, 10
        .equ    tune_delay, 12
        .equ    sub, 16
        .equ    sub_speed, 20
        .equ    pearls, 24
        .equ    jellies, pearls + PEARLS * THING_SIZE
        .equ    bubbles, jellies + JELLIES * THING_SIZE
        .equ    sprite_table, 0x100
        .equ    scroll_table, 0x200
        .equ    VARIABLES_SIZE, 0x600

        .macro  vram address
        move.l  #0x40000000 + (((\address) & 0x3FFF) << 16) + ((\address) >> 14),(a5)
        .endm

        .macro  padded text, size
0:      .ascii  "\text"
        .fill   \size - (. - 0b), 1, 0x20
        .endm

        .long   0x00FFFE00, start
        .fill   62, 4, 0x200
        padded  "SEGA MEGA DRIVE", 16
        padded  "(C)CWRT 2026.DEC", 16
        padded  "PEARL DIVER", 48
        padded  "PEARL DIVER", 48
        padded  "GM 00000001-00", 14
        .word   0xE276                          | the checksum, as `cartwright info` computes it
        padded  "J", 16
        .long   0, 0xFFFF, 0xFF0000, 0xFFFFFF
        .ascii  "RA"
        .word   0xF820
        .long   SAVE_RAM, SAVE_RAM + 0x3FFE
        padded  "", 52
        padded  "JUE", 16

        rte                                     | no interrupt is ever enabled

start:  move.w  #0x2700,sr
        moveq   #15,d0
        and.b   0xA10001,d0
        beq.s   1f
        move.l  #0x53454741,0xA14000            | "SEGA", for consoles that lock the VDP
1:      lea     VDP_DATA,a4
        lea     VDP_CONTROL,a5
        lea     0xFF0000,a6
        move.l  a6,a0
        move.w  #VARIABLES_SIZE / 4 - 1,d0
2:      clr.l   (a0)+
        dbra    d0,2b
        move.b  #0x40,PAD_CONTROL
        move.b  #0x40,PAD_DATA

        bsr     set_up_video
        bsr     set_up_sound
        bsr     load_best
        lea     first_places,a0
        lea     sub(a6),a1
        moveq   #2 + PEARLS + JELLIES - 1,d0
3:      move.l  (a0)+,(a1)+
        dbra    d0,3b

main_loop:
        addq.w  #1,frames(a6)
        bsr     steer
        bsr     drift_pearls
        bsr     drift_jellies
        bsr     blow_bubbles
        bsr     place_sprites
        bsr     ripple
1:      btst    #3,1(a5)
        beq.s   1b
        bsr     show_frame
        bsr     play_tune
2:      btst    #3,1(a5)
        bne.s   2b
        bra.s   main_loop

        .macro  place column, line
        .word   \column * 16, \line * 16
        .endm

first_places:
        place   60, 96
        place   0, 0                            | the submarine's speed
        place   150, 100
        place   200, 70
        place   250, 56
        place   300, 90
        place   350, 130
        place   400, 140
        place   230, 128
        place   380, 44
        place   500, 100

| ---- The battery

load_best:
        lea     SAVE_RAM,a0
        movep.w 0(a0),d0
        cmp.w   #SAVE_MARK,d0
        bne.s   1f
        movep.w 4(a0),d0
        move.w  d0,best(a6)
1:      rts

store_best:
        lea     SAVE_RAM,a0
        move.w  best(a6),d0
        movep.w d0,4(a0)
        move.w  #SAVE_MARK,d0
        movep.w d0,0(a0)
        rts

| ---- Play

steer:  move.b  PAD_DATA,d3
        not.b   d3                              | right, left, down, up
        lea     sub+y(a6),a0
        move.w  #24 * 16,d1
        move.w  #176 * 16,d2
        bsr.s   1f
        lsr.b   #2,d3
        lea     sub+x(a6),a0
        moveq   #0,d1
        move.w  #288 * 16,d2
| One axis, at a0, between d1 and d2. Bits 0 and 1 of d3 push it back and forth; the water slows it.
1:      move.w  sub_speed-sub(a0),d0
        btst    #0,d3
        beq.s   2f
        subq.w  #3,d0
2:      btst    #1,d3
        beq.s   3f
        addq.w  #3,d0
3:      muls    #15,d0
        divs    #16,d0
        move.w  d0,sub_speed-sub(a0)
        add.w   (a0),d0
        cmp.w   d1,d0
        blt.s   4f
        cmp.w   d2,d0
        bgt.s   4f
        move.w  d0,(a0)
4:      rts

drift_pearls:
        lea     pearls(a6),a2
        moveq   #PEARLS - 1,d7
1:      moveq   #18,d0
        bsr.s   drift
        bcc.s   2f
        bsr.s   respawn
        addq.w  #1,haul(a6)
        move.w  haul(a6),d0
        bsr     play_chime
        move.w  haul(a6),d0
        cmp.w   best(a6),d0
        bls.s   2f
        move.w  d0,best(a6)
        bsr     store_best
2:      addq.l  #THING_SIZE,a2
        dbra    d7,1b
        rts

| Moves the thing at a2 left by d0. Carry if it touches the submarine.
drift:  sub.w   d0,x(a2)
        cmp.w   #-24 * 16,x(a2)
        bgt.s   1f
        bsr.s   respawn
1:      move.w  x(a2),d0
        sub.w   sub+x(a6),d0
        add.w   #10 * 16,d0
        cmp.w   #38 * 16,d0
        bcc.s   2f
        move.w  y(a2),d0
        sub.w   sub+y(a6),d0
        add.w   #10 * 16,d0
        cmp.w   #30 * 16,d0
2:      rts

| Puts the thing at a2 somewhere beyond the right edge.
respawn:
        move.w  seed(a6),d0
        mulu    #25173,d0
        add.w   #13849,d0
        move.w  d0,seed(a6)
        move.w  d0,d1
        lsr.w   #5,d0
        add.w   #32 * 16,d0
        move.w  d0,y(a2)
        and.w   #0x3F0,d1
        add.w   #320 * 16,d1
        move.w  d1,x(a2)
        rts

drift_jellies:
        subq.w  #1,stung(a6)
        bpl.s   1f
        clr.w   stung(a6)
1:      lea     jellies(a6),a2
        moveq   #JELLIES - 1,d7
2:      move.w  x(a2),d0
        lsr.w   #2,d0
        bsr     sine
        asr.w   #4,d0
        add.w   d0,y(a2)
        moveq   #10,d0
        bsr.s   drift
        bcc.s   3f
        tst.w   stung(a6)
        bne.s   3f
        move.w  #90,stung(a6)
        clr.w   haul(a6)
        bsr     play_sting
3:      addq.l  #THING_SIZE,a2
        dbra    d7,2b
        rts

| They take turns to start again at the propeller.
blow_bubbles:
        lea     bubbles(a6),a2
        move.w  frames(a6),d1
        moveq   #BUBBLES - 1,d7
1:      sub.w   #14,x(a2)
        moveq   #BUBBLES * 8 - 1,d0
        and.w   d1,d0
        bne.s   2f
        move.l  sub(a6),(a2)
        add.w   #12 * 16,y(a2)
2:      lsr.w   #1,d0
        sub.w   d0,y(a2)
        addq.w  #8,d1
        addq.l  #THING_SIZE,a2
        dbra    d7,1b
        rts

| In: d0.b, a 256th of a turn. Out: d0.w, from -128 to 128.
sine:   and.w   #0xFF,d0
        add.w   d0,d0
        lea     sine_table,a0
        move.w  0(a0,d0.w),d0
        rts

        .include "video.s"
        .include "sound.s"
        .include "scenery.s"
        .include "art.s"

        .org    0x10000, 0xFF
