//! Runs cases here, writes the same as a command file for SIMH, and compares its answers.

use std::fmt::Write;
use std::process::{Command, Stdio};

use bc11_emu::{Config, Machine, Mode, Model, Space, Stop, Watchpoint, isa};
use fastrand::Rng;

use super::{Case, Outcome, departures};
use crate::bench::{MEMORY, MMR0, MMR3};
use crate::random;

pub(super) const NOT_DRAWN: &str = "halts, waits, resets, or touches a device or a vector";
const VECTORS: [u16; 8] = [0o4, 0o10, 0o14, 0o20, 0o30, 0o34, 0o244, 0o250];
/// Each vector's handler is a NOP, in order from here.
const HANDLERS: u16 = 0o260;
const FIXED_WORDS: usize = 0o300;
const MMR0_ERRORS: u16 = 0o160_000;

/// A value that SIMH is asked for, and what we hold there.
struct Check {
    name: String,
    ours: u64,
    mask: u64,
    case: usize,
}

pub(super) struct Batch {
    pub(super) model: Model,
    machine: Machine,
    /// Tries each case first, so that those left out leave no trace.
    scout: Machine,
    mmr3: u16,
    script: String,
    checks: Vec<Check>,
    pub(super) cases: Vec<Case>,
}

fn word_at(memory: &[u8], address: usize) -> u16 {
    u16::from_le_bytes([memory[address], memory[address + 1]])
}

fn initial(mode: Mode) -> char {
    ['K', 'S', '?', 'U'][mode as usize]
}

fn page_register(mode: Mode, space: Space, name: &str, n: usize) -> String {
    format!("{}{}{name}{n}", initial(mode), ['I', 'D'][space as usize])
}

impl Batch {
    pub(super) fn new(rng: &mut Rng, model: Model) -> Self {
        let mut machine = Machine::new(Config::new(model).with_memory(MEMORY)).unwrap();
        for address in (FIXED_WORDS as u32..MEMORY).step_by(2) {
            machine.poke(address, random::word(rng)).unwrap();
        }
        for (handler, vector) in (HANDLERS..).step_by(2).zip(VECTORS) {
            machine.poke(vector.into(), handler).unwrap();
            machine
                .poke(u32::from(vector) + 2, rng.u16(..0o400) & !0o20)
                .unwrap();
            machine.poke(handler.into(), 0o240).unwrap();
        }
        let mut script = format!("set cpu {model}\nset cpu 48k\n");
        script += match model {
            Model::PDP11_34 => "set cpu fpp\n",
            Model::PDP11_40 => "set cpu eis\nset cpu fis\n",
            _ => "",
        };
        for device in ["cr", "dz", "hk", "rx", "rp", "rq", "tm", "tq", "rha"] {
            writeln!(script, "set {device} disabled").unwrap();
        }
        script += "d stop_traps 0\nd stop_spa 0\nd stop_veca 0\n";
        for address in (0..MEMORY as usize).step_by(2) {
            writeln!(
                script,
                "d {address:o} {:o}",
                word_at(machine.memory(), address)
            )
            .unwrap();
        }
        Self {
            model,
            scout: machine.clone(),
            machine,
            mmr3: 0,
            script,
            checks: Vec::new(),
            cases: Vec::new(),
        }
    }

    fn deposit(&mut self, name: &str, value: impl Into<u64>) {
        writeln!(self.script, "d {name} {:o}", value.into()).unwrap();
    }

    fn check_bits(&mut self, name: &str, ours: impl Into<u64>, mask: u64) {
        writeln!(self.script, "e {name}").unwrap();
        let (name, case) = (name.to_owned(), self.cases.len().saturating_sub(1));
        self.checks.push(Check {
            name,
            ours: ours.into(),
            mask,
            case,
        });
    }

    fn check(&mut self, name: &str, ours: impl Into<u64>) {
        self.check_bits(name, ours, !0);
    }

    pub(super) fn remap(&mut self, rng: &mut Rng) {
        random::map_memory(&mut rng.clone(), &mut self.scout);
        random::map_memory(rng, &mut self.machine);
        self.mmr3 = self.machine.mmr()[3];
        for (mode, space, n) in random::pages(self.model) {
            let page = self.machine.page(mode, space, n);
            self.deposit(&page_register(mode, space, "PAR", n), page.par);
            self.deposit(&page_register(mode, space, "PDR", n), page.pdr);
        }
    }

