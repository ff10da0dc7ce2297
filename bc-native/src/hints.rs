//! One-line advice about input that is refused or probably misread.
//!
//! The watcher sees only text, so it serves both engines. [`lines`] strips strings and comments,
//! [`tokens`] cuts up what is left, and [`bc`], [`dc`] and [`messages`] hold the rules.

mod bc;
mod dc;
mod lines;
mod messages;
#[cfg(test)]
mod tests;
mod tokens;
mod topic;

use std::fmt;

use crate::{Job, Language, Source};
use topic::{Age, Finding, Topic};

/// A piece of advice. It displays as one line, `file:line: hint: cause; cure`, without a newline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// The source and line, with a colon after each.
    place: String,
    advice: String,
}

impl fmt::Display for Hint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}hint: {}", self.place, self.advice)
    }
}

/// Watches program text go by, and gives at most one hint a line and one of each kind a run.
///
/// ```
/// use bc_native::{Hints, Job, Language, Source};
///
/// let mut hints = Hints::new(&Job::new(Language::Bc, &bc_core::Dialect::V7));
/// hints.begin(&Source::StandardInput);
/// let given = hints.watch(b"x=1\nx+=2\n");
/// assert!(given[0].to_string().starts_with("stdin:2: hint: "));
/// ```
#[derive(Debug)]
pub struct Hints {
    watcher: Option<Watcher>,
    listener: Option<messages::Listener>,
    source: String,
    given: Vec<Topic>,
    repeat: bool,
}

#[derive(Debug)]
enum Watcher {
    Bc(lines::Splitter, bc::Rules),
    Dc(dc::Rules),
}

impl Hints {
    /// A watcher for one run. It says nothing if the job asks for no hints.
    pub fn new(job: &Job) -> Self {
        let watcher = match job.language {
            Language::Dc => Watcher::Dc(dc::Rules::new(job)),
            _ => Watcher::Bc(lines::Splitter::default(), bc::Rules::new(job)),
        };
        Self {
            watcher: job.hints.then_some(watcher),
            listener: messages::Listener::new(Age::of(job.dialect)).filter(|_| job.hints),
            source: String::new(),
            given: Vec::new(),
            repeat: false,
        }
    }

    /// Gives a hint each time that it applies, as suits someone who is typing.
    pub fn repeat(&mut self) {
        self.repeat = true;
    }

    /// Starts on a source.
    pub fn begin(&mut self, source: &Source) {
        self.source = source.name();
        match &mut self.watcher {
            Some(Watcher::Bc(splitter, rules)) => {
                *splitter = lines::Splitter::default();
                rules.begin(source);
            }
            Some(Watcher::Dc(rules)) => rules.begin(),
            None => {}
        }
    }

    /// Takes the next piece of decoded text, cut anywhere, and gives the hints for the lines that
    /// it completes.
    pub fn watch(&mut self, text: &[u8]) -> Vec<Hint> {
        let mut hints = Vec::new();
        let mut give = |line: usize, Finding { topic, advice }| {
            let is_new = !self.given.contains(&topic);
            if is_new {
                self.given.push(topic);
            }
            if is_new || self.repeat {
                let place = format!("{}:{line}: ", self.source);
                hints.push(Hint { place, advice });
            }
        };
        match &mut self.watcher {
            Some(Watcher::Bc(splitter, rules)) => splitter.split(text, |line, code| {
                if let Some(finding) = rules.check(code) {
                    give(line, finding);
                }
            }),
            Some(Watcher::Dc(rules)) => rules.scan(text, give),
            None => {}
        }
        hints
    }

    /// Takes the next piece of the program's output, from either stream, and gives hints for
    /// messages that the text did not foretell. These have no file and line, and never repeat.
    pub fn watch_output(&mut self, output: &[u8]) -> Vec<Hint> {
        let mut hints = Vec::new();
        if let Some(listener) = &mut self.listener {
            listener.listen(output, |Finding { topic, advice }| {
                if !self.given.contains(&topic) {
                    self.given.push(topic);
                    hints.push(Hint {
                        place: String::new(),
                        advice,
                    });
                }
            });
        }
        hints
    }

    /// Ends the source, and gives the hint for a last line without a newline.
    pub fn end(&mut self) -> Vec<Hint> {
        self.watch(b"\n")
    }
}
