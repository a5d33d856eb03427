; Banks 2-4, for slot 2: sixteen colours (--BBGGRR) and a name of eight characters.
; The colours: unused, four skies, cloud and its shade, mountain and its shade, tree and its shade, water and its
; glint, sand, stars, text.

        org $0000
        db $00, $30, $34, $38, $3D, $3F, $3A, $2A, $25, $09, $04, $24, $3D, $1F, $30, $3F
        db "MORNING "

        org $4000
        db $00, $11, $12, $17, $0B, $2B, $27, $12, $11, $05, $00, $21, $1B, $06, $27, $2F
        db "SUNSET  "

        org $8000
        db $00, $00, $10, $20, $24, $25, $15, $15, $10, $14, $00, $10, $39, $15, $3F, $3E
        db "MIDNIGHT"

        org $BFFF
        db 0
