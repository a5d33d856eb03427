| The first 512 bytes of the stand-in boot ROM. A cartridge game never runs it. It looks for "SEGA" in the header,
| and may point the line interrupt's vector, whose low word the gate array supplies, into work RAM.

        IDLE = 0xFC

        .macro  field size, text
1:      .ascii  "\text"
        .fill   \size - (. - 1b), 1, 0x20
        .endm

        .long   0xFFFFFD00              | Its second byte, FFh, also says that there is no backup RAM cartridge.
        .fill   27, 4, IDLE
        .long   0xFFFFFD0C              | Level 4
        .fill   34, 4, IDLE
        .org    IDLE
1:      bra.s   1b
        .org    0x100

        field   16, "SEGA MEGA DRIVE"
        field   16, "CARTWRIGHT"
        field   48, "MEGA CD STAND-IN BOOT ROM"
        field   48, "MEGA CD STAND-IN BOOT ROM"
        field   14, "BR 000000-1.00"
        .word   0
        field   16, "J"
        .long   0, 0x1FFFF, 0xFF0000, 0xFFFFFF
        field   64, ""
        field   16, "JUE"
