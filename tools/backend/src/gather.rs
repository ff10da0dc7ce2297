//! Finds what a program's entry points reach, in its IR, its assembly and the runtime.

use std::collections::{HashMap, HashSet};

use bc11_emu::isa::Op;

use crate::link::assembler::{START, VECTORS, assemble, assemble_inline};
use crate::link::{Datum, LINKER_NAMES, LineKind, Routine, Unit, guard, vectors};
use crate::lower::{Context, INLINE_ASSEMBLY, lower};
use crate::machine::{CALLER_SAVED, Mask, SP};
use crate::names::{Names, Symbol};
use crate::sections::{self, VECTOR_SECTION};
use crate::ssa::{self, Value};
use crate::{Error, Options, System, llvm};

pub(crate) struct Gathered {
    /// The first routines in memory, and then what is marked `#[used]`.
    pub(crate) roots: Vec<Symbol>,
    /// Assembly and data.
    pub(crate) unit: Unit,
    /// Each comes after those that it calls, recursion aside.
    pub(crate) functions: Vec<ssa::Function>,
    pub(crate) warnings: Vec<String>,
    /// Whether [`Options::check_stack`] applies.
    pub(crate) check_stack: bool,
}

pub(crate) fn gather(
    module: &llvm::Module,
    options: &Options,
    names: &mut Names,
) -> Result<Gathered, Error> {
    let layout = options.layout;
    let mut unit = assemble(&module.assembly, options.system, names)?;
    let mut warnings = Vec::new();
    for global in &module.globals {
        let datum = Datum::from_global(global, names)?;
        match global.section.as_deref() {
            Some(VECTOR_SECTION) => vectors::fill(&mut unit, &datum, layout, names)?,
            Some(section) => {
                warnings.extend(sections::of_static(section, &names.readable(global.name))?);
                unit.data.push(datum);
            }
            None => unit.data.push(datum),
        }
    }
    for function in &module.functions {
        if let Some(section) = &function.section {
            warnings.extend(sections::of_function(
                section,
                &names.readable(function.name),
            )?);
        }
    }
    let mut defined = definitions(module, &unit, names)?;
    let overflow = names.get(guard::OVERFLOW);
    let check_stack = options.check_stack
        && (defined.contains(&overflow) || !defined.contains(&names.get(START)));
    for (wanted, text) in [
        (
            options.system == Some(System::Unix),
            include_str!("link/unix.s"),
        ),
        (check_stack, include_str!("link/guard.s")),
        (true, include_str!("link/runtime.s")),
    ] {
        if wanted {
            add_runtime(&mut unit, text, &mut defined, names)?;
        }
    }
    let library = module.library.iter();
    for global in library.clone().flat_map(|library| &library.globals) {
        if !defined.contains(&global.name) {
            unit.data.push(Datum::from_global(global, names)?);
        }
    }
    let spare_functions = library.flat_map(|library| &library.functions);
    let spare_functions = spare_functions.filter(|function| !defined.contains(&function.name));
    let vectors = Some(names.get(VECTORS)).filter(|name| defined.contains(name));
    let mut roots: Vec<_> = vectors.into_iter().chain([names.get(START)]).collect();
    roots.extend(check_stack.then_some(overflow));
    roots.extend(module.used.iter().filter(|name| defined.contains(name)));

    let mut references = unit.references();
    references.extend(LINKER_NAMES.map(|name| (names.get(name), Vec::new())));
    let sources: HashMap<_, _> = module
        .functions
        .iter()
        .chain(spare_functions)
        .map(|function| (function.name, function))
        .collect();
    let cold_functions = module
        .functions
        .iter()
        .filter(|function| function.cold)
        .map(|function| function.name)
        .collect();
    let (mut functions, mut seen) = (Vec::new(), HashSet::new());
    let mut path = vec![(roots[0], None, roots.clone().into_iter())];
    while let Some((_, _, rest)) = path.last_mut() {
        let Some(name) = rest.find(|&name| seen.insert(name)) else {
            functions.extend(path.pop().and_then(|step| step.1));
            continue;
        };
        if let Some(source) = sources.get(&name) {
            let mut context = Context {
                names,
                cold_functions: &cold_functions,
                debug: &module.debug,
                hot_names: &options.hot,
                assembly: Vec::new(),
            };
            let mut function = lower(source, &mut context)?;
            for (routine, text, location) in context.assembly {
                let inline = assemble_inline(routine, &text, options.system, names);
                let inline = inline.map_err(|error| {
                    let function = || format!("`{}`", names.readable(name));
                    error.in_assembly_of(&module.debug.blame(location).unwrap_or_else(function))
                })?;
                references.extend(inline.references());
                unit.routines.extend(inline.routines);
                unit.data.extend(inline.data);
            }
            let next = symbols_in(&mut function).into_iter();
            path.push((name, Some(function), next));
        } else {
            let next = references.remove(&name).ok_or_else(|| Error::Undefined {
                name: names.readable(name),
                user: user_of(name, &path, &module.debug, names),
            })?;
            path.push((name, None, next.into_iter()));
        }
    }
    Ok(Gathered {
        roots,
        unit,
        functions,
        warnings,
        check_stack,
    })
}

