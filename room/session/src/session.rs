//! The one interface through which every kind of run is driven.

use std::any::Any;

use bc11_emu::devices::Image;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Machine, Mode, Nanos, Stop};
use serde::{Deserialize, Serialize};

use crate::{
    Barrier, Checkpoint, DataMap, DriveStatus, Error, LanguageCard, LineId, LineInput, LineStatus,
    ListenRequest, Output, explain,
};

pub(crate) const NO_OPERATOR: &str = "this program has no drives for an operator to tend";

/// A machine with something to run. No method blocks, or touches the standard streams.
pub trait Session {
    /// The machine, for a panel or a debugger.
    fn machine(&self) -> &Machine;

    /// The machine, for switches, breakpoints and deposits.
    fn machine_mut(&mut self) -> &mut Machine;

    /// Advances by at most `budget`. It may return sooner, even having run no instruction.
    fn run(&mut self, budget: Budget) -> Progress;

    /// Queues input. The session feeds it to the guest no faster than the guest can take it.
    fn send(&mut self, bytes: &[u8]);

    /// Says that nothing will follow the queued input.
    fn end_input(&mut self);

    /// Drops the queued input and interrupts the guest at once.
    fn interrupt(&mut self);

    /// The key for which a driver should call [`Self::interrupt`] in place of [`Self::send`].
    fn interrupt_key(&self) -> Option<u8> {
        Some(0o3)
    }

    /// How many bytes of input are queued.
    fn pending_input(&self) -> usize;

    /// Takes what has been written since the last call, in order.
    fn take_output(&mut self) -> Vec<Output>;

    /// The name under which [`Self::save`]'s bytes are to be restored.
    fn kind(&self) -> &'static str;

    /// The whole state, for a snapshot.
    fn save(&self) -> Result<Vec<u8>, Error>;

    /// Sets the console's speed in emulated time. `None` is as fast as the guest can go.
    fn set_baud(&mut self, baud: Option<u32>) {
        self.machine_mut().devices_mut().console.set_baud(baud);
    }

    /// The terminal lines beside the console.
    fn lines(&self) -> Vec<LineStatus> {
        Vec::new()
    }

    /// Says what has happened at the far end of a line.
    fn tell_line(&mut self, _line: LineId, _input: &LineInput) {}

    /// Takes what each connected line has printed since the last call.
    fn take_line_output(&mut self) -> Vec<(LineId, Vec<u8>)> {
        Vec::new()
    }

    /// The names in the program that runs in a mode.
    fn symbols(&self, _mode: Mode) -> Option<&SymbolMap> {
        None
    }

