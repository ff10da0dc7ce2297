//! Checks what every pass over instructions must leave true.

use super::liveness::{Liveness, read_by_exit};
use super::{Base, FLAGS, Function, Inst, Mask, Operand, SIGNS, SP, is_virtual};

/// How far a function has come, which decides what it may still contain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// Every value is set before it is read, if only by a move of [`Operand::Undefined`].
    Defined,
    /// Those moves are gone.
    Unframed,
    /// Each instruction is one of the machine's.
    Real,
}

/// Describes the first fault.
pub(crate) fn verify(function: &Function, stage: Stage) -> Result<(), String> {
    if let Some(inst) = function
        .insts()
        .find(|inst| !inst.is_legal(function.allocated) || stage == Stage::Real && !is_real(inst))
    {
        return Err(format!("the machine has no `{inst}`"));
    }
    check_flags(function)?;
    if stage < Stage::Real
        && let Some(inst) = function.insts().find(|inst| inst.reads(SIGNS))
    {
        return Err(format!("`{inst}` reads a sign that any move would change"));
    }
    if stage == Stage::Defined {
        let arrives = |reg| reg == SP || reg < SP && function.scratch >> reg & 1 != 0;
        let at_entry = &Liveness::new(function).at_entry[0];
        // A call names the PC.
        let mut unset = at_entry.iter().filter(|&reg| reg != super::PC);
        if let Some(reg) = unset.find(|&reg| !arrives(reg)) {
            return Err(format!("{} is read before it is set", Operand::Reg(reg)));
        }
    }
    Ok(())
}

fn is_real(inst: &Inst) -> bool {
    let stands_in = |operand: Operand| match operand {
        Operand::FrameAddress(_) | Operand::Undefined => true,
        Operand::Mem {
            base: Base::Frame | Base::Arguments,
            ..
        } => true,
        _ => operand.reg().is_some_and(is_virtual),
    };
    !inst.is_sign_of_source() && !inst.operands().into_iter().any(stands_in)
}

/// On every path, a condition code that is read must come from an instruction that is there to set it.
fn check_flags(function: &Function) -> Result<(), String> {
    let mut meant_at_entry: Vec<Option<Mask>> = vec![None; function.blocks.len()];
    let mut work = vec![(0, 0)];
    while let Some((number, arriving)) = work.pop() {
        let mut meant = meant_at_entry[number].unwrap_or(FLAGS) & arriving;
        if meant_at_entry[number].replace(meant) == Some(meant) {
            continue;
        }
        let block = &function.blocks[number];
        let stray = |reader| format!("in b{number}, `{reader}` reads stray condition codes");
        for inst in &block.insts {
            if inst.hidden_reads() & FLAGS & !meant != 0 {
                return Err(stray(inst.to_string()));
            }
            let written = inst.hidden_writes() & FLAGS;
            meant = meant & !written | if inst.feeds_flags { written } else { 0 };
        }
        if read_by_exit(&block.exit, 0) & !meant != 0 {
            return Err(stray(format!("{:?}", block.exit)));
        }
        work.extend(block.exit.targets().iter().map(|&next| (next, meant)));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use bc11_emu::isa::Op;

    use super::*;
    use crate::machine::{Block, Exit, FIRST_VIRTUAL};
    use crate::names::Names;

    /// The instructions, then a branch if one is given, then a return.
    fn fault(insts: &[Inst], branch: Option<Op>, stage: Stage) -> String {
        let block = |insts: &[Inst], exit| Block {
            insts: insts.into(),
            exit,
            heat: 0,
        };
        let exit = branch.map_or(Exit::Jump(1), |op| Exit::Branch(op, [1, 1]));
        let function = Function {
            name: Names::default().label(),
            blocks: vec![block(insts, exit), block(&[], Exit::Return)],
            reg_count: FIRST_VIRTUAL + 1,
            allocated: true,
            frame_size: 0,
            results: 1,
            scratch: 0b111,
        };
        verify(&function, stage).err().unwrap_or_default()
    }

    #[test]
    fn each_kind_of_fault_is_named() {
        use Stage::*;
        let [r0, r1, r2, r4, spilled] = [0, 1, 2, 4, FIRST_VIRTUAL].map(Operand::Reg);
        let test = Inst::unary(Op::Tst, r1).feeding_flags();
        let add = Inst::new(Op::Add, r2, r1).feeding_flags();
        let [sxt, adc, clr] = [Op::Sxt, Op::Adc, Op::Clr].map(|op| Inst::unary(op, r0));
        let (reload, sign) = (Inst::mov(r1, r2), Inst::new(Op::Sxt, r1, r0));
        for (insts, branch, stage, expected) in [
            (&[test, sxt][..], None, Real, ""),
            (&[test, reload, sxt], None, Real, "stray"),
            (&[test, sxt], None, Defined, "any move would change"),
            (&[sign], None, Defined, ""),
            (&[sign], None, Real, "has no"),
            (&[add, reload, adc], None, Defined, ""),
            (&[add, clr, adc], None, Defined, "stray"),
            (&[adc], None, Real, "stray"),
            (&[test], Some(Op::Beq), Defined, ""),
            (&[test, reload], Some(Op::Beq), Defined, "stray"),
            (&[Inst::mov(r4, r0)], None, Defined, "r4 is read before"),
            (&[Inst::mov(r0, spilled)], None, Real, "has no"),
            (&[Inst::new(Op::Ash, r0, spilled)], None, Unframed, "has no"),
        ] {
            let fault = fault(insts, branch, stage);
            let as_expected = fault.contains(expected) && fault.is_empty() == expected.is_empty();
            assert!(as_expected, "{insts:?}: {fault}");
        }
    }
}
