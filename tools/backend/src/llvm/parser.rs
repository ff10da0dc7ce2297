//! Reads a module's top level. LLVM writes one thing to a line, and the parser relies on that.

use std::collections::HashMap;

use super::constant::OPERATORS;
use super::lexer::{self, Token};
use super::{DebugInfo, Facts, Global, Instruction, Location, Module, Type, all_ones};
use crate::Error;
use crate::names::{Names, Symbol};

pub(super) type Result<T> = std::result::Result<T, Error>;

/// How deeply types and constants may nest.
const DEEPEST: u32 = 64;

/// How LLVM begins a module.
pub(crate) const MODULE_START: &str = "\n; ModuleID = ";

/// Reads the program's module, and the library's if one comes before it.
pub(crate) fn parse(text: &str, names: &mut Names) -> Result<Module> {
    let text = text.trim_start_matches('\u{feff}');
    let (library, program) = match text.rfind(MODULE_START) {
        Some(at) if text[..at].contains("\ndefine ") => text.split_at(at),
        _ => ("", text),
    };
    let mut parser = Parser::new(program, names);
    parser.aliases(program)?;
    let mut module = parser.module()?;
    module.debug = DebugInfo::new(&parser.definitions);
    module.library = Some(Parser::new(library, names).library().into());
    Ok(module)
}

/// A named type, metadata node or attribute group, any of which may be used before it is defined.
fn definition(line: &str) -> Option<(&str, &str)> {
    let line = line.strip_prefix("attributes ").unwrap_or(line);
    let line = line.starts_with(['%', '!', '#']).then_some(line)?;
    let (name, body) = line
        .split_once(" = type ")
        .or_else(|| line.split_once(" = "))?;
    Some((name, body))
}

