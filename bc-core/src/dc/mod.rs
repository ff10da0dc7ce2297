//! dc, the stack calculator that bc was first a front end to.
//!
//! Text is interpreted as it is read. Each command is a method of [`Dc`], and fails with a [`Stop`].

mod arithmetic;
mod compact;
mod complaint;
mod control;
mod input;
mod lineage;
mod modern;
mod modern_registers;
mod output;
mod registers;
mod value;

use core::cmp::Ordering;
use core::ops::{ControlFlow, Deref};

use crate::bc::streams::{DialectRef, Streams};
use crate::number::random::Generator;
use crate::number::{Integer, Number, Precision};
use crate::slices::Replay;
use crate::{Buffer, Dialect, Error, Exit, Port, Result, Settings, SlicedPort, Status, Stream};
use complaint::Complaint;
use input::Input;
use lineage::Lineage;
use value::{Item, Value};

/// Runs every source of `port` as dc.
pub fn interpret_dc<I: Integer, P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Status {
    interpret_dc_to_exit::<I, P, D>(port, dialect, settings).into()
}

/// [`interpret_dc`], with the kind of any failure.
pub fn interpret_dc_to_exit<I: Integer, P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Exit {
    let mut dc = Dc::<I, P, D>::new(Streams::new(port, dialect, settings));
    let exit = dc.run();
    crate::dispose(dc);
    exit
}

/// [`interpret_dc`] as a future like that of [`interpret_in_slices`](crate::interpret_in_slices).
pub async fn interpret_dc_in_slices<
    I: Integer,
    P: SlicedPort,
    D: Deref<Target = Dialect> + Copy,
>(
    port: P,
    dialect: D,
    settings: Settings,
) -> Status {
    let mut port = Replay::new(port);
    let mut dc = Dc::<I, _, D>::new(Streams::new(&mut port, dialect, &settings));
    let mut outcome = Err(Stop::EndOfSource);
    loop {
        let bookmark = dc.bookmark();
        let next = match outcome {
            Ok(()) => dc.run_command(),
            Err(stop) => match dc.handle(stop) {
                ControlFlow::Continue(next) => next,
                ControlFlow::Break(status) => return status.into(),
            },
        };
        if dc.streams.port.was_fed().await {
            outcome = next;
            dc.streams.port.count_step().await;
        } else if let Err(error) = dc.go_back(bookmark) {
            let _ = dc.report(error.message());
            return Status::Failure;
        }
    }
}

/// Why a command did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    /// The program is at fault. The next command runs.
    Complaint(Complaint),
    /// The engine gave up. Every macro is abandoned, and the rest of the line.
    Error(Error),
    EndOfSource,
    /// `J` has left its levels, and commands are to be skipped up to a mark.
    Jump,
    Quit,
    /// A message was given, and the settings make that the end of the run.
    Fail(Exit),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Complaint> for Stop {
    fn from(complaint: Complaint) -> Self {
        Self::Complaint(complaint)
    }
}

type Step<T = ()> = Result<T, Stop>;

struct Dc<'a, I, P, D> {
    streams: Streams<'a, P, D>,
    input: Input,
    stack: Buffer<Value<I>>,
    /// Each register is a stack of its own.
    registers: Buffer<Buffer<Value<I>>>,
    ibase: I,
    obase: I,
    scale: usize,
    /// The constant being read.
    digits: Buffer<u8>,
    /// The command or register that a complaint would name.
    culprit: u8,
    /// How much is on the line of output, where that is counted across commands.
    column: usize,
    /// The generator of random numbers, once it is used.
    generator: Buffer<Generator>,
}

impl<'a, I: Integer, P: Port, D: DialectRef> Dc<'a, I, P, D> {
    #[inline(always)]
    fn new(streams: Streams<'a, P, D>) -> Self {
        Self {
            streams,
            input: Input::default(),
            stack: Buffer::new(),
            registers: Buffer::new(),
            ibase: I::small(10),
            obase: I::small(10),
            scale: 0,
            digits: Buffer::new(),
            culprit: 0,
            column: 0,
            generator: Buffer::new(),
        }
    }

