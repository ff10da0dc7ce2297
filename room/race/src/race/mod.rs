//! The race's state, and what a front end can ask of it.

mod controls;
mod running;

use std::collections::VecDeque;
use std::time::Duration;

use bc_job::{Hints, Job, Language, Source};
use bc11_screen::LineEditor;
use bc11_session::Speed;

use crate::answer::harmless;
use crate::entry::Unfinished;
use crate::{Condition, Entrant, Mark, Prover, Round};
pub use controls::KEYS;

/// What only the front end can do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Store [`Race::program`] in a file, and [say](Race::notify) where.
    Save,
    /// The user has left, or the program has quit.
    Leave,
}

/// An entry that every machine has had.
struct Past {
    entry: Vec<u8>,
    has_agreed: bool,
}

/// Several machines, which get the same lines. Every time is a [`Duration`] since an origin that the
/// front end chooses.
pub struct Race {
    entrants: Vec<Entrant>,
    prover: Option<Box<dyn Prover>>,
    hints: Hints,
    speed: Speed,
    editor: LineEditor,
    unfinished: Unfinished,
    queue: VecDeque<Vec<u8>>,
    /// Blank lines, which go to the machines with the next entry.
    blank_lines: Vec<u8>,
    has_input_ended: bool,
    history: Vec<Past>,
    rounds: VecDeque<Round>,
    has_differed: bool,
    /// When the race last advanced, and when its last round began.
    now: Duration,
    round_start: Duration,
    /// A machine could go on at once.
    is_behind: bool,
    is_proving: bool,
    is_over: bool,
    requests: VecDeque<Request>,
    notice: Option<String>,
    shows_help: bool,
    is_folded: bool,
    scrolled_back: usize,
    has_changed: bool,
}

impl Race {
    /// Starts the machines. Each answer is held to that of the first.
    ///
    /// # Panics
    ///
    /// If there is no entrant.
    pub fn new(now: Duration, mut entrants: Vec<Entrant>, speed: Speed) -> Self {
        let mut job = entrants[0].job.clone();
        // Advice for one dialect would be wrong for another.
        job.hints &= entrants.iter().all(|one| one.job.dialect == job.dialect);
        let mut hints = Hints::new(&job);
        hints.begin(&Source::StandardInput);
        for entrant in &mut entrants {
            entrant.restart(std::iter::empty());
        }
        Self {
            entrants,
            prover: None,
            hints,
            speed,
            editor: LineEditor::default(),
            unfinished: Unfinished::default(),
            queue: VecDeque::new(),
            blank_lines: Vec::new(),
            has_input_ended: false,
            history: Vec::new(),
            rounds: VecDeque::new(),
            has_differed: false,
            now,
            round_start: now,
            is_behind: true,
            is_proving: false,
            is_over: false,
            requests: VecDeque::new(),
            notice: None,
            shows_help: false,
            is_folded: true,
            scrolled_back: 0,
            has_changed: true,
        }
    }

    /// Has the reasons for differences looked for.
    #[must_use]
    pub fn with_prover(mut self, prover: impl Prover + 'static) -> Self {
        self.prover = Some(Box::new(prover));
        self
    }

    /// Takes whole lines, as if from a file: each ends in LF, CR LF or CR, and the last need not.
    pub fn enter(&mut self, text: &[u8]) {
        let lines = text
            .split_inclusive(|&byte| byte == b'\n')
            .flat_map(|line| {
                let line = line.strip_suffix(b"\n").unwrap_or(line);
                let line = line.strip_suffix(b"\r").unwrap_or(line);
                line.split(|&byte| byte == b'\r')
            });
        for line in lines {
            let line = [line, b"\n"].concat();
            let entry = self.unfinished.push(self.job().language, &line);
            self.queue.extend(entry);
        }
        (self.is_behind, self.has_changed) = (true, true);
    }

    /// Says that nothing more will be entered. The race asks to leave once it has run the rest.
    pub fn end_input(&mut self) {
        let rest = self.unfinished.take();
        self.queue.extend((!rest.is_empty()).then_some(rest));
        (self.has_input_ended, self.is_behind) = (true, true);
    }

    /// The next thing that the front end should do.
    pub fn take_request(&mut self) -> Option<Request> {
        self.requests.pop_front()
    }

