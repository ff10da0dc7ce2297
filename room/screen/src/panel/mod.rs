//! The 11/70's front panel: what its switches do and its lamps show.

mod lamps;

use bc11_emu::{Machine, Mode, Space};
use serde::{Deserialize, Serialize};

use lamps::Lamps;
use lamps::Signals;
pub use lamps::{FULL_BRIGHTNESS, StatusLamp};

/// How many bits the switch register has, and the address lamps.
pub const SWITCHES: u16 = 22;
const ADDRESS_MASK: u32 = (1 << SWITCHES) - 1;
/// Only the console can reach the general registers here, one to an address.
const REGISTERS: std::ops::Range<u32> = 0o17777700..0o17777720;

/// The legends of the address knob's positions.
pub const ADDRESS_KNOB: [&str; 8] = [
    "PROG PHY", "CONS PHY", "KERNEL I", "KERNEL D", "SUPER I", "SUPER D", "USER I", "USER D",
];
/// The legends of the data knob's positions.
pub const DATA_KNOB: [&str; 2] = ["DATA PATHS", "DISPLAY REG"];

/// The space in which addresses are virtual, at a position of the address knob.
fn virtual_space(position: usize) -> Option<(Mode, Space)> {
    let mode = [
        None,
        Some(Mode::Kernel),
        Some(Mode::Supervisor),
        Some(Mode::User),
    ][position / 2]?;
    Some((mode, [Space::Instruction, Space::Data][position % 2]))
}

/// Whatever a hand can move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Switch {
    /// One of the switch register's, from 0 at the right.
    Bit(u16),
    /// LOAD ADRS takes an address from the switch register.
    LoadAddress,
    /// EXAM shows the word there.
    Examine,
    /// DEP stores the switch register there.
    Deposit,
    /// CONT runs on, or steps while HALT is down.
    Continue,
    /// ENABLE/HALT, which stays where it is put.
    Halt,
    /// S INST runs one instruction.
    Step,
    /// START resets the machine, and runs from the loaded address.
    Start,
    /// The address knob, which turns to its next position.
    AddressKnob,
    /// The data knob, likewise.
    DataKnob,
}

/// What a switch asks of the processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Halt,
    Step,
    Run,
}

/// The last console operation: the lamps show it until the processor moves again.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Readout {
    switch: Switch,
    data: u16,
    failed: bool,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Panel {
    #[serde(skip)]
    pub(crate) lamps: Lamps,
    pub(crate) address_knob: usize,
    pub(crate) data_knob: usize,
    /// ENABLE/HALT is down.
    pub(crate) halt: bool,
    /// The switch that the space bar flips.
    pub(crate) selected: u16,
    address: u32,
    readout: Option<Readout>,
    /// Another octal digit extends the number on the switches, and does not start a new one.
    entering: bool,
}

impl Panel {
    pub(crate) fn enter_digit(&mut self, machine: &mut Machine, digit: u32) {
        let before = if self.entering { machine.switches() } else { 0 };
        machine.set_switches((before << 3 | digit) & ADDRESS_MASK);
        self.entering = true;
    }

    pub(crate) fn erase_digit(&mut self, machine: &mut Machine) {
        machine.set_switches(machine.switches() >> 3);
        self.entering = true;
    }

