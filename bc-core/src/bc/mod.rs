//! The bc language: one lexer and parser, before either a virtual machine or a writer of dc.

pub(crate) mod console;
mod dc_text;
mod lexer;
mod names;
mod parser;
mod problem;
mod target;
mod vm;

use core::ops::Deref;

use self::console::Console;
use self::parser::Parser;
use crate::number::Integer;
use crate::{Dialect, Port, Settings, Status};

/// Runs all the port's sources as one bc program, on integers of type `I`.
pub fn interpret<I: Integer, P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Status {
    let console = Console::new(port, dialect, settings);
    let mut parser = Parser::new(vm::Interpreter::<I, P, D>::new(console));
    parser.target().start();
    parser.program()
}

/// Writes the dc program that the dialect's original made of the port's sources (`-c`).
///
/// The dialect should be one that [has dc output](Dialect::has_dc_output): what dc cannot express
/// is reported as an error.
pub fn compile_to_dc<P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Status {
    let console = Console::new(port, dialect, settings);
    let mut parser = Parser::new(dc_text::DcText::new(console));
    let status = parser.program();
    parser.target().finish();
    status
}
