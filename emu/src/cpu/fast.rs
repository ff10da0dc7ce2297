//! The fast path: a handler for each operation and pair of addressing modes.
//!
//! A handler runs its instruction only if nothing unusual can come of it, which the translation
//! cache vouches for. Otherwise it declines, having changed nothing, and the general path in
//! `execute` runs the instruction. So no handler knows of faults, devices, models or the debugger.
//!
//! Each handler ends by fetching the next opcode and calling its handler, with the PC, the time
//! left and the instruction count in the host's registers. The optimiser makes those calls jumps;
//! where it does not, [`LONGEST_CHAIN`] bounds the depth of the stack.

use std::marker::PhantomData;

use super::alu::{self, Access, Extended, Operation, Source, Width, Word};
use super::decode::decode;
use super::execute::register_field;
use super::operand::step_of;
use super::tlb::Use;
use super::{Cpu, HISTORY, PC, SP};
use crate::device::Nanos;

/// The most emulated time that one chain of handlers may cover.
const LONGEST_CHAIN: Nanos = 300_000;

/// Takes the opcode, the address after it, the time left, and the count of instructions. The last
/// two already allow for this instruction. Gives the time left when the chain ended.
pub(super) type Handler = fn(&mut Cpu, u16, u16, i64, u64) -> i64;

#[derive(Clone, Copy)]
struct Entry {
    handler: Handler,
    /// The opcode's fixed time. Zero in an entry that is still to be decoded.
    cost: u32,
    decoded: bool,
}

type Table = Box<[Entry; 1 << 16]>;

/// An entry for every opcode, each worked out on first use.
#[derive(Clone)]
pub(super) struct Dispatch {
    table: Table,
    /// Whether the costs allow for memory management, on a model where it takes time.
    mapped: bool,
    /// The table for the other setting, once it has been needed.
    spare: Option<Table>,
}

fn blank_table() -> Table {
    let blank = Entry {
        handler: decline,
        cost: 0,
        decoded: false,
    };
    let table = vec![blank; 1 << 16].into_boxed_slice().try_into();
    table.ok().expect("there is an entry for each opcode")
}

impl Default for Dispatch {
    fn default() -> Self {
        Self {
            table: blank_table(),
            mapped: false,
            spare: None,
        }
    }
}

impl Cpu {
    /// An opcode's fixed time. Asking makes its entry, so the fast path can run it next time.
    #[inline]
    pub(super) fn cost_of(&mut self, opcode: u16) -> u32 {
        if !self.dispatch.table[usize::from(opcode)].decoded {
            self.make_entry(opcode);
        }
        self.dispatch.table[usize::from(opcode)].cost
    }

    #[cold]
    fn make_entry(&mut self, opcode: u16) {
        let instruction = decode(opcode, self.features);
        let mapped = self.dispatch.mapped;
        self.dispatch.table[usize::from(opcode)] = Entry {
            handler: (instruction.specialise)(opcode).unwrap_or(decline),
            cost: self.timing().cost(instruction.class, opcode, mapped),
            decoded: true,
        };
    }

    /// Brings in the costs that fit the MMU's being on or off.
    pub(super) fn select_costs(&mut self) {
        let mapped = self.mmu.enabled() && self.timing().mapped_cycle != 0;
        let dispatch = &mut self.dispatch;
        if mapped != dispatch.mapped {
            dispatch.mapped = mapped;
            let spare = dispatch.spare.get_or_insert_with(blank_table);
            std::mem::swap(&mut dispatch.table, spare);
        }
    }

    /// Runs until `time` has passed, or up to an instruction that needs the general path.
    /// Says whether it was the second.
    #[inline]
    pub(super) fn run_fast(&mut self, time: Nanos) -> bool {
        let (time, before) = (time.min(LONGEST_CHAIN) as i64, self.instructions);
        let left = next(self, self.r[PC], time, before);
        self.now += (time - left) as Nanos;
        if self.instructions != before {
            self.by_mode[self.mode() as usize] += self.instructions - before;
            self.mmu.begin_instruction(self.last_instruction());
        }
        left > 0
    }
}