    #[inline(always)]
    fn is(&self, lineage: Lineage) -> bool {
        Lineage::of(&self.streams.dialect) as u8 == lineage as u8
    }

    /// Whether this is Bell Labs' dc and not BSD's rewrite of it.
    #[inline(always)]
    fn is_original(&self) -> bool {
        self.is(Lineage::Original)
    }

    #[inline(always)]
    fn precision(&self) -> Precision {
        Precision {
            scale: self.scale,
            v7_rounding: self.is_original() && self.streams.settings.v7_rounding,
        }
    }

    fn run(&mut self) -> Exit {
        let mut stop = Stop::EndOfSource;
        loop {
            stop = match self.handle(stop) {
                ControlFlow::Continue(outcome) => outcome,
                ControlFlow::Break(status) => return status,
            }
            .and_then(|()| self.run_commands())
            .err()
            .unwrap_or(Stop::Quit);
        }
    }

    /// Does what must be done before the next command can run.
    #[inline(always)]
    fn handle(&mut self, stop: Stop) -> ControlFlow<Exit, Step> {
        ControlFlow::Continue(match stop {
            Stop::Quit => return ControlFlow::Break(Exit::Success),
            Stop::Fail(exit) if self.is(Lineage::Modern) => return ControlFlow::Break(exit),
            Stop::Fail(_) | Stop::Error(Error::Io) => {
                return ControlFlow::Break(self.streams.dialect.fatal_exit());
            }
            Stop::EndOfSource => self.next_source(),
            // These have no such `J`, and saying so keeps the code out of their images.
            Stop::Jump if self.is_original() || self.is(Lineage::Modern) => Ok(()),
            Stop::Jump => self.skip_to_mark(),
            Stop::Complaint(complaint) if self.is(Lineage::Modern) => {
                self.reset(complaint.classed())
            }
            Stop::Complaint(complaint) => self.complain(complaint),
            Stop::Error(error) => self.recover(error),
        })
    }

    fn run_commands(&mut self) -> Step {
        loop {
            self.run_command()?;
        }
    }

    #[inline(always)]
    fn run_command(&mut self) -> Step {
        let command = self.next_command()?;
        self.culprit = command;
        if self.is(Lineage::Modern) {
            return self.modern_command(command);
        }
        self.command(command)
    }

    fn command(&mut self, command: u8) -> Step {
        match command {
            b' ' | b'\n' | b'\r' => Ok(()),
            b'0'..=b'9' | b'A'..=b'F' | b'.' | b'_' => self.constant(command),
            b'[' => self.string(),
            b'+' | b'-' | b'*' | b'/' | b'%' | b'^' => self.binary(command),
            b'v' => self.square_root(),
            b'X' | b'Z' => self.measure(command),
            b'z' => self.push_count(self.stack.len()),
            b'c' => {
                self.stack = Buffer::new();
                Ok(())
            }
            b'd' => {
                let copy = self
                    .stack
                    .last()
                    .ok_or(Complaint::NothingToShow)?
                    .try_clone()?;
                self.push(copy)
            }
            b'k' => self.set_scale(),
            b'i' | b'o' => self.set_base(command),
            b'K' => self.push_count(self.scale),
            b'I' => self.push_number(self.ibase.try_clone()?.into()),
            b'O' => self.push_number(self.obase.try_clone()?.into()),
            b'p' => self.print_top(Stream::Output),
            b'f' => self.print_stack(),
            b'P' => self.print_bytes(),
            b's' | b'S' => self.save(command == b'S'),
            b'l' => self.load(),
            b'L' => self.unstack(),
            b':' | b';' => self.element(command == b':'),
            b'x' => self.execute_top(),
            b'?' => self.execute_line(),
            b'<' | b'>' | b'=' => self.conditional(command, true),
            b'!' => self.negated_conditional(),
            b'q' => self.quit(),
            b'Q' => self.leave_levels(),
            0xFF if self.is_original() => Ok(()),
            b'Y' if self.is_original() => Err(Complaint::Debugging.into()),
            _ if self.is_original() => Err(Complaint::Unimplemented.into()),
            _ => self.extension(command),
        }
    }

