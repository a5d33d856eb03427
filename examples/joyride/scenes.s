; Three scenes, each in a PRG bank of its own and with the same layout.

SCENES          = 3
STEPS           = 64
STEPS_A_BAR     = 8

.struct Scene
        .org $8000
        colours   .res 32
        caption   .res 32
        sun_line  .byte
        tempo     .byte         ; frames a step
        duty      .byte
        chords    .res ::STEPS / ::STEPS_A_BAR
        melody    .res ::STEPS
.endstruct

; Semitones from the C two octaves below middle C. A melody's 0 lets the last note ring.
.enum
        C2 = 0
        D2 = 2
        E2 = 4
        F2 = 5
        G2 = 7
        A2 = 9
        B4 = 35
        A4 = 33
        G4 = 31
        C5 = 36
        D5 = 38
        E5 = 40
        F5 = 41
        G5 = 43
        A5 = 45
        B5 = 47
        C6 = 48
.endenum
MINOR           = $80

.macro palettes sky, glow, rock, lit_rock, pine, grass, rut, dust, sun_rim, sun_face
        .byte sky, $0F, $27, $30
        .byte sky, glow, rock, lit_rock
        .byte sky, rock, pine, grass
        .byte sky, grass, rut, dust
        .byte sky, $0F, $16, $30
        .byte sky, $0F, $27, $0F
        .byte sky, sun_rim, sun_face, $0F
        .byte sky, $0F, $0F, $0F
.endmacro

.segment "DAY"
        palettes $21, $31, $11, $3C, $0A, $1A, $17, $37, $37, $30
        centred "DAY, FROM PRG BANK 0"
        .byte 67, 8, $80
        .byte C2, F2, C2, G2, A2 | MINOR, F2, G2, C2
        .byte E5, 0, G5, E5, C5, 0, D5, E5,     F5, 0, A5, F5, C5, 0, 0, 0
        .byte E5, G5, C6, 0, G5, 0, E5, C5,     D5, 0, B4, D5, G5, 0, 0, 0
        .byte A5, 0, E5, A5, C6, 0, B5, A5,     A5, 0, F5, A5, C6, 0, A5, F5
        .byte G5, 0, D5, G5, B5, A5, G5, D5,    E5, 0, G5, 0, C5, 0, 0, 0

.segment "DUSK"
        palettes $14, $26, $03, $24, $0F, $0B, $07, $17, $27, $38
        centred "DUSK, FROM PRG BANK 1"
        .byte 82, 9, $40
        .byte F2, G2, E2 | MINOR, A2 | MINOR, D2 | MINOR, G2, C2, C2
        .byte A5, 0, 0, G5, F5, 0, C5, 0,       D5, 0, G5, 0, B5, 0, A5, G5
        .byte G5, 0, 0, E5, B4, 0, E5, G5,      A5, 0, E5, 0, C5, 0, 0, 0
        .byte F5, 0, 0, E5, D5, 0, A5, 0,       G5, 0, D5, 0, B4, C5, D5, F5
        .byte E5, 0, 0, D5, C5, 0, G4, 0,       C5, 0, 0, 0, 0, 0, 0, 0

.segment "NIGHT"
        palettes $0F, $02, $01, $12, $0F, $0C, $0F, $00, $10, $30
        centred "NIGHT, FROM PRG BANK 2"
        .byte 66, 11, $00
        .byte A2 | MINOR, F2, C2, G2, A2 | MINOR, D2 | MINOR, E2 | MINOR, A2 | MINOR
        .byte E5, 0, 0, 0, A4, 0, C5, E5,       F5, 0, 0, E5, C5, 0, 0, 0
        .byte G5, 0, 0, 0, E5, 0, C5, E5,       D5, 0, 0, 0, B4, 0, 0, 0
        .byte C5, 0, E5, 0, A5, 0, 0, G5,       F5, 0, D5, 0, A4, 0, D5, F5
        .byte E5, 0, 0, D5, B4, 0, G4, B4,      A4, 0, 0, 0, 0, 0, 0, 0
