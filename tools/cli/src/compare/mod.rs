//! `bc11 compare`: the same programs on both engines and on other witnesses.

mod json;
mod junit;
mod parallel;
pub(crate) mod process;
mod programs;
mod report;
pub(crate) mod witnesses;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::ensure;
use bc_native::{BcOptions, Environment, Job, Language, Source};
use bc11_compare::{
    Accepted, Allowance, Comparison, Finding, Participant, Recorded, Restriction, Role, Survey,
    Verdict,
};

use junit::Junit;
use process::HIDDEN_VARIABLE;
use programs::Case;

const SAME: u8 = 0;
const DIFFERENT: u8 = 1;
pub(crate) const TROUBLE: u8 = 2;

/// The longest that a witness may take to show what it is.
pub(crate) const PROBE_TIME: Duration = Duration::from_secs(3);

// A doc comment would become the command's description.
#[derive(clap::Args)]
#[group(skip)]
// Here `--seed` belongs to the generator, and that of the language is `-E` alone.
#[command(mut_arg("first_seed", |seed| seed.long(None)))]
pub(crate) struct Options {
    #[command(flatten)]
    language: BcOptions,
    #[command(flatten, next_help_heading = "Comparing")]
    own: OwnOptions,
}

#[derive(clap::Args)]
struct OwnOptions {
    /// The programs are dc
    #[arg(long)]
    dc: bool,
    /// Join the files into one program; `-` is standard input
    #[arg(long)]
    together: bool,
    /// Compare N generated programs
    #[arg(long, value_name = "N", conflicts_with = "together")]
    random: Option<u64>,
    /// Which programs to generate [default: a new choice each time]
    #[arg(long, value_name = "S", requires = "random")]
    seed: Option<u64>,
    /// Generate only programs of this kind
    #[arg(long, value_name = "KIND", requires = "random")]
    only: Option<Only>,
    /// Go on after five disagreements, and report like ones together
    #[arg(long, requires = "random")]
    keep_going: bool,
    /// Pass the differences that this file lists
    #[arg(long, value_name = "FILE")]
    accept: Option<PathBuf>,
    /// Leave out our bc on the PDP-11
    #[arg(long, conflicts_with = "image")]
    no_pdp11: bool,
    /// Add another bc as a witness; it gets each program on standard input
    #[arg(long, value_name = "COMMAND")]
    against: Vec<String>,
    /// Like --against, for a command that you know to be the dialect's original
    #[arg(long, value_name = "COMMAND")]
    against_original: Vec<String>,
    /// Add the genuine Seventh Edition bin/bc and bin/dc, from a folder, a pack or the V7 tape
    #[arg(long, value_name = "DIR")]
    v7_root: Option<PathBuf>,
    /// Run this tape in place of the built-in image
    #[arg(long, value_name = "TAPE")]
    image: Option<PathBuf>,
    /// Cut a program that shows a disagreement down to a few lines, as --random does
    #[arg(long)]
    shrink: bool,
    /// Stop a witness after this long on one program
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Report in JSON
    #[arg(long)]
    json: bool,
    /// End the report with one line that counts the verdicts, as it does for a folder
    #[arg(long, conflicts_with = "json")]
    summary: bool,
    /// Also write the report to this file, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Only {
    /// Programs that run without an error or a warning
    ErrorFree,
    /// Error-free programs that use nothing beyond POSIX
    Posix,
}

/// The witnesses, and what is done about a disagreement among them.
struct Bench {
    comparison: Comparison,
    accepted: Option<Accepted>,
    shrinks: bool,
}

