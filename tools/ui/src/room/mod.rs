//! The interactive room: one loop that runs the machine, draws, and waits for whatever is next.

mod commands;
mod input;
mod leaving;
mod pump;
mod show;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use bc11_emu::terminal::{Kind, Terminal};
use bc11_host::{Ending, Throttle};
use crossterm::event::Event;
use ratatui::layout::Rect;

use crate::console::Console;
use crate::editor::Editor;
use crate::engine::Engine;
use crate::panel::{Panel, Switch};
use crate::record::Recorder;
use crate::view::{Depth, Viewport};
use crate::window::{Input, Window};
use crate::{Opening, Options, Tour};
use leaving::Offer;
use pump::{Pace, Stopwatch};

/// The lamps are worked out this often.
const FRAME: Duration = Duration::from_millis(33);
/// However fast text comes, it is drawn no oftener than this.
const QUICKEST_FRAME: Duration = Duration::from_millis(25);
const NOTICE_TIME: Duration = Duration::from_secs(6);

#[derive(Clone, Copy, PartialEq, Eq)]
enum PanelChoice {
    /// It shows if there is room, and leaves the mouse to the host for selecting text.
    Automatic,
    Shown,
    Hidden,
}

/// The debugger's command line.
#[derive(Default)]
struct Prompt {
    line: Editor,
    /// What RETURN alone repeats.
    last_step: Option<String>,
    back: usize,
}

struct Room<'a, 'b> {
    engine: &'a mut Engine<'b>,
    console: Console,
    throttle: Throttle,
    pace: Pace,
    stopwatch: Stopwatch,
    editor: Editor,
    /// The guest reads lines at a prompt, so the arrow keys are free to edit them.
    has_prompt: bool,
    tour: Option<Tour>,
    /// The user's terminal and baud rate, while a tour has borrowed the console.
    own_line: Option<(Kind, Option<u32>)>,
    /// How the program ended, while the user stays to look at the machine.
    halted_with: Option<Ending>,
    leaving: Option<Ending>,
    offer: Option<Offer>,
    events: VecDeque<Event>,
    /// Keys typed just after a step are not meant for the guest. They wait until then for it to end.
    hold_until: Option<Instant>,

    panel: Panel,
    panel_choice: PanelChoice,
    /// The keyboard works the switches.
    operating: bool,
    pressed: Option<(Switch, Instant)>,
    switches: Vec<(Rect, Switch)>,
    debugging: bool,
    prompt: Prompt,
    help: bool,
    status_line: bool,
    notice: Option<(String, Instant)>,
    /// These two stay until the next line is typed, so that they can be read while typing it.
    greeting: Option<String>,
    hints: Vec<String>,
    /// The snapshots' names and the like, to be left in the host's scrollback.
    notes: Vec<String>,
    viewport: Viewport,
    depth: Depth,
    dirty: bool,
    drawn_at: Instant,
    /// When the lamps were last worked out, unless they are known to be up to date.
    lamps_at: Option<Instant>,
}

/// Takes over the host's terminal for a run, and leaves what was printed in its scrollback.
/// It fails if the window cannot open, and otherwise gives how the run ended, and its recorder.
pub(crate) fn run(
    engine: &mut Engine,
    options: &Options,
    opening: Opening,
) -> Result<(Result<Ending>, Option<Recorder>)> {
    let recorder = options.recorder(engine.session(), crossterm::terminal::size()?)?;
    let (mut window, inputs) = Window::open(recorder)?;
    let mut room = Room::new(engine, options, opening);
    let ending = room.serve(&mut window, &inputs);
    let mut recorder = window.recorder.take();
    room.notes
        .extend(recorder.as_mut().and_then(Recorder::take_failure));
    drop((window, inputs));
    // After a hang-up there is nowhere to print, and nobody to tell.
    let _ = io::stdout().write_all(room.console.settled().transcript().as_bytes());
    for note in room.hints.iter().chain(&room.notes) {
        let _ = writeln!(io::stderr(), "{note}");
    }
    Ok((ending, recorder))
}

