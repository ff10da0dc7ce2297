//! How an integer is held. All of the crate's pointer work is here.

use alloc::alloc::{Layout, alloc, dealloc, realloc};
use core::mem::{self, ManuallyDrop};
use core::num::NonZeroUsize;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::slice;

use crate::limbs::{BASE, Limb, join, split};

/// Keeps a block within `i16::MAX` bytes, and a count of digits within a `u16`.
pub(crate) const MAX_LIMBS: usize = 16378;

/// The start of a block. The limbs follow, lowest first.
#[repr(C)]
struct Header {
    /// How many handles there are. Each takes a word of memory, so the count cannot overflow.
    handles: usize,
    /// Twice the number of limbs, plus one if the value is negative.
    shape: usize,
}

/// A signed integer in one word.
///
/// An odd word is twice a value within ±9999, plus one. An even word points to a block of two or
/// more limbs, of which the top one is not zero. So each value has only one form.
#[derive(Debug)]
pub struct Int(NonNull<Header>);

/// A block under construction: it has one owner, no sign, and one or more limbs, with perhaps zeros at
/// the top.
pub(crate) struct Draft(NonNull<Header>);

/// Blocks come in steps of four limbs, so most changes of length need no new one.
#[inline(always)]
fn layout(limbs: usize) -> Layout {
    const STEP: usize = 4 * size_of::<Limb>();
    let size = (size_of::<Header>() + limbs * size_of::<Limb>() + (STEP - 1)) & !(STEP - 1);
    // SAFETY: no caller passes more than `MAX_LIMBS`.
    unsafe { Layout::from_size_align_unchecked(size, align_of::<Header>()) }
}

/// A block with one handle, whose limbs are still to be written.
#[inline(always)]
fn allocate(len: usize) -> Option<NonNull<Header>> {
    if len > MAX_LIMBS {
        return None;
    }
    // SAFETY: the layout is not empty, and begins with the header.
    unsafe {
        let block = NonNull::new(alloc(layout(len)))?.cast::<Header>();
        block.write(Header {
            handles: 1,
            shape: 2 * len,
        });
        Some(block)
    }
}

/// Changes the room of a live block from `old` limbs to `new`. The caller sets its shape.
#[inline(always)]
unsafe fn refit(block: NonNull<Header>, old: usize, new: usize) -> Option<NonNull<Header>> {
    let (old, size) = (layout(old), layout(new).size());
    if old.size() == size {
        return Some(block);
    }
    // SAFETY: the block was allocated with the layout of its length.
    NonNull::new(unsafe { realloc(block.as_ptr().cast(), old, size) }.cast())
}

/// The limbs of a live block.
#[inline(always)]
unsafe fn limbs_of(block: NonNull<Header>) -> *mut [Limb] {
    // SAFETY: the header is initialised, and the limbs lie just after it.
    unsafe {
        core::ptr::slice_from_raw_parts_mut(block.add(1).as_ptr().cast(), block.as_ref().shape / 2)
    }
}

/// Gives up one handle on a live block.
#[inline(never)]
unsafe fn release(mut block: NonNull<Header>) {
    // SAFETY: the block is live, and was allocated with the layout of its length.
    unsafe {
        let header = block.as_mut();
        header.handles -= 1;
        if header.handles == 0 {
            dealloc(block.as_ptr().cast(), layout(block.as_ref().shape / 2));
        }
    }
}

impl Int {
    /// A value within ±9999.
    #[inline(always)]
    pub(crate) const fn from_limb(value: Limb) -> Self {
        let word = ((value as isize) << 1 | 1) as usize;
        // SAFETY: the word is odd.
        Self(NonNull::without_provenance(unsafe {
            NonZeroUsize::new_unchecked(word)
        }))
    }

    #[inline(always)]
    fn word(&self) -> isize {
        self.0.addr().get() as isize
    }

    /// The value, if it is within ±9999.
    #[inline(always)]
    pub(crate) fn as_limb(&self) -> Option<Limb> {
        (self.word() & 1 != 0).then_some((self.word() >> 1) as Limb)
    }

    /// Both values, if both are within ±9999.
    #[inline(always)]
    pub(crate) fn both_limbs(&self, other: &Self) -> Option<(Limb, Limb)> {
        self.as_limb().zip(other.as_limb())
    }

    #[inline(always)]
    pub(crate) fn equals_limb(&self, value: Limb) -> bool {
        self.word() == (value as isize) << 1 | 1
    }

    /// Replaces a value that is known to own no block.
    #[inline(always)]
    pub(crate) fn replace_limb(&mut self, value: Limb) {
        mem::forget(mem::replace(self, Self::from_limb(value)));
    }

    #[inline(always)]
    fn header(&self) -> Option<&Header> {
        if self.word() & 1 != 0 {
            return None;
        }
        // SAFETY: an even word points to a block, which this handle keeps alive.
        Some(unsafe { self.0.as_ref() })
    }

    #[inline]
    pub(crate) fn negative(&self) -> bool {
        match self.header() {
            Some(header) => header.shape & 1 != 0,
            None => self.word() < 0,
        }
    }

    /// The magnitude's limbs, of which zero has one. A small value lends its limb from `spare`.
    #[inline]
    pub(crate) fn limbs<'a>(&'a self, spare: &'a mut Limb) -> &'a [Limb] {
        match self.as_limb() {
            Some(value) => {
                *spare = value.abs();
                slice::from_ref(spare)
            }
            // SAFETY: this handle keeps the block alive, and a shared block is never written.
            None => unsafe { &*limbs_of(self.0) },
        }
    }

