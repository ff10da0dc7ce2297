//! Chooses instructions for operations on words, with a virtual register for each variable.
//!
//! The code is naive on purpose: `combine` forms the memory operands, and the allocator removes the moves.

use std::collections::HashMap;

use bc11_emu::isa::Op;

use super::{
    ARGUMENT_REGISTERS, Base, Block, CALLER_SAVED, Exit, FIRST_VIRTUAL, Function, Inst, Mask,
    Operand, PC, Reg, SP, first_registers, scratch_registers,
};
use crate::llvm::{Location, Predicate};
use crate::names::{Expr, Names, Symbol};
use crate::ssa::{self, Access, ExitKind, Test, Value, Var, bits};

struct Selector<'a> {
    source: &'a ssa::Function,
    clobbers: &'a HashMap<Symbol, Mask>,
    function: Function,
    insts: Vec<Inst>,
    regs: Vec<Option<Reg>>,
    /// The real register in which each parameter or result arrives.
    origins: Vec<Option<Reg>>,
    definitions: Vec<Option<ssa::Inst>>,
    uses: Vec<u32>,
    needed: Vec<u16>,
}

/// `clobbers` says which registers each function that is already compiled may change.
pub(crate) fn select(
    source: &ssa::Function,
    heat: Vec<u32>,
    clobbers: &HashMap<Symbol, Mask>,
    names: &mut Names,
) -> Function {
    let parameters = &source.blocks[0].params;
    let mut selector = Selector {
        source,
        clobbers,
        function: Function {
            name: source.name,
            blocks: Vec::new(),
            reg_count: FIRST_VIRTUAL,
            allocated: false,
            frame_size: source.frame_size,
            results: first_registers(source.result_words),
            scratch: scratch_registers(parameters.len(), source.result_words),
        },
        insts: Vec::new(),
        regs: vec![None; source.var_count()],
        origins: vec![None; source.var_count()],
        definitions: source.definitions(),
        uses: source.use_counts(),
        needed: bits::needed_bits(source),
    };
    selector.receive(parameters);
    for (block, heat) in source.blocks.iter().zip(heat) {
        for inst in &block.insts {
            selector.located(inst.location, |selector| selector.instruction(inst));
        }
        let exit = selector.located(block.exit.location, |it| it.exit(&block.exit, names));
        let insts = std::mem::take(&mut selector.insts);
        selector.function.blocks.push(Block { insts, exit, heat });
    }
    selector.function
}

