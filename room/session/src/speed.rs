//! The only place where emulated time meets the host's.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use bc11_emu::{Budget, Nanos};

use crate::{MILLISECOND, Progress};

/// Short enough on any host for keys to be noticed at once.
const SLICE_INSTRUCTIONS: u64 = 1_000_000;
const SLICE_TIME: Nanos = 10 * MILLISECOND;
/// A host that has drifted further than this from its schedule does not try to make it up.
const SLACK: Duration = Duration::from_millis(100);
const FACTORS: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

/// How fast emulated time passes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Speed {
    /// As fast as the host can go.
    #[default]
    Max,
    /// This many times as fast as on the real machine.
    Times(f64),
}

/// A speed that is not `real`, `Nx` or `max`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a speed is `real`, `max`, or a factor such as `10x` or `0.5x`, from 0.000001x to 1000000x"
)]
#[non_exhaustive]
pub struct SpeedError;

impl FromStr for Speed {
    type Err = SpeedError;

    fn from_str(text: &str) -> Result<Self, SpeedError> {
        match text {
            "max" => Ok(Self::Max),
            "real" => Ok(Self::Times(1.0)),
            _ => {
                let factor = text
                    .strip_suffix('x')
                    .and_then(|number| number.parse().ok());
                factor
                    .filter(|factor| FACTORS.contains(factor))
                    .map(Self::Times)
                    .ok_or(SpeedError)
            }
        }
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Max => f.pad("max"),
            Self::Times(1.0) => f.pad("real"),
            Self::Times(factor) => f.pad(&format!("{factor}x")),
        }
    }
}

/// Tells a driver how much to run and how long to rest.
///
/// While the guest is idle its time passes no faster than the host's, whatever the speed, so that
/// the host is idle too.
#[derive(Clone, Debug)]
pub struct Pacer {
    speed: Speed,
    /// An emulated time, and when it was due.
    schedule: Option<(Nanos, Duration)>,
}

impl Pacer {
    /// A pacer whose schedule starts at the first call of [`Self::delay`].
    pub fn new(speed: Speed) -> Self {
        Self {
            speed,
            schedule: None,
        }
    }

    /// Its speed.
    pub fn speed(&self) -> Speed {
        self.speed
    }

    /// Changes the speed from now on.
    pub fn set_speed(&mut self, speed: Speed) {
        *self = Self::new(speed);
    }

    /// How much to run in one slice.
    pub fn budget(&self) -> Budget {
        let budget = Budget::instructions(SLICE_INSTRUCTIONS);
        match self.speed {
            Speed::Max => budget,
            Speed::Times(factor) => budget.and_time(((SLICE_TIME as f64 * factor) as Nanos).max(1)),
        }
    }

    /// How long to wait for input after a slice that ended at `now`. `None` is until there is some.
    ///
    /// `wall` is the host's time, since any moment that is the same for every call.
    pub fn delay(&mut self, wall: Duration, now: Nanos, progress: &Progress) -> Option<Duration> {
        let factor = match self.speed {
            Speed::Max => f64::INFINITY,
            Speed::Times(factor) => factor.max(*FACTORS.start()),
        };
        let (target, factor) = match *progress {
            Progress::Running => (now, factor),
            Progress::Idle { until: Some(until) } => (until, factor.min(1.0)),
            _ => {
                self.schedule = Some((now, wall));
                return None;
            }
        };
        let (reached, at) = self.schedule.unwrap_or((now, wall));
        let drifted = at.abs_diff(wall) > SLACK;
        let at = if drifted || factor.is_infinite() {
            wall
        } else {
            at
        };
        let due =
            at + Duration::from_nanos((target.saturating_sub(reached) as f64 / factor) as u64);
        self.schedule = Some((target, due));
        Some(due.saturating_sub(wall))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speeds_are_read_as_they_are_shown() {
        for text in ["real", "max", "10x", "0.5x"] {
            assert_eq!(text.parse::<Speed>().unwrap().to_string(), text);
        }
        for text in ["", "x", "0x", "-1x", "infx", "NaNx", "10", "fast"] {
            assert_eq!(text.parse::<Speed>(), Err(SpeedError), "{text}");
        }
    }

    #[test]
    fn the_delay_keeps_emulated_time_to_its_schedule() {
        let idle = |until| Progress::Idle {
            until: Some(until * MILLISECOND),
        };
        // After how long on the host, at what emulated time, and the delay; all in milliseconds.
        for (speed, wall, now, progress, delay) in [
            (Speed::Times(1.0), 2, 10, Progress::Running, Some(8)),
            (Speed::Times(4.0), 2, 40, Progress::Running, Some(8)),
            (Speed::Times(1.0), 30, 10, Progress::Running, Some(0)),
            (Speed::Times(1.0), 5000, 10, Progress::Running, Some(10)),
            (Speed::Max, 2, 900, Progress::Running, Some(0)),
            (Speed::Max, 2, 1, idle(16), Some(14)),
            (Speed::Times(100.0), 2, 1, idle(16), Some(14)),
            (Speed::Max, 2, 1, Progress::Idle { until: None }, None),
        ] {
            let start = Duration::from_secs(7);
            let mut pacer = Pacer::new(speed);
            pacer.delay(start, 0, &Progress::Running);
            let wall = start + Duration::from_millis(wall);
            let found = pacer.delay(wall, now * MILLISECOND, &progress);
            assert_eq!(
                found,
                delay.map(Duration::from_millis),
                "{speed} {progress:?}"
            );
        }
    }
}
