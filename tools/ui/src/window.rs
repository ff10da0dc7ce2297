//! The host's terminal: taken over, drawn on, and given back on every way out.

use std::io::{self, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use crossterm::event::{self, DisableBracketedPaste, EnableBracketedPaste, Event};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

use crate::record::Recorder;

/// Clicks and the wheel. crossterm's own command also asks for every movement.
const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1000l";

static TAKEN: AtomicBool = AtomicBool::new(false);

/// What can happen outside the machine.
pub(crate) enum Input {
    Event(Event),
    /// The process is asked to end, by the signal of this number.
    Signal(i32),
    Failed(io::Error),
}

/// Gathers a frame, and sends it to the terminal and the recording in one piece.
struct Output {
    frame: Vec<u8>,
    recorder: Option<Recorder>,
    /// Why the recording ended early. That is no reason to end the run.
    recording_error: Option<io::Error>,
}

impl Output {
    fn record(&mut self, event: impl FnOnce(&mut Recorder) -> io::Result<()>) {
        if let Some(Err(error)) = self.recorder.as_mut().map(event) {
            self.recorder = None;
            self.recording_error = Some(error);
        }
    }
}

/// ratatui's back end owns its writer, and we need it too.
#[derive(Clone)]
struct SharedOutput(std::rc::Rc<std::cell::RefCell<Output>>);

impl Write for SharedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().frame.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) struct Window {
    terminal: ratatui::Terminal<CrosstermBackend<SharedOutput>>,
    output: SharedOutput,
    has_mouse: bool,
}

impl Window {
    pub(crate) fn open(recorder: Option<Recorder>) -> io::Result<(Self, Receiver<Input>)> {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            // Before the message is printed, or it would vanish with the alternate screen.
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                give_back();
                report(panic);
            }));
        });
        let output = Output {
            frame: Vec::new(),
            recorder,
            recording_error: None,
        };
        let output = SharedOutput(std::rc::Rc::new(output.into()));
        let terminal = ratatui::Terminal::new(CrosstermBackend::new(output.clone()))?;
        let window = Self {
            terminal,
            output,
            has_mouse: false,
        };
        let (sender, inputs) = mpsc::channel();
        #[cfg(unix)]
        forward_signals(sender.clone())?;
        TAKEN.store(true, Ordering::SeqCst);
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
        thread::spawn(move || {
            loop {
                let input = event::read().map_or_else(Input::Failed, Input::Event);
                let failed = matches!(input, Input::Failed(_));
                if sender.send(input).is_err() || failed {
                    break;
                }
            }
        });
        Ok((window, inputs))
    }

    pub(crate) fn draw(&mut self, bell: bool, paint: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.terminal.draw(paint)?;
        let mut output = self.output.0.borrow_mut();
        let mut frame = std::mem::take(&mut output.frame);
        frame.extend(bell.then_some(0o7));
        output.record(|recorder| recorder.output(&frame));
        send(&frame)
    }

    pub(crate) fn resized(&mut self, columns: u16, rows: u16) {
        self.output
            .0
            .borrow_mut()
            .record(|recorder| recorder.resize(columns, rows));
    }

    /// While we have the mouse, the host's terminal cannot select text with it.
    pub(crate) fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        if std::mem::replace(&mut self.has_mouse, wanted) == wanted {
            return Ok(());
        }
        send(if wanted { MOUSE_ON } else { MOUSE_OFF })
    }

    pub(crate) fn take_recording_error(&mut self) -> Option<io::Error> {
        self.output.0.borrow_mut().recording_error.take()
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        give_back();
    }
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}

/// Errors are ignored: they mean that there is no terminal left to restore.
fn give_back() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        let _ = send(MOUSE_OFF);
        let plain = style::SetAttribute(style::Attribute::Reset);
        let _ = execute!(
            io::stdout(),
            plain,
            DisableBracketedPaste,
            LeaveAlternateScreen,
            cursor::Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

#[cfg(unix)]
fn forward_signals(sender: mpsc::Sender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    thread::spawn(move || {
        for signal in signals.forever() {
            // With nobody left to tell, the signal has its usual effect.
            if sender.send(Input::Signal(signal)).is_err() {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    Ok(())
}
