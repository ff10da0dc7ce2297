//! The debugger's commands.

use anyhow::{Context, Result, bail, ensure};
use bc11_emu::{Breakpoint, Machine, Space, Watchpoint};
use bc11_session::Session;

use super::assemble::{assemble, is_assembly};
use super::condition::Condition;
use super::{Debugger, Effect, Goal, Inspector, Place, Point, REGISTER_NAMES, SP, Trigger};
use super::{address, plain_name, tables};
use crate::timeline::Timeline;

type Handler = fn(&mut Debugger, &mut Timeline, &str) -> Result<Effect>;

/// The name, its short form, the arguments, what it does, and how.
#[rustfmt::skip]
const COMMANDS: [(&str, &str, &str, &str, Handler); 22] = [
    ("step", "s", "[COUNT]", "run one instruction, or COUNT", Debugger::step_command),
    ("next", "n", "", "step over a call or a trap", Debugger::next),
    ("finish", "f", "", "run until this function returns", Debugger::finish),
    ("trace", "t", "[COUNT]", "step, listing each instruction's effect", Debugger::trace_command),
    ("continue", "c", "", "run on", Debugger::continue_command),
    ("back", "", "[COUNT]", "undo one instruction, or COUNT", Debugger::back),
    ("reverse-continue", "rc", "", "go back to the last break or watchpoint", Debugger::reverse_continue),
    ("history", "", "", "how far back and forward the run is known", Debugger::history),
    ("break", "b", "[ADDRESS]", "set a breakpoint, or list them all", Debugger::break_command),
    ("watch", "w", "[read|any] ADDRESS", "stop after a write, a read, or either", Debugger::watch),
    ("delete", "", "[NUMBER]", "remove a breakpoint or watchpoint, or all", Debugger::delete),
    ("registers", "r", "", "the general registers and the PSW", Debugger::registers),
    ("float", "", "", "the floating point registers", Debugger::float),
    ("backtrace", "bt", "", "the calls in progress", Debugger::backtrace),
    ("list", "l", "[ADDRESS [COUNT]]", "disassemble", Debugger::list),
    ("examine", "x", "ADDRESS [COUNT]", "show words of memory", Debugger::examine),
    ("deposit", "d", "ADDRESS VALUE...", "store words or instructions; set a register", Debugger::deposit),
    ("mmu", "", "[MODE]", "the page registers", Debugger::mmu),
    ("symbols", "", "[TEXT]", "the names that contain TEXT", Debugger::symbols),
    ("save", "", "FILE", "write a snapshot", Debugger::save),
    ("help", "h", "", "this list", Debugger::help),
    ("quit", "q", "", "leave bc11", |_, _, _| Ok(Effect::Quit)),
];

/// More than this would only repeat the address space.
const MOST_WORDS: u64 = 1 << 15;

