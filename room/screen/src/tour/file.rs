//! Tours as files: a step to a line. All of a file is checked before any of it plays.

use std::fmt;
use std::rc::Rc;
use std::time::Duration;

use bc11_debugger::{Debuggee, command_name, printable};
use bc11_session::Session;

use super::{Facts, Kiosk, Launch, Launcher, Step, Tour, View, fill_in};
use crate::TERMINALS;

const MOST_STEPS: usize = 20_000;
/// Each is started once to check it.
const MOST_MACHINES: usize = 200;
const LONGEST_PAUSE: f64 = 600.0;
const WORDS: &str = "title, try, chapter, say, type, press, wait, pause, hold, terminal, baud, speed, view, debug, start, boot, compare, race";

/// A mistake in a tour's file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TourError {
    name: String,
    line: usize,
    cause: String,
}

impl TourError {
    /// What is wrong at a line of the file of this name.
    pub fn new(name: &str, line: usize, cause: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            line,
            cause: cause.into(),
        }
    }
}

impl fmt::Display for TourError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, line, cause } = self;
        f.write_str(&printable(&format!("{name}, line {line}: {cause}")))
    }
}

impl std::error::Error for TourError {}

/// A tour that has been read, and has yet to be given its machines.
pub struct TourFile {
    name: String,
    title: String,
    example: Option<String>,
    /// With their lines. The first starts a machine.
    steps: Vec<(usize, Step)>,
}

impl TourFile {
    /// The most characters in a caption: five rows of a small window.
    pub const LONGEST_CAPTION: usize = 400;

    /// Reads the numbered lines of the file of this name. Unless it starts a machine of its own
    /// first, it plays on the `usual` one.
    pub fn parse(
        name: &str,
        lines: impl IntoIterator<Item = (usize, impl AsRef<str>)>,
        usual: Launch,
    ) -> Result<Self, TourError> {
        let mut file = Self {
            name: name.into(),
            title: printable(name),
            example: None,
            steps: Vec::new(),
        };
        for (number, line) in lines {
            (file.read(number, line.as_ref())).map_err(|cause| file.mistake(number, cause))?;
        }
        let shows = |step: &Step| step.uses_machine() || matches!(step, Step::Say(_));
        let Some(first) = file.find(shows) else {
            return Err(file.mistake(1, "there is nothing to say or to type"));
        };
        let first_chapter = file.find(|step| matches!(step, Step::Chapter(_)));
        if first_chapter.is_none_or(|place| place > first) {
            file.steps.insert(0, (1, Step::Chapter(file.title.clone())));
        }
        let start = match file.find(|step| step.uses_machine() || matches!(step, Step::Start(_))) {
            Some(place) if !file.steps[place].1.uses_machine() => file.steps.remove(place),
            _ => (1, Step::Start(usual)),
        };
        file.steps.insert(0, start);
        Ok(file)
    }

    fn find(&self, wanted: impl Fn(&Step) -> bool) -> Option<usize> {
        self.steps.iter().position(|(_, step)| wanted(step))
    }

    fn mistake(&self, line: usize, cause: impl Into<String>) -> TourError {
        TourError::new(&self.name, line, cause)
    }

    fn read(&mut self, number: usize, line: &str) -> Result<(), String> {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            return Ok(());
        }
        if line.contains(|c: char| c.is_control() && c != '\t') {
            return Err("a tour is plain text, and this line has a control character".into());
        }
        if self.steps.len() >= MOST_STEPS {
            return Err(format!("a tour has at most {MOST_STEPS} steps"));
        }
        // Only what is typed keeps its indentation.
        let (word, indented) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let word = word.to_ascii_lowercase();
        let text = || match indented.trim() {
            "" => Err(format!("`{word}` needs something after it")),
            text => Ok(text),
        };
        let step = match word.as_str() {
            "title" => {
                self.title = prose(text()?)?;
                return Ok(());
            }
            "try" => {
                self.example = Some(prose(text()?)?);
                return Ok(());
            }
            "chapter" => Step::Chapter(prose(text()?)?),
            "say" => {
                fill_in(text()?, &Facts::default())?;
                Step::Say(prose(text()?)?)
            }
            "type" => Step::Type(ascii(indented)?),
            "compare" => {
                self.steps.push((number, Step::Type(ascii(text()?)?)));
                Step::Compare(ascii(text()?)?)
            }
            "race" => Step::Race(ascii(text()?)?),
            "press" => Step::Press(key(text()?)?),
            "wait" => Step::Wait(ascii(text()?)?),
            "pause" => Step::Pause(seconds(text()?)?),
            "hold" if indented.is_empty() => Step::Hold,
            "hold" => return Err("`hold` takes nothing after it".into()),
            "terminal" => Step::Terminal(unless_usual(text()?, |name| named(name, TERMINALS))?),
            "baud" => Step::Baud(unless_usual(text()?, baud)?),
            "speed" => Step::Speed(unless_usual(text()?, |speed| {
                speed.parse().map_err(|error| format!("{error}"))
            })?),
            "view" => Step::View(named(text()?, VIEWS)?),
            "debug" => Step::Debug(debugger_command(text()?)?),
            "start" => Step::Start(Launch::Program(text()?.into())),
            "boot" => Step::Start(packs(text()?)?),
            _ => return Err(format!("`{word:.40}` is not one of {WORDS}")),
        };
        self.steps.push((number, step));
        Ok(())
    }

    /// Tries each machine and each breakpoint. Gives the tour, and the session to open it with.
    /// With `repeat`, it goes round for ever.
    pub fn prepare(
        self,
        launcher: Rc<dyn Launcher>,
        repeat: bool,
    ) -> Result<(Tour, Box<dyn Session>), TourError> {
        let session = self.rehearse(&*launcher)?;
        let steps = self.steps.into_iter().map(|(_, step)| step).collect();
        let mut tour = Tour::of_steps(self.title, steps, repeat);
        (tour.example, tour.launcher) = (self.example, Some(launcher));
        tour.move_to(1);
        Ok((tour, session))
    }

    /// The same, for a kiosk.
    pub fn prepare_kiosk(
        self,
        launcher: Rc<dyn Launcher>,
        kiosk: Kiosk,
    ) -> Result<(Tour, Box<dyn Session>), TourError> {
        let (mut tour, session) = self.prepare(launcher, true)?;
        tour.kiosk = Some(Box::new(kiosk));
        Ok((tour, session))
    }

    /// Gives the first machine.
    fn rehearse(&self, launcher: &dyn Launcher) -> Result<Box<dyn Session>, TourError> {
        let (mut first, mut present, mut count) = (None, None, 0);
        for (line, step) in &self.steps {
            let mistake = |cause: String| self.mistake(*line, cause);
            match (step, &mut present) {
                (Step::Start(_) | Step::Race(_), _) if count == MOST_MACHINES => {
                    return Err(mistake(format!(
                        "a tour starts at most {count} machines and races"
                    )));
                }
                (Step::Start(launch), _) => {
                    count += 1;
                    let launched = || launcher.launch(launch).map_err(mistake);
                    if first.is_none() {
                        first = Some(launched()?);
                    }
                    present = Some((launch.clone(), Debuggee::owning(launched()?)));
                }
                (Step::Debug(line), Some((_, debuggee)))
                    if matches!(command_name(line), Some("break" | "watch")) =>
                {
                    (debuggee.execute(line)).map_err(|error| mistake(format!("{error:#}")))?;
                }
                (Step::Race(text), Some((launch, _))) => {
                    count += 1;
                    (launcher.race(Duration::ZERO, launch, text)).map_err(mistake)?;
                }
                (Step::Compare(_), Some((Launch::Packs(_), _))) => {
                    return Err(mistake(
                        "a booted system has nothing to be compared with".into(),
                    ));
                }
                _ => {}
            }
        }
        first.ok_or_else(|| self.mistake(1, "there is no machine"))
    }
}

