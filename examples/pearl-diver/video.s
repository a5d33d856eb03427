| The picture: two planes that ripple line by line, sprites, and a window with the score.

        .equ    LINES, 224
        .equ    REEF_ROW, 18
        .equ    SCENERY_COLUMNS, 32             | both planes repeat after 256 pixels

| The tiles lie in video memory as they do in the ROM, from `tiles` on.
        .macro  tile_word label, attributes
        .word   (\label - tiles) / 32 + \attributes
        .endm

        .equ    PALETTE_1, 0x2000
        .equ    PALETTE_2, 0x4000
        .equ    PALETTE_3, 0x6000
        .equ    IN_FRONT,  0x8000

vdp_registers:
        .word   0x8004, 0x8104, 0x8200 + PLANE_A / 0x400, 0x8300 + WINDOW / 0x400, 0x8400 + PLANE_B / 0x2000
        .word   0x8500 + SPRITES / 0x200, 0x8700, 0x8AFF
        .word   0x8B03                          | each line scrolls by itself
        .word   0x8C81, 0x8D00 + SCROLL / 0x400, 0x8F02
        .word   0x9001                          | planes of 64 by 32
        .word   0x9100, 0x9202                  | the window is the top two rows
vdp_registers_end:

set_up_video:
        tst.w   (a5)
        lea     vdp_registers,a0
        moveq   #(vdp_registers_end - vdp_registers) / 2 - 1,d0
1:      move.w  (a0)+,(a5)
        dbra    d0,1b

        move.l  #0x40000010,(a5)                | no vertical scroll
        moveq   #0,d1
        move.l  d1,(a4)
        move.l  #0xC0000000,(a5)
        lea     palettes,a0
        moveq   #32 - 1,d0
        bsr.s   upload
        vram    0
        lea     tiles,a0
        move.w  #(tiles_end - tiles) / 4 - 1,d0
        bsr.s   upload
        vram    WINDOW
        move.w  #(PLANE_B - WINDOW) / 4 - 1,d0
2:      move.l  d1,(a4)
        dbra    d0,2b

        vram    PLANE_B
        move.w  water_word,d1
        moveq   #LINES / 8 - 1,d2
        bsr.s   lay_scenery
        vram    (PLANE_A+REEF_ROW*128)
        move.w  reef_word,d1
        moveq   #LINES / 8 - REEF_ROW - 1,d2
        bsr.s   lay_scenery

        vram    (WINDOW+128+2*2)
        lea     caption,a0
3:      move.b  (a0)+,d0
        beq.s   4f
        bsr     put_char
        bra.s   3b
4:      rts

| Sends d0 + 1 longs from a0.
upload: move.l  (a0)+,(a4)
        dbra    d0,upload
        rts

| Lays d2 + 1 rows of the tiles from d1 on, each twice across.
lay_scenery:
        moveq   #0,d3
1:      moveq   #SCENERY_COLUMNS - 1,d0
        and.w   d3,d0
        add.w   d1,d0
        move.w  d0,(a4)
        addq.w  #1,d3
        cmp.w   #2 * SCENERY_COLUMNS,d3
        bne.s   1b
        add.w   #SCENERY_COLUMNS,d1
        dbra    d2,lay_scenery
        rts

caption:
        .asciz  "HAUL        PEARL DIVER     BEST"
        .even
water_word:
        tile_word water, 0
reef_word:
        tile_word reef, PALETTE_1+IN_FRONT

| In: d0.b. The font has the space, then the digits and letters from "0" to "Z".
put_char:
        ext.w   d0
        sub.w   #0x2F,d0
        bpl.s   1f
        moveq   #0,d0
1:      add.w   #PALETTE_3+IN_FRONT,d0
        move.w  d0,(a4)
        rts

| In: d1.w, shown as three digits.
put_number:
        moveq   #100,d2
        ext.l   d1
        divu    #1000,d1
1:      clr.w   d1
        swap    d1
        divu    d2,d1
        moveq   #0x30,d0
        add.b   d1,d0
        bsr.s   put_char
        divu    #10,d2
        bne.s   1b
        rts

| During the blanking.
show_frame:
        vram    SCROLL
        lea     scroll_table(a6),a0
        move.w  #LINES - 1,d0
        bsr     upload
        vram    SPRITES
        lea     sprite_table(a6),a0
        moveq   #(1 + PEARLS + JELLIES + BUBBLES) * 2 - 1,d0
        bsr     upload
        vram    (WINDOW+128+7*2)
        move.w  haul(a6),d1
        bsr.s   put_number
        vram    (WINDOW+128+35*2)
        move.w  best(a6),d1
        bsr.s   put_number
        move.w  #0x8144,(a5)                    | picture on
        rts

| The far water passes at a quarter of the reef's speed. The kelp sways the more, the higher it reaches.
ripple: lea     scroll_table(a6),a1
        lea     sine_table,a0
        move.w  frames(a6),d4
        move.w  d4,d3
        lsl.w   #2,d3
        neg.w   d4
        move.w  d4,d5
        asr.w   #2,d5
        move.w  #LINES - 1,d7
1:      and.w   #0x1FE,d3
        move.w  0(a0,d3.w),d0
        move.w  d7,d1
        sub.w   #20,d1
        bpl.s   2f
        moveq   #0,d1
2:      muls    d0,d1
        swap    d1
        rol.l   #6,d1
        add.w   d4,d1
        move.w  d1,(a1)+
        asr.w   #6,d0
        add.w   d5,d0
        move.w  d0,(a1)+
        addq.w  #6,d3
        dbra    d7,1b
        rts

| Each kind of sprite: its size, how many, where they are, the bit of `frames` that animates it, and its two pictures.
        .macro  kind columns, rows, count, variable, beat, first, second
        .word   (\columns - 1) * 0x400 + (\rows - 1) * 0x100, \count - 1, \variable, \beat
        tile_word \first, PALETTE_2
        tile_word \second, PALETTE_2
        .endm

kinds:  kind    4, 3, 1, sub, 4, submarine, submarine_2
        kind    2, 3, JELLIES, jellies, 16, jelly, jelly_2
        kind    2, 2, PEARLS, pearls, 16, pearl, pearl_2
        kind    1, 1, BUBBLES, bubbles, 8, bubble, bubble_2

place_sprites:
        lea     sprite_table(a6),a1
        lea     kinds,a0
        moveq   #0,d5                           | the link to the next
        moveq   #4 - 1,d7
1:      movem.w (a0)+,d1-d4/d6/a3
        lea     0(a6,d3.w),a2
        and.w   frames(a6),d4
        beq.s   2f
        move.w  a3,d6
2:      move.w  y(a2),d0
        asr.w   #4,d0
        add.w   #128,d0
        move.w  d0,(a1)+
        addq.b  #1,d5
        move.b  d5,d1
        move.w  d1,(a1)+
        move.w  d6,(a1)+
        move.w  x(a2),d0
        asr.w   #4,d0
        cmp.w   #320,d0                         | beyond the edge, it would come round on the left
        bls.s   3f
        cmp.w   #-32,d0
        bhi.s   3f
        move.w  #320,d0
3:      add.w   #128,d0
        move.w  d0,(a1)+
        addq.l  #THING_SIZE,a2
        dbra    d2,2b
        dbra    d7,1b
        clr.b   -5(a1)
        btst    #2,stung+1(a6)
        beq.s   4f
        clr.w   sprite_table(a6)
4:      rts
