//! Where translated code keeps the machine's state, and the code that goes in and out.

use std::mem::offset_of;

use bc11_emu::translation::{Offsets, Slot};

use super::assembler::Size::{Byte, Dword, Qword, Word};
use super::assembler::{
    Alu, Assembler, Operand, Plain, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, Register, Shift, at,
};

/// The machine's state on its way in and out. The part before `time` stays on the stack meanwhile.
#[repr(C)]
pub(super) struct Frame {
    // These five are as wide as a push, which could not be fed from narrower stores at once.
    pub(super) v: u64,
    pub(super) c: u64,
    pub(super) status: u64,
    pub(super) least_status: u64,
    /// The physical address of the running block.
    pub(super) own: u64,
    /// The last place in the trail at which a block may start.
    pub(super) trail_limit: *mut u16,
    /// For each even address, the code to go to.
    pub(super) table: *const usize,
    /// By space, or null.
    pub(super) previous_offsets: [*const Offsets; 2],
    pub(super) time: i64,
    pub(super) trail: *mut u16,
    pub(super) memory: *mut u8,
    pub(super) offsets: *const Offsets,
    pub(super) result: i32,
    pub(super) registers: *mut [u16; 8],
}

/// Runs a block's entry. Says whether the instruction at which it ended needs the general path.
pub(super) type Enter = unsafe extern "sysv64" fn(&mut Frame, usize) -> bool;
/// The way out takes the PC in EAX, plus this if so.
pub(super) const DECLINED: i32 = 1 << 16;

// R8 to R14 hold the machine's registers, with zeros above their low words. RAX is scratch.
pub(super) const SP: Register = Register(14);
/// N is its sign, and Z says that its low word is zero.
pub(super) const RESULT: Register = Register(15);
pub(super) const MEMORY: Register = RBX;
pub(super) const OFFSETS: Register = RBP;
pub(super) const TIME: Register = RSI;
pub(super) const TRAIL: Register = RDI;

pub(super) const V: Operand = on_stack(offset_of!(Frame, v));
pub(super) const C: Operand = on_stack(offset_of!(Frame, c));
pub(super) const STATUS: Operand = on_stack(offset_of!(Frame, status));
pub(super) const LEAST_STATUS: Operand = on_stack(offset_of!(Frame, least_status));
pub(super) const OWN: Operand = on_stack(offset_of!(Frame, own));
pub(super) const TRAIL_LIMIT: Operand = on_stack(offset_of!(Frame, trail_limit));
pub(super) const TABLE: Operand = on_stack(offset_of!(Frame, table));

const ON_STACK: usize = offset_of!(Frame, time);
const CALLEE_SAVED: [Register; 6] = [RBX, RBP, Register(12), Register(13), SP, RESULT];

const fn on_stack(offset: usize) -> Operand {
    at(RSP, offset as i32)
}

pub(super) fn previous_offsets(space: u16) -> Operand {
    on_stack(offset_of!(Frame, previous_offsets) + 8 * usize::from(space & 1))
}

/// The register that holds a slot. Zero has none.
pub(super) fn register(slot: Slot) -> Option<Register> {
    match slot {
        Slot::Zero => None,
        Slot::First => Some(RDX),
        Slot::Second => Some(RCX),
        _ => Some(Register(8 + slot as u8)),
    }
}

/// Assembles an [`Enter`], and after it the way out, whose position it gives.
pub(super) fn assemble_gate(asm: &mut Assembler) -> usize {
    let field = |offset: usize| at(RCX, offset as i32);
    let guest = |n: u8| at(RAX, 2 * i32::from(n));
    let registers = field(offset_of!(Frame, registers));
    let changing = [
        (Qword, TIME, field(offset_of!(Frame, time))),
        (Qword, TRAIL, field(offset_of!(Frame, trail))),
        (Dword, RESULT, field(offset_of!(Frame, result))),
    ];

    for register in CALLEE_SAVED {
        asm.push(register);
    }
    asm.mov(Qword, RCX, RDI);
    asm.mov(Qword, RDX, RSI);
    asm.mov(Qword, RAX, registers);
    asm.push(RCX);
    for offset in (0..ON_STACK).step_by(8).rev() {
        asm.push(field(offset));
    }
    asm.mov(Qword, MEMORY, field(offset_of!(Frame, memory)));
    asm.mov(Qword, OFFSETS, field(offset_of!(Frame, offsets)));
    for (size, register, place) in changing {
        asm.mov(size, register, place);
    }
    for n in 0..7 {
        asm.zero_extend(Word, Register(8 + n), guest(n));
    }
    asm.zero_extend(Word, RAX, guest(7));
    asm.jump_through(RDX);

    let way_out = asm.position();
    asm.mov(Qword, RCX, on_stack(ON_STACK));
    for (size, offset) in [
        (Byte, offset_of!(Frame, v)),
        (Byte, offset_of!(Frame, c)),
        (Word, offset_of!(Frame, status)),
    ] {
        asm.zero_extend(size, RDX, on_stack(offset));
        asm.mov(Qword, field(offset), RDX);
    }
    for (size, register, place) in changing {
        asm.mov(size, place, register);
    }
    asm.mov(Dword, RDX, RAX);
    asm.mov(Qword, RAX, registers);
    for n in 0..7 {
        asm.mov(Word, guest(n), Register(8 + n));
    }
    asm.mov(Word, guest(7), RDX);
    asm.shift(Shift::Shr, Dword, RDX, 16);
    asm.mov(Dword, RAX, RDX);
    asm.alu(Alu::Add, Qword, RSP, ON_STACK as i32 + 8);
    for register in CALLEE_SAVED.into_iter().rev() {
        asm.pop(register);
    }
    asm.plain(Plain::Ret);
    way_out
}
