//! The files behind the punch and the printer.

use std::path::{Path, PathBuf};

use bc11_emu::Machine;
use bc11_emu::devices::Printer;

use crate::contents::{is_text, object_to_snapshot};
use crate::{Error, Files, Objection, PaperFile};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Paper {
    Punch,
    Printer,
}

impl Paper {
    pub(super) fn device(self, machine: &mut Machine) -> &mut Printer {
        match self {
            Self::Punch => &mut machine.devices_mut().punch,
            Self::Printer => &mut machine.devices_mut().printer,
        }
    }

    fn objection(self) -> Objection {
        match self {
            Self::Punch => object_to_snapshot,
            Self::Printer => |old| (!is_text(old)).then_some("is not text"),
        }
    }

    fn has_no_file(self) -> Error {
        let name = match self {
            Self::Punch => "punch",
            Self::Printer => "printer",
        };
        Error::Machine(format!(
            "the {name} has output, and no file for it: resume with --{name} FILE"
        ))
    }
}

/// What becomes of a file that is already there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Existing {
    Replace,
    Append,
}

struct Attached {
    path: PathBuf,
    existing: Existing,
    file: Box<dyn PaperFile>,
}

impl Attached {
    fn is_open(&self) -> bool {
        self.file.is_open()
    }

    /// Whether the first write would discard what is there.
    fn will_replace(&self) -> bool {
        self.existing == Existing::Replace && !self.is_open()
    }
}

#[derive(Default)]
pub(super) struct PaperFiles {
    /// False in a resumed snapshot, which may have come from anyone.
    pub(super) obeys_commands: bool,
    attached: [Option<Attached>; 2],
    /// The packs and the program, which take no output at all.
    reserved: Vec<PathBuf>,
    /// The tapes that have been read, which may only be added to.
    tapes: Vec<PathBuf>,
}

impl PaperFiles {
    pub(super) fn writes_files(&self) -> bool {
        self.attached.iter().any(Option::is_some)
    }

    pub(super) fn attach(
        &mut self,
        files: &dyn Files,
        machine: &mut Machine,
        paper: Paper,
        path: &Path,
        existing: Existing,
    ) -> Result<(), Error> {
        let tapes = self.tapes.iter().filter(|_| existing == Existing::Replace);
        if self
            .reserved
            .iter()
            .chain(tapes)
            .any(|input| files.is_same_file(input, path))
        {
            return Err(is_an_input(path));
        }
        self.attached[paper as usize] = Some(Attached {
            path: path.into(),
            existing,
            file: files.open_paper(path, paper.objection())?,
        });
        paper.device(machine).attach();
        Ok(())
    }

    pub(super) fn detach(&mut self, machine: &mut Machine, paper: Paper) {
        self.attached[paper as usize] = None;
        paper.device(machine).detach();
    }

    /// Keeps all output away from a pack or a program.
    pub(super) fn reserve(&mut self, files: &dyn Files, path: &Path) -> Result<(), Error> {
        if !self.reserved.iter().any(|known| known == path) {
            self.reserved.push(path.into());
        }
        self.ensure_no_file(files, path, |_| true)
    }

    /// Keeps a tape from being replaced. It may be one that this run has punched.
    pub(super) fn protect_tape(&mut self, files: &dyn Files, path: &Path) -> Result<(), Error> {
        self.ensure_no_file(files, path, Attached::will_replace)?;
        if !self.files_at(files, path).any(Attached::is_open) {
            self.tapes.push(path.into());
        }
        Ok(())
    }

    fn files_at(&self, files: &dyn Files, path: &Path) -> impl Iterator<Item = &Attached> {
        let attached = self.attached.iter().flatten();
        attached.filter(move |file| files.is_same_file(&file.path, path))
    }

    fn ensure_no_file(
        &self,
        files: &dyn Files,
        path: &Path,
        clashes: fn(&Attached) -> bool,
    ) -> Result<(), Error> {
        if self.files_at(files, path).any(clashes) {
            return Err(is_an_input(path));
        }
        Ok(())
    }

    /// Writes out what the devices have produced, and says whether there was any. What cannot be
    /// written stays in its device, for another file or a snapshot.
    pub(super) fn store(
        &mut self,
        files: &dyn Files,
        machine: &mut Machine,
    ) -> Result<bool, Error> {
        let mut has_written = false;
        for paper in [Paper::Punch, Paper::Printer] {
            let device = paper.device(machine);
            let bytes = device.output();
            if bytes.is_empty() {
                continue;
            }
            // The two may share a file, which only the first to write replaces.
            let is_begun = self.attached[paper as usize].as_ref().is_some_and(|file| {
                file.will_replace() && self.files_at(files, &file.path).any(Attached::is_open)
            });
            let file = self.attached[paper as usize]
                .as_mut()
                .ok_or_else(|| paper.has_no_file())?;
            file.file
                .write(bytes, is_begun || file.existing == Existing::Append)?;
            device.take_output();
            has_written = true;
        }
        Ok(has_written)
    }
}

fn is_an_input(path: &Path) -> Error {
    Error::File {
        path: path.into(),
        cause: "it is to be read, so it cannot take the punch's or the printer's output".into(),
    }
}
