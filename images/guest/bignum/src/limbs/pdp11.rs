//! The loops of `portable.rs` in assembly. They take most of the time of any long
//! calculation, and most need `DIV` by a divisor of which no compiler can know that it is large
//! enough.

use super::{BASE, LARGE_SCALE, LONGEST_COLUMN, Limb};

macro_rules! four_times {
    ($text:expr) => {
        concat!($text, $text, $text, $text)
    };
}

macro_rules! five_times {
    ($text:expr) => {
        concat!(four_times!($text), $text)
    };
}

/// Adds one product of a column to r4:r5, in 10 bytes of code.
macro_rules! one_product {
    () => {
        r"
        mov  (r3)+, r0
        mul  -(r2), r0
        add  r1, r5
        adc  r4
        add  r0, r4"
    };
}

/// [`LONGEST_COLUMN`] of them.
#[cfg(not(feature = "small"))]
macro_rules! longest_column {
    () => {
        five_times!(five_times!(one_product!()))
    };
}

#[cfg(feature = "small")]
macro_rules! longest_column {
    () => {
        five_times!(one_product!())
    };
}

core::arch::global_asm!(
    r"
.ifdef pdp11
split_pair:                             ; r0 high word, r1 low word, r2 divisor
        div  r2, r0
        rts  pc

; Each of these two has a loop for after a carry and one for after none.
add_limbs:                              ; r0 sum, r1 count, r2 addend
1:      add  (r2)+, (r0)
        cmp  (r0)+, #{base}
        bge  4f
2:      sob  r1, 1b
        clr  r0
        rts  pc
3:      inc  (r0)
        add  (r2)+, (r0)
        cmp  (r0)+, #{base}
        blt  2b
4:      sub  #{base}, -2(r0)
        sob  r1, 3b
        mov  #1, r0
        rts  pc

subtract_limbs:                         ; r0 difference, r1 count, r2 subtrahend
1:      sub  (r2)+, (r0)+
        bmi  4f
2:      sob  r1, 1b
        clr  r0
        rts  pc
3:      dec  (r0)
        sub  (r2)+, (r0)+
        bpl  2b
4:      add  #{base}, -2(r0)
        sob  r1, 3b
        mov  #1, r0
        rts  pc

multiply_limbs:                         ; r0 limbs, r1 count, r2 factor, r3 result
        cmp  r2, #1
        bne  2f
1:      mov  (r0)+, (r3)+
        sob  r1, 1b
        clr  (r3)
        rts  pc
2:      mov  r4, -(sp)
        mov  r5, -(sp)
        mov  r2, -(sp)
        mov  r0, r2
        mov  r1, r5
        clr  r4
3:      mov  (r2)+, r0
        mul  (sp), r0
        add  r4, r1
        adc  r0
        div  #{base}, r0
        mov  r1, (r3)+
        mov  r0, r4
        sob  r5, 3b
        mov  r4, (r3)
        tst  (sp)+
        mov  (sp)+, r5
        mov  (sp)+, r4
        rts  pc

divide_limbs:                           ; r0 end of the limbs, r1 count, r2 divisor
        mov  r0, r3
        clr  r0
        cmp  r2, #1
        beq  4f
        mov  r4, -(sp)
        mov  r1, r4
        mov  -(r3), r1
        cmp  r1, r2
        blt  3f
        br   2f
1:      mov  r1, r0                     ; the remainder
        mul  #{base}, r0
        add  -(r3), r1
        adc  r0
2:      div  r2, r0
3:      mov  r0, (r3)
        sob  r4, 1b
        mov  r1, r0
        mov  (sp)+, r4
4:      rts  pc

; The divisor and the remainder, r4:r5, are in binary, and shifted until the divisor's high word has
; 15 bits. Their low words are then even, so halving makes them fit for MUL and loses nothing.
divide_limbs_by_pair:                   ; r0 end of the limbs, r1 their start, r3:r2 divisor
        mov  r4, -(sp)
        mov  r5, -(sp)
        mov  r1, -(sp)                  ; 8(sp): the start
        mov  r3, r4
        mov  r2, r5
        mov  #-1, r1
        cmp  r4, #64
        bhis 1f
        ashc #8, r4
        mov  #7, r1
1:      inc  r1
        asl  r5
        rol  r4
        bpl  1b
        ror  r4
        ror  r5
        mov  r1, -(sp)                  ; 6(sp): the shift
        mov  r4, -(sp)                  ; 4(sp), 2(sp): the divisor
        mov  r5, -(sp)
        ror  r5
        mov  r5, -(sp)                  ; (sp): half its low word
        mov  r0, r3
        clr  r4
        mov  -(r3), r5
        mov  r4, (r3)
        ashc r1, r4
2:      mov  r4, r2                     ; r2 times the base above r4:r5 is the next dividend
        mov  r5, r4
        clr  r0
        ror  r4
        mul  #{twice_base}, r4
        mov  -(r3), r1
        ashc 6(sp), r0
        add  r1, r5
        adc  r4
        add  r0, r4
        mov  r2, r0
        mul  #{base}, r0
        add  r4, r1
        adc  r0
        div  4(sp), r0
        mov  r1, r4
        mov  r0, r2                     ; the guess
        asl  r0
        mul  (sp), r0
        sub  r1, r5
        sbc  r4
        sub  r0, r4
        bpl  4f
3:      dec  r2
        add  2(sp), r5
        adc  r4
        add  4(sp), r4
        bmi  3b
4:      mov  r2, (r3)
        cmp  r3, 8(sp)
        bhi  2b
        clr  r0
        sub  6(sp), r0
        ashc r0, r4
        mov  r5, r0
        mov  r4, r1
        add  #10, sp
        mov  (sp)+, r5
        mov  (sp)+, r4
        rts  pc

long_division_of_limbs:                 ; r0 top limb, r1 divisor, r2 its count, r3 room, then rows
        mov  r4, -(sp)
        mov  r5, -(sp)
        mov  r1, -(sp)                  ; 10(sp): the divisor
        mov  r2, -(sp)                  ; 8(sp): its count
        mov  r3, -(sp)                  ; 6(sp): its complement, which a negative word ends
        mov  #{highest}, r5
1:      mov  r5, r4
        sub  (r1)+, r4
        mov  r4, (r3)+
        sob  r2, 1b
        mov  #-1, (r3)
        mov  r0, r3
        mov  -(r1), r5
        mov  -(r1), r4
        mov  r5, r2
        inc  r2
        clr  r0
        mov  #32767, r1
        div  r2, r0
        mov  r0, -(sp)                  ; 4(sp): the scale
        mul  r0, r5
        clr  r2
        cmp  r0, #{large_scale}
        blt  5f
        mov  4(sp), r1
        sub  #3, r1
        bmi  5f
        asl  r1
        add  6(sp), r1
        mul  (r1), r0
        div  #{base}, r0
        mov  r0, r2                     ; what the third limb adds
        mov  (sp), r0
5:      mul  r4, r0
        add  r2, r1
        adc  r0
        div  #{base}, r0
        add  r5, r0
        mov  r0, -(sp)                  ; 2(sp): the head
        tst  -(sp)                      ; (sp): the guess
2:      mov  (r3), r5
        mul  4(sp), r5
        mov  r5, r4
        mul  #{base}, r4
        mov  -2(r3), r0
        mul  4(sp), r0
        add  r1, r5
        adc  r4
        add  r0, r4
        mov  -4(r3), r0
        inc  r0
        mul  4(sp), r0
        ashc #3, r0
        inc  r0
        add  r0, r5
        adc  r4
        div  2(sp), r4
        mov  r4, (sp)
        beq  7f
        sub  8(sp), r3
        sub  8(sp), r3
        mov  6(sp), r2
        mov  (r2)+, r0
3:      add  (r3), r4                   ; The register pairs take turns, so that each finds the
        mul  (sp), r0                   ; carry in the other.
        add  r4, r1
        adc  r0
        div  #{base}, r0
        mov  r1, (r3)+
        mov  (r2)+, r4
        bmi  4f
        add  (r3), r0
        mul  (sp), r4
        add  r0, r5
        adc  r4
        div  #{base}, r4
        mov  r5, (r3)+
        mov  (r2)+, r0
        bpl  3b
        mov  r4, r0
4:      mov  r0, r4
        add  (r3), r4
        sub  (sp), r4
        beq  7f
6:      dec  (sp)
        mov  8(sp), r1
        mov  r3, r0
        sub  r1, r0
        sub  r1, r0
        mov  10(sp), r2
        jsr  pc, add_limbs
        add  r0, r4
        bne  6b
7:      mov  (sp), (r3)
        tst  -(r3)
        tstb {interrupted}
        bne  8f
        dec  18(sp)
        bne  2b
8:      add  #12, sp
        mov  (sp)+, r5
        mov  (sp)+, r4
        rts  pc

; Each column's sum is r4:r5. r2 comes to 3 as the end of the long operand's limbs in the column, as
; if there were no end to them.
columns_of_limbs:                       ; r0 short, r1 its end, r2 long, r3 its end, then
        mov  r4, -(sp)                  ; 14(sp): the result's limb, 16(sp): from there to that end
        mov  r5, -(sp)
        mov  r1, -(sp)
        mov  r0, -(sp)
        mov  r3, -(sp)
        mov  r2, -(sp)
        mov  14(sp), r2
        clr  r4
        clr  r5
        br   3f
1:",
    longest_column!(),
    r"
2:      mov  14(sp), r2
        cmp  r4, #{half_base}
        bhis 6f
        div  #{base}, r4
        mov  r5, (r2)+
        mov  r4, r5
        clr  r4
7:      mov  r2, 14(sp)
3:      add  16(sp), r2
        mov  4(sp), r3
        mov  r2, r1
        sub  2(sp), r1
        blos 4f
        add  r1, r3
        sub  r1, r2
4:      mov  r3, r1                     ; minus the bytes left in each, and the lesser count
        sub  6(sp), r1
        beq  8f
        mov  (sp), r0
        sub  r2, r0
        cmp  r0, r1
        ble  5f
        mov  r0, r1
5:      mov  r1, r0
        asl  r1
        asl  r1
        add  r0, r1
        jmp  2b(r1)
6:      clr  r0                         ; DIV would overflow, so 32768 bases at a time go to r0.
9:      inc  r0
        sub  #{half_base}, r4
        cmp  r4, #{half_base}
        bhis 9b
        div  #{base}, r4
        mov  r5, (r2)+
        mov  r4, r5
        asl  r5
        asr  r0
        ror  r5
        mov  r0, r4
        br   7b
8:      mov  r5, @14(sp)
        add  #8, sp
        mov  (sp)+, r5
        mov  (sp)+, r4
        rts  pc

; The total is r4:r5, plus 2(sp) times 32768 bases. Sixteen products cannot overflow r4 from
; below half the base, and from there the last DIV cannot overflow either.
column_of_limbs:                        ; r0 rising, r1 count, r2 end of falling, r3 carry
        mov  r4, -(sp)
        mov  r5, -(sp)
        mov  r3, -(sp)
        mov  (r3)+, r5
        mov  (r3), r4
        clr  -(sp)
        mov  r1, -(sp)
        mov  r0, r3
        bic  #0o177760, r1              ; the odd products first, at 10 bytes of code each
        mul  #-10, r1
        jmp  2f(r1)
1:",
    four_times!(four_times!(one_product!())),
    r"
2:      mov  r4, r1
        clr  r0
        div  #{half_base}, r0
        add  r0, 2(sp)
        mov  r1, r4
        sub  #16, (sp)
        bcc  1b
        div  #{base}, r4
        tst  (sp)+
        mov  (sp)+, r1
        asl  r4
        asr  r1
        ror  r4
        mov  (sp)+, r3
        mov  r4, (r3)+
        mov  r1, (r3)
        mov  r5, r0
        mov  (sp)+, r5
        mov  (sp)+, r4
        rts  pc
.endif",
    base = const BASE,
    half_base = const BASE / 2,
    twice_base = const BASE * 2,
    large_scale = const LARGE_SCALE,
    highest = const BASE - 1,
    interrupted = sym crate::INTERRUPTED,
);

