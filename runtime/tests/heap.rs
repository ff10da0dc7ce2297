//! The allocator, on an arena of the host's memory.
#![allow(unsafe_code)]

use std::ptr::NonNull;

use pdp11::heap::{GRANULE, Heap, SLACK};

const SIZE: usize = 2048 * GRANULE;

#[repr(align(64))]
struct Arena([u8; SIZE]);

/// A heap whose blocks are each filled with a mark, and checked whenever they are touched.
struct Checked {
    heap: Heap,
    _arena: Box<Arena>,
}

struct Block {
    start: NonNull<u8>,
    size: usize,
    mark: u8,
}

#[allow(unsafe_code)]
impl Checked {
    fn new() -> Self {
        let mut arena = Box::new(Arena([0; SIZE]));
        // SAFETY: the arena is aligned, and lives as long as the heap.
        let heap = unsafe { Heap::new(arena.0.as_mut_ptr(), SIZE) };
        Self {
            heap,
            _arena: arena,
        }
    }

    fn contents(block: &mut Block) -> &mut [u8] {
        // SAFETY: a `Block` is live and has one owner.
        unsafe { std::slice::from_raw_parts_mut(block.start.as_ptr(), block.size) }
    }

    fn verify(block: &mut Block, len: usize) {
        let expected = vec![block.mark; len];
        assert_eq!(Self::contents(block)[..len], expected);
    }

    fn allocate(&mut self, size: usize, mark: u8) -> Option<Block> {
        // SAFETY: no test asks for nothing.
        let start = unsafe { self.heap.allocate(size) }?;
        let mut block = Block { start, size, mark };
        Self::contents(&mut block).fill(mark);
        Some(block)
    }

    fn resize(&mut self, block: &mut Block, size: usize) -> Option<()> {
        // SAFETY: a `Block` is live.
        block.start = unsafe { self.heap.resize(block.start, block.size, size) }?;
        let kept = size.min(block.size);
        block.size = size;
        Self::verify(block, kept);
        let mark = block.mark;
        Self::contents(block).fill(mark);
        Some(())
    }

    fn free(&mut self, mut block: Block) {
        let size = block.size;
        Self::verify(&mut block, size);
        // SAFETY: a `Block` is live, and this one is consumed.
        unsafe { self.heap.free(block.start, size) };
    }
}

#[test]
fn blocks_never_overlap_and_all_holes_merge_again() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut heap = Checked::new();
    let mut blocks = Vec::new();
    let mut refusals = 0;
    for _ in 0..20_000 {
        let largest = GRANULE << random.u8(..8);
        let size = random.usize(1..=largest);
        let outcome = match random.u8(..5) {
            0 if !blocks.is_empty() => {
                heap.free(blocks.swap_remove(random.usize(..blocks.len())));
                Some(())
            }
            1 | 2 if !blocks.is_empty() => {
                let index = random.usize(..blocks.len());
                heap.resize(&mut blocks[index], size)
            }
            _ => heap
                .allocate(size, random.u8(..))
                .map(|block| blocks.push(block)),
        };
        refusals += usize::from(outcome.is_none());
        let rooms = blocks
            .iter()
            .map(|block| block.size.next_multiple_of(GRANULE));
        assert_eq!(heap.heap.statistics().in_use, rooms.sum::<usize>());
    }
    assert!(refusals > 100, "the heap was hardly ever full");
    for block in blocks {
        heap.free(block);
    }
    assert!(heap.allocate(SIZE, 0).is_some());
    assert!(heap.allocate(1, 0).is_none());
    assert_eq!(heap.heap.statistics().peak, SIZE);
}

#[test]
fn a_block_grows_in_place_to_fill_the_heap() {
    let mut heap = Checked::new();
    let mut block = heap.allocate(1, 7).unwrap();
    let start = block.start;
    for size in [GRANULE + 1, SIZE / 2 + 1, SIZE, 3] {
        heap.resize(&mut block, size).unwrap();
        assert_eq!(block.start, start);
    }
    assert!(heap.resize(&mut block, SIZE + 1).is_none());
    heap.free(block);
}

#[test]
fn the_lowest_hole_is_used_first() {
    let mut heap = Checked::new();
    let [low, _, high, _] = [1, 2, 3, 4].map(|mark| heap.allocate(GRANULE, mark).unwrap());
    let lowest = low.start;
    heap.free(low);
    heap.free(high);
    assert_eq!(heap.allocate(1, 5).unwrap().start, lowest);
}

#[test]
fn only_much_memory_in_small_holes_is_scattered_and_only_once() {
    let mut heap = Checked::new();
    let large = heap.allocate(2 * SLACK, 1).unwrap();
    heap.free(large);
    assert!(!heap.heap.is_scattered());
    let blocks: Vec<_> = std::iter::from_fn(|| heap.allocate(GRANULE, 2)).collect();
    for block in blocks.into_iter().step_by(2) {
        heap.free(block);
    }
    assert!(heap.heap.is_scattered());
    assert!(!heap.heap.is_scattered());
}
