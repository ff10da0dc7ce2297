//! `bc11 build`: a `no_std` crate as a paper tape or a Unix executable, with its symbol map.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use bc11_backend::{Crate, Error, Layout, Program, Tape, compile};

/// Where DEC's programs usually begin, clear of the trap and interrupt vectors.
const ORIGIN: u16 = 0o1000;

/// The back end's own `_start` is for a bare machine. Unix has set up the stack, and wants `exit`.
const UNIX_START: &str = r#"
module asm ".ifdef pdp11"
module asm "_start: jsr pc, main"
module asm "        trap 1"
module asm ".endif"
"#;

// A doc comment would become the command's description.
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// The crate's folder, or its Cargo.toml
    #[arg(value_name = "CRATE")]
    path: PathBuf,
    /// Where to write the program [default: the folder's name, with .lda or .out]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a Seventh Edition executable in place of a paper tape
    #[arg(long, alias = "aout")]
    a_out: bool,
    /// Give the executable 64 KB each of code and data, which needs an 11/45 or 11/70
    #[arg(long, requires = "a_out")]
    split: bool,
    /// The package to build, if CRATE is a workspace
    #[arg(short, long, value_name = "NAME")]
    package: Option<String>,
    /// Cargo features to turn on, with commas between them
    #[arg(short = 'F', long)]
    features: Vec<String>,
    /// How rustc optimises: z and s are for size, 1 to 3 for speed
    #[arg(long, value_name = "LEVEL", default_value = "z", value_parser = ["z", "s", "1", "2", "3"])]
    opt_level: String,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
}

pub(crate) fn main(options: &Options) -> Result<u8> {
    let mut source = Crate::new(&options.path)
        .features(&options.features)
        .opt_level(&options.opt_level)
        .quiet(options.quiet);
    if let Some(package) = &options.package {
        source = source.package(package);
    }
    let ir = source.emit_ir().map_err(advise)?;
    let file = options.destination()?;
    let map = file.with_extension("map");
    ensure!(
        file != map,
        "{} is the name that the symbol map needs",
        map.display()
    );
    ensure!(
        !map.is_file() || crate::run::map_beside(&file).is_some(),
        "{}: it exists and is not one of our symbol maps, so it is left alone",
        map.display()
    );
    let (program, bytes) = if options.a_out {
        executable(&ir, options.split)
    } else {
        tape(&ir)
    }
    .map_err(advise)?;
    for warning in &program.warnings {
        // A warning that cannot be shown is no reason to lose the program.
        let _ = writeln!(io::stderr(), "bc11: warning: {warning}");
    }
    for (path, bytes) in [(&file, bytes), (&map, program.symbols.to_string().into())] {
        bc11_host::write_file(path, &bytes)?;
    }
    if !options.quiet {
        writeln!(
            io::stdout(),
            "{}: {} bytes of code and {} of data; its symbols are in {}",
            file.display(),
            program.text.len(),
            program.data.len() + usize::from(program.bss_size),
            map.display()
        )?;
    }
    Ok(0)
}

impl Options {
    fn destination(&self) -> Result<PathBuf> {
        if let Some(output) = &self.output {
            return Ok(output.clone());
        }
        let path = self.path.canonicalize()?;
        let folder = path.ancestors().find(|path| path.is_dir());
        let name = self.package.as_deref().map(Path::new);
        let name = name.or(folder).and_then(Path::file_name);
        let extension = if self.a_out { "out" } else { "lda" };
        let name = name.context("name the program with --output")?;
        Ok(Path::new(name).with_added_extension(extension))
    }
}

fn link(ir: &str, layout: Layout) -> Result<Program, Error> {
    compile(ir, &bc11_backend::Options::new(layout))
}

fn executable(ir: &str, split: bool) -> Result<(Program, Vec<u8>), Error> {
    let layout = if split {
        Layout::Split
    } else {
        Layout::Single { origin: 0 }
    };
    let mut program = match link(&format!("{ir}{UNIX_START}"), layout) {
        Err(Error::Duplicate(name)) if name == "_start" => link(ir, layout),
        linked => linked,
    }?;
    if program.symbols.named("__vectors").is_some() {
        let warning = "under Unix the vectors are the kernel's, so no trap will use `.vectors`";
        program.warnings.push(warning.into());
    }
    let bytes = program.to_aout();
    Ok((program, bytes))
}

fn tape(ir: &str) -> Result<(Program, Vec<u8>), Error> {
    let mut options = bc11_backend::Options::new(Layout::Single { origin: ORIGIN });
    options.vectors_at_zero = true;
    let program = compile(ir, &options)?;
    // The stack grows down from the loaders, and nothing guards the data against it.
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
    let bytes = program.to_tape()?;
    Ok((program, bytes))
}

/// Adds what to do about it, where the back end cannot know.
fn advise(error: Error) -> anyhow::Error {
    match &error {
        Error::Undefined { name, .. } if name == "main" => anyhow!(
            "the crate has no entry; give it `#[unsafe(no_mangle)] extern \"C\" fn main() -> u16`"
        ),
        Error::TooLarge { .. } => {
            anyhow!("{error}. The most room, 64 KB each for code and data, is with --a-out --split")
        }
        _ => error.into(),
    }
}
