| Night Drive: an MD+ jukebox for the Mega Drive. All of its sound is CD audio from the cartridge.
| Up and down choose a track, A plays it, B fades it out, C brings it back, and left and right steer.

        .equ    VDP_DATA,    0xC00000
        .equ    VDP_CONTROL, 0xC00004
        .equ    PAD_DATA,    0xA10003
        .equ    PAD_CONTROL, 0xA10009

| Video memory.
        .equ    SCENERY_TILE, 64                | the font comes first, from tile 0
        .equ    CAR_TILE, SCENERY_TILE + 40 * 28
        .equ    PLANE_A, 0xC000
        .equ    PLANE_B, 0xE000
        .equ    SPRITES, 0xF000
        .equ    WHITE,  0xC000                  | in front, palette 2
        .equ    YELLOW, 0xE000                  | in front, palette 3

| Variables, from a6.
        .equ    frames, 0
        .equ    held, 2
        .equ    present, 4                      | the overlay answered
        .equ    cursor, 6                       | a track, from 1
        .equ    track, 8
        .equ    playing, 10
        .equ    last_command, 12
        .equ    car_x, 14

        .equ    TRACKS, 3
        .equ    JINGLE, 1
        .equ    FADE_SECTORS, 75

        .macro  write_vram address
        move.l  #0x40000000 + (((\address) & 0x3FFF) << 16) + ((\address) >> 14),(a5)
        .endm

        .macro  cursor_to column, line
        write_vram (PLANE_A+\line*128+\column*2)
        .endm

        .macro  field text, size
0:      .ascii  "\text"
        .fill   \size - (. - 0b), 1, 0x20
        .endm

        .long   0x00FFFE00, start
        .fill   62, 4, 0x200
        field   "SEGA MEGA DRIVE", 16
        field   "(C)CWRT 2026.DEC", 16
        field   "NIGHT DRIVE", 48
        field   "NIGHT DRIVE", 48
        field   "GM 00000000-00", 14
        .word   CHECKSUM
        field   "J", 16
        .long   0, rom_end - 1, 0xFF0000, 0xFFFFFF
        field   "", 64
        field   "JUE", 16

| The sum of the words from 200h on. `cartwright info` gives it.
        .equ    CHECKSUM, 0x5C4D

| At 200h. No interrupt is ever enabled.
        rte

start:
        move.w  #0x2700,sr
        move.b  0xA10001,d0
        and.b   #15,d0
        beq.s   1f
        move.l  #0x53454741,0xA14000            | "SEGA", for consoles that lock the VDP
1:      lea     VDP_DATA,a4
        lea     VDP_CONTROL,a5
        lea     0xFF0000,a6
        move.b  #0x40,PAD_CONTROL
        bsr     set_up_video

        clr.l   frames(a6)
        clr.l   playing(a6)
        move.w  #160,car_x(a6)
        move.w  #1,cursor(a6)
        bsr     mdp_detect
        seq     present(a6)
        bsr     play_chosen
        move.w  #0x8144,(a5)                    | display on

main_loop:
1:      btst    #3,1(a5)
        bne.s   1b
2:      btst    #3,1(a5)
        beq.s   2b
        addq.w  #1,frames(a6)
        bsr     move_road
        bsr     draw_car
        bsr     draw_text
        bsr     obey_pad
        bsr     follow_music
        bra.s   main_loop

| ---- Music

play_chosen:
        move.w  cursor(a6),d0
        move.w  d0,track(a6)
        add.w   #MDP_PLAY_LOOPED,d0
        cmp.w   #JINGLE,track(a6)
        bne.s   send
        move.w  #MDP_PLAY_ONCE+JINGLE,d0
        | falls through

| In: d0.w, a command to show and send.
send:
        tst.b   present(a6)
        beq.s   1f
        move.w  d0,last_command(a6)
        bsr     mdp_send
1:      rts

