//! IEEE floating point, as calls of the routines in Rust's own `compiler_builtins`.
//!
//! The FP11 is of no use here: its formats have no infinity, NaN or subnormals, and it rounds ties
//! away from zero.

use super::integer::Int;
use super::{Lowerer, Result, width};
use crate::Error;
use crate::llvm::float::{EQUAL, FloatOp, GREATER, LESS, UNORDERED};
use crate::llvm::{Instruction, Predicate, all_ones};
use crate::ssa::{Op, Value};

/// The intrinsics that are C's functions of the same name.
const C_FUNCTIONS: [&str; 24] = [
    "sqrt",
    "floor",
    "ceil",
    "trunc",
    "round",
    "roundeven",
    "rint",
    "fma",
    "pow",
    "exp",
    "exp2",
    "log",
    "log2",
    "log10",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "atan2",
    "sinh",
    "cosh",
    "tanh",
];

/// The letters for a float of this width in a routine's name, and the bits of its fraction.
fn format(bits: u32) -> Result<(&'static str, u32)> {
    match bits {
        32 => Ok(("sf", 23)),
        64 => Ok(("df", 52)),
        _ => Err(Error::bad("a float is needed")),
    }
}

/// The narrowest integer that the routines take that holds this width, and its letters.
fn integer_format(bits: u32) -> Result<(&'static str, u32)> {
    match bits {
        ..=32 => Ok(("si", 32)),
        33..=64 => Ok(("di", 64)),
        65..=128 => Ok(("ti", 128)),
        _ => Err(Error::unsupported(
            "a float's cast to or from over 128 bits",
        )),
    }
}

fn sign_bit(float: &Int) -> Int {
    Int::constant(float.bits, 1 << (float.bits - 1))
}

impl Lowerer<'_, '_> {
    fn call_builtin(&mut self, name: &str, args: &[&Int], bits: u32) -> Result<Int> {
        let callee = Value::Const(self.context.names.get(name).into());
        let words = args.iter().flat_map(|arg| arg.words.iter().copied());
        let args = [callee].into_iter().chain(words).collect();
        Ok(Int::from_words(self.call_words(args, bits as usize / 16)?))
    }

    /// Calls `name` for an `f64`, and with `f` after it for an `f32`.
    fn call_c_function(&mut self, name: &str, args: &[&Int]) -> Result<Int> {
        let ending = if args[0].bits == 32 { "f" } else { "" };
        self.call_builtin(&format!("{name}{ending}"), args, args[0].bits)
    }

    pub(super) fn float(&mut self, op: FloatOp, inst: &Instruction) -> Result<Vec<Value>> {
        let operands = inst.operands.iter().map(|operand| self.int(operand));
        let operands = operands.collect::<Result<Vec<_>>>()?;
        let (a, b, bits) = (
            &operands[0],
            &operands[operands.len() - 1],
            width(&inst.ty)?,
        );
        if let FloatOp::FromInteger { signed } = op {
            let (from, wide) = integer_format(a.bits)?;
            let name = format!(
                "__float{}{from}{}",
                if signed { "" } else { "un" },
                format(bits)?.0
            );
            let wide = self.resize(a, wide, signed);
            return Ok(self.call_builtin(&name, &[&wide], bits)?.words);
        }
        let mode = format(a.bits)?.0;
        let mut arithmetic = |name| self.call_builtin(&format!("__{name}{mode}3"), &[a, b], a.bits);
        let result = match op {
            FloatOp::Add => arithmetic("add")?,
            FloatOp::Sub => arithmetic("sub")?,
            FloatOp::Mul => arithmetic("mul")?,
            FloatOp::Div => arithmetic("div")?,
            FloatOp::Rem => self.call_c_function("fmod", &[a, b])?,
            FloatOp::Negate => self.bitwise(Op::Xor, a, &sign_bit(a)),
            FloatOp::Compare(outcomes) => return Ok(vec![self.compare_floats(outcomes, a, b)?]),
            FloatOp::ToInteger { signed } => self.float_to_integer(a, bits, signed)?,
            _ if a.bits == 32 => self.call_builtin("__extendsfdf2", &[a], 64)?,
            _ => self.call_builtin("__truncdfsf2", &[a], 32)?,
        };
        Ok(result.words)
    }

    fn compare_floats(&mut self, outcomes: u8, a: &Int, b: &Int) -> Result<Value> {
        const ORDERED: u8 = LESS | EQUAL | GREATER;
        // Each routine gives -1, 0 or 1. `le` counts unordered as greater, and `ge` as less.
        let has = |outcome| outcomes & outcome != 0;
        let routine = match outcomes & ORDERED {
            0 | ORDERED => "unord",
            _ if has(UNORDERED) == has(GREATER) => "le",
            _ if has(UNORDERED) == has(LESS) => "ge",
            _ => {
                let without_nans = self.compare_floats(outcomes ^ UNORDERED, a, b)?;
                let unordered = self.compare_floats(UNORDERED, a, b)?;
                return Ok(self.emit(Op::Xor, &[without_nans, unordered]));
            }
        };
        let predicate = match (has(LESS), has(EQUAL), has(GREATER)) {
            (true, true, true) if has(UNORDERED) => return Ok(Value::ONE),
            (false, false, false) if !has(UNORDERED) => return Ok(Value::ZERO),
            (true, true, true) | (false, true, false) => Predicate::Eq,
            (false, false, false) | (true, false, true) => Predicate::Ne,
            (true, false, false) => Predicate::Lt,
            (true, true, false) => Predicate::Le,
            (false, false, true) => Predicate::Gt,
            (false, true, true) => Predicate::Ge,
        };
        let name = format!("__{routine}{}2", format(a.bits)?.0);
        let order = self.call_builtin(&name, &[a, b], 16)?;
        Ok(self.compare(predicate, &order, &Int::constant(16, 0)))
    }

