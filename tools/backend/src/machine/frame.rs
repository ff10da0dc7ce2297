//! Lays out the stack frame, and adds the code that makes and removes it.
//!
//! From SP upwards: spilled values and local variables (the busier of them first, since the word at
//! SP is the cheapest to reach), saved registers, the return address, and arguments beyond the fourth.

use bc11_emu::isa::Op;

use super::allocate::stack_argument;
use super::liveness::Interference;
use super::{
    Base, Exit, FIRST_VIRTUAL, Function, Inst, Mask, Operand, Reg, SP, is_virtual, members,
};
use crate::names::Expr;

#[derive(Clone, Copy, PartialEq)]
enum Home {
    Spill(u16),
    Argument(u16),
}

struct Frame {
    homes: Vec<Option<Home>>,
    /// Offsets from SP.
    spills: u16,
    locals: u16,
    arguments: u16,
}

/// Afterwards all operands are real. Returns the registers that a call of the function may change.
pub(crate) fn lay_out(function: &mut Function) -> Mask {
    let changed = function.changed_registers();
    let saved: Vec<_> = members(changed & !function.scratch).collect();
    let (homes, spill_uses) = find_homes(function);
    let spill_size = 2 * spill_uses.len() as u16;
    let operands = || function.insts().flat_map(Inst::operands);
    let uses_locals = |operand| {
        matches!(
            operand,
            Operand::FrameAddress(_)
                | Operand::Mem {
                    base: Base::Frame,
                    ..
                }
        )
    };
    let local_size = if operands().any(uses_locals) {
        function.frame_size
    } else {
        0
    };
    let saving_at_zero = |operand| match operand {
        Operand::FrameAddress(0) => 2,
        _ => u32::from(operand == Operand::at(Base::Frame, Expr::default())),
    };
    let locals_first =
        operands().map(saving_at_zero).sum::<u32>() > spill_uses.first().copied().unwrap_or(0);
    let (spills, locals) = if locals_first {
        (local_size, 0)
    } else {
        (0, spill_size)
    };
    let size = spill_size + local_size;
    let frame = Frame {
        homes,
        spills,
        locals,
        arguments: size + 2 * saved.len() as u16 + 2,
    };
    for block in &mut function.blocks {
        block.insts = frame.resolve(&block.insts);
        if block.exit == Exit::Return {
            block.insts.extend(
                (size > 0).then(|| Inst::new(Op::Add, Operand::number(size), Operand::Reg(SP))),
            );
            block.insts.extend(
                saved
                    .iter()
                    .map(|&reg| Inst::mov(Operand::POP, Operand::Reg(reg))),
            );
        }
    }
    let entry = &mut function.blocks[0].insts;
    let allocation = allocation(size, entry);
    let pushes = saved
        .iter()
        .rev()
        .map(|&reg| Inst::mov(Operand::Reg(reg), Operand::PUSH));
    entry.splice(..0, pushes.chain(allocation));
    function.results |= changed & !function.scratch;
    changed & function.scratch
}

/// Makes room for the frame. Stores that open the function and fill its lowest words become pushes.
fn allocation(size: u16, entry: &mut Vec<Inst>) -> Vec<Inst> {
    let mut pushes = Vec::new();
    while 2 * (pushes.len() as u16) < size {
        let slot = Operand::at(Base::Reg(SP), Expr::number(2 * pushes.len() as u16));
        let is_store = |inst: &Inst| {
            *inst == Inst::mov(inst.src, slot)
                && (inst.src.as_reg().is_some_and(|reg| reg < SP) || inst.src.as_number().is_some())
        };
        let Some(at) = entry.iter().position(is_store) else {
            break;
        };
        let src = entry[at].src;
        if entry[..at].iter().any(|inst| {
            inst.disturbs(src)
                || inst.writes(SP)
                || inst.op == Op::Jsr
                || inst.operands().contains(&slot)
                || inst.src == Operand::Reg(SP)
                || inst
                    .operands()
                    .iter()
                    .any(|operand| operand.pointer() == Some(SP) && operand.may_overlap(slot))
        }) {
            break;
        }
        entry.remove(at);
        pushes.push(Inst::mov(src, Operand::PUSH));
    }
    let room = match size - 2 * pushes.len() as u16 {
        0 => None,
        2 => Some(Inst::unary(Op::Tst, Operand::PUSH)),
        4 => Some(Inst::new(Op::Cmp, Operand::PUSH, Operand::PUSH)),
        rest => Some(Inst::new(Op::Sub, Operand::number(rest), Operand::Reg(SP))),
    };
    room.into_iter().chain(pushes.into_iter().rev()).collect()
}

