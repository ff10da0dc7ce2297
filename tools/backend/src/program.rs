//! A linked program, and the files that hold one.

use bc11_emu::formats::{self, Aout, AoutSymbol, Block};
use bc11_emu::symbols::{Section, Symbol, SymbolMap};

use crate::{Error, LineTable};

/// Where a program's text and data go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Separate I and D space, both from 0.
    Split,
    /// One address space: text, data and bss in that order.
    Single {
        /// The even address of the text.
        origin: u16,
    },
}

/// What a program runs on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum System {
    /// A bare machine, loaded from paper tape.
    Tape,
    /// Seventh Edition Unix.
    Unix,
}

/// A linked program. Each part has an even length.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// The layout that it was linked for.
    pub layout: Layout,
    /// The instructions.
    pub text: Vec<u8>,
    /// Where `text` belongs.
    pub text_address: u16,
    /// The constants and initialised variables.
    pub data: Vec<u8>,
    /// Where `data` belongs.
    pub data_address: u16,
    /// The bytes of variables after `data` that start as zero.
    pub bss_size: u16,
    /// The address of `_start`.
    pub entry: u16,
    /// Its functions and variables.
    pub symbols: SymbolMap,
    /// The source of its instructions, if the IR gives it: see [`Crate::line_tables`](crate::Crate::line_tables).
    pub lines: LineTable,
    /// What [`Options::dump`](crate::Options::dump) asked for. It is for people, and its form may change.
    pub listing: String,
    /// What the source asked for and did not get, such as a section that means nothing here.
    pub warnings: Vec<String>,
}

impl Program {
    /// A Seventh Edition executable with symbols: magic 411 when split, otherwise 407.
    /// Unix loads text at 0, so a single address space should have that origin.
    ///
    /// # Panics
    /// If the program has been made larger than its address space since it was linked.
    pub fn to_aout(&self) -> Vec<u8> {
        let bss = usize::from(self.data_address) + self.data.len();
        let entry = |symbol: &Symbol| AoutSymbol {
            name: short_name(&symbol.name).into(),
            kind: match symbol.section {
                Section::Text => 0o42,
                Section::Data if usize::from(symbol.address) < bss => 0o43,
                Section::Data => 0o44,
            },
            value: symbol.address,
        };
        let executable = Aout {
            layout: match self.layout {
                Layout::Split => formats::Layout::Separate,
                Layout::Single { .. } => formats::Layout::Plain,
            },
            text: self.text.clone(),
            data: self.data.clone(),
            bss: self.bss_size,
            entry: self.entry,
            symbols: self.symbols.symbols().iter().map(entry).collect(),
        };
        executable
            .to_bytes()
            .expect("the linker has checked the size")
    }

    /// A paper tape that loads and starts a program linked for a single address space.
    pub fn to_tape(&self) -> Result<Vec<u8>, Error> {
        if self.layout == Layout::Split {
            return Err(Error::Unsupported {
                what: "a tape with separate I and D space".into(),
                place: "the absolute loader's format".into(),
            });
        }
        let mut tape = Tape::default();
        tape.load(self.text_address, &[&self.text[..], &self.data].concat())?;
        Ok(tape.finish(self.entry))
    }
}

/// The last part of a path, without generic arguments: an a.out has only eight bytes for a name.
fn short_name(path: &str) -> &str {
    let plain = path.split("::<").next().unwrap_or(path);
    plain.rsplit("::").next().unwrap_or(plain)
}

/// A paper tape in the absolute loader's format, being punched.
#[derive(Debug, Clone, Default)]
pub struct Tape {
    blocks: Vec<Block>,
}

impl Tape {
    /// The first address that a tape may not load: the loaders themselves live above it.
    pub const LIMIT: u16 = 0o157400;

    /// Adds blocks that put `bytes` at `address`.
    pub fn load(&mut self, address: u16, bytes: &[u8]) -> Result<(), Error> {
        let (size, limit) = (usize::from(address) + bytes.len(), Self::LIMIT.into());
        if size > limit {
            let what = "the tape's image of memory".into();
            return Err(Error::TooLarge { what, size, limit });
        }
        let data = bytes.to_vec();
        self.blocks.push(Block { address, data });
        Ok(())
    }

    /// Ends the tape with the address at which to start.
    pub fn finish(self, start: u16) -> Vec<u8> {
        let (blocks, start) = (self.blocks, Some(start));
        formats::Tape { blocks, start }.to_bytes()
    }
}
