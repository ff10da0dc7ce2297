//! What the parser speaks to: the operations of a stack machine, and whoever takes them down.

use super::names::{Name, Names};
use super::problem::{Outcome, Problem};
use super::streams::{DialectRef, Severity, Streams};
use crate::{Buffer, Port};

/// An operation. The comments give its argument and its effect on the stack, top last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    /// `name`: → x
    Load = 0,
    /// a b → 0 or 1, like all relations. Their bits 1, 2 and 4 accept less, equal and greater.
    Less = 1,
    Equal = 2,
    LessOrEqual = 3,
    Greater = 4,
    NotEqual = 5,
    GreaterOrEqual = 6,
    /// a b → a + b, like the five that follow.
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,

    /// x → -x, and likewise the five that follow.
    Negate,
    Not,
    /// Turns anything but zero into 1.
    Truth,
    Sqrt,
    Length,
    ScaleOf,
    /// x → printed, with a newline.
    Print,
    /// x → printed.
    PrintItem,
    /// `levels`: x → returned. It leaves that many bodies, the function's included.
    Return,
    /// x →
    Discard,

    /// i x → x i x
    Tuck,
    /// `label`: x → begins a body that runs if x is not zero.
    Branch,
    /// `label`: x → x if that is zero. Otherwise drops it and runs the body that follows.
    And,
    /// `label`: x → x unless that is zero. Otherwise drops it and runs the body that follows.
    Or,

    /// `name`: x →
    Store,
    /// What the virtual machine makes of a store to `scale` and its like.
    StoreBuiltIn,
    /// `name`: x → hides the variable's value under x.
    PushVariable,
    /// `name`: i → a\[i\]
    LoadElement,
    /// `name`: x i →
    StoreElement,
    /// `name`: i x →
    StoreUnder,

    /// `name`: → an array as an argument.
    PassArray,
    /// `name`: → x, uncovering the value under it.
    PopVariable,
    /// `name`: arguments → result. [`Op::Arguments`] follows.
    Call,
    /// `count`
    Arguments,
    /// → the number read.
    Read,
    /// → a random number.
    Random,
    /// Prints a string statement.
    Text,
    /// Prints a string in a `print` list.
    TextItem,
    Halt,
    /// Prints the engine's limits, or its terms.
    Limits,
    Warranty,

    /// `levels`: leaves that many bodies, the loop's included.
    Break,
    /// `levels`: leaves that many bodies inside the loop's.
    Continue,

    // Only the virtual machine has these.
    /// `distance`
    Jump,
    /// `position`: x → goes back to the instruction after that one, unless x is zero.
    Repeat,
    /// `name`: like [`Op::Call`], but of the library's function whatever the name now means.
    CallLibrary,

    // The virtual machine has these under other names, or not at all.
    /// → the constant.
    Constant,
    /// `explicit`: → 0. Only if it is explicit does dc need a space before it.
    Zero,
    /// x → x x
    Duplicate,
    /// x → x + 1
    Increment,
    /// x → x - 1
    Decrement,
    /// Comes before the operand of [`Op::Negate`].
    Minus,
    /// Comes between a relation and the [`Op::Branch`] that it decides.
    Test,

    // The modern dialect's come last. Those that take only numbers are first.
    /// x → x without its fraction.
    Truncate,
    /// x n → x with n places.
    Places,
    /// x n → x with its point moved.
    ShiftLeft,
    ShiftRight,
    /// x → |x|
    Absolute,
    /// x → a random number below x.
    RandBelow,
    /// x y m → x^y % m
    ModularPower,
    /// x y array → x / y, with the remainder in the array.
    DivideWithRemainder,
    /// x → the length of a number, a string or an array.
    Measure,
    /// x → 0 or 1.
    IsNumber,
    IsString,
    /// x → a string.
    Asciify,
    /// x → printed as bytes.
    Stream,
    /// x y → y x
    Swap,
    /// `depth`: x → puts x in place of the value that deep.
    Replace,
    /// Leaves a void function.
    ReturnNothing,
    /// → the value of `seed`, or of the built-in function of this name.
    LoadSeed,
    Rand,
    MaxIbase,
    MaxObase,
    MaxScale,
    MaxRand,
    LineLength,
    GlobalStacks,
    LeadingZero,
}

/// The operations are declared in groups, so that each question is one comparison.
impl Op {
    #[inline(always)]
    fn is_within(self, first: Self, last: Self) -> bool {
        first as u8 <= self as u8 && self as u8 <= last as u8
    }

    #[inline(always)]
    pub(super) fn is_relation(self) -> bool {
        self.is_within(Self::Less, Self::GreaterOrEqual)
    }

    /// Whether it takes a value from the stack.
    #[inline(always)]
    pub(super) fn takes_value(self) -> bool {
        self.is_within(Self::Less, Self::StoreUnder)
    }

