//! How an integer is held. All of the crate's pointer work is here.

use alloc::alloc::{Layout, alloc, dealloc, realloc};
use core::mem::{self, ManuallyDrop};
use core::num::NonZeroUsize;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::slice;

use crate::limbs::Limb;

/// Keeps a block within `i16::MAX` bytes, and a count of digits within a `u16`.
pub(crate) const MAX_LIMBS: usize = 16380;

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

/// A block under construction: it has one owner, no sign, and perhaps zeros at the top.
pub(crate) struct Draft(NonNull<Header>);

#[inline(always)]
fn layout(limbs: usize) -> Layout {
    let size = size_of::<Header>() + limbs * size_of::<Limb>();
    // SAFETY: no caller passes more than `MAX_LIMBS`.
    unsafe { Layout::from_size_align_unchecked(size, align_of::<Header>()) }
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
    #[inline(never)]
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

    /// Takes the magnitude out for changing, with `extra` zeros at the top, and leaves zero. A
    /// block is copied only if it is shared. Without memory, the value stays.
    #[inline(never)]
    pub(crate) fn edit(&mut self, extra: usize) -> Option<Draft> {
        let len = self.len();
        let wanted = len.checked_add(extra)?;
        if self.header().is_none_or(|header| header.handles != 1) {
            let mut draft = Draft::zeroed(wanted)?;
            crate::limbs::copy(&mut draft, self.limbs(&mut 0));
            *self = Self::from_limb(0);
            return Some(draft);
        }
        let mut draft = ManuallyDrop::new(Draft(self.0));
        if extra != 0 {
            draft.resize(wanted)?;
        }
        self.replace_limb(0);
        Some(ManuallyDrop::into_inner(draft))
    }

    /// Takes the value of `draft`, with a sign.
    #[inline(never)]
    pub(crate) fn finish(&mut self, mut draft: Draft, negative: bool) {
        let mut limbs = &*draft;
        while let [lower @ .., 0] = limbs {
            limbs = lower;
        }
        let len = limbs.len();
        if len <= 1 {
            let limb = limbs.first().copied().unwrap_or(0);
            *self = Self::from_limb(if negative { -limb } else { limb });
            return;
        }
        if len != draft.len() {
            draft.resize(len).expect("a block can always shrink");
        }
        let mut block = ManuallyDrop::new(draft).0;
        // SAFETY: the block is live, and no other handle exists.
        unsafe { block.as_mut().shape = 2 * len + usize::from(negative) };
        *self = Self(block);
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
        if len > MAX_LIMBS {
            return None;
        }
        // SAFETY: the layout is not empty, and the whole block is initialised before it is read.
        unsafe {
            let block = NonNull::new(alloc(layout(len)))?.cast::<Header>();
            block.write(Header {
                handles: 1,
                shape: 2 * len,
            });
            limbs_of(block).cast::<Limb>().write_bytes(0, len);
            Some(Self(block))
        }
    }

    /// Drops limbs from the top or adds zeros there. Without memory, nothing changes.
    #[inline(never)]
    fn resize(&mut self, len: usize) -> Option<()> {
        if len > MAX_LIMBS {
            return None;
        }
        let old = self.len();
        // SAFETY: the block was allocated with the layout of `old`; new limbs are initialised.
        unsafe {
            let moved = realloc(self.0.as_ptr().cast(), layout(old), layout(len).size());
            self.0 = NonNull::new(moved)?.cast();
            self.0.as_mut().shape = 2 * len;
            if len > old {
                let added = limbs_of(self.0).cast::<Limb>().add(old);
                added.write_bytes(0, len - old);
            }
        }
        Some(())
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
