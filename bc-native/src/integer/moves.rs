//! Storing values in an integer without writing the words that they do not use.
//!
//! A plain move copies all six words, two at a time. Where they have just been written one by one,
//! the processor waits for that far longer than it takes to add or multiply them.

use std::mem;

use super::{BigInt, Double, Inline, Limbs, Pair};

impl BigInt {
    #[inline(always)]
    pub(super) fn put_double(&mut self, value: i128) {
        match &mut self.0 {
            Pair(place) => place.set(value),
            _ => self.become_pair(value),
        }
    }

    #[inline(always)]
    pub(super) fn put_limbs(&mut self, limbs: Limbs) {
        match &mut self.0 {
            Inline(place) => *place = limbs,
            other => *other = Inline(limbs),
        }
    }

    #[inline(never)]
    fn become_pair(&mut self, value: i128) {
        self.0 = Pair(Double::new(value));
    }

    #[inline(never)]
    pub(super) fn copy_long(&mut self, other: &Self) {
        match &other.0 {
            &Inline(limbs) => self.put_limbs(limbs),
            other => self.0 = other.clone(),
        }
    }

    #[inline(never)]
    pub(super) fn take_long(&mut self, other: &mut Self) {
        match other.0 {
            Inline(limbs) => self.put_limbs(limbs),
            _ => self.0 = mem::replace(&mut other.0, Pair(Double::new(0))),
        }
    }
}
