//! Products, quotients and shifts of numbers of up to about a hundred digits.
//!
//! They are worked out on the stack, scaling included, and only the result is copied to a block:
//! the operand's own, if that will do. Each gives false, and changes nothing, if the numbers are
//! too long or memory is short. The caller then takes the general way, which reports any failure.

use core::mem::{self, MaybeUninit};

use crate::arithmetic::compare_magnitudes;
use crate::limbs::{self, BASE, DIGITS, LONGEST_COLUMN, Limb, POWERS_OF_TEN, join, split};
use crate::{Int, poll};

const SCRATCH_LIMBS: usize = 96;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Quotient,
    Remainder,
}

/// Limbs to work in, each of which is written before it is read.
struct Scratch(MaybeUninit<[Limb; SCRATCH_LIMBS]>);

impl Scratch {
    #[inline(always)]
    fn new() -> Self {
        // On the PDP-11, clearing them would take longer than most operations.
        Self(if cfg!(target_arch = "msp430") {
            MaybeUninit::uninit()
        } else {
            MaybeUninit::zeroed()
        })
    }

    #[inline(always)]
    fn limbs(&mut self) -> &mut [Limb; SCRATCH_LIMBS] {
        // SAFETY: any bits are a limb, and none is read before it has been written.
        unsafe { self.0.assume_init_mut() }
    }

    /// Starts with `limbs` times ten to the power `places`, and gives its length. The top limb
    /// may be zero.
    #[inline(always)]
    fn load(&mut self, limbs: &[Limb], places: usize) -> usize {
        // Every remainder of whole numbers comes this way.
        if places == 0 {
            limbs::multiply(self.limbs(), limbs, 1);
            return limbs.len() + 1;
        }
        let (zeros, above) = self.limbs().split_at_mut(places / DIGITS);
        for zero in &mut *zeros {
            // SAFETY: it is a reference. Volatile, or this would become a call.
            unsafe { (zero as *mut Limb).write_volatile(0) };
        }
        limbs::multiply(above, limbs, POWERS_OF_TEN[places % DIGITS]);
        zeros.len() + limbs.len() + 1
    }
}

impl Int {
    /// Multiplies, and drops the last `places` digits.
    #[inline(never)]
    pub(crate) fn multiply_short(&mut self, other: &Self, places: usize) -> bool {
        let (mut own_spare, mut other_spare) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let (own_negative, mut long) = self.parts(&mut own_spare);
        let (other_negative, mut short) = other.parts(&mut other_spare);
        let negative = own_negative != other_negative;
        if long.len() < short.len() {
            mem::swap(&mut long, &mut short);
        }
        let (len, dropped) = (short.len() + long.len(), places / DIGITS);
        if len > SCRATCH_LIMBS || dropped >= len {
            return false;
        }
        let mut scratch = Scratch::new();
        let product = &mut scratch.limbs()[..len];
        if let &[factor] = short {
            limbs::multiply(product, long, factor);
        } else if short.len() > LONGEST_COLUMN {
            return false;
        } else {
            // The columns below the last two to be dropped add at most one for each of a column's
            // products to the upper of those two. They matter only if that could carry.
            let mut first = dropped.saturating_sub(2);
            loop {
                limbs::multiply_columns(product, short, long, first);
                if first == 0 || product[first + 1] < BASE - 2 * LONGEST_COLUMN as Limb {
                    break;
                }
                first = 0;
            }
        }
        let kept = &mut product[dropped..];
        if !places.is_multiple_of(DIGITS) {
            limbs::divide(kept, POWERS_OF_TEN[places % DIGITS]);
        }
        self.set_limbs(kept, negative)
    }

    #[inline(never)]
    pub(crate) fn shift_up_short(&mut self, places: usize) -> bool {
        let (mut spare, mut scratch) = (MaybeUninit::uninit(), Scratch::new());
        let (negative, limbs) = self.parts(&mut spare);
        if places / DIGITS + limbs.len() >= SCRATCH_LIMBS {
            return false;
        }
        let len = scratch.load(limbs, places);
        self.set_limbs(&scratch.limbs()[..len], negative)
    }

    /// Appends `places` zeros, and divides.
    #[inline(never)]
    pub(crate) fn divide_short(&mut self, divisor: &Self, places: usize, wanted: Wanted) -> bool {
        let (mut own_spare, mut other_spare) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let (own_negative, dividend) = self.parts(&mut own_spare);
        let (other_negative, divisor) = divisor.parts(&mut other_spare);
        let negative = own_negative != (other_negative && wanted == Wanted::Quotient);
        if places / DIGITS + dividend.len() + divisor.len() > SCRATCH_LIMBS - 3 {
            return false;
        }
        let mut scratch = Scratch::new();
        let len = scratch.load(dividend, places);
        let Some(result) = divide(scratch.limbs(), len, divisor, wanted) else {
            return false;
        };
        self.set_limbs(result, negative)
    }
}

/// Divides the first `len` limbs of `work`, which has room above them for the divisor and two
/// more. Gives nothing after an interrupt.
#[inline(always)]
fn divide<'w>(
    work: &'w mut [Limb; SCRATCH_LIMBS],
    mut len: usize,
    divisor: &[Limb],
    wanted: Wanted,
) -> Option<&'w [Limb]> {
    if work[len - 1] == 0 {
        len -= 1;
    }
    if len < divisor.len() {
        return Some(&work[..if wanted == Wanted::Quotient { 0 } else { len }]);
    }
    // Above the divisor's low zeros, which a short decimal at a long scale has, the sum is shorter.
    let mut significant = divisor;
    while let [0, higher @ ..] = significant {
        significant = higher;
    }
    let skipped = divisor.len() - significant.len();
    let left = match *significant {
        [limb] => i32::from(limbs::divide(&mut work[skipped..len], limb) as u16),
        [low, high] => match Limb::try_from(join(high, low)) {
            Ok(word) => i32::from(limbs::divide(&mut work[skipped..len], word) as u16),
            Err(_) => limbs::divide_by_pair(&mut work[skipped..len], join(high, low)),
        },
        // Subtracting a few times is quicker than preparing to divide.
        [.., top] if len == divisor.len() && work[len - 1] >> 2 < top => {
            let (rest, above) = work.split_at_mut(len);
            above[0] = 0;
            while compare_magnitudes(rest, divisor).is_ge() {
                limbs::subtract(rest, divisor);
                above[0] += 1;
            }
            return Some(match wanted {
                Wanted::Quotient => &above[..1],
                Wanted::Remainder => rest,
            });
        }
        [.., top] => {
            if work[len - 1] >= top {
                work[len] = 0;
                len += 1;
            }
            let (dividend, room) = work.split_at_mut(len);
            limbs::long_division(&mut dividend[skipped..], significant, room);
            poll().ok()?;
            let (remainder, quotient) = dividend.split_at(divisor.len());
            return Some(match wanted {
                Wanted::Quotient => quotient,
                Wanted::Remainder => remainder,
            });
        }
        [] => return None,
    };
    if wanted == Wanted::Quotient {
        return Some(&work[skipped..len]);
    }
    (work[skipped + 1], work[skipped]) = split(left, BASE);
    Some(&work[..skipped + 2])
}
