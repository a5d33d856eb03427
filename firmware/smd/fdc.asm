; The floppy controller: a uPD765, polled. Its drive is the second.
;
; At 500 kbit/s a byte must be moved within 57 cycles of being asked for; the loops here need at most 52. On a
; 1.6 MB disk the next sector's command is due some 3,000 cycles after a sector ends, and being late costs a turn.

DRIVE           equ 1
OUTPUT_RUNNING  equ $2D         ; drive 1 and its motor, out of reset
RATE_500        equ 0
RATE_250        equ 2
TRIES           equ 4
SPIN_UP_FRAMES  equ 30

FDC_SENSE_DRIVE equ $04
FDC_SENSE       equ $08
FDC_SEEK        equ $0F
FDC_WRITE       equ $45
FDC_READ        equ $46
FDC_READ_ID     equ $4A
FDC_FORMAT      equ $4D

ST0_SEEK_END    equ 5           ; bits
ST3_PROTECTED   equ 6

; Keeps HL.
motor_off:      xor a
                ld (FDC_OUTPUT),a
                ld (motor_running),a
                ret

; Resets the controller to `rate`, with the motor up to speed and the head on cylinder 0.
fdc_reset:      ld a,OUTPUT_RUNNING & ~4
                ld (FDC_OUTPUT),a
                ld hl,$FFFF
                ld (next_lba),hl
                ld hl,$FF1B             ; the gap to skip, and an unused length
                ld (fdc_gap),hl
                ld a,2                  ; 512 bytes
                ld (fdc_size),a
                ld a,OUTPUT_RUNNING
                ld (FDC_OUTPUT),a
                ld a,(rate)
                ld (FDC_RATE),a
                ld hl,motor_running
                ld a,(hl)
                ld (hl),h
                or a
                ld b,SPIN_UP_FRAMES
                call z,wait_frames
                rept 4                  ; a reset leaves an interrupt for each drive
                call fdc_sense
                endm
                ld hl,_specify
                ld b,3
                call fdc_send
                xor a
                ld (head_cylinder),a
                call _home              ; one attempt gives up after 79 steps
_home:          ld hl,_recalibrate
                ld b,2
                jr fdc_step
_specify:       db $03, $DF, $03        ; 3 ms a step, no DMA
_recalibrate:   db $07, DRIVE

; Moves the head to cylinder A, unless it is there. NZ if it moved.
fdc_seek:       ld hl,head_cylinder
                cp (hl)
                ret z
                ld (hl),a
                ld (fdc_short + 2),a
                ld hl,DRIVE * 256 + FDC_SEEK
                ld (fdc_short),hl
                ld hl,fdc_short
                ld b,3
fdc_step:       call fdc_send
_wait:          call fdc_sense
                ld a,(fdc_st0)
                bit ST0_SEEK_END,a
                jr z,_wait
                ret

fdc_sense:      ld hl,_command
                ld b,1
                jr fdc_run
_command:       db FDC_SENSE

; Runs the command A, whose one parameter is the drive.
fdc_ask:        ld hl,fdc_short + 1
                ld (hl),DRIVE
                dec hl
                ld (hl),a
                ld b,2
; Sends the B bytes at HL, and takes the result.
fdc_run:        call fdc_send
; Takes the result. Carry if it is that of a sector moved without fault. With no terminal count, every transfer ends
; with "end of cylinder", which is no fault.
fdc_result:     ld hl,fdc_st1
                ld (hl),$FF             ; stands if there is no result
                dec hl
                ld b,7
_byte:          call fdc_wait
                jp p,_judge
                ld a,(FDC_DATA)
                ld (hl),a
                inc hl
                djnz _byte
_judge:         ld hl,(fdc_st1)         ; and fdc_st2
                ld a,l
                and $7F
                or h
                cp 1
                ret

fdc_send:       call fdc_wait
                ld a,(hl)
                ld (FDC_DATA),a
                inc hl
                djnz fdc_send
                ret

; Waits until the controller is ready. M if it has a byte for us. Keeps BC, DE and HL.
; With no disk turning it would wait for ever, so this gives up after 0.9 s.
fdc_wait:       ld a,(FDC_STATUS)
                add a,a
                ret c
                push bc
                ld bc,0
_poll:          ld a,(FDC_STATUS)
                add a,a
                jr c,_ready
                dec bc
                ld a,b
                or c
                jr nz,_poll
                ld hl,_no_disk
                jp report
_ready:         pop bc
                ret
_no_disk:       db "THERE IS NO DISK", 0

; Spins the disk up, and tries each rate on it. Carry if one reads.
find_rate:      ld a,RATE_500
                call _try
                ret c
                ld a,RATE_250
_try:           ld (rate),a
                call fdc_reset
                ld a,FDC_READ_ID
                jr fdc_ask

require_writable:
                ld a,FDC_SENSE_DRIVE
                call fdc_ask
                ld a,(fdc_st0)
                bit ST3_PROTECTED,a
                ret z
                ld hl,_text
                jp report
