//! The debugger's commands.

use anyhow::{Context, Result, bail, ensure};
use bc11_emu::{Breakpoint, Machine, Space, Watchpoint};
use bc11_session::Session;

use super::{Debugger, Effect, Goal, Inspector, Place, Point, REGISTER_NAMES, SP, Trigger};
use super::{address, plain_name, tables};

type Handler = fn(&mut Debugger, &mut dyn Session, &str) -> Result<Effect>;

/// The name, its short form, the arguments, what it does, and how.
#[rustfmt::skip]
const COMMANDS: [(&str, &str, &str, &str, Handler); 19] = [
    ("step", "s", "[COUNT]", "run one instruction, or COUNT", Debugger::step_command),
    ("next", "n", "", "step over a call or a trap", Debugger::next),
    ("finish", "f", "", "run until this function returns", Debugger::finish),
    ("trace", "t", "[COUNT]", "step, listing each instruction's effect", Debugger::trace_command),
    ("continue", "c", "", "run on", Debugger::continue_command),
    ("break", "b", "[ADDRESS]", "set a breakpoint, or list them all", Debugger::break_command),
    ("watch", "w", "[read|any] ADDRESS", "stop after a write, a read, or either", Debugger::watch),
    ("delete", "", "[NUMBER]", "remove a breakpoint or watchpoint, or all", Debugger::delete),
    ("registers", "r", "", "the general registers and the PSW", Debugger::registers),
    ("float", "", "", "the floating point registers", Debugger::float),
    ("backtrace", "bt", "", "the calls in progress", Debugger::backtrace),
    ("list", "l", "[ADDRESS [COUNT]]", "disassemble", Debugger::list),
    ("examine", "x", "ADDRESS [COUNT]", "show words of memory", Debugger::examine),
    ("deposit", "d", "ADDRESS VALUE...", "change memory, a register or ps", Debugger::deposit),
    ("mmu", "", "[MODE]", "the page registers", Debugger::mmu),
    ("symbols", "", "[TEXT]", "the names that contain TEXT", Debugger::symbols),
    ("save", "", "FILE", "write a snapshot", Debugger::save),
    ("help", "h", "", "this list", Debugger::help),
    ("quit", "q", "", "leave bc11", |_, _, _| Ok(Effect::Quit)),
];

/// More than this would only repeat the address space.
const MOST_WORDS: u64 = 1 << 15;

/// A count is decimal.
fn count(text: &str, default: u64) -> Result<u64> {
    if text.is_empty() {
        return Ok(default);
    }
    let count = text
        .trim_end_matches('.')
        .parse()
        .ok()
        .filter(|&count| count > 0);
    count.with_context(|| format!("`{text}` is not a count"))
}

