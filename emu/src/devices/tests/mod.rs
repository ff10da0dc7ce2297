//! The devices as a program sees them, through their registers.

use super::*;
use crate::{Budget, Config, Machine, Model, Stop};

const DONE: u16 = 0o200;
const ENABLE: u16 = 0o100;
const ERROR: u16 = 0o100000;
const BUFFER: u16 = 0o10000;

/// A machine that waits at priority 0, and whose every vector leads to a HALT just after it.
struct Bench(Machine);

impl Bench {
    fn new() -> Self {
        let mut bench =
            Self(Machine::new(Config::new(Model::PDP11_40).with_memory(0o100000)).unwrap());
        for vector in (0o60..0o310).step_by(4) {
            bench.set(vector, vector + 2);
        }
        // WAIT; BR .-2, and then MOV (R1),R0; HALT.
        for (address, word) in (0o1000..).step_by(2).zip([1, 0o776, 0o011100, 0]) {
            bench.set(address, word);
        }
        bench
    }

    fn with_pack(drive: DriveType, sectors: u16) -> Self {
        let words = (0..sectors).flat_map(|sector| vec![sector + 1; drive.sector_bytes() / 2]);
        let pack = Pack::new(drive, words.flat_map(u16::to_le_bytes).collect()).unwrap();
        let mut bench = Self::new();
        bench.devices().mount(0, pack).unwrap();
        bench
    }

    fn devices(&mut self) -> &mut Devices {
        self.0.devices_mut()
    }

    fn physical(address: u16) -> u32 {
        u32::from(address) | if address >= 0o160000 { 0o600000 } else { 0 }
    }

    fn set(&mut self, address: u16, value: u16) {
        self.0.poke(Self::physical(address), value).unwrap();
    }

    fn peek(&self, address: u16) -> u16 {
        self.0.peek(Self::physical(address)).unwrap()
    }

    fn run_from(&mut self, pc: u16, psw: u16) -> Stop {
        self.0.set_register(6, 0o1000);
        self.0.set_pc(pc);
        self.0.set_psw(psw);
        self.0.run(Budget::time(SECOND))
    }

    /// Reads a register as a program does, side effects and all.
    fn read(&mut self, address: u16) -> u16 {
        self.0.set_register(1, address);
        assert_eq!(self.run_from(0o1004, 0o340), Stop::Halt);
        self.0.register(0)
    }

    /// Waits, and gives the vector of the interrupt that ends the wait, if one does.
    fn wait(&mut self) -> Option<u16> {
        let mut stop = self.run_from(0o1000, 0);
        while matches!(stop, Stop::Idle { until: Some(_) } | Stop::Device) {
            stop = self.0.run(Budget::time(SECOND));
        }
        (stop == Stop::Halt).then(|| self.0.pc() - 4)
    }

    /// Runs an RK11 function to its interrupt, and gives the error register.
    fn rk(&mut self, function: u16, disk_address: u16, words: u16) -> u16 {
        self.set(0o177406, words.wrapping_neg());
        self.set(0o177410, BUFFER);
        self.set(0o177412, disk_address);
        self.set(0o177404, ENABLE | function << 1 | 1);
        assert_eq!(self.wait(), Some(0o220));
        self.peek(0o177402)
    }

    /// Runs an RL11 function to its interrupt, and gives the error bits.
    fn rl(&mut self, function: u16, disk_address: u16, words: u16) -> u16 {
        self.set(0o174402, BUFFER);
        self.set(0o174404, disk_address);
        self.set(0o174406, words.wrapping_neg());
        self.set(0o174400, ENABLE | function << 1);
        assert_eq!(self.wait(), Some(0o160));
        self.peek(0o174400) & 0o176000
    }
}

#[test]
fn a_line_holds_each_byte_until_the_last_is_read() {
    for (status, vector) in [(0o177560, 0o60), (0o176500, 0o300)] {
        let mut bench = Bench::new();
        let Devices {
            console,
            second_line,
            ..
        } = bench.devices();
        let line = if vector == 0o60 { console } else { second_line };
        line.send(b"a\xff");
        line.send_break();
        bench.set(status, ENABLE);
        for expected in [0o120000, 0o141, 0o377] {
            assert_eq!(bench.wait(), Some(vector));
            assert_eq!(bench.wait(), None, "one interrupt for each byte");
            assert_eq!(bench.read(status + 2), expected);
            assert_eq!(bench.peek(status), ENABLE);
        }
        assert_eq!(bench.wait(), None);
    }
}

#[test]
fn a_reset_loses_no_input() {
    let mut bench = Bench::new();
    bench.devices().console.send(b"x");
    bench.wait();
    bench.0.reset();
    assert_eq!(bench.peek(0o177560), 0);
    bench.wait();
    assert_eq!(bench.read(0o177562), b'x'.into());
}

