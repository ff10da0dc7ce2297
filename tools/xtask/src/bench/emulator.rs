//! The emulator against Debian's SIMH.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};

use super::{Bench, geometric_mean, heading, measure, row};

/// Typed to Unix V6, so that its next boot compiles the kernel three times, prints a checksum of the
/// result, and halts. The last is done by zeroing the vector of the system calls.
const PREPARATION: &str = "unix\nroot
cat >halt.c
int zeros[32]; main() { write(open(\"/dev/mem\", 1), zeros, 64); }
\x04cc halt.c
cat >/etc/rc
chdir /usr/sys/ken
cc -c -O *.c
cc -c -O *.c
cc -c -O *.c
cat *.o >/tmp/all
sum /tmp/all >/dev/tty8
/a.out
\x04sync
";
const BOOT: &str = "set cpu 11/45\nset cpu 256k\natt rk0 pack\nboot rk0\nquit\n";
/// Switch 0 loads the math library.
const RUN_BC: &str = "set cpu 11/70\nload bc.lda\natt ptr mixed.bc\nd sr 1\ngo\nquit\n";
/// Without this, SIMH types the kernel's name faster than the boot block reads it.
const SLOW_KEYS: &str = "d tti time 200000\n";

pub(super) fn race(bench: &Bench) -> anyhow::Result<()> {
    heading(&["CPU seconds", "SIMH 3.8.1", "bc11", "times faster"]);
    let mut ratios = Vec::new();
    for name in ["regloop", "eis", "mix", "mix_mmu"] {
        let file = bench.workloads.join(format!("cpu/{name}.ini"));
        let theirs = measure::least(bench.runs, Command::new("pdp11").arg(&file), b"")?;
        let ours = measure::least(bench.runs, bench.command("bc11").arg("run").arg(&file), b"")?;
        let expected = registers(&theirs.output);
        ensure!(
            !expected.is_empty() && registers(&ours.output) == expected,
            "{name}: the registers differ"
        );
        result(name, theirs.cpu_seconds, ours.cpu_seconds);
        ratios.push(theirs.cpu_seconds / ours.cpu_seconds);
    }
    let mean = format!("{:.1}", geometric_mean(&ratios));
    row(&["geometric mean", "", "", &mean].map(str::to_owned));
    run_our_bc(bench)?;
    match &bench.media {
        Some(media) => compile_under_v6(bench, &media.join("rk0.img"))?,
        None => eprintln!("the compilation under Unix V6 is left out: it needs BC11_MEDIA"),
    }
    Ok(())
}

fn run_our_bc(bench: &Bench) -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    let mut image = bench.command("bc11");
    measure::once(
        image.args(["image", "bc", "bc.lda"]).current_dir(&folder),
        b"",
    )?;
    fs::copy(
        bench.workloads.join("cpu/mixed.bc"),
        folder.path().join("mixed.bc"),
    )?;
    fs::write(folder.path().join("bc.ini"), RUN_BC)?;
    let time = |command: &mut Command| {
        measure::least(bench.runs, command.arg("bc.ini").current_dir(&folder), b"")
    };
    let theirs = time(&mut Command::new("pdp11"))?;
    let ours = time(bench.command("bc11").arg("run"))?;
    let expected = numbers(&theirs.output);
    ensure!(
        !expected.is_empty() && numbers(&ours.output) == expected,
        "our bc: the answers differ"
    );
    result("our bc", theirs.cpu_seconds, ours.cpu_seconds);
    Ok(())
}

/// The lines that are whole numbers.
fn numbers(output: &[u8]) -> Vec<u64> {
    let text = String::from_utf8_lossy(output);
    text.lines()
        .filter_map(|line| line.trim().parse().ok())
        .collect()
}

fn compile_under_v6(bench: &Bench, original: &Path) -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    let pack = folder.path().join("pack");
    let image = fs::read(original).with_context(|| original.display().to_string())?;
    fs::write(&pack, image)?;
    let mut prepare = bench.command("bc11");
    measure::once(
        prepare.args(["boot", "--write"]).arg(&pack),
        PREPARATION.as_bytes(),
    )?;
    let prepared = fs::read(&pack)?;

    let time = |command: &mut Command, script: &str| {
        fs::write(folder.path().join("v6.ini"), script)?;
        command.arg("v6.ini").current_dir(&folder);
        let (mut least, mut sum) = (f64::INFINITY, None);
        for _ in 0..bench.runs {
            // SIMH changes the pack.
            fs::write(&pack, &prepared)?;
            let run = measure::once(command, b"unix\r")?;
            (least, sum) = (least.min(run.cpu_seconds), checksum(&run.output));
        }
        anyhow::Ok((least, sum.context("V6 printed no checksum")?))
    };
    let (theirs, expected) = time(&mut Command::new("pdp11"), &format!("{SLOW_KEYS}{BOOT}"))?;
    // The workload ends by emptying the vectors, which bc11 would take for a failure.
    let script = BOOT.replace("quit", "quit 0");
    let (ours, sum) = time(bench.command("bc11").arg("run"), &script)?;
    ensure!(sum == expected, "V6: the object files differ");
    result("cc under Unix V6", theirs, ours);
    Ok(())
}

/// What `sum` printed: the checksum, and the size in blocks, which is zero if nothing compiled.
fn checksum(output: &[u8]) -> Option<(u32, u32)> {
    String::from_utf8_lossy(output).lines().find_map(|line| {
        let (sum, blocks) = line.trim().split_once(' ')?;
        Some((
            sum.parse().ok()?,
            blocks.parse().ok().filter(|&blocks| blocks > 0)?,
        ))
    })
}

fn result(name: &str, theirs: f64, ours: f64) {
    row(&[
        name.to_owned(),
        format!("{theirs:.2}"),
        format!("{ours:.3}"),
        format!("{:.1}", theirs / ours),
    ]);
}

/// The replies to `e`, without SIMH's banner and farewell.
fn registers(output: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(output)
        .lines()
        .filter(|line| line.contains(":\t"))
        .map(str::to_owned)
        .collect()
}
