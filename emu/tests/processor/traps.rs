//! Traps, interrupts, the T bit and the stack limit.

use bc11_emu::{Budget, Mode, Page, Space, Stop, Trap};

use crate::bench::*;

const PIRQ: u32 = 0o17_777_772;

#[test]
fn each_model_takes_the_right_vector() {
    let (none, v4, v10) = (None, Some(4), Some(0o10));
    for (name, program, psw, vectors) in [
        ("odd address", &[0o005737, 1][..], 0, [v4; 5]),
        ("no memory", &[0o005737, 0o150000], 0, [v4; 5]),
        ("no device", &[0o005737, 0o160000], 0, [v4; 5]),
        ("JMP R0", &[0o000100], 0, [v4, v4, v4, v10, v10]),
        ("SXT", &[0o006700], 0, [v10, none, none, none, none]),
        ("SPL", &[0o000230], 0, [v10, v10, v10, none, none]),
        ("MFPS", &[0o106700], 0, [v10, none, v10, v10, v10]),
        ("SETF", &[0o170001], 0, [v10, none, v10, none, none]),
        ("FADD", &[0o075000], 0, [v10, v10, none, v10, v10]),
        ("MMR3", &[0o005737, 0o172516], 0, [v4, v4, v4, none, none]),
        (
            "size register",
            &[0o005737, 0o177760],
            0,
            [v4, v4, v4, v4, none],
        ),
        ("traced NOP", &[NOP], 0o20, [Some(0o14); 5]),
        ("traced EMT", &[0o104000], 0o20, [Some(0o30); 5]),
    ] {
        for (model, expected) in [M20, M34, M40, M45, M70].into_iter().zip(vectors) {
            let mut machine = machine(model, program);
            machine.set_psw(psw);
            step(&mut machine, 1);
            assert_eq!(vector(&machine), expected, "{name} on the {model}");
        }
    }
}

#[test]
fn a_trap_from_user_mode_goes_on_the_kernel_stack() {
    for (model, halt_vector) in [(M34, 0o10), (M40, 0o10), (M45, 4), (M70, 4)] {
        let mut machine = machine(model, &[0]);
        machine.set_psw(0o140_011);
        step(&mut machine, 1);
        assert_eq!(
            (vector(&machine), machine.psw()),
            (Some(halt_vector), 0o030_340),
            "{model}"
        );
        assert_eq!(
            words(&machine, STACK - 4),
            [START + 2, 0o140_011],
            "{model}"
        );
    }
}

#[test]
fn rti_traces_at_once_and_rtt_after_one_instruction() {
    for (model, opcode, steps, saved_pc) in [
        (M70, 2, 1, 0o2000),
        (M70, 6, 2, 0o2002),
        (M20, 2, 2, 0o2002),
    ] {
        let mut machine = machine(model, &[opcode]);
        deposit(&mut machine, STACK, &[0o2000, 0o20]);
        deposit(&mut machine, 0o2000, &[NOP]);
        step(&mut machine, steps);
        assert_eq!(
            (vector(&machine), words(&machine, STACK)),
            (Some(0o14), [saved_pc]),
            "{model} {opcode}"
        );
    }
}

#[test]
fn the_stack_limit_warns_and_then_aborts() {
    // MOV R0,-(SP), with the SP that it leaves and whether the word was written.
    for (model, sp, trapped, final_sp, written) in [
        (M70, 0o402, false, 0o400, true),
        (M70, 0o400, true, 0o372, true),
        (M70, 0o340, true, 0, false),
        (M34, 0o340, true, 0o332, true),
    ] {
        let mut machine = machine(model, &[0o010046]);
        machine.set_register(0, 0o12345);
        machine.set_register(6, sp);
        step(&mut machine, 1);
        let found = (
            vector(&machine) == Some(4),
            machine.register(6),
            words(&machine, sp - 2) == [0o12345],
        );
        assert_eq!(
            found,
            (trapped, final_sp, written),
            "{model} with SP {sp:o}"
        );
    }
}

#[test]
fn a_broken_kernel_stack_halts_or_starts_an_emergency_stack() {
    for (model, stop) in [
        (M34, Stop::DoubleFault(Trap::OddAddress)),
        (M70, Stop::Budget),
    ] {
        let mut machine = machine(model, &[0o104000]);
        machine.set_register(6, 0o701);
        assert_eq!(machine.step(), stop, "{model}");
        assert_eq!(machine.register(6) == 0, model == M70);
    }
}

#[test]
fn pirq_needs_a_higher_level_and_waits_out_spl() {
    let mut machine = machine(M70, &[NOP, 0o000234, NOP, NOP]); // NOP; SPL 4
    machine.set_psw(0o240);
    machine.poke(PIRQ, 0o021_000).unwrap();
    assert_eq!(machine.peek(PIRQ), Some(0o021_252));
    step(&mut machine, 2);
    assert_eq!(vector(&machine), None);
    step(&mut machine, 1);
    assert_eq!(
        (vector(&machine), words(&machine, STACK - 4)),
        (Some(0o240), [START + 6])
    );
}

#[test]
fn endless_traps_end_the_run() {
    // The trace handler is itself traced, and runs in user mode on a stack without end.
    let mut machine = mapped(M70, &[NOP]);
    for n in 0..8 {
        machine.set_page(
            Mode::User,
            Space::Instruction,
            n,
            Page {
                par: 0o200,
                pdr: 0o77_406,
            },
        );
    }
    deposit(&mut machine, 0o14, &[0o2000, 0o140_020]);
    machine.set_psw(0o20);
    assert_eq!(
        machine.run(Budget::instructions(2)),
        Stop::TrapLoop { vector: 0o14 }
    );
}

#[test]
fn an_aborted_mfpi_keeps_the_flags_on_the_11_70_but_not_the_11_40_or_11_45() {
    for (model, flags) in [(M70, "NZVC"), (M45, "-Z-C"), (M40, "-Z-C")] {
        let mut machine = machine(model, &[0o277, 0o006500]); // SCC; MFPI R0
        machine.set_register(6, STACK + 1);
        step(&mut machine, 2);
        assert_eq!(letters(words::<1>(&machine, 2)[0]), flags, "{model}");
    }
}
