//! Seventh Edition programs without a Seventh Edition kernel: they run in user mode on the emulated
//! processor, and the host answers their system calls.
//!
//! One process is in memory at a time, and the others are swapped out, as on a small PDP-11.

mod calls;
mod checkpoint;
mod errno;
mod exec;
mod files;
mod memory;
mod process;
mod root;
mod signals;
mod tty;

use std::collections::VecDeque;
use std::path::Path;

use bc11_emu::formats::Aout;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Config, Machine, Mode, Model, Nanos, Stop, Trap};
use serde::{Deserialize, Serialize};

use crate::{
    Barrier, Checkpoint, DataMap, Ending, Error, FileSystem, Files, MILLISECOND, Output, Progress,
    Session, Snapshot, Status, Wiring,
};
use exec::Program;
use files::FileTable;
use process::{Process, State, Wait, Zombie};
use root::Root;
use signals::Signal;
use tty::Tty;

const QUANTUM: Nanos = 100 * MILLISECOND;
const MMR0: u32 = 0o17777572;

/// A V7 a.out program, and the processes that it starts. The run ends when the first one does.
#[derive(Serialize, Deserialize)]
pub struct Unix {
    machine: Machine,
    /// The process that is in memory.
    current: Process,
    swapped: VecDeque<Process>,
    zombies: Vec<Zombie>,
    last_pid: u16,
    quantum_ends: Nanos,
    /// The machine's count when instructions were last credited to a program.
    counted: u64,
    programs: Vec<Program>,
    files: FileTable,
    root: Root,
    tty: Tty,
    /// The time of day at which the machine started, in seconds since 1970.
    started: u32,
    ending: Option<Ending>,
}

impl Unix {
    /// Its name in a snapshot.
    pub const KIND: &str = "unix";

    /// Starts a program. `arguments` begins with its name.
    ///
    /// It sees `root` as `/`, and no other file. Its clock starts at `time_of_day`, in seconds
    /// since 1970.
    pub fn new(
        model: Model,
        program: &Aout,
        arguments: &[impl AsRef<[u8]>],
        root: Option<Box<dyn FileSystem>>,
        wiring: Wiring,
        time_of_day: u32,
    ) -> Result<Self, Error> {
        if !model.has_mmu() {
            return Err(Error::Machine(format!(
                "a Unix program needs memory management, which the {model} lacks"
            )));
        }
        let config = Config::new(model).with_memory(memory::SIZE as u32);
        let mut machine =
            Machine::new(config).map_err(|error| Error::Machine(error.to_string()))?;
        machine.catch_user_traps(true);
        _ = machine.poke(MMR0, 1);
        let root = root.map(Root::new).unwrap_or_default();
        let mut files = FileTable::default();
        let mut unix = Self {
            machine,
            current: Process::first(files.open_standard_streams(), root.first_folder()),
            swapped: VecDeque::new(),
            zombies: Vec::new(),
            last_pid: process::FIRST,
            quantum_ends: QUANTUM,
            counted: 0,
            programs: Vec::new(),
            files,
            root,
            tty: Tty::new(wiring),
            started: time_of_day,
            ending: None,
        };
        let arguments: Vec<_> = arguments
            .iter()
            .map(|argument| argument.as_ref().to_vec())
            .collect();
        let name = arguments.first().cloned().unwrap_or_default();
        unix.load(&name, program, &arguments, &[])
            .map_err(|refusal| Error::Machine(refusal.to_string()))?;
        Ok(unix)
    }

    /// Names the first program, in place of its own symbols, which have eight letters at most.
    pub fn set_symbols(&mut self, symbols: SymbolMap) {
        if let Some(program) = self.programs.first_mut() {
            program.symbols = symbols;
        }
    }

    /// Resumes what [`Session::save`] saved. A saved state may come from anyone, so the files
    /// under its root can now only be read, and a run that tries to change them fails.
    ///
    /// A `root` that is given takes the place of the saved one, and may be changed.
    pub fn restore(bytes: &[u8], files: &dyn Files, root: Option<&Path>) -> Result<Self, Error> {
        let mut unix: Self = Snapshot::decode(bytes)?;
        let sound = |process: &Process| process.segments.are_sound();
        let whole = unix.machine.memory().len() == memory::SIZE;
        if !(whole && sound(&unix.current) && unix.swapped.iter().all(sound)) {
            return Err(Error::State("a process does not fit in memory".into()));
        }
        unix.root.reopen(files, root)?;
        unix.files.reopen(&unix.root, files)?;
        Ok(unix)
    }

    fn credit_instructions(&mut self) {
        let total = self.machine.instructions_in(Mode::User);
        let executed = total.saturating_sub(std::mem::replace(&mut self.counted, total));
        if let Some(program) = self.programs.get_mut(self.current.program) {
            program.instructions = program.instructions.saturating_add(executed);
        }
    }

