//! `bc-native`, in the `gnu` dialect, against other bcs and against itself on larger work.

use std::fs::{self, File};
use std::io::Read;
use std::path::PathBuf;
use std::process::Command;

use anyhow::ensure;

use super::{Bench, EVERYDAY, heading, measure, row, summary};

/// Each workload, with the edits that make it ten times the size.
const WORKLOADS: [(&str, &[(&str, &str)]); 13] = [
    (
        "multiply",
        &[("^210000", "^2100000"), ("^118000", "^1180000")],
    ),
    ("divide", &[("^42000", "^420000"), ("^11800", "^118000")]),
    ("power-print", &[("^1000000\n", "^10000000\n")]),
    ("sqrt", &[("= 20000", "= 200000")]),
    ("pi.l", &[("= 4000", "= 40000")]),
    ("exp-log-sin.l", &[("= 2500", "= 25000")]),
    (
        "mathlib-calls.l",
        &[("<= 7000", "<= 70000"), ("/ 1000", "/ 10000")],
    ),
    ("factorial", &[("<= 30000", "<= 300000")]),
    ("base-convert", &[("< 32000", "< 320000")]),
    ("small-loop", &[("< 2000000", "< 20000000")]),
    ("recursion", &[("f(30)", "f(35)")]),
    ("sieve", &[("= 2048", "= 20480")]),
    (COLUMN, &[("< 200000", "< 2000000")]),
];
/// This one writes the script that is timed.
const COLUMN: &str = "column-gen";
const START_UPS: usize = 301;

#[derive(Clone)]
pub(super) struct Peer {
    name: String,
    program: PathBuf,
}

impl Peer {
    pub(super) fn parse(text: &str) -> Result<Self, &'static str> {
        let (name, program) = text.split_once('=').ok_or("it must be NAME=PROGRAM")?;
        Ok(Self {
            name: name.to_owned(),
            program: program.into(),
        })
    }
}

fn ours(bench: &Bench) -> Command {
    let mut command = bench.command("bc-native");
    command.args(["--dialect", "gnu"]);
    command
}

fn program(bench: &Bench, name: &str, edits: &[(&str, &str)]) -> anyhow::Result<File> {
    let mut text = fs::read_to_string(bench.workloads.join(format!("host/{name}.bc")))?;
    for (old, new) in edits {
        ensure!(text.contains(old), "{name} no longer holds {old:?}");
        text = text.replace(old, new);
    }
    let file = measure::file_of(text.as_bytes())?;
    if name == COLUMN {
        return Ok(measure::on_files(&mut ours(bench), &file)?.1);
    }
    Ok(file)
}

/// The cheapest run of a workload, and a file of what it printed.
fn time(
    bench: &Bench,
    mut command: Command,
    name: &str,
    program: &File,
) -> anyhow::Result<(measure::Run, File)> {
    command.args(name.ends_with(".l").then_some("-l"));
    let mut printed = tempfile::tempfile()?;
    let best = measure::least_of(bench.runs, || {
        let run;
        (run, printed) = measure::on_files(&mut command, program)?;
        Ok(run)
    })?;
    Ok((best, printed))
}

fn title(name: &str) -> String {
    name.trim_end_matches(".l")
        .trim_end_matches("-gen")
        .to_owned()
}

/// bcs break long lines at different columns.
fn unwrapped(mut output: File) -> anyhow::Result<String> {
    let mut text = String::new();
    output.read_to_string(&mut text)?;
    Ok(text.replace("\\\n", ""))
}

pub(super) fn race(bench: &Bench, others: &[Peer]) -> anyhow::Result<()> {
    let programs = WORKLOADS.map(|(name, _)| Ok((name.to_owned(), program(bench, name, &[])?)));
    table(bench, others, "CPU seconds", programs)
}

pub(super) fn everyday(bench: &Bench, others: &[Peer]) -> anyhow::Result<()> {
    for set in EVERYDAY {
        let folder = fs::read_dir(bench.workloads.join(set).join("host"))?;
        let mut paths: Vec<_> =
            (folder.map(|entry| Ok(entry?.path()))).collect::<anyhow::Result<_>>()?;
        paths.sort();
        let programs = paths.iter().map(|path| {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            Ok((name.into_owned(), File::open(path)?))
        });
        table(bench, others, &format!("{set}, CPU seconds"), programs)?;
    }
    Ok(())
}

