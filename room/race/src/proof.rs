//! Why two answers differ.

use bc11_compare::{Comparison, Program, Verdict};

/// What is known of the cause of a difference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It is proved to be the deliberate difference from an original that these words describe.
    Documented(String),
    /// A PDP-11 met a limit, and was right until then.
    TooLarge,
    /// It looks like this deliberate difference, though that was not proved.
    Resembles(String),
    /// The machines speak different dialects.
    Dialect,
    /// Nothing.
    Unknown,
}

/// A difference between the host engine and one entrant, to be explained.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The entrant's place in the race.
    pub entrant: usize,
    /// Programs that end with the entry and may show the difference. The first has nothing else.
    pub programs: Vec<Vec<u8>>,
    /// What the two printed for the entry.
    pub outputs: [Vec<u8>; 2],
}

/// Runs [`Case::prove`] without holding up the race.
pub trait Prover {
    /// Starts on a case, and forgets any earlier one.
    fn begin(&mut self, case: Case);

    /// The result, once there is one.
    fn poll(&mut self) -> Option<Reason>;
}

impl Case {
    /// A case that has come from another worker.
    pub fn new(entrant: usize, programs: Vec<Vec<u8>>, outputs: [Vec<u8>; 2]) -> Self {
        Self {
            entrant,
            programs,
            outputs,
        }
    }

    /// Asks a comparison of the host and the entrant. Its verdict counts only for a program on which
    /// the two print again what they did in the race.
    pub fn prove(&self, comparison: &Comparison) -> Reason {
        let mut reason = Reason::Unknown;
        for (index, text) in self.programs.iter().enumerate() {
            let program = Program::new(String::new(), text.clone());
            let Ok(finding) = comparison.try_program(program) else {
                break;
            };
            let mut pairs = finding.outcomes.iter().zip(&self.outputs);
            if !pairs.all(|(again, raced)| match index {
                0 => again.output == *raced,
                _ => again.output.ends_with(raced),
            }) {
                continue;
            }
            match (finding.verdict, finding.resembles) {
                (Verdict::Documented(difference), _) => {
                    return Reason::Documented(difference.description().into());
                }
                (Verdict::TooLarge, _) => return Reason::TooLarge,
                (_, Some(difference)) if reason == Reason::Unknown => {
                    reason = Reason::Resembles(difference.description().into());
                }
                _ => {}
            }
        }
        reason
    }
}