_text:          db "THE DISK IS WRITE-PROTECTED", 0

; Aims the command at sector DE, counted from 0, and seeks to it.
fdc_locate:     ld hl,(next_lba)
                or a
                sbc hl,de
                inc de
                ld (next_lba),de
                ld hl,fdc_sector
                jr nz,_divide
                ld a,(track_sectors)    ; the next on the same track needs no division
                cp (hl)
                jr z,_divide
                inc (hl)
                ld a,(hl)
                ld (fdc_last),a
                ret
_divide:        dec de
                ex de,hl
                ld a,(track_sectors)
                call divide
                inc a
                ld (fdc_sector),a
                ld (fdc_last),a
; Aims it at track L, counted across the heads.
fdc_locate_track:
                ld a,(heads)
                dec a
                jr z,_head
                xor a
                srl l
                rla
_head:          ld (fdc_head),a
                add a,a
                add a,a
                or DRIVE
                ld (fdc_select),a
                ld a,l
                ld (fdc_cylinder),a
                call fdc_seek
                ret z
                ld a,(fdc_opcode)       ; a read that starts before the head has settled only fails, and is repeated
                cp FDC_READ
                ld b,2
                jp nz,wait_frames
                ret

; HL /= A, which is under 128; A = the remainder. Keeps DE.
divide:         ld c,a
                xor a
                ld b,16
_bit:           add hl,hl
                rla
                cp c
                jr c,_next
                sub c
                inc l
_next:          djnz _bit
                ret

read_sector:    ld a,FDC_READ
; Reads or writes, by the opcode A, sector DE at HL, a multiple of 256. Keeps BC, DE and HL.
move_sector:    ld (fdc_opcode),a
                push bc
                ld b,TRIES
_try:           push bc
                push de
                push hl
                push hl
                call fdc_locate
                ld hl,fdc_opcode
                ld b,9
                call fdc_send
                pop hl
                call move_data
                call c,fdc_result
                call nc,_recover
                pop hl
                pop de
                pop bc
                jr c,_done
                djnz _try
                jr disk_failed
_done:          pop bc
                ret

; Starts afresh, and reports a disk that has been taken out or protected. Gives no carry.
_recover:       call fdc_reset
                ld a,FDC_READ_ID
                call fdc_ask
                ld a,(fdc_opcode)
                cp FDC_WRITE
                call z,require_writable
                or a
                ret

disk_failed:    ld hl,_text
                jp report
_text:          db "THE DISK HAS A BAD SECTOR", 0

; Waits up to 0.58 s for the first byte of a transfer, and returns with no carry if it is not asked for.
; HL = FDC_STATUS, BC = 0, no carry. Keeps A.
AWAIT_FIRST     macro
                local poll, ready
poll:           bit 7,(hl)
                jr nz,ready
                djnz poll
                bit 7,(hl)
                jr nz,ready
                dec c
                jp nz,poll
                ret
ready:
                endm

; The same for any later byte, which cannot be more than one byte's time away. BC = FDC_STATUS.
; Counting the looks would make the loop too slow, so they are written out.
AWAIT_NEXT      macro
                local ready
                rept 8
                ld a,(bc)
                rla
                jr c,ready
                endm
                ret
ready:
                endm

READ_TO_PAGE_END macro
                local next
next:           AWAIT_NEXT
                ld a,(de)
                ld (hl),a
                inc l
                jp nz,next
                endm

WRITE_TO_PAGE_END macro
                local next
next:           AWAIT_NEXT
                ld a,(hl)
                ld (de),a
                inc l
                jp nz,next
                endm

; Sets up both register sets for the macros above, for the buffer at HL, and leaves AWAIT_FIRST's in force.
; A = the buffer's first byte.
aim_data:       ld bc,FDC_STATUS
                ld de,FDC_DATA
                ld a,(hl)
                exx
                ld hl,FDC_STATUS
                ld de,FDC_DATA
                ld bc,0
                or a
                ret

; The execution phase, for the 512 bytes at HL. No carry if the controller stopped asking. After a fault, these loops
; run on harmlessly: a read takes the result for data, so that none is left to say that all went well.
move_data:      ld a,(fdc_opcode)
                cp FDC_READ
                jp nz,write_data
                call aim_data
                AWAIT_FIRST
                ld a,(de)
                exx
                ld (hl),a
                inc l
                READ_TO_PAGE_END
                inc h
                READ_TO_PAGE_END
                scf
                ret

write_data:     call aim_data
                AWAIT_FIRST
                ld (de),a
                exx
                inc l
                WRITE_TO_PAGE_END
                inc h
                WRITE_TO_PAGE_END
                scf
                ret

; Gives a format command one sector's ID, from the last four bytes of a page at HL. No carry if it was not taken.
write_id:       call aim_data
                AWAIT_FIRST
                ld (de),a
                exx
                inc l
                WRITE_TO_PAGE_END
                scf
                ret
