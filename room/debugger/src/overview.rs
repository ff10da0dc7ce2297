//! What a debugger's pane shows, as plain data.

use crate::debugger::{Debugger, Inspector, Place, REGISTER_NAMES};

/// More than any pane has rows for.
const STACK_WORDS: usize = 128;

/// The state of the processor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overview {
    /// Where the PC is: a function and an offset, or else an octal address.
    pub place: String,
    /// R0 to R5, SP and PC.
    pub registers: [Register; 8],
    /// The processor status word.
    pub psw: u16,
    /// Its flags, as in `--Z-C`.
    pub flags: String,
    /// Its mode and priority, as in `user, level 0`.
    pub mode: String,
    /// The first addresses and words from SP upwards.
    pub stack: Vec<(u16, u16)>,
    /// The calls in progress, innermost first.
    pub calls: Vec<String>,
}

/// A general register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// Its name in commands.
    pub name: &'static str,
    /// What it holds.
    pub value: u16,
    /// Whether that differs from when the machine was last set going.
    pub has_changed: bool,
}

/// The program. It is disassembled on demand, since only a pane knows how much it can show.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub(crate) debugger: &'a Debugger,
    pub(crate) inspector: Inspector<'a>,
}

/// A disassembled instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeLine {
    /// Its virtual address.
    pub address: u16,
    /// Its assembly language.
    pub text: String,
    /// Whether the PC is at it.
    pub is_next: bool,
    /// Whether a breakpoint is set on it.
    pub has_breakpoint: bool,
}

impl Overview {
    pub(crate) fn new(debugger: &Debugger, inspector: Inspector) -> Self {
        let (here, values) = (inspector.here(), inspector.machine.registers());
        let before = debugger.registers_before().unwrap_or(values);
        Self {
            place: inspector
                .name_of(here)
                .unwrap_or_else(|| format!("{:06o}", here.address)),
            registers: std::array::from_fn(|number| Register {
                name: REGISTER_NAMES[number],
                value: values[number],
                has_changed: values[number] != before[number],
            }),
            psw: inspector.machine.psw(),
            flags: inspector.flags(),
            mode: inspector.mode_and_priority(),
            stack: inspector.stack().take(STACK_WORDS).collect(),
            calls: inspector.backtrace(),
        }
    }
}

impl Code<'_> {
    /// `count` instructions, of which about a third come before the PC.
    pub fn around_pc(self, count: usize) -> Vec<CodeLine> {
        let Self {
            debugger,
            inspector,
        } = self;
        // The address space holds no more.
        let lines = inspector.code_around_pc(count.min(i16::MAX as usize));
        let line = |(place, text): (Place, String)| CodeLine {
            is_next: place == inspector.here(),
            has_breakpoint: debugger.breakpoint_at(place).is_some(),
            address: place.address,
            text,
        };
        lines.into_iter().map(line).collect()
    }
}
