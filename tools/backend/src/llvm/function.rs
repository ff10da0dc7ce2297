//! Reads a function and its instructions.

use super::lexer::Token;
use super::parser::{Parser, Result};
use super::{Binary, Facts, Function, Instruction, Kind, Operand, Parameter, Predicate, Type};

pub(super) type Parts = (Type, Kind, Vec<Operand>);

impl<'a> Parser<'a> {
    pub(super) fn function(&mut self) -> Result<Function> {
        self.locals.clear();
        self.labels.clear();
        self.attributes()?;
        let result = self.ty()?;
        let name = match self.next() {
            Token::Global(name) => self.names.get(name),
            found => return Err(self.unexpected("a function's name", found)),
        };
        self.mark('(')?;
        let parameters = self.list(')', Self::parameter)?;
        let mut groups = self
            .rest
            .split(' ')
            .filter_map(|word| self.definitions.get(word));
        let cold = groups.any(|attributes| attributes.contains(" cold "));
        let section = self.trailer()?.section;
        let mut blocks = self.blocks()?;
        let local_count = self.local_count();
        blocks[0].splice(..0, self.computed.drain(..));
        Ok(Function {
            name,
            parameters,
            result,
            blocks,
            local_count,
            section,
            cold,
        })
    }

    fn parameter(&mut self) -> Result<Parameter> {
        let ty = self.ty()?;
        let facts = self.attributes()?.facts;
        match self.next() {
            Token::Local(name) => Ok(Parameter {
                local: self.local(name),
                ty,
                facts,
            }),
            found => Err(self.unexpected("a parameter's name", found)),
        }
    }

    fn blocks(&mut self) -> Result<Vec<Vec<Instruction>>> {
        let mut blocks: Vec<Vec<Instruction>> = Vec::new();
        let mut current = None;
        loop {
            if !self.next_line() {
                return Err(self.bad("the function does not end"));
            }
            let line = self.rest;
            match self.next() {
                Token::Mark('}') => break,
                Token::End => {}
                Token::Word(record) if record.starts_with("#dbg_") => {}
                Token::Word(name) | Token::Quoted(name) if self.take_mark(':') => {
                    current = Some(self.label_number(name));
                }
                _ => {
                    self.rest = line;
                    let block = *current.get_or_insert_with(|| self.unnamed_entry());
                    let instruction = self.instruction()?;
                    blocks.resize_with(self.labels.len(), Vec::new);
                    blocks[block].push(instruction);
                }
            }
        }
        let well_ended = |block: &Vec<Instruction>| {
            let end = block.iter().position(|inst| inst.kind.targets().is_some());
            end.is_some_and(|end| end + 1 == block.len())
        };
        if blocks.is_empty() || !blocks.iter().all(well_ended) {
            return Err(self.bad("a block is missing, or does not end with one branch or return"));
        }
        Ok(blocks)
    }

    /// An entry block without a label takes the number after the unnamed parameters.
    fn unnamed_entry(&mut self) -> usize {
        let is_number = |name: &&&str| name.parse::<u32>().is_ok();
        self.label_number(&self.locals.keys().filter(is_number).count().to_string())
    }

    fn label_number(&mut self, name: &str) -> usize {
        let next = self.labels.len();
        *self.labels.entry(name.into()).or_insert(next)
    }

    fn label(&mut self) -> Result<usize> {
        self.take_word("label");
        match self.next() {
            Token::Local(name) => Ok(self.label_number(name)),
            found => Err(self.unexpected("a label", found)),
        }
    }

