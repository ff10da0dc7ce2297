//! What the menu and a front end's own controls ask of the room.

use bc11_emu::terminal::Kind;

use super::Room;
use super::requests::Asker;
use crate::menu::next_of;
use crate::{BAUD_RATES, Command, PanelChoice, SPEEDS, TERMINALS};

impl Room<'_> {
    pub(super) fn command(&mut self, command: Command) {
        let (kind, baud) = (self.line.terminal.kind(), self.line.baud);
        match command {
            Command::SetSpeed(speed) => {
                self.runner.set_speed(speed);
                if self.runner.is_running() {
                    self.runner.start();
                }
            }
            Command::NextSpeed => {
                self.command(Command::SetSpeed(next_of(SPEEDS, self.runner.speed())));
            }
            Command::SetTerminal(kind) => self.set_line(kind, baud),
            Command::NextTerminal => {
                let kinds: Vec<_> = TERMINALS.iter().map(|&(_, kind)| kind).collect();
                self.set_line(next_of(&kinds, kind), baud);
            }
            Command::SetBaud(baud) => self.set_line(kind, baud),
            Command::NextBaud => self.set_line(kind, next_of(BAUD_RATES, baud)),
            Command::SetPanel(choice) => self.panel.choose(choice),
            Command::TogglePanel if self.panel.shows() => self.panel.choose(PanelChoice::Hidden),
            Command::TogglePanel => self.panel.choose(PanelChoice::Shown),
            Command::ToggleSwitchKeys => self.panel.toggle_keyboard(),
            Command::Press(switch) => self.press(switch),
            Command::ToggleDebugger if self.is_at_debugger_prompt() && !self.panel.has_keyboard => {
                self.close_debugger();
            }
            Command::ToggleDebugger | Command::OpenDebugger => self.open_debugger(),
            Command::CloseDebugger => self.close_debugger(),
            Command::Debug(line) => self.debug(&line),
            Command::SetLiveView(shows) => self.view.shows_live_view = shows,
            Command::ToggleLiveView => self.view.shows_live_view ^= true,
            Command::Type(text) => self.type_text(&text),
            Command::Interrupt => self.interrupt(),
            Command::SaveSnapshot => self.save_snapshot(Asker::Menu, None),
            Command::ToggleStatusLine => self.view.shows_status = !self.view.shows_status,
            Command::Tour(command) => self.present(command),
            Command::Operator(command) => {
                if let Some(equipment) = self.equipment {
                    (equipment.command)(self, command);
                }
            }
            Command::Quit => self.leave(),
        }
    }

    pub(super) fn set_line(&mut self, kind: Kind, baud: Option<u32>) {
        // A line of no bits a second would never deliver.
        let baud = baud.filter(|&baud| baud > 0);
        self.line.set_terminal(kind);
        self.line.baud = baud;
        self.session_mut().set_baud(baud);
    }
}
