//! The RX11 and the RX211.

use super::*;

const CONTROL: u16 = 0o177170;
const DATA: u16 = 0o177172;

/// Runs a function to its interrupt, and gives the error bit and the data register.
fn rx(bench: &mut Bench, command: u16, parameters: &[u16]) -> (bool, u16) {
    bench.set(CONTROL, ENABLE | command);
    for &parameter in parameters {
        assert_eq!(bench.peek(CONTROL) & 0o240, 0o200);
        bench.set(DATA, parameter);
    }
    assert_eq!(
        (bench.wait(), bench.peek(CONTROL) & 0o240),
        (Some(0o264), 0o40)
    );
    (bench.peek(CONTROL) & ERROR != 0, bench.peek(DATA))
}

#[test]
fn an_rx11_passes_a_sector_a_byte_at_a_time() {
    let bench = &mut Bench::loaded(
        Model::PDP11_20,
        DeviceKind::RX11,
        numbered(DriveType::Rx01, 60),
    );
    assert_eq!(bench.peek(DATA), 0o204);
    let bytes: Vec<u16> = (0..128).collect();
    rx(bench, 0o1, &bytes);
    assert_eq!(rx(bench, 0o15, &[26, 76]), (false, 0o300), "deleted data");
    assert_eq!(rx(bench, 0o7, &[1, 2]), (false, 0o200));
    assert_eq!(rx(bench, 0o7, &[26, 76]), (false, 0o300));
    bench.set(CONTROL, 0o3);
    assert_eq!(
        bytes.iter().map(|_| bench.read(DATA)).collect::<Vec<_>>(),
        bytes
    );
    bench.wait();
    for (command, place, code) in [
        (0o7, [27, 0], 0o70),
        (0o7, [1, 77], 0o40),
        (0o27, [1, 1], 0o110),
    ] {
        assert!(rx(bench, command, &place).0);
        assert_eq!(rx(bench, 0o17, &[]), (false, code));
    }
}

#[test]
fn an_rx211_uses_memory_and_changes_density() {
    let bench = &mut Bench::loaded(
        Model::PDP11_23,
        DeviceKind::RX211,
        numbered(DriveType::Rx02, 60),
    );
    assert_eq!(rx(bench, 0o407, &[3, 2]), (false, 0o240));
    rx(bench, 0o403, &[128, BUFFER]);
    assert_eq!([254, 256].map(|at| bench.peek(BUFFER + at)), [55, 0]);
    assert_eq!(rx(bench, 0o7, &[3, 2]), (true, 0o260), "the wrong density");
    assert_eq!(
        rx(bench, 0o3, &[65, BUFFER]),
        (true, 0o2240),
        "too many words"
    );
    assert_eq!(rx(bench, 0o11, &[b'I'.into()]), (false, 0o200));
    rx(bench, 0o1, &[1, BUFFER]);
    rx(bench, 0o5, &[2, 0]);
    let pack = bench.devices().pack_in(DeviceKind::RX211, 0).unwrap();
    assert_eq!(
        (pack.drive(), pack.image().len()),
        (DriveType::Rx01, 256_256)
    );
    assert_eq!(pack.image()[126..132], [0, 0, 55, 0, 0, 0]);
}
