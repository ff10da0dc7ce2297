//! The hints for dc. Nearly any byte is valid somewhere in dc, so they are few, and strings, which
//! may be text or macros, are passed over.

use super::topic::{Age, COMMA, Finding, Topic, pasted};
use crate::Job;

/// The bytes of a line that are looked at, which bounds the watcher's memory.
const LONGEST_LINE: usize = 1 << 20;

#[derive(Clone, Copy, Debug, Default)]
enum Within {
    #[default]
    Code,
    /// The next this many bytes name a register.
    Name(u8),
    String {
        depth: usize,
        escaped: bool,
    },
    Comment,
}

#[derive(Debug)]
pub(super) struct Rules {
    age: Age,
    within: Within,
    /// The line so far, without strings and comments, and with `@` for each register's name.
    code: Vec<u8>,
    newlines: usize,
    may_have_changed_base: bool,
}

impl Rules {
    pub(super) fn new(job: &Job) -> Self {
        Self {
            age: Age::of(job.dialect),
            within: Within::Code,
            code: Vec::new(),
            newlines: 0,
            may_have_changed_base: false,
        }
    }

    pub(super) fn begin(&mut self) {
        self.within = Within::Code;
        self.code.clear();
        self.newlines = 0;
    }

    pub(super) fn scan(&mut self, text: &[u8], mut found: impl FnMut(usize, Finding)) {
        for &byte in text {
            self.newlines += usize::from(byte == b'\n');
            if byte == b'\n' && matches!(self.within, Within::Code | Within::Comment) {
                if let Some(finding) = (0..self.code.len()).find_map(|at| self.check(at)) {
                    found(self.newlines, finding);
                }
                self.code.clear();
                self.within = Within::Code;
            } else {
                self.within = self.step(byte);
            }
        }
    }

    fn step(&mut self, byte: u8) -> Within {
        let is_new = self.age >= Age::Bsd;
        let follows_test = matches!(self.code[..], [.., b'<' | b'>' | b'=', b'@']);
        self.may_have_changed_base |= byte == b'i';
        match self.within {
            Within::Code if self.code.len() < LONGEST_LINE => self.code.push(byte),
            Within::Name(1) if self.code.last() != Some(&b'@') => self.code.push(b'@'),
            _ => {}
        }
        match (self.within, byte) {
            (Within::Code, b's' | b'S' | b'l' | b'L' | b':' | b';' | b'<' | b'>' | b'=') => {
                Within::Name(1)
            }
            (Within::Code, b'e') if is_new && follows_test => Within::Name(1),
            (Within::Code, b'[') => Within::String {
                depth: 1,
                escaped: false,
            },
            (Within::Code, b'#') | (Within::Comment, _) => Within::Comment,
            (Within::Name(1), 0xFF) if is_new => Within::Name(3),
            (Within::Name(3), _) => Within::Name(2),
            (Within::Code | Within::Name(_), _) => Within::Code,
            (
                Within::String {
                    depth: 1,
                    escaped: false,
                },
                b']',
            ) => Within::Code,
            (Within::String { depth, escaped }, _) => Within::String {
                depth: match byte {
                    b'[' if !escaped => depth + 1,
                    b']' if !escaped => depth - 1,
                    _ => depth,
                },
                escaped: is_new && !escaped && byte == b'\\',
            },
        }
    }

    fn check(&self, at: usize) -> Option<Finding> {
        let rest = &self.code[at..];
        match rest {
            [0x80..=0xFF, ..] => pasted(&rest[..rest.len().min(4)]),
            [b'0'..=b'9', b',', b'0'..=b'9', ..] => Topic::Separator.advise(COMMA),
            [b'0'..=b'9', b'e' | b'E', b'0'..=b'9', ..]
            | [b'0'..=b'9', b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]
                if rest[1] == b'e' || !self.may_have_changed_base =>
            {
                Topic::ExponentNotation
                    .advise("dc has no exponent notation; set k, and type 2.5 10 _3^* for 2.5e-3")
            }
            [b'-', b'0'..=b'9', ..] if at == 0 && self.newlines == 1 => {
                Topic::Negative.advise("- always subtracts in dc; type _5 for minus five")
            }
            [
                command @ (b'a' | b'n' | b'r' | b'R' | b'G' | b'N' | b'~' | b'#'),
                ..,
            ] if self.age < Age::Bsd => {
                let (dialect, command) = (self.age.name(), char::from(*command));
                let option = Age::Bsd.option();
                Topic::Syntax(Age::Bsd).advise(format!(
                    "{dialect} dc has no {command} command; use {option}"
                ))
            }
            _ => None,
        }
    }
}
