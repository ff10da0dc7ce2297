//! Decodes each block when it is first met, and decides when to translate it.

use super::cache::Cache;
use super::core::{Core, Costs};
use super::execution::{Execution, Translator};
use super::interpret::{Exit, interpret};

/// A block that has run this often is queued for translation.
const HOT: u32 = 32;
/// The queue is translated in one batch, since making memory executable takes as long as hundreds
/// of blocks do. That happens when its blocks have been found hot this many times.
const PATIENCE: u32 = 32;
/// The same for the first batch, so that a short run never pays for a translator.
const FIRST_PATIENCE: u32 = 1024;

pub(in crate::cpu) struct Runner {
    execution: Execution,
    cache: Cache,
    translator: Option<Box<dyn Translator>>,
    queue: Vec<usize>,
    patience: u32,
}

impl Runner {
    pub(super) fn new(execution: Execution) -> Self {
        Self {
            execution,
            cache: Cache::default(),
            translator: None,
            queue: Vec::new(),
            patience: match execution {
                Execution::TranslateAll(_) => 0,
                _ => FIRST_PATIENCE,
            },
        }
    }

    /// Runs blocks for as long as it can. Says whether it stopped at an instruction that needs the
    /// general path, and not for want of time or trail.
    #[inline]
    pub(super) fn run(&mut self, core: &mut Core) -> bool {
        let translator = self.translator.as_mut();
        translator.is_some_and(|translator| translator.run(core))
            || core.trail_has_room() && self.look_up_and_run(core)
    }

    #[inline(never)]
    fn look_up_and_run(&mut self, core: &mut Core) -> bool {
        loop {
            match interpret(core, &self.cache) {
                Exit::Declined => return true,
                Exit::Limit => return false,
                Exit::Unknown => {
                    if self.decode(core).is_none() {
                        return true;
                    }
                }
                Exit::Hot(number) => {
                    match (self.cache.entries[number].translation, &mut self.translator) {
                        (Some(translation), Some(translator)) => {
                            translator.select(translation, core.context());
                            if translator.run(core) {
                                return true;
                            }
                        }
                        _ => self.note_hot(number, core.costs()),
                    }
                }
            }
        }
    }

    #[inline(never)]
    fn decode(&mut self, core: &Core) -> Option<()> {
        if self.cache.is_full() {
            *self = Self::new(self.execution);
        }
        let countdown = match self.execution {
            Execution::TranslateAll(_) => 0,
            _ => HOT,
        };
        self.cache.add(core, countdown)
    }

    #[inline(never)]
    fn note_hot(&mut self, number: usize, costs: Costs) {
        let entry = &self.cache.entries[number];
        let (new, patience) = match self.execution {
            Execution::TranslateHot(new) => (new, PATIENCE),
            Execution::TranslateAll(new) => (new, 0),
            _ => return entry.countdown.set(u32::MAX),
        };
        entry.countdown.set(HOT);
        if !self.queue.contains(&number) {
            self.queue.push(number);
        }
        if let Some(left) = self.patience.checked_sub(1) {
            self.patience = left;
            return;
        }
        self.patience = patience;
        let is_new = self.translator.is_none();
        if is_new {
            self.translator = new();
        }
        if self.translate_queue(costs).is_none() {
            // A translator that is full is replaced, and one that never worked is not.
            *self = Self::new(if is_new {
                Execution::Blocks
            } else {
                self.execution
            });
        }
    }

    fn translate_queue(&mut self, costs: Costs) -> Option<()> {
        let entries = &mut self.cache.entries;
        let blocks: Vec<_> = self.queue.iter().map(|&n| &entries[n].block).collect();
        let first = self.translator.as_mut()?.translate(&blocks, costs)?;
        for (number, translation) in self.queue.drain(..).zip(first..) {
            entries[number].translation = Some(translation);
            entries[number].countdown.set(0);
        }
        Some(())
    }
}
