//! Sessions whose files are only in memory, as a browser runs them.

use std::path::Path;
use std::sync::Arc;

use bc_core::Dialect;
use bc_native::{Job, Language, Source};
use bc11_emu::formats::{Aout, Layout};
use bc11_emu::{Budget, Model};
use bc11_guest::{Guest, Restored};
use bc11_host::HostFiles;
use bc11_session::{
    Captured, Computer, Files, MemoryFiles, Progress, Session, Setup, Snapshot, Unix, Wiring,
    run_captured,
};

use crate::assemble::{aout, assemble, program};
use crate::unix::COPY;
use crate::{bc11, folder};

const LIMIT: u64 = 10_000_000;

fn memory(contents: &[(&str, &[u8])]) -> Arc<MemoryFiles> {
    let files = MemoryFiles::new();
    for (path, bytes) in contents {
        files.insert(path, bytes).unwrap();
    }
    Arc::new(files)
}

fn start(program: &Aout, arguments: &[&str], files: &dyn Files, root: &Path) -> Unix {
    let root = Some(files.open_folder(root, true).unwrap());
    Unix::new(
        Model::PDP11_70,
        program,
        arguments,
        root,
        Wiring::Pipe,
        0o1234567,
    )
    .unwrap()
}

fn in_memory(source: &str, files: &MemoryFiles) -> Unix {
    start(
        &program(Layout::Plain, source),
        &["test"],
        files,
        "/".as_ref(),
    )
}

fn freeze(session: &dyn Session) -> Vec<u8> {
    Snapshot::new(session, None).unwrap().to_bytes().unwrap()
}

fn thaw(bytes: &[u8], files: Arc<MemoryFiles>, root: Option<&Path>) -> Box<dyn Session> {
    let snapshot = Snapshot::from_bytes(bytes).unwrap();
    Restored::new(&snapshot, files, root)
        .unwrap()
        .into_session()
}

fn run_until_idle(session: &mut dyn Session) {
    while session.run(Budget::instructions(LIMIT)) == Progress::Running {}
}

fn outcome(captured: Captured) -> (String, u8) {
    (
        String::from_utf8(captured.stdout).unwrap(),
        captured.ending.unwrap().status,
    )
}

#[test]
fn files_in_memory_behave_as_the_hosts_do() {
    let contents: [(&str, &[u8]); 2] = [("f", b"text"), ("d/g", b"deep")];
    let names = r#"f: "f"; 0; d: "d"; 0; g: "d/g"; 0; n: "n"; 0; fn: "f/n"; 0; nn: "n/n"; 0
        long: "fourteen-bytes-and-more"; 0; cut: "fourteen-bytes"; 0"#;
    // The calls, of which the last opens a file to print; what is printed; and the error.
    for (calls, printed, errno) in [
        ("trap 5; g; 0", "deep", 0),
        ("trap 14; d; trap 5; f; 0", "", 2),
        ("trap 5; d; 1", "", 21),
        ("trap 10; d; 666", "", 21),
        ("trap 10; nn; 666", "", 2),
        ("trap 10; f; 666; trap 5; f; 0", "", 0),
        ("trap 10; n; 666; trap 4; g; 3; trap 5; n; 0", "d/g", 0),
        ("trap 10; long; 666; trap 4; f; 1; trap 5; cut; 0", "f", 0),
        (
            "trap 5; f; 1; trap 23; 0; 5; 0; mov #3,r0; trap 4; n; 1; trap 5; f; 0",
            "text\0n",
            0,
        ),
        ("trap 11; f; n; trap 12; f; trap 5; n; 0", "text", 0),
        ("trap 11; f; g", "", 17),
        ("trap 5; f; 0; trap 12; f", "text", 0),
        ("trap 12; d", "", 17),
        ("trap 12; g; trap 12; d; trap 5; d; 0", "", 2),
        (
            "trap 16; n; 40777; 0; trap 11; f; nn; trap 5; nn; 0",
            "text",
            0,
        ),
        ("trap 16; d; 40777; 0", "", 17),
        ("trap 13; f; 0", "", 13),
        ("trap 17; f; 755; trap 13; f; 0", "", 8),
        (
            "trap 5; d; 0",
            "\x03\0.\0\0\0\0\0\0\0\0\0\0\0\0\0\x02\0..\0\0\0\0\0\0\0\0\0\0\0\0\x04\0g\0\0\0\0\0\0\0\0\0\0\0\0\0",
            0,
        ),
        // Windows does not tell a file in the way from a missing folder.
        #[cfg(unix)]
        ("trap 5; fn; 0", "", 20),
    ] {
        let program = program(
            Layout::Plain,
            &format!("{calls}; bcs exit; {COPY}; {names}"),
        );
        let (memory, folder) = (memory(&contents), folder(&contents));
        for (files, root) in [
            (&*memory as &dyn Files, "/".as_ref()),
            (&HostFiles, folder.path()),
        ] {
            let captured = run_captured(&mut start(&program, &["test"], files, root), b"", LIMIT);
            assert_eq!(
                outcome(captured),
                (printed.into(), errno),
                "{calls} in {root:?}"
            );
        }
    }
}

#[test]
fn a_file_that_came_without_a_mode_runs_and_sees_the_time_handed_in() {
    let clock = aout(
        "trap 15; mov r0,a; mov r1,b; trap 10; n; 666; trap 4; a; 4; trap 1; a: 0; b: 0; n: \"t\"; 0",
    );
    let files = memory(&[("clock", &clock)]);
    run_captured(
        &mut in_memory("trap 13; n; 0; trap 1; n: \"clock\"; 0", &files),
        b"",
        LIMIT,
    );
    assert_eq!(files.read("t".as_ref()).unwrap(), [5, 0, 0x77, 0x39]);
}

