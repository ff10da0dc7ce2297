//! Removes dead code, needless parameters and needless blocks.

use super::{Block, Exit, ExitKind, Function, Op, Value, Var, resolve};

/// Afterwards every block is reachable, and they stand in reverse postorder.
pub(crate) fn tidy(function: &mut Function) {
    avoid_dead_ends(function);
    sort_blocks(function);
    replace_trivial_params(function);
    remove_dead_code(function);
    merge_blocks(function);
    sort_blocks(function);
}

/// A branch never takes an edge to undefined behaviour, and need not choose between equal edges.
fn avoid_dead_ends(function: &mut Function) {
    let is_dead_end = |block: &Block| {
        block.exit.kind == ExitKind::Unreachable
            && !block.insts.iter().any(|inst| inst.op.has_effect())
    };
    let dead_ends: Vec<_> = function.blocks.iter().map(is_dead_end).collect();
    for block in &mut function.blocks {
        let mut live = block
            .exit
            .edges
            .iter()
            .filter(|edge| !dead_ends[edge.target]);
        if let Some(first) = live.next().cloned() {
            if live.all(|edge| *edge == first) {
                block.exit = Exit::jump(first);
            }
        } else if !block.exit.edges.is_empty() {
            block.exit = Exit::default();
        }
    }
}

pub(super) fn sort_blocks(function: &mut Function) {
    let graph = function.graph();
    let take = |&block: &usize| std::mem::take(&mut function.blocks[block]);
    function.blocks = graph.order.iter().map(take).collect();
    for edge in function
        .blocks
        .iter_mut()
        .flat_map(|block| &mut block.exit.edges)
    {
        edge.target = graph.rank[edge.target];
    }
}

/// Bypasses a parameter that always gets the same value, or the same values as another.
fn replace_trivial_params(function: &mut Function) {
    let mut incoming = vec![Vec::new(); function.var_count()];
    for edge in function.edges() {
        for (&param, &arg) in function.blocks[edge.target].params.iter().zip(&edge.args) {
            incoming[param].push(arg);
        }
    }
    let mut replacements = vec![None; function.var_count()];
    for block in &function.blocks[1..] {
        for (index, &param) in block.params.iter().enumerate() {
            let mut args: Vec<_> = incoming[param]
                .iter()
                .map(|&arg| resolve(arg, &replacements))
                .collect();
            args.retain(|&arg| arg != Value::Var(param));
            // A variable may not be available on the paths that bring nothing, but a constant is.
            if args.iter().all(|arg| arg.as_var().is_none()) {
                args.retain(|&arg| arg != Value::Undefined);
            }
            args.dedup();
            let twin = block.params[..index]
                .iter()
                .find(|&&other| incoming[other] == incoming[param]);
            let replacement = match args[..] {
                [] => Some(Value::Undefined),
                [only] => Some(only),
                _ => twin.map(|&twin| resolve(Value::Var(twin), &replacements)),
            };
            replacements[param] = replacement.filter(|&value| value != Value::Var(param));
        }
    }
    function.substitute(&replacements);
}

pub(super) fn remove_dead_code(function: &mut Function) {
    let live = live_vars(function);
    let params: Vec<_> = function
        .blocks
        .iter()
        .map(|block| block.params.clone())
        .collect();
    for (number, block) in function.blocks.iter_mut().enumerate() {
        block.params.retain(|&param| live[param] || number == 0);
        block.insts.retain(|inst| match inst.op {
            Op::Store(access) => access.volatile || inst.args[1] != Value::Undefined,
            op => op.has_effect() || inst.results.iter().any(|&var| live[var]),
        });
        for inst in &mut block.insts {
            // The top words of a sum cost instructions of their own.
            while matches!(inst.op, Op::AddWide | Op::SubWide)
                && inst.results.pop_if(|var| !live[*var]).is_some()
            {
                inst.args.pop();
                inst.args.remove(inst.results.len());
            }
        }
        for edge in &mut block.exit.edges {
            let mut params = params[edge.target].iter();
            edge.args
                .retain(|_| params.next().is_some_and(|&param| live[param]));
        }
    }
}

pub(super) fn live_vars(function: &Function) -> Vec<bool> {
    let mut inputs = vec![Vec::new(); function.var_count()];
    let mut work: Vec<Value> = Vec::new();
    for block in &function.blocks {
        work.extend(&block.exit.args);
        for inst in &block.insts {
            if inst.op.has_effect() {
                work.extend(&inst.args);
            }
            inst.results
                .iter()
                .for_each(|&var| inputs[var].clone_from(&inst.args));
        }
        for edge in &block.exit.edges {
            for (&param, &arg) in function.blocks[edge.target].params.iter().zip(&edge.args) {
                inputs[param].push(arg);
            }
        }
    }
    let mut live = vec![false; function.var_count()];
    while let Some(value) = work.pop() {
        if let Value::Var(var) = value {
            live[var] = true;
            work.append(&mut inputs[var]);
        }
    }
    live
}

/// Appends a block to the only one that jumps to it.
fn merge_blocks(function: &mut Function) {
    let mut entries = vec![0; function.blocks.len()];
    function.edges().for_each(|edge| entries[edge.target] += 1);
    let mut replacements = vec![None; function.var_count()];
    for number in 0..function.blocks.len() {
        while let [edge] = &function.blocks[number].exit.edges[..]
            && entries[edge.target] == 1
            && edge.target != number
        {
            let edge = edge.clone();
            let next = std::mem::take(&mut function.blocks[edge.target]);
            let pass = |(&param, arg): (&Var, Value)| replacements[param] = Some(arg);
            next.params.iter().zip(edge.args).for_each(pass);
            let block = &mut function.blocks[number];
            block.insts.extend(next.insts);
            block.exit = next.exit;
            block.cold |= next.cold;
        }
    }
    function.substitute(&replacements);
}
