//! A first-fit allocator for a 64 KB address space.
//!
//! Free memory is a list of holes in address order. A request takes the front of the lowest hole
//! that is large enough, so short-lived blocks come and go at the head of the list, and the top
//! of the heap stays in one piece for large numbers. A freed block merges with its neighbours at
//! once. Blocks have no header, since Rust gives the size back when it frees one.

use core::ptr::{self, NonNull};

/// Blocks are multiples of this size, and aligned to it. On the PDP-11 it is 8 bytes, the size
/// of the smallest number, so no hole is too small to be of use.
pub const GRANULE: usize = 4 * size_of::<usize>();

/// How much scattered memory is put up with: 4 KB on the PDP-11.
pub const SLACK: usize = 512 * GRANULE;

/// The first words of a stretch of free memory.
#[repr(C)]
struct Hole {
    next: *mut Hole,
    size: usize,
}

/// How much of a heap is used, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Statistics {
    /// The size of all live blocks.
    pub in_use: usize,
    /// The most that `in_use` has been.
    pub peak: usize,
    /// The size of the heap.
    pub capacity: usize,
}

/// A heap. It begins with its [`Statistics`], so that a host can read them from outside.
#[repr(C)]
pub struct Heap {
    statistics: Statistics,
    first: *mut Hole,
    /// The most that has been in use since the holes were last looked at.
    recent_peak: usize,
}

/// The room that a block of `size` bytes takes. A `Layout`'s size is at most `isize::MAX`, so
/// this cannot overflow.
#[inline(always)]
const fn room(size: usize) -> usize {
    (size + (GRANULE - 1)) & !(GRANULE - 1)
}

impl Heap {
    /// A heap without memory.
    pub const EMPTY: Self = Self {
        statistics: Statistics {
            in_use: 0,
            peak: 0,
            capacity: 0,
        },
        first: ptr::null_mut(),
        recent_peak: 0,
    };

    /// A heap of the `size` bytes at `start`.
    ///
    /// # Safety
    /// The memory must be the heap's alone from now on. `start` and `size` must be multiples of
    /// [`GRANULE`], and not zero.
    pub unsafe fn new(start: *mut u8, size: usize) -> Self {
        let first = start.cast::<Hole>();
        let next = ptr::null_mut();
        // SAFETY: a granule has the size and alignment for a hole.
        unsafe { first.write(Hole { next, size }) };
        let mut heap = Self::EMPTY;
        heap.statistics.capacity = size;
        heap.first = first;
        heap
    }

    /// How much is used.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Whether the owner of the blocks should move them down: [`SLACK`] bytes have been freed since
    /// the holes were last looked at, and as many lie outside the largest.
    #[inline(always)]
    pub fn is_scattered(&mut self) -> bool {
        self.recent_peak - self.statistics.in_use >= SLACK && self.has_scattered_holes()
    }

    #[cold]
    #[inline(never)]
    fn has_scattered_holes(&mut self) -> bool {
        self.recent_peak = self.statistics.in_use;
        let (mut link, mut largest) = (self.first, 0);
        // SAFETY: every link is null or leads to a hole.
        while let Some(hole) = unsafe { link.as_ref() } {
            (link, largest) = (hole.next, hole.size.max(largest));
        }
        self.statistics.capacity - self.statistics.in_use - largest >= SLACK
    }

    /// A block of `size` bytes, if there is a hole for it.
    ///
    /// # Safety
    /// `size` must be from 1 to `isize::MAX`.
    #[inline(never)]
    pub unsafe fn allocate(&mut self, size: usize) -> Option<NonNull<u8>> {
        let size = room(size);
        let mut link = &raw mut self.first;
        // SAFETY: every link is null or leads to a hole.
        unsafe {
            loop {
                let hole = NonNull::new(*link)?;
                if hole.as_ref().size >= size {
                    Self::take(link, size);
                    self.count(size);
                    return Some(hole.cast());
                }
                link = &raw mut (*hole.as_ptr()).next;
            }
        }
    }

    /// Gives a block back.
    ///
    /// # Safety
    /// `block` must be a live block of this heap, of `size` bytes.
    #[inline(never)]
    pub unsafe fn free(&mut self, block: NonNull<u8>, size: usize) {
        let size = room(size);
        self.statistics.in_use -= size;
        let mut freed = block.as_ptr().cast::<Hole>();
        let mut link = &raw mut self.first;
        // SAFETY: every link is null or leads to a hole, and the block has room for a `Hole`.
        unsafe {
            let mut above = *link;
            loop {
                if above.is_null() || above > freed {
                    freed.write(Hole { next: above, size });
                    *link = freed;
                    break;
                }
                let below = above;
                link = &raw mut (*below).next;
                above = *link;
                if Self::end(below) == freed {
                    (*below).size += size;
                    freed = below;
                    break;
                }
            }
            if Self::end(freed) == above {
                (*freed).size += (*above).size;
                (*freed).next = (*above).next;
            }
        }
    }

    /// Changes the size of a block and keeps its contents. It moves only if it grows and no large
    /// enough hole follows it. If there is no room at all, it stays as it was.
    ///
    /// # Safety
    /// `block` must be a live block of this heap, of `old` bytes. `new` must be from 1 to
    /// `isize::MAX`.
    pub unsafe fn resize(
        &mut self,
        block: NonNull<u8>,
        old: usize,
        new: usize,
    ) -> Option<NonNull<u8>> {
        let (old, new) = (room(old), room(new));
        // SAFETY: every link is null or leads to a hole, and the tail of a block is a block.
        unsafe {
            if new <= old {
                if new < old {
                    self.free(block.add(new), old - new);
                }
                return Some(block);
            }
            let end = block.add(old).as_ptr().cast::<Hole>();
            let mut link = &raw mut self.first;
            while !(*link).is_null() && *link < end {
                link = &raw mut (**link).next;
            }
            if *link == end && (*end).size >= new - old {
                Self::take(link, new - old);
                self.count(new - old);
                return Some(block);
            }
            let moved = self.allocate(new)?;
            let words = old / size_of::<usize>();
            block
                .cast::<usize>()
                .copy_to_nonoverlapping(moved.cast(), words);
            self.free(block, old);
            Some(moved)
        }
    }

    /// Where a hole ends.
    #[inline(always)]
    unsafe fn end(hole: *mut Hole) -> *mut Hole {
        // SAFETY: the caller passes a hole, which lies within the heap.
        unsafe { hole.byte_add((*hole).size) }
    }

    /// Takes `size` bytes from the front of the hole that `link` leads to.
    #[inline(always)]
    unsafe fn take(link: *mut *mut Hole, size: usize) {
        // SAFETY: the caller passes a link to a hole of at least `size` bytes. What is left is
        // nothing or at least a granule.
        unsafe {
            let hole = *link;
            let left = (*hole).size - size;
            let mut next = (*hole).next;
            if left != 0 {
                let rest = hole.byte_add(size);
                rest.write(Hole { next, size: left });
                next = rest;
            }
            *link = next;
        }
    }

    #[inline(always)]
    fn count(&mut self, taken: usize) {
        let statistics = &mut self.statistics;
        statistics.in_use += taken;
        if statistics.in_use > self.recent_peak {
            self.recent_peak = statistics.in_use;
            statistics.peak = statistics.peak.max(statistics.in_use);
        }
    }
}
