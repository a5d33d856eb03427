; Loading games and saves from disk into DRAM.

BLOCK_SECTORS   equ 32
Z80_PAGES       equ 64          ; a Z80 game's bank register has six bits
SAVE_BLOCKS     equ 2
PART_NUMBER     equ name + EXTENSION

load_game:      call choose_file
                ld a,(PART_NUMBER + 1)
                cp ' '
                jr nz,_first
                ld a,(PART_NUMBER)
                sub '2'
                cp 8
                ld hl,_not_first
                jp c,report
_first:         call open_chosen
                ld a,(HEADER + H_CONTENT)
                ld (content),a
                dec a
                cp CONTENT_68000
                jr nc,_not_a_game
                ld a,TYPE_GAME
                call has_type
                jr nz,_not_a_game

_part:          call load_body
                ld hl,HEADER + H_FLAGS
                bit MORE_PARTS_BIT,(hl)
                jr z,_start
                ld hl,PART_NUMBER
                ld a,(hl)
                sub '1'
                cp 8
                jr nc,_wrong_part
                inc (hl)
                call find_file
                jr c,_next
                ld hl,_insert
                ld a,SCREEN_DISK
                call confirm_on
                call mount
                call require_file
_next:          call open_entry
                ld a,(content)
                ld hl,HEADER + H_CONTENT
                cp (hl)
                jr z,_part
_wrong_part:    ld hl,_other_set
                jp report
_not_a_game:    ld hl,_no_game
                jp report

; Content 2 marks both programs for the BIOS and, in some files, Z80 games. The first kind is one block at most.
_start:         call motor_off
                ld a,(content)
                cp CONTENT_68000
                jp z,start_68000
                cp CONTENT_BIOS
                jp nz,start_z80
                ld a,(page)
                dec a
                jp nz,start_z80
                call is_for_window
                jp nc,start_z80
                call DRAM_WINDOW
                jp 0

_not_first:     db "WRONG PART: START WITH .1", 0
_other_set:     db "WRONG PART: ", FILE_NAME, 0
_no_game:       db FILE_NAME, " IS NOT A GAME", 0
_insert:        db "INSERT DISK WITH ", FILE_NAME, 0

; Carry if more of the jumps and calls in the DRAM window lead into that window than to the first 16 KiB.
is_for_window:  ld hl,DRAM_WINDOW
                ld de,0                 ; the one count less the other
_byte:          ld a,(hl)
                inc hl
                cp $C3
                jr z,_jump
                cp $CD
                jr nz,_next
_jump:          inc hl
                ld a,(hl)
                dec hl
                and $C0
                jr nz,_high
                inc de
_high:          cp high DRAM_WINDOW
                jr nz,_next
                dec de
_next:          bit 6,h
                jr z,_byte
                rl d
                ret

; The file passes through DRAM, so that a bad sector leaves save RAM as it was.
load_save:      call choose_file
                call open_chosen
                ld a,(HEADER + H_CONTENT)
                ld (content),a
                or a
                jr nz,_not_a_save
                ld a,TYPE_SAVE
                call has_type
                jr nz,_not_a_save
                call entry_sectors
                ld de,-(SAVE_BLOCKS * BLOCK_SECTORS + 1)
                add hl,de
                ld a,h
                or l
                jr nz,_not_a_save
                call load_body
                ld bc,SAVE_RAM * 256 + RUN_BIOS
                call copy_save
                ld hl,_done
                jp report
_not_a_save:    ld hl,_no_save
                jp report
_no_save:       db FILE_NAME, " IS NOT A SAVE", 0
_done:          db "LOADED ", FILE_NAME, 0

; Copies between save RAM and the first two pages of DRAM: from what CONTROL = C shows to what CONTROL = B shows.
; DRAM is not refreshed while save RAM is in, so the two take short turns.
copy_save:      ld hl,0
_piece:         ld de,BUFFER
                push hl
                ld a,c
                call _show
                call _copy
                pop hl
                push hl
                ld a,b
                call _show
                ex de,hl
                ld hl,BUFFER
                call _copy
                pop hl
                inc h
                jp p,_piece
                xor a
                ld (CONTROL),a
                ret

; HL = where byte HL of the memory that CONTROL = A selects now shows.
_show:          ld (CONTROL),a
                or a
                ld a,h
                jr z,_dram
                add a,high CART_WINDOW
                ld h,a
                ret
