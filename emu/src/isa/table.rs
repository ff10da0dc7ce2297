//! The opcode table: each instruction's mnemonic, fixed bits and operand fields.

/// Where an operand sits in the instruction word, and what kind it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    /// Six bits of mode and register, starting at this bit.
    General(u16),
    /// The low six bits, where mode 0 names a floating-point accumulator.
    Floating,
    /// Three bits of register, starting at this bit.
    Register(u16),
    /// Accumulator 0 to 3, in bits 7-6.
    Accumulator,
    /// A signed count of words in the low byte.
    Branch,
    /// An unsigned count of words backwards, in the low six bits.
    Loop,
    /// A number in this many low bits.
    Number(u16),
}

impl Field {
    /// The field's lowest bit, and its largest value.
    pub(super) const fn extent(self) -> (u16, u16) {
        match self {
            Self::General(shift) => (shift, 0o77),
            Self::Floating | Self::Loop => (0, 0o77),
            Self::Register(shift) => (shift, 7),
            Self::Accumulator => (6, 3),
            Self::Branch => (0, 0o377),
            Self::Number(bits) => (0, (1 << bits) - 1),
        }
    }
}

// Operand layouts, in the order that an assembler writes them.
type Layout = &'static [Field];
const NONE: Layout = &[];
const DST: Layout = &[Field::General(0)];
const SRC_DST: Layout = &[Field::General(6), Field::General(0)];
const REG: Layout = &[Field::Register(0)];
const REG_DST: Layout = &[Field::Register(6), Field::General(0)];
const SRC_REG: Layout = &[Field::General(0), Field::Register(6)];
const BRANCH: Layout = &[Field::Branch];
const REG_LOOP: Layout = &[Field::Register(6), Field::Loop];
const LEVEL: Layout = &[Field::Number(3)];
const FLAGS: Layout = &[Field::Number(4)];
const COUNT: Layout = &[Field::Number(6)];
const CODE: Layout = &[Field::Number(8)];
const FDST: Layout = &[Field::Floating];
const FSRC_AC: Layout = &[Field::Floating, Field::Accumulator];
const AC_FDST: Layout = &[Field::Accumulator, Field::Floating];
const SRC_AC: Layout = &[Field::General(0), Field::Accumulator];
const AC_DST: Layout = &[Field::Accumulator, Field::General(0)];

macro_rules! opcodes {
    ($($name:ident $bits:literal $layout:ident,)*) => {
        /// An operation, under DEC's mnemonic. FP11 operations go by their single-precision names.
        ///
        /// `Cfl` and `Sfl` clear and set any combination of the condition codes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Op {
            $(#[doc = stringify!($bits)] $name,)*
        }

        const TABLE: &[(Op, &str, u16, Layout)] = &[$((Op::$name, stringify!($name), $bits, $layout),)*];
    };
}

