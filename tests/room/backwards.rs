//! Stepping backwards.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bc_core::Dialect;
use bc_job::{Job, Language};
use bc11_emu::Model;
use bc11_emu::formats::{Aout, Layout};
use bc11_guest::{Guest, image_for};
use bc11_screen::{Command, Key};
use bc11_session::{Computer, Files, MemoryFiles, Session, Setup, Unix, Wiring};
use fastrand::Rng;

use crate::stepper::{Stepper, bare_machine};
use crate::window::Window;

/// Counts in R0 and in the word at 2000, and prints a letter each time.
const COUNTER: &str = "\
d 1000 inc r0; mov r0,@#2000; tstb @#177564; bpl .-4; movb #'a,@#177566; br 1000
d pc 1000";

fn job() -> Job {
    let mut job = Job::new(Language::Bc, &Dialect::V7);
    job.hints = false;
    job
}

fn random_line(random: &mut Rng) -> String {
    let (a, b) = (random.u32(2..99), random.u32(2..99));
    match random.u8(..4) {
        0 => format!("x = x + {a}^{b}; x\n"),
        1 => format!("scale = {a}; sqrt({b})\n"),
        2 => format!("for (i = 0; i < {a}; i++) t[i] = i * x / {b}\n"),
        _ => format!("{a} +* {b}\n"),
    }
}

/// Runs forwards, saving the session here and there. Then it visits those moments in any order.
fn check_revisits(mut stepper: Stepper, longest_step: u64, name: &str) {
    let state = |it: &Stepper| (it.debuggee.session().save().unwrap(), it.output.clone());
    let mut moments = BTreeMap::new();
    for _ in 0..8 {
        let longest = [3, 100, longest_step, longest_step][stepper.random.usize(..4)];
        let count = stepper.random.u64(1..=longest);
        stepper.obey(&format!("step {count}"));
        moments.insert(stepper.count(), state(&stepper));
    }
    assert!(moments.len() > 1, "{name} did not run");
    let mut visits: Vec<_> = moments.iter().chain(&moments).collect();
    stepper.random.shuffle(&mut visits);
    for (&count, expected) in visits {
        if count < stepper.count() {
            stepper.obey(&format!("back {}", stepper.count() - count));
        }
        // A HALT on the way stops it again.
        while count > stepper.count() {
            stepper.obey(&format!("step {}", count - stepper.count()));
        }
        assert_eq!(stepper.count(), count, "{name}");
        let (bytes, output) = state(&stepper);
        assert_eq!(output, expected.1, "{name}, at {count}");
        let differs = bytes.iter().zip(&expected.0).position(|(a, b)| a != b);
        let near = differs.map(|at| bytes[at.saturating_sub(60)..=at].escape_ascii().to_string());
        assert_eq!(
            (near, bytes.len()),
            (None, expected.0.len()),
            "{name}, at {count}"
        );
    }
}

#[test]
fn random_bc_programs_are_the_same_at_each_visit() {
    for seed in 0..6 {
        let wiring = [Wiring::Terminal, Wiring::Pipe][seed as usize % 2];
        let mut stepper = Stepper::new(Guest::new(&job(), wiring, Model::PDP11_70).unwrap(), seed);
        stepper.typist = random_line;
        check_revisits(stepper, 700_000, &format!("seed {seed}"));
    }
}

#[test]
fn an_a_out_is_the_same_at_each_visit() {
    let program = Aout::parse(&image_for(&job()).unwrap().a_out()).unwrap();
    for seed in 0..3 {
        let unix = Unix::new(
            Model::PDP11_70,
            &program,
            &["bc"],
            None,
            Wiring::Terminal,
            0,
        );
        let mut stepper = Stepper::new(unix.unwrap(), seed);
        stepper.typist = random_line;
        check_revisits(stepper, 700_000, &format!("seed {seed}"));
    }
}

