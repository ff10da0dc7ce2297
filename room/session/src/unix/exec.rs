//! Replacing a process's program.

use bc11_emu::formats::{Aout, AoutError, Layout};
use bc11_emu::symbols::{Section, Symbol, SymbolMap};
use bc11_emu::{Fp11, Model};
use serde::{Deserialize, Serialize};

use super::Unix;
use super::errno::Errno;
use super::memory::Segments;

/// The most bytes that the arguments and the environment may have together.
const ARGUMENT_BYTES: usize = 5120;
/// User mode, now and before.
const USER_PSW: u16 = 0o170000;

/// A program that has run.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Program {
    pub(super) name: String,
    pub(super) instructions: u64,
    pub(super) symbols: SymbolMap,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error("the arguments are longer than the {ARGUMENT_BYTES} bytes that V7 allows")]
    Arguments,
    #[error("the program leaves no room for a stack")]
    TooLarge,
    #[error("the program needs separate I and D space, which the {0} lacks")]
    NeedsSeparateSpaces(Model),
}

impl Unix {
    /// The `exec` and `exece` calls. The lists are addresses, or 0.
    pub(super) fn exec(
        &mut self,
        name: u16,
        arguments: u16,
        environment: u16,
    ) -> Result<(), Errno> {
        let bytes = self.root.read_program(&self.path(name)?)?;
        let program = Aout::parse(&bytes).map_err(|error| match error {
            AoutError::TooLarge => Errno::NoMemory,
            _ => Errno::NotExecutable,
        })?;
        let (arguments, environment) = (self.strings(arguments)?, self.strings(environment)?);
        self.load(&self.string(name)?, &program, &arguments, &environment)
            .map_err(|refusal| match refusal {
                Refusal::Arguments => Errno::ArgumentsTooLong,
                Refusal::TooLarge | Refusal::NeedsSeparateSpaces(_) => Errno::NoMemory,
            })
    }

    fn strings(&self, mut list: u16) -> Result<Vec<Vec<u8>>, Errno> {
        let mut strings = Vec::new();
        let mut bytes = 0;
        while list != 0 && self.word(list)? != 0 {
            let string = self.string(self.word(list)?)?;
            bytes += string.len() + 1;
            if bytes > ARGUMENT_BYTES {
                return Err(Errno::ArgumentsTooLong);
            }
            strings.push(string);
            list = list.wrapping_add(2);
        }
        Ok(strings)
    }

    pub(super) fn load(
        &mut self,
        name: &[u8],
        program: &Aout,
        arguments: &[Vec<u8>],
        environment: &[Vec<u8>],
    ) -> Result<(), Refusal> {
        let model = self.machine.config().model;
        if program.layout == Layout::Separate && !model.has_split_spaces() {
            return Err(Refusal::NeedsSeparateSpaces(model));
        }
        let stack = first_stack(arguments, environment).ok_or(Refusal::Arguments)?;
        let sp = (stack.len() as u16).wrapping_neg();
        let segments = Segments::of(program, sp).ok_or(Refusal::TooLarge)?;

        let memory = self.machine.memory_mut();
        memory.fill(0);
        for (address, bytes) in [
            (segments.text_base(), &program.text),
            (program.data_address(), &program.data),
            (sp.into(), &stack),
        ] {
            memory[address..][..bytes.len()].copy_from_slice(bytes);
        }
        segments.map(&mut self.machine);
        self.machine.set_psw(USER_PSW);
        for (number, value) in [0, 0, 0, 0, 0, 0, sp, program.entry & !1]
            .into_iter()
            .enumerate()
        {
            self.machine.set_register(number, value);
        }
        *self.machine.floating_point_mut() = Fp11::default();

        self.current.segments = segments;
        self.current.program = self.enrol(name, program);
        self.current.signals.forget_handlers();
        self.current.descriptors.close_on_exec();
        self.release_files();
        Ok(())
    }

    /// The program's place in the list, which has one entry for each name.
    fn enrol(&mut self, path: &[u8], program: &Aout) -> usize {
        let name = path
            .rsplit(|&byte| byte == b'/')
            .next()
            .unwrap_or(path)
            .escape_ascii()
            .to_string();
        let known = self
            .programs
            .iter()
            .position(|program| program.name == name);
        let place = known.unwrap_or_else(|| {
            self.programs.push(Program {
                name,
                instructions: 0,
                symbols: SymbolMap::default(),
            });
            self.programs.len() - 1
        });
        self.programs[place].symbols = symbol_map(program);
        place
    }
}

/// The count, the two lists of pointers with a zero after each, the strings, and a last zero word.
fn first_stack(arguments: &[Vec<u8>], environment: &[Vec<u8>]) -> Option<Vec<u8>> {
    let mut strings: Vec<u8> = arguments
        .iter()
        .chain(environment)
        .flat_map(|string| string.iter().copied().chain([0]))
        .collect();
    if strings.len() > ARGUMENT_BYTES {
        return None;
    }
    strings.resize(strings.len().next_multiple_of(2) + 2, 0);
    let mut address = (strings.len() as u16).wrapping_neg();
    let mut words = vec![arguments.len() as u16];
    for list in [arguments, environment] {
        for string in list {
            words.push(address);
            address += string.len() as u16 + 1;
        }
        words.push(0);
    }
    Some(
        words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .chain(strings)
            .collect(),
    )
}

/// An a.out gives no sizes, so each external symbol reaches to the next in its section.
fn symbol_map(program: &Aout) -> SymbolMap {
    const EXTERNAL_TEXT: u16 = 0o42;
    const EXTERNAL_DATA: u16 = 0o43;
    const EXTERNAL_BSS: u16 = 0o44;
    let has_externals = program
        .symbols
        .iter()
        .any(|symbol| symbol.kind == EXTERNAL_TEXT);
    // An assembly program may declare nothing global.
    let kind_of = |kind: u16| if has_externals { kind } else { kind | 0o40 };
    let mut symbols = Vec::new();
    for (section, kinds, end) in [
        (Section::Text, &[EXTERNAL_TEXT][..], program.text.len()),
        (Section::Data, &[EXTERNAL_DATA, EXTERNAL_BSS], program.end()),
    ] {
        let named = program
            .symbols
            .iter()
            .filter(|symbol| kinds.contains(&kind_of(symbol.kind)) && !symbol.name.is_empty());
        let mut sorted: Vec<_> = named.collect();
        sorted.sort_by_key(|symbol| symbol.value);
        let ends = sorted
            .iter()
            .skip(1)
            .map(|symbol| symbol.value)
            .chain([end as u16]);
        symbols.extend(sorted.iter().zip(ends).map(|(symbol, end)| {
            Symbol::new(
                &symbol.name,
                section,
                symbol.value,
                end.saturating_sub(symbol.value),
            )
        }));
    }
    SymbolMap::new(symbols)
}
