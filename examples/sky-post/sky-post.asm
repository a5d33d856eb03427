; Sky Post: steer the balloon and catch the letters. Button 1, or every fifth letter, moves the day on.
;
; Banks 0 and 1 are this file. Banks 2-4 (scenes.asm) are paged through slot 2, and banks 5-7 (tunes.asm) through
; slot 1. It sets both registers before it reads either slot, as a game for the flash card must.

PSG             equ $7F
V_COUNTER       equ $7E
VDP_DATA        equ $BE
VDP_CONTROL     equ $BF
PAD             equ $DC
SLOT_1_BANK     equ $FFFE
SLOT_2_BANK     equ $FFFF

; VDP commands
TILES           equ $4000
NAMES           equ $7800
SPRITE_YS       equ $7F00
SPRITE_XS       equ $7F80
COLOURS         equ $C000

; Tiles. A character's tile is its ASCII code, and the scenery begins at 0.
FIRST_SPRITE    equ $60
LETTER_SPRITE   equ FIRST_SPRITE + 12

SCENES          equ 3
FIRST_SCENE     equ 2
FIRST_TUNE      equ 5
SCENE_COLOURS   equ $8000
SCENE_NAME      equ $8010
TUNE_TEMPO      equ $4000
TUNE_MELODY     equ $4001
TUNE_BASS       equ $4041
TUNE_STEPS      equ 64
LETTERS_ALOFT   equ 3

; Work RAM. $C000 is left as the BIOS set it.
FrameDue        equ $C001
Clock           equ $C002       ; two bytes
Scene           equ $C004
Held            equ $C005
BalloonX        equ $C006
BalloonY        equ $C007
Score           equ $C008       ; BCD
UntilNextScene  equ $C009
Step            equ $C00A
StepAge         equ $C00B
MelodyAge       equ $C00C
BassAge         equ $C00D
ChimeAge        equ $C00E
Random          equ $C00F
Post            equ $C010       ; x and y of each letter
Scrolls         equ $C100       ; for each row of tiles, and one more

        org $0000
        di
        im 1
        ld sp, $DFF0
        jr Start

        org $0008
; Sends the command in HL.
Command:
        ld a, l
        out (VDP_CONTROL), a
        ld a, h
        out (VDP_CONTROL), a
        ret

        org $0038
; Every eighth line sets the next row's scroll, which gives the landscape its depth.
        push af
        push hl
        in a, (VDP_CONTROL)
        and $80
        jr z, NextRow
        ld (FrameDue), a
        jr Handled
NextRow:
        in a, (V_COUNTER)
        inc a
        rrca
        rrca
        rrca
        and 31
        ld l, a
        ld h, HIGH Scrolls
        ld l, (hl)
        ld h, $88
        rst Command
Handled:
        pop hl
        pop af
        ei
        ret

        org $0066
        retn

Start:
        ld a, 1
        ld (SLOT_1_BANK), a
        ld hl, FrameDue
        ld de, FrameDue + 1
        ld bc, $1FF
        ld (hl), 0
        ldir
        ld hl, VdpSetup
        ld bc, 256 * (VdpSetupEnd - VdpSetup) + VDP_CONTROL
        otir
        call LoadArt
        ld hl, FirstPositions
        ld de, Post
        ld bc, LETTERS_ALOFT * 2
        ldir
        ld hl, 70 * 256 + 56
        ld (BalloonX), hl
        ld a, 15
        ld (ChimeAge), a
        xor a
        call ShowScene
        ld hl, $81E2            ; display and frame interrupts on, 8 x 16 sprites
        rst Command
        in a, (VDP_CONTROL)
        ei

Frame:
        halt
        ld hl, FrameDue
        bit 7, (hl)
        jr z, Frame
        ld (hl), 0
        call DrawSprites
        call Steer
        call CarryPost
        call DrawScore
        call PlayTune
        call PlayChime
        call Drift
        jr Frame

VdpSetup:
        db $76, $80             ; mode 4, line interrupts, left column hidden, top rows still
        db $82, $81, $FF, $82, $FF, $83, $FF, $84, $FF, $85, $FB, $86
        db $00, $87, $00, $88, $00, $89
        db $07, $8A             ; an interrupt every eighth line
VdpSetupEnd:

FirstPositions:
        db 150, 60, 200, 110, 240, 84

SpriteColours:
        db $00, $03, $02, $2F, $0B, $06, $01, $3F, $15, $2A

