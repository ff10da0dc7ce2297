//! Moves computations towards their uses. That shortens lives, and lets a load become an operand.

use super::{Access, Block, ExitKind, Function, Inst, Op, Value, Var, cleanup};
use crate::graph::Graph;

/// What a pointer is known to point into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Region {
    /// No pointer has been seen yet, or the value is a plain number.
    None,
    Frame,
    Static,
    Parameter(Var),
    /// The pointer came from memory or from a call.
    Loaded,
    Any,
}

impl Region {
    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, region) | (region, Self::None) => region,
            _ if self == other => self,
            _ => Self::Any,
        }
    }
}

/// Tells which accesses cannot touch the same memory.
struct Aliases {
    regions: Vec<Region>,
    unaliased: Vec<Var>,
    /// Unaliased parameters of which no copy is ever stored or passed on.
    private: Vec<Var>,
}

impl Aliases {
    fn new(function: &Function) -> Self {
        let regions = vec![Region::None; function.var_count()];
        let mut aliases = Self {
            regions,
            unaliased: function.unaliased.clone(),
            private: Vec::new(),
        };
        for &param in &function.blocks[0].params {
            aliases.regions[param] = Region::Parameter(param);
        }
        while aliases.propagate(function) {}
        let mut escaped = Vec::new();
        for inst in function.insts() {
            let copied = match inst.op {
                Op::Load(_) => &[],
                Op::Store(_) => &inst.args[1..],
                _ => &inst.args[..],
            };
            let kept = inst.results.first().map(|&var| aliases.regions[var]);
            let regions = copied.iter().map(|&arg| aliases.region(arg));
            escaped.extend(regions.filter(|&region| Some(region) != kept));
        }
        for edge in function.edges() {
            for (&param, &arg) in function.blocks[edge.target].params.iter().zip(&edge.args) {
                escaped.extend(
                    Some(aliases.region(arg)).filter(|&region| region != aliases.regions[param]),
                );
            }
        }
        aliases.private.clone_from(&function.unaliased);
        aliases
            .private
            .retain(|&param| !escaped.contains(&Region::Parameter(param)));
        aliases
    }

    fn propagate(&mut self, function: &Function) -> bool {
        let before = self.regions.clone();
        for block in &function.blocks {
            for inst in &block.insts {
                let region = match (inst.op, &inst.args[..]) {
                    (Op::Add, &[base, offset]) if offset.as_number().is_some() => self.region(base),
                    (Op::Load(_) | Op::Call { pure: false }, _) => Region::Loaded,
                    _ => Region::Any,
                };
                inst.results
                    .iter()
                    .for_each(|&var| self.regions[var] = region);
            }
            for edge in &block.exit.edges {
                for (&param, &arg) in function.blocks[edge.target].params.iter().zip(&edge.args) {
                    self.regions[param] = self.regions[param].join(self.region(arg));
                }
            }
        }
        self.regions != before
    }

    fn region(&self, value: Value) -> Region {
        match value {
            Value::Var(var) => self.regions[var],
            Value::Frame(_) => Region::Frame,
            Value::Const(expr) if expr.symbol.is_some() => Region::Static,
            Value::Const(_) => Region::Any,
            Value::Undefined => Region::None,
        }
    }

    fn may_overlap(&self, a: (Value, Access), b: (Value, Access)) -> bool {
        let place = |(base, access): (Value, Access)| match base {
            Value::Frame(at) => (Value::Frame(0), access.offset.plus(at)),
            Value::Const(at) => at
                .checked_add(access.offset)
                .map_or((base, access.offset), |at| (Value::ZERO, at)),
            _ => (base, access.offset),
        };
        let ((base_a, at_a), (base_b, at_b)) = (place(a), place(b));
        if base_a == base_b && at_a.symbol == at_b.symbol {
            let reaches =
                |from: u16, to: u16, byte| to.wrapping_sub(from) < if byte { 1 } else { 2 };
            return reaches(at_a.offset, at_b.offset, a.1.byte)
                || reaches(at_b.offset, at_a.offset, b.1.byte);
        }
        // With a symbol for its offset, the base is only an index.
        let region = |(base, access): (Value, Access)| match access.offset.symbol {
            Some(_) => Region::Static,
            None => self.region(base),
        };
        let apart = |a, b| match (a, b) {
            (Region::Frame, Region::Static | Region::Parameter(_)) => true,
            (Region::Parameter(p), Region::Static | Region::Parameter(_)) => {
                a != b && self.unaliased.contains(&p)
            }
            (Region::Parameter(p), Region::Loaded) => self.private.contains(&p),
            _ => false,
        };
        !apart(region(a), region(b)) && !apart(region(b), region(a))
    }

