//! Habits from other calculators, which no dialect takes as they are meant.

use bc_core::Syntax;

use super::modern::function_syntax;
use super::{Bracket, Place, Rules};
use crate::hints::newer::Choice;
use crate::hints::tokens::{Kind, Token};
use crate::hints::topic::{COMMA, FRACTIONAL_EXPONENT, Finding, Topic, pasted};

impl Rules {
    pub(super) fn slip(&self, place: &Place) -> Option<Finding> {
        let Place {
            before,
            token,
            after,
            ..
        } = place;
        match (token.kind, token.text) {
            (Kind::Number, _) if self.is_plain_decimal(place) => None,
            (Kind::Number, _) => self.number(place).or_else(|| self.large_digit(token)),
            (Kind::Word, _) => self.word(place),
            (Kind::Foreign, bytes) => pasted(bytes),
            (_, b",") => self.comma(place),
            (_, b"+") => self.plus(place),
            (_, b"=") if self.allows(Syntax::OldAssignment) => self.old_subtraction(place),
            (_, b"^" | b"^=") => self.fractional_exponent(place),
            (_, b"**") => Topic::Operator.advise("** is not an operator; type ^ for a power"),
            (_, b"%")
                if before.is_number()
                    && (after.borders_statement() || after.is_any(&[")", "*"])) =>
            {
                Topic::Operator.advise("% is the remainder; for a percentage, divide by 100")
            }
            (_, b"!") if self.statement.follows_operand => {
                Topic::Operator.advise(if self.allows(Syntax::ExtendedLibrary) {
                    "! is not the factorial; for n! type f(n) in bc -l"
                } else {
                    "bc has no factorial; multiply in a loop"
                })
            }
            (_, b"$") if after.is_number() => {
                Topic::Pasted.advise("$ is not understood; leave units out")
            }
            (_, b"'" | b"_") if before.is_number() && after.is_number() && token.joined => {
                digit_groups()
            }
            _ => None,
        }
    }

    /// Nearly every constant is one, and a long script has millions.
    fn is_plain_decimal(&self, place: &Place) -> bool {
        let mut others = place
            .token
            .text
            .iter()
            .filter(|byte| !byte.is_ascii_digit());
        self.ibase == Some(10)
            && !place.after.is_operand()
            && others
                .next()
                .is_none_or(|&other| other == b'.' && others.next().is_none())
    }

    fn number(&self, place: &Place) -> Option<Finding> {
        let Place { token, after, .. } = place;
        let is_decimal = self.ibase == Some(10);
        let has_exponents = self.allows(Syntax::PointOperators);
        let (mut points, mut capitals) = (0, 0);
        for byte in token.text {
            points += usize::from(*byte == b'.');
            capitals += usize::from(byte.is_ascii_uppercase());
        }
        if capitals == 1 && is_decimal && has_capital_exponent(place) {
            return Topic::ExponentNotation.advise(if has_exponents {
                "E is read as a digit; type 2.5e3 for 2.5E+3"
            } else {
                "E is read as a digit, since bc has no exponent notation; type 2.5*10^3 for 2.5E+3"
            });
        }
        if points > 1 || after.is_number() && !self.allows(Syntax::SpacedDigits) && capitals == 0 {
            return digit_groups();
        }
        if capitals == token.text.len()
            && (after.is("=") || after.kind == Kind::Word && after.joined && !after.is("else"))
        {
            return Topic::Capitals.advise("capitals are digits in bc; type names in lower case");
        }
        if after.kind != Kind::Word {
            return None;
        }
        if after.joined && has_exponents && has_small_exponent(place) {
            (after.is("e") && place.rest.peek::<1>()[0].is("+")).then_some(())?;
            Topic::ExponentNotation.advise("an exponent takes no +; type 2.5e3 for 2.5e+3")
        } else if after.joined
            && self.ibase.is_none_or(|base| base <= 10)
            && has_small_exponent(place)
        {
            Topic::ExponentNotation.advise(
                "bc has no exponent notation; set scale, and type 2.5*10^-3 for 2.5e-3, or use --dialect modern",
            )
        } else if after.joined && token.is("0") && after.text.len() > 1 && after.text[0] == b'x' {
            Topic::HexDigits
                .advise("bc has no 0x prefix; set ibase=16 and type the digits in capitals")
        } else if after.joined
            && self.ibase == Some(16)
            && after.text.iter().all(u8::is_ascii_hexdigit)
        {
            lower_case_digits()
        } else if after.text[0] == b'x' && after.text[1..].iter().all(u8::is_ascii_digit) {
            Topic::Operator.advise("x is a variable; type * to multiply")
        } else {
            None
        }
    }