/// Where each virtual register lives, and how often each spill slot is used.
fn find_homes(function: &Function) -> (Vec<Option<Home>>, Vec<u32>) {
    let interference = Interference::new(function);
    let mut uses = vec![0u32; function.reg_count];
    function
        .insts()
        .flat_map(Inst::operands)
        .filter_map(Operand::reg)
        .for_each(|reg| uses[reg] += 1);
    let mut homes = vec![None; function.reg_count];
    for (offset, reg) in function.insts().filter_map(stack_argument) {
        // The argument's own word will do, if nothing else reads it and this is its first value.
        let reads = |inst: &&Inst| {
            inst.operands().iter().any(|operand| {
            matches!(operand, Operand::Mem { base: Base::Arguments, offset: at, .. } if at.offset == offset)
        })
        };
        let first = function.blocks[0]
            .insts
            .iter()
            .find(|inst| inst.mentions(reg));
        if function.insts().filter(reads).count() == 1
            && first.and_then(stack_argument) == Some((offset, reg))
        {
            homes[reg] = Some(Home::Argument(offset));
        }
    }
    let mut order: Vec<Reg> = (FIRST_VIRTUAL..function.reg_count)
        .filter(|&reg| uses[reg] > 0 && homes[reg].is_none())
        .collect();
    order.sort_by_key(|&reg| std::cmp::Reverse(uses[reg]));
    let mut slot_uses = Vec::new();
    for reg in order {
        let taken = |slot: usize| {
            interference.neighbours[reg]
                .iter()
                .any(|&other| homes[other] == Some(Home::Spill(2 * slot as u16)))
        };
        let slot = (0..slot_uses.len())
            .find(|&slot| !taken(slot))
            .unwrap_or(slot_uses.len());
        slot_uses.resize(slot_uses.len().max(slot + 1), 0);
        slot_uses[slot] += uses[reg];
        homes[reg] = Some(Home::Spill(2 * slot as u16));
    }
    (homes, slot_uses)
}

impl Frame {
    fn resolve(&self, insts: &[Inst]) -> Vec<Inst> {
        let mut resolved = Vec::new();
        // The bytes of arguments pushed for the next call.
        let mut pushed = 0u16;
        for &inst in insts {
            let dst = self.operand(inst.dst, pushed);
            if let Operand::FrameAddress(offset) = inst.src {
                let distance = offset.wrapping_add(self.locals + pushed);
                resolved.push(Inst::mov(Operand::Reg(SP), dst));
                resolved.extend(
                    (distance != 0).then(|| Inst::new(Op::Add, Operand::number(distance), dst)),
                );
                continue;
            }
            let inst = Inst {
                src: self.operand(inst.src, pushed),
                dst,
                ..inst
            };
            resolved.extend((inst.words(false) > 0).then_some(inst));
            match inst.dst {
                Operand::PUSH => pushed += 2,
                Operand::Reg(SP) => pushed = 0,
                _ => {}
            }
        }
        resolved
    }

    fn operand(&self, operand: Operand, pushed: u16) -> Operand {
        let (start, offset, deferred) = match operand {
            Operand::Mem {
                base: Base::Frame,
                offset,
                deferred,
            } => (self.locals, offset.offset, deferred),
            Operand::Mem {
                base: Base::Arguments,
                offset,
                deferred,
            } => (self.arguments, offset.offset, deferred),
            _ => match operand
                .reg()
                .filter(|&reg| is_virtual(reg))
                .and_then(|reg| self.homes[reg])
            {
                Some(Home::Spill(offset)) => (self.spills, offset, operand.is_memory()),
                Some(Home::Argument(offset)) => (self.arguments, offset, operand.is_memory()),
                None => return operand,
            },
        };
        Operand::Mem {
            base: Base::Reg(SP),
            offset: Expr::number(offset.wrapping_add(start + pushed)),
            deferred,
        }
    }
}
