//! Relocation, aborts and restarting.

use bc11_emu::{Budget, Config, Machine, Mode, Page, Space, Stop, Trap};

use crate::bench::*;

fn set_page_1(machine: &mut Machine, mode: Mode, par: u16, pdr: u16) {
    machine.set_page(mode, Space::Instruction, 1, Page { par, pdr });
}

#[test]
fn access_codes_and_lengths() {
    let (read, write) = (0o005737, 0o005037);
    for (name, model, pdr, opcode, address, errors) in [
        ("read-only, read", M70, 0o77_402, read, 0o20_000, 0),
        (
            "read-only, write",
            M70,
            0o77_402,
            write,
            0o20_000,
            0o020_000,
        ),
        ("non-resident", M70, 0o77_400, read, 0o20_000, 0o100_000),
        ("last block", M70, 0o00_406, read, 0o20_176, 0),
        ("beyond the last", M70, 0o00_406, read, 0o20_200, 0o040_000),
        ("downward, first block", M70, 0o00_416, read, 0o20_100, 0),
        (
            "downward, below it",
            M70,
            0o00_416,
            read,
            0o20_076,
            0o040_000,
        ),
        ("two errors", M70, 0o00_002, write, 0o20_100, 0o060_000),
        (
            "trap on any access",
            M70,
            0o77_404,
            read,
            0o20_000,
            0o010_000,
        ),
        ("no such code", M40, 0o77_404, read, 0o20_000, 0o100_000),
    ] {
        let mut machine = mapped(model, &[opcode, address]);
        set_page_1(&mut machine, Mode::Kernel, 0o200, pdr);
        machine.poke(MMR0, 0o1001).unwrap();
        step(&mut machine, 1);
        let found = (machine.mmr()[0] & 0o170_000, vector(&machine));
        assert_eq!(found, (errors, (errors != 0).then_some(0o250)), "{name}");
    }
}

#[test]
fn addresses_are_sums_of_18_or_22_bits() {
    for (par, mmr3, physical) in [
        (0o000_001, 0, 0o20_076),
        (0o017_777, 0, 0o17_676),
        (0o007_600, 0, 0o17_777_776),
        (0o007_600, 0o20, 0o777_776),
        (0o177_777, 0o20, 0o17_676),
    ] {
        let mut machine = mapped(M70, &[]);
        set_page_1(&mut machine, Mode::Kernel, par, 0o77_406);
        machine.poke(MMR3, mmr3).unwrap();
        let found = machine.translate(Mode::Kernel, Space::Data, 0o37_776);
        assert_eq!(found, Some(physical), "PAR {par:o}, MMR3 {mmr3:o}");
    }
}

#[test]
fn a_remapped_page_takes_effect_at_once_and_is_marked_again() {
    // INC @#20000; INC @#KIPAR1; BR back.
    let mut machine = mapped(M70, &[0o005237, 0o20_000, 0o005237, 0o172_342, 0o000773]);
    step(&mut machine, 10);
    for block in 0..4 {
        assert_eq!(words(&machine, 0o20_000 + 0o100 * block), [1]);
    }
    assert_eq!(
        machine.page(Mode::Kernel, Space::Instruction, 1).pdr,
        0o77_506
    );
}

#[test]
fn data_space_is_apart_but_immediates_are_not() {
    let mut machine = mapped(M45, &[0o012737, 7, START + 2]); // MOV #7,@#.+2
    machine.set_page(
        Mode::Kernel,
        Space::Data,
        0,
        Page {
            par: 0o200,
            pdr: 0o77_406,
        },
    );
    machine.poke(MMR3, 4).unwrap();
    step(&mut machine, 1);
    assert_eq!(words(&machine, 0o20_000 + START + 2), [7]);
}

#[test]
fn an_aborted_instruction_can_be_backed_up_and_run_again() {
    let mut machine = mapped(M70, &[0o112041, 0o104401]); // MOVB (R0)+,-(R1); TRAP 1
    set_page_1(&mut machine, Mode::User, 0o200, 0);
    machine.set_psw(0o170_000);
    machine.set_register(0, START);
    machine.set_register(1, 0o20_001);
    machine.catch_user_traps(true);
    assert_eq!(machine.run(Budget::UNLIMITED), Stop::UserTrap(Trap::Mmu));
    assert_eq!(machine.mmr()[..3], [0o100_143, 0o371 << 8 | 0o010, START]);

    machine.back_up();
    set_page_1(&mut machine, Mode::User, 0o200, 0o77_406);
    assert_eq!(machine.run(Budget::UNLIMITED), Stop::UserTrap(Trap::Trap));
    assert_eq!(machine.registers()[..2], [START + 1, 0o20_000]);
    assert_eq!(
        (words(&machine, 0o20_000), machine.last_instruction()),
        ([0o41], START + 2)
    );
}

#[test]
fn the_unibus_window_goes_through_the_map() {
    let mut machine = Machine::new(Config::new(M70).with_memory(1 << 20)).unwrap();
    deposit(&mut machine, START, &[0o013700, 0o20_002]); // MOV @#20002,R0
    machine.start(START);
    machine.set_page(
        Mode::Kernel,
        Space::Instruction,
        0,
        Page {
            par: 0,
            pdr: 0o77_406,
        },
    );
    set_page_1(&mut machine, Mode::Kernel, 0o170_000, 0o77_406);
    let settings = [
        (0o17_770_200, 0o100),
        (0o17_770_202, 0o10),
        (0o2_000_102, 99),
        (MMR3, 0o60),
        (MMR0, 1),
    ];
    for (address, value) in settings {
        machine.poke(address, value).unwrap();
    }
    step(&mut machine, 1);
    assert_eq!(machine.register(0), 99);
}
