//! How far a tour has got.

use std::time::Duration;

use bc11_emu::terminal::{Kind, Terminal};
use bc11_session::Speed;

use super::{Contest, Step, Tour, TourState};
use crate::PanelChoice;

/// More than any number that fits in the machine.
const PRINTED_KEPT: usize = 256 << 10;

/// Playing flat out to a later step, so that the machine has all that the steps between give it.
pub(crate) struct Rush {
    pub(crate) target: usize,
    /// The speed and baud rate to go on at.
    pub(crate) speed: Speed,
    pub(crate) baud: Option<u32>,
}

/// The user's settings, each while the tour has another.
#[derive(Default)]
pub(crate) struct Usual {
    pub(crate) terminal: Option<Kind>,
    pub(crate) baud: Option<Option<u32>>,
    pub(crate) speed: Option<Speed>,
    pub(crate) panel: Option<PanelChoice>,
}

#[derive(Default)]
pub(crate) struct Playhead {
    pub(crate) state: TourState,
    /// The next step.
    pub(crate) position: usize,
    /// Whether the pause before it has begun.
    pub(crate) has_led_in: bool,
    /// How much of its line has been typed.
    pub(crate) typed: usize,
    pub(crate) due: Duration,
    pub(crate) rush: Option<Rush>,
    pub(crate) usual: Usual,

    /// The race, while it runs, and the screen that shows it until the tour has more to show.
    pub(crate) contest: Option<Box<dyn Contest>>,
    pub(crate) race_screen: Option<Terminal>,

    pub(crate) caption: String,
    /// When the caption has been read.
    pub(crate) read_at: Duration,
    /// Whether this chapter has had anything to look at.
    pub(crate) has_shown: bool,
    /// The chapter that is lit in the list, while that shows.
    pub(crate) choice: Option<usize>,

    /// What has been printed since the last RETURN, and the machine's instruction count then.
    printed: String,
    pub(crate) instructions_before: u64,
    /// When something was last printed or typed.
    pub(crate) heard_at: Duration,
    /// Whether the text that the next step waits for has come.
    pub(crate) has_heard: bool,
    /// Whether a stop in the debugger is the tour's doing, and not the user's.
    pub(crate) has_debugger: bool,
    pub(crate) has_program_ended: bool,
}

impl Playhead {
    /// Forgets the last answer, since another is on its way.
    pub(crate) fn listen(&mut self, now: Duration, instructions: u64) {
        self.printed.clear();
        (self.heard_at, self.instructions_before) = (now, instructions);
    }

    pub(crate) fn answer(&self) -> &str {
        // The first newline is the echo of RETURN.
        self.printed.strip_prefix('\n').unwrap_or(&self.printed)
    }
}

impl Tour {
    pub(crate) fn move_to(&mut self, position: usize) {
        let head = &mut self.head;
        (head.position, head.has_led_in, head.typed) = (position, false, 0);
        head.has_heard = false;
        self.search_from(0);
    }

    /// Shows the machine's own terminal again.
    pub(crate) fn end_race(&mut self) {
        self.head.contest = None;
        self.clearings += u32::from(self.head.race_screen.take().is_some());
    }

    pub(crate) fn observe(&mut self, now: Duration, output: &[u8]) {
        let head = &mut self.head;
        if head.state == TourState::Yielded {
            return;
        }
        if head.printed.len() > 2 * PRINTED_KEPT {
            head.printed.drain(..PRINTED_KEPT);
        }
        let old = head.printed.len();
        let characters = output.iter().map(|byte| char::from(byte & 0o177));
        head.printed.extend(characters.filter(|&c| c != '\r'));
        head.heard_at = now;
        self.search_from(old);
    }

    /// Looks for the awaited text, where it ends after so many characters.
    fn search_from(&mut self, start: usize) {
        if let Some(Step::Wait(text)) = self.steps.get(self.head.position) {
            let fresh = &self.head.printed[start.saturating_sub(text.len())..];
            self.head.has_heard |= fresh.contains(text.as_str());
        }
    }
}
