//! The words, switches and strings that a command is made of.

use std::path::PathBuf;

pub(super) fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// The first of `names` that a word begins, in either case.
pub(super) fn expand(word: &str, names: &'static str) -> Option<&'static str> {
    let word = word.to_ascii_lowercase();
    let mut names = names.split_ascii_whitespace();
    names.find(|name| !word.is_empty() && name.starts_with(&word))
}

/// What follows a first word, if that is `keyword`.
pub(super) fn after<'a>(keyword: &str, text: &'a str) -> Option<&'a str> {
    let (word, rest) = first_word(text);
    word.eq_ignore_ascii_case(keyword).then_some(rest)
}

/// The letters that follow a `-`.
#[derive(Clone, Copy, Default)]
pub(super) struct Switches(u32);

impl Switches {
    /// Adds those at the start of a text, and gives the rest.
    pub(super) fn take<'a>(&mut self, mut text: &'a str) -> &'a str {
        while let (word, rest) = first_word(text)
            && let Some(letters) = word.strip_prefix('-')
            && !letters.is_empty()
            && letters.bytes().all(|byte| byte.is_ascii_alphabetic())
        {
            for letter in letters.bytes() {
                self.0 |= 1 << (letter.to_ascii_lowercase() - b'a');
            }
            text = rest;
        }
        text
    }

    pub(super) fn has(self, letter: u8) -> bool {
        self.0 & 1 << (letter - b'a') != 0
    }
}

/// What is between the quotes that a text begins with, and what follows them.
pub(super) fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = *text.as_bytes().first().filter(|it| b"\"'".contains(it))?;
    let mut is_escaped = false;
    let length = text.bytes().skip(1).position(|byte| {
        let ends = byte == quote && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        ends
    })?;
    Some((&text[1..=length], text[length + 2..].trim_start()))
}

/// The same for a string that must be there.
pub(super) fn string(text: &str) -> Result<(&str, &str), String> {
    quoted(text).ok_or_else(|| "a string in quotes is missing, or its closing quote".into())
}

/// Splits a text at its first `;` that is in no string.
pub(super) fn first_statement(text: &str) -> (&str, &str) {
    let (bytes, mut at) = (text.as_bytes(), 0);
    // After one quote that is never closed, looking again would take quadratic time.
    let mut unclosed = Vec::new();
    while let Some(&byte) = bytes.get(at) {
        let is_in_word = at > 0 && bytes[at - 1].is_ascii_alphanumeric();
        match byte {
            b';' => return (text[..at].trim_end(), text[at + 1..].trim_start()),
            b'"' | b'\'' if !is_in_word && !unclosed.contains(&byte) => match quoted(&text[at..]) {
                Some((inside, _)) => at += inside.len() + 1,
                None => unclosed.push(byte),
            },
            _ => {}
        }
        at += 1;
    }
    (text, "")
}

/// The commands of an action list.
pub(super) fn actions(mut text: &str) -> Vec<String> {
    let mut actions = Vec::new();
    while !text.is_empty() {
        let action;
        (action, text) = first_statement(text);
        if !action.is_empty() {
            actions.push(action.into());
        }
    }
    actions
}

/// The bytes that a string stands for, with C's escapes and `\e`.
pub(super) fn unescape(text: &str) -> Result<Vec<u8>, String> {
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let number = |digits: &str, radix, most| {
            let is_digit = |digit: &char| digit.is_digit(radix);
            let count = digits.chars().take(most).take_while(is_digit).count();
            Some((u8::from_str_radix(&digits[..count], radix).ok()?, count))
        };
        let first = escape.chars().next().unwrap_or(' ');
        let found = match first {
            '0'..='7' => number(escape, 8, 3),
            'x' => number(&escape[1..], 16, 2).map(|(byte, count)| (byte, count + 1)),
            _ => ("rntabfve\\'\"?".find(first))
                .map(|index| (b"\r\n\t\x07\x08\x0c\x0b\x1b\\'\"?"[index], 1)),
        };
        let (byte, length) = found.ok_or_else(|| format!("`\\{first}` is no escape"))?;
        bytes.push(byte);
        rest = &escape[length..];
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

/// A text without the quotes that may be round it.
pub(super) fn unquoted(text: &str) -> &str {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or(inside('\'')).unwrap_or(text)
}

/// Words, which may be in quotes.
pub(super) fn arguments(mut text: &str) -> Vec<String> {
    let mut arguments = Vec::new();
    while !text.is_empty() {
        let argument;
        (argument, text) = quoted(text).unwrap_or(first_word(text));
        arguments.push(argument.into());
    }
    arguments
}

pub(super) fn path(text: &str) -> Result<PathBuf, String> {
    match unquoted(text) {
        "" => Err("the file's name is missing".into()),
        name => Ok(name.into()),
    }
}

pub(super) fn decimal(text: &str) -> Result<u64, String> {
    (text.parse()).map_err(|_| format!("`{text}` is not a decimal number"))
}

/// The count in `[3]` at the start of a text, or else 1, and the rest.
pub(super) fn repeat_count(text: &str) -> Result<(u64, &str), String> {
    match text.strip_prefix('[').and_then(|it| it.split_once(']')) {
        Some((count, rest)) => Ok((decimal(count)?, rest.trim_start())),
        None => Ok((1, text)),
    }
}
