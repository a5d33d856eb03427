; Writing cartridges and saves to disk.

PART_BLOCKS     equ 32

; In one file without an extension if the disk has room for it; else in parts of 512 KiB, over as many disks as it takes.
copy_cartridge: call require_cartridge
                ld (content),a
                call name_after_cartridge
                ld b,EXTENSION
                call edit_name
                call mount_writable
                ld hl,0
                ld (page),hl
                ld hl,(cart_pages)
                call has_room
                ld a,(cart_pages)
                jr c,_last
                ld a,'1'
                ld (PART_NUMBER),a
                jr _part

_next:          ld hl,PART_NUMBER
                inc (hl)
                call _next_size
                ld l,a
                call has_room
                jr c,_part
                ld hl,_insert
                call confirm
                call mount_writable
_part:          call _next_size
                jr c,_last
                ld b,1 shl MORE_PARTS_BIT
                call _write
                jr _next
_last:          ld b,0
                call _write
                ld hl,_done
                jp report

_write:         ld hl,CART_WINDOW
                ld c,TYPE_GAME
                jp write_file

; A = the blocks in the next part, and H = 0. Carry if it is the last.
_next_size:     ld hl,(cart_pages)
                ld de,(page)
                scf
                sbc hl,de
                ld a,l
                cp PART_BLOCKS
                inc a
                ret c
                ld a,PART_BLOCKS
                ret

_insert:        db "INSERT A DISK FOR ", FILE_NAME, 0
_done:          db "COPIED TO ", FILE_NAME, 0

store_save:     call name_after_cartridge
                ld hl,_extension
                ld de,name + EXTENSION
                ld bc,NAME_SIZE - EXTENSION
                ldir
                ld b,NAME_SIZE
                call edit_name
                ld bc,RUN_BIOS * 256 + SAVE_RAM
                call copy_save
                call mount_writable
                ld hl,0
                ld (page),hl
                ld a,CONTENT_SAVE
                ld (content),a
                ld a,SAVE_BLOCKS
                ld bc,TYPE_SAVE
                ld hl,DRAM_WINDOW
                call write_file
                ld hl,_done
                jp report
_extension:     db "SAV"
_done:          db "STORED AS ", FILE_NAME, 0

; HL = the sectors in a file of HL blocks.
file_sectors:   rept 5
                add hl,hl
                endm
                inc hl
                ret

; Carry if the disk has room for a file of HL blocks.
has_room:       call file_sectors
                push hl
                call free_sectors
                pop de
                or a
                sbc hl,de
                ccf
                ret

; Writes the file `name`: a header for `content` with the flags B and the type C, then A blocks from `page` on,
; through the window at HL. A file of that name is replaced if the user agrees, once the new one is whole.
write_file:     push hl
                ld (blocks_left),a
                call make_header
                call claim_entry
                ld a,(blocks_left)
                ld l,a
                ld h,0
                call file_sectors
                ld b,h
                ld c,l
                add hl,hl
                ld (E_SIZE + 1),hl
                call allocate
                ld (E_CLUSTER),hl
                call open_chain
                ld a,(blocks_left)
                ld hl,_writing
                call show_progress
                ld hl,HEADER
                ld bc,1 * 256 + FDC_WRITE
                call move_next
                pop hl
                ld a,FDC_WRITE
                call move_blocks

                call store_fat
                call store_entry
                call store_root
                ld hl,(old_chain)
                call is_cluster
                ret nc
                call free_chain
                jp store_fat
_writing:       db "WRITING ", FILE_NAME, 0

; For A blocks, the flags B and the type C.
make_header:    push bc
                ld hl,HEADER
                ld bc,512
                call clear_ram
                pop bc
                ld ix,HEADER
                ld (ix + H_FLAGS),b
                ld (ix + H_MARK),$AA
                ld (ix + H_MARK + 1),$BB
                ld (ix + H_TYPE),c
                ld b,a
                ld a,(content)
                ld (ix + H_CONTENT),a
                or a                    ; a save does not give its size
                ret z
                ld (ix + H_BLOCKS),b
                ret

; Makes `entry` that of an empty file called `name`, and `old_chain` the clusters of the one that it will replace.
claim_entry:    call find_file
                jr nc,_new
                ld hl,_question
                call confirm
                call mount_writable
                call find_file
                jr nc,_new
                call require_unlocked
                ld hl,(E_CLUSTER)
                jr _fill
_new:           call find_unused
                jp nc,disk_full
                ld hl,0
_fill:          ld (old_chain),hl
                ld hl,entry
                ld bc,ENTRY_SIZE
                call clear_ram
                ld a,ARCHIVE
                ld (E_ATTRIBUTES),a
                ld hl,FIRST_DAY
                ld (E_DATE),hl
                jp name_entry
_question:      db "REPLACE ", FILE_NAME, "?", 0

; Zeroes BC bytes at HL, two at least. Keeps A.
clear_ram:      ld d,h
                ld e,l
                inc de
                dec bc
                ld (hl),0
                ldir
                ret