#[test]
fn a_transmitter_takes_its_character_time_and_waits_for_the_host() {
    let mut bench = Bench::new();
    bench.devices().console.set_baud(Some(110));
    bench.devices().console.set_output_limit(2);
    bench.set(0o177564, ENABLE);
    assert_eq!(bench.wait(), Some(0o64), "enabling while done interrupts");
    bench.set(0o177566, 0o207);
    assert_eq!(bench.wait(), Some(0o64));
    assert_eq!(bench.0.now() / MILLISECOND, 100);
    bench.set(0o177566, 0o101);
    assert_eq!(bench.wait(), None);
    assert_eq!(bench.devices().console.take_output(), [0o207, 0o101]);
    assert_eq!(bench.wait(), Some(0o64));
}

#[test]
fn the_clock_ticks_with_the_mains_and_interrupts_only_then() {
    let mut bench = Bench::new();
    assert_eq!(bench.peek(0o177546), DONE);
    bench.set(0o177546, 0);
    assert_eq!(bench.peek(0o177546), 0);
    bench.0.pass_time(17 * MILLISECOND);
    assert_eq!(bench.peek(0o177546), DONE);
    bench.set(0o177546, DONE | ENABLE);
    for _ in 1..60 {
        assert_eq!(bench.wait(), Some(0o100));
    }
    assert_eq!(bench.0.now() / MILLISECOND, 1000);
}

#[test]
fn the_reader_fetches_a_byte_at_a_time_until_the_tape_ends() {
    let mut bench = Bench::new();
    assert_eq!(bench.peek(0o177550), ERROR);
    bench.devices().reader.mount(vec![0o377]);
    for status in [DONE, ERROR] {
        bench.set(0o177550, ENABLE | 1);
        assert_eq!(bench.peek(0o177550), ENABLE | 0o4000);
        assert_eq!(bench.wait(), Some(0o70));
        assert_eq!(bench.peek(0o177550), ENABLE | status);
        assert_eq!(bench.read(0o177552), 0o377);
    }
}

#[test]
fn the_punch_keeps_eight_bits_and_the_printer_seven() {
    let mut bench = Bench::new();
    assert_eq!(bench.peek(0o177514), ERROR | DONE);
    bench.devices().punch.attach();
    bench.devices().printer.attach();
    for (status, vector) in [(0o177554, 0o74), (0o177514, 0o200)] {
        bench.set(status + 2, 0o301);
        bench.set(status, ENABLE);
        assert_eq!(bench.peek(status), ENABLE);
        assert_eq!(bench.wait(), Some(vector));
    }
    assert_eq!(bench.devices().punch.take_output(), [0o301]);
    assert_eq!(bench.devices().printer.take_output(), [0o101]);
}

#[test]
fn an_rk_transfer_crosses_tracks_and_reads_zeros_past_a_short_image() {
    let mut bench = Bench::with_pack(DriveType::Rk05, 13);
    bench.set(BUFFER + 1024, 0o777);
    assert_eq!(bench.rk(2, 11, 513), 0);
    assert_eq!(
        [0, 512, 1024].map(|at| bench.peek(BUFFER + at)),
        [12, 13, 0]
    );
    let registers = [0o177406, 0o177410, 0o177412].map(|register| bench.peek(register));
    assert_eq!(registers, [0, BUFFER + 1026, 0o22]);
}

#[test]
fn an_rk_write_fills_its_sector_and_is_reported() {
    let mut bench = Bench::with_pack(DriveType::Rk05, 2);
    bench
        .devices()
        .pack_mut(DriveType::Rk05, 0)
        .unwrap()
        .report_writes();
    bench.set(BUFFER, 0o52525);
    assert_eq!(bench.rk(1, 1, 1), 0);
    assert_eq!(
        (bench.rk(3, 1, 256), bench.rk(3, 0, 1)),
        (0, 1),
        "write check"
    );
    let pack = bench.devices().pack_mut(DriveType::Rk05, 0).unwrap();
    assert_eq!(pack.take_writes().pop(), Some(512..1024));
    assert_eq!(pack.image()[510..516], [1, 0, 0x55, 0x55, 0, 0]);
}

#[test]
fn rk_errors_have_their_bits() {
    for (function, disk_address, words, error) in [
        (2, 0o20000, 1, 0o200),             // no such drive
        (2, 203 << 5, 1, 0o100),            // no such cylinder
        (2, 12, 1, 0o40),                   // no such sector
        (2, 202 << 5 | 0o33, 257, 0o40000), // past the end
        (2, 0, 0o40000, 0o2000),            // no such memory
        (1, 0, 1, 0o20000),                 // write-locked
    ] {
        let mut bench = Bench::with_pack(DriveType::Rk05, 1);
        assert_eq!(bench.rk(7, 0, 0), 0);
        assert_eq!(bench.rk(function, disk_address, words), error);
        assert_eq!(bench.peek(0o177404) & 0o140000, 0o140000);
        bench.set(0o177404, 1);
        assert_eq!((bench.peek(0o177402), bench.peek(0o177404)), (0, DONE));
    }
}

