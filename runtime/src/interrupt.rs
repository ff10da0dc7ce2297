//! Interrupt handlers, and the data that they share with the rest of the program.

use crate::NoDevice;
use crate::system::{self, Lock};

/// The vectors that belong to devices.
pub(crate) const VECTORS: core::ops::Range<u16> = 0o60..0o400;

/// Has `handler` called for each interrupt through `vector`, with other interrupts held off.
/// It is for the caller to enable the device's interrupt.
///
/// # Panics
/// Unless `vector` is a multiple of 4 from 60 to 374 (octal).
#[track_caller]
pub fn attach(vector: u16, handler: fn()) -> Result<(), NoDevice> {
    assert!(
        VECTORS.contains(&vector) && vector.is_multiple_of(4),
        "no device has this vector"
    );
    system::attach(vector, handler)
}

/// Rests until an interrupt has been served. Under an operating system it returns at once.
pub fn wait() {
    system::wait();
}

/// A value that a `static` can hold, for both handlers and the main program to change.
pub struct Shared<T>(Lock<T>);

impl<T> Shared<T> {
    /// Wraps a value.
    pub const fn new(value: T) -> Self {
        Self(Lock::new(value))
    }

    /// Lends the value, with interrupts held off. `work` must not ask for the same value again.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        self.0.with(work)
    }

    /// A copy of the value.
    pub fn get(&self) -> T
    where
        T: Copy,
    {
        self.with(|value| *value)
    }

    /// Replaces the value.
    pub fn set(&self, new: T) {
        self.with(|value| *value = new);
    }
}
