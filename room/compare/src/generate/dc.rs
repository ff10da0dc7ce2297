//! dc programs. Each line leaves the stack as it found it, and the only loop counts down register `i`.

use super::{Dice, Grammar, literal};

const REGISTERS: [char; 4] = ['a', 'b', 'Z', '%'];
const ERRORS: [&str; 9] = [
    "+", "1 0/p", "1 0%p", "_4v", "Lq", "_2k", "2 1.5^p", "y", "3Q",
];

struct Writer {
    dice: Dice,
    grammar: Grammar,
}

pub(super) fn program(dice: Dice, grammar: Grammar) -> String {
    let writer = Writer { dice, grammar };
    let has_errors = writer.dice.percent(15) && grammar.allows_errors();
    let line = |_| {
        if has_errors && writer.dice.percent(25) {
            format!("{} f c\n", writer.dice.pick(&ERRORS))
        } else {
            writer.line() + "\n"
        }
    };
    (0..writer.dice.roll(3..=12)).map(line).collect::<String>() + "zp\n"
}

impl Writer {
    /// Our `gnu` dc has them, but GNU's own does not.
    fn has_bsd_commands(&self) -> bool {
        self.grammar.modern
            || self.grammar.extended && !(self.grammar.full_extensions && self.grammar.for_original)
    }

    fn constant(&self) -> String {
        self.dice.pick(&["", "", "_"]).to_owned() + &literal::number(&self.dice, self.grammar)
    }

    /// Commands that push one number.
    fn value(&self, depth: u32) -> String {
        let (dice, grammar) = (&self.dice, self.grammar);
        let inner = || self.value(dice.roll(0..=depth - 1));
        let divisor = || literal::nonzero(dice, || literal::number(dice, grammar));
        if grammar.modern && depth > 0 && dice.percent(25) {
            return match dice.roll(0..=3) {
                0 => format!(
                    "{} {} ",
                    inner(),
                    dice.pick(&["b", "$", "_", "u", "R,", "RYt", "Rya"])
                ),
                1 => format!(
                    "{} {}{}",
                    inner(),
                    dice.roll(0..=12),
                    dice.pick(&['@', 'H', 'h'])
                ),
                2 => format!(
                    "{} {}{}",
                    inner(),
                    inner(),
                    dice.pick(&[')', '}', 'M', 'm'])
                ),
                _ => format!(
                    "{}j {}e{}$\"",
                    self.constant(),
                    literal::modest(dice, 99),
                    dice.pick(&["3", "_1", "25"])
                ),
            };
        }
        match dice.roll(0..=if depth == 0 { 5 } else { 21 }) {
            0 => format!("l{}", dice.pick(&REGISTERS)),
            1 if !grammar.is_fragile() => format!("{};t", dice.roll(0..=3)),
            2 => dice.pick(&["K", "I", "z"]).to_owned(),
            6..=11 => format!("{} {}{}", inner(), inner(), dice.pick(&['+', '-', '*'])),
            12..=13 => format!("{} {}/", inner(), divisor()),
            14 if !grammar.is_fragile() => format!("{} {}%", inner(), divisor()),
            15 => format!(
                "{} {}{}^",
                literal::modest(dice, 99),
                dice.pick(&["", "", "_"]),
                dice.roll(1..=9)
            ),
            16 => format!("{}v", literal::number(dice, grammar)),
            17 => format!("{} d{}", inner(), dice.pick(&['+', '-', '*'])),
            18 => format!(
                "{} {}{}",
                inner(),
                grammar.unpad("0+"),
                dice.pick(&['X', 'Z'])
            ),
            19 => format!("[{}]x", inner()),
            20..=21 if self.has_bsd_commands() => {
                format!(
                    "{} {}{}",
                    inner(),
                    divisor(),
                    dice.pick(&["r-", "~+", "G", "(", "{", "+N", "R"])
                )
            }
            _ => self.constant(),
        }
    }

    fn print(&self) -> String {
        format!("{} ps.", self.value(3))
    }

    fn line(&self) -> String {
        let (dice, grammar) = (&self.dice, self.grammar);
        let register = dice.pick(&REGISTERS);
        match dice.roll(0..=19) {
            0..=2 => format!("{}k", literal::scale(dice, grammar)),
            3..=4 => format!("{} s{register}", self.value(1)),
            5 => format!(
                "{} S{register} {} L{register}ps.",
                self.value(1),
                self.print()
            ),
            6 => format!("{} {}:t", self.value(1), dice.roll(0..=3)),
            7..=8 => {
                let base = literal::output_base(dice, grammar)
                    .to_string()
                    .replace('-', "_");
                format!("{base}o {} ps. Ao", self.value(1))
            }
            9 => {
                let base = dice.roll(2..=16);
                format!("{base}i {} Ai ps.", literal::in_base(dice, grammar, base))
            }
            10 => format!("[x{}]{}", literal::text(dice), dice.pick(&["P", "ps."])),
            11..=12 => {
                let relation = dice.pick(&["<", ">", "=", "!<", "!>", "!="]);
                let otherwise = if self.has_bsd_commands() && dice.percent(40) {
                    "en"
                } else {
                    ""
                };
                format!(
                    "[{}]sm [0ps.]sn {} {}{relation}m{otherwise}",
                    self.print(),
                    self.value(1),
                    self.value(1)
                )
            }
            13 => format!("{}si [{} li1-dsi0<m]dsmx", dice.roll(1..=4), self.print()),
            14 => format!(
                "[[[1ps. {} 2ps.]x 3ps.]x 4ps.]x",
                dice.pick(&["q", "1Q", "2Q", "3Q"])
            ),
            15 => format!(
                "{} {} {} {} f c",
                self.value(1),
                grammar.unpad("0+"),
                literal::line_long(dice),
                self.constant()
            ),
            _ => self.print(),
        }
    }
}
