target datalayout = "e-m:e-p:16:16-i32:16-i64:16-f32:16-f64:16-a:8-n8:16-S16"
target triple = "msp430-none-elf"

module asm ".ifdef pdp11"
module asm "twice: add r0, r0"
module asm "1: sob r1, 1b"
module asm " mov @#table+2, -(sp)"
module asm " rts pc"
module asm ".endif"

%pair = type { i8, i32 }

@table = internal constant [3 x i16] [i16 1, i16 poison, i16 -3], align 2
@text = private unnamed_addr constant <{ [2 x i8], ptr }> <{ [2 x i8] c"a\0A", ptr @table }>, align 2
@state = internal global %pair zeroinitializer, align 2

define internal { i16, i1 } @step(i16 %a, i32 %b) {
start:
  %wide = sext i16 %a to i32
  %product = mul nsw i32 %wide, %b
  %quotient = udiv i32 %product, 10
  %shifted = lshr i32 %quotient, 3
  %low = trunc i32 %shifted to i16
  %sum = call { i16, i1 } @llvm.uadd.with.overflow.i16(i16 %low, i16 7)
  %out = insertvalue { i16, i1 } %sum, i1 true, 1
  ret { i16, i1 } %out
}

define i16 @main() {
start:
  %slot = alloca [6 x i8], align 2
  call void @llvm.memcpy.p0.p0.i16(ptr align 2 %slot, ptr align 2 @text, i16 4, i1 false)
  br label %loop

loop:
  %i = phi i16 [ 0, %start ], [ %next, %more ]
  %at = getelementptr inbounds [3 x i16], ptr @table, i16 0, i16 %i
  %item = load i16, ptr %at, align 2
  %both = call { i16, i1 } @step(i16 %item, i32 70000)
  %value = extractvalue { i16, i1 } %both, 0
  store volatile i16 %value, ptr getelementptr inbounds (i8, ptr @state, i16 2), align 2
  switch i16 %value, label %more [
    i16 1, label %done
    i16 5, label %never
  ]

more:
  %next = add nuw i16 %i, 1
  %again = icmp ult i16 %next, 3
  br i1 %again, label %loop, label %done

never:
  unreachable

done:
  %byte = load i8, ptr %slot, align 1
  %odd = icmp slt i8 %byte, 0
  %result = select i1 %odd, i16 %i, i16 %value
  %doubled = call i16 @twice(i16 %result)
  ret i16 %doubled
}

declare i16 @twice(i16)
declare { i16, i1 } @llvm.uadd.with.overflow.i16(i16, i16)
declare void @llvm.memcpy.p0.p0.i16(ptr, ptr, i16, i1)
