//! An allocator that counts and fails on request, and an integer that uses it.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::Range;

use bc_core::number::{Integer, Sink};
use bc_core::{Buffer, Result};

thread_local! {
    /// Which allocations fail, counted from `begin`.
    static FAILING: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    static IS_ON: Cell<bool> = const { Cell::new(false) };
    static COUNT: Cell<usize> = const { Cell::new(0) };
    static LIVE: Cell<isize> = const { Cell::new(0) };
    static KEPT: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

pub(crate) fn plan(failing: Range<usize>) {
    FAILING.set((failing.start, failing.end));
}

pub(crate) fn begin() {
    COUNT.set(0);
    LIVE.set(0);
    PEAK.set(0);
    IS_ON.set(true);
}

pub(crate) fn end() {
    if IS_ON.replace(false) {
        KEPT.set(LIVE.get());
    }
}

/// How many allocations were asked for between `begin` and `end`.
pub(crate) fn count() -> usize {
    COUNT.get()
}

/// The most bytes by which the heap grew between `begin` and `end`.
pub(crate) fn peak() -> isize {
    PEAK.get()
}

/// How many more bytes were in use at `end` than at `begin`.
pub(crate) fn kept() -> isize {
    KEPT.get()
}

/// So large a block is only a look at the headroom, which any thread may be the one to take.
const PROBE: usize = 2 << 20;

struct Starving;

// SAFETY: every block comes from the system's allocator and goes back to it, with its layout.
unsafe impl GlobalAlloc for Starving {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if IS_ON.get() && layout.size() < PROBE {
            let ((first, end), count) = (FAILING.get(), COUNT.get());
            COUNT.set(count + 1);
            if (first..end).contains(&count) {
                return std::ptr::null_mut();
            }
            LIVE.set(LIVE.get() + layout.size() as isize);
            PEAK.set(PEAK.get().max(LIVE.get()));
        }
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if layout.size() < PROBE {
            LIVE.set(LIVE.get() - layout.size() as isize);
        }
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Starving = Starving;

/// An `i128` that allocates whenever it makes or copies a value of more than four digits.
pub(crate) struct Hungry(i128);

impl Hungry {
    fn feed(&self) -> Result<()> {
        let mut meal = Buffer::<u8>::new();
        meal.reserve(usize::from(self.0.abs() > 9999))?;
        std::hint::black_box(&mut meal);
        Ok(())
    }

    fn change(&mut self, operation: impl FnOnce(&mut i128) -> Result<()>) -> Result<()> {
        operation(&mut self.0)?;
        self.feed()
    }
}

impl Integer for Hungry {
    const MAX_SCALE: usize = i128::MAX_SCALE;

    fn small(value: i16) -> Self {
        Self(value.into())
    }

    fn try_clone(&self) -> Result<Self> {
        self.feed().map(|()| Self(self.0))
    }

    fn magnitude(&self) -> Option<usize> {
        self.0.magnitude()
    }

    fn sign(&self) -> Ordering {
        self.0.sign()
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.0.compare(&other.0)
    }

    fn digits(&self) -> usize {
        self.0.digits()
    }

    fn negate(&mut self) -> Result<()> {
        self.change(Integer::negate)
    }

    fn add(&mut self, other: &Self) -> Result<()> {
        self.change(|n| n.add(&other.0))
    }

    fn subtract(&mut self, other: &Self) -> Result<()> {
        self.change(|n| n.subtract(&other.0))
    }

    fn multiply(&mut self, other: &Self) -> Result<()> {
        self.change(|n| n.multiply(&other.0))
    }

    fn div_rem(&mut self, divisor: &Self, remainder: &mut Self) -> Result<()> {
        self.change(|n| n.div_rem(&divisor.0, &mut remainder.0))
    }

    fn shift_up(&mut self, places: usize) -> Result<()> {
        self.change(|n| n.shift_up(places))
    }

    fn shift_down(&mut self, places: usize) -> Result<()> {
        self.change(|n| n.shift_down(places))
    }

    fn write_decimal(&self, out: Sink) -> Result<()> {
        self.0.write_decimal(out)
    }

    fn poll() -> Result<()> {
        Ok(())
    }
}