#[test]
fn random_machine_code_is_the_same_at_each_visit() {
    for seed in 0..12 {
        let (mut computer, mut random) = (bare_machine(), Rng::with_seed(seed));
        let machine = computer.machine_mut();
        random.fill(machine.memory_mut());
        // Each trap gets a sound stack, and goes on somewhere else.
        for vector in (4..0o400).step_by(4) {
            let handler = 0o1000 + 2 * random.u16(..0o30000);
            for (address, word) in [
                (vector, handler),
                (vector + 2, 0),
                (handler, 0o012706),
                (handler + 2, 0o150000),
            ] {
                machine.poke(address.into(), word).unwrap();
            }
        }
        // The clock interrupts.
        machine.poke(0o17777546, 0o100).unwrap();
        machine.set_register(6, 0o150000);
        machine.set_pc(0o1000);
        let mut stepper = Stepper::new(computer, seed);
        stepper.typist = random_line;
        check_revisits(stepper, 20_000, &format!("seed {seed}"));
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_a_booted_unix_and_its_pack_are_the_same_at_each_visit() {
    let pack = PathBuf::from(std::env::var_os("BC11_MEDIA").unwrap()).join("rk0.img");
    let setup = bc11_host::Setup::new(Model::PDP11_45, bc11_host::Console::Pipe);
    for seed in 0..3 {
        let computer = bc11_host::Computer::with_disks(&pack, &[], &setup).unwrap();
        let mut stepper = Stepper::new(computer, seed);
        let input = format!("unix\nroot\n{}", "ls -l /bin >list\nwc list\n".repeat(50));
        stepper.debuggee.session_mut().send(input.as_bytes());
        stepper.obey("step 2000000");
        check_revisits(stepper, 3_000_000, &format!("seed {seed}"));
    }
}

fn counter() -> Stepper {
    let mut stepper = Stepper::new(bare_machine(), 0);
    stepper.obey(COUNTER);
    stepper
}

#[test]
fn each_way_of_going_back_stops_where_it_should() {
    for (commands, answer, r0) in [
        ("s 2\nback", "at 001002", 1),
        (
            "s 2\nback 9",
            "went back only 2 instructions: the debugger was opened here",
            0,
        ),
        ("back", "cannot go back: the debugger was opened here", 0),
        ("b 1002\nc\nc\nc\nrc", "breakpoint 1\nat 001002", 2),
        ("b 1002\nc\nc\nc\nrc\nrc\nc", "breakpoint 1\nat 001002", 2),
        ("b 1002\nc\nc\nrc\nc", "breakpoint 1\nat 001002", 2),
        ("b 1002\nc\nrc", "no breakpoint or watchpoint was met", 0),
        ("b 1002\nc\nd r0 7\nc\nrc", "breakpoint 1", 7),
        (
            "s 3000000\nb 1002 if r0 == 5\nrc\nrc\nrc\nrc\nrc\nrc\nrc\nc",
            "breakpoint 1",
            5,
        ),
        (
            "s 900\nw 2000 if @2000 < 4\nrc",
            "was written and holds 000003\nby 001002",
            3,
        ),
        ("w 2000\nc\nc\nc\nrc", "holds 000002", 2),
        (
            "w 2000\nc\nc\nc\ndelete\nback 999\nb 1000 if r0 == 4\nc",
            "breakpoint 2",
            4,
        ),
        ("s 9\nd r0 70\ns 1\nback 5\ns 5", "at 0010", 0o70),
        ("s 900\nback 899\nd r0 70", "this is now the present", 0o70),
        (
            "s 900\nback 899\nd r0 70\ns 2\nback 3\ns 2\nx 2000 1",
            "000070",
            0o70,
        ),
        (
            "s 9\nback 8\nhistory",
            "1 instruction back to where the debugger was opened\n8 instructions forward",
            1,
        ),
    ] {
        let mut stepper = counter();
        let said = stepper.obey(commands);
        assert!(said.contains(answer), "{commands}\n{said}");
        assert_eq!(stepper.debuggee.machine().register(0), r0, "{commands}");
    }
}

#[test]
fn the_history_keeps_within_its_memory_and_still_reaches_its_start() {
    let mut setup = Setup::new(Model::PDP11_70, Wiring::Terminal);
    setup.config = setup.config.with_memory(3 << 20);
    let computer = Computer::bare(&setup, Arc::new(MemoryFiles::new())).unwrap();
    let mut stepper = Stepper::new(computer, 0);
    // Thirty checkpoints of 3 MB would be too many.
    let answer = stepper.obey("d 0 inc r0; br 0\ns 30000000\nhistory");
    let size = answer.lines().last().unwrap().split(' ').next().unwrap();
    assert!(
        (40 << 10..68 << 10).contains(&size.parse::<u32>().unwrap()),
        "{answer}"
    );
    stepper.obey("back 29999990");
    assert_eq!(stepper.debuggee.machine().register(0), 5);
}

#[test]
fn it_does_not_go_back_past_a_write_to_a_file() {
    let files = Arc::new(MemoryFiles::new());
    let mut setup = Setup::new(Model::PDP11_70, Wiring::Terminal);
    setup.punch = Some("tape".into());
    let mut stepper = Stepper::new(Computer::bare(&setup, files.clone()).unwrap(), 0);
    let answer = stepper.obey("d 0 movb #'x,@#177556; inc r0; br .-2\ns 30000\nback 30000");
    assert!(
        answer.contains("the machine wrote to the punch's or the printer's file here"),
        "{answer}"
    );
    stepper.obey("s 30000");
    assert_eq!(files.read(Path::new("tape")).unwrap(), b"x");

    let program = Aout {
        layout: Layout::Plain,
        text: [&[0; 0o100][..], b"name\0\0"].concat(),
        data: Vec::new(),
        bss: 0,
        entry: 0,
        symbols: Vec::new(),
    };
    let root = files.open_folder(Path::new("/"), true).ok();
    let unix = Unix::new(Model::PDP11_70, &program, &["a"], root, Wiring::Pipe, 0);
    let mut stepper = Stepper::new(unix.unwrap(), 0);
    let answer = stepper.obey("d 0 nop; sys 10; .word 100,644; nop; br .\ns 5\nback 5");
    assert!(
        answer.contains("only 3 instructions: the program changed a file here"),
        "{answer}"
    );
}

#[test]
fn piped_input_is_not_lost_with_a_forgotten_future() {
    let mut stepper = Stepper::new(
        Guest::new(&job(), Wiring::Pipe, Model::PDP11_70).unwrap(),
        0,
    );
    stepper.obey("step 10");
    stepper.debuggee.session_mut().send(b"6*7\n");
    stepper.obey("step 10\nback 15");
    stepper.debuggee.session_mut().send(b"2^10\n");
    stepper.debuggee.session_mut().end_input();
    stepper.debuggee.end_history();
    stepper.obey("continue");
    assert_eq!(stepper.output, b"42\n1024\n");
}

#[test]
fn the_screen_goes_back_and_the_typing_is_repeated() {
    let screen = |window: &Window| window.room.transcript();
    let mut window = Window::bc();
    window.expect("x=5;x\r", "\n5\n");
    let before = screen(&window);
    window.press(&[Key::F(8)]);
    window.expect("c\r", "Running.");
    window.expect("for(i=0;i<40;i++)x*i\r", "\n195\n");
    window.wait_until(|window| window.room.session().status().at_prompt);
    window.press(&[Key::F(8)]);
    let (after, state) = (screen(&window), window.room.session().save().unwrap());

    window.expect("back 5000\r", "in the past");
    let middle = screen(&window);
    assert!(
        after.starts_with(middle.trim_end()) && middle.len() < after.len(),
        "{middle}"
    );
    window.expect("\r", "in the past");
    assert!(screen(&window).len() < middle.len());
    window.send("step 10000\r");
    window.wait_until(|window| !window.room.frame().status.is_running);
    assert_eq!(screen(&window), after);
    assert!(window.room.session().save().unwrap() == state);

    // Closing the debugger in the past takes another course from there.
    window.expect("rc\r", "no breakpoint or watchpoint was met");
    assert_eq!(screen(&window), before);
    window.command(Command::CloseDebugger);
    window.expect("i+x+100\r", "\n105\n");
    window.command(Command::Debug("back".into()));
    window.wait_for("cannot go back: the debugger was opened here");
}

#[test]
fn a_program_that_has_ended_comes_back_to_life() {
    let mut window = Window::bc();
    window.press(&[Key::F(8)]);
    window.expect("c\r", "Running.");
    window.expect("quit\r", "the program has ended");
    window.expect("rc\r", "in the past");
    window.command(Command::CloseDebugger);
    window.expect("6*7\r", "\n42\n");
}
