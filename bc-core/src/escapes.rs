//! The escapes in strings that are printed.

use core::mem;

use crate::Buffer;

/// Replaces the escapes in `text`. One that means nothing is dropped, unless `keeps_unknown`,
/// which also makes `\e` a backslash.
#[inline]
pub(crate) fn unescape(text: &mut Buffer<u8>, keeps_unknown: bool) {
    let (mut from, mut to, mut is_escaped) = (0, 0, false);
    while let Some(&byte) = text.get(from) {
        from += 1;
        let byte = match (mem::take(&mut is_escaped), byte) {
            (false, b'\\') if !(keeps_unknown && from == text.len()) => {
                is_escaped = true;
                continue;
            }
            (false, _) | (true, b'\\') => byte,
            (true, b'a') => 0x07,
            (true, b'b') => 0x08,
            (true, b'f') => 0x0C,
            (true, b'n') => b'\n',
            (true, b'q') => b'"',
            (true, b'r') => b'\r',
            (true, b't') => b'\t',
            (true, _) if keeps_unknown => {
                from -= usize::from(byte != b'e');
                b'\\'
            }
            (true, _) => continue,
        };
        if let Some(slot) = text.get_mut(to) {
            *slot = byte;
        }
        to += 1;
    }
    text.truncate(to);
}