Heading:
        db "  SKY POST           LETTERS 00 "
        db "            SLOT 1 B0 SLOT 2 B0 "

; ---------------------------------------------------------------- loading

LoadArt:
        ld hl, TILES
        rst Command
        ld hl, Scenery
        ld b, 4
        call LoadBlocks
        ld hl, TILES + FIRST_SPRITE * 32
        rst Command
        ld hl, Sprites
        ld b, 2
        call LoadBlocks
        ld hl, TILES + '0' * 32
        ld de, Digits
        ld c, 10
        call LoadCharacters
        ld hl, TILES + 'A' * 32
        ld de, Letters
        ld c, 26
        call LoadCharacters

        ld hl, COLOURS + 16
        rst Command
        ld hl, SpriteColours
        ld bc, 10 * 256 + VDP_DATA
        otir

        ld hl, NAMES
        rst Command
        ld hl, Landscape
        ld bc, 32 * 24
NextName:
        ld a, (hl)
        sub 'a'
        jr nc, PutName
        add a, 'a' - 'A' + 26
PutName:
        call PutTile
        cpi
        jp pe, NextName
        ld hl, NAMES + 64
        ld de, Heading
        ld b, 64
        jp Print

BLOCK_WIDTH     equ 8 * 9 - 1

; Turns B blocks of eight tiles at HL into bit planes.
LoadBlocks:
        push bc
        ld b, 8
NextTile:
        push bc
        push hl
        ld b, 8
NextTileRow:
        push bc
        ld c, 1
NextPlane:
        call GatherPlane
        out (VDP_DATA), a
        sla c
        bit 4, c
        jr z, NextPlane
        ld de, BLOCK_WIDTH
        add hl, de
        pop bc
        djnz NextTileRow
        pop hl
        ld de, 9
        add hl, de
        pop bc
        djnz NextTile
        ld de, BLOCK_WIDTH * 8 - 9 * 8
        add hl, de
        pop bc
        djnz LoadBlocks
        ret

; A = bit C of each of the eight digits at HL.
GatherPlane:
        push hl
        ld b, 8
NextPixel:
        ld a, (hl)
        inc hl
        sub '0'
        jr c, Transparent
        cp 10
        jr c, HaveColour
        sub 'A' - '0' - 10
        jr HaveColour
Transparent:
        xor a
HaveColour:
        and c
        add a, $FF
        rl e
        djnz NextPixel
        ld a, e
        pop hl
        ret

; C characters from DE to HL, in colour 15 on colour 1.
LoadCharacters:
        rst Command
NextCharacter:
        xor a
        call CharacterRow
        ld b, 6
NextCharacterRow:
        ld a, (de)
        inc de
        call CharacterRow
        djnz NextCharacterRow
        xor a
        call CharacterRow
        dec c
        jr nz, NextCharacter
        ret

CharacterRow:
        ld l, a
        ld a, $FF
        out (VDP_DATA), a
        ld a, l
        REPT 3
        out (VDP_DATA), a
        ENDM
        ret

; B characters from DE, at HL. A space is plain sky.
Print:
        rst Command
NextPrinted:
        ld a, (de)
        inc de
        cp ' '
        jr nz, Printable
        xor a
Printable:
        call PutTile
        djnz NextPrinted
        ret

PutDigit:
        and 15
        add a, '0'
PutTile:
        out (VDP_DATA), a
        xor a
        out (VDP_DATA), a
        ret

; ---------------------------------------------------------------- the game

NextScene:
        ld a, (Scene)
        inc a
        cp SCENES
        jr c, ShowScene
        xor a
; Pages in scene A and its tune.
ShowScene:
        ld (Scene), a
        add a, FIRST_SCENE
        ld (SLOT_2_BANK), a
        add a, FIRST_TUNE - FIRST_SCENE
        ld (SLOT_1_BANK), a

        ld hl, COLOURS
        rst Command
        ld hl, SCENE_COLOURS
        ld bc, 16 * 256 + VDP_DATA
        otir
        ld hl, NAMES + 2 * 64 + 2 * 2
        ld de, SCENE_NAME
        ld b, 8
        call Print
        ; The registers cannot be read, but work RAM lies under them and keeps a copy.
        ld hl, NAMES + 2 * 64 + 20 * 2
        rst Command
        ld a, (SLOT_1_BANK)
        call PutDigit
        ld hl, NAMES + 2 * 64 + 30 * 2
        rst Command
        ld a, (SLOT_2_BANK)
        call PutDigit

        ld a, 5
        ld (UntilNextScene), a
        ld hl, 0
        ld (Step), hl
        ret

