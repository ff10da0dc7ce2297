//! What the general path would have recorded of the instructions that the fast path ran.

use super::block::Block;
use crate::cpu::{Cpu, HISTORY, PC, SP};
use crate::mmu::{Space, Virtual};

/// The addresses of the latest instructions. Unlike the history it does not wrap round, so a block
/// can write all of its addresses at once, and its length counts the instructions.
pub(in crate::cpu) struct Trail {
    pub(super) addresses: Box<[u16; Self::LONGEST + Block::MOST_INSTRUCTIONS]>,
    pub(super) length: usize,
}

impl Default for Trail {
    fn default() -> Self {
        Self {
            addresses: Box::new([0; _]),
            length: 0,
        }
    }
}

impl Trail {
    pub(super) const LONGEST: usize = 4096;
}

impl Cpu {
    /// Notes an instruction that the general path is about to count.
    #[inline]
    pub(in crate::cpu) fn note_instruction(&mut self, trail: &mut Trail, pc: u16) {
        if trail.length >= Trail::LONGEST {
            self.update_history(trail);
        }
        trail.addresses[trail.length] = pc;
        trail.length += 1;
        self.history[self.instructions as usize % HISTORY] = pc;
    }

    /// Empties the trail into the history.
    pub(in crate::cpu) fn update_history(&mut self, trail: &mut Trail) {
        let addresses = &trail.addresses[..std::mem::take(&mut trail.length)];
        for (age, &address) in (1..=HISTORY).zip(addresses.iter().rev()) {
            self.history[(self.instructions as usize).wrapping_sub(age) % HISTORY] = address;
        }
    }

    /// Leaves in the MMU's registers what the branch, jump, call or return at `address` would have.
    ///
    /// The fast path keeps no such record, since it always leaves the next instruction to the
    /// general path, whose fetch starts a new one. But a jump can lead to a breakpoint or a fault.
    #[cold]
    pub(super) fn retrace(&mut self, address: u16) {
        let mode = self.mode();
        let code = |offset| Virtual::new(mode, Space::Instruction, address.wrapping_add(offset));
        let [opcode, index] = [0, 2].map(|offset| {
            let physical = self.mmu.probe(code(offset), self.features);
            physical.map_or(0, |physical| self.bus.memory.word(physical).unwrap_or(0))
        });
        self.mmu.begin_instruction(address);
        let (mut last, n) = (code(0), usize::from(opcode & 7));
        let is_call = opcode >> 9 == 0o004;
        if is_call || opcode >> 6 == 0o0001 {
            match opcode >> 3 & 7 {
                3 => self.mmu.record_step(n, 2),
                5 => self.mmu.record_step(n, -2),
                _ => {}
            }
            last = match (opcode >> 3 & 7, n) {
                (3, PC) | (6, _) => code(2),
                (3, _) => self.data(self.r[n].wrapping_sub(2)),
                (5, _) => self.data(self.r[n]),
                (7, PC) => self.data(code(4).address.wrapping_add(index)),
                (7, _) => self.data(self.r[n].wrapping_add(index)),
                _ => last,
            };
        }
        if is_call {
            self.mmu.record_step(SP, -2);
            last = self.data(self.r[SP]);
        } else if opcode >> 3 == 0o00020 {
            self.mmu.record_step(SP, 2);
            last = self.data(self.r[SP].wrapping_sub(2));
        }
        self.mmu.note_access(last);
    }
}
