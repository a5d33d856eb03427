| An MD+ driver that suits the MegaSD, its imitators, and a cartridge with no MD+ at all.
| It opens the overlay only for as long as one command takes, with interrupts masked, and never waits without a limit.

        .equ    MDP_ID,      0x3F7F6
        .equ    MDP_OVERLAY, 0x3F7FA
        .equ    MDP_RESULT,  0x3F7FC
        .equ    MDP_COMMAND, 0x3F7FE
        .equ    MDP_KEY,     0xCD54

        .equ    MDP_PLAY_ONCE,   0x1100         | + track
        .equ    MDP_PLAY_LOOPED, 0x1200         | + track; the cue sheet's REM line has the last word on looping
        .equ    MDP_PAUSE,       0x1300         | + sectors of fade, 75 to a second
        .equ    MDP_RESUME,      0x1400
        .equ    MDP_STATUS,      0x1600

| Out: Z set if the overlay answers. The cartridge says "RATE", and some emulators "BATE". Uses d0.
mdp_detect:
        move.w  sr,-(sp)
        move.w  #0x2700,sr
        move.w  #MDP_KEY,MDP_OVERLAY
        move.l  MDP_ID,d0
        move.w  #0,MDP_OVERLAY
        move.w  (sp)+,sr
        cmp.l   #0x52415445,d0
        beq.s   1f
        cmp.l   #0x42415445,d0
1:      rts

| In: d0.w, the command and its parameter. Out: d0.w, the result. Uses d1.
| Test the result as a whole word: the cartridge answers in the high byte, and some emulators in the low.
mdp_send:
        move.w  sr,-(sp)
        move.w  #0x2700,sr
        move.w  #MDP_KEY,MDP_OVERLAY
        move.w  d0,MDP_COMMAND
        move.w  #50000,d1                       | about a sixth of a second
1:      tst.b   MDP_COMMAND
        dbeq    d1,1b
        move.w  MDP_RESULT,d0
        move.w  #0,MDP_OVERLAY
        move.w  (sp)+,sr
        rts
