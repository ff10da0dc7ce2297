//! Symbol maps: where a program's functions and variables are, and how deep its stack frames are.
//!
//! A map is text with one symbol to a line, and numbers in octal:
//!
//! ```text
//! text 000120 000046 000014 0:0,2:2,44:0 demo::greet
//! data 000002 000016 - - demo::GREETING
//! ```
//!
//! The columns are the space, the address, the size in bytes, the most stack that a call can use
//! (`-` when no bound is known), the frame depths, and the name. A depth `2:4` says that from byte 2
//! of the function onwards, the return address lies 4 bytes above SP.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// The address space that a symbol lies in. They overlap when I and D space are separate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    /// Instructions.
    Text,
    /// Constants and variables.
    Data,
}

/// A function or variable.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// The demangled name, which may contain spaces.
    pub name: String,
    /// Its address space.
    pub section: Section,
    /// Its first byte.
    pub address: u16,
    /// Its length in bytes.
    pub size: u16,
    /// The most stack, in bytes, that a call uses, with its return address and all that it calls.
    /// `None` if it can recurse.
    pub stack: Option<u16>,
    /// Pairs of an offset into the function and the bytes between SP and the return address from
    /// there onwards, by rising offset. Empty when unknown.
    pub frame_depths: Vec<(u16, u16)>,
}

impl Symbol {
    /// A symbol about whose stack nothing is known.
    pub fn new(name: impl Into<String>, section: Section, address: u16, size: u16) -> Self {
        Self {
            name: name.into(),
            section,
            address,
            size,
            stack: None,
            frame_depths: Vec::new(),
        }
    }

    /// The bytes between SP and the return address just before the instruction at `pc` runs.
    pub fn frame_depth(&self, pc: u16) -> Option<u16> {
        let offset = pc.checked_sub(self.address)?;
        let mut depths = self.frame_depths.iter().rev();
        depths.find(|step| step.0 <= offset).map(|step| step.1)
    }
}

/// Where in its source a program's instructions are from. It is a trait so that a host with no
/// source files, such as a browser, links none of the code that answers.
pub trait SourceLines: fmt::Debug + Send + Sync + RefUnwindSafe {
    /// The place of the instruction at `address`, as `src/main.rs:24`, and that line's text.
    fn describe(&self, address: u16) -> Option<(String, Option<&str>)>;

    /// Where each copy of the first line with code, from `line` on, begins; or why there is
    /// not even one.
    /// `file` is the end of a path.
    fn find(&self, file: &str, line: u32) -> Result<Vec<u16>, String>;
}

/// A map's source lines, which are no part of its text or of its value.
#[derive(Debug, Clone, Default)]
struct Attached(Option<Arc<dyn SourceLines>>);

impl PartialEq for Attached {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Attached {}

/// All the symbols of a program. [`FromStr`] reads the text form and [`Display`](fmt::Display) writes it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SymbolMap {
    symbols: Vec<Symbol>,
    lines: Attached,
}

impl SymbolMap {
    /// Collects symbols given in any order.
    pub fn new(mut symbols: Vec<Symbol>) -> Self {
        symbols.sort_by_key(|symbol| (symbol.section, symbol.address));
        let lines = Attached::default();
        Self { symbols, lines }
    }

    /// Adds source lines, for a debugger to show. They are not written out with the map.
    pub fn set_lines(&mut self, lines: Arc<dyn SourceLines>) {
        self.lines = Attached(Some(lines));
    }

    /// The source lines, if some were added.
    pub fn lines(&self) -> Option<&dyn SourceLines> {
        self.lines.0.as_deref()
    }

    /// Every symbol: text and then data, by rising address.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The first symbol with this name.
    pub fn named(&self, name: &str) -> Option<&Symbol> {
        self.symbols.iter().find(|symbol| symbol.name == name)
    }

    /// The symbol whose bytes include `address`.
    pub fn containing(&self, section: Section, address: u16) -> Option<&Symbol> {
        let after = self
            .symbols
            .partition_point(|symbol| (symbol.section, symbol.address) <= (section, address));
        let mut earlier = self.symbols[..after].iter().rev();
        earlier.find(|symbol| symbol.section == section && address - symbol.address < symbol.size)
    }

