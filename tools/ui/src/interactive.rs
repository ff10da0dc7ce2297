//! Drives a room in the host's terminal. The clock, the waiting and the files are here.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use bc11_debugger::printable;
use bc11_host::{Ending, Error, Served, Telnet, write_new_pack, write_snapshot};
use bc11_screen::{Request, Room, Sound};
use bc11_session::Snapshot;
use crossterm::event::Event;

use crate::keyboard;
use crate::record::Recorder;
use crate::view::{Depth, Painter};
use crate::window::{Input, Window};

/// However fast text comes, it is drawn no oftener than this.
const QUICKEST_FRAME: Duration = Duration::from_millis(25);

struct Driver<'a, 'b> {
    room: &'a mut Room<'b>,
    window: Window,
    painter: Painter,
    telnet: Telnet,
    /// The room's time counts from here.
    origin: Instant,
    drawn_at: Duration,
    is_stale: bool,
    /// The snapshots' names and the like, to be left in the host's scrollback.
    notes: Vec<String>,
}

/// Takes over the host's terminal for a room whose time is zero, and leaves what was printed in its
/// scrollback. It fails if the window cannot open, and otherwise gives how the run ended, and the recorder.
pub(crate) fn run(
    room: &mut Room,
    recorder: Option<Recorder>,
    telnet_address: Option<&str>,
) -> Result<(Result<Ending>, Option<Recorder>)> {
    let (window, inputs) = Window::open(recorder)?;
    let sender = window.sender.clone();
    let mut telnet = Telnet::new(move || _ = sender.send(Input::Telnet));
    if let Some(address) = telnet_address {
        let advice = telnet.listen(Served::FurtherLines, address)?;
        room.share_lines();
        room.report(Duration::ZERO, &Ok(advice));
    }
    let mut driver = Driver {
        room,
        telnet,
        window,
        painter: Painter::new(Depth::from_environment()),
        origin: Instant::now(),
        drawn_at: Duration::ZERO,
        is_stale: true,
        notes: Vec::new(),
    };
    let ending = driver.serve(&inputs);
    let (mut recorder, mut notes) = (driver.window.recorder.take(), driver.notes);
    notes.extend(recorder.as_mut().and_then(Recorder::take_failure));
    drop((driver.window, inputs));
    // After a hang-up there is nowhere to print, and nobody to tell.
    let _ = io::stdout().write_all(room.transcript().as_bytes());
    for note in room.frame().hints.iter().chain(&notes) {
        let _ = writeln!(io::stderr(), "{note}");
    }
    Ok((ending, recorder))
}

impl Driver<'_, '_> {
    fn now(&self) -> Duration {
        self.origin.elapsed()
    }

    fn serve(&mut self, inputs: &Receiver<Input>) -> Result<Ending> {
        loop {
            self.room.advance(self.now());
            self.serve_callers();
            if let Some(ending) = self.carry_out_requests() {
                self.draw()?;
                return Ok(ending);
            }
            self.is_stale |= self.room.take_changed();
            if self.draw_due().is_some_and(|due| due <= self.now()) {
                self.draw()?;
            }
            let due = self.room.next_due().into_iter().chain(self.draw_due());
            let due = due.chain(self.telnet.has_work().then_some(Duration::ZERO));
            let first = match due.min().map(|due| due.saturating_sub(self.now())) {
                Some(Duration::ZERO) => inputs.try_recv().map_err(|_| RecvTimeoutError::Timeout),
                Some(patience) => inputs.recv_timeout(patience),
                None => Ok(inputs.recv()?),
            };
            for input in first.into_iter().chain(inputs.try_iter()) {
                if let Some(ending) = self.take_in(input)? {
                    return Ok(ending);
                }
            }
        }
    }