| Asks for the status a few times a second. When the opening jingle has ended, the first tune follows.
follow_music:
        moveq   #15,d0
        and.w   frames(a6),d0
        bne.s   1f
        tst.b   present(a6)
        beq.s   1f
        move.w  #MDP_STATUS,d0
        bsr     mdp_send
        move.w  d0,playing(a6)
        bne.s   1f
        cmp.w   #MDP_PLAY_ONCE+JINGLE,last_command(a6)
        bne.s   1f
        move.w  #2,cursor(a6)
        st      playing(a6)
        bra.s   play_chosen
1:      rts

obey_pad:
        move.b  #0,PAD_DATA
        nop
        nop
        moveq   #0x30,d1
        and.b   PAD_DATA,d1
        move.b  #0x40,PAD_DATA
        lsl.b   #2,d1
        moveq   #0x3F,d0
        and.b   PAD_DATA,d0
        or.b    d1,d0
        not.b   d0                              | Start, A, C, B, right, left, down, up
        move.b  held(a6),d2
        move.b  d0,held(a6)
        not.b   d2
        and.b   d0,d2                           | those newly pressed

        btst    #2,d0
        beq.s   1f
        cmp.w   #104,car_x(a6)
        ble.s   1f
        subq.w  #2,car_x(a6)
1:      btst    #3,d0
        beq.s   2f
        cmp.w   #216,car_x(a6)
        bge.s   2f
        addq.w  #2,car_x(a6)
2:      btst    #0,d2
        beq.s   3f
        cmp.w   #1,cursor(a6)
        beq.s   3f
        subq.w  #1,cursor(a6)
3:      btst    #1,d2
        beq.s   4f
        cmp.w   #TRACKS,cursor(a6)
        beq.s   4f
        addq.w  #1,cursor(a6)
4:      btst    #6,d2
        bne     play_chosen
        tst.w   playing(a6)
        beq.s   5f
        move.w  #MDP_PAUSE+FADE_SECTORS,d0
        btst    #4,d2
        bne     send
        rts
5:      move.w  #MDP_RESUME,d0                  | only once the fade is over: until then it would do nothing
        btst    #5,d2
        bne     send
        rts

| ---- Picture

set_up_video:
        tst.w   (a5)
        lea     registers(pc),a0
        moveq   #(registers_end-registers)/2-1,d0
1:      move.w  (a0)+,(a5)
        dbra    d0,1b

        move.l  #0x40000010,(a5)                | no vertical scroll
        moveq   #0,d1
        move.l  d1,(a4)
        write_vram PLANE_A
        move.w  #0x4000/4-1,d0
2:      move.l  d1,(a4)
        dbra    d0,2b

        move.l  #0xC0000000,(a5)
        lea     palettes,a0
        moveq   #32-1,d0
        bsr.s   copy
        write_vram (SCENERY_TILE*32)
        lea     scenery,a0
        move.w  #(car_end-scenery)/4-1,d0       | the car follows the scenery
        bsr.s   copy

        write_vram PLANE_B
        moveq   #SCENERY_TILE,d1
        moveq   #0,d2
3:      moveq   #64-1,d0
4:      move.w  d1,(a4)
        cmp.w   #64-40,d0
        blt.s   5f
        addq.w  #1,d1
5:      dbra    d0,4b
        addq.w  #1,d2
        cmp.w   #SKY_ROWS,d2
        bne.s   6f
        add.w   #0x2000,d1                      | the ground has palette 1
6:      cmp.w   #SKY_ROWS+GROUND_ROWS,d2
        bne.s   3b
        bra.s   load_font

| In: a0, and d0.w, one less than the long words to send.
copy:
        move.l  (a0)+,(a4)
        dbra    d0,copy
        rts

| Colour 1, over a shadow in colour 2 that lies one pixel down and to the right.
load_font:
        write_vram 0
        lea     font(pc),a0
        move.w  #font_end-font-1,d0
        moveq   #0,d3
1:      move.b  (a0)+,d1
        move.b  d3,d2
        lsr.b   #1,d2
        move.b  d1,d3
        moveq   #8-1,d4
2:      lsl.l   #4,d5
        add.b   d2,d2
        bcc.s   3f
        addq.b  #2,d5
