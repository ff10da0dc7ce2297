//! What dc moves when its heap is compacted.

use super::Dc;
use super::value::{Item, Value};
use crate::Port;
use crate::bc::streams::DialectRef;
use crate::compact::Movable;
use crate::number::Integer;

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    /// Compacts the heap if it needs it, before something that may take a long block.
    #[inline(always)]
    pub(super) fn make_room(&mut self) {
        if self.streams.port.is_memory_scattered() {
            self.compact_values();
        }
    }

    #[cold]
    #[inline(never)]
    fn compact_values(&mut self) {
        self.stack.trim();
        self.registers.iter_mut().for_each(|stack| stack.trim());
        self.compact();
        // The moves themselves are not to count as memory freed.
        self.streams.port.is_memory_scattered();
    }
}

impl<I: Integer, P, D> Movable for Dc<'_, I, P, D> {
    fn move_down(&mut self) -> bool {
        self.stack.move_down()
            | self.registers.move_down()
            | self.input.move_down()
            | self.digits.move_block_down()
    }
}

impl<I: Integer> Movable for Value<I> {
    fn move_down(&mut self) -> bool {
        self.item.move_down() | self.array.move_down()
    }
}

impl<I: Integer> Movable for Item<I> {
    fn move_down(&mut self) -> bool {
        match self {
            Self::Number(number) => number.move_down(),
            Self::Text(text) => text.move_block_down(),
        }
    }
}
