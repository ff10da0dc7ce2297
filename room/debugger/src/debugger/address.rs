//! Numbers and addresses as the user writes them.

use anyhow::{Context, Result, bail, ensure};
use bc11_emu::symbols::{Section, Symbol};
use bc11_emu::{Mode, Space};

use super::{Inspector, Place, REGISTER_NAMES, plain_name, tables};

const CANDIDATES_SHOWN: usize = 8;

/// Octal, or decimal with a point after it, as in DEC's assemblers.
pub(super) fn number(text: &str) -> Result<u32> {
    let parsed = match text.strip_suffix('.') {
        Some(decimal) => decimal.parse(),
        None => u32::from_str_radix(text, 8),
    };
    parsed.ok().with_context(|| {
        format!("`{text}` is not octal; a decimal number ends in a point, as in `19.`")
    })
}

pub(super) fn word(text: &str) -> Result<u16> {
    number(text)?
        .try_into()
        .ok()
        .with_context(|| format!("{text} does not fit in 16 bits"))
}

/// A number, which may be negative, or the address of a symbol.
pub(super) fn value(inspector: Inspector, text: &str) -> Result<u16> {
    if let Some(size) = text.strip_prefix('-') {
        return word(size).map(u16::wrapping_neg);
    }
    let address = parse(inspector, text, Space::Data)?;
    ensure!(address.register.is_none(), "`{text}` is no number or name");
    Ok(address.place.address)
}

pub(super) fn mode(text: &str) -> Option<Mode> {
    match text {
        "k" | "kernel" => Some(Mode::Kernel),
        "s" | "supervisor" => Some(Mode::Supervisor),
        "u" | "user" => Some(Mode::User),
        _ => None,
    }
}

pub(super) struct Address {
    pub(super) place: Place,
    /// The mode, if the text or its symbol named one.
    pub(super) mode: Option<Mode>,
    /// The size of the symbol, if the address is just a symbol.
    pub(super) size: Option<u16>,
    /// The register that it was taken from, if it was.
    pub(super) register: Option<usize>,
}

impl Address {
    /// Without a mode, a breakpoint or watchpoint holds in every mode, and has no one name.
    pub(super) fn describe(&self, inspector: Inspector) -> String {
        match self.mode {
            Some(_) => inspector.describe(self.place),
            None => format!("{:06o}", self.place.address),
        }
    }
}

/// Reads the address of an instruction, or `FILE.rs:LINE`, of which there may be several copies.
/// A column may follow, as it does in a panic's message.
pub(super) fn parse_code(inspector: Inspector, text: &str) -> Result<Vec<Address>> {
    let Some((stem, line)) = text.rsplit_once(".rs:") else {
        return Ok(vec![parse(inspector, text, Space::Instruction)?]);
    };
    let line = line.split_once(':').map_or(line, |(line, _column)| line);
    let line = line.parse().ok().context("a line's number must follow")?;
    let table = inspector
        .maps()
        .find_map(|(mode, map)| Some((mode, map.lines()?)));
    let (mode, table) = table.context("this program has no source lines")?;
    let address = |address| Address {
        place: Place {
            mode,
            space: Space::Instruction,
            address,
        },
        mode: Some(mode),
        size: None,
        register: None,
    };
    let found = table.find(&format!("{stem}.rs"), line);
    let found = found.map_err(anyhow::Error::msg)?;
    Ok(found.into_iter().map(address).collect())
}

/// Reads `[k:|s:|u:][i:|d:]BASE[+OFFSET|-OFFSET]`, where a base is a number, register or symbol.
pub(super) fn parse(inspector: Inspector, mut text: &str, usual_space: Space) -> Result<Address> {
    let (mut given_mode, mut space) = (None, None);
    while let Some((prefix, rest)) = text
        .split_once(':')
        .filter(|(_, rest)| !rest.starts_with(':'))
    {
        match prefix {
            "i" => space = Some(Space::Instruction),
            "d" => space = Some(Space::Data),
            _ => {
                given_mode =
                    Some(mode(prefix).with_context(|| format!("`{prefix}:` is no mode or space"))?)
            }
        }
        text = rest;
    }
    let (base, offset) = match text.rfind(['+', '-']).map(|at| text.split_at(at)) {
        Some((base, offset)) if offset[1..].starts_with(|c: char| c.is_ascii_digit()) => {
            let size = word(&offset[1..])?;
            (
                base,
                if offset.starts_with('-') {
                    size.wrapping_neg()
                } else {
                    size
                },
            )
        }
        _ => (text, 0),
    };
    ensure!(!base.is_empty(), "an address is needed");
    let mut size = None;
    let register = REGISTER_NAMES.iter().position(|&name| name == base);
    let address = if base.starts_with(|c: char| c.is_ascii_digit()) {
        word(base)?
    } else if let Some(register) = register {
        space = space.or((base == "pc").then_some(Space::Instruction));
        inspector.machine.register(register)
    } else {
        let (mode, symbol) = symbol(inspector, given_mode, base)?;
        given_mode = Some(mode);
        space = space.or(Some(if symbol.section == Section::Text {
            Space::Instruction
        } else {
            Space::Data
        }));
        size = (offset == 0).then_some(symbol.size);
        symbol.address
    };
    let place = Place {
        mode: given_mode.unwrap_or(inspector.machine.mode()),
        space: space.unwrap_or(usual_space),
        address: address.wrapping_add(offset),
    };
    Ok(Address {
        place,
        mode: given_mode,
        size,
        register,
    })
}

/// By its whole name, as C spelt it, or by the end of its Rust path.
fn symbol<'a>(
    inspector: Inspector<'a>,
    wanted: Option<Mode>,
    name: &str,
) -> Result<(Mode, &'a Symbol)> {
    ensure!(
        inspector.maps().next().is_some(),
        "`{name}` is no number or register, and this program has no symbols"
    );
    let ending = format!("::{name}");
    let maps = inspector.maps();
    for (mode, map) in maps.filter(|&(mode, _)| wanted.is_none_or(|wanted| wanted == mode)) {
        if let Some(symbol) = map.named(name).or_else(|| map.named(&format!("_{name}"))) {
            return Ok((mode, symbol));
        }
        // The back end names a function's jump table after it, with words in front.
        let matches = |symbol: &&Symbol| {
            let plain = plain_name(&symbol.name);
            format!("::{plain}").ends_with(&ending) && !plain.starts_with("table of ")
        };
        match map.symbols().iter().filter(matches).collect::<Vec<_>>()[..] {
            [] => {}
            [symbol] => return Ok((mode, symbol)),
            ref several => bail!(
                "`{name}` could be any of {} symbols; give more of its path, or an address:\n{}",
                several.len(),
                tables::symbols(mode, &several[..several.len().min(CANDIDATES_SHOWN)]).join("\n")
            ),
        }
    }
    let advice = match inspector.maps().any(|(_, map)| map.lines().is_some()) {
        true => ". A function that was inlined has none, but `break FILE.rs:LINE` finds it",
        false => "",
    };
    bail!("no symbol is called `{name}`; `symbols {name}` searches{advice}")
}
