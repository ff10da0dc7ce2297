//! What the menu, the switches and the debugger ask of the room.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use bc11_emu::terminal::Kind;
use bc11_host::{Snapshot, Speed};

use super::pump::Pace;
use super::{PanelChoice, Room};
use crate::debugger::{Effect, printable};
use crate::keys::Command;
use crate::options::TERMINALS;
use crate::panel::{Request, Switch};

const SPEEDS: [Speed; 3] = [Speed::Times(1.0), Speed::Times(10.0), Speed::Max];
const BAUD_RATES: [Option<u32>; 6] = [
    Some(110),
    Some(300),
    Some(1200),
    Some(2400),
    Some(9600),
    None,
];
/// How long a sprung switch is seen to be down.
const PRESS_TIME: Duration = Duration::from_millis(180);

/// The choice after the present one, or the first.
fn next_of<T: Copy + PartialEq>(choices: &[T], present: T) -> T {
    let mut later = choices
        .iter()
        .skip_while(|&&choice| choice != present)
        .skip(1);
    *later.next().unwrap_or(&choices[0])
}

impl Room<'_, '_> {
    pub(super) fn command(&mut self, command: Command) {
        let (kind, baud) = (self.console.terminal.kind(), self.console.baud);
        match command {
            Command::Speed => {
                self.throttle
                    .set_speed(next_of(&SPEEDS, self.throttle.speed()));
                if self.is_running() {
                    self.go();
                }
            }
            Command::Panel => {
                let shown = !self.switches.is_empty();
                self.panel_choice = if shown {
                    PanelChoice::Hidden
                } else {
                    PanelChoice::Shown
                };
                self.operating = false;
            }
            Command::Switches => {
                self.operating = !self.operating;
                self.panel_choice = PanelChoice::Shown;
            }
            Command::Debugger if self.is_at_debugger_prompt() && !self.operating => {
                self.close_debugger()
            }
            Command::Debugger => self.stop_in_debugger(),
            Command::Snapshot => {
                let names = (1..).map(|number| PathBuf::from(format!("bc11-{number}.snapshot")));
                let path = names
                    .take(10_000)
                    .find(|path| path.symlink_metadata().is_err());
                let saved = self.save(&path.unwrap_or("bc11.snapshot".into()));
                self.notify(saved.unwrap_or_else(|error| format!("Not saved: {error}")));
            }
            Command::Terminal => {
                self.set_line(next_of(&TERMINALS.map(|(_, kind)| kind), kind), baud)
            }
            Command::Baud => self.set_line(kind, next_of(&BAUD_RATES, baud)),
            Command::StatusLine => self.status_line = !self.status_line,
            Command::Quit => self.leave(),
        }
    }

    pub(super) fn set_line(&mut self, kind: Kind, baud: Option<u32>) {
        if kind != self.console.terminal.kind() {
            self.console.terminal.change_to(kind);
        }
        self.console.baud = baud;
        self.engine.session_mut().set_baud(baud);
    }

    /// Gives what to tell the user.
    fn save(&mut self, path: &Path) -> Result<String> {
        Snapshot::new(self.engine.session(), Some(self.console.settled()))?.write(path)?;
        self.engine.session_mut().mark_saved();
        let note = printable(&format!(
            "Saved. To carry on from there: bc11 resume {}",
            path.display()
        ));
        self.notes.push(note.clone());
        Ok(note)
    }

    pub(super) fn press(&mut self, switch: Switch) {
        if switch != Switch::Halt {
            self.pressed = Some((switch, Instant::now() + PRESS_TIME));
        }
        let running = self.is_running();
        let outcome = self.panel.press(switch, self.engine.machine_mut(), running);
        if switch == Switch::Start && !running {
            (self.tour, self.has_prompt, self.stopwatch) = (None, false, Default::default());
            if let Err(error) = self.engine.take_over() {
                return self.notify(error.to_string());
            }
        }
        match outcome {
            Ok(None) => {}
            Ok(Some(Request::Halt)) => self.pace = Pace::Stopped,
            Ok(Some(request)) => {
                self.halted_with = None;
                self.engine.prepare(request == Request::Step);
                self.go();
                self.hold_events();
            }
            Err(reason) => self.notify(reason),
        }
    }

    pub(super) fn stop_in_debugger(&mut self) {
        if self.engine.debugger.log().is_empty() {
            self.engine
                .debugger
                .say("`help` lists the commands. RETURN repeats a step; Esc goes back.");
        }
        (self.debugging, self.operating) = (true, false);
        self.engine.report_place();
        self.stopped();
    }

    /// Breakpoints stay set, and bring the debugger back.
    pub(super) fn close_debugger(&mut self) {
        self.debugging = false;
        if self.halted_with.is_none() {
            self.engine.prepare(false);
            self.obey(Ok(Effect::Run));
        }
    }

    pub(super) fn obey_script(&mut self) {
        while !self.is_running()
            && self.leaving.is_none()
            && self.offer.is_none()
            && let Some(effect) = self.engine.execute_script()
        {
            self.obey(effect);
        }
    }

    pub(super) fn obey(&mut self, effect: Result<Effect>) {
        let said = match effect {
            Ok(Effect::None) => return,
            Ok(Effect::Run) => {
                self.panel.halt = false;
                return self.go();
            }
            Ok(Effect::Quit) => return self.leave(),
            Ok(Effect::Save(path)) => self.save(&path),
            Err(error) => Err(error),
        };
        self.engine
            .debugger
            .say(said.unwrap_or_else(|error| format!("{error:#}")));
    }
}
