//! `main` for every image. Cargo features choose the program and the dialect, and since both are
//! then constants, LLVM drops the code of all the others.
#![no_std]

use core::ops::Deref;

use bc_core::{Dialect, Settings};
use guest_bignum::Int;
use guest_runtime::{Arguments, Files};

/// The image's dialect, in no bytes.
#[derive(Clone, Copy)]
struct Chosen;

impl Deref for Chosen {
    type Target = Dialect;

    #[inline(always)]
    fn deref(&self) -> &Dialect {
        if cfg!(feature = "modern") {
            &Dialect::MODERN
        } else if cfg!(feature = "gnu") {
            &Dialect::GNU
        } else if cfg!(feature = "bsd") {
            &Dialect::BSD
        } else if cfg!(feature = "ultrix") {
            &Dialect::ULTRIX
        } else {
            &Dialect::V7
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn main(arguments: Arguments) -> u8 {
    let mut settings = Settings::new();
    let mut files = Files::new(arguments, &mut settings);
    let status = if cfg!(feature = "dc") {
        bc_core::interpret_dc_to_exit::<Int, _, _>(&mut files, Chosen, &settings) as u8
    } else if cfg!(feature = "to-dc") {
        bc_core::compile_to_dc(&mut files, Chosen, &settings) as u8
    } else {
        bc_core::interpret_to_exit::<Int, _, _>(&mut files, Chosen, &settings) as u8
    };
    if files.finish() {
        status
    } else {
        Chosen.fatal_exit() as u8
    }
}