unsafe extern "C" {
    /// The quotient is the result's low word, and the remainder its high one.
    safe fn split_pair(high: i16, low: i16, divisor: Limb) -> i32;
    fn add_limbs(sum: *mut Limb, count: usize, addend: *const Limb) -> bool;
    fn subtract_limbs(difference: *mut Limb, count: usize, subtrahend: *const Limb) -> bool;
    fn divide_limbs(end: *mut Limb, count: usize, divisor: Limb) -> Limb;
    fn multiply_limbs(limbs: *const Limb, count: usize, factor: Limb, result: *mut Limb);
    fn divide_limbs_by_pair(end: *mut Limb, start: *mut Limb, divisor: i32) -> i32;
    fn long_division_of_limbs(
        top: *mut Limb,
        divisor: *const Limb,
        count: usize,
        room: *mut Limb,
        rows: usize,
    );
    fn columns_of_limbs(
        short: *const Limb,
        short_end: *const Limb,
        long: *const Limb,
        long_end: *const Limb,
        result: *mut Limb,
        distance: usize,
    );
    fn column_of_limbs(
        rising: *const Limb,
        count: usize,
        falling_end: *const Limb,
        carry: &mut u32,
    ) -> Limb;
}

#[inline(always)]
pub(crate) fn split(value: i32, divisor: Limb) -> (Limb, Limb) {
    let both = split_pair((value >> 16) as i16, value as i16, divisor);
    (both as Limb, (both >> 16) as Limb)
}

