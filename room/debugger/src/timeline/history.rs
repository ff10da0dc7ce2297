//! The record of a run: a log of all that its session was told, and checkpoints along the way.

use std::collections::VecDeque;

use bc11_emu::{Machine, Nanos, Watchpoint};
use bc11_session::{Barrier, Checkpoint, LineId, LineInput, Session};

/// The most bytes of checkpoints, and of log. Two checkpoints are kept whatever their size.
const CHECKPOINT_BYTES: usize = 64 << 20;
const LOG_BYTES: usize = 32 << 20;
/// The most instructions that can be undone. It keeps a search of them all to seconds.
const HORIZON: u64 = 400_000_000;
/// A checkpoint is due after so many instructions or entries, which bounds the work of a step back.
const INSTRUCTIONS_APART: u64 = 1_000_000;
const ENTRIES_APART: u64 = 10_000;

/// How far a machine has run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    pub(super) instructions: u64,
    pub(super) time: Nanos,
}

impl Moment {
    pub(super) fn of(machine: &Machine) -> Self {
        Self {
            instructions: machine.instructions(),
            time: machine.now(),
        }
    }
}

/// One call of [`Session::run`].
#[derive(Clone, Copy)]
pub(super) struct Slice {
    /// Where its budget would have run out.
    pub(super) limit: Moment,
    pub(super) end: Moment,
    /// A watchpoint that ends it where it ended, if one did. That is before any interrupt that is
    /// due, where no budget stops.
    pub(super) watchpoint: Option<Watchpoint>,
    /// How many bytes it printed.
    pub(super) printed: u32,
}

/// What a driver gave the session.
#[derive(Clone)]
pub(super) enum Input {
    Keys(Box<[u8]>),
    /// Unlike keys, these bytes will not come again.
    Piped(Box<[u8]>),
    End,
    Interrupt,
    Baud(Option<u32>),
    Line(LineId, LineInput),
}

impl Input {
    pub(super) fn give_to(&self, session: &mut dyn Session) {
        match self {
            Self::Keys(bytes) | Self::Piped(bytes) => session.send(bytes),
            Self::End => session.end_input(),
            Self::Interrupt => session.interrupt(),
            Self::Baud(baud) => session.set_baud(*baud),
            Self::Line(line, input) => session.tell_line(*line, input),
        }
    }

    pub(super) fn length(&self) -> usize {
        match self {
            Self::Keys(bytes) | Self::Piped(bytes) => bytes.len(),
            Self::Line(_, LineInput::Keys(keys)) => keys.len(),
            _ => 0,
        }
    }

    /// Whether it still holds when the run takes another course, as keys do not.
    pub(super) fn outlasts_its_future(&self) -> bool {
        !matches!(
            self,
            Self::Keys(_) | Self::Interrupt | Self::Line(_, LineInput::Keys(_))
        )
    }
}

#[derive(Clone)]
pub(super) enum Entry {
    Slice(Slice),
    Input(Input),
}

impl Entry {
    /// Output counts too, since whoever rewinds a screen has to keep it.
    fn size(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Slice(slice) => slice.printed as usize,
                Self::Input(input) => input.length(),
            }
    }
}

/// A checkpoint, and its place in the log.
pub(super) struct Mark {
    pub(super) checkpoint: Checkpoint,
    /// The number of the entry that follows it.
    pub(super) entry: u64,
    pub(super) instructions: u64,
    /// How many bytes had been printed.
    pub(super) printed: u64,
    /// The user changed the machine here, so the log alone does not lead to it.
    pub(super) is_edit: bool,
}

pub(super) struct History {
    /// In order. The log begins at the first, and without one is empty.
    pub(super) marks: Vec<Mark>,
    log: VecDeque<Entry>,
    log_bytes: usize,
    /// The number of the entry that is to be played or written next. It may be partly played.
    pub(super) next: u64,
    /// How many bytes have been printed, up to where the machine is.
    pub(super) printed: u64,
    /// The machine has been changed since the last entry.
    pub(super) is_edited: bool,
    pub(super) barrier: Option<Barrier>,
    /// Why it reaches no further back.
    pub(super) beginning: &'static str,
}

impl History {
    pub(super) fn new(barrier: Option<Barrier>) -> Self {
        Self {
            marks: Vec::new(),
            log: VecDeque::new(),
            log_bytes: 0,
            next: 0,
            printed: 0,
            is_edited: false,
            barrier,
            beginning: "the debugger was opened",
        }
    }

    /// The number after the last entry's.
    pub(super) fn end(&self) -> u64 {
        let first = self.marks.first();
        first.map_or(self.next, |first| first.entry + self.log.len() as u64)
    }

    /// The entry to play next, if the machine is in the past.
    pub(super) fn upcoming(&self) -> Option<&Entry> {
        self.log
            .get((self.next - self.marks.first()?.entry) as usize)
    }

