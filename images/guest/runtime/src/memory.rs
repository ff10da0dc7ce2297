//! The global allocator: one heap, from the end of bss up to the stack's page.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::{self, NonNull};

use pdp11::heap::{GRANULE, Heap};

/// The last 8 KB page is the stack's.
const STACK_PAGE: usize = 0o160000;

/// A host finds the heap's statistics, which are its first words, under this name.
#[unsafe(export_name = "heap_statistics")]
static mut HEAP: Heap = Heap::EMPTY;

/// Takes all the memory there is. Called once, before anything is allocated.
pub(crate) fn claim() {
    // SAFETY: nothing lies between bss and the stack's page, and the reference is not kept.
    unsafe { pdp11::unix::claim_memory(heap(), STACK_PAGE) }
}

#[inline(always)]
pub(crate) fn is_scattered() -> bool {
    // SAFETY: the reference is not kept.
    let is_scattered = unsafe { heap() }.is_scattered();
    if is_scattered {
        guest_bignum::free_spare_blocks();
    }
    is_scattered
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// The heap.
///
/// # Safety
/// The reference must be the only one. There is one thread, and its signal handler allocates
/// nothing, so it is enough not to keep it.
#[inline(always)]
unsafe fn heap() -> &'static mut Heap {
    let heap = &raw mut HEAP;
    // SAFETY: passed on to the caller.
    unsafe { &mut *heap }
}

/// Tries again, if need be, once the blocks that are kept for new numbers have been freed.
#[inline(always)]
fn or_after_spares(attempt: impl Fn() -> Option<NonNull<u8>>) -> *mut u8 {
    let again = || {
        guest_bignum::free_spare_blocks();
        attempt()
    };
    (attempt().or_else(again)).map_or(ptr::null_mut(), NonNull::as_ptr)
}

// SAFETY: blocks are aligned to `GRANULE`, and a greater alignment is refused. `GlobalAlloc` asks
// of its callers what `Heap` does.
unsafe impl GlobalAlloc for Allocator {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > GRANULE {
            return ptr::null_mut();
        }
        // SAFETY: see above.
        or_after_spares(|| unsafe { heap().allocate(layout.size()) })
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: see above.
        unsafe { heap().free(NonNull::new_unchecked(block), layout.size()) }
    }

    #[inline(always)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: see above.
        or_after_spares(|| unsafe {
            heap().resize(NonNull::new_unchecked(block), layout.size(), size)
        })
    }
}
