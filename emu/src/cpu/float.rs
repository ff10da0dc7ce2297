//! The floating point instructions.

use super::{Cpu, Outcome};
use crate::stop::Trap;

impl Cpu {
    pub(super) fn floating_point(&mut self, _: u16) -> Outcome {
        Err(Trap::Reserved)
    }

    pub(super) fn fis(&mut self, _: u16) -> Outcome {
        Err(Trap::Reserved)
    }
}
