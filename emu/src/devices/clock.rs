//! The KW11-L line clock.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::SECOND;
use super::kind::{Place, Registration};
use super::status::{DONE, ENABLE, Status};
use crate::device::{Device, Interrupt, Nanos, Unibus, Write};

pub(super) static KW11_L: Registration =
    Registration::new("KW11-L", "clk", 0o177546, 0o100, Place::Standard(0));

/// A clock that ticks with the mains. While it cannot interrupt, it costs nothing.
#[derive(Clone, Serialize, Deserialize)]
pub struct LineClock {
    status: Status,
    period: Nanos,
    next_tick: Nanos,
}

impl Default for LineClock {
    fn default() -> Self {
        Self {
            status: Status::READY,
            period: SECOND / 60,
            next_tick: SECOND / 60,
        }
    }
}

impl LineClock {
    /// Sets the mains frequency, at first 60.
    pub fn set_hertz(&mut self, hertz: u8) {
        self.period = SECOND / Nanos::from(hertz.max(1));
    }

    /// When it first ticks after `now`, whether or not it interrupts.
    pub fn next_tick(&self, now: Nanos) -> Nanos {
        if self.next_tick > now {
            return self.next_tick;
        }
        let period = self.period.max(1);
        (now - now % period).saturating_add(period)
    }

    fn catch_up(&mut self, now: Nanos) {
        if self.next_tick <= now {
            self.status.finish();
            self.next_tick = self.next_tick(now);
        }
    }
}

impl Device for LineClock {
    fn registers(&self) -> Range<u16> {
        0o177546..0o177550
    }

    fn peek(&self, _offset: u16, now: Nanos) -> u16 {
        let done = self.status.done || self.next_tick <= now;
        Status {
            done,
            ..self.status
        }
        .bits()
    }

    fn write(&mut self, _offset: u16, write: Write, bus: &mut Unibus) {
        self.catch_up(bus.now());
        let value = write.onto(self.status.bits());
        // Only a tick interrupts: setting the enable bit does not.
        self.status.enabled = value & ENABLE != 0;
        self.status.requesting &= self.status.enabled;
        if value & DONE == 0 {
            self.status.begin();
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.status = Status::READY;
    }

    fn interrupt(&self) -> Option<Interrupt> {
        self.status.interrupt(6, 0o100)
    }

    fn acknowledge(&mut self) {
        self.status.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        (self.status.enabled && self.next_tick != Nanos::MAX).then_some(self.next_tick)
    }

    fn service(&mut self, bus: &mut Unibus) {
        self.catch_up(bus.now());
    }

    fn is_clock(&self) -> bool {
        true
    }
}