#[inline(always)]
pub(crate) fn add(sum: &mut [Limb], addend: &[Limb]) -> bool {
    let count = sum.len().min(addend.len());
    // SAFETY: the loop touches `count` limbs of each, given that there are some.
    count != 0 && unsafe { add_limbs(sum.as_mut_ptr(), count, addend.as_ptr()) }
}

#[inline(always)]
pub(crate) fn subtract(difference: &mut [Limb], subtrahend: &[Limb]) -> bool {
    let count = difference.len().min(subtrahend.len());
    // SAFETY: the loop touches `count` limbs of each, given that there are some.
    count != 0 && unsafe { subtract_limbs(difference.as_mut_ptr(), count, subtrahend.as_ptr()) }
}

#[inline(always)]
pub(crate) fn multiply(result: &mut [Limb], limbs: &[Limb], factor: Limb) {
    assert!(!limbs.is_empty() && limbs.len() < result.len());
    // SAFETY: the loop reads `count` limbs, and writes one more.
    unsafe { multiply_limbs(limbs.as_ptr(), limbs.len(), factor, result.as_mut_ptr()) }
}

#[inline(always)]
pub(crate) fn multiply_in_place(limbs: &mut [Limb], factor: Limb) {
    assert!(limbs.len() > 1);
    let start = limbs.as_mut_ptr();
    // SAFETY: as above, and it reads each limb before it writes it.
    unsafe { multiply_limbs(start, limbs.len() - 1, factor, start) }
}

