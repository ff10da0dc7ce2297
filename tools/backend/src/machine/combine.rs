//! Merges moves into the instructions around them, which is how memory operands arise.
//! It runs both before and after registers are allocated.

use bc11_emu::isa::Op;

use super::liveness::{Liveness, Window, rewrite};
use super::{Base, Function, Inst, Operand, Reg, Role, SP, is_virtual};

/// How many instructions a rule looks across.
const REACH: usize = 24;

pub(crate) fn combine(function: &mut Function) {
    while remove_dead_code(function)
        | rewrite(function, |window, index| {
            forward(window, index) || retarget(window, index)
        })
        || rewrite(function, |window, index| {
            commute(window, index) || load_first(window, index)
        })
    {}
}

fn remove_dead_code(function: &mut Function) -> bool {
    let mut changed = false;
    let liveness = Liveness::new(function);
    for (block, mut live) in function.blocks.iter_mut().zip(liveness.at_end) {
        for index in (0..block.insts.len()).rev() {
            let inst = block.insts[index];
            let idle = inst.op == Op::Mov
                && inst.src == inst.dst
                && inst.src.stepped().is_none()
                && !inst.volatile;
            let matters =
                |reg: Reg| live.contains(reg) && !(idle && inst.dst.as_reg() == Some(reg));
            if inst.has_effect() && !idle || inst.written_regs().any(matters) {
                live.step_back(&inst);
            } else {
                block.insts.remove(index);
                changed = true;
            }
        }
    }
    changed
}

/// `operand` with `value` in place of `reg`, if an addressing mode says that.
pub(super) fn substituted(operand: Operand, reg: Reg, value: Operand) -> Option<Operand> {
    let (offset, deferred) = match operand {
        _ if operand.reg() != Some(reg) => return Some(operand),
        Operand::Reg(_) => return Some(value),
        Operand::Mem {
            offset, deferred, ..
        } => (offset, deferred),
        _ => return None,
    };
    let (base, offset, deferred) = match value {
        Operand::Reg(other) => (Base::Reg(other), offset, deferred),
        Operand::Imm(address) => (Base::Absolute, address.checked_add(offset)?, deferred),
        Operand::FrameAddress(at) if offset.symbol.is_none() => {
            (Base::Frame, offset.plus(at), deferred)
        }
        Operand::Mem {
            base,
            offset,
            deferred: false,
        } if operand.is_plain_pointer() => (base, offset, true),
        _ => return None,
    };
    Some(Operand::Mem {
        base,
        offset,
        deferred,
    })
}

/// `mov a,r; add r,b` becomes `add a,b` when that is the last use of `r`.
fn forward(window: &mut Window, index: usize) -> bool {
    forwarded(window, index)
        .map(|(at, inst)| {
            window.insts[at] = inst;
            window.insts.remove(index);
        })
        .is_some()
}

fn forwarded(window: &Window, index: usize) -> Option<(usize, Inst)> {
    let load = window.insts[index];
    let reg = load
        .dst
        .as_reg()
        .filter(|_| matches!(load.op, Op::Mov | Op::Movb))?;
    // Before allocation, the lives of real registers must stay short.
    let real = !window.spilled
        && [load.src.reg(), Some(reg)]
            .into_iter()
            .flatten()
            .any(|reg| !is_virtual(reg));
    if real
        || reg == SP
        || load.src.stepped().is_some()
        || load.src == Operand::Undefined
        || window.flags_matter(index)
    {
        return None;
    }
    let mut later = window.insts[index + 1..].iter().take(REACH);
    let at = index + 1 + later.position(|inst| inst.mentions(reg) || inst.disturbs(load.src))?;
    let user = window.insts[at];
    let overwrites = user.dst == Operand::Reg(reg) && user.role() == Role::Write;
    let last_use = overwrites
        || !user.writes(reg) && !window.is_live_after(at, reg)
        || user.op == Op::Jsr && user.writes(reg);
    let tied = user
        .also_reads
        .checked_shr(reg as u32)
        .is_some_and(|bits| bits & 1 != 0);
    if !user.reads(reg)
        || !last_use
        || tied
        || user
            .src
            .stepped()
            .is_some_and(|other| load.src.reg() == Some(other))
    {
        return None;
    }
    let as_pointer = user
        .operands()
        .iter()
        .any(|operand| operand.pointer() == Some(reg));
    let twice = user.src.reg() == user.dst.reg() && !overwrites;
    if load.is_byte() && (!user.is_byte() || as_pointer) || twice && load.src.is_memory() {
        return None;
    }
    // A device must see one access, of the same width, in the same order.
    let faithful = at == index + 1 && load.is_byte() == user.is_byte() && !as_pointer;
    if load.volatile && !(faithful && (!user.volatile || user.src == Operand::Reg(reg))) {
        return None;
    }
    let src = substituted(user.src, reg, load.src)?;
    let dst = if overwrites {
        user.dst
    } else {
        substituted(user.dst, reg, load.src)?
    };
    let merged = Inst {
        src,
        dst,
        volatile: user.volatile || load.volatile,
        ..user
    };
    let words = |inst: Inst| inst.words(window.spilled);
    let spoils_carry =
        matches!(src, Operand::FrameAddress(_)) && window.is_live_after(at, super::CARRY);
    (merged.is_legal(window.spilled) && !spoils_carry && words(merged) <= words(load) + words(user))
        .then_some((at, merged))
}

