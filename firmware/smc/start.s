; Starting what is in memory: a game, from the way that it was staged, or the cartridge.
;
; A staged game has its header at $5020, its trainer at $0600, its PRG and later CHR in place, and CHR bank 0 in WRAM.

PRG_BANKS       = 64
ALL_CHR_BANKS   = 32
COARSE_CHR_BANKS = 4            ; all that 8 KiB switching can reach
SECOND_PART     = 32            ; the PRG bank where a 4M game's second part goes
VECTORS         = $1FFA         ; within a bank
TRAINER_PAGE    = $70

.zeropage
prg_base:       .res 1          ; all in 8 KiB banks
prg_banks:      .res 1
second_banks:   .res 1
chr_banks:      .res 1
last_bank:      .res 1          ; slot 3 at the start
vector_bank:    .res 1          ; what shows at $E000 at the start
blank_limit:    .res 1
vectors:        .res 6

.rodata
;                     by latch mode
mode_prg_base:  .byte  0,  0,  0,  0,  0, 12, 12, 12
mode_prg_banks: .byte 16, 32, 32, 32, 16,  4,  4,  4
mode_chr_banks: .byte  0,  0,  0,  0,  4,  4,  2,  1
mode_vectors:   .byte 15, 15, 31,  1,  3, 15, 15, 15
;                     by 4M size code, from 1
first_parts:    .byte 16, 32, 32
second_parts:   .byte 32, 16, 32

.code

.proc read_header
        store prg_base, 0
        sta second_banks
        sta chr_banks
        lda header+7
        cmp #SUPER_MARK
        bne magic_card
        lda header+3
        sta prg_banks
        lda header+4
        sta chr_banks
        ldy header+5
        jmp in_slots

magic_card:
        lda header
        .repeat 4
        lsr
        .endrepeat
        and #3
        beq latched
        tax
        lda second_parts-1,x
        sta second_banks
        ldy first_parts-1,x
        sty prg_banks
        dey
in_slots:
        sty last_bank
        sty vector_bank
        rts

latched:
        lda header+1
        .repeat 5
        lsr
        .endrepeat
        tax
        lda mode_prg_base,x
        sta prg_base
        lda mode_chr_banks,x
        sta chr_banks
        lda mode_vectors,x
        sta vector_bank
        ldy mode_prg_banks,x
        sty prg_banks
        dey
        sty last_bank
        rts
.endproc

; Sends the game's NMI through the hook, in every bank that ends with the vectors that it starts on.
.proc hook_nmi
        store MODE_WRITABLE, MODE_1
        lda vector_bank
        sta SLOTS
        copy vectors, SLOT_0_WINDOW + VECTORS, 6
        lda vectors
        cmp #<NMI_HOOK
        bne hook
        lda vectors+1
        cmp #>NMI_HOOK
        bne hook
        lda staged              ; either we have been here before, or the game uses the hook by itself
        beq done
        set16 game_nmi, no_handler
        jmp done

hook:   copy16 game_nmi, vectors
        ldy #PRG_BANKS - 1
try:    sty SLOTS
        ldx #5
:       lda SLOT_0_WINDOW + VECTORS,x
        cmp vectors,x
        bne other
        dex
        bpl :-
        set16 SLOT_0_WINDOW + VECTORS, NMI_HOOK
other:  dey
        bpl try
done:   store MODE_PROTECTED, MODE_1
        rts
.endproc

; Some games take their sprite 0 hit from CHR that they never wrote, so it must not be transparent.
.proc blank_unloaded_chr
        lda chr_banks
next:   cmp blank_limit
        bcs done
        sta bank
        jsr select_chr
        lda #0
        ldx #$20
        ldy #$FF
        jsr fill_ppu
        lda bank
        clc
        adc #1
        bne next
done:   rts
.endproc

.proc clear_wram
        store bank, 3
:       lda bank
        jsr select_wram
        jsr clear_window
        dec bank
        bpl :-
        rts
.endproc

; Returns the trainer's page in A, and sets Z if there is none.
.proc trainer_page
        lda #TRAINER_PAGE
        ldx header+7
        cpx #SUPER_MARK
        bne :+
        lda header+2
:       tax
        lda header
        and #HAS_TRAINER
        beq :+
        txa
:       rts
.endproc

.proc move_trainer
        jsr trainer_page
        beq done
        sta pointer+1
        ldy #0
        sty pointer
        .repeat 2, page
:       lda TRAINER_STAGE + page * $100,y
        sta (pointer),y
        iny
        bne :-
        inc pointer+1
        .endrepeat
done:   rts
.endproc

; Takes the menu off the screen, for whatever comes next.
.proc clear_picture
        lda #>NAMETABLE
        ldx #8
        ldy #0
        jsr fill_ppu
        jsr wait_vblank
        lda #>PALETTE
        jsr aim
        lda #$0F
        ldx #32
:       sta PPU_DATA
        dex
        bne :-
        txa
        jsr aim
        jmp reset_scroll
.endproc

.macro clear_console_ram
        lda #0
        tax
:       .repeat 8, page
        sta a:page * $100,x
        .endrepeat
        inx
        bne :-
.endmacro

; Starts the game in memory. If it is a new one, CHR that it does not fill is blanked, up to bank A.
.proc start_game
        sta blank_limit
        ldx #$FF
        txs
        jsr screen_off
        jsr silence
        jsr claim_card
        jsr read_header
        jsr hook_nmi
        jsr restore_first_chr
        lda staged
        beq :+
        jsr blank_unloaded_chr
        jsr clear_wram
        jsr move_trainer
:       jsr clear_picture

        lda #0
        jsr select_chr
        ldy last_bank
        ldx #3
:       tya
        and #PRG_BANKS - 1
        sta SLOTS,x
        lda #0
        sta CHR_BANKS+8,x
        dey
        dex
        bpl :-
        sta staged
        sta phase
        lda header+1
        sta MODE_PROTECTED

        set16 launch_target, through_vector
        jsr trainer_page
        ldx header+7
        cpx #SUPER_MARK
        beq super
        tay
        beq :+
        set16 launch_target, call_trainer
:       lda second_banks
        bne :+
        sta SCHEME_LATCH
:       ldy #PLAY | CONSOLE_NAMETABLES
        bne clear

super:  ldy #PLAY | GUI
        tax
        beq clear
        sta launch_target+1
        store launch_target, 0
        cpx #$20                ; a trainer may ask to be in the console's own RAM
        jcc launch
clear:  clear_console_ram
        jmp launch
.endproc

.proc start_cartridge
        ldx #$FF
        txs
        jsr cartridge_vector
        bne :+
        fail "THERE IS NO CARTRIDGE"
:       jsr screen_off
        jsr silence
        jsr claim_card
        jsr clear_picture
        store phase, RUNNING
        set16 launch_target, through_vector
        clear_console_ram
        ldy #PASS_THROUGH
        jmp launch
.endproc
