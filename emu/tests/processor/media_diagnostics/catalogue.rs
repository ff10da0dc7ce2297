//! Which diagnostics run, on what, and with which settings.

use std::fmt::Write;

use bc11_emu::{Config, Model};

const HALT_ON_ERROR: u16 = 0o100_000;
const BELL: &str = "\x07";
const END_PASS: &str = "END PASS";

/// How a program shows that it has found nothing wrong.
#[derive(Clone, Copy)]
pub(super) enum Sign {
    /// It prints this after each pass.
    Prints(&'static str),
    /// It halts with this PC.
    Halts(u16),
}

#[derive(Clone, Copy)]
pub(super) struct Diagnostic {
    /// The files' names without their extensions, separated by blanks.
    pub(super) names: &'static str,
    pub(super) covers: &'static str,
    pub(super) config: Config,
    pub(super) switches: u16,
    pub(super) start: u16,
    /// For one that counts on the console to be slow.
    pub(super) baud: Option<u32>,
    pub(super) sign: Sign,
    pub(super) patch: &'static [(u32, u16)],
}

pub(super) fn diagnostics() -> Vec<Diagnostic> {
    let on = |model, sign| {
        move |names, covers| Diagnostic {
            names,
            covers,
            config: Config::new(model),
            switches: HALT_ON_ERROR,
            start: 0o200,
            baud: None,
            sign: Sign::Prints(sign),
            patch: &[],
        }
    };
    let (m20, m40, m45) = (
        on(Model::PDP11_20, BELL),
        on(Model::PDP11_40, BELL),
        on(Model::PDP11_45, BELL),
    );
    let (m34, m70) = (on(Model::PDP11_34, END_PASS), on(Model::PDP11_70, END_PASS));
    let w11 = |names, covers, patch| Diagnostic {
        config: Config::new(Model::PDP11_70)
            .with_floating_point(false)
            .with_memory(3 << 20),
        sign: Sign::Halts(0o2002),
        ..m70(names, covers).switches(0).patch(patch)
    };
    vec![
        m20(
            "ZKAAA0 ZKABA0 ZKACA0 ZKADA0 ZKAEA0 ZKAFA0 ZKAGA0 ZKAHA0 ZKAIA0 ZKAJA0 ZKAKA0 ZKALA0 ZKAMA0",
            "basic instructions",
        ).switches(0),
        m20("D0AA D0OA", "branches, exerciser").switches(0),
        m20("D0NB D0NC", "traps").switches(0).memory(16).start(0o202),
        m20("D0NA", "traps").switches(0).memory(16).start(0o202).patch(BEFORE_THE_RL11),
        m34("FKAAC0 FKACA0", "basic instructions, EIS"),
        m34("FKABD1", "traps").memory(32).sign("DONE"),
        m34("FKTAA0 FKTBA0 FKTCA0 FKTDA1 FKTFA0", "MMU logic, keys, MFPI, states, aborts").sign(BELL),
        m34("FKTHB0", "MMU"),
        m34("FFPAA1 FFPBA0 FFPCB0", "FP11-A"),
        m40("BKDMD0", "traps"),
        m40("BKEAB0 BKEBA0", "FIS").baud(9600),
        m40("BKTAD1 BKTBB0 BKTCB0 BKTDC0 BKTFD0", "MMU logic, keys, MFPI, states, aborts"),
        m45("CKBAB0 CKBBB0 CKBCC0 CKBDC0", "SXT, SOB, XOR, MARK").switches(0),
        m45("CKBEC0 CKBFD0 CKBGB0 CKBHB0", "RTT, stack limit, SPL, register sets").switches(0),
        m45("CKBIB0 CKBJA0 CKBKA0 CKBLA0", "ASH, ASHC, MUL, DIV").switches(0),
        m45("CKBME0 CKBNC0 CKBOA0", "traps, PIRQ, processor states").switches(0),
        m45("CQKCG2", "exerciser").switches(0o104_000).memory(64).sign("PASS#"),
        m45("CFPAB0 CFPBB0 CFPCB0 CFPDC0 CFPEB0 CFPFB0 CFPGC0 CFPHB0 CFPIB0 CFPJB0 CFPKB0 CFPLB0 CFPMB0 CFPOD0 CFPRC0 CFPSD0 CFPTE0 CFPUD0", "FP11-B"),
        m70("EKBAD0", "processor, part 1"),
        m70("EKBBF0", "processor, part 2").switches(0o104_171).patch(UNDEFINED_DIVIDE),
        m70("EKBEE1", "MMU").switches(0o104_000).memory(2048),
        m70("EQKCE1", "exerciser").switches(0o114_370).memory(2048),
        m70("EFPAA0 EFPBA1", "FP11-C"),
        w11("cpu_badinst_nofpp cpu_basics cpu_eis cpu_selftest", "w11's instruction tests", &[AS_AN_11_70]),
        w11("cpu_details", "w11's traps and stack limits", BELOW_THE_WINDOW),
        w11("cpu_mmu", "w11's MMU tests", PC_AFTER_FETCH_ABORT),
    ]
}

/// D0NA expects nothing to answer below 175000, where the RL11 now is. Its successors stop at 160000.
const BEFORE_THE_RL11: &[(u32, u16)] = &[(0o6222, 0o160_000)];

/// Test 14 of EKBB expects the flags and registers that the microcode happens to leave after DIV
/// overflows, which the handbook calls undefined. This alters two comparisons and skips a third.
const UNDEFINED_DIVIDE: &[(u32, u16)] = &[
    (0o12074, 0o12),
    (0o12112, 0o137),
    (0o12114, 0o12204),
    (0o12532, 0o12),
];

/// Where the w11 differs from an 11/70, its tests expect the 11/70's way of the machine that this
/// system identification names.
const AS_AN_11_70: (u32, u16) = (0o2010, 0o120_000);

/// Two tests look for missing memory where the w11 has none and an 11/70 has its Unibus window.
const BELOW_THE_WINDOW: &[(u32, u16)] = &[AS_AN_11_70, (0o3604, 0o167_400), (0o4162, 0o167_400)];

/// Test B4.1 expects the PC that the w11 saves, and notes that an 11/70's is a word less.
const PC_AFTER_FETCH_ABORT: &[(u32, u16)] = &[AS_AN_11_70, (0o6166, 0o140_200)];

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

    fn baud(self, baud: u32) -> Self {
        Self {
            baud: Some(baud),
            ..self
        }
    }

    fn sign(self, sign: &'static str) -> Self {
        Self {
            sign: Sign::Prints(sign),
            ..self
        }
    }

    fn patch(self, patch: &'static [(u32, u16)]) -> Self {
        Self { patch, ..self }
    }

    pub(super) fn settings(&self) -> String {
        let mut settings = format!("switches {:o}", self.switches);
        if self.config.memory != self.config.model.max_memory() {
            write!(settings, ", {} KB", self.config.memory / 1024).unwrap();
        }
        if self.start != 0o200 {
            write!(settings, ", start {:o}", self.start).unwrap();
        }
        if let Some(baud) = self.baud {
            write!(settings, ", {baud} baud").unwrap();
        }
        if !self.patch.is_empty() {
            settings += ", patched";
        }
        settings
    }
}
