//! The expressions and statements that only the modern dialect has.

use super::expression::Expression;
use super::literal;
use super::statement::Writer;

impl Writer {
    pub(super) fn modern_expression(&self, depth: u32) -> Expression {
        let dice = &self.dice;
        let (value, places) = (self.bounded(depth), dice.roll(0..=12));
        let whole = || literal::integer(dice, self.grammar);
        let text = match dice.roll(0..=11) {
            0 => format!("(({value})$)"),
            1..=3 => format!("(({value}) {} {places})", dice.pick(&["@", "<<", ">>"])),
            4 => format!(
                "{}e{}{places}",
                literal::modest(dice, 999),
                dice.pick(&["", "-"])
            ),
            5 => format!("abs({value})"),
            6 => format!(
                "(modexp({}, {}, {} + 1))",
                whole(),
                dice.roll(0..=999),
                whole()
            ),
            7 => format!("(divmod({value}, {} + 1, {}[]))", whole(), self.array()),
            8 => format!("length({}[])", self.array()),
            9 => format!("irand({})", whole()),
            10 => format!("({places} * !{} + 1)", self.variable()),
            _ => dice
                .pick(&["rand()", "is_string(t)", "length(t)", "maxibase()"])
                .to_owned(),
        };
        Expression::atom(text, self.grammar.max_digits + 15)
    }

    /// A line at the top level. Strings go only in `t` and `n[]`, which arithmetic never meets.
    pub(super) fn modern_line(&self) -> String {
        let dice = &self.dice;
        let (value, text) = (self.bounded(1), literal::text(dice));
        match dice.roll(0..=9) {
            _ if self.library && dice.percent(70) => self.extended_library_call(),
            0 => format!(
                "t = \"{text}{}\"; t; print t, {value}",
                dice.pick(&["", "\\n", "\\e", "\\z"])
            ),
            1 => format!(
                "n[0] = \"{text}\"; n[1] = {}; t = asciify(n[]); t",
                dice.roll(33..=90)
            ),
            2 => format!("stream {}, \"{text}\"", dice.roll(33..=126) * 257),
            3 => format!(
                "seed = {}; rand(); seed",
                literal::number(dice, self.grammar)
            ),
            4 => format!(
                "{} {}= {}",
                self.variable(),
                dice.pick(&["@", ">>"]),
                dice.roll(0..=9)
            ),
            5..=6 => format!("obase = {}; {value}\nobase = A", dice.roll(0..=1)),
            _ => format!(
                "if ({})\n{value}{}else\n{}",
                self.condition(0),
                dice.pick(&["\n", "; ", "\n\n"]),
                self.assignment(1)
            ),
        }
    }

    fn extended_library_call(&self) -> String {
        let dice = &self.dice;
        let number = || literal::nonzero(dice, || literal::modest(dice, 9999));
        let (x, y, small) = (number(), number(), dice.roll(1..=9));
        // The original leaves `scale` at 0 after a rotation by a whole turn.
        let small = small - u32::from(self.grammar.for_original && small == 8);
        let sign = dice.pick(&["", "", "-"]);
        let pick = |names: &'static str| dice.pick(&names.split(' ').collect::<Vec<_>>());
        // The original's last digits of the later ones are often wrong, in ways that have no proof.
        // Its `comb` also breaks when the program defines `f`.
        match dice.roll(0..=if self.grammar.for_original { 3 } else { 6 }) {
            0 => format!("{}({sign}{x}, {y})", pick("max min gcd lcm band bor bxor")),
            1 => format!(
                "{}({sign}{x}, {small})",
                pick("r ceil bshl bshr brevn bnotn brol8 bror16")
            ),
            2 => format!(
                "{}({sign}{x})",
                pick("bnot brev ubytes sbytes s2u hex binary int uint plznl")
            ),
            3 => format!("fib({})", dice.roll(0..=60)),
            4 => format!("{}({x})", pick("l2 l10 cbrt t r2d d2r")),
            5 => format!(
                "{}({x}, {sign}{})",
                pick("p a2"),
                literal::nonzero(dice, || literal::modest(dice, 5))
            ),
            _ => format!("root({x}, {small}); pi({small}); comb({x}, {small})"),
        }
    }
}
