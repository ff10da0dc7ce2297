//! `expect` and `send`: a command file's side of a dialogue with the console.
//!
//! While a rule waits, the machine stops after each byte that it prints, and keys are typed on the
//! computer's fixed grid of time. So a dialogue takes the same course however the run is sliced.

use std::collections::VecDeque;

use bc11_emu::Nanos;
use bc11_emu::devices::SerialLine;
use regex_lite::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use super::words::{Switches, actions, decimal, first_word, repeat_count, string, unescape};
use crate::{MILLISECOND, SECOND};

/// SIMH counts time in instructions, which do not pass here while the processor waits.
const INSTRUCTION: Nanos = 1_000;
const LONGEST_DELAY: Nanos = 3600 * SECOND;
/// How much output a rule can match.
const MEMORY: usize = 1024;
const MOST_RULES: usize = 1000;
const MOST_KEYS: usize = 1 << 20;
/// A prompt is taken to be complete after so much silence.
const QUIET: Nanos = 20 * MILLISECOND;
/// How long a key waits for that, and for the key before it to be read.
const PATIENCE: Nanos = SECOND;
/// Time to echo a key: 2.11BSD's loader drops one that arrives while it prints.
const SHORTEST_PAUSE: Nanos = 10 * MILLISECOND;
/// How long a silent guest's waiting is skipped while a rule expects more.
const HURRY: Nanos = 10 * SECOND;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Rule {
    /// As it was written.
    pub(super) text: String,
    /// `None` for a regular expression.
    bytes: Option<Vec<u8>>,
    ignores_case: bool,
    persists: bool,
    clears_all: bool,
    /// How many matches it has yet to wait for.
    count: u64,
    halt_after: Option<Nanos>,
    pub(super) actions: Vec<String>,
    /// Where it was given.
    pub(super) line: usize,
    #[serde(skip)]
    regex: Option<Regex>,
}

impl Rule {
    fn compile(&self) -> Result<Regex, String> {
        let mut builder = RegexBuilder::new(&self.text);
        builder
            .case_insensitive(self.ignores_case)
            .size_limit(1 << 16);
        (builder.build()).map_err(|error| format!("the regular expression is wrong: {error}"))
    }

    /// The whole match and its groups, if the output so far has one.
    fn find(&mut self, heard: &[u8]) -> Option<Vec<String>> {
        let Some(bytes) = &self.bytes else {
            if self.regex.is_none() {
                self.regex = self.compile().ok();
            }
            let heard = String::from_utf8_lossy(heard);
            let groups = self.regex.as_ref()?.captures(&heard)?;
            let texts = groups.iter().map(|it| it.map_or("", |it| it.as_str()));
            return Some(texts.map(str::to_owned).collect());
        };
        let end = &heard[heard.len().checked_sub(bytes.len())?..];
        (end == bytes || (self.ignores_case && end.eq_ignore_ascii_case(bytes))).then(Vec::new)
    }
}

/// An `expect` command.
pub(super) enum Expectation {
    Rule(Rule),
    HaltAfter(Nanos),
}

/// Takes `NAME=NUMBER` options from the start of a text, as times.
fn take_times<const N: usize>(
    mut text: &str,
    names: [&str; N],
) -> Result<([Option<Nanos>; N], usize), String> {
    let (mut times, whole) = ([None; N], text.len());
    if let Some(rest) = super::words::after("console", text) {
        text = rest;
    }
    while text.starts_with(|first: char| first.is_ascii_alphabetic()) {
        let end = text.find([',', ' ', '\t', '"', '\'']).unwrap_or(text.len());
        let (name, value) = text[..end].split_once('=').unwrap_or((&text[..end], ""));
        let index = names.iter().position(|it| it.eq_ignore_ascii_case(name));
        let index = index.ok_or_else(|| match name.contains(':') {
            true => "`expect` and `send` work only on the console".into(),
            false => format!("`{name}` is no option, and a string needs quotes"),
        })?;
        times[index] = Some((decimal(value)?.saturating_mul(INSTRUCTION)).min(LONGEST_DELAY));
        text = text[end..].trim_start_matches([',', ' ', '\t']);
    }
    Ok((times, whole - text.len()))
}

