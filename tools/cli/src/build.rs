//! `bc11 build`: a `no_std` crate as a paper tape or a Unix executable, with its symbol map.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bc11_backend::{Crate, Error, Layout, Package, Program, System, Tape, Target, compile};

/// Where DEC's programs usually begin, clear of the trap and interrupt vectors.
const ORIGIN: u16 = 0o1000;

// A doc comment would become the command's description.
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// The crate's folder, or its Cargo.toml [default: the crate that the current folder is in]
    #[arg(value_name = "CRATE")]
    path: Option<PathBuf>,
    /// Arguments for the program. With --test: parts of the names of the tests to run, --exact,
    /// --ignored, --include-ignored, --nocapture and --list
    #[arg(last = true, value_name = "ARG", requires = "action")]
    pub(crate) arguments: Vec<OsString>,
    /// Run the program on the emulator, and exit with its status
    #[arg(long, group = "action")]
    run: bool,
    /// Run the crate's tests on the emulator, and write no program
    #[arg(long, group = "action", conflicts_with_all = ["output", "silent_panics"])]
    test: bool,
    /// Where to write the program [default: the binary's or the folder's name, with .lda or .out]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a Seventh Edition executable in place of a paper tape
    #[arg(long, alias = "aout")]
    pub(crate) a_out: bool,
    /// Give the executable 64 KB each of code and data, which needs an 11/45 or 11/70
    #[arg(long, requires = "a_out")]
    split: bool,
    /// The package to build, if CRATE is a workspace
    #[arg(short, long, value_name = "NAME")]
    package: Option<String>,
    /// The binary to build
    #[arg(long, value_name = "NAME", group = "target")]
    bin: Option<String>,
    /// The example to build
    #[arg(long, value_name = "NAME", group = "target")]
    example: Option<String>,
    /// Build the library
    #[arg(long, group = "target")]
    lib: bool,
    /// Cargo features to turn on, with commas between them
    #[arg(short = 'F', long)]
    features: Vec<String>,
    /// Turn on every feature
    #[arg(long)]
    all_features: bool,
    /// Leave the default features off
    #[arg(long)]
    no_default_features: bool,
    /// Where cargo keeps what it builds
    #[arg(long, value_name = "DIR", env = "CARGO_TARGET_DIR")]
    target_dir: Option<PathBuf>,
    /// How rustc optimises: z and s are for size, 1 to 3 for speed
    #[arg(long, value_name = "LEVEL", default_value = "z", value_parser = ["z", "s", "1", "2", "3"])]
    opt_level: String,
    /// Accepted as cargo does. Every build uses the release profile
    #[arg(long)]
    release: bool,
    /// The memory to keep from the heap for the stack [default: 8192]
    #[arg(long, value_name = "BYTES")]
    stack: Option<u16>,
    /// Do not check for stack overflow, as a program with several stacks must not
    #[arg(long)]
    no_stack_check: bool,
    /// Save room by leaving out the messages of panics
    #[arg(long)]
    silent_panics: bool,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
}

pub(crate) fn main(options: &Options) -> Result<u8> {
    let path = options.path.clone().map_or_else(enclosing_crate, Ok)?;
    ensure!(
        !path.is_file() || path.extension().is_none_or(|end| end != "rs"),
        "{} is only a part of a crate; give the folder that holds the crate's Cargo.toml",
        path.display()
    );
    let source = options.source(&path);
    let package = source.describe().map_err(|error| options.advise(error))?;
    if options.test {
        return crate::test::main(options, &source, &package);
    }
    let target = options.program_in(&package)?;
    let file = options.destination(&path, &target)?;
    // A library's own handler has never been called, and is most often an endless loop.
    let handles_panics = package.uses_runtime || target != Target::Library;
    let source = source.target(target);
    let (program, bytes) =
        options.build(&source.panic_handler(handles_panics && !options.silent_panics))?;
    let map = crate::debug_files::write(&file, &bytes, &program)?;
    let summary = format!(
        "{}: {} bytes of code and {} of data; its symbols are in {}\n",
        file.display(),
        program.text.len(),
        program.data.len() + usize::from(program.bss_size),
        map.display()
    );
    match (options.quiet, options.run) {
        (true, _) => {}
        // Standard output is the program's.
        (false, true) => drop(io::stderr().write_all(summary.as_bytes())),
        (false, false) => crate::print(summary.as_bytes())?,
    }
    if options.run {
        return crate::run::plainly(&file, &options.arguments);
    }
    Ok(0)
}

fn enclosing_crate() -> Result<PathBuf> {
    let here = std::env::current_dir()?;
    let mut folders = here.ancestors().map(PathBuf::from);
    let found = folders.find(|folder| folder.join("Cargo.toml").is_file());
    found
        .context("there is no Cargo.toml in this folder or above it; `bc11 new NAME` makes a crate")
}

