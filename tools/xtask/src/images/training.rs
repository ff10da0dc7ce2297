//! Runs benchmarks on a bc that counts its blocks, so that the back end knows which ones matter.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bc11_backend::{BLOCK_COUNTS, Program};
use bc11_emu::formats::Aout;
use bc11_emu::{Budget, Mode, Model, Space};
use bc11_host::{Console, Progress, Session, Unix};

use crate::root;

/// The folders of programs. `bench/held-out` must never be one: it is the check on this tuning.
pub(super) const FOLDERS: [&str; 2] = ["bench/everyday/pdp11", "bench/pdp11"];

/// So few instructions cannot take a count of 16 bits all the way round.
const SLICE: u64 = 60_000;

/// No program needs nearly so many slices, unless the guest is at fault.
const MOST_SLICES: usize = 1000;

/// A process of `program` that reads `file`. A name that ends in `.l.bc` gets `-l`.
pub(super) fn start(program: &Program, file: &Path) -> Result<Unix> {
    let wants_library = file.to_string_lossy().ends_with(".l.bc");
    let arguments = &["bc", "-l"][..1 + usize::from(wants_library)];
    let executable = Aout::parse(&program.to_aout())?;
    let mut unix = Unix::new(Model::PDP11_70, &executable, arguments, None, Console::Pipe)?;
    unix.send(&fs::read(file)?);
    unix.end_input();
    Ok(unix)
}

/// How often each block runs in a million instructions, which is about a second on an 11/70. It is
/// the mean over the programs, so that a short one counts as much as a long one.
pub(super) fn block_rates(counting: &Program) -> Result<Vec<u32>> {
    let mut files: Vec<PathBuf> = Vec::new();
    for folder in FOLDERS {
        for entry in fs::read_dir(root().join(folder)).context(folder)? {
            files.push(entry?.path());
        }
    }
    files.retain(|file| file.extension().is_some_and(|extension| extension == "bc"));
    let counts = (counting.symbols.named(BLOCK_COUNTS)).context("no blocks are counted")?;
    let addresses: Vec<u16> = (counts.address..counts.address + counts.size)
        .step_by(2)
        .collect();
    let mut sums = vec![0; addresses.len()];
    for file in &files {
        let rates = rates(start(counting, file)?, &addresses);
        let rates = rates.with_context(|| file.display().to_string())?;
        (sums.iter_mut().zip(rates)).for_each(|(sum, rate)| *sum += rate);
    }
    let mean = |sum: u64| (sum / files.len() as u64) as u32;
    Ok(sums.into_iter().map(mean).collect())
}

fn rates(mut unix: Unix, addresses: &[u16]) -> Result<Vec<u64>> {
    let mut totals = vec![0_u64; addresses.len()];
    let mut slices = 0;
    loop {
        let progress = unix.run(Budget::instructions(SLICE));
        unix.take_output();
        for (total, &address) in totals.iter_mut().zip(addresses) {
            let count = unix
                .machine()
                .peek_virtual(Mode::User, Space::Data, address);
            let count = count.context("a count cannot be read")?;
            *total += u64::from(count.wrapping_sub(*total as u16));
        }
        if progress != Progress::Running {
            let instructions = unix.machine().instructions();
            let rate = |total: u64| total * 1_000_000 / instructions;
            return Ok(totals.into_iter().map(rate).collect());
        }
        slices += 1;
        ensure!(slices < MOST_SLICES, "it does not end");
    }
}
