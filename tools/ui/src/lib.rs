//! The machine room of bc11: the emulated terminal, the front panel and the debugger.
//!
//! [`run`] drives any [`Session`] as its [`Options`] ask: in a window when there is a terminal,
//! and on the bare streams when there is not.

mod batch;
mod console;
mod debugger;
mod editor;
mod engine;
mod keys;
mod options;
mod panel;
mod piped_input;
mod profile;
mod record;
mod room;
mod script;
#[cfg(test)]
mod tests;
mod tour;
mod units;
mod view;
mod window;

use std::io::{self, Write};

use anyhow::{Result, bail, ensure};
use bc11_emu::terminal::Terminal;
use bc11_host::{Console, Ending, Session, Snapshot, run_plain};

use batch::Batch;
use engine::Engine;
pub use options::Options;
use piped_input::PipedInput;
use record::Recorder;
pub use tour::{Scene, Tour};
pub use units::duration;

/// What is on the screen when a run begins.
#[derive(Default)]
#[non_exhaustive]
pub enum Opening {
    /// Nothing.
    #[default]
    Blank,
    /// A line of advice, which shows beside the terminal until the user has typed a line.
    Greeting(String),
    /// The terminal from a snapshot.
    Resumed(Box<Terminal>),
    /// A tour, which needs a window.
    Tour(Tour),
}

/// Runs a session until it ends or the user leaves. The caller prints the ending's explanation.
pub fn run(session: &mut dyn Session, options: &Options, opening: Opening) -> Result<Ending> {
    drive(session, options, opening, PipedInput::new())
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
        input,
    )
}

fn drive(
    session: &mut dyn Session,
    options: &Options,
    opening: Opening,
    input: PipedInput,
) -> Result<Ending> {
    if options.baud.is_some() {
        session.set_baud(options.baud);
    }
    let mut engine = Engine::new(session, options)?;
    let (ending, recorder) = if options.has_window() {
        room::run(&mut engine, options, opening)?
    } else {
        ensure!(
            !matches!(opening, Opening::Tour(_)),
            "the demo needs a terminal to draw on"
        );
        ensure!(
            !options.debug,
            "--debug needs a terminal; without one, use --debug-script"
        );
        let recorder = options.recorder(engine.session(), (80, 24))?;
        let mut batch = Batch::new(&mut engine, Console::of_stdin(), recorder, input);
        let ending = run_plain(&mut batch, options.speed());
        (ending.map_err(Into::into), batch.recorder)
    };
    for name in engine.session().changed_packs() {
        _ = writeln!(
            io::stderr(),
            "The guest changed {name}, and the changes were not kept. Next time, use --write (for `resume`, --write-packs)."
        );
    }
    let mut ending = ending?;
    if recorder.as_ref().is_some_and(Recorder::has_failed) {
        ending.status = ending.status.max(1);
    }
    if let Some(report) = engine.profile_report() {
        io::stderr().write_all(report.as_bytes())?;
    }
    Ok(ending)
}
