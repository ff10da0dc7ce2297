//! Where SIMH 3.8.1 departs from the hardware. `docs/machine.md` lists the same, with sources.

use bc11_emu::isa::Op;
use bc11_emu::{Machine, Model};

use super::{Case, Outcome};

/// MMR0 without "instruction completed", and without "trap seen", which SIMH also sets on an abort.
pub(super) const MMR0_AFTER_ABORT: u64 = !0o10_200;
/// A PDR without its A bit, which SIMH also sets on an abort.
pub(super) const PDR: u64 = !0o200;

impl Case {
    fn op(&self) -> Option<Op> {
        Op::of(self.words[0])
    }

    /// The six-bit fields that may be general operands.
    fn operands(&self) -> impl Iterator<Item = u16> {
        let opcode = self.words[0];
        let source = matches!(opcode >> 12 & 7, 1..=6).then_some(opcode >> 6 & 0o77);
        source.into_iter().chain([opcode & 0o77])
    }

    /// Whether it is an STCDF of a number so large that rounding overflows.
    fn rounds_to_overflow(&self) -> bool {
        let ac = self.accumulators[usize::from(self.words[0] >> 6 & 3)];
        self.op() == Some(Op::Stcfd) && (ac >> 31) as u32 == !0
    }

    fn pops(&self) -> bool {
        matches!(
            self.op(),
            Some(Op::Rts | Op::Rti | Op::Rtt | Op::Mark | Op::Mtpi | Op::Mtpd)
        )
    }
}

impl Outcome {
    fn aborted(&self) -> bool {
        matches!(self.first_vector, Some(0o4 | 0o250))
    }
}

/// Why a case cannot be compared, if it cannot. `machine` has just run it.
pub(super) fn leave_out(case: &Case, outcome: &Outcome, machine: &Machine) -> Option<&'static str> {
    let model = machine.config().model;
    let (opcode, traced, kernel) = (case.words[0], case.psw & 0o20 != 0, case.psw < 0o40_000);
    let has_red_zone = [Model::PDP11_40, Model::PDP11_45, Model::PDP11_70].contains(&model);
    let uses_stack = kernel && case.operands().any(|field| field > 7 && field & 7 == 6);
    let stack_in_doubt = case.stack_pointers[0] < 0o420 || outcome.first_vector == Some(0o4);
    let red = outcome.first_vector.is_some() && machine.register(6) == 0;
    let increments = case
        .operands()
        .any(|field| matches!(field, 0o20..=0o26 | 0o30..=0o36));
    let fis = opcode & !0o37 == 0o075_000 && model == Model::PDP11_40;
    // Only the first two pages are always mapped for plain writing.
    let stack_may_trap = outcome.frames > 0 && machine.register(6) >= 0o40_000;
    let [b_high, b_low, a_high] = outcome.fis_operands;
    let rules = [
        (opcode & 0o177_700 == 0o004_600, "JSR SP"),
        (
            traced && matches!(opcode, 2 | 6) && model != Model::PDP11_20,
            "traced RTI or RTT",
        ),
        (traced && case.op() == Some(Op::Spl), "traced SPL"),
        (traced && case.op() == Some(Op::Csm), "traced CSM"),
        (
            has_red_zone && (red || uses_stack && stack_in_doubt),
            "stack limit",
        ),
        (outcome.aborted() && case.pops(), "aborted pop"),
        (
            outcome.aborted() && increments && model == Model::PDP11_34,
            "aborted autoincrement",
        ),
        (
            outcome.aborted() && (case.op() == Some(Op::Stcfi) || case.rounds_to_overflow()),
            "aborted STCFI or STCDF",
        ),
        (
            traced && outcome.first_vector == Some(0o244),
            "traced floating point exception",
        ),
        (
            case.op() == Some(Op::Csm)
                && if kernel {
                    model == Model::PDP11_73
                } else {
                    machine.mmr()[3] & 0o10 == 0
                },
            "CSM where it is not allowed",
        ),
        (
            traced
                && outcome.frames > 0
                && case.stack_pointers[0] < 0o420
                && model.has_split_spaces(),
            "traced stack warning",
        ),
        (
            machine.mmr()[0] & 0o11_000 == 0o11_000 && (outcome.frames > 1 || stack_may_trap),
            "MMU trap with another",
        ),
        (fis && a_high >= 0o100_000, "FIS with a negative operand"),
        (
            matches!(case.op(), Some(Op::Tstf | Op::Absf | Op::Negf))
                && machine.floating_point().error_code == 0o14,
            "TSTF, ABSF or NEGF of minus zero",
        ),
        (
            fis && opcode & 0o30 == 0o30 && b_high < 0o200 && b_high | b_low != 0,
            "FDIV by a zero with a fraction",
        ),
        (opcode == 0o170_003, "LDUB"),
    ];
    rules
        .into_iter()
        .find_map(|(applies, name)| applies.then_some(name))
}

/// The bits of the saved PSW and of FPS to compare: SIMH sets the flags before a store that aborts.
pub(super) fn status_mask(case: &Case, outcome: &Outcome) -> u64 {
    use Op::*;
    let stores = matches!(
        case.op(),
        Some(
            Mov | Movb
                | Clr
                | Clrb
                | Sxt
                | Mfps
                | Mfpi
                | Mfpd
                | Stexp
                | Wrtlck
                | Fadd
                | Fsub
                | Fmul
                | Fdiv
        )
    );
    if stores && outcome.aborted() {
        !0o17
    } else {
        !0
    }
}

/// Whether SIMH's MMR1 should match: it leaves out steps of the PC, and those of pushes.
pub(super) fn records_steps(case: &Case, model: Model) -> bool {
    let steps_pc = case
        .operands()
        .any(|field| matches!(field, 0o27 | 0o37 | 0o47 | 0o57));
    model.has_split_spaces() && !steps_pc
}
