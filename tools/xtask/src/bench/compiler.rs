//! Our code against that of the Seventh Edition's C compiler, in time on an 11/70.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::{Bench, heading};

const PROGRAMS: [&str; 3] = ["sieve", "crc", "fib"];
/// What `cc -O` runs and reads.
const TOOLS: [&str; 10] = [
    "bin/cc",
    "bin/as",
    "bin/ld",
    "lib/as2",
    "lib/c0",
    "lib/c1",
    "lib/c2",
    "lib/cpp",
    "lib/crt0.o",
    "lib/libc.a",
];

/// A program's exit status, and its time in seconds.
fn time(bench: &Bench, program: &Path) -> Result<(Option<i32>, f64)> {
    let output = bench
        .command("bc11")
        .args(["run", "--stats"])
        .arg(program)
        .output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    let seconds = report.lines().find_map(|line| {
        line.strip_prefix("time on an 11/70: ")?
            .strip_suffix(" s")?
            .parse()
            .ok()
    });
    Ok((
        output.status.code(),
        seconds.with_context(|| report.to_string())?,
    ))
}

pub(super) fn race(bench: &Bench) -> Result<()> {
    let Some(media) = &bench.media else {
        println!("\nThe race against cc needs BC11_MEDIA.");
        return Ok(());
    };
    let (sources, root) = (bench.workloads.join("compiled"), tempfile::tempdir()?);
    let root = root.path();
    for folder in ["bin", "lib", "tmp"] {
        fs::create_dir(root.join(folder))?;
    }
    for tool in TOOLS {
        fs::copy(media.join("v7").join(tool), root.join(tool)).context(tool)?;
    }
    heading(&["seconds on an 11/70", "Rust", "C", "Rust / C"]);
    for name in PROGRAMS {
        let source = format!("{name}.c");
        fs::copy(sources.join(&source), root.join(&source))?;
        let (mut cc, mut rust) = (bench.command("bc11"), bench.command("bc11"));
        cc.args(["run", "--root", ".", "bin/cc", "-O", &source]);
        rust.args(["build", "-q", "--a-out", "-o", "rust.out", "--bin", name])
            .arg(&sources);
        for compiler in [&mut cc, &mut rust] {
            ensure!(
                compiler.current_dir(root).status()?.success(),
                "cannot compile {name}"
            );
        }
        let (our_status, ours) = time(bench, &root.join("rust.out"))?;
        let (their_status, theirs) = time(bench, &root.join("a.out"))?;
        ensure!(
            our_status == their_status,
            "the two versions of {name} disagree"
        );
        println!(
            "| {name} | {ours:.3} | {theirs:.3} | {:.2} |",
            ours / theirs
        );
    }
    Ok(())
}
