//! What a command file can examine and deposit into, under SIMH's names.

use std::sync::LazyLock;

use bc11_emu::{Machine, Mode};

const BACKWARDS: &str = "the range runs backwards";
const IO_PAGE: u32 = 0o17600000;

#[derive(Clone, Copy)]
enum Place {
    Memory(u32),
    General(usize),
    Banked {
        set: usize,
        number: usize,
    },
    /// By the mode's number in the PSW.
    Stack(u8),
    /// Bits of the PSW, from this one up.
    Status(u8),
    Switches,
    Display,
    FloatingStatus,
    FloatingCode,
    FloatingAddress,
    /// Half of an accumulator, from this bit up.
    Accumulator {
        number: usize,
        shift: u8,
    },
    /// One of SIMH's reasons to stop. This machine always carries on as the hardware does.
    StopSwitch,
}

/// A register or a word of memory.
#[derive(Clone)]
pub(super) struct Location {
    name: String,
    place: Place,
    bits: u8,
}

/// Every register, in the order in which ranges such as `r0-r5` run.
static REGISTERS: LazyLock<Vec<Location>> = LazyLock::new(registers);

fn registers() -> Vec<Location> {
    let mut all = Vec::new();
    let mut add = |name: &str, place, bits| {
        all.push(Location {
            name: name.into(),
            place,
            bits,
        })
    };
    let io = |address| Place::Memory(IO_PAGE | address);
    add("PC", Place::General(7), 16);
    for number in 0..6 {
        add(&format!("R{number}"), Place::General(number), 16);
    }
    add("SP", Place::General(6), 16);
    for (set, number) in (0..12).map(|index| (index / 6, index % 6)) {
        add(
            &format!("R{set}{number}"),
            Place::Banked { set, number },
            16,
        );
    }
    for (name, mode) in [("KSP", 0), ("SSP", 1), ("USP", 3)] {
        add(name, Place::Stack(mode), 16);
    }
    for (name, shift, bits) in [
        ("PSW", 0, 16),
        ("CM", 14, 2),
        ("PM", 12, 2),
        ("RS", 11, 1),
        ("IPL", 5, 3),
        ("T", 4, 1),
        ("N", 3, 1),
        ("Z", 2, 1),
        ("V", 1, 1),
        ("C", 0, 1),
    ] {
        add(name, Place::Status(shift), bits);
    }
    add("SR", Place::Switches, 16);
    add("DR", Place::Display, 16);
    for (name, address) in [
        ("PIRQ", 0o177772),
        ("STKLIM", 0o177774),
        ("MMR0", 0o177572),
        ("MMR1", 0o177574),
        ("MMR2", 0o177576),
        ("MMR3", 0o172516),
    ] {
        add(name, io(address), 16);
    }
    for number in 0..6 {
        add(
            &format!("FAC{number}H"),
            Place::Accumulator { number, shift: 32 },
            32,
        );
        add(
            &format!("FAC{number}L"),
            Place::Accumulator { number, shift: 0 },
            32,
        );
    }
    add("FPS", Place::FloatingStatus, 16);
    add("FEA", Place::FloatingAddress, 16);
    add("FEC", Place::FloatingCode, 4);
    for (mode, block) in [('K', 0o172300), ('S', 0o172200), ('U', 0o177600)] {
        for page in 0..16 {
            let (space, number) = (if page < 8 { 'I' } else { 'D' }, page % 8);
            add(
                &format!("{mode}{space}PAR{number}"),
                io(block + 0o40 + 2 * page),
                16,
            );
            add(
                &format!("{mode}{space}PDR{number}"),
                io(block + 2 * page),
                16,
            );
        }
    }
    for name in ["STOP_TRAPS", "STOP_VECA", "STOP_SPA"] {
        add(name, Place::StopSwitch, 13);
    }
    all
}

/// Locations as a command names them: `r0`, `r0-r5`, `1000`, `1000-1010` or `1000/10`.
pub(super) enum Span {
    Registers { first: usize, last: usize },
    Memory { first: u32, last: u32 },
}

