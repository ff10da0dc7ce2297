//! Verdicts, proofs, the generator and the shrinker. They reach every implementation through
//! [`Witness`], and know no processes, threads, clocks or files.
//!
//! A [`Comparison`] runs a [`Program`] on each [`Participant`], and gives a [`Finding`] with a
//! [`Verdict`]. [`shrink`] cuts its program down. A [`Survey`] tallies generated programs.

mod accepted;
mod comparison;
mod difference;
mod generate;
mod identify;
mod likeness;
mod limit;
mod original;
mod proof;
mod resemblance;
mod shrink;
mod survey;
mod syntax;
mod verdict;
mod witness;

pub use accepted::Accepted;
pub use comparison::{Comparison, Finding, Participant, Role};
pub use difference::Difference;
pub use generate::seed_of;
pub use identify::{original_by_version, other_dialect};
pub use likeness::Likeness;
pub use original::Original;
pub use shrink::shrink;
pub use survey::{MOST_DISAGREEMENTS, Restriction, Survey, try_generated};
pub use verdict::{Verdict, weigh_answers};
pub use witness::{Allowance, End, Outcome, Program, Recorded, Witness, common_length};
