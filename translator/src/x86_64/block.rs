//! The shape of a translated block: the checks at its entry, its branches and its ways out.
//!
//! Time and the trail are brought up to date only when control leaves the straight line. Until then
//! they stand as they would have at the block's first instruction.

use bc11_emu::translation::{Action, Block, Costs, Op};

use super::access::{FETCH, entry_for, writes};
use super::assembler::Size::{Byte, Dword, Qword, Word};
use super::assembler::{Alu, Assembler, Condition, Label, Plain, RAX, RCX, RDX, at, indexed};
use super::flags::{self, Known, Set};
use super::frame::{DECLINED, MEMORY, OFFSETS, OWN, TABLE, TIME, TRAIL, TRAIL_LIMIT, register};

/// Where a block's code lies in the arena.
#[derive(Clone, Copy)]
pub(super) struct Translation {
    pub(super) address: u16,
    /// Takes the PC in EAX, and checks that the block may run.
    pub(super) entry: u32,
}

/// A block being translated.
pub(super) struct Emitter<'a> {
    pub(super) asm: &'a mut Assembler,
    pub(super) block: &'a Block,
    pub(super) costs: Costs,
    pub(super) known: Known,
    /// The flags that may be looked at before they are next set.
    pub(super) live: Set,
    /// The op in hand.
    index: usize,
    way_out: Label,
    /// For each instruction that a branch in the block leads to.
    labels: [Option<Label>; Block::MOST_INSTRUCTIONS],
    /// The branches that leave the block, and the ops that may decline.
    exits: Vec<(Label, Op)>,
    declines: Vec<(Label, usize)>,
}

/// The code for some blocks, to be put at `origin`.
pub(super) fn translate(
    blocks: &[&Block],
    costs: Costs,
    origin: usize,
    way_out: usize,
) -> (Vec<u8>, Vec<Translation>) {
    let mut asm = Assembler::new(origin);
    let way_out = asm.label_at(way_out);
    let (translations, declines): (Vec<_>, Vec<_>) = (blocks.iter())
        .map(|block| {
            let mut emitter = Emitter {
                asm: &mut asm,
                block,
                costs,
                known: Known::default(),
                live: flags::ALL,
                index: 0,
                way_out,
                labels: [None; _],
                exits: Vec::new(),
                declines: Vec::new(),
            };
            (emitter.block(), emitter.declines)
        })
        .unzip();
    // These seldom run, and so are kept out of the host's caches.
    for (block, declines) in blocks.iter().zip(declines) {
        for (label, index) in declines {
            asm.bind(label);
            decline(&mut asm, block, index, way_out);
        }
    }
    (asm.finish(), translations)
}

fn account(asm: &mut Assembler, instructions: i32, time: i32) {
    if time != 0 {
        asm.alu(Alu::Sub, Qword, TIME, time);
    }
    if instructions != 0 {
        asm.alu(Alu::Add, Qword, TRAIL, 2 * instructions);
    }
}

/// Leaves the machine as it was before the instruction of the op at `index`.
fn decline(asm: &mut Assembler, block: &Block, index: usize, way_out: Label) {
    for (slot, step) in block.steps_before(index) {
        let stepped = register(slot).expect("zero is never stepped");
        asm.alu(Alu::Sub, Word, stepped, i32::from(step));
    }
    let done = block.ops()[index].instruction;
    account(asm, done.into(), block.time_of(done));
    let pc = block.addresses()[usize::from(done)];
    asm.mov(Dword, RAX, i32::from(pc) | DECLINED);
    asm.jump(way_out);
}

