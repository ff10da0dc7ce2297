//! Just enough of bc's and dc's syntax to rewrite a program. It may misread an odd one, so every
//! proof checks on the host that a rewritten program still means the same.

use std::ops::Range;

/// A bc program in words, numbers, strings and signs, without its blanks and comments.
pub(super) struct Tokens<'a> {
    text: &'a [u8],
    spans: Vec<Range<usize>>,
}

/// Text to put in place of a span.
pub(super) type Edit = (Range<usize>, String);

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.'
}

const KEYWORDS: [&str; 12] = [
    "if", "else", "while", "for", "break", "continue", "return", "print", "define", "auto", "quit",
    "halt",
];

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let mut spans = Vec::new();
        let mut start = 0;
        while start < text.len() {
            let rest = &text[start..];
            let through = |from: usize, end: &[u8]| {
                let found = rest[from..].windows(end.len()).position(|run| run == end);
                found.map_or(rest.len(), |at| from + at + end.len())
            };
            let (length, is_token) = match rest {
                [b' ' | b'\t' | b'\r', ..] => (1, false),
                [b'\\', b'\n', ..] => (2, false),
                [b'/', b'*', ..] => (through(2, b"*/"), false),
                [b'#', ..] => (
                    rest.iter().take_while(|&&byte| byte != b'\n').count(),
                    false,
                ),
                [b'"', ..] => (through(1, b"\""), true),
                [b'+', b'+', ..] | [b'-', b'-', ..] => (2, true),
                [b'+' | b'-' | b'*' | b'/' | b'%' | b'^', b'=', ..] => (2, true),
                _ => {
                    let word = rest.iter().take_while(|&&byte| is_word(byte));
                    (word.count().max(1), true)
                }
            };
            spans.extend(is_token.then_some(start..start + length));
            start += length;
        }
        Self { text, spans }
    }

    /// The signs, keywords and called functions, which tell one sort of program from another.
    pub(super) fn features(&self) -> impl Iterator<Item = &[u8]> {
        let is_feature = |&index: &usize| match self.get(index) {
            [b'"' | b'\n' | b';' | b'(' | b')' | b',' | b'{' | b'}', ..] => false,
            [first, ..] if is_word(*first) => {
                self.is(index, &KEYWORDS)
                    || self.is(index, &["scale", "ibase", "obase"])
                    || self.is(index + 1, &["("])
            }
            _ => true,
        };
        self.indices()
            .filter(is_feature)
            .map(|index| self.get(index))
    }

    pub(super) fn indices(&self) -> Range<usize> {
        0..self.spans.len()
    }

    pub(super) fn span(&self, index: usize) -> Range<usize> {
        self.spans[index].clone()
    }

    /// Empty beyond either end, so that an index may wrap below zero.
    fn get(&self, index: usize) -> &[u8] {
        let span = self.spans.get(index);
        span.map_or(&[], |span| &self.text[span.clone()])
    }

    pub(super) fn is(&self, index: usize, choices: &[&str]) -> bool {
        let token = self.get(index);
        choices.iter().any(|choice| choice.as_bytes() == token)
    }

    pub(super) fn follows(&self, index: usize, choices: &[&str]) -> bool {
        self.is(index.wrapping_sub(1), choices)
    }

    fn is_name_or_number(&self, index: usize) -> bool {
        self.get(index).first().is_some_and(|&byte| is_word(byte)) && !self.is(index, &KEYWORDS)
    }

    /// The bracket that pairs with the one at `index`, in either direction.
    fn partner(&self, index: usize) -> Option<usize> {
        let step = if self.is(index, &["(", "["]) { 1 } else { -1 };
        let (mut at, mut depth) = (index, 0);
        while at < self.spans.len() {
            depth += i32::from(self.is(at, &["(", "["])) - i32::from(self.is(at, &[")", "]"]));
            if depth == 0 {
                return Some(at);
            }
            at = at.wrapping_add_signed(step);
        }
        None
    }

    /// Whether this `)` pairs with a `(` after one of `keywords`.
    fn closes(&self, index: usize, keywords: &[&str]) -> bool {
        self.is(index, &[")"])
            && (self.partner(index)).is_some_and(|open| self.follows(open, keywords))
    }

    pub(super) fn ends_head(&self, index: usize) -> bool {
        self.closes(index, &["if", "while", "for"])
    }

    fn ends_operand(&self, index: usize) -> bool {
        if self.is(index, &["++", "--"]) {
            let place = index.wrapping_sub(1);
            return self.is_name_or_number(place) || self.is(place, &["]"]);
        }
        self.is_name_or_number(index)
            || self.is(index, &["]"]) && !self.follows(index, &["["])
            || self.is(index, &[")"]) && !self.ends_head(index)
    }

    /// The last token of each expression that a statement or a bracket ends.
    pub(super) fn expression_ends(&self) -> Vec<usize> {
        let mut in_declaration = false;
        let is_end = |&index: &usize| {
            in_declaration = self.is(index, &["define", "auto"])
                || in_declaration && !self.is(index, &["\n", ";", "{"]);
            !in_declaration
                && self.is(index + 1, &["\n", ";", "}", ")", ""])
                && self.ends_operand(index)
                && !self.closes(index, &["return"])
        };
        self.indices().filter(is_end).collect()
    }

    /// The first token of the operand that ends at `last`, with its signs.
    fn operand_start(&self, last: usize) -> Option<usize> {
        if !self.ends_operand(last) {
            return None;
        }
        let mut at = last - usize::from(self.is(last, &["++", "--"]));
        if self.is(at, &[")", "]"]) {
            at = self.partner(at)?;
            at -= usize::from(self.is_name_or_number(at.wrapping_sub(1)));
        }
        while self.follows(at, &["-", "++", "--"]) && !self.ends_operand(at.wrapping_sub(2)) {
            at -= 1;
        }
        Some(at)
    }

    /// The last token of the operand that starts at `first`, with any powers of it.
    fn power_end(&self, first: usize) -> Option<usize> {
        let mut at = first;
        loop {
            while self.is(at, &["-", "++", "--"]) {
                at += 1;
            }
            at += usize::from(self.is_name_or_number(at) && self.is(at + 1, &["(", "["]));
            if self.is(at, &["(", "["]) {
                at = self.partner(at)?;
            }
            at += usize::from(self.is(at + 1, &["++", "--"]));
            if !self.is(at + 1, &["^"]) {
                return self.ends_operand(at).then_some(at);
            }
            at += 2;
        }
    }

    /// Turns each use of `^` or `%` into a call of `function`.
    pub(super) fn operator_to_call(&self, operator: &str, function: &str) -> Vec<Edit> {
        let binds_left: &[&str] = if operator == "^" {
            &[]
        } else {
            &["*", "/", "%", "^"]
        };
        let call = |index: usize| {
            let mut first = self.operand_start(index.wrapping_sub(1))?;
            while self.follows(first, binds_left) {
                first = self.operand_start(first.wrapping_sub(2))?;
            }
            let (start, end) = (
                self.span(first).start,
                self.span(self.power_end(index + 1)?).end,
            );
            Some([
                (start..start, format!(" {function}(")),
                (self.span(index), ",".to_owned()),
                (end..end, ")".to_owned()),
            ])
        };
        let uses = self.indices().filter(|&index| self.is(index, &[operator]));
        uses.filter_map(call).flatten().collect()
    }

    /// Puts `prefix` before the name in each call of `function`, unless the program defines it.
    pub(super) fn redirect_calls(&self, function: &str, prefix: &str) -> Vec<Edit> {
        let is_use = |&index: &usize| self.is(index, &[function]) && self.is(index + 1, &["("]);
        let uses = || self.indices().filter(is_use);
        if uses().any(|index| self.follows(index, &["define", "void"])) {
            return Vec::new();
        }
        let rename = |index| (self.span(index), format!("{prefix}{function}"));
        uses().map(rename).collect()
    }

    /// Where each statement outside all brackets ends, after its `;` or newline.
    pub(super) fn statement_ends(&self) -> Vec<usize> {
        let mut depth = 0_usize;
        let is_end = |&index: &usize| {
            depth += usize::from(self.is(index, &["(", "{"]));
            depth = depth.saturating_sub(usize::from(self.is(index, &[")", "}"])));
            depth == 0 && self.is(index, &[";", "\n"])
        };
        let ends = self.indices().filter(is_end);
        ends.map(|index| self.span(index).end).collect()
    }
}

