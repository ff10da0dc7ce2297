//! Checks what every pass over words must leave true.

use super::{Function, Value};

/// Describes the first fault: each variable is defined once and before its uses, and each edge
/// gives its target's parameters.
pub(crate) fn verify(function: &Function) -> Result<(), String> {
    let graph = function.graph();
    let mut homes = vec![None; function.var_count()];
    // A block's dominators come before it, and so do the definitions that it may use.
    for &number in &graph.order {
        let block = &function.blocks[number];
        let exit: Vec<_> = block.exit.values().collect();
        let insts = block.insts.iter();
        let steps = [(&[][..], &block.params[..])]
            .into_iter()
            .chain(insts.map(|inst| (&inst.args[..], &inst.results[..])))
            .chain([(&exit[..], &[][..])]);
        for (uses, definitions) in steps {
            for var in uses.iter().copied().filter_map(Value::as_var) {
                if !homes[var].is_some_and(|home| graph.dominates(home, number)) {
                    return Err(format!("b{number} uses v{var} before it is defined"));
                }
            }
            for &var in definitions {
                if homes[var].replace(number).is_some() {
                    return Err(format!("v{var} is defined twice"));
                }
            }
        }
        for edge in &block.exit.edges {
            if edge.args.len() != function.blocks[edge.target].params.len() {
                return Err(format!(
                    "b{number} gives b{} the wrong number of values",
                    edge.target
                ));
            }
        }
    }
    Ok(())
}
