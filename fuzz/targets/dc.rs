//! dc programs.
#![no_main]

use bc_native::Language;

libfuzzer_sys::fuzz_target!(|input: &[u8]| bc11_fuzz::language::run(&[Language::Dc], input));
