//! Compiled code.

use core::cell::OnceCell;
use core::slice;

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
    /// A decimal digit, which the argument names like a variable.
    Digit,
    /// The constant that the argument numbers.
    Constant,
    /// A variable that this instruction loads, the next changes by a digit, and the third stores.
    Counter,
    /// A [`Counter`](Self::Counter) that the fourth instruction loads again, as a loop's test does.
    TestedCounter,
    /// A variable that this instruction loads, and the next stores in another.
    Copied,
    /// A copy of the top of the stack.
    Top,
    /// There is none, and the argument is something else.
    Nothing,
    /// A [`Variable`](Self::Variable) that is the left term of a sum, in a dialect where that matters.
    LeftVariable,
    /// The same for a [`Constant`](Self::Constant).
    LeftConstant,
}

impl Operand {
    /// Whether it is a variable that begins a statement which can be run whole.
    #[inline(always)]
    pub(super) fn is_marked(self) -> bool {
        matches!(self, Self::Counter | Self::TestedCounter | Self::Copied)
    }

    /// Whether the argument says what the value is.
    #[inline(always)]
    pub(super) fn is_named(self) -> bool {
        matches!(self, Self::Variable | Self::Digit | Self::Constant)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub(super) op: Op,
    pub(super) operand: Operand,
    pub(super) argument: usize,
}

/// A place in the code, from which the next instruction is cheap to reach.
#[derive(Clone)]
pub(super) struct Cursor<'p> {
    all: slice::Iter<'p, Instruction>,
    rest: slice::Iter<'p, Instruction>,
}

impl<'p> Cursor<'p> {
    #[inline(always)]
    pub(super) fn new(code: &'p [Instruction], position: usize) -> Self {
        let mut cursor = Self {
            all: code.iter(),
            rest: code.iter(),
        };
        cursor.skip(position);
        cursor
    }

    #[inline(always)]
    pub(super) fn position(&self) -> usize {
        self.all.len() - self.rest.len()
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> Option<&'p Instruction> {
        self.rest.clone().next()
    }

    /// The next `N` instructions.
    #[inline(always)]
    pub(super) fn peek_several<const N: usize>(&self) -> Option<&'p [Instruction; N]> {
        self.rest.as_slice().first_chunk()
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.rest.next();
    }

    #[inline(always)]
    pub(super) fn skip(&mut self, distance: usize) {
        if let Some(last) = distance.checked_sub(1) {
            self.jump(last);
        }
    }

    /// Passes the next instruction and `distance` more.
    #[inline(always)]
    pub(super) fn jump(&mut self, distance: usize) {
        // Unlike a new slice, this leaves the end as it is, so it need not be worked out again.
        self.rest.nth(distance);
    }

    /// Goes to the instruction after the one at `position`.
    #[inline(always)]
    pub(super) fn go_past(&mut self, position: usize) {
        self.rest = self.all.clone();
        self.rest.nth(position);
    }
}

/// A string or a constant, as it was typed.
pub(super) struct Literal<I> {
    /// Where its text ends, and the next one's begins.
    pub(super) end: usize,
    pub(super) converted: OnceCell<Converted<I>>,
}

/// The value of a constant in the base that it was first read in.
pub(super) struct Converted<I> {
    pub(super) radix: u8,
    pub(super) value: Number<I>,
}

impl<I> Literal<I> {
    /// The constant's value in this base, if that is known.
    #[inline(always)]
    pub(super) fn value(&self, radix: u8) -> Option<&Number<I>> {
        let converted = self.converted.get()?;
        (converted.radix == radix).then_some(&converted.value)
    }
}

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
    /// The text of the literal with this number.
    pub(super) fn spelling(&self, index: usize) -> &[u8] {
        let end = |index| {
            self.literals
                .get(index)
                .map_or(0, |literal: &Literal<I>| literal.end)
        };
        (self.text.get(end(index.wrapping_sub(1))..end(index))).unwrap_or(&[])
    }
}