    fn serve_callers(&mut self) {
        let now = self.now();
        // A tour's command file opens no port.
        if self.room.has_operator() {
            for outcome in self.telnet.follow_requests(self.room.session_mut()) {
                let outcome = outcome.map_err(|error| error.to_string());
                match &outcome {
                    Ok(_) => self.room.share_lines(),
                    Err(cause) => self.notes.push(printable(cause)),
                }
                self.room.report(now, &outcome);
            }
        }
        let output = self.room.take_output_for_callers();
        for (line, input) in self.telnet.exchange(self.room.session(), &output) {
            self.room.tell_line(now, line, &input);
        }
    }

    /// Gives the run's ending, if the input brings it about.
    fn take_in(&mut self, input: Input) -> Result<Option<Ending>> {
        match input {
            Input::Event(Event::Resize(columns, rows)) => {
                self.window.resized(columns, rows);
                self.is_stale = true;
            }
            Input::Event(event) => {
                if let Some(event) = keyboard::translate(event, &self.painter) {
                    self.room.handle(self.now(), event);
                }
            }
            #[cfg(unix)]
            Input::Signal(number) => {
                return Ok(Some(Ending {
                    status: 128 + number as u8,
                    explanation: None,
                }));
            }
            #[cfg(unix)]
            Input::Suspend => self.window.suspend()?,
            #[cfg(unix)]
            Input::Continue => {
                self.window.reopen()?;
                self.room.forget_lost_time();
                self.is_stale = true;
            }
            Input::Telnet => {}
            Input::Failed(error) => bail!("cannot read the keyboard: {error}"),
        }
        Ok(None)
    }

    /// Gives the run's ending, once it has come.
    fn carry_out_requests(&mut self) -> Option<Ending> {
        loop {
            let outcome = match self.room.take_request()? {
                Request::Leave(ending) => return Some(ending),
                Request::SaveSnapshot { snapshot, name, .. } => self.save(&snapshot, name),
                Request::KeepPacks => self.keep_packs().map(|()| String::new()),
                _ => continue,
            };
            self.room
                .reply(self.now(), outcome.map_err(|error| error.to_string()));
        }
    }

    /// Gives what to tell the user.
    fn save(&mut self, snapshot: &Snapshot, name: Option<String>) -> Result<String, Error> {
        let path = name.map_or_else(unused_snapshot_path, PathBuf::from);
        write_snapshot(&path, &snapshot.to_bytes()?)?;
        let note = printable(&format!(
            "Saved. To carry on from there: bc11 resume {}",
            path.display()
        ));
        self.notes.push(note.clone());
        Ok(note)
    }

    fn keep_packs(&mut self) -> Result<(), Error> {
        let session = self.room.session_mut();
        while let Some((name, image)) = session.changed_pack() {
            let path = write_new_pack(Path::new(""), name.as_ref(), &image)?;
            session.mark_pack_kept();
            self.notes
                .push(format!("The changed pack is kept in {}", path.display()));
        }
        Ok(())
    }

    fn draw_due(&self) -> Option<Duration> {
        self.is_stale.then_some(self.drawn_at + QUICKEST_FRAME)
    }

    fn draw(&mut self) -> io::Result<()> {
        let now = self.now();
        if let Some(note) = self
            .window
            .recorder
            .as_mut()
            .and_then(Recorder::take_failure)
        {
            self.notes.push(note.clone());
            self.room.notify(now, note);
        }
        let bell = self.room.take_sounds().contains(&Sound::Bell);
        self.window.draw(bell, |frame| {
            if let Some(cursor) = self.painter.paint(now, self.room, frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        })?;
        // Painting may itself have given rise to a notice.
        (self.is_stale, self.drawn_at) = (self.room.take_changed(), now);
        self.window
            .set_application_keypad(self.room.wants_keypad())?;
        self.window.capture_mouse(self.painter.wants_mouse())
    }
}

fn unused_snapshot_path() -> PathBuf {
    (1..=10_000)
        .map(|number| PathBuf::from(format!("bc11-{number}.snapshot")))
        .find(|path| path.symlink_metadata().is_err())
        .unwrap_or("bc11.snapshot".into())
}
