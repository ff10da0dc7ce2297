//! The translator for x86-64: a template of instructions for each op.
//!
//! Code is never changed once it has been written. A block goes to the next through a table that is
//! indexed by the PC, and each block begins by checking that it is the right one.

mod access;
mod arena;
mod assembler;
mod block;
mod compute;
mod eis;
mod flags;
mod frame;
mod psw;

use std::ptr;

use bc11_emu::Space;
use bc11_emu::translation::{Block, Core, Costs, Translator};

use self::arena::Arena;
use self::assembler::Assembler;
use self::block::Translation;
use self::frame::{Enter, Frame};

/// When it is full, the machine starts afresh with a new translator.
const ARENA_SIZE: usize = 16 << 20;
const EVEN_ADDRESSES: usize = 1 << 15;

pub(crate) struct Translations {
    arena: Arena,
    way_out: usize,
    translations: Vec<Translation>,
    /// For each context and even address, the block last run there, or else the way out.
    tables: [Option<Box<[usize]>>; Core::CONTEXTS],
}

impl Translations {
    pub(crate) fn new() -> Option<Self> {
        if !is_x86_feature_detected!("popcnt") {
            return None;
        }
        let (mut arena, mut asm) = (Arena::new(ARENA_SIZE)?, Assembler::new(0));
        let way_out = frame::assemble_gate(&mut asm);
        arena.append(&asm.finish())?;
        Some(Self {
            arena,
            way_out,
            translations: Vec::new(),
            tables: Default::default(),
        })
    }
}

impl Translator for Translations {
    fn translate(&mut self, blocks: &[&Block], costs: Costs) -> Option<u32> {
        let first = self.translations.len() as u32;
        let (code, new) = block::translate(blocks, costs, self.arena.used(), self.way_out);
        if self.arena.append(&code).is_none() {
            self.translations.clear();
            self.tables = Default::default();
            return None;
        }
        self.translations.extend(new);
        Some(first)
    }

    fn select(&mut self, translation: u32, context: usize) {
        let (arena, translation) = (&self.arena, self.translations[translation as usize]);
        let table = self.tables[context]
            .get_or_insert_with(|| vec![arena.address(self.way_out); EVEN_ADDRESSES].into());
        table[usize::from(translation.address / 2)] = arena.address(translation.entry as usize);
    }

    #[expect(unsafe_code, reason = "it calls the code that it has made")]
    fn run(&mut self, core: &mut Core) -> bool {
        let (arena, pc) = (&self.arena, core.registers[7]);
        let (Some(table), Some(spare)) = (
            &self.tables[core.context()],
            core.trail().1.checked_sub(Block::MOST_INSTRUCTIONS),
        ) else {
            return false;
        };
        let entry = table[usize::from(pc / 2)];
        if pc % 2 != 0 || entry == arena.address(self.way_out) {
            return false;
        }
        let trail = core.trail().0.as_mut_ptr();
        let mut frame = Frame {
            v: core.flags.v.into(),
            c: core.flags.c.into(),
            status: core.status.bits.into(),
            least_status: core.status.least.into(),
            own: 0,
            trail_limit: trail.wrapping_add(spare),
            table: table.as_ptr(),
            previous_offsets: [Space::Instruction, Space::Data].map(|space| {
                core.previous_offsets(space)
                    .map_or(ptr::null(), ptr::from_ref)
            }),
            time: core.time,
            trail,
            offsets: core.offsets(),
            result: core.flags.result,
            registers: core.registers,
            memory: core.memory().as_mut_ptr(),
        };
        // SAFETY: the arena begins with an `Enter`, and every address in a table
        // is that of finished code in it. That code keeps the calling convention, and touches only
        // the frame and what that points to, all of which is borrowed for the call:
        // - memory at an address that the offsets gave, which `Core` promises to be in range. A word
        //   is at an even address, and memory is whole words;
        // - the offsets and the table, indexed by a 16-bit address;
        // - the trail, less than twice the longest block beyond its limit, as `Core` allows.
        let declined = unsafe {
            let enter = ptr::with_exposed_provenance::<()>(arena.address(0));
            let enter = std::mem::transmute::<*const (), Enter>(enter);
            enter(&mut frame, entry)
        };
        core.extend_trail((frame.trail.addr() - trail.addr()) / 2);
        (core.time, core.status.bits) = (frame.time, frame.status as u16);
        (core.flags.result, core.flags.v, core.flags.c) =
            (frame.result, frame.v != 0, frame.c != 0);
        declined
    }
}
