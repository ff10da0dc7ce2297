//! Drives a race in the host's terminal, or on the bare streams.

mod plain;
mod saving;
mod windowed;

use std::path::PathBuf;

use anyhow::Result;
use bc11_host::{Console, Speed};
use bc11_race::{Race, Transcript};

use saving::SavedFile;

/// How a race is shown, paced and kept.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
#[group(skip)]
#[non_exhaustive]
pub struct RaceOptions {
    /// How fast the PDP-11s run: real, a factor such as 10x, or max [default: real; in a pipe, max]
    #[arg(long)]
    pub speed: Option<Speed>,
    /// Print the answers one after another, for screen readers and logs
    #[arg(long)]
    pub plain: bool,
    /// Keep the lines in FILE, which must be new, as a program for `bc11 compare`
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Record the race's window in FILE
    #[arg(long, value_name = "FILE", conflicts_with = "plain")]
    pub record: Option<PathBuf>,
}

impl RaceOptions {
    /// The speed to start at.
    pub fn speed(&self) -> Speed {
        self.speed.unwrap_or(match Console::of_stdin() {
            Console::Terminal => Speed::Times(1.0),
            Console::Pipe => Speed::Max,
        })
    }

    fn has_window(&self) -> bool {
        let mut options = crate::Options::default();
        options.plain |= self.plain;
        options.has_window()
    }
}

/// Runs a race whose time is zero, until its input ends or the user leaves. Gives the exit status:
/// in a pipe, 1 if any line's answers differed.
pub fn run_race(race: &mut Race, options: &RaceOptions) -> Result<u8> {
    let has_window = options.has_window();
    anyhow::ensure!(
        has_window || options.record.is_none(),
        "--record needs a terminal to draw the race on"
    );
    let file = options.save.as_deref().map(SavedFile::create).transpose()?;
    match Console::of_stdin() {
        _ if has_window => windowed::run(race, file, options.record.as_deref()),
        Console::Terminal => plain::run(race, file, Transcript::without_entries(), true),
        Console::Pipe => plain::run(race, file, Transcript::default(), false),
    }
}