// The first match decodes a word, so a special case stands before its general form.
opcodes! {
    Halt 0o000000 NONE, Wait 0o000001 NONE, Rti 0o000002 NONE, Bpt 0o000003 NONE,
    Iot 0o000004 NONE, Reset 0o000005 NONE, Rtt 0o000006 NONE,
    Jmp 0o000100 DST, Rts 0o000200 REG, Spl 0o000230 LEVEL, Swab 0o000300 DST,
    Jsr 0o004000 REG_DST, Mark 0o006400 COUNT, Sob 0o077000 REG_LOOP,
    Emt 0o104000 CODE, Trap 0o104400 CODE,

    Nop 0o000240 NONE,
    Clc 0o000241 NONE, Clv 0o000242 NONE, Clz 0o000244 NONE, Cln 0o000250 NONE,
    Sec 0o000261 NONE, Sev 0o000262 NONE, Sez 0o000264 NONE, Sen 0o000270 NONE,
    Ccc 0o000257 NONE, Scc 0o000277 NONE, Cfl 0o000240 FLAGS, Sfl 0o000260 FLAGS,

    Br 0o000400 BRANCH,
    Bne 0o001000 BRANCH, Beq 0o001400 BRANCH, Bge 0o002000 BRANCH, Blt 0o002400 BRANCH,
    Bgt 0o003000 BRANCH, Ble 0o003400 BRANCH, Bpl 0o100000 BRANCH, Bmi 0o100400 BRANCH,
    Bhi 0o101000 BRANCH, Blos 0o101400 BRANCH, Bvc 0o102000 BRANCH, Bvs 0o102400 BRANCH,
    Bcc 0o103000 BRANCH, Bcs 0o103400 BRANCH,

    Clr 0o005000 DST, Clrb 0o105000 DST, Com 0o005100 DST, Comb 0o105100 DST,
    Inc 0o005200 DST, Incb 0o105200 DST, Dec 0o005300 DST, Decb 0o105300 DST,
    Neg 0o005400 DST, Negb 0o105400 DST, Adc 0o005500 DST, Adcb 0o105500 DST,
    Sbc 0o005600 DST, Sbcb 0o105600 DST, Tst 0o005700 DST, Tstb 0o105700 DST,
    Ror 0o006000 DST, Rorb 0o106000 DST, Rol 0o006100 DST, Rolb 0o106100 DST,
    Asr 0o006200 DST, Asrb 0o106200 DST, Asl 0o006300 DST, Aslb 0o106300 DST,
    Mfpi 0o006500 DST, Mfpd 0o106500 DST, Mtpi 0o006600 DST, Mtpd 0o106600 DST,
    Sxt 0o006700 DST, Mtps 0o106400 DST, Mfps 0o106700 DST,

    Mov 0o010000 SRC_DST, Movb 0o110000 SRC_DST, Cmp 0o020000 SRC_DST, Cmpb 0o120000 SRC_DST,
    Bit 0o030000 SRC_DST, Bitb 0o130000 SRC_DST, Bic 0o040000 SRC_DST, Bicb 0o140000 SRC_DST,
    Bis 0o050000 SRC_DST, Bisb 0o150000 SRC_DST, Add 0o060000 SRC_DST, Sub 0o160000 SRC_DST,

    Mul 0o070000 SRC_REG, Div 0o071000 SRC_REG, Ash 0o072000 SRC_REG, Ashc 0o073000 SRC_REG,
    Xor 0o074000 REG_DST,
    Fadd 0o075000 REG, Fsub 0o075010 REG, Fmul 0o075020 REG, Fdiv 0o075030 REG,

    Cfcc 0o170000 NONE, Setf 0o170001 NONE, Seti 0o170002 NONE, Setd 0o170011 NONE,
    Setl 0o170012 NONE, Ldfps 0o170100 DST, Stfps 0o170200 DST, Stst 0o170300 DST,
    Clrf 0o170400 FDST, Tstf 0o170500 FDST, Absf 0o170600 FDST, Negf 0o170700 FDST,
    Mulf 0o171000 FSRC_AC, Modf 0o171400 FSRC_AC, Addf 0o172000 FSRC_AC, Ldf 0o172400 FSRC_AC,
    Subf 0o173000 FSRC_AC, Cmpf 0o173400 FSRC_AC, Stf 0o174000 AC_FDST, Divf 0o174400 FSRC_AC,
    Stexp 0o175000 AC_DST, Stcfi 0o175400 AC_DST, Stcfd 0o176000 AC_FDST,
    Ldexp 0o176400 SRC_AC, Ldcif 0o177000 SRC_AC, Ldcdf 0o177400 FSRC_AC,

    Mfpt 0o000007 NONE, Csm 0o007000 DST, Tstset 0o007200 DST, Wrtlck 0o007300 DST,
}

impl Op {
    /// The instruction word with every operand field zero.
    pub const fn bits(self) -> u16 {
        TABLE[self as usize].2
    }

    /// The operation that an instruction word performs, on the models that have it.
    pub fn of(word: u16) -> Option<Self> {
        TABLE.iter().find_map(|&(op, _, bits, layout)| {
            let operands = layout.iter().fold(0, |mask, field| {
                let (shift, largest) = field.extent();
                mask | largest << shift
            });
            (word & !operands == bits).then_some(op)
        })
    }

    /// The operation with this mnemonic, in either case.
    pub fn named(mnemonic: &str) -> Option<Self> {
        let row = TABLE
            .iter()
            .find(|row| row.1.eq_ignore_ascii_case(mnemonic));
        row.map(|row| row.0)
    }

    pub(super) const fn fields(self) -> Layout {
        TABLE[self as usize].3
    }
}

/// The mnemonic, in lower case.
impl std::fmt::Display for Op {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&TABLE[*self as usize].1.to_ascii_lowercase())
    }
}
