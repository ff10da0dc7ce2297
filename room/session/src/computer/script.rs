//! Obeys a command file, running the machine where it says to.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use bc11_emu::devices::{DriveType, Pack};
use bc11_emu::formats::Tape;
use bc11_emu::{Config, Stop};
use bc11_text::decode_text;
use serde::{Deserialize, Serialize};

use super::command::{Command, CpuOption, Disk, Unit};
use super::location::Span;
use super::search::Search;
use super::{Computer, drives, new_machine};
use crate::error::InFile;
use crate::explain::instruction_at;
use crate::{Ending, Error, Files, Progress, Stream};

/// How much of a bad line is quoted.
const QUOTED: usize = 80;

#[derive(Clone, Serialize, Deserialize)]
struct Line {
    number: usize,
    text: String,
    command: Command,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Script {
    path: PathBuf,
    #[serde(default)]
    pub(super) search: Search,
    lines: VecDeque<Line>,
    /// While the machine runs, the instruction count at which it is to stop.
    running_until: Option<u64>,
    status: u8,
    /// By a pointer, so that a program that makes no script links none of the commands.
    #[serde(skip, default = "interpreter")]
    obey: Interpreter,
}

type Interpreter = fn(&mut Computer, Command) -> Result<Option<u64>, Box<dyn std::error::Error>>;

fn interpreter() -> Interpreter {
    Computer::obey
}

impl Script {
    /// Whether a line that is still to come gives the punch or the printer a file.
    pub(super) fn attaches_paper(&self) -> bool {
        let mut commands = self.lines.iter().map(|line| &line.command);
        commands.any(|command| {
            matches!(
                command,
                Command::Attach {
                    unit: Unit::Paper(_),
                    ..
                }
            )
        })
    }

    pub(super) fn parse(path: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let mut lines = VecDeque::new();
        let text = decode_text(bytes);
        let mut quits = false;
        for (number, text) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
            // Editors from CP/M to DOS end a file with Ctrl-Z.
            let text = text.trim_matches(|character: char| {
                character.is_whitespace() || matches!(character, '\u{feff}' | '\x1a')
            });
            if text.is_empty() || text.starts_with([';', '#']) {
                continue;
            }
            match Command::parse(text).map_err(|cause| refusal(path, number, text, cause))? {
                Command::Quit => {
                    quits = true;
                    break;
                }
                command => lines.push_back(Line {
                    number,
                    text: text.into(),
                    command,
                }),
            }
        }
        if lines.is_empty() && !quits {
            return Err("the file holds no command").in_file(path);
        }
        Ok(Self {
            path: path.into(),
            search: Search::default(),
            lines,
            running_until: None,
            status: 0,
            obey: interpreter(),
        })
    }

    /// About how many bytes a copy takes.
    pub(super) fn size(&self) -> usize {
        self.lines.len() * 2 * size_of::<Line>()
    }

    /// The packs that it has yet to attach.
    pub(super) fn packs(&self, files: &dyn Files) -> impl Iterator<Item = PathBuf> {
        self.lines.iter().filter_map(|line| match &line.command {
            Command::Attach {
                unit: Unit::Disk(_),
                path,
                ..
            } => Some(self.search.find(files, path, &self.path)),
            _ => None,
        })
    }
}

pub(crate) fn is_command_file(bytes: &[u8]) -> bool {
    Script::parse(Path::new(""), bytes).is_ok()
}

fn refusal(path: &Path, line: usize, text: &str, cause: String) -> Error {
    let printable = |text: &str, length| {
        text.chars()
            .take(length)
            .map(|character| {
                if character.is_control() {
                    ' '
                } else {
                    character
                }
            })
            .collect()
    };
    Error::Command {
        path: path.into(),
        line,
        text: printable(text, QUOTED),
        cause: printable(&cause, 4 * QUOTED),
    }
}

impl Computer {
    /// Obeys the next command unless the machine is running, in which case it gives the number of
    /// instructions still allowed.
    pub(super) fn obey_commands(&mut self) -> Result<Option<u64>, Error> {
        let Some(script) = &mut self.script else {
            return Ok(Some(u64::MAX));
        };
        if let Some(end) = script.running_until {
            return Ok(Some(end.saturating_sub(self.machine.instructions())));
        }
        if let Some(Line {
            number,
            text,
            mut command,
        }) = script.lines.pop_front()
        {
            if let Command::Load(input)
            | Command::Attach {
                unit: Unit::Reader | Unit::Disk(_),
                path: input,
                ..
            } = &mut command
            {
                *input = script.search.find(&*self.files, input, &script.path);
            }
            let (path, obey) = (script.path.clone(), script.obey);
            if let Command::Attach { .. } = command {
                self.raise_barrier("the command file attached a file");
            }
            let running_until = obey(self, command)
                .map_err(|cause| refusal(&path, number, &text, cause.to_string()))?;
            if let Some(script) = &mut self.script {
                script.running_until = running_until;
            }
        }
        Ok(None)
    }

    pub(super) fn script_progress(&self) -> Progress {
        match &self.script {
            Some(script) if script.lines.is_empty() && script.running_until.is_none() => {
                Progress::Exited(Ending {
                    status: script.status,
                    explanation: None,
                })
            }
            _ => Progress::Running,
        }
    }

