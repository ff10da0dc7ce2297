//! The commands of SIMH's language, and how a line is read.

use std::iter::once;
use std::path::PathBuf;

use bc11_emu::devices::DeviceKind;

use super::dialogue::{Expectation, Sending};
use super::inspect::{Deposit, Examine};
use super::location::octal;
use super::setting::{self, Setting};
use super::target::{Target, goes_on_without, has_lines, lacks, listen_requests};
use super::words::{
    Switches, actions, after, arguments, expand, first_statement, first_word, path, quoted,
    repeat_count, string, unescape, unquoted,
};
use crate::computer::drives::Drive;
use crate::computer::paper::Paper;

/// A command may be shortened, and the first name that it begins decides, as in SIMH.
const NAMES: &str = "reset examine deposit run go step next continue boot break nobreak attach \
    detach assign deassign save restore get load dump exit quit bye cd pwd dir ls type cat delete \
    rm copy cp rename move mv mkdir rmdir set show do goto return shift call on if else proceed \
    ignore echo echof assert send nosend expect noexpect sleep help runlimit norunlimit debug \
    nodebug screenshot tar curl rewind lock unlock";

pub(super) enum Command {
    Set(Vec<Setting>),
    Show(String),
    Deposit(Deposit),
    Examine(Examine),
    Load(PathBuf),
    Attach(Unit, PathBuf, Switches),
    /// `None` is all of them.
    Detach(Option<Unit>),
    Rewind(Drive),
    /// `None` is the drive that was booted last.
    Boot(Option<Drive>, Switches),
    Reset,
    Go {
        address: Option<u16>,
        resets: bool,
        until: Option<Box<Command>>,
    },
    Step(u64),
    Break {
        addresses: Vec<u16>,
        count: u64,
        actions: Vec<String>,
        is_temporary: bool,
    },
    /// `None` is all of them.
    NoBreak(Option<Vec<u16>>),
    Expect(Expectation),
    NoExpect(Option<String>),
    Send(Sending),
    NoSend,
    Echo(String),
    ChangeFolder(PathBuf),
    Help,
    Flow(Flow),
    /// It is not obeyed, and the run goes on.
    Warning(String),
    /// It needs hardware that we lack.
    Impossible(String),
    Nothing,
}

/// The commands that decide which comes next.
pub(super) enum Flow {
    /// The file, and then its arguments.
    Do(Vec<String>),
    /// The label, and then its arguments.
    Call(Vec<String>),
    Goto(String),
    Return,
    Shift,
    /// A condition, and then the actions.
    If(String),
    Else(Vec<String>),
    Assert(String),
    OnError(Vec<String>),
    Quit(Option<u8>),
}

#[derive(Clone, Copy)]
pub(super) enum Unit {
    Reader,
    Paper(Paper),
    Drive(Drive),
}

