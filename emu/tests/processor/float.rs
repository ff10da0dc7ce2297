//! The FP11 and FIS. A number is written as its first two words; 040200 000000 is 1.

use crate::bench::*;

const ONE: [u16; 2] = [0o040200, 0];
const THREE: [u16; 2] = [0o040500, 0];
const HUGE: [u16; 2] = [0o077600, 0];
const TINY: [u16; 2] = [0o000200, 0];
const ZERO: [u16; 2] = [0, 0];

fn bits([high, low]: [u16; 2]) -> u64 {
    u64::from(high) << 48 | u64::from(low) << 32
}

#[test]
fn arithmetic_rounds_and_reports() {
    let (mul, modf, add, load, sub, div) =
        (0o171037, 0o171437, 0o172037, 0o172437, 0o173037, 0o174437);
    #[rustfmt::skip]
    let rows = [
        ("1/3 rounded",        div, 0, ONE, THREE, [0o037652, 0o125253], "----", 0),
        ("1/3 truncated",      div, 0o40, ONE, THREE, [0o037652, 0o125252], "----", 0),
        ("a half rounds away", add, 0, ONE, [0o032200, 0], [0o040200, 1], "----", 0),
        ("1-3",                sub, 0, ONE, THREE, [0o140400, 0], "N---", 0),
        ("3-3",                sub, 0, THREE, THREE, ZERO, "-Z--", 0),
        ("fraction of 3*1.5",  modf, 0, THREE, [0o040300, 0], [0o040000, 0], "----", 0),
        ("by zero",            div, 0, ONE, ZERO, ONE, "----", 0o4),
        ("quiet overflow",     mul, 0, HUGE, HUGE, ZERO, "-ZV-", 0),
        ("overflow wraps",     mul, 0o1000, HUGE, HUGE, [0o037200, 0], "--V-", 0o10),
        ("quiet underflow",    mul, 0, TINY, TINY, ZERO, "-Z--", 0),
        ("underflow wraps",    mul, 0o2000, TINY, TINY, [0o040200, 0], "----", 0o12),
        ("minus zero",         load, 0o4000, ONE, [0o100000, 0], ONE, "----", 0o14),
    ];
    for (name, opcode, status, ac, source, result, flags, code) in rows {
        let mut machine = machine(M70, &[opcode, 0o2000]);
        deposit(&mut machine, 0o2000, &source);
        let fp = machine.floating_point_mut();
        (fp.status, fp.accumulators[0]) = (status, bits(ac));
        step(&mut machine, 1);
        let fp = machine.floating_point();
        assert_eq!(
            (fp.accumulators[0], &*letters(fp.status), fp.error_code),
            (bits(result), flags, code),
            "{name}"
        );
        assert_eq!(vector(&machine), (code != 0).then_some(0o244), "{name}");
    }
}

#[test]
fn conversion_to_integer_truncates_or_sets_carry() {
    for (ac, result, flags) in [
        ([0o140440, 0], 0o177776, "N---"),
        ([0o144000, 0], 0o100000, "N---"),
        ([0o044000, 0], 0, "-Z-C"),
        ([0o040100, 0], 0, "-Z--"),
    ] {
        let mut machine = machine(M70, &[0o175400]); // STCFI AC0,R0
        machine.floating_point_mut().accumulators[0] = bits(ac);
        step(&mut machine, 1);
        assert_eq!(
            (machine.register(0), &*letters(machine.psw())),
            (result, flags),
            "{ac:?}"
        );
    }
}

#[test]
fn an_interrupt_abandons_a_fis_instruction() {
    let mut machine = machine(M40, &[0o075030]); // FDIV R0
    deposit(&mut machine, 0o2000, &[THREE, ONE].concat());
    machine.set_register(0, 0o2000);
    machine.devices_mut().console.set_character_time(10_000);
    machine.poke(0o777_566, 0).unwrap();
    machine.poke(0o777_564, 0o100).unwrap();
    step(&mut machine, 1);
    assert_eq!(vector(&machine), Some(0o64));
    assert_eq!(words(&machine, STACK - 4), [START]);
    assert_eq!(
        (machine.register(0), words(&machine, 0o2004)),
        (0o2000, ONE)
    );
}

#[test]
fn fis_works_on_a_stack() {
    for (name, opcode, a, b, result) in [
        ("FSUB", 0o075010, ONE, THREE, Ok([0o140400, 0])),
        ("FMUL", 0o075020, [0o140200, 0], THREE, Ok([0o140500, 0])),
        ("overflow", 0o075020, HUGE, HUGE, Err("--V-")),
        ("underflow", 0o075020, TINY, TINY, Err("N-V-")),
        ("by zero", 0o075030, ONE, ZERO, Err("N-VC")),
    ] {
        let mut machine = machine(M40, &[opcode]);
        deposit(&mut machine, 0o2000, &[b, a].concat());
        machine.set_register(0, 0o2000);
        step(&mut machine, 1);
        let saved = letters(words::<1>(&machine, STACK - 2)[0]);
        let found = match vector(&machine) {
            Some(0o244) => Err(&*saved),
            _ => Ok(words(&machine, machine.register(0))),
        };
        assert_eq!(found, result, "{name}");
    }
}
