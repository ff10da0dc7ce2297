//! What each part of a program's 64 KB of data space is used for.

use std::ops::Range;

use bc11_emu::{Machine, Mode, Space};

const SPACE: usize = 1 << 16;
/// The unit in which memory is mapped.
const CLICK: usize = 64;

/// What a byte of data space is known to be for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Usage {
    /// Nothing answers there.
    Unmapped,
    /// The program could use it, and does not.
    Free,
    /// Memory of which no more is known, and which holds zeros.
    Zeros,
    /// The registers of devices.
    Devices,
    /// Memory of which no more is known, and which holds something.
    Data,
    /// PDP-11 instructions.
    Instructions,
    /// Constants and static variables.
    Statics,
    /// Blocks of a heap other than numbers: compiled code, tables of variables, and text.
    Blocks,
    /// Blocks of a heap that have the form of a number.
    Numbers,
    /// The stack, from its pointer up.
    Stack,
}

impl Usage {
    /// What a legend calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unmapped => "unmapped",
            Self::Free => "free",
            Self::Zeros => "zeros",
            Self::Devices => "devices",
            Self::Data => "data",
            Self::Instructions => "instructions",
            Self::Statics => "constants",
            Self::Blocks => "code, tables",
            Self::Numbers => "numbers",
            Self::Stack => "stack",
        }
    }
}

/// The [`Usage`] of each byte of one mode's data space.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataMap {
    mode: Mode,
    bytes: Vec<Usage>,
}

impl DataMap {
    /// One in which all is unmapped.
    pub fn new(mode: Mode) -> Self {
        let bytes = vec![Usage::Unmapped; SPACE];
        Self { mode, bytes }
    }

    /// What the hardware alone can tell.
    pub fn of_hardware(machine: &Machine, mode: Mode) -> Self {
        let mut map = Self::new(mode);
        for start in (0..SPACE).step_by(CLICK) {
            let Some(physical) = machine.translate(mode, Space::Data, start as u16) else {
                continue;
            };
            let usage = match machine.memory().get(physical as usize..) {
                _ if physical >= machine.config().model.io_page() => Usage::Devices,
                None | Some([]) => Usage::Unmapped,
                Some(rest) if rest.iter().take(CLICK).all(|&byte| byte == 0) => Usage::Zeros,
                Some(_) => Usage::Data,
            };
            map.mark(start..start + CLICK, usage);
        }
        map
    }

    /// Sets the usage of as much of a range as lies within the space.
    pub fn mark(&mut self, range: Range<usize>, usage: Usage) {
        let end = range.end.min(SPACE);
        self.bytes[range.start.min(end)..end].fill(usage);
    }

    /// Whose space it is.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The usage of one byte.
    pub fn at(&self, address: u16) -> Usage {
        self.bytes[usize::from(address)]
    }

    /// The usages that occur, [`Usage::Unmapped`] aside, each with its count of bytes.
    pub fn totals(&self) -> Vec<(Usage, usize)> {
        let mut totals = totals(&self.bytes);
        totals.retain(|&(usage, _)| usage != Usage::Unmapped);
        totals
    }

    /// The space in `count` equal cells, for a power of two. A cell has its commonest usage, but
    /// shows as free only if all of it is, so that no small block is missed.
    pub fn cells(&self, count: usize) -> Vec<Usage> {
        let cells = self.bytes.chunks((SPACE / count.max(1)).max(1));
        let usage = |cell| {
            let totals = totals(cell).into_iter();
            let most = totals.max_by_key(|&(usage, bytes)| (usage > Usage::Zeros, bytes));
            most.map(|(usage, _)| usage)
        };
        cells.filter_map(usage).collect()
    }
}

fn totals(bytes: &[Usage]) -> Vec<(Usage, usize)> {
    let mut totals = std::collections::BTreeMap::new();
    for run in bytes.chunk_by(PartialEq::eq) {
        *totals.entry(run[0]).or_default() += run.len();
    }
    totals.into_iter().rev().collect()
}
