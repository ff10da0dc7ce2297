//! The guest against Bell Labs' bc.

use std::fs;

use anyhow::ensure;
use bc11_backend::Layout;
use object::{Object, ObjectSection, SectionKind};
use sha2::{Digest, Sha256};

use super::{Bench, geometric_mean, heading, measure, row};
use crate::images;

const TIME: &str = "time on an 11/70";

pub(super) fn instructions(bench: &Bench) -> anyhow::Result<()> {
    let folder = bench.workloads.join("pdp11");
    heading(&["program", "V7 bc and dc", "bc11", "times fewer"]);
    let mut ratios = Vec::new();
    for line in fs::read_to_string(folder.join("v7-instructions.tsv"))?.lines() {
        let [name, bc, dc, hash] = line.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        let Some(title) = name.strip_suffix(".bc") else {
            continue;
        };
        let mut command = bench.command("bc11");
        command
            .arg("--stats")
            .args(title.ends_with(".l").then_some("-l"));
        let run = measure::once(&mut command, &fs::read(folder.join(name))?)?;
        ensure!(
            format!("{:x}", Sha256::digest(&run.output)).starts_with(hash),
            "{name}: the output is not V7's"
        );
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
    row(&[
        "geometric mean".to_owned(),
        String::new(),
        String::new(),
        format!("{:.1}", geometric_mean(&ratios)),
    ]);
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
        let time = |command: &mut std::process::Command| -> anyhow::Result<(String, Vec<u8>)> {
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
        let source = images::program_crate(name)?;
        let (theirs, ours) = (
            msp430_code(&source.emit_msp430_object()?)?,
            images::link(&source.emit_ir()?, Layout::Split)?.text.len(),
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
