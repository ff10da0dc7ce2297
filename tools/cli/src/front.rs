//! What stands between a session and the user: the emulated terminal or the bare streams, and `--stats`.

use std::io::{self, Write};

use bc11_emu::Mode;
use bc11_guest::MemoryUse;
use bc11_host::{Console, Ending, Session, Speed};
use bc11_ui::Opening;

use crate::pack_writes::PackWrites;

// The options of every command that runs the machine. A doc comment would become its description.
#[derive(clap::Args, Default)]
pub(crate) struct Front {
    /// Afterwards, print instruction counts, emulated time and memory use on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    pub(crate) room: bc11_ui::Options,
}

impl Front {
    pub(crate) fn speed(&self) -> Speed {
        self.room.speed()
    }

    /// What a session should take to be at its console.
    pub(crate) fn console(&self) -> Console {
        Console::of_stdin()
    }
}

/// Runs a session to its end, and gives the exit status.
pub(crate) fn drive(
    session: &mut dyn Session,
    front: &Front,
    writes: PackWrites,
) -> anyhow::Result<u8> {
    drive_from(Opening::Blank, session, front, writes)
}

/// The same, for a run that does not begin with an empty screen.
pub(crate) fn drive_from(
    opening: Opening,
    session: &mut dyn Session,
    front: &Front,
    writes: PackWrites,
) -> anyhow::Result<u8> {
    let ending = bc11_ui::run(session, &front.room, opening);
    conclude(ending, session, front, writes)
}

/// Says what there is to say after a run, and gives the exit status.
pub(crate) fn conclude(
    ending: anyhow::Result<Ending>,
    session: &mut dyn Session,
    front: &Front,
    writes: PackWrites,
) -> anyhow::Result<u8> {
    // The window has offered to keep them, unless it failed.
    let is_settled = writes.settle(session, front.room.has_window() && ending.is_ok());
    let (ending, is_settled) = (ending?, is_settled?);
    if let Some(explanation) = ending.explanation {
        crate::complain(&explanation);
    }
    if front.stats {
        io::stderr().write_all(statistics(session).as_bytes())?;
    }
    Ok(ending.status.max(u8::from(!is_settled)))
}

fn statistics(session: &dyn Session) -> String {
    let machine = session.machine();
    let model = machine.config().model;
    let user = machine.instructions_in(Mode::User);
    let estimate = if model.timing_is_estimate() {
        " (estimated)"
    } else {
        ""
    };
    let mut text = format!(
        "instructions: {user}\nkernel instructions: {}\ntime on an {model}: {:.6} s{estimate}\n",
        machine.instructions() - user,
        machine.now() as f64 / 1e9,
    );
    for (program, instructions) in session.instructions_by_program() {
        text += &format!("instructions in {program}: {instructions}\n");
    }
    if let Some(memory) = MemoryUse::of(session) {
        text += &format!(
            "peak memory: {} bytes\nheap size: {} bytes\n",
            memory.peak, memory.capacity
        );
    }
    text
}