#[inline(always)]
fn next(cpu: &mut Cpu, pc: u16, left: i64, count: u64) -> i64 {
    if left > 0
        && let Some(opcode) = cpu.cached_word(Use::Fetch, pc)
    {
        cpu.history[count as usize % HISTORY] = pc;
        let Entry { handler, cost, .. } = cpu.dispatch.table[usize::from(opcode)];
        let left = left - i64::from(cost);
        return handler(cpu, opcode, pc.wrapping_add(2), left, count.wrapping_add(1));
    }
    (cpu.r[PC], cpu.instructions) = (pc, count);
    left
}

/// Ends the chain just before this instruction.
#[cold]
#[inline(never)]
fn decline(cpu: &mut Cpu, opcode: u16, pc: u16, left: i64, count: u64) -> i64 {
    (cpu.r[PC], cpu.instructions) = (pc.wrapping_sub(2), count.wrapping_sub(1));
    left + i64::from(cpu.dispatch.table[usize::from(opcode)].cost)
}

/// An instruction, specialised.
trait Fast {
    /// Moves `pc` on and gives the time that the operands add, or declines.
    fn run(cpu: &mut Cpu, opcode: u16, pc: &mut u16) -> Option<u32>;
}

fn handler<F: Fast>(cpu: &mut Cpu, opcode: u16, pc: u16, left: i64, count: u64) -> i64 {
    let mut new_pc = pc;
    match F::run(cpu, opcode, &mut new_pc) {
        Some(time) => next(cpu, new_pc, left - i64::from(time), count),
        None => decline(cpu, opcode, pc, left, count),
    }
}

// The forms of operand that have handlers. Only IMMEDIATE, DIRECT and POINTER involve the PC.
const REGISTER: u8 = 0;
const DEFERRED: u8 = 1;
const INCREMENT: u8 = 2;
const DECREMENT: u8 = 3;
const INDEX: u8 = 4;
const IMMEDIATE: u8 = 5;
/// `@#A` and `A`.
const DIRECT: u8 = 6;
/// `@(R)+`, `@X(R)` and `@A`.
const POINTER: u8 = 7;

fn form(field: u16) -> Option<u8> {
    Some(match field & 0o77 {
        0o00..=0o06 => REGISTER,
        0o10..=0o16 => DEFERRED,
        0o20..=0o26 => INCREMENT,
        0o40..=0o46 => DECREMENT,
        0o60..=0o66 => INDEX,
        0o27 => IMMEDIATE,
        0o37 | 0o67 => DIRECT,
        0o30..=0o36 | 0o70..=0o77 => POINTER,
        _ => return None,
    })
}

/// An operand in memory, and what its register will hold if the instruction goes ahead.
struct Operand {
    address: u16,
    stepped: u16,
}

impl Cpu {
    #[inline(always)]
    fn next_word(&self, pc: &mut u16) -> Option<u16> {
        let word = self.cached_word(Use::Fetch, *pc)?;
        *pc = pc.wrapping_add(2);
        Some(word)
    }

    #[inline(always)]
    fn operand<W: Width, const FORM: u8>(&self, field: u16, pc: &mut u16) -> Option<Operand> {
        let n = usize::from(field & 7);
        let mut stepped = self.r[n];
        let address = match FORM {
            DEFERRED => stepped,
            INCREMENT => {
                stepped = stepped.wrapping_add(step_of::<W>(n));
                self.r[n]
            }
            DECREMENT => {
                stepped = stepped.wrapping_sub(step_of::<W>(n));
                stepped
            }
            INDEX => self.next_word(pc)?.wrapping_add(stepped),
            DIRECT => {
                let word = self.next_word(pc)?;
                word.wrapping_add(if field & 0o40 == 0 { 0 } else { *pc })
            }
            POINTER => {
                let pointer = if field & 0o40 == 0 {
                    stepped = stepped.wrapping_add(2);
                    self.r[n]
                } else {
                    let index = self.next_word(pc)?;
                    index.wrapping_add(if n == PC { *pc } else { stepped })
                };
                self.cached_word(Use::Read, pointer)?
            }
            _ => return None,
        };
        Some(Operand { address, stepped })
    }

