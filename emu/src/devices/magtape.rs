//! Moving along a tape, for all the tape controllers.
//!
//! In SIMH's `.tap` format a record is a 32-bit length, the data padded to an even size, and the
//! length again. A length of 0 is a tape mark.

use serde::{Deserialize, Serialize};

use super::{DriveType, MICROSECOND, MILLISECOND, Pack};
use crate::device::{Nanos, Unibus};

const GAP: u32 = 0xffff_fffe;
const BAD: u32 = 1 << 31;
const LONGEST: u32 = 0xff_ffff;
/// The end-of-tape marker leaves room for what is being written.
const AFTER_MARKER: usize = 1 << 20;

/// What came under the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Found {
    Record(Record),
    Mark,
    /// The load point, going backwards.
    Start,
    /// Blank tape, or something that is not a record. The tape has not moved over it.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Record {
    start: usize,
    pub(super) length: usize,
    /// It had a parity error when the image was made.
    pub(super) is_bad: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Forward,
    Backward,
}

impl Pack {
    pub(super) fn is_at_load_point(&self) -> bool {
        self.position == 0
    }

    pub(super) fn is_past_end_marker(&self) -> bool {
        self.position > DriveType::Magtape.capacity() - AFTER_MARKER
    }

    fn length_at(&self, offset: usize) -> Option<u32> {
        let is_there = offset.checked_add(4)? <= self.contents().len();
        let bytes = is_there.then(|| self.contents().read(offset, 4))?;
        Some(u32::from_le_bytes(bytes.try_into().ok()?))
    }

    /// Moves over the next record or mark.
    pub(super) fn step(&mut self, way: Way) -> Found {
        let beyond = |at: usize, distance: usize| match way {
            Way::Forward => at.checked_add(distance),
            Way::Backward => at.checked_sub(distance),
        };
        let next_length = |pack: &Self, at: usize| pack.length_at(at.min(beyond(at, 4)?));
        while next_length(self, self.position) == Some(GAP) {
            self.position = beyond(self.position, 4).unwrap_or(0);
        }
        let here = self.position;
        let word = match next_length(self, here) {
            None if way == Way::Backward && here < 4 => {
                self.rewind();
                return Found::Start;
            }
            Some(0) => {
                self.position = beyond(here, 4).unwrap_or(0);
                return Found::Mark;
            }
            Some(word) if word & !BAD <= LONGEST => word,
            _ => return Found::Nothing,
        };
        let length = (word & LONGEST) as usize;
        // Ersatz-11 does not pad a record of odd length.
        for size in [length.next_multiple_of(2), length] {
            if let Some(at) = beyond(here, 4 + size)
                && next_length(self, at) == Some(word)
            {
                self.position = beyond(at, 4).unwrap_or(0);
                return Found::Record(Record {
                    start: here.min(self.position) + 4,
                    length,
                    is_bad: word & BAD != 0,
                });
            }
        }
        Found::Nothing
    }

    /// Moves over up to `count` records. Gives how many, and what stopped it if anything did.
    pub(super) fn space(&mut self, way: Way, count: usize) -> (usize, Option<Found>) {
        for passed in 0..count {
            match self.step(way) {
                Found::Record(_) => {}
                other => return (passed, Some(other)),
            }
        }
        (count, None)
    }

    /// Up to `limit` bytes of a record that has just been passed: those that the head met first.
    pub(super) fn data(
        &mut self,
        record: Record,
        way: Way,
        limit: usize,
        bus: &mut Unibus,
    ) -> Vec<u8> {
        let (position, count) = (self.position, record.length.min(limit));
        let skipped = if way == Way::Backward {
            record.length - count
        } else {
            0
        };
        let bytes = self.read(record.start + skipped, count, bus);
        self.position = position;
        bytes
    }

    /// Writes a record, unless it is empty.
    pub(super) fn write_record(&mut self, data: &[u8], bus: &mut Unibus) {
        if !data.is_empty() {
            let length = (data.len() as u32).to_le_bytes();
            let framed = [&length, data, &[0][..data.len() % 2], &length].concat();
            self.write(self.position, &framed, bus);
        }
    }

    pub(super) fn write_mark(&mut self, bus: &mut Unibus) {
        self.write(self.position, &[0; 4], bus);
    }
}

/// The course of a command: the tape starts, the work is done, and then its time is let pass.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) enum Motion {
    #[default]
    Still,
    Starting(Nanos),
    Stopping(Nanos),
}

impl Motion {
    pub(super) fn start(bus: &Unibus) -> Self {
        Self::Starting(bus.after(200 * MICROSECOND))
    }

    /// After work that moved the tape between two positions.
    pub(super) fn stop(from: usize, to: usize, bus: &Unibus) -> Self {
        Self::Stopping(bus.after(travel_time(from, to)))
    }

    pub(super) fn is_still(self) -> bool {
        self.deadline().is_none()
    }

    pub(super) fn deadline(self) -> Option<Nanos> {
        match self {
            Self::Still => None,
            Self::Starting(time) | Self::Stopping(time) => Some(time),
        }
    }
}

/// 1600 bytes an inch at 125 inches a second, but no rewind or search keeps anyone waiting.
pub(super) fn travel_time(from: usize, to: usize) -> Nanos {
    match from.abs_diff(to) as Nanos {
        0 => 0,
        bytes => (2 * MILLISECOND + bytes * 5 * MICROSECOND).min(400 * MILLISECOND),
    }
}

/// Where the tape in a drive stands, or 0 without one.
pub(super) fn position(bay: &Option<Pack>) -> usize {
    bay.as_ref().map_or(0, Pack::position)
}
