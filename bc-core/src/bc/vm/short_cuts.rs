//! Short cuts through the commonest instructions.
//!
//! The top of the stack is held apart, and variables and constants are used where they lie. While
//! the top is a small whole number it is a machine word, so that counters, subscripts and conditions
//! make no number at all. Any other instruction, and any that would draw a complaint, is declined
//! untried. It goes to [`Vm::step`], which alone defines what an instruction means, so a new
//! operation needs nothing here.

use super::Vm;
use super::array::Array;
use super::code::{Cursor, Instruction, Operand};
use super::frames::{Calls, Frame};
use super::modern::needs_care;
use super::step::operate;
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::DialectRef;
use crate::bc::target::Op;
use crate::dialect::Feature;
use crate::number::{Integer, Number};
use crate::{Buffer, Error, Port};

/// Where the top of the stack is.
#[derive(Clone, Copy)]
pub(super) enum Top {
    /// On the stack.
    Stacked,
    Word(isize),
    /// In the number that the short cuts are lent, which at other times owns no memory.
    Held,
    /// On the stack, and the next instruction has no short cut.
    Declined,
}

#[inline(always)]
fn word<I: Integer>(number: &Number<I>) -> Option<isize> {
    if number.scale() != 0 {
        return None;
    }
    number.integer().as_word()
}

#[inline(always)]
fn set_word<I: Integer>(place: &mut Number<I>, word: isize) {
    place.take_from(&mut I::from_word(word).into());
}

