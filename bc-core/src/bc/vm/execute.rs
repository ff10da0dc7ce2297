//! The loop that runs instructions.

use super::Vm;
use super::code::Function;
use super::frames::Calls;
use super::short_cuts::Top;
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::{DialectRef, Severity};
use crate::bc::target::Op;
use crate::dialect::Aftermath;
use crate::number::{Integer, Number};
use crate::{Error, Port};

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Runs top-level code. A failure has been reported, and every local restored.
    pub(super) fn run_line(&mut self, functions: &[Function<I>], line: &Function<I>) -> Outcome {
        let mut calls = Calls::of_line(line, functions);
        while let Err(problem) = self.execute(&mut calls) {
            if !self.recover(problem, &mut calls) {
                return Err(Problem::Reported);
            }
        }
        Ok(())
    }

    /// Reports a problem, and says whether the line goes on. If not, every call has been left.
    #[inline(always)]
    pub(super) fn recover(&mut self, problem: Problem, calls: &mut Calls<I>) -> bool {
        if problem == Error::Interrupted.into() {
            // This clears the flag, if it was the arithmetic that saw it.
            let _ = self.streams.port.check();
        }
        let goes_on = self.report(Severity::Error, problem, calls.name()).is_ok()
            && self.streams.dialect.aftermath == Aftermath::GoOn
            && problem.spoils_only_a_value()
            && self.skip_statement(calls);
        while !goes_on && self.leave(calls) {}
        goes_on
    }

    /// Counts a step of a sliced run, which can go on from the next instruction.
    #[inline(always)]
    pub(super) fn count_step(&mut self) -> Outcome {
        if self.streams.port.should_pause() {
            return Err(Problem::Paused);
        }
        Ok(())
    }

    /// Passes over all that would have used a value that is missing. False if that is all the code.
    fn skip_statement(&mut self, calls: &mut Calls<I>) -> bool {
        // The instruction that failed is looked at again: it may itself end the statement.
        let mut at = calls.current.next.wrapping_sub(1);
        loop {
            let frame = &mut calls.current;
            let Some(instruction) = frame.function.code.get(at) else {
                return false;
            };
            at += 1;
            match instruction.op {
                Op::Return => {
                    if !self.leave(calls) {
                        return false;
                    }
                    at = calls.current.next;
                    continue;
                }
                Op::Branch => at = at.wrapping_add(instruction.argument),
                Op::Print | Op::PrintItem | Op::Discard | Op::Repeat => {}
                _ => continue,
            }
            frame.next = at;
            self.stack
                .truncate(frame.bottom + frame.function.signature.locals.len());
            self.forget_passed();
            return true;
        }
    }

    /// Runs until the outermost code of `calls` ends or something fails.
    #[inline(never)]
    pub(super) fn execute(&mut self, calls: &mut Calls<I>) -> Outcome {
        let mut cursor = calls.current.cursor();
        let (mut top, mut held) = (Top::Stacked, Number::default());
        loop {
            if let Top::Stacked = top {
                top = self.hold(&mut cursor, &calls.current, &mut held)?;
            }
            if let Top::Word(word) = top {
                top = self.run_words(&mut cursor, calls, word, &mut held)?;
            }
            if let Top::Held = top {
                top = self.run_numbers(&mut cursor, calls, &mut held)?;
            }
            if let Top::Declined = top {
                calls.current.next = cursor.position();
                let Some(instruction) = cursor.peek() else {
                    return Ok(self.streams.port.check()?);
                };
                calls.current.next += 1;
                if instruction.op == Op::Call {
                    let count = calls.current.argument_count();
                    self.call(calls, instruction.argument, count)?;
                    self.count_step()?;
                } else if !self.step(instruction, calls)? {
                    return Ok(());
                }
                (cursor, top) = (calls.current.cursor(), Top::Stacked);
            }
        }
    }
}
