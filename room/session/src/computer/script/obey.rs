//! Obeys the commands that act on the machine.

use std::path::{Path, PathBuf};

use bc11_emu::devices::DriveType;
use bc11_emu::formats::Tape;

use super::command::{Command, Unit};
use super::words::Switches;
use super::{Break, Failure, show};
use crate::computer::drives::Drive;
use crate::computer::medium::unpacked;
use crate::computer::mounting::Mounting;
use crate::computer::paper::{Existing, Paper};
use crate::text::printable;
use crate::{Computer, ListenRequest};

/// After so many, a file's warnings are no longer given.
const MOST_WARNINGS: usize = 100;

impl Computer {
    /// Adds to `text` what the command prints.
    pub(super) fn obey(&mut self, command: Command, text: &mut String) -> Result<(), Failure> {
        let now = self.machine.now();
        match command {
            Command::Set(settings) => {
                let devices = self.packs.occupied();
                settings.into_iter().try_for_each(|it| self.apply(it))?;
                if devices != self.packs.occupied() {
                    self.raise_barrier("the command file detached a file");
                }
            }
            Command::Show(subject) => match self.show(&subject) {
                Some(shown) => *text += &shown,
                None => self.warn(format!("`show {subject}` has nothing to show here")),
            },
            Command::Deposit(deposit) => deposit.obey(&mut self.machine)?,
            Command::Examine(examine) => examine.obey(&self.machine, text)?,
            Command::Load(path) => {
                let bytes = unpacked(self.read_tape(&self.find(&path))?)?;
                self.machine.load_tape(&Tape::parse(&bytes)?)?;
            }
            Command::Attach(unit, path, switches) => {
                self.raise_barrier("the command file attached a file");
                self.attach(unit, &path, switches)?;
            }
            Command::Detach(unit) => {
                self.raise_barrier("the command file detached a file");
                let paper = [Paper::Punch, Paper::Printer].map(Unit::Paper);
                let drives = self.packs.occupied().into_iter().map(Unit::Drive);
                let all = || drives.chain(paper).chain([Unit::Reader]).collect();
                for unit in unit.map_or_else(all, |unit| vec![unit]) {
                    self.detach(unit);
                }
            }
            Command::Rewind(Drive { device, unit }) => {
                let pack = self.machine.devices_mut().pack_in_mut(device, unit);
                let tape = pack.filter(|pack| pack.drive() == DriveType::Magtape);
                tape.ok_or("no magtape is attached to that drive")?.rewind();
            }
            Command::Boot(drive, switches) => {
                let last = self.packs.booted.or(self.packs.occupied().first().copied());
                let drive = drive.or(last).ok_or("no pack is attached")?;
                if drive.device.units() == 0 {
                    self.enable(drive.device)?;
                }
                self.boot(drive, switches.has(b'o'))?;
                self.run_until(u64::MAX);
            }
            Command::Reset => self.machine.reset(),
            Command::Go {
                address,
                resets,
                until,
            } => {
                until.map_or(Ok(()), |until| self.obey(*until, text))?;
                if resets {
                    self.machine.reset();
                }
                // Setting the PC would end a WAIT that an `expect` has interrupted.
                if address.is_some() || !self.machine.is_waiting() {
                    self.machine.set_pc(address.unwrap_or(self.machine.pc()));
                }
                self.run_until(u64::MAX);
            }
            Command::Step(count) => {
                self.run_until(self.machine.instructions().saturating_add(count));
            }
            Command::Break {
                addresses,
                count,
                actions,
                is_temporary,
            } => {
                let script = self.script();
                script.breaks.retain(|it| !addresses.contains(&it.address));
                let line = script.line;
                script.breaks.extend(addresses.iter().map(|&address| Break {
                    address,
                    count,
                    actions: actions.clone(),
                    is_temporary,
                    line,
                }));
            }
            Command::NoBreak(addresses) => {
                self.clear_breaks(|it| {
                    addresses
                        .as_ref()
                        .is_none_or(|all| all.contains(&it.address))
                });
            }
            Command::Expect(expectation) => {
                let script = self.script();
                script.dialogue.expect(expectation, script.line)?;
            }
            Command::NoExpect(pattern) => {
                let rules = &mut self.script().dialogue.rules;
                rules.retain(|rule| pattern.as_ref().is_some_and(|it| *it != rule.text));
            }
            Command::Send(sending) => self.script().dialogue.send(sending, now)?,
            Command::NoSend => self.script().dialogue.discard_keys(),
            Command::Echo(line) => *text += &line,
            Command::ChangeFolder(path) => self.script().search.change_folder(&path),
            Command::Help => *text += show::HELP,
            Command::Flow(flow) => self.steer(flow)?,
            Command::Warning(warning) => self.warn(warning),
            Command::Impossible(cause) => return Err(cause.into()),
            Command::Nothing => {}
        }
        Ok(())
    }

