//! Splits a line of IR into tokens.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A keyword, type or number.
    Word(&'a str),
    /// `%name`
    Local(&'a str),
    /// `@name`
    Global(&'a str),
    /// `!name`
    Metadata(&'a str),
    /// A string, with its escapes still in it.
    Quoted(&'a str),
    Mark(char),
    End,
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Word(word) => write!(f, "`{word}`"),
            Self::Local(name) => write!(f, "`%{name}`"),
            Self::Global(name) => write!(f, "`@{name}`"),
            Self::Metadata(name) => write!(f, "`!{name}`"),
            Self::Quoted(_) => f.write_str("a string"),
            Self::Mark(mark) => write!(f, "`{mark}`"),
            Self::End => f.write_str("the end of the line"),
        }
    }
}

fn is_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_.$-+#".contains(c)
}

/// The first token of `line`, and the rest of the line.
pub(super) fn split(line: &str) -> (Token<'_>, &str) {
    let line = line.trim_start();
    let mut chars = line.chars();
    let (make, text): (fn(_) -> _, _) = match chars.next() {
        None | Some(';') => return (Token::End, ""),
        Some('%') => (Token::Local, chars.as_str()),
        Some('@') => (Token::Global, chars.as_str()),
        Some('!') => (Token::Metadata, chars.as_str()),
        Some('"') => (Token::Quoted, line),
        Some(c) if is_name(c) => (Token::Word, line),
        Some(mark) => return (Token::Mark(mark), chars.as_str()),
    };
    let (name, rest) = match text.strip_prefix('"') {
        Some(quoted) => match quoted.split_once('"') {
            Some(parts) => parts,
            None => return (Token::Mark('"'), quoted),
        },
        None => text.split_at(text.find(|c| !is_name(c)).unwrap_or(text.len())),
    };
    (make(name), rest)
}

/// The bytes of a string, in which `\\` is a backslash and `\XX` a byte in hexadecimal.
pub(super) fn unescape(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut rest = text.bytes();
    while let Some(byte) = rest.next() {
        let digit = |byte: u8| char::from(byte).to_digit(16);
        bytes.push(match byte {
            b'\\' => match rest.next()? {
                b'\\' => b'\\',
                high => (digit(high)? * 16 + digit(rest.next()?)?) as u8,
            },
            plain => plain,
        });
    }
    Some(bytes)
}
