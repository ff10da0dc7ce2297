//! Runs the machine in short slices, and carries bytes between it and the terminal.

use std::time::{Duration, Instant};

use bc11_emu::{Budget, Nanos};
use bc11_host::{Ending, Progress, Speed};

use super::{PanelChoice, Room};
use crate::debugger::printable;
use crate::tour::Cue;

/// The longest that keys go unread.
const TURN: Duration = Duration::from_millis(8);
/// How many times the lamps are sampled in a throttled turn.
const SAMPLES: u64 = 64;
/// Long enough that sampling the lamps after each costs next to nothing.
const LONGEST_SLICE: Nanos = 10_000_000;
/// With a paste this long still waiting, Ctrl-C abandons it even if the guest has no use for that key.
const LONG_QUEUE: usize = 256;
const HINTS_KEPT: usize = 2;
const CONTROL_C: u8 = 3;
/// Even flat out, a tour leaves time to see it go by.
const MOST_HURRY: f64 = 50.0;

/// When the machine runs next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pace {
    Busy(Instant),
    /// At this time or at the next key, whichever is sooner.
    Idle(Option<Instant>),
    /// When the user says so.
    Stopped,
}

/// Times the answer to a line, in emulated time and leaving out the waits.
#[derive(Default)]
pub(super) struct Stopwatch {
    running: Option<Nanos>,
    pub(super) shown: Option<Nanos>,
}

impl Room<'_, '_> {
    pub(super) fn machine_due(&self) -> Option<Instant> {
        match self.pace {
            _ if self.console.is_full() => None,
            Pace::Busy(due) => Some(due),
            Pace::Idle(due) => due,
            Pace::Stopped => None,
        }
    }

    pub(super) fn advance(&mut self, now: Instant) {
        if self.machine_due().is_some_and(|due| due <= now) {
            self.take_turn(now);
        }
        let scrolled = self.console.terminal.lines_scrolled();
        if self.console.deliver(Instant::now()) {
            self.dirty = true;
            // What is being read in the scrollback stays put.
            if self.viewport.back > 0 {
                self.viewport.back += (self.console.terminal.lines_scrolled() - scrolled) as usize;
            }
            let replies = self.console.terminal.take_replies();
            if !replies.is_empty() {
                self.engine.session_mut().send(&replies);
                self.wake();
            }
        }
        self.play_tour(now);
    }

    fn take_turn(&mut self, start: Instant) {
        let allowed = self.throttle.budget().time_limit();
        let end = self.engine.machine().now().saturating_add(allowed);
        let mut slice = (allowed / SAMPLES).min(LONGEST_SLICE);
        if self.console.baud.is_some() {
            slice = slice
                .min(2 * self.console.character_time().as_nanos() as Nanos)
                .max(1000);
        }
        let mut printed = false;
        let progress = loop {
            let before = self.engine.machine().now();
            // Slices of one length could fall in step with a loop, and see only part of it.
            let progress = self
                .engine
                .run(Budget::time(slice / 2 + fastrand::u64(1..=slice + 1)));
            let now = self.engine.machine().now();
            self.panel
                .observe(self.engine.machine(), now.saturating_sub(before));
            if let Some(time) = self
                .stopwatch
                .running
                .as_mut()
                .filter(|_| !matches!(progress, Progress::Idle { until: Some(_) }))
            {
                *time += now.saturating_sub(before);
            }
            printed |= self.collect_output();
            if progress != Progress::Running
                || now >= end
                || self.console.is_full()
                || start.elapsed() >= TURN
            {
                break progress;
            }
        };
        self.lamps_at.get_or_insert(start);
        self.keep_time(printed, &progress);
        let delay = self.throttle.delay(self.engine.machine().now(), &progress);
        let due = delay.map(|delay| Instant::now() + delay);
        match progress {
            Progress::Running => self.pace = Pace::Busy(due.unwrap_or(start)),
            // The single step has nothing to do until a key comes.
            Progress::Idle { until: None } if self.panel.halt => self.pace = Pace::Stopped,
            Progress::Idle { .. } => self.pace = Pace::Idle(due),
            Progress::Paused(stop) => {
                self.debugging |= stop != bc11_emu::Stop::Budget;
                self.stopped();
            }
            Progress::Halted(ending) => {
                let stay = self.debugging || self.panel_choice == PanelChoice::Shown;
                self.ended(ending, stay);
            }
            Progress::Exited(ending) => {
                self.ended(ending, self.debugging && self.halted_with.is_none())
            }
        }
    }

