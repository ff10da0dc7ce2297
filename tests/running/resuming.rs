//! A resumed run finishes as the unbroken one would have, or says what it lacks.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::assemble::{aout, assemble, tape};
use crate::disks::RK_BLOCK;
use crate::outputs::PRINTER_INI;
use crate::unix::{CAT, COPY};
use crate::{bc11, contents, folder, spawn};

/// The option that saves a run as `half`, after so many instructions.
fn saving(folder: impl AsRef<Path>, steps: u32) -> &'static str {
    let script = format!("step {steps}\nsave half\nquit\n");
    fs::write(folder.as_ref().join("save"), script).unwrap();
    "--debug-script save"
}

#[track_caller]
fn save(folder: impl AsRef<Path>, command: &str, steps: u32, arguments: &str, input: &str) {
    let run = bc11(
        &folder,
        &format!("{command} {} {arguments}", saving(&folder, steps)),
        input,
    );
    assert_eq!(run.status, 0, "{run:?}");
}

#[track_caller]
fn assert_prints(folder: impl AsRef<Path>, arguments: &str, input: &str, expected: &str) {
    let run = bc11(folder, arguments, input);
    assert_eq!(
        (run.stdout.as_str(), run.status),
        (expected, 0),
        "{}",
        run.stderr
    );
}

#[test]
fn a_snapshot_takes_in_the_rest_of_the_input() {
    let line = format!("x = x + 1 /*{}*/\n", " ".repeat(200));
    let input = format!("{}x\n", line.repeat(1500));
    let folder = folder(&[("bc.out", &bc11_images::IMAGES[0].a_out())]);
    for (command, arguments) in [("", ""), ("run", "bc.out")] {
        save(&folder, command, 20_000, arguments, &input);
        assert_prints(&folder, "resume half", "", "1500\n");
    }
}

#[test]
fn input_that_had_not_ended_must_go_on() {
    for (sent, rest) in [("12", "34\n"), ("", "1234\n")] {
        let folder = folder(&[]);
        let mut child = spawn(&folder, saving(&folder, 1));
        let mut open_pipe = child.stdin.take().unwrap();
        open_pipe.write_all(sent.as_bytes()).unwrap();
        assert!(child.wait().unwrap().success());
        let run = bc11(&folder, "resume half", "");
        run.assert_refused(&format!(
            "before its input had ended, after {} bytes",
            sent.len()
        ));
        assert_eq!(run.stdout, "");
        assert_prints(&folder, "resume half", rest, "1234\n");
    }
}

#[test]
fn a_snapshot_that_did_not_count_its_input_is_judged_by_its_queue() {
    let folder = folder(&[]);
    let mut child = spawn(&folder, saving(&folder, 1));
    let mut open_pipe = child.stdin.take().unwrap();
    open_pipe.write_all(&b"x=1\n".repeat(10_000)).unwrap();
    assert!(child.wait().unwrap().success());
    let path = folder.path().join("half");
    let mut snapshot = bc11_host::Snapshot::read(&path).unwrap();
    snapshot.input_read = None;
    snapshot.write(&path).unwrap();
    bc11(&folder, "resume half", "").assert_refused("before its input had ended: ");
}

#[test]
fn later_files_are_found_from_another_folder() {
    let large = format!("{}4\n", "\n".repeat(1 << 20)).replacen('\n', "3; quit\n", 1);
    let folder = folder(&[
        ("in/a.bc", b"for (i = 0; i < 1000; i++) s = s + i\n"),
        ("in/b.bc", b"s\n"),
        ("in/large.bc", large.as_bytes()),
        (
            "in/a.ini",
            b"d 1000 777\nd pc 1000\nstep 100\nload t.lda\ne 1006\n",
        ),
        ("in/t.lda", &tape("mov #5,r0")),
        ("t.lda", &tape("mov #6,r0")),
    ]);
    let inner = folder.path().join("in");
    save(&inner, "", 20_000, "a.bc b.bc large.bc", "");
    fs::remove_file(inner.join("b.bc")).unwrap();
    assert_prints(&folder, "resume in/half", "", "499500\n3\n");
    save(&inner, "run", 10, "a.ini", "");
    let run = bc11(&folder, "resume in/half", "");
    assert!(run.stdout.ends_with("1006:\t000005\n"), "{run:?}");
}

#[test]
fn a_file_that_was_being_read_is_read_to_its_old_end() {
    let text = "0123456789".repeat(20);
    let folder = folder(&[
        ("cat", &aout(&format!("{CAT}; {COPY}"))),
        ("file", text.as_bytes()),
    ]);
    save(&folder, "run", 4, "--root . cat file", "");
    fs::write(folder.path().join("file"), text.replace('0', "x")).unwrap();
    assert_prints(&folder, "resume half", "", &text);
    fs::rename(folder.path().join("file"), folder.path().join("other")).unwrap();
    assert_prints(&folder, "resume half", "", &text);
}

#[test]
fn a_file_that_was_being_written_needs_its_root_and_its_old_contents() {
    let source = r#"trap 10; name; 644; mov r0,r5; trap 4; name; 2
        mov #1000,r1; rest: sob r1,rest
        mov r5,r0; trap 4; name; 3; clr r0; trap 1; name: "out""#;
    let folder = folder(&[("a.out", &aout(source))]);
    save(&folder, "run", 100, "--root . a.out", "");
    bc11(&folder, "resume half", "").assert_refused("resume with --root");
    assert_eq!(contents(&folder, "out"), b"ou");
    assert_prints(&folder, "resume --root . half", "", "");
    assert_eq!(contents(&folder, "out"), b"ouout");
    bc11(&folder, "resume --root . half", "").assert_refused("/out open, and it has changed");
    fs::remove_file(folder.path().join("out")).unwrap();
    bc11(&folder, "resume half", "").assert_refused("/out open, and it is missing");
}

