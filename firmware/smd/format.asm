; Formatting, in the four sizes that the original BIOS is reported to know.

TRACKS          equ 160
FILLER          equ $F6
ID              equ BUFFER + 256 - 4

; A row of `formats` is a text, then these, then the boot sector's parameter block.
F_RATE          equ 0
F_GAP           equ 1
F_PARAMETERS    equ 2

DISK_FORMAT     macro rate_code, gap, sectors, per_cluster, per_fat, entries, media_byte
                db rate_code, gap
                dw 512
                db per_cluster
                dw 1
                db 2
                dw entries, TRACKS * sectors
                db media_byte
                dw per_fat, sectors, 2
                endm

FORMATS         equ 4
formats:        db "1.44 MB", 0
                DISK_FORMAT RATE_500, 84, 18, 1, 9, 224, $F0
                db "1.6 MB", 0
                DISK_FORMAT RATE_500, 43, 20, 1, 10, 224, $F0
                db "720 KB", 0
                DISK_FORMAT RATE_250, 84, 9, 2, 3, 112, $F9
                db "800 KB", 0
                DISK_FORMAT RATE_250, 36, 10, 2, 3, 112, $F9

format_disk:    ld hl,_draw
                ld bc,FORMATS * 256 + SCREEN_OTHER
                xor a
                call choose_from
                inc a
                call _row
                ld de,-(F_PARAMETERS + PARAMETERS_SIZE)
                add hl,de
                push hl
                ld hl,_question
                call confirm
                ld a,TRACKS
                ld hl,_formatting
                call show_progress
                call find_rate          ; whatever is on the disk, this shows that there is one
                call require_writable
                pop ix
                ld a,(ix + F_RATE)
                ld (rate),a
                call fdc_reset
                push ix
                pop hl
                inc hl
                inc hl
                call use_parameters

                xor a
_track:         push af
                call format_track
                call advance_bar
                pop af
                inc a
                cp TRACKS
                jr nz,_track
                call write_boot_sector

                ld hl,VRAM_WRITE + FAT_VRAM
                ld bc,SCREEN_VRAM - FAT_VRAM
                call vdp_clear
                ld a,(media)
                ld e,a
                ld d,high END_OF_CHAIN
                ld hl,0
                call fat_set
                inc hl
                ld e,low END_OF_CHAIN
                call fat_set
                call store_fat
                call store_root
                ld hl,_done
                jp report

_draw:          call _row
                jp print
_row:           ld hl,formats
                ld e,F_PARAMETERS + PARAMETERS_SIZE
                jp skip_rows

_question:      db "ERASE THE WHOLE DISK?", 0
_formatting:    db "FORMATTING", 0
_done:          db "THE DISK IS FORMATTED", 0

; Formats track A in the format at IX.
format_track:   ld l,a
                ld a,FDC_FORMAT
                ld (fdc_opcode),a
                call fdc_locate_track
                ld hl,(fdc_opcode)      ; and fdc_select
                ld (fdc_short),hl
                ld hl,(fdc_cylinder)    ; and fdc_head
                ld (ID),hl
                ld hl,2 * 256 + 0       ; the sector, counted up before use, and its size
                ld (ID + 2),hl
                ld l,h
                ld a,(track_sectors)
                ld h,a
                ld (fdc_short + 2),hl
                ld l,(ix + F_GAP)
                ld h,FILLER
                ld (fdc_short + 4),hl
                ld hl,fdc_short
                ld b,6
                call fdc_send
_sector:        ld hl,ID + 2
                inc (hl)
                ld hl,ID
                call write_id
                jr nc,_result
                ld a,(ID + 2)
                ld hl,track_sectors
                cp (hl)
                jr nz,_sector
_result:        call fdc_result
                ret c
                jp disk_failed

write_boot_sector:
                ld hl,BUFFER
                ld bc,512
                call clear_ram
                ld hl,_start
                ld de,BUFFER
                call copy_name          ; also 11 bytes
                ld hl,sector_bytes
                ld c,PARAMETERS_SIZE
                ldir
                ld hl,_extended
                ld de,BUFFER + 38
                ld c,_end - _extended
                ldir
                ld hl,$AA55
                ld (BUFFER + 510),hl
                ld hl,BUFFER
                ld de,0
                ld a,FDC_WRITE
                jp move_sector

_start:         db $EB, $3C, $90, "CARTWRGT"
; A serial number, no label, and for a PC that boots from it: "int 18h" and a halt.
_extended:      db $29, "CWRT", "NO NAME    ", "FAT12   ", $CD, $18, $EB, $FE
_end:
