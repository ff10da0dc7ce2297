//! bc statements, definitions and programs.
//!
//! A program ends because only a loop's own head changes its counter (`i`, or `k` inside that), and
//! a function calls only earlier ones, or itself with a smaller `n`.

use super::{Dice, Generated, Grammar, literal};

const COUNTERS: [&str; 2] = ["i", "k"];

/// Lines that no dialect takes, and run-time errors that leave a result in every dialect.
const MILD_ERRORS: [&str; 8] = [
    "1 +* 2",
    "(3 + 4",
    "5 = 6",
    "x[",
    "7 / 0",
    "8 % 0",
    "2 ^ 1.5",
    "scale = -1",
];
const GRAVE_ERRORS: [&str; 11] = [
    "sqrt(-2)",
    "u[-1]",
    "u[20000000] = 1",
    "z(1)",
    "0 ^ -1",
    "break",
    "return (1)",
    "{ 1; 2 +* 3; 4 }",
    "9 @ 9",
    "}",
    "2 ^ 99999999999999999999",
];
/// After these, every original loses variables or crashes.
const WRONG_CALLS: [&str; 3] = ["f()", "f(1, 2, 3, 4, 5)", "f(u[])"];

#[derive(Clone, Copy)]
pub(super) enum Parameter {
    Countdown,
    Number,
    Array,
}

pub(super) struct Function {
    pub(super) name: &'static str,
    pub(super) parameters: Vec<Parameter>,
    pub(super) void: bool,
}

/// A program in the writing.
pub(super) struct Writer {
    pub(super) dice: Dice,
    pub(super) grammar: Grammar,
    pub(super) library: bool,
    pub(super) functions: Vec<Function>,
    pub(super) in_function: bool,
    in_void_function: bool,
    pub(super) loops: usize,
}

pub(super) fn program(dice: Dice, grammar: Grammar, may_use_library: bool) -> Generated {
    let library = dice.percent(12) && may_use_library;
    let mut writer = Writer {
        dice,
        grammar,
        library,
        functions: Vec::new(),
        in_function: false,
        in_void_function: false,
        loops: 0,
    };
    let mut lines = Vec::new();
    if grammar.is_fragile() {
        lines.push("for (i = 2; i >= 0; i--) u[i] = v[i] = i + 1; i = 0".to_owned());
    }
    if grammar.modern && grammar.for_original {
        // The original's first seed is random.
        lines.push(format!("seed = {}", writer.dice.roll(0..=9999)));
    }
    for name in ["f", "g", if grammar.extended { "third_one" } else { "m" }] {
        if writer.dice.percent(30) {
            lines.push(writer.definition(name));
        }
    }
    let has_errors = writer.dice.percent(15) && grammar.allows_errors();
    for _ in 0..writer.dice.roll(3..=12) {
        lines.push(if has_errors && writer.dice.percent(25) {
            writer.error()
        } else {
            writer.top_level()
        });
    }
    lines.push(writer.variables().join("; "));
    if writer.dice.percent(5) {
        lines.push(format!(
            "{}\n1",
            if grammar.full_extensions {
                writer.dice.pick(&["halt", "quit"])
            } else {
                "quit"
            }
        ));
    }
    Generated {
        text: lines.join("\n") + "\n",
        needs_library: library,
    }
}

impl Writer {
    pub(super) fn variables(&self) -> &'static [&'static str] {
        if self.grammar.extended {
            &["x", "y", "total", "w_2"]
        } else {
            &["x", "y", "z", "w"]
        }
    }

    pub(super) fn array(&self) -> &'static str {
        self.dice.pick(&["u", "v"])
    }

    fn error(&self) -> String {
        if !self.grammar.for_original && self.dice.percent(13) {
            return self.dice.pick(&WRONG_CALLS).to_owned();
        }
        let grave = !self.grammar.is_fragile() && self.dice.percent(60);
        let error = self.dice.pick(if grave {
            &GRAVE_ERRORS[..]
        } else {
            &MILD_ERRORS[..]
        });
        // The modern original would take a gigabyte for a far element, and succeed.
        let is_allowed =
            self.grammar.modern && self.grammar.for_original && error.starts_with("u[2");
        if is_allowed {
            "t = \"a\"; t + 1"
        } else {
            error
        }
        .to_owned()
    }

    fn top_level(&mut self) -> String {
        let (dice, grammar) = (&self.dice, self.grammar);
        if grammar.modern && dice.percent(20) {
            return self.modern_line();
        }
        match dice.roll(0..=29) {
            // With fewer places the Seventh Edition's library complains, or starves `e`.
            0..=4 if self.library && grammar.is_fragile() => {
                format!("scale = {}", dice.roll(10..=grammar.max_scale))
            }
            0..=4 => format!("scale = {}", literal::scale(dice, grammar)),
            5..=7 => {
                let (base, value) = (literal::output_base(dice, grammar), self.bounded(1));
                format!(
                    "obase = {base}; {value}; {}\nobase = A",
                    literal::number(dice, grammar)
                )
            }
            8..=9 => {
                let base = literal::input_base(dice, grammar);
                let [first, second, third] =
                    [(); 3].map(|()| literal::in_base(dice, grammar, base));
                format!(
                    "ibase = {base}\n{first}; {} = {second} - {third}\nibase = A",
                    self.variable()
                )
            }
            10 => format!(
                "{}{}{}",
                dice.pick(&["", "-"]),
                literal::line_long(dice),
                dice.pick(&["", " / 10", " * .1", " * .01"])
            ),
            11 => format!("{} /* {} */", self.statement(0), literal::text(&self.dice)),
            12 if grammar.extended => {
                format!("{} # {}", self.statement(0), literal::text(&self.dice))
            }
            12 | 13 if grammar.is_posix() => self.statement(1),
            12 => format!("~{0} = {1}; {0}; ~{0}", self.variable(), self.bounded(1)),
            13 => format!(
                "{}; {} + 1",
                self.bounded(1),
                if grammar.extended {
                    dice.pick(&["last", "."])
                } else {
                    "."
                }
            ),
            14 => format!(
                "{}\\\n{}",
                dice.roll(1..=99_999),
                literal::number(dice, grammar)
            ),
            15..=19 if self.library => self.call(false).unwrap_or_default(),
            _ => self.statement(2),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        let (dice, extended) = (&self.dice, self.grammar.extended);
        match dice.roll(0..=if depth == 0 { 15 } else { 21 }) {
            0..=4 => self.assignment(2),
            11 if extended => {
                let escape = dice.pick(&["\\n", "\\n", "\\t", "\\q", "\\\\", ""]);
                format!(
                    "print \"{}\", {}, \"{escape}\"",
                    literal::text(dice),
                    self.expression(1).text
                )
            }
            // POSIX does not say whether a string wraps, or counts toward a number's line.
            12 if self.grammar.is_posix() => format!("\"{:.60}\n\"", literal::text(dice)),
            12 => format!("\"{}{}\"", literal::text(dice), dice.pick(&["", "\n"])),
            13 => self.call(true).unwrap_or_else(|| self.assignment(1)),
            14 if self.loops > 0 => {
                let jump = if extended {
                    dice.pick(&["break", "continue"])
                } else {
                    "break"
                };
                format!("if ({}) {jump}", self.condition(0))
            }
            15 if self.in_function => {
                format!("if ({}) {}", self.condition(0), self.return_statement())
            }
            16..=17 => {
                let (condition, body) = (self.condition(1), self.body(depth - 1));
                if extended && self.dice.percent(50) {
                    format!("if ({condition}) {body} else {}", self.body(depth - 1))
                } else {
                    format!("if ({condition}) {body}")
                }
            }
            18..=20 if self.loops < COUNTERS.len() => self.repetition(depth - 1),
            21 => self.body(depth - 1),
            _ => self.expression(dice.roll(1..=3)).text,
        }
    }

    fn body(&mut self, depth: u32) -> String {
        // The modern original refuses a body that begins with a step, and a bare block within another.
        let is_fussy = self.grammar.modern && self.grammar.for_original;
        if self.dice.percent(40) {
            let statement = self.statement(0);
            let needs_braces =
                is_fussy && ["++", "--"].iter().any(|step| statement.starts_with(step));
            return if needs_braces {
                format!("{{{statement}}}")
            } else {
                statement
            };
        }
        let separator = self.dice.pick(&["; ", "\n"]);
        let statements: Vec<String> = (0..self.dice.roll(1..=3))
            .map(|_| match self.statement(depth) {
                block if is_fussy && block.starts_with('{') => format!("if (1) {block}"),
                statement => statement,
            })
            .collect();
        format!(
            "{{{}{}{0}}}",
            &separator[separator.len() - 1..],
            statements.join(separator)
        )
    }

    fn repetition(&mut self, depth: u32) -> String {
        let (counter, rounds) = (COUNTERS[self.loops], self.dice.roll(0..=4));
        self.loops += 1;
        let body = self.body(depth);
        self.loops -= 1;
        match self.dice.roll(0..=4) {
            0 => format!("{{ {counter} = 0; while ({counter}++ < {rounds}) {body} }}"),
            1 => format!("for ({counter} = {rounds}; {counter}; --{counter}) {body}"),
            2 if self.grammar.extended => {
                format!("for ({counter} = 0; ++{counter} < {rounds}; ) {body}")
            }
            _ => format!("for ({counter} = 0; {counter} < {rounds}; {counter}++) {body}"),
        }
    }

    fn return_statement(&self) -> String {
        match self.dice.roll(0..=9) {
            _ if self.in_void_function => "return".to_owned(),
            0 => "return".to_owned(),
            1..=3 if self.grammar.extended => format!("return 0 + ({})", self.bounded(2)),
            _ => format!("return ({})", self.bounded(2)),
        }
    }

    fn definition(&mut self, name: &'static str) -> String {
        let (dice, grammar) = (&self.dice, self.grammar);
        let void = grammar.full_extensions && dice.percent(20);
        let recursive = !void && dice.percent(35);
        let mut declared = vec![(Parameter::Countdown, "n")];
        let mut autos = COUNTERS.to_vec();
        for &variable in self.variables() {
            match dice.roll(0..=3) {
                0 => declared.push((Parameter::Number, variable)),
                1 => autos.push(variable),
                _ => {}
            }
        }
        if !grammar.is_fragile() {
            match dice.roll(0..=6) {
                0 => declared.push((Parameter::Array, "u[]")),
                1 if grammar.full_extensions => declared.push((Parameter::Array, "*v[]")),
                2 => autos.push("v[]"),
                _ => {}
            }
        }
        let (parameters, names): (Vec<Parameter>, Vec<&str>) = declared.into_iter().unzip();
        let kind = if void { "void " } else { "" };
        let mut lines = vec![
            format!("define {kind}{name}({}) {{", names.join(", ")),
            format!("auto {}", autos.join(", ")),
        ];
        (self.in_function, self.in_void_function) = (true, void);
        lines.extend((0..self.dice.roll(0..=3)).map(|_| self.statement(1)));
        if recursive {
            let rest: String = names[1..]
                .iter()
                .map(|name| format!(", {}", name.trim_start_matches('*')))
                .collect();
            lines.push(format!(
                "if (n > 0) return ({name}(n - 1{rest}) + {})",
                self.variable()
            ));
        }
        if self.dice.percent(85) {
            lines.push(self.return_statement());
        }
        (self.in_function, self.in_void_function) = (false, false);
        self.functions.push(Function {
            name,
            parameters,
            void,
        });
        lines.join("\n") + "\n}"
    }
}
