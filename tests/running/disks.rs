//! Booting packs of our own making.

use std::io::Read;

use crate::assemble::assemble;
use crate::{bc11, folder, spawn};

/// Writes its own first word to the pack's second sector, says so, and then waits for ever.
pub(crate) const RK_BLOCK: &str = "nop
    mov #-1,@#177406; clr @#177410; mov #1,@#177412; mov #3,@#177404
    busy: tstb @#177404; bpl busy
    movb #113,@#177566; idle: wait; br idle";
const RL_BLOCK: &str = "nop
    mov #-1,@#174406; clr @#174402; mov #2,@#174404; mov #12,@#174400
    busy: tstb @#174400; bpl busy
    movb #114,@#177566; idle: wait; br idle";

#[test]
fn a_short_pack_is_recognised_by_its_boot_block_and_left_unchanged() {
    for (source, letter) in [(RK_BLOCK, "K"), (RL_BLOCK, "L")] {
        let image = assemble(0, source);
        let folder = folder(&[("pack", &image)]);
        let run = bc11(&folder, "boot pack", "");
        assert_eq!((run.stdout.as_str(), run.status), (letter, 0), "{run:?}");
        assert_eq!(std::fs::read(folder.path().join("pack")).unwrap(), image);
    }
}

#[test]
fn other_simulators_padding_is_ignored() {
    for (source, size, extra, letter) in [
        (RK_BLOCK, 2_494_464, "simh", "K"),
        (RL_BLOCK, 10_485_760, "", "L"),
    ] {
        let mut image = assemble(0, source);
        image.resize(size, 0);
        image.extend(extra.bytes());
        image.resize(size + 512, 0);
        assert_eq!(
            bc11(folder(&[("pack", &image)]), "boot pack", "").stdout,
            letter
        );
    }
}

#[test]
fn with_write_a_kill_loses_no_completed_write() {
    for source in [RK_BLOCK, RL_BLOCK] {
        let folder = folder(&[("pack", &assemble(0, source))]);
        let mut child = spawn(&folder, "boot --write pack");
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        bc11(&folder, "boot --write pack", "").assert_refused("already mounted");
        child.kill().unwrap();
        child.wait().unwrap();
        let image = std::fs::read(folder.path().join("pack")).unwrap();
        assert_eq!(image[512..516], [0o240, 0, 0, 0]);
    }
}

#[test]
fn a_command_file_attaches_and_boots() {
    let folder = folder(&[
        ("pack", &assemble(0, RK_BLOCK)),
        ("a.ini", b"att rk0 pack\nboot rk0\necho after"),
    ]);
    let run = bc11(&folder, "run a.ini", "");
    assert!(
        run.stdout.starts_with("K\nInput ended, PC: ") && run.stdout.ends_with("after\n"),
        "{run:?}"
    );
}

#[test]
fn an_unusable_pack_is_refused() {
    let pack = assemble(0, RK_BLOCK);
    let folder = folder(&[
        ("pack", &pack),
        ("empty", b""),
        ("large", &vec![1; 11 << 20]),
    ]);
    for (arguments, cause) in [
        ("boot missing", "missing"),
        ("boot empty", "first block is empty"),
        ("boot --drive rl02 large", "an RL02 pack holds only"),
        (
            "boot --drive rl02 pack pack pack pack pack",
            "no RL02 drive number 4",
        ),
        ("boot --model 11/20 --memory 128 pack", "11/20"),
        ("boot --without rk pack", "has no RK11"),
        ("boot --fit tm,ts pack", "another device has its address"),
    ] {
        bc11(&folder, arguments, "").assert_refused(cause);
    }
}

#[test]
fn likely_slips_are_refused_and_lose_nothing() {
    let mut pack = vec![0; 1 << 20];
    pack[..2].copy_from_slice(&0o407_u16.to_le_bytes());
    let folder = folder(&[("a.dsk", &pack), ("a.lda", &[1, 0])]);
    for (arguments, cause) in [
        ("boot --printer a.dsk ./a.dsk", "is to be read"),
        ("run --punch a.lda a.lda", "is to be read"),
        ("boot a.lda", "use `bc11 run`"),
    ] {
        bc11(&folder, arguments, "").assert_refused(cause);
    }
    assert!(std::fs::read(folder.path().join("a.dsk")).unwrap() == pack);
}
