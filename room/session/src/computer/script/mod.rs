//! SIMH's command language: for command files, and for the operator.

mod command;
mod condition;
mod dialogue;
mod flow;
mod inspect;
mod location;
mod obey;
mod operator;
mod search;
mod setting;
mod show;
mod source;
mod stopping;
mod target;
mod variables;
mod words;

use std::path::{Path, PathBuf};

use bc11_emu::devices::DriveType;
use bc11_emu::{Nanos, Stop};
use serde::{Deserialize, Serialize};

use super::drives::Drive;
use super::{Computer, Setup};
use crate::error::InFile;
use crate::{Error, Files, Progress};
use command::{Command, Unit};
use dialogue::Dialogue;
use flow::Frame;
use search::Search;
use source::{Line, Source};
use stopping::Break;
use variables::Variables;

type Failure = Box<dyn std::error::Error>;

/// The ways in, by pointers, so that a program that has no use for commands links none of them.
pub(super) struct Language {
    /// Obeys the next command unless the machine is running. Then it gives the number of
    /// instructions still allowed.
    pub(super) proceed: fn(&mut Computer) -> Result<Result<u64, Progress>, Error>,
    /// Takes the console's output.
    pub(super) hear: fn(&mut Script, &[u8], Nanos),
    /// Takes the end of a slice.
    pub(super) conclude: fn(&mut Computer, Progress, Stop) -> Progress,
    pub(super) operate: fn(&mut Computer, &str) -> Result<String, String>,
}

pub(super) fn language() -> Option<&'static Language> {
    Some(&Language {
        proceed: Computer::proceed,
        hear: |script, bytes, now| script.dialogue.hear(bytes, now),
        conclude: Computer::conclude,
        operate: Computer::obey_operator,
    })
}

/// What `set` has said of a drive, for the packs that are attached to it.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct DriveOptions {
    drive: Option<DriveType>,
    is_locked: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Script {
    path: PathBuf,
    search: Search,
    /// The first release's only frame: the lines that were still to come.
    #[serde(skip_serializing)]
    lines: Vec<Line>,
    frames: Vec<Frame>,
    /// The number of the line that is being obeyed.
    line: usize,
    /// While the machine runs, the instruction count at which it is to stop.
    running_until: Option<u64>,
    status: u8,
    /// A file with only the first release's commands has no variables, and no shelf for its packs.
    is_extended: bool,
    /// It exists for the operator's commands, and the machine runs on without it.
    is_background: bool,
    has_run: bool,
    has_quit: bool,
    variables: Variables,
    dialogue: Dialogue,
    breaks: Vec<Break>,
    drives: Vec<(Drive, DriveOptions)>,
    warnings: Vec<String>,
    /// An instruction count, and how many jumps there have been at it.
    jumps: (u64, u32),
    /// The operator gave the command that is being obeyed.
    #[serde(skip)]
    is_operated: bool,
    /// Whether a line that was still to come when last we looked gives the punch or the printer a file.
    #[serde(skip)]
    pub(super) attaches_paper: bool,
}

impl Script {
    pub(super) fn new(
        path: &Path,
        bytes: &[u8],
        setup: &Setup,
        files: &dyn Files,
    ) -> Result<Self, Error> {
        let source = Source::read(path, bytes)?;
        if source.lines.is_empty() {
            return Err("the file holds no command").in_file(path);
        }
        let mut script = Self {
            path: path.into(),
            search: Search::from_here(files),
            frames: vec![Frame::new(path.into(), source.lines, &setup.arguments)],
            is_extended: source.is_extended || !setup.arguments.is_empty(),
            ..Self::default()
        };
        script.variables.time_of_day = setup.time_of_day;
        Ok(script)
    }

    /// About how many bytes a copy takes.
    pub(super) fn size(&self) -> usize {
        let lines: usize = self.frames.iter().map(|frame| frame.lines.len()).sum();
        lines * 2 * size_of::<Line>()
    }

    /// Whether it has keys to type, which no others should come between.
    pub(super) fn is_typing(&self) -> bool {
        self.dialogue.is_busy()
    }

    /// Says that a person has typed.
    pub(super) fn attend(&mut self) {
        self.dialogue.is_attended = true;
    }

    fn frame(&mut self) -> &mut Frame {
        let last = self.depth() - 1;
        &mut self.frames[last]
    }

    /// At least 1.
    fn depth(&mut self) -> usize {
        if self.frames.is_empty() {
            let lines = std::mem::take(&mut self.lines);
            self.frames.push(Frame::new(self.path.clone(), lines, &[]));
        }
        self.frames.len()
    }

    fn options_of(&mut self, place: Drive) -> &mut DriveOptions {
        let found = self.drives.iter().position(|&(drive, _)| drive == place);
        let index = found.unwrap_or_else(|| {
            self.drives.push((place, DriveOptions::default()));
            self.drives.len() - 1
        });
        &mut self.drives[index].1
    }
}

pub(crate) fn is_command_file(bytes: &[u8]) -> bool {
    // A line with a variable is not checked, and dc has `!` and `:`.
    let is_sure = |line: &Line| !line.text.starts_with(['!', ':']) && !line.text.contains('%');
    Source::read(Path::new(""), bytes).is_ok_and(|source| source.lines.iter().any(is_sure))
}

impl Computer {
    fn script(&mut self) -> &mut Script {
        self.script.get_or_insert_with(|| Script {
            running_until: Some(u64::MAX),
            is_extended: true,
            is_background: true,
            ..Script::default()
        })
    }

    /// Keeps all output away from the packs that are yet to be attached.
    pub(super) fn reserve_scripted_packs(&mut self) -> Result<(), Error> {
        let Some(script) = &mut self.script else {
            return Ok(());
        };
        let frame = script.frame();
        let lines = frame.lines.iter().skip(frame.next);
        let commands = lines.filter_map(|line| Command::parse(&line.text).ok());
        let attachments: Vec<_> = commands
            .filter(|command| matches!(command, Command::Attach(..)))
            .collect();
        for command in attachments {
            match command {
                Command::Attach(Unit::Drive(_), path, _) => self.reserve(&self.find(&path))?,
                Command::Attach(Unit::Paper(_), ..) => self.script().attaches_paper = true,
                _ => {}
            }
        }
        Ok(())
    }
}
