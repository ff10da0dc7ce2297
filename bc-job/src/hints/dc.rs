//! The hints for dc. Nearly any byte is valid somewhere in dc, so they are few, and strings, which
//! may be text or macros, are passed over.

use bc_core::{Dialect, Syntax};

use super::lines::LineCounter;
use super::newer::Choice;
use super::topic::{COMMA, Finding, Topic, pasted};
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
    /// After `!`, which begins a test or a shell command.
    Bang,
    ShellCommand,
}

#[derive(Debug)]
pub(super) struct Rules {
    dialect: &'static Dialect,
    within: Within,
    /// The line so far, without strings and comments, and with `@` for each register's name.
    code: Vec<u8>,
    lines: LineCounter,
    may_have_changed_base: bool,
    may_have_changed_scale: bool,
    /// The last line divided at scale 0.
    divided: bool,
}

impl Rules {
    pub(super) fn new(job: &Job) -> Self {
        Self {
            dialect: job.dialect,
            within: Within::Code,
            code: Vec::new(),
            lines: LineCounter::default(),
            may_have_changed_base: false,
            may_have_changed_scale: false,
            divided: false,
        }
    }

    pub(super) fn begin(&mut self) {
        self.within = Within::Code;
        self.code.clear();
        self.lines = LineCounter::default();
    }

    pub(super) fn assume_earlier_input(&mut self) {
        (self.may_have_changed_base, self.may_have_changed_scale) = (true, true);
    }

    /// What to say if the last line prints 0.
    pub(super) fn take_advice_on_zero(&mut self) -> Option<Finding> {
        std::mem::take(&mut self.divided).then_some(())?;
        Topic::WholeQuotient
            .advise("division drops the fraction while the scale is 0; type 20k first")
    }

    pub(super) fn scan(&mut self, text: &[u8], mut found: impl FnMut(usize, Finding)) {
        for &byte in text {
            self.lines.count(byte);
            let ends_line = match self.within {
                Within::Code | Within::Comment => matches!(byte, b'\n' | b'\r'),
                Within::Bang | Within::ShellCommand => byte == b'\n',
                Within::Name(_) | Within::String { .. } => false,
            };
            if ends_line {
                self.divided |= !self.may_have_changed_scale && self.code.contains(&b'/');
                if let Some(finding) = (0..self.code.len()).find_map(|at| self.check(at)) {
                    found(self.lines.ended, finding);
                }
                self.code.clear();
                self.within = Within::Code;
            } else {
                self.within = self.step(byte);
            }
        }
    }

    fn step(&mut self, byte: u8) -> Within {
        let is_new = self.dialect.allows(Syntax::DcExtensions);
        let follows_test = matches!(self.code[..], [.., b'<' | b'>' | b'=', b'@']);
        self.may_have_changed_base |= byte == b'i';
        self.may_have_changed_scale |= matches!(byte, b'k' | b'?');
        if let (Within::Bang, b'<' | b'>' | b'=') = (self.within, byte) {
            self.within = Within::Code;
        }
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
            (Within::Code, b'!') => Within::Bang,
            (Within::Bang | Within::ShellCommand, _) => Within::ShellCommand,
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
            // The p of `help` is taken for a register's name.
            _ if at == 0 && rest.trim_ascii() == b"hel@" => Topic::Help
                .advise("dc has no help command; type 2 3+p to add and print, or q to leave; --help lists the options"),
            _ if at == 0 && matches!(rest.trim_ascii(), b"exit" | b"exit()") => {
                Topic::Exit.advise("dc has no exit; type q")
            }
            [0x80..=0xFF, ..] => pasted(&rest[..rest.len().min(4)]),
            [b'0'..=b'9', b',', b'0'..=b'9', ..] => Topic::Separator.advise(COMMA),
            [b'0'..=b'9', b'e', next, ..] if self.dialect.allows(Syntax::PointOperators) => {
                matches!(next, b'+' | b'-').then_some(())?;
                Topic::ExponentNotation.advise("type 2.5e3 for 2.5e+3, and 2.5e_3 for 2.5e-3")
            }
            [b'0'..=b'9', b'e' | b'E', b'0'..=b'9', ..]
            | [b'0'..=b'9', b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]
                if rest[1] == b'e' || !self.may_have_changed_base =>
            {
                Topic::ExponentNotation.advise(if self.dialect.allows(Syntax::PointOperators) {
                    "E is read as a digit; type 2.5e3 for 2.5E+3"
                } else {
                    "dc has no exponent notation; set k, and type 2.5 10 _3^* for 2.5e-3, or use --dialect modern"
                })
            }
            [b'-', b'0'..=b'9', ..] if at == 0 && self.lines.ended == 1 => {
                Topic::Negative.advise("- always subtracts in dc; type _5 for minus five")
            }
            [
                command @ (b'a' | b'n' | b'r' | b'R' | b'G' | b'N' | b'~' | b'#'),
                ..,
            ] => {
                let (dialect, command) = (self.dialect.name, char::from(*command));
                let option = Choice::with(Syntax::DcExtensions, self.dialect)?;
                Topic::Syntax(option).advise(format!(
                    "{dialect} dc has no {command} command; use {option}"
                ))
            }
            _ => None,
        }
    }
}
