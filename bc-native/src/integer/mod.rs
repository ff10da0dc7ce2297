//! The host's integers: a few machine words where that is enough, and otherwise malachite's.

mod double;
mod guard;
mod library;
mod limbs;
mod moves;
mod radix;
mod short;
mod tens;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use bc_core::number::library::Function;
use bc_core::number::{Integer, Number, Sink};
use bc_core::{Result, keep_headroom};
use malachite::base::num::arithmetic::traits::{DivRem, FloorSqrt, NegAssign, Pow, Square};
use malachite::{Integer as Wide, Natural};

use double::Double;
pub use guard::MAX_DIGITS;
pub(crate) use guard::{unwatch, watch};
use short::{Limbs, Wanted};

/// An integer of up to [`MAX_DIGITS`] digits. A clone shares them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BigInt(Repr);

/// A value always takes the first form that it fits.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    /// One word has no form of its own, or values near that size would make every branch a guess.
    Pair(Double),
    Inline(Limbs),
    Shared(Arc<Wide>),
}

use Repr::{Inline, Pair, Shared};

impl BigInt {
    fn new(value: Wide) -> Self {
        Self::if_short(&value).unwrap_or_else(|| Self(Shared(Arc::new(value))))
    }

    /// Like [`new`](Self::new), for a value that a program may keep. A great many short ones
    /// take far more memory than their bits, which are all that the guard counts.
    fn kept(value: Wide) -> Result<Self> {
        let kept = Self::new(value);
        if let Shared(wide) = &kept.0 {
            // It has two blocks: the handle's and the digits'.
            keep_headroom(0)?;
            keep_headroom(size_of_val(wide.unsigned_abs_ref().as_limbs_asc()))?;
        }
        Ok(kept)
    }

    #[inline]
    fn if_short(value: &Wide) -> Option<Self> {
        let mut short = Self::small(0);
        (short.set_inline(*value < 0, value.unsigned_abs_ref().as_limbs_asc())).then_some(short)
    }

    #[inline]
    fn from_double(value: i128) -> Self {
        Self(Pair(Double::new(value)))
    }

    #[inline]
    fn double(&self) -> Option<i128> {
        match self.0 {
            Pair(pair) => Some(pair.get()),
            Inline(_) | Shared(_) => None,
        }
    }

    #[inline(always)]
    fn word(&self) -> Option<i64> {
        self.double()?.try_into().ok()
    }