    /// A digit that `ibase` does not have. Alone before the point, it is the way to write its value.
    fn large_digit(&self, number: &Token) -> Option<Finding> {
        let checked = match number.text {
            [_] => return None,
            [_, b'.', places @ ..] => places,
            digits => digits,
        };
        let ibase = self
            .ibase
            .filter(|base| (2..36).contains(base) && !self.in_function)?;
        let digit = char::from(*checked.iter().max()?);
        let value = u64::from(digit.to_digit(36)?);
        // The other dialects refuse G to Z, and have a hint for that.
        (value >= ibase && (value < 16 || self.allows(Syntax::AllDigits))).then_some(())?;
        let cure = match value {
            ..10 => "type ibase=A to go back to decimal",
            10..16 if ibase == 10 => "leave units out, or set ibase=16 for hexadecimal",
            _ => "leave units out, and type names in lower case",
        };
        let number = number.shown();
        Topic::LargeDigit.advise(format!(
            "the {digit} in {number} is read as a digit, too large for ibase {ibase}; {cure}"
        ))
    }

    fn word(&self, place: &Place) -> Option<Finding> {
        let Place { token, after, .. } = place;
        if self.braces > 0 || self.statement.in_heading {
            return None;
        }
        match token.text {
            b"obase" | b"ibase" if after.is("=") => self.base(place),
            [b's' | b'c' | b'a' | b'l' | b'e' | b'j'] if after.is("(") => {
                (!self.has_library && !self.has_defined(token)).then_some(())?;
                let name = token.shown();
                Topic::Library.advise(format!("{name}() is in the math library; start bc with -l"))
            }
            name if after.is("(") && !self.has_defined(token) => {
                let is_modern = function_syntax(token).is_some();
                let Some(cure) = library_name(name)
                    .filter(|_| !(is_modern && self.allows(Syntax::ExtendedLibrary)))
                else {
                    return self.modern_function(token);
                };
                let other = match name {
                    b"log" => ", or log(x,base) with --dialect modern",
                    _ if is_modern => ", or use --dialect modern",
                    _ => "",
                };
                let name = token.shown();
                Topic::Library.advise(format!("bc has no {name}(); with -l, type {cure}{other}"))
            }
            _ if self.ibase == Some(16) && looks_hexadecimal(token) => {
                let is_name = self.has_hexadecimal_name || after.is_any(&["=", "(", "["]);
                lower_case_digits().filter(|_| !is_name)
            }
            _ => None,
        }
    }

    /// A base that is typed in decimal while constants are read in another.
    fn base(&self, place: &Place) -> Option<Finding> {
        let ibase = self
            .ibase
            .filter(|base| (2..=36).contains(base) && *base != 10)?;
        let [value, end] = place.rest.peek();
        let is_decimal = value.text.len() > 1 && value.text.iter().all(u8::is_ascii_digit);
        let is_meant_so = value.is_any(&["10", "16"]) || !fits_base(&value, ibase);
        (is_decimal && is_meant_so && end.borders_statement()).then_some(())?;
        let (name, value) = (place.token.shown(), value.shown());
        let cure = match (name.as_str(), value.as_str()) {
            ("ibase", "10") => "type ibase=A for ten",
            ("ibase", _) => "type ibase=A first",
            _ => "set obase before ibase",
        };
        Topic::Base.advise(format!(
            "the {value} in {name}={value} is read in ibase {ibase}; {cure}"
        ))
    }

    fn comma(&self, place: &Place) -> Option<Finding> {
        let is_list = match self.statement.brackets.last() {
            Some(bracket) => *bracket == Bracket::List,
            None => self.statement.takes_list,
        };
        (!is_list && place.before.is_number() && place.after.is_number()).then_some(())?;
        Topic::Separator.advise(COMMA)
    }

