| One bit a pixel, for the characters from space to Z. Those not drawn are blank.

        .macro  glyph code, rows:vararg
        .org    font + (\code - 0x20) * 8
        .irp    bits, \rows
        .byte   0x\bits
        .endr
        .byte   0
        .endm

font:
        glyph   0x2B, 00, 18, 18, 7E, 18, 18, 00        | +
        glyph   0x2D, 00, 00, 00, 7C, 00, 00, 00        | -
        glyph   0x2F, 06, 0C, 0C, 18, 30, 30, 60        | /
        glyph   0x30, 7C, C6, C6, D6, C6, C6, 7C        | 0
        glyph   0x31, 38, 78, 18, 18, 18, 18, 18        | 1
        glyph   0x32, FC, 06, 06, 7C, C0, C0, FE        | 2
        glyph   0x33, FC, 06, 06, 3C, 06, 06, FC        | 3
        glyph   0x34, C6, C6, C6, 7E, 06, 06, 06        | 4
        glyph   0x35, FE, C0, C0, FC, 06, 06, FC        | 5
        glyph   0x36, 7C, C0, C0, FC, C6, C6, 7C        | 6
        glyph   0x37, FE, 06, 06, 0C, 18, 18, 18        | 7
        glyph   0x38, 7C, C6, C6, 7C, C6, C6, 7C        | 8
        glyph   0x39, 7C, C6, C6, 7E, 06, 06, 7C        | 9
        glyph   0x3A, 00, 30, 30, 00, 30, 30, 00        | :
        glyph   0x3E, 40, 60, 70, 78, 70, 60, 40        | >
        glyph   0x41, 7C, C6, C6, FE, C6, C6, C6        | A
        glyph   0x42, FC, C6, C6, FC, C6, C6, FC        | B
        glyph   0x43, 7E, C0, C0, C0, C0, C0, 7E        | C
        glyph   0x44, FC, C6, C6, C6, C6, C6, FC        | D
        glyph   0x45, 7E, C0, C0, F8, C0, C0, 7E        | E
        glyph   0x46, 7E, C0, C0, F8, C0, C0, C0        | F
        glyph   0x47, 7E, C0, C0, CE, C6, C6, 7E        | G
        glyph   0x48, C6, C6, C6, FE, C6, C6, C6        | H
        glyph   0x49, 7E, 18, 18, 18, 18, 18, 7E        | I
        glyph   0x4A, 06, 06, 06, 06, 06, C6, 7C        | J
        glyph   0x4B, C6, C6, CC, F8, CC, C6, C6        | K
        glyph   0x4C, C0, C0, C0, C0, C0, C0, 7E        | L
        glyph   0x4D, 6C, FE, D6, D6, C6, C6, C6        | M
        glyph   0x4E, FC, C6, C6, C6, C6, C6, C6        | N
        glyph   0x4F, 7C, C6, C6, C6, C6, C6, 7C        | O
        glyph   0x50, FC, C6, C6, FC, C0, C0, C0        | P
        glyph   0x51, 7C, C6, C6, C6, D6, CC, 76        | Q
        glyph   0x52, FC, C6, C6, FC, CC, C6, C6        | R
        glyph   0x53, 7E, C0, C0, 7C, 06, 06, FC        | S
        glyph   0x54, 7E, 18, 18, 18, 18, 18, 18        | T
        glyph   0x55, C6, C6, C6, C6, C6, C6, 7C        | U
        glyph   0x56, C6, C6, C6, C6, 6C, 38, 10        | V
        glyph   0x57, C6, C6, C6, D6, D6, FE, 6C        | W
        glyph   0x58, C6, C6, 6C, 38, 6C, C6, C6        | X
        glyph   0x59, C6, C6, C6, 7E, 06, 06, 7C        | Y
        glyph   0x5A, FE, 06, 0C, 38, 60, C0, FE        | Z
font_end:
