//! Tells a guest that is working from one that is waiting.

use bc11_emu::Machine;
use bc11_emu::isa::{Instruction, Op, Operand};

use crate::explain::instruction_at;

const IO_PAGE: u16 = 0o160000;

/// What the guest is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Activity {
    Busy,
    /// Looking for input again and again.
    Polling,
    /// In WAIT, until the clock ticks or a key is struck.
    Idle,
    /// In WAIT until the clock ticks, and deaf to the console.
    Timing,
    /// Unable to do anything until input comes.
    Asleep,
}

impl Activity {
    /// What a guest that is not in WAIT is doing.
    pub(super) fn of_running(machine: &Machine) -> Self {
        let devices = machine.devices();
        let polling = devices.console.is_polled(machine.now());
        let mut addresses = machine.history();
        addresses.sort_unstable();
        addresses.dedup();
        let at = |address| instruction_at(machine, address).instruction;
        // Loops that change nothing, however often they go round.
        let spinning = match addresses[..] {
            [only] => at(only).is_some_and(|instruction| instruction.op == Op::Br),
            [test, branch] => {
                at(test).is_some_and(|test| only_looks(&test, polling))
                    && at(branch).is_some_and(|branch| {
                        matches!(branch.op, Op::Bpl | Op::Bmi | Op::Beq | Op::Bne)
                    })
            }
            _ => false,
        };
        if spinning && devices.are_at_rest() && !machine.is_waiting() {
            Self::Asleep
        } else if polling {
            Self::Polling
        } else {
            Self::Busy
        }
    }
}

/// Whether an instruction tests the console, or a flag that only an interrupt routine can change.
fn only_looks(instruction: &Instruction, polling: bool) -> bool {
    let steady = |operand: &Operand| match *operand {
        Operand::Register(_) | Operand::Immediate(_) => true,
        Operand::Absolute(address) | Operand::Relative(address) if address < IO_PAGE => true,
        Operand::Increment(_) | Operand::Decrement(_) => false,
        _ => polling,
    };
    matches!(
        instruction.op,
        Op::Tst | Op::Tstb | Op::Bit | Op::Bitb | Op::Cmp | Op::Cmpb
    ) && instruction.operands.iter().all(steady)
}
