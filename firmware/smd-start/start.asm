; Starts a Z80 game that the cable has put in a Super Magic Drive's DRAM, under any BIOS. It runs from work RAM,
; because the write that brings the game in takes the BIOS's ROM away. The console is left as a Master System's own
; BIOS leaves it.

CONTROL         equ $2001
RUN_Z80_DRAM    equ 1
BANK_REGISTER   equ $FFFF
PSG             equ $7F
VDP_DATA        equ $BE
VDP_CONTROL     equ $BF
WORK_RAM        equ $C000
RAM_END         equ $E000
CARTRIDGE_ON    equ $AB         ; games read the BIOS's value for port $3E from the first byte of RAM

                org $D900       ; src/link/smd.ts sends it here
start:          di
                im 1
                ld sp,$DFF0
                in a,(VDP_CONTROL)      ; forgets half a command

                ld hl,outputs
                ld bc,256 * (video - outputs) + PSG
                otir
                ld bc,256 * (outputs_end - video) + VDP_CONTROL
                otir
                ld de,$4000
                call blank
                out (VDP_CONTROL),a
                ld a,$C0                ; colour RAM
                out (VDP_CONTROL),a
                ld de,32
                call blank

                ld hl,WORK_RAM
                ld de,WORK_RAM + 1
                ld bc,start - WORK_RAM - 1
                ld (hl),a
                ldir
                ld hl,outputs_end
                ld de,outputs_end + 1
                ld bc,RAM_END - outputs_end - 1
                ld (hl),a
                ldir
                ld a,CARTRIDGE_ON
                ld (WORK_RAM),a

                ld a,RUN_Z80_DRAM
                ld (CONTROL),a
                ld a,2                  ; games of 48 KiB take the third bank for granted
                ld (BANK_REGISTER),a
                jp 0

; Writes DE zeros to the video chip, and leaves A at zero.
blank:          xor a
                out (VDP_DATA),a
                dec de
                ld a,d
                or e
                jr nz,blank
                ret

outputs:        db $9F, $BF, $DF, $FF   ; four silent channels
video:          db $36, $80, $80, $81, $FF, $82, $FF, $83, $FF, $84, $FF, $85
                db $FB, $86, $00, $87, $00, $88, $00, $89, $FF, $8A
                db $00, $40             ; writes go to the start of video RAM
outputs_end:
