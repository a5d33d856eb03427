; Pictures, a digit a pixel: its place in the palette, with "." for 0. Each block is eight tiles side by side.

Scenery:
        ;   a        b        c        d        e        f        g        h
        db "11111111 11111111 21112111 22222222 32223222 33333333 43334333 44444444"
        db "11111111 11111111 11111111 22222222 22222222 33333333 33333333 44444444"
        db "11111111 11111111 21212121 22222222 32323232 33333333 43434343 44444444"
        db "11111111 11E11111 11121112 22222222 22232223 33333333 33343334 44444444"
        db "11111111 11111111 22212221 22222222 33323332 33333333 44434443 44444444"
        db "11111111 11111111 12121212 22222222 23232323 33333333 34343434 44444444"
        db "11111111 11111111 22222222 22222222 33333333 33333333 44444444 44444444"
        db "11111111 11111111 12221222 22222222 23332333 33333333 34443444 44444444"

        ;   i        j        k        l        m        n        o        p
        db "22222222 22222222 22222222 22222222 25555555 55555555 55555555 55555222"
        db "22222222 22255555 22222222 22222222 25555555 55555555 55555555 55555522"
        db "22222222 22555555 52222222 22222222 25555555 55555555 55555555 55555552"
        db "22222222 25555555 55222222 22222222 26565656 56565656 56565656 56565652"
        db "22222222 55555555 55525552 22222222 26666666 66666666 66666666 66666662"
        db "22222225 55555555 55555555 52222222 22666666 62266666 22666666 66666622"
        db "22255555 55555555 55555555 55222222 22222222 22222222 22222222 22222222"
        db "22555555 55555555 55555555 55222222 22222222 22222222 22222222 22222222"

        ;   q        r        s        t        u        v        w        x
        db "44444447 84444444 77777777 88888888 44444445 64444444 87778777 88888887"
        db "44444477 88444444 77777777 88888888 44444455 66444444 77777777 88888877"
        db "44444777 88844444 77777777 88888888 44444555 66644444 87878787 88888777"
        db "44447777 88884444 77777777 88888888 44445555 66664444 77787778 88887777"
        db "44477777 88888444 77777777 88888888 44455555 66666444 88878887 88877777"
        db "44777777 88888844 77777777 88888888 44555555 86686644 78787878 88777777"
        db "47777777 88888884 77777777 88888888 45757575 88688684 88888888 87777777"
        db "77777777 88888888 77777777 88888888 77777777 88888888 78887888 77777777"

        ;   y        z        A        B        C        D        E        F
        db "88888888 89A9AAA8 88888888 9AAAAAAA AAAAAAAA BBBBBBBB BBBBBBBB BBBBBBBB"
        db "8889A888 9A99AAAA 88888888 AA9AAAAA AAAAAAAA BBBBBBBB BBBBBBBB BBBBBBCC"
        db "888AA888 A999AAAA 88899888 AAAA9AAA DDDDDDDD BBBBBBBB BBCCCCCB BBBBBBBB"
        db "88A9AA88 9999AAAA 899999A8 AAAAAA9A DDDDDDDD BBBBBBBB BBBBBBBB BBBBBBBB"
        db "8A99AAA8 999AAAAA 99999AAA AAAAAAAA DDDDDDDD BBBBBBBB BBBBBBBB BBBBBBBB"
        db "8899AA88 99A9AAAA 9999AAAA AAAAAAAA CCDDCCDD BBBBBBBB BBBBBBBB CCCBBBBB"
        db "8999AAA8 9A99AAAA 999AAAAA A9AAAAAA CCCCCCCC BBBBBBBB BBBBBBBB BBBBBBBB"
        db "999AAAAA A999AAAA 99AAAAAA AAA9AAAA BBBBBBBB BBBBBBBB BBBBBBBB BBBBBBBB"

; The balloon and the letter, cut into 8 x 16 sprites: each tile is followed by the one below it.
Sprites:
        db "........ .1133333 13311331 31111113 ........ 3344422. ..113333 ........"
        db "......13 .1133333 33111133 11111111 31...... 3344422. ..113333 ........"
        db "....1133 11133333 33111133 11111111 3311.... 33444222 ...11333 ........"
        db "...11333 11133333 31111113 11111111 33311... 34444222 .....133 .......5"
        db "...13333 11133333 31111113 11111111 33332... 34444222 ......13 ........"
        db "..113333 .1133333 31111113 11111111 333322.. 4444422. .......1 ........"
        db ".1133333 .1133333 31111113 31111113 3334422. 4444422. ........ ........"
        db ".1133333 .1133333 31111113 31111114 3334422. 4444422. ........ ........"

        db "31111114 6......6 444422.. ........ ........ .8777791 ........ 1977778."
        db "31111124 6..77..6 444422.. ........ ........ .8777771 ........ 1777778."
        db "31111124 6..77..6 44422... ........ ........ .8777777 ........ 7777778."
        db "33111244 55555555 442..... 5....... .8888888 .8888888 8888888. 8888888."
        db "33111244 65656565 42...... ........ .8977777 ........ 7777798. ........"
        db "33111244 56565656 2....... ........ .8797777 ........ 7777978. ........"
        db "33312444 65656565 ........ ........ .8779777 ........ 7779778. ........"
        db ".331244. 56565656 ........ ........ .8777977 ........ 7797778. ........"

; The screen, a letter a tile, as marked above the scenery.
Landscape:
        db "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"
        db "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"
        db "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"
        db "aabaaaaaabaaaaaaaaabaaaaaaabaaaa"
        db "aaaaabaaaaaaabaabaaaaaabaaaaaaba"
        db "cccccccccccccccccccccccccccccccc"
        db "ddijkldddddddijklddddddddijklddd"
        db "ddmnopdddddddmnopddddddddmnopddd"
        db "dddddddddddddddddddddddddddddddd"
        db "eeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee"
        db "ffffffffffffffffffffffffffffffff"
        db "gggggggggggggggggggggggggggggggg"
        db "hhhhuvhhhhhhhhhhhhhhhhhhhhhhhhhh"
        db "hhhqstrhhhhhhhhhhhhhuvhhhhhhhhhh"
        db "hhqssttrhhhhuvhhhhhqstrhhhhhuvhh"
        db "hqssstttrhhqstrhhhqssttrhhhqstrh"
        db "qssssttttrqssttrhqssstttrhqssttr"
        db "wwwwwtttttwwwttttwwwwtttttwwwttt"
        db "yytyyyttytyyyytyttyyytyyttyyytyt"
        db "zzAzzzAAzAzzzzAzAAzzzAzzAAzzzAzA"
        db "BBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBB"
        db "CCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCC"
        db "DEDDFDDDEDFDDDEDDFDDDEDDDFDEDDFD"
        db "FDDEDDFDDDDEDFDDDEDDFDDEDDDDFDED"

; Six rows a character, a bit a pixel.
Digits:
        db $7C, $C6, $C6, $C6, $C6, $7C ; 0
        db $38, $78, $18, $18, $18, $7E ; 1
        db $FC, $06, $3C, $60, $C0, $FE ; 2
        db $FC, $06, $3C, $06, $06, $FC ; 3
        db $C6, $C6, $C6, $7E, $06, $06 ; 4
        db $FE, $C0, $FC, $06, $06, $FC ; 5
        db $7C, $C0, $FC, $C6, $C6, $7C ; 6
        db $FE, $06, $0C, $18, $18, $18 ; 7
        db $7C, $C6, $7C, $C6, $C6, $7C ; 8
        db $7C, $C6, $C6, $7E, $06, $7C ; 9
Letters:
        db $7C, $C6, $C6, $FE, $C6, $C6 ; A
        db $FC, $C6, $FC, $C6, $C6, $FC ; B
        db $7E, $C0, $C0, $C0, $C0, $7E ; C
        db $FC, $C6, $C6, $C6, $C6, $FC ; D
        db $7E, $C0, $F8, $C0, $C0, $7E ; E
        db $7E, $C0, $F8, $C0, $C0, $C0 ; F
        db $7E, $C0, $CE, $C6, $C6, $7E ; G
        db $C6, $C6, $FE, $C6, $C6, $C6 ; H
        db $7E, $18, $18, $18, $18, $7E ; I
        db $06, $06, $06, $06, $C6, $7C ; J
        db $C6, $CC, $F8, $CC, $C6, $C6 ; K
        db $C0, $C0, $C0, $C0, $C0, $7E ; L
        db $C6, $EE, $FE, $D6, $C6, $C6 ; M
        db $C6, $E6, $F6, $DE, $CE, $C6 ; N
        db $7C, $C6, $C6, $C6, $C6, $7C ; O
        db $FC, $C6, $C6, $FC, $C0, $C0 ; P
        db $7C, $C6, $C6, $C6, $CC, $76 ; Q
        db $FC, $C6, $C6, $FC, $C6, $C6 ; R
        db $7E, $C0, $7C, $06, $06, $FC ; S
        db $7E, $18, $18, $18, $18, $18 ; T
        db $C6, $C6, $C6, $C6, $C6, $7C ; U
        db $C6, $C6, $C6, $C6, $6C, $38 ; V
        db $C6, $C6, $D6, $FE, $EE, $C6 ; W
        db $C6, $6C, $38, $38, $6C, $C6 ; X
        db $C6, $C6, $7E, $06, $06, $7C ; Y
        db $FE, $0C, $18, $30, $60, $FE ; Z