_dram:          rlca
                rlca
                and 1
                ld (PAGE),a
                res 6,h
                set 7,h
                ret

_copy:          push bc
                ld bc,256
                ldir
                pop bc
                ret

; Z unless the header is marked with a file type other than A.
has_type:       ld hl,(HEADER + H_MARK)
                ld de,$BBAA
                or a
                sbc hl,de
                ld hl,HEADER + H_TYPE
                jr z,_marked
                ld a,(hl)
_marked:        cp (hl)
                ret

; Opens the file `name`, to be loaded from page 0 on.
open_chosen:    ld hl,0
                ld (page),hl
                call mount
                call require_file
; Opens the file of `entry`, and reads its header. One with nothing after a header reads as no kind of file.
open_entry:     ld a,$FF
                ld (HEADER + H_CONTENT),a
                call entry_sectors
                ld a,l
                and $FE
                or h
                ret z
                ld hl,(E_CLUSTER)
                call open_chain
                ld hl,HEADER
                ld bc,1 * 256 + FDC_READ
                jp move_next

; Loads the rest of the open file from `page` on. Its length counts, not the header's, unless that is more.
load_body:      ld hl,(E_SIZE + 2)      ; no disk holds 2 MiB
                ld a,l
                and $E0
                or h
                jp nz,file_damaged
                call entry_sectors
                ld de,BLOCK_SECTORS - 2 ; less the header, and rounded up
                add hl,de
                ld b,5
                call shift_right
                ld a,(HEADER + H_BLOCKS)
                ld b,a
                ld a,l
                cp b
                jp c,file_damaged
                call require_room
                ld hl,_loading
                call show_progress

                ld hl,(E_SIZE + 1)
                dec hl
                dec hl
                add hl,hl
                add hl,hl
                ld a,h                  ; whole blocks
                ld (blocks_left),a
                ld a,FDC_READ
                ld hl,DRAM_WINDOW
                call move_blocks

                call entry_sectors
                dec hl
                ld a,(E_SIZE + 1)
                sub 2
                and high (BLOCK_SIZE - 1)
                ld b,a
                ld a,(E_SIZE)
                or b
                ret z
                dec l
                ld a,l
                and BLOCK_SECTORS - 1
                inc a
                jr load_tail
_loading:       db "LOADING ", FILE_NAME, 0

; Refuses HL more pages if the game would outgrow its memory. Keeps A.
require_room:   ld b,a
                ld de,(page)
                add hl,de
                ex de,hl
                ld hl,(dram_pages)
                sbc hl,de
                jr c,_too_large
                ld a,(content)
                cp CONTENT_68000
                ld a,b
                ret z
                ld hl,Z80_PAGES
                or a
                sbc hl,de
                ret nc
_too_large:     ld hl,_text
                jp report
_text:          db "THE GAME IS TOO LARGE", 0

; Loads a last partial block of A sectors. uCON64 leaves one uninterleaved, so a 68000 game's is sorted here.
load_tail:      ld b,a
                call next_page
                ld c,FDC_READ
                ld hl,DRAM_WINDOW
                ld a,(content)
                cp CONTENT_68000
                jp nz,move_next
                ex de,hl
_sector:        push bc
                push de
                ld hl,BUFFER
                ld b,1
                call move_next
                pop de
                ld hl,BUFFER
_word:          ld a,(hl)
                inc hl
                set 5,d                 ; EVEN_HALF
                ld (de),a
                res 5,d
                ld a,(hl)
                inc hl
                ld (de),a
                inc e
                jr nz,_word
                inc d
                pop bc
                djnz _sector
                ret

; Reads or writes, by the opcode A, the open chain's next (blocks_left) blocks through the window at HL, from `page` on.
move_blocks:    ld c,a
_block:         ld a,(blocks_left)
                sub 1
                ret c
                ld (blocks_left),a
                push hl
                call next_page
                pop hl
                push hl
                push bc
                ld b,BLOCK_SECTORS
                call move_next
                call advance_bar
                pop bc
                pop hl
                jr _block

; Selects `page`, and counts it on. Keeps BC and DE.
next_page:      ld hl,(page)
                ld a,l
                ld (PAGE),a
                inc hl
                ld (page),hl
                ret
