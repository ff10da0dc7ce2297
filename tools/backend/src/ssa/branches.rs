//! The PDP-11 can only branch on a condition, so selections and comparisons become control flow.

use super::bits::{ones_of, possible_ones};
use super::simplify::simplify;
use super::{Edge, Exit, ExitKind, Function, Inst, Op, Test, Value, cleanup, parts};
use crate::llvm::Predicate;

/// Afterwards there is no `Select` and no `Compare`.
pub(crate) fn expand(function: &mut Function) {
    select_for_logic(function);
    while short_circuit(function) {
        cleanup::tidy(function);
    }
    simplify(function);
    let definitions = function.definitions();
    let mut number = 0;
    while number < function.blocks.len() {
        split_at_selection(function, number, &definitions);
        number += 1;
    }
    // A comparison that only fed selections has left a branch whose edges are now alike.
    cleanup::tidy(function);
    cleanup::tidy(function);
}

/// Writes `a & b` and `a | b` of conditions as selections, which skip `b` when `a` decides.
fn select_for_logic(function: &mut Function) {
    let ones = possible_ones(function);
    let mut is_test = vec![false; function.var_count()];
    for inst in function
        .blocks
        .iter_mut()
        .flat_map(|block| &mut block.insts)
    {
        let tested = |value: Value| value.as_var().is_some_and(|var| is_test[var]);
        if let (Op::And | Op::Or, &[a, b]) = (inst.op, &inst.args[..])
            && ones_of(&ones, a) | ones_of(&ones, b) <= 1
            && (tested(a) || tested(b))
        {
            let (a, b) = if tested(a) { (a, b) } else { (b, a) };
            inst.args = if inst.op == Op::And {
                vec![a, b, Value::ZERO]
            } else {
                vec![a, Value::ONE, b]
            };
            inst.op = Op::Select;
        }
        if matches!(inst.op, Op::Compare(_) | Op::Select) {
            is_test[inst.results[0]] = true;
        }
    }
}

/// The exit that takes `yes` if `condition` is 1.
fn branch_on(condition: Value, yes: Edge, no: Edge, definitions: &[Option<Inst>]) -> Exit {
    let (test, args) = match parts(definitions, condition) {
        Some((Op::Compare(test), args)) => (test, args.to_vec()),
        Some((Op::Truth, &[byte])) => (
            Test {
                byte: true,
                ..Test::NONZERO
            },
            vec![byte, Value::ZERO],
        ),
        _ => return Exit::branch(condition, yes, no),
    };
    let definition = condition.as_var().and_then(|var| definitions[var].as_ref());
    Exit {
        location: definition.map(|inst| inst.location).unwrap_or_default(),
        kind: ExitKind::Branch(test),
        args,
        edges: vec![yes, no],
    }
}

/// Turns a branch on a selection into a branch on its condition and one on each alternative.
fn short_circuit(function: &mut Function) -> bool {
    let (definitions, uses) = (function.definitions(), function.use_counts());
    let count = function.blocks.len();
    for number in 0..count {
        let exit = function.blocks[number].exit.clone();
        if let (ExitKind::Branch(test), &[value @ Value::Var(var), other]) =
            (exit.kind, &exit.args[..])
            && let Some((Op::Select, &[condition, a, b])) = parts(&definitions, value)
            && uses[var] == 1
            && other.as_number().is_some()
            && (test.predicate == Predicate::Ne && other == Value::ZERO
                || a.as_number().or(b.as_number()).is_some())
        {
            // Each edge gets a block of its own, so that its arguments are moved in one place.
            let edges = exit
                .edges
                .iter()
                .map(|edge| Edge::to(function.add_block(Exit::jump(edge.clone()))));
            let edges: Vec<_> = edges.collect();
            let [yes, no] = [a, b].map(|value| {
                let exit = Exit {
                    kind: exit.kind,
                    args: vec![value, other],
                    edges: edges.clone(),
                    location: exit.location,
                };
                Edge::to(function.add_block(exit))
            });
            function.blocks[number].exit = Exit::branch(condition, yes, no);
        }
    }
    function.blocks.len() > count
}

/// Ends the block at its first selection or comparison, and moves the rest to a new block.
fn split_at_selection(function: &mut Function, number: usize, definitions: &[Option<Inst>]) {
    let block = &mut function.blocks[number];
    let is_selection = |inst: &Inst| matches!(inst.op, Op::Select | Op::Compare(_));
    let Some(first) = block.insts.iter().position(is_selection) else {
        return;
    };
    let choice = |inst: &Inst| match inst.op {
        Op::Select => Some([inst.args[0], inst.args[1], inst.args[2]]),
        Op::Compare(_) => Some([Value::Var(inst.results[0]), Value::ONE, Value::ZERO]),
        _ => None,
    };
    let rest = block.insts.split_off(first);
    let condition = choice(&rest[0]).map_or(Value::ZERO, |choice| choice[0]);
    let (mut params, mut arms, mut later) = (Vec::new(), [Vec::new(), Vec::new()], Vec::new());
    let mut pending = Vec::new();
    for inst in rest {
        // Later selections on the same condition share the branch, if their alternatives are ready.
        let ready = |value: Value| value.as_var().is_none_or(|var| !pending.contains(&var));
        let results = inst.results.clone();
        match choice(&inst) {
            Some([same, a, b]) if same == condition && ready(a) && ready(b) => {
                params.push(inst.results[0]);
                arms[0].push(a);
                arms[1].push(b);
            }
            _ if inst.op.is_pure()
                && !is_selection(&inst)
                && inst.args.iter().all(|&arg| ready(arg)) =>
            {
                block.insts.push(inst);
                continue;
            }
            _ => later.push(inst),
        }
        pending.extend(results);
    }
    let exit = std::mem::take(&mut block.exit);
    let join = function.add_block(exit);
    function.blocks[join].params = params;
    function.blocks[join].insts = later;
    let [yes, no] = arms.map(|args| Edge { target: join, args });
    function.blocks[number].exit = branch_on(condition, yes, no, definitions);
}

/// Gives each edge that carries arguments a block of its own, unless it is a plain jump.
pub(crate) fn split_edges(function: &mut Function) {
    for number in 0..function.blocks.len() {
        let edges = function.blocks[number].exit.edges.clone();
        for (index, edge) in edges.iter().enumerate() {
            if edges.len() > 1 && !edge.args.is_empty() {
                function.blocks[number].exit.edges[index] =
                    match edges[..index].iter().position(|e| e == edge) {
                        Some(twin) => function.blocks[number].exit.edges[twin].clone(),
                        None => Edge::to(function.add_block(Exit::jump(edge.clone()))),
                    };
            }
        }
    }
    cleanup::sort_blocks(function);
}
