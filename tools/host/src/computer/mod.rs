//! Software on the bare machine: paper tapes, disk packs and SIMH command files.

mod activity;
mod command;
mod location;
mod media;
mod script;
mod typist;

use std::path::{Path, PathBuf};

use bc11_emu::devices::DriveType;
use bc11_emu::formats::Tape;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Config, Machine, Mode, Model, Nanos, Stop};
use serde::{Deserialize, Serialize};

use crate::error::InFile;

use crate::session::Outbox;
use crate::{
    Console, Ending, Error, MILLISECOND, Output, Progress, SECOND, Session, Snapshot, Status,
    Stream, explain, read_file,
};
use activity::Activity;
use media::{Attachments, Paper};
use script::Script;
use typist::Typist;

/// The guest is looked at on this fixed grid of time, so that slicing does not change a run.
const LOOK_INTERVAL: Nanos = 10 * MILLISECOND;
/// Time enough for any system to deal with a key before the next interrupts it.
const KEY_SPACING: Nanos = 2 * MILLISECOND;
/// Where DEC's diagnostics start, and so the best guess for a tape that does not say.
const USUAL_START: u16 = 0o200;

/// How a [`Computer`] is built and connected.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The processor and its memory.
    pub config: Config,
    /// What is at the other end of the console.
    pub console: Console,
    /// The console switches.
    pub switches: u32,
    /// Whether the console passes all bytes unchanged. Otherwise output loses its parity bit and
    /// its fill characters, and a piped newline is typed as Return.
    pub eight_bit: bool,
    /// Whether the guest's writes reach the disk image files.
    pub write: bool,
    /// The type of every pack, in place of the one recognised.
    pub drive: Option<DriveType>,
    /// Where a tape starts, in place of its own address.
    pub start: Option<u16>,
    /// A file to put in the paper tape reader.
    pub reader: Option<PathBuf>,
    /// A file for what is punched.
    pub punch: Option<PathBuf>,
    /// A file for what is printed.
    pub printer: Option<PathBuf>,
    /// After the end of input, the run ends when the guest has been silent and idle for this long.
    pub linger: Nanos,
}

impl Setup {
    /// A machine with nothing attached, and at most 1 MB of memory: with all that an 11/70 can
    /// hold, Unix miscounts it.
    pub fn new(model: Model, console: Console) -> Self {
        Self {
            config: Config::new(model).with_memory(model.max_memory().min(1 << 20)),
            console,
            switches: 0,
            eight_bit: false,
            write: false,
            drive: None,
            start: None,
            reader: None,
            punch: None,
            printer: None,
            linger: 300 * SECOND,
        }
    }
}

/// A whole machine running its own software, with the second serial line as standard error.
#[derive(Serialize, Deserialize)]
pub struct Computer {
    machine: Machine,
    title: String,
    eight_bit: bool,
    typist: Typist,
    next_look: Nanos,
    outbox: Outbox,
    notes: Vec<String>,
    script: Option<Script>,
    symbols: Option<SymbolMap>,
    symbols_are_user: bool,
    /// A snapshot holds copies of the media, and never writes to their files.
    #[serde(skip)]
    attachments: Attachments,
}

impl Computer {
    /// Its name in a snapshot.
    pub const KIND: &str = "machine";

    fn new(path: &Path, setup: &Setup) -> Result<Self, Error> {
        let mut machine = new_machine(setup.config)?;
        machine.set_switches(setup.switches);
        machine
            .devices_mut()
            .console
            .set_interrupt_spacing(KEY_SPACING);
        if let Some(path) = &setup.reader {
            machine.devices_mut().reader.mount(read_file(path)?);
        }
        let mut attachments = Attachments::new(setup.write);
        for (paper, path) in [
            (Paper::Punch, &setup.punch),
            (Paper::Printer, &setup.printer),
        ] {
            if let Some(path) = path {
                attachments.attach_paper(&mut machine, paper, path)?;
            }
        }
        Ok(Self {
            machine,
            title: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            eight_bit: setup.eight_bit,
            typist: Typist::new(setup),
            next_look: 0,
            outbox: Outbox::new(setup.console),
            notes: Vec::new(),
            script: None,
            symbols: None,
            symbols_are_user: false,
            attachments,
        })
    }

    /// Loads an absolute loader tape, which was read from `path`, and starts it.
    pub fn with_tape(path: &Path, bytes: &[u8], setup: &Setup) -> Result<Self, Error> {
        let tape = Tape::parse(bytes).in_file(path)?;
        let mut computer = Self::new(path, setup)?;
        computer.machine.load_tape(&tape).in_file(path)?;
        let start = setup.start.or(tape.start).unwrap_or_else(|| {
            computer.notes.push(format!(
                "the tape has no start address, so it starts at {USUAL_START:o}"
            ));
            USUAL_START
        });
        computer.machine.start(start);
        Ok(computer)
    }

    /// Mounts disk images on each controller's drives in order, and boots the first.
    pub fn with_disks(first: &Path, others: &[PathBuf], setup: &Setup) -> Result<Self, Error> {
        let mut computer = Self::new(first, setup)?;
        let Self {
            machine,
            attachments,
            ..
        } = &mut computer;
        let drive = attachments.mount_next(machine, first, setup.drive, None)?;
        media::boot(machine, drive, 0).in_file(first)?;
        for path in others {
            attachments.mount_next(machine, path, setup.drive, Some(drive))?;
        }
        Ok(computer)
    }

