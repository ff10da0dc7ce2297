//! The machine room of bc11, in the host's terminal.
//!
//! [`run`] drives any [`Session`] as its [`Options`] ask: as a [`Room`] in a window when there is a
//! terminal, and on the bare streams when there is not.

mod batch;
mod filming;
mod host_keys;
mod interactive;
mod keyboard;
mod options;
mod piped_input;
mod race;
mod record;
#[cfg(test)]
mod tests;
mod view;
mod window;

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use bc11_emu::terminal::Terminal;
use bc11_host::{Console, Ending, Session, Snapshot, run_plain_serving};
use bc11_screen::Room;
pub use bc11_screen::{Opening, Scene, Tour, duration};
use bc11_session::{Computer, LineId};

use batch::Batch;
pub use options::Options;
use piped_input::PipedInput;
pub use race::{RaceOptions, run_race};
use record::Recorder;
pub use view::Grid;

/// Runs a session until it ends or the user leaves. The caller prints the ending's explanation, and
/// deals with any [changed packs](Session::changed_packs).
pub fn run(session: &mut dyn Session, options: &Options, opening: Opening) -> Result<Ending> {
    drive(session, options, opening, Vec::new(), PipedInput::new())
}

/// The same, for a session that was restored from `snapshot`. If that was saved in the middle of
/// piped input, the run fails unless it is given more.
pub fn resume(session: &mut dyn Session, options: &Options, snapshot: Snapshot) -> Result<Ending> {
    let mut input = PipedInput::resumed(&snapshot, session);
    if Console::of_stdin() == Console::Terminal {
        input.end();
    }
    if let Some(missing) = input.missing() {
        bail!(missing);
    }
    let terminal = snapshot.terminal.map(Box::new);
    drive(
        session,
        options,
        terminal.map_or(Opening::Blank, Opening::Resumed),
        snapshot.further_terminals,
        input,
    )
}

fn drive(
    session: &mut dyn Session,
    options: &Options,
    opening: Opening,
    further_terminals: Vec<(LineId, Terminal, bool)>,
    input: PipedInput,
) -> Result<Ending> {
    let address = options.telnet.as_deref();
    ensure!(
        address.is_none()
            || session.kind() == Computer::KIND && !matches!(opening, Opening::Tour(_)),
        "--telnet is for a system with terminal lines: see `bc11 boot --lines`"
    );
    if options.baud.is_some() {
        session.set_baud(options.baud);
    }
    let mut debuggee = options.debuggee(session)?;
    let (ending, mut recorder) = if options.has_window() {
        let recorder = options.recorder(debuggee.session(), crossterm::terminal::size()?)?;
        let mut room = Room::new(Duration::ZERO, debuggee, &options.settings(), opening);
        room.equip_for_systems();
        room.restore_terminals(further_terminals);
        let outcome = interactive::run(&mut room, recorder, address)?;
        debuggee = room.into_debuggee();
        outcome
    } else {
        ensure!(
            !matches!(opening, Opening::Tour(_)),
            "the demo needs a terminal to draw on"
        );
        ensure!(
            !options.debug,
            "--debug needs a terminal; without one, use --debug-script"
        );
        ensure!(!options.live, "--live needs a terminal");
        let recorder = options.recorder(debuggee.session(), (80, 24))?;
        let mut batch = Batch::new(&mut debuggee, Console::of_stdin(), recorder, input);
        let ending = run_plain_serving(&mut batch, options.speed(), address);
        (ending.map_err(Into::into), batch.recorder)
    };
    if let Some(failure) = recorder.as_mut().and_then(Recorder::finish) {
        _ = writeln!(io::stderr(), "{failure}");
    }
    let mut ending = ending?;
    if recorder.as_ref().is_some_and(Recorder::has_failed) {
        ending.status = ending.status.max(1);
    }
    if let Some(report) = debuggee.profile_report() {
        io::stderr().write_all(report.as_bytes())?;
    }
    Ok(ending)
}
