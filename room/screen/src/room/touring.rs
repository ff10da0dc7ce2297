//! Plays a tour, and hands the keyboard over.

use std::time::Duration;

use bc11_session::Speed;

use super::Room;
use crate::keys::CONTROL_C;
use crate::tour::Cue;

/// Even flat out, a tour leaves time to see it go by.
const MOST_HURRY: f64 = 50.0;

impl Room<'_> {
    /// A tour moves only while the guest waits for a key and its answer is all printed.
    pub(super) fn tour_due(&self) -> Option<Duration> {
        let is_ready = self.runner.waits_for_input() && self.line.due().is_none();
        Some(self.tour.as_ref().filter(|_| is_ready)?.due())
    }

    pub(super) fn play_tour(&mut self) {
        let is_due = self.tour_due().is_some_and(|due| due <= self.now);
        let Some(tour) = self.tour.as_mut().filter(|_| is_due) else {
            return;
        };
        self.view.has_changed = true;
        if tour.is_over(self.now) {
            return self.end_tour();
        }
        let hurry = match self.runner.speed() {
            Speed::Times(factor) if factor < MOST_HURRY => factor.max(1.0),
            _ => MOST_HURRY,
        };
        match tour.step(self.now, self.runner.stopwatch.shown.unwrap_or(0), hurry) {
            Some(Cue::Type(key)) => self.type_keys(&[key]),
            Some(Cue::Terminal(Some((kind, baud)))) => {
                let present = (self.line.terminal.kind(), self.line.baud);
                tour.users_line.get_or_insert(present);
                self.set_line(kind, Some(baud));
            }
            Some(Cue::Terminal(None)) => self.restore_users_line(),
            None => {}
        }
    }

    pub(super) fn restore_users_line(&mut self) {
        if let Some((kind, baud)) = self.tour.as_mut().and_then(|tour| tour.users_line.take()) {
            self.set_line(kind, baud);
        }
    }

    /// The tour may be in the middle of a line, a definition or a calculation.
    pub(super) fn interrupt_tour(&mut self) {
        self.type_keys(&[CONTROL_C]);
        self.end_tour();
    }

    pub(super) fn end_tour(&mut self) {
        self.restore_users_line();
        if let Some(tour) = self.tour.take() {
            self.show_notice(tour.farewell());
        }
    }
}
