//! The global allocator. The linker leaves it the memory between bss and the stack.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::{self, NonNull};

use crate::heap::{GRANULE, Heap};
use crate::interrupt::Shared;
use crate::system;

struct Memory(Heap);

// SAFETY: the heap's pointers lead only to memory that it owns.
unsafe impl Send for Memory {}

struct Allocator(Shared<Memory>);

#[global_allocator]
static ALLOCATOR: Allocator = Allocator(Shared::new(Memory(Heap::EMPTY)));

impl Allocator {
    fn with(&self, work: impl FnOnce(&mut Heap) -> Option<NonNull<u8>>) -> *mut u8 {
        let block = self.0.with(|Memory(heap)| work(heap));
        block.map_or(ptr::null_mut(), NonNull::as_ptr)
    }
}

/// Cuts the block from a larger one, whose ends go back to the heap.
#[cold]
fn allocate_aligned(heap: &mut Heap, layout: Layout) -> Option<NonNull<u8>> {
    let (size, align) = (layout.size().next_multiple_of(GRANULE), layout.align());
    let whole = isize::try_from(size.checked_add(align)?).ok()? as usize;
    // SAFETY: `whole` is in range. A block may be freed in parts that are whole granules, and
    // since `before` is less than `align`, the last part is not empty.
    unsafe {
        let start = heap.allocate(whole)?;
        let before = start.addr().get().wrapping_neg() & (align - 1);
        if before > 0 {
            heap.free(start, before);
        }
        heap.free(start.add(before + size), align - before);
        Some(start.add(before))
    }
}

// SAFETY: `GlobalAlloc` asks of its callers what `Heap` does.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.with(|heap| {
            // A program that never allocates never names the heap, and its stack gets the room.
            if heap.statistics().capacity == 0 {
                // SAFETY: there is no other heap.
                unsafe { system::claim_memory(heap) };
            }
            if layout.align() > GRANULE {
                return allocate_aligned(heap, layout);
            }
            // SAFETY: see above.
            unsafe { heap.allocate(layout.size()) }
        })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.0.with(|Memory(heap)| {
            // SAFETY: see above.
            unsafe { heap.free(NonNull::new_unchecked(block), layout.size()) }
        });
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: see above.
        self.with(|heap| unsafe {
            let block = NonNull::new_unchecked(block);
            if layout.align() <= GRANULE {
                return heap.resize(block, layout.size(), size);
            }
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            let moved = allocate_aligned(heap, wanted)?;
            block.copy_to_nonoverlapping(moved, size.min(layout.size()));
            heap.free(block, layout.size());
            Some(moved)
        })
    }
}