    /// The value as malachite holds it, which for a word takes no allocation.
    fn wide(&self) -> Cow<'_, Wide> {
        match &self.0 {
            Pair(pair) => Cow::Owned(Wide::from(pair.get())),
            Inline(_) => {
                let spare = &mut [0; 2];
                let (negative, limbs) = self.parts(spare);
                Cow::Owned(Wide::from_sign_and_abs(
                    !negative,
                    Natural::from_limbs_asc(limbs),
                ))
            }
            Shared(wide) => Cow::Borrowed(wide),
        }
    }

    fn bits(&self) -> u64 {
        let spare = &mut [0; 2];
        let (_, limbs) = self.parts(spare);
        64 * limbs.len() as u64 - limbs.last().map_or(0, |top| top.leading_zeros().into())
    }

    /// Applies an operation on values of two words, if both operands are such and so is the result.
    #[inline(always)]
    fn on_doubles(&mut self, other: &Self, operation: impl Fn(i128, i128) -> Option<i128>) -> bool {
        if let (Pair(a), Pair(b)) = (&mut self.0, &other.0)
            && let Some(result) = operation(a.get(), b.get())
        {
            a.set(result);
            return true;
        }
        false
    }

    /// The same with one operand.
    #[inline(always)]
    fn on_double(&mut self, operation: impl Fn(i128) -> Option<i128>) -> bool {
        self.on_doubles(&Self::small(0), |a, _| operation(a))
    }

    /// Applies an operation whose result has at most `bits` bits, in place if nothing shares the
    /// digits. One that is `slow` runs where it can be abandoned.
    #[inline]
    fn combine(
        &mut self,
        other: &Self,
        (bits, slow): (u64, bool),
        in_place: fn(&mut Wide, &Wide),
        afresh: fn(&Wide, &Wide) -> Wide,
    ) -> Result<()> {
        guard::admit(bits)?;
        keep_scratch_room(bits)?;
        if slow {
            let (a, b) = (self.clone(), other.clone());
            *self = Self::new(guard::abandonable(bits, move || {
                afresh(&a.wide(), &b.wide())
            })?);
        } else if let Shared(shared) = &mut self.0
            && let Some(wide) = Arc::get_mut(shared)
        {
            in_place(wide, &other.wide());
            if let Some(short) = Self::if_short(wide) {
                *self = short;
            }
        } else {
            *self = Self::kept(afresh(&self.wide(), &other.wide()))?;
        }
        Ok(())
    }

    /// The size of a sum, which is never slow.
    fn sum_cost(&self, other: &Self) -> (u64, bool) {
        (self.bits().max(other.bits()) + 1, false)
    }

    fn quotient_cost(&self, divisor: &Self) -> (u64, bool) {
        let (dividend, divisor) = (self.bits(), divisor.bits());
        (
            dividend,
            guard::is_slow(dividend.saturating_sub(divisor), divisor),
        )
    }

    #[inline(never)]
    fn add_wide(&mut self, other: &Self) -> Result<()> {
        if self.add_short(other, false) {
            return Ok(());
        }
        self.combine(other, self.sum_cost(other), |a, b| *a += b, |a, b| a + b)
    }

    #[inline(never)]
    fn subtract_wide(&mut self, other: &Self) -> Result<()> {
        if self.add_short(other, true) {
            return Ok(());
        }
        self.combine(other, self.sum_cost(other), |a, b| *a -= b, |a, b| a - b)
    }

    #[inline(never)]
    fn multiply_wide(&mut self, other: &Self) -> Result<()> {
        if self.multiply_short(other, 0) {
            return Ok(());
        }
        let (a, b) = (self.bits(), other.bits());
        let product = |a: &Wide, b: &Wide| {
            if std::ptr::eq(a, b) {
                a.square()
            } else {
                a * b
            }
        };
        self.combine(
            other,
            (a + b, guard::is_slow(a, b)),
            |a, b| *a *= b,
            product,
        )
    }

    #[inline(never)]
    fn divide_wide(&mut self, divisor: &Self) -> Result<()> {
        if self.divide_short(divisor, 0, Wanted::Quotient) {
            return Ok(());
        }
        self.combine(
            divisor,
            self.quotient_cost(divisor),
            |a, b| *a /= b,
            |a, b| a / b,
        )
    }

    #[inline(never)]
    fn remainder_wide(&mut self, divisor: &Self) -> Result<()> {
        if self.divide_short(divisor, 0, Wanted::Remainder) {
            return Ok(());
        }
        self.combine(
            divisor,
            self.quotient_cost(divisor),
            |a, b| *a %= b,
            |a, b| a % b,
        )
    }

    #[inline(never)]
    fn shift_up_wide(&mut self, places: usize) -> Result<()> {
        if self.is_zero() {
            return Ok(());
        }
        guard::check_size(self.bits().saturating_add(tens::bits(places)))?;
        self.multiply_wide(&tens::power(places)?)
    }

    #[inline(never)]
    fn compare_wide(&self, other: &Self) -> Ordering {
        match (self.parts(&mut [0; 2]), other.parts(&mut [0; 2])) {
            ((false, a), (false, b)) => limbs::compare(a, b),
            ((true, a), (true, b)) => limbs::compare(b, a),
            ((a_negative, _), (b_negative, _)) => b_negative.cmp(&a_negative),
        }
    }
}

