use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read};

use bc11_media::{Attributes, Blocks, Kind, Medium};

use crate::exercise::exercise;
use crate::magtape::tape;
use crate::mkfs::mkfs;

fn open(image: &[u8]) -> Medium {
    Medium::read(image).unwrap()
}

/// Makes the folders on the way too.
fn put(medium: &mut Medium, path: &str, mut contents: &[u8]) -> io::Result<()> {
    let (folders, name) = path.rsplit_once('/').unwrap();
    let (mut folder, attributes) = (medium.find(b"/")?, Attributes::default());
    for name in folders.split('/').skip(1) {
        folder = medium.put_folder(&folder, name.as_bytes(), &attributes)?;
    }
    (medium.put_file(&folder, name.as_bytes(), &mut contents, &attributes)).map(drop)
}

fn get(medium: &Medium, path: &str) -> Vec<u8> {
    let file = medium.find(path.as_bytes()).unwrap();
    medium.contents(&file).unwrap().to_vec(usize::MAX).unwrap()
}

fn save(medium: &mut Medium, image: &mut [u8]) {
    for (offset, block) in medium.changes().unwrap() {
        image[offset as usize..][..512].copy_from_slice(block);
    }
}

fn with_files(mut image: Vec<u8>, files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut medium = open(&image);
    for (path, contents) in files {
        put(&mut medium, path, contents).unwrap();
    }
    save(&mut medium, &mut image);
    image
}

/// In V7, inode 3 is `/file` from block 7, 4 is `/d` and 5 is `/d/x`. The root is in block 6.
fn sample(edition: u8) -> Vec<u8> {
    let files: [(&str, &[u8]); 2] = [("/file", &[1; 6000]), ("/d/x", b"x")];
    with_files(mkfs(edition, 140, 4), &files)
}

fn v7_inode(number: usize) -> usize {
    1024 + 64 * (number - 1)
}

#[test]
fn random_puts_read_back_and_lose_no_block() {
    for edition in [6, 7] {
        let mut random = fastrand::Rng::with_seed(edition.into());
        let (mut image, mut expected) = (mkfs(edition, 3000, 40), BTreeMap::new());
        let mut refusals = 0;
        for _ in 0..400 {
            let path = format!("/d{}/fourteen-by{:03}", random.u8(..2), random.u8(..70));
            let mut contents = vec![0; random.usize(..1 << 18) >> random.u8(..9)];
            random.fill(&mut contents);
            let mut medium = open(&image);
            match put(&mut medium, &path, &contents) {
                Ok(()) => {
                    save(&mut medium, &mut image);
                    expected.insert(path, contents);
                }
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::StorageFull);
                    assert!(medium.changes().is_err());
                    refusals += 1;
                }
            }
        }
        let medium = open(&image);
        let findings = medium.check(0).unwrap();
        assert_eq!((findings.damage(), findings.lost_blocks), (None, 0));
        assert!((1..200).contains(&refusals), "{refusals}");
        for (path, contents) in expected {
            assert!(get(&medium, &path) == contents, "V{edition} {path}");
        }
    }
}

#[test]
fn the_last_block_and_the_last_inode_can_be_used() {
    // 96 blocks are free, and a file of 95 needs an indirect one.
    for (edition, inodes) in [(6, 15), (7, 6)] {
        let mut medium = open(&mkfs(edition, 100, 1));
        for _ in 0..2 {
            put(&mut medium, "/0", &[1; 95 * 512]).unwrap();
        }
        for number in 1..inodes {
            put(&mut medium, &format!("/{number}"), b"").unwrap();
        }
        let mut image = mkfs(edition, 100, 1);
        save(&mut medium, &mut image);
        for (path, what) in [("/1", "blocks"), ("/new", "inodes")] {
            let error = put(&mut open(&image), path, b"x").unwrap_err().to_string();
            assert_eq!(
                error,
                format!("{path}: the file system has too few free {what}")
            );
        }
    }
}

#[test]
fn a_sparse_file_reaches_every_level() {
    // The cost is the block itself, and the indirect ones on the way.
    for (edition, place, cost) in [
        (6, 7, 1),
        (6, 8, 2),
        (6, 1791, 2),
        (6, 1792, 3),
        (6, 32767, 3),
        (7, 9, 1),
        (7, 10, 2),
        (7, 138, 3),
        (7, 16521, 3),
        (7, 16522, 4),
        (7, 40000, 4),
    ] {
        let mut medium = open(&mkfs(edition, 100, 1));
        let (root, mut attributes) = (medium.find(b"/").unwrap(), Attributes::default());
        attributes.sparse = true;
        let mut source = io::repeat(0).take(place * 512).chain(&b"end"[..]);
        let file = medium.put_file(&root, b"f", &mut source, &attributes);
        let contents = medium.contents(&file.unwrap()).unwrap();
        assert_eq!(
            Vec::from_iter(contents.pieces()),
            [(place * 512, &b"end"[..])]
        );
        assert_eq!(contents.length(), place * 512 + 3);
        assert_eq!(medium.check(0).unwrap().free_blocks, 96 - cost, "{place}");
    }
}

