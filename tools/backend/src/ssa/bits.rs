//! Which bits of each word can be set, and which are ever looked at.

use super::{Function, Inst, Op, Value, parts};

const ALL: u16 = u16::MAX;
const LOW_BYTE: u16 = 0xff;

/// Every bit up to the highest one set.
pub(crate) fn spread(bits: u16) -> u16 {
    ALL.checked_shr(bits.leading_zeros()).unwrap_or(0)
}

/// The bits that may be set in `value`, given those of each variable.
pub(crate) fn ones_of(ones: &[u16], value: Value) -> u16 {
    match value {
        Value::Var(var) => ones[var],
        _ => value.as_number().unwrap_or(ALL),
    }
}

/// The bits that may be set in one result of an operation.
pub(super) fn result_ones(op: Op, args: &[Value], result: usize, ones: &[u16]) -> u16 {
    let arg = |index: usize| ones_of(ones, args[index]);
    let bounded = |max: Option<u16>| max.map_or(ALL, spread);
    match op {
        Op::And => arg(0) & arg(1),
        Op::Or | Op::Xor => arg(0) | arg(1),
        Op::Add => bounded(arg(0).checked_add(arg(1))),
        Op::Mul => bounded(arg(0).checked_mul(arg(1))),
        Op::Shl(count) => arg(0) << count,
        Op::Shr(count) => arg(0) >> count,
        Op::Sar(count) => (arg(0) as i16 >> count) as u16,
        Op::SwapBytes => arg(0).swap_bytes(),
        Op::SignExtend => arg(0) as i8 as u16,
        Op::Truth | Op::Compare(_) => 1,
        Op::Select => arg(1) | arg(2),
        Op::Div if arg(0) | arg(2) < 0x8000 && result == 1 => spread(arg(2)),
        _ => ALL,
    }
}

/// For each variable, the bits that may be set.
pub(crate) fn possible_ones(function: &Function) -> Vec<u16> {
    let mut ones = vec![0; function.var_count()];
    for &param in &function.blocks[0].params {
        ones[param] = function.promised[param];
    }
    let order = function.graph().order;
    loop {
        let before = ones.clone();
        for block in order.iter().map(|&block| &function.blocks[block]) {
            for inst in &block.insts {
                for (index, &var) in inst.results.iter().enumerate() {
                    ones[var] |=
                        result_ones(inst.op, &inst.args, index, &ones) & function.promised[var];
                }
            }
            for edge in &block.exit.edges {
                for (&param, &arg) in function.blocks[edge.target].params.iter().zip(&edge.args) {
                    ones[param] |= ones_of(&ones, arg);
                }
            }
        }
        if ones == before {
            return ones;
        }
    }
}

/// The bits of one argument that an instruction needs, given those needed of each variable.
fn needed_of_arg(inst: &Inst, index: usize, needed: &[u16]) -> u16 {
    let wanted = inst.results.iter().fold(0, |bits, &var| bits | needed[var]);
    match inst.op {
        Op::Store(access) if index == 1 && access.byte => LOW_BYTE,
        // A load may run even though no bit of it is wanted, and a wrong address could trap.
        Op::Load(_) => ALL,
        op if wanted == 0 && !op.has_effect() => 0,
        Op::And => wanted & inst.args[1 - index].as_number().unwrap_or(ALL),
        Op::Or | Op::Xor => wanted,
        Op::Add | Op::Sub | Op::Mul => spread(wanted),
        Op::Shl(count) => wanted >> count,
        Op::Shr(count) => wanted << count,
        Op::Sar(count) if wanted.leading_zeros() < count.into() => wanted << count | 0x8000,
        Op::Sar(count) => wanted << count,
        Op::Shift if index == 1 => LOW_BYTE,
        Op::ShiftPair if index == 2 => LOW_BYTE,
        Op::SwapBytes => wanted.swap_bytes(),
        Op::SignExtend | Op::Truth => LOW_BYTE,
        Op::Compare(test) if test.byte => LOW_BYTE,
        Op::Select if index > 0 => wanted,
        _ => ALL,
    }
}

fn needed_by_exit(exit: &super::Exit) -> u16 {
    match exit.kind {
        super::ExitKind::Branch(test) if test.byte => LOW_BYTE,
        _ => ALL,
    }
}

/// For each variable, the bits that can affect the program.
pub(crate) fn needed_bits(function: &Function) -> Vec<u16> {
    let mut needed = vec![0; function.var_count()];
    let need = |needed: &mut [u16], value: Value, bits: u16| {
        if let Value::Var(var) = value {
            needed[var] |= bits;
        }
    };
    let order = function.graph().order;
    loop {
        let before = needed.clone();
        for block in order.iter().rev().map(|&block| &function.blocks[block]) {
            for edge in &block.exit.edges {
                for (&param, &arg) in function.blocks[edge.target].params.iter().zip(&edge.args) {
                    let bits = needed[param];
                    need(&mut needed, arg, bits);
                }
            }
            for &arg in &block.exit.args {
                need(&mut needed, arg, needed_by_exit(&block.exit));
            }
            for inst in block.insts.iter().rev() {
                for (index, &arg) in inst.args.iter().enumerate() {
                    let bits = needed_of_arg(inst, index, &needed);
                    need(&mut needed, arg, bits);
                }
            }
        }
        if needed == before {
            return needed;
        }
    }
}

/// Bypasses masks and extensions whose work nobody looks at, and picks cheaper shifts.
pub(crate) fn narrow(function: &mut Function) {
    let (ones, needed) = (possible_ones(function), needed_bits(function));
    let definitions = function.definitions();
    let bypass = |value: &mut Value, bits: u16| {
        let clear = |value| ones_of(&ones, value) & bits == 0;
        loop {
            *value = match parts(&definitions, *value) {
                Some((Op::And, &[a, b])) if b.as_number().is_some_and(|m| m & bits == bits) => a,
                Some((Op::Or | Op::Xor, &[a, b])) if clear(b) => a,
                Some((Op::Or | Op::Xor, &[a, b])) if clear(a) => b,
                Some((Op::SignExtend, &[a])) if bits <= LOW_BYTE => a,
                _ => return,
            };
        }
    };
    let params: Vec<_> = function
        .blocks
        .iter()
        .map(|block| block.params.clone())
        .collect();
    for block in &mut function.blocks {
        for inst in &mut block.insts {
            for index in 0..inst.args.len() {
                let bits = needed_of_arg(inst, index, &needed);
                bypass(&mut inst.args[index], bits);
            }
            inst.op = match (inst.op, inst.results.first().map(|&var| needed[var])) {
                (Op::Shr(8) | Op::Sar(8), Some(..=LOW_BYTE)) => Op::SwapBytes,
                (Op::Shr(count), Some(bits)) if bits.leading_zeros() >= count.into() => {
                    Op::Sar(count)
                }
                (op, _) => op,
            };
        }
        let bits = needed_by_exit(&block.exit);
        block.exit.args.iter_mut().for_each(|arg| bypass(arg, bits));
        for edge in &mut block.exit.edges {
            for (&param, arg) in params[edge.target].iter().zip(&mut edge.args) {
                bypass(arg, needed[param]);
            }
        }
    }
}
