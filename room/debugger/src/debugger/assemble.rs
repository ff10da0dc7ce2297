//! Assembles instructions as the disassembler writes them, for `deposit`.

use anyhow::{Context, Result, bail, ensure};
use bc11_emu::isa::{Instruction, Op, Operand};

use super::{Inspector, REGISTER_NAMES, address};

/// Whether a deposit's values are instructions, and not numbers.
pub(crate) fn is_assembly(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '.')
}

/// The words of statements with `;` between them, the first of which is to stand at `origin`.
pub(super) fn assemble(inspector: Inspector, origin: u16, text: &str) -> Result<Vec<u16>> {
    let mut words = Vec::new();
    for statement in text.split(';').map(str::trim).filter(|it| !it.is_empty()) {
        let here = origin.wrapping_add((2 * words.len()) as u16);
        let assembler = Assembler { inspector, here };
        assembler
            .statement(statement, &mut words)
            .with_context(|| format!("in `{statement}`"))?;
    }
    Ok(words)
}

#[derive(Clone, Copy)]
struct Assembler<'a> {
    inspector: Inspector<'a>,
    here: u16,
}

impl Assembler<'_> {
    fn statement(self, text: &str, words: &mut Vec<u16>) -> Result<()> {
        let (mnemonic, operands) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let operands = operands
            .split(',')
            .map(str::trim)
            .filter(|_| !operands.is_empty());
        let op = match mnemonic.to_ascii_lowercase().as_str() {
            ".word" => {
                words.extend(
                    operands
                        .map(|text| self.value(text))
                        .collect::<Result<Vec<_>>>()?,
                );
                return Ok(());
            }
            "bhis" => Op::Bcc,
            "blo" => Op::Bcs,
            "sys" => Op::Trap,
            name => Op::named(name).with_context(|| format!("`{mnemonic}` is no instruction"))?,
        };
        let operands: Result<Vec<_>> = operands.map(|text| self.operand(op, text)).collect();
        let encoded = Instruction::new(op, operands?).encode(self.here, words);
        encoded.ok().with_context(|| {
            format!("`{op}` takes other operands, or one is too large or out of reach")
        })
    }

    fn operand(self, op: Op, text: &str) -> Result<Operand> {
        let Some(rest) = text.strip_prefix('@') else {
            return self.direct(op, text);
        };
        Ok(match self.direct(op, rest)? {
            Operand::Register(number) => Operand::Deferred(number),
            Operand::Deferred(number) => Operand::IndexDeferred(number, 0),
            Operand::Increment(number) => Operand::IncrementDeferred(number),
            Operand::Decrement(number) => Operand::DecrementDeferred(number),
            Operand::Index(number, offset) => Operand::IndexDeferred(number, offset),
            Operand::Immediate(address) => Operand::Absolute(address),
            Operand::Relative(address) => Operand::RelativeDeferred(address),
            _ => bail!("`{rest}` cannot be deferred"),
        })
    }

    /// An operand without an `@`.
    fn direct(self, op: Op, text: &str) -> Result<Operand> {
        if let Some(value) = text.strip_prefix(['#', '$']) {
            return self.value(value).map(Operand::Immediate);
        }
        if let Some((before, rest)) = text.split_once('(') {
            let (name, after) = rest.split_once(')').context("a `)` is missing")?;
            let number = register(name).with_context(|| format!("`{name}` is no register"))?;
            return Ok(match (before, after) {
                ("", "") => Operand::Deferred(number),
                ("", "+") => Operand::Increment(number),
                ("-", "") => Operand::Decrement(number),
                (offset, "") => Operand::Index(number, self.value(offset)?),
                _ => bail!("`{text}` is no addressing mode"),
            });
        }
        let lower = text.to_ascii_lowercase();
        let accumulator = lower
            .strip_prefix("ac")
            .and_then(|digit| digit.parse().ok());
        Ok(match (register(text), accumulator) {
            (Some(number), _) => Operand::Register(number),
            (_, Some(number)) => Operand::Accumulator(number),
            _ if matches!(
                op,
                Op::Emt | Op::Trap | Op::Mark | Op::Spl | Op::Cfl | Op::Sfl
            ) =>
            {
                Operand::Number(self.value(text)?)
            }
            _ => Operand::Relative(self.value(text)?),
        })
    }

    /// A number, a name, a character after `'`, or `.` for the statement's own address.
    fn value(self, text: &str) -> Result<u16> {
        ensure!(!text.is_empty(), "an operand is missing");
        match text.as_bytes() {
            [b'.'] => Ok(self.here),
            [b'.', b'+', ..] => Ok(self.here.wrapping_add(address::word(&text[2..])?)),
            [b'.', b'-', ..] => Ok(self.here.wrapping_sub(address::word(&text[2..])?)),
            &[b'\'', character] => Ok(character.into()),
            _ => address::value(self.inspector, text),
        }
    }
}

fn register(name: &str) -> Option<u8> {
    let mut names = (0..).zip(REGISTER_NAMES).chain([(6, "r6"), (7, "r7")]);
    let found = names.find(|(_, known)| known.eq_ignore_ascii_case(name.trim()));
    found.map(|(number, _)| number)
}
