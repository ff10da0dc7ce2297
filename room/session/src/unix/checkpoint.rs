//! The checkpoints of a Unix program.

use std::collections::VecDeque;

use bc11_emu::symbols::Symbol;
use bc11_emu::{Machine, Nanos};

use super::exec::Program;
use super::files::FileTable;
use super::process::{Process, Zombie};
use super::root::Inodes;
use super::tty::Tty;
use super::{Unix, memory};
use crate::{Checkpoint, Ending};

/// All that a run changes, but for the files under the root: a change to those is a barrier.
#[derive(Clone)]
struct State {
    machine: Machine,
    current: Process,
    swapped: VecDeque<Process>,
    zombies: Vec<Zombie>,
    last_pid: u16,
    quantum_ends: Nanos,
    counted: u64,
    programs: Vec<Program>,
    files: FileTable,
    inodes: Inodes,
    tty: Tty,
    ending: Option<Ending>,
}

impl Unix {
    pub(super) fn copy_state(&self) -> Checkpoint {
        let state = State {
            machine: self.machine.clone(),
            current: self.current.clone(),
            swapped: self.swapped.clone(),
            zombies: self.zombies.clone(),
            last_pid: self.last_pid,
            quantum_ends: self.quantum_ends,
            counted: self.counted,
            programs: self.programs.clone(),
            files: self.files.clone(),
            inodes: self.root.inodes.clone(),
            tty: self.tty.clone(),
            ending: self.ending.clone(),
        };
        let programs = self.programs.iter();
        let symbols: usize = programs.map(|it| it.symbols.symbols().len()).sum();
        let size = self.swapped.len() * memory::SIZE
            + symbols * 2 * size_of::<Symbol>()
            + self.tty.pending_input();
        Checkpoint::new(state, &self.machine, size)
    }

    pub(super) fn restore_state(&mut self, checkpoint: &Checkpoint) {
        if let Some(state) = checkpoint.state::<State>() {
            State {
                machine: self.machine,
                current: self.current,
                swapped: self.swapped,
                zombies: self.zombies,
                last_pid: self.last_pid,
                quantum_ends: self.quantum_ends,
                counted: self.counted,
                programs: self.programs,
                files: self.files,
                inodes: self.root.inodes,
                tty: self.tty,
                ending: self.ending,
            } = state.clone();
        }
    }
}
