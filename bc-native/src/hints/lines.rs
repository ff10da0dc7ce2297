//! Cuts bc text into logical lines, with the insides of strings and comments taken out.

/// Text past this much of one line is not looked at, which bounds the watcher's memory.
const LONGEST_LINE: usize = 4 << 20;

#[derive(Clone, Copy, Debug, Default)]
enum Within {
    #[default]
    Code,
    Slash,
    Backslash,
    /// After an escaped newline within a number, whose next line may be indented.
    Indent,
    String,
    Comment,
    CommentStar,
    LineComment,
}

/// A string becomes `"`, a comment a blank, a `#` comment `#`, and an escaped newline nothing.
#[derive(Debug, Default)]
pub(super) struct Splitter {
    within: Within,
    code: Vec<u8>,
    newlines: usize,
}

impl Splitter {
    /// Calls `line` with the number and the code of each line that `text` completes.
    pub(super) fn split(&mut self, mut text: &[u8], mut line: impl FnMut(usize, &[u8])) {
        loop {
            if let Within::Code = self.within {
                let is_special = |byte: &u8| matches!(byte, b'\n' | b'"' | b'#' | b'/' | b'\\');
                let (plain, rest) =
                    text.split_at(text.iter().position(is_special).unwrap_or(text.len()));
                self.keep(plain);
                text = rest;
            }
            let [byte, rest @ ..] = text else { return };
            self.within = match (self.within, *byte) {
                (Within::Code | Within::LineComment, b'\n') => {
                    line(self.newlines + 1, &self.code);
                    self.code.clear();
                    Within::Code
                }
                (Within::Code, b'"') => self.keep_and(b"\"", Within::String),
                (Within::Code, b'#') => self.keep_and(b"#", Within::LineComment),
                (Within::Code, b'/') => Within::Slash,
                (Within::Code, _) | (Within::Backslash, b'\r') => Within::Backslash,
                (Within::Slash, b'*') => self.keep_and(b" ", Within::Comment),
                (Within::Slash, _) => {
                    self.within = self.keep_and(b"/", Within::Code);
                    continue;
                }
                (Within::Backslash, b'\n') if self.code.last().is_some_and(u8::is_ascii_digit) => {
                    Within::Indent
                }
                (Within::Indent, b' ' | b'\t') => Within::Indent,
                (Within::Indent, _) => {
                    self.within = Within::Code;
                    continue;
                }
                (Within::Backslash, _) | (Within::String, b'"') | (Within::CommentStar, b'/') => {
                    Within::Code
                }
                (Within::Comment | Within::CommentStar, b'*') => Within::CommentStar,
                (Within::CommentStar, _) => Within::Comment,
                (within, _) => within,
            };
            self.newlines += usize::from(*byte == b'\n');
            text = rest;
        }
    }

    fn keep(&mut self, code: &[u8]) {
        let room = LONGEST_LINE - self.code.len();
        self.code.extend_from_slice(&code[..code.len().min(room)]);
    }

    fn keep_and(&mut self, code: &[u8], next: Within) -> Within {
        self.keep(code);
        next
    }
}
