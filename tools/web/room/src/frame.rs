//! The room's frame, as the page's `Frame`.

use bc11_emu::terminal::{Line, ROWS};
use bc11_screen::{DebuggerFrame, Frame, PanelFrame, Sound, TERMINALS, duration};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::live::{PageLive, live};
use crate::touring::{PageTour, page_tour};
use crate::{MachineRoom, json};

/// The page holds no more of the scrollback than this. The transcript has the rest.
const SCROLLBACK: u64 = 1000;
/// The widest terminal's. A line stays as wide as it was printed, whatever the terminal is now.
const MOST_COLUMNS: usize = 132;
const CODE_LINES: usize = 11;
const STACK_WORDS: usize = 11;
const LOG_LINES: usize = 300;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageFrame<'a> {
    session: u32,
    terminal: PageTerminal,
    panel: PagePanel,
    debugger: Option<PageDebugger<'a>>,
    live: Option<PageLive<'a>>,
    sounds: Vec<&'static str>,
    notice: Option<&'a str>,
    caption: Option<&'a str>,
    tour: Option<PageTour<'a>>,
    hints: &'a [String],
    kind: &'static str,
    title: &'a str,
    model: String,
    baud: u32,
    is_running: bool,
    is_at_prompt: bool,
    ending: Option<&'a str>,
    pending_input: usize,
    free_memory: Option<u32>,
    answer_time: Option<String>,
    instructions: u64,
    emulated_time: u64,
    packs: Vec<String>,
    changed_packs: &'a [String],
    wanted_snapshot: Option<String>,
}

/// The parts of a frame that only the larger module has.
#[derive(Default)]
pub(crate) struct PagePanes<'a> {
    debugger: Option<PageDebugger<'a>>,
    live: Option<PageLive<'a>>,
    tour: Option<PageTour<'a>>,
}

pub(crate) fn panes<'a>(frame: &'a Frame) -> PagePanes<'a> {
    PagePanes {
        debugger: frame.debugger.as_ref().map(debugger),
        live: frame.live_view.as_ref().map(live),
        tour: page_tour(frame),
    }
}

/// Its size, and each run of characters that look alike with the bits of their attributes.
type PageLine = (u8, Vec<(String, u8)>);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageTerminal {
    kind: &'static str,
    columns: usize,
    scrolled: u64,
    rewinds: u64,
    /// The lines that have left the screen since the last frame.
    departed: Vec<PageLine>,
    rows: Vec<PageLine>,
    cursor: (usize, usize),
    is_reversed: bool,
    has_keypad: bool,
    leds: Vec<u8>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PagePanel {
    address: Vec<u8>,
    data: Vec<u8>,
    status: Vec<u8>,
    readout: Option<String>,
    switches: u32,
    halt: bool,
    address_knob: usize,
    data_knob: usize,
}

#[derive(Serialize)]
struct PageDebugger<'a> {
    place: String,
    registers: Vec<(&'static str, u16, bool)>,
    psw: String,
    code: Vec<(u16, String, bool, bool)>,
    stack: Vec<(u16, u16)>,
    calls: Vec<String>,
    log: Vec<&'a str>,
}

#[wasm_bindgen]
impl MachineRoom {
    /// Whether the frame may have changed since the last call.
    #[wasm_bindgen(js_name = takeChanged)]
    pub fn take_changed(&mut self) -> bool {
        self.room.take_changed()
    }

    /// What is to be seen and heard, as JSON, once there is a session. The page must be given every
    /// frame, since each holds only the new lines of the scrollback.
    pub fn frame(&mut self) -> Option<String> {
        if self.sessions == 0 {
            return None;
        }
        self.follow_tour();
        let sounds = self.room.take_sounds();
        let (frame, session, state) = (self.room.frame(), self.room.session(), &mut self.session);
        let status = &frame.status;
        state.ending.take_if(|_| status.is_running);
        if std::mem::replace(&mut state.rewinds, frame.rewinds) != frame.rewinds {
            (state.lines_sent, state.ending) = (0, None);
        }
        let lines_sent = std::mem::replace(&mut state.lines_sent, frame.terminal.lines_scrolled());
        let panes = (self.panes_of)(&frame);
        Some(json(&PageFrame {
            session: self.sessions,
            terminal: terminal(&frame, lines_sent),
            panel: panel(&frame.panel),
            debugger: panes.debugger,
            live: panes.live,
            sounds: sounds.into_iter().map(sound_name).collect(),
            notice: frame.notice,
            caption: frame.caption,
            tour: panes.tour,
            hints: frame.hints,
            kind: session.kind(),
            title: &status.title,
            model: status.model.to_string(),
            baud: status.baud.unwrap_or(0),
            is_running: status.is_running,
            is_at_prompt: session.status().at_prompt,
            ending: (state.ending.as_ref()).map(|end| end.explanation.as_deref().unwrap_or("")),
            pending_input: status.pending_input,
            free_memory: status.free_memory,
            answer_time: status.answer_time.map(duration),
            instructions: session.machine().instructions(),
            emulated_time: session.machine().now(),
            packs: session.pack_names(),
            changed_packs: &state.changed_packs,
            wanted_snapshot: state.wanted_snapshot.take(),
        }))
    }
}

fn sound_name(sound: Sound) -> &'static str {
    match sound {
        Sound::Bell => "bell",
        Sound::Strike => "strike",
        Sound::CarriageReturn => "return",
        Sound::LineFeed => "feed",
        _ => "space",
    }
}

