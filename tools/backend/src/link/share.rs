//! Savings that need the whole program: calls that need not be made, and code that need exist only once.

use std::collections::HashMap;

use bc11_emu::isa::Op;

use super::{Line, LineKind, Routine, Unit};
use crate::machine::{Inst, Operand, PC, SP, WORD_COST};
use crate::names::Symbol;

/// A routine's instructions, if they run straight to its return and leave the stack alone.
fn straight_body(routine: &Routine) -> Option<Vec<Inst>> {
    let mut body = Vec::new();
    for kind in routine.kinds() {
        match kind {
            LineKind::Inst(inst) if inst == Inst::RETURN => return Some(body),
            LineKind::Inst(inst)
                if !kind.ends_flow()
                    && inst.op != Op::Jsr
                    && !inst.mentions(SP)
                    && !inst.mentions(PC) =>
            {
                body.push(inst);
            }
            _ => return None,
        }
    }
    None
}

/// Copies a routine into its callers where that is no larger, or is worth it for speed.
pub(crate) fn inline_short_routines(unit: &mut Unit) {
    let bodies = unit
        .routines
        .iter()
        .filter_map(|routine| Some((routine.name, straight_body(routine)?)));
    let bodies: HashMap<_, _> = bodies.collect();
    for routine in unit.routines.iter_mut().filter(|routine| routine.compiled) {
        let expand = |line: &Line| {
            let LineKind::Inst(call) = line.kind else {
                return None;
            };
            let body = bodies.get(&call.target()?)?;
            let words: u32 = body.iter().map(Inst::encoded_words).sum();
            let lines = body.iter().map(|&inst| Line {
                kind: LineKind::Inst(Inst {
                    volatile: true,
                    location: call.location,
                    ..inst
                }),
                ..*line
            });
            (words <= 2 + (2 * line.heat / WORD_COST).min(8)).then(|| lines.collect())
        };
        routine.lines = routine
            .lines
            .iter()
            .flat_map(|line| expand(line).unwrap_or(vec![*line]))
            .collect();
    }
}

/// Turns a branch to a return into a return, and a call before a return into a jump.
pub(crate) fn shorten_exits(unit: &mut Unit) {
    for routine in unit.routines.iter_mut().filter(|routine| routine.compiled) {
        let lines = &mut routine.lines;
        let mut returns = vec![false; lines.len() + 1];
        let mut returning_labels = Vec::new();
        for (index, line) in lines.iter().enumerate().rev() {
            returns[index] = line.kind == LineKind::Inst(Inst::RETURN);
            if let (LineKind::Label(label), true) = (line.kind, returns[index + 1]) {
                returns[index] = true;
                returning_labels.push(label);
            }
        }
        for index in (0..lines.len()).rev() {
            match lines[index].kind {
                LineKind::Branch(Op::Br, target) if returning_labels.contains(&target) => {
                    (lines[index].kind, returns[index]) = (LineKind::Inst(Inst::RETURN), true);
                }
                LineKind::Inst(call @ Inst { op: Op::Jsr, .. }) if returns[index + 1] => {
                    let jump = LineKind::Inst(Inst {
                        op: Op::Jmp,
                        src: Operand::None,
                        ..call
                    });
                    lines[index].kind = call
                        .target()
                        .map_or(jump, |callee| LineKind::Branch(Op::Br, callee));
                }
                _ => {}
            }
        }
    }
    unit.drop_unused_labels();
    for routine in unit.routines.iter_mut().filter(|routine| routine.compiled) {
        routine.lines.dedup_by(|line, before| {
            before.kind.ends_flow() && !matches!(line.kind, LineKind::Label(_))
        });
    }
}

/// Keeps one of each set of functions with the same code, and of constants with the same bytes.
pub(crate) fn fold_identical(unit: &mut Unit, roots: &[Symbol]) {
    loop {
        let mut replacements = HashMap::new();
        let mut shapes = HashMap::new();
        for routine in unit
            .routines
            .iter()
            .filter(|routine| routine.compiled && !roots.contains(&routine.name))
        {
            // A routine's own labels are compared by their order.
            let own: HashMap<_, _> = routine.symbols().zip(0..).collect();
            let shape = |kind: LineKind| {
                let numbers: Vec<Option<u32>> = kind
                    .references()
                    .map(|symbol| own.get(&symbol).copied())
                    .collect();
                (
                    kind.renamed(|symbol| {
                        if own.contains_key(&symbol) {
                            roots[0]
                        } else {
                            symbol
                        }
                    }),
                    numbers,
                )
            };
            let first = *shapes
                .entry(routine.kinds().map(shape).collect::<Vec<_>>())
                .or_insert(routine.name);
            replacements.extend((first != routine.name).then_some((routine.name, first)));
        }
        let mut contents = HashMap::new();
        for datum in unit.data.iter().filter(|datum| datum.mergeable) {
            let first = *contents
                .entry((&datum.bytes, &datum.addresses, datum.align))
                .or_insert(datum.name);
            replacements.extend((first != datum.name).then_some((datum.name, first)));
        }
        if replacements.is_empty() {
            return;
        }
        let rename = |symbol| replacements.get(&symbol).copied().unwrap_or(symbol);
        for line in unit
            .routines
            .iter_mut()
            .flat_map(|routine| &mut routine.lines)
        {
            line.kind = line.kind.renamed(rename);
        }
        for (_, address) in unit.data.iter_mut().flat_map(|datum| &mut datum.addresses) {
            address.symbol = address.symbol.map(rename);
        }
        unit.keep_reachable(roots);
    }
}
