//! Text as editors save it, turned into UTF-8.
//!
//! A [`Decoder`] takes a stream a piece at a time, and [`decode_text`] takes a whole file.

use std::io::{self, BufRead};

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF16_LITTLE_MARK: &[u8] = b"\xFF\xFE";
const UTF16_BIG_MARK: &[u8] = b"\xFE\xFF";

/// Decodes UTF-8, or UTF-16 behind a byte order mark. The mark is kept.
pub fn decode_text(bytes: &[u8]) -> String {
    let mut utf16 = match bytes.get(..2) {
        Some(UTF16_LITTLE_MARK) => Utf16::little(),
        Some(UTF16_BIG_MARK) => Utf16::big(),
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let mut text = Vec::new();
    for &byte in bytes {
        utf16.push(byte, &mut text);
    }
    if utf16.lead.is_some() {
        push_char(char::REPLACEMENT_CHARACTER, &mut text);
    }
    String::from_utf8_lossy(&text).into_owned()
}

/// Drops a byte order mark and turns UTF-16 into UTF-8, a piece at a time. All other input passes
/// unchanged, line ends included, since a carriage return may mean something to the reader.
///
/// A complete line is never held back, so a script can converse through it.
///
/// ```
/// let mut decoder = bc11_text::Decoder::new();
/// let mut text = Vec::new();
/// decoder.push(b"\xFF\xFE6\0*\07\0\n\0", &mut text);
/// assert_eq!(text, b"6*7\n");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    state: State,
}

#[derive(Clone, Debug)]
enum State {
    /// The bytes so far may yet prove to be a mark.
    Start(Vec<u8>),
    /// One ASCII byte has passed. A zero after it means UTF-16 without a mark.
    SecondByte,
    Bytes,
    Utf16(Utf16),
}

impl Default for State {
    fn default() -> Self {
        Self::Start(Vec::new())
    }
}

impl Decoder {
    /// A decoder for one file or stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes the whole of a file.
    pub fn decode(bytes: &[u8]) -> Vec<u8> {
        let (mut decoder, mut text) = (Self::new(), Vec::new());
        decoder.push(bytes, &mut text);
        decoder.finish(&mut text);
        text
    }

    /// Decodes the next piece of input onto the end of `text`.
    pub fn push(&mut self, mut bytes: &[u8], text: &mut Vec<u8>) {
        while let [byte, rest @ ..] = bytes {
            match &mut self.state {
                State::Bytes => return text.extend_from_slice(bytes),
                State::Utf16(utf16) => utf16.push(*byte, text),
                State::SecondByte if *byte == 0 => self.state = State::Utf16(Utf16::little()),
                State::SecondByte => {
                    self.state = State::Bytes;
                    continue;
                }
                State::Start(seen) => {
                    seen.push(*byte);
                    if let Some(state) = recognise(seen, text) {
                        self.state = state;
                    }
                }
            }
            bytes = rest;
        }
    }

    /// Adds whatever was still undecided when the input ended.
    pub fn finish(&mut self, text: &mut Vec<u8>) {
        match std::mem::replace(&mut self.state, State::Bytes) {
            State::Start(seen) => text.extend(seen),
            State::Utf16(utf16) if utf16.first_byte.is_some() || utf16.lead.is_some() => {
                push_char(char::REPLACEMENT_CHARACTER, text);
            }
            _ => {}
        }
    }
}

/// Decides the encoding from the first bytes, if they are enough, and passes on those that are text.
fn recognise(seen: &[u8], text: &mut Vec<u8>) -> Option<State> {
    let (state, passed) = match seen {
        UTF8_MARK => (State::Bytes, &[][..]),
        UTF16_LITTLE_MARK => (State::Utf16(Utf16::little()), &[][..]),
        UTF16_BIG_MARK => (State::Utf16(Utf16::big()), &[][..]),
        [0 | 0xEF | 0xFE | 0xFF] | [0xEF, 0xBB] => return None,
        [0, 1..=0x7F] => (State::Utf16(Utf16::big()), &seen[1..]),
        [1..=0x7F] => (State::SecondByte, seen),
        _ => (State::Bytes, seen),
    };
    text.extend_from_slice(passed);
    Some(state)
}

#[derive(Clone, Debug)]
struct Utf16 {
    join: fn([u8; 2]) -> u16,
    first_byte: Option<u8>,
    /// The first half of a surrogate pair.
    lead: Option<u16>,
}

