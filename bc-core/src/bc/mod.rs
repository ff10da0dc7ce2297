//! The bc language: one lexer and parser, before either a virtual machine or a writer of dc.

mod dc_text;
mod lexer;
mod library;
mod names;
mod parser;
pub(crate) mod problem;
pub(crate) mod streams;
mod target;
mod vm;

use core::ops::Deref;

use self::parser::{Parser, Unit};
use self::streams::Streams;
use self::target::Target;
use crate::dialect::Feature;
use crate::number::Integer;
use crate::slices::Replay;
use crate::{Dialect, Exit, Port, Settings, SlicedPort, Status};

/// Runs all the port's sources as one bc program, on integers of type `I`.
pub fn interpret<I: Integer, P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Status {
    interpret_to_exit::<I, P, D>(port, dialect, settings).into()
}

/// [`interpret`], with the kind of any failure.
pub fn interpret_to_exit<I: Integer, P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Exit {
    let streams = Streams::new(port, dialect, settings);
    let mut parser = Parser::new(vm::Interpreter::<I, P, D>::new(streams));
    parser.target().start();
    let exit = if dialect.has(Feature::COMPILES_ON_DEMAND) {
        parser.program_on_demand()
    } else {
        parser.program()
    };
    crate::dispose(parser);
    exit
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
    let streams = Streams::new(port, dialect, settings);
    let mut parser = Parser::new(dc_text::DcText::new(streams));
    let status = parser.program();
    parser.target().finish();
    crate::dispose(parser);
    status.into()
}

/// [`interpret`] as a future, which is pending whenever the port ends a slice or has no input.
///
/// It wakes no waker: poll it again when there is time, or input. A line never starts to run before
/// its end is read, whatever [`Limits::line`](crate::Limits::line) says.
pub async fn interpret_in_slices<I: Integer, P: SlicedPort, D: Deref<Target = Dialect> + Copy>(
    port: P,
    dialect: D,
    settings: Settings,
) -> Status {
    let mut port = Replay::new(port);
    let streams = Streams::new(&mut port, dialect, &settings);
    let mut parser = Parser::new(vm::Interpreter::<I, _, D>::new(streams));
    parser.target().start();
    loop {
        match parser.unit_in_slices().await {
            Unit::Runnable if dialect.has(Feature::COMPILES_ON_DEMAND) => {
                parser.run_on_demand_in_slices().await;
            }
            Unit::Runnable => parser.target().run_in_slices().await,
            Unit::Finished => {}
            Unit::End(status) => return status.into(),
        }
    }
}

/// [`compile_to_dc`] as a future like that of [`interpret_in_slices`].
pub async fn compile_to_dc_in_slices<P: SlicedPort, D: Deref<Target = Dialect> + Copy>(
    port: P,
    dialect: D,
    settings: Settings,
) -> Status {
    let mut port = Replay::new(port);
    let streams = Streams::new(&mut port, dialect, &settings);
    let mut parser = Parser::new(dc_text::DcText::new(streams));
    loop {
        match parser.unit_in_slices().await {
            Unit::Runnable => parser.target().run(),
            Unit::Finished => {}
            Unit::End(status) => {
                parser.target().finish();
                return status.into();
            }
        }
    }
}
