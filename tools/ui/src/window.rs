//! The host's terminal: taken over, drawn on, and given back on every way out.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use crossterm::event::{self, Event};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

use crate::host_keys::read_events;
use crate::record::Recorder;

static TAKEN: AtomicBool = AtomicBool::new(false);
static APPLICATION_KEYPAD: AtomicBool = AtomicBool::new(false);

/// What can happen outside the machine.
pub(crate) enum Input {
    Event(Event),
    /// The process is asked to end, by the signal of this number.
    #[cfg(unix)]
    Signal(i32),
    /// The process is asked to stop for a while.
    #[cfg(unix)]
    Suspend,
    /// It has been stopped, and others have used the terminal meanwhile.
    #[cfg(unix)]
    Continue,
    /// The telnet server has work.
    Telnet,
    Failed(io::Error),
}

/// Gathers a frame, to be sent in one piece. ratatui's back end owns its writer, and we need it too.
#[derive(Clone, Default)]
struct FrameBytes(Rc<RefCell<Vec<u8>>>);

impl Write for FrameBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) struct Window {
    terminal: ratatui::Terminal<CrosstermBackend<FrameBytes>>,
    frame: FrameBytes,
    pub(crate) recorder: Option<Recorder>,
    has_mouse: bool,
    /// For other threads that have something to tell.
    pub(crate) sender: mpsc::Sender<Input>,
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
        let frame = FrameBytes::default();
        let (sender, inputs) = mpsc::channel();
        let window = Self {
            terminal: ratatui::Terminal::new(CrosstermBackend::new(frame.clone()))?,
            frame,
            recorder,
            has_mouse: false,
            sender: sender.clone(),
        };
        #[cfg(unix)]
        forward_signals(sender.clone())?;
        take()?;
        thread::spawn(move || {
            if let Err(error) = read_events(|event| sender.send(Input::Event(event)).is_ok()) {
                _ = sender.send(Input::Failed(error));
            }
        });
        Ok((window, inputs))
    }

    /// Gives the terminal back, and stops the process. Nothing is drawn until [`Self::reopen`].
    #[cfg(unix)]
    pub(crate) fn suspend(&mut self) -> io::Result<()> {
        give_back();
        signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)
    }

    /// Takes the terminal again, assuming nothing of its settings or of what it shows.
    #[cfg(unix)]
    pub(crate) fn reopen(&mut self) -> io::Result<()> {
        give_back();
        take()?;
        self.has_mouse = false;
        self.terminal = ratatui::Terminal::new(CrosstermBackend::new(self.frame.clone()))?;
        execute!(self.frame, terminal::Clear(terminal::ClearType::All))
    }

    pub(crate) fn draw(&mut self, bell: bool, paint: impl FnOnce(&mut Frame)) -> io::Result<()> {
        if !is_taken() {
            return Ok(());
        }
        self.terminal.draw(paint)?;
        let mut frame = self.frame.0.take();
        frame.extend(bell.then_some(0o7));
        if let Some(recorder) = &mut self.recorder {
            recorder.output(&frame);
        }
        send(&frame)
    }

    pub(crate) fn resized(&mut self, columns: u16, rows: u16) {
        if let Some(recorder) = &mut self.recorder {
            recorder.resize(columns, rows);
        }
    }

    /// While we have the mouse, the host's terminal cannot select text with it.
    pub(crate) fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        if !is_taken() || std::mem::replace(&mut self.has_mouse, wanted) == wanted {
            return Ok(());
        }
        report_mouse(wanted)
    }

    /// In application mode, the host's keypad can be told from its main keys.
    pub(crate) fn set_application_keypad(&mut self, wanted: bool) -> io::Result<()> {
        set_keypad(wanted && is_taken())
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

fn is_taken() -> bool {
    TAKEN.load(Ordering::SeqCst)
}

fn take() -> io::Result<()> {
    TAKEN.store(true, Ordering::SeqCst);
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen)?;
    bracket_pastes(true)
}

/// Clicks and the wheel. crossterm's own command also asks for every movement.
#[cfg(not(windows))]
fn report_mouse(wanted: bool) -> io::Result<()> {
    send(if wanted {
        b"\x1b[?1000h\x1b[?1006h"
    } else {
        b"\x1b[?1006l\x1b[?1000l"
    })
}

/// A Windows console reports the mouse by a mode of its own.
#[cfg(windows)]
fn report_mouse(wanted: bool) -> io::Result<()> {
    if wanted {
        execute!(io::stdout(), event::EnableMouseCapture)
    } else {
        execute!(io::stdout(), event::DisableMouseCapture)
    }
}

/// A Windows console reports keys by other means, which this mode does not affect.
fn set_keypad(application: bool) -> io::Result<()> {
    if cfg!(windows) || APPLICATION_KEYPAD.swap(application, Ordering::SeqCst) == application {
        return Ok(());
    }
    send(if application { b"\x1b=" } else { b"\x1b>" })
}

/// On Windows crossterm cannot read the brackets, and a paste comes as keys.
fn bracket_pastes(wanted: bool) -> io::Result<()> {
    match wanted {
        _ if cfg!(windows) => Ok(()),
        true => execute!(io::stdout(), event::EnableBracketedPaste),
        false => execute!(io::stdout(), event::DisableBracketedPaste),
    }
}

/// Errors are ignored: they mean that there is no terminal left to restore.
fn give_back() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        let _ = report_mouse(false);
        let _ = bracket_pastes(false);
        let _ = set_keypad(false);
        let plain = style::SetAttribute(style::Attribute::Reset);
        let _ = execute!(io::stdout(), plain, LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

#[cfg(unix)]
fn forward_signals(sender: mpsc::Sender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

    let handled = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH];
    let mut signals = signal_hook::iterator::Signals::new(handled)?;
    thread::spawn(move || {
        for signal in signals.forever() {
            let input = match signal {
                SIGTSTP => Input::Suspend,
                SIGCONT => Input::Continue,
                SIGWINCH => match terminal::size() {
                    Ok((columns, rows)) => Input::Event(Event::Resize(columns, rows)),
                    Err(_) => continue,
                },
                _ => Input::Signal(signal),
            };
            // With nobody left to tell, the signal has its usual effect.
            if sender.send(input).is_err() {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    Ok(())
}
