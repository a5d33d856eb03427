; Loading an FFE file from the disk.

FILE_SIGNATURE  = sector_buffer + 8
FILE_TYPE       = sector_buffer + 10
TYPE_GAME       = 0
TYPE_STATE      = 1

BAR_ROW         = 14
BAR_COLUMN      = 8
BAR_STEPS       = 8             ; of two cells

.zeropage
banks_left:     .res 1
first_bank:     .res 1
bar_total:      .res 1
bar_excess:     .res 1
bar_cells:      .res 1

.code

; Sets Z if the first sector has FFE's signature.
.proc has_signature
        lda FILE_SIGNATURE
        cmp #$AA
        bne :+
        lda FILE_SIGNATURE+1
        cmp #$BB
:       rts
.endproc

; Shows `text` as the heading, over the name in `wanted`.
.proc working_screen
        jsr new_screen
        ldx #0
        jsr format_name
        locate 11, 9
        ldx #0
:       lda rows,x
        sta PPU_DATA
        inx
        cpx #NAME_SIZE + 2
        bne :-
        rts
.endproc

; A file with no signature is believed only if its length is exactly right.
.proc check_game
        copy header, sector_buffer, 8
        jsr read_header
        ldx prg_banks
        dex
        cpx #PRG_BANKS
        bcs wrong
        lda chr_banks
        cmp #ALL_CHR_BANKS + 1
        bcs wrong
        adc prg_banks
        adc second_banks
        ldx #0
        stx pointer+1
        .repeat 4               ; in sectors
        asl
        rol pointer+1
        .endrepeat
        tax
        inx
        bit header
        bvc :+
        inx
:       stx pointer

        jsr has_signature
        bne unsigned
        lda FILE_TYPE
        bne wrong
        lda file_sectors
        cmp pointer
        lda file_sectors+1
        sbc pointer+1
        jcc file_too_short
        rts
unsigned:
        lda file_sectors
        cmp pointer
        bne wrong
        lda file_sectors+1
        cmp pointer+1
        bne wrong
        rts
wrong:  fail "NO MAGIC CARD GAME"
.endproc

; One more bank is in. Each visit to the screen costs a turn of the disk, so there is one for each step at most.
.proc advance_bar
        ldx #0
        lda bar_excess
        clc
        adc #BAR_STEPS
:       cmp bar_total
        bcc :+
        sbc bar_total
        inx
        inx
        bne :-
:       sta bar_excess
        txa
        beq done
        jsr wait_vblank
        store PPU_ADDRESS, >(NAMETABLE + BAR_ROW * 32)
        lda bar_cells
        clc
        adc #<(BAR_ROW * 32 + BAR_COLUMN)
        sta PPU_ADDRESS
        lda #BLANK + HIGHLIGHT
:       sta PPU_DATA
        inc bar_cells
        dex
        bne :-
        jsr reset_scroll
done:   rts
.endproc

; Loads X banks from bank A on.
.proc load_prg
        sta bank
        stx banks_left
next:   lda bank
        sta SLOTS+3
        lda #TO_MEMORY
        ldx #SECTORS_A_BANK
        ldy #>WINDOW
        jsr stream
        jsr advance_bar
        inc bank
        dec banks_left
        bne next
        rts
.endproc

; Makes the X banks at bank A appear all through the banks from `bank` up to Y, as a ROM of that size would.
; That needs a power of two.
.proc repeat_prg
        sta first_bank
        sty banks_left
        stx count
        dec count
        txa
        and count
        bne done
next:   lda bank
        sta SLOTS+1
        and count
        ora first_bank
        sta SLOTS
        cmp bank
        beq :+
        jsr copy_bank
:       inc bank
        lda bank
        cmp banks_left
        bne next
done:   rts
.endproc

; The PPU is the only way into CHR memory, so the screen goes dark for all but the first bank.
.proc load_chr
        lda chr_banks
        beq done
        lda #FIRST_CHR_WRAM
        jsr select_wram
        lda #TO_MEMORY
        ldx #SECTORS_A_BANK
        ldy #>WINDOW
        jsr stream
        store bank, 1
next:   lda bank
        cmp chr_banks
        beq done
        jsr select_chr
        jsr screen_off
        lda #TO_PPU
        ldx #SECTORS_A_BANK
        ldy #0
        jsr stream
        inc bank
        bne next
done:   rts
.endproc

; Loads and starts the game named in `wanted`.
.proc load_game
        set_text "LOADING"
        jsr working_screen
        say BAR_ROW, BAR_COLUMN, "................"
        jsr screen_on
        jsr open_file
        jsr check_game
        bit header
        bvc :+
        lda #TO_MEMORY
        ldx #1
        ldy #>TRAINER_STAGE
        jsr stream

:       store bar_excess, 0
        sta bar_cells
        lda prg_banks
        clc
        adc second_banks
        sta bar_total
        store MODE_WRITABLE, MODE_1
        lda prg_base
        ldx prg_banks
        jsr load_prg
        ldy #PRG_BANKS
        ldx second_banks
        beq :+
        lda #SECOND_PART
        jsr load_prg
        store bank, SECOND_PART
        ldx second_banks
        ldy #PRG_BANKS
        jsr repeat_prg
        ldy #SECOND_PART
:       store bank, 0
        lda prg_base
        ldx prg_banks
        jsr repeat_prg

        store MODE_PROTECTED, MODE_1
        jsr load_chr
        jsr drive_off
        copy game_name, wanted, 8
        store staged, 1
        lda #ALL_CHR_BANKS
        jmp start_game
.endproc