    /// An error says why the switch did nothing.
    pub(crate) fn press(
        &mut self,
        switch: Switch,
        machine: &mut Machine,
        running: bool,
    ) -> Result<Option<Motion>, &'static str> {
        self.entering = false;
        let go = if self.halt { Motion::Step } else { Motion::Run };
        match switch {
            Switch::Bit(SWITCHES..) => return Err("There is no such switch"),
            Switch::Bit(bit) => {
                self.selected = bit;
                machine.set_switches(machine.switches() ^ 1 << bit);
            }
            Switch::AddressKnob => self.address_knob = (self.address_knob + 1) % ADDRESS_KNOB.len(),
            Switch::DataKnob => self.data_knob = (self.data_knob + 1) % DATA_KNOB.len(),
            Switch::Halt => {
                self.halt = !self.halt;
                return Ok(self.halt.then_some(Motion::Halt));
            }
            _ if running => return Err("The machine is running: HALT it first"),
            Switch::Continue => return Ok(Some(go)),
            Switch::Step => return Ok(Some(Motion::Step)),
            Switch::Start => {
                machine.start(self.address as u16);
                self.readout = None;
                if self.halt {
                    return Err("Reset. Raise HALT, then CONT or START");
                }
                return Ok(Some(Motion::Run));
            }
            Switch::LoadAddress => {
                self.address = machine.switches();
                self.readout = Some(Readout {
                    switch,
                    data: 0,
                    failed: false,
                });
            }
            Switch::Examine | Switch::Deposit => self.access(switch, machine),
        }
        Ok(None)
    }

    /// The same switch twice in a row moves on to the next word.
    fn access(&mut self, switch: Switch, machine: &mut Machine) {
        if self
            .readout
            .is_some_and(|last| last.switch == switch && !last.failed)
        {
            let step = if REGISTERS.contains(&self.address) {
                1
            } else {
                2
            };
            self.address = (self.address + step) & ADDRESS_MASK;
        }
        let value = (switch == Switch::Deposit).then(|| machine.switches() as u16);
        let data = match virtual_space(self.address_knob) {
            None => access_physical(machine, self.address, value),
            Some((mode, space)) => machine
                .translate(mode, space, self.address as u16)
                .and_then(|address| access_physical(machine, address, value)),
        };
        self.readout = Some(Readout {
            switch,
            data: data.unwrap_or(0),
            failed: data.is_none(),
        });
    }

    /// The address and data on the lamps at this instant, and whether the address was bad.
    pub(crate) fn reading(&self, machine: &Machine, running: bool) -> (u32, u16, bool) {
        let lamps = machine.lamps();
        let is_virtual = virtual_space(self.address_knob).is_some();
        let (address, data, error) = match self.readout {
            Some(readout) if !running => (self.address, readout.data, readout.failed),
            // A halted 11/70 shows its PC and R0.
            _ if !running => (machine.pc().into(), machine.register(0), false),
            _ if is_virtual => (
                lamps.virtual_address.into(),
                lamps.data,
                lamps.address_error,
            ),
            _ => (lamps.address, lamps.data, lamps.address_error),
        };
        (
            address,
            if self.data_knob == 0 {
                data
            } else {
                machine.display()
            },
            error,
        )
    }

    /// Notes that the processor has run, and ended `nanos` of work in its present state.
    pub(crate) fn observe(&mut self, machine: &Machine, nanos: u64) {
        self.readout = None;
        self.lamps.observe(self.signals(machine, true), nanos);
    }

    /// Brings the lamps up to date for a frame, and says whether any changed.
    pub(crate) fn settle(&mut self, machine: &Machine, running: bool) -> bool {
        if !running {
            self.lamps.forget();
        }
        self.lamps.observe(self.signals(machine, running), 1);
        self.lamps.settle()
    }

    fn signals(&self, machine: &Machine, running: bool) -> Signals {
        let (address, data, error) = self.reading(machine, running);
        Signals::new(machine, running, address, data, error)
    }
}

/// Stores `value` if there is one, and gives what the data lamps show.
fn access_physical(machine: &mut Machine, address: u32, value: Option<u16>) -> Option<u16> {
    if REGISTERS.contains(&address) {
        return Some(access_register(
            machine,
            (address - REGISTERS.start) as usize,
            value,
        ));
    }
    if !address.is_multiple_of(2) {
        return None;
    }
    match value {
        Some(value) => machine.poke(address, value).ok().map(|()| value),
        None => machine.peek(address),
    }
}

fn access_register(machine: &mut Machine, index: usize, value: Option<u16>) -> u16 {
    let stack = match index {
        0o06 => Some(Mode::Kernel),
        0o16 => Some(Mode::Supervisor),
        0o17 => Some(Mode::User),
        _ => None,
    };
    let (set, number) = (index / 8, index % 8);
    match (stack, value) {
        (Some(mode), None) => return machine.stack_pointer(mode),
        (None, None) if number == 7 => return machine.pc(),
        (None, None) => return machine.banked_register(set, number),
        (Some(mode), Some(value)) => machine.set_stack_pointer(mode, value),
        (None, Some(value)) if number == 7 => machine.set_pc(value),
        (None, Some(value)) => machine.set_banked_register(set, number, value),
    }
    value.unwrap_or_default()
}
