//! A tour that is left alone with the public.

use std::time::Duration;

use crate::Settings;

/// The rules of a kiosk. Its room never asks to store anything, and leaves only for the owner.
#[derive(Clone, Debug)]
pub struct Kiosk {
    pub(crate) idle: Duration,
    pub(crate) phrase: Option<String>,
    /// What each round begins with.
    pub(crate) settings: Settings,
    /// When a visitor last did anything, in this round.
    pub(crate) touched_at: Option<Duration>,
    /// When the tour last took a step.
    pub(crate) played_at: Duration,
    /// What has been typed of the phrase, while that is asked for.
    pub(crate) attempt: Option<String>,
}

impl Kiosk {
    /// Once a visitor has been `idle` for so long, a fresh machine starts the tour again.
    pub fn new(idle: Duration) -> Self {
        Self {
            idle,
            phrase: None,
            settings: Settings::default(),
            touched_at: None,
            played_at: Duration::ZERO,
            attempt: None,
        }
    }

    /// Lets whoever knows this phrase quit.
    #[must_use]
    pub fn with_phrase(self, phrase: &str) -> Self {
        Self {
            phrase: Some(phrase.into()),
            ..self
        }
    }
}
