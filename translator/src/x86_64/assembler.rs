//! Encodes the few x86-64 instructions that translations use. Destinations come first, as in
//! Intel's manuals.

/// A general register, by its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Register(pub(super) u8);

pub(super) const RAX: Register = Register(0);
pub(super) const RCX: Register = Register(1);
pub(super) const RDX: Register = Register(2);
pub(super) const RBX: Register = Register(3);
pub(super) const RSP: Register = Register(4);
pub(super) const RBP: Register = Register(5);
pub(super) const RSI: Register = Register(6);
pub(super) const RDI: Register = Register(7);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Size {
    Byte,
    Word,
    Dword,
    Qword,
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(Register),
    /// The base, plus the index shifted left, plus the offset.
    Memory(Register, Option<(Register, u8)>, i32),
    Immediate(i32),
}

impl From<Register> for Operand {
    fn from(register: Register) -> Self {
        Self::Register(register)
    }
}

impl From<i32> for Operand {
    fn from(value: i32) -> Self {
        Self::Immediate(value)
    }
}

pub(super) const fn at(base: Register, offset: i32) -> Operand {
    Operand::Memory(base, None, offset)
}

pub(super) const fn indexed(base: Register, index: Register, shift: u8, offset: i32) -> Operand {
    Operand::Memory(base, Some((index, shift)), offset)
}

#[derive(Clone, Copy)]
pub(super) enum Alu {
    Add,
    Or,
    Adc,
    Sbb,
    And,
    Sub,
    Xor,
    Cmp,
}

/// The opcode for bytes, and its extension.
#[derive(Clone, Copy)]
pub(super) enum Unary {
    Inc = 0xfe0,
    Dec = 0xfe1,
    Not = 0xf62,
    Neg = 0xf63,
    Idiv = 0xf67,
}

#[derive(Clone, Copy)]
pub(super) enum Shift {
    Rol = 0,
    Rcr = 3,
    Shl = 4,
    Shr = 5,
    Sar = 7,
}

/// An instruction with no operands.
#[derive(Clone, Copy)]
pub(super) enum Plain {
    Cdq = 0x99,
    Ret = 0xc3,
    Int3 = 0xcc,
    Cmc = 0xf5,
    Clc = 0xf8,
}

#[derive(Clone, Copy)]
pub(super) struct Condition(u8);

impl Condition {
    pub(super) const OVERFLOW: Self = Self(0);
    pub(super) const BELOW: Self = Self(2);
    pub(super) const EQUAL: Self = Self(4);
    pub(super) const NOT_EQUAL: Self = Self(5);
    pub(super) const BELOW_OR_EQUAL: Self = Self(6);
    pub(super) const ABOVE: Self = Self(7);
    pub(super) const SIGN: Self = Self(8);
    pub(super) const LESS: Self = Self(12);
    pub(super) const LESS_OR_EQUAL: Self = Self(14);

    pub(super) fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Label(usize);

pub(super) struct Assembler {
    /// Where in the arena the code will lie. Labels count from the arena's start too.
    origin: usize,
    code: Vec<u8>,
    labels: Vec<Option<usize>>,
    /// The end of each jump that came before its label.
    jumps: Vec<(usize, Label)>,
}

impl Assembler {
    pub(super) fn new(origin: usize) -> Self {
        Self {
            origin,
            code: Vec::with_capacity(4096),
            labels: Vec::new(),
            jumps: Vec::new(),
        }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        for (end, label) in self.jumps {
            let target = self.labels[label.0].expect("every label is bound");
            let distance = target.wrapping_sub(self.origin + end) as i32;
            self.code[end - 4..end].copy_from_slice(&distance.to_le_bytes());
        }
        self.code
    }

