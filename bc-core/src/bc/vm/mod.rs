//! The virtual machine: a stack of numbers, and code that is compiled a line at a time.

mod array;
mod built_in;
mod call;
mod code;
mod compact;
mod emit;
mod execute;
mod frames;
mod modern;
mod short_cuts;
mod slices;
mod stack;
mod step;
mod strings;
mod suspend;

use self::array::Array;
use self::code::Function;
use self::modern::Seeded;
pub(super) use self::suspend::Suspended;
use super::names::{self, Name, Names};
use super::problem::{Outcome, Problem};
use super::streams::{DialectRef, Severity, Streams};
use crate::dialect::Feature;
use crate::number::{Integer, Number, Precision, Printer, Rules, library};
use crate::{Buffer, Port};

/// Stands for no array or no function where the index of one is expected.
const NONE: usize = usize::MAX;

/// The target that runs the code. Running changes only the machine, so frames can borrow code.
pub(super) struct Interpreter<'a, I, P, D> {
    vm: Vm<'a, I, P, D>,
    /// The code being compiled: a line, or a definition.
    draft: Function<I>,
    functions: Buffer<Function<I>>,
    /// Whether the part of this line that ran early has failed.
    is_abandoned: bool,
}

/// Everything that running a program can change.
struct Vm<'a, I, P, D> {
    stack: Buffer<Number<I>>,
    /// The innermost value of each name. Those that it hides are on the stack.
    variables: Buffer<Number<I>>,
    bindings: Buffer<Binding>,
    /// The global arrays, and above them the locals of the calls in progress.
    arrays: Buffer<Array<I>>,
    passed: Buffer<PassedArray>,
    /// The values that `~x=` has hidden.
    hidden: Buffer<(Name, Number<I>)>,
    /// The generator of `rand()`, once it is used, and those that `-g` has hidden under it.
    generators: Buffer<Seeded>,
    scale: usize,
    /// `ibase` if that is between 2 and 36, and otherwise 0.
    radix: u8,
    /// How many library functions are waiting for a function of the program.
    library_depth: usize,
    /// The name that the latest problem is about.
    subject: Name,
    printer: Printer,
    names: Names,
    streams: Streams<'a, P, D>,
}

/// What a name means as an array and as a function.
#[derive(Clone, Copy)]
struct Binding {
    array: usize,
    function: usize,
}

/// An array among the arguments of a call to come. A zero holds its place on the stack.
#[derive(Clone, Copy)]
struct PassedArray {
    position: usize,
    array: usize,
}

impl<'a, I: Integer, P: Port, D: DialectRef> Interpreter<'a, I, P, D> {
    pub(super) fn new(streams: Streams<'a, P, D>) -> Self {
        let settings = &streams.settings;
        let line_length = settings.line_length.unwrap_or(Printer::LINE_LENGTH);
        Self {
            vm: Vm {
                stack: Buffer::new(),
                variables: Buffer::new(),
                bindings: Buffer::new(),
                arrays: Buffer::new(),
                passed: Buffer::new(),
                hidden: Buffer::new(),
                generators: Buffer::new(),
                scale: if settings.math_library {
                    library::SCALE
                } else {
                    0
                },
                radix: 10,
                library_depth: 0,
                subject: names::MAIN,
                printer: Printer::new(line_length, settings.leading_zero),
                names: Names::default(),
                streams,
            },
            draft: Function::default(),
            functions: Buffer::new(),
            is_abandoned: false,
        }
    }

    /// Makes the built-in variables and the digits.
    pub(super) fn start(&mut self) {
        let vm = &mut self.vm;
        if let Err(problem) = vm.make_name(names::digit(9)) {
            vm.streams.report_text(Severity::Error, problem, b"");
            vm.streams.status = Some(vm.streams.dialect.fatal_exit());
        }
        if let Some([history, seed, scale, ibase, obase, digits @ ..]) =
            vm.variables.get_mut(names::HISTORY..names::FIRST_LONG)
        {
            let start = |variable: &mut Number<I>, value| {
                // They are all zero, which owns nothing; dropping it would only cost code.
                core::mem::forget(core::mem::replace(variable, Number::small(value)));
            };
            start(history, -1);
            start(seed, 1979);
            start(scale, vm.scale as i16);
            start(ibase, 10);
            start(obase, 10);
            for (value, digit) in digits.iter_mut().enumerate() {
                start(digit, value as i16);
            }
        }
    }
}

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    #[inline(always)]
    fn has(&self, feature: Feature) -> bool {
        self.streams.has(feature)
    }

    #[inline(always)]
    fn rules(&self) -> Rules {
        self.streams.dialect.numbers
    }

    #[inline(always)]
    fn precision(&self) -> Precision {
        let is_old = self.rules().bits() & Rules::BERKELEY_LIBRARY.bits() != 0;
        Precision {
            scale: self.scale,
            v7_rounding: is_old && self.streams.settings.v7_rounding,
        }
    }

    /// Makes sure that `name` has a variable and a binding.
    #[inline]
    fn make_name(&mut self, name: Name) -> Outcome {
        if name >= self.bindings.len() {
            self.variables.grow_to(name + 1, Number::default)?;
            self.bindings.grow_to(name + 1, || Binding {
                array: NONE,
                function: NONE,
            })?;
        }
        Ok(())
    }

    #[inline(always)]
    fn variable(&mut self, name: Name) -> Outcome<&mut Number<I>> {
        self.variables.get_mut(name).ok_or(Problem::Internal)
    }

    #[inline(always)]
    fn binding(&self, name: Name) -> Binding {
        self.bindings.get(name).copied().unwrap_or(Binding {
            array: NONE,
            function: NONE,
        })
    }

    /// Reports a problem met in `function`. It fails if that ends the run.
    #[inline(never)]
    fn report(&mut self, severity: Severity, problem: Problem, function: Name) -> Outcome {
        let subject = self.names.spelling(self.subject);
        self.streams
            .report_run(severity, problem, subject, self.names.spelling(function));
        match self.streams.status {
            None => Ok(()),
            Some(_) => Err(Problem::Reported),
        }
    }
}
