//! The devices that a command can name.

use bc11_emu::devices::DeviceKind;

use crate::ListenRequest;
use crate::catalog::lacking_named;
use crate::computer::drives::Drive;

#[derive(Clone, Copy)]
pub(super) enum Target {
    Cpu,
    Keyboard,
    Screen,
    /// A Massbus adapter, which comes and goes with its drives.
    Adapter,
    /// With the unit, if one was given.
    Device(DeviceKind, Option<usize>),
    /// One that bc11 does not have, by its title.
    Lacking(&'static str),
}

impl Target {
    pub(super) fn parse(word: &str) -> Result<Self, String> {
        let word = word.to_ascii_lowercase();
        let name = word.trim_end_matches(|character: char| character.is_ascii_digit());
        let unit = word[name.len()..].parse().ok();
        let unknown = || format!("there is no unit or device `{word}`");
        let kind = match name {
            "cpu" | "system" => return Ok(Self::Cpu),
            "tti" => return Ok(Self::Keyboard),
            "tto" => return Ok(Self::Screen),
            "rha" | "rhb" | "rhc" => return Ok(Self::Adapter),
            "dco" => DeviceKind::DC11,
            "dlo" | "ttix" | "ttox" => DeviceKind::DL11,
            _ => match lacking_named(name) {
                Some(entry) => return Ok(Self::Lacking(entry.title)),
                None => DeviceKind::with_mnemonic(name).ok_or_else(unknown)?,
            },
        };
        let units = kind.units();
        if units > 0 && name != word && unit.is_none_or(|unit| unit >= units) {
            let last = units - 1;
            return Err(format!(
                "there is no unit `{word}`: the last is {name}{last}"
            ));
        }
        Ok(Self::Device(kind, unit))
    }

    pub(super) fn drive(self) -> Option<Drive> {
        match self {
            Self::Device(device, unit) if device.units() > 0 => {
                let unit = unit.unwrap_or(0);
                Some(Drive { device, unit })
            }
            _ => None,
        }
    }
}

pub(super) fn has_lines(kind: DeviceKind) -> bool {
    kind.most_lines() > 0
}

/// Finds each `PORT` or `HOST:PORT` among the options. One after `line=N` is for that line alone.
pub(super) fn listen_requests(device: Option<DeviceKind>, options: &str) -> Vec<ListenRequest> {
    let (mut requests, mut line) = (Vec::new(), None);
    for item in options.split([',', ';', ' ', '\t']) {
        let port = item.rsplit(':').next().unwrap_or_default();
        match item.split_once('=') {
            Some((name, number)) if name.eq_ignore_ascii_case("line") => match number.parse() {
                Ok(number) => line = Some(number),
                Err(_) => return Vec::new(),
            },
            // One that is too large is still meant as a port, and fails when it is opened.
            None if port.parse::<u64>().is_ok() => requests.push(ListenRequest {
                device,
                line,
                address: item.into(),
            }),
            _ => {}
        }
    }
    requests
}

pub(super) fn lacks(title: &str) -> String {
    format!("bc11 has no {title}")
}

pub(super) fn goes_on_without(title: &str) -> String {
    format!("{}, and goes on without it", lacks(title))
}
