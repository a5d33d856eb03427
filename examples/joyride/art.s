; The pictures, which draw.js makes, and the nametable that sets them out.

TITLE_BANK      = 1             ; in KiB; the font is in bank 0
MOUNTAIN_BANK   = 2             ; three banks
FOREST_BANK     = 5             ; two
ROAD_BANK       = 7             ; with the sprites that do not move
MOVING_BANK     = 8             ; eight frames of the water and the wheel

SOLID_1         = 59            ; tiles after the font's Z
SOLID_2         = 60
BODY_TILE       = 12            ; in ROAD_BANK
SUN_TILE        = 24
WHEEL_TILE      = 24            ; in each MOVING_BANK
TITLE_LETTERS   = 7

.segment "CHR"
        .incbin "joyride.chr"

.macro centred string
        .res (32 - .strlen(string)) / 2
        .repeat .strlen(string), at
        .byte .strat(string, at) - ' '
        .endrepeat
        .res (33 - .strlen(string)) / 2
.endmacro

.macro strip first, columns, rows
        .repeat (rows) * 32, at
        .byte (first) + at / 32 * (columns) + at .mod (columns)
        .endrepeat
.endmacro

.rodata
scenery:
        .res 2 * 32
        .repeat 2, half
        .res 16 - TITLE_LETTERS
        .repeat TITLE_LETTERS * 2, at
        .byte 64 + at / 2 * 4 + half * 2 + (at & 1)
        .endrepeat
        .res 16 - TITLE_LETTERS
        .endrepeat
        .res 32
        centred "ON THE SUPER MAGIC CARD"
        .res 32
CAPTION_ROW = 7
        .res 2 * 32
        strip 64, 32, 6
        .res 32, SOLID_2
        strip 64, 32, 4
        .res 32, SOLID_1
        strip 192, 4, 3
        .res 32, SOLID_2
        strip 64, 8, 3
        strip 64, 8, 2
        .res 16, $00
        .res 16, $55
        .res 8, $AA
        .res 8, $FF
        .res 16, $55
        .assert * - scenery = $400, error
