//! The commands of a SIMH command file, and how a line is read.

use std::path::PathBuf;

use bc11_emu::Model;
use serde::{Deserialize, Serialize};

use super::location::{Span, octal};
use super::paper::Paper;

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Command {
    SetCpu(Vec<CpuOption>),
    Deposit(Vec<Span>, u32),
    Examine(Vec<Span>),
    Load(PathBuf),
    Attach {
        unit: Unit,
        path: PathBuf,
        read_only: bool,
    },
    Boot(Disk),
    Go(Option<u16>),
    Step(u64),
    Echo(String),
    Quit,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum CpuOption {
    Model(Model),
    Memory(u32),
    FloatingPoint(bool),
    /// Asks for what is always so.
    Nothing,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Unit {
    Reader,
    Paper(Paper),
    Disk(Disk),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Disk {
    Rk(u8),
    Rl(u8),
}

const LONGEST_LIST: usize = 100;

/// A command may be shortened, and the first name that it begins decides, as in SIMH.
const NAMES: [&str; 12] = [
    "examine", "deposit", "go", "step", "boot", "attach", "load", "exit", "quit", "bye", "set",
    "echo",
];

impl Command {
    /// Reads a line that is neither blank nor a comment.
    pub(super) fn parse(line: &str) -> Result<Self, String> {
        let (verb, rest) = first_word(line);
        let verb = verb.to_ascii_lowercase();
        let name = NAMES
            .into_iter()
            .find(|name| name.starts_with(&verb))
            .unwrap_or_default();
        if name == "echo" {
            return Ok(Self::Echo(rest.into()));
        }
        let rest = rest.split(';').next().unwrap_or_default().trim_end();
        let (first, after_first) = first_word(rest);
        match name {
            "examine" | "deposit" | "load" | "go" | "step" | "boot" if rest.starts_with('-') => Err("switches are not supported here".into()),
            "examine" => Ok(Self::Examine(spans(without_cpu(rest))?)),
            "deposit" => {
                let (places, value) = first_word(without_cpu(rest));
                let places = spans(places)?;
                let bits = places.iter().map(Span::bits).min().unwrap_or(0);
                Ok(Self::Deposit(places, octal(value, bits)?))
            }
            "go" if rest.is_empty() => Ok(Self::Go(None)),
            "go" => Ok(Self::Go(Some(octal(rest, 16)? as u16))),
            "step" if rest.is_empty() => Ok(Self::Step(1)),
            "step" => rest.parse().ok().filter(|&count| count > 0).map(Self::Step).ok_or("a step count is a decimal number above 0".into()),
            "boot" => match unit(rest)? {
                Unit::Disk(disk) => Ok(Self::Boot(disk)),
                _ => Err("only rk and rl drives can be booted".into()),
            },
            "attach" => {
                let read_only = first.eq_ignore_ascii_case("-r");
                let (name, file) = first_word(if read_only { after_first } else { rest });
                Ok(Self::Attach { unit: unit(name)?, path: path(file)?, read_only })
            }
            "load" => Ok(Self::Load(path(rest)?)),
            "exit" | "quit" | "bye" => Ok(Self::Quit),
            "set" if first.eq_ignore_ascii_case("cpu") => after_first.split(',').map(cpu_option).collect::<Result<_, _>>().map(Self::SetCpu),
            _ => Err("unsupported command (there are set cpu, d, e, load, att, boot, go, step, echo and quit)".into()),
        }
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// The device's name may stand before its registers.
fn without_cpu(text: &str) -> &str {
    let (word, rest) = first_word(text);
    if word.eq_ignore_ascii_case("cpu") {
        rest
    } else {
        text
    }
}

fn spans(text: &str) -> Result<Vec<Span>, String> {
    if text.is_empty() {
        return Err("an address or a register is missing".into());
    }
    if text.split(',').count() > LONGEST_LIST {
        return Err(format!("a list has at most {LONGEST_LIST} items"));
    }
    text.split(',')
        .map(|span| Span::parse(span.trim()))
        .collect()
}

fn path(text: &str) -> Result<PathBuf, String> {
    let unquoted = text
        .strip_prefix('"')
        .and_then(|text| text.strip_suffix('"'))
        .unwrap_or(text);
    if unquoted.is_empty() {
        Err("the file's name is missing".into())
    } else {
        Ok(unquoted.into())
    }
}

fn unit(name: &str) -> Result<Unit, String> {
    match name.to_ascii_lowercase().as_bytes() {
        b"ptr" => Ok(Unit::Reader),
        b"ptp" => Ok(Unit::Paper(Paper::Punch)),
        b"lpt" => Ok(Unit::Paper(Paper::Printer)),
        b"rk" => Ok(Unit::Disk(Disk::Rk(0))),
        b"rl" => Ok(Unit::Disk(Disk::Rl(0))),
        [b'r', b'k', digit @ b'0'..=b'7'] => Ok(Unit::Disk(Disk::Rk(digit - b'0'))),
        [b'r', b'l', digit @ b'0'..=b'3'] => Ok(Unit::Disk(Disk::Rl(digit - b'0'))),
        _ => Err(format!(
            "there is no unit `{name}` (there are rk0 to rk7, rl0 to rl3, ptr, ptp and lpt)"
        )),
    }
}

fn cpu_option(text: &str) -> Result<CpuOption, String> {
    let text = text.trim().to_ascii_lowercase();
    let size = |suffix, unit: u32| {
        text.strip_suffix(suffix)?
            .parse::<u32>()
            .ok()?
            .checked_mul(unit)
    };
    match text.as_str() {
        "fpp" | "fis" => Ok(CpuOption::FloatingPoint(true)),
        "nofpp" | "nofis" => Ok(CpuOption::FloatingPoint(false)),
        "idle" | "noidle" | "eis" | "mmu" => Ok(CpuOption::Nothing),
        _ if text.starts_with("11/") => text
            .parse::<Model>()
            .map(CpuOption::Model)
            .map_err(|error| error.to_string()),
        _ => size('k', 1 << 10)
            .or(size('m', 1 << 20))
            .map(CpuOption::Memory)
            .ok_or(format!(
                "`{text}` is no model, memory size or processor option"
            )),
    }
}