/// A count is decimal.
pub(super) fn count(text: &str, default: u64) -> Result<u64> {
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

/// What comes before a word `if`, and the condition after it.
fn split_condition(text: &str) -> (&str, Option<&str>) {
    let is_word = |&(at, _): &(usize, &str)| {
        text[..at].ends_with(char::is_whitespace)
            && !text[at + 2..].starts_with(|next: char| !next.is_whitespace())
    };
    match text.match_indices("if").find(is_word) {
        Some((at, _)) => (text[..at].trim_end(), Some(text[at + 2..].trim())),
        None => (text, None),
    }
}

/// Whether a line is a deposit of instructions, in which a `#` may mark an operand.
pub(crate) fn deposits_assembly(line: &str) -> bool {
    let (_, arguments) = first_word(line.trim());
    command_name(line) == Some("deposit") && is_assembly(first_word(arguments).1)
}

/// Words in a row, by physical or by virtual address.
enum Words {
    Physical(u32),
    Virtual(Place),
}

impl Words {
    fn parse(inspector: Inspector, text: &str, usual_space: Space) -> Result<Self> {
        Ok(match text.strip_prefix("p:") {
            Some(number) => Self::Physical(address::number(number)? & !1),
            None => {
                let place = address::parse(inspector, text, usual_space)?.place;
                Self::Virtual(place.at(place.address & !1))
            }
        })
    }

    fn store(&self, session: &mut Timeline, values: &[u16]) -> Result<()> {
        for (index, &value) in (0..).zip(values) {
            let (name, address) = self.locate(session.machine(), index);
            let address = address.filter(|&address| session.machine().peek(address).is_some());
            let stored =
                address.and_then(|address| session.machine_mut().poke(address, value).ok());
            stored.with_context(|| format!("there is nothing at {name}"))?;
        }
        Ok(())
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
    pub(crate) fn execute(&mut self, session: &mut Timeline, line: &str) -> Result<Effect> {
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
        let was_in_past = session.is_in_past();
        let effect = handler(self, session, arguments);
        if was_in_past && !session.is_in_past() && matches!(effect, Ok(Effect::None)) {
            self.say("this is now the present: what came after it is forgotten");
        }
        effect
    }

    fn show(&mut self, lines: Vec<String>) -> Result<Effect> {
        self.say(lines.join("\n"));
        Ok(Effect::None)
    }

    fn step_command(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
        self.step(session, count(text, 1)?, false);
        Ok(Effect::Run)
    }

    fn trace_command(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
        self.step(session, count(text, 10)?, true);
        Ok(Effect::Run)
    }

    fn continue_command(&mut self, session: &mut Timeline, _: &str) -> Result<Effect> {
        self.resume(session);
        Ok(Effect::Run)
    }

    fn next(&mut self, session: &mut Timeline, _: &str) -> Result<Effect> {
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
        self.aim(goal, session);
        Ok(Effect::Run)
    }

    fn finish(&mut self, session: &mut Timeline, _: &str) -> Result<Effect> {
        let inspector = Inspector::new(session);
        let to = *inspector
            .frames()
            .get(1)
            .context("the caller is not known here")?;
        // Out of the kernel, the program's stack is as it was; out of a function, it is shallower.
        let stack = inspector.machine.stack_pointer(to.mode);
        let stack = stack.saturating_add(u16::from(to.mode == inspector.machine.mode()));
        self.aim(Goal::Return { to, stack }, session);
        Ok(Effect::Run)
    }

    fn add(
        &mut self,
        inspector: Inspector,
        trigger: Trigger,
        place: String,
        condition: Option<&str>,
    ) -> Result<Effect> {
        let kind = match trigger {
            Trigger::Break(_) => "breakpoint",
            Trigger::Watch(_) => "watchpoint",
        };
        let proviso = condition
            .map(|text| format!(" if {text}"))
            .unwrap_or_default();
        let condition = condition
            .map(|text| Condition::parse(inspector, text))
            .transpose()?;
        self.last_number += 1;
        let description = format!("{kind} {} at {place}{proviso}", self.last_number);
        self.say(&description);
        self.points.push(Point {
            number: self.last_number,
            trigger,
            condition,
            description,
        });
        Ok(Effect::None)
    }

    fn break_command(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
        if text.is_empty() {
            let lines = self.points.iter().map(|point| point.description.clone());
            let none = self
                .points
                .is_empty()
                .then(|| "no breakpoints or watchpoints".to_owned());
            return self.show(lines.chain(none).collect());
        }
        let (inspector, (text, condition)) = (Inspector::new(session), split_condition(text));
        for at in address::parse_code(inspector, text)? {
            ensure!(
                at.place.address.is_multiple_of(2),
                "no instruction starts at an odd address"
            );
            let point = Breakpoint {
                address: at.place.address,
                mode: at.mode,
            };
            let place = at.describe(inspector);
            self.add(inspector, Trigger::Break(point), place, condition)?;
        }
        Ok(Effect::None)
    }

    fn watch(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
        let (read, write, text) = match first_word(text) {
            ("read", rest) => (true, false, rest),
            ("any", rest) => (true, true, rest),
            _ => (false, true, text),
        };
        let (inspector, (text, condition)) = (Inspector::new(session), split_condition(text));
        let at = address::parse(inspector, text, Space::Data)?;
        let length = at.size.unwrap_or(2 - at.place.address % 2).max(1);
        let point = Watchpoint {
            address: at.place.address,
            length,
            mode: at.mode,
            read,
            write,
        };
        self.add(
            inspector,
            Trigger::Watch(point),
            at.describe(inspector),
            condition,
        )
    }

    fn delete(&mut self, _: &mut Timeline, text: &str) -> Result<Effect> {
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

    fn registers(&mut self, session: &mut Timeline, _: &str) -> Result<Effect> {
        self.show(tables::general(Inspector::new(session)))
    }

    fn float(&mut self, session: &mut Timeline, _: &str) -> Result<Effect> {
        ensure!(
            session.machine().config().floating_point,
            "this machine has no floating point"
        );
        self.show(tables::floating(session.machine()))
    }

    fn backtrace(&mut self, session: &mut Timeline, _: &str) -> Result<Effect> {
        self.show(Inspector::new(session).backtrace())
    }

    fn list(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
        let inspector = Inspector::new(session);
        let (start, count) = address_and_count(if text.is_empty() { "pc" } else { text }, 8)?;
        let mut place = address::parse_code(inspector, start)?[0].place;
        let mut source = None;
        for _ in 0..count {
            if let Some(symbol) = inspector
                .symbol_at(place)
                .filter(|symbol| symbol.address == place.address)
            {
                self.say(format!("{}:", plain_name(&symbol.name)));
            }
            if std::mem::replace(&mut source, inspector.source_line(place)) != source {
                self.say_source(source.clone());
            }
            let line;
            (line, place) = inspector.listing(place);
            self.say(line);
        }
        Ok(Effect::None)
    }

    fn examine(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
        const IN_A_LINE: u64 = 6;
        let (start, count) = address_and_count(text, IN_A_LINE)?;
        let (words, machine) = (
            Words::parse(Inspector::new(session), start, Space::Data)?,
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

    fn deposit(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
        let (target, values) = first_word(text);
        if is_assembly(values) {
            return self.deposit_assembly(session, target, values);
        }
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
                Words::parse(Inspector::new(session), target, Space::Data)?
                    .store(session, &values)?;
            }
        }
        Ok(Effect::None)
    }

    /// Lists what it has stored, which shows where the next instruction would go.
    fn deposit_assembly(
        &mut self,
        session: &mut Timeline,
        target: &str,
        text: &str,
    ) -> Result<Effect> {
        ensure!(
            target != "ps" && !REGISTER_NAMES.contains(&target),
            "a register takes a number; to store an instruction where it points, write `{target}+0`"
        );
        let words = Words::parse(Inspector::new(session), target, Space::Instruction)?;
        let Words::Virtual(start) = words else {
            bail!("an instruction needs a virtual address");
        };
        let values = assemble(Inspector::new(session), start.address, text)?;
        words.store(session, &values)?;
        let mut stored = 0;
        while stored < 2 * values.len() {
            let place = start.at(start.address.wrapping_add(stored as u16));
            let (line, next) = Inspector::new(session).listing(place);
            self.say(line);
            stored += usize::from(next.address.wrapping_sub(place.address));
        }
        Ok(Effect::None)
    }

    fn mmu(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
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

    fn symbols(&mut self, session: &mut Timeline, text: &str) -> Result<Effect> {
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

    fn save(&mut self, _: &mut Timeline, text: &str) -> Result<Effect> {
        ensure!(!text.is_empty(), "`save` needs a file's name");
        Ok(Effect::Save(text.into()))
    }

    fn help(&mut self, _: &mut Timeline, _: &str) -> Result<Effect> {
        for (name, short, usage, description, _) in COMMANDS {
            self.say(format!(
                "{short:2} {:29} {description}",
                format!("{name} {usage}")
            ));
        }
        self.say("An address is octal, a register or a name: 1000, sp+2, main, u:i:200, p:1000.");
        self.say("For example: `break 1004 if r0 == 2`, `deposit 1000 mov #3,r0; sob r0,.`");
        Ok(Effect::None)
    }
}
