//! SIMH command files, checked and obeyed.
#![no_main]

use std::path::Path;

use bc11_emu::Model;
use bc11_fuzz::{exercise, is_confined, setup};
use bc11_host::Computer;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // The slash in a model's name is the only one allowed, and is written `_` here.
    if !is_confined(input) {
        return;
    }
    let mut text = input.to_vec();
    for at in 0..text.len() {
        if text[..=at].ends_with(b"\nset cpu 11_") {
            text[at] = b'/';
        }
    }
    let setup = setup(Model::PDP11_70);
    if let Ok(mut computer) = Computer::with_commands(Path::new("file.ini"), &text, &setup) {
        exercise(&mut computer);
    }
});
