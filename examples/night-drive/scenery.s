| The picture, which the assembler works out pixel by pixel: 40 x 16 tiles of sky, then 40 x 12 of ground.

        .equ    SKY_ROWS, 16
        .equ    GROUND_ROWS, 12
        .equ    PHASES, 7

| Sets `result` to how far `value` is from the nearest multiple of `period`.
        .macro  distance result, value, period
        .set    \result, ((\value) + (\period) / 2) % (\period) - (\period) / 2
        .if     \result < 0
        .set    \result, -\result
        .endif
        .endm

| Colours 1-8: the dusk. 9-12: the sun. 13, 14: the hills and their rims. 15: stars.
        .macro  sky_pixel
        .set    dither, ((x ^ y) & 1) * 2 + (y & 1)
        .set    colour, 1 + (y * y * 28 / 16384 + y / 32 + dither) / 4
        .if     colour > 8
        .set    colour, 8
        .endif
        .if     (y < 80) && ((x * x * 31 + y * y * 57 + x * y * 13 + x * 7) % 401 == 5)
        .set    colour, 15
        .endif
        .if     (across * across + (y - 108) * (y - 108) < 46 * 46) && (y % 7 >= (y - 80) / 13)
        .set    colour, 9 + ((y - 62) * 12 / 66 + dither) / 4
        .endif
        .if     y >= 96
        distance peaks, x + 9, 58
        distance crags, x, 19
        .set    ridge, 143 - across / 6 - peaks / 2 - crags / 2
        .if     y > ridge
        .set    colour, 13
        .elseif y == ridge
        .set    colour, 14
        .endif
        .endif
        .endm

| Colours 1-7 are the ground and 8-14 the road's centre line, each by distance: cycling them makes the road move.
| 0 is the road, and 15 the lines that run to the horizon.
        .macro  ground_pixel
        .set    depth, y + 10
        .set    phase, (2200 / depth) % PHASES
        distance off_line, across * 256, depth * 144
        .if     (across * 48 < depth + 24) && (y < 72)
        .set    colour, 8 + phase
        .elseif across * 256 < depth * 288 - 384
        .set    colour, 0
        .elseif (off_line <= 128 + across * 96 / depth) || (across * 256 < depth * 296)
        .set    colour, 15
        .else
        .set    colour, 1 + phase
        .endif
        .endm

        .macro  tiles rows, pixel
        .set    row, 0
        .rept   \rows * 40 * 8
        .set    y, row / 320 * 8 + row % 8
        .set    x, row / 8 % 40 * 8
        .set    pixels, 0
        .rept   8
        distance across, x + 160, 320
        \pixel
        .set    pixels, pixels * 16 + colour
        .set    x, x + 1
        .endr
        .long   pixels
        .set    row, row + 1
        .endr
        .endm

scenery:
        tiles   SKY_ROWS, sky_pixel
        tiles   GROUND_ROWS, ground_pixel
scenery_end:

| The left half of the car, 4 x 4 tiles, column by column as a sprite wants them. Each digit is a colour.
        .macro  car_row a, b, c, d
        .set    columns, 0x\a * (column == 0) + 0x\b * (column == 1) + 0x\c * (column == 2) + 0x\d * (column == 3)
        .long   -columns
        .endm
car:
        .irp    n, 0, 1, 2, 3
        .set    column, \n
        car_row 00000000, 00000000, 00000000, 00000000
        car_row 00000000, 00000000, 00000000, 00000000
        car_row 00000000, 00000055, 55555555, 55555555
        car_row 00000000, 00000544, 44444444, 44444444
        car_row 00000000, 00005422, 22222222, 22222222
        car_row 00000000, 00054226, 62222222, 22222222
        car_row 00000000, 00542266, 22222222, 22222222
        car_row 00055500, 05422662, 22222222, 22222222
        car_row 00044440, 54226622, 22222222, 22222222
        car_row 00000335, 42222222, 22222222, 22222222
        car_row 00555555, 55555555, 55555555, 55555555
        car_row 00344444, 44444444, 44444444, 44444444
        car_row 00003322, 33333333, 33333333, 33333333
        car_row 00555544, 55555555, 55555555, 55555555
        car_row 05444444, 44444444, 44444444, 44444444
        car_row 54422222, 22222222, 22222222, 22222222
        car_row 44299277, 77777777, 77772222, 22222222
        car_row 44299278, 88888888, 88877777, 77777777
        car_row 44299277, 77777777, 77772222, 22222222
        car_row 44422222, 22222222, 22222222, 22222222
        car_row 44444444, 44444444, 44444444, 43111111
        car_row 34444444, 44444444, 44444444, 43121212
        car_row 33333333, 33333333, 33333333, 33111111
        car_row 33333333, 33333333, 33333333, 33333333
        car_row 02333332, 22266226, 62222222, 22222222
        car_row 0AAAAAAA, A2266226, 62222222, 22222222
        car_row 0A2A2A2A, AAAAAAAA, AAAAAAAA, AAAAAAAA
        car_row 0A2A2A2A, AAAAAAAA, AAAAAAAA, AAAAAAAA
        car_row 00AAAAAA, AAAAAAAA, AAAAAAAA, AAAAAAAA
        car_row 00000000, 00000000, 00000000, 00000000
        car_row 00000000, 00000000, 00000000, 00000000
        car_row 00000000, 00000000, 00000000, 00000000
        .endr
car_end:

palettes:
        .word   0x200, 0x200, 0x400, 0x402, 0x604, 0x626, 0x628, 0x62A, 0x64C, 0x6EE, 0x4CE, 0x48E, 0x64E, 0x402, 0xC4A, 0xECC
        .word   0x000, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2A
        .word   0x000, 0xEEE, 0x200, 0x840, 0xC82, 0xEE8, 0x866, 0x22C, 0x88E, 0x0AE, 0x000, 0, 0, 0, 0, 0
        .word   0x000, 0x4EE, 0x200, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0

| Each written out twice, so that any seven in a row are one step of the cycle.
ground_cycle:
        .rept   2
        .word   0xC2A, 0x402, 0x402, 0x402, 0x402, 0x402, 0x402
        .endr
line_cycle:
        .rept   2
        .word   0x4CE, 0x4CE, 0x4CE, 0x200, 0x200, 0x200, 0x200
        .endr
