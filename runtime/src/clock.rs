//! The line clock, which ticks at the frequency of the mains.

use crate::system::{self, Register};
use crate::{NoDevice, interrupt};

/// Ticks in a second, in the Americas and on the emulator.
pub const HERTZ: u16 = 60;

const VECTOR: u16 = 0o100;
const INTERRUPT_ENABLE: u16 = 0o100;

/// Has `handler` called at each tick from now on.
pub fn start(handler: fn()) -> Result<(), NoDevice> {
    system::read_register(Register::Clock).ok_or(NoDevice)?;
    interrupt::attach(VECTOR, handler)?;
    system::write_register(Register::Clock, INTERRUPT_ENABLE);
    Ok(())
}

/// Stops the calls.
pub fn stop() {
    system::write_register(Register::Clock, 0);
}
