//! `bc11 pack`, and a pack or a tape as a program's root.

#[path = "../../room/media/tests/media/mkfs.rs"]
mod mkfs;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use tempfile::TempDir;

use crate::media::media;
use crate::{bc11, contents, folder};
use mkfs::mkfs;

/// What a command that must succeed prints.
#[track_caller]
fn succeed(folder: impl AsRef<Path>, arguments: &str, input: &str) -> String {
    let run = bc11(folder, arguments, input);
    assert_eq!(run.status, 0, "{arguments}: {run:?}");
    run.stdout
}

fn with_pack(edition: u8) -> TempDir {
    folder(&[
        ("pack", &mkfs(edition, 600, 2)),
        ("tree/a", b"one"),
        ("tree/in/b", &[2; 9000]),
        ("a", b"two"),
        ("big", &[1; 400_000]),
        ("fifteen-letters", b""),
    ])
}

#[test]
fn a_tree_goes_in_and_comes_out() {
    for edition in [6, 7] {
        let folder = with_pack(edition);
        let time = UNIX_EPOCH + Duration::from_secs(300_000_000);
        let file = File::options().write(true).open(folder.path().join("a"));
        file.unwrap().set_modified(time).unwrap();
        succeed(&folder, "pack put -rp pack tree /usr/src/", "");
        succeed(
            &folder,
            "pack put --mode 4751 --owner 3:5 pack a /usr/x",
            "",
        );
        assert_eq!(succeed(&folder, "pack ls pack usr", ""), "src\nx\n");
        assert_eq!(
            succeed(&folder, "pack ls -l pack /usr/x", ""),
            "-rwsr-x--x  1 3        5               3 1979-07-05 05:20 /usr/x\n"
        );
        succeed(&folder, "pack get -r pack /usr out", "");
        assert_eq!(contents(&folder, "out/src/tree/in/b"), [2; 9000]);
        let got = folder.path().join("out/x").metadata().unwrap();
        assert_eq!(got.modified().unwrap(), time);
        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&got) & 0o7700, 0o700);

        succeed(&folder, "pack put -f pack tree/a /usr/x", "");
        assert_eq!(succeed(&folder, "pack get pack /usr/x -", ""), "one");
        assert!(succeed(&folder, "pack ls -l pack /usr/x", "").starts_with("-rwsr-x--x  1 3 "));
    }
}

#[test]
fn a_refusal_changes_nothing_on_either_side() {
    let folder = with_pack(7);
    succeed(&folder, "pack put pack tree/a /", "");
    let before = contents(&folder, "pack");
    for (arguments, cause) in [
        ("put pack a /", "add --force"),
        ("put -f pack a tree/a /", "written twice"),
        ("put -r pack tree big /", "too few free blocks"),
        (
            "put -p pack a /1/2/3/4/5/6/7/8/9/10/11/12/13/",
            "too few free inodes",
        ),
        ("put -r pack tree fifteen-letters /", "14 bytes"),
        ("put -r pack tree missing /", "missing"),
        ("put pack tree /", "add -r"),
        ("put pack a /usr/bin/", "no folder /usr; to make it, add -p"),
        ("put pack a /a/", "not a folder"),
        ("put pack pack /", "the pack itself"),
        ("put --owner dmr pack a /b", "has no `dmr`"),
        ("put -s 2 pack a /b", "number 1"),
        ("put big a /", "no V6 or V7 file system"),
        ("get pack /a", "add --force"),
        ("get -f pack /a pack", "the pack itself"),
        ("get pack /a nowhere/", "no such folder"),
        ("get pack / out", "add -r"),
    ] {
        bc11(&folder, &format!("pack {arguments}"), "").assert_refused(cause);
        assert!(contents(&folder, "pack") == before, "{arguments}");
        assert_eq!(contents(&folder, "a"), b"two");
    }
    let mounted = File::open(folder.path().join("pack")).unwrap();
    mounted.lock().unwrap();
    for arguments in ["pack put pack a /b", "pack ls pack"] {
        bc11(&folder, arguments, "").assert_refused("a running bc11 is using it");
    }
}

