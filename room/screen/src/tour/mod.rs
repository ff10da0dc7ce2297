//! A tour: lines that type themselves, with captions for the audience.

mod caption;
mod file;
mod kiosk;
mod launch;
mod playhead;
mod step;

use std::rc::Rc;

use bc11_emu::Nanos;
use bc11_emu::terminal::Kind;

use crate::room::Player;
pub(crate) use caption::{Facts, fill_in};
pub use file::{TourError, TourFile};
pub use kiosk::Kiosk;
pub use launch::{Contest, Launch, Launcher};
pub(crate) use playhead::{Playhead, Rush};
pub(crate) use step::{Step, View};

/// One chapter of a tour that is made by a program, and not read from a [`TourFile`].
pub struct Scene {
    caption: String,
    lines: Vec<String>,
    terminal: Option<(Kind, u32)>,
    comment: Option<step::Comment>,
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
            comment: Some(Rc::new(comment)),
            ..self
        }
    }

    fn into_steps(self) -> impl Iterator<Item = Step> {
        let (kind, baud) = self.terminal.unzip();
        let opening = [
            Step::Chapter(self.caption.clone()),
            Step::Terminal(kind),
            Step::Baud(baud.map(Some)),
            Step::Say(self.caption.replace('{', "{{")),
        ];
        let lines = self.lines.into_iter().map(Step::Type);
        (opening.into_iter().chain(lines)).chain(self.comment.map(Step::Comment))
    }
}

/// What the presenter can tell a tour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TourCommand {
    /// Go on from a `hold`, and otherwise to the next chapter.
    Next,
    /// Go to the chapter before.
    Back,
    /// Go to this chapter, counted from 0.
    Chapter(usize),
    /// Stand still, or play on.
    TogglePause,
    /// Show or hide the list of chapters.
    ToggleChapters,
    /// Take the keyboard, or give it back.
    ToggleKeyboard,
}

/// Who is typing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TourState {
    /// The tour.
    #[default]
    Playing,
    /// Nobody, since the presenter has paused it.
    Paused,
    /// Nobody, since it has come to a `hold`.
    Held,
    /// The user.
    Yielded,
}

/// Where a tour stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TourFrame<'a> {
    /// Its name.
    pub title: &'a str,
    /// The names of its chapters.
    pub chapters: Vec<&'a str>,
    /// The present one.
    pub chapter: usize,
    /// The one that is lit in the list, while that shows.
    pub choice: Option<usize>,
    /// Who is typing.
    pub state: TourState,
    /// Whether it plays in a [`Kiosk`].
    pub is_kiosk: bool,
    /// How often it has put another terminal in the place of the last.
    pub clearings: u32,
}

/// Chapters that play by themselves, until the user takes the keyboard.
pub struct Tour {
    pub(crate) title: String,
    pub(crate) steps: Vec<Step>,
    pub(crate) repeat: bool,
    example: Option<String>,
    farewell: Option<String>,
    /// Without one, the tour has only the machine that it was given.
    pub(crate) launcher: Option<Rc<dyn Launcher>>,
    pub(crate) kiosk: Option<Box<Kiosk>>,
    pub(crate) head: Box<Playhead>,
    pub(crate) clearings: u32,
    pub(crate) player: &'static Player,
}

impl Tour {
    /// With `repeat`, the scenes go round for ever.
    pub fn new(scenes: Vec<Scene>, repeat: bool) -> Self {
        let steps = scenes.into_iter().flat_map(Scene::into_steps);
        Self::of_steps("The tour".into(), steps.collect(), repeat)
    }

    fn of_steps(title: String, steps: Vec<Step>, repeat: bool) -> Self {
        Self {
            title,
            steps,
            repeat,
            example: None,
            farewell: None,
            launcher: None,
            kiosk: None,
            head: Box::default(),
            clearings: 0,
            player: &Player::USUAL,
        }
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
        let way_out = match self.kiosk {
            Some(_) => "F4 plays the tour.",
            None => "Ctrl-D leaves.",
        };
        format!(
            "The keyboard is yours. Try {}F1 for help. {way_out}",
            example.unwrap_or_default()
        )
    }

    pub(crate) fn next_step(&self) -> Option<&Step> {
        self.steps.get(self.head.position)
    }

    /// Each chapter's place among the steps, and its name.
    pub(crate) fn chapters(&self) -> impl Iterator<Item = (usize, &str)> {
        let steps = self.steps.iter().enumerate();
        steps.filter_map(|(place, step)| match step {
            Step::Chapter(name) => Some((place, name.as_str())),
            _ => None,
        })
    }

    /// The chapter that is playing, or that a rush is making for.
    pub(crate) fn chapter(&self) -> usize {
        let head = &self.head;
        let reached = match &head.rush {
            Some(rush) => rush.target + 1,
            None if head.has_shown || head.state == TourState::Held => head.position,
            None => head.position + 1,
        };
        let begun = self.chapters().filter(|&(place, _)| place < reached);
        begun.count().saturating_sub(1)
    }

    /// The last machine to be started before a step, and the place of the step that starts it.
    pub(crate) fn launch_before(&self, end: usize) -> Option<(usize, &Launch)> {
        let steps = self.steps.iter().enumerate().take(end);
        steps.rev().find_map(|(place, step)| match step {
            Step::Start(launch) => Some((place, launch)),
            _ => None,
        })
    }

    /// What the tour is saying. Until it says something, that is the chapter's name.
    pub(crate) fn caption(&self) -> Option<&str> {
        let name = || self.chapters().nth(self.chapter()).map(|(_, name)| name);
        match self.head.state {
            TourState::Yielded => None,
            _ if self.head.caption.is_empty() || self.head.rush.is_some() => name(),
            _ => Some(&self.head.caption),
        }
    }

    pub(crate) fn frame(&self) -> TourFrame<'_> {
        TourFrame {
            title: &self.title,
            chapters: self.chapters().map(|(_, name)| name).collect(),
            chapter: self.chapter(),
            choice: self.head.choice,
            state: self.head.state,
            is_kiosk: self.kiosk.is_some(),
            clearings: self.clearings,
        }
    }
}