    #[inline(always)]
    fn commit<const FORM: u8>(&mut self, field: u16, stepped: u16) {
        if const { steps(FORM) } {
            self.r[usize::from(field & 7)] = stepped;
        }
    }

    /// Reads an operand and steps its register, or declines having done neither.
    #[inline(always)]
    fn value<W: Width, const FORM: u8>(&mut self, field: u16, pc: &mut u16) -> Option<u16> {
        match FORM {
            REGISTER => Some(self.r[usize::from(field & 7)] & W::MASK),
            IMMEDIATE => Some(self.next_word(pc)? & W::MASK),
            _ => {
                let Operand { address, stepped } = self.operand::<W, FORM>(field, pc)?;
                let value = if W::BYTE {
                    let index = self.tlb.byte_index(Use::Read, address);
                    u16::from(*self.bus.memory.words.as_flattened().get(index)?)
                } else {
                    self.cached_word(Use::Read, address)?
                };
                self.commit::<FORM>(field, stepped);
                Some(value)
            }
        }
    }

    /// Applies an operation to its destination, or declines having changed nothing.
    #[inline(always)]
    fn apply<O: Operation, const FORM: u8>(
        &mut self,
        source: u16,
        opcode: u16,
        pc: &mut u16,
    ) -> Option<()> {
        if const { matches!(O::ACCESS, Access::Read) } {
            let value = self.value::<O::Width, FORM>(opcode, pc)?;
            O::apply(source, value, &mut self.flags);
        } else if const { FORM == REGISTER } {
            let register = &mut self.r[usize::from(opcode & 7)];
            let result = O::apply(source, *register & O::Width::MASK, &mut self.flags);
            *register = O::into_register(*register, result);
        } else {
            let Operand { address, stepped } = self.operand::<O::Width, FORM>(opcode, pc)?;
            let memory = &mut *self.bus.memory.words;
            if O::Width::BYTE {
                let index = self.tlb.byte_index(Use::Write, address);
                let byte = memory.as_flattened_mut().get_mut(index)?;
                *byte = O::apply(source, u16::from(*byte), &mut self.flags) as u8;
            } else {
                let word = memory.get_mut(self.tlb.word_index(Use::Write, address))?;
                *word = O::apply(source, u16::from_le_bytes(*word), &mut self.flags).to_le_bytes();
            }
            self.commit::<FORM>(opcode, stepped);
        }
        Some(())
    }
}

const fn steps(form: u8) -> bool {
    matches!(form, INCREMENT | DECREMENT | POINTER)
}

/// A family of handlers that differ in the form of the operand in the opcode's low six bits.
trait ByForm {
    type With<const FORM: u8>: Fast;

    fn pick(opcode: u16) -> Option<Handler> {
        Some(match form(opcode)? {
            REGISTER => handler::<Self::With<REGISTER>>,
            DEFERRED => handler::<Self::With<DEFERRED>>,
            INCREMENT => handler::<Self::With<INCREMENT>>,
            DECREMENT => handler::<Self::With<DECREMENT>>,
            INDEX => handler::<Self::With<INDEX>>,
            IMMEDIATE => handler::<Self::With<IMMEDIATE>>,
            DIRECT => handler::<Self::With<DIRECT>>,
            _ => handler::<Self::With<POINTER>>,
        })
    }
}

struct Operate<O, const FROM: u8, const TO: u8 = REGISTER>(PhantomData<O>);

impl<O: Operation, const FROM: u8> ByForm for Operate<O, FROM> {
    type With<const TO: u8> = Operate<O, FROM, TO>;
}

