//! What a computer sends to a terminal.
#![no_main]

use bc11_emu::terminal::{Kind, ROWS, Terminal};

const KINDS: [Kind; 4] = [Kind::Vt100, Kind::Vt52, Kind::Teletype, Kind::Decwriter];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((kind, bytes)) = bc11_fuzz::choose(&KINDS, input) else {
        return;
    };
    let (mut whole, mut halves) = (Terminal::new(kind), Terminal::new(kind));
    whole.write(bytes);
    let (first, second) = bytes.split_at(bytes.len() / 2);
    halves.write(first);
    halves.write(second);
    assert_eq!(whole, halves);

    let (row, column) = whole.cursor();
    assert!(row < ROWS && column < whole.columns());
    let is_drawn = |character: char| character == '\n' || !character.is_control();
    assert!(whole.transcript().chars().all(is_drawn));
});
