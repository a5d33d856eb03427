; FAT12. A mounted disk has its FAT and its root directory in video RAM. Changes are made there, and reach the disk
; only when they are complete, so a job that fails leaves the disk's files as they were.

BOOT_PARAMETERS equ 11
FIRST_CLUSTER   equ 2
END_OF_CHAIN    equ $FFF

mount_writable: call mount
                jp require_writable

; Reads the tables of the disk in the drive. Do so after every wait for the user, who may have changed it.
mount:          ld hl,_reading
                call show_body
                call find_rate
                jr nc,unknown_disk
                ld a,1                  ; enough to find the first sector
                ld (track_sectors),a
                ld de,0
                ld hl,BUFFER
                call read_sector
                ld hl,BUFFER + BOOT_PARAMETERS
                call use_parameters
                ld a,FDC_READ
                ld de,(fat_start)
                call move_fat
                ld a,FDC_READ
                jp move_root
_reading:       db "READING THE DISK", 0

unknown_disk:   ld hl,_text
                jp report
_text:          db "THE DISK IS NOT FORMATTED", 0

; Takes the disk's layout from the parameter block at HL, if it is one that fits our tables.
use_parameters: ld de,sector_bytes
                ld bc,PARAMETERS_SIZE
                ldir
                ld hl,_limits
                ld de,sector_bytes
                ld b,PARAMETERS_SIZE
_check:         ld a,(de)
                cp (hl)
                jr c,unknown_disk
                inc hl
                ld c,a
                ld a,(hl)
                cp c
                jr c,unknown_disk
                inc hl
                inc de
                djnz _check

                ld hl,(fat_start)
                ld de,(fat_sectors)
                ld a,(fat_copies)
                call add_multiple
                ld (root_start),hl
                ex de,hl
                ld hl,(root_entries)
                ld a,16
                call divide
                or a
                jr nz,unknown_disk
                ld a,l
                ld (root_sectors),a
                add hl,de
                ld (data_start),hl
                ex de,hl
                ld hl,(total_sectors)
                sbc hl,de
                ld a,(cluster_sectors)
                call divide
                inc hl
                inc hl
                ld (cluster_limit),hl

                push hl                 ; the FAT must have a place for each cluster: 341 to a sector
                ld hl,0
                ld de,341
                ld a,(fat_sectors)
                call add_multiple
                pop de
                sbc hl,de
                ret nc
                jp unknown_disk

; The least and the most for each byte of the block.
_limits:        db 0, 0, 2, 2           ; bytes a sector
                db 1, 8                 ; sectors a cluster
                db 1, 32, 0, 0          ; reserved sectors
                db 1, 2                 ; FATs
                db 16, ROOT_ROOM, 0, 0
                db 0, 255, 1, 13        ; sectors in all
                db $F0, $FF             ; media
                db 1, FAT_ROOM, 0, 0
                db 8, 21, 0, 0          ; sectors a track
                db 1, 2, 0, 0           ; heads

; HL += DE * A, where A is at least 1.
add_multiple:   ld b,a
_add:           add hl,de
                djnz _add
                ret

store_fat:      ld de,(fat_start)
                ld a,(fat_copies)
_copy:          push af
                push de
                ld a,FDC_WRITE
                call move_fat
                pop de
                ld hl,(fat_sectors)
                add hl,de
                ex de,hl
                pop af
                dec a
                jr nz,_copy
                ret

; Reads or writes, by the opcode A, the copy of the FAT that begins at sector DE.
move_fat:       ld hl,fat_sectors
                ld b,(hl)
                ld hl,FAT_VRAM
                jr move_table

store_root:     ld a,FDC_WRITE
move_root:      ld de,(root_start)
                ld hl,root_sectors
                ld b,(hl)
                ld hl,ROOT_VRAM
; The same for B sectors from DE on, kept at HL in video RAM. Copying one lets the next go by, so this takes every
; second sector, and then the rest: two turns of the disk rather than one for each.
move_table:     ld (table_opcode),a
                push bc
                push de
                push hl
                call _alternate
                pop hl
                pop de
                pop bc
                inc de
                inc h
                inc h
                dec b
                ret z
_alternate:     push bc
                push hl
                call _sector
                pop hl
                pop bc
                inc de
                inc de
                ld a,h
                add a,4
                ld h,a
                dec b
                ret z
                djnz _alternate
                ret

_sector:        ld a,(table_opcode)
                cp FDC_READ
                jr nz,_write
                push hl
                ld hl,BUFFER
                call read_sector
                pop hl
                call vram_write_at
                ld hl,BUFFER
                ld b,0
                call to_vram
                jr to_vram
