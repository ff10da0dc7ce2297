//! How an integer is held.

use alloc::alloc::{Layout, alloc, dealloc, realloc};
use core::mem::{self, ManuallyDrop, MaybeUninit};
use core::num::NonZeroUsize;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::slice;

use crate::limbs::{BASE, Limb, split};
use crate::spares::{self, STEP, free_spare_blocks};

/// Keeps a block within `i16::MAX` bytes, and a count of digits within a `u16`.
pub(crate) const MAX_LIMBS: usize = 16378;

/// Before a block of this many limbs is placed, spare ones are freed, since they may split a hole.
const LONG: usize = 1024;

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
    let size = (size_of::<Header>() + limbs * size_of::<Limb>() + (STEP - 1)) & !(STEP - 1);
    // SAFETY: no caller passes more than `MAX_LIMBS`.
    unsafe { Layout::from_size_align_unchecked(size, align_of::<Header>()) }
}

/// A block with one handle, whose limbs are still to be written. `len` is at most [`MAX_LIMBS`].
#[inline(always)]
fn allocate(len: usize) -> Option<NonNull<Header>> {
    let spare = spares::take(layout(len).size());
    let block = spare.or_else(|| take_from_heap(len))?.cast::<Header>();
    let header = Header {
        handles: 1,
        shape: 2 * len,
    };
    // SAFETY: the layout begins with the header.
    unsafe { block.write(header) };
    Some(block)
}

/// The memory for a block, from the lowest hole that has room.
#[cold]
#[inline(never)]
fn take_from_heap(len: usize) -> Option<NonNull<u8>> {
    // SAFETY: the layout is not empty.
    let attempt = || NonNull::new(unsafe { alloc(layout(len)) });
    if len < LONG
        && let Some(block) = attempt()
    {
        return Some(block);
    }
    free_spare_blocks();
    attempt()
}

/// Whether blocks for these numbers of limbs are of one size.
#[inline(always)]
fn same_room(len: usize, other: usize) -> bool {
    layout(len).size() == layout(other).size()
}

/// Whether a block is so short that a spare one is quicker to get than a change of its room.
#[inline(always)]
#[allow(
    clippy::absurd_extreme_comparisons,
    reason = "in some builds, none is kept"
)]
fn is_short(len: usize) -> bool {
    layout(len).size() <= spares::LARGEST
}

/// Changes the room of a live block from `old` limbs to `new`. The caller sets its shape.
#[inline(never)]
unsafe fn refit(block: NonNull<Header>, old: usize, new: usize) -> Option<NonNull<Header>> {
    if same_room(old, new) {
        return Some(block);
    }
    if new >= LONG {
        free_spare_blocks();
    }
    // SAFETY: the block was allocated with the layout of its length.
    NonNull::new(unsafe { realloc(block.as_ptr().cast(), layout(old), layout(new).size()) }.cast())
}

/// The limbs of a live block.
#[inline(always)]
unsafe fn limbs_of(block: NonNull<Header>) -> *mut [Limb] {
    // SAFETY: the header is initialised, and the limbs lie just after it.
    unsafe {
        // A shape has no sign bit, and a signed shift is one instruction.
        let len = (block.as_ref().shape as isize >> 1) as usize;
        core::hint::assert_unchecked(len != 0 && len <= MAX_LIMBS);
        core::ptr::slice_from_raw_parts_mut(block.add(1).as_ptr().cast(), len)
    }
}

/// Copies `count` limbs, one or more, into a block.
#[inline(always)]
unsafe fn copy_limbs(from: *const Limb, block: NonNull<Header>, count: usize) {
    // SAFETY: the caller passes so many limbs, and another block with room for them.
    unsafe {
        core::hint::assert_unchecked(count != 0);
        // Volatile, or this would become a call, which takes longer than most of these copies.
        for place in 0..count {
            block
                .add(1)
                .cast::<Limb>()
                .add(place)
                .write_volatile(*from.add(place));
        }
    }
}