3:      add.b   d1,d1
        bcc.s   4f
        and.b   #0xF0,d5
        addq.b  #1,d5
4:      dbra    d4,2b
        move.l  d5,(a4)
        dbra    d0,1b
        rts

move_road:
        moveq   #0,d0
        move.w  frames(a6),d0
        lsr.w   #1,d0
        divu    #PHASES,d0
        swap    d0
        add.w   d0,d0
        move.l  #0xC0220000,(a5)                | palette 1, colour 1
        lea     ground_cycle,a0
        bsr.s   1f
        lea     line_cycle,a0
1:      add.w   d0,a0
        moveq   #PHASES-1,d1
2:      move.w  (a0)+,(a4)
        dbra    d1,2b
        rts

| Two sprites, the second the first one's mirror image.
draw_car:
        write_vram SPRITES
        move.w  frames(a6),d1
        lsr.w   #3,d1
        and.w   #1,d1
        add.w   #128+172,d1
        move.w  car_x(a6),d0
        add.w   #128-32,d0
        move.w  d1,(a4)
        move.l  #0x0F010000+WHITE+CAR_TILE,(a4)
        move.w  d0,(a4)
        add.w   #32,d0
        move.w  d1,(a4)
        move.l  #0x0F000800+WHITE+CAR_TILE,(a4)
        move.w  d0,(a4)
        rts

draw_text:
        lea     track_names(pc),a0
        .irp    n, 1, 2, 3
        cursor_to 1, (\n*2-1)
        moveq   #\n,d2
        bsr     draw_track
        .endr

        move.w  #WHITE,d1
        cursor_to 2, 26
        lea     help(pc),a0
        bsr.s   print
        cursor_to 29, 1
        lea     no_cartridge(pc),a0
        tst.b   present(a6)
        beq.s   print
        lea     sent(pc),a0
        bsr.s   print
        move.w  #YELLOW,d1
        move.w  last_command(a6),d2
        moveq   #4-1,d3
1:      rol.w   #4,d2
        moveq   #15,d0
        and.w   d2,d0
        move.b  digits(pc,d0.w),d0
        bsr.s   print_character
        dbra    d3,1b
        cursor_to 31, 3
        lea     is_playing(pc),a0
        tst.w   playing(a6)
        bne.s   print
        lea     is_silent(pc),a0
        | falls through

| In: a0, text ending in zero, which it passes; d1.w, the colour.
print:
        moveq   #0,d0
        move.b  (a0)+,d0
        beq.s   1f
        bsr.s   print_character
        bra.s   print
1:      rts

print_character:
        sub.w   #0x20,d0
        add.w   d1,d0
        move.w  d0,(a4)
        rts

digits: .ascii  "0123456789ABCDEF"

| In: d2.w, a track; a0, its name.
draw_track:
        move.w  #YELLOW,d1
        moveq   #0x20,d0
        cmp.w   cursor(a6),d2
        bne.s   1f
        moveq   #0x3E,d0                        | ">"
1:      bsr.s   print_character
        cmp.w   track(a6),d2
        beq.s   print
        move.w  #WHITE,d1
        bra.s   print

registers:
        .word   0x8004, 0x8104, 0x8200 + PLANE_A / 0x400, 0x8400 + PLANE_B / 0x2000, 0x8500 + SPRITES / 0x200
        .word   0x8700, 0x8B00, 0x8C81, 0x8D3F, 0x8F02, 0x9001, 0x9100, 0x9200
registers_end:

track_names:    .asciz  "1 IGNITION"
                .asciz  "2 NIGHT DRIVE"
                .asciz  "3 COAST ROAD"
help:           .asciz  "A:PLAY     B:FADE OUT     C:RESUME"
sent:           .asciz  "SENT "
no_cartridge:   .asciz  "NO MD+"
is_playing:     .asciz  "PLAYING"
is_silent:      .asciz  " SILENT"
        .even

        .include "md-plus.s"
        .include "font.s"
        .include "scenery.s"

        .balign 0x10000, 0xFF
rom_end:
