//! A session that can go back in time.
//!
//! While it keeps a history, it logs every input and every slice, and makes a checkpoint now and
//! then. A session is deterministic, so any earlier state is a checkpoint with some of the log
//! played again. In the past, running plays the log; input waits until the present is reached.

mod history;
mod replay;
mod session;

use std::collections::VecDeque;
use std::ops::Range;

use bc11_emu::{Breakpoint, Budget, Watchpoint};
use bc11_session::{LineId, OutputQueue, Progress, Session};

use crate::debugger::covers;
use history::{Entry, History, Input, Moment, Slice};
pub(crate) use replay::SINGLE_STEPS;

/// Too few instructions to fill a serial line's buffer, which would make a slice end otherwise
/// when it is played in pieces.
const LONGEST_SLICE: u64 = 50_000;

pub(crate) enum Held<'a> {
    Borrowed(&'a mut dyn Session),
    Owned(Box<dyn Session>),
}

impl Held<'_> {
    fn get(&self) -> &dyn Session {
        match self {
            Self::Borrowed(session) => *session,
            Self::Owned(session) => session.as_ref(),
        }
    }

    fn get_mut(&mut self) -> &mut dyn Session {
        match self {
            Self::Borrowed(session) => *session,
            Self::Owned(session) => session.as_mut(),
        }
    }
}

pub(crate) struct Timeline<'a> {
    session: Held<'a>,
    history: Option<History>,
    /// Input that came while the machine was in the past.
    waiting: VecDeque<Input>,
    /// Output that has been counted, and that the driver has yet to take.
    output: OutputQueue,
    /// The terminals on further lines do not go back, so they are given only what is new.
    line_output: Vec<(LineId, Vec<u8>)>,
    /// A checkpoint has those of its own time, so these are set again after each rewind.
    breakpoints: Vec<Breakpoint>,
    watchpoints: Vec<Watchpoint>,
    /// The log was played, and the session did something else.
    has_diverged: bool,
}

impl<'a> Timeline<'a> {
    pub(crate) fn new(session: Held<'a>) -> Self {
        Self {
            session,
            history: None,
            waiting: VecDeque::new(),
            output: OutputQueue::default(),
            line_output: Vec::new(),
            breakpoints: Vec::new(),
            watchpoints: Vec::new(),
            has_diverged: false,
        }
    }

    /// The session itself, which is all that a timeline without a history amounts to.
    pub(crate) fn held(&self) -> &dyn Session {
        self.session.get()
    }

    pub(crate) fn held_mut(&mut self) -> &mut dyn Session {
        self.session.get_mut()
    }

    /// Keeps a history from now on, if it does not already.
    pub(crate) fn start_history(&mut self) {
        if self.history.is_none() {
            self.collect_line_output();
            self.history = Some(History::new(self.barrier()));
            self.collect_output();
        }
    }

    /// Makes this moment the present, and keeps no more history.
    pub(crate) fn end_history(&mut self) {
        self.forget_future();
        if self.history.take().is_some() {
            self.session.get_mut().take_line_output();
        }
        self.give_waiting_input();
    }

    /// Makes this moment the present, if piped input would otherwise be missing from the session.
    pub(crate) fn take_in_piped_input(&mut self) {
        let future = self.history.iter().flat_map(History::future_input);
        if future
            .chain(&self.waiting)
            .any(|it| matches!(it, Input::Piped(_) | Input::End))
        {
            self.forget_future();
            self.give_waiting_input();
        }
    }

    /// The counts of bytes printed at the start of the history, and by now.
    pub(crate) fn printed(&self) -> Option<Range<u64>> {
        let history = self.history.as_ref()?;
        let first = history.marks.first();
        Some(first.map_or(history.printed, |mark| mark.printed)..history.printed)
    }

    pub(crate) fn is_in_past(&self) -> bool {
        self.history.as_ref().and_then(History::upcoming).is_some()
    }

    /// The instruction counts from which and to which the history reaches, why it reaches no
    /// further back, and its size in bytes.
    pub(crate) fn extent(&self) -> Option<(Range<u64>, &'static str, usize)> {
        let (history, here) = (self.history.as_ref()?, self.machine().instructions());
        let marks = &history.marks;
        let first = marks.first().map_or(here, |mark| mark.instructions);
        let last = marks.last().map_or(here, |mark| mark.instructions);
        Some((first..last.max(here), history.beginning, history.size()))
    }

