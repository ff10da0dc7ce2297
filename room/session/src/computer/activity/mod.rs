//! Tells a guest that is working from one that is waiting.
//!
//! A guest in WAIT says so itself. One that spins in a loop is suspected when its registers recur,
//! and is then stepped through until its [lap] is proved to change nothing.

mod lap;
mod step;

use std::collections::VecDeque;

use bc11_emu::{Budget, Machine, Mode, Nanos, Stop};
use serde::{Deserialize, Serialize};

use super::LOOK_INTERVAL;
use crate::MILLISECOND;
use lap::Lap;
use step::Step;

/// The most instructions in a lap. A system that asks itself for a key takes one or two hundred.
const LONGEST_LAP: usize = 512;
/// A loop that counts in a register never repeats itself, so now and then a short lap is sought
/// on no suspicion: after so many looks, and of so many instructions.
const SPOT_CHECK_LOOKS: u32 = 64;
const SPOT_CHECK_LAP: usize = 16;
/// The most looks that pass unheeded after a suspicion has proved false.
const LONGEST_REPRIEVE: u32 = 256;
/// Time for the handler of a clock tick to return to the loop.
const TICK_HANDLING: Nanos = MILLISECOND / 4;
/// A loop this quick that looks for a key has no time to do anything else.
const TIGHT_LOOP: Nanos = 60_000;

/// What the guest is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Activity {
    Busy,
    /// Looking for input again and again.
    Polling,
    /// Waiting until the clock ticks or a key is struck.
    Idle,
    /// In WAIT until the clock ticks, and deaf to the console.
    Timing,
    /// Spinning until the clock ticks or a switch moves, and deaf to the console.
    Spinning,
    /// Unable to do anything until input comes.
    Asleep,
}

/// An attempt to see the guest go twice round a loop.
#[derive(Clone, Serialize, Deserialize)]
struct Trace {
    starts_at: Nanos,
    longest_lap: usize,
    steps: Vec<Step>,
    /// When each step began.
    times: Vec<Nanos>,
    /// The count of instructions before the last step, which a breakpoint may have held up.
    instructions: Option<u64>,
    /// When the clock was next to tick, at the first step.
    tick: Option<Nanos>,
}

#[derive(Clone, Serialize, Deserialize)]
enum Finding {
    Waits(Lap),
    Works,
    /// There is no telling yet, as when a device is busy.
    Unknown,
}

/// Runs a machine, and watches it for waiting.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Watch {
    /// The registers' fingerprints at the latest looks, and all round the last loop that waited.
    recent: VecDeque<u32>,
    last_lap: Vec<u32>,
    looks_untraced: u32,
    /// How many looks must pass before the next trace.
    reprieve: u32,
    trace: Option<Trace>,
    finding: Option<Finding>,
}

impl Watch {
    /// Runs within `budget`, until `next_look` or else to the end of a trace.
    pub(super) fn run(&mut self, machine: &mut Machine, budget: Budget, next_look: Nanos) -> Stop {
        if self.trace.is_none() {
            return machine.run(budget.and_time(next_look.saturating_sub(machine.now())));
        }
        let end_time = machine.now().saturating_add(budget.time_limit());
        let end_count = (machine.instructions()).saturating_add(budget.instruction_limit());
        while let Some(trace) = &mut self.trace
            && machine.now() < end_time
            && machine.instructions() < end_count
        {
            let stop = if machine.now() < trace.starts_at {
                let time = trace.starts_at.min(end_time) - machine.now();
                machine.run(Budget::time(time).and_instructions(end_count - machine.instructions()))
            } else if let Some(finding) = trace.observe(machine) {
                if let Finding::Waits(_) = finding {
                    let lap = trace.steps.iter().take(trace.steps.len() / 2);
                    self.last_lap = lap.map(|step| fingerprint(step.registers)).collect();
                }
                (self.trace, self.finding) = (None, Some(finding));
                break;
            } else {
                machine.step()
            };
            if stop != Stop::Budget {
                return stop;
            }
        }
        Stop::Budget
    }

    /// What the guest is doing, if [`Self::run`] has ended at a time to ask. Time in which it would
    /// only wait is made to pass.
    pub(super) fn judge(
        &mut self,
        machine: &mut Machine,
        stop: Stop,
        next_look: Nanos,
    ) -> Option<Activity> {
        match (stop, self.finding.take()) {
            (Stop::Idle { until }, _) => {
                self.trace = None;
                let Some(tick) = until else {
                    return Some(Activity::Asleep);
                };
                machine.pass_time(tick.saturating_sub(machine.now()));
                Some(if machine.devices().console.is_listening(tick) {
                    Activity::Idle
                } else {
                    Activity::Timing
                })
            }
            (Stop::Budget | Stop::Device, Some(finding)) => Some(self.act_on(machine, finding)),
            (Stop::Budget | Stop::Device, None)
                if self.trace.is_none() && machine.now() >= next_look =>
            {
                self.suspect(machine);
                self.trace.is_none().then(|| unproved(machine))
            }
            _ => None,
        }
    }

