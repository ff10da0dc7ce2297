//! Our bc and dc on the PDP-11. The host is the operator: it loads the tape, sets the switches,
//! feeds the reader when the kernel halts for more, and types when the kernel waits for a key.

use std::any::Any;
use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bc_job::{Job, Language};
use bc11_emu::formats::Tape;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Config, Machine, Mode, Model, Stop};
use bc11_images::{Image, KERNEL_SYMBOLS, Program};
use bc11_session::{
    Barrier, Checkpoint, DataMap, Ending, Error, Files, Output, OutputQueue, Progress, Session,
    Snapshot, Status, Stream, Wiring, explain,
};
use serde::{Deserialize, Serialize};

use crate::data_map::data_map;
use crate::feed::Feed;
use crate::job_tape::{BATCH, FAILED, FAULT, JOB_TAPE, KERNEL_SIGNATURE, Wanted};
use crate::{Journal, MemoryUse, arguments};

/// The tape's 64 KB, and the process's data space.
const MEMORY: u32 = 128 << 10;
/// The same, and the text of a program that is packed on its tape.
const MEMORY_TO_UNPACK: u32 = 192 << 10;
const CONTROL_C: u8 = 3;

/// One run of an image.
#[derive(Serialize, Deserialize)]
pub struct Guest {
    machine: Machine,
    #[serde(rename = "console")]
    wiring: Wiring,
    title: String,
    feed: Feed,
    /// What the kernel has halted for and not yet been given.
    wanted: Option<(Wanted, u16)>,
    at_prompt: bool,
    ending: Option<Ending>,
    output: OutputQueue,
    /// Saved with the machine, since a later release's images will differ.
    program_names: Names,
    kernel_names: Names,
    #[serde(default)]
    journal: Option<Journal>,
    #[serde(skip)]
    signalled: Arc<AtomicBool>,
    #[serde(skip)]
    barrier: Option<Barrier>,
}

/// All that a run changes, for a checkpoint.
struct State {
    machine: Machine,
    feed: Feed,
    wanted: Option<(Wanted, u16)>,
    at_prompt: bool,
    ending: Option<Ending>,
    output: OutputQueue,
    journal: Option<Journal>,
}

/// A symbol map, which most runs never need to parse.
#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
struct Names {
    text: String,
    #[serde(skip)]
    map: OnceCell<Option<SymbolMap>>,
}

/// What the job's program is called: `bc` or `dc`.
pub fn command_name(job: &Job) -> &'static str {
    if job.language == Language::Dc {
        "dc"
    } else {
        "bc"
    }
}

/// The image that does this job.
pub fn image_for(job: &Job) -> Result<&'static Image, Error> {
    let program = match job.language {
        Language::Bc => Program::Bc,
        Language::BcToDc => Program::BcToDc,
        Language::Dc => Program::Dc,
    };
    let dialect = job.dialect.name;
    Image::find(program, dialect)
        .ok_or_else(|| refusal(format!("no image does this in the {dialect} dialect")))
}

fn refusal(cause: impl ToString) -> Error {
    Error::Machine(cause.to_string())
}

impl Guest {
    /// Its name in a snapshot.
    pub const KIND: &str = "bc";

    /// Loads the image that does this job. It finds no file until it is [given some](Self::with_files).
    pub fn new(job: &Job, wiring: Wiring, model: Model) -> Result<Self, Error> {
        if !model.has_split_spaces() {
            return Err(refusal(format!(
                "bc needs the separate instruction and data spaces of an 11/45 or 11/70, which an {model} lacks"
            )));
        }
        let image = image_for(job)?;
        let tape = Tape::parse(image.tape()).map_err(refusal)?;
        Ok(Self::from_tape(job, wiring, model, &tape)?.with_symbols(image.symbols()))
    }

    /// Runs the job on a tape that need not be one of the built-in images.
    pub fn from_tape(job: &Job, wiring: Wiring, model: Model, tape: &Tape) -> Result<Self, Error> {
        // The tape ends with the kernel's header, in which a packed program has no size.
        let is_packed = (tape.blocks.last()).is_some_and(|header| header.data.starts_with(&[0, 0]));
        let memory = if is_packed { MEMORY_TO_UNPACK } else { MEMORY };
        let mut machine =
            Machine::new(Config::new(model).with_memory(memory.min(model.max_memory())))
                .map_err(refusal)?;
        machine.load_tape(tape).map_err(refusal)?;
        machine.start(
            tape.start
                .ok_or_else(|| refusal("the tape has no start address"))?,
        );
        machine.set_program_switches(if wiring == Wiring::Pipe {
            JOB_TAPE | BATCH
        } else {
            JOB_TAPE
        });
        let devices = machine.devices_mut();
        devices.reader.mount(arguments::punch(job, wiring)?);
        devices.reader.set_character_time(0);
        devices.console.set_character_time(0);
        devices.second_line.set_character_time(0);
        // Stopping at each byte of standard error keeps it in order with standard output.
        devices.second_line.set_output_limit(1);
        Ok(Self {
            machine,
            wiring,
            title: format!("{} {}", job.dialect.name, command_name(job)),
            feed: Feed::new(job, wiring),
            wanted: None,
            at_prompt: false,
            ending: None,
            output: OutputQueue::default(),
            program_names: Names::default(),
            kernel_names: Names::default(),
            journal: None,
            signalled: Arc::default(),
            barrier: None,
        })
    }

