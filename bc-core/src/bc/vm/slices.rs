//! Runs a line in slices. Whatever could pause on the machine stack is done from here instead.

use core::mem;

use super::call::LIBRARY_DEPTH;
use super::frames::Calls;
use super::{Interpreter, NONE, Vm};
use crate::bc::names;
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::DialectRef;
use crate::number::library::{self, Function, Redefinitions};
use crate::number::{Integer, Number};
use crate::slices::{Replay, pause};
use crate::{Buffer, Error, Result, SlicedPort};

/// A call of a library function that calls the program. It is computed afresh as each answer comes.
struct LibraryCall<I> {
    function: Function,
    argument: Number<I>,
    scale: usize,
    answers: Buffer<Number<I>>,
}

/// The program's calls, and beneath them the library's and those that wait for it.
struct Run<'p, I> {
    calls: Calls<'p, I>,
    waiting: Buffer<(LibraryCall<I>, Calls<'p, I>)>,
}

impl<I: Integer, P: SlicedPort, D: DialectRef> Interpreter<'_, I, Replay<P>, D> {
    /// Runs the code so far.
    pub(in crate::bc) async fn run_in_slices(&mut self) {
        let vm = &mut self.vm;
        let mut run = Run {
            calls: Calls::of_line(&self.draft, &self.functions),
            waiting: Buffer::new(),
        };
        loop {
            let outcome = match vm.execute(&mut run.calls) {
                Ok(()) if run.waiting.is_empty() => return,
                Ok(()) => vm.answer_library(&mut run),
                Err(Problem::Paused) => {
                    pause().await;
                    Ok(())
                }
                Err(Problem::Reading) => vm.read_in_slices().await,
                Err(Problem::CallingBack) => vm.start_library(&mut run),
                failure => failure,
            };
            if let Err(problem) = outcome {
                while vm.return_to_library(&mut run).is_some() {}
                if !vm.recover(problem, &mut run.calls) {
                    return;
                }
            }
        }
    }
}

impl<I: Integer, P: SlicedPort, D: DialectRef> Vm<'_, I, Replay<P>, D> {
    async fn read_in_slices(&mut self) -> Outcome {
        loop {
            let mut value = Number::default();
            let outcome = self.read(&mut value);
            if self.streams.port.was_fed().await {
                outcome?;
                return Ok(self.stack.push(value)?);
            }
        }
    }

    /// Starts the library function that is the subject, on the top of the stack.
    fn start_library(&mut self, run: &mut Run<I>) -> Outcome {
        let call = LibraryCall {
            function: (self.library_function(self.subject)).ok_or(Problem::Internal)?,
            argument: self.stack.pop().ok_or(Problem::Internal)?,
            scale: self.scale,
            answers: Buffer::new(),
        };
        self.compute(call, run)
    }

    fn answer_library(&mut self, run: &mut Run<I>) -> Outcome {
        let mut call = self.return_to_library(run).ok_or(Problem::Internal)?;
        call.answers
            .push(self.stack.pop().ok_or(Problem::Internal)?)?;
        self.compute(call, run)
    }

    /// Ends the calls that the library made, if it made any, and gives the library's own.
    fn return_to_library(&mut self, run: &mut Run<I>) -> Option<LibraryCall<I>> {
        let (call, outer) = run.waiting.pop()?;
        while self.leave(&mut run.calls) {}
        run.calls = outer;
        self.set_scale(call.scale).ok()?;
        Some(call)
    }

    /// Pushes the result of `call`, or enters the function of the program that it next needs.
    fn compute(&mut self, call: LibraryCall<I>, run: &mut Run<I>) -> Outcome {
        let mut program = Answers {
            is_defined: |function: Function| {
                self.binding(names::letter(function.name())).function != NONE
            },
            known: call.answers.iter(),
            question: None,
        };
        let (mut x, order) = (call.argument.try_clone()?, Number::default());
        let (function, rules) = (call.function, self.rules());
        let outcome = library::call(function, &mut x, &order, call.scale, rules, &mut program);
        let Some((function, argument, scale)) = program.question else {
            outcome?;
            return Ok(self.stack.push(x)?);
        };
        if run.waiting.len() >= LIBRARY_DEPTH {
            return Err(Error::CallsTooDeep.into());
        }
        run.waiting.reserve(1)?;
        let inner = run.calls.for_library();
        run.waiting
            .push((call, mem::replace(&mut run.calls, inner)))?;
        self.set_scale(scale)?;
        self.stack.push(argument)?;
        self.call(&mut run.calls, names::letter(function.name()), 1)
    }
}

/// The program as the library sees it: the answers so far, and then a failure.
struct Answers<'a, I, F> {
    is_defined: F,
    known: core::slice::Iter<'a, Number<I>>,
    /// The call that had no answer yet: its function, argument and scale.
    question: Option<(Function, Number<I>, usize)>,
}

impl<I: Integer, F: Fn(Function) -> bool> Redefinitions<I> for Answers<'_, I, F> {
    fn has(&self, function: Function) -> bool {
        (self.is_defined)(function)
    }

    fn call(&mut self, function: Function, x: &mut Number<I>, scale: usize) -> Result<()> {
        let Some(answer) = self.known.next() else {
            self.question = Some((function, mem::take(x), scale));
            return Err(Error::Interrupted);
        };
        *x = answer.try_clone()?;
        Ok(())
    }
}
