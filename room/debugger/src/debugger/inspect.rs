//! Looks at a machine without disturbing it, and puts what it sees into words.

use bc11_emu::isa::{Disassembly, disassemble};
use bc11_emu::symbols::{Section, Symbol, SymbolMap};
use bc11_emu::{Machine, Mode, Space};
use bc11_session::Session;

use super::{plain_name, printable};

pub(crate) const REGISTER_NAMES: [&str; 8] = ["r0", "r1", "r2", "r3", "r4", "r5", "sp", "pc"];
pub(super) const SP: usize = 6;
/// How deep in the kernel's stack to look for the user's PC.
const KERNEL_STACK_WORDS: usize = 256;

/// A virtual address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) mode: Mode,
    pub(crate) space: Space,
    pub(crate) address: u16,
}

impl Place {
    pub(crate) fn at(self, address: u16) -> Self {
        Self { address, ..self }
    }
}

pub(crate) fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Kernel => "kernel",
        Mode::Supervisor => "supervisor",
        Mode::Unassigned => "illegal",
        Mode::User => "user",
    }
}

/// The instructions run in each mode. An interrupt may come on either side of a single step, so
/// only these tell which mode it ran in.
pub(crate) struct ModeCounts([(Mode, u64); 3]);

impl ModeCounts {
    pub(crate) fn of(machine: &Machine) -> Self {
        Self(
            [Mode::User, Mode::Kernel, Mode::Supervisor]
                .map(|mode| (mode, machine.instructions_in(mode))),
        )
    }

