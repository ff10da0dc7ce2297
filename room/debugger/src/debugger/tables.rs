//! Registers and symbols, set out in tables.

use bc11_emu::symbols::{Section, Symbol};
use bc11_emu::{Machine, Mode, Space};

use super::{Inspector, REGISTER_NAMES, mode_name, plain_name};

pub(super) fn general(inspector: Inspector) -> Vec<String> {
    let machine = inspector.machine;
    let registers = REGISTER_NAMES.iter().zip(machine.registers());
    let registers: Vec<_> = registers
        .map(|(name, value)| format!("{name} {value:06o}"))
        .collect();
    let status = format!(
        "ps {:06o}  {}  {}",
        machine.psw(),
        inspector.flags(),
        inspector.mode_and_priority()
    );
    vec![registers[..4].join("  "), registers[4..].join("  "), status]
}

pub(super) fn floating(machine: &Machine) -> Vec<String> {
    let unit = machine.floating_point();
    let accumulators = unit.accumulators.iter().enumerate().map(|(number, &bits)| {
        let words = [48, 32, 16, 0].map(|shift| format!("{:06o}", (bits >> shift) as u16));
        format!("ac{number} {}  {:?}", words.join(" "), float_value(bits))
    });
    let status = format!(
        "fps {:06o}  fec {:o}  fea {:06o}",
        unit.status, unit.error_code, unit.error_address
    );
    accumulators.chain([status]).collect()
}

/// A sign, an exponent in excess 128, and a fraction from one half with its first bit hidden.
fn float_value(bits: u64) -> f64 {
    let exponent = (bits >> 55 & 0o377) as i32;
    let fraction = (bits & ((1 << 55) - 1) | 1 << 55) as f64;
    let size = if exponent == 0 {
        0.0
    } else {
        fraction * 2f64.powi(exponent - 128 - 56)
    };
    if bits >> 63 == 1 { -size } else { size }
}

pub(super) fn memory_management(machine: &Machine, mode: Mode) -> Vec<String> {
    let [mmr0, mmr1, mmr2, mmr3] = machine.mmr();
    let state = if mmr0 & 1 == 1 { "on" } else { "off" };
    let mut lines = vec![format!(
        "mmr0 {mmr0:06o} ({state})  mmr1 {mmr1:06o}  mmr2 {mmr2:06o}  mmr3 {mmr3:06o}"
    )];
    let spaces = [(Space::Instruction, "I"), (Space::Data, "D")];
    let spaces = &spaces[..1 + usize::from(machine.config().model.has_split_spaces())];
    let mut heading = format!("{:10}", mode_name(mode));
    heading.extend(
        spaces
            .iter()
            .map(|(_, name)| format!("  {name} par  pdr    bytes access    ")),
    );
    lines.push(heading);
    for number in 0..8 {
        let mut line = format!("{:06o}    ", number << 13);
        for &(space, _) in spaces {
            let page = machine.page(mode, space, number);
            let (limit, downward) = (page.pdr >> 8 & 0o177, page.pdr & 0o10 != 0);
            let bytes = 64 * if downward { 0o200 - limit } else { limit + 1 };
            let access = match page.pdr & 7 {
                1 | 2 => format!("{bytes:5} read"),
                4..=6 => format!("{bytes:5} read/write"),
                _ => "    - none".to_owned(),
            };
            line += &format!("  {:06o} {:06o} {access:16}", page.par, page.pdr);
        }
        lines.push(line);
    }
    lines
}

/// Each with an address that can be typed back. Generic arguments show where they tell names apart.
pub(super) fn symbols(mode: Mode, symbols: &[&Symbol]) -> Vec<String> {
    let mut uses = std::collections::HashMap::<_, usize>::new();
    for symbol in symbols {
        *uses.entry(plain_name(&symbol.name)).or_default() += 1;
    }
    let line = |symbol: &&Symbol| {
        let plain = plain_name(&symbol.name);
        let name = if uses[&plain] > 1 {
            &symbol.name
        } else {
            &plain
        };
        let space = if symbol.section == Section::Text {
            'i'
        } else {
            'd'
        };
        let mode = &mode_name(mode)[..1];
        format!(
            "{mode}:{space}:{:06o} {:5}.  {name}",
            symbol.address, symbol.size
        )
    };
    symbols.iter().map(line).collect()
}
