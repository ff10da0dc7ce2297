//! DEC's diagnostics. `docs/diagnostics.md` says where they come from, and shows this table.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use bc11_emu::formats::Tape;
use bc11_emu::{Budget, Config, Machine, Model, Stop};

/// The slowest, ZKAA, takes 140 million instructions a pass.
const PATIENCE: u64 = 600_000_000;
const HALT_ON_ERROR: u16 = 0o100_000;
const BELL: &str = "\x07";
const END_PASS: &str = "END PASS";

#[derive(Clone, Copy)]
struct Diagnostic {
    /// The files' names without their extensions, separated by blanks.
    names: &'static str,
    covers: &'static str,
    config: Config,
    switches: u16,
    start: u16,
    /// What it prints after each pass.
    sign: &'static str,
    patch: &'static [(u32, u16)],
}

fn diagnostics() -> Vec<Diagnostic> {
    let on = |model, sign| {
        move |names, covers| Diagnostic {
            names,
            covers,
            config: Config::new(model),
            switches: HALT_ON_ERROR,
            start: 0o200,
            sign,
            patch: &[],
        }
    };
    let (m20, m40, m45) = (
        on(Model::PDP11_20, BELL),
        on(Model::PDP11_40, BELL),
        on(Model::PDP11_45, BELL),
    );
    let (m34, m70) = (on(Model::PDP11_34, END_PASS), on(Model::PDP11_70, END_PASS));
    vec![
        m20(
            "ZKAAA0 ZKABA0 ZKACA0 ZKADA0 ZKAEA0 ZKAFA0 ZKAGA0 ZKAHA0 ZKAIA0 ZKAJA0 ZKAKA0 ZKALA0 ZKAMA0",
            "basic instructions",
        ).switches(0),
        m20("D0AA D0OA", "branches, exerciser").switches(0),
        m20("D0NB D0NC", "traps").switches(0).memory(16).start(0o202),
        m20("D0NA", "traps").switches(0).memory(16).start(0o202),
        m34("FKAAC0 FKACA0", "basic instructions, EIS"),
        m34("FKABD1", "traps").memory(32).sign("DONE"),
        m34("FKTAA0 FKTBA0 FKTCA0 FKTDA1 FKTFA0", "MMU logic, keys, MFPI, states, aborts").sign(BELL),
        m34("FKTHB0", "MMU"),
        m34("FFPAA1 FFPBA0 FFPCB0", "FP11-A"),
        m40("BKDMD0", "traps"),
        m40("BKEBA0", "FIS exerciser"),
        m40("BKEAB0", "FIS"),
        m40("BKTAD1 BKTBB0 BKTCB0 BKTDC0 BKTFD0", "MMU logic, keys, MFPI, states, aborts"),
        m45("CKBAB0 CKBBB0 CKBCC0 CKBDC0", "SXT, SOB, XOR, MARK").switches(0),
        m45("CKBEC0 CKBFD0 CKBGB0 CKBHB0", "RTT, stack limit, SPL, register sets").switches(0),
        m45("CKBIB0 CKBJA0 CKBKA0 CKBLA0", "ASH, ASHC, MUL, DIV").switches(0),
        m45("CKBME0 CKBNC0 CKBOA0", "traps, PIRQ, processor states").switches(0),
        m45("CQKCG2", "exerciser").switches(0o104_000).sign("PASS#"),
        m45("CFPAB0 CFPEB0 CFPFB0 CFPGC0 CFPJB0 CFPLB0 CFPSD0", "FP11-B"),
        m45("CFPBB0 CFPCB0 CFPDC0 CFPHB0 CFPIB0 CFPKB0 CFPMB0 CFPOD0 CFPRC0 CFPTE0 CFPUD0", "FP11-B"),
        m70("EKBAD0", "processor, part 1"),
        m70("EKBBF0", "processor, part 2").switches(0o104_171).patch(UNDEFINED_DIVIDE),
        m70("EKBEE1", "MMU").switches(0o104_000).memory(2048),
        m70("EQKCE1", "exerciser").switches(0o114_370).memory(2048),
        m70("EFPAA0 EFPBA1", "FP11-C"),
    ]
}

/// Test 14 of EKBB expects the flags and registers that the microcode happens to leave after DIV
/// overflows, which the handbook calls undefined. This alters two comparisons and skips a third.
const UNDEFINED_DIVIDE: &[(u32, u16)] = &[
    (0o12074, 0o12),
    (0o12112, 0o137),
    (0o12114, 0o12204),
    (0o12532, 0o12),
];

impl Diagnostic {
    fn switches(self, switches: u16) -> Self {
        Self { switches, ..self }
    }

    fn memory(self, kilobytes: u32) -> Self {
        let config = self.config.with_memory(kilobytes * 1024);
        Self { config, ..self }
    }

    fn start(self, start: u16) -> Self {
        Self { start, ..self }
    }

    fn sign(self, sign: &'static str) -> Self {
        Self { sign, ..self }
    }

    fn patch(self, patch: &'static [(u32, u16)]) -> Self {
        Self { patch, ..self }
    }

