//! A few freed blocks of each short length, kept for the next results.
//!
//! A loop frees and allocates the same lengths in every round, and the heap takes longer to find
//! and merge its holes than most operations on such numbers take.

use alloc::alloc::{Layout, dealloc};
use core::ptr::NonNull;

/// Only the PDP-11 has one thread, as a static needs.
const IS_USED: bool = cfg!(target_arch = "msp430") && !crate::IS_SMALL;

/// Blocks come in multiples of this many bytes.
pub(crate) const STEP: usize = 8;

/// The bytes in the largest block that is kept, which has room for 104 digits.
pub(crate) const LARGEST: usize = if IS_USED { 7 * STEP } else { 0 };

type Shelf = [Option<NonNull<u8>>; 4];

static mut SHELVES: [Shelf; LARGEST / STEP + 1] = [[None; _]; _];

/// The places for blocks of `size` bytes, if those are kept.
#[inline(always)]
#[allow(
    clippy::absurd_extreme_comparisons,
    reason = "in some builds, none is kept"
)]
fn shelf(size: usize) -> Option<&'static mut Shelf> {
    let shelves = &raw mut SHELVES;
    // SAFETY: there is one thread, its signal handler frees nothing, and no caller keeps this.
    (IS_USED && size <= LARGEST).then(|| unsafe { &mut (*shelves)[size / STEP] })
}

/// A spare block of `size` bytes.
#[inline(always)]
pub(crate) fn take(size: usize) -> Option<NonNull<u8>> {
    match shelf(size)? {
        [place @ Some(_), ..]
        | [_, place @ Some(_), ..]
        | [_, _, place @ Some(_), _]
        | [.., place @ Some(_)] => place.take(),
        _ => None,
    }
}

/// Keeps a block that is no longer used, or frees it.
///
/// # Safety
/// It must have been allocated with `layout`, whose alignment is a word's.
#[inline(always)]
pub(crate) unsafe fn give(block: NonNull<u8>, layout: Layout) {
    match shelf(layout.size()) {
        Some(
            [place @ None, ..]
            | [_, place @ None, ..]
            | [_, _, place @ None, _]
            | [.., place @ None],
        ) => *place = Some(block),
        // SAFETY: passed on to the caller.
        _ => unsafe { dealloc(block.as_ptr(), layout) },
    }
}

/// Gives the heap back the blocks that are being kept for new numbers.
#[inline(never)]
pub fn free_spare_blocks() {
    let mut size = LARGEST;
    while size != 0 {
        let Some(block) = take(size) else {
            size -= STEP;
            continue;
        };
        // SAFETY: `give` was promised this layout.
        unsafe {
            let layout = Layout::from_size_align_unchecked(size, align_of::<usize>());
            dealloc(block.as_ptr(), layout);
        }
    }
}
