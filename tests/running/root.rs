//! The folder under `--root` behaves as V7's disk did for its superuser.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::assemble::aout;
use crate::unix::{CAT, COPY};
use crate::{bc11, contents, folder};

#[test]
fn a_long_name_is_cut_to_14_bytes_unless_the_host_has_it() {
    let make = r#"trap 10; name; 644; trap 4; name; 3; trap 1; name: "abcdefghijklmnopq""#;
    let folder = folder(&[
        ("make", &aout(make)),
        ("cat", &aout(&format!("{CAT}; {COPY}"))),
        ("a-long-folder-name/file", b"host"),
    ]);
    bc11(&folder, "run --root . make", "");
    assert_eq!(contents(&folder, "abcdefghijklmn"), b"abc");
    for (name, text) in [
        ("abcdefghijklmnXYZ", "abc"),
        ("a-long-folder-name/file", "host"),
    ] {
        assert_eq!(
            bc11(&folder, &format!("run --root . cat {name}"), "").stdout,
            text
        );
    }
}

#[test]
fn no_mode_stops_the_guest() {
    const NOBODY: u32 = 65534;
    let source = r#"
        trap 16; dir; 40555; 0; bcs exit
        trap 10; file; 644; bcs exit; trap 17; file; 444; bcs exit
        trap 5; file; 1; bcs exit; trap 4; file; 3; bcs exit
        trap 17; file; 0; trap 17; dir; 0; trap 5; file; 0; bcs exit; trap 5; dir; 0; bcs exit
        trap 11; file; link; bcs exit; trap 12; file; bcs exit
        trap 17; link; 444; bcs exit; trap 10; link; 644; bcs exit; trap 4; link; 4
        clr r0; exit: trap 1
        dir: "d"; file: "d/f"; link: "kept""#;
    let folder = folder(&[("a.out", &aout(source))]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_bc11"));
    // The host's own superuser would prove nothing. Another user may not see into the checkout.
    if folder.path().metadata().unwrap().uid() == 0 {
        let copy = folder.path().join("bc11");
        assert!(
            Command::new("cp")
                .arg(command.get_program())
                .arg(&copy)
                .status()
                .unwrap()
                .success()
        );
        chown(&folder, Some(NOBODY), Some(NOBODY)).unwrap();
        command = Command::new(copy);
        command.uid(NOBODY).gid(NOBODY);
    }
    let output = command
        .args(["run", "--root", ".", "a.out"])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(contents(&folder, "kept"), b"kept");
    let mode = |name| folder.path().join(name).metadata().unwrap().mode() & 0o777;
    assert_eq!([mode("kept"), mode("d")], [0o444, 0]);
    fs::remove_dir(folder.path().join("d")).unwrap();
}
