//! Gathers lines into entries. A definition is raced as a whole, and can be dropped unfinished.

use bc_job::Language;

/// The lines of `entry` without their text, so that later lines keep their numbers.
pub(crate) fn blanked(entry: &[u8]) -> Vec<u8> {
    let newlines = entry.iter().filter(|&&byte| byte == b'\n');
    newlines.copied().collect()
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Within {
    #[default]
    Code,
    String,
    Comment,
}

/// The lines of a statement that is not yet complete.
#[derive(Default)]
pub(crate) struct Unfinished {
    text: Vec<u8>,
    within: Within,
    /// Open braces in bc, and open brackets in dc.
    depth: usize,
    /// A head such as `if (x)` still lacks its body, or the line ended in a backslash.
    wants_more: bool,
}

impl Unfinished {
    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    pub(crate) fn take(&mut self) -> Vec<u8> {
        std::mem::take(self).text
    }

    /// Adds a line, and gives the entry if that completes it.
    pub(crate) fn push(&mut self, language: Language, line: &[u8]) -> Option<Vec<u8>> {
        self.text.extend(line);
        match language {
            Language::Dc => self.scan_dc(line),
            _ => self.scan_bc(line),
        }
        (self.within == Within::Code && self.depth == 0 && !self.wants_more).then(|| self.take())
    }

    fn scan_dc(&mut self, line: &[u8]) {
        let mut bytes = line.iter();
        while let Some(byte) = bytes.next() {
            match byte {
                b'[' => self.depth += 1,
                b']' => self.depth = self.depth.saturating_sub(1),
                _ if self.depth > 0 => {}
                b'#' => break,
                // Any character can name a register.
                _ if b"sSlL<>=:;".contains(byte) => drop(bytes.next()),
                _ => {}
            }
        }
    }

    fn scan_bc(&mut self, line: &[u8]) {
        // For each open parenthesis, whether it belongs to a head.
        let mut parentheses = Vec::new();
        let mut is_in_head = false;
        let mut rest = line;
        while let [byte, after @ ..] = rest {
            let mut length = 1;
            match (self.within, byte, after.first()) {
                (Within::String, b'"', _) => self.within = Within::Code,
                (Within::Comment, b'*', Some(b'/')) => (self.within, length) = (Within::Code, 2),
                (Within::String | Within::Comment, ..) => {}
                (_, b'/', Some(b'*')) => (self.within, length) = (Within::Comment, 2),
                (_, b'#', _) => break,
                _ if byte.is_ascii_whitespace() => {}
                (_, b'a'..=b'z', _) => {
                    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
                    length = rest.iter().take_while(is_in_name).count();
                    let word = &rest[..length];
                    is_in_head |= matches!(word, b"if" | b"while" | b"for" | b"define");
                    self.wants_more = word == b"else";
                }
                _ => {
                    self.wants_more = false;
                    match byte {
                        b'"' => self.within = Within::String,
                        b'{' => self.depth += 1,
                        b'}' => self.depth = self.depth.saturating_sub(1),
                        b'(' => parentheses.push(std::mem::take(&mut is_in_head)),
                        b')' => self.wants_more = parentheses.pop() == Some(true),
                        b'\\' => self.wants_more = true,
                        _ => {}
                    }
                }
            }
            rest = &rest[length..];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_ends_with_its_statement() {
        for (language, entry) in [
            (Language::Bc, "f(1) + (2\n"),
            (Language::Bc, "}\n"),
            (Language::Bc, "define f(x) {\n  return (x)\n}\n"),
            (Language::Bc, "define f(x)\n\n{ return (x) }\n"),
            (Language::Bc, "if (f(1)) /* { */\n  2 else\n  3\n"),
            (Language::Bc, "for (i = 0; i < 3; i++) f(i)\n"),
            (Language::Bc, "\"a {\nb\"\n"),
            (Language::Bc, "/* \"\n*/ 1 # {\n"),
            (Language::Bc, "12\\\r\n34\r\n"),
            (Language::Dc, "[a [b]\nc]p\n"),
            (Language::Dc, "1 s[ # [\n"),
        ] {
            let mut unfinished = Unfinished::default();
            let lines = entry.split_inclusive('\n');
            let entries = lines.filter_map(|line| unfinished.push(language, line.as_bytes()));
            assert_eq!(entries.collect::<Vec<_>>(), [entry.as_bytes()], "{entry}");
        }
    }
}
