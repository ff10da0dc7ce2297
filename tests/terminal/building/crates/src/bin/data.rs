//! Checksums, encodings and collections.
#![no_std]

use core::hash::Hasher;
use core::hint::black_box;

use arrayvec::ArrayVec;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use crc::{CRC_32_ISO_HDLC, Crc};
use pdp11::prelude::*;
use smallvec::SmallVec;

fn main() {
    for text in black_box([
        "",
        "a",
        "Seventh Edition, January 1979",
        "\u{3c0} \u{2248} 3.14",
    ]) {
        let bytes = text.as_bytes();
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(bytes);
        let crc = Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(bytes);
        println!(
            "{:x} {crc:x} {:x}",
            adler2::adler32_slice(bytes),
            hasher.finish()
        );
        let (base64, hex) = (STANDARD.encode(bytes), hex::encode(bytes));
        println!(
            "{base64} {:?} {hex} {:?}",
            STANDARD.decode(&base64).ok(),
            hex::decode(&hex).ok()
        );
        let mut small: SmallVec<[u8; 4]> = bytes.into();
        small.retain(|byte| *byte != b'e');
        let fixed: ArrayVec<u8, 8> = small.iter().rev().copied().take(8).collect();
        println!("{small:?} {} {fixed:?}", small.spilled());
    }
}