    /// The commands that BSD added.
    fn extension(&mut self, command: u8) -> Step {
        match command {
            b'\t' | b'M' => Ok(()),
            b'#' => self.skip_line(),
            b'~' => self.quotient_and_remainder(),
            b'|' if self.is(Lineage::Gnu) => self.modular_power(),
            b'G' => self.push_comparison(Ordering::is_eq),
            b'(' => self.push_comparison(Ordering::is_lt),
            b'{' => self.push_comparison(Ordering::is_le),
            b'N' => {
                let is_zero = self.pop_number()?.is_zero();
                self.push_count(is_zero.into())
            }
            b'a' => self.character(),
            b'e' => self.print_top(Stream::Error),
            b'n' => {
                let value = self.pop()?;
                self.print(&value.item, Stream::Output)
            }
            b'r' if self.stack.len() < 2 => Err(Complaint::StackEmpty.into()),
            b'r' => {
                self.rotate(2, false);
                Ok(())
            }
            b'R' if self.is(Lineage::Gnu) => {
                let count = self.pop_integer()?;
                self.rotate(count.magnitude().unwrap_or(usize::MAX), count.is_negative());
                Ok(())
            }
            b'R' => self.pop().map(drop),
            b'J' => self.jump(),
            _ => Err(Complaint::Unimplemented.into()),
        }
    }

    /// Brings the deepest of the top `count` values to the top, or sends the top one there.
    fn rotate(&mut self, count: usize, sink: bool) {
        let start = self.stack.len().saturating_sub(count);
        let values = self.stack.get_mut(start..).unwrap_or_default();
        for step in 1..values.len() {
            let upper = if sink { values.len() - step } else { step };
            values.swap(upper - 1, upper);
        }
    }

    /// The most values on one stack. A loop that only pushes is stopped here.
    fn most_values(&self) -> usize {
        self.streams.port.limits().calls.saturating_mul(4)
    }

    fn push(&mut self, value: Value<I>) -> Step {
        if self.stack.len() >= self.most_values() {
            return Err(Error::OutOfMemory.into());
        }
        Ok(self.stack.push(value)?)
    }

    fn push_number(&mut self, number: Number<I>) -> Step {
        self.push(Item::Number(number).into())
    }

    fn push_count(&mut self, count: usize) -> Step {
        let mut number = Number::default();
        number.set(count)?;
        self.push_number(number)
    }

    fn pop(&mut self) -> Step<Value<I>> {
        Ok(self.stack.pop().ok_or(Complaint::StackEmpty)?)
    }

    /// Checks, without popping, that the value `depth` below the top can serve as a number.
    fn expect_number(&self, depth: usize) -> Step {
        match self
            .stack
            .iter()
            .nth_back(depth)
            .ok_or(Complaint::StackEmpty)?
            .item
        {
            Item::Text(_) if !self.is_original() => Err(Complaint::NotANumber.into()),
            _ => Ok(()),
        }
    }

    /// Pops a number. GNU's dc drops a string that it finds instead, and BSD's leaves it.
    fn pop_number(&mut self) -> Step<Number<I>> {
        if !self.is(Lineage::Gnu) {
            self.expect_number(0)?;
        }
        match self.pop()?.item {
            Item::Number(number) => Ok(number),
            Item::Text(text) if self.is_original() => Ok(value::number_stored_as(&text)?),
            Item::Text(_) => Err(Complaint::NotANumber.into()),
        }
    }

    fn pop_integer(&mut self) -> Step<I> {
        let mut number = self.pop_number()?;
        number.truncate()?;
        Ok(number.into_integer())
    }
}