impl Utf16 {
    fn little() -> Self {
        Self {
            join: u16::from_le_bytes,
            first_byte: None,
            lead: None,
        }
    }

    fn big() -> Self {
        Self {
            join: u16::from_be_bytes,
            ..Self::little()
        }
    }

    fn push(&mut self, byte: u8, text: &mut Vec<u8>) {
        let Some(first) = self.first_byte.take() else {
            self.first_byte = Some(byte);
            return;
        };
        let unit = (self.join)([first, byte]);
        let (earlier, this) = match unit {
            0xD800..=0xDBFF => (self.lead.replace(unit), None),
            _ => (self.lead.take(), Some(unit)),
        };
        for decoded in char::decode_utf16(earlier.into_iter().chain(this)) {
            push_char(decoded.unwrap_or(char::REPLACEMENT_CHARACTER), text);
        }
    }
}

fn push_char(character: char, text: &mut Vec<u8>) {
    text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
}

/// A reader with a [`Decoder`] behind it.
#[derive(Debug)]
pub struct Decoded<R> {
    reader: R,
    decoder: Decoder,
    ended: bool,
}

impl<R: BufRead> Decoded<R> {
    /// Decodes `reader` from its start.
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            decoder: Decoder::new(),
            ended: false,
        }
    }

    /// Replaces `text` with the next piece, waiting only until there is one. It is left empty at
    /// the end of the input.
    pub fn read_piece(&mut self, text: &mut Vec<u8>) -> io::Result<()> {
        text.clear();
        while text.is_empty() && !self.ended {
            match self.reader.fill_buf() {
                Ok([]) => {
                    self.decoder.finish(text);
                    self.ended = true;
                }
                Ok(bytes) => {
                    let count = bytes.len();
                    self.decoder.push(bytes, text);
                    self.reader.consume(count);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8], piece: usize) -> Vec<u8> {
        let (mut decoder, mut text) = (Decoder::new(), Vec::new());
        bytes
            .chunks(piece)
            .for_each(|bytes| decoder.push(bytes, &mut text));
        decoder.finish(&mut text);
        text
    }

    fn saved_forms(text: &str) -> Vec<Vec<u8>> {
        let marked = format!("\u{FEFF}{text}");
        let mut forms = Vec::new();
        for text in [text, &marked] {
            forms.push(text.as_bytes().to_vec());
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        forms
    }

    #[test]
    fn every_saved_form_gives_the_same_text_however_it_is_cut() {
        for text in ["", "1", "\n", "\"größe ≈ 𝜋\"\r\n1+2\n"] {
            for form in saved_forms(text) {
                for piece in [1, 2, 3, 100] {
                    assert_eq!(decode(&form, piece), text.as_bytes(), "{form:?} by {piece}");
                }
            }
        }
    }

    #[test]
    fn a_complete_line_is_never_held_back() {
        for line in ["\n", "1\n"] {
            for form in saved_forms(line) {
                let mut text = Vec::new();
                Decoder::new().push(&form, &mut text);
                assert_eq!(text, line.as_bytes(), "{form:?}");
            }
        }
    }

    #[test]
    fn other_bytes_pass_unchanged() {
        for bytes in [
            &b"\xEF\xBB"[..],
            b"\xEF\n",
            b"\xFF",
            b"\0\0",
            b"1s\r l\xFF\0\x01\r\n",
        ] {
            assert_eq!(decode(bytes, 1), bytes);
        }
    }

    #[test]
    fn a_whole_file_is_decoded_as_the_standard_library_does() {
        let units = [0x41, 0xE9, 0xD835, 0xDF0B];
        for choice in 0..64 {
            let text = [
                0xFEFF,
                units[choice % 4],
                units[choice / 4 % 4],
                units[choice / 16],
            ];
            for split in [u16::to_le_bytes, u16::to_be_bytes] {
                let mut bytes = text.map(split).concat();
                assert_eq!(decode_text(&bytes), String::from_utf16_lossy(&text));
                bytes.push(b'\n');
                assert_eq!(decode_text(&bytes), String::from_utf16_lossy(&text));
            }
        }
        assert_eq!(decode_text(b"a\0\xFF"), "a\0\u{FFFD}");
    }

    #[test]
    fn damaged_utf16_is_marked() {
        assert_eq!(
            decode(b"\xFF\xFE\x00\xD8\n\x001", 1),
            "\u{FFFD}\n\u{FFFD}".as_bytes()
        );
    }
}
