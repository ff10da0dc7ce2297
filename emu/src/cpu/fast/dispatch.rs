//! From an opcode to its handler and its time, for the opcodes that have been met.

use super::{Handler, Specialise, decline};

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) handler: Handler,
    /// The opcode's fixed time.
    pub(super) cost: i32,
}

/// It starts as zeros, which cost nothing to make, and the entries in use lie close together.
#[derive(Clone)]
pub(in crate::cpu) struct Dispatch {
    /// For each opcode, its slot in `entries`. The first entry declines.
    slots: Box<[u16; 1 << 16]>,
    entries: Vec<Entry>,
}

impl Default for Dispatch {
    fn default() -> Self {
        let slots = vec![0; 1 << 16].into_boxed_slice().try_into();
        let unknown = Entry {
            handler: decline,
            cost: 0,
        };
        Self {
            slots: slots.expect("there is a slot for each opcode"),
            entries: vec![unknown],
        }
    }
}

/// The same, borrowed, so that a handler reaches it by one pointer fewer.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    slots: &'a [u16; 1 << 16],
    entries: &'a [Entry],
}

impl Table<'_> {
    #[inline(always)]
    pub(super) fn get(&self, opcode: u16) -> Option<Entry> {
        let slot = self.slots[usize::from(opcode)];
        self.entries.get(usize::from(slot)).copied()
    }
}

impl Dispatch {
    pub(super) fn table(&self) -> Table<'_> {
        Table {
            slots: &self.slots,
            entries: &self.entries,
        }
    }

    /// Lets the fast path run an opcode from now on, if it has a handler.
    #[inline]
    pub(in crate::cpu) fn learn(&mut self, opcode: u16, specialise: Specialise, cost: u32) {
        let slot = &mut self.slots[usize::from(opcode)];
        if *slot == 0
            && let Some(handler) = specialise(opcode)
        {
            // Thousands of opcodes have no handler, so the slots cannot run out.
            *slot = self.entries.len() as u16;
            self.entries.push(Entry {
                handler,
                cost: cost as i32,
            });
        }
    }
}
