//! Runs the machine in short turns, and carries its output to the terminal.

use std::time::Duration;

use bc11_emu::{Budget, Nanos, Stop};
use bc11_session::{Ending, Pacer, Progress, Speed};

use super::Room;
use crate::PanelChoice;

/// A turn ends after so many instructions or slices, so that on any host keys are soon read.
const TURN_INSTRUCTIONS: u64 = 200_000;
const TURN_SLICES: usize = 256;
/// How many times the lamps are sampled in a paced turn.
const SAMPLES: u64 = 64;
/// Long enough that sampling the lamps after each costs next to nothing.
const LONGEST_SLICE: Nanos = 10_000_000;
const AT_ONCE: Duration = Duration::ZERO;

/// When the machine runs next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    Busy(Duration),
    /// At this time or at the next key, whichever is sooner.
    Idle(Option<Duration>),
    /// When the user says so.
    Stopped,
}

/// Times the answer to a line, in emulated time and leaving out the waits.
#[derive(Default)]
pub(super) struct Stopwatch {
    pub(super) running: Option<Nanos>,
    pub(super) shown: Option<Nanos>,
}

/// Decides when the machine runs, and for how long.
pub(super) struct Runner {
    pacer: Pacer,
    pace: Pace,
    pub(super) stopwatch: Stopwatch,
    random: fastrand::Rng,
}

impl Runner {
    pub(super) fn new(speed: Speed) -> Self {
        Self {
            pacer: Pacer::new(speed),
            pace: Pace::Busy(AT_ONCE),
            stopwatch: Stopwatch::default(),
            random: fastrand::Rng::with_seed(0),
        }
    }

    pub(super) fn speed(&self) -> Speed {
        self.pacer.speed()
    }

    /// The schedule starts afresh.
    pub(super) fn set_speed(&mut self, speed: Speed) {
        self.pacer.set_speed(speed);
    }

    pub(super) fn is_running(&self) -> bool {
        self.pace != Pace::Stopped
    }

    pub(super) fn waits_for_input(&self) -> bool {
        self.pace == Pace::Idle(None)
    }

    pub(super) fn start(&mut self) {
        self.pace = Pace::Busy(AT_ONCE);
        self.set_speed(self.speed());
    }

    pub(super) fn stop(&mut self) {
        self.pace = Pace::Stopped;
    }

    pub(super) fn wake(&mut self) {
        if let Pace::Idle(_) = self.pace {
            self.pace = Pace::Busy(AT_ONCE);
        }
    }

    /// Slices of one length could fall in step with a loop, and the lamps show only part of it.
    fn slice_of_about(&mut self, time: Nanos) -> Budget {
        Budget::time(time / 2 + self.random.u64(1..=time + 1))
    }
}

