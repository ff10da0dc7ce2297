//! Paces a session by the host's clock.

use std::time::{Duration, Instant};

use bc11_emu::{Budget, Nanos};
use bc11_session::Pacer;

use crate::{Progress, Speed};

/// Tells a driver how much to run and how long to rest: a [`Pacer`] that reads the clock itself.
#[derive(Clone, Debug)]
pub struct Throttle {
    pacer: Pacer,
    origin: Instant,
}

impl Throttle {
    /// A throttle whose schedule starts at the first call of [`Self::delay`].
    pub fn new(speed: Speed) -> Self {
        Self {
            pacer: Pacer::new(speed),
            origin: Instant::now(),
        }
    }

    /// Its speed.
    pub fn speed(&self) -> Speed {
        self.pacer.speed()
    }

    /// Changes the speed from now on.
    pub fn set_speed(&mut self, speed: Speed) {
        self.pacer.set_speed(speed);
    }

    /// How much to run in one slice.
    pub fn budget(&self) -> Budget {
        self.pacer.budget()
    }

    /// How long to wait for input after a slice that ended at `now`. `None` is until there is some.
    pub fn delay(&mut self, now: Nanos, progress: &Progress) -> Option<Duration> {
        self.pacer.delay(self.origin.elapsed(), now, progress)
    }
}