    fn instruction(&mut self) -> Result<Instruction> {
        let mut result = None;
        if let Token::Local(name) = self.peek() {
            self.next();
            self.mark('=')?;
            result = Some(self.local(name));
        }
        let _ = self.take_word("tail") || self.take_word("notail") || self.take_word("musttail");
        let opcode = match self.next() {
            Token::Word(opcode) => opcode,
            found => return Err(self.unexpected("an instruction", found)),
        };
        let (mut facts, location) = (Facts::default(), self.location);
        let (ty, mut kind, operands) = match opcode {
            "icmp" => self.comparison()?,
            "fcmp" => self.float_comparison()?,
            _ => {
                let flags = self.attributes()?;
                facts = flags.facts;
                self.operation(opcode, flags.volatile)?
            }
        };
        let trailer = self.trailer()?;
        match &mut kind {
            Kind::Load { aligned, .. } | Kind::Store { aligned, .. } => {
                *aligned = trailer.align != Some(1);
                facts = trailer.facts;
            }
            Kind::Alloca { align, .. } => *align = trailer.align.unwrap_or(2).max(2),
            Kind::Branch { unlikely, .. } => *unlikely = trailer.unlikely,
            _ => {}
        }
        Ok(Instruction {
            result,
            ty,
            kind,
            operands,
            facts,
            location,
        })
    }

    pub(super) fn operation(&mut self, opcode: &str, volatile: bool) -> Result<Parts> {
        let aligned = true;
        if let Some(binary) = binary(opcode) {
            let operands = self.pair()?;
            return Ok((operands[0].ty.clone(), Kind::Binary(binary), operands));
        }
        if let Some(parts) = self.float_operation(opcode)? {
            return Ok(parts);
        }
        Ok(match opcode {
            "trunc" | "zext" | "sext" | "inttoptr" | "ptrtoint" | "ptrtoaddr" | "bitcast" => {
                let operand = self.operand()?;
                self.expect(Token::Word("to"))?;
                let kind = if opcode == "sext" {
                    Kind::SignExtend
                } else {
                    Kind::Resize
                };
                (self.ty()?, kind, vec![operand])
            }
            "freeze" => {
                let operand = self.operand()?;
                (operand.ty.clone(), Kind::Resize, vec![operand])
            }
            "select" => {
                let operands = self.operands(3)?;
                (operands[1].ty.clone(), Kind::Select, operands)
            }
            "getelementptr" => {
                let (kind, operands) = self.element_address()?;
                (Type::WORD, kind, operands)
            }
            "load" => {
                let ty = self.ty()?;
                self.mark(',')?;
                (ty, Kind::Load { aligned, volatile }, self.operands(1)?)
            }
            "store" => (
                Type::void(),
                Kind::Store { aligned, volatile },
                self.operands(2)?,
            ),
            "alloca" => {
                let size = self.ty()?.size();
                if self.another_operand() {
                    return Err(self.unsupported("`alloca` with a count"));
                }
                (Type::WORD, Kind::Alloca { size, align: 2 }, Vec::new())
            }
            "call" => self.call()?,
            // There is one processor, so a fence only keeps the compiler from moving accesses.
            "fence" => {
                let (text, outputs) = Default::default();
                (Type::void(), Kind::Assembly { text, outputs }, Vec::new())
            }
            "extractvalue" => {
                let operands = self.operands(1)?;
                let (path, ty) = self.member_path(&operands[0].ty)?;
                (ty, Kind::Extract(path), operands)
            }
            "insertvalue" => {
                let operands = self.operands(2)?;
                let (path, ty) = self.member_path(&operands[0].ty)?;
                if ty != operands[1].ty {
                    return Err(self.bad("an inserted value of the wrong type"));
                }
                (operands[0].ty.clone(), Kind::Insert(path), operands)
            }
            "phi" => self.phi()?,
            "br" => self.branch()?,
            "switch" => self.switch()?,
            "ret" if self.take_word("void") => (Type::void(), Kind::Return, Vec::new()),
            "ret" => (Type::void(), Kind::Return, self.operands(1)?),
            "unreachable" => (Type::void(), Kind::Unreachable, Vec::new()),
            "callbr" => return Err(self.unsupported("`asm!` with a `label` operand")),
            _ => return Err(self.unsupported(format!("the instruction `{opcode}`"))),
        })
    }

    pub(super) fn operands(&mut self, count: usize) -> Result<Vec<Operand>> {
        let mut operands = vec![self.operand()?];
        while operands.len() < count {
            self.mark(',')?;
            operands.push(self.operand()?);
        }
        Ok(operands)
    }

    /// Two values after one type.
    pub(super) fn pair(&mut self) -> Result<Vec<Operand>> {
        let first = self.operand()?;
        self.mark(',')?;
        let second = self.value(&first.ty)?;
        Ok(vec![first, second])
    }

