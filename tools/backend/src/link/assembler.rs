//! Assembles the text of `global_asm!`, `asm!` and the runtime.

use std::collections::HashMap;

use bc11_emu::isa::Op;

use super::data::ADDRESS_SPACE;
use super::{Datum, LineKind, Routine, Unit, encode};
use crate::machine::{Base, Inst, Operand, Reg, opposite};
use crate::names::{Expr, Names, Symbol};
use crate::sections::VECTOR_SECTION;
use crate::{Error, System};

type Result<T> = std::result::Result<T, String>;

/// The name of the routine that `.section .vectors` fills.
pub(crate) const VECTORS: &str = "__vectors";
pub(crate) const START: &str = "_start";

#[derive(Clone, Copy)]
enum Section {
    /// An index into the unit's routines, or its data.
    Text(usize),
    Vectors(usize),
    Data(usize),
}

struct Assembler<'a> {
    names: &'a mut Names,
    unit: Unit,
    section: Section,
    constants: HashMap<&'a str, Expr>,
    /// The latest definition of each numbered label, and the next if it has been referred to.
    behind: HashMap<&'a str, Symbol>,
    ahead: HashMap<&'a str, Symbol>,
}

/// Whether a directive that is not for the PDP-11's assembler would have put something in memory.
fn places_something(line: &str) -> bool {
    const DIRECTIVES: [&str; 16] = [
        ".word", ".byte", ".short", ".2byte", ".4byte", ".long", ".quad", ".ascii", ".asciz",
        ".string", ".space", ".skip", ".zero", ".fill", ".org", ".incbin",
    ];
    let mut words = line.split([' ', '\t', ',', ':']);
    words.any(|word| word == VECTOR_SECTION || DIRECTIVES.contains(&word))
}

/// The lines between `.ifdef pdp11`, or the `.ifdef` of this system, and `.endif`. Each stretch
/// opens with `.text`.
fn guarded_lines(text: &str, system: Option<System>) -> std::result::Result<Vec<&str>, Error> {
    let (mut lines, mut inside, mut wanted) = (Vec::new(), false, false);
    for line in text
        .lines()
        .map(|line| line.split(';').next().unwrap_or(line).trim())
    {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [".ifdef", name @ ("pdp11" | "pdp11_tape" | "pdp11_unix")] => {
                inside = true;
                wanted = matches!(
                    (name, system),
                    ("pdp11", _)
                        | ("pdp11_tape", Some(System::Tape))
                        | ("pdp11_unix", Some(System::Unix))
                );
                lines.push(".text");
            }
            [".endif"] => inside = false,
            _ if inside => lines.extend(wanted.then_some(line)),
            // rustc and LLVM add directives of their own.
            [first, ..] if first.starts_with('.') && !places_something(line) => {}
            _ => {
                let what = "PDP-11 assembly must stand between `.ifdef pdp11` and `.endif`".into();
                return Err(Error::Assembly {
                    what,
                    line: line.into(),
                });
            }
        }
    }
    Ok(lines)
}

pub(crate) fn assemble(
    text: &str,
    system: Option<System>,
    names: &mut Names,
) -> std::result::Result<Unit, Error> {
    let mut assembler = Assembler {
        names,
        unit: Unit::default(),
        section: Section::Text(0),
        constants: HashMap::new(),
        behind: HashMap::new(),
        ahead: HashMap::new(),
    };
    // Blocks from different crates arrive in any order, so constants are read first.
    let (constants, code): (Vec<_>, Vec<_>) = guarded_lines(text, system)?
        .into_iter()
        .partition(|line| line.contains('='));
    for line in constants.into_iter().chain(code) {
        assembler.line(line).map_err(|what| Error::Assembly {
            what,
            line: line.into(),
        })?;
    }
    if let Some(number) = assembler.ahead.keys().min() {
        return Err(Error::Assembly {
            what: "no such label follows".into(),
            line: format!("{number}f"),
        });
    }
    Ok(assembler.unit)
}

