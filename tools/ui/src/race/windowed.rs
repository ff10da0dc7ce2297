//! A race in a window. The clock, the waiting and the files are here.

use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use bc11_debugger::printable;
use bc11_host::write_new;
use bc11_race::{Race, Request, Transcript};
use crossterm::event::Event;

use super::SavedFile;
use crate::keyboard;
use crate::record::Recorder;
use crate::view::{Depth, Painter, paint_race};
use crate::window::{Input, Window};

const QUICKEST_FRAME: Duration = Duration::from_millis(33);

struct Driver<'a> {
    race: &'a mut Race,
    window: Window,
    file: Option<SavedFile>,
    origin: Instant,
    is_stale: bool,
    /// What is to be left in the host's scrollback.
    notes: Vec<String>,
}

/// Takes over the host's terminal, and leaves the transcript in its scrollback.
pub(super) fn run(race: &mut Race, file: Option<SavedFile>, record: Option<&Path>) -> Result<u8> {
    let size = crossterm::terminal::size()?;
    let recorder = record.map(|path| Recorder::create(path, size, "race"));
    let (window, inputs) = Window::open(recorder.transpose()?)?;
    let mut driver = Driver {
        race,
        window,
        file,
        origin: Instant::now(),
        is_stale: true,
        notes: Vec::new(),
    };
    let status = driver.serve(&inputs);
    let (mut recorder, notes) = (driver.window.recorder.take(), driver.notes);
    drop((driver.window, inputs));
    race.interrupt();
    // After a hang-up there is nowhere to print, and nobody to tell.
    let _ = io::stdout().write_all(Transcript::default().take(race).as_bytes());
    for note in notes {
        let _ = writeln!(io::stderr(), "{note}");
    }
    match recorder.as_mut().and_then(Recorder::finish) {
        Some(failure) => bail!(failure),
        None => status,
    }
}

impl Driver<'_> {
    fn serve(&mut self, inputs: &Receiver<Input>) -> Result<u8> {
        let depth = Depth::from_environment();
        let mut next_frame = Duration::ZERO;
        loop {
            self.race.advance(self.origin.elapsed());
            if let Some(file) = &mut self.file {
                file.update(self.race)?;
            }
            while let Some(request) = self.race.take_request() {
                match request {
                    Request::Save => self.save(),
                    _ => return Ok(0),
                }
            }
            self.is_stale |= self.race.take_changed();
            if self.is_stale && next_frame <= self.origin.elapsed() {
                self.window.draw(false, |frame| {
                    if let Some(cursor) = paint_race(self.race, depth, frame.buffer_mut()) {
                        frame.set_cursor_position(cursor);
                    }
                })?;
                (self.is_stale, next_frame) = (false, self.origin.elapsed() + QUICKEST_FRAME);
            }
            let frame_due = self.is_stale.then_some(next_frame);
            let first = match self.race.next_due().into_iter().chain(frame_due).min() {
                Some(due) => (inputs.recv_timeout(due.saturating_sub(self.origin.elapsed()))).ok(),
                None => Some(inputs.recv()?),
            };
            for input in first.into_iter().chain(inputs.try_iter()) {
                if let Some(status) = self.take_in(input, depth)? {
                    return Ok(status);
                }
            }
        }
    }

    /// Gives the exit status, if the input ends the race.
    fn take_in(&mut self, input: Input, depth: Depth) -> Result<Option<u8>> {
        self.is_stale = true;
        match input {
            Input::Event(Event::Resize(columns, rows)) => self.window.resized(columns, rows),
            Input::Event(event) => {
                if let Some(event) = keyboard::translate(event, &Painter::new(depth)) {
                    self.race.handle(self.origin.elapsed(), event);
                }
            }
            #[cfg(unix)]
            Input::Signal(number) => return Ok(Some(128 + number as u8)),
            #[cfg(unix)]
            Input::Suspend => self.window.suspend()?,
            #[cfg(unix)]
            Input::Continue => self.window.reopen()?,
            Input::Telnet => {}
            Input::Failed(error) => bail!("cannot read the keyboard: {error}"),
        }
        Ok(None)
    }

    fn save(&mut self) {
        let path = match &self.file {
            Some(file) => Ok(file.path.clone()),
            None => write_new(
                Path::new(""),
                self.race.file_name().as_ref(),
                &self.race.program(),
            ),
        };
        let note = printable(&match path {
            Ok(path) => {
                let command = self.race.compare_command();
                format!("Saved. To run it again: {command} {}", path.display())
            }
            Err(error) => format!("Not saved: {error}"),
        });
        self.notes.push(note.clone());
        self.race.notify(note);
    }
}