    fn comparison(&mut self) -> Result<Parts> {
        self.take_word("samesign");
        let predicate = match self.next() {
            Token::Word("eq") => Predicate::Eq,
            Token::Word("ne") => Predicate::Ne,
            Token::Word("slt") => Predicate::Lt,
            Token::Word("sle") => Predicate::Le,
            Token::Word("sgt") => Predicate::Gt,
            Token::Word("sge") => Predicate::Ge,
            Token::Word("ult") => Predicate::Lo,
            Token::Word("ule") => Predicate::Los,
            Token::Word("ugt") => Predicate::Hi,
            Token::Word("uge") => Predicate::His,
            found => return Err(self.unexpected("a comparison", found)),
        };
        Ok((Type::Int(1), Kind::Compare(predicate), self.pair()?))
    }

    fn member_path(&mut self, mut ty: &Type) -> Result<(Vec<u32>, Type)> {
        let mut path = Vec::new();
        while self.another_operand() {
            let index = self.number()?;
            ty = ty.member(index).ok_or_else(|| self.bad("no such field"))?.1;
            path.push(index);
        }
        Ok((path, ty.clone()))
    }

    fn call(&mut self) -> Result<Parts> {
        let ty = self.ty()?;
        if self.peek() == Token::Mark('(') {
            return Err(self.unsupported("a variadic call"));
        }
        if self.take_word("asm") {
            return self.assembly(ty);
        }
        let mut operands = vec![self.value(&Type::WORD)?];
        let mut aligned = Vec::new();
        self.mark('(')?;
        // Only hints to the optimiser take metadata.
        if self.peek() != Token::Word("metadata") {
            operands.extend(self.list(')', |parser| {
                let ty = parser.ty()?;
                aligned.push(parser.attributes()?.align > Some(1));
                parser.value(&ty)
            })?);
        }
        Ok((ty, Kind::Call { aligned }, operands))
    }

    fn phi(&mut self) -> Result<Parts> {
        let ty = self.ty()?;
        let (mut operands, mut blocks) = (Vec::new(), Vec::new());
        while operands.is_empty() || self.another_operand() {
            self.mark('[')?;
            operands.push(self.value(&ty)?);
            self.mark(',')?;
            blocks.push(self.label()?);
            self.mark(']')?;
        }
        Ok((ty, Kind::Phi(blocks), operands))
    }

    fn branch(&mut self) -> Result<Parts> {
        let (mut operands, mut targets) = (Vec::new(), Vec::new());
        if self.peek() != Token::Word("label") {
            operands.push(self.operand()?);
            self.mark(',')?;
            targets.push(self.label()?);
            self.mark(',')?;
        }
        targets.push(self.label()?);
        Ok((
            Type::void(),
            Kind::Branch {
                targets,
                unlikely: None,
            },
            operands,
        ))
    }

    fn switch(&mut self) -> Result<Parts> {
        let operand = self.operand()?;
        self.mark(',')?;
        let (mut targets, mut cases) = (vec![self.label()?], Vec::new());
        self.mark('[')?;
        while !self.take_mark(']') {
            if self.peek() == Token::End && self.next_line() {
                continue;
            }
            match self.operand()? {
                Operand {
                    ty,
                    value: super::Value::Int(case),
                } if ty == operand.ty => cases.push(case),
                _ => return Err(self.bad("a case that is not an integer of the switch's type")),
            }
            self.mark(',')?;
            targets.push(self.label()?);
        }
        Ok((Type::void(), Kind::Switch { targets, cases }, vec![operand]))
    }
}

pub(super) fn binary(opcode: &str) -> Option<Binary> {
    Some(match opcode {
        "add" => Binary::Add,
        "sub" => Binary::Sub,
        "mul" => Binary::Mul,
        "and" => Binary::And,
        "or" => Binary::Or,
        "xor" => Binary::Xor,
        "shl" => Binary::Shl,
        "lshr" => Binary::Lshr,
        "ashr" => Binary::Ashr,
        "udiv" => Binary::Udiv,
        "urem" => Binary::Urem,
        "sdiv" => Binary::Sdiv,
        "srem" => Binary::Srem,
        _ => return None,
    })
}
