| The stand-in for the sub processor's BIOS. A game unpacks it to address 0, puts a program of its own at 6000h and
| lets the processor go. It starts that program, calls it at each level 2 interrupt, and passes exceptions through the
| usual jump table. It has none of Sega's drive, boot or backup RAM services: a call to one is written down at REPORT,
| where Cartwright finds it, and the processor stops.
|
| Games protect program RAM up to 5400h, so everything that changes lies above that.

        STACK       = 0x5E80
        REPORT      = 0x5E80            | "NEED", the entry that was called, D0.w, and the return address
        FRAME_DUE   = 0x5EA4
        USER_MODE   = 0x5EA6
        JUMP_TABLE  = 0x5F0A            | Six bytes an entry, up to USER_PROGRAM
        WAIT_VSYNC  = 0x5F10
        BURAM       = 0x5F16
        CDBOOT      = 0x5F1C
        CDBIOS      = 0x5F22
        USER_INIT   = 0x5F28
        USER_MAIN   = 0x5F2E
        USER_LEVEL2 = 0x5F34
        EXCEPTIONS  = 0x5F40
        LEVELS      = 0x5F76
        TRAPS       = 0x5FA0
        USER_PROGRAM = 0x6000

        STATUS_WORDS   = 0xFFFF8020
        INTERRUPT_MASK = 0xFFFF8033

        JMP_LONG = 0x4EF9

        .macro  entries first, count
        .set    entry, \first
        .rept   \count
        .long   entry
        .set    entry, entry + 6
        .endr
        .endm

        .long   STACK, start, ignore
        entries EXCEPTIONS, 9           | Address error to line F
        .org    0x5F
        .ascii  "SEGA"                  | In two vectors that never occur. Packing moves it to 6Dh, where games look.
        .org    0x64
        entries LEVELS, 7
        entries TRAPS, 16

start:  lea     JUMP_TABLE.w, a0
        lea     defaults(pc), a1
1:      move.w  (a1)+, d0
        bmi.s   3f
        movea.w (a1)+, a2
2:      move.w  #JMP_LONG, (a0)+
        move.l  a2, (a0)+
        dbra    d0, 2b
        bra.s   1b

3:      clr.l   REPORT.w
        clr.w   USER_MODE.w
        lea     STATUS_WORDS.w, a0
        moveq   #3, d0
4:      clr.l   (a0)+
        dbra    d0, 4b

        lea     USER_INIT.w, a0
        lea     USER_PROGRAM.w, a1
        bsr.s   set_jump_table
        move.b  #1 << 2, INTERRUPT_MASK.w
        jsr     USER_INIT.w
        move.w  #0x2000, sr
5:      jsr     WAIT_VSYNC.w
        move.w  USER_MODE.w, d0
        jsr     USER_MAIN.w
        move.w  d0, USER_MODE.w
        bra.s   5b

| Fills the jump table from A0 on with the entries of the module at A1. The long word at 18h in its header leads to a
| list of offsets, counted from the list's own start and ended by 0.
set_jump_table:
        adda.l  0x18(a1), a1
        move.l  a1, d1
1:      move.w  (a1)+, d0
        beq.s   return
        ext.l   d0
        add.l   d1, d0
        move.w  #JMP_LONG, (a0)+
        move.l  d0, (a0)+
        bra.s   1b

wait_vsync:
        st      FRAME_DUE.w
1:      tst.b   FRAME_DUE.w
        bne.s   1b
return: rts

level2: movem.l d0-d7/a0-a6, -(sp)
        suba.l  a5, a5
        jsr     USER_LEVEL2.w
        sf      FRAME_DUE.w
        movem.l (sp)+, d0-d7/a0-a6
ignore: rte

buram:  move.w  #BURAM, d1
        bra.s   give_up
cdboot: move.w  #CDBOOT, d1
        bra.s   give_up
cdbios: move.w  #CDBIOS, d1
give_up:
        move.w  #0x2700, sr
        move.w  d1, REPORT + 4.w
        move.w  d0, REPORT + 6.w
        move.l  (sp), REPORT + 8.w
        move.l  #0x4E454544, REPORT.w
halt:   stop    #0x2700
        bra.s   halt

| The jump table as it starts: runs of entries, each a count less one and an address.
defaults:
        .word   0, set_jump_table
        .word   0, wait_vsync
        .word   0, buram
        .word   0, cdboot
        .word   0, cdbios
        .word   3, return               | The program's four entries
        .word   8, halt                 | Faults
        .word   0, ignore
        .word   0, level2
        .word   20, ignore              | Levels 3-7, and the traps
        .word   -1

| The packer takes whole rows of 16 bytes.
        .balign 16
