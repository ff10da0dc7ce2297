//! What a [`Translator`] of PDP-11 code to the host's is given. `docs/translator.md` explains it.

pub use crate::cpu::fast::{
    Action, Block, Core, Costs, NewTranslator, Op, Slot, Status, Translator,
};
pub use crate::cpu::{Flags, Offsets};
