//! A scratch pad of numbers, on which both libraries do their sums.
//!
//! It keeps them small on the PDP-11. A step is one call with one constant word, nothing is
//! dropped until the end, and the first failure is remembered instead of being passed up from every
//! step. After it, steps do nothing and every question is answered no, so loops end.

use core::cmp::Ordering;
use core::mem;

use crate::number::{Integer, Number, Precision, Rules};
use crate::{Error, Result};

/// A place on the pad.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Zero,
    One,
    Two,
    Half,
    /// The argument, and in the end the result.
    X,
    /// The order of the Bessel function.
    Order,
    /// A series' running power or latest term.
    Term,
    /// What each term is multiplied by.
    Ratio,
    /// A series' sum, or the numerator of that.
    Sum,
    Denominator,
    /// The number of the step.
    K,
    /// What a step divides by.
    Factor,
    OldSum,
    OldDenominator,
    A,
    B,
}

const SLOTS: usize = 16;

const ADD: u16 = 0;
const SUBTRACT: u16 = 1;
const MULTIPLY: u16 = 2;
const DIVIDE: u16 = 3;
const ROOT: u16 = 4;
const TRUNCATE: u16 = 5;

/// An operation and its three slots, four bits each.
#[inline(always)]
const fn step(operation: u16, to: Slot, a: Slot, b: Slot) -> u16 {
    operation << 12 | (to as u16) << 8 | (a as u16) << 4 | b as u16
}

pub(super) struct Pad<I> {
    slots: [Number<I>; SLOTS],
    /// The working scale and rounding, which steps follow just as bc's operators do.
    pub(super) precision: Precision,
    status: Result<()>,
}

impl<I: Integer> Pad<I> {
    /// Runs `work` on a pad that holds the arguments, and leaves its [`Slot::X`] in `x`.
    #[inline]
    pub(super) fn run(
        x: &mut Number<I>,
        order: &Number<I>,
        precision: Precision,
        work: impl FnOnce(&mut Self),
    ) -> Result<()> {
        let mut pad = Self {
            slots: [(); SLOTS].map(|()| Number::small(0)),
            precision,
            status: Ok(()),
        };
        pad.constant(Slot::One, 1, 0);
        pad.constant(Slot::Two, 2, 0);
        pad.constant(Slot::Half, 5, 1);
        pad.apply(Slot::Order, |slot| {
            order.try_clone().map(|order| *slot = order)
        });
        mem::swap(x, &mut pad.slots[Slot::X as usize]);
        work(&mut pad);
        mem::swap(x, &mut pad.slots[Slot::X as usize]);
        pad.status
    }

    /// Changes a slot in any way, unless something has failed.
    #[inline(always)]
    pub(super) fn apply(&mut self, slot: Slot, change: impl FnOnce(&mut Number<I>) -> Result<()>) {
        if self.status.is_ok() {
            self.status = change(&mut self.slots[slot as usize]);
        }
    }

    #[inline(never)]
    fn perform(&mut self, step: u16) {
        if self.status.is_ok() {
            self.status = self.try_perform(step);
        }
    }

