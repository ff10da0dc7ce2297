; What a failed check of the stack calls, unless the program has its own.
.ifdef pdp11

__stack_overflow:
        iot
        br   __stack_overflow

.endif
