; The registers of the Famicom and of the Super Magic Card.

PPU_CONTROL     = $2000
PPU_MASK        = $2001
PPU_STATUS      = $2002
OAM_ADDRESS     = $2003
PPU_SCROLL      = $2005
PPU_ADDRESS     = $2006
PPU_DATA        = $2007
APU             = $4000
OAM_DMA         = $4014
APU_ENABLE      = $4015
PAD             = $4016
APU_FRAME       = $4017

NAMETABLE       = $2000
PALETTE         = $3F00

KEY_A           = $80
KEY_B           = $40
KEY_START       = $10
KEY_UP          = $08
KEY_DOWN        = $04
KEY_LEFT        = $02
KEY_RIGHT       = $01

; D7-D5 are the latch mode. The address protects PRG (A1), and with D4 sets the mirroring (A0).
MODE            = $42FC
MODE_WRITABLE   = $42FD
MODE_ONE_SCREEN = $42FE
MODE_PROTECTED  = $42FF

; The address picks the PRG scheme, and the data goes to the latch.
SCHEME          = $43FC
SCHEME_4M       = $43FC
SCHEME_LATCH    = $43FF

CONTROL         = $4500
PASS_THROUGH    = $80
PLAY            = $40
WRAM_BANK       = $10           ; times 0-3
FLOPPY          = $08           ; in place of the parallel port
COUNT_A12       = $08           ; the same flag, as a game sees it
NO_MMC4         = $04
CONSOLE_NAMETABLES = $02
FINE_CHR        = $01

STATUS          = $4500         ; D7: a byte waits. D6: the red button is up. D5-D0: the last MODE write
LATCH_STATUS    = $4501         ; D7-D2: the latch. D1-D0: the last SCHEME address
COUNTER_STOP    = $4501
COUNTER_LOW     = $4502
COUNTER_HIGH    = $4503
SLOTS           = $4504
CHR_BANKS       = $4510

PORT            = $450A         ; a read takes the PC's byte and inverts our flag; a write sets our nibble

FDC_INTERRUPT   = $4508
FDC_OUTPUT      = $450A
FDC_STATUS      = $450C
FDC_DATA        = $450D
FDC_RATE        = $450F

; The card copies writes here, for registers that cannot be read.
COPY_OF_APU     = $5000
COPY_OF_CARD    = $5500
COPY_OF_PPU     = $5800
COPY_OF_PALETTE = $5820

WINDOW          = $6000         ; a WRAM bank; in the GUI map with PRG writable, slot 3
SLOT_0_WINDOW   = $8000
SLOT_1_WINDOW   = $A000
