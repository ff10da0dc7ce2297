//! Compiles a program for one address space and runs it to its HALT.

use bc11_backend::{Layout, Options, Program, compile};
use bc11_emu::formats::Tape;
use bc11_emu::{Budget, Config, Machine, Model, Stop};

pub(crate) fn options() -> Options {
    Options::new(Layout::Single { origin: 0o1000 })
}

pub(crate) struct Run {
    pub(crate) program: Program,
    pub(crate) machine: Machine,
}

impl Run {
    pub(crate) fn try_of(ir: &str, model: Model) -> Result<Self, String> {
        Self::try_with(ir, &options(), model)
    }

    pub(crate) fn try_with(ir: &str, options: &Options, model: Model) -> Result<Self, String> {
        let program = compile(ir, options).map_err(|error| error.to_string())?;
        let mut machine = Machine::new(Config::new(model).with_memory(64 << 10)).unwrap();
        // Nothing may rely on memory or registers that it has not set.
        machine.memory_mut()[0o1000..].fill(0xa5);
        (0..6).for_each(|register| machine.set_register(register, 0xdead));
        machine
            .load_tape(&Tape::parse(&program.to_tape().unwrap()).unwrap())
            .unwrap();
        machine.devices_mut().console.set_character_time(0);
        machine.start(program.entry);
        match machine.run(Budget::instructions(200_000_000)) {
            Stop::Halt if machine.pc() > program.entry && machine.register(6) == 0o157400 => {
                Ok(Self { program, machine })
            }
            stop => Err(format!("{stop} after {:?}", machine.history())),
        }
    }

    /// What it wrote on the console.
    pub(crate) fn printed(mut self) -> String {
        String::from_utf8_lossy(&self.machine.devices_mut().console.take_output()).into_owned()
    }

    /// The contents of a global variable.
    pub(crate) fn variable(&self, name: &str) -> &[u8] {
        let symbol = self.program.symbols.named(name).unwrap();
        &self.machine.memory()[symbol.address.into()..][..symbol.size.into()]
    }
}