    pub(crate) fn take_divergence(&mut self) -> bool {
        std::mem::take(&mut self.has_diverged)
    }

    /// Unlike a change by way of [`Session::machine_mut`], this leaves the history as it is.
    pub(crate) fn set_points(
        &mut self,
        breakpoints: Vec<Breakpoint>,
        watchpoints: Vec<Watchpoint>,
    ) {
        (self.breakpoints, self.watchpoints) = (breakpoints, watchpoints);
        self.arm_points();
    }

    fn arm_points(&mut self) {
        let machine = self.session.get_mut().machine_mut();
        machine.set_breakpoints(&self.breakpoints);
        machine.set_watchpoints(&self.watchpoints);
    }

    /// Setting the points empties the machine's caches, so a single step takes the general path.
    fn prepare_to_run(&mut self, instructions: u64) {
        if instructions == 1 {
            self.arm_points();
        }
    }

    /// Gives the count of bytes.
    fn collect_output(&mut self) -> usize {
        let Some(history) = &mut self.history else {
            return 0;
        };
        let mut count = 0;
        for output in self.session.get_mut().take_output() {
            count += output.bytes.len();
            self.output.push(output.stream, &output.bytes);
        }
        history.printed += count as u64;
        count
    }

    fn collect_line_output(&mut self) {
        let mut output = self.session.get_mut().take_line_output();
        self.line_output.append(&mut output);
    }

    fn give(&mut self, input: Input) {
        self.waiting.push_back(input);
        if !self.is_in_past() {
            self.give_waiting_input();
        }
    }

    fn give_waiting_input(&mut self) {
        while let Some(input) = self.waiting.pop_front() {
            self.mark_if_due();
            input.give_to(self.session.get_mut());
            self.collect_output();
            if let Some(history) = &mut self.history {
                history.push(Entry::Input(input));
            }
        }
    }

    fn mark_if_due(&mut self) {
        let session = self.session.get();
        if let Some(history) = &mut self.history
            && history.is_mark_due(session.machine().instructions())
        {
            history.mark(session);
        }
    }

    /// Runs a slice in the present.
    fn record(&mut self, budget: Budget) -> Progress {
        self.session.get_mut().take_line_output();
        self.give_waiting_input();
        self.mark_if_due();
        let (budget, start) = (budget.and_instructions(LONGEST_SLICE), self.moment());
        self.prepare_to_run(budget.instruction_limit());
        let progress = self.session.get_mut().run(budget);
        let end = self.moment();
        let mut slice = Slice {
            limit: Moment {
                instructions: start.instructions + budget.instruction_limit(),
                time: start.time.saturating_add(budget.time_limit()),
            },
            end,
            watchpoint: None,
            printed: self.collect_output() as u32,
        };
        self.collect_line_output();
        if let Progress::Paused(stop) = progress {
            slice.limit.time = end.time;
            slice.watchpoint = self.watchpoints.iter().copied().find(|it| covers(it, stop));
        }
        let barrier = self.barrier();
        if let Some(history) = &mut self.history {
            match barrier {
                Some(new) if barrier != history.barrier => {
                    history.begin_again(barrier, new.cause())
                }
                _ => history.push(Entry::Slice(slice)),
            }
        }
        progress
    }

    /// Forgets the past if the session has done something that cannot be undone.
    fn heed_barrier(&mut self) {
        let barrier = self.barrier();
        if let (Some(history), Some(new)) = (&mut self.history, barrier)
            && barrier != history.barrier
        {
            history.begin_again(barrier, new.cause());
        }
    }

    /// The run will take another course from here. What came from a pipe is given again.
    fn forget_future(&mut self) {
        let end = self.moment();
        let Some(history) = &mut self.history else {
            return;
        };
        let future = history.take_future();
        if let Some(&Entry::Slice(slice)) = future.front() {
            let (limit, watchpoint) = (end, None);
            history.push(Entry::Slice(Slice {
                limit,
                end,
                watchpoint,
                ..slice
            }));
        }
        history.is_edited |= !future.is_empty();
        for entry in future.into_iter().rev() {
            if let Entry::Input(input) = entry
                && input.outlasts_its_future()
            {
                self.waiting.push_front(input);
            }
        }
    }

    fn moment(&self) -> Moment {
        Moment::of(self.machine())
    }
}
