; The root directory, and files as streams of whole sectors.

; A directory entry.
NAME_SIZE       = 11
ENTRY_EXTENSION = 8
ENTRY_FLAGS     = 11
ENTRY_DATE      = 24
ENTRY_CLUSTER   = 26
ENTRY_LENGTH    = 28
ENTRY_SIZE      = 32
READ_ONLY       = $01
NOT_A_FILE      = $18           ; a label, a long name or a folder
ARCHIVE         = $20
DELETED         = $E5
FIRST_DATE      = $21           ; 1 January 1980: there is no clock

.zeropage
entry:          .res 2          ; points into `sector_buffer`
entry_sector:   .res 1
wanted:         .res NAME_SIZE
file_sectors:   .res 2          ; its length, rounded down

used:           .res 1          ; sectors of `cluster` that the stream has moved
stream_way:     .res 1
stream_page:    .res 1
stream_count:   .res 1

.code

; ---- The root directory ----

; These two point `entry` at an entry and return its first byte, or set the carry past the last.
.proc first_entry
        ldx root_start
        bne read_entries
.endproc

.proc next_entry
        lda entry
        clc
        adc #ENTRY_SIZE
        sta entry
        bcc first_byte
        inc entry+1
        lda entry+1
        cmp #>(sector_buffer + 512)
        bne first_byte
        ldx entry_sector
        inx
        cpx data_start
        bcc read_entries
        rts
.endproc

read_entries:
        stx entry_sector
        lda #TO_MEMORY
        ldy #>sector_buffer
        jsr move_low_sector
        set16 entry, sector_buffer
first_byte:
        ldy #0
        lda (entry),y
        clc
        rts

; The same, but for files only.
.proc first_file
        jsr first_entry
        jmp judge_entry
.endproc

.proc next_file
        jsr next_entry
        ; Falls through.
.endproc

.proc judge_entry
        bcs done
        sec
        beq done                ; never used, and nor is any after it
        cmp #DELETED
        beq next_file
        ldy #ENTRY_FLAGS
        lda (entry),y
        and #NOT_A_FILE
        bne next_file
        clc
done:   rts
.endproc

; Finds the file named in `wanted`, or sets the carry.
.proc find_file
        jsr first_file
try:    bcs done
        ldy #NAME_SIZE - 1
:       lda (entry),y
        cmp wanted,y
        bne other
        dey
        bpl :-
        clc
done:   rts
other:  jsr next_file
        jmp try
.endproc

; Finds the entry of `wanted`, or else a free one. Sets the carry if it is free.
.proc find_place
        jsr find_file
        bcc done
        jsr first_entry
try:    jcs disk_full
        beq free
        cmp #DELETED
        beq free
        jsr next_entry
        jmp try
free:   sec
done:   rts
.endproc

.proc entry_cluster
        ldy #ENTRY_CLUSTER
        lda (entry),y
        sta cluster
        iny
        lda (entry),y
        sta cluster+1
        rts
.endproc

.proc entry_length
        ldy #ENTRY_LENGTH + 2
        lda (entry),y
        lsr
        sta file_sectors+1
        dey
        lda (entry),y
        ror
        sta file_sectors
        rts
.endproc

; Enters `wanted` as the file of A sectors, fewer than 128, that starts at `cluster`. Frees the file that it replaces,
; but only afterwards, so that the disk always holds one of them whole.
.proc enter_file
        asl
        pha
        copy16 link, cluster
        jsr find_place
        set16 cluster, 0
        bcs :+
        jsr entry_cluster
:       lda #0
        ldy #ENTRY_SIZE - 1
:       cpy #NAME_SIZE
        bcs :+
        lda wanted,y
:       sta (entry),y
        dey
        bpl :--
        ldy #ENTRY_FLAGS
        lda #ARCHIVE
        sta (entry),y
        ldy #ENTRY_DATE
        lda #FIRST_DATE
        sta (entry),y
        ldy #ENTRY_CLUSTER
        lda link
        sta (entry),y
        iny
        lda link+1
        sta (entry),y
        ldy #ENTRY_LENGTH + 1
        pla
        sta (entry),y
        lda #FROM_MEMORY
        ldx entry_sector
        ldy #>sector_buffer
        jsr move_low_sector
        jmp release
.endproc

; ---- Streams ----

; Mounts the disk, and reads the first sector of `wanted` into `sector_buffer`.
.proc open_file
        jsr mount
        jsr find_file
        bcc :+
        fail "THAT FILE IS NOT HERE"
:       jsr entry_length
        ora file_sectors+1
        jeq file_too_short
        jsr entry_cluster
        lda #TO_MEMORY
        ; Falls through.
.endproc

; Moves the first sector of the chain at `cluster` to or from `sector_buffer`, in way A.
.proc start_stream
        ldx #0
        stx used
        inx
        ldy #>sector_buffer
        ; Falls through.
.endproc

; Moves the stream's next X sectors to or from page Y, in way A.
.proc stream
        sta stream_way
        stx stream_count
        sty stream_page
next:   lda used
        cmp cluster_size
        bcc :+
        jsr get_link
        copy16 cluster, link
        store used, 0
:       jsr outside_disk
        jcs disk_damaged

        lda cluster
        sec
        sbc #FIRST_CLUSTER
        sta sector
        lda cluster+1
        sbc #0
        sta sector+1
        lda cluster_size
:       lsr
        bcs :+
        asl sector
        rol sector+1
        jmp :-
:       lda data_start
        clc
        adc used
        adc sector
        sta sector
        bcc :+
        inc sector+1
:       inc used

        lda stream_page
        sta place+1
        lda stream_way
        jsr move_sector
        inc stream_page
        inc stream_page
        dec stream_count
        bne next
        rts
.endproc

.proc file_too_short
        fail "THE FILE IS CUT SHORT"
.endproc
