; The parallel cable. A frame is D5 AA 96, a command, an address, a length and a check byte; commands 0 to 3 go on
; with data and a check byte for that. Each check is 81h XOR the bytes that it covers.
;
; Nothing is acknowledged. A frame with a bad header is ignored, and one that stalls for over half a second is
; dropped, so a PC that has lost its step need only wait.
;
; Throughout: HL = address, DE = length, C = running check, IY = the stack to unwind to.

CHECK_SEED      equ $81
COMMANDS        equ 6

; Serves one frame, if the PC has begun one.
serve_cable:    ld a,(CABLE_FLAG)
                rla
                ret nc
                ld iy,0
                add iy,sp
                call receive
_lead:          cp $D5
                ret nz
                call receive
                cp $AA
                jr nz,_lead
                call receive
                cp $96
                jr nz,_lead

                ld c,CHECK_SEED
                call receive
                ld b,a
                call receive
                ld l,a
                call receive
                ld h,a
                call receive
                ld e,a
                call receive
                ld d,a
                call receive_check
                ld c,CHECK_SEED
                ld a,b
                cp COMMANDS
                jr nc,drop_frame
                push hl
                ld hl,_commands
                add a,a
                add a,l
                ld l,a
                adc a,h
                sub l
                ld h,a
                ld a,(hl)
                inc hl
                ld h,(hl)
                ld l,a
                ex (sp),hl
                ret

; Code that is jumped to may return, and the menu goes on.
_commands:      dw write_memory, read_memory, write_vram, read_vram, call_hl, select_page

receive_check:  call receive
                ld a,c
                or a
                ret z
drop_frame:     ld sp,iy
                ld hl,bad_frames
                inc (hl)
                ret

select_page:    ld a,l
                ld (PAGE),a
                ret

write_memory:   ld a,e
                dec a
                or d
                jr z,_register
_next:          ld a,d
                or e
                jr z,receive_check
                call receive
                ld (hl),a
                inc hl
                dec de
                jr _next

; A lone byte is usually for a register, and may start a game: it is stored only once its check has passed.
_register:      call receive
                ld b,a
                call receive_check
                ld de,CONTROL
                ex de,hl
                sbc hl,de               ; the check has left no carry
                ld a,b
                jr nz,_store
                and MODE_MASK
                cp RUN_Z80_DRAM
                jp z,start_z80          ; this ROM is about to vanish from under us
                ld a,b
_store:         ld (de),a
                ret

write_vram:     call vdp_command
_next:          ld a,d
                or e
                jr z,receive_check
                call receive
                out (VDP_DATA),a
                dec de
                jr _next

read_memory:    call begin_reply
_next:          ld a,d
                or e
                jr z,end_reply
                ld a,(hl)
                call send
                inc hl
                dec de
                jr _next

read_vram:      call vdp_command
                call begin_reply
_next:          ld a,d
                or e
                jr z,end_reply
                in a,(VDP_DATA)
                call send
                dec de
                jr _next

; The PC waits to see its last byte taken. Give it 0.9 ms for that, before our first nibble hides it again.
begin_reply:    ld b,0
_pause:         djnz _pause
                ret

; A fast PC can answer the last nibble and offer its next byte between two of our looks, which leaves the flags as
; if it had done neither. So this wait is short, 29 ms, and what is pending after it is taken as a new frame.
end_reply:      ld a,c
                call send_nibble
                ld a,c
                rrca
                rrca
                rrca
                rrca
                ld (CABLE_DATA),a
                ld a,(CABLE_DATA)
                ld de,2048
_wait:          ld a,(CABLE_FLAG)
                rla
                ret nc
                dec de
                ld a,d
                or e
                jr nz,_wait
                ret

; A = the PC's next byte, which also goes into the check. Keeps B, DE and HL.
receive:        ld a,(CABLE_FLAG)
                rla
                jr nc,_wait
_take:          ld a,(CABLE_DATA)
                push af
                xor c
                ld c,a
                pop af
                ret
_wait:          push bc
                ld bc,0
_poll:          ld a,(CABLE_FLAG)
                rla
                jr c,_ready
                djnz _poll
                dec c
                jr nz,_poll
                jp drop_frame
_ready:         pop bc
                jr _take

; Sends A, low nibble first, and takes it into the check. Keeps DE and HL.
send:           ld b,a
                xor c
                ld c,a
                ld a,b
                call send_nibble
                ld a,b
                rrca
                rrca
                rrca
                rrca
; Keeps BC, DE and HL.
send_nibble:    ld (CABLE_DATA),a
                ld a,(CABLE_DATA)       ; flips our flag, which offers it
                push bc
                ld bc,0
_poll:          ld a,(CABLE_FLAG)
                rla
                jr nc,_taken
                djnz _poll
                dec c
                jr nz,_poll
                jp drop_frame
_taken:         pop bc
                ret
