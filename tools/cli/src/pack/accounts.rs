//! The users and groups that a pack's own `/etc` names.

use anyhow::{Context, Result};
use bc11_media::{Medium, shown};

/// The lines of `/etc/passwd` or `/etc/group`, as names and numbers.
pub(super) struct Accounts {
    path: &'static str,
    lines: Vec<(String, u16)>,
}

impl Accounts {
    pub(super) fn users_and_groups(medium: &Medium) -> [Self; 2] {
        ["/etc/passwd", "/etc/group"].map(|path| {
            let account = |line: &str| {
                let mut fields = line.split(':');
                Some((fields.next()?.to_owned(), fields.nth(1)?.parse().ok()?))
            };
            let lines = medium.text(path).lines().filter_map(account).collect();
            Self { path, lines }
        })
    }

    pub(super) fn name(&self, number: u16) -> String {
        let line = self.lines.iter().find(|line| line.1 == number);
        line.map_or(number.to_string(), |line| shown(line.0.as_bytes()))
    }

    /// `word` is a name, or a number already.
    pub(super) fn number(&self, word: &str) -> Result<u16> {
        let named = self.lines.iter().find(|line| line.0 == word);
        let number = word.parse().ok().or(named.map(|line| line.1));
        number.with_context(|| format!("--owner: the pack's {} has no `{word}`", self.path))
    }
}
