//! Puts text, data and bss in memory, and writes the symbol map.

use std::collections::HashMap;

use bc11_emu::symbols::{Section, Symbol as MapEntry, SymbolMap};

use super::data::ADDRESS_SPACE;
use super::relax::Text;
use super::{Datum, LineKind, Unit, assembler, guard, stack};
use crate::llvm::DebugInfo;
use crate::names::{Expr, Names, Symbol};
use crate::{Error, Layout, LineTable, Options, Program};

/// The names that the linker defines.
pub(crate) const LINKER_NAMES: [&str; 5] = [
    "__text_end",
    "__data_end",
    "__bss_end",
    guard::HEAP_END,
    guard::STACK_LIMIT,
];

/// The first address of the I/O page, where a program without memory management must end.
const IO_PAGE: usize = 0o160000;

fn fits(what: &str, size: usize, limit: usize) -> Result<(), Error> {
    if size > limit {
        Err(Error::TooLarge {
            what: what.into(),
            size,
            limit,
        })
    } else {
        Ok(())
    }
}

pub(crate) fn link(
    unit: &Unit,
    layout: Layout,
    options: &Options,
    debug: &DebugInfo,
    names: &mut Names,
) -> Result<Program, Error> {
    let origin = match layout {
        Layout::Split => 0,
        Layout::Single { origin } => usize::from(origin).next_multiple_of(2),
    };
    let text = Text::place(unit, origin);
    let text_end = text.starts[unit.routines.len()];
    let (data_start, first_free) = if layout == Layout::Split {
        (0, 2)
    } else {
        (text_end, text_end)
    };
    let mut addresses = text.labels.clone();
    let (bss, data): (Vec<_>, Vec<_>) = unit.data.iter().partition(|datum| datum.is_zero());
    let data_end = place_data(data, first_free, &mut addresses);
    let bss_end = place_data(bss, data_end, &mut addresses);
    if layout == Layout::Split {
        fits("its code", text_end, ADDRESS_SPACE - 2)?;
        fits("its data", bss_end, ADDRESS_SPACE - 2)?;
    } else {
        fits(
            "its code and data",
            bss_end - origin,
            IO_PAGE.saturating_sub(origin),
        )?;
    }
    let [heap_end, stack_limit] = guard::divide_memory(unit, bss_end, options, names);
    addresses.extend(LINKER_NAMES.map(|name| names.get(name)).into_iter().zip([
        text_end,
        data_end,
        bss_end,
        heap_end,
        stack_limit,
    ]));
    let entry = names.get(assembler::START);
    let limit = Some(names.get(guard::STACK_LIMIT));
    let value = |expr: Expr| {
        if expr.symbol == limit {
            // A need beyond the address space must fail its check.
            return expr.offset.saturating_add(stack_limit as u16);
        }
        let address = expr.symbol.and_then(|symbol| addresses.get(&symbol));
        expr.offset
            .wrapping_add(address.map_or(0, |&address| address as u16))
    };
    let code = text.encode(&value).map_err(|line| Error::Assembly {
        what: format!("it cannot stand at address {:06o}", line.address),
        line: names
            .expand(
                &super::Routine {
                    name: entry,
                    lines: vec![line.kind.into()],
                    compiled: false,
                }
                .to_string(),
            )
            .trim()
            .into(),
    })?;
    let mut data = vec![0; data_end - data_start];
    for datum in unit.data.iter().filter(|datum| !datum.is_zero()) {
        let bytes = &mut data[addresses[&datum.name] - data_start..][..datum.bytes.len()];
        bytes.copy_from_slice(&datum.bytes);
        for &(at, address) in &datum.addresses {
            bytes[at..at + 2].copy_from_slice(&value(address).to_le_bytes());
        }
    }
    let mut symbols = text_symbols(&text, unit, names);
    symbols.extend(
        unit.data
            .iter()
            .flat_map(|datum| data_symbols(datum, addresses[&datum.name], names)),
    );
    Ok(Program {
        layout,
        text: code,
        text_address: origin as u16,
        data,
        data_address: data_start as u16,
        bss_size: (bss_end - data_end) as u16,
        entry: value(entry.into()),
        symbols: SymbolMap::new(symbols),
        lines: line_table(&text, debug),
        listing: String::new(),
        warnings: Vec::new(),
    })
}