impl Options {
    fn source(&self, path: &Path) -> Crate {
        let mut source = Crate::new(path)
            .features(&self.features)
            .default_features(!self.no_default_features)
            .all_features(self.all_features)
            .opt_level(&self.opt_level)
            .line_tables(true)
            .quiet(self.quiet);
        if let Some(package) = &self.package {
            source = source.package(package);
        }
        if let Some(folder) = &self.target_dir {
            source = source.target_dir(folder);
        }
        source
    }

    pub(crate) fn named_target(&self) -> Option<Target> {
        (self.bin.clone().map(Target::Binary))
            .or(self.example.clone().map(Target::Example))
            .or(self.lib.then_some(Target::Library))
    }

    fn program_in(&self, package: &Package) -> Result<Target> {
        let targets = || package.targets.iter().map(|(target, _)| target);
        let binary = |target: &Target| match target {
            Target::Binary(name) => Some(name.clone()),
            _ => None,
        };
        let binaries: Vec<_> = targets().filter_map(binary).collect();
        // Without the runtime, a binary beside a library is most likely for the host.
        let is_library = !package.uses_runtime && targets().any(|it| *it == Target::Library);
        Ok(
            match (self.named_target(), &package.default_run, &binaries[..]) {
                (Some(target), ..) => target,
                _ if is_library || binaries.is_empty() => Target::Library,
                (_, Some(name), _) | (_, _, [name]) => Target::Binary(name.clone()),
                _ => bail!("choose a binary with --bin: {}", binaries.join(", ")),
            },
        )
    }

    fn destination(&self, path: &Path, target: &Target) -> Result<PathBuf> {
        if let Some(output) = &self.output {
            return Ok(output.clone());
        }
        let path = path.canonicalize()?;
        let folder = path.ancestors().find(|path| path.is_dir());
        let name = match target {
            Target::Binary(name) | Target::Example(name) => Some(name),
            _ => self.package.as_ref(),
        };
        let name = name.map(Path::new).or(folder).and_then(Path::file_name);
        let extension = if self.a_out { "out" } else { "lda" };
        let name = name.context("name the program with --output")?;
        Ok(Path::new(name).with_added_extension(extension))
    }

    /// The program and its file's bytes. Warnings are printed.
    pub(crate) fn build(&self, source: &Crate) -> Result<(Program, Vec<u8>)> {
        let advise = |error| self.advise(error);
        let ir = source.emit_ir().map_err(advise)?;
        let (layout, system) = match (self.a_out, self.split) {
            (false, _) => (Layout::Single { origin: ORIGIN }, System::Tape),
            (true, false) => (Layout::Single { origin: 0 }, System::Unix),
            (true, true) => (Layout::Split, System::Unix),
        };
        let mut options = bc11_backend::Options::new(layout);
        options.system = Some(system);
        options.vectors_at_zero = !self.a_out;
        options.check_stack = !self.no_stack_check;
        options.stack_size = self.stack;
        let mut program = compile(&ir, &options).map_err(advise)?;
        if self.a_out && program.symbols.named("__vectors").is_some() {
            let warning = "under Unix the vectors are the kernel's, so no trap will use `.vectors`";
            program.warnings.push(warning.into());
        }
        let bytes = if self.a_out {
            program.to_aout()
        } else {
            tape(&program).map_err(advise)?
        };
        for warning in &program.warnings {
            crate::complain(&format_args!("warning: {warning}"));
        }
        Ok((program, bytes))
    }

    /// Adds what to do about it, where the back end cannot know.
    fn advise(&self, error: Error) -> anyhow::Error {
        match &error {
            Error::Undefined { name, .. } if name == "main" => anyhow!(
                "the crate has no entry; make it a binary, as `bc11 new` does, or give it `#[unsafe(no_mangle)] extern \"C\" fn main() -> u16`"
            ),
            Error::MissingManifest(_) if self.run || self.test => {
                let what = if self.run {
                    "program's arguments"
                } else {
                    "names of tests"
                };
                anyhow!("{error}. The {what} follow `--`")
            }
            Error::TooLarge { .. } => {
                let remedies = [
                    (
                        !self.split,
                        "The most room, 64 KB each for code and data, is with --a-out --split",
                    ),
                    (
                        self.opt_level != "z",
                        "The smallest code is from --opt-level z",
                    ),
                    (
                        !self.silent_panics && !self.test,
                        "Panics take less room with --silent-panics",
                    ),
                ];
                let remedies = remedies.into_iter().filter(|it| it.0);
                let advice: String = remedies.map(|it| format!(". {}", it.1)).collect();
                anyhow!("{error}{advice}")
            }
            _ => error.into(),
        }
    }
}

fn tape(program: &Program) -> Result<Vec<u8>, Error> {
    // The stack grows down from the loaders, and has no checks if its depth is known.
    let stack = program.symbols.named("main").and_then(|main| main.stack);
    let size = program.text.len()
        + program.data.len()
        + usize::from(program.bss_size)
        + usize::from(stack.unwrap_or(0));
    let limit = usize::from(Tape::LIMIT - program.text_address);
    if size > limit {
        let what = "its code, data and stack".into();
        return Err(Error::TooLarge { what, size, limit });
    }
    program.to_tape()
}
