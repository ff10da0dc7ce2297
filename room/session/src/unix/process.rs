//! Processes: their birth and death, and which of them runs.

use std::iter;

use bc11_emu::{Fp11, Nanos};
use serde::{Deserialize, Serialize};

use super::calls::{Call, Reply};
use super::errno::Errno;
use super::files::{Descriptors, FileId};
use super::memory::Segments;
use super::signals::Signals;
use super::{QUANTUM, Unix};
use crate::{Ending, UnixPath};

const INIT: u16 = 1;
pub(super) const FIRST: u16 = 2;
const LAST: u16 = 29_999;
const MOST_PROCESSES: usize = 50;

/// What a blocked system call needs.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Wait {
    Input,
    Pipe(FileId),
    Child,
    Signal,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum State {
    Running,
    /// The call is made again when its need is met.
    Blocked(Wait, Call),
    Dead,
}

/// What a process keeps in the machine while it is the current one.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Image {
    registers: [u16; 8],
    psw: u16,
    floating_point: Fp11,
    memory: Vec<u8>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Process {
    pub(super) pid: u16,
    pub(super) parent: u16,
    pub(super) state: State,
    /// Its place in the list of programs.
    pub(super) program: usize,
    pub(super) segments: Segments,
    pub(super) descriptors: Descriptors,
    pub(super) directory: UnixPath,
    pub(super) umask: u16,
    pub(super) signals: Signals,
    pub(super) alarm: Option<Nanos>,
    /// The time that it has run for, and that its finished children ran for.
    pub(super) times: [Nanos; 2],
    image: Image,
}

impl Process {
    pub(super) fn first(descriptors: Descriptors, directory: UnixPath) -> Self {
        Self {
            pid: FIRST,
            parent: INIT,
            state: State::Running,
            program: 0,
            segments: Segments::default(),
            descriptors,
            directory,
            umask: 0o22,
            signals: Signals::default(),
            alarm: None,
            times: [0; 2],
            image: Image::default(),
        }
    }
}

/// A process that has ended, and that its parent has not yet waited for.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Zombie {
    pid: u16,
    parent: u16,
    status: u16,
    time: Nanos,
}

impl Unix {
    /// The living processes.
    pub(super) fn processes(&self) -> impl Iterator<Item = &Process> {
        iter::once(&self.current)
            .chain(&self.swapped)
            .filter(|process| process.state != State::Dead)
    }

    pub(super) fn processes_mut(&mut self) -> impl Iterator<Item = &mut Process> {
        iter::once(&mut self.current)
            .chain(&mut self.swapped)
            .filter(|process| process.state != State::Dead)
    }

    pub(super) fn can_run(&self, process: &Process) -> bool {
        match process.state {
            State::Running => true,
            State::Blocked(..) if process.signals.are_pending() => true,
            State::Blocked(Wait::Input, _) => self.tty.can_read(),
            State::Blocked(Wait::Pipe(end), _) => self.files.pipe_is_ready(end),
            State::Blocked(Wait::Child, _) => self
                .zombies
                .iter()
                .any(|zombie| zombie.parent == process.pid),
            State::Blocked(Wait::Signal, _) | State::Dead => false,
        }
    }

    /// Brings a process that can run into memory, taking each in turn. False if there is none.
    pub(super) fn schedule(&mut self) -> bool {
        let now = self.machine.now();
        let can_go_on = self.can_run(&self.current);
        if can_go_on && now < self.quantum_ends {
            return true;
        }
        self.quantum_ends = now.saturating_add(QUANTUM);
        let next = self
            .swapped
            .iter()
            .position(|process| self.can_run(process));
        let Some(next) = next.and_then(|position| self.swapped.remove(position)) else {
            return can_go_on;
        };
        let mut previous = std::mem::replace(&mut self.current, next);
        if previous.state != State::Dead {
            previous.image = self.swap_out();
            self.swapped.push_back(previous);
        }
        self.swap_in();
        true
    }

    fn swap_out(&self) -> Image {
        Image {
            registers: self.machine.registers(),
            psw: self.machine.psw(),
            floating_point: self.machine.floating_point().clone(),
            memory: self.machine.memory().to_vec(),
        }
    }

    fn swap_in(&mut self) {
        let mut image = std::mem::take(&mut self.current.image);
        image.memory.resize(super::memory::SIZE, 0);
        self.machine.memory_mut().copy_from_slice(&image.memory);
        self.machine.set_psw(image.psw);
        for (number, value) in image.registers.into_iter().enumerate() {
            self.machine.set_register(number, value);
        }
        *self.machine.floating_point_mut() = image.floating_point;
        self.current.segments.map(&mut self.machine);
    }

    /// The child resumes at the word after the call, and the parent one word later.
    pub(super) fn fork(&mut self) -> Result<Reply, Errno> {
        let mut image = self.swap_out();
        self.machine.set_pc(self.machine.pc().wrapping_add(2));
        if self.swapped.len() + self.zombies.len() + 1 >= MOST_PROCESSES {
            return Err(Errno::TooManyProcesses);
        }
        image.registers[0] = self.current.pid;
        let child = Process {
            pid: self.new_pid(),
            parent: self.current.pid,
            alarm: None,
            times: [0; 2],
            image,
            ..self.current.clone()
        };
        self.swapped.push_back(child);
        Ok(Reply::Word(self.last_pid))
    }

    fn new_pid(&mut self) -> u16 {
        loop {
            self.last_pid = self.last_pid % LAST + 1;
            let living = self.processes().map(|process| process.pid);
            let mut taken = living
                .chain(self.zombies.iter().map(|zombie| zombie.pid))
                .chain([INIT]);
            if !taken.any(|pid| pid == self.last_pid) {
                return self.last_pid;
            }
        }
    }

    /// Ends the current process. `status` is for its parent, and `ending` for the host.
    pub(super) fn exit(&mut self, status: u16, mut ending: Ending) {
        let Process {
            pid, parent, times, ..
        } = self.current;
        self.current.state = State::Dead;
        self.release_files();
        self.zombies.retain(|zombie| zombie.parent != pid);
        for child in self.processes_mut().filter(|process| process.parent == pid) {
            child.parent = INIT;
        }
        if pid == FIRST {
            if ending.status != 0 && self.root.was_missed() {
                let cause = "the program looked for a file, and sees none without --root DIR";
                ending.explanation.get_or_insert(cause.to_owned());
            }
            // V7's programs seldom notice that a write has failed.
            if let Some(refusal) = self.root.refusal() {
                ending.status = ending.status.max(1);
                ending.explanation.get_or_insert(refusal);
            }
            self.ending = Some(ending);
        } else if parent != INIT {
            let time = times[0].saturating_add(times[1]);
            self.zombies.push(Zombie {
                pid,
                parent,
                status,
                time,
            });
        }
    }

    pub(super) fn wait(&mut self) -> Result<Reply, Errno> {
        let pid = self.current.pid;
        if let Some(position) = self.zombies.iter().position(|zombie| zombie.parent == pid) {
            let child = self.zombies.remove(position);
            self.current.times[1] = self.current.times[1].saturating_add(child.time);
            Ok(Reply::Pair(child.pid, child.status))
        } else if self.processes().any(|process| process.parent == pid) {
            Ok(Reply::Block(Wait::Child))
        } else {
            Err(Errno::NoChildren)
        }
    }
}