/// Makes sure of the scratch space for an operation too small for the guard to look at each time.
/// Arrays and stacks may have taken the memory that it last saw.
#[inline]
fn keep_scratch_room(bits: u64) -> Result<()> {
    const COVERED_BY_HEADROOM: u64 = 1 << 19;
    const ALWAYS_GUARDED: u64 = 1 << 25;
    const MOST_SCRATCH: usize = 12 << 20;
    if (COVERED_BY_HEADROOM..ALWAYS_GUARDED).contains(&bits) {
        keep_headroom((bits as usize / 8 * 12).min(MOST_SCRATCH))?;
    }
    Ok(())
}

/// Runs an operation on numbers of up to `bits` bits, if there is memory for it.
fn run<T: Send + 'static>(
    bits: u64,
    slow: bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    keep_scratch_room(bits)?;
    guard::run(bits, slow, work)
}

/// The binary logarithm of a positive number, to nearly the precision of the type.
fn log2(limbs: &[u64]) -> f64 {
    match limbs {
        [] => f64::NEG_INFINITY,
        [only] => (*only as f64).log2(),
        [rest @ .., low, high] => {
            let top = u128::from(*high) << 64 | u128::from(*low);
            (top as f64).log2() + 64.0 * rest.len() as f64
        }
    }
}

impl Integer for BigInt {
    const MAX_SCALE: usize = i32::MAX as usize;
    const MAX_WORD: isize = isize::MAX;

    #[inline]
    fn as_word(&self) -> Option<isize> {
        self.double()?.try_into().ok()
    }

    #[inline]
    fn from_word(word: isize) -> Self {
        Self::from_double(word as i128)
    }

    #[inline]
    fn small(value: i16) -> Self {
        Self::from_double(value.into())
    }

    #[inline]
    fn try_clone(&self) -> Result<Self> {
        Ok(self.clone())
    }

    #[inline(always)]
    fn copy_from(&mut self, other: &Self) -> Result<()> {
        match other.double() {
            Some(value) => self.put_double(value),
            None => self.copy_long(other),
        }
        Ok(())
    }

    #[inline(always)]
    fn take_from(&mut self, other: &mut Self) {
        match other.double() {
            Some(value) => self.put_double(value),
            None => self.take_long(other),
        }
    }

    #[inline]
    fn magnitude(&self) -> Option<usize> {
        self.double()?.unsigned_abs().try_into().ok()
    }

