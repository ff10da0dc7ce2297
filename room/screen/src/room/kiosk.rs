//! Keeps a kiosk's visitors in the room, and starts afresh when they have gone.

use std::time::Duration;

use bc11_debugger::Debuggee;

use super::Room;
use crate::{Command, Event, Key, Kiosk, Opening, Settings, TourState};

/// With no step of the tour for so long, a key is stuck, or the tour's own program is.
const LONGEST_VISIT: Duration = Duration::from_secs(15 * 60);
/// The most bytes that a visitor can paste at once, or type ahead.
const MOST_TEXT: usize = 4096;

impl Room<'_> {
    fn kiosk(&mut self) -> Option<&mut Kiosk> {
        self.tour.as_mut()?.kiosk.as_deref_mut()
    }

    pub(super) fn is_kiosk(&self) -> bool {
        self.tour.as_ref().is_some_and(|tour| tour.kiosk.is_some())
    }

    /// Notes how the room has begun.
    pub(super) fn open_tour(&mut self, settings: &Settings) {
        let now = self.now;
        self.with_head(|head| head.listen(now, 0));
        if let Some(kiosk) = self.kiosk() {
            kiosk.settings = settings.clone();
            (kiosk.played_at, kiosk.touched_at, kiosk.attempt) = (now, None, None);
        }
    }

    pub(super) fn touch_kiosk(&mut self) {
        let now = self.now;
        if let Some(kiosk) = self.kiosk() {
            kiosk.touched_at = Some(now);
        }
    }

    /// When to start afresh. A visitor who has only chosen a chapter is left to watch it.
    pub(super) fn kiosk_due(&self) -> Option<Duration> {
        let tour = self.tour.as_ref().filter(|_| !self.exit.has_begun())?;
        let (kiosk, head) = (tour.kiosk.as_ref()?, &tour.head);
        let is_disturbed = head.state != TourState::Playing
            || head.choice.is_some()
            || kiosk.attempt.is_some()
            || self.has_user_stopped(head)
            || self.view.shows_help
            || self.view.scrolled_back > 0
            || self.panel.has_keyboard;
        let touched_at = kiosk.touched_at.filter(|_| is_disturbed);
        let idle = touched_at.map(|touched_at| touched_at.saturating_add(kiosk.idle));
        let stuck = kiosk
            .played_at
            .saturating_add(LONGEST_VISIT.max(kiosk.idle));
        Some(idle.map_or(stuck, |idle| idle.min(stuck)))
    }

    pub(super) fn restart_kiosk(&mut self) {
        if let Some(tour) = &self.tour {
            (tour.player.start_afresh)(self);
        }
    }

    /// Keeps nothing of the last visitor's: no setting, no text, and no line to recall.
    pub(super) fn start_afresh(&mut self) {
        let now = self.now;
        let Some(kiosk) = self.kiosk() else { return };
        let settings = kiosk.settings.clone();
        // Should there be no machine this time, it is tried again later.
        (kiosk.played_at, kiosk.touched_at) = (now, Some(now));
        let session = self.tour.as_ref().and_then(|tour| {
            let (_, launch) = tour.launch_before(1)?;
            tour.launcher.as_ref()?.launch(launch).ok()
        });
        if let Some(session) = session
            && let Some(mut tour) = self.tour.take()
        {
            *tour.head = Default::default();
            tour.clearings += 1;
            tour.move_to(1);
            *self = Self::new(
                now,
                Debuggee::owning(session),
                &settings,
                Opening::Tour(tour),
            );
        }
    }

    /// The user has asked to leave. Says whether this is a kiosk, which does not let them.
    pub(super) fn kiosk_refuses_to_leave(&mut self) -> bool {
        let Some(kiosk) = self.kiosk() else {
            return false;
        };
        if kiosk.phrase.is_some() {
            kiosk.attempt = Some(String::new());
        } else {
            self.restart_kiosk();
        }
        true
    }

    /// What a kiosk is asking, if anything.
    pub(super) fn kiosk_question(&self) -> Option<&'static str> {
        let attempt = self.tour.as_ref()?.kiosk.as_ref()?.attempt.as_ref();
        attempt.map(|_| "To quit, type the owner's phrase and Return. Esc goes back.")
    }

    /// Gives as much of an event as a kiosk lets through.
    pub(super) fn admit(&mut self, mut event: Event) -> Option<Event> {
        // A kiosk asks nothing about packs, so no visitor has decided this.
        if !matches!(event, Event::Decide(_)) {
            self.touch_kiosk();
        }
        let is_full = self.session().pending_input() > MOST_TEXT;
        let Some(kiosk) = self.kiosk() else {
            return Some(event);
        };
        if let Some(mut attempt) = kiosk.attempt.take() {
            match event {
                Event::Key(Key::Char(letter)) if attempt.len() < MOST_TEXT => attempt.push(letter),
                Event::Key(Key::Backspace) => drop(attempt.pop()),
                Event::Key(Key::Enter) if kiosk.phrase.as_ref() == Some(&attempt) => {
                    self.runner.stop();
                    self.depart();
                    return None;
                }
                _ => return None,
            }
            kiosk.attempt = Some(attempt);
            return None;
        }
        match &mut event {
            Event::Paste(text) | Event::Command(Command::Type(text) | Command::Debug(text)) => {
                text.truncate(text.floor_char_boundary(MOST_TEXT));
                (!is_full).then_some(event)
            }
            Event::Key(Key::Control('c' | 'C' | ']') | Key::F(_)) => Some(event),
            Event::Key(_) | Event::AltKey(_) if is_full && !self.view.shows_help => None,
            _ => Some(event),
        }
    }
}