impl Selector<'_> {
    /// Notes where the instructions that `select` chooses are from.
    fn located<T>(&mut self, location: Location, select: impl FnOnce(&mut Self) -> T) -> T {
        let (first, result) = (self.insts.len(), select(self));
        self.insts[first..]
            .iter_mut()
            .for_each(|inst| inst.location = location);
        result
    }

    fn emit(&mut self, op: Op, src: Operand, dst: Operand) {
        self.insts.push(Inst::new(op, src, dst));
    }

    fn unary(&mut self, op: Op, dst: Operand) {
        self.insts.push(Inst::unary(op, dst));
    }

    /// Notes that what comes next reads the condition codes of the last instruction.
    fn feed_flags(&mut self) {
        if let Some(last) = self.insts.last_mut() {
            *last = last.feeding_flags();
        }
    }

    fn reg(&mut self, var: Var) -> Operand {
        Operand::Reg(*self.regs[var].get_or_insert_with(|| self.function.new_reg()))
    }

    fn source(&mut self, value: Value) -> Operand {
        match value {
            Value::Var(var) => self.reg(var),
            Value::Const(expr) => Operand::Imm(expr),
            Value::Frame(offset) => Operand::FrameAddress(offset),
            Value::Undefined => Operand::Undefined,
        }
    }

    fn copy(&mut self, value: Value, to: Operand) {
        let from = self.source(value);
        self.emit(Op::Mov, from, to);
    }

    fn temporary(&mut self, value: Value) -> Operand {
        let reg = Operand::Reg(self.function.new_reg());
        self.copy(value, reg);
        reg
    }

    /// A register or an immediate.
    fn operand(&mut self, value: Value) -> Operand {
        match value {
            Value::Frame(_) => self.temporary(value),
            Value::Undefined => Operand::ZERO,
            _ => self.source(value),
        }
    }

    fn address(&mut self, base: Value, offset: Expr) -> Operand {
        match base {
            Value::Frame(at) if offset.symbol.is_none() => {
                Operand::at(Base::Frame, offset.plus(at))
            }
            Value::Const(at) if let Some(at) = at.checked_add(offset) => {
                Operand::at(Base::Absolute, at)
            }
            _ => {
                let pointer = if base.as_var().is_some() {
                    self.source(base)
                } else {
                    self.temporary(base)
                };
                Operand::at(pointer.as_reg().map_or(Base::Absolute, Base::Reg), offset)
            }
        }
    }

    /// Takes values from R0 onwards, and any beyond the fourth from the stack.
    fn receive(&mut self, vars: &[Var]) {
        for (index, &var) in vars.iter().enumerate() {
            let from = match index.checked_sub(ARGUMENT_REGISTERS) {
                None => Operand::Reg(index),
                Some(word) => Operand::at(Base::Arguments, Expr::number(2 * word as u16)),
            };
            self.origins[var] = from.as_reg();
            let to = self.reg(var);
            self.emit(Op::Mov, from, to);
        }
    }

    /// Fills the registers from R0, emptying each of the value that arrived in it first if possible.
    fn send(&mut self, values: &[Value]) {
        let mut moves: Vec<_> = values.iter().copied().zip(0..).collect();
        while !moves.is_empty() {
            let origin = |value: Value| self.origins[value.as_var()?];
            let occupied = |to| {
                moves
                    .iter()
                    .any(|&(value, other)| other != to && origin(value) == Some(to))
            };
            // Constants go last, because they free no register.
            let urgency =
                |&index: &usize| (occupied(moves[index].1), moves[index].0.as_var().is_none());
            let (value, to) = moves.remove((0..moves.len()).min_by_key(urgency).unwrap_or(0));
            self.copy(value, Operand::Reg(to));
        }
    }

    fn instruction(&mut self, inst: &ssa::Inst) {
        match (inst.op, &inst.args[..]) {
            (ssa::Op::Load(access), &[base]) => self.load(access, base, inst.results[0]),
            (ssa::Op::Store(access), &[base, value]) => {
                let (src, dst) = (self.operand(value), self.address(base, access.offset));
                let op = if access.byte { Op::Movb } else { Op::Mov };
                self.insts.push(Inst {
                    volatile: access.volatile,
                    ..Inst::new(op, src, dst)
                });
            }
            (ssa::Op::Call { .. }, [callee, args @ ..]) => self.call(*callee, args, &inst.results),
            (ssa::Op::AddWide | ssa::Op::SubWide, _) => self.wide_sum(inst),
            (ssa::Op::MulWide, [inputs @ .., src]) => {
                self.on_pair(Op::Mul, inputs, *src, &inst.results)
            }
            (ssa::Op::Div, [inputs @ .., src]) => {
                self.on_pair(Op::Div, inputs, *src, &inst.results)
            }
            (ssa::Op::ShiftPair, [inputs @ .., src]) => {
                self.on_pair(Op::Ashc, inputs, *src, &inst.results)
            }
            (op, &[a]) => self.one_operand(op, a, inst.results[0]),
            (op, args) => self.two_operands(op, args[0], args[1], inst.results[0]),
        }
    }

    fn load(&mut self, access: Access, base: Value, result: Var) {
        let (src, dst) = (self.address(base, access.offset), self.reg(result));
        let op = if access.byte { Op::Movb } else { Op::Mov };
        let extends = access.byte && self.needed[result] > 0xff;
        self.insts.push(Inst {
            volatile: access.volatile,
            extends,
            ..Inst::new(op, src, dst)
        });
    }

    fn one_operand(&mut self, op: ssa::Op, a: Value, result: Var) {
        let dst = self.reg(result);
        let steps: &[Op] = match op {
            ssa::Op::SignExtend => {
                let src = self.operand(a);
                return self.insts.push(Inst {
                    extends: true,
                    ..Inst::new(Op::Movb, src, dst)
                });
            }
            ssa::Op::Sar(15) => {
                let src = self.operand(a);
                return self.emit(Op::Sxt, src, dst);
            }
            ssa::Op::Shl(1) => &[Op::Asl],
            ssa::Op::Shl(2) => &[Op::Asl, Op::Asl],
            ssa::Op::Shl(8) => &[Op::Swab, Op::Clrb],
            ssa::Op::Sar(1) => &[Op::Asr],
            ssa::Op::Sar(2) => &[Op::Asr, Op::Asr],
            ssa::Op::Shr(1) => &[Op::Clc, Op::Ror],
            ssa::Op::Shr(2) => &[Op::Clc, Op::Ror, Op::Asr],
            ssa::Op::Shr(8) => &[Op::Clrb, Op::Swab],
            ssa::Op::SwapBytes => &[Op::Swab],
            _ => &[],
        };
        self.copy(a, dst);
        for &step in steps {
            match step {
                Op::Clc => self
                    .insts
                    .push(Inst::unary(step, Operand::None).feeding_flags()),
                _ => self.unary(step, dst),
            }
        }
        match op {
            _ if !steps.is_empty() => {}
            ssa::Op::Shl(count) => self.emit(Op::Ash, Operand::number(count), dst),
            ssa::Op::Sar(count) => self.emit(Op::Ash, Operand::number(count.wrapping_neg()), dst),
            ssa::Op::Shr(count) => {
                self.emit(Op::Ash, Operand::number(count.wrapping_neg()), dst);
                self.emit(Op::Bic, Operand::number(!(u16::MAX >> count)), dst);
            }
            _ => self.emit(Op::Bic, Operand::number(!1), dst),
        }
    }

    fn two_operands(&mut self, op: ssa::Op, a: Value, b: Value, result: Var) {
        let dst = self.reg(result);
        let complement = |value| match ssa::parts(&self.definitions, value)? {
            (ssa::Op::Xor, &[x, ones]) if ones.as_number() == Some(u16::MAX) => Some(x),
            _ => None,
        };
        let (a, op, src) = match (op, b.as_number()) {
            (ssa::Op::And, Some(0xff)) if self.is_lone_byte_load(a) => {
                (Value::ZERO, Op::Bisb, self.operand(a))
            }
            (ssa::Op::And, Some(0xff00)) => (a, Op::Clrb, Operand::None),
            (ssa::Op::And, Some(mask)) => (a, Op::Bic, Operand::number(!mask)),
            (ssa::Op::And, None) => match (complement(a), complement(b)) {
                (_, Some(clear)) => (a, Op::Bic, self.operand(clear)),
                (Some(clear), _) => (b, Op::Bic, self.operand(clear)),
                _ => {
                    let clear = self.temporary(b);
                    self.unary(Op::Com, clear);
                    (a, Op::Bic, clear)
                }
            },
            (ssa::Op::Xor, Some(u16::MAX)) => (a, Op::Com, Operand::None),
            (ssa::Op::Xor, _) if b.as_var().is_some() => (a, Op::Xor, self.operand(b)),
            (ssa::Op::Xor, _) => (a, Op::Xor, self.temporary(b)),
            (ssa::Op::Sub, _) if a == Value::ZERO => (b, Op::Neg, Operand::None),
            (ssa::Op::Sub, _) => (a, Op::Sub, self.operand(b)),
            (ssa::Op::Shift, _) => (a, Op::Ash, self.operand(b)),
            _ => {
                // A running total should stay where it is, and only MOV can form a local's address.
                let is_parameter = |value: Value| {
                    value
                        .as_var()
                        .is_some_and(|var| self.definitions[var].is_none())
                };
                let last_use = |value: Value| value.as_var().is_some_and(|var| self.uses[var] == 1);
                let swap = matches!(b, Value::Frame(_))
                    || is_parameter(b) && last_use(b) && !is_parameter(a);
                let (a, b) = if swap { (b, a) } else { (a, b) };
                let op = match op {
                    ssa::Op::Add => Op::Add,
                    ssa::Op::Or => Op::Bis,
                    _ => Op::Mul,
                };
                (a, op, self.operand(b))
            }
        };
        self.copy(a, dst);
        self.emit(op, src, dst);
    }

    fn is_lone_byte_load(&self, value: Value) -> bool {
        matches!(ssa::parts(&self.definitions, value), Some((ssa::Op::Load(access), _)) if access.byte)
    }

    fn wide_sum(&mut self, inst: &ssa::Inst) {
        let (mut a, mut b) = inst.args.split_at(inst.results.len());
        let adding = inst.op == ssa::Op::AddWide;
        let is_parameter = |value: Value| {
            value
                .as_var()
                .is_some_and(|var| self.definitions[var].is_none())
        };
        if adding && is_parameter(b[0]) && !is_parameter(a[0]) {
            (a, b) = (b, a);
        }
        let results: Vec<_> = inst.results.iter().map(|&var| self.reg(var)).collect();
        a.iter()
            .zip(&results)
            .for_each(|(&word, &dst)| self.copy(word, dst));
        for (index, &word) in b
            .iter()
            .enumerate()
            .filter(|(_, word)| **word != Value::ZERO)
        {
            let src = self.operand(word);
            self.emit(if adding { Op::Add } else { Op::Sub }, src, results[index]);
            for &higher in &results[index + 1..] {
                self.feed_flags();
                self.unary(if adding { Op::Adc } else { Op::Sbc }, higher);
            }
        }
    }

    /// An operation on R0 and R1.
    fn on_pair(&mut self, op: Op, inputs: &[Value], src: Value, results: &[Var]) {
        let src = self.operand(src);
        match (inputs, ssa::parts(&self.definitions, inputs[0])) {
            (&[_, low], Some((ssa::Op::Sar(15), &[of]))) if of == low => {
                self.copy(low, Operand::Reg(1));
                self.emit(Op::Sxt, Operand::Reg(1), Operand::Reg(0));
            }
            _ => self.send(inputs),
        }
        self.insts.push(Inst {
            also_reads: first_registers(inputs.len()),
            also_writes: first_registers(2),
            ..Inst::new(op, src, Operand::Reg(0))
        });
        self.receive(results);
    }

    fn call(&mut self, callee: Value, args: &[Value], results: &[Var]) {
        let (in_registers, on_stack) = args.split_at(args.len().min(ARGUMENT_REGISTERS));
        for &value in on_stack.iter().rev() {
            let src = self.operand(value);
            self.emit(Op::Mov, src, Operand::PUSH);
        }
        let dst = self.address(callee, Expr::default());
        self.send(in_registers);
        let mut call = Inst::new(Op::Jsr, Operand::Reg(PC), dst);
        let changed = call.target().map_or(CALLER_SAVED, |callee| {
            self.clobbers
                .get(&callee)
                .copied()
                .unwrap_or(scratch_registers(args.len(), results.len()))
        });
        call.also_reads = first_registers(args.len()) | Mask::from(!on_stack.is_empty()) << SP;
        call.also_writes = changed | first_registers(results.len());
        self.insts.push(call);
        if !on_stack.is_empty() {
            self.emit(
                Op::Add,
                Operand::number(2 * on_stack.len() as u16),
                Operand::Reg(SP),
            );
        }
        self.receive(results);
    }

    fn exit(&mut self, exit: &ssa::Exit, names: &mut Names) -> Exit {
        let targets: Vec<_> = exit.edges.iter().map(|edge| edge.target).collect();
        match exit.kind {
            ExitKind::Jump => {
                self.pass_arguments(&exit.edges[0]);
                Exit::Jump(targets[0])
            }
            ExitKind::Branch(test) => {
                let branch = self.compare(test, exit.args[0], exit.args[1]);
                Exit::Branch(branch, [targets[0], targets[1]])
            }
            ExitKind::Table => {
                let (table, index) = (names.fresh("jump table"), self.temporary(exit.args[0]));
                self.unary(Op::Asl, index);
                let base = index.as_reg().map_or(Base::Absolute, Base::Reg);
                self.unary(
                    Op::Jmp,
                    Operand::Mem {
                        base,
                        offset: table.into(),
                        deferred: true,
                    },
                );
                Exit::Table(table, targets)
            }
            ExitKind::Return => {
                self.send(&exit.args);
                Exit::Return
            }
            ExitKind::Unreachable => Exit::Stop,
        }
    }

    /// Compares, and gives the branch that is taken if the test holds.
    fn compare(&mut self, test: Test, a: Value, b: Value) -> Op {
        let op = match (test.masked, test.byte) {
            (false, false) => Op::Cmp,
            (false, true) => Op::Cmpb,
            (true, false) => Op::Bit,
            (true, true) => Op::Bitb,
        };
        let (src, dst) = (self.operand(a), self.operand(b));
        self.emit(op, src, dst);
        self.feed_flags();
        match test.predicate {
            Predicate::Eq => Op::Beq,
            Predicate::Ne => Op::Bne,
            Predicate::Lt if b == Value::ZERO => Op::Bmi,
            Predicate::Ge if b == Value::ZERO => Op::Bpl,
            Predicate::Lt => Op::Blt,
            Predicate::Le => Op::Ble,
            Predicate::Gt => Op::Bgt,
            Predicate::Ge => Op::Bge,
            Predicate::Lo => Op::Bcs,
            Predicate::Los => Op::Blos,
            Predicate::Hi => Op::Bhi,
            Predicate::His => Op::Bcc,
        }
    }

    /// Sets a block's parameters as if all at once.
    fn pass_arguments(&mut self, edge: &ssa::Edge) {
        let params = &self.source.blocks[edge.target].params;
        let pairs = edge.args.iter().zip(params);
        let mut moves: Vec<_> = pairs
            .map(|(&arg, &param)| (self.source(arg), self.reg(param)))
            .collect();
        moves.retain(|(from, to)| from != to);
        moves.sort_by_key(|(from, _)| from.as_reg().is_none());
        while let Some(&(_, first)) = moves.first() {
            match moves
                .iter()
                .position(|&(_, to)| moves.iter().all(|&(from, _)| from != to))
            {
                Some(free) => {
                    let (from, to) = moves.remove(free);
                    self.emit(Op::Mov, from, to);
                }
                None => {
                    let saved = Operand::Reg(self.function.new_reg());
                    self.emit(Op::Mov, first, saved);
                    moves
                        .iter_mut()
                        .filter(|(from, _)| *from == first)
                        .for_each(|(from, _)| *from = saved);
                }
            }
        }
    }
}
