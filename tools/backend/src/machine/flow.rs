//! Rearranges control flow to need fewer instructions.

use std::collections::HashMap;

use bc11_emu::isa::Op;

use super::liveness::Liveness;
use super::{Block, Exit, Function, Inst, Operand, Role, SP, WORD_COST, members};

/// Bypasses empty blocks, joins straight runs, and leaves the reachable blocks in reverse postorder.
pub(crate) fn tidy(function: &mut Function) {
    let blocks = &mut function.blocks;
    let onward = |start: usize| {
        let next = |&number: &usize| match blocks[number] {
            Block {
                ref insts,
                exit: Exit::Jump(target),
                ..
            } if insts.is_empty() => Some(target),
            _ => None,
        };
        std::iter::successors(Some(start), next)
            .take(16)
            .last()
            .unwrap_or(start)
    };
    let onward: Vec<_> = (0..blocks.len()).map(onward).collect();
    for block in blocks.iter_mut() {
        block
            .exit
            .targets_mut()
            .iter_mut()
            .for_each(|target| *target = onward[*target]);
        if let Exit::Branch(_, [yes, no]) = block.exit
            && yes == no
        {
            block.exit = Exit::Jump(yes);
        }
    }
    let graph = function.graph();
    let blocks = &mut function.blocks;
    for &number in &graph.order {
        while let Exit::Jump(target) = blocks[number].exit
            && graph.predecessors[target].len() == 1
        {
            let next = std::mem::take(&mut blocks[target]);
            blocks[number].insts.extend(next.insts);
            blocks[number].exit = next.exit;
        }
    }
    let graph = function.graph();
    function.blocks = graph
        .order
        .iter()
        .map(|&block| std::mem::take(&mut function.blocks[block]))
        .collect();
    for target in function
        .blocks
        .iter_mut()
        .flat_map(|block| block.exit.targets_mut())
    {
        *target = graph.rank[*target];
    }
}

/// Drops the moves that only marked where a register's life begins.
pub(crate) fn forget_undefined(function: &mut Function) {
    for block in &mut function.blocks {
        block.insts.retain(|inst| inst.src != Operand::Undefined);
    }
    tidy(function);
}

/// Repeats a loop's test at its end where that makes a SOB, or saves a jump in a hot loop.
pub(crate) fn repeat_loop_tests(function: &mut Function) {
    for number in 0..function.blocks.len() {
        let block = &function.blocks[number];
        if let Exit::Jump(header) = block.exit
            && header < number
            && let Block {
                insts,
                exit: exit @ Exit::Branch(..),
                ..
            } = &function.blocks[header]
            && let [test] = insts[..]
        {
            let (exit, mut insts) = (exit.clone(), block.insts.clone());
            let counter = test
                .src
                .as_reg()
                .filter(|_| test.op == Op::Cmp && test.dst == Operand::ZERO);
            let step = counter.and_then(|reg| insts.iter().rposition(|inst| inst.mentions(reg)));
            // An addition whose carry is read is not equal to this, and so stays where it is.
            let step = step
                .filter(|&at| insts[at] == Inst::new(Op::Add, Operand::number(u16::MAX), test.src));
            match step {
                Some(at) => insts[at..].rotate_left(1),
                _ if block.heat > test.words(true) * 2 * WORD_COST => {}
                _ => continue,
            }
            insts.push(test);
            function.blocks[number] = Block {
                insts,
                exit,
                heat: block.heat,
            };
        }
    }
    tidy(function);
}

/// Where blocks end alike, keeps one copy of the ending. The frame must be laid out.
pub(crate) fn merge_tails(function: &mut Function) {
    while merge_some_tails(function) {
        tidy(function);
    }
}

fn merge_some_tails(function: &mut Function) -> bool {
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    let mut changed = false;
    for number in 1..function.blocks.len() {
        let block = &function.blocks[number];
        let peers = groups
            .entry((block.exit.clone(), block.insts.last().copied()))
            .or_default();
        let gain = |&peer: &usize| {
            let other = &function.blocks[peer];
            let pairs = block.insts.iter().rev().zip(other.insts.iter().rev());
            let length = pairs.take_while(|(a, b)| a == b).count();
            let tail = &block.insts[block.insts.len() - length..];
            let saved = tail.iter().map(|inst| inst.words(true)).sum::<u32>()
                + u32::from(block.exit != Exit::Stop);
            // A block that goes altogether needs no jump to the copy that stays.
            let jumps = u32::from(length < block.insts.len().min(other.insts.len()));
            let slower = if matches!(block.exit, Exit::Jump(_)) {
                0
            } else {
                block.heat.min(other.heat)
            };
            let gain = (saved * WORD_COST).checked_sub(jumps * (WORD_COST + slower) + slower)?;
            (gain > 0 && other.exit == block.exit).then_some((
                gain,
                std::cmp::Reverse(peer),
                length,
            ))
        };
        match peers.iter().filter_map(gain).max() {
            Some((_, std::cmp::Reverse(peer), length))
                if !matches!(block.exit, Exit::Table(..)) =>
            {
                let shared = function.blocks.len();
                let mut tail = Block::default();
                for owner in [peer, number] {
                    let block = &mut function.blocks[owner];
                    tail.insts = block.insts.split_off(block.insts.len() - length);
                    tail.exit = std::mem::replace(&mut block.exit, Exit::Jump(shared));
                    tail.heat = tail.heat.max(block.heat);
                }
                function.blocks.push(tail);
                peers.retain(|&other| other != peer);
                peers.push(shared);
                changed = true;
            }
            _ => peers.push(number),
        }
    }
    changed
}

/// Moves an arm's only instruction above the test, so that the branch can skip the arm and its jump.
pub(crate) fn hoist_arms(function: &mut Function) {
    let (graph, mut liveness) = (function.graph(), Liveness::new(function));
    for number in 0..function.blocks.len() {
        let Exit::Branch(_, targets) = function.blocks[number].exit else {
            continue;
        };
        for (arm, other) in [(targets[0], targets[1]), (targets[1], targets[0])] {
            let (block, side) = (&function.blocks[number], &function.blocks[arm]);
            if let (&[inst], Exit::Jump(join), Some(test)) = (&side.insts[..], &side.exit, block.insts.last())
                && let Operand::Reg(reg @ ..SP) = inst.dst
                && graph.predecessors[arm].len() == 1
                && (side.heat >= block.heat || block.heat < WORD_COST)
                && matches!(inst.op, Op::Mov | Op::Clr)
                && inst.role() == Role::Write
                && !inst.volatile
                // Only the stack is sure to be there when the arm is not taken.
                && (!inst.src.is_memory() || matches!(inst.src, Operand::Mem { base: super::Base::Reg(SP), deferred: false, .. }))
                && !liveness.at_entry[other].contains(reg)
                && !liveness.at_entry[*join].holds_flags()
                && !test.mentions(reg)
                && !test.disturbs(inst.src)
                && members(super::FLAGS).all(|flag| !test.reads(flag) && (test.writes(flag) || !liveness.at_end[number].contains(flag)))
            {
                let at = block.insts.len() - 1;
                function.blocks[number].insts.insert(at, inst);
                function.blocks[arm].insts.clear();
                liveness.at_entry[arm] = liveness.at_end[arm].clone();
                break;
            }
        }
    }
    tidy(function);
}