    /// Shows a message until the next key.
    pub fn notify(&mut self, notice: impl Into<String>) {
        (self.notice, self.has_changed) = (Some(notice.into()), true);
    }

    /// Takes that message, for a front end that has no place to keep it on show.
    pub fn take_notice(&mut self) -> Option<String> {
        self.notice.take()
    }

    /// Whether there is anything new to draw since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    /// The first entrant's job.
    pub fn job(&self) -> &Job {
        &self.entrants[0].job
    }

    /// The machines, from the left.
    pub fn entrants(&self) -> &[Entrant] {
        &self.entrants
    }

    /// The latest rounds, oldest first.
    pub fn rounds(&self) -> &VecDeque<Round> {
        &self.rounds
    }

    /// Whether all that was entered has been raced and marked, and every living machine is ready.
    pub fn is_idle(&self) -> bool {
        self.queue.is_empty() && !self.is_busy()
    }

    fn is_busy(&self) -> bool {
        self.rounds.back().is_some_and(|round| !round.is_settled())
            || self.has_entrant(Condition::CatchingUp)
    }

    fn is_running(&self) -> bool {
        (self.rounds.back()).is_some_and(|round| round.mark == Mark::Running)
    }

    /// Whether any machine is in this condition.
    pub fn has_entrant(&self, condition: Condition) -> bool {
        self.entrants.iter().any(|one| one.condition == condition)
    }

    /// Whether any round has been marked as differing.
    pub fn has_differed(&self) -> bool {
        self.has_differed
    }

    /// Whether the program has ended, as by `quit`, so that the race is about to ask to leave.
    pub fn has_quit(&self) -> bool {
        self.is_over
    }

    /// The entries that ran to their end, oldest first.
    pub fn history(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.history.iter().map(|past| &past.entry[..])
    }

    /// The [history](Self::history) as one program, for `bc11 compare`.
    pub fn program(&self) -> Vec<u8> {
        self.history().flatten().copied().collect()
    }

    /// A name for a file that holds the [program](Self::program).
    pub fn file_name(&self) -> &'static str {
        match self.job().language {
            Language::Dc => "race.dc",
            _ => "race.bc",
        }
    }

    /// The command that reads that file in the same language, without the file's name.
    pub fn compare_command(&self) -> String {
        let job = self.job();
        let options = [
            (" --dc", job.language == Language::Dc),
            (" -c", job.language == Language::BcToDc),
            (" -l", job.settings.math_library),
        ];
        let options = options.map(|(option, is_set)| if is_set { option } else { "" });
        format!(
            "bc11 compare --dialect {}{}",
            job.dialect.name,
            options.concat()
        )
    }

    /// How fast the emulated machines run.
    pub fn speed(&self) -> Speed {
        self.speed
    }

    /// How many entries wait for their turn.
    pub fn queued(&self) -> usize {
        self.queue.len()
    }

    /// The earlier lines of a statement that is still being typed.
    pub fn unfinished(&self) -> String {
        harmless(self.unfinished.text())
    }

    /// The line being typed, which is ASCII, and the cursor's place in it.
    pub fn line(&self) -> (String, usize) {
        let line = self.editor.line();
        (harmless(line), line.len() - self.editor.behind())
    }

    /// What to tell the user: a notice, or how to begin.
    pub fn message(&self) -> Option<&str> {
        let greeting = match self.job().language {
            Language::Dc => "Each line goes to every machine. Type 2 1000^p and press Return.",
            _ => "Each line goes to every machine. Type 2^1000 and press Return.",
        };
        (self.notice.as_deref()).or(self.rounds.is_empty().then_some(greeting))
    }

    /// Whether the card with the [`KEYS`] shows.
    pub fn shows_help(&self) -> bool {
        self.shows_help
    }

    /// Whether a long answer shows only its ends, or the part that differs.
    pub fn is_folded(&self) -> bool {
        self.is_folded
    }

    /// How many rows the user has scrolled back.
    pub fn scrolled_back(&self) -> usize {
        self.scrolled_back
    }

    /// Says how far back there is anything to see.
    pub fn limit_scrolling(&mut self, rows: usize) {
        self.scrolled_back = self.scrolled_back.min(rows);
    }
}
