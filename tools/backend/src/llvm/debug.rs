//! Reads the metadata that says where in the source each instruction came from.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use super::lexer::unescape;
use crate::lines::SourceLine;
use crate::names::demangle;

/// More inlining or nesting than this is taken for a cycle.
const DEEPEST: usize = 256;

/// The number of an instruction's `DILocation`, if it has one. All are equal, so that no pass can
/// give other code for having them.
#[derive(Debug, Clone, Copy, Default, Eq)]
pub(crate) struct Location(pub(crate) Option<u32>);

impl PartialEq for Location {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Location {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Location {
    pub(super) fn of_line(line: &str) -> Self {
        let number = line.rsplit_once("!dbg !").map(|(_, rest)| rest);
        Self(number.and_then(|rest| rest.split([',', ' ']).next()?.parse().ok()))
    }
}

#[derive(Debug, Default)]
pub(crate) struct DebugInfo {
    nodes: HashMap<u32, String>,
}

impl DebugInfo {
    pub(super) fn new(definitions: &HashMap<&str, &str>) -> Self {
        let node = |(name, body): (&&str, &&str)| {
            let number = name.strip_prefix('!')?.parse().ok()?;
            body.contains("!DI").then(|| (number, (*body).to_owned()))
        };
        let nodes = definitions.iter().filter_map(node).collect();
        Self { nodes }
    }

    /// The text from a field's value to the end of its node.
    fn field(&self, node: u32, name: &str) -> Option<&str> {
        let body = self.nodes.get(&node)?;
        body.match_indices(name).find_map(|(at, _)| {
            let rest = body[at + name.len()..].strip_prefix(": ")?;
            body[..at].ends_with(['(', ' ']).then_some(rest)
        })
    }

    fn number(&self, node: u32, name: &str) -> Option<u32> {
        let value = self.field(node, name)?.split([',', ')']).next()?;
        value.trim_start_matches('!').parse().ok()
    }

    fn string(&self, node: u32, name: &str) -> Option<String> {
        let bytes = unescape(self.field(node, name)?.split('"').nth(1)?)?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn chain(&self, first: Option<u32>, link: &str) -> impl Iterator<Item = u32> {
        std::iter::successors(first, move |&node| self.number(node, link)).take(DEEPEST)
    }

    fn line(&self, location: u32) -> Option<SourceLine> {
        let scope = self.number(location, "scope")?;
        let file = self.number(scope, "file")?;
        let function = self.chain(Some(scope), "scope").find_map(|node| {
            let linked = self.string(node, "linkageName");
            linked.or_else(|| self.string(node, "name"))
        })?;
        Some(SourceLine::new(
            demangle(&function),
            self.string(file, "directory")?,
            self.string(file, "filename")?,
            self.number(location, "line")?,
        ))
    }

    /// The line itself, and then that of each call through which it was inlined.
    pub(crate) fn lines(&self, location: Location) -> Vec<SourceLine> {
        let calls = self.chain(location.0, "inlinedAt");
        calls.filter_map(|node| self.line(node)).collect()
    }

    /// The function and line to blame in a refusal: the user's own, if there is one.
    pub(crate) fn blame(&self, location: Location) -> Option<String> {
        let line = self.users_line(location)?;
        Some(format!("`{}`, at {line}", line.function))
    }

    pub(crate) fn users_line(&self, location: Location) -> Option<SourceLine> {
        SourceLine::most_telling(&self.lines(location)).cloned()
    }
}