impl Bench {
    fn examine(&self, mut finding: Finding) -> anyhow::Result<Finding> {
        if let Some(accepted) = &self.accepted {
            finding = accepted.apply(&self.comparison, finding)?;
        }
        if self.shrinks && finding.verdict == Verdict::Disagreement {
            bc11_compare::shrink(&self.comparison, &mut finding)?;
        }
        Ok(finding)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit
        .filter(|limit| !limit.is_zero())
        .ok_or("it must be a positive number")
}

pub(crate) fn main(options: &Options) -> u8 {
    compare(options).unwrap_or_else(|error| {
        crate::report(&error);
        TROUBLE
    })
}

fn compare(options: &Options) -> anyhow::Result<u8> {
    let own = &options.own;
    let environment = Environment::of_process().without(HIDDEN_VARIABLE);
    let mut job = options.language.job(&environment)?;
    let mut sources = std::mem::replace(&mut job.sources, vec![Source::StandardInput]);
    sources.pop();
    job.hints = false;
    if own.dc {
        change_to_dc(&mut job)?;
    }
    let mut junit = own.junit.as_deref().map(Junit::new).transpose()?;
    let bench = Bench {
        accepted: own
            .accept
            .as_deref()
            .map(programs::read_accepted)
            .transpose()?,
        comparison: assemble(job, own)?,
        shrinks: if own.random.is_some() {
            own.keep_going
        } else {
            own.shrink
        },
    };
    let (counts, status) = match own.random {
        Some(count) => {
            ensure!(
                sources.is_empty(),
                "--random writes its own programs, and takes no files or -e"
            );
            compare_generated(&bench, count, own, junit.as_mut())?
        }
        None => compare_files(bench, &sources, own, junit.as_mut())?,
    };
    if own.summary || !own.json && programs::has_folder(&sources) {
        io::stdout().write_all(report::summary(&counts).as_bytes())?;
    }
    junit.map(Junit::finish).transpose()?;
    Ok(status)
}

/// Obeys `--dc`.
pub(crate) fn change_to_dc(job: &mut Job) -> anyhow::Result<()> {
    ensure!(
        job.language == Language::Bc && !job.settings.math_library,
        "-c and -l do not apply to dc"
    );
    job.language = Language::Dc;
    Ok(())
}

fn assemble(job: Job, options: &OwnOptions) -> anyhow::Result<Comparison> {
    let probe_time = options.timeout.min(PROBE_TIME);
    let host = witnesses::host();
    let mut participants = Vec::new();
    if !options.no_pdp11 {
        participants.push(witnesses::guest(&job, options.image.as_deref())?);
    }
    if let Some(root) = &options.v7_root {
        participants.push(witnesses::genuine(&job, &witnesses::v7_root(&job, root)?)?);
    }
    for command in &options.against {
        participants.push(witnesses::command(&job, command, probe_time)?);
    }
    for command in &options.against_original {
        participants.push(witnesses::original_command(&job, command)?);
    }
    // The built-in image needs no asking.
    for other in participants
        .iter_mut()
        .skip(usize::from(options.image.is_none() && !options.no_pdp11))
    {
        let (host, allowance) = (&*host.witness, Allowance::of(probe_time));
        if let Some(spoken) = bc11_compare::other_dialect(host, &*other.witness, &job, allowance)? {
            crate::complain(&format_args!(
                "warning: {} speaks the {} dialect, not {}; try --dialect {1}",
                other.name, spoken.name, job.dialect.name
            ));
            if !matches!(other.role, Role::Engine) {
                other.role = Role::Foreign;
            }
        }
    }
    Ok(Comparison::new(job, host, participants, options.timeout))
}

type Counts = BTreeMap<Verdict, u64>;

const NO_WITNESS: &str =
    "without the PDP-11 there is nothing to compare the host with: add --against";

fn compare_generated(
    bench: &Bench,
    count: u64,
    options: &OwnOptions,
    junit: Option<&mut Junit>,
) -> anyhow::Result<(Counts, u8)> {
    let comparison = &bench.comparison;
    ensure!(comparison.participants.len() > 1, NO_WITNESS);
    let restriction = match options.only {
        None => Restriction::None,
        Some(Only::ErrorFree) => Restriction::ErrorFree,
        Some(Only::Posix) if options.dc => anyhow::bail!("POSIX has no dc: use --only error-free"),
        Some(Only::Posix) => Restriction::Posix,
    };
    let seed = options.seed.unwrap_or_else(|| fastrand::u64(..1_000_000));
    let start = if options.keep_going {
        Survey::grouped
    } else {
        Survey::new
    };
    let survey = parallel::survey(bench, count, start(seed), restriction)?;
    let write = if options.json {
        json::survey
    } else {
        report::survey
    };
    io::stdout().write_all(write(comparison, &survey).as_bytes())?;
    if let Some(junit) = junit {
        junit.add_survey(comparison, &survey);
    }
    let status = survey
        .counts
        .keys()
        .map(|&verdict| status_of(verdict, false));
    // A disagreement matters more than a program that did not end.
    let status = status
        .filter(|&status| status != SAME)
        .min()
        .unwrap_or(SAME);
    Ok((survey.counts, status))
}

/// The user who names a file wants to hear of any difference that they have not accepted.
fn status_of(verdict: Verdict, is_named: bool) -> u8 {
    match verdict {
        Verdict::Same | Verdict::Accepted => SAME,
        Verdict::Stopped => TROUBLE,
        Verdict::Disagreement => DIFFERENT,
        _ if is_named => DIFFERENT,
        _ => SAME,
    }
}

/// Each program's part of the report is written as soon as it is known.
fn compare_files(
    mut bench: Bench,
    sources: &[Source],
    options: &OwnOptions,
    mut junit: Option<&mut Junit>,
) -> anyhow::Result<(Counts, u8)> {
    let cases = programs::read(sources, options.together, options.dc)?;
    let witnesses = bench.comparison.participants.len();
    if let Some(case) = cases
        .iter()
        .find(|case| witnesses == 1 && case.expected.is_none())
    {
        anyhow::bail!(
            "{}: {NO_WITNESS}, or name a folder that has its expected output",
            case.program.name
        );
    }
    let (mut counts, mut programs, mut status) = (Counts::new(), Vec::new(), SAME);
    for Case {
        program,
        expected,
        is_in_folder,
    } in cases
    {
        let recording = |output| Participant::new("expected", Recorded(output), Role::Recording);
        bench.comparison.participants.truncate(witnesses);
        bench
            .comparison
            .participants
            .extend(expected.map(recording));
        let comparison = &bench.comparison;
        let finding = bench.examine(comparison.try_program(program)?)?;
        let (text, own_status) = (
            report::finding(comparison, &finding, options.shrink),
            status_of(finding.verdict, !is_in_folder),
        );
        if options.json {
            programs.push(json::finding(comparison, &finding));
        } else if !is_in_folder || finding.verdict != Verdict::Same {
            io::stdout().write_all(text.as_bytes())?;
        }
        if let Some(junit) = &mut junit {
            junit.add(&finding, own_status, &text);
        }
        *counts.entry(finding.verdict).or_default() += 1;
        status = status.max(own_status);
    }
    if options.json {
        let document = json::document(
            &bench.comparison,
            counts.clone().into_iter(),
            programs,
            None,
        );
        io::stdout().write_all(document.as_bytes())?;
    }
    Ok((counts, status))
}
