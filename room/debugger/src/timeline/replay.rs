//! Plays the log again: to run on in the past, to go back, and to search backwards.

use bc11_emu::{Budget, Stop};
use bc11_session::{Progress, Session};

use super::Timeline;
use super::history::{Entry, Moment, Slice};
use crate::debugger::covers;

/// The emulator's fast path skips some records that no program can see: older addresses in a ring
/// of this many, and parts of MMR0 and MMR1. A step, forwards or back, ends with so many single
/// steps on the general path, which makes even those bytes the same by any route.
pub(crate) const SINGLE_STEPS: u64 = 32;

impl Timeline<'_> {
    /// Runs a slice in the past. Having run all the instructions that it may, it plays on up to the
    /// next, so an instruction count always means one state: the last that had it.
    pub(super) fn replay(&mut self, budget: Budget) -> Progress {
        let here = self.machine().instructions();
        let last = here.saturating_add(budget.instruction_limit());
        while let Some(progress) = self.play(last) {
            if progress != Progress::Running || self.machine().instructions() < last {
                return progress;
            }
        }
        Progress::Running
    }

    /// Goes back to where so many instructions had run, or as near to it as the history reaches.
    pub(crate) fn go_back_to(&mut self, instructions: u64) {
        self.unseen(|this| {
            let Some(marks) = this.history.as_ref().map(|history| &history.marks) else {
                return;
            };
            let Some(first) = marks.first() else {
                return;
            };
            let target = instructions.max(first.instructions);
            let run_up = target.saturating_sub(SINGLE_STEPS).max(first.instructions);
            let mark = marks.partition_point(|mark| mark.instructions <= run_up) - 1;
            let points = (
                std::mem::take(&mut this.breakpoints),
                std::mem::take(&mut this.watchpoints),
            );
            this.return_to(mark);
            for last in run_up..=target {
                while this.play(last).is_some() {}
            }
            this.set_points(points.0, points.1);
        });
    }

    /// Goes back to the last pause that `is_wanted`, or else to the start of the history.
    pub(crate) fn go_back_to_pause(
        &mut self,
        is_wanted: impl Fn(&dyn Session, Stop) -> bool,
    ) -> Option<Stop> {
        let origin = self.moment();
        let found = self.unseen(|this| {
            let mut before = this.history.as_ref()?.next + 1;
            loop {
                let marks = &this.history.as_ref()?.marks;
                let from = marks.iter().rfind(|mark| mark.entry < before)?.entry;
                let mut last = None;
                this.search(from, before, origin, |this, stop| {
                    if is_wanted(this, stop) {
                        last = Some((this.moment(), stop));
                    }
                    false
                });
                if let Some(last) = last {
                    let is_there = |this: &Self, stop| (this.moment(), stop) == last;
                    return this
                        .search(from, before, origin, is_there)
                        .then_some(last.1);
                }
                before = from;
            }
        });
        if found.is_none() && !self.has_diverged {
            self.go_back_to(0);
        }
        found
    }

    /// Plays from the checkpoint before entry `from`, but not entry `before` nor as far as `origin`,
    /// until `ends` says so of a pause. Says whether it did.
    fn search(
        &mut self,
        from: u64,
        before: u64,
        origin: Moment,
        mut ends: impl FnMut(&Self, Stop) -> bool,
    ) -> bool {
        let marks = self.history.iter().flat_map(|history| &history.marks);
        let mark = marks.take_while(|mark| mark.entry <= from).count();
        let Some(mark) = mark.checked_sub(1).filter(|_| !self.has_diverged) else {
            return false;
        };
        self.return_to(mark);
        let mut progress = Some(self.pause_at_breakpoint());
        while self.moment() < origin && progress.is_some() {
            if let Some(Progress::Paused(stop)) = progress
                && ends(self, stop)
            {
                return true;
            }
            let has_more = self.history.as_ref().is_some_and(|it| it.next < before);
            progress = has_more.then(|| self.play(u64::MAX)).flatten();
        }
        false
    }

    /// Moves about in the history without the driver's seeing what is printed on the way.
    fn unseen<T>(&mut self, travel: impl FnOnce(&mut Self) -> T) -> T {
        // Playing the log to its end returns to this very state.
        if !self.is_in_past()
            && let Some(history) = &mut self.history
        {
            history.mark(self.session.get());
        }
        let output = std::mem::take(&mut self.output);
        let result = travel(self);
        self.session.get_mut().take_notes();
        self.output = output;
        result
    }

    fn return_to(&mut self, mark: usize) {
        if let Some(history) = &mut self.history {
            let mark = &history.marks[mark];
            self.session.get_mut().rewind(&mark.checkpoint);
            (history.next, history.printed) = (mark.entry, mark.printed);
            self.arm_points();
        }
    }

    /// A checkpoint that was made at a breakpoint would step over it.
    fn pause_at_breakpoint(&self) -> Progress {
        let machine = self.machine();
        let mut here = self
            .breakpoints
            .iter()
            .filter(|it| it.address == machine.pc());
        if !machine.is_waiting() && here.any(|it| it.mode.is_none_or(|mode| mode == machine.mode()))
        {
            Progress::Paused(Stop::Breakpoint)
        } else {
            Progress::Running
        }
    }

    /// Plays the next entry, or as much of it as comes before instruction `last` has run and
    /// another begins. `None` if nothing does.
    fn play(&mut self, last: u64) -> Option<Progress> {
        let mut progress = Progress::Running;
        match self.history.as_ref()?.upcoming()?.clone() {
            Entry::Input(input) => {
                input.give_to(self.session.get_mut());
                self.collect_output();
            }
            Entry::Slice(slice) => {
                if slice.end.instructions > last && self.machine().instructions() >= last {
                    return None;
                }
                let is_over;
                (progress, is_over) = self.play_slice(slice, last);
                if !is_over {
                    return Some(progress);
                }
                if self.moment() != slice.end && !self.is_edit_next() {
                    self.diverge();
                    return Some(progress);
                }
            }
        }
        let history = self.history.as_mut()?;
        history.next += 1;
        let latest = history.latest()?;
        let mark = &history.marks[latest];
        if mark.entry != history.next {
            // Checkpoints near where the user is looking make the next step back quick.
            if last != u64::MAX {
                self.mark_if_due();
            }
        } else if mark.is_edit || mark.entry == history.end() {
            self.return_to(latest);
            if progress == Progress::Running && self.machine().instructions() < last {
                progress = self.pause_at_breakpoint();
            }
        }
        Some(progress)
    }

    /// Also says whether the slice is over.
    fn play_slice(&mut self, slice: Slice, last: u64) -> (Progress, bool) {
        let (start, is_cut) = (self.moment(), slice.end.instructions > last);
        let limit = if is_cut {
            last
        } else {
            slice.limit.instructions
        };
        let budget = Budget::instructions(limit.saturating_sub(start.instructions))
            .and_time(slice.limit.time.saturating_sub(start.time));
        self.prepare_to_run(limit.min(last).saturating_sub(start.instructions));
        let session = self.session.get_mut();
        if let Some(point) = slice.watchpoint {
            let points = [&self.watchpoints[..], &[point]].concat();
            session.machine_mut().set_watchpoints(&points);
        }
        let progress = session.run(budget);
        if slice.watchpoint.is_some() {
            self.arm_points();
        }
        self.collect_output();
        let here = self.moment();
        match progress {
            Progress::Paused(stop @ Stop::Watchpoint { .. }) => {
                let is_over = slice.watchpoint.is_some() && here >= slice.end;
                let is_own = slice.watchpoint.is_some()
                    && !self.watchpoints.iter().any(|point| covers(point, stop));
                (if is_own { Progress::Running } else { progress }, is_over)
            }
            Progress::Paused(_) => (progress, false),
            // The input that it waits for is in the log.
            Progress::Running | Progress::Idle { .. } => {
                (Progress::Running, !is_cut || here.instructions < last)
            }
            _ => (progress, true),
        }
    }

    /// A slice that was cut short for an edit has no exact end.
    fn is_edit_next(&self) -> bool {
        self.history.as_ref().is_some_and(|history| {
            let mut marks = history.marks.iter();
            marks.any(|mark| mark.is_edit && mark.entry == history.next + 1)
        })
    }

    /// The log no longer describes this run, so the history begins again here.
    fn diverge(&mut self) {
        self.forget_future();
        let barrier = self.barrier();
        if let Some(history) = &mut self.history {
            history.begin_again(barrier, "the run did not repeat itself");
        }
        self.has_diverged = true;
    }
}
