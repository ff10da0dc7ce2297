//! The condition of a breakpoint or a watchpoint.

use anyhow::{Context, Result};
use bc11_emu::{Machine, Mode, Space};

use super::{Inspector, address};

type Test = fn(&u16, &u16) -> bool;

/// A longer sign stands before the shorter one that it begins with.
const TESTS: [(&str, Test); 6] = [
    ("==", u16::eq),
    ("!=", u16::ne),
    ("<=", u16::le),
    (">=", u16::ge),
    ("<", u16::lt),
    (">", u16::gt),
];

enum Value {
    Constant(u16),
    /// With an offset.
    Register(usize, u16),
    Psw,
    /// The word at an address. Without a mode, it is in the one that the machine has stopped in.
    Word(Option<Mode>, Space, Box<Value>),
}

impl Value {
    fn parse(inspector: Inspector, text: &str) -> Result<Self> {
        let text = text.trim();
        if text == "ps" {
            return Ok(Self::Psw);
        }
        let (text, is_word) = text
            .strip_prefix('@')
            .map_or((text, false), |it| (it, true));
        if !is_word && text.starts_with('-') {
            return address::value(inspector, text).map(Self::Constant);
        }
        let at = address::parse(inspector, text, Space::Data)?;
        let value = match at.register {
            Some(number) => {
                let offset = at
                    .place
                    .address
                    .wrapping_sub(inspector.machine.register(number));
                Self::Register(number, offset)
            }
            None => Self::Constant(at.place.address),
        };
        Ok(if is_word {
            Self::Word(at.mode, at.place.space, value.into())
        } else {
            value
        })
    }

    fn of(&self, machine: &Machine) -> Option<u16> {
        match *self {
            Self::Constant(value) => Some(value),
            Self::Register(number, offset) => Some(machine.register(number).wrapping_add(offset)),
            Self::Psw => Some(machine.psw()),
            Self::Word(mode, space, ref address) => {
                machine.peek_virtual(mode.unwrap_or(machine.mode()), space, address.of(machine)?)
            }
        }
    }
}

/// Values that are ANDed together, so that a mask can pick out bits.
struct Masked(Vec<Value>);

impl Masked {
    fn parse(inspector: Inspector, text: &str) -> Result<Self> {
        let values = text.split('&').map(|text| Value::parse(inspector, text));
        values.collect::<Result<_>>().map(Self)
    }

    fn of(&self, machine: &Machine) -> Option<u16> {
        let mut values = self.0.iter();
        values.try_fold(!0, |bits, value| Some(bits & value.of(machine)?))
    }
}

struct Comparison(Masked, Test, Masked);

impl Comparison {
    fn parse(inspector: Inspector, text: &str) -> Result<Self> {
        let split = |&(sign, test): &(&str, Test)| Some((text.split_once(sign)?, test));
        let ((left, right), test) = TESTS.iter().find_map(split).with_context(|| {
            format!(
                "`{}` is no comparison; write one as in `r0 == 5` or `@count > 100`",
                text.trim()
            )
        })?;
        Ok(Self(
            Masked::parse(inspector, left)?,
            test,
            Masked::parse(inspector, right)?,
        ))
    }

    /// One with a word that cannot be read does not hold.
    fn holds(&self, machine: &Machine) -> bool {
        let Self(left, test, right) = self;
        let values = left.of(machine).zip(right.of(machine));
        values.is_some_and(|(left, right)| test(&left, &right))
    }
}

/// It holds if all the comparisons of any one list do.
pub(super) struct Condition(Vec<Vec<Comparison>>);

impl Condition {
    pub(super) fn parse(inspector: Inspector, text: &str) -> Result<Self> {
        let all = |text: &str| {
            let comparisons = text.split("&&");
            comparisons
                .map(|text| Comparison::parse(inspector, text))
                .collect()
        };
        text.split("||").map(all).collect::<Result<_>>().map(Self)
    }

    pub(super) fn holds(&self, machine: &Machine) -> bool {
        self.0
            .iter()
            .any(|all| all.iter().all(|one| one.holds(machine)))
    }
}