impl Room<'_> {
    pub(super) fn machine_due(&self) -> Option<Duration> {
        match self.runner.pace {
            _ if self.line.is_full() => None,
            Pace::Busy(due) => Some(due),
            Pace::Idle(due) => due,
            Pace::Stopped => None,
        }
    }

    pub(super) fn take_turn(&mut self) {
        let (progress, printed) = self.run_slices();
        self.keep_time(printed, &progress);
        self.view.has_changed |= self.view.shows_live_view;
        let reached = self.debuggee.machine().now();
        let delay = self.runner.pacer.delay(self.now, reached, &progress);
        let due = delay.map(|delay| self.now + delay);
        match progress {
            Progress::Running => self.runner.pace = Pace::Busy(due.unwrap_or(AT_ONCE)),
            // The single step has nothing to do until a key comes.
            Progress::Idle { until: None } if self.panel.hardware.halt => self.runner.stop(),
            Progress::Idle { .. } => self.runner.pace = Pace::Idle(due),
            Progress::Paused(stop) => {
                self.debugger.is_open |= stop != Stop::Budget;
                self.pause();
            }
            Progress::Halted(ending) | Progress::Exited(ending) if self.tour_outlasts_program() => {
                self.note_end_of_program(ending);
            }
            Progress::Halted(ending)
                if self.debugger.is_open
                    || self.operator.is_open
                    || self.panel.choice == PanelChoice::Shown =>
            {
                self.stay_after(ending);
            }
            Progress::Exited(ending)
                if self.debugger.is_open && self.exit.stayed_after.is_none() =>
            {
                self.stay_after(ending);
            }
            Progress::Halted(ending) | Progress::Exited(ending) => self.leave_with(ending),
        }
    }

    /// Gives how the last slice ended, and whether any printed.
    fn run_slices(&mut self) -> (Progress, bool) {
        let allowed = self.runner.pacer.budget().time_limit();
        let machine = self.debuggee.machine();
        let end = machine.now().saturating_add(allowed);
        let last_instruction = machine.instructions().saturating_add(TURN_INSTRUCTIONS);
        let mut slice = (allowed / SAMPLES).min(LONGEST_SLICE);
        if self.line.baud.is_some() {
            let two_characters = 2 * self.line.character_time().as_nanos() as Nanos;
            slice = slice.min(two_characters).max(1000);
        }
        let mut printed = false;
        for _ in 0..TURN_SLICES {
            let progress = self.run_slice(slice);
            printed |= self.collect_output();
            let machine = self.debuggee.machine();
            if progress != Progress::Running
                || machine.now() >= end
                || machine.instructions() >= last_instruction
                || self.line.is_full()
            {
                return (progress, printed);
            }
        }
        (Progress::Running, printed)
    }

    fn run_slice(&mut self, time: Nanos) -> Progress {
        let before = self.debuggee.machine().now();
        let progress = self.debuggee.run(self.runner.slice_of_about(time));
        let machine = self.debuggee.machine();
        let taken = machine.now().saturating_sub(before);
        self.panel.observe(self.now, machine, taken);
        if let Some(time) = &mut self.runner.stopwatch.running
            && !matches!(progress, Progress::Idle { until: Some(_) })
        {
            *time += taken;
        }
        progress
    }

    /// Says whether there was any.
    pub(super) fn collect_output(&mut self) -> bool {
        let session = self.debuggee.session_mut();
        let (outputs, notes) = (session.take_output(), session.take_notes());
        for output in &outputs {
            self.line.receive(&output.bytes, self.now);
            self.note_output(&output.bytes);
            if let Some(tour) = &mut self.tour {
                tour.observe(self.now, &output.bytes);
            }
        }
        for note in notes {
            self.messages.add_hint(&note);
            self.view.has_changed = true;
        }
        !outputs.is_empty()
    }

    pub(super) fn deliver_output(&mut self) {
        let scrolled = self.line.terminal.lines_scrolled();
        if !self.line.deliver(self.now) {
            return;
        }
        self.view.has_changed = true;
        if self.terminals.shown().is_some() {
            self.terminals.console_has_news = true;
        } else {
            (self.view).follow_output(self.line.terminal.lines_scrolled() - scrolled);
        }
        let replies = self.line.terminal.take_replies();
        // In the past, the replies are in the debugger's log already.
        if !replies.is_empty() && !self.debuggee.is_in_past() {
            self.session_mut().send(&replies);
            self.runner.wake();
        }
    }

    fn keep_time(&mut self, printed: bool, progress: &Progress) {
        let at_prompt = self.session().status().at_prompt;
        self.typing.has_prompt |= at_prompt;
        let watch = &mut self.runner.stopwatch;
        let before = watch.shown;
        if at_prompt && *progress != Progress::Running {
            watch.shown = watch.running.take().or(before);
            self.view.has_changed = true;
        } else if printed || *progress == Progress::Running {
            watch.shown = watch.running.or(before);
        }
        self.view.has_changed |= watch.shown != before;
    }

    /// The program has ended, and the user is looking at the machine.
    fn stay_after(&mut self, ending: Ending) {
        let ordinary = format!("the program has ended, with status {}", ending.status);
        self.debuggee
            .say(ending.explanation.as_ref().unwrap_or(&ordinary));
        if self.operator.is_open {
            self.record_outcome(&Ok(ending.explanation.clone().unwrap_or(ordinary)));
        }
        self.exit.stayed_after = Some(ending);
        self.pause();
    }
}
