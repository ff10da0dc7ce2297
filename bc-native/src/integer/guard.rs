//! What malachite lacks: it can neither fail nor be interrupted. So sizes and free memory are
//! checked beforehand, and a slow operation runs on a thread that can be abandoned.

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use bc_core::{Error, Result};

/// The most decimal digits in a number, intermediate results included.
pub const MAX_DIGITS: usize = 100_000_000;

/// The bits that [`MAX_DIGITS`] take, with room for estimates that err on the safe side.
pub(super) const MAX_BITS: u64 = (MAX_DIGITS as f64 * std::f64::consts::LOG2_10) as u64 + 4;

/// How many bits of results are made between looks at the free memory and the interrupt flag.
const INSPECTION_INTERVAL: u64 = 1 << 25;

/// What each result is taken to cost beyond its own bits: two allocations and their headers.
const OVERHEAD_BITS: u64 = 1024;

/// The memory that must be free at each look, which lasts until the next.
const RESERVE_BYTES: usize = 40 << 20;

/// A fast multiplication needs about this many times its result's size as scratch space.
const SCRATCH_FACTOR: usize = 12;

thread_local! {
    static INTERRUPT: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
    static UNINSPECTED_BITS: Cell<u64> = const { Cell::new(0) };
}

/// Makes this thread's arithmetic fail with [`Error::Interrupted`] while `flag` is set.
pub(crate) fn watch(flag: Arc<AtomicBool>) {
    INTERRUPT.set(Some(flag));
}

pub(super) fn poll() -> Result<()> {
    INTERRUPT.with_borrow(|flag| match flag {
        Some(flag) if flag.load(Ordering::Relaxed) => Err(Error::Interrupted),
        _ => Ok(()),
    })
}

pub(super) fn check_size(bits: u64) -> Result<()> {
    if bits > MAX_BITS {
        return Err(Error::TooLarge);
    }
    Ok(())
}

/// Decides whether a result of `bits` bits may be made.
#[inline]
pub(super) fn admit(bits: u64) -> Result<()> {
    check_size(bits)?;
    let total = UNINSPECTED_BITS.get() + bits + OVERHEAD_BITS;
    if total >= INSPECTION_INTERVAL {
        return inspect(bits, 1);
    }
    UNINSPECTED_BITS.set(total);
    Ok(())
}

/// Asks for memory and gives it back untouched, which is nearly free, and fails where the real
/// allocation would abort the process.
#[cold]
fn inspect(bits: u64, copies: usize) -> Result<()> {
    poll()?;
    let mut probe = Vec::<u8>::new();
    let bytes = (bits as usize / 8)
        .saturating_mul(copies)
        .saturating_add(RESERVE_BYTES);
    probe
        .try_reserve_exact(bytes)
        .map_err(|_| Error::OutOfMemory)?;
    black_box(probe);
    UNINSPECTED_BITS.set(0);
    Ok(())
}

/// Whether multiplying numbers of these sizes can take more than a few hundredths of a second.
pub(super) fn is_slow(a_bits: u64, b_bits: u64) -> bool {
    a_bits.saturating_add(b_bits) > 1 << 23 && a_bits.min(b_bits) > 256
}

/// Admits and runs an operation on numbers of up to `bits` bits.
pub(super) fn run<T: Send + 'static>(
    bits: u64,
    slow: bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    admit(bits)?;
    if slow {
        abandonable(bits, work)
    } else {
        Ok(work())
    }
}

/// Runs `work` on another thread and waits for it or for an interrupt. An abandoned thread runs
/// to its end, and its result is dropped.
pub(super) fn abandonable<T: Send + 'static>(
    bits: u64,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    inspect(bits, SCRATCH_FACTOR)?;
    if INTERRUPT.with_borrow(Option::is_none) {
        return Ok(work());
    }
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new()
        .spawn(move || drop(sender.send(work())))
        .map_err(|_| Error::OutOfMemory)?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => poll()?,
            Err(RecvTimeoutError::Disconnected) => return Err(Error::OutOfMemory),
        }
    }
}
