//! The bootstrap for both classes: it starts the port, brings the unit on line, and reads.

use super::message::{BRING_ON_LINE, BYTE_COUNT, OPCODE, READ, STATUS, UNIT};
use super::port::{OURS, SA, STEP_1};
use crate::devices::bootstrap::{Code, SCRATCH};
use crate::devices::status::{ERROR, GO};
use crate::isa::Op;
use crate::isa::Operand::{Absolute, Deferred, Immediate, Increment, Register, Relative};

/// Two rings of one entry each, after the two words that tell of interrupts.
const ANSWER_RING: u16 = SCRATCH + 4;
const COMMAND_RING: u16 = ANSWER_RING + 4;
/// Each message has two words of header before it.
const COMMAND: u16 = COMMAND_RING + 8;
const ANSWER: u16 = COMMAND + 64;

pub(super) fn write(code: &mut Code, connection: u16, bytes: u16) {
    let field = |message: u16, index: usize| Absolute(message + 2 * index as u16);
    code.emit(Op::Clr, [Deferred(1)]);
    for (step, word) in [ERROR, ANSWER_RING, 0, GO].into_iter().enumerate() {
        code.wait_for(SA, STEP_1 << step);
        code.set(SA, word);
    }
    code.emit(Op::Mov, [Immediate(COMMAND - 4), Register(2)]);
    code.emit(Op::Mov, [Immediate(36), Increment(2)]);
    code.emit(Op::Mov, [Immediate(connection << 8), Increment(2)]);
    let next_word = Relative(code.here());
    code.emit(Op::Clr, [Increment(2)]);
    code.emit(Op::Cmp, [Register(2), Immediate(ANSWER)]);
    code.emit(Op::Bne, [next_word]);
    code.emit(Op::Mov, [Register(0), field(COMMAND, UNIT)]);
    code.emit(Op::Mov, [Immediate(BRING_ON_LINE.into()), Register(3)]);

    let send = Relative(code.here());
    code.emit(Op::Mov, [Register(3), field(COMMAND, OPCODE)]);
    code.emit(Op::Mov, [Immediate(ANSWER_RING), Register(2)]);
    for word in [ANSWER, OURS, COMMAND, OURS] {
        code.emit(Op::Mov, [Immediate(word), Increment(2)]);
    }
    code.emit(Op::Tst, [Deferred(1)]);
    let wait = Relative(code.here());
    code.emit(Op::Tst, [Absolute(ANSWER_RING + 2)]);
    code.emit(Op::Bmi, [wait]);
    code.emit(Op::Bit, [Immediate(0o37), field(ANSWER, STATUS)]);
    code.unless(Op::Beq, Code::give_up);
    code.emit(Op::Cmp, [Register(3), Immediate(READ.into())]);
    code.unless(Op::Beq, |code| {
        code.emit(Op::Mov, [Immediate(bytes), field(COMMAND, BYTE_COUNT)]);
        code.emit(Op::Mov, [Immediate(READ.into()), Register(3)]);
        code.emit(Op::Br, [send]);
    });
    // The boot block starts the port afresh.
    code.emit(Op::Clr, [Deferred(1)]);
}