/// The value of an [`Operand::Digit`].
#[inline(always)]
fn digit(instruction: &Instruction) -> isize {
    instruction.argument.wrapping_sub(names::digit(0)) as isize
}

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Finds a top to hold: the value that the next instruction loads, or the one that it takes.
    #[inline(always)]
    pub(super) fn hold(
        &mut self,
        cursor: &mut Cursor,
        frame: &Frame<I>,
        held: &mut Number<I>,
    ) -> Outcome<Top> {
        let Some(instruction) = cursor.peek() else {
            return Ok(Top::Declined);
        };
        let mut after = cursor.clone();
        after.advance();
        if instruction.op == Op::Load {
            let value = if instruction.operand == Operand::Variable {
                self.variables.get(instruction.argument)
            } else if !I::SAVES_CODE && instruction.operand.is_marked() {
                if let Some(top) = self.run_statement(cursor) {
                    return Ok(top);
                }
                self.variables.get(instruction.argument)
            } else if instruction.operand == Operand::Top {
                self.stack.last()
            } else {
                self.operand(frame, instruction)
            };
            let Some(value) = value else {
                return Ok(Top::Declined);
            };
            *cursor = after;
            if let Some(word) = word(value) {
                return Ok(Top::Word(word));
            }
            held.copy_from(value)?;
            return Ok(Top::Held);
        }
        if instruction.op == Op::Jump {
            cursor.jump(instruction.argument);
            return Ok(Top::Stacked);
        }
        if !instruction.op.takes_value() {
            return Ok(Top::Declined);
        }
        self.stack.pop_into(held)?;
        Ok(word(held).map_or(Top::Held, Top::Word))
    }

    /// Runs a whole statement that is marked as a counter or a copy, unless it needs the long way.
    #[inline(always)]
    fn run_statement(&mut self, cursor: &mut Cursor) -> Option<Top> {
        let [load, second, ..] = cursor.peek_several::<4>()?;
        if load.operand == Operand::Copied {
            let mut value = Number::default();
            value.copy_from(self.variables.get(load.argument)?).ok()?;
            self.variables
                .get_mut(second.argument)?
                .take_from(&mut value);
            cursor.skip(2);
            return Some(Top::Stacked);
        }
        let counter = self.variables.get_mut(load.argument)?;
        let mut count =
            word(counter).filter(|count| (9 - I::MAX_WORD..=I::MAX_WORD - 9).contains(count))?;
        if second.op == Op::Add {
            count += digit(second);
        } else {
            count -= digit(second);
        }
        set_word(counter, count);
        if load.operand == Operand::TestedCounter {
            cursor.skip(4);
            return Some(Top::Word(count));
        }
        cursor.skip(3);
        Some(Top::Stacked)
    }

    /// Runs for as long as the top is a word.
    #[inline(always)]
    pub(super) fn run_words<'p>(
        &mut self,
        cursor: &mut Cursor<'p>,
        calls: &mut Calls<'p, I>,
        mut top: isize,
        held: &mut Number<I>,
    ) -> Outcome<Top> {
        while let Some(instruction) = cursor.peek() {
            if instruction.op == Op::Load {
                self.stack.push_with(|| I::from_word(top).into())?;
                return Ok(Top::Stacked);
            }
            if instruction.operand != Operand::Popped {
                let right = if instruction.operand == Operand::Digit {
                    Some(digit(instruction))
                } else if let Some(right) = self.operand(&calls.current, instruction) {
                    word(right)
                } else {
                    break;
                };
                match right.and_then(|right| self.combine(instruction.op, top, right)) {
                    Some(result) => top = result,
                    None => return Ok(widen(top, held)),
                }
                cursor.advance();
                // What follows a relation is nearly always one of these two.
                if !I::SAVES_CODE
                    && instruction.op.is_relation()
                    && let Some(next) = cursor.peek()
                {
                    if next.op == Op::Repeat {
                        return self.repeat(cursor, calls, next.argument, top);
                    } else if next.op == Op::Branch {
                        return Ok(cursor.branch(next.argument, top));
                    }
                }
                continue;
            }
            let &Instruction { op, argument, .. } = instruction;
            match op {
                Op::Store => {
                    set_word(self.variable(argument)?, top);
                    return Ok(cursor.use_up_top());
                }
                Op::Discard => return Ok(cursor.use_up_top()),
                Op::Branch => return Ok(cursor.branch(argument, top)),
                Op::Repeat => return self.repeat(cursor, calls, argument, top),
                Op::LoadElement | Op::StoreElement => {
                    let Some(index) = self.word_subscript(top) else {
                        break;
                    };
                    let counts = self.has(Feature::MORE_BUILT_INS);
                    let element =
                        element(&self.bindings, &mut self.arrays, argument, index, counts);
                    if op == Op::StoreElement {
                        let Some(element) = element else { break };
                        self.stack.pop_into(element)?;
                        return Ok(cursor.use_up_top());
                    }
                    match element.map(|element| (word(element), element)) {
                        None => top = 0,
                        Some((Some(word), _)) => top = word,
                        Some((None, element)) => {
                            held.copy_from(element)?;
                            cursor.advance();
                            return Ok(Top::Held);
                        }
                    }
                }
                Op::StoreUnder if self.has(Feature::SUBSCRIPT_FIRST) => {
                    let Some(element) = self.pop_element(argument) else {
                        break;
                    };
                    set_word(element, top);
                    return Ok(cursor.use_up_top());
                }
                Op::Return => {
                    if !self.leave(calls) {
                        break;
                    }
                    *cursor = calls.current.cursor();
                    continue;
                }
                Op::Negate if top >= -I::MAX_WORD => top = -top,
                Op::Not if self.has(Feature::EXTENSIONS) => top = (top == 0).into(),
                Op::Truth if self.has(Feature::BOOLEAN_RESULTS) => top = (top != 0).into(),
                Op::And | Op::Or if self.has(Feature::EXTENSIONS) => {
                    if (top == 0) != (op == Op::And) {
                        return Ok(cursor.use_up_top());
                    }
                    cursor.skip(argument);
                }
                _ => {
                    let left = self.stack.last().and_then(word);
                    let Some(result) = left.and_then(|left| self.combine(op, left, top)) else {
                        if !op.is_operator() {
                            break;
                        }
                        return Ok(widen(top, held));
                    };
                    self.stack.forget_top();
                    top = result;
                }
            }
            cursor.advance();
        }
        set_word(held, top);
        self.decline(held)
    }

    /// Runs an [`Op::Repeat`].
    #[inline(always)]
    fn repeat(
        &mut self,
        cursor: &mut Cursor,
        calls: &mut Calls<I>,
        position: usize,
        condition: isize,
    ) -> Outcome<Top> {
        if condition == 0 {
            return Ok(cursor.use_up_top());
        }
        self.streams.port.check()?;
        cursor.go_past(position);
        if self.streams.port.should_pause() {
            calls.current.next = cursor.position();
            return Err(Problem::Paused);
        }
        Ok(Top::Stacked)
    }

    /// Runs for as long as the top is any other number.
    #[inline(always)]
    pub(super) fn run_numbers<'p>(
        &mut self,
        cursor: &mut Cursor<'p>,
        calls: &mut Calls<'p, I>,
        held: &mut Number<I>,
    ) -> Outcome<Top> {
        while let Some(instruction) = cursor.peek() {
            let op = instruction.op;
            if op == Op::Load {
                self.stack.push_from(held)?;
                return Ok(Top::Stacked);
            }
            if op.is_operator() {
                if op.may_need_room() {
                    self.make_room(held);
                }
                match self.operate_on_held(&calls.current, instruction, held) {
                    Some(Ok(())) => cursor.advance(),
                    None | Some(Err(Error::DivideByZero)) => break,
                    Some(Err(error)) => return Err(error.into()),
                }
                if let Some(word) = word(held) {
                    return Ok(Top::Word(word));
                }
                continue;
            }
            let name = instruction.argument;
            let place = if op == Op::Store {
                self.variables.get_mut(name)
            } else if self.has(Feature::SUBSCRIPT_FIRST) && op == Op::StoreUnder {
                self.pop_element(name)
            } else if op == Op::Return && self.leave(calls) {
                *cursor = calls.current.cursor();
                continue;
            } else {
                None
            };
            let Some(place) = place else { break };
            place.take_from(held);
            return Ok(cursor.use_up_top());
        }
        self.decline(held)
    }

    #[inline(always)]
    fn decline(&mut self, held: &mut Number<I>) -> Outcome<Top> {
        self.put_back(held).map(|()| Top::Declined)
    }

    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline(always))]
    fn put_back(&mut self, held: &mut Number<I>) -> Outcome {
        self.stack.push_from(held)
    }

    /// Leaves an operator's result in `held`, unless its operand is a constant not yet converted,
    /// or the dialect has a rule of its own for these operands.
    #[inline(always)]
    fn operate_on_held(
        &mut self,
        frame: &Frame<I>,
        instruction: &Instruction,
        held: &mut Number<I>,
    ) -> Option<crate::Result<()>> {
        if instruction.operand == Operand::Popped {
            return (!I::SAVES_CODE).then(|| self.operate_on_popped(instruction.op, held))?;
        }
        let right = self.operand(frame, instruction)?;
        if self.has(Feature::STRING_VALUES) && needs_care(instruction.op, held, right) {
            return None;
        }
        Some(operate(instruction.op, held, right, self.precision()))
    }

    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline(always))]
    fn operate_on_popped(&mut self, op: Op, held: &mut Number<I>) -> Option<crate::Result<()>> {
        let (precision, is_modern) = (self.precision(), self.has(Feature::STRING_VALUES));
        // Of two terms, the later is the likelier to share its digits with no variable.
        let is_in_place = op == Op::Add && held.integer().as_word().is_none();
        let (mut left, mut right) = (self.stack.last_mut()?, &mut *held);
        if is_in_place {
            (left, right) = (right, left);
        }
        if is_modern && needs_care(op, left, right) {
            return None;
        }
        if let Err(error) = operate(op, left, right, precision) {
            return Some(Err(error));
        }
        if is_in_place {
            self.stack.pop_into(&mut Number::default()).ok()?;
        } else {
            self.stack.pop_into(held).ok()?;
        }
        Some(Ok(()))
    }

    /// An operand that is a variable, or a constant whose value is known.
    #[inline(always)]
    fn operand<'v>(
        &'v self,
        frame: &Frame<'v, I>,
        instruction: &Instruction,
    ) -> Option<&'v Number<I>> {
        if matches!(instruction.operand, Operand::Variable | Operand::Digit) {
            return self.variables.get(instruction.argument);
        }
        if instruction.operand != Operand::Constant {
            match instruction.operand {
                _ if !self.has(Feature::POINT_OPERATORS) => return None,
                Operand::LeftVariable => return self.variables.get(instruction.argument),
                Operand::LeftConstant => {}
                _ => return None,
            }
        }
        let literal = frame.function.literals.get(instruction.argument)?;
        literal.value(self.constant_radix(frame))
    }

    /// Pops a subscript, if it is a word and the array has a place for that element already.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline(always))]
    fn pop_element(&mut self, array: Name) -> Option<&mut Number<I>> {
        let index = self.word_subscript(word(self.stack.last()?)?)?;
        let counts = self.has(Feature::MORE_BUILT_INS);
        let element = element(&self.bindings, &mut self.arrays, array, index, counts)?;
        self.stack.forget_top();
        Some(element)
    }

    #[inline(always)]
    fn word_subscript(&self, word: isize) -> Option<usize> {
        let highest = usize::try_from(self.streams.dialect.max_subscript).unwrap_or(usize::MAX);
        usize::try_from(word).ok().filter(|&index| index <= highest)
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

/// Holds a word as a number, for an instruction that cannot be done in words.
#[inline(always)]
fn widen<I: Integer>(top: isize, held: &mut Number<I>) -> Top {
    set_word(held, top);
    Top::Held
}

/// The place of an element, if it has one already. If it `counts`, the array is made that long.
#[inline(always)]
fn element<'a, I: Integer>(
    bindings: &Buffer<super::Binding>,
    arrays: &'a mut Buffer<Array<I>>,
    name: Name,
    index: usize,
    counts: bool,
) -> Option<&'a mut Number<I>> {
    let array = arrays.get_mut(bindings.get(name)?.array)?;
    if counts {
        array.reach(index as u32);
    }
    array.get(index as u32)
}

impl Cursor<'_> {
    /// Runs an [`Op::Branch`].
    #[inline(always)]
    fn branch(&mut self, distance: usize, condition: isize) -> Top {
        if condition != 0 {
            return self.use_up_top();
        }
        self.jump(distance);
        Top::Stacked
    }

    /// Passes an instruction that has used up the top.
    #[inline(always)]
    fn use_up_top(&mut self) -> Top {
        self.advance();
        Top::Stacked
    }
}
