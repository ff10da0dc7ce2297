//! Recognises that a PDP-11 program ran out of room, having been right until then.

use bc_core::Error;

use crate::witness::{End, Outcome, common_length, lines};

fn mentions(line: &[u8], words: &str) -> bool {
    String::from_utf8_lossy(line).to_lowercase().contains(words)
}

pub(crate) fn is_guest_limit(message: &[u8]) -> bool {
    let errors = [
        Error::OutOfMemory,
        Error::TooLarge,
        Error::CallsTooDeep,
        Error::NestedTooDeep,
    ];
    let ranges = ["scale out of range", "scale too large", "idx too big"];
    let mut limits = errors.map(Error::message).into_iter().chain(ranges);
    limits.any(|words| mentions(message, words))
}

/// Whether the guest's first message of its own names a limit, and all before it was the host's.
pub(super) fn guest_met_one(host: &Outcome, guest: &Outcome) -> bool {
    let mut host_messages = lines(&host.errors);
    // Endless recursion draws the same words from both, but at different depths.
    let first = lines(&guest.errors).enumerate().find(|&(_, message)| {
        host_messages.next() != Some(message) || mentions(message, Error::CallsTooDeep.message())
    });
    first.is_some_and(|(index, message)| {
        let position = guest.error_positions.get(index);
        is_guest_limit(message)
            && !matches!(guest.end, End::Crashed(_))
            && position.is_some_and(|&end| host.output.starts_with(&guest.output[..end]))
    })
}

/// Whether the output of Bell Labs' programs, on the emulator, is right up to a complaint of a
/// full table. They may crash after it.
pub(super) fn unix_met_one(host: &Outcome, unix: &Outcome) -> bool {
    const COMPLAINTS: [&str; 5] = [
        "out of space",
        "out of stack space",
        "program too big",
        "symbol table overflow",
        "nesting depth",
    ];
    let common = common_length(&host.output, &unix.output);
    // The complaint's first letters may happen to be the host's next ones.
    let complains = |words: &str| {
        (common.saturating_sub(words.len() - 1)..=common)
            .any(|start| unix.output[start..].starts_with(words.as_bytes()))
    };
    unix.cost.is_some() && COMPLAINTS.into_iter().any(complains)
}
