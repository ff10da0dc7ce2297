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
    lines: LineCounter,
}

/// Counts line ends, each of which is LF, CR LF or CR.
#[derive(Debug, Default)]
pub(super) struct LineCounter {
    pub(super) ended: usize,
    after_return: bool,
}

impl LineCounter {
    /// Takes a byte, and says whether it is the LF of a CR LF, which was counted at its CR.
    pub(super) fn count(&mut self, byte: u8) -> bool {
        let is_counted = std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n';
        self.ended += usize::from(matches!(byte, b'\r' | b'\n') && !is_counted);
        is_counted
    }
}

impl Splitter {
    /// Calls `line` with the number and the code of each line that `text` completes.
    pub(super) fn split(&mut self, mut text: &[u8], mut line: impl FnMut(usize, &[u8])) {
        loop {
            if matches!(self.within, Within::Code) && !self.lines.after_return {
                let is_special =
                    |byte: &u8| matches!(byte, b'\n' | b'\r' | b'"' | b'#' | b'/' | b'\\');
                let (plain, rest) =
                    text.split_at(text.iter().position(is_special).unwrap_or(text.len()));
                self.keep(plain);
                text = rest;
            }
            let [byte, rest @ ..] = text else { return };
            text = rest;
            if !self.lines.count(*byte) {
                let byte = if *byte == b'\r' { b'\n' } else { *byte };
                self.within = self.step(self.within, byte, &mut line);
            }
        }
    }

    fn step(&mut self, within: Within, byte: u8, line: &mut impl FnMut(usize, &[u8])) -> Within {
        match (within, byte) {
            (Within::Code | Within::LineComment, b'\n') => {
                line(self.lines.ended, &self.code);
                self.code.clear();
                Within::Code
            }
            (Within::Code, b'"') => self.keep_and(b"\"", Within::String),
            (Within::Code, b'#') => self.keep_and(b"#", Within::LineComment),
            (Within::Code, b'/') => Within::Slash,
            (Within::Code, b'\\') => Within::Backslash,
            (Within::Code, _) => self.keep_and(&[byte], Within::Code),
            (Within::Slash, b'*') => self.keep_and(b" ", Within::Comment),
            (Within::Slash, _) => {
                self.keep(b"/");
                self.step(Within::Code, byte, line)
            }
            (Within::Backslash, b'\n') if self.code.last().is_some_and(u8::is_ascii_digit) => {
                Within::Indent
            }
            (Within::Indent, b' ' | b'\t') => Within::Indent,
            (Within::Indent, _) => self.step(Within::Code, byte, line),
            (Within::Backslash, _) | (Within::String, b'"') | (Within::CommentStar, b'/') => {
                Within::Code
            }
            (Within::Comment | Within::CommentStar, b'*') => Within::CommentStar,
            (Within::CommentStar, _) => Within::Comment,
            (within, _) => within,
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
