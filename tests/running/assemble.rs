//! Just enough of an assembler to write the tests' programs legibly.
//!
//! Statements are separated by `;` or newlines, and numbers are octal. A statement is an
//! instruction, a list of words, or a string in quotes, after an optional `label:`.

use std::collections::HashMap;

use bc11_emu::formats::{Aout, Block, Layout, Tape};
use bc11_emu::isa::{Instruction, Op, Operand};

pub(crate) fn assemble(origin: u16, source: &str) -> Vec<u8> {
    let mut labels = HashMap::new();
    let mut words = Vec::new();
    // The first pass only places the labels.
    for last_pass in [false, true] {
        words.clear();
        for mut statement in source.split([';', '\n']).map(str::trim) {
            let here = origin + 2 * words.len() as u16;
            if let Some((label, rest)) = statement.split_once(':') {
                labels.insert(label, here);
                statement = rest.trim();
            }
            let value = |text: &str| match i32::from_str_radix(text, 8) {
                Ok(number) => number as u16,
                Err(_) if last_pass => labels[text],
                Err(_) => here,
            };
            let (first, rest) = statement.split_once(' ').unwrap_or((statement, ""));
            if let Some(op) = Op::named(first) {
                let operands: Vec<_> = rest
                    .split_terminator(',')
                    .map(|text| operand(op, text, value))
                    .collect();
                Instruction::new(op, operands)
                    .encode(here, &mut words)
                    .unwrap();
            } else if statement.starts_with('"') {
                let bytes = [statement.trim_matches('"').as_bytes(), &[0, 0]].concat();
                words.extend(bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes));
            } else {
                words.extend(statement.split_terminator(',').map(value));
            }
        }
    }
    words.into_iter().flat_map(u16::to_le_bytes).collect()
}

fn operand(op: Op, text: &str, value: impl Fn(&str) -> u16) -> Operand {
    let names = ["r0", "r1", "r2", "r3", "r4", "r5", "sp", "pc"];
    let register = |name: &str| {
        names
            .iter()
            .position(|&known| known == name)
            .map(|number| number as u8)
    };
    if let Some((before, rest)) = text.split_once('(') {
        let number = register(&rest[..2]).unwrap();
        return match before {
            "-" => Operand::Decrement(number),
            "" if rest.ends_with('+') => Operand::Increment(number),
            "" => Operand::Deferred(number),
            offset => Operand::Index(number, value(offset)),
        };
    }
    match (text.split_once('#'), register(text)) {
        (Some(("@", address)), _) => Operand::Absolute(value(address)),
        (Some((_, number)), _) => Operand::Immediate(value(number)),
        (None, Some(number)) => Operand::Register(number),
        _ if matches!(op, Op::Trap | Op::Emt) => Operand::Number(value(text)),
        _ => Operand::Relative(value(text)),
    }
}

/// A tape that starts at 1000, with its stack below.
pub(crate) fn tape(source: &str) -> Vec<u8> {
    let data = assemble(0o1000, &format!("mov #1000,sp; {source}"));
    Tape {
        blocks: vec![Block {
            address: 0o1000,
            data,
        }],
        start: Some(0o1000),
    }
    .to_bytes()
}

/// A program that is all text. Only in the plain layout can it write to its own labels.
pub(crate) fn program(layout: Layout, source: &str) -> Aout {
    Aout {
        layout,
        text: assemble(0, source),
        data: b"data".to_vec(),
        bss: 0o100,
        entry: 0,
        symbols: Vec::new(),
    }
}

pub(crate) fn aout(source: &str) -> Vec<u8> {
    program(Layout::Plain, source).to_bytes().unwrap()
}
