//! How deep the stack is at each line, and how deep a call can make it.

use std::collections::HashMap;

use bc11_emu::isa::Op;

use super::assembler::is_floating;
use super::relax::Text;
use super::{Datum, LineKind, Unit};
use crate::machine::{Inst, Operand, Role, SP};
use crate::names::Symbol;

/// The depth after an instruction, unless it loads SP outright.
fn after(inst: &Inst, depth: u16) -> Option<u16> {
    let step = |depth: u16, operand| match operand {
        Operand::Dec { reg: SP, .. } => depth.checked_add(2),
        Operand::Inc { reg: SP, .. } => depth.checked_sub(2),
        _ => Some(depth),
    };
    match (inst.op, inst.src.as_number()) {
        // How far most of these step depends on the FP11's mode.
        (op, _) if is_floating(op) && inst.writes(SP) => None,
        (Op::Mfpi | Op::Mfpd, _) => depth.checked_add(2),
        (Op::Mtpi | Op::Mtpd, _) => depth.checked_sub(2),
        _ if inst.dst != Operand::Reg(SP) || inst.role() == Role::Read => {
            inst.operands().into_iter().try_fold(depth, step)
        }
        (Op::Sub, Some(bytes)) => depth.checked_add(bytes),
        (Op::Add, Some(bytes)) => depth.checked_sub(bytes),
        _ => None,
    }
}

/// For each line, the bytes between SP and the return address before it runs.
pub(super) fn depths(text: &Text, unit: &Unit) -> Vec<Option<u16>> {
    let tables: HashMap<_, _> = unit.data.iter().map(|datum| (datum.name, datum)).collect();
    let label = |(index, line): (usize, &super::relax::Placed)| match line.kind {
        LineKind::Label(label) => Some((label, index)),
        _ => None,
    };
    let labels: HashMap<_, _> = text.lines.iter().enumerate().filter_map(label).collect();
    let mut depths = vec![None; text.lines.len()];
    let mut work: Vec<_> = unit
        .routines
        .iter()
        .rev()
        .map(|routine| (routine.name, 0))
        .collect();
    while let Some((label, mut depth)) = work.pop() {
        let Some(&start) = labels.get(&label) else {
            continue;
        };
        for (index, line) in text.lines.iter().enumerate().skip(start) {
            if depths[index].is_some() || line.routine != text.lines[start].routine {
                break;
            }
            depths[index] = Some(depth);
            let mut reach = |target: Symbol| {
                if labels
                    .get(&target)
                    .is_some_and(|&at| text.lines[at].routine == line.routine)
                {
                    work.push((target, depth));
                }
            };
            match line.kind {
                LineKind::Branch(_, target) | LineKind::Count(_, target) => reach(target),
                LineKind::Inst(inst) if inst.op == Op::Jmp => {
                    // `jmp 2f(r1)` enters an unrolled loop, all of which is as deep as its label.
                    inst.dst.symbol().into_iter().for_each(&mut reach);
                    let table = inst.dst.symbol().and_then(|name| tables.get(&name));
                    table
                        .into_iter()
                        .flat_map(|table| table.references())
                        .for_each(reach);
                }
                LineKind::Inst(inst) => match after(&inst, depth) {
                    Some(next) => depth = next,
                    None => break,
                },
                _ => {}
            }
            if line.kind.ends_flow() {
                break;
            }
        }
    }
    // What lies just before such a label may be reached in no other way.
    for line in &text.lines {
        if let LineKind::Inst(inst) = line.kind
            && inst.op == Op::Jmp
            && let Some(&end) = inst.dst.symbol().and_then(|label| labels.get(&label))
        {
            let is_unknown =
                |&at: &usize| depths[at].is_none() && text.lines[at].routine == line.routine;
            let (length, depth) = ((0..end).rev().take_while(is_unknown).count(), depths[end]);
            depths[end - length..end].fill(depth);
        }
    }
    depths
}

/// Which routines call which. An indirect call may go to any routine whose address is taken.
pub(super) struct Calls {
    /// The most bytes that each routine uses itself, return address included.
    pub(super) own: Vec<u32>,
    /// Each routine's callees, with the bytes that it has in use when it calls them.
    pub(super) made: Vec<Vec<(usize, u32)>>,
}

impl Calls {
    pub(super) fn new(text: &Text, unit: &Unit, depths: &[Option<u16>]) -> Self {
        let owners = unit.owners();
        let as_value = |kind: LineKind| match kind {
            LineKind::Inst(inst) if inst.target().is_none() => Some(kind.references()),
            _ => None,
        };
        let in_code = text
            .lines
            .iter()
            .filter_map(|line| as_value(line.kind))
            .flatten();
        let taken = in_code.chain(unit.data.iter().flat_map(Datum::references));
        let taken: Vec<_> = taken
            .filter_map(|name| {
                owners
                    .get(&name)
                    .filter(|&&owner| unit.routines[owner].name == name)
            })
            .collect();
        let mut own = vec![2u32; unit.routines.len()];
        let mut calls = vec![Vec::new(); unit.routines.len()];
        for (line, depth) in text.lines.iter().zip(depths) {
            let depth = u32::from(depth.unwrap_or(0)) + 2;
            own[line.routine] = own[line.routine].max(depth);
            let (callees, below) = match line.kind {
                LineKind::Branch(_, target) => (
                    owners
                        .get(&target)
                        .filter(|&&to| to != line.routine)
                        .into_iter()
                        .collect(),
                    depth - 2,
                ),
                LineKind::Inst(
                    inst @ Inst {
                        op: Op::Jsr | Op::Jmp,
                        ..
                    },
                ) => {
                    let below = if inst.op == Op::Jsr { depth } else { depth - 2 };
                    match inst.target() {
                        Some(target) => (owners.get(&target).into_iter().collect(), below),
                        None if inst.op == Op::Jmp && inst.dst.symbol().is_some() => continue,
                        None => (taken.clone(), below),
                    }
                }
                _ => continue,
            };
            calls[line.routine].extend(callees.into_iter().map(|&callee| (callee, below)));
        }
        Self { own, made: calls }
    }

    /// For each routine, the most bytes that a call uses, unless it can recurse.
    pub(super) fn worst_cases(&self) -> Vec<Option<u16>> {
        let mut worst = vec![None::<u32>; self.own.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for routine in (0..worst.len()).rev() {
                let deeper = |most: u32, &(callee, below): &(usize, u32)| {
                    Some(most.max(below + worst[callee]?))
                };
                let bound = self.made[routine]
                    .iter()
                    .try_fold(self.own[routine], deeper);
                changed |= std::mem::replace(&mut worst[routine], bound) != bound;
            }
        }
        worst
            .into_iter()
            .map(|bytes| u16::try_from(bytes?).ok())
            .collect()
    }
}
