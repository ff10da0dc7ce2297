//! Random programs that end, and whose numbers stay small enough for the PDP-11.

mod dc;
mod dice;
mod expression;
mod grammar;
mod literal;
mod modern;
mod statement;

use dice::Dice;
pub(super) use grammar::Grammar;

/// What sort of programs to write.
#[derive(Clone, Copy)]
pub(super) struct Recipe {
    pub(super) grammar: Grammar,
    pub(super) dc: bool,
    /// Some programs may use `-l`.
    pub(super) library: bool,
}

pub(super) struct Generated {
    pub(super) text: String,
    pub(super) needs_library: bool,
}

impl Recipe {
    pub(super) fn program(self, seed: u64) -> Generated {
        let grammar = self.grammar;
        let dice = Dice::new(seed);
        if self.dc {
            let text = dc::program(dice, grammar);
            Generated {
                text,
                needs_library: false,
            }
        } else {
            statement::program(dice, grammar, self.library)
        }
    }
}

/// The seed of a run's `index`th program. Given as `--seed`, it makes that program the first.
pub fn seed_of(run: u64, index: u64) -> u64 {
    // An odd stride, so that runs with neighbouring seeds share no programs.
    run.wrapping_add(index.wrapping_mul(0x9E37_79B9_7F4A_7C15))
}
