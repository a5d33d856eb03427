| The font and the sprites, with the scenery's place among the tiles.

| A glyph is six rows of bits, drawn in colour 1.
        .macro  glyph rows:vararg
        .long   0
        .irp    bits, \rows
        .set    eight, 0
        .irp    bit, 7, 6, 5, 4, 3, 2, 1, 0
        .set    eight, (eight << 4) + ((0x\bits >> \bit) & 1)
        .endr
        .long   eight
        .endr
        .long   0
        .endm

| A sprite is rows of hexadecimal digits, each a colour, in groups of eight. Its tiles run down its columns, so the
| rows are given once and laid down group by group.
        .macro  row pixels:vararg
        .set    group, 0
        .irp    digits, \pixels
        .if     group == column
        .long   0x\digits
        .endif
        .set    group, group + 1
        .endr
        .endm

        .macro  sprite label, columns
\label:
        .set    column, 0
        .rept   \columns
        \label\()_rows
        .set    column, column + 1
        .endr
        .endm

tiles:
        .fill   32, 1, 0                        | the space
        glyph   7C, CE, D6, D6, E6, 7C          | 0
        glyph   38, 78, 18, 18, 18, 18          | 1
        glyph   FC, 06, 7C, C0, C0, FE          | 2
        glyph   FC, 06, 3C, 06, 06, FC          | 3
        glyph   C6, C6, 7E, 06, 06, 06          | 4
        glyph   FE, C0, FC, 06, 06, FC          | 5
        glyph   7C, C0, FC, C6, C6, 7C          | 6
        glyph   FE, 06, 0C, 18, 30, 30          | 7
        glyph   7C, C6, 7C, C6, C6, 7C          | 8
        glyph   7C, C6, 7E, 06, 06, 7C          | 9
        .fill   7 * 32, 1, 0
        glyph   7C, C6, FE, C6, C6, C6          | A
        glyph   FC, C6, FC, C6, C6, FC          | B
        glyph   7E, C0, C0, C0, C0, 7E          | C
        glyph   FC, C6, C6, C6, C6, FC          | D
        glyph   7E, C0, FC, C0, C0, 7E          | E
        glyph   7E, C0, FC, C0, C0, C0          | F
        glyph   7E, C0, CE, C6, C6, 7E          | G
        glyph   C6, C6, FE, C6, C6, C6          | H
        glyph   FC, 30, 30, 30, 30, FC          | I
        glyph   1E, 06, 06, 06, C6, 7C          | J
        glyph   C6, CC, F8, CC, C6, C6          | K
        glyph   C0, C0, C0, C0, C0, 7E          | L
        glyph   C6, EE, FE, D6, C6, C6          | M
        glyph   C6, E6, F6, DE, CE, C6          | N
        glyph   7C, C6, C6, C6, C6, 7C          | O
        glyph   FC, C6, FC, C0, C0, C0          | P
        glyph   7C, C6, C6, D6, CC, 76          | Q
        glyph   FC, C6, FC, C6, C6, C6          | R
        glyph   7E, C0, 7C, 06, 06, FC          | S
        glyph   FC, 30, 30, 30, 30, 30          | T
        glyph   C6, C6, C6, C6, C6, 7C          | U
        glyph   C6, C6, C6, 6C, 38, 10          | V
        glyph   C6, C6, D6, FE, EE, C6          | W
        glyph   C6, 6C, 38, 6C, C6, C6          | X
        glyph   CC, CC, 78, 30, 30, 30          | Y
        glyph   FE, 0C, 18, 30, 60, FE          | Z

        .macro  submarine_rows
        row     00000000,00000001,11000000,00000000
        row     00000000,00000001,99100000,00000000
        row     00000000,00000001,91000000,00000000
        row     00000000,00001111,91110000,00000000
        row     00000000,00012222,33341000,00000000
        row     00000000,00012333,33441000,00000000
        row     00000000,00113333,33441111,00000000
        row     00011000,11222222,22222222,11100000
        row     00012111,22333333,33333333,22211000
        row     00013322,33333333,33333331,11132100
        row     09013333,33111333,31113316,68611310
        row     08113333,31686133,16861316,88661310
        row     08193333,31667133,16671316,66671341
        row     01994333,31777133,17771316,67771341
        row     09194433,33111333,31113317,77711341
        row     09114443,33333333,33333331,11134410
        row     0001444f,ffffffff,ffffffff,fffff410
        row     00014554,44444444,44444444,44444100
        row     00015111,55444444,44444444,55511000
        row     00011000,11555555,55555555,11100000
        row     00000000,00111111,11111111,00000000
        row     00000000,00001910,00019100,00000000
        row     00000000,00199999,99999991,00000000
        row     00000000,00011111,11111110,00000000
        .endm
        sprite  submarine, 4

        .macro  submarine_2_rows
        row     00000000,00000001,11000000,00000000
        row     00000000,00000001,99100000,00000000
        row     00000000,00000001,91000000,00000000
        row     00000000,00001111,91110000,00000000
        row     00000000,00012222,33341000,00000000
        row     00000000,00012333,33441000,00000000
        row     00000000,00113333,33441111,00000000
        row     00011000,11222222,22222222,11100000
        row     00012111,22333333,33333333,22211000
        row     00013322,33333333,33333331,11132100
        row     00013333,33111333,31113316,68611310
        row     09113333,31686133,16861316,88661310
        row     09193333,31667133,16671316,66671341
        row     01994333,31777133,17771316,67771341
        row     08194433,33111333,31113317,77711341
        row     08114443,33333333,33333331,11134410
        row     0901444f,ffffffff,ffffffff,fffff410
        row     00014554,44444444,44444444,44444100
        row     00015111,55444444,44444444,55511000
        row     00011000,11555555,55555555,11100000
        row     00000000,00111111,11111111,00000000
        row     00000000,00001910,00019100,00000000
        row     00000000,00199999,99999991,00000000
        row     00000000,00011111,11111110,00000000
        .endm
        sprite  submarine_2, 4

        .macro  jelly_rows
        row     00000000,00000000
        row     00000cbb,bbc00000
        row     000cbaaa,aabbc000
        row     00cba88a,aabbbc00
        row     0cba88aa,abbbbbc0
        row     0cbaaaaa,bbbbbbc0
        row     cbaaaaab,bbbbbbbc
        row     cbbaabbb,bbbbbbcc
        row     cbbbbbbb,bbbbbccc
        row     cacbcacb,cacbcacc
        row     0c0c0c0c,0c0c0c00
        row     00b00a00,b0a00b00
        row     00b00a00,b0a00b00
        row     000b0a00,ba00b000
        row     000b0a0b,0a000b00
        row     00b0a00b,00a000b0
        row     0b00a00b,000a00b0
        row     0b00a000,b00a00b0
        row     0b000a00,0b0a0b00
        row     00b000a0,0ba0b000
        row     000000a0,0ba0b000
        row     000000a0,ba000000
        row     00000a00,0a000000
        row     0000a000,0a000000
        .endm
        sprite  jelly, 2

        .macro  jelly_2_rows
        row     00000000,00000000
        row     00000cbb,bbc00000
        row     000cbaaa,aabbc000
        row     00cba88a,aabbbc00
        row     0cba88aa,abbbbbc0
        row     0cbaaaaa,bbbbbbc0
        row     cbaaaaab,bbbbbbbc
        row     cbbaabbb,bbbbbbcc
        row     cbbbbbbb,bbbbbccc
        row     cacbcacb,cacbcacc
        row     0c0c0c0c,0c0c0c00
        row     00b00a00,b0a00b00
        row     00b00a00,b0a00b00
        row     0b00a000,b00a00b0
        row     0b00a000,0b0a00b0
        row     0b000a00,0b0a0b00
        row     00b000a0,0ba0b000
        row     000b00a0,ba00b000
        row     000b00a0,ba00b000
        row     000b0a0b,0a000b00
        row     0000a00b,00a000b0
        row     0000a00b,000a0000
        row     0000a000,000a0000
        row     00000a00,000a0000
        .endm
        sprite  jelly_2, 2

        .macro  pearl_rows
        row     00000000,00000000
        row     00000000,00000000
        row     00000111,11100000
        row     00001ddd,ddd10000
        row     00018888,ddde1000
        row     001d8888,8ddde100
        row     001d8888,8ddde100
        row     001d8888,dddde100
        row     001dd88d,dddee100
        row     001ddddd,ddeee100
        row     001ddddd,deeee100
        row     0001eeee,eeee1000
        row     00001eee,eee10000
        row     00000111,11100000
        row     00000000,00000000
        row     00000000,00000000
        .endm
        sprite  pearl, 2

        .macro  pearl_2_rows
        row     00000000,00008000
        row     00000000,00008000
        row     00000111,11108000
        row     00001ddd,d8888888
        row     00018888,ddde8000
        row     001d8888,8ddd8100
        row     001d8888,8ddd8100
        row     001d8888,dddde100
        row     001dd88d,dddee100
        row     001ddddd,ddeee100
        row     001ddddd,deeee100
        row     0001eeee,eeee1000
        row     00001eee,eee10000
        row     00000111,11100000
        row     00000000,00000000
        row     00000000,00000000
        .endm
        sprite  pearl_2, 2

        .macro  bubble_rows
        row     00000000
        row     00066000
        row     00800600
        row     06000060
        row     06000060
        row     00600600
        row     00066000
        row     00000000
        .endm
        sprite  bubble, 1

        .macro  bubble_2_rows
        row     00000000
        row     00000000
        row     00086000
        row     00600600
        row     00600600
        row     00066000
        row     00000000
        row     00000000
        .endm
        sprite  bubble_2, 1

water:  paint   LINES/8, water_pixel
reef:   paint   (LINES/8-REEF_ROW), reef_pixel
tiles_end:
