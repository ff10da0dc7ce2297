//! `cargo xtask images`: compiles the guest, and punches each program on a tape with the kernel.

mod pack;
pub(crate) mod profile;
mod rustc;
mod sources;
mod tape;
mod training;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bc11_backend::{Crate, Layout, Program, Tape};
use clap::builder::PossibleValuesParser;

use crate::root;

pub(crate) use rustc::stand_in_for_rustc;

/// Each image's name, and the features of `guest-programs` that make it.
const IMAGES: [(&str, &[&str]); 14] = [
    ("bc", &[]),
    (SMALL, &["small"]),
    ("bc-ultrix", &["ultrix"]),
    ("bc-bsd", &["bsd"]),
    ("bc-gnu", &["gnu"]),
    ("bc-c", &["to-dc"]),
    ("bc-c-ultrix", &["to-dc", "ultrix"]),
    ("bc-c-bsd", &["to-dc", "bsd"]),
    ("dc", &["dc"]),
    ("dc-ultrix", &["dc", "ultrix"]),
    ("dc-bsd", &["dc", "bsd"]),
    ("dc-gnu", &["dc", "gnu"]),
    (PACKED, &["modern"]),
    ("dc-modern", &["dc", "modern"]),
];

/// The image that is too large for a tape as it stands.
const PACKED: &str = "bc-modern";

/// The image for a machine without memory management.
const SMALL: &str = "bc-small";

/// The images that are compiled twice: to see where their time goes, and to be quick there.
const TRAINED: [&str; 5] = ["bc", "bc-ultrix", "bc-bsd", "bc-gnu", PACKED];

/// Names the functions in which that is measured.
const HOT_FUNCTIONS: &str = "images/guest/hot-functions.txt";

/// Where the stack's room begins, and so the heap ends, with memory management and without.
const HIGHEST_BREAK: usize = 0o160000;
const HIGHEST_SMALL_BREAK: usize = 0o142000;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The images to build [default: all]
    #[arg(value_parser = PossibleValuesParser::new(IMAGES.map(|image| image.0)))]
    names: Vec<String>,
    /// Write nothing, and fail unless the files in images/ are what the sources give
    #[arg(long)]
    check: bool,
    /// Also list the N largest functions of each image
    #[arg(long, value_name = "N", default_value_t = 0)]
    largest: usize,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut files = Files {
        folder: root().join("images"),
        check: options.check,
        differing: Vec::new(),
    };
    let hash = sources::hash(&root())?;
    let build_kernel = |features| {
        link(
            &guest_crate("guest-kernel", features, Aim::Size)?.emit_ir()?,
            &bc11_backend::Options::new(Layout::Single { origin: 0 }),
        )
    };
    let mapped_kernel = build_kernel(&[])?;
    files.put("kernel.map", mapped_kernel.symbols.to_string().as_bytes())?;

    println!("image          code   data  tape left  free data space");
    for (name, _) in IMAGES {
        if !options.names.is_empty() && !options.names.iter().any(|wanted| wanted == name) {
            continue;
        }
        let (kernel, layout) = if name == SMALL {
            let kernel = build_kernel(&["unmapped"])?;
            let origin = tape::text_address(&kernel).try_into()?;
            (kernel, Layout::Single { origin })
        } else {
            (mapped_kernel.clone(), Layout::Split)
        };
        let program = build_program(name, layout).context(name)?;
        let punch = if name == PACKED {
            tape::punch_packed
        } else {
            tape::punch
        };
        let tape = punch(&kernel, &program);
        report(
            name,
            &kernel,
            &program,
            tape.as_deref().ok(),
            options.largest,
        );
        let tape = tape.with_context(|| format!("{name}.lda"))?;
        files.put(&format!("{name}.lda"), &tape)?;
        let map = program.symbols.to_string();
        files.put(&format!("{name}.map"), map.as_bytes())?;
    }
    if options.names.is_empty() {
        files.put(sources::RECORD, hash.as_bytes())?;
    }
    ensure!(
        files.differing.is_empty(),
        "the sources give other bytes for {}: run `cargo xtask images`",
        files.differing.join(", ")
    );
    Ok(())
}

