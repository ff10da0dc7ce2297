//! `bc11 race`: each line on several machines at once.

mod command_lane;
mod host_lane;
mod prover;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::ensure;
use bc_core::Dialect;
use bc_native::{BcOptions, Environment, Job, Source};
use bc11_compare::Participant;
use bc11_host::{Speed, read_file};
use bc11_race::{Entrant, GenuineFiles, Race, lane_job};
use bc11_ui::RaceOptions;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::compare::process::HIDDEN_VARIABLE;
use crate::compare::{PROBE_TIME, TROUBLE, witnesses};
use command_lane::CommandLane;
use host_lane::HostLane;
use prover::{MakeWitness, ThreadProver};

/// More panes than this would be too narrow to read.
const MOST_ENTRANTS: usize = 6;

// A doc comment would become the command's description.
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    #[command(flatten)]
    language: BcOptions,
    /// The lines are dc
    #[arg(long, help_heading = "Racing")]
    dc: bool,
    #[command(flatten, next_help_heading = "Racing")]
    field: Field,
    #[command(flatten, next_help_heading = "Racing")]
    front: RaceOptions,
}

// Who races, beside our two engines.
#[derive(clap::Args, Default)]
#[group(skip)]
pub(crate) struct Field {
    /// Add the genuine Seventh Edition bin/bc and bin/dc, from a folder, a pack or the V7 tape
    #[arg(long, value_name = "DIR")]
    pub(crate) v7_root: Option<PathBuf>,
    /// Add another bc; it gets the lines on standard input
    #[arg(long, value_name = "COMMAND")]
    against: Vec<String>,
    /// Like --against, for a command that you know to be the dialect's original
    #[arg(long, value_name = "COMMAND")]
    against_original: Vec<String>,
    /// Race these dialects, each on a PDP-11, in place of our two engines: v7,gnu
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        value_parser = dialect_parser(),
        ignore_case = true,
        conflicts_with = "dialect"
    )]
    pub(crate) dialects: Vec<&'static Dialect>,
}

fn dialect_parser() -> impl TypedValueParser<Value = &'static Dialect> {
    PossibleValuesParser::new(Dialect::EVERY.iter().map(|dialect| dialect.name))
        .try_map(|name| Dialect::named(&name).ok_or("no such dialect"))
}

pub(crate) fn main(options: &Options) -> u8 {
    race(options).unwrap_or_else(|error| {
        crate::report(&error);
        TROUBLE
    })
}

fn race(options: &Options) -> anyhow::Result<u8> {
    let job_in = |dialect: Option<&&Dialect>| {
        let mut environment = Environment::of_process().without(HIDDEN_VARIABLE);
        if let Some(dialect) = dialect {
            environment = environment.with("BC_DIALECT", dialect.name);
        }
        options.language.job(&environment)
    };
    for dialect in &options.field.dialects {
        job_in(Some(dialect))?;
    }
    let mut job = job_in(options.field.dialects.first())?;
    if options.dc {
        crate::compare::change_to_dc(&mut job)?;
    }
    let mut race = assemble(Duration::ZERO, &job, &options.field, options.front.speed())?;
    for source in &job.sources {
        match source {
            Source::Expressions(lines) => race.enter(lines),
            Source::File(path) if path != Path::new("-") => {
                race.enter(&bc_native::Decoder::decode(&read_file(path)?));
            }
            _ => {}
        }
    }
    bc11_ui::run_race(&mut race, &options.front)
}

/// A race on this host, with its threads and processes.
pub(crate) fn assemble(
    now: Duration,
    job: &Job,
    field: &Field,
    speed: Speed,
) -> anyhow::Result<Race> {
    let mut entrants: Vec<(Entrant, MakeWitness)> = Vec::new();
    let guest = || maker(|job| witnesses::guest(job, None));
    if field.dialects.is_empty() {
        let host = Entrant::host(job, HostLane::new(job));
        entrants.push((host, maker(|_| Ok(witnesses::host()))));
        entrants.push((Entrant::guest(job)?, guest()));
    }
    for &dialect in &field.dialects {
        let mut job = job.clone();
        job.dialect = dialect;
        entrants.push((Entrant::guest(&job)?.named_by_dialect(), guest()));
    }
    if let Some(path) = &field.v7_root {
        let root = witnesses::v7_root(job, path)?;
        let (files, folder) = root.place();
        let genuine = Entrant::genuine(job, GenuineFiles::read(job, &*files, folder)?)?;
        entrants.push((genuine, maker(move |job| witnesses::genuine(job, &root))));
    }
    let commands = field.against.iter().map(|line| (line.clone(), false));
    let originals = field
        .against_original
        .iter()
        .map(|line| (line.clone(), true));
    for (line, is_original) in commands.chain(originals) {
        let entrant = Entrant::outside(&line, job, CommandLane::new(job, &line)?);
        let witness = move |job: &Job| match is_original {
            true => witnesses::original_command(job, &line),
            false => witnesses::command(job, &line, PROBE_TIME),
        };
        entrants.push((entrant, maker(witness)));
    }
    ensure!(
        (2..=MOST_ENTRANTS).contains(&entrants.len()),
        "a race takes from 2 to {MOST_ENTRANTS} machines, and this has {}",
        entrants.len()
    );
    let (entrants, makers) = entrants.into_iter().unzip();
    let prover = ThreadProver::new(lane_job(job), makers);
    Ok(Race::new(now, entrants, speed).with_prover(prover))
}

fn maker(
    make: impl Fn(&Job) -> anyhow::Result<Participant> + Send + Sync + 'static,
) -> MakeWitness {
    Arc::new(make)
}