    /// Whether it is a relation or one of `+ - * / %`.
    #[inline(always)]
    pub(super) fn is_operator(self) -> bool {
        self.is_within(Self::Less, Self::Remainder)
    }

    /// Whether an operator's result can be much longer than its operands.
    #[inline(always)]
    pub(super) fn may_need_room(self) -> bool {
        self as u8 >= Self::Multiply as u8
    }

    /// Whether only the modern dialect has it.
    #[inline(always)]
    pub(super) fn is_modern(self) -> bool {
        self as u8 >= Self::Truncate as u8
    }

    /// Whether a modern operation refuses a string as its last operand.
    #[inline(always)]
    pub(super) fn takes_only_numbers(self) -> bool {
        self.is_within(Self::Truncate, Self::DivideWithRemainder)
    }

    /// Whether a modern operation has any operand.
    #[inline(always)]
    pub(super) fn has_operand(self) -> bool {
        self.is_within(Self::Truncate, Self::Replace)
    }

    #[inline(always)]
    pub(super) fn takes_name(self) -> bool {
        self == Self::Load || self.is_within(Self::Store, Self::Call)
    }

    #[inline(always)]
    pub(super) fn takes_array(self) -> bool {
        self.is_within(Self::LoadElement, Self::PassArray)
    }
}

/// A stretch of code that does not simply run once, at the point where the parser closes it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Body {
    /// The only branch of an `if`.
    If,
    /// The first of two branches.
    Then,
    /// The second branch, after a first that began at this position.
    Else(usize),
    /// The statement of a loop, after which `continue` resumes. The body is not closed yet.
    Round,
    /// A loop's statement, step and repeated test.
    Loop,
    /// The right operand of [`Op::And`] or [`Op::Or`].
    Operand(Op),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Variable,
    /// A variable that an earlier local of the same name outranks, as in dc. It is never seen.
    Repeated,
    Array,
    Reference,
}

/// A parameter or an auto.
#[derive(Clone, Copy)]
pub(super) struct Local {
    pub(super) name: Name,
    pub(super) storage: Storage,
}

impl Local {
    #[inline(always)]
    pub(super) fn is_array(&self) -> bool {
        matches!(self.storage, Storage::Array | Storage::Reference)
    }
}

/// All of a function but its code.
#[derive(Default)]
pub(super) struct Signature {
    pub(super) name: Name,
    pub(super) void: bool,
    /// Whether its last locals are [`names::STACKED`](super::names::STACKED).
    pub(super) restores_globals: bool,
    /// How many of the locals, from the first, are parameters.
    pub(super) parameters: usize,
    /// How many of the locals are arrays.
    pub(super) arrays: usize,
    pub(super) locals: Buffer<Local>,
}

/// Takes down the code for one line, statement or definition at a time.
///
/// Code is addressed by position and holds no absolute address, so a span of it can be moved.
pub(super) trait Target<'a> {
    type Port: Port + 'a;
    type Dialect: DialectRef;

    /// Whether the code must have the original's form, and not only its effect.
    const VERBATIM: bool;

    fn streams(&mut self) -> &mut Streams<'a, Self::Port, Self::Dialect>;

    fn names(&mut self) -> &mut Names;

    /// The signature of the definition in progress.
    fn signature(&mut self) -> &mut Signature;

    /// The position of the next operation.
    fn here(&self) -> usize;

    fn emit(&mut self, op: Op, argument: usize) -> Outcome;

    /// Emits [`Op::Constant`], [`Op::Text`] or [`Op::TextItem`].
    fn literal(&mut self, op: Op, text: &[u8]) -> Outcome;

    /// Appends a copy of a span.
    fn repeat(&mut self, from: usize, to: usize) -> Outcome;

    /// Removes a span, which no jump crosses.
    fn remove(&mut self, from: usize, to: usize);

    /// A name for a body that is about to be compiled.
    fn label(&mut self) -> Outcome<usize>;

    /// Closes the body that began at `start`.
    fn close(&mut self, body: Body, start: usize, label: usize) -> Outcome;

    /// Leaves a function undefined.
    fn undefine(&mut self, name: Name);

    /// Makes the signature and the code so far into a function.
    fn define(&mut self) -> Outcome;

    fn is_void(&self, name: Name) -> bool;

    /// Runs the code so far, and forgets it. The stack is kept for the rest of the line.
    fn run(&mut self);

    /// Forgets all about the line, whether it has run or not.
    fn reset(&mut self);

    /// Reports a fault in the text of the program.
    fn report(&mut self, severity: Severity, problem: Problem, subject: &[u8]) {
        self.streams().report_text(severity, problem, subject);
    }

    /// Stands in for a statement that a syntax error has dropped.
    fn dropped(&mut self) {}
}
