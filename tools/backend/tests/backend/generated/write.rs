//! Writes a random Rust function that keeps more values alive than there are registers.
//!
//! It means the same on any machine: overflow checks are off, so arithmetic and shift counts wrap,
//! division is checked, and a `usize` only ever holds a small count.

use fastrand::Rng;

/// The commoner types are repeated.
const TYPES: [&str; 16] = [
    "u8", "u8", "i8", "i8", "u16", "u16", "u16", "i16", "i16", "i16", "u32", "u32", "i32", "i32",
    "i64", "u64",
];
/// The fields of `Memory`, each named after its elements' type, with the mask for an index.
const ARRAYS: [(&str, u8); 8] = [
    ("u64", 3),
    ("i32", 7),
    ("i32", 7),
    ("i16", 7),
    ("i16", 7),
    ("u16", 7),
    ("i8", 7),
    ("u8", 7),
];

type Type = &'static str;

struct Writer {
    rng: Rng,
    /// The first `assignable` of these last for the whole function. The rest belong to loops.
    variables: Vec<(String, Type)>,
    assignable: usize,
    counts: Vec<String>,
    loops: usize,
    has_local_array: bool,
}

/// The function `f{seed}`, of the prelude's type `Function`.
pub(super) fn function(seed: u64) -> String {
    let parameters = [("a", "i16"), ("b", "i32"), ("c", "i64")];
    let mut writer = Writer {
        rng: Rng::with_seed(seed),
        variables: parameters.map(|(name, ty)| (name.into(), ty)).into(),
        assignable: 0,
        counts: vec!["k".into()],
        loops: 0,
        has_local_array: false,
    };
    let hot = match writer.rng.u8(..4) {
        0 => "#[cfg_attr(target_arch = \"msp430\", unsafe(link_section = \".text.hot\"))]\n",
        _ => "",
    };
    format!(
        "{hot}fn f{seed}(m: &mut Memory, r: &Memory, mut a: i16, mut b: i32, mut c: i64, mut k: usize) \
         -> u32 {{\n{}}}\n",
        writer.body()
    )
}

impl Writer {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn body(&mut self) -> String {
        let mut text = String::new();
        for number in 0..self.rng.u8(..4) {
            let wide = self.pick(&["u128", "i128"]);
            let ty = if self.rng.u8(..40) == 0 {
                wide
            } else {
                self.pick(&TYPES)
            };
            text += &format!("let mut v{number}: {ty} = {};\n", self.expression(ty, 1));
            self.variables.push((format!("v{number}"), ty));
        }
        self.assignable = self.variables.len();
        self.has_local_array = self.rng.u8(..5) == 0;
        if self.has_local_array {
            text += "let mut l = r.i16;\n";
        }
        for _ in 0..self.rng.u8(2..5) {
            text += &self.statement(2);
        }
        // The result needs every variable, so that all stay alive throughout.
        for (name, ty) in &self.variables {
            let bits: u32 = ty[1..].parse().unwrap();
            for shift in (0..bits).step_by(32) {
                text += &format!("({name} >> {shift}) as u32 ^ ");
            }
        }
        text + if self.has_local_array {
            "l[k & 7] as u32\n"
        } else {
            "k as u32\n"
        }
    }

    fn block(&mut self, depth: u8) -> String {
        let statements = (0..self.rng.u8(1..3)).map(|_| self.statement(depth));
        format!("{{\n{}}}", statements.collect::<String>())
    }

    fn statement(&mut self, depth: u8) -> String {
        let inner = depth.saturating_sub(1);
        let text = match self.rng.u8(..if depth == 0 { 11 } else { 22 }) {
            0..4 => {
                let (name, ty) = self.variables[self.rng.usize(..self.assignable)].clone();
                self.assignment(&name, ty)
            }
            4..7 if self.loops > 0 => self.widening(),
            4..9 => {
                let (place, ty) = self.element("m");
                self.assignment(&place, ty)
            }
            10 if self.loops > 0 => {
                let leap = self.pick(&["break", "continue"]);
                format!("if {} {{ {leap}; }}", self.condition())
            }
            9 | 10 => format!("k = {} as usize & 7;", self.expression("u16", 1)),
            11 => format!("if {} {}", self.condition(), self.block(inner)),
            12..15 => {
                let (condition, yes) = (self.condition(), self.block(inner));
                format!("if {condition} {yes} else {}", self.block(inner))
            }
            15 => {
                let mut text = format!("match {} & 7 {{\n", self.expression("u8", 1));
                for pattern in ["0", "1 | 5", "2", "3..=4"][..self.rng.usize(2..5)]
                    .iter()
                    .chain(&["_"])
                {
                    text += &format!("{pattern} => {{ {} }}\n", self.statement(0));
                }
                text + "}"
            }
            _ => self.repetition(inner),
        };
        text + "\n"
    }

    fn assignment(&mut self, place: &str, ty: Type) -> String {
        let operator = self.pick(&[
            "", "", "", "", "+", "+", "-", "^", "|", "&", "*", "<<", ">>",
        ]);
        let depth = self.rng.u8(..3);
        format!("{place} {operator}= {};", self.expression(ty, depth))
    }

    /// A sign or a carry goes to memory, at an address that the loop must keep somewhere.
    fn widening(&mut self) -> String {
        let (ty, mask) = self.pick(&ARRAYS[..3]);
        let (name, _) = self.variables[self.rng.usize(..self.assignable)].clone();
        let index = self.pick(&["k", "k", &name]).to_owned();
        let (narrow, operator) = (
            self.pick(&["i16", "i16", "i8"]),
            self.pick(&["", "", "", "+", "-"]),
        );
        format!(
            "m.{ty}[{index} as usize & {mask}] {operator}= m.{narrow}[{}] as {ty};",
            self.index(7)
        )
    }

