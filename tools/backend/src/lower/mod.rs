//! Turns a function of LLVM IR into operations on words.
//!
//! An integer becomes as many words as it needs, low word first, and a structure the words of its
//! fields. Bits beyond an integer's width hold anything, except that an `i1` is exactly 0 or 1.

mod arithmetic;
mod bounds;
mod counters;
mod float;
mod integer;
mod intrinsics;
mod locals;
mod memory;
mod switch;

use std::collections::HashSet;

use self::bounds::Bounds;
use self::integer::Int;
use crate::Error;
use crate::graph::Graph;
use crate::llvm::{self, Binary, Facts, Instruction, Kind, Location, Operand, Type};
use crate::machine::ARGUMENT_REGISTERS;
use crate::names::{Names, Symbol};
use crate::ssa::{self, Edge, Exit, ExitKind, Op, Value, bits};

type Result<T> = std::result::Result<T, Error>;

/// The name of each routine that an `asm!` becomes.
pub(crate) const INLINE_ASSEMBLY: &str = "asm!";

/// What lowering needs to know of the whole program, and what it adds to it.
pub(crate) struct Context<'a> {
    pub(crate) names: &'a mut Names,
    pub(crate) cold_functions: &'a HashSet<Symbol>,
    pub(crate) debug: &'a llvm::DebugInfo,
    /// [`Options::hot`](crate::Options::hot).
    pub(crate) hot_names: &'a [String],
    /// The text of each `asm!`, which becomes a routine of that name, and where it is.
    pub(crate) assembly: Vec<(Symbol, String, Location)>,
}

struct Lowerer<'a, 'b> {
    context: &'a mut Context<'b>,
    source: &'a llvm::Function,
    graph: Graph,
    function: ssa::Function,
    /// The block of the source being read, and the block being written.
    source_block: usize,
    block: usize,
    /// Where the instruction being read is from.
    location: Location,
    /// The block that defines each local value, and its words.
    values: Vec<Option<(usize, Vec<Value>)>>,
    bounds: Bounds,
    /// The wide values that are known to fit their low word.
    narrow: HashSet<usize>,
    /// The offset in the frame of each `alloca`, and the first byte after them all.
    slots: Vec<u16>,
    scratch: u16,
}

pub(crate) fn lower(source: &llvm::Function, context: &mut Context) -> Result<ssa::Function> {
    let name = context.names.readable(source.name);
    let mut lowerer = Lowerer::new(source, context).map_err(|error| error.inside(name.clone()))?;
    lowerer.run().map_err(|error| {
        let source = lowerer.context.debug.blame(lowerer.location);
        error.inside(name).at(source)
    })?;
    Ok(lowerer.function)
}

fn scalars(ty: &Type) -> Result<Vec<(u32, u32)>> {
    ty.scalars()
        .ok_or_else(|| Error::unsupported("a value with hundreds of fields"))
}

fn word_count(ty: &Type) -> Result<usize> {
    Ok(scalars(ty)?
        .iter()
        .map(|&(_, bits)| bits.div_ceil(16) as usize)
        .sum())
}

fn width(ty: &Type) -> Result<u32> {
    if let Type::Int(bits) = ty {
        Ok(*bits)
    } else {
        Err(Error::bad("an integer is needed"))
    }
}

impl<'a, 'b> Lowerer<'a, 'b> {
    fn new(source: &'a llvm::Function, context: &'a mut Context<'b>) -> Result<Self> {
        let targets = |block: &Vec<Instruction>| {
            block
                .iter()
                .find_map(|inst| inst.kind.targets())
                .unwrap_or_default()
                .to_vec()
        };
        let graph = Graph::new(source.blocks.iter().map(targets).collect());
        if !graph.predecessors[0].is_empty() {
            return Err(Error::bad("a branch to the entry block"));
        }
        let (slots, frame_size) = locals::assign_offsets(source, &graph, context.names)?;
        let name = context.names.readable(source.name);
        let is_named_hot = (context.hot_names.iter()).any(|ending| name.ends_with(ending));
        let function = ssa::Function {
            name: source.name,
            blocks: vec![ssa::Block::default(); source.blocks.len()],
            promised: Vec::new(),
            unaliased: Vec::new(),
            frame_size,
            result_words: word_count(&source.result)?,
            hot: is_named_hot
                || (source.section.as_ref()).is_some_and(|name| name.starts_with(".text.hot")),
        };
        Ok(Self {
            context,
            source,
            narrow: counters::narrow(source, &graph),
            graph,
            function,
            source_block: 0,
            block: 0,
            location: Location::default(),
            values: vec![None; source.local_count],
            bounds: Bounds::new(source),
            slots,
            scratch: frame_size,
        })
    }

