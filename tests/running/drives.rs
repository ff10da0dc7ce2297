//! Packs of every type, magtapes and compressed images, and the operator who changes them.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;

use bc11_emu::devices::{DeviceKind, DriveType};
use bc11_emu::{Budget, Model};
use bc11_host::HostFiles;
use bc11_session::{Computer, Progress, Session, Setup, Snapshot, Wiring, run_captured};

use crate::assemble::assemble;
use crate::disks::RK_BLOCK;
use crate::{bc11, contents, folder};

/// Prints `B`, and names no controller.
const BLOCK: &str = "nop; movb #102,@#177566; busy: tstb @#177564; bpl busy; halt";
/// Copies itself to the place `WRITTEN` on an RP06, and halts.
const RP_BLOCK: &str = "nop; mov #116,@#176734; mov #1012,@#176706; clr @#176704
    mov #177400,@#176702; mov #61,@#176700; busy: tstb @#176700; bpl busy; halt";
const WRITTEN: usize = 512 * (0o116 * 19 * 22 + 2 * 22 + 0o12);

fn block(source: &str) -> Vec<u8> {
    let mut bytes = assemble(0, source);
    bytes.resize(512, 0);
    bytes
}

fn record(source: &str) -> Vec<u8> {
    let length = 512_u32.to_le_bytes();
    [&length[..], &block(source), &length].concat()
}

fn magtape(source: &str) -> Vec<u8> {
    [record(source), record(source), vec![0; 8]].concat()
}

/// A zstd frame of one block that is not compressed.
fn zstd(bytes: &[u8]) -> Vec<u8> {
    let header = ((bytes.len() as u32) << 3 | 1).to_le_bytes();
    [b"\x28\xb5\x2f\xfd\x00\x38", &header[..3], bytes].concat()
}

/// Where the host allows, it takes no room.
fn write_sparse(path: &Path, length: usize, parts: &[(usize, &[u8])]) {
    let mut file = File::create(path).unwrap();
    file.set_len(length as u64).unwrap();
    for &(offset, bytes) in parts {
        file.seek(SeekFrom::Start(offset as u64)).unwrap();
        file.write_all(bytes).unwrap();
    }
}

fn boot(path: &Path, model: Model) -> Computer {
    let setup = Setup::new(model, Wiring::Pipe);
    Computer::with_disks(path, &[], &setup, Arc::new(HostFiles)).unwrap()
}

#[test]
fn an_image_is_recognised_and_boots() {
    let folder = folder(&[]);
    let mut footer = [0; 512];
    footer[..4].copy_from_slice(b"simh");
    footer[68..72].copy_from_slice(b"RA80");
    let names = |address: &str| block(&format!("{BLOCK}; {address}"));
    for (name, length, start, drive, expected) in [
        (
            "a",
            DriveType::Rm03.capacity(),
            block(BLOCK),
            "rp0",
            DriveType::Rm03,
        ),
        (
            "a",
            DriveType::Rd51.capacity(),
            block(BLOCK),
            "rq0",
            DriveType::Rd51,
        ),
        (
            "a",
            DriveType::Rx01.capacity(),
            block(BLOCK),
            "rx0",
            DriveType::Rx01,
        ),
        (
            "a",
            DriveType::Rx02.capacity(),
            block(BLOCK),
            "ry0",
            DriveType::Rx02,
        ),
        ("a", 4096, names("176700"), "rp0", DriveType::Rp06),
        ("a", 20 << 20, names("172150"), "rq0", DriveType::Rd54),
        ("a", 409_600, names("177404"), "rk0", DriveType::Rk05),
        ("unix-RA81.img", 4096, block(BLOCK), "rq0", DriveType::Ra81),
        ("footer", 4096, block(BLOCK), "rq0", DriveType::Ra80),
    ] {
        let path = folder.path().join(name);
        let is_floppy = matches!(expected, DriveType::Rx01 | DriveType::Rx02);
        let mut parts = vec![(
            if is_floppy { expected.track_bytes() } else { 0 },
            &start[..],
        )];
        parts.extend((name == "footer").then_some((length - 512, &footer[..])));
        write_sparse(&path, length, &parts);
        let mut computer = boot(&path, Model::PDP11_70);
        let status = &computer.drives()[0];
        assert_eq!((status.name.as_str(), status.drive), (drive, expected));
        assert_eq!(
            run_captured(&mut computer, b"", 10_000_000).stdout,
            b"B",
            "{expected}"
        );
    }
}

