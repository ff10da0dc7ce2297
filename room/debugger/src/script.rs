//! A file of debugger commands.

use std::collections::VecDeque;

use anyhow::{Context, Result, ensure};

use crate::debugger::deposits_assembly;

/// In assembly language, a `#` with no blank after it marks an operand.
fn without_comment(line: &str) -> &str {
    let has_operands = deposits_assembly(line);
    let is_comment = |&(at, _): &(usize, &str)| {
        !has_operands || !line[at + 1..].starts_with(|next: char| !next.is_whitespace())
    };
    let comment = line.match_indices('#').find(is_comment);
    line[..comment.map_or(line.len(), |(at, _)| at)].trim()
}

/// Debugger commands, one to a line. A `#` starts a comment.
#[derive(Debug, Default)]
pub struct Script {
    name: String,
    lines: VecDeque<(usize, String)>,
}

impl Script {
    /// Takes the text of a file, whose `name` will stand in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        ensure!(!text.contains('\0'), "{name}: this is not a text file");
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let commands = text.split(['\n', '\r']).map(without_comment);
        let lines = (1..).zip(commands.map(str::to_owned));
        Ok(Self {
            name: name.into(),
            lines: lines.filter(|(_, line)| !line.is_empty()).collect(),
        })
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.lines.is_empty()
    }

    /// Obeys the next command, if there is one. A command that fails ends the script.
    pub(crate) fn next<T>(&mut self, obey: impl FnOnce(&str) -> Result<T>) -> Option<Result<T>> {
        let (number, line) = self.lines.pop_front()?;
        let result = obey(&line).with_context(|| format!("{}, line {number}", self.name));
        Some(result.inspect_err(|_| self.lines.clear()))
    }
}
