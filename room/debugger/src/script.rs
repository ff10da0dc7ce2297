//! A file of debugger commands.

use std::collections::VecDeque;

use anyhow::{Context, Result, ensure};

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
        let commands = text
            .split(['\n', '\r'])
            .map(|line| line.split('#').next().unwrap_or_default().trim());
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
