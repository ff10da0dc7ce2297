//! `cargo xtask profile`: where a guest program spends its time on an 11/70, and how deep its stack goes.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bc11_backend::{Layout, Program};
use bc11_emu::symbols::{Section, Symbol};
use bc11_emu::{Budget, isa};
use bc11_host::{Progress, Session};

use super::{build_program, training};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The programs to run, each on its own. A name that ends in .l.bc gets -l
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The image to build from the present sources and run
    #[arg(long, default_value = "bc")]
    image: String,
    /// How many functions to show
    #[arg(long, value_name = "N", default_value_t = 12)]
    top: usize,
    /// List each function whose name contains this, with each instruction's count and microseconds
    #[arg(long, value_name = "NAME")]
    list: Vec<String>,
    /// Also write the program here, as a Unix executable
    #[arg(long, value_name = "FILE")]
    a_out: Option<PathBuf>,
}

struct Profile {
    /// How often the instruction at each address ran.
    counts: Vec<u64>,
    /// How many nanoseconds it took in all.
    times: Vec<u64>,
    stack: u16,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let program = build_program(&options.image, Layout::Split)?;
    println!("{} bytes of code", program.text.len());
    if let Some(path) = &options.a_out {
        fs::write(path, program.to_aout()).with_context(|| path.display().to_string())?;
    }
    for file in &options.files {
        let profile = Profile::take(&program, file).with_context(|| file.display().to_string())?;
        let count: u64 = profile.counts.iter().sum();
        let total: u64 = profile.times.iter().sum();
        let (name, stack) = (file.display(), profile.stack);
        let micros = total / 1000;
        println!("{name}: {micros} microseconds, {count} instructions, {stack} bytes of stack");

        let mut functions: Vec<_> = program.symbols.symbols().iter().collect();
        functions.retain(|symbol| symbol.section == Section::Text);
        functions.sort_by_cached_key(|function| Reverse(profile.within(function)));
        for function in functions.iter().take(options.top) {
            let time = profile.within(function);
            let share = 100.0 * time as f64 / total as f64;
            let calls = profile.counts[usize::from(function.address)];
            let (micros, name) = (time / 1000, &function.name);
            println!("{micros:10} {share:5.1}% {calls:8} calls  {name}");
        }
        for function in functions {
            if options.list.iter().any(|part| function.name.contains(part)) {
                profile.list(&program, function);
            }
        }
    }
    Ok(())
}

impl Profile {
    fn take(program: &Program, file: &Path) -> Result<Self> {
        let mut unix = training::start(program, file)?;
        let (mut counts, mut times) = (vec![0; 1 << 16], vec![0; 1 << 16]);
        let mut lowest_stack = u16::MAX;
        loop {
            let (pc, before) = (unix.machine().pc(), unix.machine().instructions());
            let start = unix.machine().now();
            let progress = unix.run(Budget::instructions(1));
            counts[usize::from(pc)] += unix.machine().instructions() - before;
            times[usize::from(pc)] += unix.machine().now() - start;
            lowest_stack = lowest_stack.min(unix.machine().register(6));
            unix.take_output();
            if progress != Progress::Running {
                let stack = lowest_stack.wrapping_neg();
                return Ok(Self {
                    counts,
                    times,
                    stack,
                });
            }
        }
    }

    fn within(&self, function: &Symbol) -> u64 {
        let times = &self.times[function.address.into()..];
        times[..function.size.into()].iter().sum()
    }

    fn list(&self, program: &Program, function: &Symbol) {
        let read = |address: u16| {
            let bytes = program.text.get(address.into()..)?.first_chunk()?;
            Some(u16::from_le_bytes(*bytes))
        };
        println!("{}:", function.name);
        let mut address = function.address;
        while address - function.address < function.size {
            let instruction = isa::disassemble(address, read);
            let count = self.counts[usize::from(address)];
            let micros = self.times[usize::from(address)] / 1000;
            println!("{count:10} {micros:8}  {}", instruction.listing());
            address = instruction.next();
        }
    }
}
