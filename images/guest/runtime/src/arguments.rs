//! The command line. Each flag is an argument of its own; `docs/guest.md` lists them.

use core::slice;

use bc_core::{Extensions, Settings};

/// What is left of `argv`: pointers to strings, as far as a null one. Only start-up makes one.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Arguments(*const *const u8);

/// One option with its value, or a file name.
pub(crate) struct Argument {
    /// The option's letter: [`FILE`] for a plain name, [`IN_TURN`] for `-` alone, and `?` for
    /// something malformed.
    pub(crate) letter: u8,
    /// The value, or else the option itself. A zero byte follows it.
    pub(crate) text: &'static [u8],
}

pub(crate) const FILE: u8 = b'f';
pub(crate) const EXPRESSION: u8 = b'e';
pub(crate) const EXPRESSION_FILE: u8 = b'E';
pub(crate) const IN_TURN: u8 = 0;
pub(crate) const NO_INPUT_LAST: u8 = b'N';
pub(crate) const UNBUFFERED: u8 = b'i';
const LINE_LENGTH: u8 = b'n';
const FREE_KEYWORD: u8 = b'k';

const IS_MODERN: bool = cfg!(feature = "modern");

impl Arguments {
    #[inline(never)]
    fn next_string(&mut self) -> Option<&'static [u8]> {
        // SAFETY: Unix ends each string with a zero and the list with a null, where we stop. They
        // lie above the first stack frame for the whole run.
        unsafe {
            let start = *self.0;
            if start.is_null() {
                return None;
            }
            self.0 = self.0.add(1);
            let mut len = 0;
            while start.add(len).read_volatile() != 0 {
                len += 1;
            }
            Some(slice::from_raw_parts(start, len))
        }
    }

    #[inline(never)]
    pub(crate) fn next(&mut self) -> Option<Argument> {
        let mut text = self.next_string()?;
        let letter = match *text {
            [b'-', letter]
                if matches!(letter, FILE | EXPRESSION | EXPRESSION_FILE | LINE_LENGTH)
                    || IS_MODERN && letter == FREE_KEYWORD =>
            {
                match self.next_string() {
                    Some(value) => {
                        text = value;
                        letter
                    }
                    None => b'?',
                }
            }
            [b'-'] => IN_TURN,
            [b'-', letter] => letter,
            [b'-', _, ..] => b'?',
            _ => FILE,
        };
        Some(Argument { letter, text })
    }
}

impl Argument {
    /// Changes the setting that the argument stands for, if any. Says whether it is understood.
    pub(crate) fn apply(&self, settings: &mut Settings) -> bool {
        match self.letter {
            b'l' => settings.math_library = true,
            b'r' => settings.v7_rounding = true,
            b's' => settings.extensions = Extensions::Refuse,
            b'w' => settings.extensions = Extensions::Warn,
            b'x' => settings.exit_on_error = true,
            b'z' => settings.leading_zero = true,
            b'L' => settings.line_length = Some(0),
            b'c' if IS_MODERN => settings.clamp_digits = true,
            b'g' if IS_MODERN => settings.global_stacks = true,
            b'X' if IS_MODERN => settings.extended_registers = true,
            FREE_KEYWORD if IS_MODERN => return settings.free_keyword(self.text),
            LINE_LENGTH => {
                settings.line_length = decimal(self.text);
                return settings.line_length.is_some();
            }
            FILE | EXPRESSION | EXPRESSION_FILE | IN_TURN | NO_INPUT_LAST | UNBUFFERED => {}
            _ => return false,
        }
        true
    }
}

/// The value of some digits. A line too long to count is as good as one that is never wrapped.
fn decimal(text: &[u8]) -> Option<usize> {
    let mut value = 0_usize;
    for digit in text {
        let digit = usize::from(digit.wrapping_sub(b'0'));
        if digit > 9 {
            return None;
        }
        if value > usize::MAX / 10 || value * 10 > usize::MAX - digit {
            return Some(0);
        }
        value = value * 10 + digit;
    }
    Some(value)
}
