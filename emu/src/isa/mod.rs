//! The instruction set as data: one opcode table, read one way to encode and the other to disassemble.
//!
//! ```
//! use bc11_emu::isa::{Instruction, Op, Operand};
//!
//! let push = Instruction::new(Op::Mov, [Operand::Immediate(0o17), Operand::Decrement(6)]);
//! let mut words = Vec::new();
//! push.encode(0o1000, &mut words)?;
//! assert_eq!(words, [0o012746, 0o17]);
//! assert_eq!(push.to_string(), "mov #17,-(sp)");
//! # Ok::<(), bc11_emu::isa::EncodeError>(())
//! ```

mod disassemble;
mod encode;
mod table;

pub use disassemble::{Disassembly, disassemble};
pub use encode::EncodeError;
pub use table::Op;

const PC: u8 = 7;

/// An operand as an assembler writes it. Registers are numbered 0 to 7.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// `r`
    Register(u8),
    /// `(r)`
    Deferred(u8),
    /// `(r)+`
    Increment(u8),
    /// `@(r)+`
    IncrementDeferred(u8),
    /// `-(r)`
    Decrement(u8),
    /// `@-(r)`
    DecrementDeferred(u8),
    /// `offset(r)`
    Index(u8, u16),
    /// `@offset(r)`
    IndexDeferred(u8, u16),
    /// `#value`
    Immediate(u16),
    /// `@#address`
    Absolute(u16),
    /// An address, encoded as its distance from the PC. Also the target of a branch or SOB.
    Relative(u16),
    /// `@address`, encoded as its distance from the PC.
    RelativeDeferred(u16),
    /// A floating-point accumulator.
    Accumulator(u8),
    /// The number inside an EMT, TRAP, MARK or SPL.
    Number(u16),
}

impl Operand {
    /// The address that the operand names outright, if it does.
    pub fn address(self) -> Option<u16> {
        match self {
            Self::Absolute(address) | Self::Relative(address) | Self::RelativeDeferred(address) => {
                Some(address)
            }
            _ => None,
        }
    }
}

/// An operation with its operands, in the order that an assembler writes them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instruction {
    /// What it does.
    pub op: Op,
    /// What it does it to.
    pub operands: Vec<Operand>,
}

impl Instruction {
    /// An instruction. Its operands are checked when it is encoded.
    pub fn new(op: Op, operands: impl Into<Vec<Operand>>) -> Self {
        let operands = operands.into();
        Self { op, operands }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_1000(words: &[u16]) -> Disassembly {
        disassemble(0o1000, |address| {
            words.get(usize::from(address - 0o1000) / 2).copied()
        })
    }

    #[test]
    fn words_read_as_the_handbook_writes_them() {
        for (words, text) in [
            (&[0o012737, 0o340, 0o177776][..], "mov #340,@#177776"),
            (&[0o016767, 0o10, 0o10], "mov 1014,1016"),
            (&[0o116175, 0o177776, 4], "movb -2(r1),@4(r5)"),
            (&[0o004767, 0o156], "jsr pc,1162"),
            (&[0o070027, 0o061125], "mul #61125,r0"),
            (&[0o074253], "xor r2,@-(r3)"),
            (&[0o000777], "br 1000"),
            (&[0o077203], "sob r2,774"),
            (&[0o000207], "rts pc"),
            (&[0o104404], "trap 4"),
            (&[0o000243], "cfl 3"),
            (&[0o172504], "ldf ac4,ac1"),
            (&[0o175700], "stcfi ac3,r0"),
            (&[0o007100], ".word 7100"),
            (&[0o007211], "tstset (r1)"),
            (&[0o012700], ".word 12700"),
            (&[], "(no memory)"),
        ] {
            let line = at_1000(words);
            assert_eq!((line.to_string().as_str(), &line.words[..]), (text, words));
        }
    }

    #[test]
    fn every_instruction_encodes_to_the_words_it_was_read_from() {
        let mut known = 0;
        for word in 0..=u16::MAX {
            let line = at_1000(&[word, 0o123456, 0o4321]);
            if let Some(instruction) = line.instruction {
                let mut words = Vec::new();
                instruction.encode(0o1000, &mut words).unwrap();
                assert_eq!(words, line.words, "{instruction}");
                known += 1;
            }
        }
        assert!(known > 60_000, "{known}");
    }

    #[test]
    fn operands_that_do_not_fit_are_refused() {
        use Operand::*;
        for (op, operands) in [
            (Op::Br, &[Relative(0o1402)][..]),
            (Op::Br, &[Relative(0o400)]),
            (Op::Br, &[Relative(0o1001)]),
            (Op::Sob, &[Register(0), Relative(0o1004)]),
            (Op::Mul, &[Register(0), Deferred(1)]),
            (Op::Clr, &[Register(8)]),
            (Op::Trap, &[Number(0o400)]),
            (Op::Mov, &[Register(0)]),
        ] {
            let instruction = Instruction::new(op, operands);
            let mut words = Vec::new();
            assert!(
                instruction.encode(0o1000, &mut words).is_err(),
                "{instruction}"
            );
            assert_eq!(words, []);
        }
    }
}
