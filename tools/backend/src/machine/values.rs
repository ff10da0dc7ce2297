//! Follows which places hold equal values, to drop moves, use cheaper operands and decide branches.

use bc11_emu::isa::Op;

use super::combine::substituted;
use super::liveness::{Liveness, Window};
use super::{Block, Exit, Function, Inst, Operand, Role, SP, flow, is_virtual};

/// Pairs of a place and where its value came from.
#[derive(Debug, Clone, Default, PartialEq)]
struct Facts(Vec<(Operand, Operand)>);

const MOST_FACTS: usize = 48;

impl Facts {
    fn equals(&self, operand: Operand) -> impl Iterator<Item = Operand> {
        let other = move |&(a, b): &(Operand, Operand)| {
            (a == operand).then_some(b).or((b == operand).then_some(a))
        };
        self.0.iter().filter_map(other)
    }

    fn number(&self, operand: Operand) -> Option<u16> {
        operand
            .as_number()
            .or_else(|| self.equals(operand).find_map(Operand::as_number))
    }

    fn learn(&mut self, place: Operand, value: Operand) {
        if place != value && !self.equals(place).any(|known| known == value) {
            self.0.push((place, value));
        }
    }

    fn step(&mut self, inst: &Inst) {
        let plain = |operand: Operand| operand.stepped().is_none() && operand != Operand::Undefined;
        let copies = inst.op == Op::Mov && !inst.volatile && plain(inst.src) && plain(inst.dst);
        let mut sources = Vec::new();
        if copies {
            sources.extend(self.equals(inst.src).chain([inst.src]));
        }
        self.0
            .retain(|&(a, b)| !inst.disturbs(a) && !inst.disturbs(b));
        // A store through a pointer that is itself in memory may change that pointer.
        let stable = !matches!(inst.dst, Operand::Mem { deferred: true, .. });
        for source in sources
            .into_iter()
            .filter(|&source| stable && !inst.disturbs(source))
        {
            self.learn(inst.dst, source);
        }
        self.0.drain(..self.0.len().saturating_sub(MOST_FACTS));
    }

    /// Adds what is known on the way to one of a block's targets.
    fn along(mut self, block: &Block, target: usize) -> Self {
        if let (Some(compare), Exit::Branch(branch @ (Op::Beq | Op::Bne), targets)) =
            (block.insts.last(), &block.exit)
            && compare.op == Op::Cmp
            && !compare.volatile
            && compare.src.as_reg().is_some()
            && compare.dst.as_number().is_some()
            && targets[0] != targets[1]
            && target == targets[usize::from(*branch == Op::Bne)]
        {
            self.learn(compare.src, compare.dst);
        }
        self
    }

    /// Whether the branch after this comparison is taken, if that is known.
    fn decide(&self, compare: &Inst, branch: Op) -> Option<bool> {
        let shift = if compare.is_byte() { 8 } else { 0 };
        let (a, b) = (
            self.number(compare.src)? << shift,
            self.number(compare.dst)? << shift,
        );
        let (a, b) = match compare.op {
            _ if compare.volatile => return None,
            Op::Cmp | Op::Cmpb => (a, b),
            Op::Bit | Op::Bitb => (a & b, 0),
            _ => return None,
        };
        let holds = |branch| match branch {
            Op::Beq => Some(a == b),
            Op::Blt => Some((a as i16) < b as i16),
            Op::Ble => Some(a as i16 <= b as i16),
            Op::Bmi => Some((a.wrapping_sub(b) as i16) < 0),
            Op::Bcs => Some(a < b),
            Op::Blos => Some(a <= b),
            _ => None,
        };
        holds(branch).or_else(|| Some(!holds(super::opposite(branch)?)?))
    }
}

/// What is known at the start of each block.
fn analyse(function: &Function) -> Vec<Facts> {
    let order = function.graph().order;
    let mut at_entry = vec![None::<Facts>; function.blocks.len()];
    at_entry[0] = Some(Facts::default());
    let mut stale = vec![true; function.blocks.len()];
    while order.iter().any(|&block| stale[block]) {
        for &number in &order {
            if !std::mem::take(&mut stale[number]) {
                continue;
            }
            let (block, mut facts) = (
                &function.blocks[number],
                at_entry[number].clone().unwrap_or_default(),
            );
            block.insts.iter().for_each(|inst| facts.step(inst));
            for &target in block.exit.targets() {
                let facts = facts.clone().along(block, target);
                let known = at_entry[target].get_or_insert_with(|| facts.clone());
                let before = known.0.len();
                known
                    .0
                    .retain(|&(a, b)| facts.equals(a).any(|other| other == b));
                stale[target] |= known.0.len() < before;
            }
        }
    }
    at_entry
        .into_iter()
        .map(Option::unwrap_or_default)
        .collect()
}

