//! Runs an image's program as a Seventh Edition process.

use bc11_emu::formats::Aout;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Mode, Model, Space};
use bc11_host::{Captured, Console, Progress, Session, Unix, run_captured};
use bc11_images::{HEAP_STATISTICS, Image, Program};

pub(crate) const DIALECTS: [&str; 4] = ["v7", "ultrix", "bsd", "gnu"];

/// The instructions after which a program is taken to be stuck.
const PATIENCE: u64 = 300_000_000;

pub(crate) fn bc(dialect: &str) -> &'static Image {
    Image::find(Program::Bc, dialect).unwrap()
}

pub(crate) struct Process {
    pub(crate) unix: Unix,
    image: &'static Image,
}

impl Process {
    /// Starts a program that sees this package's folder as the root.
    pub(crate) fn start(image: &'static Image, arguments: &[&str]) -> Self {
        let program = Aout::parse(&image.a_out()).unwrap();
        let arguments = [&[image.name()], arguments].concat();
        let root = Some(env!("CARGO_MANIFEST_DIR").as_ref());
        let unix = Unix::new(Model::PDP11_70, &program, &arguments, root, Console::Pipe).unwrap();
        Self { unix, image }
    }

    /// Runs to the end of `input`.
    pub(crate) fn finish(mut self, input: &str) -> Captured {
        let captured = run_captured(&mut self.unix, input.as_bytes(), PATIENCE);
        let ending = captured.ending.as_ref().expect("it never ended");
        assert_eq!(ending.explanation, None);
        captured
    }

    /// Runs `input` until the program waits for more, and returns what it wrote to both streams.
    pub(crate) fn converse(&mut self, input: &str) -> String {
        self.unix.send(input.as_bytes());
        let end = self.unix.machine().instructions() + PATIENCE;
        let mut progress = Progress::Running;
        while progress == Progress::Running && self.unix.machine().instructions() < end {
            progress = self.unix.run(Budget::instructions(PATIENCE));
        }
        assert_eq!(progress, Progress::Idle { until: None });
        let pieces = self.unix.take_output().into_iter();
        String::from_utf8(pieces.flat_map(|piece| piece.bytes).collect()).unwrap()
    }

    pub(crate) fn free_heap(&self) -> u16 {
        let symbols: SymbolMap = self.image.symbols().parse().unwrap();
        let address = symbols.named(HEAP_STATISTICS).unwrap().address;
        let [in_use, _peak, capacity] = [0, 2, 4].map(|offset| {
            let machine = self.unix.machine();
            let word = machine.peek_virtual(Mode::User, Space::Data, address + offset);
            word.unwrap()
        });
        capacity - in_use
    }
}