    fn repetition(&mut self, depth: u8) -> String {
        let (name, count) = (format!("i{}", self.loops), self.index(7));
        let before = (self.variables.len(), self.counts.len());
        let (mut setup, mut step) = (String::new(), String::new());
        let head = match self.rng.u8(..6) {
            0 => {
                let (ty, mask) = self.pick(&ARRAYS);
                self.variables.push((name.clone(), ty));
                format!("for &{name} in &r.{ty}[..({count}) & {mask}]")
            }
            1 => {
                let ty = self.pick(&TYPES);
                self.variables.push((name.clone(), ty));
                setup = format!("let mut {name} = ({count}) as {ty}; ");
                step = format!("{name} -= 1; ");
                format!("while {name} != 0")
            }
            _ => {
                self.counts.push(name.clone());
                let (start, end) =
                    self.pick(&[("0..=", ""), ("0..=", ""), ("0..", ""), ("(0..", ").rev()")]);
                format!("for {name} in {start}({count}){end}")
            }
        };
        self.loops += 1;
        let body = self.block(depth);
        self.loops -= 1;
        self.variables.truncate(before.0);
        self.counts.truncate(before.1);
        format!("{{ {setup}{head} {{ {step}{body} }} }}")
    }

    fn index(&mut self, mask: u8) -> String {
        let count = self.pick(&self.counts.clone());
        match self.rng.u8(..8) {
            0 | 1 => format!("{}usize", self.rng.u8(..=mask)),
            2 => format!("{} as usize & {mask}", self.variable().0),
            3 => format!("({count} + 1) & {mask}"),
            _ => format!("{count} & {mask}"),
        }
    }

    fn variable(&mut self) -> (String, Type) {
        self.variables[self.rng.usize(..self.variables.len())].clone()
    }

    fn element(&mut self, memory: &str) -> (String, Type) {
        if self.has_local_array && self.rng.u8(..3) == 0 {
            return (format!("l[{}]", self.index(7)), "i16");
        }
        let (ty, mask) = self.pick(&ARRAYS);
        (format!("{memory}.{ty}[{}]", self.index(mask)), ty)
    }

    fn condition(&mut self) -> String {
        let ty = self.pick(&TYPES);
        let relation = self.pick(&["==", "!=", "<", "<=", ">", ">="]);
        let (name, own) = self.variable();
        match self.rng.u8(..8) {
            0 | 1 => format!("{name} {relation} 0"),
            2 => format!("{name} & {} == 0", self.constant(own)),
            3 => {
                let joint = self.pick(&["&&", "||"]);
                format!("({} {joint} {})", self.condition(), self.condition())
            }
            _ => format!(
                "{} {relation} {}",
                self.expression(ty, 1),
                self.expression(ty, 0)
            ),
        }
    }

    fn constant(&mut self, ty: Type) -> String {
        let (small, power, any) = (
            self.rng.i64(-2..17),
            1i64 << self.rng.u8(..34),
            self.rng.i64(..),
        );
        format!(
            "({}i64 as {ty})",
            self.pick(&[small, small, power, power - 1, any])
        )
    }

    /// Its text needs no parentheses around it.
    fn expression(&mut self, ty: Type, depth: u8) -> String {
        if depth == 0 {
            let (text, own) = match self.rng.u8(..10) {
                0 => return self.constant(ty),
                1..6 => self.variable(),
                6..9 => self.element("m"),
                _ => self.element("r"),
            };
            return if own == ty {
                text
            } else {
                format!("({text} as {ty})")
            };
        }
        let other = self.pick(&TYPES);
        let (x, y) = (self.expression(ty, depth - 1), self.expression(ty, 0));
        match self.rng.u8(..20) {
            0..7 => format!(
                "({x} {} {y})",
                self.pick(&["+", "+", "-", "-", "*", "&", "|", "^"])
            ),
            7 => format!("({x} {} {y})", self.pick(&["<<", ">>"])),
            8 | 9 => {
                let count = self.pick(&[1, 2, 3, 7, 8, 15, 16, 17, 31, 32]);
                format!("({x} {} {count})", self.pick(&["<<", ">>"]))
            }
            10..13 => format!("({} as {ty})", self.expression(other, depth)),
            13 => format!("(if {} {{ {x} }} else {{ {y} }})", self.condition()),
            14 => format!("(({}) as {ty})", self.condition()),
            15 => {
                let names = [
                    "min",
                    "max",
                    "saturating_add",
                    "saturating_sub",
                    "abs_diff",
                    "cmp",
                ];
                let method = self.pick(&names);
                let borrow = if method == "cmp" { "&" } else { "" };
                format!("({x}.{method}({borrow}{y}) as {ty})")
            }
            16 | 17 => {
                let operation = self.pick(&["add", "sub", "mul", "div", "rem"]);
                format!(
                    "{x}.checked_{operation}({y}).unwrap_or({})",
                    self.constant(ty)
                )
            }
            18 => {
                let method = self.pick(&[
                    "wrapping_neg()",
                    "swap_bytes()",
                    "count_ones()",
                    "leading_zeros()",
                    "trailing_zeros()",
                    "rotate_left(3)",
                    "rotate_right(k as u32)",
                ]);
                format!("({x}.{method} as {ty})")
            }
            _ => format!("(mix({x} as u16, b, {y} as u8, a as i32) as {ty})"),
        }
    }
}
