//! The only place where this crate allocates.
#![allow(clippy::disallowed_types)]

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

use crate::{Error, Result};

/// How many items of room [`Buffer::shed`] puts up with, beyond those asked for.
const SPARE: usize = 64;

/// A growable array whose growth can fail. A failed operation leaves it as it was.
#[derive(Debug, PartialEq, Eq)]
pub struct Buffer<T>(Vec<T>);

impl<T> Buffer<T> {
    /// An empty buffer, which owns no memory yet.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Makes room for `additional` more items, so that adding them cannot fail.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if self.0.capacity() - self.0.len() >= additional {
            return Ok(());
        }
        self.grow(additional)
    }

    /// Like [`reserve`](Self::reserve), with no room to spare.
    #[inline(always)]
    pub(crate) fn reserve_exact(&mut self, additional: usize) -> Result<()> {
        #[cfg(not(target_pointer_width = "16"))]
        if self.0.capacity() - self.0.len() < additional {
            crate::keep_headroom(additional.saturating_mul(size_of::<T>()))?;
        }
        self.take_room(additional)
    }

    /// Like [`reserve_exact`](Self::reserve_exact), even out of the host's headroom.
    #[inline(never)]
    pub(crate) fn take_room(&mut self, additional: usize) -> Result<()> {
        self.0
            .try_reserve_exact(additional)
            .map_err(|_| Error::OutOfMemory)
    }

    /// Grows by a quarter: doubling would strand too much of a 64 KB address space.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, additional: usize) -> Result<()> {
        self.reserve_exact((self.0.len() / 4 + 4).max(additional))
    }

    /// Appends an item.
    // A call costs a wide machine more than the push, but a narrow one has no room for copies.
    #[cfg_attr(target_pointer_width = "16", inline)]
    #[cfg_attr(not(target_pointer_width = "16"), inline(always))]
    #[cfg_attr(target_arch = "msp430", optimize(speed))]
    pub fn push(&mut self, item: T) -> Result<()> {
        if self.0.len() == self.0.capacity() {
            self.grow(1)?;
        }
        self.push_in_room(item);
        Ok(())
    }

    /// Appends an item for which there is room.
    // Compiled for size, this would call `Vec::push` whole, which is slower.
    #[cfg_attr(target_arch = "msp430", optimize(speed), inline)]
    #[cfg_attr(not(target_arch = "msp430"), inline(always))]
    fn push_in_room(&mut self, item: T) {
        // Always true; the test lets the optimiser drop `Vec`'s own, aborting, way of growing.
        if self.0.len() != self.0.capacity() {
            self.0.push(item);
        }
    }

    /// Appends an item that is made only once there is room, and so can be made in its place.
    #[inline(always)]
    pub(crate) fn push_with(&mut self, make: impl FnOnce() -> T) -> Result<()> {
        if self.0.len() == self.0.capacity() {
            self.grow(1)?;
        }
        // As in `push_in_room`.
        if self.0.len() != self.0.capacity() {
            self.push_in_room(make());
        }
        Ok(())
    }

    /// Inserts an item before position `index`, or at the end if there is no such position.
    pub fn insert(&mut self, index: usize, item: T) -> Result<()> {
        self.reserve(1)?;
        if self.0.len() != self.0.capacity() {
            self.0.insert(index.min(self.0.len()), item);
        }
        Ok(())
    }

    /// Appends copies of `items`.
    pub fn extend_from_slice(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.reserve(items.len())?;
        // As in `push_in_room`.
        if self.0.capacity() - self.0.len() >= items.len() {
            self.0.extend_from_slice(items);
        }
        Ok(())
    }

    /// Lengthens the buffer to at least `len` items, which `fill` makes.
    pub fn grow_to(&mut self, len: usize, mut fill: impl FnMut() -> T) -> Result<()> {
        self.reserve(len.saturating_sub(self.0.len()))?;
        while self.0.len() < len {
            self.push(fill())?;
        }
        Ok(())
    }

    /// Removes the last item.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    /// Drops all but the first `len` items, and keeps the memory.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    /// Drops every item, and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Drops every item, gives back any large block, and tries to keep `room` for new items.
    #[inline]
    pub(crate) fn shed(&mut self, room: usize) {
        self.clear();
        if self.0.capacity().wrapping_sub(room) > SPARE {
            self.renew(room);
        }
    }

    #[cold]
    #[inline(never)]
    fn renew(&mut self, room: usize) {
        *self = Self::new();
        // Without the room, it is the next `push` that fails.
        let _ = self.take_room(room);
    }

    /// Moves the items out of a block that is far too large for them, if there is memory to.
    pub(crate) fn trim(&mut self) {
        // The room that growth leaves must stay, or each new item would move them all.
        if self.0.capacity() - self.0.len() > SPARE + self.0.len() / 2 {
            self.move_to_new_block(self.0.len(), usize::MAX);
        }
    }

    /// Moves the items to a lower address if one is free, and says whether it did.
    #[inline(always)]
    pub(crate) fn move_block_down(&mut self) -> bool {
        self.move_to_new_block(self.0.capacity(), self.0.as_ptr().addr())
    }

    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn move_to_new_block(&mut self, capacity: usize, below: usize) -> bool {
        let mut other = Self::new();
        // The last test is as in `push_in_room`.
        let moves = other.take_room(capacity).is_ok()
            && other.0.as_ptr().addr() < below
            && other.0.capacity() - other.0.len() >= self.0.len();
        if moves {
            other.0.append(&mut self.0);
            core::mem::swap(self, &mut other);
        }
        moves
    }

    /// Removes the item at `index`, and closes the gap.
    pub(crate) fn take_out(&mut self, index: usize) -> Option<T> {
        let mut item = self.pop()?;
        for later in self.0.get_mut(index..)?.iter_mut().rev() {
            core::mem::swap(later, &mut item);
        }
        Some(item)
    }
}

impl<T: Copy> Buffer<T> {
    /// Appends a copy of the items from `from` up to `to`.
    pub(crate) fn repeat_span(&mut self, mut from: usize, to: usize) -> Result<()> {
        while from < to
            && let Some(&item) = self.0.get(from)
        {
            self.push(item)?;
            from += 1;
        }
        Ok(())
    }

    /// Removes the items from `from` up to `to`.
    pub(crate) fn remove_span(&mut self, mut from: usize, mut to: usize) {
        while let Some(&item) = self.0.get(to)
            && let Some(slot) = self.0.get_mut(from)
        {
            *slot = item;
            (from, to) = (from + 1, to + 1);
        }
        self.truncate(from);
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
