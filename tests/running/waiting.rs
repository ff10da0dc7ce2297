//! Telling a program that waits from one that works, and typing at its pace.

use bc11_emu::{Budget, Model, Nanos};
use bc11_host::{Computer, Console, Progress, Session, Setup, run_captured};

use crate::assemble::tape;

const SECOND: Nanos = 1_000_000_000;
/// Counts ticks in `ticks`, and leaves each key in `key`.
const HANDLERS: &str = "
    mov #tick,@#100; mov #100,@#177546; mov #take,@#60; mov #100,@#177560; clr @#177776; br main
    tick: inc ticks; rti; take: movb @#177562,key; rti; ticks: 0; key: 0; count: 0
    main: nop";
/// Asks a monitor for a key again and again, as RT-11 does, and echoes it.
const ASKS: &str = "
    mov #serve,@#30; ask: emt 0; bcs ask; movb r0,@#177566; br ask
    serve: mov r1,-(sp); mov #20,r1; dawdle: sob r1,dawdle; mov (sp)+,r1; bis #1,2(sp)
    mov key,r0; beq none; clr key; bic #1,2(sp); none: rti";

fn computer(source: &str, console: Console) -> Computer {
    let setup = Setup::new(Model::PDP11_70, console);
    Computer::with_tape("test.lda".as_ref(), &tape(source), &setup).unwrap()
}

/// Runs for a time, and says whether the host could rest in it.
fn rests(computer: &mut Computer, time: Nanos) -> bool {
    let (end, mut rested) = (computer.machine().now() + time, false);
    while computer.machine().now() < end {
        match computer.run(Budget::UNLIMITED) {
            Progress::Idle { until: None } => return true,
            Progress::Idle { .. } => rested = true,
            progress => assert_eq!(progress, Progress::Running),
        }
    }
    rested
}

fn printed(computer: &mut Computer) -> Vec<u8> {
    let outputs = computer.take_output().into_iter();
    outputs.flat_map(|output| output.bytes).collect()
}

#[test]
fn a_loop_that_changes_nothing_costs_next_to_nothing() {
    for source in [
        ASKS,
        "idle: tst key; beq idle",
        "idle: inc count; tst key; beq idle",
        "idle: dec r3; tst key; beq idle",
        "idle: mov ticks,@#177570; mov #340,@#177776; clr @#177776; br idle",
        "clr @#177546; idle: tstb @#177546; bpl idle; clr @#177546; br idle",
    ] {
        let mut computer = computer(&format!("{HANDLERS}; {source}"), Console::Terminal);
        assert!(rests(&mut computer, 2 * SECOND), "{source}");
        let before = computer.machine().instructions();
        assert!(rests(&mut computer, SECOND), "{source}");
        let spent = computer.machine().instructions() - before;
        assert!(spent < 30_000, "{source}: {spent}");
    }
}

#[test]
fn a_loop_that_gets_somewhere_is_never_taken_for_waiting() {
    for source in [
        "again: inc r0; br again",
        "again: inc count; br again",
        "again: tst key; dec count; bne again; br again",
        "again: tst key; inc count; br test; test: bne again; br again",
        "again: inc count; tst key; cmp count,#7; bne again; br again",
        "again: inc r2; tst key; cmp r2,#7; bne again; br again",
        "again: inc r2; tst key; mov r2,@#177570; br again",
        "again: add #3,count; tst key; br again",
        "mov #count,r1; again: tst key; incb (r1); tst r1; br again",
        "again: bit #10,@#177400; br again",
    ] {
        let mut computer = computer(&format!("{HANDLERS}; {source}"), Console::Terminal);
        assert!(!rests(&mut computer, 2 * SECOND), "{source}");
    }
}

#[test]
fn skipped_laps_leave_the_time_and_the_count_as_running_them_would() {
    let source = format!(
        "{HANDLERS}; idle: inc count; dec r2; cmp ticks,#264; bne idle; mov count,r1; halt"
    );
    let mut skipping = computer(&source, Console::Terminal);
    let mut running = skipping.machine().clone();
    running.run(Budget::UNLIMITED);
    while !matches!(skipping.run(Budget::UNLIMITED), Progress::Halted(_)) {}
    let skipping = skipping.machine();
    assert_eq!(skipping.registers(), running.registers());
    assert_eq!(skipping.now(), running.now());
    assert!(skipping.instructions() < running.instructions() / 2);
}

#[test]
fn a_spinning_program_takes_its_input_and_ends_however_it_is_sliced() {
    let source = format!("{HANDLERS}; {ASKS}");
    let mut setup = Setup::new(Model::PDP11_70, Console::Pipe);
    setup.linger = SECOND;
    let ends = [u64::MAX, 1009, 7].map(|slice| {
        let mut computer = Computer::with_tape("t".as_ref(), &tape(&source), &setup).unwrap();
        computer.send(b"one\ntwo\nthree\n");
        computer.end_input();
        let mut slices = 0u32;
        while computer.run(Budget::instructions(slice)) == Progress::Running {
            slices += 1;
            if slices.is_multiple_of(4001) {
                computer = Computer::restore(&computer.save().unwrap()).unwrap();
            }
        }
        assert_eq!(printed(&mut computer), b"one\rtwo\rthree\r");
        (computer.machine().now(), computer.machine().instructions())
    });
    assert_eq!(ends, [ends[0]; 3]);
    assert!(ends[0].0 < 10 * SECOND, "{ends:?}");
}

#[test]
fn a_program_that_looks_for_a_key_while_it_echoes_does_not_find_the_next() {
    let source = "
        get: tstb @#177560; bpl get; movb @#177562,@#177566
        put: tstb @#177564; bpl put; tstb @#177560; bpl get; tstb @#177562; br get";
    let run = run_captured(&mut computer(source, Console::Pipe), b"ABCD", u64::MAX);
    assert_eq!(run.stdout, b"ABCD");
}

#[test]
fn an_answer_waits_out_a_pause_in_the_start_up() {
    let source = format!(
        "{HANDLERS}; movb #76,@#177566; pause: wait; cmp ticks,#74; blt pause
        clr key; movb #77,@#177566; ask: wait; tst key; beq ask; movb key,@#177566; halt"
    );
    let run = run_captured(&mut computer(&source, Console::Pipe), b"y", u64::MAX);
    assert_eq!(run.stdout, b">?y");
}

#[test]
fn a_person_types_capitals_to_a_program_that_prints_only_capitals() {
    for (greeting, console, raw_keys, expected) in [
        ("101", Console::Terminal, false, "ARUN\x1bOp"),
        ("101", Console::Terminal, true, "Arun\x1bOp"),
        ("101", Console::Pipe, false, "Arun\x1bOp"),
        ("141", Console::Terminal, false, "arun\x1bOp"),
        ("100", Console::Terminal, false, "@run\x1bOp"),
    ] {
        let source = format!(
            "movb #{greeting},@#177566; get: tstb @#177560; bpl get; movb @#177562,@#177566; br get"
        );
        let mut setup = Setup::new(Model::PDP11_70, console);
        setup.raw_keys = raw_keys;
        let mut computer = Computer::with_tape("t".as_ref(), &tape(&source), &setup).unwrap();
        for keys in ["", "run", "\x1bOp"] {
            computer.send(keys.as_bytes());
            assert!(rests(&mut computer, SECOND));
        }
        assert_eq!(printed(&mut computer), expected.as_bytes());
    }
}
