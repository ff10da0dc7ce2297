//! Paper tapes, loaded and run.
#![no_main]

use std::path::Path;

use bc11_emu::Model;
use bc11_emu::formats::{Block, Tape};
use bc11_fuzz::{choose, exercise, setup};
use bc11_host::Computer;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((model, bytes)) = choose(Model::ALL, input) else {
        return;
    };
    // Few mutations survive the checksums, so what is no tape is punched as a program.
    let tape = Tape::parse(bytes).unwrap_or_else(|_| Tape {
        blocks: vec![Block {
            address: 0,
            data: [bytes, &[0]].concat(),
        }],
        start: Some(0),
    });
    let punched = tape.to_bytes();
    assert_eq!(Tape::parse(&punched).as_ref(), Ok(&tape));
    if let Ok(mut computer) = Computer::with_tape(Path::new("tape"), &punched, &setup(model)) {
        exercise(&mut computer);
    }
});
