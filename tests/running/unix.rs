//! V7 a.out programs of our own, in user mode.

use std::fs;

use bc11_emu::formats::{Aout, Layout};
use bc11_emu::{Budget, Model};
use bc11_host::{Console, Progress, Session, Unix, run_captured};

use crate::assemble::{aout, program};
use crate::{bc11, cases, folder, make_executable};

/// Copies the file named by its argument to standard output. It exits with the error, if any.
pub(crate) const CAT: &str = "mov 4(sp),name; trap 5; name: 0; 0; bcs exit";
/// Copies descriptor R0 to standard output, and exits.
pub(crate) const COPY: &str = "mov r0,r5
    more: mov r5,r0; trap 0; read; mov r0,count; beq exit; mov #1,r0; trap 0; write; br more
    exit: trap 1
    read: trap 3; buffer; 10
    write: trap 4; buffer; count: 0
    buffer: 0,0,0,0";

fn unix(layout: Layout, source: &str, console: Console) -> Unix {
    Unix::new(
        Model::PDP11_70,
        &program(layout, source),
        &["test"],
        None,
        console,
    )
    .unwrap()
}

#[test]
#[cfg(unix)]
fn a_program_sees_its_root_and_nothing_beyond() {
    let cat = aout(&format!("{CAT}; {COPY}"));
    let folder = folder(&[
        ("cat", &cat),
        ("outside", b"outside"),
        ("root/dir/file", b"inside the root"),
    ]);
    let outside = folder.path().join("outside");
    for (link, target) in [
        ("up", "../outside".as_ref()),
        ("absolute", outside.as_path()),
        ("near", "dir/file".as_ref()),
    ] {
        std::os::unix::fs::symlink(target, folder.path().join("root").join(link)).unwrap();
    }
    for name in ["/dir/file", "dir/../dir/./file", "/../../dir/file", "near"] {
        assert_eq!(
            bc11(&folder, &format!("run --root root cat {name}"), "").stdout,
            "inside the root"
        );
    }
    for (arguments, errno) in [
        ("--root root cat ../outside", 2),
        (&format!("--root root cat {}", outside.display()), 2),
        ("--root root cat up", 13),
        ("--root root cat absolute", 13),
        ("cat outside", 2),
    ] {
        let run = bc11(&folder, &format!("run {arguments}"), "");
        assert_eq!(
            (run.stdout.as_str(), run.status),
            ("", errno),
            "{arguments}"
        );
    }
}

#[test]
fn a_child_writes_down_a_pipe_to_the_program_that_its_parent_becomes() {
    let parent = aout(
        r#"
        trap 52; trap 2; br child
        clr r0; trap 6; mov #3,r0; trap 51; mov #4,r0; trap 6
        trap 73; path; arguments; 0; trap 1
        child: mov #3000,r2
        again: mov #4,r0; trap 4; path; 4; sob r2,again; trap 1
        arguments: path; 0
        path: "/cat""#,
    );
    let folder = folder(&[
        ("parent", &parent),
        ("cat", &aout(&format!("clr r0; {COPY}"))),
    ]);
    // Windows has no execute bits, so there every a.out counts as executable.
    #[cfg(unix)]
    assert_eq!(
        bc11(&folder, "run --root . parent", "").status,
        13,
        "not executable"
    );
    make_executable(&folder.path().join("cat"));
    let run = bc11(&folder, "run --root . --stats parent", "");
    assert_eq!((&run.stdout, run.status), (&"/cat".repeat(0o3000), 0));
    assert_eq!(run.stat("instructions in parent"), 9 + 3 + 3 * 0o3000);
}

#[test]
fn files_are_made_linked_and_removed_within_the_root() {
    let source = r#"
        trap 10; old; 644; mov r0,r5; trap 4; old; 3
        mov r5,r0; trap 23; 0; 1; 0; mov r5,r0; trap 4; new; 1
        trap 11; old; new; trap 12; old
        trap 22; new; status; mov size,r0; trap 1
        old: "old"; new: "new"; status: 0,0,0,0,0,0,0,0; size: 0,0,0,0,0,0,0"#;
    let folder = folder(&[("a.out", &aout(source))]);
    assert_eq!(bc11(&folder, "run --root . a.out", "").status, 3);
    assert_eq!(fs::read(folder.path().join("new")).unwrap(), b"ond");
    assert!(!folder.path().join("old").exists());
}

#[test]
fn programs_end_as_they_would_under_v7() {
    use Layout::{Plain, Pure, Separate};
    let (illegal, bus, memory, bad_call, pipe, alarm) = (132, 138, 139, 140, 141, 142);
    for (layout, source, status) in [
        (Pure, "movb @#20001,r0; trap 1", b'a'),
        (Separate, "movb @#2,r0; trap 1", b't'),
        (Plain, "mov (sp),r0; clr @#0; trap 1", 1),
        (Pure, "clr @#0", memory),
        (Plain, "tst @#1", bus),
        (Plain, "7000", illegal),
        (Plain, "wait; reset; setd; trap 1", 0),
        (Plain, "trap 77", bad_call),
        (Plain, "mov #1,r0; trap 4; 100000; 1; trap 1", 14),
        // The break and the stack may not share a page.
        (Plain, "tst @#1000", memory),
        (Plain, "trap 21; 160000; mov @#157776,r0; trap 1", 0),
        (Plain, "trap 21; 160001; trap 1", 12),
        (
            Plain,
            "mov #40000,r1; push: clr -(sp); sob r1,push; mov sp,r0; swab r0; trap 1",
            0o177,
        ),
        (Plain, "push: jsr pc,push", memory),
        (Plain, "trap 52; trap 6; mov r1,r0; trap 4; 0; 1", pipe),
        (Plain, "mov #1000,r0; trap 33; trap 35", alarm),
        (
            Plain,
            "trap 60; 16; catch; mov #1,r0; trap 33; trap 35; add r2,r0; trap 1; catch: mov #100,r2; rti",
            0o104,
        ),
        (
            Plain,
            "trap 2; br child; trap 7; swab r1; mov r1,r0; trap 1; child: mov #5,r0; trap 1",
            5,
        ),
        (
            Plain,
            "trap 2; spin: br spin; trap 45; 11; trap 7; mov r1,r0; trap 1",
            9,
        ),
        (Plain, "again: trap 2; trap 35; bcc again; trap 1", 11),
    ] {
        let ending = run_captured(&mut unix(layout, source, Console::Pipe), b"", 1_000_000).ending;
        assert_eq!(ending.map(|ending| ending.status), Some(status), "{source}");
    }
}