/// Assembles the text of an `asm!` as a routine with this name.
pub(crate) fn assemble_inline(
    name: Symbol,
    text: &str,
    system: Option<System>,
    names: &mut Names,
) -> std::result::Result<Unit, Error> {
    let mut unit = assemble(text, system, names)?;
    let mut lines: Vec<super::Line> = Vec::new();
    for part in unit.routines.drain(..) {
        if names.raw(part.name) == VECTORS {
            return Err(Error::Assembly {
                what: "it belongs in `global_asm!`, not `asm!`".into(),
                line: format!(".section {VECTOR_SECTION}"),
            });
        }
        lines.extend(
            (!names.raw(part.name).is_empty())
                .then(|| super::Line::from(LineKind::Label(part.name))),
        );
        lines.extend(part.lines);
    }
    lines.push(LineKind::Inst(Inst::RETURN).into());
    unit.routines.push(Routine {
        name,
        lines,
        compiled: false,
    });
    Ok(unit)
}

fn is_name(text: &str) -> bool {
    !text.is_empty()
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_.$".contains(c))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn register(text: &str) -> Option<Reg> {
    ["r0", "r1", "r2", "r3", "r4", "r5", "sp", "pc"]
        .iter()
        .position(|name| name.eq_ignore_ascii_case(text.trim()))
}

fn accumulator(text: &str) -> Option<u8> {
    (0..6).find(|number| text.eq_ignore_ascii_case(&format!("ac{number}")))
}

/// Whether it is one of the FP11's instructions.
pub(super) fn is_floating(op: Op) -> bool {
    op.bits() >= Op::Cfcc.bits()
}

/// An FP11 instruction has a name for each length of operand, which `SETD` and `SETL` choose.
fn operation(mnemonic: &str) -> Option<Op> {
    Some(match mnemonic {
        "blo" => Op::Bcs,
        "bhis" => Op::Bcc,
        "ldcfd" => Op::Ldcdf,
        "stcdf" => Op::Stcfd,
        "ldcid" | "ldclf" | "ldcld" => Op::Ldcif,
        "stcdi" | "stcfl" | "stcdl" => Op::Stcfi,
        _ => {
            let single = || Op::named(&format!("{}f", mnemonic.strip_suffix('d')?));
            Op::named(mnemonic).or_else(|| single().filter(|&op| is_floating(op)))?
        }
    })
}

impl<'a> Assembler<'a> {
    fn line(&mut self, mut line: &'a str) -> Result<()> {
        if let Some((name, value)) = line.split_once('=') {
            let value = self.expression(value)?;
            return match self.constants.insert(name.trim(), value) {
                _ if !is_name(name.trim()) => Err("a constant needs a plain name".into()),
                Some(earlier) if earlier != value => Err("it has another value already".into()),
                _ => Ok(()),
            };
        }
        while let Some((label, rest)) = line.split_once(':').filter(|(label, _)| is_name(label)) {
            self.label(label);
            line = rest.trim();
        }
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let args: Vec<_> = rest
            .split(',')
            .map(str::trim)
            .filter(|_| !rest.is_empty())
            .collect();
        match word {
            "" => Ok(()),
            _ if word.starts_with('.') => self.directive(word, &args),
            _ => {
                let kind = self.instruction(word, &args)?;
                self.push(kind)
            }
        }
    }

    fn label(&mut self, name: &'a str) {
        let symbol = if is_number(name) {
            let symbol = self
                .ahead
                .remove(name)
                .unwrap_or_else(|| self.names.label());
            self.behind.insert(name, symbol);
            symbol
        } else {
            self.names.get(name)
        };
        match self.section {
            Section::Data(index) => {
                let datum = &mut self.unit.data[index];
                datum.labels.push((symbol, datum.bytes.len()));
            }
            Section::Text(index) if !is_number(name) && self.starts_afresh(index, name) => {
                self.open_routine(symbol)
            }
            Section::Text(index) | Section::Vectors(index) => {
                self.unit.routines[index]
                    .lines
                    .push(LineKind::Label(symbol).into());
            }
        }
    }

    fn starts_afresh(&self, index: usize, name: &str) -> bool {
        let routine = &self.unit.routines[index];
        let unnamed = self.names.raw(routine.name).is_empty();
        name == START
            || routine
                .lines
                .last()
                .map_or(unnamed, |line| line.kind.ends_flow())
    }

    fn open_routine(&mut self, name: Symbol) {
        self.section = Section::Text(self.unit.routines.len());
        self.unit.routines.push(Routine {
            name,
            lines: Vec::new(),
            compiled: false,
        });
    }

