//! The debugger: lines of text in, lines of text out, alike for a person and for a script.

mod address;
mod commands;
mod inspect;
mod names;
mod tables;

use std::collections::VecDeque;

use bc11_emu::{Breakpoint, Budget, Machine, Space, Stop, Watchpoint};
use bc11_session::{Progress, Session};

pub use commands::command_name;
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
}

#[derive(Clone, Copy)]
enum Trigger {
    Break(Breakpoint),
    Watch(Watchpoint),
}

struct Point {
    number: usize,
    trigger: Trigger,
    description: String,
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
        let hit = |point: &&Point| match point.trigger {
            Trigger::Break(at) => {
                at.address == place.address && at.mode.is_none_or(|mode| mode == place.mode)
            }
            Trigger::Watch(_) => false,
        };
        self.points.iter().find(hit).map(|point| point.number)
    }

    /// Prepares to run until something stops the machine.
    pub(crate) fn resume(&mut self, machine: &mut Machine) {
        self.aim(Goal::None, machine);
    }

    /// Prepares to run so many instructions.
    pub(crate) fn step(&mut self, machine: &mut Machine, count: u64, trace: bool) {
        self.aim(
            Goal::Count {
                end: machine.instructions().saturating_add(count),
                trace,
            },
            machine,
        );
    }

    pub(crate) fn delete_all(&mut self) {
        self.points.clear();
    }

    fn aim(&mut self, goal: Goal, machine: &mut Machine) {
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
        machine.set_breakpoints(&breakpoints);
        machine.set_watchpoints(&watchpoints);
    }

    /// Runs a slice by way of `advance`. Reaching the goal counts as a pause.
    pub(crate) fn run(
        &mut self,
        session: &mut dyn Session,
        budget: Budget,
        advance: impl FnOnce(&mut dyn Session, Budget) -> Progress,
    ) -> Progress {
        let progress = match self.goal {
            Goal::Count { end, trace } => {
                let machine = session.machine();
                let (counts, registers) = (ModeCounts::of(machine), machine.registers());
                let left = if trace {
                    1
                } else {
                    end.saturating_sub(machine.instructions())
                };
                let progress = advance(session, budget.and_instructions(left));
                if let Some(place) = counts.stepped(session.machine()).filter(|_| trace) {
                    self.trace(Inspector::new(session), place, registers);
                }
                let going = matches!(progress, Progress::Running | Progress::Idle { .. });
                let done = going && session.machine().instructions() >= end;
                if done {
                    Progress::Paused(Stop::Budget)
                } else {
                    progress
                }
            }
            _ => advance(session, budget),
        };
        match progress {
            Progress::Paused(stop) if !self.stops_for(stop, Inspector::new(session)) => {
                Progress::Running
            }
            _ => progress,
        }
    }

    /// Whether a pause is one that the user asked for. If so, it is reported.
    fn stops_for(&mut self, stop: Stop, inspector: Inspector) -> bool {
        let (machine, here) = (inspector.machine, inspector.here());
        let has_moved = self.resumed_at != Some((machine.instructions(), machine.pc()));
        match (stop, self.goal, self.breakpoint_at(here)) {
            (Stop::Breakpoint, ..) if !has_moved => return false,
            (Stop::Breakpoint, _, Some(number)) => self.say(format!("breakpoint {number}")),
            (Stop::Breakpoint, Goal::Return { stack, .. }, _) if machine.register(SP) < stack => {
                return false;
            }
            (Stop::Breakpoint | Stop::Budget, ..) => {}
            (Stop::Watchpoint { address, .. }, ..) => {
                let value = machine.peek_virtual(here.mode, Space::Data, address);
                let value = value
                    .map(|value| format!(" and holds {value:06o}"))
                    .unwrap_or_default();
                let culprit = inspector.describe(here.at(machine.last_instruction()));
                self.say(format!("{stop}{value}\nby {culprit}"));
            }
            _ => self.say(stop.to_string()),
        }
        self.report(inspector);
        true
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
    }
}
