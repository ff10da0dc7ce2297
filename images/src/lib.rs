//! bc and dc as PDP-11 paper tapes.
//!
//! Each [`Image`] is one program in one dialect. Its tape holds a small kernel and the program,
//! which is an ordinary Seventh Edition process and so can also be had as an `a.out`.
//!
//! ```
//! use bc11_images::{Image, Program};
//!
//! let image = Image::find(Program::Bc, "v7").unwrap();
//! assert_eq!(image.name(), "bc");
//! assert_eq!(image.a_out()[..2], 0o411_u16.to_le_bytes());
//! ```

mod packing;
mod tape;

/// What an image does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Program {
    /// bc.
    Bc,
    /// `bc -c`, which prints the dc program instead of running it.
    BcToDc,
    /// dc.
    Dc,
}

/// One program in one dialect, built for the PDP-11.
#[derive(Debug)]
pub struct Image {
    name: &'static str,
    program: Program,
    dialect: &'static str,
    tape: &'static [u8],
    symbols: &'static str,
}

macro_rules! image {
    ($name:literal, $program:ident, $dialect:literal) => {
        Image {
            name: $name,
            program: Program::$program,
            dialect: $dialect,
            tape: include_bytes!(concat!("../", $name, ".lda")),
            symbols: include_str!(concat!("../", $name, ".map")),
        }
    };
}

/// Every image.
pub static IMAGES: &[Image] = &[
    image!("bc", Bc, "v7"),
    image!("bc-ultrix", Bc, "ultrix"),
    image!("bc-bsd", Bc, "bsd"),
    image!("bc-gnu", Bc, "gnu"),
    image!("bc-c", BcToDc, "v7"),
    image!("bc-c-ultrix", BcToDc, "ultrix"),
    image!("bc-c-bsd", BcToDc, "bsd"),
    image!("dc", Dc, "v7"),
    image!("dc-ultrix", Dc, "ultrix"),
    image!("dc-bsd", Dc, "bsd"),
    image!("dc-gnu", Dc, "gnu"),
    image!("bc-modern", Bc, "modern"),
    image!("dc-modern", Dc, "modern"),
];

/// A tape of `v7` bc for a machine with EIS and 56 KB, but no memory management. Kernel and program
/// share that one address space, so the program cannot be had apart.
pub static SMALL_TAPE: &[u8] = include_bytes!("../bc-small.lda");

/// The symbol map of the kernel, which is the same on each of [`IMAGES`].
pub static KERNEL_SYMBOLS: &str = include_str!("../kernel.map");

/// The symbol, in each program's data space, of three words that describe its heap in bytes: in
/// use now, the most ever in use, and the capacity.
pub const HEAP_STATISTICS: &str = "heap_statistics";

impl Image {
    /// The image of `program` in the dialect of that name, if there is one.
    pub fn find(program: Program, dialect: &str) -> Option<&'static Self> {
        IMAGES
            .iter()
            .find(|image| image.program == program && image.dialect == dialect)
    }

    /// The name of the tape's file, without `.lda`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the image does.
    pub fn program(&self) -> Program {
        self.program
    }

    /// The name of its dialect.
    pub fn dialect(&self) -> &'static str {
        self.dialect
    }

    /// The kernel and the program, in the format of DEC's absolute loader.
    pub fn tape(&self) -> &'static [u8] {
        self.tape
    }

    /// The program's symbol map, with user-mode addresses, in the back end's format.
    pub fn symbols(&self) -> &'static str {
        self.symbols
    }

    /// The program alone, as a Seventh Edition executable with separate I and D space.
    pub fn a_out(&self) -> Vec<u8> {
        tape::a_out(self.tape).expect("every image holds a program")
    }
}