impl Command {
    /// Reads a line that is neither blank nor a comment.
    pub(super) fn parse(line: &str) -> Result<Self, String> {
        if line.starts_with(':') {
            return Ok(Self::Nothing);
        } else if line.starts_with('!') {
            return Ok(Self::Warning(format!(
                "the host's commands are not run: {line}"
            )));
        }
        let (verb, whole) = first_word(line.strip_prefix('@').unwrap_or(line));
        let (verb, whole) = match verb.split_once(';') {
            Some((verb, _)) => (verb, ""),
            None => (verb, whole),
        };
        let name = expand(verb, NAMES).ok_or("unsupported command")?;
        let (text, action_list) = first_statement(whole);
        let mut switches = Switches::default();
        let rest = switches.take(text);
        Ok(match name {
            "echo" => Self::Echo(format!("{whole}\n")),
            "echof" => {
                let text = match quoted(rest) {
                    Some((text, _)) => String::from_utf8_lossy(&unescape(text)?).into(),
                    None => rest.to_owned(),
                };
                Self::Echo(text + if switches.has(b'n') { "" } else { "\n" })
            }
            "set" => Self::Set(setting::parse(text)?),
            "show" => Self::Show(rest.to_ascii_lowercase()),
            "examine" => Examine::parse(rest, switches)?,
            "deposit" => Deposit::parse(rest, switches)?,
            "load" => Self::Load(path(rest)?),
            "attach" => attach(rest, switches)?,
            "detach" if rest.eq_ignore_ascii_case("all") => Self::Detach(None),
            "detach" => {
                unit(Target::parse(rest)?).map_or(Self::Nothing, |it| Self::Detach(Some(it)))
            }
            "rewind" => Self::Rewind(drive(rest)?),
            "lock" | "unlock" => Self::Set(vec![Setting::Lock(drive(rest)?, name == "lock")]),
            "boot" => boot(rest, switches)?,
            "reset" if rest.is_empty() || rest.eq_ignore_ascii_case("all") => Self::Reset,
            "reset" => match Target::parse(rest)? {
                Target::Cpu => Self::Reset,
                _ => Self::Warning("one device cannot be reset alone".into()),
            },
            "go" | "run" | "continue" => go(rest, name == "run")?,
            "step" | "next" if rest.is_empty() => Self::Step(1),
            "step" | "next" => (rest.parse().ok().filter(|&count| count > 0))
                .map(Self::Step)
                .ok_or("a step count is a decimal number above 0")?,
            "break" if switches.has(b'r') || switches.has(b'w') => {
                Self::Warning("only the debugger stops at reads and writes".into())
            }
            "break" => breakpoint(rest, actions(action_list), false)?,
            "nobreak" if rest.eq_ignore_ascii_case("all") => Self::NoBreak(None),
            "nobreak" => Self::NoBreak(Some(addresses(rest)?)),
            "expect" => Self::Expect(Expectation::parse(whole)?),
            "noexpect" if rest.is_empty() => Self::NoExpect(None),
            "noexpect" => Self::NoExpect(Some(string(rest)?.0.into())),
            "send" => Self::Send(Sending::parse(rest, switches)?),
            "nosend" => Self::NoSend,
            "cd" => Self::ChangeFolder(unquoted(rest).into()),
            "help" => Self::Help,
            "do" | "call" | "goto" if rest.is_empty() => return Err("the name is missing".into()),
            "do" => Self::Flow(Flow::Do(arguments(rest))),
            "call" => Self::Flow(Flow::Call(arguments(rest))),
            "goto" => Self::Flow(Flow::Goto(rest.into())),
            "return" => Self::Flow(Flow::Return),
            "shift" => Self::Flow(Flow::Shift),
            "if" => Self::Flow(Flow::If(whole.into())),
            "else" => Self::Flow(Flow::Else(actions(whole))),
            "assert" => Self::Flow(Flow::Assert(text.into())),
            "on" => match after("error", whole).or(after("afail", whole)) {
                Some(handler) => Self::Flow(Flow::OnError(actions(handler))),
                // The others are conditions of SIMH's own.
                None => Self::Nothing,
            },
            "exit" | "quit" | "bye" => Self::Flow(Flow::Quit(rest.parse().ok())),
            // No time passes in a machine that is stopped.
            "proceed" | "ignore" | "sleep" | "nodebug" | "norunlimit" => Self::Nothing,
            "restore" | "get" => Self::Impossible("bc11 cannot read SIMH's saved states".into()),
            _ => Self::Warning(format!("`{name}` has no effect in bc11")),
        })
    }

    /// The commands that it will give later.
    pub(super) fn actions(&self) -> &[String] {
        match self {
            Self::Expect(expectation) => expectation.actions(),
            Self::Break { actions, .. } => actions,
            _ => &[],
        }
    }

    /// Whether the first release had it. A file of only such commands keeps that release's ways.
    pub(super) fn is_basic(&self) -> bool {
        match self {
            Self::Set(settings) => settings.iter().all(|it| matches!(it, Setting::Cpu(_))),
            Self::Attach(Unit::Drive(drive), ..) | Self::Boot(Some(drive), _) => {
                drive.device.is_standard()
            }
            Self::Go { resets, until, .. } => !resets && until.is_none(),
            Self::Deposit(_) | Self::Examine(_) | Self::Load(_) | Self::Attach(..) => true,
            Self::Step(_) | Self::Echo(_) | Self::Flow(Flow::Quit(_)) => true,
            _ => false,
        }
    }
}

fn unit(target: Target) -> Option<Unit> {
    match target {
        Target::Device(kind, _) if kind == DeviceKind::READER => Some(Unit::Reader),
        Target::Device(kind, _) if kind == DeviceKind::PUNCH => Some(Unit::Paper(Paper::Punch)),
        Target::Device(kind, _) if kind == DeviceKind::LP11 => Some(Unit::Paper(Paper::Printer)),
        _ => target.drive().map(Unit::Drive),
    }
}