    /// Prepares to obey a SIMH command file, which was read from `path`. The whole file is checked
    /// before any of it runs.
    pub fn with_commands(path: &Path, bytes: &[u8], setup: &Setup) -> Result<Self, Error> {
        let script = Some(Script::parse(path, bytes)?);
        Ok(Self {
            script,
            ..Self::new(path, setup)?
        })
    }

    /// Takes over a machine as it stands, for a program that was entered at its front panel.
    pub fn with_machine(
        mut machine: Machine,
        title: &str,
        console: Console,
    ) -> Result<Self, Error> {
        machine.catch_user_traps(false);
        let setup = Setup::new(machine.config().model, console);
        Ok(Self {
            machine,
            ..Self::new(Path::new(title), &setup)?
        })
    }

    /// Names the program that has been loaded. It is taken to run in kernel mode, unless its
    /// `_start` is at 0, as a process's is, and the machine starts elsewhere.
    pub fn set_symbols(&mut self, symbols: SymbolMap) {
        let start = symbols.named("_start");
        self.symbols_are_user =
            start.is_some_and(|start| start.address == 0 && self.machine.pc() != 0);
        self.symbols = Some(symbols);
    }

    /// Resumes what [`Session::save`] saved.
    pub fn restore(bytes: &[u8]) -> Result<Self, Error> {
        Snapshot::decode(bytes)
    }

    fn advance(&mut self, budget: Budget) -> Result<Progress, Error> {
        let budget = match self.obey_commands()? {
            Some(allowed) => budget.and_instructions(allowed),
            None => return Ok(self.script_progress()),
        };
        let stop = self
            .machine
            .run(budget.and_time(self.next_look.saturating_sub(self.machine.now())));
        self.collect_output()?;
        let progress = match stop {
            Stop::Budget | Stop::Device if self.machine.now() < self.next_look => Progress::Running,
            Stop::Budget | Stop::Device => self.look(Activity::of_running(&self.machine)),
            Stop::Idle { until: None } => self.look(Activity::Asleep),
            Stop::Idle { until: Some(tick) } => {
                self.machine
                    .pass_time(tick.saturating_sub(self.machine.now()));
                let listening = self.machine.devices().console.is_listening(tick);
                self.look(if listening {
                    Activity::Idle
                } else {
                    Activity::Timing
                })
            }
            Stop::Breakpoint | Stop::Watchpoint { .. } => Progress::Paused(stop),
            _ => Progress::Halted(Ending {
                status: u8::from(stop != Stop::Halt),
                explanation: Some(explain(&self.machine, &stop)),
            }),
        };
        Ok(self.return_to_script(progress, stop))
    }

    fn collect_output(&mut self) -> Result<(), Error> {
        let devices = self.machine.devices_mut();
        for (stream, line) in [
            (Stream::Out, &mut devices.console),
            (Stream::Error, &mut devices.second_line),
        ] {
            let mut bytes = line.take_output();
            if !self.eight_bit {
                bytes.retain_mut(|byte| {
                    *byte &= 0o177;
                    !matches!(byte, 0 | 0o177)
                });
            }
            if !bytes.is_empty() {
                self.typist.saw_output();
            }
            self.outbox.write(stream, &bytes);
        }
        self.attachments.store(&mut self.machine)
    }

    /// Gives the typist a turn, and decides whether the host may rest.
    fn look(&mut self, activity: Activity) -> Progress {
        let now = self.machine.now();
        self.next_look = (now - now % LOOK_INTERVAL).saturating_add(LOOK_INTERVAL);
        let typed = self.typist.look(&mut self.machine, activity);
        match activity {
            _ if typed => Progress::Running,
            Activity::Busy => Progress::Running,
            _ if self.typist.has_finished(activity) => Progress::Exited(Ending::default()),
            Activity::Asleep => Progress::Idle { until: None },
            _ if self.typist.can_hurry(activity) => Progress::Running,
            _ => Progress::Idle { until: Some(now) },
        }
    }
}

fn new_machine(config: Config) -> Result<Machine, Error> {
    Machine::new(config).map_err(|error| Error::Machine(error.to_string()))
}

impl Session for Computer {
    fn machine(&self) -> &Machine {
        &self.machine
    }

    fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
    }

    fn run(&mut self, budget: Budget) -> Progress {
        self.advance(budget).unwrap_or_else(|error| {
            Progress::Exited(Ending {
                status: 1,
                explanation: Some(error.to_string()),
            })
        })
    }

    fn send(&mut self, bytes: &[u8]) {
        self.typist.send(&mut self.machine, bytes);
    }

    fn end_input(&mut self) {
        self.typist.end_input();
    }

    fn interrupt(&mut self) {
        self.typist.interrupt(&mut self.machine, typist::CONTROL_C);
    }

    /// Which key interrupts is for the guest's own software to say.
    fn interrupt_key(&self) -> Option<u8> {
        None
    }

    fn pending_input(&self) -> usize {
        self.typist.pending()
    }

    fn take_output(&mut self) -> Vec<Output> {
        self.outbox.take()
    }

    fn kind(&self) -> &'static str {
        Self::KIND
    }

    fn save(&self) -> Result<Vec<u8>, Error> {
        Snapshot::encode(self)
    }

    fn symbols(&self, mode: Mode) -> Option<&SymbolMap> {
        let is_user = mode == Mode::User;
        self.symbols
            .as_ref()
            .filter(|_| is_user == self.symbols_are_user)
    }

    fn status(&self) -> Status {
        Status {
            title: self.title.clone(),
            ..Status::default()
        }
    }

    fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}
