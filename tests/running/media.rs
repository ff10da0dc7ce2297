//! Real software, from the folder named by `BC11_MEDIA`. `docs/media.md` says what to put there.

use std::fs;
use std::path::PathBuf;

use bc11_emu::Model;
use bc11_host::{Computer, Console, Session, Setup, run_captured};
use sha2::{Digest, Sha256};

use crate::{Run, bc11, cases, folder, make_executable, project};

const POWER: &str = "\n1267650600228229401496703205376\n";
const V6_LOGIN: &str = "unix\nroot\n";
const V7M_BOOT: &str = "boot\nrl(0,0)unix\n";
const V7M_PACKS: &str = "unix_v7m_rl0.dsk unix_v7m_rl1.dsk";
const C_PROGRAM: &str = "main() { printf(\"%d\\n\", 6 * 7 * 101); }\n";

pub(crate) fn media() -> PathBuf {
    std::env::var_os("BC11_MEDIA")
        .expect("BC11_MEDIA names the folder of media")
        .into()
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
fn xxdp_runs_diagnostics_of_the_processor_the_clock_and_the_disks() {
    let scratch = folder(&[("blank", b"")]);
    let (pack, blank) = (media().join("xxdp25.dsk"), scratch.path().join("blank"));
    let (pack, blank) = (pack.display(), blank.display());
    let script =
        format!("att rl0 {pack}\natt rl1 {blank}\natt rk0 {blank}\natt rk1 {blank}\nboot rl0");
    // What is typed, and what a pass without errors prints straight after the heading.
    for (typed, printed) in [
        ("R FKAAC0\n", "BSC INST TST END PASS 1"),
        ("R ZKWAG0\n", "CLOCK TEST @ END PASS # 1"),
        ("R ZRKJE0\n", "DZRKJ-E END PASS # 1"),
        ("R ZRKKF2\n1\n", "DRIVE 1 END PASS # 1"),
        (
            "R ZRLGE0\nSTART\nY\n1\n1\n\n\n1\nN\n\nN\n",
            "EOP 1 0 TOTAL ERRS",
        ),
    ] {
        let setup = Setup::new(Model::PDP11_34, Console::Pipe);
        let mut computer =
            Computer::with_commands("xxdp.ini".as_ref(), script.as_bytes(), &setup).unwrap();
        let output = run_captured(&mut computer, typed.as_bytes(), 100_000_000).stdout;
        let output = String::from_utf8(output)
            .unwrap()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        assert!(output.contains(printed), "{output}");
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn our_own_bc_computes_under_v7m() {
    let scratch = folder(&[]);
    assert_eq!(bc11(&scratch, "image bc --a-out bc.out", "").status, 0);
    let input = "boot
rl(0,0)munix
dd if=/dev/rp3 of=/bin/bc11 count=256
chmod +x /bin/bc11
echo '2^100' | bc11
echo '4*a(1)' | bc11 -l
";
    let pack = media().join("unix_v7m_rl0.dsk");
    let run = bc11(&scratch, &format!("boot {} bc.out", pack.display()), input);
    assert_prints(&run, POWER);
    assert_prints(&run, "\n3.14159265358979323844\n");
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn the_genuine_bc_gives_the_recorded_outputs() {
    // These two files hold programs that make it crash or print garbage, which is not recorded.
    for mut case in cases(|file| !matches!(file, "defects.toml" | "corners.toml")) {
        // It rounds that way without being asked.
        case.args.retain(|argument| argument != "--v7-rounding");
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
    }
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
            make_executable(&copy);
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
