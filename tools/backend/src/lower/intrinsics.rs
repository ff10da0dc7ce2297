//! The `llvm.*` functions.

use super::integer::Int;
use super::{Lowerer, Result, width};
use crate::Error;
use crate::llvm::{Instruction, Predicate, all_ones};
use crate::ssa::{Op, Value};

impl Lowerer<'_, '_> {
    /// `name` lacks its `llvm.` but still ends in the types that it is for.
    pub(super) fn intrinsic(
        &mut self,
        name: &str,
        inst: &Instruction,
        aligned: &[bool],
    ) -> Result<Vec<Value>> {
        let is_type =
            |part: &&str| part.starts_with(['i', 'p', 'f']) && part[1..].parse::<u32>().is_ok();
        let stem: Vec<_> = name.split('.').take_while(|part| !is_type(part)).collect();
        let args = inst.operands[1..].iter().map(|operand| self.int(operand));
        let args = args.collect::<Result<Vec<_>>>()?;
        let unknown = || Error::unsupported(format!("the intrinsic `llvm.{name}`"));
        if name.split('.').any(|part| matches!(part, "f32" | "f64")) && stem != ["is", "constant"] {
            let words = self.float_intrinsic(&stem, &args, width(&inst.ty)?)?;
            return words.ok_or_else(unknown);
        }
        match (&stem[..], &args[..]) {
            (
                ["lifetime" | "dbg" | "sideeffect" | "donothing", ..]
                | ["experimental", "noalias", ..],
                _,
            ) => {}
            (["assume"], [_]) => self.bounds.assume(&inst.operands[1], self.source_block),
            (["trap" | "ubsantrap" | "debugtrap"], _) => {
                self.call_routine("__abort", false, &[], 0);
            }
            ([kind @ ("memcpy" | "memmove" | "memset"), ..], [to, from, length, volatile]) => {
                let volatile = volatile.as_constant() != Some(0);
                let args = [
                    to.words[0],
                    from.words[0],
                    self.resize(length, 16, false).words[0],
                ];
                match *kind {
                    "memset" => self.fill(args, aligned[0], volatile),
                    _ => self.copy(args, aligned, *kind == "memmove", volatile),
                }
            }
            ([op, "with", "overflow"], [a, b]) if a.bits == b.bits => {
                let (mut result, overflow) = self.checked(op, a, b)?.ok_or_else(unknown)?;
                result.words.push(overflow);
                return Ok(result.words);
            }
            ([op @ ("uadd" | "usub" | "sadd" | "ssub"), "sat"], [a, b]) if a.bits == b.bits => {
                let (result, overflow) = self.checked(op, a, b)?.ok_or_else(unknown)?;
                let limit = self.saturation(op, a);
                return Ok(self.choose(overflow, &limit, &result).words);
            }
            (["is", "constant"], _) => return Ok(vec![Value::ZERO]),
            ([op], [first, ..]) => {
                let result = self
                    .function_of_integers(op, first, &args[1..])?
                    .ok_or_else(unknown)?;
                return Ok(self
                    .resize(&result, width(&inst.ty)?, op.ends_with("cmp"))
                    .words);
            }
            _ => return Err(unknown()),
        }
        Ok(Vec::new())
    }

    /// The wrapped result of arithmetic, and whether it overflowed.
    fn checked(&mut self, op: &str, a: &Int, b: &Int) -> Result<Option<(Int, Value)>> {
        Ok(Some(match op {
            "uadd" => {
                let sum = self.add(a, b);
                let overflow = self.compare(Predicate::Lo, &sum, b);
                (sum, overflow)
            }
            "usub" => (self.sub(a, b), self.compare(Predicate::Lo, a, b)),
            "sadd" | "ssub" => {
                let adding = op == "sadd";
                let result = if adding {
                    self.add(a, b)
                } else {
                    self.sub(a, b)
                };
                // The result must move from `a` in the direction that the sign of `b` says.
                let moved = self.compare(
                    if adding { Predicate::Lt } else { Predicate::Gt },
                    &result,
                    a,
                );
                let (negative, stayed) = (
                    self.is_negative(b),
                    self.emit(Op::Xor, &[moved, Value::ONE]),
                );
                (result, self.emit(Op::Select, &[negative, stayed, moved]))
            }
            "umul" | "smul" => {
                let signed = op == "smul";
                let (x, y) = (
                    self.resize(a, 2 * a.bits, signed),
                    self.resize(b, 2 * a.bits, signed),
                );
                let product = match (a.bits, signed) {
                    (9..=16, true) => self.signed_product(x.words[0], y.words[0]),
                    (9..=16, false) => self.unsigned_product(x.words[0], y.words[0]),
                    _ => self.multiply(&x, &y)?,
                };
                let result = self.resize(&product, a.bits, false);
                let restored = self.resize(&result, product.bits, signed);
                (result, self.compare(Predicate::Ne, &product, &restored))
            }
            _ => return Ok(None),
        }))
    }