impl Expectation {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let mut switches = Switches::default();
        let (count, text) = repeat_count(switches.take(text))?;
        let ([halt_after], taken) = take_times(text, ["haltafter"])?;
        let text = switches.take(&text[taken..]);
        if let (Some(time), "" | ";") = (halt_after, first_word(text).0) {
            return Ok(Self::HaltAfter(time));
        }
        let (later_count, text) = repeat_count(text)?;
        let (pattern, rest) = string(text)?;
        let bytes = (!switches.has(b'r')).then(|| unescape(pattern));
        let rule = Rule {
            text: pattern.into(),
            bytes: bytes.transpose()?,
            ignores_case: switches.has(b'i'),
            persists: switches.has(b'p'),
            clears_all: switches.has(b'c'),
            count: count.max(later_count),
            halt_after,
            actions: actions(rest),
            line: 0,
            regex: None,
        };
        match &rule.bytes {
            Some(bytes) if !(1..=MEMORY).contains(&bytes.len()) => {
                return Err(format!(
                    "what is expected has from 1 to {MEMORY} characters"
                ));
            }
            Some(_) => {}
            None => drop(rule.compile()?),
        }
        Ok(Self::Rule(rule))
    }

    pub(super) fn actions(&self) -> &[String] {
        match self {
            Self::Rule(rule) => &rule.actions,
            Self::HaltAfter(_) => &[],
        }
    }
}

/// A `send` command. Without keys, it sets the times for those that follow.
pub(super) struct Sending {
    keys: Option<Vec<u8>>,
    after: Option<Nanos>,
    delay: Option<Nanos>,
}

