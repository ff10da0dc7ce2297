use bc11_media::{looks_like_magtape, tape_files};

/// An empty record stands for a tape mark.
pub(crate) fn tape(records: &[&[u8]]) -> Vec<u8> {
    let frame = |data: &&[u8]| match (data.len() as u32).to_le_bytes() {
        [0, 0, 0, 0] => vec![0; 4],
        length => [&length, *data, &[0][..data.len() % 2], &length].concat(),
    };
    records.iter().flat_map(frame).collect()
}

#[test]
fn files_end_at_a_mark_and_the_tape_at_two() {
    let bytes = tape(&[b"odd", b"even", b"", b"x", b"", b"", b"stale"]);
    let files = tape_files(&bytes).unwrap();
    let records: Vec<_> = files.iter().map(|file| file.records()).collect();
    assert_eq!(records, [&[&b"odd"[..], b"even"][..], &[b"x"]]);
    assert_eq!(
        tape_files(&bytes[..33]).unwrap_err().to_string(),
        "the tape is damaged: record 0 of file 1 is cut short"
    );
}

#[test]
fn a_magtape_is_known_by_its_framing() {
    let two = tape(&[&[1; 512], &[2; 512], &[3; 512]]);
    let one_on_a_disk = [tape(&[&[1; 160]]), vec![0; 4096]].concat();
    for (name, bytes, expected) in [
        ("whole", &two[..], true),
        ("its beginning", &two[..1100], true),
        ("one record", &tape(&[b"", b"label", b"", b""]), true),
        ("half a record", &two[..300], false),
        ("empty", &[], false),
        ("a blank disk", &[0; 4096], false),
        ("a chance match", &one_on_a_disk, false),
        ("a paper tape", &[0, 0, 0, 0, 1, 0, 6, 0, 1, 0, 248], false),
    ] {
        assert_eq!(looks_like_magtape(bytes), expected, "{name}");
    }
}
