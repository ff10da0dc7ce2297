//! Assembles an instruction as the disassembler writes it.

use bc11_emu::isa::{Instruction, Op, Operand};

/// Adds the words of one statement, which is to stand at `here`. `value` reads a number or a name.
pub fn assemble_statement(
    text: &str,
    here: u16,
    value: &dyn Fn(&str) -> Result<u16, String>,
    words: &mut Vec<u16>,
) -> Result<(), String> {
    let assembler = Assembler { here, value };
    let (mnemonic, operands) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    let operands = operands
        .split(',')
        .map(str::trim)
        .filter(|_| !operands.is_empty());
    let op = match mnemonic.to_ascii_lowercase().as_str() {
        ".word" => {
            for text in operands {
                words.push(assembler.value(text)?);
            }
            return Ok(());
        }
        "bhis" => Op::Bcc,
        "blo" => Op::Bcs,
        "sys" => Op::Trap,
        name => Op::named(name).ok_or_else(|| format!("`{mnemonic}` is no instruction"))?,
    };
    let operands: Result<Vec<_>, _> = operands.map(|text| assembler.operand(op, text)).collect();
    Instruction::new(op, operands?)
        .encode(here, words)
        .map_err(|_| format!("`{op}` takes other operands, or one is too large or out of reach"))
}

#[derive(Clone, Copy)]
struct Assembler<'a> {
    here: u16,
    value: &'a dyn Fn(&str) -> Result<u16, String>,
}

impl Assembler<'_> {
    fn operand(self, op: Op, text: &str) -> Result<Operand, String> {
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
            _ => return Err(format!("`{rest}` cannot be deferred")),
        })
    }

    /// An operand without an `@`.
    fn direct(self, op: Op, text: &str) -> Result<Operand, String> {
        if let Some(value) = text.strip_prefix(['#', '$']) {
            return self.value(value).map(Operand::Immediate);
        }
        if let Some((before, rest)) = text.split_once('(') {
            let (name, after) = rest.split_once(')').ok_or("a `)` is missing")?;
            let number = register(name).ok_or_else(|| format!("`{name}` is no register"))?;
            return Ok(match (before, after) {
                ("", "") => Operand::Deferred(number),
                ("", "+") => Operand::Increment(number),
                ("-", "") => Operand::Decrement(number),
                (offset, "") => Operand::Index(number, self.value(offset)?),
                _ => return Err(format!("`{text}` is no addressing mode")),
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
    fn value(self, text: &str) -> Result<u16, String> {
        match text.as_bytes() {
            [] => Err("an operand is missing".into()),
            [b'.'] => Ok(self.here),
            [b'.', b'+', ..] => Ok(self.here.wrapping_add((self.value)(&text[2..])?)),
            [b'.', b'-', ..] => Ok(self.here.wrapping_sub((self.value)(&text[2..])?)),
            &[b'\'', character] => Ok(character.into()),
            _ => (self.value)(text),
        }
    }
}

fn register(name: &str) -> Option<u8> {
    match name.trim().to_ascii_lowercase().as_bytes() {
        [b'r', digit @ b'0'..=b'7'] => Some(digit - b'0'),
        b"sp" => Some(6),
        b"pc" => Some(7),
        _ => None,
    }
}