#[test]
fn a_program_fills_its_volume_and_not_the_hosts_memory() {
    let source =
        "trap 10; n; 666; trap 23; 20000; 0; 0; mov #3,r0; trap 4; n; 1; trap 1; n: \"n\"; 0";
    let captured = run_captured(&mut in_memory(source, &MemoryFiles::new()), b"", LIMIT);
    assert_eq!(outcome(captured).1, 28);
}

#[test]
fn a_process_with_a_file_open_resumes_in_memory_and_in_the_command() {
    let source = format!("trap 5; n; 0; clr r0; trap 3; buffer; 1; mov #3,r0; {COPY}; n: \"f\"; 0");
    let files = memory(&[("f", b"kept")]);
    let mut unix = in_memory(&source, &files);
    run_until_idle(&mut unix);
    let saved = freeze(&unix);
    for mut session in [
        thaw(&saved, files, Some("/".as_ref())),
        thaw(&saved, memory(&[]), None),
    ] {
        assert_eq!(
            outcome(run_captured(&mut *session, b"\n", LIMIT)),
            ("kept".into(), 0)
        );
    }
    let folder = folder(&[("saved", &saved)]);
    assert_eq!(bc11(folder.path(), "resume saved", "\n").stdout, "kept");
}

#[test]
fn a_snapshot_of_bc_carries_the_files_that_have_yet_to_run() {
    let mut job = Job::new(Language::Bc, &Dialect::V7);
    job.sources.insert(0, Source::File("lib/x.b".into()));
    let guest = Guest::new(&job, Wiring::Pipe, Model::PDP11_70).unwrap();
    let saved = freeze(&guest.with_files(memory(&[("lib/x.b", b"x = 6\n")])));
    let captured = run_captured(&mut *thaw(&saved, memory(&[]), None), b"x * 7\n", LIMIT);
    assert_eq!(outcome(captured), ("42\n".into(), 0));
    let folder = folder(&[("saved", &saved)]);
    assert_eq!(
        bc11(folder.path(), "resume saved", "x * 7\n").stdout,
        "42\n"
    );
}

/// A pack that, when it is booted, copies its boot block to the next block and punches a byte.
fn pack() -> Vec<u8> {
    let mut image = assemble(
        0,
        "mov #1,@#177412; clr @#177410; mov #177400,@#177406; mov #3,@#177404
        disk: tstb @#177404; bpl disk
        mov #101,@#177556
        punch: tstb @#177554; bpl punch
        halt",
    );
    image.resize(1024, 0);
    image
}

fn obey(commands: &str, write: bool, files: &Arc<MemoryFiles>) -> (Computer, Captured) {
    let mut setup = Setup::new(Model::PDP11_70, Wiring::Pipe);
    setup.write = write;
    let mut computer = Computer::with_commands(
        "kit/go.ini".as_ref(),
        commands.as_bytes(),
        &setup,
        files.clone(),
    )
    .unwrap();
    let captured = run_captured(&mut computer, b"", LIMIT);
    (computer, captured)
}

#[test]
fn a_changed_pack_is_handed_out_or_written_through() {
    for write in [false, true] {
        let files = memory(&[("kit/a.dsk", &pack()), ("tape", b"old")]);
        let (mut computer, _) = obey(
            "att rk0 a.dsk\natt rk0 a.dsk\natt ptp tape\nboot rk0",
            write,
            &files,
        );
        let changed = pack()[..512].repeat(2);
        let stored = files.read("kit/a.dsk".as_ref()).unwrap();
        assert_eq!(stored, if write { changed.clone() } else { pack() });
        let handed = computer
            .changed_pack()
            .map(|(name, image)| (name, image.read(0, 1024)));
        assert_eq!(handed, (!write).then_some(("a.dsk".into(), changed)));
        computer.mark_pack_kept();
        assert!(computer.changed_pack().is_none());
        assert_eq!(files.read("tape".as_ref()).unwrap(), b"A");
    }
}

#[test]
fn packs_in_memory_have_the_same_guards() {
    for (commands, cause) in [
        ("att ptp kit/a.dsk", "looks like a disk pack"),
        ("att rk0 a.dsk\natt ptp /kit/./a.dsk", "it is to be read"),
        (
            "att rk0 a.dsk\natt rk1 a.dsk",
            "already mounted for writing",
        ),
        ("att -e rk0 b.dsk", "not found"),
    ] {
        let (_, captured) = obey(commands, true, &memory(&[("kit/a.dsk", &pack())]));
        let explanation = captured.ending.unwrap().explanation.unwrap();
        assert!(explanation.contains(cause), "{commands}: {explanation}");
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_v7_bc_runs_from_a_set_of_files() {
    let v7 = crate::media::media().join("v7");
    let files = MemoryFiles::new();
    for path in ["bin/bc", "bin/dc", "usr/lib/lib.b"] {
        files
            .insert(path, &std::fs::read(v7.join(path)).unwrap())
            .unwrap();
    }
    let bc = Aout::parse(&files.read("bin/bc".as_ref()).unwrap()).unwrap();
    let mut unix = start(&bc, &["bc", "-l"], &files, "/".as_ref());
    let captured = run_captured(&mut unix, b"scale = 5\ne(1)\n", 10 * LIMIT);
    assert_eq!(captured.stdout, b"2.71828\n");
}
