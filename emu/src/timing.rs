//! What each instruction costs, in nanoseconds. `docs/machine.md` gives the sources.

/// Instructions that share a row of DEC's timing tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Move,
    MoveByte,
    /// ADD, SUB, BIC and BIS.
    Combine,
    /// CMP and BIT.
    Compare,
    Xor,
    /// CLR, COM, INC, DEC, ADC, SBC and SXT.
    Single,
    Negate,
    Test,
    Rotate,
    Swab,
    Multiply,
    Divide,
    Shift,
    ShiftCombined,
    Branch,
    Sob,
    Jump,
    Call,
    Return,
    Mark,
    ReturnFromTrap,
    /// All of its time is that of entering the trap.
    Trap,
    /// The flag setters and SPL.
    Flags,
    MoveToPs,
    MoveFromPs,
    MoveToPrevious,
    MoveFromPrevious,
    Halt,
    Wait,
    Reset,
    /// The fetch and addressing alone: the floating point unit adds the operation's own time.
    Float,
}

/// A model's times. The fields are what the operands add to [`Timing::cost`].
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Timing {
    pub(crate) estimate: bool,
    table: Table,
    /// Scales the table, for a model that has none of its own.
    per_mille: u32,
    /// What memory management adds to each memory cycle.
    pub(crate) mapped_cycle: u32,
    pub(crate) branch_taken: u32,
    pub(crate) sob_taken: u32,
    pub(crate) sob_not_taken: u32,
    pub(crate) shift_place: u32,
    /// For each change between adjacent bits of the multiplier.
    pub(crate) multiply_change: u32,
    /// For a division that neither overflows nor is by zero.
    pub(crate) divide_loop: u32,
    trap_entry: u32,
    /// A single-precision floating addition; the other operations are multiples of it.
    pub(crate) float_add: u32,
}

#[derive(Debug, PartialEq, Eq)]
enum Table {
    Kd11e,
    Kb11c,
}

impl Timing {
    /// The 11/34 with core memory.
    pub(crate) const KD11E: Self = Self {
        estimate: false,
        mapped_cycle: 120,
        ..Self::kd11e_scaled(1000)
    };
    /// The 11/20 and 11/40: the 11/34's times, in the ratio of the mean instruction times.
    pub(crate) const KA11: Self = Self::kd11e_scaled(3529 * 1000 / 3029);
    pub(crate) const KD11A: Self = Self::kd11e_scaled(2087 * 1000 / 3029);
    /// The 11/70 when every read hits the cache.
    pub(crate) const KB11C: Self = Self {
        estimate: false,
        table: Table::Kb11c,
        per_mille: 1000,
        mapped_cycle: 0,
        branch_taken: 300,
        sob_taken: 0,
        sob_not_taken: 150,
        shift_place: 150,
        multiply_change: 0,
        divide_loop: 6900,
        trap_entry: 3300,
        float_add: 1500,
    };
    /// The 11/45 with bipolar memory, taken to be as fast as the 11/70's cache.
    pub(crate) const KB11A: Self = Self {
        estimate: true,
        ..Self::KB11C
    };

    /// The 11/23: a little slower than an 11/34.
    pub(crate) const KDF11: Self = Self::kd11e_scaled(1150);
    /// The 11/73: two thirds of the 11/70's speed.
    pub(crate) const KDJ11: Self = Self {
        estimate: true,
        per_mille: 1500,
        branch_taken: 450,
        sob_not_taken: 225,
        shift_place: 225,
        divide_loop: 10_350,
        trap_entry: 4950,
        float_add: 8000,
        ..Self::KB11C
    };

    const fn kd11e_scaled(per_mille: u32) -> Self {
        Self {
            estimate: true,
            table: Table::Kd11e,
            per_mille,
            mapped_cycle: 0,
            branch_taken: 550 * per_mille / 1000,
            sob_taken: 400 * per_mille / 1000,
            sob_not_taken: 0,
            shift_place: 200 * per_mille / 1000,
            multiply_change: 200 * per_mille / 1000,
            divide_loop: 9700 * per_mille / 1000,
            trap_entry: 7320 * per_mille / 1000,
            float_add: 8000 * per_mille / 1000,
        }
    }

    /// The part of an instruction's time that its opcode fixes.
    pub(crate) fn cost(&self, class: Class, opcode: u16, mapped: bool) -> u32 {
        let (time, cycles) = match self.table {
            Table::Kd11e => kd11e(class, opcode),
            Table::Kb11c => (kb11c(class, opcode), 0),
        };
        time * 10 * self.per_mille / 1000 + cycles * self.mapped_cycle * u32::from(mapped)
    }

    /// RESET's time, which dwarfs the others.
    pub(crate) fn reset(&self) -> u32 {
        match self.table {
            Table::Kd11e => 100_000_000,
            Table::Kb11c => 10_000_000,
        }
    }

    pub(crate) fn trap_entry(&self, mapped: bool) -> u32 {
        self.trap_entry + 5 * self.mapped_cycle * u32::from(mapped)
    }
}

fn modes(opcode: u16) -> (usize, usize) {
    (usize::from(opcode >> 9 & 7), usize::from(opcode >> 3 & 7))
}

