//! The devices as a program sees them, through their registers.

mod every_kind;
mod floppy;
mod lines;
mod magtapes;
mod massbus;
mod mscp;
mod packs;
mod standard;

use super::*;
use crate::{Budget, Config, Machine, Model, Stop};

const DONE: u16 = 0o200;
const ENABLE: u16 = 0o100;
const ERROR: u16 = 0o100000;
const BUFFER: u16 = 0o10000;

/// A pack whose every word is its sector's number, counted from 1.
fn numbered(drive: DriveType, sectors: u16) -> Pack {
    let words = (0..sectors).flat_map(|sector| vec![sector + 1; drive.sector_bytes() / 2]);
    Pack::new(drive, words.flat_map(u16::to_le_bytes).collect()).unwrap()
}

/// A tape of these records, in which an empty one is a mark.
fn reel(records: &[&[u8]]) -> Pack {
    let framed = records.iter().flat_map(|record| {
        let length = (record.len() as u32).to_le_bytes();
        let trailer = &length[..4 * usize::from(!record.is_empty())];
        [&length[..], record, &[0][..record.len() % 2], trailer].concat()
    });
    Pack::new(DriveType::Magtape, framed.collect()).unwrap()
}

/// A machine that waits at priority 0, and whose every vector leads to a HALT just after it.
struct Bench(Machine);

impl Bench {
    fn new() -> Self {
        Self::of(Config::new(Model::PDP11_40).with_memory(0o100000))
    }

    fn with(kind: DeviceKind) -> Self {
        Self::of(Self::new().0.config().with_device(kind, true))
    }

    /// With a pack in drive 0, and nothing left of the commotion that loading it causes.
    fn loaded(model: Model, kind: DeviceKind, pack: Pack) -> Self {
        let mut bench = Self::of(Config::new(model).with_device(kind, true));
        bench.devices().insert(kind, 0, pack).unwrap();
        bench.0.reset();
        bench.wait();
        bench
    }

    fn of(config: Config) -> Self {
        let mut bench = Self(Machine::new(config).unwrap());
        for vector in (0o60..0o400).step_by(4) {
            bench.set(vector, vector + 2);
        }
        // WAIT; BR .-2, and then MOV (R1),R0; HALT.
        for (address, word) in (0o1000..).step_by(2).zip([1, 0o776, 0o011100, 0]) {
            bench.set(address, word);
        }
        bench
    }

    fn with_pack(drive: DriveType, sectors: u16) -> Self {
        let mut bench = Self::new();
        bench.devices().mount(0, numbered(drive, sectors)).unwrap();
        bench
    }

    fn devices(&mut self) -> &mut Devices {
        self.0.devices_mut()
    }

    fn physical(address: u16) -> u32 {
        u32::from(address) | if address >= 0o160000 { 0o17600000 } else { 0 }
    }

    fn set(&mut self, address: u16, value: u16) {
        self.0.poke(Self::physical(address), value).unwrap();
    }

    fn fill(&mut self, address: u16, words: &[u16]) {
        for (address, &word) in (address..).step_by(2).zip(words) {
            self.set(address, word);
        }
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
