//! The KW11-P programmable clock.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::kind::{Place, Registration};
use super::status::{DONE, ENABLE, ERROR, bit};
use super::{MICROSECOND, SECOND};
use crate::device::{Device, Interrupt, Nanos, Unibus, Write};

pub(super) static KW11_P: Registration =
    Registration::new("KW11-P", "pclk", 0o172540, 0o104, Place::of::<Kw11p>());

const CSR: u16 = 0;
const PRESET: u16 = 2;

const ONE_TICK: u16 = 0o40;
const UPWARDS: u16 = 0o20;
const REPEAT: u16 = 0o10;
const RUN: u16 = 1;
const WRITABLE: u16 = 0o137;

/// The counter is worked out when it is looked at, so a running clock costs nothing in between.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Kw11p {
    control: u16,
    preset: u16,
    counter: u16,
    /// When the counter had that value.
    counted_at: Nanos,
    requesting: bool,
}

impl Kw11p {
    /// The time between ticks, if it is running. Nothing is wired to its external input.
    fn period(&self) -> Option<Nanos> {
        let periods = [10 * MICROSECOND, 100 * MICROSECOND, SECOND / 60];
        let period = periods.get(usize::from(self.control >> 1 & 3));
        period.copied().filter(|_| self.control & RUN != 0)
    }

    fn ticks_until(&self, now: Nanos) -> u64 {
        self.period().map_or(0, |period| {
            (now / period).saturating_sub(self.counted_at / period)
        })
    }

    fn ticks_to_zero(&self, from: u16) -> u64 {
        let distance = if self.control & UPWARDS != 0 {
            from.wrapping_neg()
        } else {
            from
        };
        u64::from(distance.wrapping_sub(1)) + 1
    }

    fn count(&mut self, mut ticks: u64) {
        if let Some(beyond) = ticks.checked_sub(self.ticks_to_zero(self.counter)) {
            let round = self.ticks_to_zero(self.preset);
            let repeats = self.control & REPEAT != 0;
            let missed = self.requesting || repeats && beyond >= round;
            self.control |= DONE | bit(missed, ERROR);
            self.requesting = self.control & ENABLE != 0;
            if !repeats {
                self.control &= !RUN;
                self.preset = 0;
            }
            (self.counter, ticks) = (self.preset, if repeats { beyond % round } else { 0 });
        }
        self.counter = match self.control & UPWARDS {
            0 => self.counter.wrapping_sub(ticks as u16),
            _ => self.counter.wrapping_add(ticks as u16),
        };
    }

    fn catch_up(&mut self, now: Nanos) {
        self.count(self.ticks_until(now));
        self.counted_at = now;
    }
}

impl Device for Kw11p {
    fn registers(&self) -> Range<u16> {
        0o172540..0o172546
    }

    fn peek(&self, offset: u16, now: Nanos) -> u16 {
        let mut clock = self.clone();
        clock.catch_up(now);
        match offset {
            CSR => clock.control,
            PRESET => 0,
            _ => clock.counter,
        }
    }

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        self.catch_up(bus.now());
        let value = self.peek(offset, bus.now());
        if offset == CSR {
            self.control &= !(ERROR | DONE);
            self.requesting = false;
        }
        value
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        self.catch_up(bus.now());
        match offset {
            CSR => {
                self.control = write.onto(self.control) & WRITABLE;
                self.requesting = false;
                if write.onto(0) & ONE_TICK != 0 && self.control & RUN == 0 {
                    self.count(1);
                }
            }
            PRESET => {
                self.preset = write.onto(self.preset);
                self.counter = self.preset;
            }
            _ => {}
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        *self = Self::default();
    }

    fn interrupt(&self) -> Option<Interrupt> {
        self.requesting.then_some(Interrupt {
            level: 6,
            vector: 0o104,
        })
    }

    fn acknowledge(&mut self) {
        self.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        let period = self.period().filter(|_| self.control & ENABLE != 0)?;
        (self.counted_at / period + self.ticks_to_zero(self.counter)).checked_mul(period)
    }

    fn service(&mut self, bus: &mut Unibus) {
        self.catch_up(bus.now());
    }

    fn is_clock(&self) -> bool {
        true
    }
}