    fn push(&mut self, kind: LineKind) -> Result<()> {
        match (self.section, kind) {
            (Section::Text(index) | Section::Vectors(index), _) => {
                self.unit.routines[index].lines.push(kind.into())
            }
            (Section::Data(index), LineKind::Word(word)) => self.unit.data[index].push_word(word),
            (Section::Data(index), LineKind::Byte(byte)) => self.unit.data[index].bytes.push(byte),
            (Section::Data(index), LineKind::Even) => {
                let bytes = &mut self.unit.data[index].bytes;
                bytes.resize(bytes.len().next_multiple_of(2), 0);
            }
            _ => return Err("this belongs in `.text`".into()),
        }
        let size = match self.section {
            Section::Text(index) | Section::Vectors(index) => self.unit.routines[index].lines.len(),
            Section::Data(index) => self.unit.data[index].bytes.len(),
        };
        if size > ADDRESS_SPACE {
            Err("the section outgrows the address space".into())
        } else {
            Ok(())
        }
    }

    fn directive(&mut self, word: &str, args: &[&'a str]) -> Result<()> {
        match (word, args) {
            (".text", []) => {
                let name = self.names.label();
                self.open_routine(name);
            }
            (".data" | ".bss", []) => {
                self.section = Section::Data(self.unit.data.len());
                self.unit.data.push(Datum::empty(self.names.label()));
            }
            (".section", [VECTOR_SECTION]) => {
                let name = self.names.get(VECTORS);
                let known = self
                    .unit
                    .routines
                    .iter()
                    .position(|routine| routine.name == name);
                self.section = Section::Vectors(known.unwrap_or(self.unit.routines.len()));
                self.unit.routines.extend(known.is_none().then(|| Routine {
                    name,
                    lines: Vec::new(),
                    compiled: false,
                }));
            }
            (".word" | ".byte", _) => {
                for arg in args {
                    let kind = match word {
                        ".word" => LineKind::Word(self.expression(arg)?),
                        _ => LineKind::Byte(self.byte(arg)?),
                    };
                    self.push(kind)?;
                }
            }
            (".space", [bytes]) => {
                (0..self.number(bytes)?).try_for_each(|_| self.push(LineKind::Byte(0)))?
            }
            (".even", []) => self.push(LineKind::Even)?,
            (".org", _) if !matches!(self.section, Section::Vectors(_)) => {
                return Err("only `.section .vectors` has fixed addresses".into());
            }
            (".org", [offset]) => {
                let offset = self.number(offset)?;
                self.push(LineKind::Org(offset))?;
            }
            (".globl" | ".global", _) => {}
            _ => return Err("no such directive, or not with these operands".into()),
        }
        Ok(())
    }

    fn instruction(&mut self, mnemonic: &str, args: &[&'a str]) -> Result<LineKind> {
        let op = operation(&mnemonic.to_ascii_lowercase()).ok_or("no such instruction")?;
        let inst = match (op, args) {
            (_, [target]) if op == Op::Br || opposite(op).is_some() => {
                return Ok(LineKind::Branch(op, self.target(target)?));
            }
            (Op::Sob, [counter, target]) => {
                let counter = register(counter).ok_or("SOB counts in a register")?;
                return Ok(LineKind::Count(counter, self.target(target)?));
            }
            (Op::Trap | Op::Emt | Op::Spl | Op::Mark, [number]) => {
                Inst::unary(op, Operand::Number(self.number(number)?))
            }
            (_, []) => Inst::unary(op, Operand::None),
            (_, [dst]) => Inst::unary(op, self.operand(op, dst)?),
            (_, [src, dst]) => Inst::new(op, self.operand(op, src)?, self.operand(op, dst)?),
            _ => return Err("too many operands".into()),
        };
        match encode::instruction(&inst, 0, &|_| 0) {
            Some(_) => Ok(LineKind::Inst(inst)),
            None => Err("the instruction does not take these operands".into()),
        }
    }

    fn target(&mut self, text: &'a str) -> Result<Symbol> {
        match self.expression(text)? {
            Expr {
                symbol: Some(symbol),
                offset: 0,
            } => Ok(symbol),
            _ => Err("a branch needs a label".into()),
        }
    }

    fn operand(&mut self, op: Op, text: &'a str) -> Result<Operand> {
        if let Some(number) = accumulator(text).filter(|_| is_floating(op)) {
            return Ok(Operand::Accumulator(number));
        }
        let (deferred, text) = text
            .strip_prefix('@')
            .map_or((false, text), |rest| (true, rest));
        if let Some(reg) = register(text) {
            return Ok(if deferred {
                Operand::at(Base::Reg(reg), Expr::default())
            } else {
                Operand::Reg(reg)
            });
        }
        if let Some(value) = text.strip_prefix('#') {
            let value = self.expression(value)?;
            return Ok(if deferred {
                Operand::at(Base::Absolute, value)
            } else {
                Operand::Imm(value)
            });
        }
        let Some((before, rest)) = text.split_once('(') else {
            return Ok(Operand::Mem {
                base: Base::Absolute,
                offset: self.expression(text)?,
                deferred,
            });
        };
        let (inside, after) = rest.split_once(')').ok_or("a `)` is missing")?;
        let reg = register(inside).ok_or("a register belongs in the parentheses")?;
        Ok(match (before.trim(), after.trim()) {
            ("", "+") => Operand::Inc { reg, deferred },
            ("-", "") => Operand::Dec { reg, deferred },
            ("", "") => Operand::Mem {
                base: Base::Reg(reg),
                offset: Expr::default(),
                deferred,
            },
            (offset, "") => Operand::Mem {
                base: Base::Reg(reg),
                offset: self.expression(offset)?,
                deferred,
            },
            _ => return Err("no such addressing mode".into()),
        })
    }

    fn number(&mut self, text: &'a str) -> Result<u16> {
        self.expression(text)?
            .as_number()
            .ok_or_else(|| "a number is needed, not a label".into())
    }

    fn byte(&mut self, text: &'a str) -> Result<u8> {
        match self.number(text)? as i16 {
            number @ -128..=255 => Ok(number as u8),
            _ => Err(format!("`{text}` does not fit in a byte")),
        }
    }

    fn expression(&mut self, text: &'a str) -> Result<Expr> {
        let (mut sum, mut negative) = (Expr::default(), false);
        for piece in text.split_inclusive(['+', '-']) {
            let term = piece.trim_end_matches(['+', '-']).trim();
            if !term.is_empty() {
                let mut value = self.term(term)?;
                if std::mem::take(&mut negative) {
                    value = Expr::number(
                        value
                            .as_number()
                            .ok_or("a label cannot be subtracted")?
                            .wrapping_neg(),
                    );
                }
                sum = sum.checked_add(value).ok_or("two labels cannot be added")?;
            }
            negative ^= piece.ends_with('-');
        }
        if text.trim().is_empty() || text.trim().ends_with(['+', '-']) {
            Err("a value is missing".into())
        } else {
            Ok(sum)
        }
    }

    fn term(&mut self, text: &'a str) -> Result<Expr> {
        let name = text.trim_matches('"');
        if let Some(number) = text.strip_suffix('b').filter(|digits| is_number(digits)) {
            return Ok((*self
                .behind
                .get(number)
                .ok_or("no such label comes before")?)
            .into());
        }
        if let Some(number) = text.strip_suffix('f').filter(|digits| is_number(digits)) {
            return Ok((*self
                .ahead
                .entry(number)
                .or_insert_with(|| self.names.label()))
            .into());
        }
        if is_name(name) && !name.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(self
                .constants
                .get(name)
                .copied()
                .unwrap_or_else(|| self.names.get(name).into()));
        }
        let (digits, radix) = match text.split_at_checked(2) {
            Some(("0o", digits)) => (digits, 8),
            Some(("0x", digits)) => (digits, 16),
            // DEC's assemblers mark a decimal number with a point.
            _ => (text.strip_suffix('.').unwrap_or(text), 10),
        };
        let number = u16::from_str_radix(digits, radix).map_err(|_| {
            let advice = match u16::from_str_radix(text, 8) {
                Ok(_) => format!("; numbers are decimal, so for octal write `0o{text}`"),
                Err(_) => String::new(),
            };
            format!("`{text}` is not a 16-bit number or a name{advice}")
        })?;
        Ok(Expr::number(number))
    }
}
