//! Snapshots. The checksum stops damage, so most of the effort goes on forgeries: sound states with
//! a few bytes changed.
#![no_main]

use std::path::Path;
use std::sync::LazyLock;

use bc11_emu::Model;
use bc11_emu::formats::{Aout, Layout};
use bc11_emu::terminal::{Kind, Terminal};
use bc11_fuzz::{choose, exercise, is_confined, setup};
use bc11_host::{Computer, Console, Session, Snapshot, Unix, run_captured};

/// Sets the clock ticking and the MMU on, and counts.
const COMMANDS: &[u8] = b"d 1000 5200\nd 1002 776\nd 17777546 100\nd pc 1000\nstep 50\ne r0\ngo\n";
/// `pipe`, `fork` and a loop for each process.
const FORKER: [u16; 4] = [0o104452, 0o104402, 0o777, 0o777];
const SCREEN: &[u8] = b"\x1b[3;20r\x1b7\x1b[1;4mone\r\n\x1b#6\x1b(0two\t\x1b[2;";

/// A saved state, and the places in it that are neither a field's name nor deep in zeros.
struct State {
    bytes: Vec<u8>,
    places: Vec<usize>,
}

impl State {
    fn new(bytes: Vec<u8>) -> Self {
        let is_near_data = |&at: &usize| {
            let around = &bytes[at.saturating_sub(64)..bytes.len().min(at + 64)];
            around.iter().any(|&byte| byte != 0)
        };
        let is_value = |&at: &usize| !matches!(bytes[at], b'a'..=b'z' | b'_' | 0xA1..=0xBF);
        let places = (0..bytes.len())
            .filter(is_near_data)
            .filter(is_value)
            .collect();
        Self { bytes, places }
    }

    fn after_a_moment(mut session: impl Session) -> Self {
        run_captured(&mut session, b"typed", 100);
        Self::new(session.save().unwrap())
    }

    fn forge(&self, edits: &[u8]) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        for &[low, high, byte] in edits.as_chunks().0 {
            let place = usize::from(u16::from_le_bytes([low, high])) % self.places.len();
            bytes[self.places[place]] = byte;
        }
        bytes
    }
}

static COMPUTER: LazyLock<State> = LazyLock::new(|| {
    let setup = setup(Model::PDP11_70);
    State::after_a_moment(Computer::with_commands(Path::new("ini"), COMMANDS, &setup).unwrap())
});

static UNIX: LazyLock<State> = LazyLock::new(|| {
    let program = Aout {
        layout: Layout::Plain,
        text: FORKER.map(u16::to_le_bytes).concat(),
        data: Vec::new(),
        bss: 0,
        entry: 0,
        symbols: Vec::new(),
    };
    State::after_a_moment(
        Unix::new(Model::PDP11_70, &program, &["a"], None, Console::Pipe).unwrap(),
    )
});

static TERMINAL: LazyLock<State> = LazyLock::new(|| {
    let mut terminal = Terminal::new(Kind::Vt100);
    terminal.write(SCREEN);
    State::new(Snapshot::encode(&terminal).unwrap())
});

fn file(bytes: &[u8]) {
    std::fs::write("snapshot", bytes).unwrap();
    drop(Snapshot::read(Path::new("snapshot")));
}

fn computer(edits: &[u8]) {
    if let Ok(mut computer) = Computer::restore(&COMPUTER.forge(edits)) {
        exercise(&mut computer);
    }
}

fn unix(edits: &[u8]) {
    if let Ok(mut unix) = Unix::restore(&UNIX.forge(edits)) {
        exercise(&mut unix);
    }
}

fn terminal(edits: &[u8]) {
    if let Ok(mut terminal) = Snapshot::decode::<Terminal>(&TERMINAL.forge(edits)) {
        terminal.write(b"5Hthree\x1b8\x1b[L\x1b[9P\x1bM\t\n\x1b[6n\x1b[J");
        terminal.transcript();
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let parts: [fn(&[u8]); 4] = [file, computer, unix, terminal];
    if let Some((part, rest)) = choose(&parts, input).filter(|_| is_confined(input)) {
        part(rest);
    }
});
