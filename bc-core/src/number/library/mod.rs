//! The math library of `-l`.

mod berkeley;
mod exact;
mod pad;

pub use exact::exact;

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
#[cfg_attr(target_arch = "msp430", optimize(size))]
pub fn call<I: Integer>(
    function: Function,
    x: &mut Number<I>,
    order: &Number<I>,
    scale: usize,
    rules: Rules,
    program: &mut impl Redefinitions<I>,
) -> Result<()> {
    let habits = rules.has(Rules::BERKELEY_HABITS);
    if function == Function::Logarithm && x.integer.sign().is_le() {
        *x = Number::small(-1);
        x.integer.shift_up(scale)?;
        x.integer.add(&I::small(1))?;
        return x.rescale(if habits { 0 } else { scale });
    }
    if habits && function == Function::Arctangent && x.is_zero() {
        return x.truncate();
    }
    let redirected = habits
        && match function {
            Function::Sine => program.has(Function::Arctangent),
            Function::Cosine => program.has(Function::Arctangent) || program.has(Function::Sine),
            _ => false,
        };
    if redirected || rules.has(Rules::BERKELEY_LIBRARY) {
        return berkeley::evaluate(function, x, order, scale, rules, program);
    }
    let mut order = order.try_clone()?;
    if !habits {
        order.truncate()?;
    }
    I::exact_function(function, x, &order, scale)
}
