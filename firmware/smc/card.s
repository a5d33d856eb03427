; The card's memories, as the GUI map shows them.

.code

; Takes the card over from a game or the PC: 4M slots, PRG protected, CHR writable, WRAM bank 0, the parallel port.
.proc claim_card
        store CONTROL, GUI
        store SCHEME_4M, 0
        sta COUNTER_STOP
        store MODE_PROTECTED, MODE_4
        store MODE_PROTECTED, MODE_1
        lda #0
        ; Falls through.
.endproc

; Shows 8 KiB CHR bank A to the PPU.
.proc select_chr
        asl
        asl
        asl
        tay
        ldx #0
next:   tya
        sta CHR_BANKS,x
        iny
        inx
        cpx #8
        bne next
        rts
.endproc

; Shows WRAM bank A in the window.
.proc select_wram
        asl
        asl
        asl
        asl
        eor COPY_OF_CARD
        and #3 * WRAM_BANK
        eor COPY_OF_CARD
        sta CONTROL
        rts
.endproc

.proc silence
        store APU_ENABLE, 0
        store APU_FRAME, $40    ; games count on the BIOS having stopped the frame IRQ
        rts
.endproc

; The next four move X pages. The PPU's page is A, and the CPU's is Y. Rendering must be off.
.proc aim
        sty pointer+1
        bit PPU_STATUS
        sta PPU_ADDRESS
        ldy #0
        sty PPU_ADDRESS
        sty pointer
        rts
.endproc

.proc copy_to_ppu
        jsr aim
next:   lda (pointer),y
        sta PPU_DATA
        iny
        bne next
        inc pointer+1
        dex
        bne next
        rts
.endproc

.proc copy_from_ppu
        jsr aim
        lda PPU_DATA            ; reads lag by one
next:   lda PPU_DATA
        sta (pointer),y
        iny
        bne next
        inc pointer+1
        dex
        bne next
        rts
.endproc

; Here Y is the byte to fill with.
.proc fill_ppu
        jsr aim
        lda pointer+1
page:   ldy #256 / 16
next:   .repeat 16
        sta PPU_DATA
        .endrepeat
        dey
        bne next
        dex
        bne page
        rts
.endproc

; Puts CHR bank 0 back from the WRAM bank where it waits while the font takes its place.
.proc restore_first_chr
        lda #0
        jsr select_chr
        lda #FIRST_CHR_WRAM
        jsr select_wram
        lda #0
        ldx #$20
        ldy #>WINDOW
        jmp copy_to_ppu
.endproc

.proc clear_window
        lda #0
        tax
next:   .repeat $20, page
        sta WINDOW + page * $100,x
        .endrepeat
        inx
        bne next
        rts
.endproc

; Copies slot 0's bank to slot 1's. PRG must be writable.
.proc copy_bank
        ldx #0
next:   .repeat $20, page
        lda SLOT_0_WINDOW + page * $100,x
        sta SLOT_1_WINDOW + page * $100,x
        .endrepeat
        inx
        jne next
        rts
.endproc
