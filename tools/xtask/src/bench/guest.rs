//! The guest against Bell Labs' bc.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::ensure;
use bc11_backend::Layout;
use object::{Object, ObjectSection, SectionKind};
use sha2::{Digest, Sha256};

use super::{Bench, EVERYDAY, heading, measure, row, summary};
use crate::images;

const TIME: &str = "time on an 11/70";

/// Runs a program, which must print what V7 printed. `hash` begins the SHA-256 of that.
fn run_checked(mut command: Command, file: &Path, hash: &str) -> anyhow::Result<measure::Run> {
    command.args(file.to_string_lossy().ends_with(".l.bc").then_some("-l"));
    let run = measure::once(&mut command, &fs::read(file)?)?;
    ensure!(
        format!("{:x}", Sha256::digest(&run.output)).starts_with(hash),
        "{}: the output is not V7's",
        file.display()
    );
    Ok(run)
}

/// The rows of a file of V7's figures: a program's name without `.bc`, two figures, and a hash.
fn records(text: &str) -> impl Iterator<Item = [&str; 4]> {
    text.lines().filter_map(|line| {
        let [name, first, second, hash] = line.split('\t').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some([name.strip_suffix(".bc")?, first, second, hash])
    })
}

/// Ours runs as V7's did, as a Unix executable, so that neither time holds a kernel's.
pub(super) fn everyday(bench: &Bench) -> anyhow::Result<()> {
    let executable = tempfile::tempdir()?;
    let executable = executable.path().join("bc");
    let mut write = bench.command("bc11");
    measure::once(write.args(["image", "--a-out", "bc"]).arg(&executable), b"")?;
    for set in EVERYDAY {
        let folder = bench.workloads.join(set).join("pdp11");
        heading(&[
            &format!("{set}, seconds"),
            "V7 bc and dc",
            "bc11",
            "times faster",
        ]);
        let mut ratios = Vec::new();
        for [title, _, seconds, hash] in records(&fs::read_to_string(folder.join("v7.tsv"))?) {
            let mut command = bench.command("bc11");
            command.args(["run", "--stats"]).arg(&executable);
            let run = run_checked(command, &folder.join(format!("{title}.bc")), hash)?;
            let (theirs, ours) = (seconds.parse::<f64>()?, run.statistic(TIME)?);
            ratios.push(theirs / ours);
            row(&[
                title.to_owned(),
                format!("{theirs:.3}"),
                format!("{ours:.3}"),
                format!("{:.1}", theirs / ours),
            ]);
        }
        summary(4, &ratios);
    }
    Ok(())
}

pub(super) fn instructions(bench: &Bench) -> anyhow::Result<()> {
    let folder = bench.workloads.join("pdp11");
    heading(&["program", "V7 bc and dc", "bc11", "times fewer"]);
    let mut ratios = Vec::new();
    for [title, bc, dc, hash] in records(&fs::read_to_string(folder.join("v7-instructions.tsv"))?) {
        let mut command = bench.command("bc11");
        command.arg("--stats");
        let run = run_checked(command, &folder.join(format!("{title}.bc")), hash)?;
        let (theirs, ours) = (
            bc.parse::<f64>()? + dc.parse::<f64>()?,
            run.statistic("instructions")?,
        );
        ratios.push(theirs / ours);
        row(&[
            title.to_owned(),
            theirs.to_string(),
            ours.to_string(),
            format!("{:.1}", theirs / ours),
        ]);
    }
    summary(4, &ratios);
    Ok(())
}

/// Each time is that of a program with the operation, less that of the program without it.
pub(super) fn paper(bench: &Bench) -> anyhow::Result<()> {
    let operands =
        fs::read_to_string(bench.workloads.join("pdp11/multiply.bc"))?.replace("a * b\n", "");
    let tasks = [
        (
            "500 by 500 digit product",
            "about 10",
            operands.as_str(),
            "c = a * b\n",
        ),
        (
            "100 digits printed in octal",
            "about 3",
            "x = 3 ^ 209\nobase = 8\n",
            "x\n",
        ),
    ];
    heading(&["seconds", "the paper", "V7 bc and dc, 11/70", "bc11, 11/70"]);
    for (title, claim, setup, operation) in tasks {
        let time = |command: &mut Command| -> anyhow::Result<(String, Vec<u8>)> {
            let without = measure::once(command, setup.as_bytes())?;
            let with = measure::once(command, format!("{setup}{operation}").as_bytes())?;
            Ok((
                format!("{:.3}", with.statistic(TIME)? - without.statistic(TIME)?),
                with.output,
            ))
        };
        let (ours, our_output) = time(bench.command("bc11").arg("--stats"))?;
        let theirs = match &bench.media {
            Some(media) => {
                let root = media.join("v7");
                let (seconds, output) = time(
                    bench
                        .command("bc11")
                        .args(["run", "--stats", "--root"])
                        .arg(&root)
                        .arg(root.join("bin/bc")),
                )?;
                ensure!(output == our_output, "{title}: the outputs differ");
                seconds
            }
            None => "needs BC11_MEDIA".to_owned(),
        };
        row(&[title.to_owned(), claim.to_owned(), theirs, ours]);
    }
    Ok(())
}

/// Our figure also holds the assembly and the runtime's routines, which LLVM's object leaves out.
pub(super) fn size() -> anyhow::Result<()> {
    heading(&["bytes of code", "LLVM, for the MSP430", "ours", "ratio"]);
    for name in ["bc", "bc-small", "bc-gnu", "bc-c", "dc"] {
        let (theirs, ours) = (
            msp430_code(&images::program_crate(name)?.emit_msp430_object()?)?,
            images::build_program(name, Layout::Split)?.text.len(),
        );
        let ratio = format!("{:.2}", ours as f64 / theirs as f64);
        row(&[name.to_owned(), theirs.to_string(), ours.to_string(), ratio]);
    }
    Ok(())
}

/// The size of the code in an object file.
fn msp430_code(bytes: &[u8]) -> anyhow::Result<u64> {
    let file = object::File::parse(bytes)?;
    let code = file
        .sections()
        .filter(|section| section.kind() == SectionKind::Text);
    Ok(code.map(|section| section.size()).sum())
}
