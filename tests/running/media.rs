//! Real software, from the folder named by `BC11_MEDIA`. `docs/media.md` says what to put there.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use bc11_emu::Model;
use bc11_host::{Computer, Console, Session, Setup, run_captured};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::{Run, bc11, folder};

const POWER: &str = "\n1267650600228229401496703205376\n";
const V6_LOGIN: &str = "unix\nroot\n";
const V7M_BOOT: &str = "boot\nrl(0,0)unix\n";
const V7M_PACKS: &str = "unix_v7m_rl0.dsk unix_v7m_rl1.dsk";
const C_PROGRAM: &str = "main() { printf(\"%d\\n\", 6 * 7 * 101); }\n";

fn media() -> PathBuf {
    std::env::var_os("BC11_MEDIA")
        .expect("BC11_MEDIA names the folder of media")
        .into()
}

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[track_caller]
fn assert_prints(run: &Run, text: &str) {
    assert!(
        run.stdout.contains(text),
        "no {text:?} in:\n{}\n{}",
        run.stdout,
        run.stderr
    );
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn v6_computes_and_compiles_and_its_pack_is_unchanged() {
    let before = fs::read(media().join("rk0.img")).unwrap();
    let input = format!("{V6_LOGIN}echo '2^100' | bc\ncat >t.c\n{C_PROGRAM}\x04cc t.c\na.out\n");
    for model in ["11/40", "11/45", "11/70"] {
        let run = bc11(media(), &format!("boot --model {model} rk0.img"), &input);
        assert_prints(&run, POWER);
        assert_prints(&run, "\n4242\n");
    }
    assert!(before == fs::read(media().join("rk0.img")).unwrap());
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn v6_keeps_a_file_from_one_boot_to_the_next() {
    let folder = folder(&[("pack", &fs::read(media().join("rk0.img")).unwrap())]);
    bc11(
        &folder,
        "boot --write pack",
        format!("{V6_LOGIN}echo remembered >note\n"),
    );
    assert_prints(
        &bc11(&folder, "boot pack", format!("{V6_LOGIN}cat note\n")),
        "\nremembered\n",
    );
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn v7m_computes() {
    for (model, kernel) in [
        ("11/34", "unix"),
        ("11/40", "unix"),
        ("11/45", "unix"),
        ("11/70", "unix"),
        ("11/70", "munix"),
    ] {
        let input = format!("boot\nrl(0,0){kernel}\necho '2^100' | bc\n");
        assert_prints(
            &bc11(media(), &format!("boot --model {model} {V7M_PACKS}"), input),
            POWER,
        );
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn unix_loses_none_of_100_kb_typed_ahead_of_a_sleeping_reader() {
    let text = "the quick brown fox jumps over the lazy dog again\n".repeat(2048);
    for (packs, start) in [("rk0.img", V6_LOGIN), (V7M_PACKS, V7M_BOOT)] {
        let input = format!("{start}sleep 20; wc\n{text}\x04");
        let run = bc11(media(), &format!("boot {packs}"), input);
        let counts = run.stdout.lines().rev().nth(1).unwrap().split_whitespace();
        assert_eq!(
            counts.take(2).collect::<Vec<_>>(),
            ["2048", "20480"],
            "{packs}"
        );
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn a_booted_unix_resumes_from_a_snapshot() {
    let boot = || {
        Computer::with_disks(
            &media().join("rk0.img"),
            &[],
            &Setup::new(Model::PDP11_45, Console::Pipe),
        )
        .unwrap()
    };
    let input = format!("{V6_LOGIN}ls /bin >list\nwc list\n");
    let (mut unbroken, mut first) = (boot(), boot());
    let expected = run_captured(&mut unbroken, input.as_bytes(), u64::MAX).stdout;
    let before = run_captured(&mut first, input.as_bytes(), 1_500_000).stdout;
    let mut second = Computer::restore(&first.save().unwrap()).unwrap();
    let after = run_captured(&mut second, b"", u64::MAX).stdout;
    assert!(!before.is_empty() && !after.is_empty());
    assert_eq!([before, after].concat(), expected);
    assert_eq!(
        second.machine().instructions(),
        unbroken.machine().instructions()
    );
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn paper_tape_basic_runs_a_program() {
    let input = "\n10 FOR I=1 TO 2\n20 PRINT I+2,SQR(I)\n30 NEXT I\nRUN\n";
    let run = bc11(
        media(),
        "run --model 11/20 --memory 16 DEC-11-AJPB-PB.ptap",
        input,
    );
    assert_prints(&run, " 4             1.414214");
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn xxdp_runs_a_diagnostic() {
    let setup = Setup::new(Model::PDP11_34, Console::Pipe);
    let mut computer = Computer::with_disks(&media().join("xxdp25.dsk"), &[], &setup).unwrap();
    let printed = run_captured(&mut computer, b"R FKAAC0\n", 100_000_000).stdout;
    let printed = String::from_utf8(printed).unwrap();
    assert!(printed.contains("END PASS 2"), "{printed}");
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn the_genuine_bc_gives_the_recorded_outputs() {
    #[derive(Deserialize)]
    struct Cases {
        case: Vec<Case>,
    }
    #[derive(Deserialize)]
    struct Case {
        name: String,
        #[serde(default)]
        args: Vec<String>,
        input: String,
        output: String,
        original: Option<String>,
    }
    let mut count = 0;
    for file in fs::read_dir(project("tests/cases/v7")).unwrap() {
        let cases: Cases =
            toml::from_str(&fs::read_to_string(file.unwrap().path()).unwrap()).unwrap();
        for case in cases.case {
            let run = bc11(
                media(),
                &format!("run --root v7 v7/bin/bc {}", case.args.join(" ")),
                &case.input,
            );
            let printed: String = run.bytes.into_iter().map(char::from).collect();
            assert_eq!(
                printed,
                case.original.unwrap_or(case.output),
                "{}",
                case.name
            );
            count += 1;
        }
    }
    assert!(count > 300, "{count}");
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn the_genuine_bc_takes_the_recorded_instructions() {
    let table = fs::read_to_string(project("bench/pdp11/v7-instructions.tsv")).unwrap();
    for row in table.lines().filter(|row| !row.starts_with('#')).skip(1) {
        let [name, bc, dc, hash] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let library = if name.ends_with(".l.bc") || name.ends_with("-l") {
            "-l"
        } else {
            ""
        };
        let input = if name.starts_with("(empty)") {
            Vec::new()
        } else {
            fs::read(project("bench/pdp11").join(name)).unwrap()
        };
        let run = bc11(
            media(),
            &format!("run --stats --root v7 v7/bin/bc {library}"),
            input,
        );
        assert!(
            format!("{:x}", Sha256::digest(&run.bytes)).starts_with(hash),
            "{name}"
        );
        for (program, recorded) in [("bc", bc), ("dc", dc)] {
            let (recorded, counted) = (
                recorded.parse::<u64>().unwrap(),
                run.stat(&format!("instructions in {program}")),
            );
            println!("{name} {program}: {counted}, recorded {recorded}");
            assert!(
                counted.abs_diff(recorded) * 100 <= recorded,
                "{name} {program}: {counted}, not {recorded}"
            );
        }
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn v7_commands_work_together_in_user_mode() {
    let root = folder(&[
        ("tmp/t.c", C_PROGRAM.as_bytes()),
        ("etc/passwd", b"root::0:0::/:\n"),
    ]);
    for name in ["bin", "lib"] {
        fs::create_dir(root.path().join(name)).unwrap();
        for file in fs::read_dir(media().join("v7").join(name))
            .unwrap()
            .map(Result::unwrap)
        {
            let copy = root.path().join(name).join(file.file_name());
            fs::copy(file.path(), &copy).unwrap();
            fs::set_permissions(copy, PermissionsExt::from_mode(0o755)).unwrap();
        }
    }
    let script = "cd /tmp; mkdir d; cd d; pwd; cp ../t.c .
ed - t.c <<!
s/101/1001/
w
!
cc -O t.c && a.out; mv a.out b; ls | sort -r | cat; sleep 1; cd ..; rm -r d; ls; exit 3\n";
    let run = bc11(&root, "run --root . bin/sh", script);
    assert_eq!(
        (run.stdout.as_str(), run.status),
        ("/tmp/d\n-23494\nt.c\nb\nt.c\n", 3),
        "{run:?}"
    );
}
