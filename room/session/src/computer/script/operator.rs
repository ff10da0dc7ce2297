//! Obeys one command from the operator, while the machine runs or is halted.

use super::command::{Command, Flow};
use super::flow::Frame;
use super::{Failure, Script};
use crate::Computer;

impl Computer {
    pub(super) fn obey_operator(&mut self, line: &str) -> Result<String, String> {
        let line = line.trim();
        if line.is_empty() || line.starts_with([';', '#']) {
            return Ok(String::new());
        }
        let command = Command::parse(line).map_err(|cause| match cause.as_str() {
            "unsupported command" => "there is no such command: try `help`".into(),
            _ => cause,
        })?;
        let only_looks = matches!(
            command,
            Command::Show(_) | Command::Examine(_) | Command::Help | Command::Echo(_)
        );
        let had_script = self.script.is_some();
        let old_notes = std::mem::take(&mut self.notes);
        let mut text = String::new();
        self.script().is_operated = true;
        self.script().is_extended |= !only_looks;
        let obeyed = self.obey_at_once(command, &mut text);
        self.script().is_operated = false;
        if !only_looks {
            self.raise_barrier("the operator gave a command");
        } else if !had_script {
            self.script = None;
        }
        for note in std::mem::replace(&mut self.notes, old_notes) {
            text = text + &note + "\n";
        }
        match obeyed {
            Ok(()) => Ok(text.trim_end().into()),
            Err(cause) => Err(format!("{text}{cause}")),
        }
    }

    fn obey_at_once(&mut self, command: Command, text: &mut String) -> Result<(), Failure> {
        match command {
            Command::Flow(flow @ Flow::Do(_)) => self.obey_file(flow, text),
            Command::Flow(_) => Err("that command belongs in a command file".into()),
            Command::Step(_) => Err("to step, use the debugger".into()),
            Command::Warning(warning) => Err(warning.into()),
            Command::Attach(super::command::Unit::Drive(drive), ..) => {
                self.obey(command, text)?;
                *text += &self.show(&drive.to_string()).unwrap_or_default();
                Ok(())
            }
            command => self.obey(command, text),
        }
    }

    /// Obeys a file until it ends or starts the machine. The rest follows when the machine stops.
    fn obey_file(&mut self, flow: Flow, text: &mut String) -> Result<(), Failure> {
        let depth = self.script().depth();
        self.steer(flow)?;
        let running_until = self.script().running_until.take();
        let has_more = |script: &mut Script| {
            let mut own = script.frames.iter().skip(depth);
            script.running_until.is_none() && !own.all(Frame::is_finished)
        };
        let mut obeyed = Ok(());
        while obeyed.is_ok() && has_more(self.script()) {
            obeyed = self.obey_next(text);
        }
        let script = self.script();
        if script.running_until.is_none() && !script.has_quit {
            script.frames.truncate(depth);
            script.running_until = running_until;
        }
        Ok(obeyed?)
    }
}