#[test]
fn a_damaged_pack_is_refused_unless_it_can_be_repaired() {
    // The root's count of links, and its second block.
    for (at, damage, status) in [
        (2, "a link count of 4", 0),
        (16, "block 4 is used twice", 1),
    ] {
        let mut pack = mkfs(7, 600, 2);
        pack[1024 + 64 + at] = 4;
        let folder = folder(&[("pack", &pack), ("a", b"")]);
        bc11(&folder, "pack put pack a /", "").assert_refused(damage);
        for arguments in ["pack ls pack", "pack put --repair pack a /"] {
            assert!(contents(&folder, "pack") == pack);
            let run = bc11(&folder, arguments, "");
            assert!(run.status == status && !run.stderr.is_empty(), "{run:?}");
        }
        assert_eq!(contents(&folder, "pack") == pack, status == 1);
    }
}

#[test]
fn hostile_names_stay_in_their_folder() {
    let folder = with_pack(7);
    let names: [&[u8]; 4] = [b"../../up", b"/abs", b"\x1b[2J\xff", b""];
    for number in 0..names.len() {
        succeed(&folder, &format!("pack put pack a /{number}"), "");
    }
    let mut pack = contents(&folder, "pack");
    for (entry, name) in pack[4 * 512 + 32..].chunks_mut(16).zip(names) {
        entry[2..].fill(0);
        entry[2..][..name.len()].copy_from_slice(name);
    }
    fs::write(folder.path().join("pack"), pack).unwrap();
    assert_eq!(
        succeed(&folder, "pack ls pack", ""),
        "\n\\033[2J\\377\n../../up\n/abs\n"
    );
    succeed(&folder, "pack get -r pack / tree/in/out", "");
    for name in ["%2E%2E%2F%2E%2E%2Fup", "%2Fabs", "%1B%5B2J%FF", "%00"] {
        assert_eq!(contents(&folder, &format!("tree/in/out/{name}")), b"two");
    }
}

#[test]
fn a_file_system_that_cannot_be_placed_is_explained() {
    let pack = [mkfs(7, 100, 2), vec![0; 5120], mkfs(7, 100, 2)].concat();
    let folder = folder(&[("pack", &pack), ("rc", b"/etc/mount /dev/xy1 /usr\n")]);
    succeed(&folder, "pack put -p pack rc /usr/", "");
    succeed(&folder, "pack put -p pack rc /etc/", "");
    bc11(&folder, "pack put pack rc /usr/x", "")
        .assert_refused("add `--file-system 2`, and write /x for /usr/x");
    succeed(&folder, "pack put --file-system 2 pack rc /x", "");
    assert_eq!(
        succeed(&folder, "pack ls --file-systems pack", ""),
        "1  /      V7, 100 blocks from block 0; free blocks 91, free inodes 10\n\
         2  -      V7, 100 blocks from block 110; free blocks 94, free inodes 13\n"
    );
}

#[test]
fn a_program_runs_from_a_pack() {
    let folder = folder(&[("pack", &mkfs(7, 600, 2)), ("sum", b"1+1\n")]);
    succeed(&folder, "image bc --a-out bc", "");
    succeed(&folder, "pack put pack bc sum /bin/", "");
    assert!(succeed(&folder, "pack ls -l pack /bin/bc", "").starts_with("-rwx"));
    fs::remove_file(folder.path().join("sum")).unwrap();
    for program in ["/bin/bc", "bin/bc", "bc"] {
        assert_eq!(
            succeed(&folder, &format!("run --root pack {program} /bin/sum"), ""),
            "2\n"
        );
    }
    bc11(&folder, "run --root pack bin/dc", "").assert_refused("pack: it has no file");
    bc11(&folder, "compare -l --v7-root pack", "").assert_refused("bc11 pack put pack lib.b");
}

