//! Proves that a loop is only waiting, and skips its laps.
//!
//! If two laps in a row begin each instruction with the same registers and read the same values,
//! the second wrote what the first did, and so changed nothing. Every later lap is then the same,
//! until a device does something. A counter may differ between the two if nothing else looks at it.

use bc11_emu::{Machine, Nanos};
use serde::{Deserialize, Serialize};

use super::step::{Flags, Place, Step};

const SECOND_REGISTER_SET: u16 = 0o4000;
const CONSOLE_STATUS: u16 = 0o177560;
const LINE_CLOCK: u16 = 0o177546;
const SWITCHES: u16 = 0o177570;

/// One trip round a loop that cannot end by itself.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Lap {
    pub(super) time: Nanos,
    /// What it counts in, and by how much. BASIC seeds its random numbers so.
    pub(super) counters: Vec<(Place, u16)>,
    /// Whether it reads anything but registers and its counters.
    pub(super) tests_memory: bool,
    pub(super) polls_console: bool,
    pub(super) polls_clock: bool,
    pub(super) polls_switches: bool,
}

impl Lap {
    /// The lap that `steps` go through twice, if they prove that the machine is waiting.
    pub(super) fn prove(machine: &Machine, steps: &[Step], time: Nanos) -> Option<Self> {
        let (first, second) = steps.split_at(steps.len() / 2);
        let pairs = || first.iter().zip(second);
        let is_repeated = pairs().all(|(one, other)| {
            one.is_at(other)
                && (one.opcode, one.places) == (other.opcode, other.places)
                && (one.psw ^ first[0].psw) & SECOND_REGISTER_SET == 0
        });
        if !is_repeated {
            return None;
        }
        let mut lap = Self {
            time,
            ..Self::default()
        };
        let counts: Vec<_> = (0..first.len())
            .map(|index| {
                first[index]
                    .count()
                    .filter(|_| are_flags_lost(steps, index))
            })
            .collect();
        let amount_in = |place| {
            let amounts = counts.iter().flatten().filter(|count| count.0 == place);
            amounts.fold(0u16, |sum, count| sum.wrapping_add(count.1))
        };
        let others = first.iter().zip(&counts).filter(|it| it.1.is_none());
        let in_use = others.fold(0, |named, (step, _)| named | step.named);
        let mut differs = |place, before: u16, after: u16, may_count: bool| {
            let counter = (place, after.wrapping_sub(before));
            let is_counter = before != after && may_count && counter.1 == amount_in(place);
            if is_counter && !lap.counters.contains(&counter) {
                lap.counters.push(counter);
            }
            before != after && !is_counter
        };
        for ((one, other), count) in pairs().zip(&counts) {
            for number in 0..6 {
                let (before, after) = (one.registers[number], other.registers[number]);
                let is_free = in_use & 1 << number == 0;
                if differs(Place::Register(number as u8), before, after, is_free) {
                    return None;
                }
            }
            for (index, place) in one.places.into_iter().enumerate() {
                let (before, after) = (one.values[index], other.values[index]);
                if place.is_some_and(|place| differs(place, before, after, count.is_some())) {
                    return None;
                }
            }
        }
        let io_page = machine.config().model.io_page();
        for (step, count) in first.iter().zip(&counts) {
            for place in step.places.into_iter().flatten() {
                let Place::Memory(address) = place else {
                    continue;
                };
                lap.tests_memory |= count.is_none();
                if address >= io_page {
                    lap.note_register(address as u16)?;
                }
            }
        }
        Some(lap)
    }

    /// Refuses a device's register if using it could do something, or its value change unannounced.
    fn note_register(&mut self, address: u16) -> Option<()> {
        match address {
            CONSOLE_STATUS => self.polls_console = true,
            LINE_CLOCK => self.polls_clock = true,
            SWITCHES => self.polls_switches = true,
            // The other registers of the two serial lines, but for those that send.
            0o177562 | 0o177564 | 0o176500..=0o176504 => {}
            // The processor's own.
            0o172200..=0o172376 | 0o177572.. => {}
            _ => return None,
        }
        Some(())
    }

    /// Leaves the machine as it would be after all the whole laps that end by `until`.
    pub(super) fn skip(&self, machine: &mut Machine, until: Nanos) {
        let laps = until.saturating_sub(machine.now()) / self.time.max(1);
        machine.pass_time(laps * self.time);
        for &(place, amount) in &self.counters {
            let advance = |count: u16| count.wrapping_add(amount.wrapping_mul(laps as u16));
            match place {
                Place::Register(number) => {
                    machine.set_register(number.into(), advance(machine.register(number.into())));
                }
                Place::Memory(address) => {
                    if let Some(count) = machine.peek(address) {
                        _ = machine.poke(address, advance(count));
                    }
                }
            }
        }
    }
}

/// Whether the flags that a step sets are replaced before anything can act on them.
fn are_flags_lost(steps: &[Step], index: usize) -> bool {
    let mut later = steps[index + 1..].iter().map(|step| step.flags);
    later.find(|&flags| flags != Flags::Ignores) == Some(Flags::Replaces)
}
