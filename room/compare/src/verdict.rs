//! What two outcomes amount to, before any difference is proved to be documented.

use crate::difference::Difference;
use crate::limit;
use crate::witness::{End, Outcome, common_length};

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// The outputs agree.
    Same,
    /// Every difference is proved to be deliberate. This is the first.
    Documented(Difference),
    /// Every difference is one that the user has [accepted](crate::Accepted).
    Accepted,
    /// A PDP-11 met a limit that the host did not, and was right until then.
    TooLarge,
    /// A witness did not end in time, and the outputs agreed until then.
    Stopped,
    /// Anything else.
    Disagreement,
}

impl Verdict {
    /// One word for it, as a JSON report has.
    pub fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Documented(_) => "documented",
            Self::Accepted => "accepted",
            Self::TooLarge => "too_large",
            Self::Stopped => "stopped",
            Self::Disagreement => "disagreement",
        }
    }
}

/// How much of the host's outcome a witness must match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standard {
    /// Output, messages and status.
    Everything,
    /// The output. It must not crash, nor report failure where the host saw nothing wrong.
    OutputAndSuccess,
    /// The output, without a crash.
    Output,
}

pub(crate) fn weigh(standard: Standard, host: &Outcome, other: &Outcome) -> Verdict {
    // Only a run that was stopped may have written less than the other.
    let agree = |ours: &[u8], theirs: &[u8]| {
        ours == theirs
            || host.end == End::Stopped && theirs.starts_with(ours)
            || other.end == End::Stopped && ours.starts_with(theirs)
    };
    let is_strict = standard == Standard::Everything;
    let texts_agree =
        agree(&host.output, &other.output) && (!is_strict || agree(&host.errors, &other.errors));
    match (host.end, other.end) {
        _ if !texts_agree => {}
        (_, End::Crashed(_)) => {}
        (End::Stopped, _) | (_, End::Stopped) => return Verdict::Stopped,
        (ours, theirs) if ours == theirs => return Verdict::Same,
        _ if is_strict => {}
        (End::Exited(0), _) if standard == Standard::OutputAndSuccess && host.errors.is_empty() => {
        }
        _ => return Verdict::Same,
    }
    let met_limit = if is_strict {
        limit::guest_met_one(host, other)
    } else {
        limit::unix_met_one(host, other)
    };
    if met_limit {
        Verdict::TooLarge
    } else {
        Verdict::Disagreement
    }
}

/// The verdict on our two engines' answers to one line, each with its messages among its output as
/// on a terminal. A guest that has not finished need only be right so far.
///
/// ```
/// use bc11_compare::{Verdict, weigh_answers};
///
/// assert_eq!(weigh_answers(b"1\n256\n", b"1\n256\n", true), Verdict::Same);
/// assert_eq!(weigh_answers(b"1\n256\n", b"1\n25", false), Verdict::Stopped);
/// assert_eq!(weigh_answers(b"1\n256\n", b"1\n25", true), Verdict::Disagreement);
/// assert_eq!(weigh_answers(b"1\n256\n", b"1\nout of memory\n", true), Verdict::TooLarge);
/// assert_eq!(weigh_answers(b"1\n256\n", b"2\nout of memory\n", true), Verdict::Disagreement);
/// ```
pub fn weigh_answers(host: &[u8], guest: &[u8], guest_has_finished: bool) -> Verdict {
    if !guest_has_finished && host.starts_with(guest) {
        Verdict::Stopped
    } else if host == guest {
        Verdict::Same
    } else if limit::is_guest_limit(parting_lines(host, guest)[1]) {
        Verdict::TooLarge
    } else {
        Verdict::Disagreement
    }
}

/// The first line of output on which two witnesses part.
pub(crate) fn parting<'a>(ours: &'a Outcome, theirs: &'a Outcome) -> [&'a [u8]; 2] {
    parting_lines(&ours.output, &theirs.output)
}

fn parting_lines<'a>(ours: &'a [u8], theirs: &'a [u8]) -> [&'a [u8]; 2] {
    let is_newline = |&byte: &u8| byte == b'\n';
    let common = &ours[..common_length(ours, theirs)];
    let start = common.iter().rposition(is_newline).map_or(0, |at| at + 1);
    [ours, theirs].map(|output| output[start..].split(is_newline).next().unwrap_or_default())
}
