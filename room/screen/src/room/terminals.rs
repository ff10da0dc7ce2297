//! The terminals on the lines beside the console, of which one can show in the console's place.

use std::time::Duration;

use bc11_emu::terminal::Terminal;
use bc11_session::{LineId, LineInput, LineStatus};

use super::Room;
use crate::TerminalTab;

#[derive(Default)]
pub(super) struct Terminals {
    further: Vec<Further>,
    /// The place of the one that shows, unless the console does.
    shown: Option<usize>,
    pub(super) console_has_news: bool,
    /// The lines, as they stood after the last turn.
    lines: Vec<LineStatus>,
    /// What has been printed for the front end's callers, if it takes any.
    for_callers: Option<Vec<(LineId, Vec<u8>)>>,
}

struct Further {
    line: LineId,
    terminal: Terminal,
    is_plugged: bool,
    /// It has been typed on, so its line is not given up to callers.
    is_used: bool,
    has_news: bool,
}

impl Further {
    fn has_text(&self) -> bool {
        self.is_used || self.terminal.cursor() != (0, 0)
    }
}

impl Terminals {
    pub(super) fn shown(&self) -> Option<&Terminal> {
        Some(&self.further.get(self.shown?)?.terminal)
    }

    fn shown_line(&self) -> LineId {
        (self.shown).map_or(LineId::Console, |place| self.further[place].line)
    }

    pub(super) fn has_lines(&self) -> bool {
        !self.lines.is_empty()
    }

    fn find(&self, line: LineId) -> Option<usize> {
        self.further.iter().position(|it| it.line == line)
    }

    fn is_called(&self, line: &LineStatus) -> bool {
        let is_plugged = self
            .find(line.id)
            .is_some_and(|it| self.further[it].is_plugged);
        self.for_callers.is_some() && line.is_connected && !is_plugged
    }

    /// The screens that are not blank, for a snapshot.
    pub(super) fn screens(&self) -> Vec<(LineId, Terminal, bool)> {
        let screens = self.further.iter().filter(|it| it.has_text());
        screens
            .map(|it| (it.line, it.terminal.clone(), it.is_used))
            .collect()
    }
}

