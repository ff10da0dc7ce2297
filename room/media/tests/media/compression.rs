use std::io::{ErrorKind, Read};

use bc11_media::{Compression, Unpacker, unpack};

// `text()`, as zlib, liblzma and libzstd compress it.
const GZIP: &str =
    "1f8b08000000000002030b7009d03534540818a546a9516a941aa546a9516a94c2470100404899d634080000";
const XZ: &str = "fd377a585a000004e6d6b446020021010c0000008f98419ce0083300195d00281106440bcbba0188229585cc\
    56e7244b5b74beefb212940000000000c1bf4f019ea9cc3e000135b41000000088bbbc22b1c467fb02000000\
    0004595a";
const ZSTD: &str = "28b52ffd0458750000385044502d31312001002a905f8ce69ea2b1";

fn text() -> Vec<u8> {
    b"PDP-11 ".repeat(300)
}

fn samples() -> [(Compression, Vec<u8>); 3] {
    let bytes = |hex: &str| {
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        (0..hex.len()).step_by(2).map(byte).collect()
    };
    [
        (Compression::Gzip, bytes(GZIP)),
        (Compression::Xz, bytes(XZ)),
        (Compression::Zstd, bytes(ZSTD)),
    ]
}

#[test]
fn each_format_unpacks_whole_and_joined_and_up_to_the_limit() {
    for (format, file) in samples() {
        assert_eq!(
            Compression::of(&file[..Compression::SIGNATURE]),
            Some(format)
        );
        assert_eq!(unpack(&file[..], 2100).unwrap(), text(), "{format}");
        let joined = file.repeat(3);
        assert_eq!(unpack(&joined[..], 6300).unwrap(), text().repeat(3));
        let mut unpacker = Unpacker::new(&joined[..], 6299).unwrap();
        for _ in 0..2 {
            let error = unpacker.read_to_end(&mut Vec::new()).unwrap_err();
            assert_eq!(
                error.to_string(),
                "it unpacks to more than the limit of 6299 bytes"
            );
        }
    }
}

#[test]
fn other_files_pass_through() {
    for file in [&b""[..], b"\x1f\x8b", &text()] {
        assert_eq!(unpack(file, 2100).unwrap(), file);
    }
    assert_eq!(
        unpack(&text()[..], 9).unwrap_err().kind(),
        ErrorKind::FileTooLarge
    );
}

#[test]
fn padding_and_skippable_frames_are_passed_over_but_rubbish_is_not() {
    let [(_, gzip), (_, xz), (_, zstd)] = samples();
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab";
    for parts in [[&gzip[..], &[0; 9]], [&xz, &[0; 8]], [skippable, &zstd]] {
        assert_eq!(unpack(&parts.concat()[..], 2100).unwrap(), text());
    }
    for (format, file) in samples() {
        let error = unpack(&[file, text()].concat()[..], 9999).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidData, "{format}");
    }
}

#[test]
fn every_cut_is_reported() {
    for (format, file) in samples() {
        for length in Compression::SIGNATURE..file.len() {
            let error = unpack(&file[..length], 2100).unwrap_err().to_string();
            assert_eq!(error, format!("its {format} data is cut short"), "{length}");
        }
    }
}

#[test]
fn no_changed_bit_gives_wrong_contents() {
    for (format, file) in samples() {
        for bit in Compression::SIGNATURE * 8..file.len() * 8 {
            let mut changed = file.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            if let Ok(contents) = unpack(&changed[..], 1 << 20) {
                assert_eq!(contents, text(), "{format}, bit {bit}");
            }
        }
    }
}