    /// It saturates, and makes 0 of NaN, as the routines do at their own widths.
    fn float_to_integer(&mut self, float: &Int, bits: u32, signed: bool) -> Result<Int> {
        let (to, wide) = integer_format(bits)?;
        let name = format!(
            "__fix{}{}{to}",
            if signed { "" } else { "uns" },
            format(float.bits)?.0
        );
        let mut whole = self.call_builtin(&name, &[float], wide)?;
        let most = all_ones(bits - u32::from(signed));
        let limits: &[_] = match signed {
            _ if bits == wide => &[],
            true => &[
                (Predicate::Gt, most),
                (Predicate::Lt, !most & all_ones(wide)),
            ],
            false => &[(Predicate::Hi, most)],
        };
        for &(beyond, limit) in limits {
            let limit = Int::constant(wide, limit);
            let is_beyond = self.compare(beyond, &whole, &limit);
            whole = self.choose(is_beyond, &limit, &whole);
        }
        Ok(self.resize(&whole, bits, false))
    }

    fn magnitude(&mut self, float: &Int) -> Int {
        let mask = Int::constant(float.bits, all_ones(float.bits - 1));
        self.bitwise(Op::And, float, &mask)
    }

    /// `classes` has a bit for each class, from the lowest: the two NaNs, and then from minus
    /// infinity up to plus infinity.
    fn is_in_class(&mut self, float: &Int, classes: u128) -> Result<Value> {
        let normal = 1 << format(float.bits)?.1;
        let infinity = all_ones(float.bits - 1) + 1 - normal;
        let quiet = infinity + normal / 2;
        let (magnitude, negative) = (self.magnitude(float), self.is_negative(float));
        // The least magnitude in each class, and its bits when negative and when positive.
        let steps = [
            (1, 4, 7),
            (normal, 3, 8),
            (infinity, 2, 9),
            (infinity + 1, 0, 0),
            (quiet, 1, 1),
        ];
        let answer = |lowerer: &mut Self, minus: u32, plus: u32| {
            let [minus, plus] = [minus, plus].map(|bit| Value::number((classes >> bit & 1) as u16));
            lowerer.emit(Op::Select, &[negative, minus, plus])
        };
        let (mut result, mut below) = (answer(self, 5, 6), [classes >> 5 & 1, classes >> 6 & 1]);
        for (least, minus, plus) in steps {
            let here = [classes >> minus & 1, classes >> plus & 1];
            if std::mem::replace(&mut below, here) != here {
                let least = Int::constant(float.bits, least);
                let reaches = self.compare(Predicate::His, &magnitude, &least);
                let this = answer(self, minus, plus);
                result = self.emit(Op::Select, &[reaches, this, result]);
            }
        }
        Ok(result)
    }

    /// An intrinsic that takes a float first. `stem` is its name without the types.
    pub(super) fn float_intrinsic(
        &mut self,
        stem: &[&str],
        args: &[Int],
        bits: u32,
    ) -> Result<Option<Vec<Value>>> {
        let Some(a) = args.first() else {
            return Ok(None);
        };
        let (mode, all) = (format(a.bits)?.0, &args.iter().collect::<Vec<_>>());
        let result = match (stem, &args[1..]) {
            (["fabs"], []) => self.magnitude(a),
            (["copysign"], [b]) if a.bits == b.bits => {
                let (magnitude, sign) = (self.magnitude(a), self.bitwise(Op::And, b, &sign_bit(b)));
                self.bitwise(Op::Or, &magnitude, &sign)
            }
            (["canonicalize"], []) => a.clone(),
            (["fptosi" | "fptoui", "sat"], []) => {
                self.float_to_integer(a, bits, stem[0] == "fptosi")?
            }
            (["is", "fpclass"], [classes]) if let Some(classes) = classes.as_constant() => {
                return Ok(Some(vec![self.is_in_class(a, classes)?]));
            }
            (["powi" | "ldexp"], [power]) => {
                let power = self.resize(power, 32, true);
                match stem[0] {
                    "powi" => self.call_builtin(&format!("__powi{mode}2"), &[a, &power], a.bits)?,
                    name => self.call_c_function(name, &[a, &power])?,
                }
            }
            (["fmuladd"], _) => self.call_c_function("fma", all)?,
            (["nearbyint"], _) => self.call_c_function("rint", all)?,
            (["minnum" | "minimumnum"], _) => self.call_c_function("fmin", all)?,
            (["maxnum" | "maximumnum"], _) => self.call_c_function("fmax", all)?,
            ([name @ ("minimum" | "maximum")], _) => {
                self.call_c_function(&format!("f{name}"), all)?
            }
            ([name], _) if C_FUNCTIONS.contains(name) => self.call_c_function(name, all)?,
            _ => return Ok(None),
        };
        Ok(Some(result.words))
    }
}
