//! SIMH's command language: as a file that is checked and obeyed, and then line by line from the operator.
#![no_main]

use std::path::Path;
use std::sync::Arc;

use bc11_emu::{Config, Model};
use bc11_fuzz::exercise;
use bc11_session::{Computer, MemoryFiles, Session, Setup, Wiring};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // Commands can name any file, so there are none but these.
    let (files, path) = (Arc::new(MemoryFiles::new()), Path::new("file.ini"));
    files.insert(path, input).unwrap();
    files.insert("pack", &[0o240, 0, 0, 0]).unwrap();
    let mut setup = Setup::new(Model::PDP11_70, Wiring::Pipe);
    setup.config = Config::new(Model::PDP11_70).with_memory(16 << 10);
    if let Ok(mut computer) = Computer::with_commands(path, input, &setup, files.clone()) {
        exercise(&mut computer);
    }
    let mut computer = Computer::with_disks("pack".as_ref(), &[], &setup, files).unwrap();
    for line in String::from_utf8_lossy(input).lines().take(50) {
        _ = computer.operate(line);
    }
    exercise(&mut computer);
});
