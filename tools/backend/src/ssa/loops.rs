//! Replaces a loop's index by pointers that step through memory, and by a count down to zero.

use super::{Edge, Exit, ExitKind, Function, Inst, Op, Value, Var, cleanup, parts};
use crate::graph::{Graph, Loop};
use crate::llvm::Predicate;

/// A parameter of a loop's header that grows by a constant on every trip.
#[derive(Clone, Copy)]
struct Counter {
    var: Var,
    start: Value,
    step: u16,
}

/// `scale * counter + terms`, where the terms, each with a factor, do not change in the loop.
#[derive(Clone, PartialEq)]
struct Linear {
    scale: u16,
    terms: Vec<(Value, u16)>,
}

impl Linear {
    fn times(mut self, factor: u16) -> Self {
        self.scale = self.scale.wrapping_mul(factor);
        self.terms
            .iter_mut()
            .for_each(|term| term.1 = term.1.wrapping_mul(factor));
        self
    }

    fn plus(mut self, other: Self) -> Self {
        self.scale = self.scale.wrapping_add(other.scale);
        self.terms.extend(other.terms);
        self
    }
}

/// One innermost loop, entered by one edge.
struct Reducer<'a> {
    function: &'a mut Function,
    header: usize,
    body: Vec<usize>,
    /// The block that leads into the loop.
    before: usize,
    /// The definitions of the variables inside the loop.
    definitions: Vec<Option<Inst>>,
    varies: Vec<bool>,
}

pub(crate) fn reduce_strength(function: &mut Function) {
    let graph = function.graph();
    let loops = graph.loops();
    for this in &loops {
        let innermost = !loops
            .iter()
            .any(|other| this.body[1..].contains(&other.header));
        let calls = |&block: &usize| {
            let block = &function.blocks[block];
            !block.cold
                && block
                    .insts
                    .iter()
                    .any(|inst| matches!(inst.op, Op::Call { .. }))
        };
        if innermost && (function.hot || !this.body.iter().any(calls)) {
            Reducer::new(function, &graph, this)
                .into_iter()
                .for_each(Reducer::reduce);
        }
    }
    cleanup::tidy(function);
}

impl<'a> Reducer<'a> {
    fn new(function: &'a mut Function, graph: &Graph, this: &Loop) -> Option<Self> {
        let Loop { header, ref body } = *this;
        let mut outside = graph.predecessors[header]
            .iter()
            .filter(|from| !body.contains(from));
        let (Some(&from), None) = (outside.next(), outside.next()) else {
            return None;
        };
        let before = function.blocks.len();
        let entry = function.blocks[from]
            .exit
            .edges
            .iter_mut()
            .find(|edge| edge.target == header)?;
        let entry = std::mem::replace(entry, Edge::to(before));
        function.add_block(Exit::jump(entry));
        let mut varies = vec![false; function.var_count()];
        for block in body.iter().map(|&block| &function.blocks[block]) {
            let results = block.insts.iter().flat_map(|inst| &inst.results);
            results
                .chain(&block.params)
                .for_each(|&var| varies[var] = true);
        }
        let definitions = function.definitions();
        Some(Self {
            function,
            header,
            body: body.clone(),
            before,
            definitions,
            varies,
        })
    }

    fn reduce(mut self) {
        for index in 0..self.function.blocks[self.header].params.len() {
            if let Some(counter) = self.counter(index) {
                let unchanged = self.function.clone();
                self.step_pointers(counter);
                self.count_down(counter);
                // Pointers beside an index that is still needed would only crowd the registers.
                if cleanup::live_vars(self.function)[counter.var] {
                    *self.function = unchanged;
                }
            }
        }
    }

    fn counter(&self, index: usize) -> Option<Counter> {
        let var = self.function.blocks[self.header].params[index];
        let edges = self
            .body
            .iter()
            .flat_map(|&block| &self.function.blocks[block].exit.edges);
        let mut steps = edges.filter(|edge| edge.target == self.header).map(|edge| {
            match parts(&self.definitions, edge.args[index])? {
                (Op::Add, &[from, step]) if from == Value::Var(var) => step.as_number(),
                _ => None,
            }
        });
        let step = steps.next()??;
        let start = self.function.blocks[self.before].exit.edges[0].args[index];
        steps
            .all(|other| other == Some(step))
            .then_some(Counter { var, start, step })
    }

