//! Which registers and condition codes hold something that will be read.

use super::{
    Block, Exit, FIRST_VIRTUAL, FLAGS, Function, Inst, Mask, Op, Reg, SIGNS, SP, is_virtual,
    members,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct RegSet(Vec<u64>);

impl RegSet {
    fn new(count: usize) -> Self {
        Self(vec![0; count.div_ceil(64)])
    }

    pub(super) fn contains(&self, reg: Reg) -> bool {
        self.0[reg / 64] >> (reg % 64) & 1 != 0
    }

    pub(super) fn holds_flags(&self) -> bool {
        members(FLAGS).any(|flag| self.contains(flag))
    }

    fn insert(&mut self, reg: Reg) {
        self.0[reg / 64] |= 1 << (reg % 64);
    }

    fn add(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(own, other)| *own |= other);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Reg> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rest = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
            rest.take_while(|&word| word != 0)
                .map(move |word| 64 * index + word.trailing_zeros() as usize)
        })
    }

    /// Goes from what is live after `inst` to what is live before it.
    pub(super) fn step_back(&mut self, inst: &Inst) {
        inst.written_regs()
            .for_each(|reg| self.0[reg / 64] &= !(1 << (reg % 64)));
        inst.read_regs().for_each(|reg| self.insert(reg));
    }
}

pub(super) struct Liveness {
    pub(super) at_entry: Vec<RegSet>,
    /// After a block's last instruction, and before its exit.
    pub(super) at_end: Vec<RegSet>,
}

pub(super) fn read_by_exit(exit: &Exit, results: Mask) -> Mask {
    match exit {
        Exit::Return => results,
        Exit::Branch(Op::Bcs | Op::Bcc | Op::Bhi | Op::Blos, _) => FLAGS,
        Exit::Branch(..) => 1 << SIGNS,
        _ => 0,
    }
}

impl Liveness {
    pub(super) fn new(function: &Function) -> Self {
        let empty = vec![RegSet::new(function.reg_count); function.blocks.len()];
        let mut this = Self {
            at_entry: empty.clone(),
            at_end: empty,
        };
        let graph = function.graph();
        let mut stale = vec![true; function.blocks.len()];
        while graph.order.iter().any(|&block| stale[block]) {
            for &number in graph.order.iter().rev() {
                if !std::mem::take(&mut stale[number]) {
                    continue;
                }
                let (block, live) = (&function.blocks[number], &mut this.at_end[number]);
                members(read_by_exit(&block.exit, function.results) | 1 << SP)
                    .for_each(|reg| live.insert(reg));
                block
                    .exit
                    .targets()
                    .iter()
                    .for_each(|&next| live.add(&this.at_entry[next]));
                let mut live = live.clone();
                block
                    .insts
                    .iter()
                    .rev()
                    .for_each(|inst| live.step_back(inst));
                if live != this.at_entry[number] {
                    this.at_entry[number] = live;
                    graph.predecessors[number]
                        .iter()
                        .for_each(|&from| stale[from] = true);
                }
            }
        }
        this
    }
}

/// A block's instructions, and what is live after them.
pub(super) struct Window<'a> {
    pub(super) insts: &'a mut Vec<Inst>,
    pub(super) at_end: &'a RegSet,
    pub(super) spilled: bool,
}

impl Window<'_> {
    pub(super) fn is_live_after(&self, index: usize, reg: Reg) -> bool {
        let next = self.insts[index + 1..]
            .iter()
            .find(|inst| inst.mentions(reg));
        next.map_or(self.at_end.contains(reg), |inst| inst.reads(reg))
    }

    /// Whether a condition code that this instruction sets is read.
    pub(super) fn flags_matter(&self, index: usize) -> bool {
        members(self.insts[index].hidden_writes() & FLAGS)
            .any(|flag| self.is_live_after(index, flag))
    }
}

/// Tries `rule` at each instruction, and again wherever it succeeds. Returns whether it ever did.
pub(super) fn rewrite(function: &mut Function, rule: impl Fn(&mut Window, usize) -> bool) -> bool {
    let liveness = Liveness::new(function);
    let mut changed = false;
    for (Block { insts, .. }, at_end) in function.blocks.iter_mut().zip(&liveness.at_end) {
        let mut window = Window {
            insts,
            at_end,
            spilled: function.allocated,
        };
        let mut index = 0;
        while index < window.insts.len() {
            let applied = rule(&mut window, index);
            changed |= applied;
            index = if applied {
                index.saturating_sub(2)
            } else {
                index + 1
            };
        }
    }
    changed
}

/// Which virtual registers cannot share a place.
pub(super) struct Interference {
    /// Sorted.
    pub(super) neighbours: Vec<Vec<Reg>>,
    /// The real registers that each one cannot have.
    pub(super) forbidden: Vec<Mask>,
}

impl Interference {
    pub(super) fn new(function: &Function) -> Self {
        let count = function.reg_count;
        let mut this = Self {
            neighbours: vec![Vec::new(); count],
            forbidden: vec![0; count],
        };
        for (block, mut live) in function.blocks.iter().zip(Liveness::new(function).at_end) {
            for inst in block.insts.iter().rev() {
                // A copy may share a place with its source, since they hold the same value.
                let source = inst.as_copy().map(|copy| copy.0);
                for written in inst
                    .written_regs()
                    .filter(|&reg| reg < SP || is_virtual(reg))
                {
                    let others = live
                        .iter()
                        .filter(|&other| other != written && Some(other) != source);
                    others.for_each(|other| this.separate(written, other));
                }
                live.step_back(inst);
            }
        }
        for list in &mut this.neighbours {
            list.sort_unstable();
            list.dedup();
        }
        this
    }

    fn separate(&mut self, a: Reg, b: Reg) {
        for (own, other) in [(a, b), (b, a)] {
            match other {
                _ if !is_virtual(own) => {}
                FIRST_VIRTUAL.. => self.neighbours[own].push(other),
                _ => self.forbidden[own] |= 1 << other,
            }
        }
    }

    pub(super) fn between(&self, a: Reg, b: Reg) -> bool {
        self.neighbours[a].binary_search(&b).is_ok()
    }
}
