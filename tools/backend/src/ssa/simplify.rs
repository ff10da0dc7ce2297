//! Rebuilds each block through the folding rules, sharing equal computations within a block.

use std::collections::HashMap;

use super::bits::{self, ones_of, result_ones};
use super::fold::Answer;
use super::{Exit, ExitKind, Function, Inst, Op, Value, Var, cleanup, parts, resolve};
use crate::llvm::Location;

/// Folds, narrows and cleans up until little is left to gain.
pub(crate) fn simplify(function: &mut Function) {
    for _ in 0..3 {
        cleanup::tidy(function);
        rebuild(function);
        cleanup::tidy(function);
        bits::narrow(function);
    }
    cleanup::tidy(function);
}

fn rebuild(function: &mut Function) {
    let mut builder = Builder {
        ones: bits::possible_ones(function),
        definitions: vec![None; function.var_count()],
        computed: HashMap::new(),
        insts: Vec::new(),
        spare: Vec::new(),
        location: Location::default(),
    };
    let mut replacements = vec![None; function.var_count()];
    for number in function.graph().order {
        let block = &mut function.blocks[number];
        for mut inst in std::mem::take(&mut block.insts) {
            inst.args
                .iter_mut()
                .for_each(|arg| *arg = resolve(*arg, &replacements));
            builder.location = inst.location;
            if !inst.op.is_pure() {
                builder.fold_access(&mut inst);
                builder.push(inst);
                continue;
            }
            let values = builder.rebuilt(&inst);
            for (&var, value) in inst.results.iter().zip(values) {
                replacements[var] = (value != Value::Var(var)).then_some(value);
            }
        }
        block
            .exit
            .values_mut()
            .for_each(|value| *value = resolve(*value, &replacements));
        builder.fold_exit(&mut block.exit);
        block.insts = std::mem::take(&mut builder.insts);
        builder.computed.clear();
    }
    function.promised.resize(builder.ones.len(), u16::MAX);
}

/// Collects the instructions of one block after another.
pub(super) struct Builder {
    ones: Vec<u16>,
    pub(super) definitions: Vec<Option<Inst>>,
    computed: HashMap<(Op, Vec<Value>), Vec<Var>>,
    insts: Vec<Inst>,
    /// The results of the instruction being rebuilt, for use if no rule applies to it.
    spare: Vec<Var>,
    /// Where that instruction is from.
    location: Location,
}

impl Builder {
    pub(super) fn ones(&self, value: Value) -> u16 {
        ones_of(&self.ones, value)
    }

    pub(super) fn parts(&self, value: Value) -> Option<(Op, &[Value])> {
        parts(&self.definitions, value)
    }

    fn rebuilt(&mut self, inst: &Inst) -> Vec<Value> {
        self.spare.clone_from(&inst.results);
        self.build_many(inst.op, &inst.args, inst.results.len())
    }

    pub(super) fn build(&mut self, op: Op, args: &[Value]) -> Value {
        self.build_many(op, args, 1)[0]
    }

    pub(super) fn build_many(&mut self, op: Op, args: &[Value], count: usize) -> Vec<Value> {
        let spare = std::mem::take(&mut self.spare);
        let mut args = args.to_vec();
        if op != Op::Select {
            // Zero is as good a choice as any, and it leaves defined bits beside it alone.
            args.iter_mut()
                .filter(|arg| **arg == Value::Undefined)
                .for_each(|arg| *arg = Value::ZERO);
        }
        if op.is_commutative()
            && matches!(args[0], Value::Const(_))
            && args[1].as_number().is_none()
        {
            args.swap(0, 1);
        }
        if let Some(values) = self.fold(op, &args) {
            return values;
        }
        let key = (op, args);
        if !self.computed.contains_key(&key) {
            let fresh = self.ones.len()..self.ones.len() + count;
            let results = if spare.is_empty() {
                fresh.collect()
            } else {
                spare
            };
            for (index, &var) in results.iter().enumerate() {
                if var == self.ones.len() {
                    self.ones.push(u16::MAX);
                    self.definitions.push(None);
                }
                self.ones[var] &= result_ones(op, &key.1, index, &self.ones);
            }
            self.push(Inst {
                op,
                args: key.1.clone(),
                results: results.clone(),
                location: self.location,
            });
            self.computed.insert(key.clone(), results);
        }
        let value = |&var: &Var| {
            if self.ones[var] == 0 {
                Value::ZERO
            } else {
                Value::Var(var)
            }
        };
        self.computed[&key].iter().map(value).collect()
    }

    fn push(&mut self, inst: Inst) {
        for &result in &inst.results {
            self.definitions[result] = Some(inst.clone());
        }
        self.insts.push(inst);
    }

    /// Moves the constant part of an address into the access itself.
    fn fold_access(&self, inst: &mut Inst) {
        if let Op::Load(access) | Op::Store(access) = &mut inst.op
            && let Some((Op::Add, &[base, Value::Const(offset)])) = self.parts(inst.args[0])
            && let Some(offset) = offset.checked_add(access.offset)
        {
            access.offset = offset;
            inst.args[0] = base;
        }
    }

    fn fold_exit(&mut self, exit: &mut Exit) {
        let taken = match exit.kind {
            ExitKind::Branch(test) => match self.fold_test(test, exit.args[0], exit.args[1]) {
                Answer::Known(holds) => Some(usize::from(!holds)),
                Answer::Ask(test, a, b) => {
                    (exit.kind, exit.args) = (ExitKind::Branch(test), vec![a, b]);
                    None
                }
            },
            ExitKind::Table => exit.args[0].as_number().map(usize::from),
            _ => None,
        };
        if let Some(taken) = taken {
            *exit = exit
                .edges
                .get(taken)
                .cloned()
                .map(Exit::jump)
                .unwrap_or_default();
        }
    }
}
