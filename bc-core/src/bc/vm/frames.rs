//! The calls in progress.

use core::{mem, ptr};

use super::code::{Cursor, Function};
use crate::bc::names::Name;
use crate::{Buffer, Result};

/// The call that is running.
pub(super) struct Frame<'p, I> {
    pub(super) function: &'p Function<I>,
    /// The position of the next instruction.
    pub(super) next: usize,
    /// Where on the stack the values hidden by the locals begin, one for each.
    pub(super) bottom: usize,
    /// The input base at the call, or 0 at the top level or where the dialect ignores it.
    pub(super) radix: u8,
}

impl<'p, I> Frame<'p, I> {
    #[inline(always)]
    pub(super) fn cursor(&self) -> Cursor<'p> {
        Cursor::new(&self.function.code, self.next)
    }

    /// Passes the `Arguments` that follows a call, and gives its count.
    #[inline(always)]
    pub(super) fn argument_count(&mut self) -> usize {
        let count = (self.function.code.get(self.next)).map_or(0, |next| next.argument);
        self.next += 1;
        count
    }
}

/// Calls that wait, one upon another, at the same place. A function that calls itself thus costs
/// only its values at each level, which in 64 KB more than doubles how deep it can go.
struct Waiting<'p, I> {
    function: &'p Function<I>,
    next: usize,
    /// How much of the stack each of them holds.
    height: usize,
    radix: u8,
    count: usize,
}

/// Some calls of a line that is suspended. They know their function only by name, since it may move.
#[derive(Clone, Copy)]
pub(super) struct Parked {
    pub(super) name: Name,
    next: usize,
    /// The last is the call that was running. It has its `bottom` here, and the depth as its count.
    height: usize,
    count: usize,
}

pub(super) struct Calls<'p, I> {
    pub(super) current: Frame<'p, I>,
    pub(super) functions: &'p [Function<I>],
    /// How many calls are waiting.
    pub(super) depth: usize,
    waiting: Buffer<Waiting<'p, I>>,
}

impl<'p, I> Calls<'p, I> {
    /// The start of top-level code.
    #[inline(always)]
    pub(super) fn of_line(line: &'p Function<I>, functions: &'p [Function<I>]) -> Self {
        let top_level = Frame {
            function: line,
            next: 0,
            bottom: 0,
            radix: 0,
        };
        Self::new(top_level, functions)
    }

    /// Room for the library to call the program in. The caller is poised at the end of its code,
    /// so the return ends the run.
    #[inline(always)]
    pub(super) fn for_library(&self) -> Self {
        let caller = Frame {
            next: usize::MAX,
            ..self.current
        };
        Self::new(caller, self.functions)
    }

    #[inline(always)]
    fn new(current: Frame<'p, I>, functions: &'p [Function<I>]) -> Self {
        Self {
            current,
            functions,
            depth: 0,
            waiting: Buffer::new(),
        }
    }

    #[inline(always)]
    pub(super) fn name(&self) -> Name {
        self.current.function.signature.name
    }

    /// Lists the calls, so that they need borrow nothing.
    pub(super) fn park(&self, parked: &mut Buffer<Parked>) -> Result<()> {
        let mut add = |function: &Function<I>, next, height, count| {
            let name = function.signature.name;
            parked.push(Parked {
                name,
                next,
                height,
                count,
            })
        };
        for call in self.waiting.iter() {
            add(call.function, call.next, call.height, call.count)?;
        }
        let current = &self.current;
        add(current.function, current.next, current.bottom, self.depth)
    }

    /// Takes up the calls that were [parked](Self::park).
    pub(super) fn unpark(
        &mut self,
        parked: &[Parked],
        named: impl Fn(Name) -> &'p Function<I>,
    ) -> Result<()> {
        for &Parked {
            name,
            next,
            height,
            count,
        } in parked
        {
            let (function, radix) = (named(name), 0);
            self.waiting.push(Waiting {
                function,
                next,
                height,
                radix,
                count,
            })?;
        }
        if let Some(last) = self.waiting.pop() {
            let current = &mut self.current;
            (current.function, current.next) = (last.function, last.next);
            (current.bottom, self.depth) = (last.height, last.count);
        }
        Ok(())
    }

    /// Makes sure that [`enter`](Self::enter) will not fail.
    #[inline(always)]
    pub(super) fn reserve(&mut self) -> Result<()> {
        self.waiting.reserve(1)
    }

    /// Makes the current call wait for a new one.
    #[inline(always)]
    pub(super) fn enter(&mut self, callee: Frame<'p, I>) -> Result<()> {
        let height = callee.bottom.wrapping_sub(self.current.bottom);
        let caller = mem::replace(&mut self.current, callee);
        self.depth += 1;
        if let Some(last) = self.waiting.last_mut()
            && last.next == caller.next
            && ptr::eq(last.function, caller.function)
            && (last.height, last.radix) == (height, caller.radix)
        {
            last.count += 1;
            return Ok(());
        }
        self.waiting.push(Waiting {
            function: caller.function,
            next: caller.next,
            height,
            radix: caller.radix,
            count: 1,
        })
    }

    /// Goes back to the caller, if there is one, and gives the call that has ended.
    #[inline(always)]
    pub(super) fn leave(&mut self) -> Option<Frame<'p, I>> {
        let last = self.waiting.last_mut()?;
        let caller = Frame {
            function: last.function,
            next: last.next,
            bottom: self.current.bottom.wrapping_sub(last.height),
            radix: last.radix,
        };
        last.count -= 1;
        if last.count == 0 {
            self.waiting.pop();
        }
        self.depth -= 1;
        Some(mem::replace(&mut self.current, caller))
    }
}