#[test]
fn an_rk_seek_interrupts_at_once_and_again_on_arrival() {
    let mut bench = Bench::with_pack(DriveType::Rk05, 1);
    bench.rk(4, 100 << 5, 0);
    assert_eq!(
        (bench.peek(0o177404) & 0o20000, bench.peek(0o177400) & 0o100),
        (0, 0)
    );
    assert_eq!(bench.wait(), Some(0o220));
    assert_eq!(
        (bench.peek(0o177404) & 0o20000, bench.peek(0o177400) & 0o100),
        (0o20000, 0o100)
    );
    assert_eq!(bench.wait(), None);
}

#[test]
fn an_rl_seeks_by_distance_and_stops_at_the_end_of_the_track() {
    let mut bench = Bench::with_pack(DriveType::Rl02, 400);
    assert_eq!(bench.rl(2, 0o13, 0), 0);
    assert_eq!(bench.read(0o174406), 0o235);
    bench.rl(3, 3 << 7 | 0o5, 0);
    bench.rl(3, 1 << 7 | 0o21, 0);
    bench.rl(4, 0, 0);
    assert_eq!(
        [(); 2].map(|()| bench.read(0o174406) >> 6),
        [5, 0],
        "cylinder 2, head 1"
    );
    assert_eq!(
        bench.rl(6, 0, 1),
        0o112000,
        "another track's header is not found"
    );
    assert_eq!(bench.rl(6, 5 << 6 | 39, 129), 0o112000);
    assert_eq!(
        [0, 254, 256].map(|at| bench.peek(BUFFER + at)),
        [240, 240, 0]
    );
    assert_eq!(bench.rl(5, 5 << 6, 1), 0);
    assert_eq!(
        (bench.rl(1, 5 << 6, 1), bench.rl(1, 5 << 6, 2)),
        (0, 0o104000)
    );
}

#[test]
fn an_rl_drive_is_not_ready_from_the_start_of_a_seek_to_its_end() {
    let mut bench = Bench::with_pack(DriveType::Rl01, 1);
    bench.set(0o174404, 1 << 7 | 0o5);
    bench.set(0o174400, ENABLE | 3 << 1);
    assert_eq!(bench.peek(0o174400) & 1, 0);
    assert_eq!((bench.wait(), bench.peek(0o174400) & 1), (Some(0o160), 0));
    bench.0.pass_time(20 * MILLISECOND);
    assert_eq!(bench.peek(0o174400) & 1, 1);
}

#[test]
fn each_bootstrap_runs_the_first_block_of_any_unit() {
    for (drive, control) in [(DriveType::Rk05, 0o177404), (DriveType::Rl01, 0o174400)] {
        let mut bench = Bench::new();
        let block = vec![0o240, 0, 0, 0];
        bench
            .devices()
            .mount(3, Pack::new(drive, block).unwrap())
            .unwrap();
        bench.0.boot(drive, 3).unwrap();
        assert_eq!(bench.0.run(Budget::time(SECOND)), Stop::Halt);
        assert_eq!(
            [0, 1, 7].map(|number| bench.0.register(number)),
            [3, control, 4]
        );
    }
}

#[test]
fn random_register_writes_never_panic() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut bench = Bench::with_pack(DriveType::Rk05, 30);
    bench
        .devices()
        .mount(1, Pack::new(DriveType::Rl01, vec![]).unwrap())
        .unwrap();
    for _ in 0..20_000 {
        let registers = bench
            .devices()
            .slot(random.usize(..STANDARD_SLOTS))
            .registers();
        let mask = [0o177777, 0o777, 0o17][random.usize(..3)];
        _ = bench.0.poke(
            Bench::physical(random.u16(registers)),
            random.u16(..) & mask,
        );
        bench.0.pass_time(random.u64(..SECOND));
        bench.0.step();
    }
    assert!(bench.0.now() > 0);
}

#[test]
fn writing_again_and_again_does_not_keep_a_printer_busy() {
    for status in [0o177564, 0o177554, 0o177514] {
        let mut bench = Bench::new();
        // MOV R0,2(R1); TSTB (R1); BPL .-6; HALT, as DEC's FKTA rings its bell.
        for (address, word) in (0o2000..)
            .step_by(2)
            .zip([0o010061, 2, 0o105711, 0o100374, 0])
        {
            bench.set(address, word);
        }
        bench.0.set_register(1, status);
        assert_eq!(bench.run_from(0o2000, 0o340), Stop::Halt, "{status:o}");
    }
}