    fn run_until(&mut self, instructions: u64) {
        let script = self.script();
        script.running_until = Some(instructions);
        script.has_run = true;
    }

    /// Where a file that is to be read is.
    pub(super) fn find(&self, path: &Path) -> PathBuf {
        let Some(script) = &self.script else {
            return path.into();
        };
        let beside = script.frames.last().map_or(&script.path, |it| &it.path);
        script.search.find(&*self.files, path, beside)
    }

    /// Whether the command may make files and open ports. A snapshot may have come from anyone.
    fn is_trusted(&mut self) -> bool {
        self.paper.obeys_commands || self.script().is_operated
    }

    fn attach(&mut self, unit: Unit, path: &Path, switches: Switches) -> Result<(), Failure> {
        match unit {
            Unit::Reader => self.attach_reader(&self.find(path))?,
            Unit::Paper(paper) if self.is_trusted() => {
                let replaces = switches.has(b'n') || (paper == Paper::Punch && !switches.has(b'a'));
                let existing = if replaces {
                    Existing::Replace
                } else {
                    Existing::Append
                };
                let path = self.script().search.place(path);
                self.attach_paper(paper, &path, existing)?;
            }
            Unit::Paper(paper) => paper.device(&mut self.machine).attach(),
            Unit::Drive(place) => {
                let path = self.find(path);
                self.reserve(&path)?;
                if switches.has(b'n') && self.files.exists(&path) {
                    self.warn(format!(
                        "{} exists, and -n does not erase it",
                        path.display()
                    ));
                }
                let may_create = self.is_trusted();
                let script = self.script();
                let drops_changes = !script.is_extended && !script.is_operated;
                let options = *script.options_of(place);
                let how = Mounting {
                    drive: options.drive,
                    is_locked: options.is_locked || switches.has(b'r'),
                    may_be_new: !switches.has(b'e') && !switches.has(b'r'),
                    may_create,
                    drops_changes,
                };
                self.mount(place, &path, how)?;
            }
        }
        Ok(())
    }

    fn detach(&mut self, unit: Unit) {
        match unit {
            Unit::Reader => self.machine.devices_mut().reader.mount(Vec::new()),
            Unit::Paper(paper) => self.paper.detach(&mut self.machine, paper),
            Unit::Drive(place) => self.unmount(place, true),
        }
    }

    pub(super) fn listen(&mut self, request: ListenRequest) {
        if let (Some(kind), Some(line)) = (request.device, request.line) {
            let count = self.machine.devices().lines(kind).len();
            if usize::from(line) >= count {
                self.warn(format!(
                    "the {kind} has {count} lines, from 0, and so no line {line}"
                ));
            }
        }
        if self.is_trusted() {
            self.raise_barrier("the command file asked for a port");
            self.listen_requests.push(request);
        } else {
            self.warn("a resumed run opens no port that it is not given afresh".into());
        }
    }

    /// Says something once, however many lines give cause.
    pub(super) fn warn(&mut self, warning: String) {
        let script = self.script();
        let warning = printable(&warning);
        if script.is_operated {
            self.notes.push(warning);
        } else if !script.warnings.contains(&warning) && script.warnings.len() < MOST_WARNINGS {
            let line = script.line;
            let path = printable(&script.frame().path.to_string_lossy());
            let note = format!("{path}, line {line}: {warning}");
            script.warnings.push(warning);
            self.notes.push(note);
        }
    }
}