/// `mov a,r; inc r; mov r,b` becomes `mov a,b; inc b` when `r` dies and that is shorter.
fn retarget(window: &mut Window, index: usize) -> bool {
    retargeted(window, index)
        .map(|(start, insts)| window.insts.splice(start..=index, insts).count())
        .is_some()
}

fn retargeted(window: &Window, index: usize) -> Option<(usize, Vec<Inst>)> {
    let store = window.insts[index];
    let (reg, place) = (store.src.as_reg()?, store.dst);
    let suitable = match place {
        Operand::Mem { deferred, .. } => matches!(store.op, Op::Mov | Op::Movb) && !deferred,
        Operand::Reg(_) => store.op == Op::Mov && window.spilled,
        _ => false,
    };
    if !suitable
        || store.volatile
        || place.reg() == Some(reg)
        || window.is_live_after(index, reg)
        || window.flags_matter(index)
    {
        return None;
    }
    let mut insts = Vec::new();
    for (start, &inst) in window.insts[..index].iter().enumerate().rev().take(REACH) {
        let defines = inst.dst == Operand::Reg(reg) && inst.role() == Role::Write;
        let steps_place = inst
            .src
            .stepped()
            .is_some_and(|stepped| place.reg() == Some(stepped));
        if inst.is_tied_to(reg) || inst.volatile || steps_place || !defines && inst.touches(place) {
            return None;
        }
        let mut new = inst;
        if inst.mentions(reg) {
            new.src = if defines {
                inst.src
            } else {
                substituted(inst.src, reg, place)?
            };
            new.dst = substituted(inst.dst, reg, place)?;
            if store.is_byte() {
                let only_target =
                    inst.dst == Operand::Reg(reg) && (defines || inst.src.reg() != Some(reg));
                new = on_byte(new).filter(|_| only_target && !window.flags_matter(start))?;
            }
            new.is_legal(window.spilled).then_some(())?;
        }
        let idle =
            matches!(new.op, Op::Mov | Op::Movb) && new.src == new.dst && defines && !new.extends;
        if !idle || window.flags_matter(start) {
            insts.push(new);
        }
        if defines {
            insts.reverse();
            let words = |insts: &[Inst]| {
                insts
                    .iter()
                    .map(|inst| inst.words(window.spilled))
                    .sum::<u32>()
            };
            return (words(&insts) <= words(&window.insts[start..=index]))
                .then_some((start, insts));
        }
    }
    None
}

/// The instruction that has the same effect on the low byte.
fn on_byte(inst: Inst) -> Option<Inst> {
    let inst = if inst.op == Op::Add {
        inst.shortened()?
    } else {
        inst
    };
    let op = match inst.op {
        Op::Mov | Op::Movb => Op::Movb,
        Op::Bic => Op::Bicb,
        Op::Bis => Op::Bisb,
        Op::Inc => Op::Incb,
        Op::Dec => Op::Decb,
        Op::Com => Op::Comb,
        Op::Neg => Op::Negb,
        Op::Asl => Op::Aslb,
        _ => return None,
    };
    inst.src.stepped().is_none().then_some(Inst {
        op,
        extends: false,
        ..inst
    })
}

/// In `mov a,r; add b,r`, exchanges `a` and `b` if `b` dies there or is where the sum goes.
fn commute(window: &mut Window, index: usize) -> bool {
    let [first, second, ref rest @ ..] = window.insts[index..] else {
        return false;
    };
    let (a, b, Operand::Reg(reg)) = (first.src, second.src, first.dst) else {
        return false;
    };
    let commutes =
        matches!(second.op, Op::Add | Op::Bis | Op::Mul | Op::Xor) && second.dst == first.dst;
    let plain = |operand: Operand| operand.reg() != Some(reg) && operand.stepped().is_none();
    if first.op != Op::Mov
        || !commutes
        || first.volatile
        || second.volatile
        || !plain(a)
        || !plain(b)
    {
        return false;
    }
    let swapped = Inst { src: a, ..second };
    let in_place = Inst { dst: b, ..swapped };
    if rest.first() == Some(&Inst::mov(first.dst, b))
        && !window.is_live_after(index + 2, reg)
        && !window.flags_matter(index + 2)
        && second.also_writes == 0
        && in_place.is_legal(window.spilled)
    {
        window.insts.splice(index..index + 3, [in_place]);
        return true;
    }
    let dies = |operand: Operand| {
        operand
            .as_reg()
            .is_some_and(|reg| is_virtual(reg) && !window.is_live_after(index + 1, reg))
    };
    let better = !window.spilled && dies(b) && !dies(a) && swapped.is_legal(false);
    if better {
        (window.insts[index].src, window.insts[index + 1]) = (b, swapped);
    }
    better
}

/// `mov a,x; mov x,r` becomes `mov a,r; mov r,x`, which names `x` once.
fn load_first(window: &mut Window, index: usize) -> bool {
    let [store, load, ..] = window.insts[index..] else {
        return false;
    };
    let place = store.dst;
    let applies = window.spilled
        && store == Inst::mov(store.src, place)
        && load == Inst::mov(place, load.dst)
        && place.words(true) > 0
        && load
            .dst
            .as_reg()
            .is_some_and(|reg| reg < SP && place.reg() != Some(reg));
    if applies {
        window.insts[index].dst = load.dst;
        window.insts[index + 1] = Inst::mov(load.dst, place);
    }
    applies
}
