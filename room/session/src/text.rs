//! Text that comes from files.

/// Text from a snapshot, which must not be able to command the host's terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}