    pub(super) fn check_pages(&mut self) {
        for (mode, space, n) in random::pages(self.model) {
            let pdr = self.machine.page(mode, space, n).pdr;
            self.check_bits(&page_register(mode, space, "PDR", n), pdr, departures::PDR);
        }
    }

    fn execute(machine: &mut Machine, case: &Case, mmr3: u16) -> Outcome {
        case.load(machine);
        let before = machine.memory().to_vec();
        // Models without these registers refuse them.
        _ = (machine.poke(MMR3, mmr3), machine.poke(MMR0, case.mmr0));
        // The two machines have different devices, so an access that reaches one is left out.
        let io_page = Watchpoint {
            address: 0o160_000,
            length: 0o20_000,
            mode: None,
            read: true,
            write: true,
        };
        machine.set_watchpoints(&[io_page][..usize::from(case.mmr0 == 0)]);
        let skip = 2 * u16::from(case.words[0] & 7 == 7);
        let top = machine.register(case.words[0].into()).wrapping_add(skip);
        let fis_operands = [0, 2, 4].map(|offset| {
            machine
                .peek_virtual(machine.mode(), Space::Data, top.wrapping_add(offset))
                .unwrap_or(0)
        });
        let mut outcome = Outcome {
            before,
            stop: machine.step(),
            vector: None,
            first_vector: None,
            frames: 0,
            strayed: false,
            fis_operands,
        };
        let handler = |pc: u16| VECTORS.get(usize::from(pc.wrapping_sub(HANDLERS) / 2));
        outcome.vector = handler(machine.pc()).copied();
        if outcome.vector.is_some() && outcome.stop == Stop::Budget {
            let saved_pc = machine.peek(machine.register(6).into());
            let earlier = saved_pc.and_then(handler).copied();
            outcome.first_vector = earlier.or(outcome.vector);
            outcome.frames = 1 + usize::from(earlier.is_some());
            let next = machine.pc() + 2;
            outcome.stop = machine.step();
            outcome.strayed = machine.pc() != next;
        }
        outcome
    }