    fn plus(&self, place: &Place) -> Option<Finding> {
        let follows_equals = place.before.is("=") && place.token.joined;
        if self.statement.follows_operand || follows_equals && self.allows(Syntax::OldAssignment) {
            return None;
        }
        let has_operand = place.after.is_operand() || place.after.is("(");
        has_operand.then_some(())?;
        Topic::UnaryPlus.advise(if follows_equals {
            "bc has no unary plus; type x=5 to assign, or x+=5 to add"
        } else {
            "bc has no unary plus; leave the + out"
        })
    }

    fn old_subtraction(&self, place: &Place) -> Option<Finding> {
        (place.after.is("-") && place.after.joined && !self.knows_old_operators).then_some(())?;
        place.rest.peek::<1>()[0].joined.then_some(())?;
        let dialect = self.dialect.name;
        let option = Choice::after(self.dialect, |other| !other.allows(Syntax::OldAssignment))?;
        Topic::Negative.advise(format!(
            "x=-5 subtracts 5 from x in {dialect}; to assign, type x= -5 or use {option}"
        ))
    }

    fn fractional_exponent(&self, place: &Place) -> Option<Finding> {
        let (mut first, mut rest) = (place.after, place.rest);
        let is_bracketed = first.is("(");
        if is_bracketed {
            first = rest.take();
        }
        if first.is("-") {
            first = rest.take();
        }
        first.is_number().then_some(())?;
        let [second, third, fourth] = rest.peek();
        let is_fraction = if is_bracketed && second.is("/") && fourth.is(")") {
            (1..third.value(10)?).contains(&first.value(10)?)
        } else {
            let mut places = first.text.iter().skip_while(|byte| **byte != b'.').skip(1);
            let has_places =
                places.any(|digit| *digit != b'0' || !self.allows(Syntax::ScaledExponents));
            has_places && !second.is_any(&["$", "@"]) && (!is_bracketed || second.is(")"))
        };
        is_fraction.then_some(())?;
        Topic::FractionalExponent.advise(if self.allows(Syntax::ExtendedLibrary) {
            "an exponent must be an integer; for x^y type p(x,y) in bc -l"
        } else {
            FRACTIONAL_EXPONENT
        })
    }
}

fn digit_groups() -> Option<Finding> {
    Topic::Separator.advise("a number cannot have thousands separators; type its digits together")
}

fn lower_case_digits() -> Option<Finding> {
    Topic::HexDigits.advise("lower-case letters are names; type hexadecimal digits in capitals")
}

pub(super) fn looks_hexadecimal(word: &Token) -> bool {
    word.text.len() > 1 && word.text.iter().all(u8::is_ascii_hexdigit)
}

pub(super) fn fits_base(number: &Token, base: u64) -> bool {
    let fits = |digit: &u8| {
        char::from(*digit)
            .to_digit(36)
            .is_some_and(|digit| u64::from(digit) < base)
    };
    number.text.iter().all(fits)
}

/// `2.5E3` or `2.5E+3`, given that the number has one capital.
fn has_capital_exponent(place: &Place) -> bool {
    match place.token.text.iter().position(|byte| *byte == b'E') {
        None | Some(0) => false,
        Some(at) if at + 1 < place.token.text.len() => true,
        Some(_) => is_signed_power(place.after, place.rest.peek::<1>()[0]),
    }
}

/// `2.5e3` or `2.5e-3`.
fn has_small_exponent(place: &Place) -> bool {
    match place.after.text {
        b"e" => {
            let [sign, power] = place.rest.peek();
            is_signed_power(sign, power)
        }
        [b'e', digit, ..] => digit.is_ascii_digit(),
        _ => false,
    }
}

fn is_signed_power(sign: Token, power: Token) -> bool {
    sign.joined && sign.is_any(&["+", "-"]) && power.joined && power.is_number()
}

/// What bc calls a function that has this name elsewhere.
pub(super) fn library_name(name: &[u8]) -> Option<&'static str> {
    Some(match name {
        b"sin" => "s(x)",
        b"cos" => "c(x)",
        b"tan" => "s(x)/c(x)",
        b"atan" => "a(x)",
        b"exp" => "e(x)",
        b"ln" | b"log" => "l(x) for the natural logarithm",
        _ => return None,
    })
}
