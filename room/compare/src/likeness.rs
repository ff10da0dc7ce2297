//! What like findings have in common, so that a report can show one for all.

use std::collections::BTreeSet;

use bc_job::Language;

use crate::comparison::{Comparison, Finding};
use crate::shrink::complaints;
use crate::syntax::Tokens;
use crate::verdict::Verdict;

/// The verdict and the witness that it concerns. For a disagreement, which should have been shrunk,
/// also how each side ended, what it complained of, and what of the language the program uses.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Likeness {
    verdict: Verdict,
    dissenter: usize,
    reason: Option<String>,
    endings: Vec<(Option<u8>, BTreeSet<String>)>,
    features: BTreeSet<Vec<u8>>,
}

impl Likeness {
    pub(crate) fn of(comparison: &Comparison, finding: &Finding) -> Self {
        let (mut endings, mut features) = (Vec::new(), BTreeSet::new());
        if finding.verdict == Verdict::Disagreement {
            let sides = [0, finding.dissenter].map(|witness| &finding.outcomes[witness]);
            endings.extend(sides.map(|side| (side.end.status(), complaints(side))));
            let text = &finding.program.text;
            if comparison.job.language == Language::Dc {
                let is_command = |byte: &&u8| !b"0123456789ABCDEF._ \n".contains(byte);
                features.extend(text.iter().filter(is_command).map(|&command| vec![command]));
            } else {
                features.extend(Tokens::new(text).features().map(<[u8]>::to_vec));
                // These come and go with the numbers that happened to be chosen.
                features.retain(|sign| !matches!(&sign[..], b"-" | b"=" | b"scale"));
            }
        }
        Self {
            verdict: finding.verdict,
            dissenter: finding.dissenter,
            reason: finding.reason.clone(),
            endings,
            features,
        }
    }
}
