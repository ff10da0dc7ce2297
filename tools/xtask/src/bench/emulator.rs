//! The emulator against Debian's SIMH.

use std::process::Command;

use anyhow::ensure;

use super::{Bench, heading, measure, row};

pub(super) fn race(bench: &Bench) -> anyhow::Result<()> {
    heading(&["CPU seconds", "SIMH 3.8.1", "bc11", "times faster"]);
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
    }
    Ok(())
}

fn result(name: &str, theirs: f64, ours: f64) {
    row(&[
        name.to_owned(),
        format!("{theirs:.2}"),
        format!("{ours:.2}"),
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