/// The program in the image of that name.
pub(crate) fn build_program(name: &str, layout: Layout) -> Result<Program> {
    let mut options = bc11_backend::Options::new(layout);
    let ir = program_crate(name)?.emit_ir()?;
    if TRAINED.contains(&name) {
        let list = fs::read_to_string(root().join(HOT_FUNCTIONS)).context(HOT_FUNCTIONS)?;
        let endings = (list.lines()).filter(|line| !line.is_empty() && !line.starts_with('#'));
        options.hot = endings.map(String::from).collect();
        let mut counting = options.clone();
        counting.count_blocks = true;
        options.block_rates = training::block_rates(&link(&ir, &counting)?)?;
    }
    link(&ir, &options)
}

/// How to build the program in the image of that name.
pub(crate) fn program_crate(name: &str) -> Result<Crate> {
    let image = IMAGES.iter().find(|image| image.0 == name);
    let (_, features) = image.with_context(|| format!("there is no image {name}"))?;
    let aim = match name {
        // Each byte of its code is one less of heap.
        SMALL => Aim::Size,
        // These have the most code. One would nearly fill its tape, and the other its 64 KB.
        "bc-gnu" | PACKED => Aim::QuickArithmetic,
        _ => Aim::Speed,
    };
    guest_crate("guest-programs", features, aim)
}

enum Aim {
    Size,
    QuickArithmetic,
    Speed,
}

impl Aim {
    /// The packages that LLVM optimises for speed as well as size.
    fn quick_packages(&self) -> &'static [&'static str] {
        const ALL: [&str; 5] = [
            "guest-bignum",
            "bc11-runtime",
            "guest-runtime",
            "bc-core",
            "guest-programs",
        ];
        match self {
            Self::Size => &[],
            Self::QuickArithmetic => &ALL[..3],
            Self::Speed => &ALL,
        }
    }
}

fn guest_crate(package: &str, features: &[&str], aim: Aim) -> Result<Crate> {
    let mut source = Crate::new(root().join("images/guest"))
        .package(package)
        .features(features.iter().copied())
        .target_dir(root().join("target/pdp11"))
        .config(rustc::wrapper_setting()?)
        .quiet(true);
    for package in aim.quick_packages() {
        source = source.config(format!("profile.release.package.{package}.opt-level='s'"));
    }
    Ok(source)
}

fn link(ir: &str, options: &bc11_backend::Options) -> Result<Program> {
    let program = bc11_backend::compile(ir, options)?;
    ensure!(program.warnings.is_empty(), program.warnings.join("\n"));
    Ok(program)
}

fn report(name: &str, kernel: &Program, program: &Program, tape: Option<&[u8]>, largest: usize) {
    let code = program.text.len();
    let data = program.data.len() + usize::from(program.bss_size);
    let blocks = tape
        .and_then(|tape| bc11_emu::formats::Tape::parse(tape).ok())
        .map(|tape| tape.blocks);
    let ends = (blocks.iter().flatten()).map(|block| usize::from(block.address) + block.data.len());
    let end = (ends.max()).unwrap_or(tape::text_address(kernel) + code + program.data.len());
    let left = i64::from(Tape::LIMIT) - end as i64;
    let highest_break = match program.layout {
        Layout::Split => HIGHEST_BREAK,
        _ => HIGHEST_SMALL_BREAK,
    };
    let free = highest_break.saturating_sub(usize::from(program.data_address) + data);
    println!("{name:12} {code:6} {data:6} {left:10} {free:16}");

    let mut symbols: Vec<_> = program.symbols.symbols().iter().collect();
    symbols.sort_by_key(|symbol| std::cmp::Reverse(symbol.size));
    for symbol in symbols.iter().take(largest) {
        println!("{:19}  {}", symbol.size, symbol.name);
    }
}

/// Writes the results, or compares them with what is there.
struct Files {
    folder: PathBuf,
    check: bool,
    differing: Vec<String>,
}

impl Files {
    fn put(&mut self, name: &str, contents: &[u8]) -> Result<()> {
        let path = self.folder.join(name);
        if fs::read(&path).is_ok_and(|present| present == contents) {
            return Ok(());
        }
        if self.check {
            self.differing.push(name.into());
            return Ok(());
        }
        fs::write(&path, contents).with_context(|| format!("cannot write {}", path.display()))
    }
}
