//! `bc11 compare`: the same programs on both engines and on other witnesses.

mod json;
mod parallel;
pub(crate) mod process;
mod report;
pub(crate) mod witnesses;

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, ensure};
use bc_native::{BcOptions, Environment, Job, Language, Source};
use bc11_compare::{Allowance, Comparison, Program, Role, Survey, Verdict};

use process::HIDDEN_VARIABLE;

const SAME: u8 = 0;
const DIFFERENT: u8 = 1;
pub(crate) const TROUBLE: u8 = 2;

/// The longest that a witness may take to show what it is.
pub(crate) const PROBE_TIME: Duration = Duration::from_secs(3);

const TYPING_NOTE: &str = "\
compare is reading a program from the keyboard, and will run it after Ctrl-D.
To see every machine's answer as you type each line, use `bc11 race`.";

// A doc comment would become the command's description.
#[derive(clap::Args)]
#[group(skip)]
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
    let comparison = assemble(job, own)?;
    let (text, status) = match own.random {
        Some(count) => {
            ensure!(
                sources.is_empty(),
                "--random writes its own programs, and takes no files or -e"
            );
            let survey = parallel::survey(
                &comparison,
                count,
                own.seed.unwrap_or_else(|| fastrand::u64(..1_000_000)),
            )?;
            let text = if own.json {
                json::survey(&comparison, &survey)
            } else {
                report::survey(&comparison, &survey)
            };
            (text, survey_status(&survey))
        }
        None => compare_files(&comparison, read_programs(&sources, own.together)?, own)?,
    };
    io::stdout().write_all(text.as_bytes())?;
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
    let mut participants = vec![witnesses::guest(&job, options.image.as_deref())?];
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
        .skip(usize::from(options.image.is_none()))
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

fn survey_status(survey: &Survey) -> u8 {
    match (
        survey.count(Verdict::Disagreement),
        survey.count(Verdict::Stopped),
    ) {
        (0, 0) => SAME,
        (0, _) => TROUBLE,
        _ => DIFFERENT,
    }
}

/// Gives the end of the report; each program's part is written as soon as it is known.
fn compare_files(
    comparison: &Comparison,
    programs: Vec<Program>,
    options: &OwnOptions,
) -> anyhow::Result<(String, u8)> {
    let mut findings = Vec::new();
    for program in programs {
        let mut finding = comparison.try_program(program)?;
        if options.shrink && finding.verdict == Verdict::Disagreement {
            bc11_compare::shrink(comparison, &mut finding)?;
        }
        if !options.json {
            io::stdout()
                .write_all(report::finding(comparison, &finding, options.shrink).as_bytes())?;
        }
        findings.push(finding);
    }
    let status = findings.iter().map(|finding| match finding.verdict {
        Verdict::Same => SAME,
        Verdict::Stopped => TROUBLE,
        _ => DIFFERENT,
    });
    let status = status.max().unwrap_or(SAME);
    Ok((
        if options.json {
            json::findings(comparison, &findings)
        } else {
            String::new()
        },
        status,
    ))
}

/// A program for each file, or for standard input if nothing is named. `-e` lines begin each.
fn read_programs(sources: &[Source], together: bool) -> anyhow::Result<Vec<Program>> {
    let mut prelude = Vec::new();
    let mut files = Vec::new();
    for source in sources {
        match source {
            Source::Expressions(lines) => prelude.extend(lines),
            Source::File(path) => files.push(read_file(path)?),
            _ => {}
        }
    }
    if files.is_empty() {
        files.push(if prelude.is_empty() {
            read_file(Path::new("-"))?
        } else {
            ("-e".to_owned(), Vec::new())
        });
    }
    if together {
        let (names, texts): (Vec<_>, Vec<_>) = files.into_iter().unzip();
        files = vec![(names.join(" "), texts.join(&b'\n'))];
    }
    let program = |(name, text)| Program::new(name, [prelude.clone(), text].concat());
    Ok(files.into_iter().map(program).collect())
}

fn read_file(path: &Path) -> anyhow::Result<(String, Vec<u8>)> {
    const LARGEST: u64 = 256 << 20;
    let (name, reader): (String, io::Result<Box<dyn Read>>) = if path == Path::new("-") {
        if io::stdin().is_terminal() {
            crate::complain(&TYPING_NOTE);
        }
        ("stdin".to_owned(), Ok(Box::new(io::stdin())))
    } else {
        (
            path.display().to_string(),
            std::fs::File::open(path).map(|file| Box::new(file) as _),
        )
    };
    let mut bytes = Vec::new();
    reader
        .and_then(|reader| reader.take(LARGEST).read_to_end(&mut bytes))
        .with_context(|| name.clone())?;
    ensure!(
        (bytes.len() as u64) < LARGEST,
        "{name}: a program to compare must be under 256 MB"
    );
    Ok((name, bc_native::Decoder::decode(&bytes)))
}