    fn execute(&mut self, budget: Budget) -> Progress {
        let alarms = self.processes().filter_map(|process| process.alarm);
        let next_event = alarms.fold(self.quantum_ends, Nanos::min);
        let start = self.machine.now();
        let stop = self
            .machine
            .run(budget.and_time(next_event.saturating_sub(start)));
        self.current.times[0] = self.current.times[0].saturating_add(self.machine.now() - start);
        self.credit_instructions();
        match stop {
            Stop::UserTrap(Trap::Trap) => self.system_call(),
            Stop::UserTrap(trap) => self.fault(trap),
            Stop::Breakpoint | Stop::Watchpoint { .. } => return Progress::Paused(stop),
            // A WAIT in user mode ends at the next clock tick, and there is no clock to end it.
            Stop::Idle { .. } => self.end_wait_instruction(),
            Stop::Budget | Stop::Device => {}
            _ => {
                return Progress::Halted(Ending {
                    status: 1,
                    explanation: Some(crate::explain(&self.machine, &stop)),
                });
            }
        }
        Progress::Running
    }

    /// Moving the PC ends a WAIT.
    fn end_wait_instruction(&mut self) {
        let pc = self.machine.pc();
        self.machine.set_pc(!pc);
        self.machine.set_pc(pc);
    }

    /// No process can run: time passes if an alarm is set, and otherwise only input can help.
    fn idle(&mut self) -> Progress {
        let Some(alarm) = self.processes().filter_map(|process| process.alarm).min() else {
            return Progress::Idle { until: None };
        };
        self.machine
            .pass_time(alarm.saturating_sub(self.machine.now()).min(QUANTUM));
        Progress::Idle {
            until: Some(self.machine.now()),
        }
    }

    fn program(&self) -> Option<&Program> {
        self.programs.get(self.current.program)
    }
}

impl Session for Unix {
    fn machine(&self) -> &Machine {
        &self.machine
    }

    fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
    }

    fn run(&mut self, budget: Budget) -> Progress {
        let mut progress = Progress::Running;
        if self.ending.is_none() {
            self.ring_alarms();
            if !self.schedule() {
                return self.idle();
            }
            self.resume_call();
            self.deliver_signal();
            if self.current.state == State::Running {
                progress = self.execute(budget);
            }
        }
        self.ending.clone().map_or(progress, Progress::Exited)
    }

    fn send(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if let Some(signal) = self.tty.receive(byte) {
                self.signal_all(signal);
            }
        }
    }

    fn end_input(&mut self) {
        self.tty.end_input();
    }

    fn interrupt(&mut self) {
        self.tty.discard_input();
        self.signal_all(Signal::INTERRUPT);
    }

    fn interrupt_key(&self) -> Option<u8> {
        self.tty.interrupt_key()
    }

    fn pending_input(&self) -> usize {
        self.tty.pending_input()
    }

    fn writes_files(&self) -> bool {
        self.root.was_written()
    }

    fn is_filter(&self) -> bool {
        self.tty.outbox.wiring == Wiring::Pipe
    }

    fn awaits_piped_input(&self) -> bool {
        self.tty.awaits_piped_input()
    }

    fn take_output(&mut self) -> Vec<Output> {
        self.tty.outbox.take()
    }

    fn kind(&self) -> &'static str {
        Self::KIND
    }

    fn save(&self) -> Result<Vec<u8>, Error> {
        Snapshot::encode(self)
    }

    /// A program goes by the last part of its name, and a system call counts as one instruction.
    fn instructions_by_program(&self) -> Vec<(&str, u64)> {
        self.programs
            .iter()
            .map(|program| (program.name.as_str(), program.instructions))
            .collect()
    }

    fn symbols(&self, mode: Mode) -> Option<&SymbolMap> {
        (mode == Mode::User).then_some(&self.program()?.symbols)
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        Some(self.copy_state())
    }

    fn rewind(&mut self, checkpoint: &Checkpoint) {
        self.restore_state(checkpoint);
    }

    fn barrier(&self) -> Option<Barrier> {
        self.root.barrier()
    }

    fn data_map(&self) -> DataMap {
        self.current.segments.data_map(&self.machine)
    }

    fn status(&self) -> Status {
        let reads = |process: &Process| matches!(process.state, State::Blocked(Wait::Input, _));
        Status {
            title: self
                .program()
                .map(|program| program.name.clone())
                .unwrap_or_default(),
            free_memory: Some(self.current.segments.free()),
            at_prompt: self.tty.edits_lines()
                && self.processes().any(reads)
                && !self.processes().any(|process| self.can_run(process)),
        }
    }
}
