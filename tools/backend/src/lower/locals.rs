//! Places local variables in the frame. Those whose lifetimes never meet share memory.

use std::collections::BTreeSet;

use super::Result;
use crate::Error;
use crate::graph::Graph;
use crate::llvm::{Function, Instruction, Kind, Value};
use crate::names::Names;

/// Half the address space, which leaves room for spilled values and keeps offsets positive.
const LARGEST_FRAME: usize = 0x7000;

pub(super) fn checked_frame(size: usize) -> Result<u16> {
    match size {
        ..=LARGEST_FRAME => Ok(size as u16),
        _ => Err(Error::unsupported(format!(
            "a stack frame of {size} bytes (the limit is {LARGEST_FRAME})"
        ))),
    }
}

/// The variable whose lifetime an instruction starts (`true`) or ends.
fn marker(inst: &Instruction, names: &Names) -> Option<(usize, bool)> {
    let (Kind::Call { .. }, [callee, .., variable]) = (&inst.kind, &inst.operands[..]) else {
        return None;
    };
    let (Value::Address(callee), Value::Local(local)) = (&callee.value, &variable.value) else {
        return None;
    };
    let event = names.raw(callee.symbol?).strip_prefix("llvm.lifetime.")?;
    Some((*local, event.starts_with("start")))
}

/// For each variable with a marked lifetime, those that may be alive when it starts.
fn overlaps(function: &Function, graph: &Graph, names: &Names) -> Vec<Option<BTreeSet<usize>>> {
    let mut overlaps = vec![None::<BTreeSet<usize>>; function.local_count];
    let mut alive_at_entry = vec![BTreeSet::new(); function.blocks.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &graph.order {
            let mut alive = alive_at_entry[block].clone();
            for (local, starts) in function.blocks[block]
                .iter()
                .filter_map(|inst| marker(inst, names))
            {
                alive.remove(&local);
                if starts {
                    overlaps[local].get_or_insert_default().extend(&alive);
                    alive.insert(local);
                }
            }
            for &next in &graph.successors[block] {
                changed |= !alive.is_subset(&alive_at_entry[next]);
                alive_at_entry[next].extend(&alive);
            }
        }
    }
    overlaps
}

/// The offset of each `alloca`, by its number as a local value, and the size of them all.
pub(super) fn assign_offsets(
    function: &Function,
    graph: &Graph,
    names: &Names,
) -> Result<(Vec<u16>, u16)> {
    let insts = || function.blocks.iter().flatten();
    let mut uses = vec![0u32; function.local_count];
    for operand in insts()
        .filter(|inst| marker(inst, names).is_none())
        .flat_map(|inst| &inst.operands)
    {
        if let Value::Local(local) = operand.value {
            uses[local] += 1;
        }
    }
    let variable = |inst: &Instruction| match inst.kind {
        Kind::Alloca { size, align } => {
            let slack = align as usize - 2;
            Some((inst.result?, (size as usize).next_multiple_of(2) + slack))
        }
        _ => None,
    };
    if function.blocks[1..]
        .iter()
        .flatten()
        .any(|inst| variable(inst).is_some())
    {
        return Err(Error::unsupported("`alloca` outside the entry block"));
    }
    // Offset 0 is the cheapest to reach, so the busiest go first.
    let mut variables: Vec<_> = insts().filter_map(variable).collect();
    variables.sort_by_key(|&(local, _)| std::cmp::Reverse(uses[local]));
    let overlaps = overlaps(function, graph, names);
    let meet = |a: usize, b: usize| match (&overlaps[a], &overlaps[b]) {
        (Some(with_a), Some(with_b)) => with_a.contains(&b) || with_b.contains(&a),
        _ => true,
    };
    let (mut offsets, mut frame) = (vec![0; function.local_count], 0);
    for (index, &(local, size)) in variables.iter().enumerate() {
        let rivals = variables[..index]
            .iter()
            .filter(|other| meet(local, other.0));
        let mut taken: Vec<_> = rivals
            .map(|&(other, size)| (usize::from(offsets[other]), size))
            .collect();
        taken.sort_unstable();
        let after = |offset: usize, (start, length): (usize, usize)| {
            if offset + size <= start {
                offset
            } else {
                offset.max(start + length)
            }
        };
        let offset = taken.into_iter().fold(0, after);
        frame = frame.max(checked_frame(offset + size)?);
        offsets[local] = offset as u16;
    }
    Ok((offsets, frame))
}
