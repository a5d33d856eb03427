; The pad: lists to choose from, questions, and names to spell. C always leads back to the menu.

FIRST_REPEAT    equ 20          ; frames
NEXT_REPEAT     equ 4
DIRECTIONS      equ $0F

; Waits on the screen A for a press, and gives its KEY_ bits in A. Serves the cable while that screen is the menu.
wait_key:       ld (screen),a
_poll:          ld a,(screen)
                cp SCREEN_MENU
                call z,serve_cable
                in a,(VDP_CONTROL)
                rla
                jr nc,_poll

                ld hl,held_keys
                in a,(PAD)
                cpl
                and $3F
                ld c,a
                ld a,(hl)
                ld (hl),c
                ld hl,repeat_delay
                cpl
                and c
                ld b,FIRST_REPEAT
                jr nz,_pressed
                dec (hl)
                jr nz,_poll
                ld b,NEXT_REPEAT
                ld a,c
                and DIRECTIONS
                jr z,_poll
_pressed:       ld (hl),b
                ld hl,screen
                ld (hl),SCREEN_BUSY
                bit KEY_C,a
                jp nz,menu
                ret

; Shows the text at HL, and waits for B. The motor stops meanwhile, so mount the disk again afterwards.
confirm:        ld a,SCREEN_OTHER
; The same, on the screen A.
confirm_on:     push af
                call motor_off
                call show_body
                ld de,BAR_ROW * 256 + MARGIN
                ld hl,_press
                call print_at
_wait:          pop af
                push af
                call wait_key
                bit KEY_B,a
                jr z,_wait
                pop af
                jp clear_body
_press:         db "PRESS B TO GO ON", 0

; Has the user choose among B items on the screen C, starting on item A; gives the choice in A.
; The routine at HL prints item A, on row D.
choose_from:    ld (list_drawer),hl
                ld (list_cursor),a
                ld (list_screen),bc     ; and list_count
                xor a
                ld (list_top),a
_show:          call draw_list
                ld a,(list_screen)
                call wait_key
                ld c,a
                ld a,(list_count)
                ld b,a
                ld a,(list_cursor)
                bit KEY_B,c
                ret nz
                call _move
                ld (list_cursor),a
                jr _show

; Up and down go round; left and right go a page, as far as the ends.
_move:          bit KEY_UP,c
                jr z,_down
                sub 1
                ret nc
_last:          ld a,b
                dec a
                ret
_down:          bit KEY_DOWN,c
                jr z,_left
                inc a
                cp b
                ret c
_first:         xor a
                ret
_left:          bit KEY_LEFT,c
                jr z,_right
                sub LIST_ROWS
                ret nc
                jr _first
_right:         add a,LIST_ROWS
                cp b
                ret c
                jr _last

draw_list:      ld hl,list_top          ; scroll as little as shows the cursor
                ld a,(list_cursor)
                cp (hl)
                jr c,_scroll
                sub LIST_ROWS - 1
                jr c,_rows
                cp (hl)
                jr c,_rows
_scroll:        ld (hl),a
_rows:          ld c,(hl)
                ld d,LIST_ROW
_row:           ld a,(list_count)
                cp c
                ret z
                ld a,(list_cursor)
                cp c
                ld a,NORMAL
                jr nz,_draw
                ld a,BRIGHT
_draw:          call clear_row
                push bc
                push de
                dec d
                ld e,MARGIN + 1
                call move_to
                ld a,c
                ld hl,(list_drawer)
                call call_hl
                pop de
                pop bc
                inc c
                ld a,d
                cp LIST_ROW + LIST_ROWS
                jr nz,_row
                ret

call_hl:        jp (hl)

; Has the user spell the first B characters of `name`. The result is a valid 8.3 name.
edit_name:      push bc
                call motor_off
                ld hl,_how
                call show_body
                pop bc
                ld c,0                  ; the cursor
_show:          push bc
                call _draw
                ld a,SCREEN_OTHER
                call wait_key
                pop bc
                bit KEY_B,a
                jr nz,_accept
                call _change
                jr _show

_accept:        push bc
                ld hl,name
                ld b,EXTENSION
                call close_gaps
                ld b,NAME_SIZE - EXTENSION
                call close_gaps
                pop bc
                ld a,(name)
                cp ' '
                jr z,_show
                jp clear_body

_change:        bit KEY_LEFT,a
                jr z,_right
                dec c
                ret p
                ld c,b
                dec c
                ret
_right:         bit KEY_RIGHT,a
                jr z,_letter
                inc c
                ld a,c
                cp b
                ret c
                ld c,0
                ret
_letter:        push bc
                ld hl,name
                ld b,0
                add hl,bc
                ex de,hl
                ld b,a
                ld a,(de)
                push bc
                call find_letter        ; one that is not in the alphabet counts as its last
                pop bc
                bit KEY_UP,b
                jr nz,_set
                dec hl
                dec hl
_set:           ld a,(hl)
                ld (de),a
                pop bc
                ret

_draw:          ld de,BAR_ROW * 256 + 10
                call move_to
                ld hl,name
                ld e,0
_cell:          xor a
                ld (attribute),a
                ld a,e
                cp EXTENSION
                ld a,'.'
                call z,put_char
                ld a,e
                cp c
                jr nz,_put
                ld a,BRIGHT
                ld (attribute),a
_put:           ld a,(hl)
                call put_char
                inc hl
                inc e
                djnz _cell
                ret

_how:           db "SPELL THE NAME WITH THE PAD", 0

; Z if A is a character that names are spelt with. HL = the one after it in the alphabet. Keeps A and DE.
find_letter:    ld hl,_alphabet
                ld bc,_end - _alphabet
                cpir
                ret
                db '_'                  ; the alphabet goes round at both ends
_alphabet:      db " ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"
_end:           db ' '

; Moves the spaces among the B characters at HL to their end. HL ends past them.
close_gaps:     ld d,h
                ld e,l
_next:          ld a,(hl)
                ld (hl),' '
                inc hl
                cp ' '
                jr z,_gap
                ld (de),a
                inc de
_gap:           djnz _next
                ret