/// Gives up one handle on a live block.
#[inline(never)]
unsafe fn release(mut block: NonNull<Header>) {
    // SAFETY: the block is live, and was allocated with the layout of its length.
    unsafe {
        let header = block.as_mut();
        if header.handles == 1 {
            let layout = layout(header.shape / 2);
            spares::give(block.cast(), layout);
        } else {
            header.handles -= 1;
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

    #[inline(always)]
    pub(crate) fn negative(&self) -> bool {
        match self.header() {
            Some(header) => header.shape & 1 != 0,
            None => self.word() < 0,
        }
    }

    /// The magnitude's limbs, of which zero has one. A small value lends its limb from `spare`.
    #[inline(always)]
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

    /// Whether the value is negative, and its [`limbs`](Self::limbs).
    #[inline(always)]
    pub(crate) fn parts<'a>(&'a self, spare: &'a mut MaybeUninit<Limb>) -> (bool, &'a [Limb]) {
        match self.as_limb() {
            Some(value) => (value < 0, slice::from_ref(spare.write(value.abs()))),
            // SAFETY: as in `limbs`.
            None => unsafe { (self.0.as_ref().shape & 1 != 0, &*limbs_of(self.0)) },
        }
    }

    /// How many limbs the magnitude has.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.header().map_or(1, |header| header.shape / 2)
    }

    /// How many limbs there are in a block that no other handle shares.
    #[inline(always)]
    fn own_len(&self) -> Option<usize> {
        let header = self.header().filter(|header| header.handles == 1)?;
        Some(header.shape / 2)
    }

    /// A value of at most two limbs, if there is memory for it.
    #[inline(always)]
    pub(crate) fn from_pair(value: i32) -> Option<Self> {
        let (high, low) = split(value.abs(), BASE);
        if high == 0 {
            return Some(Self::from_limb(value as Limb));
        }
        let mut block = allocate(2)?;
        // SAFETY: the block has two limbs and no other handle.
        unsafe {
            block.as_mut().shape += usize::from(value < 0);
            block.add(1).cast::<[Limb; 2]>().write([low, high]);
        }
        Some(Self(block))
    }

    /// Takes the value of a few limbs, which may have zeros at the top. Without memory it gives
    /// false, and the old value stays.
    #[inline(never)]
    pub(crate) fn set_limbs(&mut self, limbs: &[Limb], negative: bool) -> bool {
        let (start, mut end) = (limbs.as_ptr(), limbs.as_ptr_range().end);
        // SAFETY: the search stays within the limbs.
        let len = unsafe {
            while end != start && *end.sub(1) == 0 {
                end = end.sub(1);
            }
            end.offset_from_unsigned(start)
        };
        if len < 2 {
            let limb = limbs.first().copied().unwrap_or(0);
            *self = Self::from_limb(if negative { -limb } else { limb });
            return true;
        }
        if !self.own_len().is_some_and(|own| same_room(own, len)) {
            let Some(block) = allocate(len) else {
                return false;
            };
            *self = Self(block);
        }
        // SAFETY: the block has room for the limbs, and no other handle.
        unsafe {
            self.0.as_mut().shape = 2 * len + usize::from(negative);
            copy_limbs(limbs.as_ptr(), self.0, len);
        }
        true
    }

    /// Like [`edit`](Self::edit), with as many zeros as make at least `len` limbs.
    #[inline(always)]
    pub(crate) fn edit_to(&mut self, len: usize) -> Option<Draft> {
        let header = self.header().filter(|header| header.shape / 2 >= len);
        let Some(&Header { handles, shape }) = header.filter(|_| !crate::IS_SMALL) else {
            return self.edit(len.saturating_sub(self.len()));
        };
        let mut block = self.0;
        // SAFETY: the block is live. Its one handle passes to the draft, or else it loses this one.
        unsafe {
            if handles == 1 {
                block.as_mut().shape = shape & !1;
            } else {
                block = allocate(shape / 2)?;
                copy_limbs(self.0.add(1).cast().as_ptr(), block, shape / 2);
                self.0.as_mut().handles -= 1;
            }
        }
        self.replace_limb(0);
        Some(Draft(block))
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
            if self.own_len().is_some() && (same_room(len, wanted) || !is_short(wanted)) {
                block = refit(self.0, len, wanted)?;
                block.as_mut().shape = 2 * wanted;
            } else {
                block = allocate(wanted)?;
                if let Some(value) = self.as_limb() {
                    block.add(1).cast::<Limb>().write(value.abs());
                } else {
                    copy_limbs(self.0.add(1).cast().as_ptr(), block, len);
                    release(self.0);
                }
            }
            self.replace_limb(0);
            for place in len..wanted {
                block.add(1).cast::<Limb>().add(place).write_volatile(0);
            }
            Some(Draft(block))
        }
    }

    /// Moves the block to a lower address, if one is free and no other handle knows the old one.
    #[inline(never)]
    pub(crate) fn move_block_down(&mut self) -> bool {
        let Some(&Header { handles: 1, shape }) = self.header() else {
            return false;
        };
        let Some(mut other) = take_from_heap(shape / 2).map(NonNull::cast::<Header>) else {
            return false;
        };
        let is_lower = other < self.0;
        // SAFETY: both blocks have the same room and no other handle, and one of them is freed.
        unsafe {
            if is_lower {
                let limbs = other.add(1).cast::<Limb>();
                limbs.copy_from_nonoverlapping(self.0.add(1).cast(), shape / 2);
                other.write(Header { handles: 1, shape });
                mem::swap(&mut self.0, &mut other);
            }
            dealloc(other.as_ptr().cast(), layout(shape / 2));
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
        if len > MAX_LIMBS {
            return None;
        }
        let block = allocate(len)?;
        // SAFETY: the block has room for `len` limbs.
        unsafe { block.add(1).cast::<Limb>().write_bytes(0, len) };
        Some(Self(block))
    }

    /// The value, with a sign.
    #[inline(always)]
    pub(crate) fn into_int(mut self, negative: bool) -> Int {
        if !matches!(*self, [_, .., top] if top != 0) {
            return self.trimmed(negative);
        }
        // SAFETY: the draft owns a live block.
        unsafe { self.0.as_mut().shape += usize::from(negative) };
        Int(ManuallyDrop::new(self).0)
    }

    /// The same limbs below a 1, if there is memory for that.
    #[inline(never)]
    pub(crate) fn carried(self) -> Option<Self> {
        let mut longer = Int(ManuallyDrop::new(self).0).edit(1)?;
        *longer.last_mut()? = 1;
        Some(longer)
    }

    /// The value without the zeros at the top.
    #[inline(never)]
    fn trimmed(self, negative: bool) -> Int {
        let old = self.len();
        let mut copy = Int::from_limb(0);
        if is_short(old) && copy.set_limbs(&self, negative) {
            return copy;
        }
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
