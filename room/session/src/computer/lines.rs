//! The terminal lines beside the console: their carriers, their output, and the pace of their input.
//!
//! Unix throws a line's input away when 256 characters are unread, so a paste is typed a line at a
//! time. Other users keep the machine busy and run processes of their own, so each line is judged
//! by what it printed itself, and by what ran just after it was typed on.

use std::collections::VecDeque;

use bc11_emu::devices::{DeviceKind, Line};
use bc11_emu::{Machine, Mode, Nanos};
use serde::{Deserialize, Serialize};

use super::activity::Activity;
use super::strip_parity_and_fill;
use super::typist::keys::Keys;
use super::typist::printout::Printout;
use super::typist::{
    FEW_KEYS, LONGEST_PIECE, SETTLING_TIME, TYPE_AHEAD, ends_piece, is_line_end, runs_processes,
};
use crate::{LineId, LineInput, LineStatus, Output, SECOND};

const DEVICES: [DeviceKind; 3] = [DeviceKind::DZ11, DeviceKind::DC11, DeviceKind::DL11];
const INTERRUPT_KEYS: [u8; 2] = [0o3, 0o177];
/// How long to wait for a sign that a line was read, while processes run and while none does.
const PATIENCE: Nanos = 60 * SECOND;
const LONG_PATIENCE: Nanos = 600 * SECOND;
/// Unix looks at a DZ11's carriers every two seconds. If it missed a hang-up, the next caller would
/// have the last one's shell.
const REDIAL_TIME: Nanos = 3 * SECOND;
/// More output than this, for a driver that takes none, is dropped.
const MOST_OUTPUT: usize = 1 << 20;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Lines {
    /// Those that something is connected to, or was. The carriers outlast a change of machine.
    ends: Vec<End>,
    /// What the console has printed, while something is connected to it.
    console: Option<Vec<u8>>,
}

/// The far end of one line.
#[derive(Clone, Serialize, Deserialize)]
struct End {
    id: LineId,
    is_connected: bool,
    is_held: bool,
    /// The carrier stays down until then.
    redial_at: Nanos,
    queue: VecDeque<u8>,
    output: Vec<u8>,
    /// The bytes typed since the guest was last known to have read everything.
    unread: usize,
    /// When anything was last typed or printed.
    active_at: Nanos,
    last_piece: Piece,
    keys: Keys,
    printout: Printout,
}

/// What has become of the bytes that were typed last.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Piece {
    /// The count of user-mode instructions when they were typed, if they ended a line.
    ended_at: Option<u64>,
    /// Whether a process ran before the machine next waited, as one that wanted the line would.
    woke_reader: Option<bool>,
    /// The most that their echo can come to, and what has been printed since.
    echo: usize,
    printed: usize,
}

pub(super) fn hardware(machine: &mut Machine, id: LineId) -> Option<&mut Line> {
    let LineId::Further(device, number) = id else {
        return None;
    };
    let lines = machine.devices_mut().lines_mut(device);
    lines.get_mut(usize::from(number))
}

fn add_output(output: &mut Vec<u8>, bytes: &[u8]) {
    if output.len() < MOST_OUTPUT {
        output.extend(bytes);
    }
}

impl Lines {
    pub(super) fn statuses(&self, machine: &Machine) -> Vec<LineStatus> {
        let (devices, mut statuses) = (machine.devices(), Vec::new());
        for device in DEVICES {
            for (line, number) in devices.lines(device).iter().zip(0..=u8::MAX) {
                let id = LineId::Further(device, number);
                let end = self.ends.iter().find(|end| end.id == id);
                statuses.push(LineStatus {
                    id,
                    is_connected: end.is_some_and(|end| end.is_connected),
                    is_open: line.is_open(),
                    pending_input: line.pending_input() + end.map_or(0, |end| end.queue.len()),
                });
            }
        }
        statuses
    }

    pub(super) fn share_console(&mut self, is_shared: bool) {
        self.console = is_shared.then(|| self.console.take().unwrap_or_default());
    }

    pub(super) fn copy_console(&mut self, outputs: &[Output]) {
        if let Some(copy) = &mut self.console {
            outputs.iter().for_each(|it| add_output(copy, &it.bytes));
        }
    }

