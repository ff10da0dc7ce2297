//! A computer's checkpoints.

use bc11_emu::{Machine, Nanos};

use super::Computer;
use super::activity::Watch;
use super::lines::Lines;
use super::script::Script;
use super::typist::Typist;
use crate::Checkpoint;
use crate::output::Outbox;

/// All that a run changes. Which files are attached changes only at a barrier.
#[derive(Clone)]
struct State {
    machine: Machine,
    typist: Typist,
    watch: Watch,
    lines: Lines,
    next_look: Nanos,
    outbox: Outbox,
    notes: Vec<String>,
    script: Option<Script>,
    changed_packs: Vec<bool>,
}

impl Computer {
    pub(super) fn copy_state(&self) -> Checkpoint {
        let state = State {
            machine: self.machine.clone(),
            typist: self.typist.clone(),
            watch: self.watch.clone(),
            lines: self.lines.clone(),
            next_look: self.next_look,
            outbox: self.outbox.clone(),
            notes: self.notes.clone(),
            script: self.script.clone(),
            changed_packs: self.packs.changes(),
        };
        let script = self.script.as_ref().map_or(0, Script::size);
        let size =
            self.packs.size(&self.machine) + self.typist.pending() + self.lines.size() + script;
        Checkpoint::new(state, &self.machine, size)
    }

    pub(super) fn restore_state(&mut self, checkpoint: &Checkpoint) {
        let Some(state) = checkpoint.state::<State>() else {
            return;
        };
        let changed_packs;
        State {
            machine: self.machine,
            typist: self.typist,
            watch: self.watch,
            lines: self.lines,
            next_look: self.next_look,
            outbox: self.outbox,
            notes: self.notes,
            script: self.script,
            changed_packs,
        } = state.clone();
        self.packs.set_changes(&changed_packs);
    }
}
