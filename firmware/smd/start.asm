; Handing the console over to a game.

LAST_SMALL_PAGE equ 127         ; a game that goes past 2 MiB takes the place of save RAM

run_cartridge:  call require_cartridge
                cp CONTENT_Z80
                jr z,_z80
                ld a,RUN_CARTRIDGE
                jr leave

; The copier has no mode for a Z80 cartridge, so what can be read of one runs from DRAM.
_z80:           ld a,Z80_CART_PAGES
_page:          dec a
                ld (PAGE),a
                ld hl,CART_WINDOW
                ld de,DRAM_WINDOW
                ld bc,BLOCK_SIZE
                ldir
                or a
                jr nz,_page
                jr start_z80

; Starts the 68000 game in DRAM, which ends before `page`.
start_68000:    ld hl,(page)
                ld de,-(LAST_SMALL_PAGE + 2)
                add hl,de
                ld a,RUN_68000_DRAM
                jr nc,leave
                or SAVE_RAM
leave:          ld (CONTROL),a
_gone:          jr _gone

; Starts the Z80 game in DRAM, on a console as a Master System's BIOS would leave it. The write that brings the game
; in takes this ROM away, so it is made from RAM.
start_z80:      call clear_video
                ld hl,_registers
                call set_registers
                ld hl,RAM_START
                ld de,RAM_START + 1
                ld bc,RAM_END - RAM_START - 1
                ld (hl),0
                ldir
                ld hl,_stub
                ld de,RAM_START
                ld bc,_registers - _stub
                ldir
                ld sp,$DFF0
                ld a,RUN_Z80_DRAM
                jp RAM_START

_stub:          ld (CONTROL),a
                ld a,2                  ; games of 48 KiB take the third bank for granted
                ld (BANK_REGISTER),a
                jp 0
_registers:     db $36, $80, $FF, $FF, $FF, $FF, $FB, $00, $00, $00, $FF
