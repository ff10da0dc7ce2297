//! Verdicts, proofs, the generator and the shrinker. They reach every implementation through
//! [`Witness`], and know no processes, threads, clocks or files.

mod comparison;
mod difference;
mod generate;
mod identify;
mod limit;
mod original;
mod proof;
mod resemblance;
mod shrink;
mod survey;
mod syntax;
mod verdict;
mod witness;

pub(super) use comparison::{Comparison, Finding, Participant, Role};
pub(super) use generate::seed_of;
pub(super) use identify::{original_by_version, other_dialect};
pub(super) use original::Original;
pub(super) use shrink::shrink;
pub(super) use survey::{MOST_DISAGREEMENTS, Survey, try_generated};
pub(super) use verdict::Verdict;
pub(super) use witness::{Allowance, End, Outcome, Program, Witness, common_length};
