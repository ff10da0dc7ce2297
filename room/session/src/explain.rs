//! Says why a machine stopped, and what it was doing.

use std::fmt::Display;

use bc11_emu::isa::{Disassembly, Op, Operand, disassemble};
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

/// The exit status: 0 only for a HALT that the program meant. A panic comes by an empty vector.
pub(crate) fn status(machine: &Machine, stop: &Stop) -> u8 {
    u8::from(*stop != Stop::Halt || empty_vector(machine).is_some())
}

pub(crate) fn describe(machine: &Machine, cause: impl Display) -> String {
    let names = ["R0", "R1", "R2", "R3", "R4", "R5", "SP"];
    let registers = names.iter().zip(machine.registers());
    let registers: String = registers
        .map(|(name, value)| format!(" {name}={value:06o}"))
        .collect();
    let mut text = format!(
        "{cause}, PC={:06o} PSW={:06o}\n {registers}",
        machine.pc(),
        machine.psw()
    );
    for instruction in last_instructions(machine).iter().rev() {
        text += "\n  ";
        text += &instruction.listing();
    }
    text
}

/// The latest first. The history has no modes, but an instruction that cannot have led to the next
/// shows where a trap or an interrupt came from the previous mode.
fn last_instructions(machine: &Machine) -> Vec<Disassembly> {
    let mut mode = machine.mode();
    let mut found: Vec<Disassembly> = Vec::new();
    for &address in machine.history().iter().rev().take(INSTRUCTIONS_SHOWN) {
        if found
            .last()
            .is_some_and(|next| !can_lead_to(&instruction_in(machine, mode, address), next.address))
        {
            mode = mode_in(machine.psw() >> 12);
        }
        found.push(instruction_in(machine, mode, address));
    }
    found
}

/// The mode that the low two bits name.
fn mode_in(field: u16) -> Mode {
    [Mode::Kernel, Mode::Supervisor, Mode::User, Mode::User][usize::from(field & 3)]
}

fn can_lead_to(line: &Disassembly, address: u16) -> bool {
    line.instruction.as_ref().is_some_and(|instruction| {
        let jumps = matches!(
            instruction.op,
            Op::Jmp | Op::Jsr | Op::Rts | Op::Rti | Op::Rtt | Op::Mark
        );
        let names_it = |operand: &Operand| {
            [Operand::Relative(address), Operand::Register(7)].contains(operand)
        };
        jumps || line.next() == address || instruction.operands.last().is_some_and(names_it)
    })
}

fn instruction_in(machine: &Machine, mode: Mode, address: u16) -> Disassembly {
    disassemble(address, |word| {
        machine.peek_virtual(mode, Space::Instruction, word)
    })
}

pub(crate) fn instruction_at(machine: &Machine, address: u16) -> Disassembly {
    instruction_in(machine, machine.mode(), address)
}

/// The commonest halt is no HALT that anyone wrote: a trap through a vector that holds zero.
fn empty_vector(machine: &Machine) -> Option<String> {
    let pushed_pc = machine.peek_virtual(Mode::Kernel, Space::Data, machine.register(6))?;
    let [.., before, 0] = machine.history()[..] else {
        return None;
    };
    let pushed_psw = machine.peek_virtual(
        Mode::Kernel,
        Space::Data,
        machine.register(6).wrapping_add(2),
    )?;
    let culprit = instruction_in(machine, mode_in(pushed_psw >> 14), before);
    (1..=6).contains(&pushed_pc.wrapping_sub(before)).then(|| {
        format!("  It came to address 0 by a trap or interrupt whose vector is empty, from `{culprit}` at {before:06o}.")
    })
}
