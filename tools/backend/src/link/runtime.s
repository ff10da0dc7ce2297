; Routines that compiled code calls. Only those that a program reaches are linked, and a program's
; own definition of a name takes the place of the one here.
.ifdef pdp11

_start: mov  #0o157400, sp
        mov  #__data_end, r0
        br   2f
1:      clr  (r0)+
2:      cmp  r0, #__bss_end
        blo  1b
        jsr  pc, main
3:      halt
        br   3b

__abort:
        iot
        rts  pc

; Unsigned r0 * r1 gives r0:r1. MUL takes a top bit as -32768, so the other factor is added back.
__multiply_16:
        clr  r2
        tst  r0
        bpl  1f
        mov  r1, r2
1:      tst  r1
        bpl  2f
        add  r0, r2
2:      mul  r1, r0
        add  r2, r0
        rts  pc

; r2:r0 * r3:r1 gives r0:r1.
__multiply_32:
        mul  r0, r3
        mov  r3, -(sp)
        mov  r2, r3
        mul  r1, r3
        add  (sp)+, r3
        jsr  pc, __multiply_16
        add  r3, r0
        rts  pc

; Unsigned r0 / r1 gives the quotient in r0 and the remainder in r1.
__divide_16:
        mov  r1, r2
        mov  r0, r1
        clr  r0
        cmp  r2, #1
        ble  1f
        div  r2, r0
        rts  pc
1:      bne  2f
        mov  r1, r0
        clr  r1
2:      cmp  r1, r2             ; A divisor with its top bit set goes in once at most.
        blo  3f
        sub  r2, r1
        inc  r0
3:      rts  pc

; Unsigned r0:r1 / r2:r3 gives the quotient in r0:r1 and the remainder in r2:r3.
__divide_32:
        tst  r2
        bne  5f
        mov  r3, r2
        asr  r2
        bmi  4f
        beq  4f
        cmp  r0, r2
        bhis 1f
        div  r3, r0             ; The quotient fits in 15 bits.
        mov  r1, r3
        mov  r0, r1
        clr  r0
        clr  r2
        rts  pc
1:      mov  r1, r2             ; Divide the high word, then 15 more bits, then the last bit.
        mov  r0, r1
        clr  r0
        div  r3, r0
        mov  r0, -(sp)
        mov  r1, r0
        mov  r2, r1
        ashc #-1, r0
        div  r3, r0
        asl  r0
        asr  r2
        rol  r1
        cmp  r1, r3
        blo  2f
        sub  r3, r1
        inc  r0
2:      mov  r1, r3
        mov  r0, r1
        mov  (sp)+, r0
        clr  r2
        rts  pc
4:      clr  r2
5:      mov  r4, -(sp)          ; One bit at a time.
        mov  r5, -(sp)
        mov  #32, -(sp)
        mov  r2, r4
        mov  r3, r5
        clr  r2
        clr  r3
6:      asl  r1
        rol  r0
        rol  r3
        rol  r2
        cmp  r2, r4
        bne  7f
        cmp  r3, r5
7:      blo  8f
        sub  r5, r3
        sbc  r2
        sub  r4, r2
        inc  r1
8:      dec  (sp)
        bne  6b
        tst  (sp)+
        mov  (sp)+, r5
        mov  (sp)+, r4
        rts  pc

; The same for signed numbers. The remainder has the dividend's sign.
__divide_signed_32:
        mov  r0, -(sp)
        mov  r2, -(sp)
        xor  r0, (sp)
        tst  r0
        bpl  1f
        neg  r0
        neg  r1
        sbc  r0
1:      tst  r2
        bpl  2f
        neg  r2
        neg  r3
        sbc  r2
2:      jsr  pc, __divide_32
        tst  (sp)+
        bpl  3f
        neg  r0
        neg  r1
        sbc  r0
3:      tst  (sp)+
        bpl  4f
        neg  r2
        neg  r3
        sbc  r2
4:      rts  pc

; Shifts unsigned r0:r1 right by -r2 places.
__shift_right_32:
        tst  r2
        beq  1f
        clc
        ror  r0
        ror  r1
        inc  r2
        ashc r2, r0
