//! Compiled code.

use core::cell::RefCell;

use crate::Buffer;
use crate::bc::target::{Op, Signature};
use crate::number::Number;

/// Where an instruction finds the value that it works on. Taking the last operand straight from a
/// variable or a constant saves a push, a pop and a dispatch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operand {
    /// Popped from the stack.
    Popped,
    /// The variable that the argument names.
    Variable,
    /// The argument itself, which means the same in any base.
    Digit,
    /// The constant that the argument numbers.
    Constant,
    /// A copy of the top of the stack.
    Top,
    /// There is none, and the argument is something else.
    Nothing,
}

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub(super) op: Op,
    pub(super) operand: Operand,
    pub(super) argument: usize,
}

/// A string or a constant, as it was typed.
pub(super) struct Literal<I> {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) converted: RefCell<Converted<I>>,
}

/// The value of a constant in the base that it was last read in.
pub(super) struct Converted<I> {
    pub(super) radix: u8,
    pub(super) value: Number<I>,
}

/// In [`Converted::radix`], matches no base.
pub(super) const UNCONVERTED: u8 = 1;

/// A function, or the top-level code. An undefined function has no instructions.
pub(super) struct Function<I> {
    pub(super) code: Buffer<Instruction>,
    pub(super) literals: Buffer<Literal<I>>,
    pub(super) text: Buffer<u8>,
    pub(super) signature: Signature,
}

impl<I> Default for Function<I> {
    fn default() -> Self {
        Self {
            code: Buffer::new(),
            literals: Buffer::new(),
            text: Buffer::new(),
            signature: Signature::default(),
        }
    }
}

impl<I> Function<I> {
    pub(super) fn spelling(&self, literal: &Literal<I>) -> &[u8] {
        self.text.get(literal.start..literal.end).unwrap_or(&[])
    }
}
