//! How large each integer can be. `MUL` and `DIV` are signed, so they suit only small enough operands.

use crate::graph::Graph;
use crate::llvm::{
    Binary, Facts, Function, Instruction, Kind, Operand, Predicate, Type, Value, all_ones,
};

const WORD_MAX: u128 = i16::MAX as u128;

#[derive(Clone, Default)]
struct Known {
    /// Greatest unsigned values, each with the block from which it holds.
    limits: Vec<(usize, u128)>,
    /// Sign-extended from a word or less.
    signed_word: bool,
    /// If this is a comparison, the value and limit that its truth implies.
    implies: Option<(usize, u128)>,
}

pub(super) struct Bounds(Vec<Known>);

impl Bounds {
    pub(super) fn new(function: &Function) -> Self {
        let mut known = vec![Known::default(); function.local_count];
        // A phi may come before the extension that feeds it.
        for inst in function.blocks.iter().flatten() {
            if let (Kind::SignExtend, Some(local)) = (&inst.kind, inst.result) {
                known[local].signed_word = matches!(inst.operands[0].ty, Type::Int(..=16));
            }
        }
        Self(known)
    }

    pub(super) fn promise(&mut self, local: usize, facts: Facts) {
        self.0[local].limits.extend(facts.max.map(|max| (0, max)));
    }

    /// Notes that `condition` holds from here on, in `block` and all that it dominates.
    pub(super) fn assume(&mut self, condition: &Operand, block: usize) {
        if let Value::Local(local) = condition.value
            && let Some((value, max)) = self.0[local].implies
        {
            self.0[value].limits.push((block, max));
        }
    }

    pub(super) fn max(&self, operand: &Operand, block: usize, graph: &Graph) -> u128 {
        match operand.value {
            Value::Int(number) => number,
            Value::Local(local) => {
                let limits = self.0[local]
                    .limits
                    .iter()
                    .filter(|limit| graph.dominates(limit.0, block));
                limits
                    .map(|limit| limit.1)
                    .fold(type_max(&operand.ty), u128::min)
            }
            _ => type_max(&operand.ty),
        }
    }

    /// Whether it equals its low word, sign-extended.
    pub(super) fn is_signed_word(&self, operand: &Operand, block: usize, graph: &Graph) -> bool {
        match operand.value {
            _ if operand.ty.is_overlong() => false,
            Value::Int(number) if type_max(&operand.ty) - number <= WORD_MAX => true,
            Value::Local(local) if self.0[local].signed_word => true,
            _ => self.max(operand, block, graph) <= WORD_MAX,
        }
    }

    pub(super) fn record(&mut self, inst: &Instruction, block: usize, graph: &Graph) {
        let Some(local) = inst.result.filter(|_| !inst.is_overlong()) else {
            return;
        };
        let max = |index: usize| self.max(&inst.operands[index], block, graph);
        let constant = |index: usize| match inst.operands[index].value {
            Value::Int(number) => Some(number),
            _ => None,
        };
        let limit = match inst.kind {
            Kind::Resize if inst.facts.non_negative => {
                Some(max(0).min(type_max(&inst.operands[0].ty) / 2))
            }
            Kind::Resize => Some(max(0)),
            Kind::SignExtend => {
                Some(max(0)).filter(|&max| max <= type_max(&inst.operands[0].ty) / 2)
            }
            Kind::Select => Some(max(1).max(max(2))),
            Kind::Binary(Binary::And) => Some(max(0).min(max(1))),
            Kind::Binary(Binary::Add | Binary::Or) => max(0).checked_add(max(1)),
            Kind::Binary(Binary::Mul) => max(0).checked_mul(max(1)),
            Kind::Binary(Binary::Lshr) => Some(max(0) >> constant(1).unwrap_or(0).min(127)),
            Kind::Binary(Binary::Udiv) => max(0).checked_div(constant(1).unwrap_or(1)),
            Kind::Binary(Binary::Urem) => Some(max(0).min(max(1).saturating_sub(1))),
            _ => inst.facts.max,
        };
        let implies = match (
            &inst.kind,
            inst.operands.first().map(|operand| &operand.value),
        ) {
            (Kind::Compare(Predicate::Lo), Some(&Value::Local(value))) => {
                Some((value, max(1).saturating_sub(1)))
            }
            (Kind::Compare(Predicate::Los), Some(&Value::Local(value))) => Some((value, max(1))),
            (Kind::Compare(Predicate::Gt), Some(&Value::Local(value))) => {
                let all = type_max(&inst.operands[0].ty);
                constant(1)
                    .filter(|&low| low == all || low <= all / 2)
                    .map(|_| (value, all / 2))
            }
            _ => None,
        };
        let is_word = |operand| self.is_signed_word(operand, block, graph);
        let signed_word = match (&inst.kind, &inst.operands[..]) {
            (Kind::SignExtend, [narrow]) => {
                matches!(narrow.ty, Type::Int(..=16)) || is_word(narrow)
            }
            (Kind::Select, [_, choices @ ..]) | (Kind::Phi(_), choices) => {
                choices.iter().all(is_word)
            }
            (Kind::Binary(Binary::Ashr), [value, _]) => {
                is_word(value)
                    || constant(1)
                        .is_some_and(|count| type_max(&value.ty) >> count.min(127) <= 0xffff)
            }
            _ => false,
        };
        let limits = limit.map(|limit| (0, limit)).into_iter().collect();
        self.0[local] = Known {
            limits,
            signed_word,
            implies,
        };
    }
}

fn type_max(ty: &Type) -> u128 {
    if let Type::Int(bits) = ty {
        all_ones(*bits)
    } else {
        u128::MAX
    }
}
