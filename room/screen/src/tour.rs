//! A tour: lines that type themselves, with a caption for the audience.

use std::collections::VecDeque;
use std::time::Duration;

use bc11_emu::Nanos;
use bc11_emu::terminal::Kind;

/// The pauses between keys, in milliseconds. Nobody types evenly.
const RHYTHM: [u64; 7] = [55, 90, 60, 120, 45, 75, 100];
const BEFORE_LINE: Duration = Duration::from_millis(700);
const BEFORE_SCENE: Duration = Duration::from_millis(1500);
const AFTER_SCENE: Duration = Duration::from_millis(4000);

type Comment = Box<dyn Fn(&str, Nanos) -> String>;

/// One part of a tour.
pub struct Scene {
    caption: String,
    lines: Vec<String>,
    terminal: Option<(Kind, u32)>,
    comment: Option<Comment>,
}

impl Scene {
    /// Shows `caption`, and types each line of `program` when the guest is ready for it.
    pub fn new(caption: &str, program: &str) -> Self {
        let lines = program.lines().map(str::to_owned).collect();
        Self {
            caption: caption.into(),
            lines,
            terminal: None,
            comment: None,
        }
    }

    /// Changes the terminal and its baud rate for this scene.
    #[must_use]
    pub fn on(self, terminal: Kind, baud: u32) -> Self {
        Self {
            terminal: Some((terminal, baud)),
            ..self
        }
    }

    /// Ends with a second caption, made from the last line's answer and the emulated time it took.
    #[must_use]
    pub fn then(self, comment: impl Fn(&str, Nanos) -> String + 'static) -> Self {
        Self {
            comment: Some(Box::new(comment)),
            ..self
        }
    }
}

/// What the tour does next.
pub(crate) enum Cue {
    Type(u8),
    /// Change to this terminal, or back to the user's.
    Terminal(Option<(Kind, u32)>),
}

enum Step {
    Begin(usize),
    Key(u8),
    Pause(Duration),
    Comment(usize),
}

/// Scenes that play until they end or a key is pressed.
pub struct Tour {
    scenes: Vec<Scene>,
    repeat: bool,
    steps: VecDeque<Step>,
    due: Duration,
    caption: String,
    /// What has been printed since the last RETURN.
    printed: Vec<u8>,
    example: Option<String>,
    farewell: Option<String>,
    /// The user's terminal and baud rate, while a scene has others.
    pub(crate) users_line: Option<(Kind, Option<u32>)>,
}

impl Tour {
    /// With `repeat`, the scenes go round for ever.
    pub fn new(scenes: Vec<Scene>, repeat: bool) -> Self {
        let mut tour = Self {
            scenes,
            repeat,
            steps: VecDeque::new(),
            due: Duration::ZERO,
            caption: String::new(),
            printed: Vec::new(),
            example: None,
            farewell: None,
            users_line: None,
        };
        tour.rewind();
        tour
    }

    /// Names something for the user to try, once the keyboard is theirs.
    #[must_use]
    pub fn suggesting(self, example: &str) -> Self {
        Self {
            example: Some(example.into()),
            ..self
        }
    }

    /// Hands the keyboard over with these words, for a front end that has no F1 or Ctrl-D.
    #[must_use]
    pub fn ending_with(self, farewell: &str) -> Self {
        Self {
            farewell: Some(farewell.into()),
            ..self
        }
    }

    pub(crate) fn farewell(&self) -> String {
        if let Some(farewell) = &self.farewell {
            return farewell.clone();
        }
        let example = self.example.as_ref().map(|text| format!("{text}, or "));
        format!(
            "The keyboard is yours. Try {}F1 for help. Ctrl-D leaves.",
            example.unwrap_or_default()
        )
    }

    fn rewind(&mut self) {
        for (index, scene) in self.scenes.iter().enumerate() {
            self.steps
                .extend([Step::Begin(index), Step::Pause(BEFORE_SCENE)]);
            for line in &scene.lines {
                self.steps.push_back(Step::Pause(BEFORE_LINE));
                self.steps
                    .extend(line.bytes().chain([b'\r']).map(Step::Key));
            }
            self.steps
                .extend([Step::Comment(index), Step::Pause(AFTER_SCENE)]);
        }
    }

    pub(crate) fn caption(&self) -> &str {
        &self.caption
    }

    pub(crate) fn due(&self) -> Duration {
        self.due
    }

    pub(crate) fn is_over(&self, now: Duration) -> bool {
        self.steps.is_empty() && self.due <= now
    }

    pub(crate) fn observe(&mut self, output: &[u8]) {
        self.printed
            .extend(output.iter().filter(|&&byte| byte != b'\r'));
    }

    /// Takes a step, once it is due and the guest is waiting. `hurry` divides the pauses.
    pub(crate) fn step(&mut self, now: Duration, answer_time: Nanos, hurry: f64) -> Option<Cue> {
        let step = self.steps.pop_front()?;
        if self.steps.is_empty() && self.repeat {
            self.rewind();
        }
        match step {
            Step::Begin(index) => {
                self.caption.clone_from(&self.scenes[index].caption);
                return Some(Cue::Terminal(self.scenes[index].terminal));
            }
            Step::Key(key) => {
                self.due = now
                    + Duration::from_millis(RHYTHM[self.steps.len() % RHYTHM.len()]).div_f64(hurry);
                self.printed.clear();
                return Some(Cue::Type(key));
            }
            Step::Pause(pause) => self.due = now + pause.div_f64(hurry),
            Step::Comment(index) => {
                if let Some(comment) = &self.scenes[index].comment {
                    // The first newline is the echo of RETURN.
                    let printed = String::from_utf8_lossy(&self.printed);
                    self.caption =
                        comment(printed.strip_prefix('\n').unwrap_or(&printed), answer_time);
                }
            }
        }
        None
    }
}
