//! Compacting a small heap, by moving what a program keeps into the holes below it.

use crate::Buffer;
use crate::number::{Integer, Number};

/// Something that owns blocks of the heap.
pub(crate) trait Movable {
    /// Moves each of its blocks to a lower address, if one is free. False if none moved.
    fn move_down(&mut self) -> bool;

    /// Moves blocks until none has anywhere lower to go.
    #[inline(always)]
    fn compact(&mut self) {
        while self.move_down() {}
    }
}

impl<T: Movable> Movable for Buffer<T> {
    fn move_down(&mut self) -> bool {
        let moved = self.move_block_down();
        self.iter_mut()
            .fold(moved, |moved, item| moved | item.move_down())
    }
}

impl<I: Integer> Movable for Number<I> {
    #[inline(always)]
    fn move_down(&mut self) -> bool {
        self.integer_mut().move_down()
    }
}