    /// `pc` and then the return address of each call in progress, innermost first.
    ///
    /// `read` fetches a word of data space. The walk ends at code whose frame is not in the map.
    /// A function that left by a tail call does not appear.
    pub fn backtrace(&self, pc: u16, sp: u16, read: impl Fn(u16) -> Option<u16>) -> Vec<u16> {
        // A call may be a function's last instruction, so callers are looked up by the call's last word.
        let caller = |within: u16, sp: u16| {
            let depth = self
                .containing(Section::Text, within)?
                .frame_depth(within)?;
            let slot = sp.checked_add(depth)?;
            let pc = read(slot)?;
            self.containing(Section::Text, pc.checked_sub(2)?)?;
            Some((pc, slot.checked_add(2)?))
        };
        let mut trace = vec![pc];
        let mut frame = caller(pc, sp);
        while let Some((pc, sp)) = frame {
            trace.push(pc);
            frame = caller(pc - 2, sp);
        }
        trace
    }
}

impl fmt::Display for SymbolMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for symbol in &self.symbols {
            let section = match symbol.section {
                Section::Text => "text",
                Section::Data => "data",
            };
            let stack = symbol.stack.map_or("-".into(), |n| format!("{n:06o}"));
            let steps = symbol.frame_depths.iter();
            let steps: Vec<_> = steps
                .map(|(at, depth)| format!("{at:o}:{depth:o}"))
                .collect();
            let depths = if steps.is_empty() {
                "-".into()
            } else {
                steps.join(",")
            };
            let Symbol {
                address,
                size,
                name,
                ..
            } = symbol;
            writeln!(
                f,
                "{section} {address:06o} {size:06o} {stack} {depths} {name}"
            )?;
        }
        Ok(())
    }
}

impl Serialize for SymbolMap {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_string())
    }
}

impl<'de> Deserialize<'de> for SymbolMap {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}

/// A line of a symbol map that could not be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line} of the symbol map is not `text|data ADDRESS SIZE STACK DEPTHS NAME`")]
pub struct SymbolMapError {
    line: usize,
}

impl FromStr for SymbolMap {
    type Err = SymbolMapError;

    fn from_str(text: &str) -> Result<Self, SymbolMapError> {
        let lines = text.trim_start_matches('\u{feff}').lines().zip(1..);
        lines
            .filter(|(text, _)| !text.trim().is_empty())
            .map(|(text, line)| parse_symbol(text.trim()).ok_or(SymbolMapError { line }))
            .collect::<Result<_, _>>()
            .map(Self::new)
    }
}

fn parse_symbol(line: &str) -> Option<Symbol> {
    let octal = |digits: &str| u16::from_str_radix(digits, 8).ok();
    let mut fields = line.splitn(6, ' ');
    let section = match fields.next()? {
        "text" => Section::Text,
        "data" => Section::Data,
        _ => return None,
    };
    let (address, size) = (octal(fields.next()?)?, octal(fields.next()?)?);
    let stack = match fields.next()? {
        "-" => None,
        digits => Some(octal(digits)?),
    };
    let frame_depths = match fields.next()? {
        "-" => Vec::new(),
        steps => steps
            .split(',')
            .map(|step| {
                step.split_once(':')
                    .and_then(|(at, n)| octal(at).zip(octal(n)))
            })
            .collect::<Option<_>>()?,
    };
    Some(Symbol {
        stack,
        frame_depths,
        ..Symbol::new(fields.next()?, section, address, size)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const MAP: &str = "text 000000 000010 - - _start\n\
        text 000010 000020 000010 0:0,2:2,16:0 <T as demo::Greet>::greet\n\
        text 000030 000004 000002 0:0 leaf\n\
        data 000002 000016 - - GREETING\n";

    #[test]
    fn a_map_reads_back_as_it_was_written() {
        let map: SymbolMap = MAP.parse().unwrap();
        assert_eq!(map.to_string(), MAP);
        assert_eq!(
            map.containing(Section::Data, 0o17).unwrap().name,
            "GREETING"
        );
        assert_eq!(map.containing(Section::Data, 0), None);
        assert_eq!(map.containing(Section::Text, 0o34), None);
        let damaged = format!("{MAP}text 9");
        assert_eq!(
            damaged.parse::<SymbolMap>(),
            Err(SymbolMapError { line: 5 })
        );
    }

    #[test]
    fn a_backtrace_steps_over_each_frame() {
        let map: SymbolMap = MAP.parse().unwrap();
        let stack = [0o20, 0o777, 0o10];
        let read = |address: u16| stack.get(usize::from(address - 0o1000) / 2).copied();
        assert_eq!(map.backtrace(0o32, 0o1000, read), [0o32, 0o20, 0o10]);
    }
}
