//! Software on the bare machine: paper tapes, disk packs and SIMH command files.

mod activity;
mod checkpoint;
mod drives;
mod lines;
mod medium;
mod mounting;
mod packs;
mod paper;
mod runtime;
mod script;
mod setup;
mod typist;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bc11_emu::devices::{DeviceKind, DriveType, Image};
use bc11_emu::formats::Tape;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Config, Machine, Mode, Nanos, Stop};
use serde::{Deserialize, Serialize};

use crate::output::Outbox;
use crate::{
    Barrier, Checkpoint, DriveStatus, Ending, Error, Files, InFile, LineId, LineInput, LineStatus,
    ListenRequest, MILLISECOND, NoFiles, Output, Progress, Session, Snapshot, Status, Stream,
    Wiring, explain,
};
use activity::{Activity, Watch};
use drives::Drive;
use lines::Lines;
use packs::Packs;
use paper::{Existing, Paper, PaperFiles};
use script::{Language, Script, language};
use typist::Typist;

pub use medium::drive_type_named;
pub use packs::write_image;
pub(crate) use script::is_command_file;
pub use setup::Setup;

/// The guest is looked at on this fixed grid of time, so that slicing does not change a run.
const LOOK_INTERVAL: Nanos = 10 * MILLISECOND;
/// Time enough for any system to deal with a key before the next interrupts it.
const KEY_SPACING: Nanos = 2 * MILLISECOND;
/// Where DEC's diagnostics start, and so the best guess for a tape that does not say.
const USUAL_START: u16 = 0o200;
const CONSOLE_OUTPUT_VECTOR: u32 = 0o64;

/// A whole machine running its own software, with the second serial line as standard error.
#[derive(Serialize, Deserialize)]
pub struct Computer {
    machine: Machine,
    title: String,
    eight_bit: bool,
    typist: Typist,
    #[serde(default)]
    watch: Watch,
    #[serde(default)]
    lines: Lines,
    next_look: Nanos,
    outbox: Outbox,
    notes: Vec<String>,
    script: Option<Script>,
    symbols: Option<SymbolMap>,
    symbols_are_user: bool,
    #[serde(default)]
    packs: Packs,
    #[serde(skip)]
    paper: PaperFiles,
    #[serde(skip, default = "no_files")]
    files: Arc<dyn Files>,
    #[serde(skip)]
    barrier: Option<Barrier>,
    /// A computer without files takes no commands.
    #[serde(skip, default = "language")]
    language: Option<&'static Language>,
    #[serde(skip)]
    listen_requests: Vec<ListenRequest>,
    /// Whether the slice under way has ended in a look at the guest.
    #[serde(skip)]
    has_looked: bool,
}

fn no_files() -> Arc<dyn Files> {
    Arc::new(NoFiles)
}

impl Computer {
    /// Its name in a snapshot.
    pub const KIND: &str = "machine";

    fn new(path: &Path, setup: &Setup, files: Arc<dyn Files>) -> Result<Self, Error> {
        let mut machine = new_machine(setup.config)?;
        machine.set_switches(setup.switches);
        machine
            .devices_mut()
            .console
            .set_interrupt_spacing(KEY_SPACING);
        let mut computer = Self {
            machine,
            title: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            eight_bit: setup.eight_bit,
            typist: Typist::new(setup),
            watch: Watch::default(),
            lines: Lines::default(),
            next_look: 0,
            outbox: Outbox::new(setup.wiring),
            notes: Vec::new(),
            script: None,
            symbols: None,
            symbols_are_user: false,
            packs: Packs::default(),
            paper: PaperFiles::default(),
            files,
            barrier: None,
            language: None,
            listen_requests: Vec::new(),
            has_looked: false,
        };
        computer.packs.writes = setup.write;
        computer.paper.obeys_commands = true;
        computer.reserve(path)?;
        if let Some(path) = &setup.reader {
            computer.attach_reader(path)?;
        }
        for (paper, path) in [
            (Paper::Punch, &setup.punch),
            (Paper::Printer, &setup.printer),
        ] {
            if let Some(path) = path {
                computer.attach_paper(paper, path, Existing::Replace)?;
            }
        }
        Ok(computer)
    }

