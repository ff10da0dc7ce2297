//! Says why a machine stopped, and what it was doing.

use std::fmt::Display;

use bc11_emu::isa::{Disassembly, disassemble};
use bc11_emu::{Machine, Mode, Space, Stop};

const INSTRUCTIONS_SHOWN: usize = 8;

/// The cause of a stop in words, with the registers and the last instructions, on several lines.
pub fn explain(machine: &Machine, stop: &Stop) -> String {
    let mut text = describe(machine, stop);
    if *stop == Stop::Halt
        && let Some(trap) = empty_vector(machine)
    {
        text += "\n";
        text += &trap;
    }
    text
}

pub(crate) fn describe(machine: &Machine, cause: impl Display) -> String {
    let names = ["R0", "R1", "R2", "R3", "R4", "R5", "SP"];
    let registers = names.iter().zip(machine.registers());
    let registers: String = registers
        .map(|(name, value)| format!("{name}={value:06o} "))
        .collect();
    let mut text = format!(
        "{cause}, PC={:06o}\n  {registers}PSW={:06o}",
        machine.pc(),
        machine.psw()
    );
    let history = machine.history();
    for &address in &history[history.len().saturating_sub(INSTRUCTIONS_SHOWN)..] {
        text += "\n  ";
        text += &instruction_at(machine, address).listing();
    }
    text
}

pub(crate) fn instruction_at(machine: &Machine, address: u16) -> Disassembly {
    disassemble(address, |word| {
        machine.peek_virtual(machine.mode(), Space::Instruction, word)
    })
}

/// The commonest halt is no HALT that anyone wrote: a trap through a vector that holds zero.
fn empty_vector(machine: &Machine) -> Option<String> {
    let pushed_pc = machine.peek_virtual(Mode::Kernel, Space::Data, machine.register(6))?;
    let [.., before, 0] = machine.history()[..] else {
        return None;
    };
    let culprit = instruction_at(machine, before);
    (1..=6).contains(&pushed_pc.wrapping_sub(before)).then(|| {
        format!("  It came to address 0 by a trap or interrupt whose vector is empty, from `{culprit}` at {before:06o}.")
    })
}