1:      rts  pc

; The long routines take in r0 the address of integers that are each r1 words long, low word first.

; Shifts one left by r2 places.
__shift_left_long:
        bic  #0xff00, r2
        beq  2f
1:      jsr  pc, __double_long
        sob  r2, 1b
2:      rts  pc

; Shifts one arithmetically right by r2 places.
__shift_right_long:
        bic  #0xff00, r2
        beq  4f
1:      add  r1, r0
        add  r1, r0
        mov  r1, r3
        asr  -(r0)
        br   3f
2:      ror  -(r0)
3:      sob  r3, 2b
        sob  r2, 1b
4:      rts  pc

; Doubles one, and leaves the bit that falls out in C. Changes only r3.
__double_long:
        mov  r0, -(sp)
        mov  r1, r3
        clc
1:      rol  (r0)+
        sob  r3, 1b
        mov  (sp)+, r0
        rts  pc

; The first, which starts as zero, becomes the product of the other two.
__multiply_long:
        mov  r4, -(sp)
        mov  r5, -(sp)
        asl  r1
        mov  r1, -(sp)          ; 6(sp): the bytes in each
        add  r0, r1
        mov  r1, -(sp)          ; 4(sp): the end of the product
        mov  r0, -(sp)          ; 2(sp): where the row begins
        clr  -(sp)              ; (sp): the row's word of the second
1:      mov  2(sp), r4
        mov  r4, r5
        add  6(sp), r5
        mov  (r5), (sp)
        beq  3f
        mov  4(sp), r5
        add  6(sp), r5
        clr  r3
2:      mov  (r5)+, r0
        mov  (sp), r1
        jsr  pc, __multiply_16
        add  r3, r1
        adc  r0
        add  r1, (r4)+
        adc  r0
        mov  r0, r3
        cmp  r4, 4(sp)
        blo  2b
3:      add  #2, 2(sp)
        cmp  2(sp), 4(sp)
        blo  1b
        add  #8, sp
        mov  (sp)+, r5
        mov  (sp)+, r4
        rts  pc

; Divides the first by the third. The first becomes the quotient, and the second, which starts as
; zero, the remainder. They have at least three words.
__divide_long:
        mov  r4, -(sp)
        mov  r5, -(sp)
        mov  r1, r2
        asl  r2
        mov  r0, r4
        add  r2, r4             ; the remainder, just above the dividend
        mov  r4, r5
        add  r2, r5             ; the divisor
        add  r5, r2
        mov  r1, r3
10:     tst  -(r2)              ; r3 counts the divisor's words, without zeros at the top.
        bne  11f
        sob  r3, 10b
11:     cmp  r3, #2
        bhi  20f
        mov  r4, -(sp)          ; A short divisor leaves a remainder that fits in r0:r1.
        mov  r0, -(sp)
        clr  r0
        clr  r1
12:     tst  2(r5)
        bne  13f
        mov  (r5), r3
        bmi  13f
        mov  r1, r0             ; DIV can take a word at a time.
        mov  -(r4), r1
        clr  r2
        jsr  pc, __divide_32
        mov  r1, (r4)
        mov  r3, r1
        br   18f
13:     mov  -(r4), r3
        mov  #16, r2
14:     asl  r3
        rol  r1
        rol  r0
        bcs  16f
        cmp  r0, 2(r5)
        bne  15f
        cmp  r1, (r5)
15:     blo  17f
16:     sub  (r5), r1
        sbc  r0
        sub  2(r5), r0
        inc  r3
17:     sob  r2, 14b
        mov  r3, (r4)
18:     cmp  r4, (sp)
        bhi  12b
        tst  (sp)+
        mov  (sp)+, r4
        mov  r1, (r4)+
        mov  r0, (r4)
        br   8f
20:     dec  r3                 ; So many words are less than the divisor, and move up at once.
        mov  r3, r5
        asl  r5
        add  r4, r5
        mov  r1, r2
21:     mov  -(r4), -(r5)
        sob  r2, 21b
        mov  r1, r2
        sub  r3, r2
        ash  #4, r2
22:     clr  -(r5)
        sob  r3, 22b
