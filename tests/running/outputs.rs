//! What bc11 writes takes the place of nothing precious, and what it cannot write is not hidden.

use std::fs::{self, File};
use std::io::Read;
use std::process::Stdio;

use crate::assemble::{assemble, tape};
use crate::disks::RK_BLOCK;
use crate::{bc11, command, contents, folder, spawn};

/// Prints 1000 As on `out.txt`.
pub(crate) const PRINTER_INI: &[u8] = include_bytes!("printer.ini");
const PUNCH_AND_PRINT: &str = "movb #101,@#177556; movb #102,@#177516; halt";

#[test]
fn no_output_replaces_a_pack() {
    let mut unix_pack = vec![0; 1 << 18];
    unix_pack[..2].copy_from_slice(&0o407_u16.to_le_bytes());
    for (name, pack) in [
        ("short", assemble(0, RK_BLOCK)),
        ("blank", vec![0; 2_494_464]),
        ("filled", vec![0xe5; 2_494_464]),
        ("unix", unix_pack),
        ("a.img", b"known by its name".to_vec()),
    ] {
        let folder = folder(&[
            (name, &pack),
            ("t.lda", &tape(PUNCH_AND_PRINT)),
            ("b.img", &assemble(0, RK_BLOCK)),
            (
                "lpt.ini",
                format!("att lpt {name}\nload t.lda\ngo").as_bytes(),
            ),
            (
                "ptp.ini",
                format!("att ptp {name}\nload t.lda\ngo").as_bytes(),
            ),
            ("save", format!("save {name}").as_bytes()),
        ]);
        for arguments in [
            "boot --printer PACK b.img",
            "run --printer PACK t.lda",
            "run --punch PACK t.lda",
            "run --record PACK t.lda",
            "run --debug-script save t.lda",
            "run lpt.ini",
            "run ptp.ini",
            "image bc PACK",
        ] {
            bc11(&folder, &arguments.replace("PACK", name), "")
                .assert_refused("looks like a disk pack");
            assert!(contents(&folder, name) == pack, "{name}: {arguments}");
        }
    }
}

#[test]
fn a_pack_in_use_is_known_whatever_it_holds() {
    let folder = folder(&[
        ("boot", &assemble(0, RK_BLOCK)),
        ("data", b"text"),
        ("t.lda", &tape(PUNCH_AND_PRINT)),
        ("later.ini", b"load t.lda\ngo\natt rk1 data"),
        ("both.ini", b"att lpt link\nload t.lda\ngo\natt rk1 data"),
        ("tape.ini", b"att ptr data\nload t.lda\ngo"),
    ]);
    fs::hard_link(folder.path().join("data"), folder.path().join("link")).unwrap();
    for arguments in [
        "boot --printer link boot data",
        "run --punch link later.ini",
        "run both.ini",
        "run --punch link tape.ini",
        "run --reader data --punch link t.lda",
    ] {
        bc11(&folder, arguments, "").assert_refused("is to be read");
    }
    bc11(&folder, "run --debug-script data --printer link t.lda", "")
        .assert_refused("is for --debug-script");
    let mut other = spawn(&folder, "boot --write boot data");
    other.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    for arguments in ["run --printer link t.lda", "image bc data"] {
        bc11(&folder, arguments, "").assert_refused("mounted for writing");
    }
    other.kill().unwrap();
    other.wait().unwrap();
    assert_eq!(contents(&folder, "data"), b"text");
}

#[test]
fn a_file_changes_only_when_there_is_output_for_it() {
    let cast = b"{\"version\": 2}\n";
    let folder = folder(&[
        ("old", b"old"),
        ("old.cast", cast),
        ("quiet.lda", &tape("halt")),
        ("bad.ini", b"att ptp old\nload missing"),
        ("t.lda", &tape(PUNCH_AND_PRINT)),
    ]);
    for (arguments, status) in [
        ("boot --punch old --printer new missing", 1),
        ("run --record old.cast bad.ini", 1),
        ("run --printer old --punch new quiet.lda", 0),
        ("run --punch old --printer no/such/folder t.lda", 1),
    ] {
        assert_eq!(bc11(&folder, arguments, "").status, status, "{arguments}");
        assert_eq!(contents(&folder, "old"), b"old", "{arguments}");
    }
    assert_eq!(contents(&folder, "old.cast"), cast);
    assert!(!folder.path().join("new").exists());
    bc11(&folder, "run --punch old --printer ./old t.lda", "");
    assert_eq!(contents(&folder, "old"), b"AB");
    bc11(&folder, "run --printer quiet.lda t.lda", "").assert_refused("is not text");
}

