//! The debugger: lines of text in, lines of text out, alike for a person and for a script.

mod address;
mod assemble;
mod backwards;
mod commands;
mod condition;
mod inspect;
mod names;
mod tables;

use std::collections::VecDeque;

use bc11_emu::{Breakpoint, Budget, Space, Stop, Watchpoint};
use bc11_session::{Progress, Session};

use crate::timeline::{SINGLE_STEPS, Timeline};
pub use commands::command_name;
pub(crate) use commands::deposits_assembly;
use condition::Condition;
use inspect::SP;
pub(crate) use inspect::{Inspector, ModeCounts, Place, REGISTER_NAMES, mode_name};
pub(crate) use names::plain_name;
pub use names::printable;

/// The most words of arguments that `next` expects after a call.
const INLINE_ARGUMENTS: u16 = 6;
const LOG_LIMIT: usize = 100_000;

/// What a command asks of whoever drives the machine.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// Nothing: the machine stays stopped.
    None,
    /// Run it until it pauses.
    Run,
    /// Store a snapshot under this name.
    Save(String),
    /// End the run.
    Quit,
    /// The machine has gone back in time, and stays stopped. A screen should follow it, to
    /// [`Debuggee::printed`](crate::Debuggee::printed).
    Rewound,
}

#[derive(Clone, Copy)]
enum Trigger {
    Break(Breakpoint),
    Watch(Watchpoint),
}

struct Point {
    number: usize,
    trigger: Trigger,
    condition: Option<Condition>,
    description: String,
}

impl Point {
    fn breaks_at(&self, place: Place) -> bool {
        matches!(self.trigger, Trigger::Break(at)
            if at.address == place.address && at.mode.is_none_or(|mode| mode == place.mode))
    }
}

/// Whether a watchpoint could have caused a stop. The access may have been to a whole word.
pub(crate) fn covers(point: &Watchpoint, stop: Stop) -> bool {
    let Stop::Watchpoint { address, write } = stop else {
        return false;
    };
    let is_watched = |address: u16| address.wrapping_sub(point.address) < point.length;
    (if write { point.write } else { point.read })
        && (is_watched(address) || is_watched(address | 1))
}

/// Makes a pause of a slice that has reached the count of instructions.
fn paused_at(end: u64, progress: Progress, session: &dyn Session) -> Progress {
    let going = matches!(progress, Progress::Running | Progress::Idle { .. });
    if going && session.machine().instructions() >= end {
        Progress::Paused(Stop::Budget)
    } else {
        progress
    }
}

/// When to stop, breakpoints aside.
#[derive(Clone, Copy, Default)]
enum Goal {
    #[default]
    None,
    /// When the machine has run this many instructions in all.
    Count { end: u64, trace: bool },
    /// On return to a place. Deeper calls that pass it have a lower stack pointer.
    Return { to: Place, stack: u16 },
    /// On reaching a place, or one of the few words after it.
    ReturnNear { to: Place },
}

#[derive(Default)]
pub(crate) struct Debugger {
    points: Vec<Point>,
    last_number: usize,
    goal: Goal,
    /// The instruction count and the PC when the machine was last set going.
    resumed_at: Option<(u64, u16)>,
    registers_before: Option<[u16; 8]>,
    log: VecDeque<String>,
}

impl Debugger {
    pub(crate) fn log(&self) -> &VecDeque<String> {
        &self.log
    }

    pub(crate) fn take_log(&mut self) -> VecDeque<String> {
        std::mem::take(&mut self.log)
    }

    pub(crate) fn say(&mut self, text: impl AsRef<str>) {
        self.log
            .extend(text.as_ref().lines().map(|line| printable(line.trim_end())));
        self.log.drain(..self.log.len().saturating_sub(LOG_LIMIT));
    }

    /// The registers as they were when the machine was last set going.
    pub(crate) fn registers_before(&self) -> Option<[u16; 8]> {
        self.registers_before
    }

    pub(crate) fn breakpoint_at(&self, place: Place) -> Option<usize> {
        let found = self.points.iter().find(|point| point.breaks_at(place));
        found.map(|point| point.number)
    }

    /// The breakpoint or watchpoint that a stop is for, if its condition holds.
    fn point_hit(&self, stop: Stop, inspector: Inspector) -> Option<&Point> {
        self.points.iter().find(|point| {
            let is_met = match &point.trigger {
                Trigger::Break(_) => stop == Stop::Breakpoint && point.breaks_at(inspector.here()),
                Trigger::Watch(watched) => covers(watched, stop),
            };
            is_met
                && point
                    .condition
                    .as_ref()
                    .is_none_or(|it| it.holds(inspector.machine))
        })
    }

    /// Prepares to run until something stops the machine.
    pub(crate) fn resume(&mut self, timeline: &mut Timeline) {
        self.aim(Goal::None, timeline);
    }

    /// Prepares to run so many instructions.
    pub(crate) fn step(&mut self, timeline: &mut Timeline, count: u64, trace: bool) {
        self.aim(
            Goal::Count {
                end: timeline.machine().instructions().saturating_add(count),
                trace,
            },
            timeline,
        );
    }

    pub(crate) fn delete_all(&mut self) {
        self.points.clear();
    }