    pub(super) fn tell(
        &mut self,
        machine: &mut Machine,
        id: LineId,
        input: &LineInput,
        fresh: Keys,
    ) {
        let now = machine.now();
        let Some(line) = hardware(machine, id) else {
            return self.ends.retain(|end| end.id != id);
        };
        let place = self.ends.iter().position(|end| end.id == id);
        let place = place.unwrap_or_else(|| {
            self.ends.push(End::new(id, 0, fresh.clone()));
            self.ends.len() - 1
        });
        let end = &mut self.ends[place];
        match input {
            LineInput::Connect => end.is_connected = true,
            LineInput::HangUp => {
                // A guest that has not begun has no user to log out.
                let pause = if line.is_open() { REDIAL_TIME } else { 0 };
                *end = End::new(id, now.saturating_add(pause), fresh);
                line.discard_input();
                line.take_output();
            }
            LineInput::Hold(is_held) => end.is_held = *is_held,
            LineInput::Keys(keys) if end.is_connected => return end.send(machine, keys),
            LineInput::Keys(_) => {}
        }
        line.set_connected(end.has_carrier(now));
    }

    /// Takes what the lines have printed in a slice.
    pub(super) fn collect(&mut self, machine: &mut Machine, eight_bit: bool) {
        let now = machine.now();
        for end in self.ends.iter_mut().filter(|end| !end.is_held) {
            let Some(line) = hardware(machine, end.id) else {
                continue;
            };
            let mut bytes = line.take_output();
            if !eight_bit {
                strip_parity_and_fill(&mut bytes);
            }
            if !bytes.is_empty() {
                end.printout.read(&bytes, now.saturating_sub(end.active_at));
                end.active_at = now;
                end.last_piece.printed = end.last_piece.printed.saturating_add(bytes.len());
                end.keys.read(&mut bytes);
                add_output(&mut end.output, &bytes);
            }
        }
    }

    pub(super) fn take_output(&mut self) -> Vec<(LineId, Vec<u8>)> {
        let console = self.console.iter_mut().map(|it| (LineId::Console, it));
        let further = self.ends.iter_mut().map(|end| (end.id, &mut end.output));
        let printed = console.chain(further).filter(|(_, it)| !it.is_empty());
        printed.map(|(id, it)| (id, std::mem::take(it))).collect()
    }

    /// A guest that is deaf to the console may still be waiting for somebody on another line.
    pub(super) fn qualify(&self, machine: &Machine, activity: Activity) -> Activity {
        let has_user = |end: &End| end.is_connected && end.line(machine).is_some_and(Line::is_open);
        match activity {
            Activity::Timing | Activity::Spinning if self.ends.iter().any(has_user) => {
                Activity::Idle
            }
            _ => activity,
        }
    }

    /// Types what the guest is ready for, and says whether it has been given anything.
    pub(super) fn look(&mut self, machine: &mut Machine, activity: Activity) -> bool {
        let looks = self.ends.iter_mut().map(|end| end.look(machine, activity));
        looks.fold(false, |before, now| before | now)
    }

    /// Whether the guest's waiting can be skipped, since a paste, a call or a carriage waits
    /// only for time to pass.
    pub(super) fn can_hurry(&self, machine: &Machine) -> bool {
        self.ends.iter().filter(|end| end.is_connected).any(|end| {
            let is_clear = end
                .line(machine)
                .is_some_and(|line| line.pending_input() == 0);
            let pause = machine.now().saturating_sub(end.active_at);
            let is_printing = runs_processes(machine) && end.printout.may_wait_for_carriage(pause);
            let is_waiting =
                is_printing || !end.queue.is_empty() || !end.has_carrier(machine.now());
            is_clear && !end.is_held && is_waiting
        })
    }

    /// About how many bytes it holds.
    pub(super) fn size(&self) -> usize {
        let sizes = self
            .ends
            .iter()
            .map(|end| end.queue.len() + end.output.len());
        sizes.sum()
    }
}

