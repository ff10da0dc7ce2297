//! Instruction times in nanoseconds, summed from the published tables.

use crate::bench::*;

#[test]
fn instructions_take_their_documented_times() {
    for (name, program, on_34, mapped_34, on_70) in [
        ("MOV R0,R1", &[0o010001][..], 1830, 1950, 300),
        ("MOV #1,2000(R0)", &[0o012760, 1, 0o2000], 5530, 6010, 1950),
        ("ADD R0,@#2000", &[0o060037, 0o2000], 4930, 5410, 1950),
        ("CMP (R0),R1", &[0o021001], 3160, 3400, 750),
        ("BNE, taken", &[0o001001], 2180, 2300, 600),
        ("BEQ, not taken", &[0o001401], 1630, 1750, 300),
        ("SOB, taken", &[0o077001], 2380, 2500, 600),
        ("JSR PC,2000", &[0o004767, 0o774], 4600, 4960, 2100),
        ("RTS PC", &[0o000207], 3320, 3560, 1050),
        ("MUL #5,R0", &[0o070027, 5], 10_700, 10_940, 3600),
        ("ASH #3,R0", &[0o072027, 3], 6060, 6300, 1500),
        ("EMT", &[0o104000], 7320, 7920, 3300),
    ] {
        let machines = [
            machine(M34, program),
            mapped(M34, program),
            machine(M70, program),
        ];
        for (mut machine, expected) in machines.into_iter().zip([on_34, mapped_34, on_70]) {
            // The second run takes the fast path.
            for _ in 0..2 {
                let before = machine.now();
                machine.set_pc(START);
                machine.set_psw(0);
                step(&mut machine, 1);
                assert_eq!(machine.now() - before, expected, "{name} on {machine:?}");
            }
        }
    }
}
