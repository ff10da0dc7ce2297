//! `cargo xtask profile`: where a guest program spends its instructions, and how deep its stack goes.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bc11_backend::{Layout, Program};
use bc11_emu::formats::Aout;
use bc11_emu::symbols::{Section, Symbol};
use bc11_emu::{Budget, Model, isa};
use bc11_host::{Console, Progress, Session, Unix};

use super::{link, program_ir};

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
    /// List each function whose name contains this, with a count for each instruction
    #[arg(long, value_name = "NAME")]
    list: Vec<String>,
}

struct Profile {
    /// How often the instruction at each address ran.
    counts: Vec<u64>,
    stack: u16,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let program = link(&program_ir(&options.image)?, Layout::Split)?;
    println!("{} bytes of code", program.text.len());
    for file in &options.files {
        let profile = Profile::take(&program, file).with_context(|| file.display().to_string())?;
        let total: u64 = profile.counts.iter().sum();
        let (name, stack) = (file.display(), profile.stack);
        println!("{name}: {total} instructions, {stack} bytes of stack");

        let mut functions: Vec<_> = program.symbols.symbols().iter().collect();
        functions.retain(|symbol| symbol.section == Section::Text);
        functions.sort_by_cached_key(|function| Reverse(profile.within(function)));
        for function in functions.iter().take(options.top) {
            let count = profile.within(function);
            let share = 100.0 * count as f64 / total as f64;
            println!("{count:10} {share:5.1}%  {}", function.name);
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
        let wants_library = file.to_string_lossy().ends_with(".l.bc");
        let arguments = &["bc", "-l"][..1 + usize::from(wants_library)];
        let executable = Aout::parse(&program.to_aout())?;
        let mut unix = Unix::new(Model::PDP11_70, &executable, arguments, None, Console::Pipe)?;
        unix.send(&fs::read(file)?);
        unix.end_input();

        let mut counts = vec![0; 1 << 16];
        let mut lowest_stack = u16::MAX;
        loop {
            let (pc, before) = (unix.machine().pc(), unix.machine().instructions());
            let progress = unix.run(Budget::instructions(1));
            counts[usize::from(pc)] += unix.machine().instructions() - before;
            lowest_stack = lowest_stack.min(unix.machine().register(6));
            unix.take_output();
            if progress != Progress::Running {
                let stack = lowest_stack.wrapping_neg();
                return Ok(Self { counts, stack });
            }
        }
    }

    fn within(&self, function: &Symbol) -> u64 {
        let counts = &self.counts[function.address.into()..];
        counts[..function.size.into()].iter().sum()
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
            println!("{count:10}  {}", instruction.listing());
            address = instruction.next();
        }
    }
}
