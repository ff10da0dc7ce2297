//! Paper tapes on the bare machine, and the plain console.

use std::io::{Read, Write};

use bc11_emu::{Budget, Model};
use bc11_host::{Computer, Console, Progress, Session, Setup, run_captured};

use crate::assemble::tape;
use crate::{bc11, folder, spawn};

const ECHO: &str = "
    get: tstb @#177560; bpl get; movb @#177562,r0
    put: tstb @#177564; bpl put; movb r0,@#177566; br get";

/// Counts 3600 clock ticks, and prints a `!`.
const ONE_MINUTE: &str = "
    mov #tick,@#100; mov #100,@#177546; mov #7020,r0; clr @#177776
    again: wait; sob r0,again; movb #41,@#177566; halt
    tick: rti";

fn computer(source: &str, console: Console) -> Computer {
    let setup = Setup::new(Model::PDP11_70, console);
    Computer::with_tape("test.lda".as_ref(), &tape(source), &setup).unwrap()
}

/// Runs until the guest waits.
fn settle(session: &mut dyn Session) -> Progress {
    let mut slices = (0..100_000).map(|_| session.run(Budget::UNLIMITED));
    slices
        .find(|progress| *progress != Progress::Running)
        .expect("the guest waits")
}

#[test]
fn the_console_loses_no_byte_of_100_kb() {
    let input: Vec<u8> = (0..=255).cycle().take(102_400).collect();
    let run = bc11(
        folder(&[("echo.lda", &tape(ECHO))]),
        "run --eight-bit echo.lda",
        &input,
    );
    assert!(run.bytes == input, "{} bytes came back", run.bytes.len());
    assert_eq!(run.status, 0);
}

#[test]
fn piped_lines_end_in_return_and_output_has_seven_bits() {
    let run = bc11(
        folder(&[("echo", &tape(ECHO))]),
        "run echo",
        b"a\nb\r\n\xe3\0",
    );
    assert_eq!(run.bytes, b"a\rb\rc");
}

#[test]
fn a_key_does_not_interrupt_the_handler_of_the_key_before() {
    let slow_handler = tape(
        "
        mov #key,@#60; mov #100,@#177560; clr @#177776; idle: wait; br idle
        key: movb @#177562,-(sp); mov #500,r0; work: sob r0,work; movb (sp)+,@#177566; rti",
    );
    let run = bc11(folder(&[("t.lda", &slow_handler)]), "run t.lda", "in order");
    assert_eq!(run.stdout, "in order");
}

#[test]
fn a_script_can_converse_and_a_closed_pipe_ends_the_run_quietly() {
    let folder = folder(&[("echo.lda", &tape(ECHO))]);
    let mut child = spawn(&folder, "run echo.lda");
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for question in [b"one", b"two"] {
        let mut answer = [0; 3];
        stdin.write_all(question).unwrap();
        stdout.read_exact(&mut answer).unwrap();
        assert_eq!(&answer, question);
    }
    drop(stdout);
    stdin.write_all(b"three").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_guest_that_waits_for_a_key_lets_the_host_sleep() {
    let interrupts = "mov #key,@#60; mov #100,@#177560; clr @#177776";
    for source in [
        ECHO.into(),
        format!("{interrupts}; idle: wait; br idle; key: halt"),
        format!("{interrupts}; idle: tst flag; beq idle; key: halt; flag: 0"),
        "idle: br idle".into(),
    ] {
        let progress = settle(&mut computer(&source, Console::Terminal));
        assert_eq!(progress, Progress::Idle { until: None }, "{source}");
    }
    let ticking = format!("{interrupts}; key: {ONE_MINUTE}");
    let progress = settle(&mut computer(&ticking, Console::Terminal));
    assert!(
        matches!(progress, Progress::Idle { until: Some(_) }),
        "{progress:?}"
    );
}

#[test]
fn a_timing_loop_takes_its_emulated_time_and_none_of_the_hosts() {
    let mut computer = computer(ONE_MINUTE, Console::Terminal);
    assert!(matches!(settle(&mut computer), Progress::Halted(_)));
    assert_eq!(computer.machine().now() / 1_000_000, 60_000);
}

#[test]
fn slicing_and_snapshots_do_not_change_a_run() {
    let input = b"first line\nsecond line\n";
    let slow_echo = format!("mov #tick,@#100; mov #100,@#177546; clr @#177776; {ECHO}; tick: rti");
    let mut unbroken = computer(&slow_echo, Console::Pipe);
    let expected = run_captured(&mut unbroken, input, 1_000_000).stdout;
    assert_eq!(expected, b"first line\rsecond line\r");

    let mut first = computer(&slow_echo, Console::Pipe);
    let before = run_captured(&mut first, input, 333_333).stdout;
    let mut second = Computer::restore(&first.save().unwrap()).unwrap();
    let after = run_captured(&mut second, b"", 666_667).stdout;
    assert_eq!([before, after].concat(), expected);
    assert_eq!(second.machine().now(), unbroken.machine().now());
}

#[test]
fn paper_and_the_second_line_reach_files_and_standard_error() {
    let copy = tape(
        "
        next: inc @#177550; busy: bit #100200,@#177550; beq busy; bmi end
        movb @#177552,r0; movb r0,@#177556; movb r0,@#177516; movb r0,@#176506; br next
        end: mov @#177570,r5; halt",
    );
    let folder = folder(&[("copy.lda", &copy), ("in", b"\xc1bc")]);
    let run = bc11(
        &folder,
        "run --reader in --punch punched --printer printed --switches 1234 copy.lda",
        "",
    );
    let written = |name| std::fs::read(folder.path().join(name)).unwrap();
    assert_eq!(
        [written("punched"), written("printed")],
        [b"\xc1bc", b"Abc"]
    );
    assert!(
        run.stderr.starts_with("Abc") && run.stderr.contains("R5=001234"),
        "{run:?}"
    );
}

#[test]
fn a_stop_gives_its_cause_and_the_last_instructions() {
    for (options, source, status, lines) in [
        (
            "",
            "inc r3; halt",
            0,
            &[
                "HALT instruction, PC=001010",
                "001004  005203                inc r3",
            ][..],
        ),
        ("--start 1006", "inc r3; halt", 0, &["R3=000000"]),
        (
            "",
            "tst @#1; nop",
            1,
            &["vector is empty, from `tst @#1` at 001004"],
        ),
        (
            "--model 11/20",
            "mov #1,sp; iot",
            1,
            &["double fault", "iot"],
        ),
        ("--model 11/20", "sob r0,1000", 1, &["from `sob r0,1000`"]),
    ] {
        let run = bc11(
            folder(&[("t.lda", &tape(source))]),
            &format!("run {options} t.lda"),
            "",
        );
        assert_eq!(run.status, status, "{source}: {run:?}");
        assert!(
            lines.iter().all(|line| run.stderr.contains(line)),
            "{source}: {}",
            run.stderr
        );
    }
}

#[test]
fn stats_count_the_instructions() {
    let run = bc11(
        folder(&[("t.lda", &tape("mov #12,r0; again: sob r0,again; halt"))]),
        "run t.lda --stats",
        "",
    );
    assert_eq!(run.stat("kernel instructions"), 13);
}
