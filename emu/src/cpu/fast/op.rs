//! The small operations that instructions are decoded into.

/// Where an [`Op`] finds or leaves a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the registers need no description")]
pub enum Slot {
    R0,
    R1,
    R2,
    R3,
    R4,
    R5,
    Sp,
    /// Always zero. It stands in for the PC, whose value is known when a block is decoded.
    Zero,
    /// Holds a source, or a pointer to one, within an instruction.
    First,
    /// Holds a destination, or a pointer to one. An access to memory may spoil it.
    Second,
}

impl Slot {
    pub(super) const COUNT: usize = Self::Second as usize + 1;

    /// The slot of the register in a field's low three bits.
    pub(super) fn of(field: u16) -> Self {
        use Slot::*;
        [R0, R1, R2, R3, R4, R5, Sp, Zero][usize::from(field & 7)]
    }
}

/// What an [`Op`] does.
///
/// Those with an instruction's name do what it does, flags included, with the operand as its source
/// and the register as its destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the handbook describes the instructions")]
pub enum Action {
    Mov,
    Cmp,
    Bit,
    Bic,
    Bis,
    Add,
    Sub,
    Xor,
    Clr,
    Com,
    Inc,
    Dec,
    Neg,
    Adc,
    Sbc,
    Tst,
    Ror,
    Rol,
    Asr,
    Asl,
    Swab,
    SwabKeepingV,
    Sxt,
    Mul,
    Div,
    Ash,
    Ashc,
    /// The flag setter whose opcode is the constant.
    ChangeFlags,
    /// Copies the operand to the register, and keeps the flags.
    Copy,

    /// Reads memory at the operand into the register, and keeps the flags.
    Load,
    /// The same from a place that may be written.
    LoadToModify,
    /// Writes the register to the place of the last `LoadToModify`.
    StoreBack,
    /// Writes the register to memory at the operand, and keeps the flags.
    Store,
    /// MOV from memory at the operand to the register.
    MovFromMemory,
    /// MOV from the register to memory at the operand.
    MovToMemory,
    /// `Load` from the previous mode: its I space if the constant is 0, and its D space if 1.
    LoadPrevious,
    /// `MovToMemory` in the previous mode, whose space is chosen likewise.
    MovToPrevious,

    /// Reads the PSW into the register. It declines unless the [`Status`](super::Status) allows it.
    LoadPsw,
    /// Keeps the bits of the PSW that the constant has, and sets those of the operand. It too may
    /// decline.
    ChangePsw,

    /// Goes to the operand.
    Jump,
    /// Pushes the constant, and goes to the operand.
    Call,
    /// RTS PC.
    Return,
    /// Decrements the register, and goes to the operand unless that gave zero.
    Sob,
    /// BEQ to the operand if the constant is 1, and BNE if it is 0. So too with the others.
    Beq,
    Blt,
    Ble,
    Bmi,
    Blos,
    Bvs,
    Bcs,
    /// Leaves the instruction to the general path.
    Decline,
}

impl Action {
    /// Whether it is a branch that may or may not be taken.
    pub fn is_conditional(self) -> bool {
        use Action::*;
        matches!(self, Sob | Beq | Blt | Ble | Bmi | Blos | Bvs | Bcs)
    }

    /// Whether the op after it is never the next to run.
    pub fn always_leaves(self) -> bool {
        matches!(self, Self::Jump | Self::Call | Self::Return | Self::Decline)
    }
}

/// An instruction, or a part of one.
///
/// An op that reaches memory *declines*, having changed nothing, unless the access is plain. A write
/// into its own block is not plain. The earlier ops of its instruction have then changed only
/// [`Slot::First`], [`Slot::Second`] and the registers that they stepped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Op {
    /// What it does.
    pub action: Action,
    /// Whether it works on bytes.
    pub byte: bool,
    /// The *register*. Where that is only read and is [`Slot::Zero`], the constant stands for it.
    pub register: Slot,
    /// The *operand* is this plus the offset. It is a value or an address, as the action says.
    pub base: Slot,
    /// What is added to the base.
    pub offset: u16,
    /// A number whose meaning the action gives.
    pub constant: u16,
    /// How far an access to memory then moves the base.
    pub step: i8,
    /// The place of its instruction in the block.
    pub instruction: u8,
    /// The time that is added if it branches.
    pub taken: i16,
}

impl Op {
    pub(super) fn new(action: Action) -> Self {
        Self {
            action,
            byte: false,
            register: Slot::Zero,
            base: Slot::Zero,
            offset: 0,
            constant: 0,
            step: 0,
            instruction: 0,
            taken: 0,
        }
    }
}