    fn run(&mut self) -> Result<()> {
        self.define_parameters()?;
        for block in self.graph.order.clone() {
            (self.source_block, self.block) = (block, block);
            for inst in &self.source.blocks[block] {
                self.location = inst.location;
                let words = self.instruction(inst)?;
                self.bounds.record(inst, block, &self.graph);
                if let Some(local) = inst.result {
                    self.define(local, &inst.ty, words)?;
                }
            }
        }
        Ok(())
    }

    fn define(&mut self, local: usize, ty: &Type, mut words: Vec<Value>) -> Result<()> {
        if words.len() != word_count(ty)? {
            return Err(Error::bad("a result of the wrong type"));
        }
        if self.narrow.contains(&local) {
            words
                .iter_mut()
                .skip(1)
                .for_each(|word| *word = Value::ZERO);
        }
        match self.values[local].replace((self.source_block, words)) {
            None => Ok(()),
            Some(_) => Err(Error::bad("a value is defined twice")),
        }
    }

    fn define_parameters(&mut self) -> Result<()> {
        for parameter in &self.source.parameters {
            let words = self.block_parameters(&parameter.ty)?;
            self.promise(&words, &parameter.ty, parameter.facts)?;
            self.bounds.promise(parameter.local, parameter.facts);
            if parameter.facts.unaliased {
                self.function
                    .unaliased
                    .extend(words.iter().filter_map(|word| word.as_var()));
            }
            self.define(parameter.local, &parameter.ty, words)?;
        }
        // A result too long for the registers is stored through one more parameter.
        if self.function.result_words > ARGUMENT_REGISTERS {
            self.block_parameters(&Type::WORD)?;
            self.function.result_words = 0;
        }
        Ok(())
    }

    fn block_parameters(&mut self, ty: &Type) -> Result<Vec<Value>> {
        let vars: Vec<_> = (0..word_count(ty)?)
            .map(|_| self.function.new_var())
            .collect();
        self.function.blocks[self.block].params.extend(&vars);
        Ok(vars.into_iter().map(Value::Var).collect())
    }

    /// Notes which bits of a parameter or a call's result are known to be clear.
    fn promise(&mut self, words: &[Value], ty: &Type, facts: Facts) -> Result<()> {
        let mut words = words.iter().filter_map(|word| word.as_var());
        for (_, width) in scalars(ty)? {
            let max = facts
                .max
                .filter(|_| facts.defined && matches!(ty, Type::Int(_)));
            for (index, var) in (0..width.div_ceil(16)).zip(&mut words) {
                let spare = !(llvm::all_ones(width - 16 * index) as u16);
                let max = max.and_then(|max| u16::try_from(max.checked_shr(16 * index)?).ok());
                let ones = max.map_or(u16::MAX, bits::spread) | spare;
                self.function.promised[var] = if width == 1 { 1 } else { ones };
            }
        }
        Ok(())
    }

    fn words(&self, operand: &Operand) -> Result<Vec<Value>> {
        let count = word_count(&operand.ty)?;
        Ok(match &operand.value {
            llvm::Value::Local(local) => match &self.values[*local] {
                Some((block, words))
                    if words.len() == count && self.graph.dominates(*block, self.source_block) =>
                {
                    words.clone()
                }
                _ => {
                    return Err(Error::bad(
                        "a value is used before it is defined, or as another type",
                    ));
                }
            },
            llvm::Value::Int(number) => Int::constant(width(&operand.ty)?, *number).words,
            llvm::Value::Address(address) => vec![Value::Const(*address)],
            llvm::Value::Zero => vec![Value::ZERO; count],
            llvm::Value::Undefined => {
                let words = |(_, bits): (u32, u32)| {
                    let word = if bits == 1 {
                        Value::ZERO
                    } else {
                        Value::Undefined
                    };
                    std::iter::repeat_n(word, bits.div_ceil(16) as usize)
                };
                scalars(&operand.ty)?.into_iter().flat_map(words).collect()
            }
            llvm::Value::Bytes(bytes) => bytes
                .iter()
                .map(|&byte| Value::number(byte.into()))
                .collect(),
            llvm::Value::Aggregate(members) => self.all_words(members)?,
        })
    }

    fn all_words(&self, operands: &[Operand]) -> Result<Vec<Value>> {
        let words: Result<Vec<_>> = operands.iter().map(|operand| self.words(operand)).collect();
        Ok(words?.concat())
    }

