//! bc programs, run or translated to dc, with the decoder and the hints.
#![no_main]

use bc_native::Language;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bc11_fuzz::language::run(&[Language::Bc, Language::BcToDc], input);
});