impl<O: Operation, const FROM: u8, const TO: u8> Fast for Operate<O, FROM, TO> {
    #[inline(always)]
    fn run(cpu: &mut Cpu, opcode: u16, pc: &mut u16) -> Option<u32> {
        let before = cpu.r[register_field(opcode)];
        let source = cpu.value::<O::Width, FROM>(opcode >> 6, pc)?;
        if cpu.apply::<O, TO>(source, opcode, pc).is_none() {
            cpu.commit::<FROM>(opcode >> 6, before);
            return None;
        }
        Some(0)
    }
}

pub(super) fn operation<O: Operation>(opcode: u16) -> Option<Handler> {
    if const { matches!(O::SOURCE, Source::None) } {
        return Operate::<O, REGISTER>::pick(opcode);
    }
    let general = const { matches!(O::SOURCE, Source::General) };
    let from = form(opcode >> 6 & if general { 0o77 } else { 0o7 })?;
    // Models disagree on whether such a source is read before or after the step.
    let own_step = opcode >> 6 & 7 == opcode & 7 && matches!(opcode >> 3 & 7, 2..=5);
    if from == REGISTER {
        return Operate::<O, REGISTER>::pick(opcode).filter(|_| !own_step);
    }
    if const { matches!(O::SOURCE, Source::General) } {
        match from {
            DEFERRED => Operate::<O, DEFERRED>::pick(opcode),
            INCREMENT => Operate::<O, INCREMENT>::pick(opcode),
            DECREMENT => Operate::<O, DECREMENT>::pick(opcode),
            INDEX => Operate::<O, INDEX>::pick(opcode),
            IMMEDIATE => Operate::<O, IMMEDIATE>::pick(opcode),
            DIRECT => Operate::<O, DIRECT>::pick(opcode),
            _ => Operate::<O, POINTER>::pick(opcode),
        }
    } else {
        None
    }
}

struct Eis<E, const FORM: u8 = REGISTER>(PhantomData<E>);

impl<E: Extended> ByForm for Eis<E> {
    type With<const FORM: u8> = Eis<E, FORM>;
}

impl<E: Extended, const FORM: u8> Fast for Eis<E, FORM> {
    #[inline(always)]
    fn run(cpu: &mut Cpu, opcode: u16, pc: &mut u16) -> Option<u32> {
        let operand = cpu.value::<Word, FORM>(opcode, pc)?;
        let (n, timing) = (register_field(opcode), cpu.timing());
        Some(E::apply(&mut cpu.r, n, operand, &mut cpu.flags, timing))
    }
}

pub(super) fn extended<E: Extended>(opcode: u16) -> Option<Handler> {
    Eis::<E>::pick(opcode).filter(|_| register_field(opcode) < SP)
}

struct Branch<const CODE: u8>;

impl<const CODE: u8> Fast for Branch<CODE> {
    #[inline(always)]
    fn run(cpu: &mut Cpu, opcode: u16, pc: &mut u16) -> Option<u32> {
        if !alu::branches(CODE, &cpu.flags) {
            // Keeps this a branch, which the host predicts, instead of a conditional move.
            std::hint::cold_path();
            return Some(0);
        }
        *pc = alu::branch_target(opcode, *pc);
        Some(cpu.timing().branch_taken)
    }
}

pub(super) fn branch(opcode: u16) -> Option<Handler> {
    Some(match opcode >> 12 | opcode >> 8 & 7 {
        1 => handler::<Branch<1>>,
        2 => handler::<Branch<2>>,
        3 => handler::<Branch<3>>,
        4 => handler::<Branch<4>>,
        5 => handler::<Branch<5>>,
        6 => handler::<Branch<6>>,
        7 => handler::<Branch<7>>,
        8 => handler::<Branch<8>>,
        9 => handler::<Branch<9>>,
        10 => handler::<Branch<10>>,
        11 => handler::<Branch<11>>,
        12 => handler::<Branch<12>>,
        13 => handler::<Branch<13>>,
        14 => handler::<Branch<14>>,
        15 => handler::<Branch<15>>,
        _ => return None,
    })
}

struct Sob;

