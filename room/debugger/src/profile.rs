//! Counts every instruction, and its time, against the function that it lies in.

use std::collections::HashMap;

use bc11_emu::{Budget, Mode, Nanos};
use bc11_session::{Progress, Session};

use crate::debugger::{Inspector, ModeCounts, Place, mode_name, plain_name};
use crate::units;

/// Without symbols, addresses are grouped in blocks of this many bytes.
const BLOCK: u16 = 0o400;
/// A slice's length, since the machine has to be stopped after every instruction.
const STEPS_AT_ONCE: u64 = 4000;

#[derive(Clone, Copy, Default)]
struct Cost {
    instructions: u64,
    time: Nanos,
}

#[derive(Default)]
pub(crate) struct Profile {
    functions: HashMap<String, Cost>,
    /// Keyed by mode and block. In a program that has symbols, all of a mode is one block.
    unnamed: HashMap<(Mode, Option<u16>), Cost>,
}

impl Profile {
    pub(crate) fn run(&mut self, session: &mut dyn Session, budget: Budget) -> Progress {
        let end = session.machine().now().saturating_add(budget.time_limit());
        for _ in 0..STEPS_AT_ONCE.min(budget.instruction_limit()) {
            let machine = session.machine();
            let (counts, before, waiting) =
                (ModeCounts::of(machine), machine.now(), machine.is_waiting());
            if before >= end {
                break;
            }
            let progress = session.run(Budget::instructions(1));
            if let Some(place) = counts.stepped(session.machine()) {
                let cost = self.account(Inspector::new(session), place);
                cost.instructions += 1;
                // The time spent waiting is no function's.
                cost.time += if waiting {
                    0
                } else {
                    session.machine().now() - before
                };
            }
            if progress != Progress::Running {
                return progress;
            }
        }
        Progress::Running
    }

    fn account(&mut self, inspector: Inspector, place: Place) -> &mut Cost {
        match inspector.symbol_at(place) {
            Some(symbol) if self.functions.contains_key(&symbol.name) => self
                .functions
                .get_mut(&symbol.name)
                .expect("it was just found"),
            Some(symbol) => self.functions.entry(symbol.name.clone()).or_default(),
            None => {
                let block = inspector
                    .symbols(place.mode)
                    .is_none()
                    .then_some(place.address & !(BLOCK - 1));
                self.unnamed.entry((place.mode, block)).or_default()
            }
        }
    }

    /// A table, with the function that took longest first.
    pub(crate) fn report(&self, session: &dyn Session) -> String {
        // The copies of a generic function count as one.
        let mut named = HashMap::<_, Cost>::new();
        for (name, cost) in &self.functions {
            let sum = named.entry(plain_name(name)).or_default();
            sum.instructions += cost.instructions;
            sum.time += cost.time;
        }
        let unnamed = self.unnamed.iter().map(|(&(mode, block), &cost)| {
            let range = block.map(|start| format!(" {start:06o}-{:06o}", start + (BLOCK - 1)));
            (
                format!("({}{})", mode_name(mode), range.unwrap_or_default()),
                cost,
            )
        });
        let mut rows: Vec<_> = named.into_iter().chain(unnamed).collect();
        rows.sort_by(|(a, a_cost), (b, b_cost)| (b_cost.time, a).cmp(&(a_cost.time, b)));
        let total = Cost {
            instructions: rows.iter().map(|(_, cost)| cost.instructions).sum(),
            time: rows.iter().map(|(_, cost)| cost.time).sum(),
        };
        rows.push((
            format!("total, on an {}", session.machine().config().model),
            total,
        ));
        let mut table = format!(
            "{:>12} {:>10} {:>6}  function\n",
            "instructions", "time", "share"
        );
        for (name, cost) in rows {
            let share = 100.0 * cost.time as f64 / total.time.max(1) as f64;
            table += &format!(
                "{:12} {:>10} {share:5.1}%  {name}\n",
                cost.instructions,
                units::duration(cost.time)
            );
        }
        table
    }
}
