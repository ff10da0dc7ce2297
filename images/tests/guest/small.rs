//! The small tape, on an 11/40 with 56 KB. Nothing guards its stack, so its limits must.

use bc11_emu::devices::DeviceKind;
use bc11_emu::formats::Tape;
use bc11_emu::{Budget, Config, Machine, Model, Stop};
use bc11_images::{Image, Program, SMALL_TAPE};

struct Small(Machine);

impl Small {
    fn start(switches: u32) -> Self {
        let config = Config::new(Model::PDP11_40).with_memory(56 << 10);
        Self::start_on(config, SMALL_TAPE, switches)
    }

    fn start_on(config: Config, tape: &[u8], switches: u32) -> Self {
        let mut machine = Machine::new(config).unwrap();
        let tape = Tape::parse(tape).unwrap();
        machine.load_tape(&tape).unwrap();
        machine.set_program_switches(switches);
        machine.devices_mut().console.set_character_time(0);
        machine.start(tape.start.unwrap());
        let mut small = Self(machine);
        small.settle();
        small
    }

    fn settle(&mut self) {
        let mut stop = Stop::Device;
        while matches!(stop, Stop::Device | Stop::Idle { until: Some(_) }) {
            stop = self.0.run(Budget::instructions(50_000_000));
        }
        assert_eq!(stop, Stop::Idle { until: None });
    }

    /// Types a line, and gives what follows its echo.
    fn answer(&mut self, line: &str) -> String {
        for key in line.bytes().chain([b'\r']) {
            self.0.devices_mut().console.send(&[key]);
            self.settle();
        }
        let printed = String::from_utf8(self.0.devices_mut().console.take_output()).unwrap();
        printed.strip_prefix(line).expect(&printed).trim().into()
    }
}

#[test]
fn it_holds_a_thousand_digits_and_the_library() {
    let mut small = Small::start(1);
    assert_eq!(small.answer("4 * a(1)"), "3.14159265358979323844");
    assert_eq!(small.answer("scale = 0; x = 7 ^ 1200; x * x / x - x"), "0");
}

#[test]
fn the_tapes_run_on_a_qbus_without_switches_or_a_reader() {
    let full = Image::find(Program::Bc, "v7").unwrap().tape();
    for (model, tape) in [(Model::PDP11_23, SMALL_TAPE), (Model::PDP11_73, full)] {
        let config = Config::new(model).with_device(DeviceKind::READER, false);
        for (switches, scale) in [(0, "0"), (1, "20")] {
            assert_eq!(
                Small::start_on(config, tape, switches).answer("scale"),
                scale,
                "{model}"
            );
        }
    }
}

#[test]
fn its_variables_survive_the_end_of_its_heap_and_of_its_nesting() {
    let mut small = Small::start(0);
    small.answer("x = 2; while (1) x = x * x");
    let before = small.answer("x % 9973");
    let nests =
        ["(", "f(", "a[x=", "1+2*3^(", "{"].map(|opening| opening.repeat(245 / opening.len()));
    for line in nests {
        small.answer(&format!("{line};}}"));
        assert_eq!(small.answer("x % 9973"), before, "{line}");
    }
    let message = small.answer("while (1) a[i++] = i");
    assert_eq!(message.to_lowercase().matches("out of memory").count(), 1);
    assert_eq!(small.answer("a[7]"), "7");
}
