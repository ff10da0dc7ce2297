//! bc expressions. Each comes with a bound on its size, which keeps a loop from outgrowing memory.

use super::literal;
use super::statement::{Parameter, Writer};

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Loose,
    Sum,
    Product,
    Power,
    Atom,
}

pub(super) struct Expression {
    pub(super) text: String,
    /// At most this many digits stand before the point.
    digits: u32,
    binding: Binding,
}

impl Expression {
    pub(super) fn atom(text: String, digits: u32) -> Self {
        Self {
            text,
            digits,
            binding: Binding::Atom,
        }
    }

    fn constant(text: String) -> Self {
        let digits = text.find('.').unwrap_or(text.len()) as u32;
        Self::atom(text, digits)
    }

    /// Its text, in parentheses if it binds less tightly than `needed`.
    fn operand(&self, needed: Binding) -> String {
        if self.binding < needed {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }

    fn binary(&self, operator: &str, right: &Self, digits: u32) -> Self {
        let (binding, right_needs) = match operator {
            "+" | "-" => (Binding::Sum, Binding::Product),
            _ => (Binding::Product, Binding::Power),
        };
        let text = format!(
            "{} {operator} {}",
            self.operand(binding),
            right.operand(right_needs)
        );
        Self {
            text,
            digits,
            binding,
        }
    }
}

const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

impl Writer {
    pub(super) fn expression(&self, depth: u32) -> Expression {
        if depth == 0 {
            return self.leaf();
        }
        let dice = &self.dice;
        let inner = || self.expression(dice.roll(0..=depth - 1));
        if self.grammar.modern && dice.percent(20) {
            return self.modern_expression(depth - 1);
        }
        match dice.roll(0..=23) {
            0..=4 => {
                let (left, right) = (inner(), inner());
                left.binary(
                    dice.pick(&["+", "-"]),
                    &right,
                    left.digits.max(right.digits) + 1,
                )
            }
            5..=8 => {
                let (left, right) = (inner(), inner());
                left.binary("*", &right, left.digits + right.digits)
            }
            9..=11 => {
                let left = inner();
                left.binary(
                    "/",
                    &self.divisor(),
                    left.digits + self.grammar.max_scale / 2,
                )
            }
            12 => self.close_division(),
            13..=14 if !self.grammar.is_fragile() || dice.percent(3) => {
                let right = self.divisor();
                inner().binary("%", &right, right.digits)
            }
            13..=14 => self
                .integer()
                .binary("%", &self.integer(), self.grammar.max_digits),
            15..=16 => self.power(),
            17 => {
                let inner = inner();
                Expression::atom(format!("-({})", inner.text), inner.digits)
            }
            18 => self.root(),
            19 => {
                let function = dice.pick(&["length", "scale"]);
                let padding = self.grammar.unpad(" + 0");
                Expression::atom(format!("{function}({}{padding})", inner().text), 5)
            }
            20 => Expression::atom(
                format!("({})", self.assignment(depth - 1)),
                self.grammar.max_digits + 2,
            ),
            21 if self.grammar.extended => Expression {
                text: self.condition(depth - 1),
                digits: 4 * self.grammar.max_digits,
                binding: Binding::Loose,
            },
            _ => match self.call(false) {
                Some(call) => Expression::atom(call, self.grammar.max_digits),
                None => inner(),
            },
        }
    }

    /// An expression that may be stored.
    pub(super) fn bounded(&self, depth: u32) -> String {
        let value = self.expression(depth);
        if value.digits <= self.grammar.max_digits + 2 {
            return value.text;
        }
        if self.grammar.is_fragile() {
            return self.leaf().text;
        }
        value.binary("%", &self.integer(), 0).text
    }

    fn leaf(&self) -> Expression {
        let (dice, grammar) = (&self.dice, self.grammar);
        let stored = |text| Expression::atom(text, grammar.max_digits);
        match dice.roll(0..=19) {
            0..=6 => stored(self.place()),
            7 => stored(self.step()),
            8 => Expression::atom(dice.pick(&["scale", "ibase", "i", "k"]).to_owned(), 3),
            9..=11 => {
                let sign = if grammar.writes_old_forms() && dice.percent(20) {
                    '_'
                } else {
                    '-'
                };
                Expression::constant(format!("{sign}{}", literal::number(dice, grammar)))
            }
            _ => Expression::constant(literal::number(dice, grammar)),
        }
    }

    fn integer(&self) -> Expression {
        Expression::constant(literal::nonzero(&self.dice, || {
            literal::integer(&self.dice, self.grammar)
        }))
    }

    fn divisor(&self) -> Expression {
        if self.dice.percent(15) && self.grammar.allows_errors() {
            return self.leaf();
        }
        let digits = literal::nonzero(&self.dice, || literal::number(&self.dice, self.grammar));
        Expression::constant(format!("{}{digits}", self.dice.pick(&["", "", "", "-"])))
    }

    /// A quotient at or just beside a whole number, where long division must correct its guess.
    fn close_division(&self) -> Expression {
        let (divisor, quotient) = (self.integer(), self.integer());
        let nudge = Expression::constant(self.dice.roll(0..=2).to_string());
        divisor
            .binary("*", &quotient, 0)
            .binary(self.dice.pick(&["+", "-"]), &nudge, 0)
            .binary(
                self.dice.pick(&["/", "/", "%"]),
                &divisor,
                quotient.digits.max(divisor.digits) + 1,
            )
    }

