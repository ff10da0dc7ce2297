//! Unix executables, loaded and run without access to any file.
#![no_main]

use bc11_emu::formats::Aout;
use bc11_emu::{Mode, Model};
use bc11_host::{Console, Session, Unix};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(program) = Aout::parse(input) else {
        return;
    };
    if let Ok(mut unix) = Unix::new(Model::PDP11_70, &program, &["a.out"], None, Console::Pipe) {
        unix.symbols(Mode::User);
        bc11_fuzz::exercise(&mut unix);
    }
});
