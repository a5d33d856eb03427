; The root directory of the mounted disk. `entry` holds a copy of the entry numbered `slot`.

ENTRY_SIZE      equ 32
E_ATTRIBUTES    equ entry + 11
E_DATE          equ entry + 24
E_CLUSTER       equ entry + 26
E_SIZE          equ entry + 28

DELETED         equ $E5
READ_ONLY       equ $01
LABEL           equ $08         ; set in the pieces of a long name too
FOLDER          equ $10
ARCHIVE         equ $20
LONG_NAME       equ $0F
FIRST_DAY       equ $0021       ; 1 January 1980: the copier has no clock

; HL = where entry A is kept.
entry_address:  ld l,a
                ld h,0
                rept 5
                add hl,hl
                endm
                ld bc,ROOT_VRAM
                add hl,bc
                ret

; Keeps DE, as do the routines down to `next_entry`.
load_entry:     ld (slot),a
                call entry_address
                call vdp_command
                ld hl,entry
                ld b,ENTRY_SIZE
                jp from_vram

store_entry:    ld a,(slot)
                call entry_address
                call vram_write_at
                ld hl,entry
                ld b,ENTRY_SIZE
                jp to_vram

; Loads the entry after `slot`, and gives its first byte in A. No carry if the table has no more.
step_entry:     ld a,(slot)
                inc a
                ld hl,root_entries
                cp (hl)
                ret nc
                call load_entry
                ld a,(entry)
                scf
                ret

first_entry:    ld a,-1
                ld (slot),a
; Loads the next file or folder. No carry if there is none.
next_entry:     call step_entry
                ret nc
                or a
                ret z
                cp DELETED
                jr z,next_entry
                ld a,(E_ATTRIBUTES)
                and LABEL
                jr nz,next_entry
                scf
                ret

; Loads the entry called `name`. No carry if there is none.
find_file:      call first_entry
_entry:         ret nc
                ld hl,entry
                ld de,name
                ld b,NAME_SIZE
                call compare
                scf
                ret z
                call next_entry
                jr _entry

; The same, for a file that was on the disk a moment ago, or should be on this one.
require_file:   call find_file
                ret c
                ld hl,_text
                jp report
_text:          db "WRONG DISK: NO ", FILE_NAME, 0

; The entry is about to be changed or removed.
require_unlocked:
                ld a,(E_ATTRIBUTES)
                and READ_ONLY | FOLDER
                ret z
                ld hl,_text
                jp report
_text:          db FILE_NAME, " IS LOCKED", 0

; Loads an unused entry. No carry if there is none.
find_unused:    ld a,-1
                ld (slot),a
_entry:         call step_entry
                ret nc
                or a
                jr z,_found
                cp DELETED
                jr nz,_entry
_found:         scf
                ret

; Deletes the pieces of a long name that a PC has put before the entry, which is then loaded again.
drop_long_name: ld a,(slot)
                push af
_before:        ld a,(slot)
                sub 1
                jr c,_done
                call load_entry
                ld a,(E_ATTRIBUTES)
                cp LONG_NAME
                jr nz,_done
                call delete_entry
                jr _before
_done:          pop af
                jp load_entry

delete_entry:   ld a,DELETED
                ld (entry),a
                jp store_entry

; Gives the entry `name`.
name_entry:     ld hl,name
                ld de,entry
copy_name:      ld bc,NAME_SIZE
                ldir
                ret

; HL = the file's length in sectors, a last partial one included.
entry_sectors:  ld hl,(E_SIZE + 1)
                ld a,(E_SIZE)
                add a,$FF               ; adds 511
                ld de,1
                adc hl,de
                srl h
                rr l
                ret
