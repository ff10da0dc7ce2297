//! Shares memory between the heap and the stack, and checks that the stack keeps to its part.
//!
//! Only some functions check: one in each cycle of calls, and those that need much stack. Each asks
//! for as much as can be used before the next check, so that the others cost nothing.

use bc11_emu::isa::Op;

use super::relax::Text;
use super::stack::{self, Calls};
use super::{Line, LineKind, Routine, Unit};
use crate::machine::{Base, Inst, Operand, PC, SP};
use crate::names::{Expr, Names};
use crate::{Options, System, Tape};

/// The routine that a failed check calls.
pub(crate) const OVERFLOW: &str = "__stack_overflow";
/// The linker defines these two.
pub(super) const HEAP_END: &str = "__heap_end";
pub(super) const STACK_LIMIT: &str = "__stack_limit";

/// The most stack that a function can use, with its callees, and not check.
const UNCHECKED: u32 = 128;
/// Room below the limit: for an interrupt's handler, and then for the report of an overflow.
const RESERVE: usize = 2 * UNCHECKED as usize + 32;
/// The stack's usual share, if the program has a heap.
const USUAL_STACK: usize = 8 << 10;
/// Unix gives no page to both data and stack, and grows the stack this far beyond what is needed.
const UNIX_PAGE: usize = 8 << 10;
const UNIX_STACK_STEP: usize = 21 * 64;

fn has_heap(unit: &Unit, names: &mut Names) -> bool {
    let heap_end = names.get(HEAP_END);
    let mut references = unit.routines.iter().flat_map(Routine::references);
    references.any(|name| name == heap_end)
}

/// The values of [`HEAP_END`] and [`STACK_LIMIT`].
pub(super) fn divide_memory(
    unit: &Unit,
    bss_end: usize,
    options: &Options,
    names: &mut Names,
) -> [usize; 2] {
    let (top, granule, step) = match options.system {
        Some(System::Unix) => (1 << 16, UNIX_PAGE, UNIX_STACK_STEP),
        _ => (usize::from(Tape::LIMIT), 8, 0),
    };
    let stack = match options.stack_size {
        Some(bytes) => usize::from(bytes),
        None if has_heap(unit, names) => USUAL_STACK.min(top.saturating_sub(bss_end) / 2),
        None => top,
    };
    let heap_end = top.saturating_sub(stack) / granule * granule;
    let heap_end = heap_end.max(bss_end.next_multiple_of(granule));
    [heap_end, heap_end + step + RESERVE].map(|address| address.min(0xfff8))
}

struct Planner<'a> {
    unit: &'a Unit,
    calls: Calls,
    /// The stack that each finished routine can use before the next check.
    needs: Vec<Option<u32>>,
    entered: Vec<bool>,
    checks: Vec<bool>,
}

impl Planner<'_> {
    fn visit(&mut self, routine: usize) {
        self.entered[routine] = true;
        let mut need = self.calls.own[routine];
        for (callee, below) in self.calls.made[routine].clone() {
            if !self.entered[callee] {
                self.visit(callee);
            }
            if self.needs[callee].is_none() {
                // This call closes a cycle. Assembly is left as it is.
                let is_compiled = self.unit.routines[callee].compiled;
                self.checks[if is_compiled { callee } else { routine }] = true;
            }
            let unchecked = self.needs[callee].filter(|_| !self.checks[callee]);
            need = need.max(below + unchecked.unwrap_or(2));
        }
        self.checks[routine] |= need > UNCHECKED;
        self.checks[routine] &= self.unit.routines[routine].compiled;
        self.needs[routine] = Some(need);
    }
}

/// Adds the checks, unless the stack's depth has a bound and no heap is in its way.
pub(crate) fn check_stack(unit: &mut Unit, names: &mut Names) {
    let text = Text::place(unit, 0);
    let calls = Calls::new(&text, unit, &stack::depths(&text, unit));
    if calls.worst_cases().iter().all(Option::is_some) && !has_heap(unit, names) {
        return;
    }
    let count = unit.routines.len();
    let mut planner = Planner {
        unit,
        calls,
        needs: vec![None; count],
        entered: vec![false; count],
        checks: vec![false; count],
    };
    for routine in 0..count {
        if !planner.entered[routine] {
            planner.visit(routine);
        }
    }
    let Planner { needs, checks, .. } = planner;
    let (limit, overflow) = (Expr::from(names.get(STACK_LIMIT)), names.get(OVERFLOW));
    let report = Operand::at(Base::Absolute, overflow.into());
    for (index, routine) in unit.routines.iter_mut().enumerate() {
        if let Some(need) = needs[index].filter(|_| checks[index]) {
            let (least, failure) = (
                limit.plus(need.try_into().unwrap_or(u16::MAX)),
                names.label(),
            );
            let check = [
                LineKind::Inst(Inst::new(Op::Cmp, Operand::Reg(SP), Operand::Imm(least))),
                LineKind::Branch(Op::Bcs, failure),
            ];
            routine.lines.splice(..0, check.map(Line::from));
            let ending = [
                LineKind::Label(failure),
                LineKind::Inst(Inst::new(Op::Jsr, Operand::Reg(PC), report)),
                LineKind::Unreachable,
            ];
            routine.lines.extend(ending.map(Line::from));
        }
    }
}