    pub(super) fn future_input(&self) -> impl Iterator<Item = &Input> {
        let future = self
            .log
            .iter()
            .rev()
            .take((self.end() - self.next) as usize);
        future.filter_map(|entry| match entry {
            Entry::Input(input) => Some(input),
            Entry::Slice(_) => None,
        })
    }

    pub(super) fn push(&mut self, entry: Entry) {
        if !self.marks.is_empty() {
            self.log_bytes += entry.size();
            self.log.push_back(entry);
            self.next += 1;
        }
    }

    /// Forgets all that is past.
    pub(super) fn begin_again(&mut self, barrier: Option<Barrier>, cause: &'static str) {
        *self = Self {
            printed: self.printed,
            beginning: cause,
            ..Self::new(barrier)
        };
    }

    /// Removes the upcoming entries, and gives them.
    pub(super) fn take_future(&mut self) -> VecDeque<Entry> {
        let past = self.log.len() - (self.end() - self.next) as usize;
        let future = self.log.split_off(past);
        self.log_bytes -= future.iter().map(Entry::size).sum::<usize>();
        self.marks.retain(|mark| mark.entry <= self.next);
        future
    }

    /// The place among the marks of the last one that the machine has passed.
    pub(super) fn latest(&self) -> Option<usize> {
        let passed = self.marks.partition_point(|mark| mark.entry <= self.next);
        passed.checked_sub(1)
    }

    /// Whether the last checkpoint is far enough behind a machine that has run so far.
    pub(super) fn is_mark_due(&self, instructions: u64) -> bool {
        let Some(mark) = self.latest().map(|latest| &self.marks[latest]) else {
            return true;
        };
        // Large packs take long to copy, so their checkpoints lie further apart.
        let apart = INSTRUCTIONS_APART.max(mark.checkpoint.size() as u64 / 4);
        self.is_edited
            || instructions.saturating_sub(mark.instructions) >= apart
            || self.next - mark.entry >= ENTRIES_APART
            || self.log_bytes > LOG_BYTES + LOG_BYTES / 8
    }

    /// Makes a checkpoint, between two entries.
    pub(super) fn mark(&mut self, session: &dyn Session) {
        let Some(checkpoint) = session.checkpoint() else {
            let cause = self.barrier.map(Barrier::cause);
            return self.begin_again(self.barrier, cause.unwrap_or("no checkpoint could be made"));
        };
        let mut mark = Mark {
            checkpoint,
            entry: self.next,
            instructions: session.machine().instructions(),
            printed: self.printed,
            is_edit: std::mem::take(&mut self.is_edited),
        };
        match self.latest() {
            Some(latest) if self.marks[latest].entry == self.next => {
                mark.is_edit |= self.marks[latest].is_edit;
                self.marks[latest] = mark;
            }
            latest => self.marks.insert(latest.map_or(0, |at| at + 1), mark),
        }
        while self.shed() {}
    }

    /// Drops one checkpoint if too much is kept, and says whether it did.
    fn shed(&mut self) -> bool {
        let Some(latest @ 1..) = self.latest() else {
            return false;
        };
        let (marks, here) = (&self.marks, self.marks[latest].instructions);
        let bytes = |is_counted: fn(&&Mark) -> bool| -> usize {
            let counted = marks.iter().filter(is_counted);
            counted.map(|mark| mark.checkpoint.size()).sum()
        };
        let is_too_long =
            self.log_bytes > LOG_BYTES || here.saturating_sub(marks[1].instructions) > HORIZON;
        if !is_too_long && (marks.len() <= 2 || bytes(|_| true) <= CHECKPOINT_BYTES) {
            return false;
        }
        // The further from the machine, the wider a gap may be.
        let harm = |&at: &usize| {
            let gap = marks[at + 1]
                .instructions
                .abs_diff(marks[at - 1].instructions);
            gap as f64 / (marks[at].instructions.abs_diff(here) + 1) as f64
        };
        let spare = (1..marks.len() - 1)
            .filter(|&at| at != latest && !marks[at].is_edit)
            .min_by(|one, other| harm(one).total_cmp(&harm(other)))
            .filter(|_| !is_too_long && bytes(|mark| mark.is_edit) <= CHECKPOINT_BYTES / 2);
        let dropped = self.marks.remove(spare.unwrap_or(0));
        if spare.is_none() {
            let entries = self
                .log
                .drain(..(self.marks[0].entry - dropped.entry) as usize);
            self.log_bytes -= entries.map(|entry| entry.size()).sum::<usize>();
            self.beginning = "the history was cut to make room";
        }
        true
    }

    /// About how many bytes it takes.
    pub(super) fn size(&self) -> usize {
        let checkpoints = self.marks.iter().map(|mark| mark.checkpoint.size());
        self.log_bytes + checkpoints.sum::<usize>()
    }
}
