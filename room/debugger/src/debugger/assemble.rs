//! Assembles instructions as the disassembler writes them, for `deposit`.

use anyhow::{Context, Error, Result};
use bc11_session::assemble_statement;

use super::{Inspector, address};

/// Whether a deposit's values are instructions, and not numbers.
pub(crate) fn is_assembly(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '.')
}

/// The words of statements with `;` between them, the first of which is to stand at `origin`.
pub(super) fn assemble(inspector: Inspector, origin: u16, text: &str) -> Result<Vec<u16>> {
    let value = |text: &str| address::value(inspector, text).map_err(|error| format!("{error:#}"));
    let mut words = Vec::new();
    for statement in text.split(';').map(str::trim).filter(|it| !it.is_empty()) {
        let here = origin.wrapping_add((2 * words.len()) as u16);
        assemble_statement(statement, here, &value, &mut words)
            .map_err(Error::msg)
            .with_context(|| format!("in `{statement}`"))?;
    }
    Ok(words)
}
