//! The presenter's controls. The `machine` module begins tours.

use bc11_screen::{Command, Frame, TourCommand, TourState};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::MachineRoom;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PageTour<'a> {
    chapters: &'a [&'a str],
    chapter: usize,
    state: &'static str,
    speed: String,
    is_kiosk: bool,
}

pub(crate) fn page_tour<'a>(frame: &'a Frame) -> Option<PageTour<'a>> {
    frame.tour.as_ref().map(|tour| PageTour {
        chapters: &tour.chapters,
        chapter: tour.chapter,
        state: match tour.state {
            TourState::Playing => "playing",
            TourState::Yielded => "yielded",
            _ => "paused",
        },
        speed: frame.status.speed.to_string(),
        is_kiosk: tour.is_kiosk,
    })
}

#[wasm_bindgen]
impl MachineRoom {
    /// Steers the tour: `next`, `back`, `pause`, `keyboard`, or else to a chapter.
    pub fn present(&mut self, action: &str, chapter: usize) {
        self.command(Command::Tour(match action {
            "next" => TourCommand::Next,
            "back" => TourCommand::Back,
            "pause" => TourCommand::TogglePause,
            "keyboard" => TourCommand::ToggleKeyboard,
            _ => TourCommand::Chapter(chapter),
        }));
    }
}

impl MachineRoom {
    /// To the page, each terminal that a tour puts up is a session of its own.
    pub(crate) fn follow_tour(&mut self) {
        let clearings = self.room.frame().tour.map_or(0, |tour| tour.clearings);
        if clearings != self.session.clearings {
            self.sessions += 1;
            self.session = Default::default();
            self.session.clearings = clearings;
        }
    }
}
