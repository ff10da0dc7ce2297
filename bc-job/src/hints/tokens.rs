//! A loose reading of one line, which takes in what bc refuses as well as what it accepts.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Digits, points and the capitals `A` to `Z`, in any order.
    Number,
    /// A name or keyword, in any case after its first letter.
    Word,
    /// An operator or other punctuation. A string is `"`.
    Sign,
    /// A run of bytes outside ASCII.
    Foreign,
    /// Before the first token or past the last.
    Edge,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a [u8],
    /// No blank parts it from the token before.
    pub(super) joined: bool,
}

impl Token<'_> {
    pub(super) const EDGE: Self = Self {
        kind: Kind::Edge,
        text: b"",
        joined: false,
    };

    pub(super) fn is(&self, text: &str) -> bool {
        self.text == text.as_bytes()
    }

    pub(super) fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub(super) fn is_number(&self) -> bool {
        self.kind == Kind::Number
    }

    pub(super) fn is_operand(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Word)
    }

    pub(super) fn borders_statement(&self) -> bool {
        self.kind == Kind::Edge || matches!(self.text, b";" | b"{" | b"}" | b"#")
    }

    /// The value of a whole number in `base`, as far as it fits.
    pub(super) fn value(&self, base: u64) -> Option<u64> {
        self.is_number().then_some(())?;
        self.text.iter().try_fold(0_u64, |value, &digit| {
            let digit = char::from(digit).to_digit(36)?;
            Some(value.saturating_mul(base).saturating_add(digit.into()))
        })
    }

    /// The text, shortened to fit in a message.
    pub(super) fn shown(&self) -> String {
        let text = String::from_utf8_lossy(&self.text[..self.text.len().min(24)]);
        if self.text.len() > 24 {
            format!("{text}...")
        } else {
            text.into_owned()
        }
    }
}

/// The rest of a line. It is cheap to copy, which is how the rules look ahead.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tokens<'a>(pub(super) &'a [u8]);

impl<'a> Tokens<'a> {
    #[inline]
    pub(super) fn take(&mut self) -> Token<'a> {
        let code = self.0.trim_ascii_start();
        let joined = code.len() == self.0.len();
        let run = |belongs: fn(&u8) -> bool| code.iter().take_while(|byte| belongs(byte)).count();
        let (kind, length) = match code {
            [] => return Token::EDGE,
            [b'0'..=b'9' | b'A'..=b'Z' | b'.', ..] => (
                Kind::Number,
                run(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'Z' | b'.')),
            ),
            [b'a'..=b'z', ..] => (
                Kind::Word,
                run(|byte| byte.is_ascii_alphanumeric() || *byte == b'_'),
            ),
            [0x80..=0xFF, ..] => (Kind::Foreign, run(|byte| !byte.is_ascii())),
            [
                b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'<' | b'>' | b'=' | b'!',
                b'=',
                ..,
            ] => (Kind::Sign, 2),
            [sign @ (b'+' | b'-' | b'*' | b'&' | b'|'), again, ..] if sign == again => {
                (Kind::Sign, 2)
            }
            _ => (Kind::Sign, 1),
        };
        let text;
        (text, self.0) = code.split_at(length);
        Token { kind, text, joined }
    }

    pub(super) fn peek<const N: usize>(mut self) -> [Token<'a>; N] {
        std::array::from_fn(|_| self.take())
    }
}
