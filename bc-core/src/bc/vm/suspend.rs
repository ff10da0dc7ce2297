//! Stops a line for a function that has yet to be compiled, and goes on when it has been.
//!
//! That function is one of the extended library's, or the expression that `read()` is to read.

use core::mem;

use super::Interpreter;
use super::code::Function;
use super::frames::{Calls, Parked};
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::{DialectRef, Severity};
use crate::bc::target::Target;
use crate::number::Integer;
use crate::{Buffer, Exit, Port};

/// A line that has been stopped. While it is, the interpreter can compile.
pub(in crate::bc) struct Suspended<I> {
    line: Function<I>,
    calls: Buffer<Parked>,
    /// What is to be called when it goes on.
    pub(in crate::bc) wanted: Option<Name>,
    /// Why that cannot be.
    pub(in crate::bc) outcome: Outcome,
}

impl<I> Default for Suspended<I> {
    fn default() -> Self {
        Self {
            line: Function::default(),
            calls: Buffer::new(),
            wanted: None,
            outcome: Ok(()),
        }
    }
}

impl<I: Integer, P: Port, D: DialectRef> Interpreter<'_, I, P, D> {
    /// Runs the code so far, or goes on with what was `suspended`. True if it is now suspended,
    /// which in a sliced run may be only because the slice is over.
    pub(in crate::bc) fn run_until_suspended(&mut self, suspended: &mut Suspended<I>) -> bool {
        let is_resumed = !suspended.calls.is_empty();
        if is_resumed {
            mem::swap(&mut self.draft, &mut suspended.line);
        }
        let (vm, line, functions) = (&mut self.vm, &self.draft, &*self.functions);
        let mut calls = Calls::of_line(line, functions);
        let mut outcome = mem::replace(&mut suspended.outcome, Ok(()));
        if is_resumed {
            let function = |name| functions.get(vm.binding(name).function).unwrap_or(line);
            if let Err(error) = calls.unpark(&suspended.calls, function) {
                // Without their frames, the locals could never be restored.
                self.report(Severity::Error, error.into(), b"");
                self.vm.streams.status = Some(Exit::FatalError);
                return false;
            }
            suspended.calls.clear();
        }
        if let (Some(name), Ok(())) = (suspended.wanted.take(), outcome) {
            let arguments = calls
                .current
                .function
                .code
                .get(calls.current.next.wrapping_sub(1));
            // `read()` has no `Arguments` after it, but its own argument is 0.
            let count = arguments.map_or(0, |arguments| arguments.argument);
            outcome = vm.call(&mut calls, name, count);
        }
        let mut problem = match outcome.and_then(|()| vm.execute(&mut calls)) {
            Ok(()) => return false,
            Err(problem) => problem,
        };
        if problem == Problem::Wanted || vm.streams.port.is_sliced() && problem == Problem::Paused {
            let wanted = (problem == Problem::Wanted).then_some(vm.subject);
            let is_reading = |call: &Parked| call.name == names::READ;
            problem = match calls.park(&mut suspended.calls) {
                Err(error) => error.into(),
                _ if wanted == Some(names::READ) && suspended.calls.iter().any(is_reading) => {
                    Problem::NoNumber
                }
                Ok(()) => {
                    suspended.wanted = wanted;
                    drop(calls);
                    mem::swap(&mut self.draft, &mut suspended.line);
                    return true;
                }
            };
            suspended.calls.clear();
        }
        self.is_abandoned = !vm.recover(problem, &mut calls);
        false
    }

    /// Whether the code that ran last has failed.
    pub(in crate::bc) fn is_abandoned(&self) -> bool {
        self.is_abandoned
    }

    /// Makes the draft ready for a function, without disturbing the line that is suspended.
    pub(in crate::bc) fn clear_draft(&mut self) {
        self.draft = Function::default();
    }
}