    fn power(&self) -> Expression {
        let (dice, fragile) = (&self.dice, self.grammar.is_fragile());
        let (base, most) = match dice.roll(0..=3) {
            0 => (Expression::constant(dice.roll(2..=11).to_string()), 130),
            1 if !fragile => (self.leaf(), 3),
            _ => {
                let sign = dice.pick(&["", "", "-"]);
                let digits = literal::nonzero(dice, || literal::modest(dice, 99));
                (Expression::constant(format!("{sign}{digits}")), 9)
            }
        };
        let exponent = dice.roll(u32::from(fragile)..=most);
        let sign = if dice.percent(20) { "-" } else { "" };
        // A variable may be zero.
        let sign = if most == 3 && !self.grammar.allows_errors() {
            ""
        } else {
            sign
        };
        Expression {
            text: format!("{} ^ {sign}{exponent}", base.text),
            digits: base.digits.max(if sign.is_empty() { 1 } else { 9 }) * exponent + 1,
            binding: Binding::Power,
        }
    }

    fn root(&self) -> Expression {
        let radicand = match self.dice.roll(0..=3) {
            0 => {
                let side = self.integer().text;
                format!("{side} ^ 2 - {}", self.dice.roll(0..=1))
            }
            1 => format!("{0} * {0}", self.variable()),
            _ => literal::number(&self.dice, self.grammar),
        };
        Expression::atom(format!("sqrt({radicand})"), self.grammar.max_digits)
    }

    pub(super) fn variable(&self) -> &'static str {
        self.dice.pick(self.variables())
    }

    fn place(&self) -> String {
        let dice = &self.dice;
        if dice.percent(75) {
            return self.variable().to_owned();
        }
        let subscript = match dice.roll(0..=9) {
            // Seventh Edition dc does not take an unset element for zero.
            _ if self.grammar.is_fragile() => dice.roll(0..=2).to_string(),
            0 => dice
                .pick(&["255", "256", "2047", "2.9", "1 + 1"])
                .to_owned(),
            1 if self.grammar.full_extensions && !self.grammar.for_original => {
                dice.pick(&["65535", "65536", "16777215"]).to_owned()
            }
            1..=3 => dice.pick(&["i", "k", "h++"]).to_owned(),
            _ => dice.roll(0..=3).to_string(),
        };
        format!("{}[{subscript}]", self.array())
    }

    fn step(&self) -> String {
        let (operator, place) = (self.dice.pick(&["++", "--"]), self.place());
        if self.dice.percent(50) {
            format!("{operator}{place}")
        } else {
            format!("{place}{operator}")
        }
    }

    pub(super) fn assignment(&self, depth: u32) -> String {
        let (dice, grammar, place) = (&self.dice, self.grammar, self.place());
        let (operator, value) = match dice.roll(0..=15) {
            0..=2 => (dice.pick(&["+", "-"]), self.bounded(depth)),
            3 => ("*", literal::modest(dice, 9)),
            4 => ("/", self.integer().text),
            5 if !grammar.is_fragile() => ("%", self.integer().text),
            6 => (
                "^",
                dice.roll(u32::from(grammar.is_fragile())..=1).to_string(),
            ),
            _ => return format!("{place} = {}", self.bounded(depth)),
        };
        if grammar.is_posix() && !grammar.new_assignments {
            format!("{place} = {}", self.bounded(depth))
        } else if grammar.writes_old_forms() && (!grammar.new_assignments || dice.percent(50)) {
            format!("{place} ={operator} {value}")
        } else {
            format!("{place} {operator}= {value}")
        }
    }

    pub(super) fn condition(&self, depth: u32) -> String {
        let dice = &self.dice;
        let side = || self.expression(depth.min(1)).operand(Binding::Sum);
        match dice.roll(0..=9) {
            0 => side(),
            1..=2 if self.grammar.extended => {
                format!(
                    "{} {} {}",
                    self.condition(0),
                    dice.pick(&["&&", "||"]),
                    self.condition(0)
                )
            }
            // The modern original refuses a `!` that comes next after another, or after a minus sign.
            3 if self.grammar.modern && self.grammar.for_original => {
                format!("1 && !(1 && {})", self.condition(0))
            }
            3 if self.grammar.extended => format!("!({})", self.condition(0)),
            4 => format!(
                "{} {} {}",
                dice.pick(&["i", "k"]),
                dice.pick(&RELATIONS),
                dice.roll(0..=3)
            ),
            _ => format!("{} {} {}", side(), dice.pick(&RELATIONS), side()),
        }
    }

    /// A call of the library, or of a function that is already defined.
    pub(super) fn call(&self, may_be_void: bool) -> Option<String> {
        let dice = &self.dice;
        if self.library && self.loops == 0 && !self.in_function && dice.percent(70) {
            let sign = dice.pick(&["", "", "-"]);
            return Some(match dice.pick(&['s', 'c', 'a', 'l', 'e', 'j']) {
                'j' => format!(
                    "j({}, {sign}{})",
                    dice.roll(0..=4),
                    literal::modest(dice, 12)
                ),
                'l' => format!(
                    "l({})",
                    literal::nonzero(dice, || literal::modest(dice, 9999))
                ),
                'e' if self.grammar.is_fragile() && !sign.is_empty() => {
                    format!("e(-{})", literal::modest(dice, 12))
                }
                name => format!("{name}({sign}{})", literal::modest(dice, 30)),
            });
        }
        if self.functions.is_empty() || (self.in_function && self.loops > 0) {
            return None;
        }
        let function = dice.pick_from(&self.functions);
        if function.void && !may_be_void {
            return None;
        }
        let argument = |parameter: &Parameter| match parameter {
            Parameter::Countdown => dice.roll(0..=3).to_string(),
            Parameter::Number => self.leaf().text,
            Parameter::Array => format!("{}[]", self.array()),
        };
        let arguments: Vec<String> = function.parameters.iter().map(argument).collect();
        Some(format!("{}({})", function.name, arguments.join(", ")))
    }
}