    #[inline]
    fn sign(&self) -> Ordering {
        match &self.0 {
            Pair(pair) => pair.get().cmp(&0),
            _ if self.parts(&mut [0; 2]).0 => Ordering::Less,
            _ => Ordering::Greater,
        }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.double() == Some(0)
    }

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        match (self.double(), other.double()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.compare_wide(other),
        }
    }

    #[inline]
    fn digits(&self) -> usize {
        match &self.0 {
            Pair(pair) => pair.digits(),
            Inline(_) | Shared(_) => tens::digits(self.parts(&mut [0; 2]).1),
        }
    }

    fn negate(&mut self) -> Result<()> {
        let is_done = self.on_double(i128::checked_neg) || self.multiply_short(&Self::small(-1), 0);
        if !is_done {
            let cost = (self.bits(), false);
            self.combine(&Self::small(0), cost, |a, _| a.neg_assign(), |a, _| -a)?;
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, other: &Self) -> Result<()> {
        if self.on_doubles(other, i128::checked_add) {
            return Ok(());
        }
        self.add_wide(other)
    }

    #[inline]
    fn subtract(&mut self, other: &Self) -> Result<()> {
        if self.on_doubles(other, i128::checked_sub) {
            return Ok(());
        }
        self.subtract_wide(other)
    }

    #[inline]
    fn multiply(&mut self, other: &Self) -> Result<()> {
        if self.on_doubles(other, double::product) {
            return Ok(());
        }
        self.multiply_wide(other)
    }

    #[inline]
    fn divide(&mut self, divisor: &Self) -> Result<()> {
        if self.on_doubles(divisor, double::quotient) {
            return Ok(());
        }
        self.divide_wide(divisor)
    }

    #[inline]
    fn remainder(&mut self, divisor: &Self) -> Result<()> {
        if self.on_doubles(divisor, double::remainder) {
            return Ok(());
        }
        self.remainder_wide(divisor)
    }

    #[inline(always)]
    fn multiply_and_shift(&mut self, other: &Self, places: usize) -> bool {
        if let (Pair(a), Pair(b)) = (&mut self.0, &other.0)
            && let Some(product) = double::cut_product(a.get(), b.get(), places)
        {
            a.set(product);
            return true;
        }
        self.multiply_short(other, places)
    }

    #[inline]
    fn shift_and_divide(&mut self, places: usize, divisor: &Self) -> bool {
        self.on_doubles(divisor, |a, b| {
            double::quotient(double::shifted(a, places)?, b)
        }) || self.divide_short(divisor, places, Wanted::Quotient)
    }

    fn div_rem(&mut self, divisor: &Self, remainder: &mut Self) -> Result<()> {
        let (bits, slow) = self.quotient_cost(divisor);
        let (a, b) = (self.clone(), divisor.clone());
        let (quotient, rest) = run(bits, slow, move || (&*a.wide()).div_rem(&*b.wide()))?;
        (*self, *remainder) = (Self::kept(quotient)?, Self::kept(rest)?);
        Ok(())
    }

    #[inline]
    fn shift_up(&mut self, places: usize) -> Result<()> {
        if self.on_double(|a| double::shifted(a, places)) {
            return Ok(());
        }
        self.shift_up_wide(places)
    }

    fn shift_down(&mut self, places: usize) -> Result<()> {
        if self.multiply_and_shift(&Self::small(1), places) {
            return Ok(());
        }
        if tens::bits(places) > self.bits() + 2 {
            self.put_double(0);
            return Ok(());
        }
        self.divide(&tens::power(places)?)
    }

    fn write_decimal(&self, out: Sink) -> Result<()> {
        radix::write_decimal(self, out)
    }

    #[inline]
    fn poll() -> Result<()> {
        guard::poll()
    }

    #[inline]
    fn set(&mut self, value: usize) -> Result<()> {
        self.put_double(value as i128);
        Ok(())
    }

    fn power(&mut self, exponent: usize) -> Result<()> {
        if self.on_double(|a| double::power(a, exponent)) {
            return Ok(());
        }
        let bits = (log2(self.parts(&mut [0; 2]).1) * exponent as f64) as u64;
        let base = self.clone();
        let slow = guard::is_slow(bits / 2, bits / 2);
        *self = Self::kept(run(bits, slow, move || {
            (&*base.wide()).pow(exponent as u64)
        })?)?;
        Ok(())
    }

    fn root(&mut self) -> Result<()> {
        if self.on_double(|a| Some(i64::try_from(a).ok()?.checked_isqrt()?.into())) {
            return Ok(());
        }
        let (bits, square) = (self.bits(), self.clone());
        let slow = guard::is_slow(bits / 2, bits / 2);
        let root = run(bits, slow, move || {
            square.wide().unsigned_abs_ref().floor_sqrt()
        })?;
        *self = Self::kept(root.into())?;
        Ok(())
    }

    fn read_digits(&mut self, text: &[u8], base: &Self, highest: u8) -> Result<()> {
        match radix::read_word(text, base, highest) {
            Some(word) => self.put_double(word.into()),
            None => *self = radix::read(text, base, highest)?,
        }
        Ok(())
    }

    fn write_radix(&self, base: &Self, group: usize, out: Sink) -> Result<()> {
        radix::write(self, base, group, out)
    }

    fn exact_function(
        function: Function,
        x: &mut Number<Self>,
        order: &Number<Self>,
        scale: usize,
    ) -> Result<()> {
        library::evaluate(function, x, order, scale)
    }
}
