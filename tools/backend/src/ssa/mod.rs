//! The middle form: static single assignment in which every value is one 16-bit word.
//!
//! Blocks take parameters where LLVM has phi nodes. A condition is exactly 0 or 1.

pub(crate) mod bits;
pub(crate) mod branches;
pub(crate) mod cleanup;
mod fold;
pub(crate) mod loops;
mod print;
pub(crate) mod schedule;
pub(crate) mod simplify;
pub(crate) mod verify;

use crate::graph::Graph;
use crate::llvm::{Location, Predicate};
use crate::names::{Expr, Symbol};

pub(crate) type Var = usize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Var(Var),
    Const(Expr),
    /// The address of this byte of the function's local variables.
    Frame(u16),
    Undefined,
}

impl Value {
    pub(crate) const ZERO: Self = Self::number(0);
    pub(crate) const ONE: Self = Self::number(1);

    pub(crate) const fn number(number: u16) -> Self {
        Self::Const(Expr::number(number))
    }

    pub(crate) fn as_number(self) -> Option<u16> {
        if let Self::Const(expr) = self {
            expr.as_number()
        } else {
            None
        }
    }

    pub(crate) fn as_var(self) -> Option<Var> {
        if let Self::Var(var) = self {
            Some(var)
        } else {
            None
        }
    }
}

/// A question about two words.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub(crate) predicate: Predicate,
    /// Looks only at the low bytes.
    pub(crate) byte: bool,
    /// Compares `a & b` with zero, and not `a` with `b`.
    pub(crate) masked: bool,
}

impl Test {
    pub(crate) const NONZERO: Self = Self::words(Predicate::Ne);

    pub(crate) const fn words(predicate: Predicate) -> Self {
        Self {
            predicate,
            byte: false,
            masked: false,
        }
    }

    pub(crate) fn with(self, predicate: Predicate) -> Self {
        Self { predicate, ..self }
    }

    pub(crate) fn negated(self) -> Self {
        self.with(self.predicate.negated())
    }