    #[inline(always)]
    fn try_perform(&mut self, step: u16) -> Result<()> {
        let slot = |shift: u16| usize::from(step >> shift) % SLOTS;
        let (to, a, b) = (slot(8), slot(4), slot(0));
        I::poll()?;
        let b = &self.slots[b].try_clone()?;
        if to != a {
            self.slots[to] = self.slots[a].try_clone()?;
        }
        let to = &mut self.slots[to];
        match step >> 12 {
            ADD => to.add(b),
            SUBTRACT => to.subtract(b),
            MULTIPLY => to.multiply(b, self.precision),
            // As in dc. It happens when pi, at scale 0, is 0.
            DIVIDE if b.is_zero() => to.set(0),
            DIVIDE => to.divide(b, self.precision),
            ROOT => to.root(self.precision.scale),
            _ => to.cut(self.precision.scale, false),
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, to: Slot, a: Slot, b: Slot) {
        self.perform(step(ADD, to, a, b));
    }

    #[inline(always)]
    pub(super) fn subtract(&mut self, to: Slot, a: Slot, b: Slot) {
        self.perform(step(SUBTRACT, to, a, b));
    }

    #[inline(always)]
    pub(super) fn multiply(&mut self, to: Slot, a: Slot, b: Slot) {
        self.perform(step(MULTIPLY, to, a, b));
    }

    #[inline(always)]
    pub(super) fn divide(&mut self, to: Slot, a: Slot, b: Slot) {
        self.perform(step(DIVIDE, to, a, b));
    }

    #[inline(always)]
    pub(super) fn negate(&mut self, to: Slot, a: Slot) {
        self.subtract(to, Slot::Zero, a);
    }

    /// The root of a positive number.
    #[inline(always)]
    pub(super) fn root(&mut self, to: Slot, a: Slot) {
        self.perform(step(ROOT, to, a, Slot::Zero));
    }

    /// Drops any places beyond the working scale, and adds none.
    #[inline(always)]
    pub(super) fn truncate(&mut self, to: Slot, a: Slot) {
        self.perform(step(TRUNCATE, to, a, Slot::Zero));
    }

    #[inline(never)]
    pub(super) fn copy(&mut self, to: Slot, a: Slot) {
        let value = self.slots[a as usize].try_clone();
        self.apply(to, |slot| value.map(|mut value| slot.take_from(&mut value)));
    }

    #[inline(never)]
    pub(super) fn absolute(&mut self, to: Slot, a: Slot) {
        let operation = if self.is_negative(a) { SUBTRACT } else { ADD };
        self.perform(step(operation, to, Slot::Zero, a));
    }

    /// Stores `digits / 10^scale`.
    #[inline(never)]
    pub(super) fn constant(&mut self, to: Slot, digits: i16, scale: usize) {
        self.slots[to as usize] = Number::new(I::small(digits), scale);
    }

    #[inline(never)]
    pub(super) fn count(&mut self, to: Slot, count: usize) {
        self.apply(to, |slot| slot.set(count));
    }

    /// How two slots compare; equal once something has failed.
    #[inline(never)]
    pub(super) fn compare(&mut self, a: Slot, b: Slot) -> Ordering {
        let order = self.slots[a as usize].compare(&self.slots[b as usize]);
        self.or_fail(order).unwrap_or(Ordering::Equal)
    }

    #[inline(always)]
    pub(super) fn less(&mut self, a: Slot, b: Slot) -> bool {
        self.compare(a, b).is_lt()
    }

    #[inline(always)]
    pub(super) fn differs(&mut self, a: Slot, b: Slot) -> bool {
        self.compare(a, b).is_ne()
    }

    #[inline(never)]
    pub(super) fn is_nonzero(&self, a: Slot) -> bool {
        self.status.is_ok() && !self.slots[a as usize].is_zero()
    }

    #[inline(never)]
    pub(super) fn is_negative(&self, a: Slot) -> bool {
        self.status.is_ok() && self.slots[a as usize].is_negative()
    }

    /// The digits before the point, or minus the zeros after it.
    #[inline(never)]
    pub(super) fn whole_digits(&self, a: Slot) -> isize {
        let number = &self.slots[a as usize];
        Self::beyond_scale(number.integer.digits(), number.scale)
    }

    /// `length(a) - scale(a)`, which under the Seventh Edition's rounding can be one too many.
    #[inline(never)]
    pub(super) fn counted_digits(&mut self, a: Slot) -> isize {
        let number = &self.slots[a as usize];
        let scale = number.scale;
        let length = number.length(self.precision, Rules::SIGNIFICANT_LENGTH);
        Self::beyond_scale(self.or_fail(length).unwrap_or(0), scale)
    }

    /// `digits - scale`. Capping it keeps it in range, and still too large for a working scale.
    #[inline(always)]
    fn beyond_scale(digits: usize, scale: usize) -> isize {
        digits.min(scale + I::MAX_SCALE).wrapping_sub(scale) as isize
    }

    /// The whole part of a slot's magnitude, saturated. The slot loses its fraction.
    #[inline(never)]
    pub(super) fn take_count(&mut self, a: Slot) -> usize {
        self.apply(a, Number::truncate);
        self.slots[a as usize]
            .integer
            .magnitude()
            .unwrap_or(usize::MAX)
    }

    /// Sets the working scale to `scale + extra`.
    #[inline(never)]
    pub(super) fn set_scale(&mut self, scale: usize, extra: usize) {
        match scale.checked_add(extra) {
            Some(scale) if scale <= I::MAX_SCALE => self.precision.scale = scale,
            _ => self.status = self.status.and(Err(Error::TooLarge)),
        }
    }

    /// Raises the working scale.
    #[inline(never)]
    pub(super) fn widen(&mut self, extra: usize) {
        self.set_scale(self.precision.scale, extra);
    }

    #[inline(always)]
    fn or_fail<T>(&mut self, result: Result<T>) -> Option<T> {
        let result = self.status.and(result);
        self.status = result.as_ref().map(|_| ()).map_err(|&error| error);
        result.ok()
    }
}
