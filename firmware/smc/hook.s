; What must run outside the GUI map, and so lives in scratch RAM: the NMI hook, and the ways in and out of a game.

; Makes the MODE write that STATUS reported as A.
.macro set_mode
        tay
        and #3
        tax
        tya
        asl
        asl
        sta MODE,x
.endmacro

.segment "RESIDENT"

; With nothing to do it costs 25 cycles, as FFE's does: at least one game is timed around that.
nmi_hook:
        .assert * = NMI_HOOK, error, "some games point their NMI here themselves"
        php
        bit STATUS
        bmi halt
        bvc halt
        nop
        nop
        jmp leave_hook
no_handler:
        rti
        .res (game_nmi - 2 - NMI_HOOK) - (* - nmi_hook)
leave_hook:
        plp
        .assert * + 1 = game_nmi, error, "and set this operand themselves"
        jmp no_handler

call_trainer:
        .assert * = $5051, error, "a direct start enters here"
        jsr $7003
through_vector:
        jmp ($FFFC)

; Stops the game, and touches none of its memory but the stack below S.
.proc halt
        sta state_a
        stx state_x
        sty state_y
        tsx
        stx state_s
        lda COPY_OF_PPU
        sta state_ppu_control
        and #$7F
        sta PPU_CONTROL
        lda COPY_OF_PPU+1
        sta state_ppu_mask
        lda LATCH_STATUS
        sta state_latch
        lda STATUS
        sta state_status
        copy state_apu, COPY_OF_APU, 32
        copy state_card, COPY_OF_CARD, 32
        copy state_palette, COPY_OF_PALETTE, 32
        store APU_ENABLE, 0
        sta COUNTER_STOP
        sta heard
        store phase, HALTED
        jsr reclaim_port
        bit state_status
        jmi serve
        ; Falls through.
.endproc

.proc freeze
        set16 after_capture, menu
        ; Falls through.
.endproc

.proc enter_capture
        store CONTROL, GUI
        jmp capture
.endproc

after_capture:
        .addr 0

; Lets the game go on from the state block. It enters the game's NMI handler in a vertical blank, as if it had never
; stopped, and that puts back the scroll and sprites, which no state holds. The stack is already the game's.
.proc continue
:       bit STATUS
        bvc :-                  ; until the button is let go
        lda state_card
        sta CONTROL
        lda state_status
        set_mode
        lda state_latch
        and #3
        tax
        lda state_latch
        lsr
        lsr
        sta SCHEME,x

        lda state_apu + (APU_ENABLE - APU)
        and #$0F                ; first, so that the notes load their lengths; a sample is not played again
        sta APU_ENABLE
        ldx #0
:       lda state_apu,x
        sta APU,x
        inx
        cpx #OAM_DMA - APU
        bne :-
        lda state_apu + (PAD - APU)
        sta PAD
        lda state_apu + (APU_FRAME - APU)
        sta APU_FRAME
        store phase, RUNNING

        ldx state_s
        txs
        ldx state_x
        ldy state_y
        bit PPU_STATUS
:       bit PPU_STATUS
        bpl :-
        lda state_ppu_mask
        sta PPU_MASK
        lda state_ppu_control
        sta PPU_CONTROL
        lda state_a
        jmp leave_hook
.endproc

; Leaves the GUI map for the one in Y, with the CPU as a reset leaves it.
launch: sty CONTROL
        ldx #$FD
        txs
        lda #0
        tax
        tay
        clc
        clv
        jmp through_vector
launch_target = * - 2

; Swaps `displaced` with the bytes at `pointer`, where only the play map shows all four slots.
.proc swap_in_play_map
        store CONTROL, PLAY | GUI
        ldy #MARK_SIZE - 1
:       ldx displaced,y
        lda (pointer),y
        sta displaced,y
        txa
        sta (pointer),y
        dey
        bpl :-
        store CONTROL, GUI
        rts
.endproc

; Sets Z if the connector gives $FFFF for a reset vector, which is what an empty one does.
.proc cartridge_vector
        store CONTROL, PASS_THROUGH
        lda $FFFC
        and $FFFD
        ldx #GUI
        stx CONTROL
        cmp #$FF
        rts
.endproc