fn line(line: &Line) -> PageLine {
    let cells = (0..MOST_COLUMNS).map(|column| line.cell(column));
    let is_blank = |cell: bc11_emu::terminal::Cell| cell == line.cell(usize::MAX);
    let length = (cells.clone().rposition(|cell| !is_blank(cell))).map_or(0, |last| last + 1);
    let mut runs: Vec<(String, u8)> = Vec::new();
    for cell in cells.take(length) {
        let attributes = cell.attributes().bits();
        match runs.last_mut() {
            Some((text, same)) if *same == attributes => text.push(cell.glyph()),
            _ => runs.push((cell.glyph().into(), attributes)),
        }
    }
    (line.size() as u8, runs)
}

fn terminal(frame: &Frame, lines_sent: u64) -> PageTerminal {
    let terminal = frame.terminal;
    let (scrolled, scrollback) = (terminal.lines_scrolled(), terminal.scrollback());
    let new = scrolled.saturating_sub(lines_sent).min(SCROLLBACK) as usize;
    let old = scrollback.len().saturating_sub(new);
    let named = TERMINALS.iter().find(|(_, kind)| *kind == terminal.kind());
    PageTerminal {
        kind: named.unwrap_or(&TERMINALS[0]).0,
        columns: terminal.columns(),
        scrolled,
        rewinds: frame.rewinds,
        departed: scrollback.skip(old).map(line).collect(),
        rows: (0..ROWS).map(|row| line(terminal.row(row))).collect(),
        cursor: frame.cursor,
        is_reversed: terminal.is_reversed(),
        has_keypad: terminal.has_application_keypad(),
        leds: terminal.leds().map(u8::from).into(),
    }
}

fn panel(panel: &PanelFrame) -> PagePanel {
    PagePanel {
        address: panel.address_lamps.into(),
        data: panel.data_lamps.into(),
        status: panel.status_lamps.map(|(_, brightness)| brightness).into(),
        readout: (panel.readout).map(|(address, data)| format!("{address:08o} {data:06o}")),
        switches: panel.switches,
        halt: panel.halt,
        address_knob: panel.address_knob,
        data_knob: panel.data_knob,
    }
}

fn debugger<'a>(pane: &DebuggerFrame<'a>) -> PageDebugger<'a> {
    let (overview, code) = (&pane.overview, pane.code.around_pc(CODE_LINES));
    let log = pane.log.range(pane.log.len().saturating_sub(LOG_LINES)..);
    PageDebugger {
        place: pane.heading(),
        registers: (overview.registers.iter())
            .map(|register| (register.name, register.value, register.has_changed))
            .collect(),
        psw: format!("{:06o} {} {}", overview.psw, overview.flags, overview.mode),
        code: (code.into_iter())
            .map(|line| (line.address, line.text, line.is_next, line.has_breakpoint))
            .collect(),
        stack: overview.stack.iter().copied().take(STACK_WORDS).collect(),
        calls: overview.calls.clone(),
        log: log.map(String::as_str).collect(),
    }
}