#[test]
fn a_tape_without_a_label_boots_from_its_first_record() {
    let prints_a = BLOCK.replace("#102", "#101");
    let a_out = format!("407; 0; 0; 0; 0; 0; 0; 0; {prints_a}; 172522; 172440");
    let tape = |first: &str| [record(first), record(BLOCK), vec![0; 8]].concat();
    for (first, command, arguments, printed) in [
        (&prints_a, "boot tm", "run a.ini", "B"),
        (&prints_a, "boot -o tm", "run a.ini", "A"),
        (&prints_a, "BOOT TM0 -O", "run a.ini", "A"),
        (&a_out, "", "boot a.tap", "A"),
    ] {
        let commands = format!("att tm0 a.tap\n{command}\n");
        let folder = folder(&[("a.tap", &tape(first)), ("a.ini", commands.as_bytes())]);
        let output = bc11(&folder, arguments, "").stdout;
        assert!(output.starts_with(printed), "{command}: {output}");
    }
}

#[test]
fn a_tape_gets_a_controller_that_suits_it_and_the_model() {
    for (model, known, drive) in [
        (Model::PDP11_70, "172522; 172440", "tu0"),
        (Model::PDP11_45, "172522; 172440", "tm0"),
        (Model::PDP11_70, "172522", "tm0"),
        (Model::PDP11_73, "172522; 174500", "ts0"),
        (Model::PDP11_73, "174500", "tq0"),
    ] {
        let folder = folder(&[("a", &magtape(&format!("{BLOCK}; {known}")))]);
        let mut computer = boot(&folder.path().join("a"), model);
        assert_eq!(computer.drives()[0].name, drive);
        assert_eq!(
            run_captured(&mut computer, b"", 10_000_000).stdout,
            b"B",
            "{drive}"
        );
    }
    let run = bc11(folder(&[("a", &magtape(BLOCK))]), "run --tape ts a", "");
    assert!(run.stdout == "B" && run.stderr.contains("TS11"), "{run:?}");
}

#[test]
fn a_compressed_image_runs_and_is_never_written() {
    let pack = zstd(&block(RK_BLOCK));
    let folder = folder(&[
        ("a.dsk.zst", &pack),
        ("cut.zst", &pack[..100]),
        ("a.tap.zst", &zstd(&magtape(BLOCK))),
        ("a.lda.zst", &zstd(&crate::assemble::tape(BLOCK))),
        ("a.ini", b"att rk0 a.dsk\nboot rk0"),
    ]);
    for arguments in ["boot --write a.dsk.zst", "run --write a.ini"] {
        let run = bc11(&folder, arguments, "");
        assert!(
            run.stdout.starts_with('K') && run.stderr.contains("is compressed"),
            "{run:?}"
        );
        assert!(
            run.stderr.contains("not kept. --write needs") && run.status == 1,
            "{run:?}"
        );
        assert_eq!(contents(&folder, "a.dsk.zst"), pack);
    }
    for name in ["a.tap.zst", "a.lda.zst"] {
        assert_eq!(bc11(&folder, &format!("run {name}"), "").stdout, "B");
    }
    bc11(&folder, "boot cut.zst", "").assert_refused("cut short");
}

#[test]
fn a_large_pack_costs_only_what_is_touched() {
    let (folder, start) = (folder(&[]), block(RP_BLOCK));
    let (path, capacity) = (folder.path().join("a.dsk"), DriveType::Rp06.capacity());
    let written = |name: &str| {
        let mut file = File::open(folder.path().join(name)).unwrap();
        assert_eq!(file.metadata().unwrap().len(), capacity as u64);
        let mut bytes = vec![0; 512];
        file.seek(SeekFrom::Start(WRITTEN as u64)).unwrap();
        std::io::Read::read_exact(&mut file, &mut bytes).unwrap();
        bytes
    };
    write_sparse(&path, capacity, &[(0, &start)]);
    let mut computer = boot(&path, Model::PDP11_70);
    run_captured(&mut computer, b"", 10_000_000);
    let (_, image) = computer.changed_pack().unwrap();
    assert!(image.memory_used() < 1 << 20 && computer.checkpoint().unwrap().size() < 2 << 20);
    assert_eq!(written("a.dsk"), [0; 512]);
    let snapshot = Snapshot::new(&computer, None).unwrap();
    assert!(snapshot.state.len() < 2 << 20);
    std::fs::write(folder.path().join("saved"), snapshot.to_bytes().unwrap()).unwrap();
    assert_eq!(
        bc11(&folder, "resume --extract-packs out saved", "").status,
        0
    );
    assert_eq!(written("out/a.dsk"), start);
    assert_eq!(bc11(&folder, "boot --write a.dsk", "").status, 0);
    assert_eq!(written("a.dsk"), start);

    let mut computer = boot(&path, Model::PDP11_70);
    File::create(&path).unwrap();
    let ending = run_captured(&mut computer, b"", 10_000_000).ending.unwrap();
    assert!(ending.status == 1 && ending.explanation.unwrap().contains("become shorter"));
}