    pub(super) fn position(&self) -> usize {
        self.origin + self.code.len()
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    pub(super) fn label_at(&mut self, position: usize) -> Label {
        self.labels.push(Some(position));
        Label(self.labels.len() - 1)
    }

    pub(super) fn bind(&mut self, label: Label) {
        self.labels[label.0] = Some(self.position());
    }

    /// Prefixes, an opcode, and the bytes that name `register` and `operand`.
    fn encode(&mut self, size: Size, opcode: &[u8], register: u8, operand: Operand) {
        let (base, index) = match operand {
            Operand::Register(base) => (base.0, None),
            Operand::Memory(base, index, _) => (base.0, index),
            Operand::Immediate(_) => unreachable!("a constant is not a place"),
        };
        // RSP as an index means none.
        let (Register(index), shift) = index.unwrap_or((RSP, 0));
        if size == Size::Word {
            self.code.push(0x66);
        }
        let wide = u8::from(size == Size::Qword);
        let rex = wide << 3 | register >> 3 << 2 | index >> 3 << 1 | base >> 3;
        // Without a prefix the byte registers 4 to 7 would be AH to BH. We use none of the eight.
        if rex != 0 {
            self.code.push(0x40 | rex);
        }
        self.code.extend(opcode);
        let (register, base) = ((register & 7) << 3, base & 7);
        let Operand::Memory(.., offset) = operand else {
            return self.code.push(0xc0 | register | base);
        };
        let (mode, length) = match offset {
            0 if base != RBP.0 => (0x00, 0),
            -128..128 => (0x40, 1),
            _ => (0x80, 4),
        };
        if index == RSP.0 && base != RSP.0 {
            self.code.push(mode | register | base);
        } else {
            let scaled = shift << 6 | (index & 7) << 3 | base;
            self.code.extend([mode | register | RSP.0, scaled]);
        }
        self.code.extend(&offset.to_le_bytes()[..length]);
    }

    /// The same, for an opcode whose low bit is clear only for bytes.
    fn sized(&mut self, size: Size, opcode: u8, register: u8, operand: Operand) {
        let opcode = opcode | u8::from(size != Size::Byte);
        self.encode(size, &[opcode], register, operand);
    }

    fn immediate(&mut self, size: Size, value: i32) {
        let length = 1 << (size as usize).min(2);
        self.code.extend(&value.to_le_bytes()[..length]);
    }

    /// An instruction with a register on either side.
    fn either_way(&mut self, size: Size, opcode: u8, to: Operand, from: Operand) {
        match (to, from) {
            (_, Operand::Register(from)) => self.sized(size, opcode, from.0, to),
            (Operand::Register(to), _) => self.sized(size, opcode | 2, to.0, from),
            _ => unreachable!("one operand is a register"),
        }
    }

    pub(super) fn alu(
        &mut self,
        alu: Alu,
        size: Size,
        to: impl Into<Operand>,
        from: impl Into<Operand>,
    ) {
        match from.into() {
            Operand::Immediate(value @ -128..128) if size != Size::Byte => {
                self.encode(size, &[0x83], alu as u8, to.into());
                self.immediate(Size::Byte, value);
            }
            Operand::Immediate(value) => {
                self.sized(size, 0x80, alu as u8, to.into());
                self.immediate(size, value);
            }
            from => self.either_way(size, (alu as u8) << 3, to.into(), from),
        }
    }

    pub(super) fn mov(&mut self, size: Size, to: impl Into<Operand>, from: impl Into<Operand>) {
        match (to.into(), from.into()) {
            (Operand::Register(to), Operand::Immediate(value)) if size == Size::Dword => {
                self.with_register(size, 0xb8, to);
                self.immediate(size, value);
            }
            (to, Operand::Immediate(value)) => {
                self.sized(size, 0xc6, 0, to);
                self.immediate(size, value);
            }
            (to, from) => self.either_way(size, 0x88, to, from),
        }
    }

    pub(super) fn mov_wide(&mut self, to: Register, value: [u8; 8]) {
        self.with_register(Size::Qword, 0xb8, to);
        self.code.extend(value);
    }

    /// An opcode that holds its register.
    fn with_register(&mut self, size: Size, opcode: u8, register: Register) {
        let rex = u8::from(size == Size::Qword) << 3 | register.0 >> 3;
        self.code.extend((rex != 0).then_some(0x40 | rex));
        self.code.push(opcode | register.0 & 7);
    }

    /// From a byte or a word to the whole register.
    pub(super) fn zero_extend(&mut self, size: Size, to: Register, from: impl Into<Operand>) {
        let opcode = 0xb6 | u8::from(size == Size::Word);
        self.encode(Size::Dword, &[0x0f, opcode], to.0, from.into());
    }

    /// From a byte or a word to 32 bits.
    pub(super) fn sign_extend(&mut self, size: Size, to: Register, from: Operand) {
        match (from, size) {
            (Operand::Immediate(value), Size::Byte) => {
                self.mov(Size::Dword, to, i32::from(value as i8));
            }
            (Operand::Immediate(value), _) => self.mov(Size::Dword, to, i32::from(value as i16)),
            (_, Size::Byte) => self.encode(Size::Dword, &[0x0f, 0xbe], to.0, from),
            _ => self.encode(Size::Dword, &[0x0f, 0xbf], to.0, from),
        }
    }

    /// From a word or a double word to 64 bits.
    pub(super) fn sign_extend_wide(&mut self, size: Size, to: Register, from: Register) {
        let opcode: &[u8] = match size {
            Size::Word => &[0x0f, 0xbf],
            _ => &[0x63],
        };
        self.encode(Size::Qword, opcode, to.0, from.into());
    }

    pub(super) fn lea(&mut self, to: Register, address: Operand) {
        self.encode(Size::Dword, &[0x8d], to.0, address);
    }

    pub(super) fn test(&mut self, size: Size, left: Register, right: impl Into<Operand>) {
        match right.into() {
            Operand::Immediate(value) => {
                self.sized(size, 0xf6, 0, left.into());
                self.immediate(size, value);
            }
            right => self.sized(size, 0x84, left.0, right),
        }
    }

    pub(super) fn unary(&mut self, unary: Unary, size: Size, register: Register) {
        let (opcode, extension) = ((unary as u16 >> 4) as u8, unary as u8 & 7);
        self.sized(size, opcode, extension, register.into());
    }

    /// The count is a constant, or RCX.
    pub(super) fn shift(
        &mut self,
        shift: Shift,
        size: Size,
        register: Register,
        count: impl Into<Operand>,
    ) {
        match count.into() {
            Operand::Immediate(1) => self.sized(size, 0xd0, shift as u8, register.into()),
            Operand::Immediate(count) => {
                self.sized(size, 0xc0, shift as u8, register.into());
                self.immediate(Size::Byte, count);
            }
            _ => self.sized(size, 0xd2, shift as u8, register.into()),
        }
    }

    pub(super) fn imul(&mut self, to: Register, by: impl Into<Operand>) {
        match by.into() {
            Operand::Immediate(value) => {
                self.encode(Size::Dword, &[0x69], to.0, to.into());
                self.immediate(Size::Dword, value);
            }
            by => self.encode(Size::Dword, &[0x0f, 0xaf], to.0, by),
        }
    }

    pub(super) fn popcnt(&mut self, register: Register) {
        self.code.push(0xf3);
        self.encode(Size::Dword, &[0x0f, 0xb8], register.0, register.into());
    }

    pub(super) fn set(&mut self, condition: Condition, to: impl Into<Operand>) {
        self.encode(Size::Byte, &[0x0f, 0x90 | condition.0], 0, to.into());
    }

    pub(super) fn plain(&mut self, instruction: Plain) {
        self.code.push(instruction as u8);
    }

    pub(super) fn push(&mut self, from: impl Into<Operand>) {
        self.encode(Size::Dword, &[0xff], 6, from.into());
    }

    pub(super) fn pop(&mut self, to: Register) {
        self.with_register(Size::Dword, 0x58, to);
    }

    pub(super) fn jump_through(&mut self, place: impl Into<Operand>) {
        self.encode(Size::Dword, &[0xff], 4, place.into());
    }

    pub(super) fn jump(&mut self, label: Label) {
        self.relative(0xeb, &[0xe9], label);
    }

    pub(super) fn jump_if(&mut self, condition: Condition, label: Label) {
        self.relative(0x70 | condition.0, &[0x0f, 0x80 | condition.0], label);
    }

    fn relative(&mut self, short: u8, long: &[u8], label: Label) {
        let back = self.labels[label.0].map(|target| self.position() + 2 - target);
        if let Some(back @ ..=128) = back {
            self.code.extend([short, (back as u8).wrapping_neg()]);
        } else {
            self.code.extend(long);
            self.code.extend([0; 4]);
            self.jumps.push((self.code.len(), label));
        }
    }
}
