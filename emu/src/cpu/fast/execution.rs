//! The choice of how instructions run, and the seam behind which a translator works.

use std::sync::OnceLock;

use super::block::Block;
use super::core::{Core, Costs};

/// Turns blocks into the host's own code, and runs that.
pub trait Translator: Send {
    /// Translates blocks, which are numbered on from the number that it gives. `None` says that it
    /// can take no more; it is then dropped.
    fn translate(&mut self, blocks: &[&Block], costs: Costs) -> Option<u32>;

    /// Makes a translation the one to try at its block's address, in a [context](Core::context).
    fn select(&mut self, translation: u32, context: usize);

    /// Runs selected translations for as long as the one at the PC may start. Says whether it
    /// stopped at an instruction that needs the general path.
    fn run(&mut self, core: &mut Core) -> bool;
}

/// Makes a [`Translator`], if the host allows one.
pub type NewTranslator = fn() -> Option<Box<dyn Translator>>;

/// How a machine runs its instructions. It changes nothing but the speed.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Execution {
    /// Each is decoded as it comes. This is the reference for the others.
    General,
    /// Blocks of them are decoded once, and interpreted.
    #[default]
    Blocks,
    /// The same, but the blocks that run often are translated.
    TranslateHot(NewTranslator),
    /// Every block is translated before it first runs.
    TranslateAll(NewTranslator),
}

static FOR_NEW_MACHINES: OnceLock<Execution> = OnceLock::new();

impl Execution {
    /// Makes this the choice of every machine that is built or restored from now on. Only the first
    /// call counts.
    pub fn use_for_new_machines(self) {
        _ = FOR_NEW_MACHINES.set(self);
    }

    pub(super) fn for_new_machines() -> Self {
        FOR_NEW_MACHINES.get().copied().unwrap_or_default()
    }
}
