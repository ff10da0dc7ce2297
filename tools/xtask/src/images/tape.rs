//! Lays the kernel and a program out on one tape.

use anyhow::{Context, Result};
use bc11_backend::{Program, Tape};

/// The MMU maps memory in blocks of this size.
const BLOCK: usize = 64;

/// The physical address of the program's text. Its data follows the text directly.
pub(super) fn text_address(kernel: &Program) -> usize {
    let end = usize::from(kernel.data_address) + kernel.data.len() + usize::from(kernel.bss_size);
    end.next_multiple_of(BLOCK)
}

/// The tape. Its last block of data fills in the kernel's `program_header`, which is also how
/// `bc11-images` finds the program again.
pub(super) fn punch(kernel: &Program, program: &Program) -> Result<Vec<u8>> {
    let symbol = kernel.symbols.named("program_header");
    let header_address = symbol.context("the kernel has no program_header")?.address;
    let text_address = u16::try_from(text_address(kernel))?;
    let header = [
        u16::try_from(program.text.len())?,
        u16::try_from(program.data.len())?,
        program.bss_size,
        text_address,
    ];

    let mut tape = Tape::default();
    let kernel_bss = vec![0; kernel.bss_size.into()];
    tape.load(0, &[&kernel.text[..], &kernel.data, &kernel_bss].concat())?;
    tape.load(text_address, &[&program.text[..], &program.data].concat())?;
    tape.load(header_address, header.map(u16::to_le_bytes).as_flattened())?;
    Ok(tape.finish(kernel.entry))
}
