//! Storing values in an integer without writing the words that they do not use.
//!
//! A plain move copies all six words, two at a time. Where they have just been written one by one,
//! the processor waits for that far longer than it takes to add or multiply them.

use std::mem;

use super::{BigInt, Double, Inline, Limbs, Pair, Word};

impl BigInt {
    #[inline(always)]
    pub(super) fn put_word(&mut self, word: i64) {
        match &mut self.0 {
            Word(place) => *place = word,
            _ => self.become_word(word),
        }
    }

    #[inline(always)]
    fn put_pair(&mut self, value: i128) {
        match &mut self.0 {
            Pair(place) => *place = Double(value),
            _ => self.become_pair(value),
        }
    }

    #[inline(always)]
    pub(super) fn put_double(&mut self, value: i128) {
        match i64::try_from(value) {
            Ok(word) => self.put_word(word),
            Err(_) => self.put_pair(value),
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
    fn become_word(&mut self, word: i64) {
        self.0 = Word(word);
    }

    #[inline(never)]
    fn become_pair(&mut self, value: i128) {
        self.0 = Pair(Double(value));
    }

    /// Takes the value of `other`, if that is one word or two.
    #[inline(always)]
    pub(super) fn copy_double(&mut self, other: &Self) -> bool {
        if let Word(word) = other.0 {
            self.put_word(word);
        } else if let Pair(Double(value)) = other.0 {
            self.put_pair(value);
        } else {
            return false;
        }
        true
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
            _ => self.0 = mem::replace(&mut other.0, Word(0)),
        }
    }
}
