//! A file of debugger commands.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bc11_host::decode_text;

#[derive(Default)]
pub(crate) struct Script {
    path: PathBuf,
    lines: VecDeque<(usize, String)>,
}

impl Script {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &bc11_host::read_file(path)?)
    }

    pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        let text = decode_text(bytes);
        ensure!(
            !text.contains('\0'),
            "{}: this is not a text file",
            path.display()
        );
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let commands = text
            .split(['\n', '\r'])
            .map(|line| line.split('#').next().unwrap_or_default().trim());
        let lines = (1..).zip(commands.map(str::to_owned));
        Ok(Self {
            path: path.into(),
            lines: lines.filter(|(_, line)| !line.is_empty()).collect(),
        })
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.lines.is_empty()
    }

    /// Obeys the next command, if there is one. A command that fails ends the script.
    pub(crate) fn next<T>(&mut self, obey: impl FnOnce(&str) -> Result<T>) -> Option<Result<T>> {
        let (number, line) = self.lines.pop_front()?;
        let result = obey(&line).with_context(|| format!("{}, line {number}", self.path.display()));
        Some(result.inspect_err(|_| self.lines.clear()))
    }
}
