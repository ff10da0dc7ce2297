//! Gives the code its addresses, lengthening the branches that do not reach, and encodes it.

use std::collections::HashMap;

use bc11_emu::isa::{self, Op};

use super::{LineKind, Unit, encode};
use crate::machine::opposite;
use crate::names::{Expr, Symbol};

/// The forms of a branch, shortest first. A form only ever grows, so that the search ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Sob,
    /// Goes to its target, or to a nearby JMP that does.
    Near,
    Jump,
}

pub(super) struct Placed {
    pub(super) kind: LineKind,
    pub(super) routine: usize,
    pub(super) address: usize,
    form: Form,
    /// Where a near branch goes.
    hop: usize,
}

impl Placed {
    fn size(&self, routine_start: usize) -> usize {
        match (self.kind, self.form) {
            (LineKind::Inst(inst), _) => 2 * inst.encoded_words() as usize,
            (LineKind::Branch(Op::Br, _), Form::Jump) | (LineKind::Count(..), Form::Near) => 4,
            (LineKind::Branch(..), Form::Jump) => 6,
            (LineKind::Count(..), Form::Jump) => 8,
            (LineKind::Branch(..) | LineKind::Count(..) | LineKind::Word(_), _) => 2,
            (LineKind::Byte(_), _) => 1,
            (LineKind::Even, _) => self.address % 2,
            (LineKind::Org(offset), _) => {
                (routine_start + usize::from(offset)).saturating_sub(self.address)
            }
            (LineKind::Label(_) | LineKind::Unreachable, _) => 0,
        }
    }

    /// The address of the JMP that ends its longest form.
    fn jump_address(&self) -> usize {
        self.address + self.size(0) - 4
    }
}

pub(super) struct Text {
    pub(super) lines: Vec<Placed>,
    pub(super) labels: HashMap<Symbol, usize>,
    /// Where each routine starts, and then where the last one ends.
    pub(super) starts: Vec<usize>,
}

impl Text {
    pub(super) fn place(unit: &Unit, origin: usize) -> Self {
        let mut lines = Vec::new();
        for (routine, code) in unit.routines.iter().enumerate() {
            let kinds = [LineKind::Even, LineKind::Label(code.name)]
                .into_iter()
                .chain(code.kinds());
            lines.extend(kinds.map(|kind| {
                let form = if matches!(kind, LineKind::Count(..)) {
                    Form::Sob
                } else {
                    Form::Near
                };
                Placed {
                    kind,
                    routine,
                    address: 0,
                    form,
                    hop: 0,
                }
            }));
        }
        let mut text = Self {
            lines,
            labels: HashMap::new(),
            starts: Vec::new(),
        };
        loop {
            text.assign_addresses(origin);
            if !text.lengthen() {
                return text;
            }
        }
    }

    fn assign_addresses(&mut self, origin: usize) {
        let mut address = origin;
        self.starts.clear();
        for line in &mut self.lines {
            if line.routine == self.starts.len() {
                self.starts.push(address.next_multiple_of(2));
            }
            line.address = address;
            if let LineKind::Label(label) = line.kind {
                self.labels.insert(label, address);
            }
            address += line.size(self.starts[line.routine]);
        }
        self.starts.push(address.next_multiple_of(2));
    }

    fn lengthen(&mut self) -> bool {
        let mut jumps: HashMap<Symbol, Vec<usize>> = HashMap::new();
        for line in self.lines.iter().filter(|line| line.form == Form::Jump) {
            line.kind
                .references()
                .for_each(|target| jumps.entry(target).or_default().push(line.jump_address()));
        }
        let mut grew = false;
        // An unconditional branch is the cheapest to lengthen, so those go first and others may hop on them.
        for unconditional in [true, false] {
            for line in self.lines.iter_mut().filter(|line| line.form != Form::Jump) {
                let (LineKind::Branch(_, target) | LineKind::Count(_, target)) = line.kind else {
                    continue;
                };
                if matches!(line.kind, LineKind::Branch(Op::Br, _)) != unconditional {
                    continue;
                }
                let next = (line.address + line.size(0)) as isize;
                let reach = if line.form == Form::Sob {
                    -126..=0
                } else {
                    -256..=254
                };
                let hops = jumps
                    .get(&target)
                    .filter(|_| line.form == Form::Near)
                    .into_iter()
                    .flatten();
                let mut places = self.labels.get(&target).into_iter().chain(hops);
                match places.find(|&&place| reach.contains(&(place as isize - next))) {
                    Some(&place) => line.hop = place,
                    None if line.form == Form::Sob => (line.form, grew) = (Form::Near, true),
                    None => {
                        (line.form, grew) = (Form::Jump, true);
                        jumps.entry(target).or_default().push(line.jump_address());
                    }
                }
            }
        }
        grew
    }

    /// The bytes, or the first line that has no encoding where it stands.
    pub(super) fn encode(&self, value: &dyn Fn(Expr) -> u16) -> Result<Vec<u8>, &Placed> {
        let mut bytes = Vec::new();
        for line in &self.lines {
            let start = self.starts[line.routine];
            match line.kind {
                LineKind::Byte(byte) => bytes.push(byte),
                LineKind::Org(offset) if start + usize::from(offset) < line.address => {
                    return Err(line);
                }
                LineKind::Even | LineKind::Org(_) => {
                    bytes.resize(bytes.len() + line.size(start), 0)
                }
                LineKind::Label(_) | LineKind::Unreachable => {}
                _ => {
                    let words = words(line, value)
                        .filter(|_| line.address % 2 == 0)
                        .ok_or(line)?;
                    bytes.extend(words.into_iter().flat_map(u16::to_le_bytes));
                }
            }
        }
        bytes.resize(bytes.len().next_multiple_of(2), 0);
        Ok(bytes)
    }
}

fn words(line: &Placed, value: &dyn Fn(Expr) -> u16) -> Option<Vec<u16>> {
    let (address, hop) = (line.address as u16, isa::Operand::Relative(line.hop as u16));
    let branch = |op: Op, target: Symbol, address: u16| {
        let jump = || {
            encode::words(
                Op::Jmp,
                &[isa::Operand::Absolute(value(target.into()))],
                address,
            )
        };
        match (line.form, opposite(op)) {
            (Form::Jump, None) => jump(),
            (Form::Jump, Some(skip)) => {
                let past = isa::Operand::Relative(address.wrapping_add(6));
                Some([encode::words(skip, &[past], address)?, jump()?].concat())
            }
            _ => encode::words(op, &[hop], address),
        }
    };
    match line.kind {
        LineKind::Inst(inst) => encode::instruction(&inst, address, value),
        LineKind::Branch(op, target) => branch(op, target, address),
        LineKind::Count(reg, target) => {
            let counter = isa::Operand::Register(reg as u8);
            if line.form == Form::Sob {
                return encode::words(Op::Sob, &[counter, hop], address);
            }
            let step = encode::words(Op::Dec, &[counter], address)?;
            Some([step, branch(Op::Bne, target, address.wrapping_add(2))?].concat())
        }
        LineKind::Word(word) => Some(vec![value(word)]),
        _ => None,
    }
}
