//! Finds wide loop counters that never leave their low word, such as the `i32` of `for _ in 0..8`.

use std::collections::HashSet;

use crate::graph::Graph;
use crate::llvm::{Binary, Function, Instruction, Kind, Operand, Predicate, Type, Value, all_ones};

const WORD_MAX: u128 = u16::MAX as u128;

/// A phi that starts as a constant, and changes by a constant on the one way back to it.
struct Counter {
    phi: usize,
    /// The phi plus the step.
    next: usize,
    bits: u32,
    start: u128,
    step: u128,
    /// The blocks that begin and end each trip.
    header: usize,
    latch: usize,
}

/// A comparison with a constant that must hold for the loop to go round again.
struct Limit {
    local: usize,
    predicate: Predicate,
    constant: u128,
}

struct Finder<'a> {
    function: &'a Function,
    graph: &'a Graph,
    definitions: Vec<Option<&'a Instruction>>,
}

/// The local values whose words above the lowest are always zero.
pub(super) fn narrow(function: &Function, graph: &Graph) -> HashSet<usize> {
    let mut definitions = vec![None; function.local_count];
    for inst in function.blocks.iter().flatten() {
        if let Some(local) = inst.result {
            definitions[local] = Some(inst);
        }
    }
    let finder = Finder {
        function,
        graph,
        definitions,
    };
    let mut narrow = HashSet::new();
    for &header in &graph.order {
        let insts = function.blocks[header].iter();
        for counter in insts.filter_map(|inst| finder.counter(inst, header)) {
            let limits = (graph.order.iter()).filter_map(|&block| finder.limit(&counter, block));
            narrow.extend(limits.flat_map(|limit| counter.narrow_within(&limit)));
        }
    }
    narrow
}

impl Finder<'_> {
    /// The instruction that gives `operand`, if it takes a local value and a constant.
    fn with_constant(&self, operand: &Operand) -> Option<(&Kind, usize, u128)> {
        let inst = self.definitions[local(operand)?]?;
        let [left, right] = &inst.operands[..] else {
            return None;
        };
        Some((&inst.kind, local(left)?, constant(right)?))
    }

    fn counter(&self, inst: &Instruction, header: usize) -> Option<Counter> {
        let (Kind::Phi(from), &Type::Int(bits @ 17..=128), [first, second]) =
            (&inst.kind, &inst.ty, &inst.operands[..])
        else {
            return None;
        };
        let (start, next, latch) = match constant(first) {
            Some(start) => (start, second, *from.get(1)?),
            None => (constant(second)?, first, *from.first()?),
        };
        let (&Kind::Binary(Binary::Add), phi, step) = self.with_constant(next)? else {
            return None;
        };
        (inst.result == Some(phi) && self.graph.order.contains(&latch)).then_some(Counter {
            phi,
            next: local(next)?,
            bits,
            start,
            step,
            header,
            latch,
        })
    }

    /// The limit that the branch at the end of `block` sets, if every trip takes it one way.
    fn limit(&self, counter: &Counter, block: usize) -> Option<Limit> {
        let exit = self.function.blocks[block].last()?;
        let (Kind::Branch { targets, .. }, [condition]) = (&exit.kind, &exit.operands[..]) else {
            return None;
        };
        let (&Kind::Compare(predicate), local, constant) = self.with_constant(condition)? else {
            return None;
        };
        let is_on_every_trip = |target: usize| {
            (block, target) == (counter.latch, counter.header)
                || self.graph.predecessors[target] == [block]
                    && self.graph.dominates(target, counter.latch)
        };
        let predicate = match targets[..] {
            _ if local != counter.phi && local != counter.next => return None,
            [yes, no] if yes != no && is_on_every_trip(yes) => predicate,
            [yes, no] if yes != no && is_on_every_trip(no) => predicate.negated(),
            _ => return None,
        };
        Some(Limit {
            local,
            predicate,
            constant,
        })
    }
}

impl Counter {
    /// Counts through the loop, and gives those of its two values that stay within a word.
    fn narrow_within(&self, limit: &Limit) -> Vec<usize> {
        // Flipping the sign bit puts signed values in unsigned order.
        let flip = u128::from(limit.predicate.is_signed()) << (self.bits - 1);
        let mut value = self.start;
        while value <= WORD_MAX && self.step != 0 {
            let next = value.wrapping_add(self.step) & all_ones(self.bits);
            let tested = if limit.local == self.phi { value } else { next };
            let order = (tested ^ flip).cmp(&(limit.constant ^ flip));
            if !limit.predicate.accepts(order) {
                let next = (next <= WORD_MAX).then_some(self.next);
                return [self.phi].into_iter().chain(next).collect();
            }
            value = next;
        }
        Vec::new()
    }
}

fn local(operand: &Operand) -> Option<usize> {
    match operand.value {
        Value::Local(local) => Some(local),
        _ => None,
    }
}

fn constant(operand: &Operand) -> Option<u128> {
    match operand.value {
        Value::Int(number) => Some(number),
        _ => None,
    }
}