#[test]
fn what_v6_cannot_hold_is_refused() {
    let image = mkfs(6, 400, 20);
    for (path, cause) in [("/fifteen-letters", "14 bytes"), ("/..", "no file can")] {
        let error = put(&mut open(&image), path, b"").unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let mut medium = open(&image);
    let failed = (0..200).find(|number| put(&mut medium, &format!("/{number}/x"), b"").is_err());
    assert_eq!(failed, Some(125));
    let (mut medium, mut attributes) = (open(&image), Attributes::default());
    attributes.sparse = true;
    let root = medium.find(b"/").unwrap();
    let endless = medium.put_file(&root, b"f", &mut io::repeat(0), &attributes);
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::FileTooLarge);
}

#[test]
fn damage_is_named_and_refused() {
    for (at, byte, damage) in [
        (
            v7_inode(5) + 13,
            7,
            "in inode 5, block 7 also belongs to inode 3",
        ),
        (
            v7_inode(5) + 13,
            200,
            "in inode 5, block 200 is out of range",
        ),
        (
            v7_inode(5) + 2,
            2,
            "inode 5 has a link count of 2, which should be 1",
        ),
        (v7_inode(5) + 1, 0, "inode 5 is free, but has a name"),
        (v7_inode(5) + 1, 0xf0, "no file has the mode 170000"),
        (v7_inode(5) + 9, 0x7f, "no file can be"),
        (v7_inode(4) + 11, 4, "the folder's length is wrong"),
        (6 * 512 + 32, 99, "`file` cannot be inode 99"),
        (512 + 6, 51, "in the free list, block 1 has a count of 51"),
        (
            512 + 14,
            7,
            "in the free list, block 7 also belongs to inode 3",
        ),
        (512 + 208, 101, "list of free inodes"),
    ] {
        let mut image = sample(7);
        image[at] = byte;
        let error = put(&mut open(&image), "/new", b"").unwrap_err();
        assert!(error.to_string().contains(damage), "{damage}: {error}");
    }
    let error = put(&mut open(&sample(7)[..9 * 512]), "/new", b"").unwrap_err();
    assert!(error.to_string().contains("cut short"), "{error}");
}

#[test]
fn counts_and_free_lists_are_repaired_and_files_are_not() {
    let sound = open(&sample(7)).check(0).unwrap();
    for (at, byte, can_be_repaired) in [
        (v7_inode(4) + 2, 1, true),
        (512 + 6, 0, true),
        (512 + 14, 7, true),
        (512 + 208, 101, true),
        (v7_inode(5) + 13, 7, false),
        (v7_inode(5) + 1, 0, false),
    ] {
        let mut image = sample(7);
        image[at] = byte;
        let mut medium = open(&image);
        medium.repair(0).unwrap();
        assert_eq!(
            medium.changes().unwrap().is_empty(),
            !can_be_repaired,
            "{at}"
        );
        save(&mut medium, &mut image);
        assert_eq!(
            open(&image).check(0).unwrap() == sound,
            can_be_repaired,
            "{at}"
        );
        assert_eq!(get(&open(&image), "/file"), [1; 6000]);
    }
}

#[test]
fn a_repair_does_not_believe_a_wild_size() {
    let mut image = sample(7);
    image[512 + 2] = 1;
    let error = open(&image).repair(0).unwrap_err().to_string();
    assert!(error.contains("far larger"), "{error}");
}

#[test]
fn a_folder_within_itself_ends_the_walk() {
    let mut image = sample(7);
    image[6 * 512 + 32] = 2;
    let medium = open(&image);
    let walk = medium.walk(&medium.find(b"/").unwrap(), true);
    assert_eq!((walk.entries.len(), walk.errors.len()), (3, 1));
}

const RC: &[u8] = b": /etc/mount /dev/rp1 /etc\n/etc/mount /dev/rp3 /usr\n";

#[test]
fn a_second_file_system_is_mounted_where_rc_says() {
    let files: [(&str, &[u8]); 3] = [("/dev/rp3", b""), ("/etc/rc", RC), ("/usr/under", b"")];
    let mut image = with_files(mkfs(7, 100, 4), &files);
    image.resize(7000 * 512, 0);
    image.extend(sample(7));
    let mut medium = open(&image);
    assert_eq!(medium.parts()[1].mounted_on, None);
    assert_eq!(
        medium.hidden_by_mount(b"usr/d/"),
        Some(("/usr".into(), b"/d".into()))
    );
    medium.choose(1).unwrap();
    assert_eq!(get(&medium, "/d/x"), b"x");

    // /dev/rp3 becomes block device 1, 3.
    image[v7_inode(4) + 1] = 0o140;
    image[v7_inode(4) + 13..][..2].copy_from_slice(&[3, 1]);
    let changed = with_files(image.clone(), &[("/usr/d/y", b"y")]);
    assert_eq!(
        open(&changed).find(b"/usr/../dev/rp3").unwrap().kind,
        Kind::Block(1, 3)
    );
    assert_eq!(get(&open(&changed[7000 * 512..]), "/d/y"), b"y");

    // The second must not pass for a root that has been wiped.
    image[512..1024].fill(0);
    assert!(open(&image).find(b"/").is_err());
}