const VIEWS: &[(&str, View)] = &[
    ("terminal", View::Terminal),
    ("panel", View::Panel),
    ("debugger", View::Debugger),
    ("usual", View::Usual),
];

fn named<T: Copy>(name: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let is_it = |(known, _): &&(&str, T)| known.eq_ignore_ascii_case(name);
    let found = choices.iter().find(is_it).map(|&(_, choice)| choice);
    found.ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        format!("`{name:.40}` is not one of {}", names.join(", "))
    })
}

fn unless_usual<T>(
    text: &str,
    read: impl Fn(&str) -> Result<T, String>,
) -> Result<Option<T>, String> {
    let text = text.to_ascii_lowercase();
    (text != "usual").then(|| read(&text)).transpose()
}

fn prose(text: &str) -> Result<String, String> {
    let most = TourFile::LONGEST_CAPTION;
    if text.replace("{{", "{").chars().count() > most {
        return Err(format!("this is longer than {most} characters"));
    }
    Ok(text.replace('\t', " "))
}

fn ascii(text: &str) -> Result<String, String> {
    let text = text.replace('\u{a0}', " ");
    match text.chars().find(|c| !c.is_ascii()) {
        Some(other) => Err(format!("the terminal knows only ASCII, and not `{other}`")),
        None => Ok(text),
    }
}

fn key(name: &str) -> Result<u8, String> {
    match (name.to_ascii_lowercase().as_bytes(), name.as_bytes()) {
        ([b'c', b't', b'r', b'l', b'-', letter @ b'a'..=b'z'], _) => Ok(letter & 0o37),
        (b"del", _) => Ok(0o177),
        (b"esc", _) => Ok(0o33),
        (b"space", _) => Ok(b' '),
        (_, &[character]) => Ok(character),
        _ => Err("a key is one character, `space`, `esc`, `del`, or one such as `ctrl-c`".into()),
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds| (0.0..=LONGEST_PAUSE).contains(seconds));
    (seconds.map(|seconds: f64| Duration::from_secs_f64(seconds.abs())))
        .ok_or_else(|| format!("a pause is a number of seconds up to {LONGEST_PAUSE}, such as 2.5"))
}

fn baud(text: &str) -> Result<Option<u32>, String> {
    match text.parse() {
        Ok(rate @ 110..=10_000_000) => Ok(Some(rate)),
        _ if text == "max" => Ok(None),
        _ => Err("a baud rate is a number from 110 to 10000000, `max` or `usual`".into()),
    }
}

fn debugger_command(line: &str) -> Result<String, String> {
    match command_name(line) {
        Some(name @ ("save" | "quit")) => {
            Err(format!("a tour may not use the debugger's `{name}`"))
        }
        Some(_) => Ok(line.into()),
        None => Err(format!("`{line:.40}` is not a command of the debugger")),
    }
}

/// A tour may come from anyone, so it reaches only the files that came with it.
fn packs(text: &str) -> Result<Launch, String> {
    let paths: Vec<String> = text.split(',').map(|path| path.trim().into()).collect();
    let leads_out = |path: &String| {
        path.contains(['\\', ':']) || path.split('/').any(|part| matches!(part, "" | ".."))
    };
    match paths.iter().find(|path| leads_out(path)) {
        Some(path) => Err(format!("`{path}` is not a file in the tour's folder")),
        None => Ok(Launch::Packs(paths)),
    }
}
