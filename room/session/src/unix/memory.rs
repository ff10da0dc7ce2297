//! A process's address space, with V7's rules for its size.
//!
//! Data space is the first 64 KB of memory, address for address. Separate text follows it.

use std::ops::Range;

use bc11_emu::formats::{Aout, Layout};
use bc11_emu::{Machine, Mode, Page, Space};
use serde::{Deserialize, Serialize};

use super::Unix;
use super::errno::Errno;
use crate::{DataMap, Usage};

const SPACE: usize = 1 << 16;
pub(super) const SIZE: usize = 2 * SPACE;
const PAGE: usize = 0o20000;
/// The unit in which the MMU measures a page.
const CLICK: usize = 64;
/// The stack starts this large, and grows to this far beyond what is needed.
const STACK_STEP: usize = 20 * CLICK;

const READ_ONLY: u16 = 2;
const READ_WRITE: u16 = 6;
const GROWS_DOWN: u16 = 0o10;
const MMR3: u32 = 0o17772516;

/// Where a process's memory lies. Every bound is a whole number of clicks.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Segments {
    separate: bool,
    /// The size of the read-only text.
    text: usize,
    data: Range<usize>,
    /// The lowest address of the stack.
    stack: usize,
}

impl Segments {
    /// The segments of a program whose stack starts at `sp`, if they fit.
    pub(super) fn of(program: &Aout, sp: u16) -> Option<Self> {
        let (text, data) = match program.layout {
            Layout::Plain => (0, 0),
            _ => (
                program.text.len().next_multiple_of(CLICK),
                program.data_address(),
            ),
        };
        let segments = Self {
            separate: program.layout == Layout::Separate,
            text,
            data: data..program.end().next_multiple_of(CLICK),
            stack: (SPACE - STACK_STEP).min(usize::from(sp) / CLICK * CLICK),
        };
        segments.are_sound().then_some(segments)
    }

    /// No page can hold both data and stack.
    pub(super) fn are_sound(&self) -> bool {
        let within = self.text <= SPACE && self.stack < SPACE && self.data.start <= self.data.end;
        within && self.data.end <= self.data_limit()
    }

    fn data_limit(&self) -> usize {
        self.stack / PAGE * PAGE
    }

    /// How much further the data could grow.
    pub(super) fn free(&self) -> u32 {
        self.data_limit().saturating_sub(self.data.end) as u32
    }

    pub(super) fn data_map(&self, machine: &Machine) -> DataMap {
        let mut map = DataMap::of_hardware(machine, Mode::User);
        if !self.separate {
            map.mark(0..self.text, Usage::Instructions);
        }
        map.mark(self.data.end..SPACE, Usage::Free);
        let pointer = usize::from(machine.stack_pointer(Mode::User));
        map.mark(pointer.max(self.stack)..SPACE, Usage::Stack);
        map
    }

    /// Where the text lies in memory.
    pub(super) fn text_base(&self) -> usize {
        if self.separate { SPACE } else { 0 }
    }

    pub(super) fn map(&self, machine: &mut Machine) {
        // The models without D space have no MMR3, and are given no separate program.
        _ = machine.poke(MMR3, self.separate.into());
        for number in 0..8 {
            let start = number * PAGE;
            let page = |base: usize, pdr| Page {
                par: ((base + start) / CLICK) as u16,
                pdr,
            };
            let reaching = |end: usize, access: u16| {
                ((((end - start).min(PAGE) - 1) / CLICK) << 8) as u16 | access
            };
            let text =
                (start < self.text).then(|| page(self.text_base(), reaching(self.text, READ_ONLY)));
            let data = if self.data.contains(&start) {
                page(0, reaching(self.data.end, READ_WRITE))
            } else if start + PAGE > self.stack {
                page(
                    0,
                    ((self.stack.saturating_sub(start) / CLICK) << 8) as u16
                        | GROWS_DOWN
                        | READ_WRITE,
                )
            } else {
                page(0, 0)
            };
            let otherwise = if self.separate { page(0, 0) } else { data };
            machine.set_page(
                Mode::User,
                Space::Instruction,
                number,
                text.unwrap_or(otherwise),
            );
            if self.separate {
                machine.set_page(Mode::User, Space::Data, number, data);
            }
        }
    }

    /// The bytes from `address` to the end of the segment that it is in.
    fn extent(&self, address: u16, writing: bool) -> Result<Range<usize>, Errno> {
        let address = usize::from(address);
        let end = if address >= self.stack {
            SPACE
        } else if self.data.contains(&address) {
            if self.data.end == self.stack {
                SPACE
            } else {
                self.data.end
            }
        } else if address < self.text && !self.separate && !writing {
            self.text
        } else {
            return Err(Errno::Fault);
        };
        Ok(address..end)
    }
}

impl Unix {
    pub(super) fn bytes(&self, address: u16, length: u16) -> Result<&[u8], Errno> {
        if length == 0 {
            return Ok(&[]);
        }
        let extent = self.current.segments.extent(address, false)?;
        self.machine.memory()[extent]
            .get(..length.into())
            .ok_or(Errno::Fault)
    }

    pub(super) fn word(&self, address: u16) -> Result<u16, Errno> {
        let bytes = self.bytes(address, 2)?;
        Ok(u16::from_le_bytes([bytes[0], bytes[1]]))
    }

    /// The string at `address`, without its final zero.
    pub(super) fn string(&self, address: u16) -> Result<Vec<u8>, Errno> {
        let bytes = &self.machine.memory()[self.current.segments.extent(address, false)?];
        let length = bytes
            .iter()
            .position(|&byte| byte == 0)
            .ok_or(Errno::Fault)?;
        Ok(bytes[..length].to_vec())
    }

    pub(super) fn store(&mut self, address: u16, bytes: &[u8]) -> Result<(), Errno> {
        if !bytes.is_empty() {
            let extent = self.current.segments.extent(address, true)?;
            let place = self.machine.memory_mut()[extent].get_mut(..bytes.len());
            place.ok_or(Errno::Fault)?.copy_from_slice(bytes);
        }
        Ok(())
    }

    pub(super) fn store_words(&mut self, address: u16, words: &[u16]) -> Result<(), Errno> {
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        self.store(address, &bytes)
    }

    /// The `break` call.
    pub(super) fn set_break(&mut self, address: u16) -> Result<(), Errno> {
        let old = self.current.segments.clone();
        let end = usize::from(address)
            .next_multiple_of(CLICK)
            .max(old.data.start);
        let gained = old.data.end.min(end)..end;
        self.resize(
            Segments {
                data: old.data.start..end,
                ..old
            },
            gained,
        )
    }

    /// Extends the stack, if `sp` is below it and there is room.
    pub(super) fn grow_stack(&mut self, sp: u16) -> bool {
        let old = self.current.segments.clone();
        let stack = usize::from(sp)
            .next_multiple_of(CLICK)
            .saturating_sub(STACK_STEP);
        let gained = stack..old.stack;
        usize::from(sp) < old.stack && self.resize(Segments { stack, ..old }, gained).is_ok()
    }

    fn resize(&mut self, segments: Segments, gained: Range<usize>) -> Result<(), Errno> {
        if !segments.are_sound() {
            return Err(Errno::NoMemory);
        }
        self.machine.memory_mut()[gained].fill(0);
        segments.map(&mut self.machine);
        self.current.segments = segments;
        Ok(())
    }
}