/// A V7 dump of files, each an inode's number, a mode and contents. Blocks of zeros are holes.
fn dump(files: &[(u16, u16, &[u8])]) -> Vec<u8> {
    let header = |kind, number, mode, length: usize, present: &[u8]| {
        let mut words = [0_u16; 256];
        (words[0], words[5], words[8], words[9]) = (kind, 1, number, 60011);
        (words[11], words[16], words[43]) = (mode, length as u16, present.len() as u16);
        for (index, &flag) in present.iter().enumerate() {
            words[44 + index / 2] |= u16::from(flag) << (index % 2 * 8);
        }
        words[10] = (words.iter()).fold(18910, |rest: u16, &word| rest.wrapping_sub(word));
        words.map(u16::to_le_bytes).concat()
    };
    let mut bytes = [
        header(1, 0, 0, 0, &[]),
        header(3, 0, 0, 0, &[0]),
        vec![9; 512],
    ]
    .concat();
    for &(number, mode, contents) in files {
        for (index, batch) in contents.chunks(5120).enumerate() {
            let is_present = |block: &[u8]| block.iter().any(|&byte| byte != 0);
            let present = Vec::from_iter(batch.chunks(512).map(|it| is_present(it).into()));
            bytes.extend(header(
                if index == 0 { 2 } else { 4 },
                number,
                mode,
                contents.len(),
                &present,
            ));
            bytes.extend(batch.chunks(512).filter(|it| is_present(it)).flatten());
            bytes.resize(bytes.len().next_multiple_of(512), 0);
        }
    }
    [bytes, header(5, 0, 0, 0, &[])].concat()
}

fn holey() -> Vec<u8> {
    [&[1; 512][..], &[0; 5000], b"end"].concat()
}

fn distribution() -> Vec<u8> {
    let entry = |inode: u8, name: &str| format!("{}\0{name:\0<14}", char::from(inode)).into_bytes();
    let top = [entry(3, "etc"), entry(5, "usr")].concat();
    let root = dump(&[
        (2, 0o40755, &top),
        (3, 0o40755, &entry(4, "rc")),
        (4, 0o100644, RC),
        (5, 0o40755, &entry(5, ".")),
    ]);
    let usr = dump(&[(2, 0o40755, &entry(3, "holey")), (3, 0o100644, &holey())]);
    tape(&[
        b"boot",
        b"",
        &root[..1024],
        &root[1024..],
        b"",
        &usr,
        b"",
        b"",
    ])
}

#[test]
fn a_tapes_dumps_are_one_tree() {
    let mut medium = open(&distribution());
    assert_eq!(get(&medium, "/usr/holey"), holey());
    assert_eq!(
        put(&mut medium, "/x", b"").unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn what_cannot_be_read_is_named() {
    let patched = |mut image: Vec<u8>, patches: &[(usize, &[u8])]| {
        for (at, bytes) in patches {
            image[*at..][..bytes.len()].copy_from_slice(bytes);
        }
        image
    };
    let (blank, whole) = (|| vec![0; 8192], || dump(&[(2, 0o40755, b"x")]));
    let bsd: [(usize, &[u8]); 2] = [(1024, &[9, 0, 0, 0, 99]), (2112, &[0, 0x40])];
    for (image, cause) in [
        (vec![], "no V6 or V7 file system"),
        (patched(blank(), &[(1008, b"DECRT11A")]), "RT-11"),
        (patched(blank(), &bsd), "2.11BSD"),
        (tape(&[b"one", b"two"]), "no V7 dump"),
        (patched(whole(), &[(18, &[0x6c])]), "2.11BSD dump"),
        (
            patched(whole(), &[(1600, &[1])]),
            "bad header in its block 3",
        ),
        (whole()[..2560].to_vec(), "cut short"),
    ] {
        let error = Medium::read(&image[..]).err().unwrap().to_string();
        assert!(error.contains(cause), "{cause}: {error}");
    }
}

#[test]
fn mutated_media_do_no_harm() {
    let mut random = fastrand::Rng::with_seed(1);
    for image in [sample(6), sample(7), distribution()] {
        let in_use = Vec::from_iter((0..image.len()).filter(|&at| image[at] > 1));
        for _ in 0..1500 {
            let mut image = image.clone();
            for _ in 0..random.u8(1..4) {
                let at = in_use[random.usize(..in_use.len())] ^ random.usize(..4);
                image[at] = random.u8(..) >> random.u8(..8);
            }
            exercise(&image);
        }
    }
}
