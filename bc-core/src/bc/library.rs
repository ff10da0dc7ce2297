//! The text of the extended library, from which each function is compiled when it is first called.

use crate::{Buffer, Result};

const SOURCE: &[u8] = include_bytes!("library.bc");

/// Stands for the word `define` in [`TEXT`].
const DEFINE: u8 = 0;

/// The library without its comments and spare blanks, since a PDP-11 keeps it beside the heap.
static TEXT: [u8; squeeze(&mut [])] = {
    let mut text = [0; squeeze(&mut [])];
    squeeze(&mut text);
    text
};

const fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Writes as much of the squeezed library as fits in `out`, and gives the length of it all.
const fn squeeze(out: &mut [u8]) -> usize {
    let (mut rest, mut length, mut last, mut in_string) = (SOURCE, 0, b'\n', false);
    while let [first, after @ ..] = rest {
        let mut byte = *first;
        rest = after;
        match (byte, after) {
            (b'"', _) => in_string = !in_string,
            _ if in_string => {}
            (b'#', _) => {
                while let [next, more @ ..] = rest
                    && *next != b'\n'
                {
                    rest = more;
                }
                continue;
            }
            (b' ', [next, ..]) if is_in_word(last) && is_in_word(*next) => {}
            (b' ' | b'\r', _) => continue,
            (b'\n', _) if matches!(last, b'\n' | b'{') => continue,
            (b'd', [b'e', b'f', b'i', b'n', b'e', b' ', more @ ..]) => {
                (byte, rest) = (DEFINE, more)
            }
            _ => {}
        }
        if length < out.len() {
            out[length] = byte;
        }
        (length, last) = (length + 1, byte);
    }
    length
}

/// What follows `define` in a function's definition.
pub(super) struct Entry {
    /// `void` and a space, or nothing.
    kind: &'static [u8],
    /// All from the bracket after the name.
    rest: &'static [u8],
}

impl Entry {
    /// The function of this name. With `_` before it, a name is the library's own alias for it.
    #[inline(never)]
    pub(super) fn find(name: &[u8]) -> Option<Self> {
        let plain = name.strip_prefix(b"_").unwrap_or(name);
        TEXT.split(|&byte| byte == DEFINE).find_map(|text| {
            let named = text.strip_prefix(b"void ").unwrap_or(text);
            let rest = (named.strip_prefix(plain)).or_else(|| named.strip_prefix(name))?;
            let kind = text.get(..text.len() - named.len())?;
            (rest.first() == Some(&b'(')).then_some(Self { kind, rest })
        })
    }

    /// Appends the definition, under `name`.
    pub(super) fn write(&self, name: &[u8], text: &mut Buffer<u8>) -> Result<()> {
        text.extend_from_slice(self.kind)?;
        text.extend_from_slice(name)?;
        text.extend_from_slice(self.rest)
    }
}
