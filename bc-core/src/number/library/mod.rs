//! The math library of `-l`.

use super::{Integer, Number, Rules};
use crate::{Error, Result};

/// The scale that loading the library sets.
pub const SCALE: usize = 20;

/// A function of the library. The discriminant is its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Function {
    /// `s(x)`
    Sine = b's',
    /// `c(x)`
    Cosine = b'c',
    /// `a(x)`
    Arctangent = b'a',
    /// `l(x)`
    Logarithm = b'l',
    /// `e(x)`
    Exponential = b'e',
    /// `j(n,x)`
    Bessel = b'j',
}

impl Function {
    /// Every function.
    pub const ALL: [Self; 6] = [
        Self::Sine,
        Self::Cosine,
        Self::Arctangent,
        Self::Logarithm,
        Self::Exponential,
        Self::Bessel,
    ];

    /// The one letter of its name.
    pub const fn name(self) -> u8 {
        self as u8
    }

    /// How many arguments it takes.
    pub const fn arity(self) -> usize {
        if matches!(self, Self::Bessel) { 2 } else { 1 }
    }
}

/// The program's own definitions of `s` and `a`, which Berkeley's `c` and `s` call.
pub trait Redefinitions<I> {
    /// Whether the program has replaced `function`.
    fn has(&self, function: Function) -> bool;

    /// Replaces `x` by the program's `function(x)`, run with `scale` set as given and then restored.
    fn call(&mut self, function: Function, x: &mut Number<I>, scale: usize) -> Result<()>;
}

/// A program that has redefined nothing.
impl<I> Redefinitions<I> for () {
    fn has(&self, _: Function) -> bool {
        false
    }

    fn call(&mut self, _: Function, _: &mut Number<I>, _: usize) -> Result<()> {
        Err(Error::Interrupted)
    }
}

/// Replaces `x` by `function(x)`, or by `j(order, x)`, at the caller's `scale`.
pub fn call<I: Integer>(
    function: Function,
    x: &mut Number<I>,
    order: &Number<I>,
    scale: usize,
    _rules: Rules,
    _program: &mut impl Redefinitions<I>,
) -> Result<()> {
    I::exact_function(function, x, order, scale)
}

/// The portable form of [`Integer::exact_function`].
pub fn exact<I: Integer>(_: Function, _: &mut Number<I>, _: &Number<I>, _: usize) -> Result<()> {
    Err(Error::TooLarge)
}
