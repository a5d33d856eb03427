| Keeps all of the Mega CD busy. Neither processor ever waits: both work through a table and count their passes in
| the gate array, while the scaler, the timer, eight PCM channels and CD audio run without a break.

        .long   0, main
        .org    0x100
        .ascii  "SEGA MEGASD     "
        .org    0x1F0
        .ascii  "U               "

        .macro  work table
        lea     \table, a0
        moveq   #31, d7
9:      move.w  (a0), d0
        add.w   d7, d0
        lsl.w   #2, d0
        eor.w   d1, d0
        move.w  d0, (a0)+
        cmp.w   d0, d1
        bcs.s   8f
        addq.w  #3, d1
8:      dbra    d7, 9b
        .endm

main:   lea     0xA12000, a5
        move.l  #0x81448C81, 0xC00004   | The display on, 40 cells wide
        lea     sub(pc), a0
        lea     0x420000, a1
        move.w  #(sub_end - sub) / 2 - 1, d0
1:      move.w  (a0)+, (a1)+
        dbra    d0, 1b
        move.b  #2, 3(a5)
        move.b  #1, 1(a5)
2:      work    0xFF0000
        move.w  0x20(a5), d2
        addq.w  #1, 0x10(a5)
        bra.s   2b

sub:    .long   0x80000, start - sub
        .fill   23, 4, 0
        .long   draw - sub, 0, timer - sub, drive - sub

start:  lea     0xFF8000, a5
        lea     0x80000, a0             | Noise in word RAM, for stamps, map and vectors
1:      mulu    #25173, d0
        addi.w  #13849, d0
        move.w  d0, (a0)+
        cmpa.l  #0x88000, a0
        bne.s   1b

        lea     0xFF0001, a0            | A sawtooth on every channel
        moveq   #0, d0
2:      move.b  d0, 0x2000(a0)
        addq.l  #2, a0
        addq.b  #1, d0
        bne.s   2b
        lea     0xFF0001, a0
        move.b  #0xC0, d0
3:      move.b  d0, 14(a0)
        move.b  #20, (a0)
        st      2(a0)
        move.b  d0, 4(a0)
        move.b  #9, 6(a0)
        addq.b  #1, d0
        cmpi.b  #0xC8, d0
        bne.s   3b
        clr.b   16(a0)

        move.w  #1, 0x58(a5)            | An image of 256 by 128 dots
        move.w  #15, 0x5C(a5)
        move.w  #0xC000, 0x5E(a5)
        move.w  #256, 0x62(a5)
        move.w  #9, 0x30(a5)
        move.b  #0x1A, 0x33(a5)
        move.b  #4, 0x37(a5)
        move.l  #0x03000000, 0x42(a5)   | Play from 00:02:00
        move.l  #0x00020000, 0x46(a5)
        move.w  #0x000A, 0x4A(a5)
        pea     4f(pc)
        move.w  #0x2000, -(sp)
draw:   move.w  #128, 0x64(a5)
        move.w  #0x400, 0x66(a5)
timer:
drive:  rte

4:      work    0x10000
        addq.w  #1, 0x20(a5)
        bra.s   4b
sub_end:
