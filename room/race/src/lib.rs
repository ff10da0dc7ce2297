//! The race: each line goes to several machines at once, and their answers are marked.
//!
//! A [`Race`] is a state machine, like the machine room. A front end hands it each
//! [`Event`](bc11_screen::Event), calls [`Race::advance`] whenever [`Race::next_due`] has come, and
//! draws its [`Round`]s. Each machine is an [`Entrant`] behind the [`Lane`] trait, so it may be an
//! emulator here, or a thread, a process or a worker elsewhere. A [`Prover`] looks for the
//! documented reason of a difference.
//!
//! ```
//! use std::time::Duration;
//!
//! use bc_core::Dialect;
//! use bc_job::{Job, Language};
//! use bc11_race::{CalculatorLane, Entrant, Mark, Race};
//! use bc11_session::Speed;
//!
//! let job = Job::new(Language::Bc, &Dialect::V7);
//! let host = Entrant::host(&job, CalculatorLane::new(&job));
//! let mut race = Race::new(Duration::ZERO, vec![host, Entrant::guest(&job)?], Speed::Max);
//! race.enter(b"2^10\n");
//! while let Some(due) = race.next_due() {
//!     race.advance(due);
//! }
//! assert_eq!(race.rounds()[0].mark(), Mark::Agreed);
//! assert_eq!(race.rounds()[0].answers()[1].text(), "1024\n");
//! # Ok::<(), bc11_session::Error>(())
//! ```

mod answer;
mod calculator;
mod emulated;
mod entrant;
mod entry;
mod lane;
mod proof;
mod race;
mod round;
mod transcript;
mod witness;

pub use answer::{Answer, Finish};
pub use calculator::CalculatorLane;
pub use emulated::GenuineFiles;
pub use entrant::{Condition, Entrant, lane_job};
pub use lane::{Lane, LaneState, Report};
pub use proof::{Case, Prover, Reason};
pub use race::{KEYS, Race, Request};
pub use round::{Mark, Round};
pub use transcript::Transcript;
pub use witness::{comparison_with_genuine, comparison_with_guest, outcome_of};