#[test]
fn a_removed_file_is_still_shared_by_its_reader_and_its_writer() {
    let source = format!(
        r#"trap 10; name; 644; trap 4; name; 2; trap 5; name; 0; trap 12; name
        mov #1000,r1; rest: sob r1,rest
        mov #3,r0; trap 4; name; 3; mov #4,r0; {COPY}; name: "tmp""#
    );
    let folder = folder(&[("a.out", &aout(&source))]);
    save(&folder, "run", 100, "--root . a.out", "");
    assert_prints(&folder, "resume half", "", "tmtmp");
}

#[test]
fn the_printer_goes_on_in_the_file_that_it_is_given() {
    let folder = folder(&[("printer.ini", PRINTER_INI)]);
    save(&folder, "run", 2000, "printer.ini", "");
    assert!((1..1000).contains(&contents(&folder, "out.txt").len()));
    bc11(&folder, "resume half", "").assert_refused("resume with --printer FILE");
    bc11(&folder, "resume --printer half half", "").assert_refused("left alone");
    bc11(&folder, "resume --punch half half", "").assert_refused("left alone");
    assert_eq!(bc11(&folder, "resume --printer out.txt half", "").status, 0);
    assert_eq!(contents(&folder, "out.txt"), [b'A'; 1000]);
}

#[test]
fn the_reader_keeps_its_tape_unless_it_is_given_another() {
    let copy = tape(
        "next: inc @#177550; busy: bit #100200,@#177550; beq busy; bmi end
        movb @#177552,@#177556; br next; end: halt",
    );
    let folder = folder(&[("copy.lda", &copy), ("in", b"first"), ("other", b"second")]);
    save(&folder, "run", 1, "--reader in --punch out copy.lda", "");
    fs::remove_file(folder.path().join("in")).unwrap();
    bc11(&folder, "resume half", "").assert_refused("resume with --punch FILE");
    bc11(&folder, "resume --punch out half", "");
    bc11(&folder, "resume --punch out --reader other half", "");
    assert_eq!(contents(&folder, "out"), b"firstsecond");
}

#[test]
fn a_snapshots_packs_are_written_to_new_files() {
    let pack = assemble(0, RK_BLOCK);
    let folder = folder(&[("a.dsk", &pack)]);
    save(&folder, "boot", 1, "--write a.dsk", "");
    assert!(
        bc11(&folder, "resume half", "")
            .stderr
            .contains("changed a.dsk")
    );
    assert_eq!(bc11(&folder, "resume --extract-packs . half", "").status, 0);
    assert_prints(&folder, "resume --write-packs kept half", "", "K");
    for name in ["a.dsk", "a-1.dsk"] {
        assert_eq!(contents(&folder, name), pack, "{name}");
    }
    assert_eq!(contents(&folder, "kept/a.dsk")[512..514], [0o240, 0]);
    bc11(&folder, "resume --root . half", "").assert_refused("a.out");
}

#[test]
fn output_that_could_not_be_written_is_in_the_next_snapshot() {
    let failing = ["", "--printer /dev/full"];
    for option in &failing[..if cfg!(target_os = "linux") { 2 } else { 1 }] {
        let folder = folder(&[("printer.ini", PRINTER_INI)]);
        save(&folder, "run", 2000, "printer.ini", "");
        let again = format!("resume {option} {} half", saving(&folder, 2000));
        let before = contents(&folder, "half");
        assert_eq!(bc11(&folder, &again, "").status, 1, "{option}");
        assert_ne!(contents(&folder, "half"), before, "{option}");
        assert_eq!(bc11(&folder, "resume --printer out.txt half", "").status, 0);
        assert_eq!(contents(&folder, "out.txt"), [b'A'; 1000], "{option}");
    }
}

#[test]
fn packs_that_are_attached_after_the_snapshot_are_written_out_too() {
    let pack = assemble(0, RK_BLOCK);
    let idle = assemble(0, "nop; nop; halt");
    let commands = b"att rk1 idle\nboot rk1\natt rk0 later\nboot rk0";
    let folder = folder(&[("idle", &idle), ("later", &pack), ("a.ini", commands)]);
    save(&folder, "run", 1, "a.ini", "");
    let run = bc11(&folder, "resume --write-packs kept half", "");
    assert!(
        run.status == 0 && !run.stderr.contains("not kept"),
        "{run:?}"
    );
    assert_eq!(contents(&folder, "kept/later")[512..514], [0o240, 0]);
    assert_eq!(contents(&folder, "later"), pack);
}

#[cfg(unix)]
#[test]
fn a_pack_has_no_name_until_it_is_whole() {
    let mut pack = assemble(0, RK_BLOCK);
    pack.resize(100_000, 1);
    let folder = folder(&[("a.dsk", &pack)]);
    save(&folder, "boot", 1, "a.dsk", "");
    let limited = "ulimit -c 0; ulimit -f 20; exec \"$0\" resume --extract-packs kept half";
    let status = std::process::Command::new("sh")
        .args(["-c", limited, env!("CARGO_BIN_EXE_bc11")])
        .current_dir(&folder)
        .status();
    assert!(!status.unwrap().success());
    let kept = folder.path().join("kept");
    assert!(kept.is_dir() && !kept.join("a.dsk").exists());
}