    fn aim(&mut self, goal: Goal, timeline: &mut Timeline) {
        let machine = timeline.machine();
        self.goal = goal;
        self.resumed_at = Some((machine.instructions(), machine.pc()));
        self.registers_before = Some(machine.registers());
        let (mut breakpoints, mut watchpoints) = (Vec::new(), Vec::new());
        for point in &self.points {
            match point.trigger {
                Trigger::Break(point) => breakpoints.push(point),
                Trigger::Watch(point) => watchpoints.push(point),
            }
        }
        let after = |to: Place, words: u16| Breakpoint {
            address: to.address.wrapping_add(2 * words),
            mode: Some(to.mode),
        };
        match goal {
            Goal::Return { to, .. } => breakpoints.push(after(to, 0)),
            Goal::ReturnNear { to } => {
                breakpoints.extend((0..=INLINE_ARGUMENTS).map(|words| after(to, words)))
            }
            Goal::None | Goal::Count { .. } => {}
        }
        timeline.set_points(breakpoints, watchpoints);
    }

    /// Runs a slice by way of `advance`. Reaching the goal counts as a pause.
    pub(crate) fn run(
        &mut self,
        session: &mut Timeline,
        budget: Budget,
        advance: impl FnOnce(&mut dyn Session, Budget) -> Progress,
    ) -> Progress {
        let progress = match self.goal {
            Goal::Count { end, trace } => {
                let machine = session.machine();
                let (counts, registers) = (ModeCounts::of(machine), machine.registers());
                let left = match end.saturating_sub(machine.instructions()) {
                    left if trace || left <= SINGLE_STEPS => left.min(1),
                    left => left - SINGLE_STEPS,
                };
                let progress = advance(session, budget.and_instructions(left));
                if let Some(place) = counts.stepped(session.machine()).filter(|_| trace) {
                    self.trace(Inspector::new(session), place, registers);
                }
                paused_at(end, progress, session)
            }
            _ => advance(session, budget),
        };
        self.report_divergence(session);
        match progress {
            Progress::Paused(stop) if !self.stops_for(stop, Inspector::new(session)) => {
                Progress::Running
            }
            _ => progress,
        }
    }

    /// Runs a slice where there are no points and no log, so that only a step ends in a pause.
    pub(crate) fn run_plainly(&self, session: &mut dyn Session, budget: Budget) -> Progress {
        let Goal::Count { end, .. } = self.goal else {
            return session.run(budget);
        };
        let left = end.saturating_sub(session.machine().instructions());
        paused_at(end, session.run(budget.and_instructions(left)), session)
    }

    /// Whether a pause is one that the user asked for. If so, it is reported.
    fn stops_for(&mut self, stop: Stop, inspector: Inspector) -> bool {
        let (machine, here) = (inspector.machine, inspector.here());
        let has_moved = self.resumed_at != Some((machine.instructions(), machine.pc()));
        let is_hit = self.point_hit(stop, inspector).is_some();
        let has_returned = match self.goal {
            Goal::Return { to, stack } => here == to && machine.register(SP) >= stack,
            Goal::ReturnNear { to } => {
                here.mode == to.mode
                    && here.address.wrapping_sub(to.address) <= 2 * INLINE_ARGUMENTS
            }
            Goal::None | Goal::Count { .. } => false,
        };
        let stops = match stop {
            Stop::Breakpoint => has_moved && (is_hit || has_returned),
            Stop::Watchpoint { .. } => is_hit,
            _ => true,
        };
        if stops {
            self.explain(stop, inspector);
            self.report(inspector);
        }
        stops
    }

    fn explain(&mut self, stop: Stop, inspector: Inspector) {
        let (machine, here) = (inspector.machine, inspector.here());
        match stop {
            Stop::Breakpoint | Stop::Budget => {
                if let Some(point) = self.point_hit(stop, inspector) {
                    self.say(format!("breakpoint {}", point.number));
                }
            }
            Stop::Watchpoint { address, .. } => {
                let value = machine.peek_virtual(here.mode, Space::Data, address);
                let value = value
                    .map(|value| format!(" and holds {value:06o}"))
                    .unwrap_or_default();
                let culprit = inspector.describe(here.at(machine.last_instruction()));
                self.say(format!("{stop}{value}\nby {culprit}"));
            }
            _ => self.say(stop.to_string()),
        }
    }

    /// Lists an instruction that has just run, with the registers that it changed.
    fn trace(&mut self, inspector: Inspector, place: Place, before: [u16; 8]) {
        let changed = REGISTER_NAMES[..=SP]
            .iter()
            .zip(before)
            .zip(inspector.machine.registers());
        let changed = changed.filter(|((_, old), new)| old != new);
        let changes: String = changed
            .map(|((name, _), new)| format!(" {name}={new:06o}"))
            .collect();
        self.say(format!(
            "{:52} {}{changes}",
            inspector.listing(place).0,
            inspector.flags()
        ));
    }

    /// Says where the machine is.
    pub(crate) fn report(&mut self, inspector: Inspector) {
        let here = inspector.here();
        let next = if inspector.machine.is_waiting() {
            "waiting for an interrupt".to_owned()
        } else {
            inspector.code_around_pc(1).remove(0).1
        };
        self.say(format!("at {}: {next}", inspector.describe(here)));
        self.say_source(inspector.source_line(here));
    }

    fn say_source(&mut self, line: Option<(String, Option<&str>)>) {
        if let Some((place, text)) = line {
            self.say(format!("{place}  {}", text.unwrap_or_default()));
        }
    }
}
