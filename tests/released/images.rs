//! `bc11-images`, as released.

use bc11_images::{HEAP_STATISTICS, IMAGES, Image, KERNEL_SYMBOLS, Program, SMALL_TAPE};
use std::fmt::Debug;

const _: &[Program] = &[Program::Bc, Program::BcToDc, Program::Dc];
implements!(Program: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Program, &str) -> Option<&'static Image> = Image::find;
const _: fn(&Image) -> &'static str = Image::name;
const _: fn(&Image) -> Program = Image::program;
const _: fn(&Image) -> &'static str = Image::dialect;
const _: fn(&Image) -> &'static [u8] = Image::tape;
const _: fn(&Image) -> &'static str = Image::symbols;
const _: fn(&Image) -> Vec<u8> = Image::a_out;
implements!(Image: Send + Sync + Debug);

const _: fn() -> &'static [Image] = || IMAGES;

const _: fn() -> &'static [u8] = || SMALL_TAPE;

const _: fn() -> &'static str = || KERNEL_SYMBOLS;

const _: &str = HEAP_STATISTICS;