/// A symbol that is being searched, its code if that is Rust, and the references still to follow.
type Step = (Symbol, Option<ssa::Function>, std::vec::IntoIter<Symbol>);

/// The function and line at the end of `path` that refer to `name`.
fn user_of(mut name: Symbol, path: &[Step], debug: &llvm::DebugInfo, names: &Names) -> String {
    let mut steps = path.iter().rev();
    // An `asm!` is a routine, but belongs to the function that calls it.
    let step = steps.find(|step| {
        let is_inline = names.raw(step.0) == INLINE_ASSEMBLY;
        if is_inline {
            name = step.0;
        }
        !is_inline
    });
    let Some((user, function, _)) = step else {
        return INLINE_ASSEMBLY.into();
    };
    let is_name = |value: &Value| matches!(value, Value::Const(expr) if expr.symbol == Some(name));
    let blocks = function.iter().flat_map(|function| &function.blocks);
    let line = (blocks.flat_map(|block| &block.insts))
        .filter(|inst| inst.args.iter().any(is_name))
        .find_map(|inst| debug.users_line(inst.location));
    match line {
        Some(line) => format!("{} at {line}", line.function),
        None => names.readable(*user),
    }
}

fn definitions(
    module: &llvm::Module,
    unit: &Unit,
    names: &Names,
) -> Result<HashSet<Symbol>, Error> {
    let functions = module.functions.iter().map(|function| function.name);
    let data = unit
        .data
        .iter()
        .flat_map(|datum| datum.labels.iter().map(|label| label.0).chain([datum.name]));
    let mut defined = HashSet::new();
    match functions
        .chain(data)
        .chain(unit.routines.iter().flat_map(Routine::symbols))
        .find(|&name| !defined.insert(name))
    {
        Some(name) => Err(Error::Duplicate(match names.aliases_of(name).next() {
            Some(alias) => alias,
            None => names.readable(name),
        })),
        None => Ok(defined),
    }
}

/// Adds the routines in `text`. Names that are defined already keep their meaning.
fn add_runtime(
    unit: &mut Unit,
    text: &str,
    defined: &mut HashSet<Symbol>,
    names: &mut Names,
) -> Result<(), Error> {
    for mut routine in assemble(text, None, names)?.routines {
        if defined.contains(&routine.name) {
            routine.name = names.label();
        }
        routine.lines.retain(
            |line| !matches!(line.kind, LineKind::Label(label) if defined.contains(&label)),
        );
        defined.extend(routine.symbols());
        unit.routines.push(routine);
    }
    Ok(())
}

fn symbols_in(function: &mut ssa::Function) -> Vec<Symbol> {
    let values = function.blocks.iter_mut().flat_map(ssa::Block::values_mut);
    values
        .filter_map(|value| {
            if let Value::Const(expr) = value {
                expr.symbol
            } else {
                None
            }
        })
        .collect()
}

/// For each label in assembly, the registers that calling it may change.
pub(crate) fn assembly_clobbers(unit: &Unit) -> HashMap<Symbol, Mask> {
    let mut clobbers: HashMap<_, Mask> = unit
        .routines
        .iter()
        .flat_map(Routine::symbols)
        .map(|label| (label, 0))
        .collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for routine in &unit.routines {
            let of = |target: Option<Symbol>| {
                target
                    .and_then(|target| clobbers.get(&target))
                    .map_or(CALLER_SAVED, |&mask| mask)
            };
            let written = |kind| match kind {
                LineKind::Inst(inst) => match inst.op {
                    Op::Jsr | Op::Jmp => of(inst.target()),
                    Op::Trap | Op::Emt | Op::Iot | Op::Bpt | Op::Halt | Op::Rti | Op::Rtt => {
                        CALLER_SAVED
                    }
                    op => {
                        let pair = Mask::from(matches!(op, Op::Mul | Op::Div | Op::Ashc));
                        inst.written_regs()
                            .filter(|&reg| reg < SP)
                            .fold(0, |mask, reg| mask | 1 << reg | pair << (reg | 1))
                    }
                },
                LineKind::Branch(_, target) => of(Some(target)),
                LineKind::Count(reg, _) => 1 << reg,
                LineKind::Word(_) | LineKind::Byte(_) => CALLER_SAVED,
                _ => 0,
            };
            let mask = routine
                .kinds()
                .map(written)
                .fold(0, |mask, more| mask | more)
                & CALLER_SAVED;
            for label in routine.symbols() {
                changed |= clobbers.insert(label, mask) != Some(mask);
            }
        }
    }
    clobbers
}