/// Where each line of dc ends, outside all strings.
pub(super) fn dc_line_ends(text: &[u8]) -> Vec<usize> {
    let mut depth = 0_usize;
    let is_end = |&at: &usize| {
        depth += usize::from(text[at] == b'[');
        depth = depth.saturating_sub(usize::from(text[at] == b']'));
        depth == 0 && text[at] == b'\n'
    };
    (0..text.len()).filter(is_end).map(|at| at + 1).collect()
}

/// The text with these edits, which must not overlap, or `None` if there are none.
pub(super) fn apply(text: &[u8], mut edits: Vec<Edit>) -> Option<Vec<u8>> {
    edits.first()?;
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    let (mut edited, mut copied) = (Vec::new(), 0);
    for (span, replacement) in edits {
        edited.extend(&text[copied..span.start]);
        edited.extend(replacement.bytes());
        copied = span.end;
    }
    edited.extend(&text[copied..]);
    Some(edited)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_become_calls_with_their_own_operands() {
        for (operator, before, after) in [
            ("%", "1+2*-x[i]%3^4*5", "1+ f(2*-x[i],3^4)*5"),
            ("%", "a%b%c", " f( f(a,b),c)"),
            (
                "%",
                "if (a) (b)%g(1) /* % */",
                "if (a)  f((b),g(1)) /* % */",
            ),
            ("^", "1-2^3^-x++; y^=2", "1- f(2, f(3,-x++)); y^=2"),
            ("^", "2*-.1^3; \"^\"", "2* f(-.1,3); \"^\""),
        ] {
            let edits = Tokens::new(before.as_bytes()).operator_to_call(operator, "f");
            let edited = apply(before.as_bytes(), edits).unwrap();
            assert_eq!(String::from_utf8_lossy(&edited), after);
        }
    }

    #[test]
    fn any_text_can_be_rewritten() {
        let mut dice = fastrand::Rng::with_seed(1);
        let alphabet = b"()[]{}%^*/-+=\"#\\\n; a1.\xff";
        for _ in 0..5000 {
            let text: Vec<u8> = (0..dice.usize(..12))
                .map(|_| alphabet[dice.usize(..alphabet.len())])
                .collect();
            let tokens = Tokens::new(&text);
            for operator in ["%", "^"] {
                let edited = apply(&text, tokens.operator_to_call(operator, "f"));
                assert!(edited.is_none_or(|edited| edited.len() > text.len()));
            }
            assert!(tokens.expression_ends().is_sorted() && tokens.statement_ends().is_sorted());
        }
    }
}
