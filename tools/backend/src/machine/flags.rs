//! Drops comparisons whose answer is already in the condition codes, and picks the short forms.

use bc11_emu::isa::Op;

use super::liveness::{Liveness, rewrite};
use super::{CARRY, Exit, Function, Inst, Operand, Role, SP};

/// Makes TST and SXT of each SXT that has a source. No move may be added after this.
pub(crate) fn split_sign_tests(function: &mut Function) {
    let split = |inst: Inst| {
        let src = Operand::None;
        let test = Inst {
            op: Op::Tst,
            src,
            dst: inst.src,
            ..inst.feeding_flags()
        };
        match inst.is_sign_of_source() {
            true => vec![test, Inst { src, ..inst }],
            false => vec![inst],
        }
    };
    for block in &mut function.blocks {
        block.insts = block.insts.drain(..).flat_map(split).collect();
    }
}

/// `clr` for `mov #0`, `inc` for `add #1`, `tst` for `cmp #0`, and pops for small additions to SP.
pub(crate) fn shorten(function: &mut Function) {
    rewrite(function, |window, index| {
        let inst = window.insts[index];
        let short = match (inst.op, inst.src.as_number(), inst.dst) {
            (Op::Add, Some(2), Operand::Reg(SP)) => Some(Inst::unary(Op::Tst, Operand::POP)),
            (Op::Add, Some(4), Operand::Reg(SP)) => {
                Some(Inst::new(Op::Cmp, Operand::POP, Operand::POP))
            }
            _ => inst.shortened(),
        };
        let short =
            short.filter(|_| inst.role() == Role::Read || !window.is_live_after(index, CARRY));
        short.map(|short| window.insts[index] = short).is_some()
    });
}

/// Whether `test` adds nothing after `setter`, for a reader that looks only as `branch` does.
fn is_redundant(setter: &Inst, test: &Inst, branch: Op) -> bool {
    use Op::*;
    if test.volatile
        || test
            .operands()
            .iter()
            .any(|operand| operand.stepped().is_some())
    {
        return false;
    }
    if setter == test {
        return true;
    }
    if (setter.op, test.op) == (Add, Cmp) {
        // A sum is below one of its terms just when it carried.
        let same = (test.src, test.dst) == (setter.dst, setter.src) && !setter.disturbs(setter.src);
        return same && matches!(branch, Bcs | Bcc);
    }
    let clears_overflow = matches!(
        setter.op,
        Mov | Movb | Clr | Clrb | Bic | Bicb | Bis | Bisb | Com | Comb | Xor
    );
    let follows_result = clears_overflow
        || matches!(
            setter.op,
            Add | Sub
                | Inc
                | Incb
                | Dec
                | Decb
                | Neg
                | Negb
                | Adc
                | Sbc
                | Asl
                | Aslb
                | Asr
                | Ror
                | Ash
        );
    let extended = setter.op == Movb && test.dst == setter.dst && test.dst.as_reg().is_some();
    let moved =
        matches!(setter.op, Mov | Movb) && test.dst == setter.src && !setter.disturbs(test.dst);
    let result = test.dst == setter.dst && !matches!(test.dst, Operand::Mem { deferred: true, .. });
    matches!(test.op, Tst | Tstb)
        && follows_result
        && (result || moved)
        && (test.is_byte() == setter.is_byte() || extended)
        && (matches!(branch, Beq | Bne | Bmi | Bpl)
            || clears_overflow && matches!(branch, Bgt | Ble | Blt | Bge))
}

/// The frame must be laid out, the instructions shortened, and the blocks in reverse postorder.
pub(crate) fn reuse_flags(function: &mut Function) {
    let graph = function.graph();
    // Later blocks first, so that a comparison is known to be needed by them before it can go.
    let mut inherited = vec![false; function.blocks.len()];
    let liveness = Liveness::new(function);
    for number in (0..function.blocks.len()).rev() {
        let block = &function.blocks[number];
        let passed_on = block
            .exit
            .targets()
            .iter()
            .any(|&next| inherited[next] || liveness.at_entry[next].holds_flags());
        let (Exit::Branch(branch, _), [earlier @ .., test]) = (&block.exit, &block.insts[..])
        else {
            continue;
        };
        let branch = if passed_on { Op::Bvs } else { *branch };
        let in_predecessor = |&from: &usize| {
            from < number
                && function.blocks[from]
                    .insts
                    .last()
                    .is_some_and(|setter| is_redundant(setter, test, branch))
        };
        let redundant = test.role() == Role::Read
            && test.op != Op::Jsr
            && match earlier.last() {
                Some(setter) => is_redundant(setter, test, branch),
                None => number > 0 && graph.predecessors[number].iter().all(in_predecessor),
            };
        if redundant {
            inherited[number] = earlier.is_empty();
            function.blocks[number].insts.pop();
            let setters = match inherited[number] {
                true => &graph.predecessors[number][..],
                false => &[number],
            };
            for &block in setters {
                if let Some(setter) = function.blocks[block].insts.last_mut() {
                    *setter = setter.feeding_flags();
                }
            }
        }
    }
    rewrite(function, |window, index| {
        let redundant = matches!(window.insts[index..], [setter, test, Inst { op: Op::Sxt, .. }, ..]
            if test.op == Op::Tst && is_redundant(&setter, &test, Op::Bmi));
        if redundant {
            window.insts[index] = window.insts[index].feeding_flags();
            window.insts.remove(index + 1);
        }
        redundant
    });
}
