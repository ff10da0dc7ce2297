//! What the race needs of a machine.

use bc11_emu::Nanos;
use bc11_session::OutputQueue;

/// A bc or dc that takes one entry at a time. An entry is one or more whole lines. No method waits.
pub trait Lane {
    /// Drops what it is doing, starts afresh, and runs `entries` to get its variables back. What it
    /// prints until it is next [waiting](LaneState::Waiting) is not shown.
    fn restart(&mut self, entries: &[&[u8]]);

    /// Gives it the next entry. It is waiting.
    fn send(&mut self, entry: &[u8]);

    /// Collects what it has printed. An emulated machine first runs for `allowance` of its own time.
    fn advance(&mut self, allowance: Nanos, printed: &mut OutputQueue) -> Report;

    /// Drops what it is doing. It gets nothing more until it is restarted.
    fn stop(&mut self) {}
}

/// Where a lane stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LaneState {
    /// It has more to do, and should be advanced again at once.
    Behind,
    /// It has more to do, once some time has passed.
    Working,
    /// It has finished its entry.
    Waiting,
    /// Its program has ended, as after `quit`.
    Ended,
    /// It has crashed, for this reason.
    Died(String),
}

/// A lane's state, and what its entry has cost so far.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Where it stands.
    pub state: LaneState,
    /// The time by its own clock. Without one, the race's clock is used.
    pub time: Option<Nanos>,
    /// The instructions in user mode, if it is emulated.
    pub instructions: Option<u64>,
}

impl Report {
    /// The report of a lane that is not emulated.
    pub fn new(state: LaneState, time: Option<Nanos>) -> Self {
        Self {
            state,
            time,
            instructions: None,
        }
    }
}
