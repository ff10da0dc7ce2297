//! Systems that need the larger devices, from the folder named by `BC11_MEDIA`.

use std::fs;

use crate::media::media;
use crate::{Run, bc11, folder};

const POWER: &str = "\n1267650600228229401496703205376\n";

#[track_caller]
fn assert_prints(run: &Run, texts: &[&str]) {
    for text in texts {
        assert!(
            run.stdout.contains(text),
            "no {text:?} in:\n{}\n{}",
            run.stdout,
            run.stderr
        );
    }
}

fn with_medium(name: &str) -> tempfile::TempDir {
    let short = name.rsplit('/').next().unwrap();
    folder(&[(short, &fs::read(media().join(name)).unwrap())])
}

/// A command file's lines that wait for each prompt, and answer it.
fn dialogue(steps: &[(&str, &str)]) -> String {
    let step =
        |(prompt, answer): &(&str, &str)| format!("go until \"{prompt}\"\nsend \"{answer}\"\n");
    steps.iter().map(step).collect()
}

#[test]
fn only_the_distribution_tape_is_installed_and_no_file_is_replaced() {
    let folder = folder(&[("other.tap", &[0; 8])]);
    bc11(&folder, "install other.tap", "").assert_refused("not the Seventh Edition's");
    bc11(&folder, "install --model 11/40 other.tap", "").assert_refused("11/45 or an 11/70");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn v7_installs_from_its_tape_and_runs_our_bc_beside_its_own() {
    for model in ["11/45", "11/70"] {
        let folder = with_medium("v7.tap.gz");
        let run = bc11(
            &folder,
            &format!("install --model {model} v7.tap.gz"),
            "dmr\nwho\n",
        );
        assert_prints(&run, &["is installed", "dmr      console"]);
        bc11(&folder, "install v7.tap.gz", "").assert_refused("v7.dsk exists");
        for command in ["image bc --a-out bc11", "pack put v7.dsk bc11 /usr/bin/"] {
            assert_eq!(bc11(&folder, command, "").status, 0, "{command}");
        }
        let session = "dmr\necho '2^100' | bc\necho '2^100 + 1' | bc11\n";
        let run = bc11(&folder, "run v7.ini", session);
        assert_prints(&run, &[POWER, "\n1267650600228229401496703205377\n"]);
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn rt11_makes_a_floppy_of_either_kind_and_boots_from_it() {
    for (drive, name, free) in [("rx0", "DX", " 349 Free"), ("ry0", "DY", " 836 Free")] {
        let folder = with_medium("pdp11-js/rk1.dsk.zst");
        let commands =
            format!("set cpu 11/40\natt rk0 rk1.dsk.zst\natt {drive} floppy\nboot rk0\n");
        fs::write(folder.path().join("make.ini"), commands).unwrap();
        let making = format!(
            "INIT/NOQ {name}0:\nCOPY/SYS (RT11SJ,SWAP,TT,{name}).SYS {name}0:\n\
             COPY (DIR,PIP).SAV {name}0:\nCOPY/BOOT {name}0:RT11SJ.SYS {name}0:\n"
        );
        bc11(&folder, "run make.ini", making);
        assert_prints(
            &bc11(&folder, "boot --model 11/23 floppy", "DIR\n"),
            &["RT-11SJ", free],
        );
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn two_eleven_bsd_installs_its_root_and_boots_from_the_disk() {
    for (model, tape_drive, disk_drive, [tape, disk, boot_block]) in [
        ("11/70", "tm0", "rp0 rp06", ["tm", "xp", "hpuboot"]),
        ("11/73", "ts0", "rq0 rd54", ["ts", "ra", "rauboot"]),
        ("11/73", "tq0", "rq0 ra81", ["tms", "ra", "rauboot"]),
    ] {
        let folder = with_medium("2.11bsd.tap");
        let (unit, root) = (&disk_drive[..3], format!("{disk}(0,0)\\r"));
        let file = |number: u8| format!("{tape}(0,{number})\\r");
        let menu = |keys: &'static str| keys.split(' ').map(|key| ("q(uit)? ", key));
        let mut label = vec![("Disk? ", &*root), ("[y/n] ", "y")];
        label.extend(
            menu("D m p s a s")
                .chain([("]: ", "16720\\r")])
                .chain(menu("q s b o")),
        );
        label.extend([
            ("]: ", "16720\\r"),
            ("q(uit)? ", "s"),
            ("]: ", "16720\\r"),
            ("q(uit)? ", "t"),
        ]);
        label.extend([("]: ", "swap\\r")].into_iter().chain(menu("q q q w q")));
        let commands = format!(
            "set cpu {model} 2m\nset {disk_drive}\natt {unit} disk\natt -r {tape_drive} 2.11bsd.tap\n\
             expect \"\\r: \"\nboot {tape_drive}\nsend \"{}\"\n{}{}go until \"# \"\n\
             expect \"\\r: \" send \"\\r\"; go\nboot {unit}\n",
            file(1),
            dialogue(&label),
            dialogue(&[
                ("\\r: ", &file(2)),
                ("system: ", &root),
                ("]: ", "\\r"),
                ("]: ", "\\r"),
                ("): ", "\\r"),
                ("): ", "\\r"),
                ("\\r: ", &file(3)),
                ("Tape? ", &file(5)),
                ("Disk? ", &root),
                ("disk. ", "\\r"),
                ("\\r: ", &format!("{disk}(0,0)unix\\r")),
                (
                    "# ",
                    &format!(
                        "dd if=/mdec/{boot_block} of=/dev/r{disk}0a count=1 && sync && sleep 3\\r"
                    )
                ),
            ]),
        );
        fs::write(folder.path().join("install.ini"), commands).unwrap();
        let run = bc11(&folder, "run install.ini", "expr 6 \\* 707\n");
        assert_prints(
            &run,
            &[
                &format!("Boot from {disk}(0,0,0)"),
                &format!("{tape} 0 csr"),
                "\n4242\n",
            ],
        );
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn the_programmable_clock_and_the_rx02_pass_their_diagnostics() {
    let mut answers = vec![("DR>", "START\\r"), ("? ", "Y\\r"), ("? ", "1\\r")];
    answers.extend([("? ", "\\r"); 4].into_iter().chain([("? ", "N\\r")]));
    let exerciser = dialogue(&answers) + "go until \"TOTAL ERRS\"\n";
    for (setting, program, rest, passed) in [
        (
            "set pclk enabled",
            "ZKWBJ1",
            "go until \"\\a\"\ngo until \"\\a\"\n",
            "RT CLK TST\n\x07\x07",
        ),
        ("att ry0 floppy", "ZRXDC0", &exerciser, " 0 TOTAL ERRS"),
    ] {
        let folder = with_medium("xxdp25.dsk");
        let commands = format!(
            "set cpu 11/45\n{setting}\natt rl0 xxdp25.dsk\nexpect \"\\n.\"\nboot rl0\nsend \"R {program}\\r\"\n{rest}"
        );
        fs::write(folder.path().join("test.ini"), commands).unwrap();
        let mut run = bc11(&folder, "run test.ini", "");
        run.stdout = run.stdout.replace('\r', "").replace("\n\n", "\n");
        assert_prints(&run, &[passed]);
    }
}
