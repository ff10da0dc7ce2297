//! The conditions of `if` and `assert`, and the expressions in them.

use std::cmp::Ordering;
use std::fmt;

use super::location::Span;
use super::words::{Switches, after, first_word, quoted};
use crate::Computer;

const DEEPEST: usize = 32;
/// From the loosest to the tightest.
const OPERATORS: [&str; 6] = [
    "||",
    "&&",
    "== != <= >= <> < > = equ neq lss leq gtr geq",
    "| & ^",
    "+ -",
    "* / %",
];

pub(super) enum Value {
    Number(i64),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl Value {
    fn number(&self) -> Option<i64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(text) => text.trim().parse().ok(),
        }
    }

    fn is_true(&self) -> bool {
        (self.number()).map_or_else(|| !self.to_string().is_empty(), |number| number != 0)
    }
}

impl Computer {
    /// Whether the condition that a text begins with holds, and what follows it.
    pub(super) fn test<'a>(&self, text: &'a str) -> Result<(bool, &'a str), String> {
        let mut switches = Switches::default();
        let text = switches.take(text);
        let negated = after("not", text);
        let text = negated.unwrap_or(text);
        let (holds, rest) = if let Some(text) = after("exist", text) {
            let (name, rest) = quoted(text).unwrap_or(first_word(text));
            (self.files.exists(&self.find(name.as_ref())), rest)
        } else {
            let mut reader =
                Reader::new(self, after("cpu", text).unwrap_or(text), switches.has(b'i'));
            // Without parentheses it is a place and an octal value, as in `if 1000=5`.
            reader.is_octal = !reader.rest.starts_with('(');
            reader.wants_place = reader.is_octal;
            (reader.expression(0)?.is_true(), reader.rest)
        };
        Ok((holds != negated.is_some(), rest))
    }

    pub(super) fn evaluate(&self, text: &str, ignores_case: bool) -> Result<Value, String> {
        let mut reader = Reader::new(self, text, ignores_case);
        match (reader.expression(0)?, reader.rest) {
            (value, "") => Ok(value),
            (_, rest) => Err(format!("`{rest}` is not expected in the expression")),
        }
    }
}

struct Reader<'a, 'b> {
    computer: &'b Computer,
    rest: &'a str,
    ignores_case: bool,
    is_octal: bool,
    /// Whether a number that comes next is an address.
    wants_place: bool,
    depth: usize,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(computer: &'b Computer, text: &'a str, ignores_case: bool) -> Self {
        Self {
            computer,
            rest: text.trim_start(),
            ignores_case,
            is_octal: false,
            wants_place: false,
            depth: 0,
        }
    }

    fn take(&mut self, token: &str) -> bool {
        let Some((start, rest)) = self.rest.split_at_checked(token.len()) else {
            return false;
        };
        let runs_on = match token {
            "|" | "&" => rest.starts_with(token),
            _ => token.len() == 3 && rest.starts_with(char::is_alphanumeric),
        };
        let is_there = start.eq_ignore_ascii_case(token) && !runs_on;
        if is_there {
            self.rest = rest.trim_start();
        }
        is_there
    }

    fn expression(&mut self, level: usize) -> Result<Value, String> {
        let Some(operators) = OPERATORS.get(level) else {
            return self.operand();
        };
        let mut left = self.expression(level + 1)?;
        while let Some(operator) = operators.split(' ').find(|it| self.take(it)) {
            let right = self.expression(level + 1)?;
            left = Value::Number(self.combine(&left, operator, &right)?);
        }
        Ok(left)
    }

    fn combine(&self, left: &Value, operator: &str, right: &Value) -> Result<i64, String> {
        let numbers = left.number().zip(right.number());
        let text = |value: &Value| match self.ignores_case {
            true => value.to_string().to_lowercase(),
            false => value.to_string(),
        };
        let order = numbers.map_or_else(|| text(left).cmp(&text(right)), |(a, b)| a.cmp(&b));
        let arithmetic = |apply: fn(i64, i64) -> Option<i64>| {
            let result = numbers.and_then(|(left, right)| apply(left, right));
            result.ok_or(format!("`{left} {operator} {right}` has no value"))
        };
        Ok(i64::from(match operator {
            "||" => left.is_true() || right.is_true(),
            "&&" => left.is_true() && right.is_true(),
            "==" | "=" | "equ" => order == Ordering::Equal,
            "!=" | "<>" | "neq" => order != Ordering::Equal,
            "<" | "lss" => order == Ordering::Less,
            "<=" | "leq" => order != Ordering::Greater,
            ">" | "gtr" => order == Ordering::Greater,
            ">=" | "geq" => order != Ordering::Less,
            "|" => return arithmetic(|left, right| Some(left | right)),
            "&" => return arithmetic(|left, right| Some(left & right)),
            "^" => return arithmetic(|left, right| Some(left ^ right)),
            "+" => return arithmetic(i64::checked_add),
            "-" => return arithmetic(i64::checked_sub),
            "*" => return arithmetic(i64::checked_mul),
            "/" => return arithmetic(i64::checked_div),
            _ => return arithmetic(i64::checked_rem),
        }))
    }

    fn operand(&mut self) -> Result<Value, String> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err("the expression is nested too deeply".into());
        }
        let wants_place = std::mem::take(&mut self.wants_place);
        let value = if self.take("(") {
            let value = self.expression(0)?;
            self.take(")").then_some(value).ok_or("a `)` is missing")?
        } else if self.take("!") {
            Value::Number((!self.operand()?.is_true()).into())
        } else if self.take("-") {
            let operand = self.operand()?;
            Value::Number(self.combine(&Value::Number(0), "-", &operand)?)
        } else if let Some((text, rest)) = quoted(self.rest) {
            self.rest = rest;
            Value::Text(text.into())
        } else {
            let end = (self.rest).find(|it: char| !it.is_ascii_alphanumeric() && it != '_');
            let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            self.rest = rest.trim_start();
            self.word(word, wants_place)?
        };
        self.depth -= 1;
        Ok(value)
    }

    /// A number, a register or a variable.
    fn word(&self, word: &str, wants_place: bool) -> Result<Value, String> {
        if word.is_empty() {
            return Err("a value is missing".into());
        } else if word.starts_with(|first: char| first.is_ascii_digit()) && !wants_place {
            let number = match word.strip_prefix("0x") {
                Some(digits) => i64::from_str_radix(digits, 16),
                None if self.is_octal || word.starts_with('0') => i64::from_str_radix(word, 8),
                None => word.parse(),
            };
            return (number.map(Value::Number)).map_err(|_| format!("`{word}` is not a number"));
        }
        let (machine, script) = (&self.computer.machine, self.computer.script.as_ref());
        // A variable hides a register, for `n` and `c` are natural names.
        let value = script.and_then(|it| it.variables.get(word, machine.now() / crate::SECOND));
        let place = Span::parse(word).ok().and_then(|it| it.locations().next());
        Ok(match (value, place) {
            (None, Some(place)) => Value::Number(place.value(machine)?.into()),
            (value, _) => Value::Text(value.unwrap_or_default()),
        })
    }
}