    /// A machine with nothing in its memory, for a program that is to be entered by hand.
    pub fn bare(setup: &Setup, files: Arc<dyn Files>) -> Result<Self, Error> {
        let mut computer = Self::new(Path::new("bare machine"), setup, files)?;
        computer.language = language();
        Ok(computer)
    }

    /// Loads an absolute loader tape, which was read from `path`, and starts it.
    pub fn with_tape(
        path: &Path,
        bytes: &[u8],
        setup: &Setup,
        files: Arc<dyn Files>,
    ) -> Result<Self, Error> {
        let mut computer = Self::new(path, setup, files)?;
        computer.language = language();
        let tape = Tape::parse(bytes).in_file(path)?;
        computer.machine.load_tape(&tape).in_file(path)?;
        if setup.switches != 0 {
            computer.machine.set_program_switches(setup.switches);
        }
        let start = setup.start.or(tape.start).unwrap_or_else(|| {
            computer.notes.push(format!(
                "the tape has no start address, so it starts at {USUAL_START:o}"
            ));
            USUAL_START
        });
        computer.machine.start(start);
        // A real loader leaves the priority at 0, and programs that take interrupts count on it.
        if computer.machine.peek(CONSOLE_OUTPUT_VECTOR) != Some(0) {
            computer.machine.set_psw(0);
        }
        computer.greet_runtime();
        Ok(computer)
    }

    /// Mounts packs, floppies and magtapes on each controller's drives in order, and fits the
    /// controllers that they need. It boots the first, unless there is a boot ROM to ask which.
    pub fn with_disks(
        first: &Path,
        others: &[PathBuf],
        setup: &Setup,
        files: Arc<dyn Files>,
    ) -> Result<Self, Error> {
        let mut computer = Self::new(first, setup, files)?;
        computer.language = language();
        let mut drive = computer.mount_next(first, setup.drive, None)?;
        for path in others {
            computer.reserve(path)?;
            computer.mount_next(path, setup.drive, Some(drive))?;
        }
        // A later floppy may have moved it to another controller.
        drive = computer.packs.occupied().first().copied().unwrap_or(drive);
        if drive.device.drive_types() == [DriveType::Magtape] {
            computer
                .notes
                .push(drives::describe_tape_drive(drive.device));
        }
        if setup.config.has_device(DeviceKind::BOOT_ROM) {
            let (device, unit) = (DeviceKind::BOOT_ROM, 0);
            drive = Drive { device, unit };
        }
        computer.boot(drive, false).in_file(first)?;
        Ok(computer)
    }

    /// Prepares to obey a SIMH command file, which was read from `path`. The whole file is checked
    /// before any of it runs.
    pub fn with_commands(
        path: &Path,
        bytes: &[u8],
        setup: &Setup,
        files: Arc<dyn Files>,
    ) -> Result<Self, Error> {
        let script = Script::new(path, bytes, setup, &*files)?;
        let mut computer = Self::new(path, setup, files)?;
        computer.language = language();
        computer.script = Some(script);
        computer.reserve_scripted_packs()?;
        Ok(computer)
    }

