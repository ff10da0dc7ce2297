//! The program as lines of assembly: whole-program savings, addresses and encoding.

pub(crate) mod assembler;
pub(crate) mod data;
mod encode;
pub(crate) mod guard;
mod image;
mod relax;
pub(crate) mod share;
mod stack;
pub(crate) mod vectors;

use std::collections::{HashMap, HashSet};
use std::fmt;

use bc11_emu::isa::Op;
pub(crate) use data::Datum;
pub(crate) use image::{LINKER_NAMES, link};

use crate::machine::{Inst, Operand, Reg};
use crate::names::{Expr, Symbol};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum LineKind {
    Label(Symbol),
    Inst(Inst),
    /// A branch, which grows if it does not reach.
    Branch(Op, Symbol),
    /// A SOB, which becomes DEC and BNE if it does not reach.
    Count(Reg, Symbol),
    Word(Expr),
    Byte(u8),
    Even,
    /// Pads to this offset in the routine.
    Org(u16),
    /// Control never gets here.
    Unreachable,
}

impl LineKind {
    fn references(self) -> impl Iterator<Item = Symbol> {
        let symbols = match self {
            Self::Inst(inst) => inst.operands().map(Operand::symbol),
            Self::Branch(_, target) | Self::Count(_, target) => [Some(target), None],
            Self::Word(expr) => [expr.symbol, None],
            _ => [None, None],
        };
        symbols.into_iter().flatten()
    }

    /// Changes every symbol that it defines or refers to.
    fn renamed(mut self, rename: impl Fn(Symbol) -> Symbol) -> Self {
        match &mut self {
            Self::Label(symbol) | Self::Branch(_, symbol) | Self::Count(_, symbol) => {
                *symbol = rename(*symbol)
            }
            Self::Word(expr) => expr.symbol = expr.symbol.map(rename),
            Self::Inst(inst) => {
                for operand in inst.operands_mut() {
                    if let Operand::Imm(expr) | Operand::Mem { offset: expr, .. } = operand {
                        expr.symbol = expr.symbol.map(&rename);
                    }
                }
            }
            _ => {}
        }
        self
    }

    /// Whether the next line is reached only through a label.
    fn ends_flow(self) -> bool {
        match self {
            Self::Inst(inst) => matches!(inst.op, Op::Jmp | Op::Rts | Op::Rti | Op::Rtt),
            kind => matches!(kind, Self::Branch(Op::Br, _) | Self::Unreachable),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    pub(crate) kind: LineKind,
    /// What it costs to execute one more instruction here.
    pub(crate) heat: u32,
}

impl From<LineKind> for Line {
    fn from(kind: LineKind) -> Self {
        Self { kind, heat: 0 }
    }
}

/// Code that is kept or dropped as a whole.
#[derive(Debug, Clone)]
pub(crate) struct Routine {
    pub(crate) name: Symbol,
    pub(crate) lines: Vec<Line>,
    /// Hand-written code is left as it is.
    pub(crate) compiled: bool,
}

impl Routine {
    pub(crate) fn kinds(&self) -> impl Iterator<Item = LineKind> {
        self.lines.iter().map(|line| line.kind)
    }

    /// Its name and its labels.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        let label = |kind| {
            if let LineKind::Label(symbol) = kind {
                Some(symbol)
            } else {
                None
            }
        };
        std::iter::once(self.name).chain(self.kinds().filter_map(label))
    }

    pub(crate) fn references(&self) -> impl Iterator<Item = Symbol> {
        self.kinds().flat_map(LineKind::references)
    }
}

/// Code and data without addresses.
#[derive(Debug, Default)]
pub(crate) struct Unit {
    pub(crate) routines: Vec<Routine>,
    pub(crate) data: Vec<Datum>,
}

impl Unit {
    /// The routine that holds each label.
    fn owners(&self) -> HashMap<Symbol, usize> {
        let routines = self.routines.iter().enumerate();
        routines
            .flat_map(|(index, routine)| routine.symbols().map(move |symbol| (symbol, index)))
            .collect()
    }

    /// What each symbol's owner refers to.
    pub(crate) fn references(&self) -> HashMap<Symbol, Vec<Symbol>> {
        let mut references = HashMap::new();
        for routine in &self.routines {
            references.extend(routine.symbols().map(|label| (label, vec![routine.name])));
            references.insert(routine.name, routine.references().collect());
        }
        for datum in &self.data {
            references.extend(datum.labels.iter().map(|label| (label.0, vec![datum.name])));
            references.insert(datum.name, datum.references().collect());
        }
        references
    }

    /// Drops what the roots do not reach. The rest is put in the order of its first use, roots first,
    /// which keeps callers near their callees and owes nothing to the order of the source.
    pub(crate) fn keep_reachable(&mut self, roots: &[Symbol]) {
        let mut references = self.references();
        let mut rank = HashMap::new();
        let mut work: Vec<_> = roots.iter().rev().copied().collect();
        while let Some(symbol) = work.pop() {
            if let Some(next) = references.remove(&symbol) {
                rank.insert(symbol, rank.len());
                work.extend(next.iter().rev());
            }
        }
        self.routines
            .retain(|routine| rank.contains_key(&routine.name));
        self.data.retain(|datum| rank.contains_key(&datum.name));
        let root = |name| {
            roots
                .iter()
                .position(|&root| root == name)
                .unwrap_or(roots.len())
        };
        self.routines
            .sort_by_key(|routine| (root(routine.name), rank[&routine.name]));
        self.data.sort_by_key(|datum| rank[&datum.name]);
    }

    /// Drops the labels in compiled code that nothing refers to.
    fn drop_unused_labels(&mut self) {
        let in_code = self.routines.iter().flat_map(Routine::references);
        let used: HashSet<_> = in_code
            .chain(self.data.iter().flat_map(Datum::references))
            .collect();
        for routine in self.routines.iter_mut().filter(|routine| routine.compiled) {
            routine.lines.retain(
                |line| !matches!(line.kind, LineKind::Label(label) if !used.contains(&label)),
            );
        }
    }
}

impl fmt::Display for Routine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kinds().try_for_each(|kind| match kind {
            LineKind::Label(label) => writeln!(f, "{}:", Expr::from(label)),
            LineKind::Inst(inst) => writeln!(f, "\t{inst}"),
            LineKind::Branch(op, target) => writeln!(f, "\t{op}\t{}", Expr::from(target)),
            LineKind::Count(reg, target) => writeln!(f, "\tsob\tr{reg}, {}", Expr::from(target)),
            LineKind::Word(expr) => writeln!(f, "\t.word\t{expr}"),
            LineKind::Byte(byte) => writeln!(f, "\t.byte\t{byte}"),
            LineKind::Even => writeln!(f, "\t.even"),
            LineKind::Org(offset) => writeln!(f, "\t.org\t{offset}"),
            LineKind::Unreachable => Ok(()),
        })
    }
}
