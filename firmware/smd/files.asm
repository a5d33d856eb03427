; The menu's file jobs: list, rename and delete.

; Has the user choose a file of the disk in the drive; `name` is the choice.
choose_file:    call mount
                call motor_off
                call clear_body
                ld de,BUFFER            ; the slot of each file
                call first_entry
_entry:         jr nc,_listed
                ld a,(E_ATTRIBUTES)
                and FOLDER
                jr nz,_next
                ld a,(slot)
                ld (de),a
                inc e
_next:          call next_entry
                jr _entry
_listed:        ld a,e
                or a
                ld hl,_empty
                jp z,report
                push af
                call _show_free
                pop bc
                ld c,SCREEN_FILES
                ld hl,_draw
                xor a
                call choose_from
                ld hl,0
                jp show_message

_show_free:     call free_sectors
                srl h
                rr l
                push hl
                ld de,MESSAGE_ROW * 256 + MARGIN
                ld hl,_free
                call print_at
                pop hl
                jp print_kib

_draw:          ld h,high BUFFER
                ld l,a
                ld a,(hl)
                call load_entry
                ld e,MARGIN + 1
                call move_to
                ld hl,entry
                call print_name
                ld e,22
                call move_to
                call entry_sectors
                inc hl
                srl h
                rr l
                call print_kib
                ld a,(attribute)
                cp BRIGHT
                ret nz
                ld hl,entry
                ld de,name
                jp copy_name

_empty:         db "THE DISK HAS NO FILES", 0
_free:          db "FREE ON DISK        ", 0

list_files:     call choose_file
                jp menu

rename_file:    call choose_file
                ld hl,name
                ld de,old_name
                call copy_name
                ld b,NAME_SIZE
                call edit_name
                call mount_writable
                call find_file
                ld hl,_taken
                jp c,report
                call _swap_names
                call require_file
                call require_unlocked
                call drop_long_name
                call _swap_names
                call name_entry
                xor a                   ; a PC's note that the old name is in lower case
                ld (E_ATTRIBUTES + 1),a
                call store_entry
                call store_root
                ld hl,_done
                jp report

_swap_names:    ld hl,name
                ld de,old_name
                ld b,NAME_SIZE
_swap:          ld c,(hl)
                ld a,(de)
                ld (hl),a
                ld a,c
                ld (de),a
                inc hl
                inc de
                djnz _swap
                ret

_taken:         db FILE_NAME, " ALREADY EXISTS", 0
_done:          db "RENAMED TO ", FILE_NAME, 0

; The name goes first: if the power fails in between, space is lost, but no file points at free clusters.
delete_file:    call choose_file
                ld hl,_question
                call confirm
                call mount_writable
                call require_file
                call require_unlocked
                call drop_long_name
                call delete_entry
                call store_root
                ld hl,(E_CLUSTER)
                call free_chain
                call store_fat
                ld hl,_done
                jp report
_question:      db "DELETE ", FILE_NAME, "?", 0
_done:          db "DELETED ", FILE_NAME, 0
