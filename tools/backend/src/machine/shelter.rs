//! Gives a busy value another name while a rare call runs.
//!
//! A virtual register has one place for its whole life, so a single call could keep it out of
//! every register that the callee changes. Under two names it can wait on the stack just there.
//! Where that gains nothing, the allocator gives both names one place, and the copies vanish.

use bc11_emu::isa::Op;

use super::liveness::Liveness;
use super::{Exit, Function, Inst, Operand, WORD_COST, is_virtual};

pub(crate) fn shelter(function: &mut Function) {
    let mut peak_heat = vec![0; function.reg_count];
    for block in &function.blocks {
        for reg in block.insts.iter().flat_map(Inst::read_regs) {
            peak_heat[reg] = block.heat.max(peak_heat[reg]);
        }
    }
    for (number, mut live) in Liveness::new(function).at_end.into_iter().enumerate() {
        let block = &function.blocks[number];
        let Some(call) = block.insts.iter().rposition(|inst| inst.op == Op::Jsr) else {
            continue;
        };
        // Nothing may come between a branch and the instruction that decides it.
        let is_decided = matches!(block.exit, Exit::Branch(..) | Exit::Table(..));
        let end = block.insts.len() - usize::from(is_decided);
        if end <= call {
            continue;
        }
        let (during, after) = block.insts.split_at(end);
        after.iter().rev().for_each(|inst| live.step_back(inst));
        let mut across = live.clone();
        (during[call + 1..].iter().rev()).for_each(|inst| across.step_back(inst));
        let busy: Vec<_> = (across.iter())
            .filter(|&reg| is_virtual(reg) && peak_heat[reg] > block.heat + 2 * WORD_COST)
            .filter(|&reg| !during.iter().any(|inst| inst.writes(reg)))
            .collect();

        let mut insts = Vec::new();
        let mut during = during.to_vec();
        let mut after = after.to_vec();
        for reg in busy {
            let other = function.new_reg();
            insts.push(Inst::mov(Operand::Reg(reg), Operand::Reg(other)));
            let operands = during.iter_mut().flat_map(Inst::operands_mut);
            (operands
                .filter_map(Operand::reg_mut)
                .filter(|used| **used == reg))
            .for_each(|used| *used = other);
            if live.contains(reg) {
                after.insert(0, Inst::mov(Operand::Reg(other), Operand::Reg(reg)));
            }
        }
        insts.extend(during.into_iter().chain(after));
        function.blocks[number].insts = insts;
    }
}