/// Puts files of every size, often over others, until the pack has been full many times. Gives
/// those that should be there.
fn put_at_random(folder: &Path, puts: usize, largest: usize) -> BTreeMap<String, Vec<u8>> {
    let (mut random, mut files) = (fastrand::Rng::with_seed(7), BTreeMap::new());
    let (mut done, mut refused) = (0, 0);
    while done < puts {
        let name = format!(
            "r{}/s{}/f{}",
            random.u8(..3),
            random.u8(..2),
            random.u8(..40)
        );
        let mut bytes = vec![0; random.usize(..largest) >> random.u8(..16)];
        let zeros = random.usize(..=bytes.len()) * usize::from(random.bool());
        random.fill(&mut bytes[zeros..]);
        fs::write(folder.join("file"), &bytes).unwrap();
        let sparse = if random.bool() { "--sparse" } else { "" };
        let run = bc11(
            folder,
            &format!("pack put -fp {sparse} pack file /{name}"),
            "",
        );
        if run.status == 0 {
            files.insert(name, bytes);
            done += 1;
        } else {
            run.assert_refused("too few free");
            refused += 1;
        }
    }
    assert!(refused > 0);
    succeed(folder, "pack get -r pack / out", "");
    for (name, bytes) in &files {
        assert!(contents(folder, &format!("out/{name}")) == *bytes, "{name}");
    }
    files
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn v7_finds_nothing_wrong_after_a_thousand_puts_media() {
    let folder = folder(&[]);
    let v7 = |program: &str, arguments: &str| {
        fs::copy(
            media().join("v7").join(program),
            folder.path().join("a.out"),
        )
        .unwrap();
        succeed(&folder, &format!("run --root . a.out {arguments}"), "")
    };
    v7("etc/mkfs", "pack 9000");
    let files = put_at_random(folder.path(), 1000, 400_000);
    // Only this reaches the triple indirect block.
    let huge = [vec![0; 9_000_000], b"end".to_vec()].concat();
    fs::write(folder.path().join("file"), huge).unwrap();
    succeed(
        &folder,
        &format!(
            "pack put -f --sparse pack file /{}",
            files.keys().next().unwrap()
        ),
        "",
    );

    let report = v7("bin/icheck", "pack");
    let lines: Vec<_> = report.lines().collect();
    assert!(
        lines[1].contains(&format!("(r={},d=10,", files.len() + 1)),
        "{report}"
    );
    assert!(lines[2].contains("iii=1,"), "{report}");
    assert_eq!(lines[4..], ["missing    0"], "{report}");
    assert_eq!(v7("bin/dcheck", "pack"), "pack:\n");
    assert_eq!(
        v7("bin/ncheck", "pack").lines().count(),
        1 + 9 + files.len()
    );
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn v6_finds_nothing_wrong_after_random_puts_media() {
    let folder = folder(&[("pack", &contents(media(), "rk0.img"))]);
    let v6 = |commands: &str| succeed(&folder, "boot pack", &format!("unix\nroot\n{commands}\n"));
    let complaints = || {
        let report = v6("icheck /dev/rk0; dcheck /dev/rk0");
        let counts = [
            "spcl", "files", "large", "huge", "direc", "indir", "used", "free",
        ];
        let lines = report
            .lines()
            .skip_while(|line| !line.ends_with("/dev/rk0:"));
        let lines = lines.filter(|line| {
            !line.starts_with('#') && !counts.iter().any(|word| line.starts_with(word))
        });
        lines.collect::<Vec<_>>().join("\n")
    };
    // It was published with wrong counts of links.
    assert!(complaints().contains("entries"));
    fs::write(
        folder.path().join("file"),
        [vec![0; 1_000_000], b"far\n".to_vec()].concat(),
    )
    .unwrap();
    succeed(&folder, "pack put --repair --sparse pack file /huge", "");
    fs::write(folder.path().join("file"), "1\n".repeat(5000)).unwrap();
    succeed(&folder, "pack put pack file /ones", "");
    put_at_random(folder.path(), 300, 100_000);
    assert_eq!(complaints(), "/dev/rk0:\n/dev/rk0:");
    assert!(v6("wc /ones").contains("5000    5000 /ones"));
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn the_distribution_tape_is_enough_for_the_genuine_bc_media() {
    let listing = succeed(
        media(),
        "pack ls -l v7.tap.gz /bin/bc /usr/src/cmd/bc.y",
        "",
    );
    assert!(
        listing.contains(" 13036 1979-") && listing.contains("bc.y"),
        "{listing}"
    );
    let got = bc11(media(), "pack get v7.tap.gz /bin/dc -", "").bytes;
    assert!(got == contents(media(), "v7/bin/dc"));
    assert_eq!(
        succeed(media(), "run --root v7.tap.gz /bin/bc", "2^10\n"),
        "1024\n"
    );
    for command in ["compare", "race"] {
        let report = bc11(
            media(),
            &format!("{command} --v7-root v7.tap.gz"),
            "1982842116/9954\n",
        );
        assert!(report.stdout.contains("quotient"), "{report:?}");
        bc11(media(), &format!("{command} -l --v7-root v7.tap.gz"), "")
            .assert_refused("bc11 pack get -r v7.tap.gz / v7");
    }
}
