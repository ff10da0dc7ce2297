//! Finds uses for autoincrement and autodecrement. Registers must be allocated.

use bc11_emu::isa::Op;

use super::liveness::{Window, rewrite};
use super::{Base, Function, Inst, Operand, Reg, SP};
use crate::names::Expr;

pub(crate) fn use_stepping_modes(function: &mut Function) {
    rewrite(function, |window, index| {
        absorb_addition(window, index).is_some()
    });
    rewrite(function, |window, index| {
        (0..2).any(|side| walk_dying_pointer(window, index, side).is_some())
    });
}

/// The side of the only operand that uses `reg`, with its offset and the step of its mode.
fn lone_access(inst: &Inst, reg: Reg) -> Option<(usize, u16, u16, bool)> {
    let side = inst
        .operands()
        .iter()
        .position(|operand| operand.pointer() == Some(reg))?;
    let Operand::Mem {
        offset, deferred, ..
    } = inst.operands()[side]
    else {
        return None;
    };
    let alone = inst.operands()[1 - side].reg() != Some(reg) && !inst.is_tied_to(reg);
    let step = if inst.is_byte() && !deferred { 1 } else { 2 };
    (alone && !matches!(inst.op, Op::Jsr | Op::Jmp)).then_some((
        side,
        offset.as_number()?,
        step,
        deferred,
    ))
}

/// Merges `add #n,r` into the access through `r` just before or after it.
fn absorb_addition(window: &mut Window, index: usize) -> Option<()> {
    let add = window.insts[index];
    let (amount, reg) = (
        add.src.as_number()?,
        add.dst.as_reg().filter(|&reg| reg < SP)?,
    );
    if add.op != Op::Add || window.flags_matter(index) {
        return None;
    }
    if let Some(at) = window.insts[..index]
        .iter()
        .rposition(|inst| inst.mentions(reg))
        && let Some((side, offset, step, deferred)) = lone_access(&window.insts[at], reg)
    {
        // What the mode does not add is added before the access, where an earlier one may take it.
        let stepped = if offset == amount.wrapping_sub(step) && (amount as i16) > 0 {
            Some((Operand::Inc { reg, deferred }, offset))
        } else {
            (offset == amount && (amount as i16) < 0)
                .then(|| (Operand::Dec { reg, deferred }, amount.wrapping_add(step)))
        };
        let flags_free = |at: usize| {
            at > 0 && !window.flags_matter(at - 1) && !window.is_live_after(at - 1, super::CARRY)
                || at == 0 && !window.is_live_after(0, super::CARRY)
        };
        if let Some((operand, rest)) = stepped.filter(|&(_, rest)| rest == 0 || flags_free(at)) {
            *window.insts[at].operands_mut()[side] = operand;
            window.insts.remove(index);
            if rest != 0 {
                window.insts.insert(
                    at,
                    Inst {
                        src: Operand::number(rest),
                        ..add
                    },
                );
            }
            return Some(());
        }
    }
    let at = index
        + 1
        + window.insts[index + 1..]
            .iter()
            .position(|inst| inst.mentions(reg))?;
    let (side, offset, step, deferred) = lone_access(&window.insts[at], reg)?;
    *window.insts[at].operands_mut()[side] = match offset {
        0 if amount == step.wrapping_neg() => Operand::Dec { reg, deferred },
        _ if amount == step && offset == step.wrapping_neg() => Operand::Inc { reg, deferred },
        _ => return None,
    };
    window.insts.remove(index);
    Some(())
}

/// `(r)` and then `2(r)` become `(r)+` and `(r)` if `r` is of no further use.
fn walk_dying_pointer(window: &mut Window, index: usize, side: usize) -> Option<()> {
    let reg = window.insts[index].operands()[side]
        .pointer()
        .filter(|&reg| reg < SP)?;
    let (_, offset, step, deferred) = lone_access(&window.insts[index], reg)?;
    let (first, moved) = match offset {
        0 => (Operand::Inc { reg, deferred }, step),
        _ if offset == step.wrapping_neg() => (Operand::Dec { reg, deferred }, offset),
        _ => return None,
    };
    let mut insts = window.insts[index..].to_vec();
    *insts[0].operands_mut()[side] = first;
    let mut live = true;
    for inst in &mut insts[1..] {
        let mut rest = *inst;
        for (operand, unmoved) in inst.operands_mut().into_iter().zip(rest.operands_mut()) {
            if let Operand::Mem {
                base: Base::Reg(base),
                offset,
                ..
            } = operand
                && *base == reg
            {
                *offset = offset.plus(moved.wrapping_neg());
                *unmoved = Operand::at(Base::Absolute, Expr::default());
            }
        }
        (!rest.reads(reg)).then_some(())?;
        live = !rest.writes(reg);
        if !live {
            break;
        }
    }
    let words = |insts: &[Inst]| insts.iter().map(|inst| inst.words(true)).sum::<u32>();
    let better =
        !(live && window.at_end.contains(reg)) && words(&insts) < words(&window.insts[index..]);
    better.then(|| window.insts[index..].copy_from_slice(&insts))
}