impl Fast for Sob {
    #[inline(always)]
    fn run(cpu: &mut Cpu, opcode: u16, pc: &mut u16) -> Option<u32> {
        let counter = &mut cpu.r[register_field(opcode)];
        *counter = counter.wrapping_sub(1);
        if *counter == 0 {
            std::hint::cold_path();
            return Some(cpu.timing().sob_not_taken);
        }
        *pc = pc.wrapping_sub(2 * (opcode & 0o77));
        Some(cpu.timing().sob_taken)
    }
}

pub(super) fn sob(opcode: u16) -> Option<Handler> {
    (register_field(opcode) != PC).then_some(handler::<Sob>)
}

/// Whether models agree on where a jump goes, and no stack check applies to finding out.
fn plain_jump(opcode: u16) -> bool {
    matches!(form(opcode), Some(DEFERRED | INDEX | DIRECT | POINTER))
}

struct Jmp<const FORM: u8 = REGISTER>;

impl ByForm for Jmp {
    type With<const FORM: u8> = Jmp<FORM>;
}

impl<const FORM: u8> Fast for Jmp<FORM> {
    #[inline(always)]
    fn run(cpu: &mut Cpu, opcode: u16, pc: &mut u16) -> Option<u32> {
        let target = cpu.operand::<Word, FORM>(opcode, pc)?;
        cpu.commit::<FORM>(opcode, target.stepped);
        *pc = target.address;
        Some(0)
    }
}

pub(super) fn jmp(opcode: u16) -> Option<Handler> {
    <Jmp>::pick(opcode).filter(|_| plain_jump(opcode))
}

struct Jsr<const LINK_PC: bool, const FORM: u8 = REGISTER>;

impl<const LINK_PC: bool> ByForm for Jsr<LINK_PC> {
    type With<const FORM: u8> = Jsr<LINK_PC, FORM>;
}

impl<const LINK_PC: bool, const FORM: u8> Fast for Jsr<LINK_PC, FORM> {
    #[inline(always)]
    fn run(cpu: &mut Cpu, opcode: u16, pc: &mut u16) -> Option<u32> {
        let target = cpu.operand::<Word, FORM>(opcode, pc)?;
        let sp = cpu.r[SP].wrapping_sub(2);
        let index = cpu.tlb.word_index(Use::Write, sp);
        let top = cpu.bus.memory.words.get_mut(index)?;
        let saved = if LINK_PC {
            *pc
        } else {
            std::mem::replace(&mut cpu.r[register_field(opcode)], *pc)
        };
        *top = saved.to_le_bytes();
        (cpu.r[SP], *pc) = (sp, target.address);
        Some(0)
    }
}

pub(super) fn jsr(opcode: u16) -> Option<Handler> {
    // The handler steps no register for its target.
    if !plain_jump(opcode) || matches!(opcode & 0o77, 0o30..=0o36) {
        return None;
    }
    match register_field(opcode) {
        PC => Jsr::<true>::pick(opcode),
        SP => None,
        _ => Jsr::<false>::pick(opcode),
    }
}

struct Rts<const LINK_PC: bool>;

impl<const LINK_PC: bool> Fast for Rts<LINK_PC> {
    #[inline(always)]
    fn run(cpu: &mut Cpu, opcode: u16, pc: &mut u16) -> Option<u32> {
        let saved = cpu.value::<Word, INCREMENT>(SP as u16, pc)?;
        *pc = if LINK_PC {
            saved
        } else {
            std::mem::replace(&mut cpu.r[usize::from(opcode & 7)], saved)
        };
        Some(0)
    }
}

pub(super) fn rts(opcode: u16) -> Option<Handler> {
    match usize::from(opcode & 7) {
        PC => Some(handler::<Rts<true>>),
        SP => None,
        _ => Some(handler::<Rts<false>>),
    }
}

struct ChangeFlags;

impl Fast for ChangeFlags {
    #[inline(always)]
    fn run(cpu: &mut Cpu, opcode: u16, _: &mut u16) -> Option<u32> {
        alu::change_flags(opcode, &mut cpu.flags);
        Some(0)
    }
}

pub(super) fn change_flags(_: u16) -> Option<Handler> {
    Some(handler::<ChangeFlags>)
}