impl Room<'_> {
    /// The console and the further terminals that are worth a look: those whose lines the guest has
    /// opened or printed on, or all of them until there is such a one. Without lines there are none.
    pub fn terminal_tabs(&self) -> Vec<TerminalTab> {
        let (terminals, shown) = (&self.terminals, self.terminals.shown_line());
        if !terminals.has_lines() {
            return Vec::new();
        }
        let further = |line: &LineStatus| Some(&terminals.further[terminals.find(line.id)?]);
        let is_in_use = |line: &LineStatus| {
            line.is_open
                || terminals.is_called(line)
                || further(line).is_some_and(Further::has_text)
        };
        let is_any_in_use = terminals.lines.iter().any(is_in_use);
        let mut tabs = vec![TerminalTab {
            line: LineId::Console,
            is_shown: shown == LineId::Console,
            has_news: terminals.console_has_news,
            has_caller: false,
        }];
        for line in &terminals.lines {
            if !is_any_in_use || is_in_use(line) || line.id == shown {
                tabs.push(TerminalTab {
                    line: line.id,
                    is_shown: line.id == shown,
                    has_news: further(line).is_some_and(|it| it.has_news),
                    has_caller: terminals.is_called(line),
                });
            }
        }
        tabs
    }

    /// Puts back the [further terminals](bc11_session::Snapshot::further_terminals) of a snapshot.
    pub fn restore_terminals(&mut self, screens: Vec<(LineId, Terminal, bool)>) {
        self.follow_lines();
        for (line, terminal, is_used) in screens {
            if let Some(place) = self.terminals.find(line) {
                let further = &mut self.terminals.further[place];
                (further.terminal, further.is_used) = (terminal, is_used);
            }
        }
    }

    /// Leaves the lines to callers whom the front end answers. From now on the room has a line only
    /// while its terminal shows, or once that has been typed on.
    pub fn share_lines(&mut self) {
        self.terminals.for_callers.get_or_insert_default();
        self.follow_lines();
    }

    /// Passes on what a caller has done.
    pub fn tell_line(&mut self, now: Duration, line: LineId, input: &LineInput) {
        self.set_time(now);
        self.session_mut().tell_line(line, input);
        self.runner.wake();
        self.follow_lines();
    }

    /// What has been printed for callers since the last call.
    pub fn take_output_for_callers(&mut self) -> Vec<(LineId, Vec<u8>)> {
        let output = self.terminals.for_callers.as_mut();
        output.map(std::mem::take).unwrap_or_default()
    }

    /// Gives each line a terminal, and plugs in those that are not left to callers.
    pub(super) fn follow_lines(&mut self) {
        let (session, terminals) = (self.debuggee.session_mut(), &mut self.terminals);
        let (mut lines, kind) = (session.lines(), self.line.terminal.kind());
        let shown = terminals.shown_line();
        terminals.shown = (terminals.shown).filter(|_| lines.iter().any(|line| line.id == shown));
        self.view.rewinds += u64::from(terminals.shown_line() != shown);
        for line in &mut lines {
            let place = terminals.find(line.id).unwrap_or_else(|| {
                terminals.further.push(Further {
                    line: line.id,
                    terminal: Terminal::new(kind),
                    is_plugged: false,
                    is_used: false,
                    has_news: false,
                });
                terminals.further.len() - 1
            });
            let further = &mut terminals.further[place];
            if further.terminal.kind() != kind {
                further.terminal.change_to(kind);
            }
            let is_wanted = terminals.for_callers.is_none() || further.is_used || line.id == shown;
            if std::mem::replace(&mut further.is_plugged, is_wanted) != is_wanted {
                let input = match is_wanted {
                    true => LineInput::Connect,
                    false => LineInput::HangUp,
                };
                session.tell_line(line.id, &input);
                if !is_wanted {
                    (further.terminal, further.has_news) = (Terminal::new(kind), false);
                }
                line.is_connected = is_wanted;
                self.runner.wake();
            }
            line.pending_input = 0;
        }
        self.view.has_changed |= lines != terminals.lines;
        terminals.lines = lines;
    }

    pub(super) fn deliver_line_output(&mut self) {
        let (session, terminals) = (self.debuggee.session_mut(), &mut self.terminals);
        for (line, bytes) in session.take_line_output() {
            let place = (terminals.find(line)).filter(|&it| terminals.further[it].is_plugged);
            let Some(place) = place else {
                if let Some(output) = &mut terminals.for_callers {
                    output.push((line, bytes));
                }
                continue;
            };
            let further = &mut terminals.further[place];
            let scrolled = further.terminal.lines_scrolled();
            further.terminal.write(&bytes);
            if terminals.shown == Some(place) {
                let more = further.terminal.lines_scrolled() - scrolled;
                self.view.follow_output(more);
            } else {
                self.view.has_changed |= !std::mem::replace(&mut further.has_news, true);
            }
            if further.terminal.take_bell() {
                self.line.ring();
            }
            let replies = further.terminal.take_replies();
            if !replies.is_empty() {
                session.tell_line(line, &LineInput::Keys(replies));
                self.runner.wake();
            }
        }
    }

    pub(super) fn show_next_terminal(&mut self) {
        let tabs = self.terminal_tabs();
        let later = tabs.iter().skip_while(|tab| !tab.is_shown).skip(1);
        match later.chain(&tabs).find(|tab| !tab.has_caller) {
            None => {
                self.show_notice("This machine has no further lines. `boot --lines dz` fits some.")
            }
            Some(tab) if tab.is_shown => self.show_notice("Every line in use has a caller on it."),
            Some(tab) => self.show_terminal(tab.line),
        }
    }

    pub(super) fn show_terminal(&mut self, line: LineId) {
        let terminals = &mut self.terminals;
        let status = terminals.lines.iter().find(|status| status.id == line);
        if status.is_some_and(|status| terminals.is_called(status)) {
            return self.show_notice(format!("A caller is on {line}."));
        }
        let is_closed = status.is_some_and(|status| !status.is_open);
        terminals.shown = terminals.find(line);
        match terminals.shown {
            Some(place) => terminals.further[place].has_news = false,
            None => terminals.console_has_news = false,
        }
        if is_closed && terminals.shown().is_some_and(|it| it.cursor() == (0, 0)) {
            self.show_notice(format!("The system has not opened {line} yet."));
        }
        self.view.scrolled_back = 0;
        self.view.rewinds += 1;
        self.follow_lines();
    }

    /// Types on the further terminal that shows, and says whether one does.
    pub(super) fn type_on_further_terminal(&mut self, keys: &[u8]) -> bool {
        let Some(place) = self.terminals.shown else {
            return false;
        };
        let further = &mut self.terminals.further[place];
        further.is_used = true;
        let (line, keys) = (further.line, LineInput::Keys(keys.into()));
        self.session_mut().tell_line(line, &keys);
        self.view.scrolled_back = 0;
        self.runner.wake();
        true
    }
}
