//! `bc11 run`: a paper tape, a Unix a.out, a SIMH command file, or an image to boot.

use std::ffi::OsString;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use bc11_emu::formats::Aout;
use bc11_host::{Computer, HostFiles, Session, Unix, UnixRoot};
use bc11_session::contents::{FileKind, identify};
use bc11_session::{Files, InFile};
use clap::{Args, FromArgMatches};

use crate::failure::DebugFiles;
use crate::front::{Front, drive};
use crate::hardware::{Hardware, octal};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// A paper tape (.lda), a SIMH command file (.ini), a Unix a.out, or an image to boot
    file: PathBuf,
    /// Arguments for an a.out, a command file, or a tape that has our runtime
    #[arg(
        trailing_var_arg = true,
        allow_hyphen_values = true,
        value_name = "ARG"
    )]
    arguments: Vec<OsString>,
    /// The folder that an a.out sees as /, or a V7 pack or tape, which is copied into memory and
    /// may hold the a.out. Without it, it sees no file
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Start a tape here, in place of at its own address
    #[arg(long, value_name = "OCTAL", value_parser = octal)]
    start: Option<u16>,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    front: Front,
}

fn recognise(path: &Path, kind: Option<FileKind>) -> Result<FileKind> {
    Ok(match kind {
        // It is read again, which a pipe cannot be.
        Some(FileKind::Pack) if path.is_file() => FileKind::Pack,
        Some(kind @ (FileKind::Tape | FileKind::Aout | FileKind::Commands)) => kind,
        // Reading it as one will name the line that is wrong.
        Some(FileKind::Text) => FileKind::Commands,
        Some(FileKind::Snapshot) => {
            bail!("{}: this is a snapshot; use `bc11 resume`", path.display())
        }
        _ => bail!(
            "{}: this is not a paper tape, a PDP-11 a.out file or a command file (for a disk image, use `bc11 boot`)",
            path.display()
        ),
    })
}

pub(crate) fn main(options: Options) -> Result<u8> {
    let Options {
        file,
        arguments,
        root,
        start,
        hardware,
        front,
    } = options;
    let path = file.as_path();
    let root = root.as_deref().map(UnixRoot::open).transpose()?;
    // `/bin/sh` is the pack's, though the host has one too.
    let holds_it =
        |root: &&UnixRoot| root.is_copy() && (!path.exists() || path.has_root() && root.has(path));
    let file: Box<dyn Read> = match root.as_ref().filter(holds_it) {
        Some(root) => {
            if path.ends_with("bc") && arguments.iter().any(|it| it == "-l") {
                root.ensure_library()?;
            }
            Box::new(Cursor::new(root.read(path)?))
        }
        None => HostFiles.open(path).in_file(path)?,
    };
    let (kind, bytes) = identify(path, file)?;
    let kind = recognise(path, kind)?;
    ensure!(
        kind == FileKind::Tape || start.is_none(),
        "--start is for a paper tape"
    );
    // The program's name must not depend on where the host keeps it.
    let name = path.file_name().unwrap_or_default();
    let named = [name]
        .into_iter()
        .chain(arguments.iter().map(OsString::as_os_str));
    let named: Vec<&[u8]> = named.map(|it| it.as_encoded_bytes()).collect();
    let debug_files = DebugFiles::beside(path);
    let writes = hardware.pack_writes();
    let drive_and_explain = |session: &mut dyn Session| {
        let status = drive(session, &front, writes)?;
        let files = debug_files.as_ref().filter(|_| status != 0);
        if let Some(report) = files.and_then(|files| files.explain(session.machine(), status)) {
            crate::complain(&report);
        }
        Ok(status)
    };
    if kind == FileKind::Aout {
        hardware.ensure_only_model()?;
        let program = Aout::parse(&bytes).with_context(|| path.display().to_string())?;
        let mut unix = Unix::in_root(
            hardware.model,
            &program,
            &named,
            root.as_ref(),
            front.console(),
        )?;
        if let Some(files) = &debug_files {
            unix.set_symbols(files.symbols());
        }
        return drive_and_explain(&mut unix);
    }
    ensure!(root.is_none(), "--root is for a Unix a.out file");
    let mut setup = hardware.setup(&front)?;
    setup.start = start;
    setup.arguments = (arguments.iter().map(|it| it.to_string_lossy().into())).collect();
    let mut computer = match kind {
        FileKind::Tape => Computer::with_tape(path, &bytes, &setup)?,
        FileKind::Pack => Computer::with_disks(path, &[], &setup)?,
        _ => Computer::with_commands(path, &bytes, &setup)?,
    };
    if kind == FileKind::Tape && computer.takes_arguments() {
        computer.set_arguments(&named)?;
    } else if let Some(argument) = arguments.first().filter(|_| kind != FileKind::Commands) {
        bail!(
            "unexpected `{}`: only an a.out file or a command file takes arguments, or a tape that has our runtime",
            argument.display()
        );
    }
    if let Some(files) = &debug_files {
        computer.set_symbols(files.symbols());
    }
    drive_and_explain(&mut computer)
}

/// Runs a program as `bc11 run` does when it has no options.
pub(crate) fn plainly(program: &Path, arguments: &[OsString]) -> Result<u8> {
    let start = ["run".as_ref(), "--".as_ref(), program.as_os_str()];
    let words = start
        .into_iter()
        .chain(arguments.iter().map(OsString::as_os_str));
    let matches = Options::augment_args(clap::Command::new("run")).try_get_matches_from(words)?;
    main(Options::from_arg_matches(&matches)?)
}
