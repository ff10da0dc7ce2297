//! What `show` and `help` print.

use bc11_emu::devices::DeviceKind;

use super::target::{Target, has_lines, lacks};
use super::words::{expand, first_word};
use crate::{Computer, DriveStatus, SECOND};

pub(super) const HELP: &str = "\
attach [-r] UNIT FILE  put an image in a drive; -r locks it
detach UNIT|all        take it out
rewind UNIT            wind a magtape back to its start
lock UNIT, unlock UNIT forbid writing, or allow it
boot [UNIT|rom]        boot a drive, or the last one again
reset                  reset the processor and the devices
show [cpu|devices|UNIT]  the drives, or what is named
set DEVICE OPTION      as in `set rp1 rp06`, `set dz enabled`
attach dz PORT         let terminals connect by telnet
examine LIST, deposit LIST VALUE, load FILE, go [ADDRESS]
send \"TEXT\", expect \"TEXT\" COMMANDS, do FILE
Disks: rk rl rp rq rx ry. Tapes: tm tu ts tq. Paper: ptr ptp lpt.
";

impl Computer {
    /// `None` if the subject is not one of ours.
    pub(super) fn show(&self, text: &str) -> Option<String> {
        const SUBJECTS: &str = "configuration devices drives version time expect send break";
        let (subject, _) = first_word(text);
        let fitted =
            || (DeviceKind::ALL.iter()).filter(|&&it| self.machine.config().has_device(it));
        let script = self.script.as_ref()?;
        let lines: Vec<String> = match (Target::parse(subject), expand(subject, SUBJECTS)) {
            (Ok(Target::Cpu), _) => vec![self.show_cpu()],
            (Ok(Target::Lacking(title)), _) => vec![lacks(title)],
            (Ok(target @ Target::Device(kind, unit)), _) => match target.drive().zip(unit) {
                Some((drive, _)) => {
                    let name = drive.to_string();
                    let drives = self.packs.statuses(&self.machine);
                    let found = drives.iter().find(|it| it.name == name);
                    vec![found.map_or(format!("{name}  empty"), show_drive)]
                }
                None => self.show_device(kind),
            },
            (_, Some("configuration" | "devices")) => {
                let devices = fitted().flat_map(|&kind| self.show_device(kind));
                [self.show_cpu()].into_iter().chain(devices).collect()
            }
            (_, Some("version")) => vec![format!("bc11 {}", env!("CARGO_PKG_VERSION"))],
            (_, Some("time")) => {
                let (now, count) = (self.machine.now(), self.machine.instructions());
                let (seconds, thousandths) = (now / SECOND, now % SECOND / 1_000_000);
                vec![format!(
                    "{seconds}.{thousandths:03} s, {count} instructions"
                )]
            }
            (_, Some("expect")) => (script.dialogue.rules.iter())
                .map(|rule| format!("expect \"{}\" {}", rule.text, rule.actions.join("; ")))
                .collect(),
            (_, Some("send")) => {
                vec![format!(
                    "send \"{}\"",
                    script.dialogue.unsent().escape_ascii()
                )]
            }
            (_, Some("break")) => (script.breaks.iter())
                .map(|it| format!("break {:o}; {}", it.address, it.actions.join("; ")))
                .collect(),
            (_, found) if found.is_some() || subject.is_empty() => {
                match &self.packs.statuses(&self.machine)[..] {
                    [] => vec!["Every drive is empty.".into()],
                    drives => drives.iter().map(show_drive).collect(),
                }
            }
            _ => return None,
        };
        Some(lines.iter().flat_map(|line| [line, "\n"]).collect())
    }

    fn show_cpu(&self) -> String {
        let config = self.machine.config();
        let with = if config.floating_point { "with" } else { "no" };
        let (model, kilobytes) = (config.model, config.memory >> 10);
        format!("cpu   {model}, {kilobytes} KB, {with} floating point")
    }

    fn show_device(&self, kind: DeviceKind) -> Vec<String> {
        let (name, devices) = (kind.mnemonic(), self.machine.devices());
        if !self.machine.config().has_device(kind) {
            return vec![format!("{name:5} {kind}, not fitted")];
        }
        let mut line = format!("{name:5} {kind} at {:06o}", devices.address(kind));
        if devices.vector(kind) != 0 {
            line += &format!(", vector {:o}", devices.vector(kind));
        }
        if has_lines(kind) {
            line += &format!(", {} lines", devices.lines(kind).len());
        }
        let drives = self.packs.statuses(&self.machine);
        let own = drives.iter().filter(|it| it.name.starts_with(name));
        let own = own.map(|drive| format!("  {}", show_drive(drive)));
        [line].into_iter().chain(own).collect()
    }
}

fn show_drive(status: &DriveStatus) -> String {
    let mut line = format!("{}  {}, {}", status.name, status.drive, status.file);
    if status.drive == bc11_emu::devices::DriveType::Magtape {
        line += &format!(", at byte {} of {}", status.position, status.capacity);
    }
    for (holds, remark) in [
        (status.is_locked, ", locked"),
        (status.is_changed, ", changed only in memory"),
    ] {
        line += if holds { remark } else { "" };
    }
    line
}