    pub(crate) fn holds(self, a: u16, b: u16) -> bool {
        let (a, b) = if self.masked { (a & b, 0) } else { (a, b) };
        let shift = if self.byte { 8 } else { 0 };
        self.predicate.holds(a << shift, b << shift)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Access {
    pub(crate) byte: bool,
    pub(crate) volatile: bool,
    pub(crate) offset: Expr,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    /// Shifts by 1 to 15 places.
    Shl(u16),
    Shr(u16),
    Sar(u16),
    /// `a, count`: `ASH`, which shifts right when the count is negative.
    Shift,
    SwapBytes,
    /// Copies bit 7 through the high byte.
    SignExtend,
    /// The low bit of a low byte that is 0 or 1.
    Truth,
    Compare(Test),
    /// `condition, a, b`
    Select,
    /// The words of two integers, each low word first, give the words of the result.
    AddWide,
    SubWide,
    /// `a, b` give the `high, low` words of their signed product.
    MulWide,
    /// `high, low, divisor` give a signed `quotient, remainder`. The quotient must fit.
    Div,
    /// `high, low, count` give `high, low`, as `ASHC` does.
    ShiftPair,
    /// `base`. A byte is sign-extended.
    Load(Access),
    /// `base, value`
    Store(Access),
    /// `callee, arguments...`. A pure call neither reads nor writes memory.
    Call {
        pure: bool,
    },
}

impl Op {
    /// Whether the result depends on the arguments alone, and nothing else happens.
    pub(crate) fn is_pure(self) -> bool {
        !matches!(
            self,
            Self::Load(_) | Self::Store(_) | Self::Call { pure: false }
        )
    }

    /// Whether it must run even if its results are unused.
    pub(crate) fn has_effect(self) -> bool {
        match self {
            Self::Load(access) => access.volatile,
            _ => !self.is_pure(),
        }
    }

    pub(crate) fn is_commutative(self) -> bool {
        matches!(
            self,
            Self::Add | Self::Mul | Self::And | Self::Or | Self::Xor | Self::MulWide
        )
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Inst {
    pub(crate) op: Op,
    pub(crate) args: Vec<Value>,
    pub(crate) results: Vec<Var>,
    pub(crate) location: Location,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) target: usize,
    pub(crate) args: Vec<Value>,
}

impl Edge {
    pub(crate) fn to(target: usize) -> Self {
        Self {
            target,
            args: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum ExitKind {
    Jump,
    /// Takes the first edge if the test holds, and otherwise the second.
    Branch(Test),
    /// Takes the edge that its argument numbers.
    Table,
    Return,
    #[default]
    Unreachable,
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) struct Exit {
    pub(crate) kind: ExitKind,
    pub(crate) args: Vec<Value>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) location: Location,
}

impl Exit {
    pub(crate) fn jump(edge: Edge) -> Self {
        Self {
            kind: ExitKind::Jump,
            args: Vec::new(),
            edges: vec![edge],
            location: Location::default(),
        }
    }

    pub(crate) fn branch(condition: Value, yes: Edge, no: Edge) -> Self {
        let kind = ExitKind::Branch(Test::NONZERO);
        Self {
            kind,
            args: vec![condition, Value::ZERO],
            edges: vec![yes, no],
            location: Location::default(),
        }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = Value> {
        self.args
            .iter()
            .chain(self.edges.iter().flat_map(|edge| &edge.args))
            .copied()
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.args
            .iter_mut()
            .chain(self.edges.iter_mut().flat_map(|edge| &mut edge.args))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) params: Vec<Var>,
    pub(crate) insts: Vec<Inst>,
    pub(crate) exit: Exit,
    /// Seldom runs.
    pub(crate) cold: bool,
}

impl Block {
    /// The variables that it reads, once for each use.
    pub(crate) fn uses(&self) -> impl Iterator<Item = Var> {
        let args = self.insts.iter().flat_map(|inst| &inst.args).copied();
        args.chain(self.exit.values()).filter_map(Value::as_var)
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let args = self.insts.iter_mut().flat_map(|inst| &mut inst.args);
        args.chain(self.exit.values_mut())
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Function {
    pub(crate) name: Symbol,
    /// The first is the entry. Its parameters are the function's, and no edge leads to it.
    pub(crate) blocks: Vec<Block>,
    /// For each variable, the bits that the source does not promise to be clear.
    pub(crate) promised: Vec<u16>,
    /// Parameters that point at memory which nothing else reaches.
    pub(crate) unaliased: Vec<Var>,
    /// The bytes of local variables.
    pub(crate) frame_size: u16,
    pub(crate) result_words: usize,
    pub(crate) hot: bool,
}

impl Function {
    pub(crate) fn new_var(&mut self) -> Var {
        self.promised.push(u16::MAX);
        self.promised.len() - 1
    }

    pub(crate) fn var_count(&self) -> usize {
        self.promised.len()
    }

    pub(crate) fn add_block(&mut self, exit: Exit) -> usize {
        self.blocks.push(Block {
            exit,
            ..Block::default()
        });
        self.blocks.len() - 1
    }

    /// Adds an instruction with one result to the end of a block.
    pub(crate) fn append(&mut self, block: usize, op: Op, args: &[Value]) -> Value {
        let result = self.new_var();
        self.blocks[block].insts.push(Inst {
            op,
            args: args.into(),
            results: vec![result],
            location: Location::default(),
        });
        Value::Var(result)
    }

    pub(crate) fn graph(&self) -> Graph {
        let targets = |block: &Block| block.exit.edges.iter().map(|edge| edge.target).collect();
        Graph::new(self.blocks.iter().map(targets).collect())
    }

    pub(crate) fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(|block| &block.insts)
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.blocks.iter().flat_map(|block| &block.exit.edges)
    }

    pub(crate) fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.var_count()];
        for var in self.blocks.iter().flat_map(Block::uses) {
            counts[var] += 1;
        }
        counts
    }

    /// For each variable, the instruction that computes it. A parameter has none.
    pub(crate) fn definitions(&self) -> Vec<Option<Inst>> {
        let mut definitions = vec![None; self.var_count()];
        for inst in self.insts() {
            for &result in &inst.results {
                definitions[result] = Some(inst.clone());
            }
        }
        definitions
    }

    /// Replaces each use of a variable that has a replacement, following chains of them.
    pub(crate) fn substitute(&mut self, replacements: &[Option<Value>]) {
        for value in self.blocks.iter_mut().flat_map(Block::values_mut) {
            *value = resolve(*value, replacements);
        }
    }
}

fn resolve(mut value: Value, replacements: &[Option<Value>]) -> Value {
    while let Some(&Some(next)) = value.as_var().and_then(|var| replacements.get(var)) {
        value = next;
    }
    value
}

/// The operation and arguments that give `value`, if it is an instruction's only result.
pub(crate) fn parts(definitions: &[Option<Inst>], value: Value) -> Option<(Op, &[Value])> {
    let inst = definitions.get(value.as_var()?)?.as_ref()?;
    (inst.results.len() == 1).then_some((inst.op, &inst.args[..]))
}
