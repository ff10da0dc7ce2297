//! Says why a machine stopped, and what it was doing.

use std::fmt::Display;

use bc11_emu::isa::{Disassembly, Op, Operand, disassemble};
use bc11_emu::{Budget, Machine, Mode, Space, Stop, Trap};

use crate::catalog::describe_absence;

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
    if let Some(absence) = missing_device(machine) {
        text += "\n  ";
        text += &absence;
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

/// Explains a short loop that addresses a missing device again and again, if the machine is in one.
pub(crate) fn explain_endless_wait(machine: &Machine) -> Option<String> {
    const TRIAL: u64 = 1_000_000;
    let is_in_loop = |machine: &Machine| {
        let handler = machine.peek_virtual(Mode::Kernel, Space::Data, Trap::Timeout.vector());
        let latest = machine.history().into_iter().rev().take(INSTRUCTIONS_SHOWN);
        latest.filter(|&address| Some(address) == handler).count() >= 2
    };
    let wanted = |machine: &Machine| is_in_loop(machine).then(|| missing_device(machine))?;
    let absence = wanted(machine)?;
    // A diagnostic, or a system that is finding its devices, soon goes on.
    let mut later = machine.clone();
    let stop = later.run(Budget::instructions(TRIAL));
    (stop == Stop::Budget && wanted(&later)? == absence).then(|| {
        let loop_text = describe(machine, "endless bus time-outs");
        format!("{loop_text}\n  {absence}")
    })
}

/// Names a device that one of the last instructions addressed in vain.
fn missing_device(machine: &Machine) -> Option<String> {
    // In another mode the same addresses are memory.
    if machine.psw() >> 12 != 0 {
        return None;
    }
    let instructions = last_instructions(machine);
    let instructions = instructions.iter().filter_map(|it| it.instruction.as_ref());
    let register = |number: u8| machine.register(number.into());
    let mut operands = instructions.flat_map(|instruction| &instruction.operands);
    operands.find_map(|operand| {
        let address = match *operand {
            Operand::Absolute(address) | Operand::Relative(address) => address,
            Operand::Deferred(number) | Operand::Decrement(number) => register(number),
            Operand::Increment(number) => register(number).wrapping_sub(2),
            Operand::Index(number, offset) => register(number).wrapping_add(offset),
            _ => return None,
        };
        let physical = machine.translate(Mode::Kernel, Space::Data, address & !1)?;
        let is_absent =
            physical >= machine.config().model.io_page() && machine.peek(physical).is_none();
        is_absent.then(|| describe_absence(physical as u16))?
    })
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
