//! The part of LLVM IR that rustc writes for a 16-bit target, and its parser.

mod alias;
mod constant;
mod debug;
pub(crate) mod float;
mod function;
mod inline_assembly;
mod lexer;
mod parser;
mod types;

pub(crate) use debug::{DebugInfo, Location};
pub(crate) use parser::{MODULE_START, parse};
pub(crate) use types::Type;

use crate::names::{Expr, Symbol};

#[derive(Debug, Default)]
pub(crate) struct Module {
    pub(crate) functions: Vec<Function>,
    pub(crate) globals: Vec<Global>,
    /// The text of `global_asm!`.
    pub(crate) assembly: String,
    /// What is marked `#[used]`, and so is linked though nothing refers to it.
    pub(crate) used: Vec<Symbol>,
    pub(crate) debug: DebugInfo,
    /// What supplies the names that the program leaves undefined.
    pub(crate) library: Option<Box<Module>>,
}

#[derive(Debug)]
pub(crate) struct Global {
    pub(crate) name: Symbol,
    pub(crate) initial: Operand,
    pub(crate) align: u32,
    /// Never written, and its address means nothing, so that equal ones may be merged.
    pub(crate) mergeable: bool,
    pub(crate) section: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: Symbol,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) result: Type,
    /// The entry block is first.
    pub(crate) blocks: Vec<Vec<Instruction>>,
    pub(crate) local_count: usize,
    pub(crate) section: Option<String>,
    /// Marked `#[cold]`.
    pub(crate) cold: bool,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub(crate) local: usize,
    pub(crate) ty: Type,
    pub(crate) facts: Facts,
}

/// What attributes, flags and metadata promise about a value.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Facts {
    /// The greatest unsigned value, unless it is poison.
    pub(crate) max: Option<u128>,
    /// Never undef or poison.
    pub(crate) defined: bool,
    /// A pointer to memory that nothing else reaches during the call.
    pub(crate) unaliased: bool,
    /// `nuw`: the exact unsigned result fits.
    pub(crate) no_unsigned_wrap: bool,
    /// `nneg`: the operand's sign bit is clear.
    pub(crate) non_negative: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Operand {
    pub(crate) ty: Type,
    pub(crate) value: Value,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Local(usize),
    /// Zero-extended from its type's width.
    Int(u128),
    Address(Expr),
    Undefined,
    Zero,
    Bytes(Vec<u8>),
    Aggregate(Vec<Operand>),
}

#[derive(Debug)]
pub(crate) struct Instruction {
    pub(crate) result: Option<usize>,
    /// The type of the result.
    pub(crate) ty: Type,
    pub(crate) kind: Kind,
    pub(crate) operands: Vec<Operand>,
    pub(crate) facts: Facts,
    pub(crate) location: Location,
}

/// Operands are in the order that LLVM writes them, except as noted.
#[derive(Debug, PartialEq)]
pub(crate) enum Kind {
    Binary(Binary),
    Compare(Predicate),
    Float(float::FloatOp),
    Select,
    /// Truncation, zero extension, `freeze`, and the casts that change no bit.
    Resize,
    SignExtend,
    /// `getelementptr`: a pointer, plus the offset, plus each further operand times its scale.
    Address {
        offset: u16,
        scales: Vec<u16>,
    },
    Load {
        aligned: bool,
        volatile: bool,
    },
    Store {
        aligned: bool,
        volatile: bool,
    },
    Alloca {
        size: u32,
        align: u32,
    },
    /// The callee is the first operand. `aligned` says which arguments point at even addresses.
    Call {
        aligned: Vec<bool>,
    },
    /// The operands go in R0 onwards. `outputs` has the register of each word of the result.
    Assembly {
        text: String,
        outputs: Vec<usize>,
    },
    Extract(Vec<u32>),
    Insert(Vec<u32>),
    /// The block that each operand comes from.
    Phi(Vec<usize>),
    /// One target, or two and a condition. `unlikely` is the index of a target that is seldom taken.
    Branch {
        targets: Vec<usize>,
        unlikely: Option<usize>,
    },
    /// The default target and then one for each case.
    Switch {
        targets: Vec<usize>,
        cases: Vec<u128>,
    },
    Return,
    Unreachable,
}

impl Instruction {
    /// Whether it takes or gives an integer whose values a `u128` cannot bound.
    pub(crate) fn is_overlong(&self) -> bool {
        self.ty.is_overlong() || self.operands.iter().any(|operand| operand.ty.is_overlong())
    }
}

impl Kind {
    /// Where control goes next, if this ends a block.
    pub(crate) fn targets(&self) -> Option<&[usize]> {
        match self {
            Self::Branch { targets, .. } | Self::Switch { targets, .. } => Some(targets),
            Self::Return | Self::Unreachable => Some(&[]),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Shl,
    Lshr,
    Ashr,
    Udiv,
    Urem,
    Sdiv,
    Srem,
}

/// A comparison. The unsigned ones have the PDP-11's names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Predicate {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Lo,
    Los,
    Hi,
    His,
}

impl Predicate {
    pub(crate) fn negated(self) -> Self {
        use Predicate::*;
        match self {
            Eq => Ne,
            Ne => Eq,
            Lt => Ge,
            Le => Gt,
            Gt => Le,
            Ge => Lt,
            Lo => His,
            Los => Hi,
            Hi => Los,
            His => Lo,
        }
    }

    /// The same test with its operands exchanged.
    pub(crate) fn swapped(self) -> Self {
        use Predicate::*;
        match self {
            Eq | Ne => self,
            Lt => Gt,
            Le => Ge,
            Gt => Lt,
            Ge => Le,
            Lo => Hi,
            Los => His,
            Hi => Lo,
            His => Los,
        }
    }

    pub(crate) fn unsigned(self) -> Self {
        use Predicate::*;
        match self {
            Lt => Lo,
            Le => Los,
            Gt => Hi,
            Ge => His,
            _ => self,
        }
    }

    pub(crate) fn is_signed(self) -> bool {
        self != self.unsigned()
    }

    pub(crate) fn is_equality(self) -> bool {
        matches!(self, Self::Eq | Self::Ne)
    }

    pub(crate) fn holds(self, a: u16, b: u16) -> bool {
        self.accepts(if self.is_signed() {
            (a as i16).cmp(&(b as i16))
        } else {
            a.cmp(&b)
        })
    }

    /// Whether it holds of two values that compare like this.
    pub(crate) fn accepts(self, order: std::cmp::Ordering) -> bool {
        use Predicate::*;
        match self {
            Eq => order.is_eq(),
            Ne => order.is_ne(),
            Lt | Lo => order.is_lt(),
            Le | Los => order.is_le(),
            Gt | Hi => order.is_gt(),
            Ge | His => order.is_ge(),
        }
    }
}

/// The greatest unsigned value of this width.
pub(crate) fn all_ones(bits: u32) -> u128 {
    u128::MAX
        .checked_shr(128u32.saturating_sub(bits))
        .unwrap_or(0)
}
