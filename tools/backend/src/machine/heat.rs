//! Estimates where speed is worth more code: in loops that make no calls, and in hot functions.

use super::WORD_COST;
use crate::ssa::{ExitKind, Function, Op};

/// For each block, the cost of executing one more instruction there.
pub(crate) fn estimate(function: &Function) -> Vec<u32> {
    let graph = function.graph();
    let mut cold: Vec<_> = function
        .blocks
        .iter()
        .map(|block| block.cold || block.exit.kind == ExitKind::Unreachable)
        .collect();
    for &block in graph.order.iter().rev() {
        let next = &graph.successors[block];
        cold[block] |= !next.is_empty() && next.iter().all(|&next| cold[next]);
    }
    for &block in &graph.order[1..] {
        let mut earlier = graph.predecessors[block]
            .iter()
            .filter(|&&from| graph.rank[from] < graph.rank[block]);
        cold[block] |= earlier.all(|&from| cold[from]);
    }
    let mut heat = vec![if function.hot { WORD_COST } else { 0 }; function.blocks.len()];
    for this in graph.loops() {
        let calls = this.body.iter().any(|&block| {
            !cold[block]
                && function.blocks[block]
                    .insts
                    .iter()
                    .any(|inst| inst.op == Op::Call { pure: false })
        });
        let outer = heat[this.header];
        let inner = match (calls, function.hot) {
            (true, false) => outer.max(1),
            (true, true) => outer * 2,
            (false, _) => (outer * 4).max(2 * WORD_COST),
        };
        this.body
            .iter()
            .for_each(|&block| heat[block] = inner.min(64 * WORD_COST));
    }
    heat.iter()
        .zip(cold)
        .map(|(&heat, cold)| if cold { 0 } else { heat })
        .collect()
}