impl Sending {
    /// With `-t` the times are microseconds, which is what an instruction is taken for anyway.
    pub(super) fn parse(text: &str, mut switches: Switches) -> Result<Self, String> {
        let ([after, delay], taken) = take_times(text, ["after", "delay"])?;
        let keys = match switches.take(&text[taken..]) {
            "" if after.or(delay).is_some() => None,
            text => match string(text)? {
                (keys, "") => Some(unescape(keys)?),
                (_, rest) => return Err(format!("`{rest}` is not expected after the string")),
            },
        };
        Ok(Self { keys, after, delay })
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Key {
    byte: u8,
    /// The least time since the key before, or since the command.
    pause: Nanos,
    is_first: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Dialogue {
    pub(super) rules: Vec<Rule>,
    heard: Vec<u8>,
    /// The rule that has matched, its groups, and when the machine is to stop for it.
    matched: Option<(Rule, Vec<String>, Nanos)>,
    keys: VecDeque<Key>,
    last_key: Nanos,
    last_output: Nanos,
    after: Option<Nanos>,
    delay: Nanos,
    halt_after: Nanos,
    /// A person has typed since the last rule was given, so it may be for them that it waits.
    pub(super) is_attended: bool,
}

impl Dialogue {
    pub(super) fn expect(&mut self, expectation: Expectation, line: usize) -> Result<(), String> {
        match expectation {
            Expectation::HaltAfter(time) => self.halt_after = time,
            _ if self.rules.len() >= MOST_RULES => {
                return Err(format!("at most {MOST_RULES} rules can wait at once"));
            }
            Expectation::Rule(rule) => {
                if self.rules.is_empty() {
                    self.heard.clear();
                }
                self.rules.push(Rule { line, ..rule });
                self.is_attended = false;
            }
        }
        Ok(())
    }

    pub(super) fn send(&mut self, sending: Sending, now: Nanos) -> Result<(), String> {
        let delay = sending.delay.unwrap_or(self.delay);
        let after = sending.after.or(self.after);
        let Some(keys) = sending.keys else {
            (self.delay, self.after) = (delay, after);
            return Ok(());
        };
        if self.keys.len() + keys.len() > MOST_KEYS {
            return Err("more than 1 MB is waiting to be sent".into());
        } else if self.keys.is_empty() {
            self.last_key = now;
        }
        self.keys
            .extend(keys.iter().enumerate().map(|(index, &byte)| Key {
                byte,
                pause: after.filter(|_| index == 0).unwrap_or(delay),
                is_first: index == 0,
            }));
        Ok(())
    }

    pub(super) fn discard_keys(&mut self) {
        self.keys.clear();
    }

    pub(super) fn unsent(&self) -> Vec<u8> {
        self.keys.iter().map(|key| key.byte).collect()
    }

    /// Makes the console stop the machine after each byte, for as long as a rule waits.
    pub(super) fn prepare(&self, console: &mut SerialLine) {
        let is_idle = self.rules.is_empty() && self.keys.is_empty();
        console.set_output_limit(if is_idle { 1 << 16 } else { 1 });
    }

    /// Matches the console's output, less parity and padding, against the rules. The one that was given first wins.
    pub(super) fn hear(&mut self, bytes: &[u8], now: Nanos) {
        for byte in bytes.iter().map(|byte| byte & 0o177) {
            self.last_output = now;
            if self.rules.is_empty() || matches!(byte, 0 | 0o177) {
                continue;
            } else if self.heard.len() >= 2 * MEMORY {
                self.heard.drain(..MEMORY);
            }
            self.heard.push(byte);
            let mut rules = self.rules.iter_mut().enumerate();
            let found = rules.find_map(|(index, rule)| Some((index, rule.find(&self.heard)?)));
            if let Some((index, groups)) = found.filter(|_| self.matched.is_none()) {
                self.heard.clear();
                self.fire(index, groups, now);
            }
        }
    }

    fn fire(&mut self, index: usize, groups: Vec<String>, now: Nanos) {
        let rule = &mut self.rules[index];
        if rule.count > 1 {
            rule.count -= 1;
            return;
        }
        let rule = rule.clone();
        if rule.clears_all {
            self.rules.clear();
        } else if !rule.persists {
            self.rules.remove(index);
        }
        let time = now.saturating_add(rule.halt_after.unwrap_or(self.halt_after));
        self.matched = Some((rule, groups, time));
    }

    /// The rule for which the machine stops now, and its groups. One that has a delay waits for a
    /// moment that is `on_grid`.
    pub(super) fn take_match(&mut self, now: Nanos, on_grid: bool) -> Option<(Rule, Vec<String>)> {
        let is_prompt = self.last_output == now;
        let is_due = |(.., time): &mut (_, _, Nanos)| *time <= now && (on_grid || is_prompt);
        let (rule, groups, _) = self.matched.take_if(is_due)?;
        Some((rule, groups))
    }

    /// Whether it has something to do when more time has passed.
    pub(super) fn is_busy(&self) -> bool {
        !self.keys.is_empty() || self.matched.is_some()
    }

    /// The first rule that is to match once, and has not.
    pub(super) fn awaited(&self) -> Option<&Rule> {
        self.rules.iter().find(|rule| !rule.persists)
    }

    pub(super) fn can_hurry(&self, now: Nanos) -> bool {
        let silence = now.saturating_sub(self.last_output.max(self.last_key));
        !self.is_attended && silence < HURRY && self.awaited().is_some()
    }

    /// Types the next key if its time has come, and says whether it did.
    pub(super) fn type_key(&mut self, console: &mut SerialLine, now: Nanos) -> bool {
        let Some(&key) = self.keys.front() else {
            return false;
        };
        let pause = key.pause.max(SHORTEST_PAUSE);
        let Some(late) = now.checked_sub(self.last_key.saturating_add(pause)) else {
            return false;
        };
        let is_quiet = !key.is_first || now.saturating_sub(self.last_output) >= QUIET;
        let is_due = (is_quiet && console.pending_input() == 0) || late >= PATIENCE;
        if is_due {
            console.send(&[key.byte]);
            self.keys.pop_front();
            self.last_key = now;
        }
        is_due
    }
}