    /// Says whether there was any.
    fn collect_output(&mut self) -> bool {
        let session = self.engine.session_mut();
        let (outputs, notes) = (session.take_output(), session.take_notes());
        for output in &outputs {
            self.console.receive(&output.bytes, Instant::now());
            if let Some(tour) = &mut self.tour {
                tour.observe(&output.bytes);
            }
        }
        for note in notes {
            self.hints.push(printable(&note.replace('\n', " ")));
            self.dirty = true;
        }
        self.hints
            .drain(..self.hints.len().saturating_sub(HINTS_KEPT));
        !outputs.is_empty()
    }

    fn keep_time(&mut self, printed: bool, progress: &Progress) {
        let at_prompt = self.engine.session().status().at_prompt;
        self.has_prompt |= at_prompt;
        let watch = &mut self.stopwatch;
        let before = watch.shown;
        if at_prompt && *progress != Progress::Running {
            watch.shown = watch.running.take().or(before);
            self.dirty = true;
        } else if printed || *progress == Progress::Running {
            watch.shown = watch.running.or(before);
        }
        self.dirty |= watch.shown != before;
    }

    fn ended(&mut self, ending: Ending, stay: bool) {
        if !stay {
            return self.leave_with(ending);
        }
        let ordinary = format!("the program has ended, with status {}", ending.status);
        self.engine
            .debugger
            .say(ending.explanation.as_ref().unwrap_or(&ordinary));
        self.halted_with = Some(ending);
        self.stopped();
    }

    pub(super) fn stopped(&mut self) {
        self.pace = Pace::Stopped;
        self.dirty = true;
        self.obey_script();
    }

    pub(super) fn go(&mut self) {
        self.pace = Pace::Busy(Instant::now());
        self.throttle.set_speed(self.throttle.speed());
    }

    fn wake(&mut self) {
        if let Pace::Idle(_) = self.pace {
            self.pace = Pace::Busy(Instant::now());
        }
    }

    /// Sends keys to the guest.
    pub(super) fn send(&mut self, keys: &[u8]) {
        let session = self.engine.session_mut();
        let long_queue = (session.pending_input() > LONG_QUEUE).then_some(CONTROL_C);
        let interrupt = session.interrupt_key().or(long_queue);
        for (index, keys) in keys.split(|&key| Some(key) == interrupt).enumerate() {
            if index > 0 {
                session.interrupt();
                self.console.discard_backlog();
            }
            session.send(keys);
        }
        if keys.iter().any(|key| matches!(key, b'\r' | b'\n')) {
            self.stopwatch.running = Some(0);
            self.greeting = None;
            self.hints.clear();
        } else if !self.has_prompt {
            // The echo of the next line is no part of the last one's answer.
            self.stopwatch.running = None;
        }
        self.viewport.back = 0;
        self.wake();
    }

    pub(super) fn is_ready_for_a_line(&self) -> bool {
        self.pace == Pace::Idle(None) && self.console.due().is_none()
    }

    fn play_tour(&mut self, now: Instant) {
        let ready = self.is_ready_for_a_line();
        let Some(tour) = self.tour.as_mut().filter(|tour| ready && tour.due() <= now) else {
            return;
        };
        self.dirty = true;
        if tour.is_over() {
            return self.end_tour();
        }
        let hurry = match self.throttle.speed() {
            Speed::Times(factor) => factor.clamp(1.0, MOST_HURRY),
            _ => MOST_HURRY,
        };
        match tour.step(now, self.stopwatch.shown.unwrap_or(0), hurry) {
            Some(Cue::Type(key)) => self.type_keys(&[key]),
            Some(Cue::Terminal(line)) => {
                self.return_line();
                if let Some((kind, baud)) = line {
                    self.own_line = Some((self.console.terminal.kind(), self.console.baud));
                    self.set_line(kind, Some(baud));
                }
            }
            None => {}
        }
    }

    fn return_line(&mut self) {
        if let Some((kind, baud)) = self.own_line.take() {
            self.set_line(kind, baud);
        }
    }

    /// Hands the keyboard over, at an empty line.
    pub(super) fn end_tour(&mut self) {
        self.tour = None;
        self.return_line();
        self.notify("The keyboard is yours. Try 2^100, or F1 for help. Ctrl-D leaves.");
    }
}
