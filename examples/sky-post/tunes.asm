; Banks 5-7, for slot 1: frames a step, then 64 steps of melody and 64 of bass. "__" holds the note before.

; Semitones above C3.
C3      equ 0
D3      equ 2
E3      equ 4
F3      equ 5
G3      equ 7
A3      equ 9
B3      equ 11
C4      equ 12
D4      equ 14
E4      equ 16
G4      equ 19
A4      equ 21
B4      equ 23
C5      equ 24
D5      equ 26
E5      equ 28
F5      equ 29
G5      equ 31
A5      equ 33
B5      equ 35
C6      equ 36
D6      equ 38
__      equ $FF

; One bar of a broken chord.
BAR     MACRO root, third, fifth
        db root, __, fifth, third, root, __, fifth, third
        ENDM

        org $0000               ; morning
        db 10
        db E5, __, G5, __, C6, __, G5, E5,  D5, __, G5, __, B5, A5, G5, __
        db C5, __, E5, __, A5, __, E5, C5,  F5, G5, A5, __, G5, __, __, __
        db E5, G5, C6, __, D6, C6, B5, C6,  A5, __, F5, __, A5, B5, C6, A5
        db G5, __, D5, __, F5, E5, D5, B4,  C5, __, E5, __, C5, __, __, __
        BAR C3, E4, G3
        BAR G3, B3, D4
        BAR A3, C4, E4
        BAR F3, A3, C4
        BAR C3, E4, G3
        BAR F3, A3, C4
        BAR G3, B3, D4
        BAR C3, E4, G3

        org $4000               ; sunset
        db 13
        db A5, __, __, G5, F5, __, C5, __,  B4, __, D5, __, G5, __, __, F5
        db E5, __, __, G5, B5, __, G5, __,  A5, __, E5, __, C5, __, __, __
        db D5, __, F5, A5, C6, __, A5, __,  B5, __, G5, __, D5, E5, F5, __
        db E5, __, __, D5, C5, __, G4, __,  C5, __, __, __, __, __, E5, G5
        BAR F3, A3, C4
        BAR G3, B3, D4
        BAR E3, G3, B3
        BAR A3, C4, E4
        BAR D3, F3, A3
        BAR G3, B3, D4
        BAR C3, E4, G3
        BAR C3, E4, G3

        org $8000               ; midnight
        db 16
        db E5, __, __, __, A5, __, B5, C6,  B5, __, __, G5, E5, __, __, __
        db F5, __, __, A5, C6, __, A5, __,  G5, __, E5, __, __, __, __, __
        db D5, __, F5, __, A5, __, G5, F5,  E5, __, C5, __, A4, __, C5, __
        db B4, __, E5, __, G5, __, B4, __,  A4, __, __, __, __, __, __, __
        BAR A3, C4, E4
        BAR E3, G3, B3
        BAR F3, A3, C4
        BAR C3, E4, G3
        BAR D3, F3, A3
        BAR A3, C4, E4
        BAR E3, G3, B3
        BAR A3, C4, E4

        org $BFFF
        db 0
