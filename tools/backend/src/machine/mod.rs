//! Functions as blocks of PDP-11 instructions, and the passes that work on them.
//!
//! Registers are virtual at first. One that is still virtual after allocation is a word on the stack.

pub(crate) mod allocate;
mod colour;
pub(crate) mod combine;
pub(crate) mod flags;
pub(crate) mod flow;
pub(crate) mod frame;
pub(crate) mod heat;
mod inst;
pub(crate) mod layout;
mod liveness;
pub(crate) mod select;
pub(crate) mod shelter;
pub(crate) mod stepping;
pub(crate) mod values;
pub(crate) mod verify;

use std::fmt;

use bc11_emu::isa::Op;
pub(crate) use inst::*;

use crate::graph::Graph;
use crate::names::Symbol;

/// How many words of arguments, and of results, go in registers.
pub(crate) const ARGUMENT_REGISTERS: usize = 4;
/// What any call may change.
pub(crate) const CALLER_SAVED: Mask = 0b1111;

/// The registers that hold the first of so many words.
pub(crate) fn first_registers(words: usize) -> Mask {
    (1 << words.min(ARGUMENT_REGISTERS)) - 1
}

/// What a compiled function with so many words of arguments and results may change.
pub(crate) fn scratch_registers(arguments: usize, results: usize) -> Mask {
    first_registers(arguments.max(results).max(SCRATCH))
}

const SCRATCH: usize = 3;

/// The cost of a word of code, in the units of [`Block::heat`].
pub(crate) const WORD_COST: u32 = 8;

/// The cost of an operand on the stack. Its extra word and its fetch take longer than most
/// instructions between registers do.
fn stack_operand_cost(heat: u32) -> u32 {
    WORD_COST + heat * 5 / 4
}

/// The cost of a move of which `on_stack` operands are on the stack.
fn move_cost(on_stack: u32, heat: u32) -> u32 {
    WORD_COST + heat / 2 + on_stack * stack_operand_cost(heat)
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
pub(crate) enum Exit {
    Jump(usize),
    /// Goes to the first target if the branch instruction is taken.
    Branch(Op, [usize; 2]),
    /// The block's last instruction jumps through the table that has this name.
    Table(Symbol, Vec<usize>),
    Return,
    /// Never reached.
    #[default]
    Stop,
}

impl Exit {
    pub(crate) fn targets(&self) -> &[usize] {
        match self {
            Self::Jump(target) => std::slice::from_ref(target),
            Self::Branch(_, targets) => targets,
            Self::Table(_, targets) => targets,
            Self::Return | Self::Stop => &[],
        }
    }

    pub(crate) fn targets_mut(&mut self) -> &mut [usize] {
        match self {
            Self::Jump(target) => std::slice::from_mut(target),
            Self::Branch(_, targets) => targets,
            Self::Table(_, targets) => targets,
            Self::Return | Self::Stop => &mut [],
        }
    }
}

/// Each conditional branch and its opposite.
const OPPOSITES: [(Op, Op); 7] = [
    (Op::Beq, Op::Bne),
    (Op::Blt, Op::Bge),
    (Op::Ble, Op::Bgt),
    (Op::Bmi, Op::Bpl),
    (Op::Bcs, Op::Bcc),
    (Op::Blos, Op::Bhi),
    (Op::Bvs, Op::Bvc),
];

/// The branch that is taken just when this one is not. Only conditional branches have one.
pub(crate) fn opposite(branch: Op) -> Option<Op> {
    OPPOSITES
        .iter()
        .find_map(|&(a, b)| (branch == a).then_some(b).or((branch == b).then_some(a)))
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) insts: Vec<Inst>,
    pub(crate) exit: Exit,
    /// What it costs to execute one more instruction here. Zero where only size matters.
    pub(crate) heat: u32,
}

#[derive(Debug, Clone)]
pub(crate) struct Function {
    pub(crate) name: Symbol,
    /// The first is the entry, and no block leads to it.
    pub(crate) blocks: Vec<Block>,
    pub(crate) reg_count: usize,
    /// Whether registers have been allocated.
    pub(crate) allocated: bool,
    /// The bytes of local variables.
    pub(crate) frame_size: u16,
    /// The registers that are live on return.
    pub(crate) results: Mask,
    /// The registers that it need not preserve.
    pub(crate) scratch: Mask,
}

impl Function {
    pub(crate) fn new_reg(&mut self) -> Reg {
        self.reg_count += 1;
        self.reg_count - 1
    }

    pub(crate) fn graph(&self) -> Graph {
        Graph::new(
            self.blocks
                .iter()
                .map(|block| block.exit.targets().to_vec())
                .collect(),
        )
    }

    pub(crate) fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(|block| &block.insts)
    }

    /// Changes every register that an operand names, and drops the moves that this makes idle.
    pub(crate) fn rename(&mut self, new_name: impl Fn(Reg) -> Reg) {
        for block in &mut self.blocks {
            let operands = block.insts.iter_mut().flat_map(Inst::operands_mut);
            operands
                .filter_map(Operand::reg_mut)
                .for_each(|reg| *reg = new_name(*reg));
            block
                .insts
                .retain(|inst| inst.as_copy().is_none_or(|(from, to)| from != to));
        }
    }

    /// For each block, whether a return can be reached from it.
    pub(crate) fn returning_blocks(&self) -> Vec<bool> {
        let graph = self.graph();
        let mut returning = vec![false; self.blocks.len()];
        let mut work = graph.order.clone();
        work.retain(|&block| self.blocks[block].exit == Exit::Return);
        while let Some(block) = work.pop() {
            if !std::mem::replace(&mut returning[block], true) {
                work.extend(&graph.predecessors[block]);
            }
        }
        returning
    }

    /// The general registers that may have changed when it returns, unless it saves them.
    pub(crate) fn changed_registers(&self) -> Mask {
        let blocks = self
            .blocks
            .iter()
            .zip(self.returning_blocks())
            .filter(|(_, returns)| *returns);
        let insts = blocks
            .flat_map(|(block, _)| &block.insts)
            .filter(|inst| inst.src != Operand::Undefined);
        insts
            .flat_map(Inst::written_regs)
            .filter(|&reg| reg < SP)
            .fold(0, |mask, reg| mask | 1 << reg)
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, block) in self.blocks.iter().enumerate() {
            writeln!(f, "b{number}:\t\t\t; heat {}", block.heat)?;
            for inst in &block.insts {
                writeln!(f, "\t{inst}")?;
            }
            match &block.exit {
                Exit::Table(_, targets) => writeln!(f, "\tTable({targets:?})")?,
                exit => writeln!(f, "\t{exit:?}")?,
            }
        }
        Ok(())
    }
}
