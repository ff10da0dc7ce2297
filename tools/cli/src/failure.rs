//! Says how a program that `bc11 build` made has failed, and which calls were in progress.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use bc11_backend::LineTable;
use bc11_debugger::printable;
use bc11_emu::symbols::{Section, SymbolMap};
use bc11_emu::{Machine, Mode, Space};

use crate::debug_files::{lines_beside, map_beside};

/// The routines through which a program fails, and what each means.
const FAILURES: [(&str, &str); 3] = [
    ("__stack_overflow", "overflowed its stack"),
    ("__fault", TRAPPED),
    ("__abort", PANICKED),
];
const PANICKED: &str = "panicked";
const TRAPPED: &str = "trapped";
/// The routines that call a program's code, and have no caller themselves.
const ROOTS: [&str; 3] = ["_start", "__run", "__serve"];
/// Functions that every backtrace would have.
const PLUMBING: [&str; 4] = [
    "pdp11::start::",
    "__rustc::",
    "core::panicking::panic_fmt",
    "core::ops::function::",
];
/// The source of the glue through which a closure is called.
const CLOSURE_GLUE: &str = " at library/core/src/ops/function.rs";
/// It calls each test, and is called by a `main` that rustc wrote.
const HARNESS: &str = "pdp11::harness::test_main";
const IOT: u16 = 4;
/// The system calls of Unix.
const SYS: RangeInclusive<u16> = 0o104400..=0o104777;
/// The signals that Unix makes of the processor's traps. Death by one has a status of 128 more.
const TRAP_SIGNALS: [u8; 6] = [4, 5, 7, 8, 10, 11];
/// How many lines of a long backtrace are shown, at each end.
const LINES_AT_AN_END: usize = 16;

/// A program's symbol map and line table.
pub(crate) struct DebugFiles {
    map: SymbolMap,
    lines: Option<Arc<LineTable>>,
}

impl DebugFiles {
    pub(crate) fn new(map: SymbolMap, lines: Option<LineTable>) -> Self {
        let lines = lines.map(Arc::new);
        Self { map, lines }
    }

    /// Those that `bc11 build` wrote.
    pub(crate) fn beside(program: &Path) -> Option<Self> {
        Some(Self::new(map_beside(program)?, lines_beside(program)))
    }

    /// The map, with the lines attached.
    pub(crate) fn symbols(&self) -> SymbolMap {
        let mut map = self.map.clone();
        if let Some(lines) = &self.lines {
            map.set_lines(lines.clone());
        }
        map
    }

    fn name(&self, address: u16) -> &str {
        let symbol = self.map.containing(Section::Text, address);
        symbol.map_or("?", |symbol| &symbol.name)
    }

    /// An address within each call in progress, innermost first, and how they came to stop.
    fn calls(&self, machine: &Machine, status: u8) -> Option<(Vec<u16>, &'static str)> {
        let peek = |space, address| machine.peek_virtual(machine.mode(), space, address);
        let read = |address| peek(Space::Data, address);
        let (mut pc, mut sp) = (machine.pc(), machine.register(6));
        // With no runtime, a trap on a bare machine goes by an empty vector to a HALT at 0.
        let by_empty_vector = pc == 2 && peek(Space::Instruction, 0) == Some(0);
        if by_empty_vector {
            (pc, sp) = (read(sp)?, sp.checked_add(4)?);
        }
        let last = pc.checked_sub(2)?;
        let mut calls = self.map.backtrace(last, sp, read);
        calls[1..].iter_mut().for_each(|address| *address -= 2);
        if let Some(root) = calls.iter().position(|&at| ROOTS.contains(&self.name(at))) {
            calls.truncate(root);
        }
        let known = calls.iter().enumerate().find_map(|(depth, &address)| {
            let failure = FAILURES.iter().find(|it| it.0 == self.name(address))?;
            Some((calls[depth + 1..].to_vec(), failure.1))
        });
        // A program may also exit with such a status.
        let by_signal = machine.mode() == Mode::User
            && TRAP_SIGNALS.contains(&status.wrapping_sub(128))
            && !peek(Space::Instruction, machine.last_instruction())
                .is_some_and(|it| SYS.contains(&it));
        match known {
            None if peek(Space::Instruction, last) == Some(IOT) => Some((calls, PANICKED)),
            None if by_empty_vector || by_signal => Some((calls, TRAPPED)),
            known => known,
        }
    }

    pub(crate) fn has_panicked(&self, machine: &Machine, status: u8) -> bool {
        self.calls(machine, status)
            .is_some_and(|(_, how)| how == PANICKED)
    }

    /// What happened and a backtrace, unless the program ended as it meant to.
    pub(crate) fn explain(&self, machine: &Machine, status: u8) -> Option<String> {
        let (calls, how) = self.calls(machine, status)?;
        let mut lines = Vec::new();
        for repeats in calls.chunk_by(|a, b| a == b) {
            let address = repeats[0];
            let sources = self.lines.as_ref().map_or(&[][..], |it| it.at(address));
            if sources.is_empty() {
                lines.push(format!("{} ({address:06o})", self.name(address)));
            }
            lines.extend(sources.iter().map(|at| format!("{} at {at}", at.function)));
            if repeats.len() > 1 {
                lines.push(format!("... and {} more times", repeats.len() - 1));
            }
        }
        // rustc's own `main` only calls the crate's.
        lines.pop_if(|line| line.starts_with("main (") && self.lines.is_some());
        if let Some(harness) = lines.iter().position(|line| line.starts_with(HARNESS)) {
            lines.truncate(harness);
        }
        lines.retain(|line| {
            !PLUMBING.iter().any(|start| line.starts_with(start)) && !line.contains(CLOSURE_GLUE)
        });
        if lines.len() > 2 * LINES_AT_AN_END + 1 {
            let middle = LINES_AT_AN_END..lines.len() - LINES_AT_AN_END;
            lines.splice(middle.clone(), [format!("... {} more lines", middle.len())]);
        }
        let lines = lines.iter().map(|line| format!("\n  {}", printable(line)));
        Some(format!(
            "the program {how}; backtrace:{}",
            lines.collect::<String>()
        ))
    }
}
