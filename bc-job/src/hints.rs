//! One-line advice about input that is refused or probably misread.
//!
//! The watcher sees only text, so it serves both engines. [`lines`] strips strings and comments,
//! [`tokens`] cuts up what is left, and [`bc`], [`dc`] and [`messages`] hold the rules.
//! [`newer`] names the dialects that would take a line.

mod bc;
mod dc;
mod lines;
mod messages;
mod newer;
#[cfg(test)]
mod tests;
mod tokens;
mod topic;

use std::fmt;

use crate::{Job, Language, Source};
use topic::{Finding, Topic};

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
/// use bc_job::{Hints, Job, Language, Source};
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
    if_zero: Option<messages::IfZero>,
    source: String,
    reads_standard_input: bool,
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
            listener: messages::Listener::new(job).filter(|_| job.hints),
            if_zero: None,
            source: String::new(),
            reads_standard_input: false,
            given: Vec::new(),
            repeat: false,
        }
    }

    /// Suits someone who is typing: a hint is given each time that it applies, and the first
    /// quotient that loses its fraction gets one too.
    pub fn repeat(&mut self) {
        self.repeat = true;
    }

    /// Says that the run began before this watcher did, so that `ibase` and `scale` may be anything.
    pub fn assume_earlier_input(&mut self) {
        match &mut self.watcher {
            Some(Watcher::Bc(_, rules)) => rules.assume_earlier_input(),
            Some(Watcher::Dc(rules)) => rules.assume_earlier_input(),
            None => {}
        }
    }

    /// Starts on a source.
    pub fn begin(&mut self, source: &Source) {
        self.source = source.name();
        self.reads_standard_input = *source == Source::StandardInput;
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
        let is_typed = self.repeat && self.reads_standard_input;
        let mut give = |line: usize, Finding { topic, advice }| {
            let is_new = !self.given.contains(&topic);
            if topic == Topic::WholeQuotient && !(is_typed && is_new) {
                return;
            }
            if is_new {
                self.given.push(topic);
            }
            if is_new || self.repeat {
                let place = format!("{}:{line}: ", self.source);
                hints.push(Hint { place, advice });
            }
        };
        let advice_on_zero = match &mut self.watcher {
            Some(Watcher::Bc(splitter, rules)) => {
                splitter.split(text, |line, code| {
                    if let Some(finding) = rules.check(code) {
                        give(line, finding);
                    }
                });
                rules.take_advice_on_zero()
            }
            Some(Watcher::Dc(rules)) => {
                rules.scan(text, give);
                rules.take_advice_on_zero()
            }
            None => None,
        };
        self.if_zero = advice_on_zero
            .filter(|_| is_typed && hints.is_empty())
            .map(messages::IfZero::new);
        hints
    }

    /// Takes the next piece of the program's output, from either stream, and gives hints for
    /// messages that the text did not foretell. These have no file and line, and never repeat.
    #[inline]
    pub fn watch_output(&mut self, output: &[u8]) -> Vec<Hint> {
        // It is called for every few bytes, and mostly has nothing to listen for.
        if self.if_zero.is_none() && self.listener.is_none() {
            return Vec::new();
        }
        self.listen(output)
    }

    fn listen(&mut self, output: &[u8]) -> Vec<Hint> {
        let mut hints = Vec::new();
        let mut give = |Finding { topic, advice }| {
            if !self.given.contains(&topic) {
                self.given.push(topic);
                let place = String::new();
                hints.push(Hint { place, advice });
            }
        };
        if let Some(holds) = self
            .if_zero
            .as_mut()
            .and_then(|if_zero| if_zero.listen(output))
            && let Some(if_zero) = self.if_zero.take().filter(|_| holds)
        {
            give(if_zero.finding);
        }
        if let Some(listener) = &mut self.listener {
            listener.listen(output, give);
        }
        hints
    }

    /// Ends the source, and gives the hint for a last line without a newline.
    pub fn end(&mut self) -> Vec<Hint> {
        self.watch(b"\n")
    }
}
