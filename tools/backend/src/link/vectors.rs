//! The section `.vectors`, which is one routine at the start of the text.

use super::assembler::VECTORS;
use super::relax::Text;
use super::{Datum, Line, LineKind, Routine, Unit};
use crate::names::Names;
use crate::{Error, Layout, Options};

/// Makes a static the contents of `.vectors`.
pub(crate) fn fill(
    unit: &mut Unit,
    table: &Datum,
    layout: Layout,
    names: &mut Names,
) -> Result<(), Error> {
    let name = names.get(VECTORS);
    let refusal = |what| Err(Error::unsupported(what).inside(names.readable(table.name)));
    if layout == Layout::Split {
        return refusal("a static in `.vectors` with separate I and D space");
    }
    // Nothing says in what order they would go, and a vector's place is its meaning.
    if unit.routines.iter().any(|routine| routine.name == name) {
        return refusal("a static that shares `.vectors` with another, or with assembly,");
    }
    let mut kinds: Vec<_> = table
        .bytes
        .iter()
        .map(|&byte| Some(LineKind::Byte(byte)))
        .collect();
    for &(at, address) in &table.addresses {
        (kinds[at], kinds[at + 1]) = (Some(LineKind::Word(address)), None);
    }
    let kinds = [LineKind::Label(table.name)]
        .into_iter()
        .chain(kinds.into_iter().flatten());
    unit.routines.push(Routine {
        name,
        lines: kinds.map(Line::from).collect(),
        compiled: false,
    });
    Ok(())
}

/// Carries out [`Options::vectors_at_zero`], and gives the layout to link for.
pub(crate) fn place(unit: &mut Unit, options: &Options, names: &mut Names) -> Layout {
    let has_vectors = unit.routines[0].name == names.get(VECTORS);
    match options.layout {
        Layout::Single { origin } if has_vectors && options.vectors_at_zero => {
            // Code in place of the later vectors would send a trap, such as a panic, anywhere.
            let falls_on = matches!(
                unit.routines[0].kinds().last(),
                Some(last @ LineKind::Inst(_)) if !last.ends_flow()
            );
            if !falls_on && Text::place(unit, 0).starts[1] < origin.into() {
                unit.routines[0].lines.push(LineKind::Org(origin).into());
            }
            Layout::Single { origin: 0 }
        }
        layout => layout,
    }
}
