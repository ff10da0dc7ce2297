//! The live view, as the page's `LiveFrame`.

use bc11_screen::{Command, LiveView};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::MachineRoom;

const CELLS: usize = 2048;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PageLive<'a> {
    title: &'a str,
    legend: Vec<(&'static str, usize)>,
    /// For each cell, the digit of its place in the legend, or a blank.
    cells: String,
    calls: &'a [String],
    instructions: &'a [(u16, String)],
    is_waiting: bool,
}

pub(crate) fn live(view: &LiveView) -> PageLive<'_> {
    let totals = view.map.totals();
    let digit = |usage| {
        let mut places = ('0'..='9').zip(&totals);
        let found = places.find(|(_, total)| total.0 == usage);
        found.map_or(' ', |(digit, _)| digit)
    };
    PageLive {
        title: &view.map_title,
        cells: view.map.cells(CELLS).into_iter().map(digit).collect(),
        legend: (totals.iter().map(|&(usage, bytes)| (usage.name(), bytes))).collect(),
        calls: &view.calls,
        instructions: &view.instructions,
        is_waiting: view.is_waiting,
    }
}

#[wasm_bindgen]
impl MachineRoom {
    /// Has frames hold the live view, or not.
    #[wasm_bindgen(js_name = showLiveView)]
    pub fn show_live_view(&mut self, shows: bool) {
        self.command(Command::SetLiveView(shows));
    }
}
