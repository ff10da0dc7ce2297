//! The host's terminal as a bare console.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossterm::terminal;

/// Whether a [`RawMode`] exists. It is held while the terminal's settings change.
static WANTED: Mutex<bool> = Mutex::new(false);

fn wanted() -> MutexGuard<'static, bool> {
    WANTED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the terminal raw. It is restored on a drop, and when a signal ends or stops the process.
pub(crate) struct RawMode;

impl RawMode {
    pub(crate) fn enter() -> io::Result<Self> {
        #[cfg(unix)]
        follow_signals()?;
        // Asking also makes Windows's console obey the guest's escape sequences.
        #[cfg(windows)]
        let _ = crossterm::ansi_support::supports_ansi();
        let mut wanted = wanted();
        terminal::enable_raw_mode()?;
        *wanted = true;
        Ok(Self)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        let mut wanted = wanted();
        *wanted = false;
        // This fails only if the terminal is gone.
        _ = terminal::disable_raw_mode();
    }
}

#[cfg(unix)]
fn follow_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    let handled = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT];
    let mut signals = signal_hook::iterator::Signals::new(handled)?;
    std::thread::spawn(move || {
        for signal in &mut signals {
            let wanted = wanted();
            // Also before going on: after SIGSTOP, crossterm would think the terminal still raw.
            _ = terminal::disable_raw_mode();
            if signal != SIGCONT {
                _ = signal_hook::low_level::emulate_default_handler(signal);
            } else if *wanted {
                _ = terminal::enable_raw_mode();
            }
        }
    });
    Ok(())
}