    /// Takes over a machine as it stands, for a program that was entered at its front panel.
    /// It has no files.
    pub fn with_machine(mut machine: Machine, title: &str, wiring: Wiring) -> Result<Self, Error> {
        machine.catch_user_traps(false);
        let setup = Setup::new(machine.config().model, wiring);
        Ok(Self {
            machine,
            ..Self::new(Path::new(title), &setup, no_files())?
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

    /// Resumes what [`Session::save`] saved. A saved state may come from anyone, so it writes only
    /// to files that it is given afresh. Output for a punch or a printer without one ends the run.
    pub fn restore(bytes: &[u8], files: Arc<dyn Files>) -> Result<Self, Error> {
        Snapshot::decode::<Self>(bytes)?.reconnect(files)
    }

    /// Completes a computer that has been deserialised by other means than [`Self::restore`].
    pub fn reconnect(mut self, files: Arc<dyn Files>) -> Result<Self, Error> {
        self.files = files;
        self.language = language();
        self.packs.survey(&self.machine);
        self.reserve_scripted_packs()?;
        Ok(self)
    }

    /// Puts a file in the paper tape reader, in place of what is there.
    pub fn attach_reader(&mut self, path: &Path) -> Result<(), Error> {
        let tape = self.read_tape(path)?;
        self.machine.devices_mut().reader.mount(tape);
        Ok(())
    }

    /// Adds what is punched from now on to the end of a file.
    pub fn attach_punch(&mut self, path: &Path) -> Result<(), Error> {
        self.attach_paper(Paper::Punch, path, Existing::Append)
    }

    /// Adds what is printed from now on to the end of a file.
    pub fn attach_printer(&mut self, path: &Path) -> Result<(), Error> {
        self.attach_paper(Paper::Printer, path, Existing::Append)
    }

    /// Hands each pack's name and image to `store`, which writes a new file and gives its path.
    /// The guest's later writes reach those files.
    pub fn move_packs(
        &mut self,
        store: impl FnMut(&str, &Image) -> Result<PathBuf, Error>,
    ) -> Result<Vec<PathBuf>, Error> {
        let paths = self.packs.move_to(&*self.files, &mut self.machine, store)?;
        paths.iter().try_for_each(|path| self.reserve(path))?;
        Ok(paths)
    }

    fn attach_paper(&mut self, paper: Paper, path: &Path, existing: Existing) -> Result<(), Error> {
        self.paper
            .attach(&*self.files, &mut self.machine, paper, path, existing)
    }

    fn reserve(&mut self, path: &Path) -> Result<(), Error> {
        self.paper.reserve(&*self.files, path)
    }

    fn read_tape(&mut self, path: &Path) -> Result<Vec<u8>, Error> {
        let tape = self.files.read(path)?;
        self.paper.protect_tape(&*self.files, path)?;
        Ok(tape)
    }

    fn advance(&mut self, budget: Budget) -> Result<Progress, Error> {
        let budget = match self.language.map(|it| (it.proceed)(self)).transpose()? {
            Some(Ok(allowed)) => budget.and_instructions(allowed),
            Some(Err(progress)) => return Ok(progress),
            None => budget,
        };
        let stop = self.watch.run(&mut self.machine, budget, self.next_look);
        self.collect_output()?;
        let progress = match stop {
            Stop::Budget | Stop::Device | Stop::Idle { .. } => {
                let activity = self.watch.judge(&mut self.machine, stop, self.next_look);
                activity.map_or(Progress::Running, |activity| self.look(activity))
            }
            Stop::Breakpoint | Stop::Watchpoint { .. } => Progress::Paused(stop),
            Stop::Halt if let Some(ending) = runtime::ending(&self.machine) => {
                Progress::Halted(ending)
            }
            _ => Progress::Halted(Ending {
                status: crate::explain::status(&self.machine, &stop),
                explanation: Some(explain(&self.machine, &stop)),
            }),
        };
        Ok(match self.language {
            Some(language) => (language.conclude)(self, progress, stop),
            None => progress,
        })
    }

    fn collect_output(&mut self) -> Result<(), Error> {
        let now = self.machine.now();
        let devices = self.machine.devices_mut();
        for (stream, line) in [
            (Stream::Out, &mut devices.console),
            (Stream::Error, &mut devices.second_line),
        ] {
            let mut bytes = line.take_output();
            if let (Stream::Out, Some(language), Some(script)) =
                (stream, self.language, &mut self.script)
            {
                (language.hear)(script, &bytes, now);
            }
            if !self.eight_bit {
                strip_parity_and_fill(&mut bytes);
            }
            self.typist.read(stream, &mut bytes);
            self.outbox.write(stream, &bytes);
        }
        self.lines.collect(&mut self.machine, self.eight_bit);
        let packs = self.packs.store(&*self.files, &mut self.machine);
        let paper = self.paper.store(&*self.files, &mut self.machine);
        if !matches!(packs, Ok(false)) {
            self.raise_barrier("the machine wrote to a pack's file");
        }
        if !matches!(paper, Ok(false)) {
            self.raise_barrier("the machine wrote to the punch's or the printer's file");
        }
        paper.and(packs).map(drop)
    }

    fn raise_barrier(&mut self, cause: &'static str) {
        self.barrier = Some(Barrier::after(self.barrier, cause));
    }

    /// Gives the typist a turn, and decides whether the host may rest.
    fn look(&mut self, activity: Activity) -> Progress {
        let now = self.machine.now();
        self.next_look = (now - now % LOOK_INTERVAL).saturating_add(LOOK_INTERVAL);
        let activity = self.lines.qualify(&self.machine, activity);
        self.has_looked = true;
        let is_scripted = self.script.as_ref().is_some_and(Script::is_typing);
        let typed = !is_scripted && self.typist.look(&mut self.machine, activity);
        let typed = self.lines.look(&mut self.machine, activity) || typed;
        match activity {
            _ if typed => {
                self.watch.disturb();
                Progress::Running
            }
            Activity::Busy => Progress::Running,
            _ if self.lines.can_hurry(&self.machine) && activity != Activity::Asleep => {
                Progress::Running
            }
            _ if !is_scripted && self.typist.has_finished(activity) => {
                Progress::Exited(Ending::default())
            }
            Activity::Asleep => Progress::Idle { until: None },
            _ if self.typist.can_hurry(&self.machine, activity) => Progress::Running,
            _ => Progress::Idle { until: Some(now) },
        }
    }
}

fn strip_parity_and_fill(bytes: &mut Vec<u8>) {
    bytes.retain_mut(|byte| {
        *byte &= 0o177;
        !matches!(byte, 0 | 0o177)
    });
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
        if let (Wiring::Terminal, Some(script)) = (self.outbox.wiring, &mut self.script) {
            script.attend();
        }
        if self.typist.send(&mut self.machine, bytes) {
            self.watch.disturb();
        }
    }

    fn end_input(&mut self) {
        self.typist.end_input();
    }

    fn interrupt(&mut self) {
        self.typist.interrupt(&mut self.machine, typist::CONTROL_C);
        self.watch.disturb();
    }

    /// Which key interrupts is for the guest's own software to say.
    fn interrupt_key(&self) -> Option<u8> {
        None
    }

    fn pending_input(&self) -> usize {
        self.typist.pending()
    }

    fn take_output(&mut self) -> Vec<Output> {
        let outputs = self.outbox.take();
        self.lines.copy_console(&outputs);
        outputs
    }

    fn lines(&self) -> Vec<LineStatus> {
        self.lines.statuses(&self.machine)
    }

    fn tell_line(&mut self, line: LineId, input: &LineInput) {
        match (line, input) {
            (LineId::Console, LineInput::Keys(keys)) => self.send(keys),
            (LineId::Console, LineInput::Connect) => {
                self.lines.share_console(true);
                self.typist.reopen_input();
            }
            (LineId::Console, LineInput::HangUp) => self.lines.share_console(false),
            (LineId::Console, _) => {}
            _ => self
                .lines
                .tell(&mut self.machine, line, input, self.typist.fresh_keys()),
        }
        self.watch.disturb();
    }

    fn take_line_output(&mut self) -> Vec<(LineId, Vec<u8>)> {
        self.lines.take_output()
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

    fn awaits_piped_input(&self) -> bool {
        self.typist.awaits_piped_input()
    }

    fn mark_saved(&mut self) {
        self.packs.mark_saved();
    }

    fn writes_files(&self) -> bool {
        self.packs.writes_files()
            || self.paper.writes_files()
            || self.script.as_ref().is_some_and(|it| it.attaches_paper)
    }

    fn pack_names(&self) -> Vec<String> {
        self.packs.names()
    }

    fn pack_image(&self, index: usize) -> Option<Image> {
        self.packs.image(&self.machine, index)
    }

    fn changed_packs(&self) -> Vec<String> {
        self.packs.changed()
    }

    fn changed_pack(&self) -> Option<(String, Image)> {
        self.packs.first_changed(&self.machine)
    }

    fn mark_pack_kept(&mut self) {
        self.packs.mark_first_kept();
    }

    fn operate(&mut self, line: &str) -> Result<String, String> {
        let language = self.language.ok_or(crate::session::NO_OPERATOR)?;
        (language.operate)(self, line)
    }

    fn drives(&self) -> Vec<DriveStatus> {
        self.packs.statuses(&self.machine)
    }

    fn take_listen_requests(&mut self) -> Vec<ListenRequest> {
        std::mem::take(&mut self.listen_requests)
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        Some(self.copy_state())
    }

    fn rewind(&mut self, checkpoint: &Checkpoint) {
        self.restore_state(checkpoint);
    }

    fn barrier(&self) -> Option<Barrier> {
        self.barrier
    }
}
