//! Keeps some memory free for a host's own allocations, which abort when they fail.

use core::hint::black_box;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::{Buffer, Error, Result};

/// How many bytes may be taken between two looks at the free memory.
const INTERVAL: usize = 1 << 20;

/// What any block may cost beyond its size. Near a cap, glibc maps a page for each.
const OVERHEAD: usize = 4 << 10;

/// The headroom starts at `MOST`. Each refusal halves it, so that later lines have memory to run in.
const MOST: usize = 8 << 20;
const LEAST: usize = 2 * INTERVAL;

// Memory is the whole process's, so these are too. A lost update only delays a look.
static TAKEN: AtomicUsize = AtomicUsize::new(0);
static HEADROOM: AtomicUsize = AtomicUsize::new(MOST);

/// Fails if a new block of `bytes` would leave the process with less than a few megabytes.
///
/// Every [`Buffer`] asks before it grows. So should an [`Integer`](crate::number::Integer) whose own
/// allocations cannot fail.
#[inline]
pub fn keep_headroom(bytes: usize) -> Result<()> {
    let taken = bytes.saturating_add(TAKEN.load(Relaxed) + OVERHEAD);
    if taken >= INTERVAL {
        return look(bytes);
    }
    TAKEN.store(taken, Relaxed);
    Ok(())
}

#[cold]
fn look(bytes: usize) -> Result<()> {
    let headroom = HEADROOM.load(Relaxed);
    if is_free(bytes.saturating_add(MOST)) {
        HEADROOM.store(MOST, Relaxed);
    } else if !is_free(bytes.saturating_add(headroom)) {
        if bytes < INTERVAL {
            HEADROOM.store((headroom / 2).max(LEAST), Relaxed);
        }
        return Err(Error::OutOfMemory);
    }
    TAKEN.store(0, Relaxed);
    Ok(())
}

/// Asks for memory and gives it back untouched, which is nearly free.
fn is_free(bytes: usize) -> bool {
    let mut probe = Buffer::<u8>::new();
    let is_granted = probe.take_room(bytes).is_ok();
    black_box(&mut probe);
    is_granted
}