    /// Adds a case, or says why not.
    pub(super) fn add(&mut self, case: Case) -> Result<(), &'static str> {
        self.scout
            .memory_mut()
            .copy_from_slice(self.machine.memory());
        let outcome = Self::execute(&mut self.scout, &case, self.mmr3);
        let vectors_kept = self.scout.memory()[..FIXED_WORDS] == outcome.before[..FIXED_WORDS];
        if outcome.stop != Stop::Budget
            || !vectors_kept
            || outcome.strayed
            || matches!(case.words[0], 1 | 5)
        {
            return Err(NOT_DRAWN);
        }
        if let Some(reason) = departures::leave_out(&case, &outcome, &self.scout) {
            return Err(reason);
        }
        let outcome = Self::execute(&mut self.machine, &case, self.mmr3);
        self.cases.push(case.clone());
        self.set_up(&case);
        self.script += if outcome.vector.is_some() {
            "step\nstep\n"
        } else {
            "step\n"
        };
        self.examine(&case, &outcome);
        Ok(())
    }

    fn set_up(&mut self, case: &Case) {
        self.deposit("traps", 0u16);
        self.deposit("psw", case.psw);
        self.deposit("pc", case.pc);
        for (n, &value) in case.r.iter().enumerate() {
            self.deposit(&format!("r{}{n}", case.psw >> 11 & 1), value);
            if self.model.has_split_spaces() {
                self.deposit(&format!("r{}{n}", !case.psw >> 11 & 1), 0u16);
            }
        }
        for &mode in random::modes(self.model) {
            self.deposit(
                &format!("{}SP", initial(mode)),
                case.stack_pointers[mode as usize],
            );
        }
        for (address, word) in (case.pc..).step_by(2).zip(case.words) {
            self.deposit(&format!("{address:o}"), word);
        }
        self.deposit("mmr0", case.mmr0);
        self.deposit("mmr3", self.mmr3);
        if case.is_float() {
            self.deposit("fps", case.fps);
            self.script += "d fec 0\nd fea 0\n";
            for (n, value) in case.accumulators.into_iter().enumerate() {
                self.deposit(&format!("fac{n}h"), value >> 32);
                self.deposit(&format!("fac{n}l"), value as u32);
            }
        }
    }

    fn examine(&mut self, case: &Case, outcome: &Outcome) {
        let status_mask = departures::status_mask(case, outcome);
        self.check("TRAPS", 0u16);
        self.check("PC", self.machine.pc());
        self.check("PSW", self.machine.psw());
        for set in 0..=usize::from(self.model.has_split_spaces()) {
            for n in 0..6 {
                self.check(&format!("R{set}{n}"), self.machine.banked_register(set, n));
            }
        }
        for &mode in random::modes(self.model) {
            self.check(
                &format!("{}SP", initial(mode)),
                self.machine.stack_pointer(mode),
            );
        }
        let [mmr0, mmr1, mmr2, _] = self.machine.mmr();
        if mmr0 & MMR0_ERRORS == 0 {
            // SIMH notes an access that asks for a trap only while such traps are enabled.
            self.check_bits("MMR0", mmr0, 0o161_001 | u64::from(mmr0 & 0o1000) << 3);
        } else {
            self.check_bits("MMR0", mmr0, departures::MMR0_AFTER_ABORT);
            self.check("MMR2", mmr2);
            if departures::records_steps(case, self.model) {
                self.check("MMR1", mmr1);
            }
        }
        if case.is_float() {
            let fp = self.machine.floating_point().clone();
            self.check_bits("FPS", fp.status, status_mask);
            self.check("FEC", fp.error_code);
            self.check("FEA", fp.error_address);
            for (n, value) in fp.accumulators.into_iter().enumerate() {
                self.check(&format!("FAC{n}H"), value >> 32);
                self.check(&format!("FAC{n}L"), value as u32);
            }
        }
        let saved_psw =
            (usize::from(self.machine.register(6)) + 4 * outcome.frames).wrapping_sub(2);
        let blocks = outcome
            .before
            .chunks(512)
            .zip(self.machine.memory().chunks(512));
        let changed: Vec<usize> = blocks
            .enumerate()
            .filter(|(_, (old, new))| old != new)
            .flat_map(|(block, _)| (block * 512..(block + 1) * 512).step_by(2))
            .filter(|&at| word_at(&outcome.before, at) != word_at(self.machine.memory(), at))
            .chain(
                outcome
                    .vector
                    .map(|_| saved_psw)
                    .filter(|&at| at + 1 < MEMORY as usize && at % 2 == 0),
            )
            .collect();
        for address in changed {
            let (name, word) = (
                format!("{address:o}"),
                word_at(self.machine.memory(), address),
            );
            let mask = if address == saved_psw {
                status_mask
            } else {
                !0
            };
            self.check_bits(&name, word, mask);
            // One disagreement should not spoil the cases after it.
            self.deposit(&name, word);
        }
    }

    /// Runs the script, and describes each case that SIMH answers differently.
    pub(super) fn disagreements(mut self) -> Vec<String> {
        for address in (0..MEMORY as usize).step_by(2) {
            self.check(
                &format!("{address:o}"),
                word_at(self.machine.memory(), address),
            );
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, self.script + "quit\n").unwrap();
        // After a disagreement SIMH may run on for ever.
        let output = Command::new("timeout")
            .args(["60", "pdp11"])
            .arg(file.path())
            .stdin(Stdio::null())
            .output();
        let output = String::from_utf8(output.expect("SIMH's pdp11 runs").stdout).unwrap();
        let answers: Vec<_> = output
            .lines()
            .filter_map(|line| line.split_once(":\t"))
            .collect();
        let mut reports = Vec::<String>::new();
        if answers.len() != self.checks.len() {
            reports.push("SIMH did not answer every question".into());
        }
        let mut last_case = None;
        for (check, (name, value)) in self.checks.iter().zip(answers) {
            assert_eq!(name, check.name);
            let theirs = u64::from_str_radix(value.trim(), 8).unwrap();
            if (theirs ^ check.ours) & check.mask == 0 {
                continue;
            }
            if last_case.replace(check.case) != Some(check.case) {
                let case = &self.cases[check.case];
                let word = |at: u16| case.words.get(usize::from(at - case.pc) / 2).copied();
                let (model, text) = (self.model, isa::disassemble(case.pc, word));
                reports.push(format!(
                    "{model} {text} psw={:o} mmr0={:o} fps={:o}:",
                    case.psw, case.mmr0, case.fps
                ));
            }
            let report = reports.last_mut().unwrap();
            write!(report, " {name} {:o}, SIMH {theirs:o};", check.ours).unwrap();
        }
        reports
    }
}
