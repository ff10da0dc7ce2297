//! A `switch` becomes a jump table, a search or a chain of comparisons, whichever costs least.

use super::integer::Int;
use super::{Lowerer, Result};
use crate::llvm::{Kind, Operand, Predicate};
use crate::ssa::{Edge, Exit, ExitKind};

/// Consecutive cases with one target.
#[derive(Clone)]
struct Run {
    low: u128,
    high: u128,
    edge: Edge,
}

struct Switch {
    value: Int,
    /// None if every possible value has a case.
    default: Option<Edge>,
}

/// The words of a range check, a shift and an indexed jump.
const TABLE_OVERHEAD: u128 = 7;

impl Lowerer<'_, '_> {
    pub(super) fn switch(
        &mut self,
        operand: &Operand,
        cases: &[u128],
        edges: &[Edge],
    ) -> Result<()> {
        let mut sorted: Vec<_> = cases.iter().zip(&edges[1..]).collect();
        sorted.sort_by_key(|case| case.0);
        sorted.dedup_by_key(|case| case.0);
        let mut runs: Vec<Run> = Vec::new();
        for (&case, edge) in sorted {
            match runs.last_mut() {
                Some(run) if run.high + 1 == case && run.edge == *edge => run.high = case,
                _ => runs.push(Run {
                    low: case,
                    high: case,
                    edge: edge.clone(),
                }),
            }
        }
        let exhaustive = self.source.blocks[edges[0].target][0].kind == Kind::Unreachable;
        let default = (!exhaustive || runs.is_empty()).then(|| edges[0].clone());
        let mut switch = Switch {
            value: self.int(operand)?,
            default,
        };
        if switch.value.bits > 16 && runs.last().is_some_and(|run| run.high <= 0xffff) {
            let beyond = self.compare(
                Predicate::Hi,
                &switch.value,
                &Int::constant(switch.value.bits, 0xffff),
            );
            self.leave_if(beyond, edges[0].clone());
            switch.value = self.resize(&switch.value, 16, false);
        }
        self.dispatch(&switch, &runs);
        Ok(())
    }

    /// Takes `edge` if the condition holds, and otherwise carries on in a new block.
    fn leave_if(&mut self, condition: crate::ssa::Value, edge: Edge) {
        let rest = self.function.add_block(Exit::default());
        self.finish(Exit::branch(condition, edge, Edge::to(rest)));
        self.block = rest;
    }

    fn dispatch(&mut self, switch: &Switch, runs: &[Run]) {
        let chain_words: u128 = runs
            .iter()
            .map(|run| if run.low == run.high { 3 } else { 6 })
            .sum();
        let hot = self.function.hot;
        if let [first, _, _, .., last] = runs
            && switch.value.bits <= 16
            && last.high - first.low + TABLE_OVERHEAD < chain_words * if hot { 2 } else { 1 }
        {
            return self.table(switch, runs);
        }
        if runs.len() < if hot { 5 } else { 12 } {
            return self.chain(switch, runs);
        }
        // Splitting at a wide gap near the middle keeps dense clusters whole.
        let candidates = runs.len() / 4..runs.len() * 3 / 4;
        let gap = |&index: &usize| {
            (
                runs[index].low - runs[index - 1].high,
                index.min(runs.len() - index),
            )
        };
        let (low, high) = runs.split_at(candidates.max_by_key(gap).unwrap_or(1));
        let above = self.compare(
            Predicate::His,
            &switch.value,
            &Int::constant(switch.value.bits, high[0].low),
        );
        let upper = self.function.add_block(Exit::default());
        self.leave_if(above, Edge::to(upper));
        self.dispatch(switch, low);
        self.block = upper;
        self.dispatch(switch, high);
    }

    fn chain(&mut self, switch: &Switch, runs: &[Run]) {
        let mut runs = runs.to_vec();
        // Without a default, the target that would take most testing needs none.
        let effort = |edge: &Edge| {
            let own = runs.iter().filter(|run| run.edge == *edge);
            own.map(|run| {
                if run.high == 0 {
                    2
                } else if run.low == run.high {
                    3
                } else {
                    6
                }
            })
            .sum::<u32>()
        };
        let hardest = runs.iter().map(|run| run.edge.clone()).max_by_key(effort);
        let otherwise = switch.default.clone().or(hardest);
        runs.retain(|run| Some(&run.edge) != otherwise.as_ref());
        for run in runs {
            let constant = |number| Int::constant(switch.value.bits, number);
            let inside = if run.low == run.high {
                self.compare(Predicate::Eq, &switch.value, &constant(run.low))
            } else {
                let above = self.compare(Predicate::His, &switch.value, &constant(run.low));
                let below = self.compare(Predicate::Los, &switch.value, &constant(run.high));
                self.emit(crate::ssa::Op::And, &[above, below])
            };
            self.leave_if(inside, run.edge);
        }
        self.finish(otherwise.map(Exit::jump).unwrap_or_default());
    }

    fn table(&mut self, switch: &Switch, runs: &[Run]) {
        let (first, high) = (&runs[0], runs[runs.len() - 1].high);
        let low = if first.low <= 2 { 0 } else { first.low };
        // MOVB extends the sign for nothing, and that only moves values that miss the table anyway.
        let signed = switch.value.bits == 8 && high < 0x80;
        let value = self.resize(&switch.value, 16, signed);
        let index = self.sub(&value, &Int::constant(16, low));
        if let Some(default) = &switch.default {
            let outside = self.compare(Predicate::Hi, &index, &Int::constant(16, high - low));
            self.leave_if(outside, default.clone());
        }
        let mut edges =
            vec![switch.default.clone().unwrap_or(first.edge.clone()); (high - low + 1) as usize];
        for run in runs {
            edges[(run.low - low) as usize..=(run.high - low) as usize].fill(run.edge.clone());
        }
        self.finish(Exit {
            location: self.location,
            kind: ExitKind::Table,
            args: index.words,
            edges,
        });
    }
}