    /// How many limbs the magnitude has.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.header().map_or(1, |header| header.shape / 2)
    }

    /// The value, if it has at most two limbs.
    #[inline]
    pub(crate) fn as_pair(&self) -> Option<i32> {
        let Some(header) = self.header() else {
            return self.as_limb().map(i32::from);
        };
        // SAFETY: this handle keeps the block alive.
        let &[low, high] = (unsafe { &*limbs_of(self.0) }) else {
            return None;
        };
        let magnitude = join(high, low);
        Some(if header.shape & 1 != 0 {
            -magnitude
        } else {
            magnitude
        })
    }

    /// Takes a value of at most two limbs. Without memory, the old one stays.
    #[inline(never)]
    pub(crate) fn set_pair(&mut self, value: i32) -> Option<()> {
        let (high, low) = split(value.abs(), BASE);
        if high == 0 {
            *self = Self::from_limb(value as Limb);
            return Some(());
        }
        if self
            .header()
            .is_none_or(|header| header.handles != 1 || header.shape / 2 != 2)
        {
            *self = Self(allocate(2)?);
        }
        // SAFETY: the block has two limbs and no other handle.
        unsafe {
            self.0.as_mut().shape = 2 * 2 + usize::from(value < 0);
            self.0.add(1).cast::<[Limb; 2]>().write([low, high]);
        }
        Some(())
    }

    /// Takes the magnitude out for changing, with `extra` zeros at the top, and leaves zero. A
    /// block is copied only if it is shared. Without memory, the value stays.
    #[inline(never)]
    pub(crate) fn edit(&mut self, extra: usize) -> Option<Draft> {
        let len = self.len();
        let wanted = len
            .checked_add(extra)
            .filter(|&wanted| wanted <= MAX_LIMBS)?;
        // SAFETY: the new block has room for `wanted` limbs, and all of them are written. The old
        // one is moved only if this is its one handle, and otherwise just loses that handle.
        unsafe {
            let mut block;
            if self.header().is_some_and(|header| header.handles == 1) {
                block = refit(self.0, len, wanted)?;
                block.as_mut().shape = 2 * wanted;
            } else {
                block = allocate(wanted)?;
                let limbs = block.add(1).cast::<Limb>();
                if let Some(value) = self.as_limb() {
                    limbs.write(value.abs());
                } else {
                    limbs.copy_from_nonoverlapping(self.0.add(1).cast(), len);
                    self.0.as_mut().handles -= 1;
                }
            }
            self.replace_limb(0);
            block.add(1).cast::<Limb>().add(len).write_bytes(0, extra);
            Some(Draft(block))
        }
    }

    /// Moves the block to a lower address, if one is free and no other handle knows the old one.
    #[inline(never)]
    pub(crate) fn move_block_down(&mut self) -> bool {
        let Some(&Header { handles: 1, shape }) = self.header() else {
            return false;
        };
        let Some(mut other) = allocate(shape / 2) else {
            return false;
        };
        let is_lower = other < self.0;
        // SAFETY: both blocks have one handle and the same length, and one of them is given up.
        unsafe {
            if is_lower {
                let limbs = other.add(1).cast::<Limb>();
                limbs.copy_from_nonoverlapping(self.0.add(1).cast(), shape / 2);
                other.as_mut().shape = shape;
                mem::swap(&mut self.0, &mut other);
            }
            release(other);
        }
        is_lower
    }

    /// Takes the value of `draft`, with a sign.
    #[inline(never)]
    pub(crate) fn finish(&mut self, draft: Draft, negative: bool) {
        *self = draft.into_int(negative);
    }
}

impl Clone for Int {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.header().is_some() {
            // SAFETY: the block is live, and no reference to its header outlives a method.
            unsafe { (*self.0.as_ptr()).handles += 1 };
        }
        Self(self.0)
    }
}

impl Drop for Int {
    #[inline]
    fn drop(&mut self) {
        if self.header().is_some() {
            // SAFETY: this handle has kept the block alive.
            unsafe { release(self.0) };
        }
    }
}

impl Draft {
    /// `len` limbs of zero, if there is memory for them.
    #[inline(never)]
    pub(crate) fn zeroed(len: usize) -> Option<Self> {
        assert!(len != 0);
        let block = allocate(len)?;
        // SAFETY: the block has room for `len` limbs.
        unsafe { block.add(1).cast::<Limb>().write_bytes(0, len) };
        Some(Self(block))
    }

    #[inline(always)]
    fn into_int(self, negative: bool) -> Int {
        let old = self.len();
        let limbs = self.as_ptr_range();
        let mut top = limbs.end;
        // SAFETY: a draft has at least one limb, and the search stops at the lowest.
        let len = unsafe {
            loop {
                top = top.sub(1);
                if top == limbs.start {
                    return Int::from_limb(if negative { -*top } else { *top });
                }
                if *top != 0 {
                    break top.offset_from_unsigned(limbs.start) + 1;
                }
            }
        };
        // SAFETY: the block is live, and no other handle exists.
        unsafe {
            let block = refit(ManuallyDrop::new(self).0, old, len);
            let mut block = block.expect("a block can always shrink");
            block.as_mut().shape = 2 * len + usize::from(negative);
            Int(block)
        }
    }
}

impl Deref for Draft {
    type Target = [Limb];

    #[inline(always)]
    fn deref(&self) -> &[Limb] {
        // SAFETY: the draft owns a live block.
        unsafe { &*limbs_of(self.0) }
    }
}

impl DerefMut for Draft {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Limb] {
        // SAFETY: the draft is the only owner of a live block.
        unsafe { &mut *limbs_of(self.0) }
    }
}

impl Drop for Draft {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the draft owns a live block.
        unsafe { release(self.0) };
    }
}
