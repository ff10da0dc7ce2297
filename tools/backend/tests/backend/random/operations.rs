//! What each integer operation of LLVM means.

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Binary(&'static str),
    Compare(&'static str),
    Intrinsic(&'static str),
    /// One field of a `with.overflow` intrinsic.
    Overflow(&'static str, usize),
    /// The third input, as an `i1`, chooses between the others.
    Select,
}

pub(super) const COMMON: [&str; 7] = ["add", "add", "sub", "and", "or", "xor", "shl"];
pub(super) const COSTLY: [&str; 7] = ["mul", "lshr", "ashr", "udiv", "urem", "sdiv", "srem"];
pub(super) const PREDICATES: [&str; 10] = [
    "eq", "ne", "slt", "sle", "sgt", "sge", "ult", "ule", "ugt", "uge",
];
pub(super) const CHECKED: [&str; 6] = ["uadd", "usub", "umul", "sadd", "ssub", "smul"];
pub(super) const INTRINSICS: [&str; 18] = [
    "umin",
    "umax",
    "smin",
    "smax",
    "uadd.sat",
    "usub.sat",
    "sadd.sat",
    "ssub.sat",
    "ucmp",
    "scmp",
    "abs",
    "ctpop",
    "ctlz",
    "cttz",
    "bswap",
    "bitreverse",
    "fshl",
    "fshr",
];

pub(super) fn mask(value: u128, bits: u32) -> u128 {
    value << (128 - bits) >> (128 - bits)
}

pub(super) fn signed(value: u128, bits: u32) -> i128 {
    (value << (128 - bits)) as i128 >> (128 - bits)
}

pub(super) fn resize(value: u128, from: u32, to: u32, by_sign: bool) -> u128 {
    mask(
        if by_sign {
            signed(value, from) as u128
        } else {
            value
        },
        to,
    )
}

/// The second input as the operation may have it: shifts stay inside the width, and division defined.
pub(super) fn tamed(name: &str, b: u128, bits: u32) -> u128 {
    match name {
        "shl" | "lshr" | "ashr" => b % u128::from(bits),
        "udiv" | "urem" if b == 0 => 1,
        "sdiv" | "srem" if b == 0 || signed(b, bits) == -1 => 1,
        _ => b,
    }
}

/// The wrapped result, and whether it overflowed.
fn checked(name: &str, a: u128, b: u128, bits: u32) -> (u128, bool) {
    let (x, y) = (signed(a, bits), signed(b, bits));
    let of_unsigned = |(result, over): (u128, bool)| (result, over || mask(result, bits) != result);
    let of_signed = |(result, over): (i128, bool)| {
        (
            result as u128,
            over || signed(result as u128, bits) != result,
        )
    };
    match name {
        "uadd" => of_unsigned(a.overflowing_add(b)),
        "usub" => of_unsigned(a.overflowing_sub(b)),
        "umul" => of_unsigned(a.overflowing_mul(b)),
        "sadd" => of_signed(x.overflowing_add(y)),
        "ssub" => of_signed(x.overflowing_sub(y)),
        _ => of_signed(x.overflowing_mul(y)),
    }
}

impl Operation {
    pub(super) fn result_bits(self, bits: u32) -> u32 {
        match self {
            Self::Compare(_) | Self::Overflow(_, 1) => 1,
            Self::Intrinsic("ucmp" | "scmp") => 8,
            _ => bits,
        }
    }

    pub(super) fn apply(self, [a, b, c]: [u128; 3], bits: u32) -> u128 {
        let result = match self {
            Self::Binary(name) => binary(name, a, tamed(name, b, bits), bits),
            Self::Compare(name) => {
                let order = if name.starts_with('s') {
                    signed(a, bits).cmp(&signed(b, bits))
                } else {
                    a.cmp(&b)
                };
                u128::from(match &name[name.len() - 2..] {
                    "eq" => order.is_eq(),
                    "ne" => order.is_ne(),
                    "lt" => order.is_lt(),
                    "le" => order.is_le(),
                    "gt" => order.is_gt(),
                    _ => order.is_ge(),
                })
            }
            Self::Intrinsic(name) => intrinsic(name, [a, b, c], bits),
            Self::Overflow(name, 0) => checked(name, a, b, bits).0,
            Self::Overflow(name, _) => checked(name, a, b, bits).1.into(),
            Self::Select => [b, a][c as usize & 1],
        };
        mask(result, self.result_bits(bits))
    }
}

fn binary(name: &str, a: u128, b: u128, bits: u32) -> u128 {
    match name {
        "add" => a.wrapping_add(b),
        "sub" => a.wrapping_sub(b),
        "mul" => a.wrapping_mul(b),
        "and" => a & b,
        "or" => a | b,
        "xor" => a ^ b,
        "shl" => a << b,
        "lshr" => a >> b,
        "ashr" => (signed(a, bits) >> b) as u128,
        "udiv" => a / b,
        "urem" => a % b,
        "sdiv" => (signed(a, bits) / signed(b, bits)) as u128,
        _ => (signed(a, bits) % signed(b, bits)) as u128,
    }
}

fn intrinsic(name: &str, [a, b, c]: [u128; 3], bits: u32) -> u128 {
    let (x, y, spare) = (signed(a, bits), signed(b, bits), 128 - bits);
    let turn = (c % u128::from(bits)) as u32;
    let saturated = |limit: u128| match checked(&name[..4], a, b, bits) {
        (result, false) => result,
        _ => limit,
    };
    match name {
        "umin" => a.min(b),
        "umax" => a.max(b),
        "smin" => x.min(y) as u128,
        "smax" => x.max(y) as u128,
        "uadd.sat" => saturated(u128::MAX),
        "usub.sat" => saturated(0),
        "sadd.sat" | "ssub.sat" => {
            saturated((if x < 0 { i128::MIN } else { i128::MAX } >> spare) as u128)
        }
        "ucmp" => a.cmp(&b) as i8 as u128,
        "scmp" => x.cmp(&y) as i8 as u128,
        "abs" => x.unsigned_abs(),
        "ctpop" => a.count_ones().into(),
        "ctlz" => (a.leading_zeros() - spare).into(),
        "cttz" => a.trailing_zeros().min(bits).into(),
        "bswap" => a.swap_bytes() >> spare,
        "bitreverse" => a.reverse_bits() >> spare,
        "fshl" => a << turn | b.checked_shr(bits - turn).unwrap_or(0),
        _ => b >> turn | a.checked_shl(bits - turn).unwrap_or(0),
    }
}