Steer:
        in a, (PAD)
        cpl
        ld c, a
        ld hl, BalloonY
        ld de, 28 * 256 + 148
        call Move
        rrc c
        rrc c
        ld hl, BalloonX
        ld de, 8 * 256 + 228
        call Move
        ld hl, Held
        ld a, (hl)
        ld (hl), c
        cpl
        and c
        and $04                 ; button 1, newly down
        jr nz, NextScene
        ret

; Bit 0 of C takes (HL) down towards D, and bit 1 up towards E.
Move:
        ld a, (hl)
        bit 0, c
        jr z, NotLess
        cp d
        ret z
        dec (hl)
        ret
NotLess:
        bit 1, c
        ret z
        cp e
        ret z
        inc (hl)
        ret

CarryPost:
        ld hl, Post
        ld b, LETTERS_ALOFT
NextLetter:
        push bc
        push hl
        call CarryLetter
        pop hl
        pop bc
        inc hl
        inc hl
        djnz NextLetter
        ret

CarryLetter:
        dec (hl)
        jr z, Relaunch
        ld a, (BalloonX)
        sub (hl)
        add a, 22
        cp 22 + 14
        ret nc
        inc hl
        ld a, (BalloonY)
        sub (hl)
        dec hl
        add a, 28
        cp 28 + 12
        ret nc
        call Relaunch
        xor a
        ld (ChimeAge), a
        ld a, (Score)
        add a, 1
        daa
        ld (Score), a
        ld hl, UntilNextScene
        dec (hl)
        jp z, NextScene
        ret

Relaunch:
        ld (hl), 247
        inc hl
        ld a, (Random)
        ld c, a
        add a, a
        add a, a
        add a, c
        add a, 59
        ld (Random), a
        srl a
        add a, 32
        ld (hl), a
        ret

DrawScore:
        ld hl, NAMES + 64 + 29 * 2
        rst Command
        ld a, (Score)
        REPT 4
        rrca
        ENDM
        call PutDigit
        ld a, (Score)
        jp PutDigit

DrawSprites:
        ld hl, SPRITE_YS
        rst Command
        ld a, (BalloonY)
        REPT 2
        REPT 3
        out (VDP_DATA), a
        ENDM
        add a, 16
        ENDM
        ld hl, Post + 1
        ld b, LETTERS_ALOFT
NextY:
        ld a, (hl)
        out (VDP_DATA), a
        out (VDP_DATA), a
        inc hl
        inc hl
        djnz NextY
        ld a, $D0               ; ends the list
        out (VDP_DATA), a

        ld hl, SPRITE_XS
        rst Command
        ld c, VDP_DATA
        ld e, FIRST_SPRITE
        REPT 2
        ld a, (BalloonX)
        ld b, 3
        call SpriteRow
        ENDM
        ld hl, Post
        REPT LETTERS_ALOFT
        ld a, (hl)
        ld e, LETTER_SPRITE
        ld b, 2
        call SpriteRow
        inc hl
        inc hl
        ENDM
        ret

; B sprites side by side, from x = A and tile E.
SpriteRow:
        out (c), a
        out (c), e
        add a, 8
        inc e
        inc e
        djnz SpriteRow
        ret

; Each row's scroll is the clock, halved as often as `Distances` says.
Drift:
        ld hl, (Clock)
        dec hl
        ld (Clock), hl
        ld de, Scrolls + 3
        ld ix, Distances
        ld c, 21
NextDistance:
        ld hl, (Clock)
        add hl, hl
        ld b, (ix + 0)
Halve:
        srl h
        rr l
        djnz Halve
        ld a, l
        ld (de), a
        inc de
        inc ix
        dec c
        jr nz, NextDistance
        ret

Distances:
        db 6, 6, 6, 3, 3, 3, 6, 6, 6, 4, 4, 4, 4, 4, 4, 2, 2, 2, 2, 1, 1

        include "sound.asm"

        org $4000
        include "art.asm"

; The Makefile assembles twice, to learn the checksum.
        org $7FF0
        db "TMR SEGA", 0, 0
        dw CHECKSUM
        db 0, 0, 0, $4C         ; export, 32 KiB summed
