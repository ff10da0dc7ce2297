//! A short cut through the instructions while they work on small whole numbers.
//!
//! The top of the stack is held in a machine word, so that counters, subscripts and conditions
//! neither touch the stack nor make a number. Whatever does not fit is left, untried, to the
//! general loop, which alone defines what an instruction means.

use super::Vm;
use super::code::{Instruction, Operand};
use super::frames::{Calls, Frame};
use crate::Port;
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::DialectRef;
use crate::bc::target::Op;
use crate::dialect::Feature;
use crate::number::{Integer, Number};

#[inline(always)]
pub(super) fn word<I: Integer>(number: &Number<I>) -> Option<isize> {
    number.integer().as_word().filter(|_| number.scale() == 0)
}

#[inline(always)]
fn number<I: Integer>(word: isize) -> Number<I> {
    I::from_word(word).into()
}

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Runs as far as it can, with `held` as the top of the stack.
    #[inline(always)]
    pub(super) fn run_words(&mut self, calls: &mut Calls<I>, mut held: isize) -> Outcome {
        let mut code = &*calls.current.function.code;
        let mut next = calls.current.next;
        while let Some(instruction) = code.get(next) {
            let &Instruction {
                op,
                operand,
                argument,
            } = instruction;
            if operand != Operand::Popped {
                let right = match self.operand_word(&calls.current, instruction) {
                    Some(right) => right,
                    None if operand == Operand::Top => held,
                    None => break,
                };
                if op == Op::Load {
                    self.stack.push(number(held))?;
                    held = right;
                } else if let Some(result) = self.combine(op, held, right) {
                    held = result;
                } else {
                    break;
                }
                next += 1;
                continue;
            }
            match op {
                Op::Store if !names::is_built_in(argument) => {
                    *self.variable(argument)? = number(held);
                }
                Op::Branch => {
                    if held == 0 {
                        next += argument;
                    }
                }
                Op::Repeat => {
                    if held != 0 {
                        self.streams.port.check()?;
                        next = next.wrapping_sub(argument);
                        if self.streams.port.should_pause() {
                            calls.current.next = next.wrapping_add(1);
                            return Err(Problem::Paused);
                        }
                    }
                }
                Op::StoreElement | Op::StoreUnder => {
                    if self.store_by_word(op, argument, held).is_none() {
                        break;
                    }
                }
                Op::Return if self.leave(calls) => {
                    (code, next) = (&calls.current.function.code, calls.current.next);
                    continue;
                }
                _ => {
                    let Some(result) = self.replace_word(op, argument, held) else {
                        break;
                    };
                    (held, next) = (result, next + 1);
                    continue;
                }
            }
            // The word has been used up. The short cut goes on if another is loaded at once.
            next = next.wrapping_add(1);
            let loaded = code.get(next).filter(|load| load.op == Op::Load);
            let Some(loaded) = loaded.and_then(|load| self.operand_word(&calls.current, load))
            else {
                calls.current.next = next;
                return Ok(());
            };
            (held, next) = (loaded, next + 1);
        }
        calls.current.next = next;
        Ok(self.stack.push(number(held))?)
    }

    /// An operand that is a variable or a constant, if it is a word.
    #[inline(always)]
    pub(super) fn operand_word(
        &self,
        frame: &Frame<I>,
        instruction: &Instruction,
    ) -> Option<isize> {
        let argument = instruction.argument;
        if instruction.operand == Operand::Variable {
            word(self.variables.get(argument)?)
        } else if instruction.operand == Operand::Digit {
            Some(argument as isize)
        } else if instruction.operand == Operand::Constant {
            let literal = frame.function.literals.get(argument)?;
            let converted = literal.converted.try_borrow().ok()?;
            word(&converted.value).filter(|_| converted.radix == self.constant_radix(frame))
        } else {
            None
        }
    }

    /// Loads an element, or applies a binary operator whose left operand is on the stack.
    #[inline(always)]
    fn replace_word(&mut self, op: Op, array: Name, held: isize) -> Option<isize> {
        if op == Op::LoadElement {
            let index = self.word_subscript(held)?;
            let array = self.arrays.get_mut(self.bindings.get(array)?.array)?;
            return array.get(index).map_or(Some(0), |element| word(element));
        }
        let result = self.combine(op, word(self.stack.last()?)?, held)?;
        self.stack.pop();
        Some(result)
    }

    /// Stores in an element that exists already.
    #[inline(always)]
    fn store_by_word(&mut self, op: Op, array: Name, held: isize) -> Option<()> {
        let is_under = self.has(Feature::SUBSCRIPT_FIRST) && op == Op::StoreUnder;
        let index = if is_under {
            word(self.stack.last()?)?
        } else {
            held
        };
        let index = self.word_subscript(index)?;
        let array = self.arrays.get_mut(self.bindings.get(array)?.array)?;
        let element = array.get(index)?;
        let popped = self.stack.pop()?;
        *element = if is_under { number(held) } else { popped };
        Some(())
    }

    #[inline(always)]
    fn word_subscript(&self, word: isize) -> Option<u32> {
        let highest = self.streams.dialect.max_subscript;
        u32::try_from(word).ok().filter(|&index| index <= highest)
    }

    /// Applies a binary operator, if the result is a word too.
    #[inline(always)]
    fn combine(&self, op: Op, left: isize, right: isize) -> Option<isize> {
        let cannot_wrap = I::MAX_WORD <= isize::MAX / 2;
        let result = match op {
            Op::Add if cannot_wrap => left.wrapping_add(right),
            Op::Subtract if cannot_wrap => left.wrapping_sub(right),
            Op::Add => left.checked_add(right)?,
            Op::Subtract => left.checked_sub(right)?,
            Op::Multiply => left.checked_mul(right)?,
            Op::Divide if self.scale == 0 && right > 0 => return Some(left / right),
            Op::Remainder if self.scale == 0 && right > 0 => return Some(left % right),
            Op::Less => return Some((left < right).into()),
            Op::LessOrEqual => return Some((left <= right).into()),
            Op::Equal => return Some((left == right).into()),
            Op::NotEqual => return Some((left != right).into()),
            Op::Greater => return Some((left > right).into()),
            Op::GreaterOrEqual => return Some((left >= right).into()),
            _ => return None,
        };
        if -I::MAX_WORD <= result && result <= I::MAX_WORD {
            Some(result)
        } else {
            None
        }
    }
}
