//! Instructions that lie one after another, decoded once.

use super::lower::Lowering;
use super::op::{Action, Op, Slot};
use crate::cpu::decode::decode;
use crate::cpu::tlb::{Map, Use};
use crate::model::Features;
use crate::timing::Timing;

/// The memory from a block's first word on. No block is longer, so none needs more than two entries
/// of a [`Map`].
pub(super) type Code = [u8; 64];

/// All that decoding depends on, apart from the code.
#[derive(Clone, Copy)]
pub(super) struct Processor {
    pub(super) features: Features,
    pub(super) timing: &'static Timing,
    /// Whether memory management is on and takes time.
    pub(super) mapped: bool,
}

/// Instructions that lie one after another, as [`Op`]s.
///
/// It belongs to no place in memory. It may run wherever its [`code`](Self::code) is found at its
/// virtual [`address`](Self::address), and its whole [`span`](Self::span) can be fetched.
pub struct Block {
    pub(super) ops: Box<[Op]>,
    pub(super) longest: i32,
    length: u8,
    span: u8,
    code: Code,
    pub(super) addresses: [u16; Self::MOST_INSTRUCTIONS],
    pub(super) times: [i32; Self::MOST_INSTRUCTIONS + 1],
}

impl Block {
    /// The most instructions in a block.
    pub const MOST_INSTRUCTIONS: usize = 16;

    /// Decodes at most `most` words of `code`, of which `fetchable` can be fetched. Gives nothing
    /// if those are too few for even one instruction.
    pub(super) fn decode(
        processor: Processor,
        address: u16,
        code: &Code,
        fetchable: usize,
        most: usize,
    ) -> Option<Self> {
        let all = code.as_chunks().0;
        let words = &all[..most.min(all.len() - 1)];
        let mut ops = Vec::with_capacity(2 * Self::MOST_INSTRUCTIONS);
        let (mut addresses, mut times) = ([0; _], [0; _]);
        let (mut count, mut length, mut span, mut extra) = (0, 0, 1, 0);
        let at = |length: usize| address.wrapping_add(2 * length as u16);
        let ending = loop {
            let (pc, first) = (at(length), ops.len());
            let goes_on = |op: &Op| !op.action.always_leaves();
            let comes_here = |op: &Op| op.action.is_conditional() && op.offset == pc;
            let reached = ops.last().is_none_or(goes_on);
            if count == Self::MOST_INSTRUCTIONS || !reached && !ops.iter().any(comes_here) {
                break reached.then_some(Action::Jump);
            }
            addresses[count] = pc;
            let mut lowering = Lowering {
                words: &words[length..],
                pc,
                timing: processor.timing,
                ops: &mut ops,
                time: 0,
                extra: 0,
            };
            let known = lower(processor, &mut lowering).is_some();
            let end = words.len() - lowering.words.len();
            let (time, its_extra) = (lowering.time, lowering.extra);
            // Only a jump may lead to where nothing can be fetched: see `Cpu::retrace`.
            let needed = end + usize::from(ops.last().is_some_and(goes_on));
            if !known || needed > fetchable {
                ops.truncate(first);
                let general = !known && (count == 0 || end < words.len());
                if count == 0 && !general {
                    return None;
                }
                break reached.then_some(if general {
                    Action::Decline
                } else {
                    Action::Jump
                });
            }
            for op in &mut ops[first..] {
                op.instruction = count as u8;
            }
            times[count + 1] = times[count] + time as i32;
            (count, length, span, extra) = (count + 1, end, needed, extra + its_extra);
        };
        ops.extend(ending.map(|action| Op {
            instruction: (count - usize::from(action == Action::Jump)) as u8,
            offset: at(length),
            ..Op::new(action)
        }));
        let length = 2 * length.max(1);
        Some(Self {
            ops: ops.as_slice().into(),
            longest: times[count] + extra as i32,
            length: length as u8,
            span: 2 * span as u8,
            code: *code,
            addresses,
            times,
        })
    }

    /// Whether it is what lies at `physical`, where its address leads and `code` is.
    #[inline(always)]
    pub(super) fn is_at(&self, map: &Map, physical: u32, code: &Code) -> bool {
        /// From `n` bytes before its middle, this picks out the first `n` of 64.
        const MASKS: [Code; 2] = [[0xff; _], [0; _]];
        let mask = &MASKS.as_flattened()[64 - usize::from(self.length % 64)..];
        // A loop of the right length would be mispredicted.
        let differs = |half: usize| {
            let part = |bytes: &[u8], n: usize| u64::from_le_bytes(bytes.as_chunks().0[n]);
            let difference = |n| (part(code, n) ^ part(&self.code, n)) & part(mask, n);
            (0..4).fold(0, |sum, n| sum | difference(4 * half + n)) != 0
        };
        let last = u16::from(self.span) - 2;
        let end = map.physical(Use::Fetch, self.address().wrapping_add(last));
        !differs(0) && (self.length <= 32 || !differs(1)) && end == physical + u32::from(last)
    }

    /// The virtual address of its first instruction.
    #[inline(always)]
    pub fn address(&self) -> u16 {
        self.addresses[0]
    }

    /// The virtual address of each instruction, by [`Op::instruction`].
    pub fn addresses(&self) -> &[u16; Self::MOST_INSTRUCTIONS] {
        &self.addresses
    }

    /// The bytes that it was decoded from.
    pub fn code(&self) -> &[u8] {
        &self.code[..self.length.into()]
    }

    /// How many bytes from its address must be fetchable, and lie together in memory: at most 64,
    /// and at least those of its code.
    pub fn span(&self) -> u16 {
        self.span.into()
    }

    /// What it does. The last op [always leaves](Action::always_leaves).
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    /// The nanoseconds that its first `count` instructions take, if no operand or branch adds any.
    pub fn time_of(&self, count: u8) -> i32 {
        self.times[usize::from(count)]
    }

    /// One pass through it takes no more nanoseconds than this.
    pub fn longest(&self) -> i32 {
        self.longest
    }

    /// The steps to take back if the op at `index` declines: each register, and how far it went.
    pub fn steps_before(&self, index: usize) -> impl Iterator<Item = (Slot, i8)> {
        let instruction = self.ops[index].instruction;
        let earlier = self.ops[..index].iter().rev();
        earlier
            .take_while(move |op| op.instruction == instruction)
            .filter(|op| op.step != 0)
            .map(|op| (op.base, op.step))
    }
}

fn lower(processor: Processor, lowering: &mut Lowering) -> Option<()> {
    let opcode = lowering.fetch()?;
    let instruction = decode(opcode, processor.features);
    lowering.time = processor
        .timing
        .cost(instruction.class, opcode, processor.mapped);
    (instruction.specialise)(lowering, opcode)
}
