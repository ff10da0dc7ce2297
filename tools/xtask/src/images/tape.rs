//! Lays the kernel and a program out on one tape.

use std::fs;

use anyhow::{Context, Result, ensure};
use bc11_backend::{Layout, Options, Program, Tape};

use super::pack;
use crate::root;

const UNPACKER: &str = "images/guest/unpack.s";

/// The physical addresses of the process's data space, and of the text of a packed program.
const DATA_SPACE: usize = 0o200000;
const PACKED_TEXT: usize = 0o400000;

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
    let address = text_address(kernel);
    let place = match program.layout {
        Layout::Split => address / BLOCK,
        _ => address,
    };
    let sizes = [
        program.text.len(),
        program.data.len(),
        program.bss_size.into(),
    ];
    let contents = [&program.text[..], &program.data].concat();
    finish(kernel, &[(address, &contents)], sizes, place, kernel.entry)
}

/// A tape that starts by unpacking the program. Before the header come the unpacker, and the
/// packed text and data. The data includes bss.
pub(super) fn punch_packed(kernel: &Program, program: &Program) -> Result<Vec<u8>> {
    let data = [&program.data[..], &vec![0; program.bss_size.into()]].concat();
    let packed = pack::pack([&program.text, &data])?;
    let origin = text_address(kernel);
    let table = origin + pack::UNPACKER_ROOM;
    let codes = table + 2 * usize::from(pack::COMMON_WORDS);
    let unpacker = assemble_unpacker(origin, codes, kernel.entry)?;
    ensure!(
        unpacker.text.len() <= pack::UNPACKER_ROOM,
        "the unpacker is too long"
    );
    let parts = [(origin, &unpacker.text[..]), (table, &packed)];
    finish(kernel, &parts, [0; 3], PACKED_TEXT / BLOCK, unpacker.entry)
}

fn assemble_unpacker(origin: usize, codes: usize, kernel_entry: u16) -> Result<Program> {
    let constants = [
        ("PACKED", codes),
        ("COMMON_WORDS", pack::COMMON_WORDS.into()),
        ("LONGEST_LITERAL", pack::LONGEST_LITERAL.into()),
        ("TEXT_BLOCK", PACKED_TEXT / BLOCK),
        ("DATA_BLOCK", DATA_SPACE / BLOCK),
        ("KERNEL", kernel_entry.into()),
    ];
    let definitions = constants
        .map(|(name, value)| format!("{name} = {value}\n"))
        .concat();
    let source = fs::read_to_string(root().join(UNPACKER)).context(UNPACKER)?;
    let source = format!(".ifdef pdp11\n{definitions}{source}.endif");
    let lines = source
        .lines()
        .map(|line| format!("module asm \"{line}\"\n"));
    let origin = origin.try_into()?;
    super::link(
        &lines.collect::<String>(),
        &Options::new(Layout::Single { origin }),
    )
}

/// Loads the kernel, the `parts` at their addresses, and the header.
fn finish(
    kernel: &Program,
    parts: &[(usize, &[u8])],
    sizes: [usize; 3],
    text_place: usize,
    start: u16,
) -> Result<Vec<u8>> {
    let symbol = kernel.symbols.named("program_header");
    let header_address = symbol.context("the kernel has no program_header")?.address;
    let mut header = Vec::new();
    for word in sizes.into_iter().chain([text_place]) {
        header.extend(u16::try_from(word)?.to_le_bytes());
    }
    let mut tape = Tape::default();
    let kernel_bss = vec![0; kernel.bss_size.into()];
    tape.load(0, &[&kernel.text[..], &kernel.data, &kernel_bss].concat())?;
    for &(address, bytes) in parts {
        tape.load(address.try_into()?, bytes)?;
    }
    tape.load(header_address, &header)?;
    Ok(tape.finish(start))
}