    fn linear(&self, value: Value, counter: Counter, depth: u32) -> Option<Linear> {
        match value {
            Value::Var(var) if var == counter.var => {
                return Some(Linear {
                    scale: 1,
                    terms: Vec::new(),
                });
            }
            Value::Var(var) if *self.varies.get(var)? => {}
            _ => {
                return Some(Linear {
                    scale: 0,
                    terms: vec![(value, 1)],
                });
            }
        }
        let of = |value| self.linear(value, counter, depth.checked_sub(1)?);
        Some(match parts(&self.definitions, value)? {
            (Op::Add, &[a, b]) => of(a)?.plus(of(b)?),
            (Op::Sub, &[a, b]) => of(a)?.plus(of(b)?.times(u16::MAX)),
            (Op::Shl(count), &[a]) => of(a)?.times(1 << count),
            (Op::Mul, &[a, factor]) => of(a)?.times(factor.as_number()?),
            (Op::Xor, &[a, ones]) if ones.as_number() == Some(u16::MAX) => {
                of(a)?.times(u16::MAX).plus(of(ones)?)
            }
            _ => return None,
        })
    }

    /// A new parameter of the header that always equals `linear`, and its value on the next trip.
    fn follow(&mut self, linear: &Linear, counter: Counter) -> (Value, Value) {
        let var = self.function.new_var();
        self.function.blocks[self.header].params.push(var);
        let mut start = Value::ZERO;
        for &(value, factor) in linear.terms.iter().chain([&(counter.start, linear.scale)]) {
            let term = self
                .function
                .append(self.before, Op::Mul, &[value, Value::number(factor)]);
            start = self.function.append(self.before, Op::Add, &[start, term]);
        }
        self.function.blocks[self.before].exit.edges[0]
            .args
            .push(start);
        let step = Value::number(counter.step.wrapping_mul(linear.scale));
        let next = self.function.new_var();
        let increment = Inst {
            op: Op::Add,
            args: vec![Value::Var(var), step],
            results: vec![next],
            location: Default::default(),
        };
        self.function.blocks[self.header].insts.insert(0, increment);
        for &block in &self.body {
            let edges = self.function.blocks[block].exit.edges.iter_mut();
            edges
                .filter(|edge| edge.target == self.header)
                .for_each(|edge| edge.args.push(Value::Var(next)));
        }
        (Value::Var(var), Value::Var(next))
    }

    fn step_pointers(&mut self, counter: Counter) {
        let insts = self
            .body
            .iter()
            .flat_map(|&block| &self.function.blocks[block].insts);
        let accesses = insts.filter(|inst| matches!(inst.op, Op::Load(_) | Op::Store(_)));
        let addresses: Vec<_> = accesses.map(|inst| inst.args[0]).collect();
        let mut pointers: Vec<(Linear, Value)> = Vec::new();
        let mut replacements = vec![None; self.function.var_count()];
        for address in addresses {
            if let Value::Var(var) = address
                && var != counter.var
                && let Some(linear) = self
                    .linear(address, counter, 6)
                    .filter(|linear| linear.scale != 0)
            {
                let known = pointers
                    .iter()
                    .find(|pointer| pointer.0 == linear)
                    .map(|pointer| pointer.1);
                let pointer = known.unwrap_or_else(|| self.follow(&linear, counter).0);
                pointers.push((linear, pointer));
                replacements[var] = Some(pointer);
            }
        }
        self.function.substitute(&replacements);
    }

    /// Rewrites `counter == limit` as `limit - counter == 0`.
    fn count_down(&mut self, counter: Counter) {
        for block in self.body.clone() {
            let exit = &self.function.blocks[block].exit;
            let ExitKind::Branch(test) = exit.kind else {
                continue;
            };
            let (Some(a), Some(b)) = (
                self.linear(exit.args[0], counter, 3),
                self.linear(exit.args[1], counter, 3),
            ) else {
                continue;
            };
            // From zero, in the header, an index meets its limit before it can pass it.
            let stops_at_limit = block == self.header
                && (counter.start, counter.step) == (Value::ZERO, 1)
                && exit.args[0] == Value::Var(counter.var)
                && b.scale == 0
                && !self
                    .body
                    .contains(&exit.edges[usize::from(test.predicate == Predicate::Lo)].target);
            let predicate = match test.predicate {
                Predicate::Lo if stops_at_limit => Predicate::Ne,
                Predicate::His if stops_at_limit => Predicate::Eq,
                predicate => predicate,
            };
            let difference = a.plus(b.times(u16::MAX));
            let left = match difference.scale.wrapping_mul(counter.step) {
                _ if test.byte || test.masked || !predicate.is_equality() => continue,
                1 => difference.times(u16::MAX),
                u16::MAX => difference,
                _ => continue,
            };
            // At the end of a trip, the count is lowered and then tested, as SOB does.
            let left = if exit.edges.iter().any(|edge| edge.target == self.header) {
                let one = Linear {
                    scale: 0,
                    terms: vec![(Value::ONE, 1)],
                };
                self.follow(&left.plus(one), counter).1
            } else {
                self.follow(&left, counter).0
            };
            let exit = &mut self.function.blocks[block].exit;
            (exit.kind, exit.args) = (
                ExitKind::Branch(test.with(predicate)),
                vec![left, Value::ZERO],
            );
        }
    }
}