_write:         call vdp_command
                ld hl,BUFFER
                ld b,0
                call from_vram
                call from_vram
                ld hl,BUFFER
                ld a,FDC_WRITE
                jp move_sector

; Copies B bytes, or 256 for 0, from HL to the video chip. Keeps DE. Paced for a picture that is being drawn.
to_vram:        ld c,VDP_DATA
_byte:          outi
                nop
                jp nz,_byte
                ret

from_vram:      ld c,VDP_DATA
_byte:          ini
                nop
                jp nz,_byte
                ret

; HL = where cluster HL's 12 bits begin in video RAM, and DE = the word there. Carry if they are its upper 12.
; Keeps BC.
fat_word:       ld d,h
                ld e,l
                srl d
                rr e
                push af
                add hl,de
                ld de,FAT_VRAM
                add hl,de
                call vdp_command
                pop af
                push af
                in a,(VDP_DATA)
                ld e,a
                pop af
                push af
                in a,(VDP_DATA)
                ld d,a
                pop af
                ret

; HL = what the FAT holds for cluster HL. Z if that is 0: the cluster is free. Keeps BC and DE.
fat_get:        push de
                call fat_word
                ex de,hl
                pop de
                jr nc,_low
                rept 4
                srl h
                rr l
                endm
_low:           ld a,h
                and $0F
                ld h,a
                or l
                ret

; Has the FAT hold DE for cluster HL. Keeps BC, DE and HL.
fat_set:        push bc
                push de
                push hl
                ld b,d
                ld c,e
                call fat_word
                jr c,_high
                ld a,d
                and $F0
                or b
                ld b,a
                jr _store
_high:          rept 4
                sla c
                rl b
                endm
                ld a,e
                and $0F
                or c
                ld c,a
_store:         call vram_write_at
                ld a,c
                out (VDP_DATA),a
                pop hl
                pop de
                ld a,b
                out (VDP_DATA),a
                pop bc
                ret

; Carry if HL is one of the disk's clusters. Keeps BC, DE and HL.
is_cluster:     ld a,l
                and $FE
                or h
                ret z
                push de
                ld de,(cluster_limit)
                ld a,l
                sub e
                ld a,h
                sbc a,d
                pop de
                ret

; HL = the first free cluster after HL. No carry if there is none. Keeps BC and DE.
next_free:      inc hl
                call is_cluster
                ret nc
                push hl
                call fat_get
                pop hl
                jr nz,next_free
                scf
                ret

; HL = how many sectors are free.
free_sectors:   ld de,0
                ld hl,FIRST_CLUSTER - 1
_count:         call next_free
                inc de
                jr c,_count
                dec de
                ld hl,0
                ld a,(cluster_sectors)
                jp add_multiple

; Chains free clusters for BC sectors, and gives the first in HL.
allocate:       ld hl,FIRST_CLUSTER - 1
                call next_free
                jr nc,disk_full
                push hl
_cluster:       ld a,(cluster_sectors)
_sector:        ld d,a
                dec bc
                ld a,b
                or c
                jr z,_last
                ld a,d
                dec a
                jr nz,_sector
                ld d,h
                ld e,l
                call next_free
                jr nc,disk_full
                ex de,hl
                call fat_set
                ex de,hl
                jr _cluster
_last:          ld de,END_OF_CHAIN
                call fat_set
                pop hl
                ret

disk_full:      ld hl,_text
                jp report
_text:          db "THE DISK IS FULL", 0

; Frees the chain that begins at HL. A loop ends too, at the first cluster that it has freed.
free_chain:     call is_cluster
                ret nc
                push hl
                call fat_get
                ex (sp),hl
                ld de,0
                call fat_set
                pop hl
                jr free_chain

; Makes the chain that begins at HL the one that `move_next` follows.
open_chain:     ld (next_cluster),hl
                xor a
                ld (cluster_left),a
                ret

; Reads or writes, by the opcode C, the chain's next B sectors at HL. Keeps C; HL ends past them.
move_next:      push bc
                push hl
                call _next_lba
                pop hl
                pop bc
                ld a,c
                call move_sector
                inc h
                inc h
                djnz move_next
                ret

_next_lba:      ld a,(cluster_left)
                ld hl,(file_lba)
                inc hl
                or a
                jr nz,_found
                ld hl,(next_cluster)
                call is_cluster
                jr nc,file_damaged
                ld d,h
                ld e,l
                call fat_get
                ld (next_cluster),hl
                dec de
                dec de
                ld hl,(data_start)
                ld a,(cluster_sectors)
                call add_multiple
_found:         dec a
                ld (cluster_left),a
                ld (file_lba),hl
                ex de,hl
                ret

file_damaged:   ld hl,_text
                jp report
_text:          db FILE_NAME, " IS DAMAGED", 0