    /// The session as its own type, if that has more to tell than this trait.
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }

    /// What a status line might show.
    fn status(&self) -> Status {
        Status::default()
    }

    /// A summary of the language that the program reads, for a help page.
    fn language_card(&self) -> Option<LanguageCard> {
        None
    }

    /// Each Unix program that has run, with the instructions executed in it.
    fn instructions_by_program(&self) -> Vec<(&str, u64)> {
        Vec::new()
    }

    /// Takes the hints that the host has for the user. They are no part of the guest's output.
    fn take_notes(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Whether a terminal would need a [`TypedFilter`](crate::TypedFilter) before it. The software
    /// of a bare machine never does: it echoes and ends its lines for itself.
    fn is_filter(&self) -> bool {
        false
    }

    /// Whether it is a filter whose input has yet to end.
    fn awaits_piped_input(&self) -> bool {
        false
    }

    /// Whether it writes to the user's files, which would be left unfinished if it were cut short.
    fn writes_files(&self) -> bool {
        false
    }

    /// Whether the next slice saves it. A driver first sends all the piped input that it can get.
    fn is_about_to_save(&self) -> bool {
        false
    }

    /// Says that a snapshot of it has been stored, so its packs as they stand are safe.
    fn mark_saved(&mut self) {}

    /// The names of the packs in the drives, and then of those that have left with changes.
    fn pack_names(&self) -> Vec<String> {
        Vec::new()
    }

    /// The present image of one of the [packs](Self::pack_names).
    fn pack_image(&self, _index: usize) -> Option<Image> {
        None
    }

    /// The names of the packs with changes that are in no file and no snapshot.
    fn changed_packs(&self) -> Vec<String> {
        Vec::new()
    }

    /// The name and the image of the first of the [changed packs](Self::changed_packs).
    fn changed_pack(&self) -> Option<(String, Image)> {
        None
    }

    /// Says that what [`Self::changed_pack`] gave has been stored, so the next takes its place.
    fn mark_pack_kept(&mut self) {}

    /// Obeys one command of a command file's language, such as `attach` or `boot`, whether the
    /// machine runs or is halted. Either way it gives the text to show, without a last newline.
    fn operate(&mut self, _line: &str) -> Result<String, String> {
        Err(NO_OPERATOR.into())
    }

    /// The drives that have something in them.
    fn drives(&self) -> Vec<DriveStatus> {
        Vec::new()
    }

    /// Takes the wishes for telnet ports that commands have made since the last call.
    fn take_listen_requests(&mut self) -> Vec<ListenRequest> {
        Vec::new()
    }

    /// A copy of the state for [`Self::rewind`], if one can be made now.
    fn checkpoint(&self) -> Option<Checkpoint> {
        None
    }

    /// Returns to a checkpoint that this session has made since its last [`Self::barrier`].
    fn rewind(&mut self, _checkpoint: &Checkpoint) {}

    /// The latest thing that it did which cannot be undone.
    fn barrier(&self) -> Option<Barrier> {
        None
    }

    /// What the program's data space is used for, as far as that is known.
    fn data_map(&self) -> DataMap {
        DataMap::of_hardware(self.machine(), self.machine().mode())
    }
}

/// Sends keys, among which may be the one that interrupts.
pub fn send_keys(session: &mut dyn Session, keys: &[u8]) {
    let key = session.interrupt_key();
    for (position, keys) in keys.split(|&byte| Some(byte) == key).enumerate() {
        if position > 0 {
            session.interrupt();
        }
        session.send(keys);
    }
}

/// How a slice ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Progress {
    /// There is more to do.
    Running,
    /// The guest is waiting.
    Idle {
        /// The emulated time at which to run it again. With `None`, only input wakes it.
        until: Option<Nanos>,
    },
    /// A breakpoint or a watchpoint was hit.
    Paused(Stop),
    /// The processor stopped. Running again continues, as the CONT switch does.
    Halted(Ending),
    /// The run is over.
    Exited(Ending),
}

impl Progress {
    /// How the run has ended, if it has, for a driver that has no debugger to stop in.
    pub fn ending(self, machine: &Machine) -> Option<Ending> {
        match self {
            Self::Running | Self::Idle { .. } => None,
            Self::Paused(stop) => Some(Ending {
                status: 1,
                explanation: Some(explain(machine, &stop)),
            }),
            Self::Halted(ending) | Self::Exited(ending) => Some(ending),
        }
    }
}

/// How a run ended.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ending {
    /// The exit status for the host process.
    pub status: u8,
    /// What to tell the user, unless the ending was the ordinary one.
    pub explanation: Option<String>,
}

impl Ending {
    /// The ending of a run that waits for input after the last of it.
    pub fn starved() -> Self {
        let explanation = "the input has ended, and nothing else can wake the program";
        Self {
            status: 1,
            explanation: Some(explanation.into()),
        }
    }
}

/// What is at the host's end of the console.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wiring {
    /// Keys come in as they are struck, Return as CR. Output is for a screen: echo, and CR LF.
    Terminal,
    /// The session is a filter between files or pipes.
    Pipe,
}

/// What a status line might show.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Status {
    /// What is running.
    pub title: String,
    /// The guest's free memory in bytes, if that is known.
    pub free_memory: Option<u32>,
    /// Whether the guest is known to be waiting for a line.
    pub at_prompt: bool,
}