impl Emitter<'_> {
    fn block(&mut self) -> Translation {
        let entry = self.checks() as u32;
        let ops = self.block.ops();
        for op in ops {
            if let Some(target) = self.inner_target(op) {
                self.labels[usize::from(target)].get_or_insert_with(|| self.asm.label());
            }
        }
        let (mut begun, mut in_trail) = (0, 0);
        for (index, (op, live)) in ops.iter().zip(flags::live_after(ops)).enumerate() {
            let instruction = usize::from(op.instruction);
            if instruction == begun {
                begun += 1;
                if let Some(label) = self.labels[instruction] {
                    self.asm.bind(label);
                    (self.known, in_trail) = (Known::default(), instruction);
                }
                if instruction == in_trail && op.action != Action::Decline {
                    in_trail += self.write_trail(instruction);
                }
            }
            (self.index, self.live) = (index, live);
            self.op(op);
        }
        for (label, op) in std::mem::take(&mut self.exits) {
            self.asm.bind(label);
            self.go(&op);
        }
        Translation {
            address: self.block.address(),
            entry,
        }
    }

    /// Leaves unless the block is in memory at the PC, and fits within the limits. Gives its entry.
    fn checks(&mut self) -> usize {
        // Jumps to here are short.
        let refuse = self.asm.label_at(self.asm.position());
        self.asm.jump(self.way_out);
        while !self.asm.position().is_multiple_of(16) {
            self.asm.plain(Plain::Int3);
        }
        let entry = self.asm.position();
        let (first, code) = (self.block.address(), self.block.code());
        let last = first + (self.block.span() - 2);
        self.asm.mov(Dword, RCX, entry_for(OFFSETS, FETCH, first));
        if first / 64 != last / 64 {
            self.asm
                .alu(Alu::Cmp, Dword, RCX, entry_for(OFFSETS, FETCH, last));
            self.asm.jump_if(Condition::NOT_EQUAL, refuse);
        }
        self.asm.alu(Alu::Add, Dword, RCX, i32::from(first));
        self.asm.jump_if(Condition::SIGN, refuse);
        if self.block.ops().iter().any(writes) {
            self.asm.mov(Dword, OWN, RCX);
        }

        let mut checked = 0;
        while checked < code.len() {
            // The last piece may overlap the one before.
            let length = match code.len() - checked {
                2 if checked == 0 => 2,
                5.. if code.len() >= 8 => 8,
                _ => 4,
            };
            let start = checked.min(code.len() - length);
            let place = indexed(MEMORY, RCX, 0, start as i32);
            let mut piece = [0; 8];
            piece[..length].copy_from_slice(&code[start..][..length]);
            if length == 8 {
                self.asm.mov_wide(RDX, piece);
                self.asm.alu(Alu::Cmp, Qword, place, RDX);
            } else {
                let size = if length == 2 { Word } else { Dword };
                self.asm
                    .alu(Alu::Cmp, size, place, i64::from_le_bytes(piece) as i32);
            }
            self.asm.jump_if(Condition::NOT_EQUAL, refuse);
            checked = start + length;
        }
        self.check_time(refuse);
        self.asm.jump_if(Condition::ABOVE, refuse);
        entry
    }

    /// Jumps if time is short, and otherwise compares the trail with its limit.
    fn check_time(&mut self, short: Label) {
        self.asm.alu(Alu::Cmp, Qword, TIME, self.block.longest());
        self.asm.jump_if(Condition::LESS_OR_EQUAL, short);
        self.asm.alu(Alu::Cmp, Qword, TRAIL, TRAIL_LIMIT);
    }

    fn instructions(&self) -> usize {
        let last = self.block.ops().last();
        last.map_or(0, |op| usize::from(op.instruction) + 1)
    }

    /// Writes the addresses of a few instructions from `first` on, and says how many.
    fn write_trail(&mut self, first: usize) -> usize {
        let addresses = &self.block.addresses()[first..self.instructions()];
        let mut bytes = [[0; 2]; 4];
        for (bytes, address) in bytes.iter_mut().zip(addresses) {
            *bytes = address.to_le_bytes();
        }
        let bytes = bytes.as_flattened().try_into().expect("there are eight");
        let place = at(TRAIL, 2 * first as i32);
        if addresses.len() <= 2 {
            self.asm.mov(Dword, place, i64::from_le_bytes(bytes) as i32);
        } else {
            self.asm.mov_wide(RAX, bytes);
            self.asm.mov(Qword, place, RAX);
        }
        addresses.len().min(4)
    }

    /// Where to go if the op in hand declines.
    pub(super) fn declined(&mut self) -> Label {
        match self.declines.last() {
            Some(&(label, index)) if index == self.index => label,
            _ => self.declines.push_mut((self.asm.label(), self.index)).0,
        }
    }

    fn op(&mut self, op: &Op) {
        match op.action {
            Action::Jump => self.go(op),
            Action::Call => {
                self.push(op.constant);
                self.go(op);
            }
            Action::Return => {
                self.pop(RAX);
                self.finish_instruction(op, 0);
                self.go_to_any();
            }
            action if action.is_conditional() => {
                let condition = self.condition(op);
                self.branch(op, condition);
            }
            _ => {
                if self.access(op).or_else(|| self.compute(op)).is_none() {
                    decline(self.asm, self.block, self.index, self.way_out);
                }
            }
        }
    }

    fn branch(&mut self, op: &Op, condition: Condition) {
        let label = self.asm.label();
        if self
            .inner_target(op)
            .is_some_and(|target| target <= op.instruction)
        {
            // A loop most often goes round, so that way is the straight one.
            self.asm.jump_if(condition.opposite(), label);
            self.go(op);
            self.asm.bind(label);
        } else {
            self.asm.jump_if(condition, label);
            self.exits.push((label, *op));
        }
    }

    /// The instruction of this block that an op goes to, if any.
    fn inner_target(&self, op: &Op) -> Option<u8> {
        let goes = op.action.is_conditional() || matches!(op.action, Action::Jump | Action::Call);
        let addresses = &self.block.addresses()[..self.instructions()];
        let target = addresses.iter().position(|&address| address == op.offset)?;
        (goes && register(op.base).is_none()).then_some(target as u8)
    }

    /// Accounts for all up to the end of an op's instruction, to carry on from instruction `next`.
    fn finish_instruction(&mut self, op: &Op, next: u8) {
        let done = op.instruction + 1;
        let time = self.block.time_of(done) + i32::from(op.taken) - self.block.time_of(next);
        account(self.asm, i32::from(done) - i32::from(next), time);
    }

    /// Goes to an op's operand.
    fn go(&mut self, op: &Op) {
        let Some(target) = self.inner_target(op) else {
            self.finish_instruction(op, 0);
            self.operand_into(RAX, op);
            if register(op.base).is_none() && op.offset.is_multiple_of(2) {
                return self.go_to_even();
            }
            return self.go_to_any();
        };
        self.finish_instruction(op, target);
        let label = self.labels[usize::from(target)].expect("every target has a label");
        if target > op.instruction {
            return self.asm.jump(label);
        }
        let stop = self.asm.label();
        self.check_time(stop);
        self.asm.jump_if(Condition::BELOW_OR_EQUAL, label);
        self.asm.bind(stop);
        account(self.asm, target.into(), self.block.time_of(target));
        self.operand_into(RAX, op);
        self.asm.jump(self.way_out);
    }

    /// Goes to the address in EAX.
    fn go_to_any(&mut self) {
        self.asm.test(Byte, RAX, 1);
        self.asm.jump_if(Condition::NOT_EQUAL, self.way_out);
        self.go_to_even();
    }

    fn go_to_even(&mut self) {
        self.asm.mov(Qword, RCX, TABLE);
        self.asm.jump_through(indexed(RCX, RAX, 2, 0));
    }
}