    /// Says where the files that the job names are. Each is opened when its turn comes.
    #[must_use]
    pub fn with_files(mut self, files: Arc<dyn Files>) -> Self {
        self.feed.set_files(files);
        self
    }

    /// Names the program's code and data from its symbol map, and the kernel's from the built-in one.
    #[must_use]
    pub fn with_symbols(mut self, map: &str) -> Self {
        map.clone_into(&mut self.program_names.text);
        KERNEL_SYMBOLS.clone_into(&mut self.kernel_names.text);
        self
    }

    /// Keeps a journal of the run, which must be at a terminal and not yet have begun.
    #[must_use]
    pub fn with_journal(mut self, job: &Job) -> Self {
        self.journal = Some(Journal::new(job));
        self
    }

    /// The journal, if one is [kept](Self::with_journal). A snapshot holds it.
    pub fn journal(&self) -> Option<&Journal> {
        self.journal.as_ref()
    }

    fn note(&mut self, entry: impl FnOnce(&mut Journal)) {
        if let Some(journal) = &mut self.journal {
            entry(journal);
        }
    }

    /// A flag for a signal handler to set. The next slice takes it as an interrupt, unless the
    /// guest is waiting for piped input.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.signalled)
    }

    /// Resumes what [`Session::save`] saved.
    pub fn restore(bytes: &[u8]) -> Result<Self, Error> {
        Snapshot::decode(bytes)
    }

    fn collect_output(&mut self) {
        let devices = self.machine.devices_mut();
        for (stream, bytes) in [
            (Stream::Out, devices.console.take_output()),
            (Stream::Error, devices.second_line.take_output()),
        ] {
            self.feed.watcher.watch_output(&bytes);
            self.note(|journal| journal.print(&bytes));
            self.output.push(stream, &bytes);
        }
    }

    /// Gives the kernel what it waits for. Says whether it can go on.
    fn attend(&mut self) -> bool {
        // The front panel may have started something else meanwhile.
        let waits_for_key = self.at_prompt && self.machine.is_waiting();
        let devices = self.machine.devices_mut();
        if let Some((wanted, most)) = self.wanted {
            let Some(record) = self.feed.record(wanted, most) else {
                return false;
            };
            devices.reader.mount(record);
            self.wanted = None;
        } else if waits_for_key && devices.console.pending_input() == 0 {
            let Some(key) = self.feed.key() else {
                return false;
            };
            devices.console.send(&[key]);
            self.note(|journal| journal.strike(key));
        }
        self.at_prompt = false;
        true
    }

    fn halted(&mut self) -> Progress {
        if self.machine.register(2) != KERNEL_SIGNATURE {
            let explanation = Some(explain(&self.machine, &Stop::Halt));
            return Progress::Halted(Ending {
                status: 1,
                explanation,
            });
        }
        self.machine.set_register(2, 0);
        let code = self.machine.register(0);
        self.wanted = Wanted::from_code(code).map(|wanted| (wanted, self.machine.register(1)));
        if self.wanted.is_some() {
            return Progress::Running;
        }
        let status = u8::try_from(code).unwrap_or(FAULT);
        self.end(status, (status == FAULT).then_some(Stop::Halt))
    }

    fn end(&mut self, status: u8, cause: Option<Stop>) -> Progress {
        self.note(Journal::finish);
        let explanation = cause.map(|stop| explain(&self.machine, &stop));
        Progress::Exited(
            self.ending
                .insert(Ending {
                    status,
                    explanation,
                })
                .clone(),
        )
    }
}

impl Session for Guest {
    fn machine(&self) -> &Machine {
        &self.machine
    }

    fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
    }

    fn run(&mut self, budget: Budget) -> Progress {
        if let Some(ending) = &self.ending {
            return Progress::Exited(ending.clone());
        }
        // A signal that came during a wait for input is not meant for the line that ends the wait.
        if self.signalled.swap(false, Ordering::Relaxed) && self.wanted.is_none() {
            self.interrupt();
            self.barrier = Some(Barrier::after(
                self.barrier,
                "a signal interrupted the program",
            ));
        }
        let was_streaming = self.feed.is_streaming();
        if !self.attend() {
            return Progress::Idle { until: None };
        }
        if was_streaming || self.feed.is_streaming() {
            let cause = "the program was read from a pipe, or from a file of more than 1 MB";
            self.barrier = Some(Barrier::after(self.barrier, cause));
        }
        let stop = self.machine.run(budget);
        self.collect_output();
        match stop {
            Stop::Budget | Stop::Device | Stop::Idle { until: Some(_) } => Progress::Running,
            Stop::Idle { until: None } => {
                self.at_prompt = true;
                self.note(Journal::finish);
                Progress::Running
            }
            Stop::Halt => self.halted(),
            Stop::Breakpoint | Stop::Watchpoint { .. } => Progress::Paused(stop),
            _ => self.end(FAULT, Some(stop)),
        }
    }

    fn send(&mut self, bytes: &[u8]) {
        self.feed.send(bytes);
    }

    fn end_input(&mut self) {
        self.feed.end_input();
    }

    fn interrupt(&mut self) {
        self.note(Journal::interrupt);
        let devices = self.machine.devices_mut();
        if self.wiring == Wiring::Terminal {
            self.feed.discard_typing();
        }
        // A failed read, with Ctrl-C at the keyboard, is an interrupted one.
        if self
            .wanted
            .take_if(|(wanted, _)| *wanted == Wanted::StandardInput)
            .is_some()
        {
            devices.reader.mount(vec![FAILED]);
        }
        devices.console.discard_input();
        devices.console.send(&[CONTROL_C]);
    }

    fn pending_input(&self) -> usize {
        self.feed.pending_input()
    }

    fn is_filter(&self) -> bool {
        self.wiring == Wiring::Pipe
    }

    fn awaits_piped_input(&self) -> bool {
        self.feed.awaits_piped_input()
    }

    fn take_output(&mut self) -> Vec<Output> {
        self.output.take()
    }

    fn kind(&self) -> &'static str {
        Self::KIND
    }

    fn save(&self) -> Result<Vec<u8>, Error> {
        if self.feed.is_streaming() {
            return Err(Error::Unsavable(
                "a program is still being read from a pipe, or from a file of more than 1 MB"
                    .to_owned(),
            ));
        }
        Snapshot::encode(self)
    }

    fn symbols(&self, mode: Mode) -> Option<&SymbolMap> {
        let Names { text, map } = match mode {
            Mode::User => &self.program_names,
            Mode::Kernel => &self.kernel_names,
            _ => return None,
        };
        map.get_or_init(|| text.parse().ok()).as_ref()
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        let state = State {
            feed: self.feed.copy()?,
            machine: self.machine.clone(),
            wanted: self.wanted,
            at_prompt: self.at_prompt,
            ending: self.ending.clone(),
            output: self.output.clone(),
            journal: self.journal.clone(),
        };
        let size = self.feed.size() + self.journal.as_ref().map_or(0, Journal::size);
        Some(Checkpoint::new(state, &self.machine, size))
    }

    fn rewind(&mut self, checkpoint: &Checkpoint) {
        if let Some(state) = checkpoint.state::<State>()
            && let Some(feed) = state.feed.copy()
        {
            (self.machine, self.feed) = (state.machine.clone(), feed);
            (self.wanted, self.at_prompt) = (state.wanted, state.at_prompt);
            (self.ending, self.output) = (state.ending.clone(), state.output.clone());
            self.journal.clone_from(&state.journal);
        }
    }

    fn barrier(&self) -> Option<Barrier> {
        self.barrier
    }

    fn data_map(&self) -> DataMap {
        data_map(self).unwrap_or_else(|| DataMap::of_hardware(&self.machine, self.machine.mode()))
    }

    fn status(&self) -> Status {
        Status {
            title: self.title.clone(),
            free_memory: MemoryUse::of(self).map(|memory| memory.free().into()),
            at_prompt: self.at_prompt,
        }
    }

    fn language_card(&self) -> Option<bc11_session::LanguageCard> {
        crate::card::titled(&self.title)
    }

    fn take_notes(&mut self) -> Vec<String> {
        // As on the host, a hint follows the answer to its line.
        if self.wanted.is_none() && !self.at_prompt && self.ending.is_none() {
            return Vec::new();
        }
        self.feed.watcher.take()
    }
}
