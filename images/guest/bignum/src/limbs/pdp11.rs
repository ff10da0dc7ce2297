//! The loops of `portable.rs` in assembly. They take most of the time of any long
//! calculation, and most need `DIV` by a divisor of which no compiler can know that it is large
//! enough.

use super::{BASE, Limb};

macro_rules! four_times {
    ($text:expr) => {
        concat!($text, $text, $text, $text)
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

divide_limbs:                           ; r0 end of the limbs, r1 count, r2 divisor
        mov  r4, -(sp)
        mov  r0, r3
        mov  r1, r4
        clr  r1
1:      mov  r1, r0                     ; the remainder
        mul  #{base}, r0
        add  -(r3), r1
        adc  r0
        div  r2, r0
        mov  r0, (r3)
        sob  r4, 1b
        mov  r1, r0
        mov  (sp)+, r4
        rts  pc

; The register pairs take turns, so that each finds the carry in the other.
add_product_of_limbs:                   ; r0 limbs, r1 count, r2 factor, r3 sum
        mov  r4, -(sp)
        mov  r5, -(sp)
        mov  r1, -(sp)
        mov  r2, -(sp)
        mov  r0, r2
        clr  r0
        clr  r4
        bic  #0o177770, r1              ; the odd limbs first, at 16 bytes of code each
        mul  #-16, r1
        jmp  2f(r1)
1:",
    four_times!(
        r"
        add  (r3), r4
        mov  (r2)+, r0
        mul  (sp), r0
        add  r4, r1
        adc  r0
        div  #{base}, r0
        mov  r1, (r3)+
        add  (r3), r0
        mov  (r2)+, r4
        mul  (sp), r4
        add  r0, r5
        adc  r4
        div  #{base}, r4
        mov  r5, (r3)+"
    ),
    r"
2:      sub  #8, 2(sp)
        bcc  1b
        mov  r4, r0
        cmp  (sp)+, (sp)+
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
    four_times!(four_times!(
        r"
        mov  (r3)+, r0
        mul  -(r2), r0
        add  r1, r5
        adc  r4
        add  r0, r4"
    )),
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
);

unsafe extern "C" {
    /// The quotient is the result's low word, and the remainder its high one.
    safe fn split_pair(high: i16, low: i16, divisor: Limb) -> i32;
    fn add_limbs(sum: *mut Limb, count: usize, addend: *const Limb) -> bool;
    fn subtract_limbs(difference: *mut Limb, count: usize, subtrahend: *const Limb) -> bool;
    fn divide_limbs(end: *mut Limb, count: usize, divisor: Limb) -> Limb;
    fn add_product_of_limbs(limbs: *const Limb, count: usize, factor: Limb, sum: *mut Limb)
    -> Limb;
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
pub(crate) fn multiply(limbs: &mut [Limb], factor: Limb) -> Limb {
    let start = limbs.as_mut_ptr();
    // SAFETY: the loop touches `count` limbs, and reads each before it writes it.
    unsafe { add_product_of_limbs(start, limbs.len(), factor - 1, start) }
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
pub(crate) fn add_product(sum: &mut [Limb], limbs: &[Limb], factor: Limb) -> Limb {
    let count = sum.len().min(limbs.len());
    // SAFETY: the loop touches `count` limbs of each.
    unsafe { add_product_of_limbs(limbs.as_ptr(), count, factor, sum.as_mut_ptr()) }
}

#[inline(always)]
pub(crate) fn column(rising: &[Limb], falling: &[Limb], carry: &mut u32) -> Limb {
    let count = rising.len().min(falling.len());
    // SAFETY: the loop reads `count` limbs of each.
    unsafe { column_of_limbs(rising.as_ptr(), count, falling.as_ptr_range().end, carry) }
}