    /// Whether `inst` gives the same result after `later` as before it.
    fn can_pass(&self, inst: &Inst, later: &Inst) -> bool {
        match (inst.op, later.op) {
            (Op::Load(load), Op::Store(store)) if !store.volatile => {
                !self.may_overlap((inst.args[0], load), (later.args[0], store))
            }
            (Op::Load(_), op) => !op.has_effect(),
            _ => true,
        }
    }
}

/// Whether delaying it keeps no more values alive than before.
fn is_light(inst: &Inst) -> bool {
    let variables = inst
        .args
        .iter()
        .filter(|arg| arg.as_var().is_some())
        .count();
    !inst.op.has_effect() && variables <= inst.results.len()
}

fn reads(args: impl IntoIterator<Item = Value>, inst: &Inst) -> bool {
    args.into_iter()
        .filter_map(Value::as_var)
        .any(|var| inst.results.contains(&var))
}

/// Assumes split edges, and blocks in reverse postorder.
pub(crate) fn schedule(function: &mut Function) {
    let aliases = Aliases::new(function);
    let graph = function.graph();
    let loops = graph.innermost_loops();
    let mut users = vec![Vec::new(); function.var_count()];
    for (number, block) in function.blocks.iter().enumerate() {
        block.uses().for_each(|var| users[var].push(number));
    }
    for number in 0..function.blocks.len() {
        for index in (0..function.blocks[number].insts.len()).rev() {
            let insts = &function.blocks[number].insts;
            let inst = &insts[index];
            let blocks = inst.results.iter().flat_map(|&var| &users[var]).copied();
            let Some(home) = blocks.reduce(|a, b| graph.common_dominator(a, b)) else {
                continue;
            };
            let free = !inst.op.has_effect()
                && insts[index + 1..]
                    .iter()
                    .all(|later| aliases.can_pass(inst, later));
            let target = free.then(|| destination(function, &graph, &loops, inst, number, home));
            if let Some(target) = target.flatten() {
                let inst = function.blocks[number].insts.remove(index);
                for var in inst.args.iter().filter_map(|arg| arg.as_var()) {
                    if let Some(user) = users[var].iter_mut().find(|user| **user == number) {
                        *user = target;
                    }
                }
                function.blocks[target].insts.insert(0, inst);
            }
        }
        delay_within(&mut function.blocks[number], &aliases);
    }
    shift_after_tests(function, &graph);
}