pub(super) struct Parser<'a> {
    pub(super) names: &'a mut Names,
    lines: std::str::Lines<'a>,
    line_number: usize,
    /// What is left of the current line.
    pub(super) rest: &'a str,
    depth: u32,
    pub(super) definitions: HashMap<&'a str, &'a str>,
    types: HashMap<&'a str, Type>,
    /// The numbers given to the current function's values and blocks.
    pub(super) locals: HashMap<&'a str, usize>,
    pub(super) labels: HashMap<String, usize>,
    /// The constant expressions that the linker cannot work out, as instructions for the entry block.
    pub(super) computed: Vec<Instruction>,
    /// Where in the source the current line is from.
    pub(super) location: Location,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, names: &'a mut Names) -> Self {
        Self {
            names,
            lines: text.lines(),
            line_number: 0,
            rest: "",
            depth: 0,
            definitions: text.lines().filter_map(definition).collect(),
            types: HashMap::new(),
            locals: HashMap::new(),
            labels: HashMap::new(),
            computed: Vec::new(),
            location: Location::default(),
        }
    }

    pub(super) fn bad(&self, what: impl Into<String>) -> Error {
        Error::BadIr {
            what: what.into(),
            place: format!("line {}", self.line_number),
        }
    }

    pub(super) fn unsupported(&self, what: impl Into<String>) -> Error {
        let place = format!("line {} of the IR", self.line_number);
        Error::Unsupported {
            what: what.into(),
            place,
        }
    }

    pub(super) fn unexpected(&self, wanted: &str, found: Token) -> Error {
        self.bad(format!("expected {wanted}, found {found}"))
    }

    pub(super) fn next_line(&mut self) -> bool {
        self.line_number += 1;
        let Some(line) = self.lines.next() else {
            return false;
        };
        (self.rest, self.location) = (line, Location::of_line(line));
        true
    }

    pub(super) fn peek(&self) -> Token<'a> {
        lexer::split(self.rest).0
    }

    pub(super) fn next(&mut self) -> Token<'a> {
        let token;
        (token, self.rest) = lexer::split(self.rest);
        token
    }

    fn take(&mut self, token: Token) -> bool {
        let (found, rest) = lexer::split(self.rest);
        if found == token {
            self.rest = rest;
        }
        found == token
    }

    pub(super) fn take_word(&mut self, word: &str) -> bool {
        self.take(Token::Word(word))
    }

    pub(super) fn take_mark(&mut self, mark: char) -> bool {
        self.take(Token::Mark(mark))
    }

    pub(super) fn expect(&mut self, token: Token) -> Result<()> {
        match self.next() {
            found if found == token => Ok(()),
            found => Err(self.unexpected(&token.to_string(), found)),
        }
    }

    pub(super) fn mark(&mut self, mark: char) -> Result<()> {
        self.expect(Token::Mark(mark))
    }

    pub(super) fn number<T: std::str::FromStr>(&mut self) -> Result<T> {
        let token = self.next();
        let number = if let Token::Word(digits) = token {
            digits.parse().ok()
        } else {
            None
        };
        number.ok_or_else(|| self.unexpected("a number", token))
    }

    pub(super) fn string(&mut self) -> Result<Vec<u8>> {
        match self.next() {
            Token::Quoted(text) => lexer::unescape(text).ok_or_else(|| self.bad("a bad escape")),
            found => Err(self.unexpected("a string", found)),
        }
    }

    /// Items separated by commas, up to and including `close`.
    pub(super) fn list<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.take_mark(close) {
            if !items.is_empty() {
                self.mark(',')?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Runs a rule that can reach itself, without letting it exhaust the stack.
    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST {
            return Err(self.bad(format!("types or constants nest more than {DEEPEST} deep")));
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// Runs a rule on other text than the current line.
    pub(super) fn within<T>(&mut self, text: &'a str, rule: impl FnOnce(&mut Self) -> T) -> T {
        let rest = std::mem::replace(&mut self.rest, text);
        let result = rule(self);
        self.rest = rest;
        result
    }

    fn module(&mut self) -> Result<Module> {
        let mut module = Module::default();
        let mut in_assembly = false;
        while self.next_line() {
            // LLVM 22 puts `module asm` before each string. LLVM 23 has it once, above them all.
            if self.take_word("module") {
                self.expect(Token::Word("asm"))?;
                self.skip_parentheses()?;
                in_assembly = true;
            }
            if in_assembly && let Token::Quoted(_) = self.peek() {
                module.assembly += &String::from_utf8_lossy(&self.string()?);
                module.assembly.push('\n');
            }
            in_assembly &= self.peek() == Token::End;
            let line = self.rest;
            match self.next() {
                Token::Word("define") => {
                    let function = self.function().map_err(|error| self.blame(error, line));
                    module.functions.push(function?);
                }
                Token::Global("llvm.used") => module.used.extend(self.globals_named()),
                // This keeps things from LLVM alone, such as the `sym` operands of assembly.
                Token::Global("llvm.compiler.used") => {}
                Token::Global(name) => {
                    let global = self.global(name).map_err(|error| self.blame(error, line));
                    module.globals.extend(global?);
                }
                Token::Word("target") => {
                    let layout = self.take_word("datalayout");
                    if layout && !(self.rest.contains("\"e-") && self.rest.contains("-p:16:16")) {
                        return Err(self.unsupported("IR without little-endian 16-bit pointers"));
                    }
                }
                Token::Word("declare" | "attributes" | "source_filename")
                | Token::Local(_)
                | Token::Metadata(_)
                | Token::End => {}
                Token::Word(comdat) if comdat.starts_with('$') => {}
                found => return Err(self.unexpected("a definition", found)),
            }
        }
        Ok(module)
    }

    /// The functions and constants that can be read. The others are for types that no program can use.
    fn library(&mut self) -> Module {
        let mut module = Module::default();
        while self.next_line() {
            self.computed.clear();
            match self.next() {
                Token::Word("define") => module.functions.extend(self.function().ok()),
                Token::Global(name) => module.globals.extend(self.global(name).ok().flatten()),
                _ => {}
            }
        }
        // Its locations are numbered in its own metadata.
        let blocks = module.functions.iter_mut().flat_map(|it| &mut it.blocks);
        blocks
            .flatten()
            .for_each(|inst| inst.location = Location::default());
        module
    }

    /// Names the Rust function or static whose definition is on `line`, in place of a line of IR.
    fn blame(&mut self, error: Error, line: &'a str) -> Error {
        let name = self.within(line, Self::globals_named).first().copied();
        let source = DebugInfo::new(&self.definitions).blame(self.location);
        match name {
            Some(name) => error.inside(self.names.readable(name)).at(source),
            None => error,
        }
    }

    /// Every function and variable in the rest of the line.
    fn globals_named(&mut self) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        loop {
            match self.next() {
                Token::Global(name) => symbols.push(self.names.get(name)),
                Token::End => return symbols,
                _ => {}
            }
        }
    }

    fn global(&mut self, name: &str) -> Result<Option<Global>> {
        self.mark('=')?;
        let mut unnamed = false;
        let constant = loop {
            match self.next() {
                Token::Word("global") => break false,
                Token::Word("constant") => break true,
                Token::Word("external" | "extern_weak" | "alias") => return Ok(None),
                Token::Word("unnamed_addr") => unnamed = true,
                Token::Word(word @ ("ifunc" | "thread_local" | "appending")) => {
                    return Err(self.unsupported(format!("a `{word}` static")));
                }
                Token::Word(_) => {}
                found => return Err(self.unexpected("`global` or `constant`", found)),
            }
        };
        let initial = self.operand()?;
        let name = self.names.get(name);
        if !self.computed.is_empty() {
            let what = "an initial value that needs more than an address and an offset";
            return Err(self.unsupported(what));
        }
        let Attributes { align, section, .. } = self.trailer()?;
        let align = align.unwrap_or(initial.ty.align());
        Ok(Some(Global {
            name,
            initial,
            align,
            mergeable: constant && unnamed,
            section,
        }))
    }

    pub(super) fn ty(&mut self) -> Result<Type> {
        self.nested(|parser| match parser.next() {
            Token::Word("ptr") => Ok(Type::WORD),
            Token::Word("void") => Ok(Type::void()),
            Token::Word("float") => Ok(Type::Int(32)),
            Token::Word("double") => Ok(Type::Int(64)),
            Token::Word("half") => Err(parser.unsupported("`f16`")),
            Token::Word("fp128") => Err(parser.unsupported("`f128`")),
            Token::Word(word) => match integer_width(word) {
                Some(bits @ 1..=256) => Ok(Type::Int(bits)),
                _ => Err(parser.unsupported(format!("the type `{word}`"))),
            },
            Token::Mark('[') => {
                let count = parser.number()?;
                parser.expect(Token::Word("x"))?;
                let element = parser.ty()?;
                parser.mark(']')?;
                Ok(Type::Array(count, element.into()))
            }
            Token::Mark('{') => Ok(Type::structure(parser.list('}', Self::ty)?, false)),
            Token::Mark('<') if parser.take_mark('{') => {
                let fields = parser.list('}', Self::ty)?;
                parser.mark('>')?;
                Ok(Type::structure(fields, true))
            }
            Token::Mark('<') => Err(parser.unsupported("a vector type")),
            Token::Local(name) => parser.named_type(name),
            found => Err(parser.unexpected("a type", found)),
        })
    }

    fn named_type(&mut self, name: &'a str) -> Result<Type> {
        if let Some(ty) = self.types.get(name) {
            return Ok(ty.clone());
        }
        let spellings = [format!("%{name}"), format!("%\"{name}\"")];
        let body = spellings
            .iter()
            .find_map(|key| self.definitions.get(key.as_str()));
        let body = *body.ok_or_else(|| self.bad(format!("the type `%{name}` is not defined")))?;
        let ty = self.within(body, Self::ty)?;
        self.types.insert(name, ty.clone());
        Ok(ty)
    }

    /// Reads attributes and flags, up to a type or a value.
    pub(super) fn attributes(&mut self) -> Result<Attributes> {
        let mut found = Attributes::default();
        while let Token::Word(word) = self.peek() {
            if starts_type_or_value(word) {
                break;
            }
            self.next();
            match word {
                "noundef" => found.facts.defined = true,
                "noalias" => found.facts.unaliased = true,
                "nuw" => found.facts.no_unsigned_wrap = true,
                // The parentheses after these hold a constant's operands.
                "inbounds" | "nusw" | "nsw" => {}
                "nneg" => found.facts.non_negative = true,
                "volatile" | "atomic" => found.volatile = true,
                "align" => found.align = Some(self.alignment()?),
                "range" => {
                    self.mark('(')?;
                    found.facts.max = self.range(')')?;
                }
                "byval" | "inalloca" | "preallocated" | "msp430_intrcc" => {
                    return Err(self.unsupported(format!("`{word}`")));
                }
                _ => self.skip_parentheses()?,
            }
        }
        Ok(found)
    }

    fn alignment(&mut self) -> Result<u32> {
        let align: u32 = self.number()?;
        if align.is_power_of_two() {
            Ok(align)
        } else {
            Err(self.bad("a bad alignment"))
        }
    }

    pub(super) fn skip_parentheses(&mut self) -> Result<()> {
        let mut open = usize::from(self.take_mark('('));
        while open > 0 {
            match self.next() {
                Token::Mark('(') => open += 1,
                Token::Mark(')') => open -= 1,
                Token::End => return Err(self.unexpected("`)`", Token::End)),
                _ => {}
            }
        }
        Ok(())
    }

    /// The greatest unsigned value in a half-open range, if there is just one and it does not wrap.
    fn range(&mut self, close: char) -> Result<Option<u128>> {
        let Type::Int(bits) = self.ty()? else {
            return Err(self.bad("a range of something other than integers"));
        };
        if bits > 128 {
            return Err(self.unsupported(format!("a range of `i{bits}`")));
        }
        let low = self.number::<i128>()? as u128 & all_ones(bits);
        self.mark(',')?;
        self.take_word(&format!("i{bits}"));
        let end = self.number::<i128>()? as u128 & all_ones(bits);
        Ok((self.take_mark(close) && low < end).then(|| end - 1))
    }

    /// Reads the rest of a line: alignment, metadata, and attributes that change nothing here.
    pub(super) fn trailer(&mut self) -> Result<Attributes> {
        let mut found = Attributes::default();
        loop {
            match self.next() {
                Token::End => return Ok(found),
                Token::Word("align") => found.align = Some(self.alignment()?),
                Token::Word("section") => {
                    found.section = Some(String::from_utf8_lossy(&self.string()?).into());
                }
                Token::Metadata("noundef") => found.facts.defined = true,
                Token::Metadata("range") => {
                    let node = self.metadata_node();
                    found.facts.max = self.within(node, |parser| parser.range('}'))?;
                }
                Token::Metadata("prof") => {
                    let weights = self.metadata_node().split("i32 ").skip(1);
                    let weights =
                        weights.map(|text| text.trim_end_matches([',', ' ', '}']).parse());
                    found.unlikely = match weights.collect::<Vec<std::result::Result<u64, _>>>()[..]
                    {
                        [Ok(yes), Ok(no)] if yes < no / 100 => Some(0),
                        [Ok(yes), Ok(no)] if no < yes / 100 => Some(1),
                        _ => None,
                    };
                }
                _ => {}
            }
        }
    }

    /// The text after the opening brace of the node that the next token names.
    fn metadata_node(&mut self) -> &'a str {
        let Token::Metadata(number) = self.next() else {
            return "";
        };
        let body = self.definitions.get(format!("!{number}").as_str());
        body.map_or("", |body| body.trim_start_matches("!{"))
    }
}

#[derive(Default)]
pub(super) struct Attributes {
    pub(super) facts: Facts,
    pub(super) align: Option<u32>,
    pub(super) volatile: bool,
    pub(super) unlikely: Option<usize>,
    pub(super) section: Option<String>,
}

fn integer_width(word: &str) -> Option<u32> {
    word.strip_prefix('i')?.parse().ok()
}

fn is_float(word: &str) -> bool {
    matches!(word, "half" | "bfloat" | "float" | "double" | "fp128")
}

fn starts_type_or_value(word: &str) -> bool {
    const WORDS: [&str; 11] = [
        "ptr",
        "void",
        "label",
        "metadata",
        "true",
        "false",
        "null",
        "undef",
        "poison",
        "zeroinitializer",
        "c",
    ];
    WORDS.contains(&word)
        || OPERATORS.contains(&word)
        || is_float(word)
        || integer_width(word).is_some()
        || word.starts_with(|c: char| c == '-' || c.is_ascii_digit())
}