    /// Three passes, because many turn on the T bit only in their second or third. An error halts.
    fn run(&self, tape: &[u8]) -> Result<(), String> {
        let mut machine = Machine::new(self.config).unwrap();
        machine.load_tape(&Tape::parse(tape).unwrap()).unwrap();
        for &(address, word) in self.patch {
            machine.poke(address, word).unwrap();
        }
        machine.set_switches(self.switches.into());
        machine.start(self.start);
        // Some count on the loader to have left them a stack.
        machine.set_register(6, 0o1000);
        let (mut text, mut signs, mut passes, mut in_burst) = (String::new(), 0, 0, false);
        while passes < 3 {
            let stop = machine.run(Budget::instructions(20_000));
            let running = matches!(
                stop,
                Stop::Budget | Stop::Device | Stop::Idle { until: Some(_) }
            );
            if !running || machine.instructions() > PATIENCE {
                return Err(format!("{stop}; {machine:?}\n{text}"));
            }
            let output = machine.devices_mut().console.take_output();
            text.extend(output.iter().map(|byte| char::from(byte & 0o177)));
            // Some ring the bell many times at the end of a pass, which counts once.
            let before = std::mem::replace(&mut signs, text.matches(self.sign).count());
            let burst = self.sign == BELL && signs > before + 3;
            passes += usize::from(signs > before && !(burst && in_burst));
            in_burst = burst;
        }
        Ok(())
    }

    fn settings(&self) -> String {
        let mut settings = format!("switches {:o}", self.switches);
        if self.config.memory != self.config.model.max_memory() {
            write!(settings, ", {} KB", self.config.memory / 1024).unwrap();
        }
        if self.start != 0o200 {
            write!(settings, ", start {:o}", self.start).unwrap();
        }
        if !self.patch.is_empty() {
            settings += ", patched";
        }
        settings
    }
}

/// A file on an XXDP pack. Directory and file blocks are lists, linked by their first words.
fn xxdp_file(pack: &[u8], name: &str) -> Option<Vec<u8>> {
    const RADIX_50: &[u8] = b" ABCDEFGHIJKLMNOPQRSTUVWXYZ$.%0123456789";
    let word =
        |bytes: &[u8], n: usize| usize::from(bytes[2 * n]) | usize::from(bytes[2 * n + 1]) << 8;
    let block = |n: usize| (n != 0).then(|| &pack[512 * n..][..512]);
    let chain = |first| {
        std::iter::successors(block(first), |last| block(word(last, 0))).map(|block| &block[2..])
    };
    let mut entries = chain(word(block(1)?, 1)).flat_map(|block| block.chunks_exact(18));
    let entry = entries.find(|entry| {
        let codes = (0..3).flat_map(|n| [1600, 40, 1].map(|unit| word(entry, n) / unit % 40));
        let spelling: Vec<u8> = codes.map(|code| RADIX_50[code]).collect();
        spelling.starts_with(format!("{name}BI").as_bytes())
    })?;
    Some(chain(word(entry, 5)).flatten().copied().collect())
}

/// PCjs keeps a tape's bytes as a JSON list of hexadecimal words.
fn pcjs_tape(json: &str) -> Vec<u8> {
    let (_, words) = json.split_once("words").expect("a list of words");
    let words = words.split("0x").skip(1);
    let words = words.map(|digits| u16::from_str_radix(&digits[..4], 16).unwrap());
    words.flat_map(u16::to_le_bytes).collect()
}

fn find_tape(media: &Path, pack: &[u8], name: &str) -> Vec<u8> {
    let read = |file: String| std::fs::read(media.join("diagnostics").join(file)).ok();
    let json = read(format!("MAINDEC-11-{name}-PB.json"));
    json.map(|json| pcjs_tape(&String::from_utf8_lossy(&json)))
        .or_else(|| read(format!("{name}.BIC")))
        .or_else(|| read(format!("{name}.BIN")))
        .or_else(|| xxdp_file(pack, name))
        .unwrap_or_else(|| panic!("{name} is neither in BC11_MEDIA/diagnostics nor on the pack"))
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn diagnostics_give_the_table_in_the_manual() {
    let media = PathBuf::from(std::env::var_os("BC11_MEDIA").expect("BC11_MEDIA is set"));
    let pack = std::fs::read(media.join("xxdp22.dsk")).expect("BC11_MEDIA holds xxdp22.dsk");
    let mut table = String::from("| Model | Programs | Covering | Settings | Result |\n");
    table += "| --- | --- | --- | --- | --- |\n";
    let (mut passed, mut all) = (0, 0);
    for diagnostic in diagnostics() {
        let (good, bad): (Vec<_>, Vec<_>) = diagnostic.names.split(' ').partition(|name| {
            let result = diagnostic.run(&find_tape(&media, &pack, name));
            result
                .inspect_err(|why| eprintln!("{name}: {why:.400}\n"))
                .is_ok()
        });
        (passed, all) = (passed + good.len(), all + good.len() + bad.len());
        for (names, result) in [(good, "pass"), (bad, "**fail**")] {
            if !names.is_empty() {
                let (model, covers) = (diagnostic.config.model, diagnostic.covers);
                let (names, settings) = (names.join(", "), diagnostic.settings());
                writeln!(
                    table,
                    "| {model} | {names} | {covers} | {settings} | {result} |"
                )
                .unwrap();
            }
        }
    }
    writeln!(table, "\n{passed} of {all} pass.").unwrap();
    println!("{table}");
    let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/diagnostics.md");
    let manual = std::fs::read_to_string(manual).unwrap();
    assert!(
        manual.contains(&table),
        "docs/diagnostics.md shows another table"
    );
}
