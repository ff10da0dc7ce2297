//! The operations that only the modern dialect has, and its own forms of some others.

use core::mem;

use super::frames::Calls;
use super::step::operate;
use super::strings::{expect_number, is_string, set_string, string_length, write_character};
use super::{NONE, Vm};
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::DialectRef;
use crate::bc::target::{Op, Signature};
use crate::dialect::Feature;
use crate::number::random::Generator;
use crate::number::strict::{LARGEST_OBASE, LARGEST_SCALE, LARGEST_WORD};
use crate::number::{Integer, Number};
use crate::{Buffer, Extensions, Port};

/// A generator of random numbers, and how many calls were waiting when its seed was set.
#[derive(Clone, Copy)]
pub(super) struct Seeded {
    generator: Generator,
    depth: usize,
}

/// Whether [`operate`] would be wrong about these operands.
#[inline(always)]
pub(super) fn needs_care<I: Integer>(op: Op, left: &Number<I>, right: &Number<I>) -> bool {
    is_string(left)
        || left.scale() != right.scale()
            && (is_string(right)
                || matches!(op, Op::Add | Op::Subtract | Op::Multiply)
                    && (left.is_zero() || right.is_zero()))
}

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Fails if `op` is about to take a string for a number.
    #[inline(always)]
    pub(super) fn check_operand(&self, op: Op, value: &Number<I>) -> Outcome {
        use Op::{Discard, Load, Print, PrintItem, Return, Store, StoreUnder, Tuck};
        match op {
            Load | Return | Discard | Print | PrintItem | Store | StoreUnder | Tuck => Ok(()),
            _ => expect_number(value),
        }
    }

    /// Applies an operator or a power to the top of the stack.
    pub(super) fn strict_binary(&mut self, op: Op, right: &mut Number<I>) -> Outcome {
        let precision = self.precision();
        self.make_room(right);
        let left = self.top()?;
        expect_number(left)?;
        if op == Op::Power {
            return Ok(left.strict_power(right, precision)?);
        }
        match op {
            Op::Add | Op::Subtract => left.drop_places_of_zero(right),
            Op::Multiply => left.drop_places_of_zero_factor(right),
            _ => {}
        }
        Ok(operate(op, left, right, precision)?)
    }

    /// Runs an operation of those from [`Op::Truncate`] on. They find their own operands.
    #[inline(never)]
    pub(super) fn step_modern(&mut self, op: Op, argument: usize, calls: &mut Calls<I>) -> Outcome {
        let mut value = Number::default();
        if op.has_operand() {
            self.stack.pop_into(&mut value)?;
        }
        if self.compute_modern(op, argument, &mut value, calls)? {
            self.stack.push_from(&mut value)?;
        }
        Ok(())
    }

    /// Turns the last operand, if there is one, into the result. False if there is no result.
    #[inline(never)]
    fn compute_modern(
        &mut self,
        op: Op,
        argument: usize,
        value: &mut Number<I>,
        calls: &mut Calls<I>,
    ) -> Outcome<bool> {
        if op.takes_only_numbers() {
            expect_number(value)?;
        }
        let settings = &self.streams.settings;
        let count = match op {
            Op::IsNumber => usize::from(!is_string(value)),
            Op::IsString => is_string(value).into(),
            Op::Measure => match self.take_array() {
                Some(array) => return self.count_elements(array, value).map(|()| true),
                None if is_string(value) => string_length(value),
                None => value.significant_digits(),
            },
            Op::MaxIbase => self.streams.dialect.max_ibase.into(),
            Op::LineLength => self.printer.line_length.saturating_sub(1),
            Op::GlobalStacks => settings.global_stacks.into(),
            Op::LeadingZero => settings.leading_zero.into(),
            _ => {
                match op {
                    Op::Truncate => value.truncate()?,
                    Op::Absolute => value.make_absolute()?,
                    Op::Asciify => self.asciify(value)?,
                    Op::Rand => self.generator()?.draw(value)?,
                    Op::RandBelow => self.generator()?.draw_below(value)?,
                    Op::LoadSeed => self.generator()?.seed(value)?,
                    Op::MaxObase => value.set_decimal(LARGEST_OBASE)?,
                    Op::MaxScale => value.set_decimal(LARGEST_SCALE)?,
                    Op::MaxRand => value.set_decimal(LARGEST_WORD)?,
                    Op::Swap => mem::swap(self.top()?, value),
                    _ => {
                        return self
                            .change_stack(op, argument, value, calls)
                            .map(|()| false);
                    }
                }
                return Ok(true);
            }
        };
        value.set(count)?;
        Ok(true)
    }

    /// Runs an operation that leaves its result, if it has one, in place of an earlier operand.
    #[inline(always)]
    fn change_stack(
        &mut self,
        op: Op,
        argument: usize,
        last: &mut Number<I>,
        calls: &mut Calls<I>,
    ) -> Outcome {
        match op {
            Op::Stream => self.stream(last),
            Op::ReturnNothing => self.return_nothing(calls),
            Op::Replace => {
                let place = self.stack.iter_mut().nth_back(argument);
                mem::swap(place.ok_or(Problem::Internal)?, last);
                Ok(())
            }
            Op::ModularPower => {
                let (base, exponent) = self.top_pair()?;
                base.modular_power(exponent, last)?;
                self.stack.truncate(self.stack.len().wrapping_sub(1));
                Ok(())
            }
            Op::DivideWithRemainder => self.divide_with_remainder(last),
            _ => {
                let number = self.top()?;
                expect_number(number)?;
                let places = last.make_places()?;
                Ok(match op {
                    Op::Places => number.set_places(places),
                    _ => number.shift(places, op == Op::ShiftRight),
                }?)
            }
        }
    }

    #[inline(never)]
    fn top_pair(&mut self) -> Outcome<(&mut Number<I>, &mut Number<I>)> {
        let [.., left, right] = &mut *self.stack else {
            return Err(Problem::Internal);
        };
        expect_number(left)?;
        expect_number(right)?;
        Ok((left, right))
    }

    /// The array that the operand just popped stood for, if it did.
    #[inline(never)]
    fn take_array(&mut self) -> Option<usize> {
        (self.passed.last()).filter(|passed| passed.position == self.stack.len())?;
        self.passed.pop().map(|passed| passed.array)
    }

    fn count_elements(&self, array: usize, count: &mut Number<I>) -> Outcome {
        let length = self.arrays.get(array).map_or(0, |array| array.length);
        Ok(count.set_bytes(&length.to_le_bytes())?)
    }

    fn asciify(&mut self, value: &mut Number<I>) -> Outcome {
        let mut bytes = Buffer::new();
        match self.take_array().and_then(|at| self.arrays.get_mut(at)) {
            None => write_character(value, &mut bytes)?,
            Some(array) => {
                // An element that was never set is a zero, which ends the string.
                while let Some(element) = array.get(bytes.len() as u32) {
                    write_character(element, &mut bytes)?;
                }
            }
        }
        Ok(set_string(value, &bytes)?)
    }

    /// `divmod`, with a spare number.
    fn divide_with_remainder(&mut self, remainder: &mut Number<I>) -> Outcome {
        let (array, precision) = (self.take_array().unwrap_or(NONE), self.precision());
        let (quotient, divisor) = self.top_pair()?;
        quotient.divide_with_remainder(divisor, remainder, precision)?;
        self.stack.truncate(self.stack.len().wrapping_sub(1));
        let array = self.arrays.get_mut(array).ok_or(Problem::WrongType)?;
        array.reach(0);
        mem::swap(array.elements.place(0)?, remainder);
        Ok(())
    }

    /// Leaves a void function. Its caller may print or discard the value that it does not have.
    fn return_nothing(&mut self, calls: &mut Calls<I>) -> Outcome {
        self.leave(calls);
        let caller = &mut calls.current;
        match caller.function.code.get(caller.next).map(|next| next.op) {
            Some(Op::Print | Op::Discard) => caller.next += 1,
            _ => return Err(Problem::VoidValue),
        }
        Ok(())
    }

    #[inline(never)]
    fn generator(&mut self) -> Outcome<&mut Generator> {
        if self.generators.is_empty() {
            self.add_generator(0)?;
        }
        let seeded = self.generators.last_mut().ok_or(Problem::Internal)?;
        Ok(&mut seeded.generator)
    }

    #[inline(never)]
    fn add_generator(&mut self, depth: usize) -> Outcome {
        let generator = Generator::new();
        Ok(self.generators.push(Seeded { generator, depth })?)
    }

    /// Assigns to `last`, `seed`, `scale`, `ibase` or `obase`, while `depth` calls are waiting.
    pub(super) fn store_global(
        &mut self,
        name: Name,
        value: &mut Number<I>,
        depth: usize,
    ) -> Outcome {
        self.subject = name;
        expect_number(value)?;
        if name == names::SEED {
            self.generator()?;
            let is_callers = (self.generators.last()).is_some_and(|seeded| seeded.depth < depth);
            if is_callers && self.streams.settings.global_stacks {
                self.add_generator(depth)?;
            }
            return Ok(self.generator()?.set_seed(value)?);
        }
        if name != names::LAST {
            let (count, extensions) = (value.make_count()?, self.streams.settings.extensions);
            let is_in_range = match name {
                names::SCALE => count <= I::MAX_SCALE,
                names::IBASE => (2..=self.streams.dialect.max_ibase.into()).contains(&count),
                _ => {
                    (count > 1 || extensions == Extensions::Allow)
                        && !value.exceeds(LARGEST_OBASE)?
                }
            };
            if !is_in_range {
                return Err(Problem::OutOfRange);
            }
        }
        mem::swap(self.variable(name)?, value);
        self.note_globals(depth);
        Ok(())
    }

    /// Whether a function has the globals as its last locals, so that its caller's are restored.
    #[inline(always)]
    pub(super) fn restores_globals(&self, signature: &Signature) -> bool {
        self.has(Feature::COMPILES_ON_DEMAND) && signature.restores_globals
    }

    /// Starts those locals with the values that they have just hidden.
    #[inline(never)]
    pub(super) fn inherit_globals(&mut self) -> Outcome {
        for (depth, name) in names::STACKED.into_iter().rev().enumerate() {
            let hidden = self.stack.iter().nth_back(depth).ok_or(Problem::Internal)?;
            *self.variable(name)? = hidden.try_clone()?;
        }
        Ok(())
    }

    /// Brings all that follows from the globals up to date, while `depth` calls are waiting.
    #[inline(never)]
    pub(super) fn note_globals(&mut self, depth: usize) {
        if let Some([scale, ibase]) = self.variables.get(names::SCALE..=names::IBASE) {
            self.scale = scale.integer().magnitude().unwrap_or(0);
            self.radix = ibase.integer().magnitude().unwrap_or(10) as u8;
        }
        if (self.generators.last()).is_some_and(|seeded| seeded.depth > depth) {
            self.generators.pop();
        }
    }
}
