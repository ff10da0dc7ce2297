//! Sweeps a bar of light to and fro across the data lamps, from the line clock's interrupt.
//!
//! The four lowest switches slow it down, and switch 15 ends it. So does the end of a minute.

#![no_std]

use pdp11::interrupt::{self, Shared};
use pdp11::prelude::*;
use pdp11::{NoDevice, clock, panel};

const BAR: u16 = 0b1111;
/// The moves from one end of the lamps to the other.
const MOVES: u16 = BAR.leading_zeros() as u16;
const SLOWING_SWITCHES: u16 = 0o17;
const STOP_SWITCH: u16 = 1 << 15;

static TICKS: Shared<u16> = Shared::new(0);

fn switches() -> u16 {
    panel::switches().unwrap_or(0)
}

fn tick() {
    let ticks = TICKS.with(|ticks| {
        *ticks += 1;
        *ticks
    });
    let step = ticks / (3 + (switches() & SLOWING_SWITCHES)) % (2 * MOVES);
    panel::set_lamps(BAR << step.min(2 * MOVES - step));
}

fn main() -> Result<(), NoDevice> {
    clock::start(tick)?;
    println!("Watch the data lamps. Switch 15 stops them.");
    while TICKS.get() < 60 * clock::HERTZ && switches() & STOP_SWITCH == 0 {
        interrupt::wait();
    }
    clock::stop();
    println!("{} ticks", TICKS.get());
    Ok(())
}