fn drive(name: &str) -> Result<Drive, String> {
    if name.is_empty() {
        return Err("the drive is missing".into());
    }
    (Target::parse(name)?.drive()).ok_or_else(|| format!("`{name}` is no disk or tape drive"))
}

fn attach(text: &str, mut switches: Switches) -> Result<Command, String> {
    let (mut name, mut rest) = first_word(text);
    // The format follows `-f`, which may come before the unit or after it.
    let has_format_first = switches.has(b'f');
    if has_format_first {
        check_format(name)?;
        (name, rest) = first_word(switches.take(rest));
    }
    rest = switches.take(rest);
    if switches.has(b'f') && !has_format_first {
        let format;
        (format, rest) = first_word(rest);
        check_format(format)?;
    }
    if name.is_empty() {
        return Err("the unit is missing".into());
    }
    let target = Target::parse(name)?;
    Ok(match (target, unit(target)) {
        (_, Some(unit)) => Command::Attach(unit, path(rest)?, switches),
        (Target::Device(kind, _), _) if has_lines(kind) => {
            match listen_requests(Some(kind), rest) {
                requests if !requests.is_empty() => {
                    let listens = requests.into_iter().map(Setting::Listen);
                    Command::Set(once(Setting::Fit(kind, true)).chain(listens).collect())
                }
                _ => Command::Set(vec![
                    Setting::Mention(kind),
                    Setting::Warning(format!(
                        "a line takes a port to listen on, and not `{rest}`"
                    )),
                ]),
            }
        }
        (Target::Lacking(title), _) => Command::Warning(goes_on_without(title)),
        _ => Command::Warning(format!("nothing can be attached to `{name}` here")),
    })
}

pub(super) fn check_format(name: &str) -> Result<(), String> {
    match name.to_ascii_lowercase().as_str() {
        "simh" | "e11" | "raw" | "auto" => Ok(()),
        _ => Err(format!("bc11 cannot read images in the format `{name}`")),
    }
}

fn boot(text: &str, mut switches: Switches) -> Result<Command, String> {
    let (name, rest) = first_word(text);
    switches.take(rest);
    if name.is_empty() {
        return Ok(Command::Boot(None, switches));
    }
    let (device, unit) = match Target::parse(name)? {
        Target::Lacking(title) => return Ok(Command::Impossible(lacks(title))),
        Target::Cpu => (DeviceKind::BOOT_ROM, None),
        Target::Device(kind, unit) if kind.has_bootstrap() || kind == DeviceKind::BOOT_ROM => {
            (kind, unit)
        }
        _ => return Err("only disks, magtapes and `rom` can be booted".into()),
    };
    let unit = unit.unwrap_or(0);
    Ok(Command::Boot(Some(Drive { device, unit }), switches))
}

fn go(text: &str, resets: bool) -> Result<Command, String> {
    let (address, rest) = match first_word(text) {
        (word, _) if word.is_empty() || word.eq_ignore_ascii_case("until") => (None, text),
        (word, rest) => (Some(octal(word, 16)? as u16), rest),
    };
    let until = match after("until", rest) {
        Some(place) if place.starts_with(|first: char| first.is_ascii_digit()) => {
            Some(breakpoint(place, Vec::new(), true)?)
        }
        Some(output) => Some(Command::Expect(Expectation::parse(output)?)),
        None if rest.is_empty() => None,
        None => return Err(format!("`{rest}` is not expected after the address")),
    };
    Ok(Command::Go {
        address,
        resets,
        until: until.map(Box::new),
    })
}

fn breakpoint(text: &str, actions: Vec<String>, is_temporary: bool) -> Result<Command, String> {
    let (places, count) = text.split_at(text.find('[').unwrap_or(text.len()));
    Ok(Command::Break {
        addresses: addresses(places)?,
        count: repeat_count(count)?.0,
        actions,
        is_temporary,
    })
}

fn addresses(text: &str) -> Result<Vec<u16>, String> {
    let address = |text: &str| octal(text.trim(), 16).map(|address| address as u16);
    text.split(',').map(address).collect()
}