#[test]
fn a_new_pack_is_written_without_asking_and_an_old_one_is_not() {
    let copy = block(&RK_BLOCK.replace("#1,@#177412", "#20001,@#177412"));
    let commands = b"set rk1 writeenabled\natt rk0 a\natt rk1 new\natt rk2 unused\nboot rk0";
    let folder = folder(&[("a", &copy), ("a.ini", commands)]);
    let run = bc11(&folder, "run a.ini", "");
    assert!(run.stderr.contains("new does not exist yet") && !run.stderr.contains("not kept"));
    let mut new = contents(&folder, "new");
    assert_eq!((new.len(), new[512]), (DriveType::Rk05.capacity(), 0o240));
    assert!(!folder.path().join("unused").exists());
    new[512] = 1;
    std::fs::write(folder.path().join("new"), &new).unwrap();
    let run = bc11(&folder, "run a.ini", "");
    assert!(
        run.stderr.contains("new is being changed only in memory"),
        "{run:?}"
    );
    assert!(contents(&folder, "new") == new);
}

#[test]
fn the_operator_changes_packs_and_loses_nothing() {
    let folder = folder(&[("a", &block(RK_BLOCK)), ("t", &magtape(BLOCK))]);
    let [a, t] = ["a", "t"].map(|name| folder.path().join(name).display().to_string());
    let mut computer = boot(a.as_ref(), Model::PDP11_45);
    assert_eq!(run_captured(&mut computer, b"", 100_000).stdout, b"K");
    assert_eq!(
        computer.operate("show").unwrap(),
        "rk0  RK05, a, changed only in memory"
    );
    assert_eq!(computer.barrier(), None);

    assert!(computer.operate("att -e rk0 missing").is_err());
    assert_eq!(computer.drives().len(), 1);
    assert!(
        computer
            .operate("det rk0")
            .unwrap()
            .contains("changes that are in no file")
    );
    assert!(computer.drives().is_empty() && computer.barrier().is_some());
    assert_eq!(computer.changed_packs(), ["a"]);
    let mut resumed = Computer::restore(&computer.save().unwrap(), Arc::new(HostFiles)).unwrap();
    for computer in [&mut computer, &mut resumed] {
        computer.operate(&format!("attach rk3 {a}")).unwrap();
        assert_eq!(computer.pack_image(0).unwrap().read(512, 1), [0o240]);
    }
    computer.operate("lock rk3").unwrap();
    assert!(computer.drives()[0].is_locked && computer.drives()[0].is_changed);

    computer.operate(&format!("ATT TM0 {t}")).unwrap();
    assert!(computer.machine().config().has_device(DeviceKind::TM11));
    for command in ["boot tm0", "boot"] {
        computer.operate(command).unwrap();
        while !matches!(
            computer.run(Budget::instructions(1000)),
            Progress::Halted(_)
        ) {}
        assert_eq!(computer.take_output()[0].bytes, b"B");
    }
    let tape = &computer.drives()[1];
    assert_eq!((tape.position, tape.capacity, tape.reads), (1040, 1048, 2));
    computer.operate("rewind tm0").unwrap();
    assert_eq!(computer.drives()[1].position, 0);
    for (command, cause) in [
        ("frob", "help"),
        ("rewind rk3", "no magtape"),
        ("quit", "command file"),
    ] {
        assert!(
            computer.operate(command).unwrap_err().contains(cause),
            "{command}"
        );
    }
}

#[test]
fn a_drive_refuses_a_file_that_it_would_destroy() {
    let snapshot = [&b"bc11snap"[..], &[1; 600]].concat();
    let rewritten = [&[2, 0, 0, 0, 7, 7, 2, 0, 0, 0][..], &[0; 8], b"older data"].concat();
    for (unit, contents, refusal) in [
        ("tm0", &b"my notes\n"[..], Some("not a magtape")),
        ("tu0", &[0; 4096], Some("not a magtape")),
        ("rk0", &snapshot, Some("this is a snapshot")),
        ("tm0", &rewritten, None),
        ("ts0", &[], None),
    ] {
        let commands = format!("att {unit} file\nquit\n");
        let folder = folder(&[("a.ini", commands.as_bytes()), ("file", contents)]);
        let run = bc11(&folder, "run --write a.ini", "");
        match refusal {
            Some(cause) => run.assert_refused(cause),
            None => assert_eq!(run.status, 0, "{run:?}"),
        }
    }
}

#[test]
fn a_short_image_is_known_by_its_label_or_its_floppy_boot_block() {
    let halts = [0o240, 0, 0, 0];
    let labelled = |label: &[u8]| [&halts[..], &[0; 508], b"V\x82WE", label].concat();
    for (image, drive) in [
        (labelled(b"\x02\0RD53"), "RD53"),
        (labelled(b"\x01\0SMD"), "RP06"),
        ([&[0; 3328][..], &halts].concat(), "RX01"),
        ([&[0; 6656][..], &halts].concat(), "RX02"),
    ] {
        let run = bc11(folder(&[("a.dsk", &image)]), "boot a.dsk", "");
        let said = |text: &str| run.stderr.contains(text);
        assert!(
            said(&format!("taken for an {drive}")) && said("PC=000004"),
            "{run:?}"
        );
    }
}
