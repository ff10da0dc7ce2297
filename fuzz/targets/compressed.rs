//! gzip, xz and zstd.
#![no_main]

use bc11_media::unpack;

const LIMIT: u64 = 1 << 20;
const SIGNATURES: [&[u8]; 3] = [b"\x1f\x8b\x08\0", b"\xfd7zXZ\0", b"\x28\xb5\x2f\xfd"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for signature in SIGNATURES {
        let file = [signature, input].concat();
        if let Ok(contents) = unpack(&file[..], LIMIT) {
            assert!(contents.len() as u64 <= LIMIT);
            let twice = unpack(&file.repeat(2)[..], 2 * LIMIT).unwrap();
            assert_eq!(twice, contents.repeat(2));
        }
    }
});
