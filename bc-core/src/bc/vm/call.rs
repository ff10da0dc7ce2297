//! Calls and returns. Locals are dynamically scoped: a call swaps each with the value that it hides.

use core::mem;

use super::array::Array;
use super::frames::{Calls, Frame};
use super::strings::expect_number;
use super::{NONE, Vm};
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::{DialectRef, Severity};
use crate::bc::target::{Signature, Storage};
use crate::dialect::{Aftermath, Feature};
use crate::number::library::{self, Redefinitions};
use crate::number::{Integer, Number, Rules};
use crate::{Error, Extensions, Port, Result};

/// How deep the library and the program's functions may call each other, on the machine stack.
pub(super) const LIBRARY_DEPTH: usize = 4;

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Calls a function whose `count` arguments are on the stack. If it fails, nothing is bound.
    #[inline]
    pub(super) fn call(&mut self, calls: &mut Calls<I>, name: Name, count: usize) -> Outcome {
        self.streams.port.check()?;
        self.subject = name;
        let function = match calls.functions.get(self.binding(name).function) {
            Some(function) if !function.code.is_empty() => function,
            _ => return self.call_undefined(calls, name, count),
        };
        let signature = &function.signature;
        if count != signature.parameters {
            self.drop_extra_arguments(count, signature.parameters)?;
        }
        if calls.depth >= self.streams.port.limits().calls {
            return Err(Error::CallsTooDeep.into());
        }
        let bottom = self.stack.len().wrapping_sub(signature.parameters);
        calls.reserve()?;
        if signature.locals.len() > signature.parameters {
            self.stack
                .grow_to(bottom + signature.locals.len(), Number::default)?;
        }
        if signature.arrays != 0 || !self.passed.is_empty() {
            let outer = self.arrays.len();
            self.bind_arrays(signature, bottom)
                .inspect_err(|_| self.unbind_arrays(outer))?;
        }
        for (at, local) in signature.locals.iter().enumerate() {
            if local.storage == Storage::Variable
                && let Some(value) = self.stack.get_mut(bottom + at)
                && let Some(variable) = self.variables.get_mut(local.name)
            {
                variable.exchange(value);
            }
        }
        if self.restores_globals(signature) {
            self.inherit_globals()?;
        }
        let keeps_radix = self.has(Feature::IBASE_OF_CALL);
        Ok(calls.enter(Frame {
            function,
            next: 0,
            bottom,
            radix: if keeps_radix { self.radix } else { 0 },
        })?)
    }

    /// Returns from the innermost call, without a value. False if there is none.
    #[inline]
    pub(super) fn leave(&mut self, calls: &mut Calls<I>) -> bool {
        let Some(frame) = calls.leave() else {
            return false;
        };
        let signature = &frame.function.signature;
        let locals = &*signature.locals;
        while let Some(at) = self.stack.len().checked_sub(frame.bottom + 1) {
            if let Some(local) = locals.get(at)
                && local.storage == Storage::Variable
                && let Some(variable) = self.variables.get_mut(local.name)
            {
                let _ = self.stack.pop_into(variable);
            } else {
                self.stack.pop();
            }
        }
        if signature.arrays != 0 {
            self.unbind_arrays(self.arrays.len().wrapping_sub(signature.arrays));
        }
        if self.restores_globals(signature) {
            self.note_globals(calls.depth);
        }
        true
    }

    /// Where arguments are not counted, a function takes the last ones.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn drop_extra_arguments(&mut self, count: usize, wanted: usize) -> Outcome {
        if count < wanted || (count > wanted && self.has(Feature::SIGNATURES)) {
            return Err(Problem::Arguments);
        }
        if self.has(Feature::SIGNATURES) {
            return Ok(());
        }
        let (first, extra) = (self.stack.len().wrapping_sub(count), count - wanted);
        for at in first..first + wanted {
            let moved = mem::take(self.stack.get_mut(at + extra).ok_or(Problem::Internal)?);
            *self.stack.get_mut(at).ok_or(Problem::Internal)? = moved;
        }
        self.stack.truncate(first + wanted);
        let mut at = self.passed.len();
        while let Some(passed) = self.passed.get_mut(at.wrapping_sub(1))
            && passed.position >= first
        {
            at -= 1;
            if passed.position < first + extra {
                self.passed.remove_span(at, at + 1);
            } else {
                passed.position -= extra;
            }
        }
        Ok(())
    }

    /// Forgets the array arguments whose places have gone from the stack.
    pub(super) fn forget_passed(&mut self) {
        while (self.passed.last()).is_some_and(|passed| passed.position >= self.stack.len()) {
            self.passed.pop();
        }
    }

    /// Checks the kind of each argument, and makes the local arrays.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn bind_arrays(&mut self, signature: &Signature, bottom: usize) -> Outcome {
        for (at, local) in signature.locals.iter().enumerate().rev() {
            let argument = match self.passed.last() {
                Some(passed) if passed.position == bottom + at => passed.array,
                _ => NONE,
            };
            let is_array = local.is_array();
            if at < signature.parameters && is_array != (argument != NONE) {
                return Err(Problem::Arguments);
            }
            if argument != NONE {
                self.passed.pop();
            }
            if !is_array {
                continue;
            }
            let own = self.arrays.len();
            self.arrays.push(Array::default())?;
            let (outer, [array]) = self.arrays.split_at_mut_checked(own).unwrap_or_default() else {
                return Err(Problem::Internal);
            };
            let binding = self.bindings.get_mut(local.name).ok_or(Problem::Internal)?;
            array.hides = (local.name, mem::replace(&mut binding.array, own));
            if self.streams.has(Feature::SIGNATURES) && local.storage == Storage::Reference {
                binding.array = argument;
            } else if let Some(original) = outer.get(argument) {
                array.copy(original)?;
                if self.streams.has(Feature::MORE_BUILT_INS) {
                    array.length = original.length;
                }
            }
        }
        Ok(())
    }

    /// Drops the local arrays beyond the first `keep` arrays, uncovering those that they hid.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn unbind_arrays(&mut self, keep: usize) {
        while self.arrays.len() > keep
            && let Some(Array {
                hides: (name, hidden),
                ..
            }) = self.arrays.pop()
        {
            if let Some(binding) = self.bindings.get_mut(name) {
                binding.array = hidden;
            }
        }
    }

    /// The library's function of this name, if the library is loaded.
    #[inline(never)]
    pub(super) fn library_function(&self, name: Name) -> Option<library::Function> {
        let is_loaded = self.streams.settings.math_library;
        (library::Function::ALL.into_iter())
            .find(|function| is_loaded && names::letter(function.name()) == name)
    }

    /// Whether `name` still means a function of the library.
    #[inline(always)]
    pub(super) fn means_library(&self, name: Name) -> bool {
        self.binding(name).function == NONE && self.library_function(name).is_some()
    }

    /// Calls a function that the program has not defined: the library's, or none.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn call_undefined(&mut self, calls: &Calls<I>, name: Name, count: usize) -> Outcome {
        if !self.has(Feature::LASTING_LIBRARY_CALLS) && self.means_library(name) {
            return self.call_library(calls, name, count);
        }
        let settings = &self.streams.settings;
        if self.has(Feature::COMPILES_ON_DEMAND)
            && settings.math_library
            && settings.extensions == Extensions::Allow
        {
            return Err(Problem::Wanted);
        }
        if self.streams.dialect.aftermath != Aftermath::GoOn {
            return Err(Problem::Undefined);
        }
        self.report(Severity::Error, Problem::Undefined, calls.name())?;
        self.drop_extra_arguments(count, 0)?;
        Ok(self.stack.push(Number::default())?)
    }

    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    pub(super) fn call_library(&mut self, calls: &Calls<I>, name: Name, count: usize) -> Outcome {
        self.subject = name;
        let function = self.library_function(name).ok_or(Problem::Internal)?;
        self.drop_extra_arguments(count, function.arity())?;
        let first = self.stack.len().wrapping_sub(function.arity());
        if (self.passed.last()).is_some_and(|passed| passed.position >= first) {
            return Err(Problem::Arguments);
        }
        if self.has(Feature::STRING_VALUES) {
            (self.stack.iter().skip(first)).try_for_each(expect_number)?;
        }
        if self.streams.port.is_sliced() && self.is_called_back(function) {
            return Err(Problem::CallingBack);
        }
        let mut x = mem::take(self.top()?);
        self.make_room(&mut x);
        let order = mem::take(self.stack.get_mut(first).ok_or(Problem::Internal)?);
        self.stack.truncate(first);
        let (scale, rules) = (self.scale, self.rules());
        let mut program = Program {
            vm: self,
            calls,
            problem: None,
        };
        if let Err(error) = library::call(function, &mut x, &order, scale, rules, &mut program) {
            return Err(program.problem.unwrap_or(error.into()));
        }
        Ok(self.stack.push(x)?)
    }

    /// Whether the library's `function` may call one of the program's.
    fn is_called_back(&self, function: library::Function) -> bool {
        use library::Function::{Arctangent, Cosine, Sine};
        let is_defined = |function: library::Function| {
            self.binding(names::letter(function.name())).function != NONE
        };
        self.rules().contains(Rules::BERKELEY_HABITS)
            && matches!(function, Sine | Cosine)
            && (is_defined(Sine) || is_defined(Arctangent))
    }

    /// Runs a function of one argument to its end.
    fn call_back(&mut self, outer: &Calls<I>, name: Name, x: &mut Number<I>) -> Outcome {
        if self.library_depth >= LIBRARY_DEPTH {
            return Err(Error::CallsTooDeep.into());
        }
        let mut calls = outer.for_library();
        self.stack.push(mem::take(x))?;
        self.call(&mut calls, name, 1)?;
        self.library_depth += 1;
        let outcome = self.execute(&mut calls);
        self.library_depth -= 1;
        while self.leave(&mut calls) {}
        outcome?;
        *x = self.stack.pop().ok_or(Problem::Internal)?;
        Ok(())
    }
}

/// The running program, as the library sees it.
struct Program<'m, 'a, 'p, I, P, D> {
    vm: &'m mut Vm<'a, I, P, D>,
    calls: &'m Calls<'p, I>,
    /// Why a call of the program failed, which may be more than the library can pass on.
    problem: Option<Problem>,
}

impl<I: Integer, P: Port, D: DialectRef> Redefinitions<I> for Program<'_, '_, '_, I, P, D> {
    fn has(&self, function: library::Function) -> bool {
        let name = names::letter(function.name());
        self.vm.binding(name).function != NONE
    }

    fn call(&mut self, function: library::Function, x: &mut Number<I>, scale: usize) -> Result<()> {
        let (vm, name) = (&mut *self.vm, names::letter(function.name()));
        let outer = vm.scale;
        let outcome = (vm.set_scale(scale))
            .and_then(|()| vm.call_back(self.calls, name, x))
            .and(vm.set_scale(outer));
        self.problem = outcome.err();
        outcome.map_err(|_| Error::Interrupted)
    }
}