    /// When the machine stops, the command file goes on, after a message like SIMH's.
    pub(super) fn return_to_script(&mut self, progress: Progress, stop: Stop) -> Progress {
        let Some(script) = &mut self.script else {
            return progress;
        };
        let reason = match progress {
            Progress::Halted(ending) => {
                script.status |= ending.status;
                self.notes.extend(ending.explanation);
                stop.to_string()
            }
            _ if script.running_until <= Some(self.machine.instructions()) => "Step expired".into(),
            Progress::Exited(_) => "Input ended".into(),
            _ => return progress,
        };
        script.running_until = None;
        let pc = self.machine.pc();
        let next = instruction_at(&self.machine, pc).to_string().to_uppercase();
        self.print(&format!("\n{reason}, PC: {pc:06o} ({next})\n"));
        Progress::Running
    }

    fn print(&mut self, text: &str) {
        self.outbox.write_text(Stream::Out, text.as_bytes());
    }

    /// Gives the instruction count to run until, if the command starts the machine.
    fn obey(&mut self, command: Command) -> Result<Option<u64>, Box<dyn std::error::Error>> {
        match command {
            Command::SetCpu(options) => options
                .into_iter()
                .try_for_each(|option| self.set_cpu(option))?,
            Command::Deposit(spans, value) => {
                let mut locations = spans.iter().flat_map(Span::locations);
                locations.try_for_each(|location| location.deposit(&mut self.machine, value))?;
            }
            Command::Examine(spans) => {
                for location in spans.iter().flat_map(Span::locations) {
                    self.print(&location.examine(&self.machine)?);
                }
            }
            Command::Load(path) => {
                let tape = Tape::parse(&self.read_tape(&path)?)?;
                self.machine.load_tape(&tape)?;
            }
            Command::Attach {
                unit,
                path,
                read_only,
            } => match unit {
                Unit::Reader => self.attach_reader(&path)?,
                Unit::Paper(paper) => {
                    self.paper
                        .attach_by_command(&*self.files, &mut self.machine, paper, &path)?
                }
                Unit::Disk(disk) => self.attach_disk(disk, &path, read_only)?,
            },
            Command::Boot(disk) => {
                match disk {
                    Disk::Rk(unit) => drives::boot(&mut self.machine, DriveType::Rk05, unit)?,
                    Disk::Rl(unit) => drives::boot(&mut self.machine, DriveType::Rl02, unit)?,
                }
                return Ok(Some(u64::MAX));
            }
            Command::Go(address) => {
                self.machine.set_pc(address.unwrap_or(self.machine.pc()));
                return Ok(Some(u64::MAX));
            }
            Command::Step(count) => {
                return Ok(Some(self.machine.instructions().saturating_add(count)));
            }
            Command::Echo(text) => self.print(&format!("{text}\n")),
            Command::Quit => {}
        }
        Ok(None)
    }

    fn attach_disk(&mut self, disk: Disk, path: &Path, read_only: bool) -> Result<(), Error> {
        let (controller, unit) = match disk {
            Disk::Rk(unit) => (DriveType::Rk05, unit),
            Disk::Rl(unit) => (DriveType::Rl02, unit),
        };
        self.packs.unlock(controller, unit.into());
        let image = drives::read_image(&*self.files, path)?;
        let drive = match disk {
            Disk::Rk(_) => DriveType::Rk05,
            Disk::Rl(_) => drives::rl_type(&image),
        };
        let mut pack = Pack::new(drive, image).in_file(path)?;
        pack.set_write_locked(read_only);
        let lost = self
            .packs
            .mount(&*self.files, &mut self.machine, path, pack, unit.into())?;
        self.notes.extend(lost.map(|name| {
            format!("{name} has left its drive, and the guest's changes to it were not kept")
        }));
        Ok(())
    }

    /// Builds the new machine, and moves the memory, the registers and the devices into it.
    fn set_cpu(&mut self, option: CpuOption) -> Result<(), Error> {
        let old = &mut self.machine;
        let config = old.config();
        let config = match option {
            CpuOption::Model(model) if config.memory == config.model.max_memory() => {
                Config::new(model)
            }
            CpuOption::Model(model) => {
                Config::new(model).with_memory(config.memory.min(model.max_memory()))
            }
            // SIMH's largest sizes count the I/O page.
            CpuOption::Memory(bytes) => config.with_memory(bytes.min(config.model.max_memory())),
            CpuOption::FloatingPoint(fitted) => config.with_floating_point(fitted),
            CpuOption::Nothing => return Ok(()),
        };
        let mut new = new_machine(config)?;
        let kept = old.memory().len().min(new.memory().len());
        new.memory_mut()[..kept].copy_from_slice(&old.memory()[..kept]);
        new.set_psw(old.psw());
        for (number, value) in old.registers().into_iter().enumerate() {
            new.set_register(number, value);
        }
        new.set_switches(old.switches());
        new.pass_time(old.now());
        std::mem::swap(new.devices_mut(), old.devices_mut());
        *old = new;
        Ok(())
    }
}
