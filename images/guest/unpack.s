; Unpacks a program that is too large for a tape, and then starts the kernel.
; `docs/kernel.md` describes the packing. `cargo xtask images` defines the names in capitals.
;
; MTPI and MFPI reach the new memory through the user's pages, which the kernel later sets afresh.

_start: mov  #0o030340, @#0o177776      ; kernel mode, after user mode
        mov  #stack, sp
        mov  #0o172300, r0              ; the kernel's pages show memory as it is
        clr  r1
        jsr  pc, map
        mov  #0o177600, @#0o172356
        clr  @#0o172516
        mov  #1, @#0o177572

        mov  @#4, r5                    ; a trap now means that memory is too small
        mov  #too_small, @#4
        mov  #PACKED, r2
        mov  #TEXT_BLOCK, r1
        jsr  pc, unpack
        mov  #DATA_BLOCK, r1
        jsr  pc, unpack
        mov  r5, @#4
        clr  @#0o177572
        jmp  @#KERNEL

too_small:
        clr  @#0o177572
        mov  r5, @#4
        mov  #4, r0                     ; the status for a lack of memory
        halt
        br   _start

; Maps the eight pages whose descriptors are at r0, from block r1 on.
map:    mov  #8, r3
1:      mov  r1, 0o40(r0)
        mov  #0o77406, (r0)+
        add  #0o200, r1
        sob  r3, 1b
        rts  pc

; Unpacks the codes at r2 to block r1, as far as the code that ends them.
unpack: mov  #0o177600, r0
        jsr  pc, map
        clr  r1
next:   clr  r0
        bisb (r2)+, r0
        sub  #COMMON_WORDS, r0
        bpl  1f
        asl  r0
        mov  PACKED(r0), -(sp)          ; the table ends where the codes begin
        mtpi (r1)+
        br   next
1:      beq  done
        cmp  r0, #LONGEST_LITERAL
        bhi  3f
2:      tst  -(sp)                      ; r0 words follow
        movb (r2)+, (sp)
        movb (r2)+, 1(sp)
        mtpi (r1)+
        sob  r0, 2b
        br   next
3:      sub  #LONGEST_LITERAL - 1, r0   ; r0 words are repeated from the address that follows
        tst  -(sp)
        movb (r2)+, (sp)
        movb (r2)+, 1(sp)
        mov  (sp)+, r3
4:      mfpi (r3)+
        mtpi (r1)+
        sob  r0, 4b
        br   next
done:   rts  pc

        .word 0, 0, 0, 0, 0, 0
stack:  .word 0
