//! What the run loop remembers of the instructions that took the general path. It changes nothing
//! but the speed.

use super::decode::Execute;

/// The opcodes met lately, each with its time and the code that runs it.
pub(super) struct Decoded([Option<(u32, u32, Execute)>; 256]);

impl Default for Decoded {
    fn default() -> Self {
        Self([None; _])
    }
}

impl Decoded {
    #[inline(always)]
    pub(super) fn get_or(
        &mut self,
        opcode: u16,
        mapped: bool,
        decode: impl FnOnce() -> (u32, Execute),
    ) -> (u32, Execute) {
        let key = u32::from(opcode) << 1 | u32::from(mapped);
        let slot = &mut self.0[(key.wrapping_mul(0x9e37_79b1) >> 24) as usize];
        match *slot {
            Some((known, cost, execute)) if known == key => (cost, execute),
            _ => {
                let (cost, execute) = decode();
                *slot = Some((key, cost, execute));
                (cost, execute)
            }
        }
    }
}

/// The addresses from which the fast path has lately got nowhere, each with how many more times it
/// is not worth entering there. A kernel has whole rows of instructions that it would decline.
pub(super) struct DeadEnds([(u16, u16); 512]);

impl Default for DeadEnds {
    fn default() -> Self {
        Self([(0, 0); _])
    }
}

impl DeadEnds {
    #[inline(always)]
    fn slot(&mut self, pc: u16) -> &mut (u16, u16) {
        &mut self.0[usize::from(pc / 2) % self.0.len()]
    }

    #[inline(always)]
    pub(super) fn note(&mut self, pc: u16) {
        *self.slot(pc) = (pc, 15);
    }

    /// Whether to leave the instruction at `pc` to the general path this time.
    #[inline(always)]
    pub(super) fn avoids(&mut self, pc: u16) -> bool {
        let (address, times) = self.slot(pc);
        let avoids = *address == pc && *times > 0;
        *times -= u16::from(avoids);
        avoids
    }
}
