| sub.bin in the Kosinski format, which is how games expect to find it in the boot ROM, with every byte a literal.
| A word of 16 flags, 1 for a literal, is fetched as soon as the last one's flags are used up: that is, just before
| the byte that the last flag announced.

        .word   0xFFFF
        .incbin "sub.bin", 0, 15
        .set    done, 15
        .rept   SIZE / 16 - 1
        .byte   0xFF, 0xFF
        .incbin "sub.bin", done, 16
        .set    done, done + 16
        .endr

        .byte   0x02, 0x00              | Flags 0, 1: a long match follows the byte that is still owed.
        .incbin "sub.bin", done, 1
        .byte   0x00, 0xF0, 0x00        | With a count of 0, it ends the stream.
