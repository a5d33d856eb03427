| The water and the reef, which the assembler paints pixel by pixel from a few waves.

| Nearly a sine, of a 256th of a turn, from -128 to 128.
        .macro  wave result, phase
        .set    turn, (\phase) & 255
        .set    \result, (turn & 127) * (128 - (turn & 127)) / 32 * (1 - (turn >> 7) * 2)
        .endm

sine_table:
        .set    step, 0
        .rept   256
        wave    value, step
        .word   value
        .set    step, step + 1
        .endr

| Tiles, row by row. `shader` sets `ink` from `px` and `py`; `dither` is an ordered pattern from 0 to 15.
        .macro  paint rows, shader
        .set    pixel, 0
        .set    eight, 0
        .rept   \rows * SCENERY_COLUMNS * 64
        .set    px, ((pixel >> 6) & (SCENERY_COLUMNS - 1)) * 8 + (pixel & 7)
        .set    py, pixel / (SCENERY_COLUMNS * 64) * 8 + ((pixel >> 3) & 7)
        .set    dither, ((px ^ py) & 1) * 8 + (py & 1) * 4 + ((px ^ py) & 2) + ((py & 2) >> 1)
        \shader
        .set    eight, ((eight << 4) + ink) & 0xFFFFFFFF
        .if     (pixel & 7) == 7
        .long   eight
        .endif
        .set    pixel, pixel + 1
        .endr
        .endm

| Darker with depth, but for slanting shafts of light; then two ridges of distant rock.
        .macro  water_pixel
        .set    depth, 24 + py * 150 / 190
        .if     py < 170
        wave    broad, (px+py/2)*3
        wave    narrow, (px+py/2)*7+40
        .if     broad + narrow / 2 > 0
        .set    depth, depth - (broad + narrow / 2) * (170 - py) / 900
        .endif
        .endif
        .set    ink, (depth + dither + 16) / 16
        .if     ink < 1
        .set    ink, 1
        .elseif ink > 12
        .set    ink, 12
        .endif
        .if     py > 110
        wave    broad, px+20
        wave    narrow, px*3+50
        wave    fine, px*8
        .set    below, py - (150 + (broad * 18 + narrow * 12 + fine * 3) / 128)
        .if     below >= 0
        .set    ink, 11 + (below + dither) / 28
        .if     ink > 12
        .set    ink, 12
        .endif
        .endif
        .if     py > 182 + (fine * 4 - narrow * 7 - broad * 6) / 128
        .set    ink, 13
        .endif
        .endif
        .endm

| Every 32 pixels stands a kelp or a coral head, on a floor of sand.
        .macro  reef_pixel
        .set    ink, 0
        .set    plot, px >> 5
        wave    broad, px*2
        wave    narrow, px*5+30
        .set    below, py - (62 + (broad * 4 + narrow * 2) / 128)
        .if     below >= 0
        .set    ink, 1 + (below * 3 + dither) / 20
        .if     ink > 4
        .set    ink, 4
        .elseif (px * px * 73 + py * py * 151 + px * py * 29) % 53 == 7
        .set    ink, 4
        .endif
        .elseif (0xB5 >> plot) & 1
        wave    bend, py*5+plot*70
        wave    leaf, py*22+plot*40
        .set    side, (px & 31) - 16 - bend * 4 / 128
        .set    height, py - (plot * 23) % 34
        .if     height > 0 && side * side <= 1
        .set    ink, 6 + side
        .elseif height > 3 && side * leaf > 0 && side * side * 330 < leaf * leaf
        .set    ink, 6 + side * side / 20 - 1 + (py & 2) / 2
        .endif
        .else
        .set    side, (px & 31) - 16
        .set    rise, py - 60
        wave    bumps, side*37+py*19
        .if     side * side + rise * rise < 170 + bumps / 4
        .set    ink, ((side + 5) * (side + 5) + (rise + 9) * (rise + 9) + dither * 5 + bumps / 3 + 43) / 130
        .if     ink > 3
        .set    ink, 3
        .endif
        .set    ink, ink + 8 + (plot & 2) * 2
        .endif
        .endif
        .endm

palettes:
        .word   0x200, 0xEEC, 0xEE8, 0xEC6, 0xEC4, 0xEA2, 0xC82, 0xC80, 0xA60, 0xA40, 0x840, 0x620, 0x600, 0x400, 0, 0
        | sand, kelp, and two corals
        .word   0, 0xAEE, 0x6AC, 0x688, 0x664, 0x6E8, 0x4A4, 0x460, 0xCCE, 0x88E, 0x64C, 0x628, 0x8EE, 0x4AE, 0x26E, 0x428
        | sprites: outline, hull, glass, white, metal, jellyfish, pearl
        .word   0, 0x200, 0x8EE, 0x0CE, 0x08E, 0x04A, 0xEC6, 0xC60, 0xEEE, 0x888, 0xECE, 0xE8E, 0xC4A, 0xCCE, 0xAAC, 0x02E
        .word   0, 0x620, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0          | text