    /// Starts a trace, if there is reason to.
    fn suspect(&mut self, machine: &Machine) {
        self.looks_untraced = self.looks_untraced.saturating_add(1);
        if machine.is_waiting() || machine.devices().are_busy() {
            return;
        }
        let print = fingerprint(machine.registers());
        let is_suspect = self.last_lap.contains(&print)
            || self.recent.contains(&print)
            || machine.devices().console.is_polled(machine.now());
        self.recent.truncate(LONGEST_LAP);
        self.recent.push_front(print);
        if is_suspect && self.looks_untraced > self.reprieve {
            self.start_trace(machine.now(), LONGEST_LAP);
        } else if !is_suspect && self.looks_untraced >= SPOT_CHECK_LOOKS {
            self.start_trace(machine.now(), SPOT_CHECK_LAP);
        }
    }

    fn start_trace(&mut self, starts_at: Nanos, longest_lap: usize) {
        self.looks_untraced = 0;
        self.trace = Some(Trace {
            starts_at,
            longest_lap,
            steps: Vec::new(),
            times: Vec::new(),
            instructions: None,
            tick: None,
        });
    }

    fn act_on(&mut self, machine: &mut Machine, finding: Finding) -> Activity {
        let (now, devices) = (machine.now(), machine.devices());
        let is_listening = devices.console.is_listening(now);
        let lap = match finding {
            Finding::Unknown => return unproved(machine),
            // Counting is work, unless it passes the time until a key comes.
            Finding::Waits(lap) if lap.counters.is_empty() || is_listening && lap.tests_memory => {
                lap
            }
            _ => {
                self.reprieve = (self.reprieve.saturating_mul(2)).clamp(1, LONGEST_REPRIEVE);
                return unproved(machine);
            }
        };
        self.reprieve = 0;
        let polled_tick = lap.polls_clock.then(|| devices.clock.next_tick(now));
        let tick = devices.next_event().into_iter().chain(polled_tick).min();
        let until = match tick {
            None if lap.counters.is_empty() && !lap.polls_switches => return Activity::Asleep,
            None => now.saturating_add(LOOK_INTERVAL),
            Some(tick) => tick,
        };
        lap.skip(machine, until);
        self.start_trace(until.saturating_add(TICK_HANDLING), LONGEST_LAP);
        if lap.polls_console && lap.time <= TIGHT_LOOP {
            Activity::Polling
        } else if is_listening {
            Activity::Idle
        } else {
            Activity::Spinning
        }
    }

    /// Forgets what it has seen of the guest's loop, which has been given a key.
    pub(super) fn disturb(&mut self) {
        (self.trace, self.finding, self.reprieve) = (None, None, 0);
    }
}

impl Trace {
    /// Notes the instruction that is about to run, or else concludes.
    fn observe(&mut self, machine: &Machine) -> Option<Finding> {
        let count = Some(machine.instructions());
        if std::mem::replace(&mut self.instructions, count) == count && !machine.is_waiting() {
            return None;
        }
        let devices = machine.devices();
        if machine.is_waiting() || self.steps.is_empty() && devices.are_busy() {
            return Some(Finding::Unknown);
        }
        if self.steps.is_empty() {
            self.tick = devices.next_event();
        }
        // While one process spins, another may have work to do at the next tick.
        let shares_time = machine.mode() == Mode::User && !devices.are_at_rest();
        let Some(step) = Step::next(machine).filter(|_| !shares_time) else {
            return Some(self.failure());
        };
        let half = self.steps.len() / 2;
        if self.steps.len().is_multiple_of(2)
            && let (Some(middle), Some(&time)) = (self.steps.get(half), self.times.get(half))
            && step.is_at(middle)
            && let Some(lap) = Lap::prove(machine, &self.steps, machine.now().saturating_sub(time))
        {
            // An interrupt may be on its way.
            return Some(if devices.are_busy() || devices.next_event() != self.tick {
                Finding::Unknown
            } else {
                Finding::Waits(lap)
            });
        }
        self.steps.push(step);
        self.times.push(machine.now());
        (half >= self.longest_lap.min(LONGEST_LAP)).then(|| self.failure())
    }

    /// A spot check that fails says nothing about longer loops.
    fn failure(&self) -> Finding {
        if self.longest_lap < LONGEST_LAP {
            Finding::Unknown
        } else {
            Finding::Works
        }
    }
}

/// What a guest is taken to be doing when it has not been proved to wait.
fn unproved(machine: &Machine) -> Activity {
    if machine.devices().console.is_polled(machine.now()) {
        Activity::Polling
    } else {
        Activity::Busy
    }
}

fn fingerprint(registers: [u16; 8]) -> u32 {
    registers.into_iter().fold(0, |print: u32, register| {
        (print.rotate_left(5) ^ u32::from(register)).wrapping_mul(0x9e37_79b9)
    })
}