/// Hundredths of a microsecond and memory cycles, from the KD11-E maintenance manual.
fn kd11e(class: Class, opcode: u16) -> (u32, u32) {
    const CYCLES: [u32; 8] = [0, 1, 1, 2, 1, 2, 2, 3];
    const SOURCE: [u32; 8] = [0, 113, 133, 237, 128, 257, 257, 380];
    const READ: [u32; 8] = [0, 113, 128, 242, 133, 252, 262, 380];
    const MOVE: [u32; 8] = [0, 93, 93, 217, 113, 222, 237, 350];
    const ROTATE: [u32; 8] = [0, 142, 157, 270, 162, 280, 290, 409];
    const MODIFY: [u32; 8] = [0, 162, 177, 290, 177, 300, 310, 429];
    const MTPS: [u32; 8] = [0, 95, 113, 226, 113, 226, 244, 357];
    const MFPS: [u32; 8] = [0, 64, 64, 195, 82, 195, 213, 326];
    const PREVIOUS: [u32; 8] = [0, 98, 132, 220, 118, 220, 240, 359];
    const JMP: [u32; 8] = [0, 183, 218, 312, 203, 307, 307, 425];
    const JSR: [u32; 8] = [0, 332, 347, 440, 332, 440, 460, 569];

    let (s, d) = modes(opcode);
    // The fetch, and one access to the destination or two.
    let once = 1 + CYCLES[d];
    let twice = once + u32::from(d != 0);
    match class {
        Class::Move | Class::MoveByte => (183 + SOURCE[s] + MOVE[d], CYCLES[s] + once),
        Class::Combine => (203 + SOURCE[s] + MODIFY[d], CYCLES[s] + twice),
        Class::Compare => (203 + SOURCE[s] + READ[d], CYCLES[s] + once),
        Class::Xor | Class::Negate => (203 + MODIFY[d], twice),
        Class::Single => (183 + MODIFY[d], twice),
        Class::Test | Class::Float => (183 + READ[d], once),
        Class::Rotate => (218 + ROTATE[d], twice),
        Class::Swab => (203 + ROTATE[d], twice),
        Class::Multiply => (882 + READ[d], once),
        Class::Divide => (278 + READ[d], once),
        Class::Shift | Class::ShiftCombined => (418 + READ[d], once),
        Class::Branch => (163, 1),
        Class::Sob => (198, 1),
        Class::Jump => (JMP[d], CYCLES[d]),
        Class::Call => (JSR[d], once),
        Class::Return => (332, 2),
        Class::Mark => (427, 2),
        Class::ReturnFromTrap => (460, 3),
        Class::Trap | Class::Reset => (0, 0),
        Class::Flags => (203, 1),
        Class::MoveToPs => (299 + MTPS[d], once + 1),
        Class::MoveFromPs => (199 + MFPS[d], once + 1),
        Class::MoveToPrevious => (337 + PREVIOUS[d], once + 1),
        Class::MoveFromPrevious => (307 + PREVIOUS[d], once + 1),
        Class::Halt | Class::Wait => (168, 1),
    }
}

/// Hundredths of a microsecond, from the 11/70 processor handbook.
fn kb11c(class: Class, opcode: u16) -> u32 {
    const ADDRESS: [u32; 8] = [0, 30, 30, 75, 45, 90, 60, 105];
    const MOVE_REGISTER: [u32; 8] = [30, 120, 120, 165, 135, 180, 150, 195];
    const MOVE_MEMORY: [u32; 8] = [45, 120, 120, 165, 135, 180, 165, 210];
    const JMP: [u32; 8] = [0, 90, 90, 120, 90, 135, 105, 150];
    const JSR: [u32; 8] = [0, 195, 195, 225, 195, 240, 210, 255];
    const MTPI: [u32; 8] = [90, 165, 165, 210, 180, 225, 210, 255];

    let (s, d) = modes(opcode);
    let to_pc = if opcode & 0o77 == 7 { 30 } else { 0 };
    let execute = |register, memory| match d {
        0 => register + to_pc,
        _ => memory + ADDRESS[d],
    };
    let two_operands = |memory| ADDRESS[s] + execute(if s == 0 { 30 } else { 45 }, memory);
    match class {
        Class::Move if s == 0 => MOVE_REGISTER[d] + to_pc,
        Class::Move => ADDRESS[s] + MOVE_MEMORY[d] + to_pc,
        Class::MoveByte | Class::Combine => two_operands(120),
        Class::Compare => two_operands(45),
        Class::Xor | Class::Single | Class::Rotate | Class::Swab => execute(30, 120),
        Class::Negate => execute(75, 150),
        Class::Test | Class::Float => execute(30, 45),
        Class::Multiply => 330 + ADDRESS[d],
        Class::Divide | Class::ShiftCombined => 90 + ADDRESS[d],
        Class::Shift => 75 + ADDRESS[d],
        Class::Branch => 30,
        Class::Sob | Class::Flags => 60,
        Class::Jump => JMP[d],
        Class::Call => JSR[d],
        Class::Return | Class::Halt => 105,
        Class::Mark => 90,
        Class::ReturnFromTrap => 150,
        Class::Trap | Class::Reset => 0,
        // The 11/70 has neither, so these serve only the model that borrows its table.
        Class::MoveToPs => 120 + ADDRESS[d],
        Class::MoveFromPs => execute(30, 120),
        Class::MoveToPrevious => MTPI[d],
        Class::MoveFromPrevious => 150 + ADDRESS[d],
        Class::Wait => 45,
    }
}
