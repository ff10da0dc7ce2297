//! The names of functions, variables and labels.

use std::collections::HashMap;
use std::fmt;

/// A name that the linker will give an address. It has no order, because its number depends on
/// mangled names, which change with the path of the source.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// A word known at link time: a number, plus perhaps a symbol's address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct Expr {
    pub(crate) symbol: Option<Symbol>,
    pub(crate) offset: u16,
}

impl Expr {
    pub(crate) const fn number(offset: u16) -> Self {
        Self {
            symbol: None,
            offset,
        }
    }

    pub(crate) fn as_number(self) -> Option<u16> {
        self.symbol.is_none().then_some(self.offset)
    }

    pub(crate) fn plus(self, bytes: u16) -> Self {
        Self {
            offset: self.offset.wrapping_add(bytes),
            ..self
        }
    }

    /// The sum, unless it would hold two symbols.
    pub(crate) fn checked_add(self, other: Self) -> Option<Self> {
        match (self.symbol, other.symbol) {
            (_, None) => Some(self.plus(other.offset)),
            (None, _) => Some(other.plus(self.offset)),
            _ => None,
        }
    }
}

impl From<Symbol> for Expr {
    fn from(symbol: Symbol) -> Self {
        Self {
            symbol: Some(symbol),
            offset: 0,
        }
    }
}

/// Writes a symbol as `{N}`, for [`Names::expand`] to replace.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.symbol, self.offset as i16) {
            (None, offset) => write!(f, "{offset}"),
            (Some(Symbol(number)), 0) => write!(f, "{{{number}}}"),
            (Some(Symbol(number)), offset) => write!(f, "{{{number}}}{offset:+}"),
        }
    }
}

/// The table of all symbols.
#[derive(Debug, Default)]
pub(crate) struct Names {
    by_name: HashMap<String, Symbol>,
    names: Vec<String>,
    aliases: Vec<(String, Symbol)>,
}

impl Names {
    /// The symbol with this linker name.
    pub(crate) fn get(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.by_name.get(name) {
            return symbol;
        }
        let symbol = self.fresh(name);
        self.by_name.insert(name.into(), symbol);
        symbol
    }

    /// Makes `name`, which nothing has used yet, mean an existing symbol.
    pub(crate) fn alias(&mut self, name: &str, symbol: Symbol) {
        self.by_name.insert(name.into(), symbol);
        self.aliases.push((name.into(), symbol));
    }

    /// A symbol's other names, for people.
    pub(crate) fn aliases_of(&self, symbol: Symbol) -> impl Iterator<Item = String> {
        let own = self.aliases.iter().filter(move |alias| alias.1 == symbol);
        own.map(|alias| demangle(&alias.0))
    }

    /// A new symbol that no name refers to. The description is for people.
    pub(crate) fn fresh(&mut self, description: &str) -> Symbol {
        self.names.push(description.into());
        Symbol(self.names.len() as u32 - 1)
    }

    /// A new symbol that stays out of the symbol map.
    pub(crate) fn label(&mut self) -> Symbol {
        self.fresh("")
    }

    pub(crate) fn raw(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    /// The name for people: demangled, and without the hashes that vary from one checkout to another.
    pub(crate) fn readable(&self, symbol: Symbol) -> String {
        match self.raw(symbol) {
            "" => format!("L{}", symbol.0),
            name if name.starts_with("anon.") || name.starts_with("alloc_") => "constant".into(),
            name if name.starts_with("vtable.") => "vtable".into(),
            name => match name.strip_prefix("switch.table.") {
                Some(owner) => format!("table of {}", demangle(owner)),
                None => demangle(name),
            },
        }
    }

    /// Replaces each `{N}` in a listing with that symbol's name.
    pub(crate) fn expand(&self, listing: &str) -> String {
        let mut pieces = listing.split('{');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let symbol = piece.split_once('}').and_then(|(number, rest)| {
                let number = number
                    .parse()
                    .ok()
                    .filter(|&n| (n as usize) < self.names.len())?;
                Some((Symbol(number), rest))
            });
            match symbol {
                Some((symbol, rest)) => text.extend([&self.readable(symbol), rest]),
                None => text.extend(["{", piece]),
            }
        }
        text
    }
}

pub(crate) fn demangle(name: &str) -> String {
    // LLVM tells copies apart by a number after a dot.
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let name = stem.strip_suffix('.').unwrap_or(name);
    format!("{:#}", rustc_demangle::demangle(name))
}
