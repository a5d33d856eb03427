; Real-time saves on disk: a header with the state block in it, then the memories in the order of `move_memories`.

FILE_STATE      = sector_buffer + $100
STATE_SECTORS   = 89

.zeropage
state_way:      .res 1          ; TO_MEMORY or FROM_MEMORY
state_start:    .res 2

.rodata
state_extension:
        .byte "RTS"

.code

.macro move_wram wram, sectors
        lda #wram
        jsr select_wram
        lda state_way
        ldx #sectors
        ldy #>WINDOW
        jsr stream
.endmacro

.proc move_memories
        sta state_way
        move_wram CONSOLE_WRAM, SECTORS_A_BANK / 2
        move_wram GAME_WRAM, SECTORS_A_BANK
        move_wram FIRST_CHR_WRAM, SECTORS_A_BANK
        jsr screen_off
        store bank, 1
next:   lda bank
        jsr select_chr
        lda state_way
        ora #TO_PPU
        ldx #SECTORS_A_BANK
        ldy #0
        jsr stream
        inc bank
        lda bank
        cmp #COARSE_CHR_BANKS
        bne next
        rts
.endproc

; Stores the captured game under the game's own name, in place of any earlier state.
.proc store_state
        copy wanted, game_name, 8
        copy wanted + ENTRY_EXTENSION, state_extension, 3
        set_text "STORING"
        jsr working_screen
        jsr screen_on
        jsr mount
        jsr require_writable
        jsr find_place
        bcs :+
        ldy #ENTRY_FLAGS
        lda (entry),y
        and #READ_ONLY
        beq :+
        fail "THAT FILE IS READ-ONLY"
:       lda #STATE_SECTORS
        jsr allocate
        copy16 state_start, cluster

        lda #0
        tax
:       sta sector_buffer,x
        sta sector_buffer+$100,x
        inx
        bne :-
        set16 FILE_SIGNATURE, $BBAA
        store FILE_TYPE, TYPE_STATE
        copy FILE_STATE, state, STATE_SIZE
        lda #FROM_MEMORY
        jsr start_stream
        lda #FROM_MEMORY
        jsr move_memories

        copy16 cluster, state_start
        lda #STATE_SECTORS
        jsr enter_file
        set_text "THE STATE IS STORED"
        jmp show_message
.endproc

; Resumes the game in memory from the state named in `wanted`.
.proc load_state
        set_text "LOADING"
        jsr working_screen
        jsr screen_on
        jsr open_file
        jsr has_signature
        bne wrong
        lda FILE_TYPE
        cmp #TYPE_STATE
        bne wrong
        lda file_sectors+1
        bne wrong
        lda file_sectors
        cmp #STATE_SECTORS
        jcc file_too_short

        store phase, RUNNING    ; from here on, a failure leaves no game to go back to
        copy state, FILE_STATE, STATE_SIZE
        lda #TO_MEMORY
        jsr move_memories
        jsr drive_off
        jmp resume
wrong:  fail "NO REAL-TIME SAVE"
.endproc
