//! Gives the terminal back before a signal ends or stops the process, and takes it again after `fg`.
//!
//! The signals are blocked and waited for, not handled, so that each can then be raised again with
//! its usual effect: none if it is ignored, or if no shell is there to continue a stopped job.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use nix::sys::signal::{self, SigSet, Signal};
use nix::sys::termios::{self, SetArg, SpecialCharacterIndices, Termios};
use nix::unistd::{self, Pid};
use rustyline::{
    Cmd, ConditionalEventHandler, DefaultEditor, Event, EventContext, EventHandler,
    ExternalPrinter, KeyEvent, RepeatCount,
};

const WATCHED: [Signal; 8] = [
    Signal::SIGHUP,
    Signal::SIGQUIT,
    Signal::SIGTERM,
    Signal::SIGALRM,
    Signal::SIGUSR1,
    Signal::SIGUSR2,
    Signal::SIGTSTP,
    Signal::SIGCONT,
];

const PASTE_MODE_ON: &[u8] = b"\x1b[?2004h";
const PASTE_MODE_OFF: &[u8] = b"\x1b[?2004l";

#[derive(Default)]
struct State {
    /// The terminal's own settings, while a line is being edited.
    ordinary: Option<Termios>,
    /// The editor's settings, while the terminal has been given back.
    raw: Option<Termios>,
    /// Ctrl-Z was typed, which stops the whole job, and not this process alone.
    stops_job: bool,
}

#[derive(Clone, Default)]
pub(super) struct Signals(Arc<Mutex<State>>);

/// Lasts while a line is edited.
pub(super) struct Editing<'a>(&'a Signals);

impl Signals {
    /// Takes over the signals of this thread, and of those that it starts later.
    pub(super) fn watch(editor: &mut DefaultEditor) -> rustyline::Result<Self> {
        let signals = Self::default();
        let keys = termios::tcgetattr(io::stdin())?.control_chars;
        // The editor's own Ctrl-Z would take the terminal again before the process had stopped.
        editor.bind_sequence(
            KeyEvent::from(char::from(keys[SpecialCharacterIndices::VSUSP as usize])),
            EventHandler::Conditional(Box::new(signals.clone())),
        );
        let mut printer = editor.create_external_printer()?;
        let (watched, shared) = (SigSet::from_iter(WATCHED), signals.clone());
        watched.thread_block()?;
        let watch = move || {
            while let Ok(signal) = watched.wait() {
                if shared.state().pass_on(signal) {
                    // The editor draws its line again below whatever is printed.
                    drop(printer.print(String::new()));
                }
            }
        };
        if let Err(error) = thread::Builder::new().spawn(watch) {
            watched.thread_unblock()?;
            return Err(error.into());
        }
        Ok(signals)
    }

    pub(super) fn editing(&self) -> Editing<'_> {
        self.state().ordinary = termios::tcgetattr(io::stdin()).ok();
        Editing(self)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Editing<'_> {
    fn drop(&mut self) {
        let mut state = self.0.state();
        (state.ordinary, state.raw) = (None, None);
    }
}

impl ConditionalEventHandler for Signals {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        self.state().stops_job = signal::kill(Pid::this(), Signal::SIGTSTP).is_ok();
        Some(Cmd::Noop)
    }
}

impl State {
    /// Lets a signal have its effect. Says whether the editor has just got the terminal again.
    fn pass_on(&mut self, signal: Signal) -> bool {
        if signal != Signal::SIGCONT {
            self.give_back();
            // These calls fail only for a signal that does not exist.
            let alone = SigSet::from(signal);
            _ = alone.thread_unblock();
            _ = if signal == Signal::SIGTSTP && std::mem::take(&mut self.stops_job) {
                signal::killpg(unistd::getpgrp(), signal)
            } else {
                signal::raise(signal)
            };
            _ = alone.thread_block();
        }
        let raw = self.raw.take_if(|_| is_in_foreground());
        raw.inspect(|raw| set_terminal(raw, PASTE_MODE_ON))
            .is_some()
    }

    fn give_back(&mut self) {
        if let Some(ordinary) = self.ordinary.as_ref().filter(|_| is_in_foreground())
            && let Ok(current) = termios::tcgetattr(io::stdin())
            && current != *ordinary
        {
            set_terminal(ordinary, PASTE_MODE_OFF);
            self.raw = Some(current);
        }
    }
}

/// In the background, the terminal's settings are another program's.
fn is_in_foreground() -> bool {
    unistd::tcgetpgrp(io::stdin()).map_or(true, |group| group == unistd::getpgrp())
}

/// This fails only if the terminal is gone. It writes past the lock on standard output, which the
/// engine holds.
fn set_terminal(settings: &Termios, sequence: &[u8]) {
    _ = termios::tcsetattr(io::stdin(), SetArg::TCSANOW, settings);
    _ = unistd::write(io::stdout(), sequence);
}
