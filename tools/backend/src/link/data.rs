//! Constants and variables as bytes.

use crate::Error;
use crate::llvm::{Global, Operand, Type, Value};
use crate::names::{Expr, Names, Symbol};

#[derive(Debug, Clone)]
pub(crate) struct Datum {
    pub(crate) name: Symbol,
    /// Further names, with their offsets.
    pub(crate) labels: Vec<(Symbol, usize)>,
    pub(crate) align: usize,
    pub(crate) bytes: Vec<u8>,
    /// Words that the linker fills in, with their offsets.
    pub(crate) addresses: Vec<(usize, Expr)>,
    /// May share memory with an equal one.
    pub(crate) mergeable: bool,
}

pub(super) const ADDRESS_SPACE: usize = 1 << 16;

impl Datum {
    pub(crate) fn empty(name: Symbol) -> Self {
        Self {
            name,
            labels: Vec::new(),
            align: 2,
            bytes: Vec::new(),
            addresses: Vec::new(),
            mergeable: false,
        }
    }

    pub(crate) fn table(name: Symbol, entries: impl Iterator<Item = Expr>) -> Self {
        let mut table = Self::empty(name);
        entries.for_each(|entry| table.push_word(entry));
        table
    }

    pub(super) fn push_word(&mut self, word: Expr) {
        self.bytes.extend([0, 0]);
        self.put_word(self.bytes.len() - 2, word);
    }

    fn put_word(&mut self, at: usize, word: Expr) {
        match word.as_number() {
            Some(number) => self.bytes[at..at + 2].copy_from_slice(&number.to_le_bytes()),
            None => self.addresses.push((at, word)),
        }
    }

    pub(crate) fn from_global(global: &Global, names: &Names) -> Result<Self, Error> {
        let size = global.initial.ty.size() as usize;
        if size > ADDRESS_SPACE {
            let what = format!("`{}`", names.readable(global.name));
            return Err(Error::TooLarge {
                what,
                size,
                limit: ADDRESS_SPACE,
            });
        }
        let mut datum = Self {
            align: global.align as usize,
            bytes: vec![0; size],
            mergeable: global.mergeable,
            ..Self::empty(global.name)
        };
        datum
            .put(0, &global.initial)
            .map_err(|error| error.inside(names.readable(global.name)))?;
        Ok(datum)
    }

    fn put(&mut self, at: usize, constant: &Operand) -> Result<(), Error> {
        match (&constant.value, &constant.ty) {
            (Value::Zero | Value::Undefined, _) => {}
            (Value::Int(number), Type::Int(bits)) => {
                let length = bits.div_ceil(8).min(16) as usize;
                self.bytes[at..at + length].copy_from_slice(&number.to_le_bytes()[..length]);
            }
            (Value::Address(address), _) => self.put_word(at, *address),
            (Value::Bytes(bytes), _) => self.bytes[at..at + bytes.len()].copy_from_slice(bytes),
            (Value::Aggregate(members), ty) => {
                for (member, (offset, _)) in members.iter().zip(ty.members()) {
                    self.put(at + offset as usize, member)?;
                }
            }
            _ => return Err(Error::bad("an initial value that is not constant")),
        }
        Ok(())
    }

    pub(super) fn references(&self) -> impl Iterator<Item = Symbol> {
        self.addresses
            .iter()
            .filter_map(|(_, address)| address.symbol)
    }

    /// Whether it belongs in bss.
    pub(super) fn is_zero(&self) -> bool {
        self.addresses.is_empty() && self.bytes.iter().all(|&byte| byte == 0)
    }
}
