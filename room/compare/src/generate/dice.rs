//! Random choices, in a form that lets one be the argument of another.

use std::cell::RefCell;
use std::ops::RangeInclusive;

pub(super) struct Dice(RefCell<fastrand::Rng>);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(RefCell::new(fastrand::Rng::with_seed(seed)))
    }

    pub(super) fn roll(&self, range: RangeInclusive<u32>) -> u32 {
        self.0.borrow_mut().u32(range)
    }

    pub(super) fn percent(&self, chance: u32) -> bool {
        self.roll(1..=100) <= chance
    }

    pub(super) fn pick<T: Copy>(&self, choices: &[T]) -> T {
        *self.pick_from(choices)
    }

    pub(super) fn pick_from<'a, T>(&self, choices: &'a [T]) -> &'a T {
        &choices[self.roll(0..=choices.len() as u32 - 1) as usize]
    }

    /// `count` characters from an ASCII alphabet.
    pub(super) fn word(&self, alphabet: &str, count: u32) -> String {
        (0..count)
            .map(|_| char::from(self.pick(alphabet.as_bytes())))
            .collect()
    }
}
