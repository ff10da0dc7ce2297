//! What the VM moves when its heap is compacted.

use super::array::Array;
use super::code::Function;
use super::{Interpreter, Vm};
use crate::Port;
use crate::bc::streams::DialectRef;
use crate::compact::Movable;
use crate::dialect::Feature;
use crate::number::{Integer, Number};

impl<I: Integer, P: Port, D: DialectRef> Interpreter<'_, I, P, D> {
    /// Compacts the heap if it needs it. Between lines, even the code can move.
    #[inline(always)]
    pub(super) fn make_room(&mut self) {
        if self.vm.streams.port.is_memory_scattered() {
            self.compact();
            // The moves themselves are not to count as memory freed.
            self.vm.streams.port.is_memory_scattered();
        }
    }
}

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Compacts the heap if it needs it, before an operation whose result may be long.
    /// `operand` is one that is not on the stack.
    #[inline(always)]
    pub(super) fn make_room(&mut self, operand: &mut Number<I>) {
        if self.streams.port.is_memory_scattered() {
            self.compact_values(operand);
        }
    }

    #[cold]
    #[inline(never)]
    fn compact_values(&mut self, operand: &mut Number<I>) {
        while self.move_down() | operand.move_down() {}
        // As above.
        self.streams.port.is_memory_scattered();
    }
}

impl<I: Integer, P: Port, D: DialectRef> Movable for Interpreter<'_, I, P, D> {
    fn move_down(&mut self) -> bool {
        self.vm.move_down() | self.draft.move_down() | self.functions.move_down()
    }
}

impl<I: Integer, P: Port, D: DialectRef> Movable for Vm<'_, I, P, D> {
    #[inline(never)]
    fn move_down(&mut self) -> bool {
        let moved = self.stack.move_down() | self.variables.move_down() | self.arrays.move_down();
        // Without long names, there are as many bindings as at the start.
        moved
            | (self.has(Feature::EXTENSIONS)
                && self.bindings.move_block_down() | self.names.move_down())
    }
}

impl<I: Integer> Movable for Array<I> {
    #[inline(always)]
    fn move_down(&mut self) -> bool {
        self.elements.move_down()
    }
}

impl<I> Movable for Function<I> {
    #[inline(never)]
    fn move_down(&mut self) -> bool {
        self.code.move_block_down()
            | self.literals.move_block_down()
            | self.text.move_block_down()
            | self.signature.locals.move_block_down()
    }
}
