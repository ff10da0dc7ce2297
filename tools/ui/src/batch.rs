//! The debugger, the profiler and recording without a window: a session that wraps another.

use std::path::PathBuf;

use anyhow::Result;
use bc11_debugger::{Debuggee, Effect};
use bc11_emu::{Budget, Machine};
use bc11_host::{Console, Ending, Error, Output, Progress, Session, Snapshot, Stream};
use bc11_session::{LineId, LineInput, LineStatus, ListenRequest};

use crate::piped_input::PipedInput;
use crate::record::Recorder;

/// Obeys the script whenever the machine is stopped, and prints the answers among the output.
pub(crate) struct Batch<'a, 'b> {
    debuggee: &'a mut Debuggee<'b>,
    console: Console,
    stopped: bool,
    /// How the program ended, while the script still looks at its remains.
    ending: Option<Ending>,
    output: Vec<Output>,
    pub(crate) recorder: Option<Recorder>,
    input: PipedInput,
    /// A snapshot that waits for the driver to send the rest of the input.
    to_save: Option<PathBuf>,
}

impl<'a, 'b> Batch<'a, 'b> {
    pub(crate) fn new(
        debuggee: &'a mut Debuggee<'b>,
        console: Console,
        recorder: Option<Recorder>,
        input: PipedInput,
    ) -> Self {
        if debuggee.has_script() {
            debuggee.start_history();
        }
        Self {
            debuggee,
            console,
            stopped: true,
            ending: None,
            output: Vec::new(),
            recorder,
            input,
            to_save: None,
        }
    }

    /// Gives the run's ending, if the script brings it about.
    fn obey(&mut self) -> Result<Option<Ending>> {
        if let Some(path) = self.to_save.take() {
            self.debuggee.take_in_piped_input();
            let mut snapshot = Snapshot::new(self.debuggee.session(), None)?;
            snapshot.input_read = self.input.bytes_read();
            snapshot.write(&path)?;
            self.debuggee.session_mut().mark_saved();
        }
        while let Some(effect) = self.debuggee.execute_script() {
            match effect? {
                Effect::Save(path) => {
                    (self.to_save, self.stopped) = (Some(path.into()), true);
                    return Ok(None);
                }
                Effect::Quit => return Ok(Some(self.ending.take().unwrap_or_default())),
                Effect::Run => return Ok(self.ending.take()),
                Effect::Rewound => self.ending = None,
                _ => {}
            }
        }
        self.debuggee.end_history();
        self.debuggee.delete_all();
        self.debuggee.resume();
        Ok(self.ending.take())
    }

    fn collect_output(&mut self) {
        self.output
            .extend(self.debuggee.session_mut().take_output());
        let newline = if self.console == Console::Terminal {
            "\r\n"
        } else {
            "\n"
        };
        let log = self.debuggee.take_log().into_iter();
        self.output.extend(log.map(|line| Output {
            stream: Stream::Out,
            bytes: (line + newline).into(),
        }));
    }

    fn advance(&mut self, budget: Budget) -> Progress {
        if let Some(missing) = self.input.missing() {
            return Progress::Exited(Ending {
                status: 1,
                explanation: Some(missing),
            });
        }
        if std::mem::take(&mut self.stopped) {
            match self.obey() {
                Ok(None) => return Progress::Running,
                Ok(Some(ending)) => return Progress::Exited(ending),
                Err(error) => {
                    return Progress::Exited(Ending {
                        status: 1,
                        explanation: Some(format!("{error:#}")),
                    });
                }
            }
        }
        match self.debuggee.run(budget) {
            Progress::Paused(_) => {}
            Progress::Halted(ending) | Progress::Exited(ending) if self.debuggee.has_script() => {
                self.debuggee.say(format!(
                    "the program has ended, with status {}",
                    ending.status
                ));
                self.ending = Some(ending);
            }
            progress => return progress,
        }
        self.stopped = true;
        Progress::Running
    }
}

impl Session for Batch<'_, '_> {
    fn run(&mut self, budget: Budget) -> Progress {
        let progress = self.advance(budget);
        self.collect_output();
        progress
    }

    fn take_output(&mut self) -> Vec<Output> {
        if let Some(recorder) = &mut self.recorder {
            for Output { bytes, .. } in &self.output {
                // A player's screen is raw, where a bare newline would not return the carriage.
                let lines: Vec<_> = bytes.split(|&byte| byte == b'\n').collect();
                let is_raw = self.console == Console::Terminal;
                recorder.output(&lines.join(if is_raw { &b"\n"[..] } else { b"\r\n" }));
            }
        }
        std::mem::take(&mut self.output)
    }

    fn machine(&self) -> &Machine {
        self.debuggee.machine()
    }

    fn machine_mut(&mut self) -> &mut Machine {
        self.debuggee.machine_mut()
    }

    fn send(&mut self, bytes: &[u8]) {
        self.input.count(bytes);
        self.debuggee.session_mut().send(bytes);
    }

    fn end_input(&mut self) {
        self.input.end();
        self.debuggee.session_mut().end_input();
    }

    fn interrupt(&mut self) {
        self.debuggee.session_mut().interrupt();
    }

    fn lines(&self) -> Vec<LineStatus> {
        self.debuggee.session().lines()
    }

    fn tell_line(&mut self, line: LineId, input: &LineInput) {
        self.debuggee.session_mut().tell_line(line, input);
    }

    fn take_line_output(&mut self) -> Vec<(LineId, Vec<u8>)> {
        self.debuggee.session_mut().take_line_output()
    }

    fn take_listen_requests(&mut self) -> Vec<ListenRequest> {
        self.debuggee.session_mut().take_listen_requests()
    }

    fn interrupt_key(&self) -> Option<u8> {
        self.debuggee.session().interrupt_key()
    }

    fn pending_input(&self) -> usize {
        self.debuggee.session().pending_input()
    }

    fn kind(&self) -> &'static str {
        self.debuggee.session().kind()
    }

    fn save(&self) -> Result<Vec<u8>, Error> {
        self.debuggee.session().save()
    }

    fn writes_files(&self) -> bool {
        self.recorder.is_some() || self.debuggee.session().writes_files()
    }

    fn is_about_to_save(&self) -> bool {
        self.to_save.is_some()
    }

    fn take_notes(&mut self) -> Vec<String> {
        let mut notes = self.debuggee.session_mut().take_notes();
        notes.extend(self.recorder.as_mut().and_then(Recorder::take_failure));
        notes
    }
}
