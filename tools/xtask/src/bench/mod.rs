//! `cargo xtask bench`: us and our peers on the same work, printed as the tables of `docs/performance.md`.

mod backwards;
mod compiler;
mod emulator;
mod guest;
mod host;
mod measure;
mod room;

use std::path::PathBuf;
use std::process::Command;

use anyhow::ensure;
use clap::ValueEnum;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// Which tables to make [default: all]
    races: Vec<Race>,
    /// Another bc for the host's table, beside the `bc` on the path; may be repeated
    #[arg(long, value_name = "NAME=PROGRAM", value_parser = host::Peer::parse)]
    peer: Vec<host::Peer>,
    /// How often each timing is taken; the least counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Race {
    /// The guest against Bell Labs' bc on everyday programs, in seconds on an 11/70
    GuestEveryday,
    /// The same on long numbers and single features, in instructions
    Guest,
    /// The bc paper's two timings (the genuine binaries need BC11_MEDIA)
    Paper,
    /// The back end against LLVM's MSP430 code, in bytes (needs rust-src)
    Size,
    /// Rust from `bc11 build` against C from V7's `cc -O` (needs rust-src and BC11_MEDIA)
    Compiler,
    /// The emulator against SIMH (Unix needs BC11_MEDIA)
    Emulator,
    /// What the window and the panel cost (Unix needs BC11_MEDIA)
    Room,
    /// Stepping backwards in the debugger (Unix needs BC11_MEDIA)
    Backwards,
    /// bc-native against other bcs on everyday programs
    HostEveryday,
    /// The same on long numbers and single features
    Host,
    /// Both engines against GNU bc, from start to exit
    StartUp,
    /// bc-native on work ten times the size
    Scaling,
}

/// The folders of everyday programs. The code is tuned on the first, and checked on the second.
const EVERYDAY: [&str; 2] = ["everyday", "held-out"];

/// Where things are, and how carefully to measure.
struct Bench {
    workloads: PathBuf,
    binaries: PathBuf,
    media: Option<PathBuf>,
    runs: u32,
}

impl Bench {
    fn command(&self, name: &str) -> Command {
        Command::new(self.binaries.join(name))
    }
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    if options.races == [Race::Size] {
        return guest::size();
    }
    let root = crate::root();
    let target = root.join("target");
    let build = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--release", "--bins", "--target-dir"])
        .arg(&target)
        .current_dir(&root)
        .status()?;
    ensure!(build.success(), "the release build failed");
    let bench = Bench {
        workloads: root.join("bench"),
        binaries: target.join("release"),
        media: std::env::var_os("BC11_MEDIA").map(PathBuf::from),
        runs: options.runs,
    };
    let races = if options.races.is_empty() {
        Race::value_variants()
    } else {
        &options.races
    };
    for race in races {
        match race {
            Race::GuestEveryday => guest::everyday(&bench)?,
            Race::Guest => guest::instructions(&bench)?,
            Race::Paper => guest::paper(&bench)?,
            Race::Size => guest::size()?,
            Race::Compiler => compiler::race(&bench)?,
            Race::Emulator => emulator::race(&bench)?,
            Race::Room => room::race(&bench)?,
            Race::Backwards => backwards::race(&bench)?,
            Race::HostEveryday => host::everyday(&bench, &options.peer)?,
            Race::Host => host::race(&bench, &options.peer)?,
            Race::StartUp => host::start_up(&bench)?,
            Race::Scaling => host::scaling(&bench)?,
        }
    }
    Ok(())
}

/// Starts a Markdown table, whose later columns are figures.
fn heading(columns: &[&str]) {
    println!("\n| {} |", columns.join(" | "));
    println!("| --- |{}", " ---: |".repeat(columns.len() - 1));
}

fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

/// Ends a table of `width` columns with the mean and the worst of the ratios in its last.
fn summary(width: usize, ratios: &[f64]) {
    let worst = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    for (title, ratio) in [("geometric mean", geometric_mean(ratios)), ("worst", worst)] {
        let mut cells = vec![String::new(); width];
        (cells[0], cells[width - 1]) = (title.to_owned(), format!("{ratio:.1}"));
        row(&cells);
    }
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
