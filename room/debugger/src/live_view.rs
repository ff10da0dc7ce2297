//! What the live view shows, as plain data. Gathering it changes nothing.

use bc11_emu::isa::{Op, Operand};
use bc11_session::{DataMap, Session};

use crate::debugger::{Inspector, Place, mode_name, plain_name};

/// What a machine is doing at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiveView {
    /// The data space.
    pub map: DataMap,
    /// A heading for it, which says whose it is.
    pub map_title: String,
    /// The functions that are running, innermost first. One without a name is an address and a mode.
    pub calls: Vec<String>,
    /// The addresses and texts of the latest instructions, oldest first.
    pub instructions: Vec<(u16, String)>,
    /// How many instructions have run.
    pub count: u64,
    /// Whether the processor is in WAIT.
    pub is_waiting: bool,
}

impl LiveView {
    pub(crate) fn new(session: &dyn Session) -> Self {
        let (inspector, map) = (Inspector::new(session), session.data_map());
        let name = |(depth, place): (usize, Place)| {
            // A call may be the last instruction of its function.
            let within = place.at(place.address.wrapping_sub(2 * u16::from(depth > 0)));
            let symbol = inspector.symbol_at(within).or(inspector.symbol_at(place));
            symbol.map_or_else(|| inspector.describe(place), |it| plain_name(&it.name))
        };
        Self {
            map_title: format!("{} data space", mode_name(map.mode())),
            map,
            calls: inspector
                .frames()
                .into_iter()
                .enumerate()
                .map(name)
                .collect(),
            instructions: latest_instructions(inspector),
            count: inspector.machine.instructions(),
            is_waiting: inspector.machine.is_waiting(),
        }
    }
}

/// The machine remembers addresses, but not their modes. With memory management on, the list goes
/// back only as far as each instruction, read in the present mode, leads to the next.
fn latest_instructions(inspector: Inspector) -> Vec<(u16, String)> {
    let is_mapped = inspector.machine.mmr()[0] & 1 != 0;
    let (mut next, mut lines) = (inspector.here(), Vec::new());
    for address in inspector.machine.history().into_iter().rev() {
        let place = next.at(address);
        if is_mapped && !leads_to(inspector, place, next) {
            break;
        }
        let line = inspector.disassemble(place);
        lines.push((address, inspector.instruction_text(place, &line)));
        next = place;
    }
    lines.reverse();
    lines
}

fn leads_to(inspector: Inspector, place: Place, next: Place) -> bool {
    let line = inspector.disassemble(place);
    let Some(instruction) = &line.instruction else {
        return false;
    };
    line.next() == next.address
        || match (instruction.op, instruction.operands.last()) {
            (_, Some(&(Operand::Relative(to) | Operand::Absolute(to)))) => to == next.address,
            (Op::Rts, _) => inspector.follows_a_call(next),
            (Op::Jmp | Op::Jsr, _) | (_, Some(Operand::Register(7))) => true,
            _ => false,
        }
}