    /// The instruction that has run since the counts were taken, if one has.
    pub(crate) fn stepped(&self, machine: &Machine) -> Option<Place> {
        let &(mode, _) = self
            .0
            .iter()
            .find(|&&(mode, count)| machine.instructions_in(mode) > count)?;
        Some(Place {
            mode,
            space: Space::Instruction,
            address: machine.last_instruction(),
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Inspector<'a> {
    pub(crate) machine: &'a Machine,
    session: &'a dyn Session,
}

impl<'a> Inspector<'a> {
    pub(crate) fn new(session: &'a dyn Session) -> Self {
        Self {
            machine: session.machine(),
            session,
        }
    }

    pub(crate) fn symbols(&self, mode: Mode) -> Option<&'a SymbolMap> {
        let map = self.session.symbols(mode);
        map.filter(|map| !map.symbols().is_empty())
    }

    /// The symbols of each mode that has some: the program's, and then the kernel's.
    pub(super) fn maps(self) -> impl Iterator<Item = (Mode, &'a SymbolMap)> {
        let modes = [Mode::User, Mode::Kernel].into_iter();
        modes.filter_map(move |mode| Some((mode, self.symbols(mode)?)))
    }

    pub(crate) fn here(&self) -> Place {
        Place {
            mode: self.machine.mode(),
            space: Space::Instruction,
            address: self.machine.pc(),
        }
    }

    pub(super) fn read(&self, place: Place) -> Option<u16> {
        self.machine
            .peek_virtual(place.mode, place.space, place.address)
    }

    pub(crate) fn symbol_at(&self, place: Place) -> Option<&'a Symbol> {
        let section = if place.space == Space::Instruction {
            Section::Text
        } else {
            Section::Data
        };
        self.symbols(place.mode)?.containing(section, place.address)
    }

    pub(crate) fn name_of(&self, place: Place) -> Option<String> {
        Some(name_from(self.symbol_at(place)?, place.address))
    }

    /// The address, and its name or else its mode.
    pub(crate) fn describe(&self, place: Place) -> String {
        let name = self
            .name_of(place)
            .unwrap_or_else(|| format!("({})", mode_name(place.mode)));
        format!("{:06o}  {name}", place.address)
    }

    /// The place in the source of an instruction, and that line's text.
    pub(super) fn source_line(&self, place: Place) -> Option<(String, Option<&'a str>)> {
        self.symbols(place.mode)?.lines()?.describe(place.address)
    }

    pub(crate) fn disassemble(&self, place: Place) -> Disassembly {
        disassemble(place.address, |address| self.read(place.at(address)))
    }

    /// The instruction, with names for the addresses outside its own function.
    pub(crate) fn instruction_text(&self, place: Place, line: &Disassembly) -> String {
        let Some(instruction) = &line.instruction else {
            return line.to_string();
        };
        let is_jump =
            matches!(line.words[..], [_] | [0o000100..=0o000177 | 0o004000..=0o004777, ..]);
        let space = if is_jump { place.space } else { Space::Data };
        instruction.text_with_names(|address| {
            let target = Place {
                space,
                address,
                ..place
            };
            let name = self
                .name_of(target)
                .filter(|_| self.symbol_at(target) != self.symbol_at(place))?;
            // The last two parts of a path are enough to know it by.
            let cut = name.rmatch_indices("::").nth(1);
            Some(name[cut.map_or(0, |(at, _)| at + 2)..].to_owned())
        })
    }

    /// A line of a listing, and the place of the next.
    pub(super) fn listing(&self, place: Place) -> (String, Place) {
        let line = self.disassemble(place);
        let words: String = line
            .words
            .iter()
            .map(|word| format!("{word:06o} "))
            .collect();
        let text = self.instruction_text(place, &line);
        (
            format!("{:06o}  {words:21} {text}", place.address),
            place.at(line.next()),
        )
    }

    /// `count` instructions, of which about a third come before the PC.
    pub(crate) fn code_around_pc(&self, count: usize) -> Vec<(Place, String)> {
        let here = self.here();
        let walk = |start: u16| {
            std::iter::successors(Some(here.at(start)), |&place| {
                Some(place.at(self.disassemble(place).next()))
            })
        };
        // Code can be read only forwards, so find an earlier address from which we arrive here.
        let earliest = here.address.saturating_sub(2 * count as u16);
        let earliest = self
            .symbol_at(here)
            .map_or(earliest, |symbol| symbol.address.max(earliest));
        let run_up = (earliest..here.address).step_by(2).find_map(|start| {
            let before = walk(start).take(count).position(|place| place == here)?;
            walk(start).nth(before.saturating_sub(count / 3))
        });
        let places = walk(run_up.unwrap_or(here).address).take(count);
        places
            .map(|place| {
                (
                    place,
                    self.instruction_text(place, &self.disassemble(place)),
                )
            })
            .collect()
    }

    pub(crate) fn flags(&self) -> String {
        let psw = self.machine.psw();
        let letters = "TNZVC".chars().zip((0..5).rev());
        letters
            .map(|(letter, bit)| if psw >> bit & 1 == 1 { letter } else { '-' })
            .collect()
    }

    pub(crate) fn mode_and_priority(&self) -> String {
        format!(
            "{}, level {}",
            mode_name(self.machine.mode()),
            self.machine.psw() >> 5 & 7
        )
    }

    /// The addresses and words from SP upwards.
    pub(crate) fn stack(&self) -> impl Iterator<Item = (u16, u16)> {
        let top = Place {
            space: Space::Data,
            ..self.here()
        };
        let addresses = (self.machine.register(SP)..=u16::MAX).step_by(2);
        addresses.map_while(move |address| Some((address, self.read(top.at(address))?)))
    }

    /// Where the user's program is, even while the kernel works on its behalf.
    fn user_pc(&self) -> Option<u16> {
        let here = self.here();
        if here.mode == Mode::User {
            return Some(here.address);
        }
        // A trap from user mode left a PC, and above it a PSW whose modes are both "user".
        let stack: Vec<u16> = self
            .stack()
            .take(KERNEL_STACK_WORDS)
            .map(|(_, word)| word)
            .collect();
        let named = |address| {
            self.symbol_at(Place {
                mode: Mode::User,
                address,
                ..here
            })
            .is_some()
        };
        let frame = stack
            .windows(2)
            .rfind(|pair| pair[1] & !0o4037 == 0o170000 && named(pair[0]));
        frame.map(|pair| pair[0])
    }

    /// The PC and the return address of each call in progress: the kernel's, then the program's.
    pub(crate) fn frames(&self) -> Vec<Place> {
        let here = self.here();
        let mut frames = self.frames_from(here);
        if let Some(address) = self.user_pc().filter(|_| here.mode != Mode::User) {
            frames.extend(self.frames_from(Place {
                mode: Mode::User,
                address,
                ..here
            }));
        }
        frames
    }

    fn frames_from(&self, start: Place) -> Vec<Place> {
        let symbols = self.symbols(start.mode);
        let read = |address| self.machine.peek_virtual(start.mode, Space::Data, address);
        let sp = self.machine.stack_pointer(start.mode);
        let mut trace = symbols.map_or(vec![start.address], |symbols| {
            symbols.backtrace(start.address, sp, read)
        });
        // A program without names may well be C too.
        if symbols.is_none_or(|symbols| symbols.named("csv").is_some()) {
            // A C function that has only just been called has not made its frame yet.
            let entered = self
                .symbol_at(start)
                .is_some_and(|symbol| symbol.address == start.address);
            trace.extend(read(sp).filter(|_| entered));
            trace.extend(c_frames(self.machine.register(5), read));
        }
        // What looks like a return address, but follows no call, lies beyond the first frame.
        let callers = trace[1..].iter().map(|&address| start.at(address));
        let callers = callers.take_while(|&place| self.follows_a_call(place));
        [start].into_iter().chain(callers).collect()
    }

    pub(crate) fn follows_a_call(&self, place: Place) -> bool {
        [2, 4].into_iter().any(|length| {
            let line = self.disassemble(place.at(place.address.wrapping_sub(length)));
            matches!(line.words[..], [0o004000..=0o004777, ..]) && line.next() == place.address
        })
    }

    pub(crate) fn backtrace(&self) -> Vec<String> {
        let frames = self.frames().into_iter().enumerate();
        frames
            .map(|(depth, place)| {
                // A return address may belong to the line, or even the function, after the call.
                let has_called = depth > 0 && self.follows_a_call(place);
                let within = place.at(place.address.wrapping_sub(if has_called { 2 } else { 0 }));
                let name = match self.symbol_at(within) {
                    Some(it) => format!("{:06o}  {}", place.address, name_from(it, place.address)),
                    None => self.describe(place),
                };
                let mut text = format!("#{depth:<2} {name}");
                if let Some((line, _)) = self.source_line(within) {
                    text.extend(["  ", &printable(&line)]);
                }
                text
            })
            .collect()
    }
}

fn name_from(symbol: &Symbol, address: u16) -> String {
    let name = plain_name(&symbol.name);
    match address.wrapping_sub(symbol.address) {
        0 => name,
        offset => format!("{name}+{offset:o}"),
    }
}

/// Unix's C compiler chains its frames through R5, with the return address above each link.
fn c_frames(r5: u16, read: impl Fn(u16) -> Option<u16> + Copy) -> impl Iterator<Item = u16> {
    let links = std::iter::successors(Some(r5), move |&link| {
        read(link).filter(|&next| next > link)
    });
    links
        .take_while(|&link| link != 0)
        .map_while(move |link| read(link.checked_add(2)?))
}
