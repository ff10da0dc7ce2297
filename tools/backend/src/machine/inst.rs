//! PDP-11 instructions whose registers may be virtual, with what each reads, writes and costs.

use std::fmt;

use bc11_emu::isa::Op;

use crate::llvm::Location;
use crate::names::{Expr, Symbol};

/// R0 to PC, then the condition codes, then the virtual registers.
pub(crate) type Reg = usize;
pub(crate) const SP: Reg = 6;
pub(crate) const PC: Reg = 7;
/// N, Z and V, which always change together.
pub(crate) const SIGNS: Reg = 8;
pub(crate) const CARRY: Reg = 9;
pub(crate) const FIRST_VIRTUAL: Reg = 16;

/// A set of real registers and condition codes.
pub(crate) type Mask = u16;
pub(crate) const FLAGS: Mask = 1 << SIGNS | 1 << CARRY;

pub(crate) fn is_virtual(reg: Reg) -> bool {
    reg >= FIRST_VIRTUAL
}

pub(crate) fn members(mut mask: Mask) -> impl Iterator<Item = Reg> {
    std::iter::from_fn(move || {
        let reg = (mask != 0).then(|| mask.trailing_zeros() as Reg);
        mask &= mask.wrapping_sub(1);
        reg
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Base {
    Absolute,
    Reg(Reg),
    /// The function's local variables, and its arguments on the stack, until the frame is laid out.
    Frame,
    Arguments,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    None,
    Reg(Reg),
    Imm(Expr),
    Mem {
        base: Base,
        offset: Expr,
        deferred: bool,
    },
    Inc {
        reg: Reg,
        deferred: bool,
    },
    Dec {
        reg: Reg,
        deferred: bool,
    },
    /// The field of a TRAP, EMT or SPL.
    Number(u16),
    /// One of the FP11's registers, which only assembly uses.
    Accumulator(u8),
    /// Sources of MOV that exist until the frame is laid out: a local's address, and any value at all.
    FrameAddress(u16),
    Undefined,
}

impl Operand {
    pub(crate) const ZERO: Self = Self::number(0);
    pub(crate) const PUSH: Self = Self::Dec {
        reg: SP,
        deferred: false,
    };
    pub(crate) const POP: Self = Self::Inc {
        reg: SP,
        deferred: false,
    };

    pub(crate) const fn number(number: u16) -> Self {
        Self::Imm(Expr::number(number))
    }

    pub(crate) const fn at(base: Base, offset: Expr) -> Self {
        Self::Mem {
            base,
            offset,
            deferred: false,
        }
    }

    pub(crate) fn as_number(self) -> Option<u16> {
        if let Self::Imm(expr) = self {
            expr.as_number()
        } else {
            None
        }
    }

    pub(crate) fn as_reg(self) -> Option<Reg> {
        if let Self::Reg(reg) = self {
            Some(reg)
        } else {
            None
        }
    }

    /// The register that holds its address.
    pub(crate) fn pointer(self) -> Option<Reg> {
        match self {
            Self::Mem {
                base: Base::Reg(reg),
                ..
            }
            | Self::Inc { reg, .. }
            | Self::Dec { reg, .. } => Some(reg),
            _ => None,
        }
    }

    pub(crate) fn reg(self) -> Option<Reg> {
        self.as_reg().or(self.pointer())
    }

    pub(crate) fn reg_mut(&mut self) -> Option<&mut Reg> {
        match self {
            Self::Reg(reg)
            | Self::Mem {
                base: Base::Reg(reg),
                ..
            } => Some(reg),
            Self::Inc { reg, .. } | Self::Dec { reg, .. } => Some(reg),
            _ => None,
        }
    }

    pub(crate) fn stepped(self) -> Option<Reg> {
        if let Self::Inc { reg, .. } | Self::Dec { reg, .. } = self {
            Some(reg)
        } else {
            None
        }
    }

    pub(crate) fn is_memory(self) -> bool {
        matches!(self, Self::Mem { .. } | Self::Inc { .. } | Self::Dec { .. })
    }

    pub(crate) fn symbol(self) -> Option<Symbol> {
        if let Self::Imm(offset) | Self::Mem { offset, .. } = self {
            offset.symbol
        } else {
            None
        }
    }

    /// Whether it is `(r)`, whose pointer can as well be in memory.
    pub(crate) fn is_plain_pointer(self) -> bool {
        self.pointer()
            .is_some_and(|reg| self == Self::at(Base::Reg(reg), Expr::default()))
    }

    /// The words that it adds to an instruction. With `spilled`, virtual registers are on the stack.
    pub(crate) fn words(self, spilled: bool) -> u32 {
        match self {
            _ if spilled && self.reg().is_some_and(is_virtual) => 1,
            Self::Imm(_) | Self::Mem { .. } => u32::from(!self.is_plain_pointer()),
            Self::FrameAddress(_) => 2,
            _ => 0,
        }
    }

    /// Whether two operands, taken as words, can be the same memory.
    pub(crate) fn may_overlap(self, other: Self) -> bool {
        let (
            Self::Mem {
                base: a,
                offset: x,
                deferred: false,
            },
            Self::Mem {
                base: b,
                offset: y,
                deferred: false,
            },
        ) = (self, other)
        else {
            return self.is_memory()
                && other.is_memory()
                && self != Self::PUSH
                && other != Self::PUSH;
        };
        match (a, b) {
            _ if a == b && x.symbol == y.symbol => {
                x.offset.wrapping_sub(y.offset).wrapping_add(1) <= 2
            }
            (Base::Reg(_), _) | (_, Base::Reg(_)) => true,
            _ => a == b && (x.symbol.is_none() || y.symbol.is_none()),
        }
    }
}

/// What an instruction does to its destination.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Read,
    Write,
    Modify,
}

/// An instruction with one operand has it in `dst`.
///
/// Every move changes N, Z and V, so these never pass from one instruction to another while moves
/// may still be added: until the frame is laid out, SXT has a source whose sign it tests itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Inst {
    pub(crate) op: Op,
    pub(crate) src: Operand,
    pub(crate) dst: Operand,
    pub(crate) volatile: bool,
    /// A MOVB whose sign extension matters, so that it needs a real register.
    pub(crate) extends: bool,
    /// It is there to set condition codes for what follows. No other instruction's may be read.
    pub(crate) feeds_flags: bool,
    /// The registers that a call or an operation on a pair uses without naming them.
    pub(crate) also_reads: Mask,
    pub(crate) also_writes: Mask,
    pub(crate) location: Location,
}

impl Inst {
    pub(crate) const fn new(op: Op, src: Operand, dst: Operand) -> Self {
        Self {
            op,
            src,
            dst,
            volatile: false,
            extends: false,
            feeds_flags: false,
            also_reads: 0,
            also_writes: 0,
            location: Location(None),
        }
    }

    pub(crate) const fn unary(op: Op, dst: Operand) -> Self {
        Self::new(op, Operand::None, dst)
    }

    pub(crate) const fn mov(src: Operand, dst: Operand) -> Self {
        Self::new(Op::Mov, src, dst)
    }

    /// The same, marked as the source of condition codes that are read.
    pub(crate) const fn feeding_flags(self) -> Self {
        Self {
            feeds_flags: true,
            ..self
        }
    }

    /// Whether it is an SXT with a source, which stands for TST and SXT.
    pub(crate) fn is_sign_of_source(&self) -> bool {
        self.op == Op::Sxt && self.src != Operand::None
    }

    pub(crate) const RETURN: Self = Self::unary(Op::Rts, Operand::Reg(PC));

    /// Where a JSR or JMP goes, if it says outright.
    pub(crate) fn target(&self) -> Option<Symbol> {
        let symbol = self
            .dst
            .symbol()
            .filter(|_| matches!(self.op, Op::Jsr | Op::Jmp))?;
        (self.dst == Operand::at(Base::Absolute, symbol.into())).then_some(symbol)
    }

    pub(crate) fn operands(&self) -> [Operand; 2] {
        [self.src, self.dst]
    }

    pub(crate) fn operands_mut(&mut self) -> [&mut Operand; 2] {
        [&mut self.src, &mut self.dst]
    }

    pub(crate) fn role(&self) -> Role {
        use Op::*;
        match self.op {
            Cmp | Cmpb | Bit | Bitb | Tst | Tstb | Jsr | Jmp | Rts | Mfpi | Mfpd | Mtps => {
                Role::Read
            }
            Mov | Movb | Clr | Sxt => Role::Write,
            _ => Role::Modify,
        }
    }

    pub(crate) fn is_byte(&self) -> bool {
        use Op::*;
        matches!(
            self.op,
            Movb | Cmpb | Bitb | Bicb | Bisb | Tstb | Clrb | Comb | Incb | Decb | Negb | Aslb
        )
    }

    /// The source and destination of a move between registers.
    pub(crate) fn as_copy(&self) -> Option<(Reg, Reg)> {
        self.src
            .as_reg()
            .zip(self.dst.as_reg())
            .filter(|_| self.op == Op::Mov)
    }

    pub(crate) fn hidden_reads(&self) -> Mask {
        self.also_reads
            | match self.op {
                Op::Adc | Op::Sbc | Op::Ror | Op::Rol => 1 << CARRY,
                Op::Sxt if !self.is_sign_of_source() => 1 << SIGNS,
                _ => 0,
            }
    }

    pub(crate) fn hidden_writes(&self) -> Mask {
        use Op::*;
        self.also_writes
            | match (self.op, self.src) {
                (Jmp, _) | (_, Operand::Undefined) => 0,
                (_, Operand::FrameAddress(_)) => FLAGS,
                _ if self.is_sign_of_source() => FLAGS,
                (Mov | Movb | Bit | Bitb | Bic | Bicb | Bis | Bisb | Xor | Sxt, _) => 1 << SIGNS,
                (Inc | Incb | Dec | Decb, _) => 1 << SIGNS,
                _ => FLAGS,
            }
    }

    pub(crate) fn read_regs(&self) -> impl Iterator<Item = Reg> {
        let dst = if self.role() == Role::Write {
            self.dst.pointer()
        } else {
            self.dst.reg()
        };
        [self.src.reg(), dst]
            .into_iter()
            .flatten()
            .chain(members(self.hidden_reads()))
    }

    pub(crate) fn written_regs(&self) -> impl Iterator<Item = Reg> {
        let dst = self.dst.as_reg().filter(|_| self.role() != Role::Read);
        let named = [dst, self.src.stepped(), self.dst.stepped()];
        named
            .into_iter()
            .flatten()
            .chain(members(self.hidden_writes()))
    }

    pub(crate) fn reads(&self, reg: Reg) -> bool {
        self.read_regs().any(|read| read == reg)
    }

    pub(crate) fn writes(&self, reg: Reg) -> bool {
        self.written_regs().any(|written| written == reg)
    }

    pub(crate) fn mentions(&self, reg: Reg) -> bool {
        self.reads(reg) || self.writes(reg)
    }

    /// Whether it uses `reg` without naming it, or names it as half of a pair.
    pub(crate) fn is_tied_to(&self, reg: Reg) -> bool {
        members(self.also_reads | self.also_writes).any(|tied| tied == reg)
    }

    /// Whether it must run even if nothing reads the registers that it writes.
    pub(crate) fn has_effect(&self) -> bool {
        self.volatile
            || matches!(self.op, Op::Jsr | Op::Jmp)
            || self.dst.is_memory() && self.role() != Role::Read
            || self.writes(SP)
    }

    /// Whether `operand` may have another value after this instruction.
    pub(crate) fn disturbs(&self, operand: Operand) -> bool {
        let stores = self.role() != Role::Read && self.dst.may_overlap(operand);
        operand.reg().is_some_and(|reg| self.writes(reg))
            || operand.is_memory() && (stores || self.volatile || self.op == Op::Jsr)
    }

    /// Whether it may read or disturb `operand`.
    pub(crate) fn touches(&self, operand: Operand) -> bool {
        self.disturbs(operand)
            || operand.as_reg().is_some_and(|reg| self.reads(reg))
            || self.operands().iter().any(|own| own.may_overlap(operand))
    }

    /// The registers among its operands that cannot be words on the stack instead.
    pub(crate) fn needs_real(&self) -> [Option<Reg>; 2] {
        let pointer = |operand: Operand| operand.pointer().filter(|_| !operand.is_plain_pointer());
        let src = if self.op == Op::Xor {
            self.src.reg()
        } else {
            pointer(self.src)
        };
        let dst = match self.op {
            Op::Jsr | Op::Jmp => pointer(self.dst),
            _ if self.wants_register_dst() => self.dst.reg(),
            _ => pointer(self.dst),
        };
        [src, dst]
    }

    fn wants_register_dst(&self) -> bool {
        self.extends || matches!(self.op, Op::Mul | Op::Div | Op::Ash | Op::Ashc)
    }

    /// Whether the machine has this form. With `spilled`, virtual registers are on the stack.
    pub(crate) fn is_legal(&self, spilled: bool) -> bool {
        let pseudo = |operand| matches!(operand, Operand::FrameAddress(_) | Operand::Undefined);
        let fits = match self.op {
            _ if pseudo(self.src) => self.op == Op::Mov && self.dst.as_reg().is_some(),
            Op::Jsr | Op::Jmp => self.dst.is_memory(),
            // A product's low word alone comes from an odd register.
            Op::Mul if self.also_writes == 0 => self
                .dst
                .as_reg()
                .is_some_and(|reg| is_virtual(reg) || reg % 2 == 1),
            _ if self.wants_register_dst() => self.dst.as_reg().is_some(),
            Op::Xor => self.src.as_reg().is_some(),
            _ => true,
        };
        // Models differ on whether a source register is read before the destination steps it.
        let ambiguous = self.src.as_reg().is_some() && self.src.as_reg() == self.dst.stepped();
        let writes_constant = self.role() != Role::Read && matches!(self.dst, Operand::Imm(_));
        let lacks_register = spilled && self.needs_real().into_iter().flatten().any(is_virtual);
        fits && !(ambiguous || pseudo(self.dst) || writes_constant || lacks_register)
    }

    /// The one-operand instruction that does the same, except perhaps to the carry.
    pub(crate) fn shortened(&self) -> Option<Self> {
        let (op, dst) = match (self.op, self.src.as_number(), self.dst.as_number()) {
            (Op::Mov, Some(0), _) => (Op::Clr, self.dst),
            (Op::Movb, Some(0), _) if self.dst.is_memory() => (Op::Clrb, self.dst),
            (Op::Add, Some(1), _) => (Op::Inc, self.dst),
            (Op::Add, Some(u16::MAX), _) => (Op::Dec, self.dst),
            (Op::Cmp, _, Some(0)) => (Op::Tst, self.src),
            (Op::Cmpb, _, Some(0)) => (Op::Tstb, self.src),
            _ => return None,
        };
        // CLR reads its operand on some models, which a device would notice.
        let harmless = !self.volatile || self.role() == Role::Read;
        harmless.then_some(Self {
            op,
            src: Operand::None,
            dst,
            ..*self
        })
    }

    pub(crate) fn encoded_words(&self) -> u32 {
        1 + self.src.words(false) + self.dst.words(false)
    }

    /// The words that it is likely to take in the end.
    pub(crate) fn words(&self, spilled: bool) -> u32 {
        if self.op == Op::Mov
            && (self.src == self.dst || self.src == Operand::Undefined)
            && !self.volatile
        {
            return 0;
        }
        let inst = self.shortened().unwrap_or(*self);
        1 + u32::from(inst.is_sign_of_source()) + inst.src.words(spilled) + inst.dst.words(spilled)
    }
}

fn name(reg: Reg) -> String {
    match reg {
        SP => "sp".into(),
        PC => "pc".into(),
        FIRST_VIRTUAL.. => format!("v{reg}"),
        _ => format!("r{reg}"),
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Mem { deferred: true, .. }
        | Self::Inc { deferred: true, .. }
        | Self::Dec { deferred: true, .. } = self
        {
            f.write_str("@")?;
        }
        match *self {
            Self::None => Ok(()),
            Self::Reg(reg) => f.write_str(&name(reg)),
            Self::Imm(value) => write!(f, "#{value}"),
            Self::Mem {
                base: Base::Reg(reg),
                ..
            } if self.is_plain_pointer() => write!(f, "({})", name(reg)),
            Self::Mem {
                base: Base::Reg(reg),
                offset,
                ..
            } => write!(f, "{offset}({})", name(reg)),
            Self::Mem {
                base: Base::Absolute,
                offset,
                ..
            } => write!(f, "{offset}"),
            Self::Mem {
                base: Base::Frame,
                offset,
                ..
            } => write!(f, "{offset}(frame)"),
            Self::Mem {
                base: Base::Arguments,
                offset,
                ..
            } => write!(f, "{offset}(arguments)"),
            Self::Inc { reg, .. } => write!(f, "({})+", name(reg)),
            Self::Dec { reg, .. } => write!(f, "-({})", name(reg)),
            Self::Number(number) => write!(f, "{number}"),
            Self::Accumulator(number) => write!(f, "ac{number}"),
            Self::FrameAddress(offset) => write!(f, "#frame+{offset}"),
            Self::Undefined => f.write_str("undefined"),
        }
    }
}

impl fmt::Display for Inst {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.src {
            Operand::None => write!(f, "{}\t{}", self.op, self.dst),
            src => write!(f, "{}\t{src}, {}", self.op, self.dst),
        }
    }
}
