//! The CRC-16 of 1000 bytes, a bit at a time, twenty times.
#![no_std]

use core::hint::black_box;

#[inline(never)]
fn crc16(mut crc: u16, bytes: &[u8]) -> u16 {
    for &byte in bytes {
        crc ^= u16::from(byte) << 8;
        for _ in 0..8 {
            crc = if crc & 0x8000 != 0 {
                crc << 1 ^ 0x1021
            } else {
                crc << 1
            };
        }
    }
    crc
}

fn main() {
    let bytes: [u8; 1000] = core::array::from_fn(|index| index as u8);
    let crc = (0..20).fold(0xffff, |crc, _| crc16(crc, black_box(&bytes)));
    pdp11::exit(crc as u8);
}