    /// The value that saturating arithmetic gives when it overflows.
    fn saturation(&mut self, op: &str, a: &Int) -> Int {
        let (ones, constant) = (all_ones(a.bits), |number| Int::constant(a.bits, number));
        match op {
            "uadd" => constant(ones),
            "usub" => constant(0),
            _ => {
                let negative = self.is_negative(a);
                self.choose(negative, &constant(ones / 2 + 1), &constant(ones / 2))
            }
        }
    }

    fn function_of_integers(&mut self, op: &str, a: &Int, rest: &[Int]) -> Result<Option<Int>> {
        let alike = rest.iter().all(|other| other.bits == a.bits);
        let order = |greater| match (op.starts_with('s'), greater) {
            (true, true) => Predicate::Gt,
            (true, false) => Predicate::Lt,
            (false, true) => Predicate::Hi,
            (false, false) => Predicate::Lo,
        };
        Ok(Some(match (op, rest) {
            ("expect", _) => a.clone(),
            ("ptrmask", [mask]) if alike => self.bitwise(Op::And, a, mask),
            ("umin" | "umax" | "smin" | "smax", [b]) if alike => {
                let first = self.compare(order(op.ends_with("max")), a, b);
                self.choose(first, a, b)
            }
            ("ucmp" | "scmp", [b]) if alike => {
                let (less, greater) = (
                    self.compare(order(false), a, b),
                    self.compare(order(true), a, b),
                );
                Int::from_words(self.select(less, &[Value::number(u16::MAX)], &[greater]))
            }
            ("abs", _) => {
                let negative = self.is_negative(a);
                self.negate_if(negative, a)
            }
            ("bswap" | "bitreverse", []) => {
                let reverse = |&word: &Value| match op {
                    "bswap" => self.emit(Op::SwapBytes, &[word]),
                    _ => self.call_routine("__reverse_bits", true, &[word], 1)[0],
                };
                let whole = Int::from_words(a.words.iter().rev().map(reverse).collect());
                self.shift_right_by(&whole, whole.bits - a.bits, false)
            }
            ("ctpop" | "ctlz" | "cttz", _) => self.count_bits(op, a),
            ("fshl" | "fshr", [b, count]) if alike => {
                self.funnel_shift(a, b, count, op == "fshl")?
            }
            _ => return Ok(None),
        }))
    }

    fn count_bits(&mut self, op: &str, int: &Int) -> Int {
        let mut words = self.filled(int, false).words;
        let spare = (16 * words.len() as u32 - int.bits) as u16;
        if op == "cttz" {
            // Ones above the top end the count at the integer's width.
            let last = words.len() - 1;
            words[last] = self.emit(Op::Or, &[words[last], Value::number(!(u16::MAX >> spare))]);
            words.reverse();
        }
        let routine = match op {
            "ctpop" => "__count_ones",
            "ctlz" => "__leading_zeros",
            _ => "__trailing_zeros",
        };
        let mut total = Value::ZERO;
        for word in words {
            let own = self.call_routine(routine, true, &[word], 1)[0];
            if op != "ctpop" {
                let empty = self.compare(
                    Predicate::Eq,
                    &Int::from_words(vec![word]),
                    &Int::constant(16, 0),
                );
                total = self.emit(Op::Select, &[empty, total, Value::ZERO]);
            }
            total = self.emit(Op::Add, &[total, own]);
        }
        let excess = Value::number(if op == "ctlz" { spare } else { 0 });
        Int::from_words(vec![self.emit(Op::Sub, &[total, excess])])
    }

    /// Shifts `high:low` by the count modulo their width, and keeps the half that it moves towards.
    fn funnel_shift(&mut self, high: &Int, low: &Int, count: &Int, left: bool) -> Result<Int> {
        let bits = high.bits;
        let size = Int::constant(bits, bits.into());
        let count = match count.as_constant() {
            Some(count) => Int::constant(16, count % u128::from(bits)),
            None if bits.is_power_of_two() => {
                self.bitwise(Op::And, count, &Int::constant(bits, (bits - 1).into()))
            }
            None => self.unsigned_division(count, all_ones(bits), &size, bits.into())?[1].clone(),
        };
        // The other half moves by the width less the count, in two steps, since that may be the whole width.
        let rest = match count.as_constant() {
            Some(count) => Int::constant(16, u128::from(bits) - 1 - count),
            None => self.sub(&Int::constant(count.bits, (bits - 1).into()), &count),
        };
        let (upper, lower) = if left {
            let halved = self.shift_right_by(low, 1, false);
            (
                self.shift_left(high, &count)?,
                self.shift_right(&halved, &rest, false)?,
            )
        } else {
            let doubled = self.shift_left_by(high, 1);
            (
                self.shift_left(&doubled, &rest)?,
                self.shift_right(low, &count, false)?,
            )
        };
        Ok(self.bitwise(Op::Or, &upper, &lower))
    }
}
