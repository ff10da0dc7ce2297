//! What a host relies on: budgets, stops, counts, the debugger's hooks and saved states.

use bc11_emu::{Breakpoint, Budget, Config, Machine, Mode, Model, Stop, Watchpoint};

use crate::bench::*;

/// INC R0; MOV R0,@#2000; BR back.
const COUNTER: &[u16] = &[0o005200, 0o010037, 0o2000, 0o000774];

#[test]
fn impossible_machines_are_refused_in_words() {
    for (config, message) in [
        (
            Config::new(M20).with_memory(65536),
            "an 11/20 takes from 1 to 56 whole KB of memory, not 65536 bytes",
        ),
        (
            Config::new(M70).with_memory(0),
            "an 11/70 takes from 1 to 3840 whole KB of memory, not 0 bytes",
        ),
        (
            Config::new(M20).with_floating_point(true),
            "an 11/20 has no floating point option",
        ),
    ] {
        assert_eq!(Machine::new(config).unwrap_err().to_string(), message);
    }
    assert_eq!(("45".parse(), "11/34".parse()), (Ok(M45), Ok(M34)));
    assert!("11/780".parse::<Model>().is_err());
}

#[test]
fn budgets_are_exact() {
    let mut machine = machine(M70, COUNTER);
    assert_eq!(machine.run(Budget::instructions(100_000)), Stop::Budget);
    assert_eq!(
        (
            machine.instructions(),
            machine.instructions_in(Mode::Kernel)
        ),
        (100_000, 100_000)
    );
    assert_eq!(machine.history()[13..], [START + 2, START + 6, START]);

    let deadline = machine.now() + 1_000_000;
    machine.run(Budget::time(1_000_000));
    assert!((deadline..deadline + 1650).contains(&machine.now()));
}

#[test]
fn wait_reports_idleness_before_skipping_to_the_tick() {
    let mut machine = machine(M70, &[1]);
    assert_eq!(machine.run(Budget::UNLIMITED), Stop::Idle { until: None });
    machine.poke(0o17_777_546, 0o100).unwrap();
    let Stop::Idle { until: Some(tick) } = machine.run(Budget::UNLIMITED) else {
        panic!("the clock is running: {machine:?}");
    };
    assert!(machine.now() < tick);
    assert_eq!(machine.run(Budget::UNLIMITED), Stop::Halt);
    assert_eq!(machine.pc(), HANDLERS + 0o102);
    assert!(machine.now() > tick);
}

#[test]
fn a_breakpoint_stops_before_its_instruction_each_time() {
    let mut machine = machine(M70, COUNTER);
    step(&mut machine, 9);
    let at = |address, mode| Breakpoint { address, mode };
    machine.set_breakpoints(&[at(START + 2, None), at(START, Some(Mode::User))]);
    for count in 4..7 {
        assert_eq!(machine.run(Budget::instructions(9)), Stop::Breakpoint);
        assert_eq!(
            (machine.register(0), words(&machine, 0o2000)),
            (count, [count - 1])
        );
    }
    machine.set_breakpoints(&[]);
    assert_eq!(machine.run(Budget::instructions(9)), Stop::Budget);
}

#[test]
fn a_watchpoint_stops_after_an_access_of_its_kind() {
    let hit = Stop::Watchpoint {
        address: 0o2000,
        write: true,
    };
    for (address, write, stop) in [
        (0o2001, true, hit),
        (0o2002, true, Stop::Budget),
        (0o2000, false, Stop::Budget),
    ] {
        let mut machine = machine(M70, COUNTER);
        step(&mut machine, 9);
        machine.set_watchpoints(&[Watchpoint {
            address,
            length: 1,
            mode: None,
            read: !write,
            write,
        }]);
        for _ in 0..2 {
            assert_eq!(machine.run(Budget::instructions(9)), stop, "{address:o}");
        }
    }
}

#[test]
fn a_damaged_state_is_refused_or_runs_without_panic() {
    let mut machine = mapped(M70, COUNTER);
    step(&mut machine, 9);
    let state = postcard::to_stdvec(&machine).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..400 {
        let mut damaged = state.clone();
        let at = rng.usize(..state.len());
        // Runs of ones make huge numbers of the format's variable-length integers.
        let ones = vec![0xff; rng.usize(..10)];
        damaged.splice(
            at..=at,
            ones.into_iter().chain([rng.u8(..2) * rng.u8(..128) + 1]),
        );
        if let Ok(mut machine) = postcard::from_bytes::<Machine>(&damaged) {
            machine.run(Budget::instructions(100));
            _ = (machine.lamps(), machine.history());
            accepted += 1;
        }
    }
    assert!((1..400).contains(&accepted), "{accepted} accepted");
}