impl<'a, 'b> Room<'a, 'b> {
    fn new(engine: &'a mut Engine<'b>, options: &Options, opening: Opening) -> Self {
        let now = Instant::now();
        let (mut terminal, mut tour, mut greeting) = (Terminal::new(Kind::default()), None, None);
        match opening {
            Opening::Blank => {}
            Opening::Greeting(text) => greeting = Some(text),
            Opening::Resumed(saved) => terminal = *saved,
            Opening::Tour(scenes) => tour = Some(scenes),
        }
        if let Some(kind) = options.terminal.filter(|&kind| kind != terminal.kind()) {
            terminal.change_to(kind);
        }
        engine.session_mut().set_baud(options.baud);
        let debugging = options.debug || options.debug_script.is_some();
        let mut room = Self {
            engine,
            console: Console::new(terminal, options.baud, now),
            throttle: Throttle::new(options.speed()),
            pace: Pace::Busy(now),
            stopwatch: Stopwatch::default(),
            editor: Editor::default(),
            has_prompt: false,
            tour,
            own_line: None,
            halted_with: None,
            leaving: None,
            offer: None,
            events: VecDeque::new(),
            hold_until: None,
            panel: Panel::default(),
            panel_choice: match (options.panel, options.no_panel) {
                (true, _) => PanelChoice::Shown,
                (_, true) => PanelChoice::Hidden,
                _ => PanelChoice::Automatic,
            },
            operating: false,
            pressed: None,
            switches: Vec::new(),
            debugging: false,
            prompt: Prompt::default(),
            help: false,
            status_line: true,
            notice: None,
            greeting,
            hints: Vec::new(),
            notes: Vec::new(),
            viewport: Viewport::default(),
            depth: Depth::from_environment(),
            dirty: true,
            drawn_at: now,
            lamps_at: Some(now),
        };
        if debugging {
            room.stop_in_debugger();
        }
        room
    }

    fn serve(&mut self, window: &mut Window, inputs: &Receiver<Input>) -> Result<Ending> {
        loop {
            self.handle_events(Instant::now());
            self.advance(Instant::now());
            // The last of the output still comes at its baud rate.
            if self.console.due().is_none()
                && let Some(ending) = self.leaving.take()
            {
                self.draw(window)?;
                return Ok(ending);
            }
            self.animate(Instant::now());
            if self.dirty && self.drawn_at.elapsed() >= QUICKEST_FRAME {
                self.draw(window)?;
            }
            let first = match self
                .next_wake()
                .map(|wake| wake.saturating_duration_since(Instant::now()))
            {
                Some(Duration::ZERO) => inputs.try_recv().map_err(|_| RecvTimeoutError::Timeout),
                Some(patience) => inputs.recv_timeout(patience),
                None => Ok(inputs.recv()?),
            };
            for input in first.into_iter().chain(inputs.try_iter()) {
                match input {
                    Input::Event(Event::Resize(columns, rows)) => {
                        window.resized(columns, rows);
                        self.dirty = true;
                    }
                    Input::Event(event) => self.events.push_back(event),
                    Input::Signal(number) => {
                        return Ok(Ending {
                            status: 128 + number as u8,
                            explanation: None,
                        });
                    }
                    #[cfg(unix)]
                    Input::Suspend => window.suspend()?,
                    #[cfg(unix)]
                    Input::Continue => {
                        window.reopen()?;
                        // The machine does not race to make up for the pause.
                        self.throttle.set_speed(self.throttle.speed());
                        self.dirty = true;
                    }
                    Input::Failed(error) => bail!("cannot read the keyboard: {error}"),
                }
            }
        }
    }

    /// When there is next something to do without a key being pressed.
    fn next_wake(&self) -> Option<Instant> {
        let tour = self.tour.as_ref().filter(|_| self.is_ready_for_a_line());
        let wakes = [
            self.machine_due(),
            self.console.due(),
            self.events_due(),
            tour.map(Tour::due),
            self.dirty.then(|| self.drawn_at + QUICKEST_FRAME),
            self.lamps_at.map(|at| at + FRAME),
            self.notice.as_ref().map(|(_, until)| *until),
            self.pressed.map(|(_, until)| until),
            (self.leaving.is_some() && self.console.due().is_none()).then(Instant::now),
        ];
        wakes.into_iter().flatten().min()
    }

    /// Lets the things that change by themselves change.
    fn animate(&mut self, now: Instant) {
        self.dirty |= self.notice.take_if(|(_, until)| *until <= now).is_some();
        self.dirty |= self.pressed.take_if(|(_, until)| *until <= now).is_some();
        if self.lamps_at.take_if(|at| now >= *at + FRAME).is_some() {
            let changed = self.panel.settle(self.engine.machine(), self.is_running());
            // One more look, for the lamps to come to rest.
            self.lamps_at = changed.then_some(now);
            self.dirty |= changed && !self.switches.is_empty();
        }
    }

    fn is_running(&self) -> bool {
        self.pace != Pace::Stopped
    }

    fn notify(&mut self, text: impl Into<String>) {
        self.notice = Some((text.into(), Instant::now() + NOTICE_TIME));
        self.dirty = true;
    }
}
