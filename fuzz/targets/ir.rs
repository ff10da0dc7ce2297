//! LLVM IR, parsed and compiled.
#![no_main]

use bc11_backend::{Layout, Options, compile};

libfuzzer_sys::fuzz_target!(|ir: &str| {
    if let Ok(program) = compile(ir, &Options::new(Layout::Single { origin: 0o1000 })) {
        program.to_aout();
        drop(program.to_tape());
    }
});