/// Registers must be allocated.
pub(crate) fn reuse_values(function: &mut Function) {
    let (all_facts, liveness) = (analyse(function), Liveness::new(function));
    for ((block, mut facts), at_end) in function
        .blocks
        .iter_mut()
        .zip(all_facts)
        .zip(&liveness.at_end)
    {
        let window = Window {
            insts: &mut block.insts,
            at_end,
            spilled: true,
        };
        let mut kept = Vec::new();
        for (index, &inst) in window.insts.iter().enumerate() {
            let idle = inst.op == Op::Mov
                && !inst.volatile
                && facts.equals(inst.dst).any(|held| held == inst.src);
            if !idle || window.flags_matter(index) {
                kept.push(cheapened(inst, &facts));
            }
            facts.step(&inst);
        }
        block.insts = kept;
    }
}

fn cheapened(mut inst: Inst, facts: &Facts) -> Inst {
    let is_real = |operand: &Operand| operand.as_reg().is_some_and(|reg| reg < SP);
    let reads_dst = inst.role() == Role::Read && !matches!(inst.op, Op::Jsr | Op::Jmp);
    if inst.volatile || inst.src.stepped().is_some() {
        return inst;
    }
    for side in 0..2 {
        let (operand, read) = (inst.operands()[side], side == 0 || reads_dst);
        // Reading the original in place of its copy may leave the copy unused.
        let holder = |value: Operand| match value {
            Operand::Reg(reg) if !is_virtual(reg) => facts
                .0
                .iter()
                .find(|fact| fact.0 == value && is_real(&fact.1))
                .map(|fact| fact.1),
            _ => facts.equals(value).find(is_real),
        };
        let through_pointer = || {
            let pointer = operand.pointer()?;
            substituted(operand, pointer, holder(Operand::Reg(pointer))?)
        };
        if let Some(better) = read
            .then(|| holder(operand))
            .flatten()
            .or_else(through_pointer)
        {
            let mut new = inst;
            *new.operands_mut()[side] = better;
            let keeps_zero_test = inst.shortened().is_none() || new.shortened().is_some();
            if new.is_legal(true) && new.words(true) <= inst.words(true) && keeps_zero_test {
                inst = new;
            }
        }
    }
    inst
}

/// Sends an edge straight to where the next block's test is known to lead.
pub(crate) fn thread_jumps(function: &mut Function) {
    for _ in 0..4 {
        let (all_facts, liveness) = (analyse(function), Liveness::new(function));
        let mut changed = false;
        for (number, mut facts) in all_facts.into_iter().enumerate() {
            let block = function.blocks[number].clone();
            block.insts.iter().for_each(|inst| facts.step(inst));
            for (index, &target) in block.exit.targets().iter().enumerate() {
                let mut facts = facts.clone().along(&block, target);
                let next = &function.blocks[target];
                let (Exit::Branch(branch, targets), [moves @ .., compare]) =
                    (&next.exit, &next.insts[..])
                else {
                    continue;
                };
                // Copies between virtual registers are likely to vanish, so repeating them is free.
                let free = |inst: &Inst| {
                    !function.allocated && inst.as_copy().is_some_and(|(a, b)| is_virtual(a.min(b)))
                };
                if !moves.iter().all(free) {
                    continue;
                }
                moves.iter().for_each(|inst| facts.step(inst));
                if let Some(taken) = facts.decide(compare, *branch)
                    && let goal = targets[usize::from(!taken)]
                    && liveness
                        .at_entry
                        .get(goal)
                        .is_some_and(|live| !live.holds_flags())
                {
                    let detour = Block {
                        insts: moves.to_vec(),
                        exit: Exit::Jump(goal),
                        heat: block.heat,
                    };
                    function.blocks[number].exit.targets_mut()[index] = function.blocks.len();
                    function.blocks.push(detour);
                    changed = true;
                }
            }
        }
        flow::tidy(function);
        if !changed {
            break;
        }
    }
}