impl End {
    fn new(id: LineId, redial_at: Nanos, keys: Keys) -> Self {
        Self {
            id,
            is_connected: false,
            is_held: false,
            redial_at,
            queue: VecDeque::new(),
            output: Vec::new(),
            unread: 0,
            active_at: 0,
            last_piece: Piece::default(),
            keys,
            printout: Printout::default(),
        }
    }

    fn has_carrier(&self, now: Nanos) -> bool {
        self.is_connected && now >= self.redial_at
    }

    fn line<'a>(&self, machine: &'a Machine) -> Option<&'a Line> {
        let LineId::Further(device, number) = self.id else {
            return None;
        };
        machine.devices().lines(device).get(usize::from(number))
    }

    fn send(&mut self, machine: &mut Machine, keys: &[u8]) {
        let is_pasting = self.queue.len() > FEW_KEYS;
        if is_pasting && matches!(keys, [key] if INTERRUPT_KEYS.contains(key)) {
            hardware(machine, self.id)
                .into_iter()
                .for_each(Line::discard_input);
            self.queue.clear();
            self.keys.abandon_line();
            self.unread = 0;
        }
        let is_keystroke = self.queue.is_empty() && (1..=FEW_KEYS).contains(&keys.len());
        self.queue.extend(keys);
        if is_keystroke && self.unread < TYPE_AHEAD && self.has_carrier(machine.now()) {
            self.type_bytes(machine, keys.len());
        }
    }

    fn look(&mut self, machine: &mut Machine, activity: Activity) -> bool {
        let (now, user) = (machine.now(), machine.instructions_in(Mode::User));
        let Some(line) = hardware(machine, self.id) else {
            return false;
        };
        // Without a clock, nothing would make the time pass.
        if activity == Activity::Asleep {
            self.redial_at = 0;
        }
        if line.is_connected() != self.has_carrier(now) {
            line.set_connected(self.has_carrier(now));
            self.active_at = now;
            return true;
        }
        if !self.has_carrier(now) || line.pending_input() > 0 || self.is_held {
            return false;
        }
        if activity != Activity::Busy {
            let piece = &mut self.last_piece;
            piece
                .woke_reader
                .get_or_insert(piece.ended_at != Some(user));
        }
        if !self.guest_is_ready(activity, now, user) {
            return false;
        }
        self.unread = 0;
        let mut piece = self.queue.iter().take(LONGEST_PIECE);
        let end = piece.position(|&byte| ends_piece(byte));
        let length = end.map_or(self.queue.len().min(LONGEST_PIECE), |end| end + 1);
        if length > 0 {
            self.type_bytes(machine, length);
        }
        length > 0
    }

    fn guest_is_ready(&self, activity: Activity, now: Nanos, user: u64) -> bool {
        let (piece, silence) = (&self.last_piece, now.saturating_sub(self.active_at));
        let has_run = piece.ended_at != Some(user);
        let was_read = piece.ended_at.is_none()
            || piece.woke_reader == Some(true)
            || has_run && piece.printed > piece.echo;
        let needed = match activity {
            Activity::Asleep => 0,
            _ if user == 0 || (1..=FEW_KEYS).contains(&self.queue.len()) => SETTLING_TIME,
            Activity::Busy if was_read => 4 * SETTLING_TIME,
            _ if was_read => SETTLING_TIME,
            _ if has_run => PATIENCE,
            _ => LONG_PATIENCE,
        };
        silence >= needed
    }

    fn type_bytes(&mut self, machine: &mut Machine, length: usize) {
        let (now, user) = (machine.now(), machine.instructions_in(Mode::User));
        let bytes: Vec<u8> = self.queue.drain(..length).collect();
        self.keys.strike(machine, self.id, &bytes);
        (self.unread, self.active_at) = (self.unread.saturating_add(length), now);
        let widest_echo = |&byte: &u8| match byte {
            b'\t' => 8,
            b' '..=b'~' => 1,
            _ => 2,
        };
        let ends_line = bytes.last().is_some_and(|&byte| is_line_end(byte));
        self.last_piece = Piece {
            ended_at: ends_line.then_some(user),
            echo: bytes.iter().map(widest_echo).sum(),
            ..Piece::default()
        };
    }
}
