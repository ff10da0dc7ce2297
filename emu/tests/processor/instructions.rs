//! Results and flags, from the processor handbook.

use crate::bench::*;

#[test]
fn operations_on_r0_and_r1() {
    #[rustfmt::skip]
    let rows = [
        ("INC R0",      0o005200, [0o077777, 0], "----", [0o100000, 0], "N-V-"),
        ("INC R0",      0o005200, [0o177777, 0], "----", [0, 0], "-Z--"),
        ("INCB R0",     0o105200, [0o000777, 0], "---C", [0o000400, 0], "-Z-C"),
        ("DEC R0",      0o005300, [0o100000, 0], "---C", [0o077777, 0], "--VC"),
        ("NEG R0",      0o005400, [0o100000, 0], "----", [0o100000, 0], "N-VC"),
        ("NEG R0",      0o005400, [0, 0], "---C", [0, 0], "-Z--"),
        ("COMB R0",     0o105100, [0o125377, 0], "----", [0o125000, 0], "-Z-C"),
        ("ADC R0",      0o005500, [0o177777, 0], "---C", [0, 0], "-Z-C"),
        ("ADCB R0",     0o105500, [0o000177, 0], "---C", [0o000200, 0], "N-V-"),
        ("SBC R0",      0o005600, [0, 0], "---C", [0o177777, 0], "N--C"),
        ("SBC R0",      0o005600, [0o100000, 0], "---C", [0o077777, 0], "--V-"),
        ("TSTB R0",     0o105700, [0o000200, 0], "--VC", [0o000200, 0], "N---"),
        ("ROR R0",      0o006000, [1, 0], "---C", [0o100000, 0], "N--C"),
        ("ROLB R0",     0o106100, [0o000200, 0], "----", [0, 0], "-ZVC"),
        ("ASRB R0",     0o106200, [0o000200, 0], "----", [0o000300, 0], "N-V-"),
        ("ASL R0",      0o006300, [0o040000, 0], "----", [0o100000, 0], "N-V-"),
        ("SWAB R0",     0o000300, [0o000377, 0], "--VC", [0o177400, 0], "-Z--"),
        ("SXT R0",      0o006700, [5, 0], "N-VC", [0o177777, 0], "N--C"),
        ("MOVB R1,R0",  0o110100, [0, 0o200], "--VC", [0o177600, 0o200], "N--C"),
        ("CMP R0,R1",   0o020001, [1, 2], "----", [1, 2], "N--C"),
        ("CMPB R0,R1",  0o120001, [0o200, 1], "----", [0o200, 1], "--V-"),
        ("ADD R1,R0",   0o060100, [0o100000, 0o100000], "----", [0, 0o100000], "-ZVC"),
        ("SUB R1,R0",   0o160100, [0, 0o100000], "----", [0o100000, 0o100000], "N-VC"),
        ("BICB R1,R0",  0o140100, [0o177777, 0o177777], "----", [0o177400, 0o177777], "-Z--"),
        ("XOR R1,R0",   0o074100, [6, 3], "---C", [5, 3], "---C"),
        ("SEZ!SEN",     0o000274, [0, 0], "---C", [0, 0], "NZ-C"),
    ];
    for (name, opcode, before, flags, after, new_flags) in rows {
        check(name, &[opcode], (before, flags), (after, new_flags));
    }
}

#[test]
fn extended_instructions_with_an_immediate_operand() {
    let (mul, div, ash, ashc, odd) = (0o070027, 0o071027, 0o072027, 0o073027, 0o100);
    #[rustfmt::skip]
    let rows = [
        ("MUL, needs both words",   mul, 0o400, [0o400, 0], [1, 0], "---C"),
        ("MUL, just fits",          mul, 0o177600, [0o400, 0], [0o177777, 0o100000], "N---"),
        ("MUL, odd register",       mul + odd, 0o400, [7, 0o401], [7, 0o400], "---C"),
        ("DIV, towards zero",       div, 2, [0o177777, 0o177771], [0o177775, 0o177777], "N---"),
        ("DIV, least quotient",     div, 1, [0o177777, 0o100000], [0o100000, 0], "N---"),
        ("DIV, overflow",           div, 1, [0, 0o100000], [0, 0o100000], "--V-"),
        ("DIV, least by minus one", div, 0o177777, [0o100000, 0], [0o100000, 0], "--V-"),
        ("DIV by zero",             div, 0, [1, 2], [1, 2], "-ZVC"),
        ("ASH, sign changes twice", ash, 2, [0o040000, 0], [0, 0], "-ZVC"),
        ("ASH by -32",              ash, 0o40, [0o100000, 0], [0o177777, 0], "N--C"),
        ("ASH by 64 is by 0",       ash, 0o100, [0o100001, 0], [0o100001, 0], "N---"),
        ("ASHC across the words",   ashc, 1, [0, 0o100000], [1, 0], "----"),
        ("ASHC, odd, rotates",      ashc + odd, 0o77, [7, 1], [7, 0o100000], "---C"),
    ];
    for (name, opcode, operand, before, after, flags) in rows {
        check(name, &[opcode, operand], (before, "----"), (after, flags));
    }
}

/// Runs it twice, since an opcode's first run and its later ones take different paths.
fn check(name: &str, program: &[u16], before: ([u16; 2], &str), after: ([u16; 2], &str)) {
    let mut machine = machine(M70, program);
    for _ in 0..2 {
        machine.set_pc(START);
        machine.set_register(0, before.0[0]);
        machine.set_register(1, before.0[1]);
        machine.set_psw(flag_bits(before.1));
        step(&mut machine, 1);
        let registers = [machine.register(0), machine.register(1)];
        assert_eq!(
            (registers, &*letters(machine.psw())),
            after,
            "{name} of {before:?}"
        );
    }
}

#[test]
fn models_differ_as_the_handbook_says() {
    // What MOV R0,(R0)+ and MOV PC,@#2000 store, and where JMP (R0)+ lands.
    for (model, stepped, pc, landing) in [
        (M20, 0o2002, START + 4, 0o2002),
        (M34, 0o2000, START + 2, 0o2000),
        (M40, 0o2002, START + 4, 0o2000),
        (M45, 0o2000, START + 2, 0o2000),
        (M70, 0o2000, START + 2, 0o2000),
    ] {
        let run = |program: &[u16]| {
            let mut machine = machine(model, program);
            machine.set_register(0, 0o2000);
            step(&mut machine, 1);
            machine
        };
        assert_eq!(words(&run(&[0o010020]), 0o2000), [stepped], "{model}");
        assert_eq!(words(&run(&[0o010737, 0o2000]), 0o2000), [pc], "{model}");
        assert_eq!(run(&[0o000120]).pc(), landing, "{model}");
    }
}

#[test]
fn a_store_to_the_psw_beats_the_flags() {
    let mut machine = machine(M70, &[0o005037, 0o177776]); // CLR @#PSW
    machine.set_psw(0o357);
    step(&mut machine, 1);
    assert_eq!(machine.psw(), 0);
}

#[test]
fn code_that_rewrites_itself_runs_as_rewritten() {
    // Each turn of the loop steps the register number in its first instruction.
    let mut machine = machine(M70, &[0o005200, 0o005237, START, 0o000774]);
    step(&mut machine, 12);
    assert_eq!(machine.registers()[..5], [1, 1, 1, 1, 0]);
}
