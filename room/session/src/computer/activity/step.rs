//! What one instruction is about to read.

use bc11_emu::{Machine, Space};
use serde::{Deserialize, Serialize};

const SP: usize = 6;
const PC: usize = 7;

/// What an instruction does with its last operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Reads,
    Overwrites,
    JumpsTo,
}

/// What an instruction does with the flags N, Z and V.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Flags {
    Replaces,
    Ignores,
    MayRead,
}

/// Where an operand is.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Place {
    Register(u8),
    /// The physical address of a word.
    Memory(u32),
}

/// An instruction with all that decides its effect, as it stands before it runs.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Step {
    pub(super) registers: [u16; 8],
    pub(super) psw: u16,
    pub(super) opcode: u16,
    /// The source and the destination.
    pub(super) places: [Option<Place>; 2],
    /// The words that it reads from them, if they are in memory.
    pub(super) values: [u16; 2],
    /// A bit for each register that it names.
    pub(super) named: u8,
    pub(super) flags: Flags,
}

impl Step {
    /// The next instruction, unless it is one that no waiting loop has, or it is about to fault.
    pub(super) fn next(machine: &Machine) -> Option<Self> {
        let mut operands = Operands {
            machine,
            registers: machine.registers(),
        };
        let opcode = operands.fetch()?;
        let register = 1u8 << (opcode >> 6 & 7);
        let (mut named, mut has_source) = (0, false);
        let (access, flags) = match opcode {
            // RTI, BPT, IOT, RTT, EMT and TRAP.
            2..=4 | 6 | 0o104000..=0o104777 => (None, Flags::MayRead),
            0o000100..=0o000177 => (Some(Access::JumpsTo), Flags::Ignores),
            // RTS.
            0o000200..=0o000207 => {
                named = 1 << (opcode & 7);
                (None, Flags::Ignores)
            }
            // SPL, the flag instructions, and BR.
            0o000230..=0o000277 | 0o000400..=0o000777 => (None, Flags::Ignores),
            0o001000..=0o003777 | 0o100000..=0o103777 => (None, Flags::MayRead),
            // JSR.
            0o004000..=0o004777 => {
                named = register;
                (Some(Access::JumpsTo), Flags::Ignores)
            }
            // CLR.
            0o005000..=0o005077 | 0o105000..=0o105077 => {
                (Some(Access::Overwrites), Flags::Replaces)
            }
            // SWAB, COM to ASL, and MTPS.
            0o000300..=0o000377 | 0o005100..=0o006377 | 0o105100..=0o106477 => {
                (Some(Access::Reads), Flags::Replaces)
            }
            // SXT and MFPS.
            0o006700..=0o006777 | 0o106700..=0o106777 => (Some(Access::Overwrites), Flags::MayRead),
            // MUL, DIV, ASH, ASHC and XOR, of which some take a pair of registers.
            0o070000..=0o074777 => {
                named = register | 1 << (opcode >> 6 & 7 | 1);
                (Some(Access::Reads), Flags::Replaces)
            }
            // SOB.
            0o077000..=0o077777 => {
                named = register;
                (None, Flags::Ignores)
            }
            0o010000..=0o067777 | 0o110000..=0o167777 => {
                has_source = true;
                let is_move = opcode >> 12 & 7 == 1;
                let access = if is_move {
                    Access::Overwrites
                } else {
                    Access::Reads
                };
                (Some(access), Flags::Replaces)
            }
            _ => return None,
        };
        let is_byte = opcode & 0o100000 != 0 && opcode >> 12 != 0o16;
        let (mut places, mut values) = ([None; 2], [0; 2]);
        let accesses = [has_source.then_some(Access::Reads), access];
        for (index, field) in [opcode >> 6, opcode].into_iter().enumerate() {
            let Some(access) = accesses[index] else {
                continue;
            };
            named |= 1 << (field & 7);
            let place = operands.resolve(field, is_byte, access)?;
            if let (Place::Memory(address), Access::Reads) = (place, access) {
                values[index] = machine.peek(address)?;
            }
            places[index] = Some(place).filter(|_| access != Access::JumpsTo);
        }
        Some(Self {
            registers: machine.registers(),
            psw: machine.psw(),
            opcode,
            places,
            values,
            named,
            flags,
        })
    }

    /// The word that it adds 1 or -1 to, and which, if it is an INC or a DEC.
    pub(super) fn count(&self) -> Option<(Place, u16)> {
        let amount = match self.opcode >> 6 {
            0o052 => 1,
            0o053 => u16::MAX,
            _ => return None,
        };
        Some((self.places[1]?, amount))
    }

    /// Whether both are the same point of a program, reached by the same depth of calls.
    pub(super) fn is_at(&self, other: &Self) -> bool {
        self.registers[SP..] == other.registers[SP..] && self.psw == other.psw
    }
}

/// Works out addresses on a copy of the registers.
struct Operands<'a> {
    machine: &'a Machine,
    registers: [u16; 8],
}

impl Operands<'_> {
    fn word(&self, space: Space, address: u16) -> Option<u16> {
        self.machine
            .peek_virtual(self.machine.mode(), space, address)
    }

    fn fetch(&mut self) -> Option<u16> {
        let pc = self.registers[PC];
        self.registers[PC] = pc.wrapping_add(2);
        self.word(Space::Instruction, pc)
    }

    fn resolve(&mut self, field: u16, is_byte: bool, access: Access) -> Option<Place> {
        let (mode, number) = (field >> 3 & 7, usize::from(field & 7));
        let is_narrow = is_byte && number < SP && mode % 2 == 0;
        let size = if is_narrow { 1 } else { 2 };
        let before = self.registers[number];
        let mut address = match mode {
            0 => return Some(Place::Register(number as u8)),
            1 => before,
            2 | 3 => {
                self.registers[number] = before.wrapping_add(size);
                before
            }
            4 | 5 => {
                self.registers[number] = before.wrapping_sub(size);
                self.registers[number]
            }
            _ => self.fetch()?.wrapping_add(self.registers[number]),
        };
        let mut space = if number == PC && mode < 6 {
            Space::Instruction
        } else {
            Space::Data
        };
        if matches!(mode, 3 | 5 | 7) {
            address = self.word(space, address)?;
            space = Space::Data;
        }
        if access == Access::JumpsTo {
            space = Space::Instruction;
        }
        let physical = self
            .machine
            .translate(self.machine.mode(), space, address)?;
        Some(Place::Memory(physical & !1))
    }
}