#[test]
fn a_command_file_adds_to_the_printers_file_and_reads_what_it_punched() {
    let folder = folder(&[
        ("printer.ini", PRINTER_INI),
        ("out.txt", b"old"),
        ("t.lda", &tape(PUNCH_AND_PRINT)),
        ("back.ini", b"att ptp p\nload t.lda\ngo\natt ptr p"),
    ]);
    for _ in 0..2 {
        assert_eq!(bc11(&folder, "run printer.ini", "").status, 0);
        assert_eq!(bc11(&folder, "run back.ini", "").status, 0);
    }
    assert_eq!(
        contents(&folder, "out.txt"),
        [&b"old"[..], &[b'A'; 2000]].concat()
    );
    assert_eq!(contents(&folder, "p"), b"A");
}

#[test]
fn an_image_replaces_an_older_one() {
    let folder = folder(&[]);
    for image in bc11_images::IMAGES {
        for (option, bytes) in [("", image.tape().to_vec()), ("--a-out", image.a_out())] {
            let run = bc11(
                &folder,
                &format!("image {option} {} file", image.name()),
                "",
            );
            assert!(contents(&folder, "file") == bytes, "{run:?}");
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn leaving_a_changed_pack_says_so() {
    let pack = assemble(0, RK_BLOCK);
    let folder = folder(&[
        ("pack", &pack),
        ("idle", &assemble(0, "nop; halt")),
        ("swap.ini", b"att rk0 pack\nboot rk0\natt rk0 idle"),
    ]);
    for (arguments, is_lost) in [
        ("boot pack", true),
        ("run swap.ini", true),
        ("boot idle pack", false),
        ("boot --write pack", false),
        // It now writes what is already there.
        ("boot pack", false),
    ] {
        let run = bc11(&folder, arguments, "");
        assert_eq!(
            (run.stderr.contains("not kept"), run.status),
            (is_lost, 0),
            "{arguments}: {run:?}"
        );
    }
}

#[test]
fn a_standard_error_that_fails_costs_no_answer() {
    let folder = folder(&[("sums", b"1\n1/0\n2**3\n3\n")]);
    let expected = bc11(&folder, "--dialect gnu sums", "");
    assert!(
        expected.stdout == "1\n3\n" && expected.stderr.contains("hint"),
        "{expected:?}"
    );
    let closed = Stdio::from(std::io::pipe().unwrap().1);
    let full = File::options()
        .write(true)
        .open("/dev/full")
        .ok()
        .map(Stdio::from);
    for stderr in [closed].into_iter().chain(full) {
        let output = command(&folder, "--dialect gnu sums")
            .stderr(stderr)
            .output()
            .unwrap();
        assert_eq!(
            (&output.stdout, output.status.code()),
            (&expected.bytes, Some(0))
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure() {
    let folder = folder(&[("t.lda", &tape(PUNCH_AND_PRINT))]);
    for arguments in [
        "run --printer /dev/full t.lda",
        "image bc /dev/full",
        "--record /dev/full -e 1",
    ] {
        bc11(&folder, arguments, "").assert_refused("No space left");
    }
}

#[test]
#[cfg(unix)]
fn the_printer_can_share_standard_output() {
    let source = "movb #101,@#177566; mov #20000,r0; rest: sob r0,rest; movb #102,@#177516; halt";
    let folder = folder(&[("t.lda", &tape(source))]);
    let log = File::create(folder.path().join("log")).unwrap();
    command(&folder, "run --printer /dev/stdout t.lda")
        .stdout(log)
        .output()
        .unwrap();
    let mut log = contents(&folder, "log");
    log.sort_unstable();
    assert_eq!(log, b"AB");
}

#[test]
fn a_closed_pipe_that_leaves_files_unfinished_is_reported() {
    let later = [b"echo first\n", PRINTER_INI].concat();
    let greeting = tape("movb #101,@#177566; wait: tstb @#177564; bpl wait; halt");
    let folder = folder(&[("later.ini", &later), ("t.lda", &greeting)]);
    for arguments in [
        "run later.ini",
        "run --punch out t.lda",
        "run --write t.lda",
        "run --record out.cast t.lda",
    ] {
        let closed = std::io::pipe().unwrap().1;
        let run = command(&folder, arguments)
            .stdin(Stdio::null())
            .stdout(closed)
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&run.stderr);
        assert!(
            run.status.code() == Some(1) && message.contains("cut short"),
            "{arguments}: {message}"
        );
    }
}
