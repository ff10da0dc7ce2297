//! What malachite lacks: it can neither fail nor be interrupted. So sizes and free memory are
//! checked beforehand, and a slow operation runs on a thread that can be abandoned.

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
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

/// How often the interrupt flag is looked at during a wait for another thread.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// No slow operation starts while this many abandoned ones are running, or while they may need
/// more than this much memory together.
const MOST_ABANDONED: usize = 4;
const MOST_ABANDONED_BYTES: usize = 512 << 20;

/// An interrupted operation, which runs on to its end.
struct Abandoned {
    thread: JoinHandle<()>,
    /// The most memory that it may need.
    bytes: usize,
}

/// The abandoned operations of every run in the process, since they all share its memory.
fn abandoned() -> MutexGuard<'static, Vec<Abandoned>> {
    static ABANDONED: Mutex<Vec<Abandoned>> = Mutex::new(Vec::new());
    ABANDONED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How many abandoned operations are still running, and how much memory they may need.
fn abandoned_load() -> (usize, usize) {
    let mut all = abandoned();
    all.retain(|one| !one.thread.is_finished());
    (
        all.len(),
        all.iter().fold(0, |sum, one| one.bytes.saturating_add(sum)),
    )
}

thread_local! {
    static INTERRUPT: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
    static UNINSPECTED_BITS: Cell<u64> = const { Cell::new(0) };
}

/// Makes this thread's arithmetic fail with [`Error::Interrupted`] while `flag` is set.
pub(crate) fn watch(flag: Arc<AtomicBool>) {
    INTERRUPT.set(Some(flag));
}

pub(crate) fn unwatch() {
    INTERRUPT.set(None);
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
        return inspect(bits as usize / 8);
    }
    UNINSPECTED_BITS.set(total);
    Ok(())
}

/// Makes sure of `bytes`, beside what abandoned operations may yet take. If there is not enough for
/// all, it waits for those to end.
#[cold]
fn inspect(bytes: usize) -> Result<()> {
    loop {
        poll()?;
        let (count, promised) = abandoned_load();
        if is_free(bytes.saturating_add(promised).saturating_add(RESERVE_BYTES)) {
            UNINSPECTED_BITS.set(0);
            return Ok(());
        }
        if count == 0 {
            return Err(Error::OutOfMemory);
        }
        thread::sleep(POLL_INTERVAL);
    }
}

/// Asks for memory and gives it back untouched, which is nearly free, and fails where the real
/// allocation would abort the process.
fn is_free(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_free = probe.try_reserve_exact(bytes).is_ok();
    black_box(probe);
    is_free
}

fn wait_for_turn() -> Result<()> {
    loop {
        poll()?;
        let (count, bytes) = abandoned_load();
        if count < MOST_ABANDONED && bytes <= MOST_ABANDONED_BYTES {
            return Ok(());
        }
        thread::sleep(POLL_INTERVAL);
    }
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
    let bytes = (bits as usize / 8).saturating_mul(SCRATCH_FACTOR);
    wait_for_turn()?;
    inspect(bytes)?;
    if INTERRUPT.with_borrow(Option::is_none) {
        return Ok(work());
    }
    let (sender, receiver) = mpsc::channel();
    let thread = thread::Builder::new()
        .spawn(move || drop(sender.send(work())))
        .map_err(|_| Error::OutOfMemory)?;
    loop {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(Error::OutOfMemory),
        }
        if let Err(interrupted) = poll() {
            abandoned().push(Abandoned { thread, bytes });
            return Err(interrupted);
        }
    }
}