#[inline(always)]
pub(crate) fn multiply_columns(result: &mut [Limb], short: &[Limb], long: &[Limb], first: usize) {
    assert!(short.len() <= LONGEST_COLUMN && short.len() + long.len() == result.len());
    let (short, long) = (short.as_ptr_range(), long.as_ptr_range());
    let distance = (long.start.wrapping_add(1).addr()).wrapping_sub(result.as_ptr().addr());
    assert!(first < result.len());
    // SAFETY: the loop reads within both operands, and writes the result from `first` to its end.
    unsafe {
        let limb = result.as_mut_ptr().add(first);
        columns_of_limbs(short.start, short.end, long.start, long.end, limb, distance);
    }
}

#[inline(always)]
pub(crate) fn divide(limbs: &mut [Limb], divisor: Limb) -> Limb {
    if limbs.is_empty() {
        return 0;
    }
    // SAFETY: the loop touches `count` limbs, given that there are some.
    unsafe { divide_limbs(limbs.as_mut_ptr_range().end, limbs.len(), divisor) }
}

#[inline(always)]
pub(crate) fn divide_by_pair(limbs: &mut [Limb], divisor: i32) -> i32 {
    assert!(limbs.len() > 1);
    let limbs = limbs.as_mut_ptr_range();
    // SAFETY: the loop touches the limbs between the two, given that there is more than one.
    unsafe { divide_limbs_by_pair(limbs.end, limbs.start, divisor) }
}

#[inline(always)]
pub(crate) fn long_division(dividend: &mut [Limb], divisor: &[Limb], room: &mut [Limb]) {
    let count = divisor.len();
    assert!(1 < count && count < room.len());
    if let Some(rows @ 1..) = dividend.len().checked_sub(count) {
        // SAFETY: each row touches one limb of the dividend and the `count` below it.
        unsafe {
            let top = dividend.as_mut_ptr_range().end.sub(1);
            long_division_of_limbs(top, divisor.as_ptr(), count, room.as_mut_ptr(), rows);
        }
    }
}

#[inline(always)]
pub(crate) fn column(rising: &[Limb], falling: &[Limb], carry: &mut u32) -> Limb {
    let count = rising.len().min(falling.len());
    // SAFETY: the loop reads `count` limbs of each.
    unsafe { column_of_limbs(rising.as_ptr(), count, falling.as_ptr_range().end, carry) }
}
