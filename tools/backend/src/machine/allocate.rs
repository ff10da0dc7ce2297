//! Register allocation. A virtual register that gets no real one stays as it is, and means a word on
//! the stack; where an instruction cannot use it there, a temporary is added and the search goes on.

use bc11_emu::isa::Op;

use super::colour::{Place, Problem, STACK, Search};
use super::liveness::Interference;
use super::{
    Base, FIRST_VIRTUAL, Function, Inst, Operand, Reg, Role, WORD_COST, is_virtual, move_cost,
    stack_operand_cost,
};
use crate::Error;

/// More than any real cost, so that a temporary always wins a register.
const PROHIBITIVE: i64 = 1 << 32;
const MOST_ROUNDS: usize = 20;

pub(crate) fn allocate(function: &mut Function) -> Result<(), Error> {
    let mut places = Vec::new();
    let mut first_temporary = usize::MAX;
    for round in 0..MOST_ROUNDS {
        let problem = problem(function, first_temporary);
        let mut order: Vec<_> = (FIRST_VIRTUAL..function.reg_count).collect();
        order.retain(|&reg| problem.stack_cost[reg] != 0 || !problem.copies[reg].is_empty());
        order.sort_by_key(|&reg| -problem.stack_cost[reg]);
        places = Search::run(&problem, &places, &order);
        // The first temporaries serve several instructions, and may yet go to the stack themselves.
        if round == 1 {
            first_temporary = function.reg_count;
        }
        if !add_temporaries(function, &places, round == 0) {
            function.rename(|reg| {
                if places[reg] == STACK {
                    reg
                } else {
                    places[reg]
                }
            });
            function.allocated = true;
            share_copied_slots(function);
            return Ok(());
        }
    }
    Err(Error::unsupported(
        "code that needs more than six registers at once",
    ))
}

fn problem(function: &Function, first_temporary: Reg) -> Problem {
    let mut interference = Interference::new(function);
    let mut stack_cost = vec![0; function.reg_count];
    let mut copies = vec![Vec::new(); function.reg_count];
    for block in &function.blocks {
        let (operand_cost, move_cost) = (
            i64::from(stack_operand_cost(block.heat)),
            i64::from(move_cost(1, block.heat)),
        );
        let mut loaded = Vec::new();
        for inst in &block.insts {
            match (inst.as_copy(), inst.src, inst.dst) {
                (Some((from, to)), ..) if from == to => {}
                (Some((from, to)), ..) => {
                    copies[from].push((to, block.heat));
                    copies[to].push((from, block.heat));
                }
                (_, Operand::Undefined, _) => {}
                // An argument that stays on the stack needs no move.
                _ if let Some((_, reg)) = stack_argument(inst) => stack_cost[reg] -= move_cost,
                _ => {
                    for (operand, real) in inst.operands().into_iter().zip(inst.needs_real()) {
                        match (operand.reg(), real) {
                            (None, _) => {}
                            (Some(reg), None) => stack_cost[reg] += operand_cost,
                            (Some(reg), _) if reg >= first_temporary => {
                                stack_cost[reg] += PROHIBITIVE
                            }
                            (Some(reg), _)
                                if operand == inst.dst && inst.dst.as_reg().is_some() =>
                            {
                                stack_cost[reg] +=
                                    move_cost * if inst.role() == Role::Write { 1 } else { 2 };
                            }
                            (Some(reg), _) if loaded.contains(&reg) => {
                                stack_cost[reg] += operand_cost / 2
                            }
                            (Some(reg), _) => {
                                loaded.push(reg);
                                stack_cost[reg] += move_cost;
                            }
                        }
                    }
                }
            }
            loaded.retain(|&reg| !inst.writes(reg) && inst.op != Op::Jsr);
            if let (Op::Mul, Operand::Reg(reg @ FIRST_VIRTUAL..)) = (inst.op, inst.dst) {
                interference.forbidden[reg] |= 0b010101;
            }
        }
    }
    copies
        .iter_mut()
        .for_each(|list| list.sort_by_key(|copy| std::cmp::Reverse(copy.1)));
    let returns = function.returning_blocks()[0];
    let saved = if returns {
        0b111111 & !function.scratch & !function.changed_registers()
    } else {
        0
    };
    let save_cost = 2 * i64::from(WORD_COST + function.blocks[0].heat);
    Problem {
        interference,
        stack_cost,
        copies,
        saved,
        save_cost,
    }
}

