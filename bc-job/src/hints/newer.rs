//! Finds the newer dialects that take what the chosen one does not.

use std::fmt;

use bc_core::number::Rules;
use bc_core::{Dialect, Syntax};

use super::topic::{Finding, Topic};

/// Some of [`Dialect::EVERY`]. It displays as the option that chooses one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Choice([bool; Dialect::EVERY.len()]);

impl Choice {
    /// The dialects after `dialect` that `suit`, if there are any.
    pub(super) fn after(dialect: &Dialect, suit: impl Fn(&Dialect) -> bool) -> Option<Self> {
        let mut is_newer = false;
        let chosen = std::array::from_fn(|at| {
            let other = Dialect::EVERY[at];
            let is_chosen = is_newer && suit(other);
            is_newer |= other == dialect;
            is_chosen
        });
        chosen.contains(&true).then_some(Self(chosen))
    }

    /// The newer dialects that have `syntax`, if `dialect` lacks it.
    pub(super) fn with(syntax: Syntax, dialect: &Dialect) -> Option<Self> {
        (!dialect.allows(syntax)).then_some(())?;
        Self::after(dialect, |other| other.allows(syntax))
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = Dialect::EVERY.iter().zip(self.0);
        let names: Vec<_> = all
            .filter_map(|(dialect, is_chosen)| is_chosen.then_some(dialect.name))
            .collect();
        match &names[..] {
            [others @ .., last] if !others.is_empty() => {
                write!(formatter, "--dialect {} or {last}", others.join(", "))
            }
            _ => write!(formatter, "--dialect {}", names.concat()),
        }
    }
}

/// A value that some dialects keep small.
#[derive(Clone, Copy, Debug)]
pub(super) enum Range {
    Exponent,
    Scale,
    Ibase,
    Subscript,
}

impl Range {
    pub(super) fn largest(self, dialect: &Dialect) -> u64 {
        let largest = match self {
            Self::Exponent => dialect
                .numbers
                .contains(Rules::SMALL_EXPONENTS)
                .then_some(9999),
            Self::Scale => Some(dialect.largest_scale()),
            Self::Ibase => dialect.largest_ibase(),
            Self::Subscript => Some(dialect.largest_subscript()),
        };
        largest.map_or(u64::MAX, u64::from)
    }

    /// Advice on a value above the range, if a newer dialect goes at least twice as far.
    pub(super) fn advise(self, dialect: &Dialect) -> Option<Finding> {
        let (most, name) = (self.largest(dialect), dialect.name);
        let option = Choice::after(dialect, |other| self.largest(other) / 2 >= most)?;
        let what = match self {
            Self::Exponent => "an exponent",
            Self::Scale => "scale",
            Self::Ibase => "ibase",
            Self::Subscript => "a subscript",
        };
        Topic::Range(most).advise(format!("{what} stops at {most} in {name}; use {option}"))
    }
}
