; A FAT12 disk's layout and its chains of clusters. One sector of the FAT is held at a time.

; The boot sector.
BOOT_SECTOR_SIZE = sector_buffer + 11
BOOT_CLUSTER    = sector_buffer + 13
BOOT_RESERVED   = sector_buffer + 14
BOOT_FATS       = sector_buffer + 16
BOOT_ENTRIES    = sector_buffer + 17
BOOT_TOTAL      = sector_buffer + 19
BOOT_FAT_SIZE   = sector_buffer + 22
BOOT_TRACK      = sector_buffer + 24
BOOT_HEADS      = sector_buffer + 26

FIRST_CLUSTER   = 2
END_OF_CHAIN    = $FFF

.zeropage
cluster_size:   .res 1          ; in sectors
fat_start:      .res 1
fat_size:       .res 1
fats:           .res 1
root_start:     .res 1
data_start:     .res 1
cluster_limit:  .res 2          ; one past the last

fat_held:       .res 1          ; which sector of the FAT is in `fat_buffer`
fat_changed:    .res 1
fat_offset:     .res 2
fat_byte:       .res 2
cluster:        .res 2
link:           .res 2          ; what the FAT holds for `cluster`
previous:       .res 2
clusters_left:  .res 1

.code

.proc disk_damaged
        fail "THE DISK IS DAMAGED"
.endproc

; Moves sector X, which is below 256, to or from page Y, in way A.
.proc move_low_sector
        stx sector
        sty place+1
        ldx #0
        stx sector+1
        stx place
        jmp move_sector
.endproc

.macro require_range variable, least, most
        lda variable
        cmp #least
        jcc foreign
        cmp #(most) + 1
        jcs foreign
.endmacro

; Starts the drive and reads the disk's layout. A disk may have been changed at any time before.
.proc mount
        jsr drive_on
        lda #9
        ldx #2
        jsr set_geometry
        lda #TO_MEMORY
        ldx #0
        ldy #>sector_buffer
        jsr move_low_sector

        lda BOOT_SECTOR_SIZE+1
        eor #>512
        ora BOOT_SECTOR_SIZE
        ora BOOT_RESERVED+1
        ora BOOT_FAT_SIZE+1
        jne foreign
        require_range BOOT_CLUSTER, 1, 8
        sta cluster_size
        require_range BOOT_RESERVED, 1, 32
        sta fat_start
        require_range BOOT_FAT_SIZE, 1, 12
        sta fat_size
        require_range BOOT_FATS, 1, 2
        sta fats
        require_range BOOT_ENTRIES+1, 0, 2
        require_range BOOT_TOTAL+1, 1, 15
        require_range BOOT_HEADS, 1, 2
        tax
        require_range BOOT_TRACK, 8, 21
        jsr set_geometry

        lda fat_start
        ldx fats
        clc
:       adc fat_size
        dex
        bne :-
        sta root_start
        lda BOOT_ENTRIES        ; sixteen a sector
        ldx #4
:       lsr BOOT_ENTRIES+1
        ror
        adc #0
        dex
        bne :-
        tax
        beq foreign
        adc root_start
        sta data_start

        lda BOOT_TOTAL
        sec
        sbc data_start
        sta cluster_limit
        lda BOOT_TOTAL+1
        sbc #0
        sta cluster_limit+1
        lda cluster_size
:       lsr
        bcs :+
        lsr cluster_limit+1
        ror cluster_limit
        jmp :-
:       bne foreign             ; no power of two
        .repeat ::FIRST_CLUSTER
        inc16 cluster_limit
        .endrepeat
        store fat_held, $FF
        store fat_changed, 0
        rts
foreign:
        fail "THIS IS NO DOS DISK"
.endproc

; ---- The FAT ----

; Writes the sector held to every copy of the FAT.
.proc flush_fat
        lda fat_changed
        beq done
        lda fats
        sta fat_changed
        lda fat_start
        clc
        adc fat_held
next:   tax
        lda #FROM_MEMORY
        ldy #>fat_buffer
        jsr move_low_sector
        lda sector
        clc
        adc fat_size
        dec fat_changed
        bne next
done:   rts
.endproc

; Points `fat_byte`, with Y = 0, at the first byte of `cluster`'s entry.
.proc first_fat_byte
        lda cluster+1
        lsr
        tax
        lda cluster
        ror
        clc
        adc cluster
        sta fat_offset
        txa
        adc cluster+1
        sta fat_offset+1
        jmp reach_fat_byte
.endproc

.proc second_fat_byte
        inc16 fat_offset
        ; Falls through.
.endproc

.proc reach_fat_byte
        lda fat_offset+1
        lsr
        cmp fat_held
        beq held
        cmp fat_size
        jcs disk_damaged
        pha
        jsr flush_fat
        pla
        sta fat_held
        clc
        adc fat_start
        tax
        lda #TO_MEMORY
        ldy #>fat_buffer
        jsr move_low_sector
held:   lda fat_offset
        sta fat_byte
        lda fat_offset+1
        and #1
        ora #>fat_buffer
        sta fat_byte+1
        ldy #0
        rts
.endproc

; Sets Z if `cluster` is free.
.proc get_link
        jsr first_fat_byte
        lda (fat_byte),y
        sta link
        jsr second_fat_byte
        lda cluster
        lsr
        lda (fat_byte),y
        bcc even
        .repeat 4
        lsr
        ror link
        .endrepeat
even:   and #$0F
        sta link+1
        ora link
        rts
.endproc

; Spoils `link`. `pointer` holds the bits of the two bytes that belong to the neighbouring entry.
.proc put_link
        set16 pointer, $F000
        lda cluster
        lsr
        bcc even
        set16 pointer, $000F
        .repeat 4
        asl link
        rol link+1
        .endrepeat
even:   jsr first_fat_byte
        ldx #0
        jsr merge
        jsr second_fat_byte
        ldx #1
merge:  lda (fat_byte),y
        and pointer,x
        ora link,x
        sta (fat_byte),y
        store fat_changed, 1
        rts
.endproc

; Sets the carry if `cluster` is not one of the disk's.
.proc outside_disk
        lda cluster+1
        bne :+
        lda #FIRST_CLUSTER - 1
        cmp cluster
        bcs done
:       lda cluster
        cmp cluster_limit
        lda cluster+1
        sbc cluster_limit+1
done:   rts
.endproc

; Moves `cluster` down to the next that is free.
.proc next_free
        lda cluster
        bne :+
        dec cluster+1
:       dec cluster
        jsr outside_disk
        bcs disk_full
        jsr get_link
        bne next_free
        rts
.endproc

.proc disk_full
        fail "THE DISK IS FULL"
.endproc

; Makes a chain for A sectors and leaves its start in `cluster`. It changes nothing unless there is room.
; Working down from the disk's end, each cluster's successor is already known.
.proc allocate
        ldx #0
        sec
:       inx
        sbc cluster_size
        beq :+
        bcs :-
:       stx count
        stx clusters_left
        copy16 cluster, cluster_limit
:       jsr next_free
        dec count
        bne :-

        copy16 cluster, cluster_limit
        set16 previous, END_OF_CHAIN
:       jsr next_free
        copy16 link, previous
        jsr put_link
        copy16 previous, cluster
        dec clusters_left
        bne :-
        jmp flush_fat
.endproc

; Frees the chain that starts at `cluster`. A loop ends where it meets what has been freed.
.proc release
        jsr outside_disk
        jcs flush_fat
        jsr get_link
        copy16 previous, link
        set16 link, 0
        jsr put_link
        copy16 cluster, previous
        jmp release
.endproc