#[test]
fn a_crash_and_a_machine_too_small_are_explained() {
    let separate = program(Layout::Separate, "iot").to_bytes().unwrap();
    let folder = folder(&[
        ("crash", &aout("inc r0; tst @#50000")),
        ("separate", &separate),
    ]);
    for (arguments, cause) in [
        ("crash", "crash ended by signal 11, memory fault"),
        ("crash", "tst @#50000"),
        ("--model 11/20 crash", "memory management"),
        ("--model 11/40 separate", "separate I and D"),
        ("--root missing crash", "missing"),
        ("--switches 1 crash", "a.out"),
    ] {
        bc11(&folder, &format!("run {arguments}"), "").assert_refused(cause);
    }
}

#[test]
fn a_terminal_echoes_edits_and_interrupts() {
    let mut cat = unix(Layout::Plain, &format!("clr r0; {COPY}"), Console::Terminal);
    let mut strike = |keys: &[u8]| {
        cat.send(keys);
        let progress = (0..100).map(|_| cat.run(Budget::UNLIMITED)).last().unwrap();
        let screen: Vec<u8> = cat
            .take_output()
            .into_iter()
            .flat_map(|output| output.bytes)
            .collect();
        (String::from_utf8(screen).unwrap(), progress)
    };
    let idle = Progress::Idle { until: None };
    assert_eq!(
        strike(b"x\x15ab\x7f"),
        ("x\x08 \x08ab\x08 \x08".into(), idle.clone())
    );
    assert_eq!(strike(b"c\r"), ("c\r\nac\r\n".into(), idle));
    assert!(matches!(strike(b"\x03").1, Progress::Exited(ending) if ending.status == 130));
}

#[test]
fn a_snapshot_resumes_processes_and_pipes() {
    let source = format!(
        "trap 52; trap 2; br child; mov r1,r0; trap 6; mov #3,r0; {COPY}
        child: mov #100,r2; again: mov #4,r0; trap 4; 0; 100; sob r2,again; trap 1"
    );
    let mut unbroken = unix(Layout::Plain, &source, Console::Pipe);
    let expected = run_captured(&mut unbroken, b"", u64::MAX).stdout;
    assert_eq!(expected.len(), 4096);
    let mut first = unix(Layout::Plain, &source, Console::Pipe);
    let before = run_captured(&mut first, b"", 1000);
    assert_eq!(before.ending, None);
    let mut second = Unix::restore(&first.save().unwrap()).unwrap();
    assert_eq!(
        [
            before.stdout,
            run_captured(&mut second, b"", u64::MAX).stdout
        ]
        .concat(),
        expected
    );
    assert_eq!(
        second.machine().instructions(),
        unbroken.machine().instructions()
    );
}

fn our_bc(options: &[String], console: Console) -> Unix {
    let image = bc11_images::IMAGES
        .iter()
        .find(|image| image.name() == "bc")
        .unwrap();
    let program = Aout::parse(&image.a_out()).unwrap();
    Unix::new(
        Model::PDP11_70,
        &program,
        &[&["bc".into()], options].concat(),
        None,
        console,
    )
    .unwrap()
}

#[test]
fn our_own_bc_passes_the_recorded_cases() {
    for case in cases(|_| true)
        .iter()
        .filter(|case| case.args.iter().all(|option| option == "-l"))
    {
        let run = run_captured(
            &mut our_bc(&case.args, Console::Pipe),
            case.input.as_bytes(),
            2_000_000_000,
        );
        let printed: String = run.stdout.into_iter().map(char::from).collect();
        assert_eq!(printed, case.output, "{}", case.name);
    }
}

#[test]
fn our_own_bc_keeps_its_variables_through_an_interrupt() {
    let mut bc = our_bc(&[], Console::Terminal);
    bc.send(b"x=1234\rwhile(1==1)y=1\r");
    for _ in 0..100 {
        assert_eq!(bc.run(Budget::instructions(10_000)), Progress::Running);
    }
    bc.interrupt();
    let screen = run_captured(&mut bc, b"x+1\r", 1_000_000).stdout;
    assert!(screen.ends_with(b"1235\r\n"), "{}", screen.escape_ascii());
}

#[test]
fn a_program_that_fails_for_want_of_a_root_is_explained() {
    let program = bc11_images::IMAGES[0].a_out();
    let folder = folder(&[("bc", &program), ("sum", b"1+1\n")]);
    bc11(&folder, "run bc sum", "").assert_refused("without --root");
    assert_eq!(bc11(&folder, "run --root . bc sum", "").stdout, "2\n");
}