/// The offset of an argument on the stack, and the virtual register that this instruction loads it into.
pub(super) fn stack_argument(inst: &Inst) -> Option<(u16, Reg)> {
    match (inst.op, inst.src, inst.dst) {
        (
            Op::Mov,
            Operand::Mem {
                base: Base::Arguments,
                offset,
                deferred: false,
            },
            Operand::Reg(reg),
        ) => is_virtual(reg).then_some((offset.offset, reg)),
        _ => None,
    }
}

/// Rewrites the instructions that need a real register and got the stack. With `share`, a
/// temporary is reused up to the next call. The moves that it adds leave the carry alone.
fn add_temporaries(function: &mut Function, places: &[Place], share: bool) -> bool {
    let before = function.reg_count;
    for number in 0..function.blocks.len() {
        let mut insts = Vec::new();
        let mut loaded: Vec<(Reg, Reg)> = Vec::new();
        for original in std::mem::take(&mut function.blocks[number].insts) {
            let (mut inst, mut store) = (original, None);
            for (side, reg) in original.needs_real().into_iter().enumerate() {
                let Some(reg) = reg.filter(|&reg| is_virtual(reg) && places[reg] == STACK) else {
                    continue;
                };
                let written = side == 1 && original.dst == Operand::Reg(reg);
                let known = loaded
                    .iter()
                    .find(|pair| pair.0 == reg && !written)
                    .map(|pair| pair.1);
                let temporary = known.unwrap_or_else(|| function.new_reg());
                if known.is_none() && !(written && original.role() == Role::Write) {
                    insts.push(Inst::mov(Operand::Reg(reg), Operand::Reg(temporary)));
                    loaded.push((reg, temporary));
                }
                store = written.then(|| Inst::mov(Operand::Reg(temporary), Operand::Reg(reg)));
                inst.operands_mut()[side]
                    .reg_mut()
                    .into_iter()
                    .for_each(|reg| *reg = temporary);
            }
            loaded.retain(|pair| share && !original.writes(pair.0) && original.op != Op::Jsr);
            insts.push(inst);
            insts.extend(store);
        }
        function.blocks[number].insts = insts;
    }
    function.reg_count > before
}

/// Gives one name to stack words that are copied to each other and never needed at once.
fn share_copied_slots(function: &mut Function) {
    let interference = Interference::new(function);
    let mut leaders: Vec<_> = (0..function.reg_count).collect();
    let mut groups: Vec<_> = (0..function.reg_count).map(|reg| vec![reg]).collect();
    let mut blocks: Vec<_> = function.blocks.iter().collect();
    blocks.sort_by_key(|block| std::cmp::Reverse(block.heat));
    for (from, to) in blocks
        .iter()
        .flat_map(|block| &block.insts)
        .filter_map(Inst::as_copy)
    {
        let (a, b) = (leaders[from], leaders[to]);
        let meets_b = |&reg: &Reg| {
            interference.neighbours[reg]
                .iter()
                .any(|&other| leaders[other] == b)
        };
        if is_virtual(a) && is_virtual(b) && a != b && !groups[a].iter().any(meets_b) {
            let joined = std::mem::take(&mut groups[a]);
            joined.iter().for_each(|&reg| leaders[reg] = b);
            groups[b].extend(joined);
        }
    }
    function.rename(|reg| leaders[reg]);
}
