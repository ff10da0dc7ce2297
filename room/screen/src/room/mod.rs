//! The room itself: its parts, and what a front end calls.

mod commands;
mod debugging;
mod input;
mod kiosk;
mod leaving;
mod messages;
mod moving;
mod operating;
mod presenting;
mod racing;
mod requests;
mod rewinding;
mod running;
mod show;
mod switches;
mod systems;
mod terminals;
mod touring;
mod typing;

use std::time::Duration;

use bc11_debugger::Debuggee;
use bc11_emu::terminal::{Kind, Terminal};
use bc11_session::Session;

use crate::line::SerialLine;
use crate::{Opening, PanelChoice, Settings, Sound, Tour};
use debugging::DebuggerPane;
use input::EventQueue;
use leaving::Exit;
use messages::Messages;
use operating::OperatorPane;
use requests::Requests;
use running::Runner;
use show::View;
use switches::PanelPane;
use systems::Equipment;
use terminals::Terminals;
pub(crate) use touring::Player;
use typing::Typing;

const BARE_GREETING: &str =
    "The machine is empty and halted. Toggle a program in, or write one in the debugger.";

/// A session with its terminal, front panel and debugger. The [crate](crate) says how to drive it.
pub struct Room<'a> {
    /// The latest time that the front end has given.
    now: Duration,
    events: EventQueue,
    requests: Requests,

    debuggee: Debuggee<'a>,
    runner: Runner,
    line: SerialLine,
    typing: Typing,
    tour: Option<Tour>,
    exit: Exit,

    panel: PanelPane,
    debugger: DebuggerPane,
    messages: Messages,
    view: View,

    equipment: Option<&'static Equipment>,
    operator: OperatorPane,
    terminals: Terminals,
}

impl<'a> Room<'a> {
    /// A room whose machine is due to run. It starts in the debugger if there is a script.
    pub fn new(
        now: Duration,
        debuggee: Debuggee<'a>,
        settings: &Settings,
        opening: Opening,
    ) -> Self {
        let (mut terminal, mut tour, mut greeting) = (Terminal::new(Kind::default()), None, None);
        let is_bare = matches!(opening, Opening::Bare);
        match opening {
            Opening::Blank => {}
            Opening::Bare => greeting = Some(BARE_GREETING.into()),
            Opening::Greeting(text) => greeting = Some(text),
            Opening::Resumed(saved) => terminal = *saved,
            Opening::Tour(scenes) => tour = Some(scenes),
        }
        let kind = settings.terminal.unwrap_or(terminal.kind());
        let mut room = Self {
            now,
            events: EventQueue::default(),
            requests: Requests::default(),
            debuggee,
            runner: Runner::new(settings.speed),
            line: SerialLine::new(terminal),
            typing: Typing::default(),
            tour,
            exit: Exit::default(),
            panel: PanelPane::new(settings.panel, now),
            debugger: DebuggerPane::default(),
            messages: Messages::new(greeting),
            view: View::default(),
            equipment: None,
            operator: OperatorPane::default(),
            terminals: Terminals::default(),
        };
        room.set_line(kind, settings.baud);
        room.open_tour(settings);
        room.view.shows_live_view = settings.live_view;
        if is_bare {
            room.runner.stop();
            if settings.panel == PanelChoice::Hidden {
                room.open_debugger();
            } else {
                room.panel.choose(PanelChoice::Shown);
            }
        }
        if settings.debug || room.debuggee.has_script() {
            room.open_debugger();
        }
        room
    }

    /// Begins again with another session, even after a [`Request::Leave`](crate::Request::Leave).
    /// The user's choices stay, and so do the lines that can be recalled. Nothing is asked about
    /// changed packs.
    pub fn replace(&mut self, now: Duration, debuggee: Debuggee<'a>, opening: Opening) {
        self.restore_users_line();
        let is_resumed = matches!(opening, Opening::Resumed(_));
        let settings = Settings {
            terminal: (!is_resumed).then(|| self.line.terminal.kind()),
            baud: self.line.baud,
            speed: self.runner.speed(),
            panel: self.panel.choice,
            debug: false,
            live_view: self.view.shows_live_view,
        };
        let old = std::mem::replace(self, Self::new(now, debuggee, &settings, opening));
        self.typing.editor = old.typing.editor;
        self.typing.editor.abandon_line();
        self.view.shows_status = old.view.shows_status;
        self.equipment = old.equipment;
        self.attend_to_system();
    }

    /// Does what has come due, which includes at most one short turn of the machine. A front end
    /// calls it again for as long as it can spare and [`Self::next_due`] has come.
    pub fn advance(&mut self, now: Duration) {
        self.set_time(now);
        self.handle_queued_events();
        if self.requests.is_waiting() {
            return;
        }
        if self.machine_due().is_some_and(|due| due <= self.now) {
            self.take_turn();
        }
        self.deliver_output();
        self.attend_to_system();
        self.play_tour();
        self.finish_leaving();
        let (machine, running) = (self.debuggee.machine(), self.runner.is_running());
        self.view.has_changed |= self.panel.animate(self.now, machine, running);
        self.view.has_changed |= self.messages.expire(self.now);
    }

    /// When [`Self::advance`] next has work, which may be in the past. With `None`, only an event
    /// or a reply gives it any.
    pub fn next_due(&self) -> Option<Duration> {
        if self.requests.is_waiting() {
            return None;
        }
        let times = [
            self.events.due(self.runner.is_running()),
            self.machine_due(),
            self.line.due(),
            self.tour_due(),
            self.is_ready_to_leave().then_some(self.now),
            self.panel.due(),
            self.messages.due(),
            self.operator.due,
        ];
        times.into_iter().flatten().min()
    }

    /// Says that the front end was away for a while. The machine does not race to make up for it.
    pub fn forget_lost_time(&mut self) {
        self.runner.set_speed(self.runner.speed());
    }

    /// Shows a message of the front end's, as a passing notice.
    pub fn notify(&mut self, now: Duration, text: impl Into<String>) {
        self.set_time(now);
        self.show_notice(text);
    }

    /// The sounds since the last call. Of very many, only the first and the bell are kept.
    pub fn take_sounds(&mut self) -> Vec<Sound> {
        self.line.take_sounds()
    }

    /// All that has been printed, or is on its way to the terminal, as plain text.
    pub fn transcript(&self) -> String {
        self.line.settled().transcript()
    }

    /// The session.
    pub fn session(&self) -> &dyn Session {
        self.debuggee.session()
    }

    /// The session, for its media. The room alone should run it and take its output.
    pub fn session_mut(&mut self) -> &mut dyn Session {
        self.debuggee.session_mut()
    }

    /// Gives the session back, with its profile.
    pub fn into_debuggee(self) -> Debuggee<'a> {
        self.debuggee
    }

    fn attend_to_system(&mut self) {
        if let Some(equipment) = self.equipment {
            (equipment.advance)(self);
        }
    }

    fn set_time(&mut self, now: Duration) {
        self.now = self.now.max(now);
    }

    fn show_notice(&mut self, text: impl Into<String>) {
        self.messages.notify(self.now, text.into());
        self.view.has_changed = true;
    }
}
