; Start-up under Unix, which has cleared bss and left the arguments on the stack.
.ifdef pdp11

_start: mov  (sp), r0
        mov  sp, r1
        add  #2, r1
        jsr  pc, main
1:      trap 1                  ; exit
        br   1b

.endif