/// Where a branch tests the bit that a shift drops, as in a CRC, shifts in each arm instead. The old
/// value and the new can then share a register.
fn shift_after_tests(function: &mut Function, graph: &Graph) {
    let uses = function.use_counts();
    for number in 0..function.blocks.len() {
        let Block { insts, exit, .. } = &function.blocks[number];
        let (ExitKind::Branch(_), [yes, no]) = (exit.kind, &exit.edges[..]) else {
            continue;
        };
        let arms = [yes.target, no.target];
        if arms[0] == arms[1] || arms.iter().any(|&arm| graph.predecessors[arm] != [number]) {
            continue;
        }
        let is_only_for_both_arms = |var: Var| {
            let count = |arm: usize| function.blocks[arm].uses().filter(|&it| it == var).count();
            let counts = arms.map(count);
            !counts.contains(&0) && uses.get(var) == Some(&((counts[0] + counts[1]) as u32))
        };
        let is_xored = |var: Var| {
            let mut later = arms.iter().flat_map(|&arm| &function.blocks[arm].insts);
            later.any(|inst| inst.op == Op::Xor && inst.args.contains(&Value::Var(var)))
        };
        let Some(index) = insts.iter().position(|inst| {
            matches!(inst.op, Op::Shl(1) | Op::Shr(1) | Op::Sar(1))
                && exit.args.contains(&inst.args[0])
                && is_only_for_both_arms(inst.results[0])
                && is_xored(inst.results[0])
        }) else {
            continue;
        };
        let shift = function.blocks[number].insts.remove(index);
        for arm in arms {
            let (old, new) = (Value::Var(shift.results[0]), function.new_var());
            let block = &mut function.blocks[arm];
            let values = block.values_mut().filter(|value| **value == old);
            values.for_each(|value| *value = Value::Var(new));
            let copy = Inst {
                results: vec![new],
                ..shift.clone()
            };
            block.insts.insert(0, copy);
        }
    }
}

/// A block on the way from `from` down to `home`, which dominates all uses, to move `inst` to.
fn destination(
    function: &Function,
    graph: &Graph,
    loops: &[Option<usize>],
    inst: &Inst,
    from: usize,
    home: usize,
) -> Option<usize> {
    let path = std::iter::successors(Some(home), |&block| Some(graph.parent[block]));
    path.take_while(|&block| block != from).find(|&number| {
        let block = &function.blocks[number];
        // Filling a loop's empty back edge would cost a jump on every trip.
        let bare_latch = block.insts.is_empty()
            && block.exit.kind == ExitKind::Jump
            && block.exit.edges[0].target <= from
            && inst.args.iter().any(|arg| {
                arg.as_var().is_some_and(|var| {
                    function.blocks[block.exit.edges[0].target]
                        .params
                        .contains(&var)
                })
            });
        let next = graph.predecessors[number] == [from];
        let same_loop = loops[number] == loops[from] || loops[number].is_none();
        !bare_latch && (next || same_loop && inst.op.is_pure() && is_light(inst))
    })
}

fn delay_within(block: &mut Block, aliases: &Aliases) {
    for index in (0..block.insts.len()).rev() {
        let (inst, later) = (&block.insts[index], &block.insts[index + 1..]);
        let user = later
            .iter()
            .position(|later| reads(later.args.iter().copied(), inst));
        let distance = user.unwrap_or(later.len());
        let used_here = user.is_some() || reads(block.exit.values(), inst);
        if is_light(inst)
            && (used_here || inst.op.is_pure())
            && later[..distance]
                .iter()
                .all(|later| aliases.can_pass(inst, later))
        {
            block.insts[index..=index + distance].rotate_left(1);
        }
    }
}

/// Computes `parameter + constant` afresh for each use, where otherwise it would be kept.
pub(crate) fn recompute_addresses(function: &mut Function) {
    let (definitions, uses) = (function.definitions(), function.use_counts());
    let params = function.blocks[0].params.clone();
    let recipe = |value: Value| match super::parts(&definitions, value)? {
        (Op::Add, &[Value::Var(base), offset @ Value::Const(_)]) if params.contains(&base) => {
            (uses[value.as_var()?] > 1).then_some([Value::Var(base), offset])
        }
        _ => None,
    };
    for number in 0..function.blocks.len() {
        let recompute = |function: &mut Function, value: &mut Value| {
            if let Some(args) = recipe(*value) {
                *value = function.append(number, Op::Add, &args);
            }
        };
        for mut inst in std::mem::take(&mut function.blocks[number].insts) {
            inst.args
                .iter_mut()
                .for_each(|arg| recompute(function, arg));
            function.blocks[number].insts.push(inst);
        }
        let mut exit = std::mem::take(&mut function.blocks[number].exit);
        exit.values_mut()
            .for_each(|value| recompute(function, value));
        function.blocks[number].exit = exit;
    }
    cleanup::remove_dead_code(function);
}