/// An address, which may have blanks in it, and the count after it.
fn address_and_count(text: &str, default: u64) -> Result<(&str, u64)> {
    match text.rsplit_once(char::is_whitespace) {
        Some((address, last)) if last.starts_with(|c: char| c.is_ascii_digit()) => {
            Ok((address.trim_end(), count(last, default)?.min(MOST_WORDS)))
        }
        _ => Ok((text, default)),
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

/// The full name of the command that a line begins with, if there is such a command.
pub fn command_name(line: &str) -> Option<&'static str> {
    let (word, _) = first_word(line.trim());
    let mut names = COMMANDS.iter().map(|&(name, short, ..)| (name, short));
    let found = names.find(|&(name, short)| word == name || (word == short && !word.is_empty()));
    found.map(|(name, _)| name)
}

/// Words in a row, by physical or by virtual address.
enum Words {
    Physical(u32),
    Virtual(Place),
}

impl Words {
    fn parse(inspector: Inspector, text: &str) -> Result<Self> {
        Ok(match text.strip_prefix("p:") {
            Some(number) => Self::Physical(address::number(number)? & !1),
            None => {
                let place = address::parse(inspector, text, Space::Data)?.place;
                Self::Virtual(place.at(place.address & !1))
            }
        })
    }

    /// The address of a word as the user would write it, and where it is.
    fn locate(&self, machine: &Machine, index: u64) -> (String, Option<u32>) {
        match *self {
            Self::Physical(start) => {
                let address = start.saturating_add(2 * index as u32);
                (format!("{address:08o}"), Some(address))
            }
            Self::Virtual(Place {
                mode,
                space,
                address,
            }) => {
                let address = address.wrapping_add((2 * index) as u16);
                (
                    format!("{address:06o}"),
                    machine.translate(mode, space, address),
                )
            }
        }
    }
}

impl Debugger {
    pub(crate) fn execute(&mut self, session: &mut dyn Session, line: &str) -> Result<Effect> {
        self.say(format!("> {}", line.replace('\t', " ")));
        let (word, arguments) = first_word(line.trim());
        let wanted = command_name(line);
        let command = COMMANDS.iter().find(|(name, ..)| Some(*name) == wanted);
        let (name, _, usage, _, handler) =
            command.with_context(|| format!("`{word}` is not a command; `help` lists them"))?;
        ensure!(
            !usage.is_empty() || arguments.is_empty(),
            "`{name}` takes no arguments"
        );
        handler(self, session, arguments)
    }

    fn show(&mut self, lines: Vec<String>) -> Result<Effect> {
        self.say(lines.join("\n"));
        Ok(Effect::None)
    }

    fn step_command(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        self.step(session.machine_mut(), count(text, 1)?, false);
        Ok(Effect::Run)
    }

    fn trace_command(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        self.step(session.machine_mut(), count(text, 10)?, true);
        Ok(Effect::Run)
    }

    fn continue_command(&mut self, session: &mut dyn Session, _: &str) -> Result<Effect> {
        self.resume(session.machine_mut());
        Ok(Effect::Run)
    }

    fn next(&mut self, session: &mut dyn Session, _: &str) -> Result<Effect> {
        let inspector = Inspector::new(session);
        let (machine, line) = (inspector.machine, inspector.disassemble(inspector.here()));
        let to = inspector.here().at(line.next());
        let goal = match line.words.first() {
            // JSR through the PC
            Some(0o004700..=0o004777) => Goal::Return {
                to,
                stack: machine.register(SP),
            },
            // Any other JSR, IOT, EMT and TRAP may have arguments after them, and return past those.
            Some(0o004000..=0o004677 | 0o000004 | 0o104000..=0o104777) => Goal::ReturnNear { to },
            _ => return self.step_command(session, ""),
        };
        self.aim(goal, session.machine_mut());
        Ok(Effect::Run)
    }

    fn finish(&mut self, session: &mut dyn Session, _: &str) -> Result<Effect> {
        let inspector = Inspector::new(session);
        let to = *inspector
            .frames()
            .get(1)
            .context("the caller is not known here")?;
        // Out of the kernel, the program's stack is as it was; out of a function, it is shallower.
        let stack = inspector.machine.stack_pointer(to.mode);
        let stack = stack.saturating_add(u16::from(to.mode == inspector.machine.mode()));
        self.aim(Goal::Return { to, stack }, session.machine_mut());
        Ok(Effect::Run)
    }

    fn add(&mut self, trigger: Trigger, kind: &str, place: String) -> Result<Effect> {
        self.last_number += 1;
        let description = format!("{kind} {} at {place}", self.last_number);
        self.say(&description);
        self.points.push(Point {
            number: self.last_number,
            trigger,
            description,
        });
        Ok(Effect::None)
    }

    fn break_command(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        if text.is_empty() {
            let lines = self.points.iter().map(|point| point.description.clone());
            let none = self
                .points
                .is_empty()
                .then(|| "no breakpoints or watchpoints".to_owned());
            return self.show(lines.chain(none).collect());
        }
        let inspector = Inspector::new(session);
        let at = address::parse(inspector, text, Space::Instruction)?;
        ensure!(
            at.place.address.is_multiple_of(2),
            "no instruction starts at an odd address"
        );
        let point = Breakpoint {
            address: at.place.address,
            mode: at.mode,
        };
        self.add(Trigger::Break(point), "breakpoint", at.describe(inspector))
    }

    fn watch(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        let (read, write, text) = match first_word(text) {
            ("read", rest) => (true, false, rest),
            ("any", rest) => (true, true, rest),
            _ => (false, true, text),
        };
        let inspector = Inspector::new(session);
        let at = address::parse(inspector, text, Space::Data)?;
        let length = at.size.unwrap_or(2 - at.place.address % 2).max(1);
        let point = Watchpoint {
            address: at.place.address,
            length,
            mode: at.mode,
            read,
            write,
        };
        self.add(Trigger::Watch(point), "watchpoint", at.describe(inspector))
    }

    fn delete(&mut self, _: &mut dyn Session, text: &str) -> Result<Effect> {
        if text.is_empty() {
            self.delete_all();
        } else {
            let index = self
                .points
                .iter()
                .position(|point| text.parse() == Ok(point.number));
            self.points
                .remove(index.with_context(|| format!("nothing has the number {text}"))?);
        }
        Ok(Effect::None)
    }

    fn registers(&mut self, session: &mut dyn Session, _: &str) -> Result<Effect> {
        self.show(tables::general(Inspector::new(session)))
    }

    fn float(&mut self, session: &mut dyn Session, _: &str) -> Result<Effect> {
        ensure!(
            session.machine().config().floating_point,
            "this machine has no floating point"
        );
        self.show(tables::floating(session.machine()))
    }

    fn backtrace(&mut self, session: &mut dyn Session, _: &str) -> Result<Effect> {
        self.show(Inspector::new(session).backtrace())
    }

    fn list(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        let inspector = Inspector::new(session);
        let (start, count) = address_and_count(if text.is_empty() { "pc" } else { text }, 8)?;
        let mut place = address::parse(inspector, start, Space::Instruction)?.place;
        for _ in 0..count {
            if let Some(symbol) = inspector
                .symbol_at(place)
                .filter(|symbol| symbol.address == place.address)
            {
                self.say(format!("{}:", plain_name(&symbol.name)));
            }
            let line;
            (line, place) = inspector.listing(place);
            self.say(line);
        }
        Ok(Effect::None)
    }

    fn examine(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        const IN_A_LINE: u64 = 6;
        let (start, count) = address_and_count(text, IN_A_LINE)?;
        let (words, machine) = (
            Words::parse(Inspector::new(session), start)?,
            session.machine(),
        );
        for first in (0..count).step_by(IN_A_LINE as usize) {
            let (mut octal, mut characters) = (String::new(), String::new());
            for index in first..count.min(first + IN_A_LINE) {
                let word = words
                    .locate(machine, index)
                    .1
                    .and_then(|address| machine.peek(address));
                octal += &word.map_or("------ ".to_owned(), |word| format!("{word:06o} "));
                let bytes = word.unwrap_or(0).to_le_bytes();
                characters.extend(bytes.map(|byte| {
                    if matches!(byte, b' '..=b'~') {
                        byte.into()
                    } else {
                        '.'
                    }
                }));
            }
            self.say(format!(
                "{}  {octal:42} {characters}",
                words.locate(machine, first).0
            ));
        }
        Ok(Effect::None)
    }

    fn deposit(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        let (target, values) = first_word(text);
        let values: Vec<u16> = values
            .split_whitespace()
            .map(address::word)
            .collect::<Result<_>>()?;
        match (
            REGISTER_NAMES.iter().position(|&name| name == target),
            &values[..],
        ) {
            (_, []) => bail!("`deposit` needs an address or register, and a value"),
            (Some(register), &[value]) => session.machine_mut().set_register(register, value),
            (Some(_), _) => bail!("a register holds one value"),
            (None, &[value]) if target == "ps" => session.machine_mut().set_psw(value),
            (None, _) => {
                let words = Words::parse(Inspector::new(session), target)?;
                for (index, &value) in (0..).zip(&values) {
                    let (name, address) = words.locate(session.machine(), index);
                    let stored =
                        address.and_then(|address| session.machine_mut().poke(address, value).ok());
                    stored.with_context(|| format!("there is nothing at {name}"))?;
                }
            }
        }
        Ok(Effect::None)
    }

    fn mmu(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        let machine = session.machine();
        ensure!(
            machine.config().model.has_mmu(),
            "this machine has no memory management"
        );
        let mode = if text.is_empty() {
            Some(machine.mode())
        } else {
            address::mode(text)
        };
        let mode = mode.context("the modes are kernel, supervisor and user")?;
        self.show(tables::memory_management(machine, mode))
    }

    fn symbols(&mut self, session: &mut dyn Session, text: &str) -> Result<Effect> {
        let inspector = Inspector::new(session);
        ensure!(
            inspector.maps().next().is_some(),
            "this program has no symbols"
        );
        let mut found = Vec::new();
        for (mode, map) in inspector.maps() {
            let symbols = map.symbols().iter();
            let matching = symbols.filter(|symbol| plain_name(&symbol.name).contains(text));
            found.extend(tables::symbols(mode, &matching.collect::<Vec<_>>()));
        }
        ensure!(!found.is_empty(), "no name contains `{text}`");
        self.show(found)
    }

    fn save(&mut self, _: &mut dyn Session, text: &str) -> Result<Effect> {
        ensure!(!text.is_empty(), "`save` needs a file's name");
        Ok(Effect::Save(text.into()))
    }

    fn help(&mut self, _: &mut dyn Session, _: &str) -> Result<Effect> {
        for (name, short, usage, description, _) in COMMANDS {
            self.say(format!(
                "{short:2} {:29} {description}",
                format!("{name} {usage}")
            ));
        }
        self.say("An address is octal, a register or a name: 1000, sp+2, main, u:i:200, p:1000.");
        Ok(Effect::None)
    }
}
