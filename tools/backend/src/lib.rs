//! Compiles `no_std` Rust to PDP-11 code by way of LLVM IR.
//!
//! [`Crate::emit_ir`] has rustc turn a crate into one module of IR, and [`compile`] lowers and links
//! that into a [`Program`], which can be written as a Unix a.out or a paper tape.

mod cargo;
mod error;
mod gather;
mod graph;
mod hints;
mod lines;
mod link;
mod llvm;
mod lower;
mod machine;
mod measure;
mod names;
mod passes;
mod program;
mod sections;
mod ssa;

pub use cargo::{Crate, Package, Target};
pub use error::Error;
pub use lines::{LineTable, SourceLine};
pub use measure::BLOCK_COUNTS;
pub use passes::PASSES;
pub use program::{Layout, Program, System, Tape};

/// How to compile and link.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// Where text and data go.
    pub layout: Layout,
    /// The [`PASSES`] whose result for each function goes in [`Program::listing`].
    pub dump: Vec<String>,
    /// Chooses the `_start` of a program that has none, the assembly that `.ifdef pdp11_tape` or
    /// `.ifdef pdp11_unix` marks, and where the stack is.
    pub system: Option<System>,
    /// Adds checks that call `__stack_overflow`. A program with a `_start` of its own gets them
    /// only if it defines that too, since its stack may be anywhere.
    pub check_stack: bool,
    /// The stack's share of memory, which decides `__heap_end`, in place of the usual one.
    pub stack_size: Option<u16>,
    /// In a single address space, puts any `.vectors` at address 0, where the processor looks for
    /// them, and the rest of the text at the origin. Otherwise they come first, at the origin.
    pub vectors_at_zero: bool,
    /// A function whose name ends in one of these is compiled for speed, as if it were in
    /// `.text.hot`. A crate that forbids `unsafe` cannot name a section itself.
    pub hot: Vec<String>,
    /// Makes each block of the hot functions count its runs, in the array [`BLOCK_COUNTS`]. A count
    /// that the others imply stays 0.
    pub count_blocks: bool,
    /// For each of those counts, the runs in a million instructions. Hot functions are then compiled
    /// for speed only where they run often. Wrong rates cost time or room, never the right result.
    pub block_rates: Vec<u32>,
}

impl Options {
    /// The default options for a layout.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            dump: Vec::new(),
            system: None,
            check_stack: false,
            stack_size: None,
            vectors_at_zero: false,
            hot: Vec::new(),
            count_blocks: false,
            block_rates: Vec::new(),
        }
    }
}

/// Compiles and links one module of LLVM IR for a 16-bit target.
pub fn compile(ir: &str, options: &Options) -> Result<Program, Error> {
    passes::run(ir, options)
}
