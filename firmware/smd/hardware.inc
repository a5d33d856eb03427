; The copier's registers, and the console's in Mark III mode.

PAGE            equ $2000       ; which 16 KiB of cartridge and of DRAM the windows show
CONTROL         equ $2001
CABLE_DATA      equ $2002       ; read: the PC's byte, and our flag flips; write: our nibble
CABLE_FLAG      equ $2003       ; bit 7: the two sides' flags differ
FDC_OUTPUT      equ $200B
FDC_DATA        equ $200C
FDC_STATUS      equ $200D
FDC_RATE        equ $200E

CART_WINDOW     equ $4000
DRAM_WINDOW     equ $8000
BLOCK_SIZE      equ $4000
EVEN_HALF       equ $2000       ; a 68000 block shows its odd bytes, then its even ones
BANK_REGISTER   equ $FFFF       ; while a Z80 game runs

; CONTROL
RUN_BIOS        equ 0
RUN_Z80_DRAM    equ 1
RUN_CARTRIDGE   equ 2
RUN_68000_DRAM  equ 3
MODE_MASK       equ 3
SAVE_RAM        equ 4           ; in the BIOS: save RAM fills both windows; in a game: DRAM goes on past 2 MiB

; The header of a file
H_BLOCKS        equ 0
H_CONTENT       equ 1
H_FLAGS         equ 2
H_MARK          equ 8           ; AA BB
H_TYPE          equ 10
CONTENT_SAVE    equ 0
CONTENT_Z80     equ 1
CONTENT_BIOS    equ 2
CONTENT_68000   equ 3
MORE_PARTS_BIT  equ 6
TYPE_GAME       equ 6
TYPE_SAVE       equ 7

; Ports
PSG             equ $7F
VDP_DATA        equ $BE
VDP_CONTROL     equ $BF
PAD             equ $DC

VRAM_WRITE      equ $4000
VDP_REGISTER    equ $80         ; high byte of a command
CRAM_WRITE      equ $C000

; Bits of PAD. Mark III mode sees only B and C of a Mega Drive pad's buttons.
KEY_UP          equ 0
KEY_DOWN        equ 1
KEY_LEFT        equ 2
KEY_RIGHT       equ 3
KEY_B           equ 4
KEY_C           equ 5
