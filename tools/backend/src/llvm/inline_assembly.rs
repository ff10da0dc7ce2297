//! Reads `asm!`. It becomes a routine, so its operands are arguments and results, in R0 to R3.

use super::function::Parts;
use super::parser::{Parser, Result};
use super::{Kind, Operand, Type, Value};
use crate::machine::ARGUMENT_REGISTERS;

/// rustc knows only the MSP430's registers. These, which hold its arguments, stand for ours.
const NAMED_REGISTERS: [&str; ARGUMENT_REGISTERS] = ["{r12}", "{r13}", "{r14}", "{r15}"];

const READ: u8 = 1;
const WRITTEN: u8 = 2;

/// The register of each constraint that needs one of its own.
fn assign_registers(constraints: &[&str]) -> Option<Vec<Option<usize>>> {
    let uses = |index: usize| {
        let is_tied = constraints.contains(&index.to_string().as_str());
        match constraints[index].strip_prefix('=') {
            Some(rest) if is_tied || rest.starts_with('&') => READ | WRITTEN,
            Some(_) => WRITTEN,
            None => READ,
        }
    };
    let class = |index: usize| constraints[index].trim_start_matches(['=', '&']);
    let mut order: Vec<_> = (0..constraints.len()).collect();
    order.retain(|&index| class(index) == "r" || class(index).starts_with('{'));
    order.sort_by_key(|&index| (class(index) == "r", uses(index) != READ | WRITTEN));
    let (mut taken, mut registers) = ([0; ARGUMENT_REGISTERS], vec![None; constraints.len()]);
    for index in order {
        let register = match class(index) {
            "r" => taken.iter().position(|taken| taken & uses(index) == 0)?,
            name => NAMED_REGISTERS.iter().position(|&known| known == name)?,
        };
        taken[register] |= uses(index);
        registers[index] = Some(register);
    }
    Some(registers)
}

/// Replaces each `${N}` or `${N:MODIFIER}`.
fn substitute(template: &str, operands: &[String]) -> Option<String> {
    let (mut text, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.split_once('$') {
        let (replacement, after) = match after.strip_prefix('$') {
            Some(after) => ("$", after),
            None => {
                let (inside, after) = after.strip_prefix('{')?.split_once('}')?;
                let index: usize = inside.split(':').next()?.parse().ok()?;
                (operands.get(index)?.as_str(), after)
            }
        };
        text.extend([before, replacement]);
        rest = after;
    }
    Some(text + rest)
}

impl Parser<'_> {
    pub(super) fn assembly(&mut self, ty: Type) -> Result<Parts> {
        self.attributes()?;
        let template = String::from_utf8_lossy(&self.string()?).into_owned();
        self.mark(',')?;
        let constraints = String::from_utf8_lossy(&self.string()?).into_owned();
        // What the text changes is found by reading it.
        let is_operand = |text: &&str| !text.is_empty() && !text.starts_with('~');
        let constraints: Vec<_> = constraints.split(',').filter(is_operand).collect();
        self.mark('(')?;
        let given = self.list(')', |parser| {
            let ty = parser.ty()?;
            parser.attributes()?;
            parser.value(&ty)
        })?;
        let registers = assign_registers(&constraints).ok_or_else(|| {
            self.unsupported("`asm!` with more than four registers, or a named one but r12 to r15,")
        })?;

        let unused = Operand {
            ty: Type::WORD,
            value: Value::Undefined,
        };
        let (mut inputs, mut outputs, mut texts) = (Vec::new(), Vec::new(), Vec::new());
        let mut given = given.into_iter();
        let wrong = || self.unsupported("this kind of operand in `asm!`");
        for (constraint, &own) in constraints.iter().zip(&registers) {
            let tied = constraint
                .parse()
                .ok()
                .and_then(|at: usize| *registers.get(at)?);
            let register = own.or(tied);
            if constraint.starts_with('=') {
                outputs.push(register.ok_or_else(wrong)?);
            } else {
                let input = given.next().ok_or_else(wrong)?;
                match (register, &input.value) {
                    (Some(register), _) if matches!(input.ty, Type::Int(..=16)) => {
                        inputs.resize(inputs.len().max(register + 1), unused.clone());
                        inputs[register] = input;
                    }
                    (None, Value::Address(address)) if let Some(symbol) = address.symbol => {
                        texts.push(format!("{}+{}", self.names.raw(symbol), address.offset));
                    }
                    _ => return Err(wrong()),
                }
            }
            texts.extend(register.map(|register| format!("r{register}")));
        }
        let text = substitute(&template, &texts).ok_or_else(wrong)?;
        Ok((ty, Kind::Assembly { text, outputs }, inputs))
    }
}
