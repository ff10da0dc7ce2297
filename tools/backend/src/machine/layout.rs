//! Puts a function's blocks in a row, so that most of them fall into the next.

use bc11_emu::isa::Op;

use super::liveness::Liveness;
use super::{Block, Exit, Function, Inst, Operand, SP, WORD_COST, opposite};
use crate::link::{Datum, Line, LineKind, Routine};
use crate::names::Names;

/// Chains blocks along the edges that it pays most to fall through. They must be in reverse postorder.
fn chains(function: &Function) -> Vec<Vec<usize>> {
    let blocks = &function.blocks;
    let graph = function.graph();
    let mut edges = Vec::new();
    for (from, block) in blocks.iter().enumerate() {
        for &to in block.exit.targets() {
            let heat = block.heat.min(blocks[to].heat);
            let gain = match block.exit {
                // Falling into a loop's test leaves one branch on each trip, not two.
                Exit::Jump(_) => 2 * (WORD_COST + heat) + u32::from(to <= from && heat > 0),
                // A branch falls through if either target follows it, so it can afford to wait.
                Exit::Branch(..) if to > from && graph.predecessors[to].len() == 1 => {
                    WORD_COST + 2 * heat
                }
                Exit::Branch(..) if to > from => WORD_COST / 2 + 2 * heat,
                _ => continue,
            };
            edges.push((std::cmp::Reverse(gain), from.abs_diff(to), from, to));
        }
    }
    edges.sort_unstable();
    let mut chains: Vec<Vec<usize>> = (0..blocks.len()).map(|block| vec![block]).collect();
    let mut chain_of: Vec<_> = (0..blocks.len()).collect();
    for (.., from, to) in edges {
        let (first, second) = (chain_of[from], chain_of[to]);
        if first != second && chains[first].last() == Some(&from) && chains[second][0] == to {
            let joined = std::mem::take(&mut chains[second]);
            joined.iter().for_each(|&block| chain_of[block] = first);
            chains[first].extend(joined);
        }
    }
    chains.retain(|chain| !chain.is_empty());
    chains
}

/// What the branches cost that do not fall through. One that cannot reach needs a JMP as well.
fn branch_cost(function: &Function, sizes: &[u32], chains: &[Vec<usize>]) -> u32 {
    const REACH_WORDS: u32 = 120;
    let blocks = &function.blocks;
    let (mut starts, mut address) = (vec![0; blocks.len()], 0);
    for &block in chains.iter().flatten() {
        starts[block] = address;
        address += sizes[block];
    }
    let mut cost = 0;
    for (from, block) in blocks.iter().enumerate() {
        if let Exit::Jump(_) | Exit::Branch(..) = block.exit {
            for &to in block.exit.targets() {
                let heat = block.heat.min(blocks[to].heat);
                cost += match starts[to].abs_diff(starts[from] + sizes[from]) {
                    0 => 0,
                    1..=REACH_WORDS => WORD_COST + heat,
                    // Even unused, the JMP must be branched around.
                    _ => 2 * WORD_COST + 3 * heat + block.heat / 2,
                };
            }
        }
    }
    cost
}

/// Moves each chain but the entry's to where its branches cost least, a few times over.
fn gather_chains(function: &Function, chains: &mut [Vec<usize>]) {
    const SWEEPS: usize = 3;
    // The search takes time as the cube of this.
    const MOST_CHAINS: usize = 200;
    let size = |block: &Block| block.insts.iter().map(Inst::encoded_words).sum::<u32>() + 1;
    let sizes: Vec<u32> = function.blocks.iter().map(size).collect();
    let is_cold = |chain: &Vec<usize>| chain.iter().all(|&block| function.blocks[block].heat == 0);
    chains[1..].sort_by_key(is_cold);
    if chains.len() > MOST_CHAINS {
        return;
    }
    for _ in 0..SWEEPS {
        for from in 1..chains.len() {
            let mut best = (branch_cost(function, &sizes, chains), from);
            chains[from..].rotate_left(1);
            for place in (1..chains.len()).rev() {
                let cost = branch_cost(function, &sizes, chains);
                if cost < best.0 {
                    best = (cost, place);
                }
                if place > 1 {
                    chains.swap(place - 1, place);
                }
            }
            chains[1..=best.1].rotate_left(1);
        }
    }
}

/// The function as lines of assembly, and its jump tables.
pub(crate) fn flatten(
    function: &Function,
    is_hot: bool,
    names: &mut Names,
) -> (Routine, Vec<Datum>) {
    let mut chains = chains(function);
    if is_hot {
        gather_chains(function, &mut chains);
    }
    let (order, liveness) = (chains.concat(), Liveness::new(function));
    let labels: Vec<_> = function.blocks.iter().map(|_| names.label()).collect();
    let mut targeted = vec![false; function.blocks.len()];
    let (mut lines, mut tables) = (Vec::new(), Vec::new());
    for (place, &number) in order.iter().enumerate() {
        let (block, next) = (&function.blocks[number], order.get(place + 1).copied());
        let mut kinds = vec![LineKind::Label(labels[number])];
        kinds.extend(block.insts.iter().copied().map(LineKind::Inst));
        let mut label = |target: usize| {
            targeted[target] = true;
            labels[target]
        };
        match &block.exit {
            Exit::Jump(target) if Some(*target) == next => {}
            Exit::Jump(target) => kinds.push(LineKind::Branch(Op::Br, label(*target))),
            &Exit::Branch(branch, [yes, no]) => {
                let turn = Some(yes) == next
                    || Some(no) != next && function.blocks[no].heat > function.blocks[yes].heat;
                let turned = opposite(branch)
                    .filter(|_| turn)
                    .map(|branch| (branch, no, yes));
                let (branch, yes, no) = turned.unwrap_or((branch, yes, no));
                let flags_unused = [yes, no]
                    .iter()
                    .all(|&target| !liveness.at_entry[target].holds_flags());
                match block.insts.last() {
                    Some(&Inst {
                        op: Op::Dec,
                        dst: Operand::Reg(reg @ ..SP),
                        ..
                    }) if branch == Op::Bne && flags_unused => {
                        kinds.pop();
                        kinds.push(LineKind::Count(reg, label(yes)));
                    }
                    _ => kinds.push(LineKind::Branch(branch, label(yes))),
                }
                kinds.extend((Some(no) != next).then(|| LineKind::Branch(Op::Br, label(no))));
            }
            Exit::Table(name, targets) => {
                tables.push(Datum::table(
                    *name,
                    targets.iter().map(|&target| label(target).into()),
                ));
            }
            Exit::Return => kinds.push(LineKind::Inst(Inst::RETURN)),
            Exit::Stop => kinds.push(LineKind::Unreachable),
        }
        lines.push((number, kinds));
    }
    let lines = lines.into_iter().flat_map(|(number, kinds)| {
        let heat = function.blocks[number].heat;
        kinds
            .into_iter()
            .skip(usize::from(!targeted[number]))
            .map(move |kind| Line { kind, heat })
    });
    (
        Routine {
            name: function.name,
            lines: lines.collect(),
            compiled: true,
        },
        tables,
    )
}