/// Races programs, each a name and its text.
fn table(
    bench: &Bench,
    others: &[Peer],
    caption: &str,
    programs: impl IntoIterator<Item = anyhow::Result<(String, File)>>,
) -> anyhow::Result<()> {
    let gnu = Peer {
        name: "GNU".to_owned(),
        program: "bc".into(),
    };
    let peers: Vec<&Peer> = [&gnu].into_iter().chain(others).collect();
    let names = peers.iter().map(|peer| peer.name.as_str());
    heading(
        &[caption]
            .into_iter()
            .chain(names)
            .chain(["bc-native", "lead over the fastest"])
            .collect::<Vec<_>>(),
    );
    let mut leads = Vec::new();
    for named in programs {
        let (name, program) = named?;
        let name = name.as_str();
        let (our_run, our_output) = time(bench, ours(bench), name, &program)?;
        let our_output = unwrapped(our_output)?;
        let (mut cells, mut fastest) = (vec![title(name)], f64::INFINITY);
        for peer in &peers {
            let (run, output) = time(bench, Command::new(&peer.program), name, &program)?;
            let agrees = unwrapped(output)? == our_output;
            ensure!(
                agrees || peer.name != gnu.name,
                "{name}: the output is not GNU's"
            );
            cells.push(format!(
                "{:.3}{}",
                run.cpu_seconds,
                if agrees { "" } else { " (other output)" }
            ));
            fastest = fastest.min(run.cpu_seconds);
        }
        leads.push(fastest / our_run.cpu_seconds);
        cells.extend([
            format!("{:.3}", our_run.cpu_seconds),
            format!("{:.1}", fastest / our_run.cpu_seconds),
        ]);
        row(&cells);
    }
    summary(peers.len() + 3, &leads);
    Ok(())
}

/// The commands take turns, so that a busy moment costs them alike.
pub(super) fn start_up(bench: &Bench) -> anyhow::Result<()> {
    let mut commands = [
        ("GNU", Command::new("bc")),
        ("bc-native", ours(bench)),
        ("bc11", bench.command("bc11")),
    ];
    let mut times = [const { Vec::new() }; 3];
    for _ in 0..START_UPS {
        for ((name, command), times) in commands.iter_mut().zip(&mut times) {
            let run = measure::once(command, b"1+1\n")?;
            ensure!(run.output == b"2\n", "{name} cannot add");
            times.push(run.wall_seconds);
        }
    }
    let medians = times.map(|mut times| {
        *times
            .select_nth_unstable_by(START_UPS / 2, f64::total_cmp)
            .1
    });
    heading(&["`1+1`, start to exit", "ms", "times GNU's"]);
    for ((name, _), median) in commands.iter().zip(medians) {
        row(&[
            (*name).to_owned(),
            format!("{:.2}", median * 1e3),
            format!("{:.2}", median / medians[0]),
        ]);
    }
    Ok(())
}

pub(super) fn scaling(bench: &Bench) -> anyhow::Result<()> {
    let cells = |run: &measure::Run| {
        [
            format!("{:.3}", run.cpu_seconds),
            format!("{:.1}", run.peak_bytes as f64 / 1e6),
        ]
    };
    heading(&[
        "workload",
        "seconds",
        "MB",
        "ten times: seconds",
        "MB",
        "growth in time",
    ]);
    for (name, edits) in WORKLOADS {
        let (small, _) = time(bench, ours(bench), name, &program(bench, name, &[])?)?;
        let (large, _) = time(bench, ours(bench), name, &program(bench, name, edits)?)?;
        let growth = format!("{:.0}", large.cpu_seconds / small.cpu_seconds);
        row(&[
            &[title(name)][..],
            &cells(&small),
            &cells(&large),
            &[growth],
        ]
        .concat());
    }
    let (million, _) = time(
        bench,
        ours(bench),
        "pi.l",
        &program(bench, "pi.l", &[("= 4000", "= 1000000")])?,
    )?;
    let [seconds, megabytes] = cells(&million);
    println!("\nA million digits of `4*a(1)`: {seconds} seconds, {megabytes} MB.");
    Ok(())
}