impl Span {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("state") {
            let last = REGISTERS.len() - 1;
            return Ok(Self::Registers { first: 0, last });
        }
        let (first, last) = text.split_once(['-', ':']).unwrap_or((text, text));
        if !text.starts_with(|character: char| character.is_ascii_digit()) {
            let find = |name: &str| {
                let position = REGISTERS
                    .iter()
                    .position(|register| register.name.eq_ignore_ascii_case(name));
                position.ok_or(format!("there is no register `{name}`"))
            };
            let (first, last) = (find(first)?, find(last)?);
            return (first <= last)
                .then_some(Self::Registers { first, last })
                .ok_or(BACKWARDS.into());
        }
        let (first, last) = match text.split_once('/') {
            Some((first, bytes)) => (
                octal(first, 22)?,
                octal(first, 22)? + octal(bytes, 22)?.max(1) - 1,
            ),
            None => (octal(first, 22)?, octal(last, 22)?),
        };
        (first <= last)
            .then_some(Self::Memory { first, last })
            .ok_or(BACKWARDS.into())
    }

    pub(super) fn locations(&self) -> Box<dyn Iterator<Item = Location> + '_> {
        match *self {
            Self::Registers { first, last } => Box::new(
                REGISTERS
                    .get(first..=last)
                    .unwrap_or_default()
                    .iter()
                    .cloned(),
            ),
            Self::Memory { first, last } => {
                Box::new((first..=last).step_by(2).map(|address| Location {
                    name: format!("{address:o}"),
                    place: Place::Memory(address),
                    bits: 16,
                }))
            }
        }
    }

    /// The width of its narrowest location.
    pub(super) fn bits(&self) -> u8 {
        match self {
            Self::Registers { .. } => self
                .locations()
                .map(|register| register.bits)
                .min()
                .unwrap_or(0),
            Self::Memory { .. } => 16,
        }
    }
}

pub(super) fn octal(text: &str, bits: u8) -> Result<u32, String> {
    let number = u32::from_str_radix(text, 8)
        .ok()
        .filter(|&number| u64::from(number) >> bits == 0);
    number.ok_or(format!(
        "`{text}` is not an octal number of at most {bits} bits"
    ))
}

fn mode(number: u8) -> Mode {
    match number {
        0 => Mode::Kernel,
        1 => Mode::Supervisor,
        _ => Mode::User,
    }
}

impl Location {
    fn mask(&self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }

    fn is_register(&self) -> bool {
        !self
            .name
            .starts_with(|character: char| character.is_ascii_digit())
    }

    /// A line of `e`'s output.
    pub(super) fn examine(&self, machine: &Machine, radix: u32) -> Result<String, String> {
        let (name, value) = (&self.name, self.value(machine)?);
        let digits = |bits| usize::from(self.bits.div_ceil(bits));
        Ok(match radix {
            10 => format!("{name}:\t{value}\n"),
            16 => format!("{name}:\t{value:0width$X}\n", width = digits(4)),
            _ => format!("{name}:\t{value:0width$o}\n", width = digits(3)),
        })
    }

    pub(super) fn value(&self, machine: &Machine) -> Result<u32, String> {
        let floating = machine.floating_point();
        let value: u64 = match self.place {
            // SIMH has every register on every model.
            Place::Memory(address) if self.is_register() => {
                machine.peek(address).unwrap_or(0).into()
            }
            Place::Memory(address) => machine
                .peek(address)
                .ok_or(format!("there is nothing at address {address:06o}"))?
                .into(),
            Place::General(number) => machine.register(number).into(),
            Place::Banked { set, number } => machine.banked_register(set, number).into(),
            Place::Stack(number) => machine.stack_pointer(mode(number)).into(),
            Place::Status(shift) => (machine.psw() >> shift).into(),
            Place::Switches => machine.switches().into(),
            Place::Display => machine.display().into(),
            Place::FloatingStatus => floating.status.into(),
            Place::FloatingCode => floating.error_code.into(),
            Place::FloatingAddress => floating.error_address.into(),
            Place::Accumulator { number, shift } => floating.accumulators[number] >> shift,
            Place::StopSwitch => 0,
        };
        Ok(value as u32 & self.mask())
    }

    pub(super) fn deposit(&self, machine: &mut Machine, value: u32) -> Result<(), String> {
        let word = value as u16;
        let merged = |old: u64, shift: u8| {
            let place = |bits: u32| u64::from(bits) << shift;
            old & !place(self.mask()) | place(value)
        };
        match self.place {
            Place::Memory(address) if self.is_register() => _ = machine.poke(address, word),
            Place::Memory(address) => machine
                .poke(address, word)
                .map_err(|error| error.to_string())?,
            Place::General(number) => machine.set_register(number, word),
            Place::Banked { set, number } => machine.set_banked_register(set, number, word),
            Place::Stack(number) => machine.set_stack_pointer(mode(number), word),
            Place::Status(shift) => machine.set_psw(merged(machine.psw().into(), shift) as u16),
            Place::Switches => machine.set_switches(value),
            Place::Display => _ = machine.poke(IO_PAGE | 0o177570, word),
            Place::FloatingStatus => machine.floating_point_mut().status = word,
            Place::FloatingCode => machine.floating_point_mut().error_code = word,
            Place::FloatingAddress => machine.floating_point_mut().error_address = word,
            Place::Accumulator { number, shift } => {
                let accumulator = &mut machine.floating_point_mut().accumulators[number];
                *accumulator = merged(*accumulator, shift);
            }
            Place::StopSwitch => {}
        }
        Ok(())
    }
}
