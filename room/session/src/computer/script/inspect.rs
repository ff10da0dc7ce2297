//! The `examine` and `deposit` commands.

use bc11_emu::Machine;
use bc11_emu::isa::disassemble;

use super::command::Command;
use super::location::{Span, octal};
use super::target::Target;
use super::words::{Switches, first_word};
use crate::assemble_statement;

const LONGEST_LIST: usize = 100;
/// Registers of SIMH's processor that tune the simulator, or that no program depends on.
const IGNORED_REGISTERS: &str = "wru sysid maint cpuerr memerr ccr hitmiss mbrk jcsr jpcr jasr \
    udcr uddr ucsr ulast pcq traps wait";

pub(super) struct Examine {
    spans: Vec<Span>,
    switches: Switches,
}

pub(super) struct Deposit {
    spans: Vec<Span>,
    value: Value,
}

enum Value {
    Word(u32),
    Byte(u8),
    Instruction(String),
}

/// The places that a command names and what follows them, or the warning that it gets.
type Places<'a> = Result<(Vec<Span>, &'a str), String>;

fn places<'a>(text: &'a str, switches: &mut Switches, is_last: bool) -> Result<Places<'a>, String> {
    let (word, rest) = first_word(text);
    let warning = |what: &str| {
        Ok(Err(format!(
            "SIMH's register `{what}` has no counterpart here"
        )))
    };
    // `rs` is a register as well as a device.
    let is_device = !rest.is_empty() && Span::parse(word).is_err();
    let text = match Target::parse(word) {
        Ok(Target::Cpu) => switches.take(rest),
        Ok(_) if is_device => return warning(&format!("{word} {}", first_word(rest).0)),
        _ => text,
    };
    let (list, rest) = if is_last {
        (text, "")
    } else {
        first_word(text)
    };
    if (IGNORED_REGISTERS.split_ascii_whitespace()).any(|name| name.eq_ignore_ascii_case(list)) {
        return warning(list);
    } else if list.is_empty() {
        return Err("an address or a register is missing".into());
    } else if list.split(',').count() > LONGEST_LIST {
        return Err(format!("a list has at most {LONGEST_LIST} items"));
    }
    let spans: Result<_, _> = list.split(',').map(|it| Span::parse(it.trim())).collect();
    Ok(Ok((spans?, switches.take(rest))))
}

impl Examine {
    pub(super) fn parse(text: &str, mut switches: Switches) -> Result<Command, String> {
        Ok(match places(text, &mut switches, true)? {
            Ok((spans, _)) => Command::Examine(Self { spans, switches }),
            Err(warning) => Command::Warning(warning),
        })
    }

    /// Adds to `text` as far as it gets.
    pub(super) fn obey(&self, machine: &Machine, text: &mut String) -> Result<(), String> {
        let switches = self.switches;
        for span in &self.spans {
            match *span {
                Span::Memory { first, last } if switches.has(b'm') => {
                    let mut address = first;
                    while address <= last {
                        let bank = address & !0xffff;
                        let peek = |word| machine.peek(bank | u32::from(word));
                        let line = disassemble(address as u16, peek);
                        *text += &format!("{address:o}:\t{}\n", line.to_string().to_uppercase());
                        address += u32::from(line.next().wrapping_sub(address as u16)).max(2);
                    }
                }
                Span::Memory { first, last } if switches.has(b'b') => {
                    for address in first..=last {
                        let byte = word_at(machine, address)?.to_le_bytes()[address as usize % 2];
                        *text += &format!("{address:o}:\t{byte:03o}\n");
                    }
                }
                _ => {
                    for location in span.locations() {
                        *text += &location.examine(machine, radix(switches))?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn radix(switches: Switches) -> u32 {
    match (switches.has(b'd'), switches.has(b'h')) {
        (true, _) => 10,
        (_, true) => 16,
        _ => 8,
    }
}

fn word_at(machine: &Machine, address: u32) -> Result<u16, String> {
    (machine.peek(address & !1)).ok_or(format!("there is nothing at address {address:06o}"))
}

impl Deposit {
    pub(super) fn parse(text: &str, mut switches: Switches) -> Result<Command, String> {
        let (spans, text) = match places(text, &mut switches, false)? {
            Ok(found) => found,
            Err(warning) => return Ok(Command::Warning(warning)),
        };
        let is_memory = spans.iter().all(|it| matches!(it, Span::Memory { .. }));
        let is_byte = is_memory && (switches.has(b'b') || switches.has(b'a'));
        let bits = spans.iter().map(Span::bits).min().unwrap_or(0);
        let bits = if is_byte { 8 } else { bits };
        let radix = radix(switches);
        let is_named = radix != 16 && text.starts_with(|first: char| first.is_ascii_alphabetic());
        let value = match *text.as_bytes() {
            [byte] if is_byte && switches.has(b'a') => Value::Byte(byte),
            [b'\'', byte] if is_memory => Value::Byte(byte),
            [b'"', low, high] => Value::Word(u16::from_le_bytes([low, high]).into()),
            _ if is_memory && is_named => {
                if let Some(&Span::Memory { first, .. }) = spans.first() {
                    assemble(text, first)?;
                }
                Value::Instruction(text.into())
            }
            _ => {
                let number = u32::from_str_radix(text, radix).ok();
                let in_octal = number.map_or(text.into(), |number| format!("{number:o}"));
                match octal(&in_octal, bits)? {
                    byte if is_byte => Value::Byte(byte as u8),
                    word => Value::Word(word),
                }
            }
        };
        Ok(Command::Deposit(Self { spans, value }))
    }

    pub(super) fn obey(&self, machine: &mut Machine) -> Result<(), super::Failure> {
        for span in &self.spans {
            match (&self.value, span) {
                (&Value::Word(word), _) => {
                    (span.locations()).try_for_each(|place| place.deposit(machine, word))?;
                }
                (&Value::Byte(byte), &Span::Memory { first, last }) => {
                    for address in first..=last {
                        let mut bytes = word_at(machine, address)?.to_le_bytes();
                        bytes[address as usize % 2] = byte;
                        machine.poke(address & !1, u16::from_le_bytes(bytes))?;
                    }
                }
                (Value::Instruction(text), &Span::Memory { mut first, last }) => {
                    while first <= last {
                        for word in assemble(text, first)? {
                            machine.poke(first, word)?;
                            first += 2;
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// At least one word.
fn assemble(text: &str, address: u32) -> Result<Vec<u16>, String> {
    let number = |text: &str| match text.strip_prefix('-') {
        Some(digits) => octal(digits, 16).map(|it| (it as u16).wrapping_neg()),
        None => octal(text, 16).map(|it| it as u16),
    };
    let statement = |text: &str| {
        let mut words = Vec::new();
        assemble_statement(text, address as u16, &number, &mut words).map(|()| words)
    };
    // Condition code operations may be combined, as in `sez sev`.
    let flags = text
        .split_whitespace()
        .try_fold(0, |all, name| match statement(name).ok()?[..] {
            [word @ 0o240..=0o277] => Some(all | word),
            _ => None,
        });
    flags.map_or_else(|| statement(text), |word| Ok(vec![word]))
}