/// Returns the even address after them all.
fn place_data(
    mut data: Vec<&Datum>,
    mut address: usize,
    addresses: &mut HashMap<Symbol, usize>,
) -> usize {
    data.sort_by_key(|datum| std::cmp::Reverse(datum.align));
    for datum in data {
        address = address.next_multiple_of(datum.align);
        addresses.insert(datum.name, address);
        addresses.extend(
            datum
                .labels
                .iter()
                .map(|&(label, offset)| (label, address + offset)),
        );
        address += datum.bytes.len();
    }
    address.next_multiple_of(2)
}

/// An entry for each named label, which reaches to the next.
fn entries(
    section: Section,
    labels: impl Iterator<Item = (Symbol, usize)>,
    end: usize,
    names: &Names,
) -> Vec<MapEntry> {
    let named: Vec<_> = labels
        .filter(|&(label, _)| !names.raw(label).is_empty())
        .collect();
    let ends = named.iter().skip(1).map(|label| label.1).chain([end]);
    let with_aliases = |(&(label, start), end): (&(Symbol, usize), usize)| {
        // Of the entries for one address, the last is the one that a debugger shows.
        let all = names.aliases_of(label).chain([names.readable(label)]);
        all.map(move |name| MapEntry::new(name, section, start as u16, (end - start) as u16))
    };
    named.iter().zip(ends).flat_map(with_aliases).collect()
}

fn data_symbols(datum: &Datum, address: usize, names: &Names) -> Vec<MapEntry> {
    let labels = [(datum.name, 0)]
        .into_iter()
        .chain(datum.labels.iter().copied());
    let labels = labels.map(|(label, offset)| (label, address + offset));
    entries(Section::Data, labels, address + datum.bytes.len(), names)
}

fn text_symbols(text: &Text, unit: &Unit, names: &Names) -> Vec<MapEntry> {
    let depths = stack::depths(text, unit);
    let worst = stack::Calls::new(text, unit, &depths).worst_cases();
    let lines: Vec<_> = text.lines.iter().zip(depths).collect();
    let mut symbols = Vec::new();
    for lines in lines.chunk_by(|a, b| a.0.routine == b.0.routine) {
        let routine = lines[0].0.routine;
        let labels = unit.routines[routine]
            .symbols()
            .map(|label| (label, text.labels[&label]));
        for mut entry in entries(Section::Text, labels, text.starts[routine + 1], names) {
            let step = |&(line, depth): &(&super::relax::Placed, Option<u16>)| {
                let offset = (line.address as u16)
                    .checked_sub(entry.address)
                    .filter(|&offset| offset < entry.size);
                offset.zip(depth).filter(|_| {
                    matches!(
                        line.kind,
                        LineKind::Inst(_) | LineKind::Branch(..) | LineKind::Count(..)
                    )
                })
            };
            // Code that sets SP outright has no caller to find.
            let lost = |&(line, depth): &(&super::relax::Placed, Option<u16>)| {
                depth.is_none() && matches!(line.kind, LineKind::Inst(_))
            };
            if !lines.iter().any(lost) {
                entry.frame_depths = lines.iter().filter_map(step).collect();
                entry.frame_depths.dedup_by_key(|step| step.1);
            }
            entry.stack = worst[routine];
            symbols.push(entry);
        }
    }
    symbols
}

/// An instruction that a pass has made up goes with the one before it, or after a label with the
/// one that follows.
fn line_table(text: &Text, debug: &DebugInfo) -> LineTable {
    let mut table = LineTable::default();
    for routine in text.lines.chunk_by(|a, b| a.routine == b.routine) {
        let entry = text.starts[routine[0].routine];
        let (mut start, mut previous, mut first) = (Some(entry), None, Vec::new());
        table.push(entry as u16, Vec::new());
        for line in routine {
            match line.kind {
                LineKind::Label(_) => start = start.or(Some(line.address)),
                // The call that reports an overflow is at the end, but belongs to the entry.
                LineKind::Inst(inst) if inst.location.0.is_none() && inst.target().is_some() => {
                    if let Some(start) = start.take().filter(|_| !first.is_empty()) {
                        table.push(start as u16, first.clone());
                    }
                }
                LineKind::Inst(inst) if inst.location.0.is_some() => {
                    let address = start.take().unwrap_or(line.address);
                    if std::mem::replace(&mut previous, inst.location.0) != inst.location.0 {
                        let lines = debug.lines(inst.location);
                        if first.is_empty() {
                            first.extend(lines.last().cloned());
                        }
                        table.push(address as u16, lines);
                    }
                }
                _ => {}
            }
        }
    }
    table
}