    fn int(&self, operand: &Operand) -> Result<Int> {
        Ok(Int {
            bits: width(&operand.ty)?,
            words: self.words(operand)?,
        })
    }

    /// The low word of an integer.
    fn word(&self, operand: &Operand) -> Result<Value> {
        Ok(self.int(operand)?.words[0])
    }

    fn condition(&self, operand: &Operand) -> Result<Value> {
        if operand.ty == Type::Int(1) {
            self.word(operand)
        } else {
            Err(Error::bad("an `i1` is needed"))
        }
    }

    fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        self.emit_many(op, args, 1)[0]
    }

    fn emit_many(&mut self, op: Op, args: &[Value], count: usize) -> Vec<Value> {
        let results: Vec<_> = (0..count).map(|_| self.function.new_var()).collect();
        let inst = ssa::Inst {
            op,
            args: args.into(),
            results: results.clone(),
            location: self.location,
        };
        self.function.blocks[self.block].insts.push(inst);
        results.into_iter().map(Value::Var).collect()
    }

    fn call_routine(
        &mut self,
        name: &str,
        pure: bool,
        args: &[Value],
        results: usize,
    ) -> Vec<Value> {
        let callee = Value::Const(self.context.names.get(name).into());
        self.emit_many(Op::Call { pure }, &[&[callee], args].concat(), results)
    }

    fn finish(&mut self, exit: Exit) {
        self.function.blocks[self.block].exit = Exit {
            location: self.location,
            ..exit
        };
    }

    /// The words of the instruction's result.
    fn instruction(&mut self, inst: &Instruction) -> Result<Vec<Value>> {
        let operands = &inst.operands[..];
        Ok(match &inst.kind {
            Kind::Binary(Binary::Udiv | Binary::Urem | Binary::Sdiv | Binary::Srem)
            | Kind::Call { .. }
            | Kind::Switch { .. }
                if inst.is_overlong() =>
            {
                return Err(Error::unsupported(
                    "a division, call or switch on more than 128 bits",
                ));
            }
            Kind::Binary(op) => self.binary(*op, &operands[0], &operands[1])?.words,
            Kind::Compare(predicate) => {
                let (a, b) = (self.int(&operands[0])?, self.int(&operands[1])?);
                vec![self.compare(*predicate, &a, &b)]
            }
            Kind::Float(op) => self.float(*op, inst)?,
            Kind::Select if operands[1].ty == operands[2].ty => {
                let (a, b) = (self.words(&operands[1])?, self.words(&operands[2])?);
                self.select(self.condition(&operands[0])?, &a, &b)
            }
            Kind::Select => return Err(Error::bad("a selection between different types")),
            Kind::Resize if inst.ty == operands[0].ty => self.frozen(&operands[0])?,
            Kind::Resize if inst.ty == Type::Int(1) && inst.facts.no_unsigned_wrap => {
                let wide = self.int(&operands[0])?;
                let low = self.resize(&wide, 8, false).words[0];
                vec![self.emit(Op::Truth, &[low])]
            }
            Kind::Resize | Kind::SignExtend => {
                let signed = inst.kind == Kind::SignExtend
                    || inst.facts.non_negative
                        && operands[0].ty == Type::Int(8)
                        && inst.ty == Type::WORD;
                self.resize(&self.int(&operands[0])?, width(&inst.ty)?, signed)
                    .words
            }
            Kind::Address { offset, scales } => {
                vec![self.element_address(operands, *offset, scales)?]
            }
            Kind::Load { aligned, volatile } => self.load(inst, *aligned, *volatile)?,
            Kind::Store { aligned, volatile } => {
                self.store(&operands[0], &operands[1], *aligned, *volatile)?
            }
            Kind::Alloca { align, .. } => vec![self.local_address(inst, *align)],
            Kind::Call { aligned } => self.call(inst, aligned)?,
            Kind::Assembly { text, outputs } => {
                let routine = self.context.names.fresh(INLINE_ASSEMBLY);
                self.context
                    .assembly
                    .push((routine, text.clone(), self.location));
                let args = [
                    vec![Value::Const(routine.into())],
                    self.all_words(operands)?,
                ]
                .concat();
                let count = outputs.iter().max().map_or(0, |last| last + 1);
                let registers = self.emit_many(Op::Call { pure: false }, &args, count);
                outputs.iter().map(|&output| registers[output]).collect()
            }
            Kind::Extract(path) => {
                self.words(&operands[0])?[member_words(&operands[0].ty, path)?].to_vec()
            }
            Kind::Insert(path) => {
                let mut words = self.words(&operands[0])?;
                words.splice(member_words(&inst.ty, path)?, self.words(&operands[1])?);
                words
            }
            Kind::Phi(_) if self.block != 0 => self.block_parameters(&inst.ty)?,
            Kind::Phi(_) => return Err(Error::bad("a phi in the entry block")),
            Kind::Branch { .. } | Kind::Switch { .. } | Kind::Return | Kind::Unreachable => {
                self.exit(inst)?;
                Vec::new()
            }
        })
    }

    fn frozen(&self, operand: &Operand) -> Result<Vec<Value>> {
        let settle = |word| {
            if word == Value::Undefined {
                Value::ZERO
            } else {
                word
            }
        };
        Ok(self.words(operand)?.into_iter().map(settle).collect())
    }

    fn call(&mut self, inst: &Instruction, aligned: &[bool]) -> Result<Vec<Value>> {
        if let llvm::Value::Address(address) = inst.operands[0].value
            && let Some(callee) = address.symbol
        {
            if let Some(name) = self.context.names.raw(callee).strip_prefix("llvm.") {
                return self.intrinsic(&String::from(name), inst, aligned);
            }
            self.function.blocks[self.block].cold |= self.context.cold_functions.contains(&callee);
        }
        let words = self.call_words(self.all_words(&inst.operands)?, word_count(&inst.ty)?)?;
        self.promise(&words, &inst.ty, inst.facts)?;
        Ok(words)
    }

    /// Calls the first of `args`, for a result of `count` words.
    fn call_words(&mut self, mut args: Vec<Value>, count: usize) -> Result<Vec<Value>> {
        if count <= ARGUMENT_REGISTERS {
            return Ok(self.emit_many(Op::Call { pure: false }, &args, count));
        }
        let buffer = self.scratch(count)?;
        args.push(buffer);
        self.emit_many(Op::Call { pure: false }, &args, 0);
        Ok(self.load_words(buffer, 0, count))
    }

    fn edge(&self, target: usize) -> Result<Edge> {
        let mut args = Vec::new();
        for inst in &self.source.blocks[target] {
            if let Kind::Phi(blocks) = &inst.kind {
                let index = blocks.iter().position(|&block| block == self.source_block);
                let index =
                    index.ok_or_else(|| Error::bad("a phi lacks a value for one of its edges"))?;
                args.extend(self.words(&inst.operands[index])?);
            }
        }
        Ok(Edge { target, args })
    }

    fn exit(&mut self, inst: &Instruction) -> Result<()> {
        let targets = inst.kind.targets().unwrap_or_default().iter();
        let edges = targets
            .map(|&target| self.edge(target))
            .collect::<Result<Vec<_>>>()?;
        match (&inst.kind, &edges[..]) {
            (Kind::Switch { cases, .. }, _) => self.switch(&inst.operands[0], cases, &edges)?,
            (Kind::Branch { unlikely, .. }, [yes, no]) => {
                if let Some(rare) = unlikely.map(|index| edges[index].target) {
                    self.function.blocks[rare].cold |= self.graph.predecessors[rare].len() == 1;
                }
                self.finish(Exit::branch(
                    self.condition(&inst.operands[0])?,
                    yes.clone(),
                    no.clone(),
                ));
            }
            (_, [edge]) => self.finish(Exit::jump(edge.clone())),
            (Kind::Return, _) => {
                let mut args = self.all_words(&inst.operands)?;
                if args.len() != word_count(&self.source.result)? {
                    return Err(Error::bad("a returned value of the wrong type"));
                }
                if let Some(&buffer) = self.function.blocks[0].params.last()
                    && args.len() > ARGUMENT_REGISTERS
                {
                    self.store_words(Value::Var(buffer), &std::mem::take(&mut args));
                }
                self.finish(Exit {
                    kind: ExitKind::Return,
                    args,
                    edges,
                    ..Exit::default()
                });
            }
            _ => {}
        }
        Ok(())
    }
}

/// Which of an aggregate's words make up the member at `path`.
fn member_words(mut ty: &Type, path: &[u32]) -> Result<std::ops::Range<usize>> {
    let mut start = 0;
    for &index in path {
        for (_, earlier) in ty.members().take(index as usize) {
            start += word_count(earlier)?;
        }
        ty = ty
            .member(index)
            .ok_or_else(|| Error::bad("no such field"))?
            .1;
    }
    Ok(start..start + word_count(ty)?)
}