1:      asl  r1
        jsr  pc, __double_long
        mov  r0, r4
        add  r1, r4
        add  r1, r4
        mov  r4, r5
        add  r1, r5
        asr  r1
        mov  r1, r3
2:      cmp  -(r4), -(r5)
        blo  7f
        bhi  3f
        sob  r3, 2b
3:      inc  (r0)
        mov  r1, r3
        mov  r1, r4
        asl  r4
        mov  r4, r5
        add  r0, r4
        add  r4, r5
        clc
4:      sbc  (r4)
        bcc  5f
        sub  (r5)+, (r4)+       ; The word wrapped, and the borrow goes on.
        sec
        br   6f
5:      sub  (r5)+, (r4)+
6:      sob  r3, 4b
7:      sob  r2, 1b
8:      mov  (sp)+, r5
        mov  (sp)+, r4
        rts  pc

__count_ones:
        mov  r0, r1
        clr  r0
1:      asl  r1
        adc  r0
        tst  r1
        bne  1b
        rts  pc

__leading_zeros:
        mov  r0, r1
        mov  #-1, r0
        sec
1:      inc  r0
        rol  r1
        bcc  1b
        rts  pc

__trailing_zeros:
        mov  r0, r1
        mov  #-1, r0
        sec
1:      inc  r0
        ror  r1
        bcc  1b
        rts  pc

__reverse_bits:
        mov  r0, r1
        mov  #1, r0
1:      ror  r1
        rol  r0
        bcc  1b
        rts  pc

; The copying routines go to r0 from r1. Those without a number in their name take r2 bytes.
__move: cmp  r0, r1
        blos __copy
        add  r2, r0
        add  r2, r1
        bit  #1, r0
        bne  2f
        bit  #1, r1
        bne  2f
        clc
        ror  r2
        beq  4f
1:      mov  -(r1), -(r0)
        sob  r2, 1b
4:      adc  r2
2:      tst  r2
        beq  5f
3:      movb -(r1), -(r0)
        sob  r2, 3b
5:      rts  pc

__copy: bit  #1, r0
        bne  1f
        bit  #1, r1
        beq  __copy_even
1:      tst  r2
        beq  3f
2:      movb (r1)+, (r0)+
        sob  r2, 2b
3:      rts  pc

__copy_even:
        clc
        ror  r2
        beq  2f
1:      mov  (r1)+, (r0)+
        sob  r2, 1b
2:      bcc  3f
        movb (r1), (r0)
3:      rts  pc

__copy_32: mov (r1)+, (r0)+
__copy_30: mov (r1)+, (r0)+
__copy_28: mov (r1)+, (r0)+
__copy_26: mov (r1)+, (r0)+
__copy_24: mov (r1)+, (r0)+
__copy_22: mov (r1)+, (r0)+
__copy_20: mov (r1)+, (r0)+
__copy_18: mov (r1)+, (r0)+
__copy_16: mov (r1)+, (r0)+
__copy_14: mov (r1)+, (r0)+
__copy_12: mov (r1)+, (r0)+
__copy_10: mov (r1)+, (r0)+
__copy_8:  mov (r1)+, (r0)+
__copy_6:  mov (r1)+, (r0)+
        mov  (r1)+, (r0)+
        mov  (r1), (r0)
        rts  pc

; Fills r2 bytes at r0 with r1.
__fill: tst  r2
        beq  2f
1:      movb r1, (r0)+
        sob  r2, 1b
2:      rts  pc

; The same at an even address, with the byte in both halves of r1.
__fill_even:
        clc
        ror  r2
        beq  2f
1:      mov  r1, (r0)+
        sob  r2, 1b
2:      bcc  3f
        movb r1, (r0)
3:      rts  pc

bcmp:
memcmp: tst  r2
        beq  2f
1:      cmpb (r0)+, (r1)+
        bne  3f
        sob  r2, 1b
2:      clr  r0
        rts  pc
3:      mov  #1, r0
        bcc  4f
        neg  r0
4:      rts  pc

strlen: mov  r0, r1
1:      tstb (r0)+
        bne  1b
        sub  r1, r0
        dec  r0
        rts  pc

.endif
