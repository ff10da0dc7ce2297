//! The DZ11, the DC11 and the DL11.

use super::*;

const DZ: DeviceKind = DeviceKind::DZ11;

#[test]
fn a_dz11_scans_its_lines_on_every_board() {
    for (first_line, csr, vector) in [(0, 0o160100, 0o310), (8, 0o160110, 0o320)] {
        let mut bench = Bench::with(DZ);
        bench.devices().set_line_count(DZ, 16);
        for (line, keys) in [(2, b"ab"), (5, b"yz")] {
            let line_end = &mut bench.devices().lines_mut(DZ)[first_line + usize::from(line)];
            line_end.set_connected(true);
            line_end.send(keys);
            bench.set(csr + 2, 0o10030 | line);
        }
        assert_eq!(bench.peek(csr + 6), 0o44 << 8 | 0o44, "carrier and ring");
        bench.set(csr, 0o40140);
        for expected in [0o101141, 0o102571, 0o101142, 0o102572] {
            assert_eq!(
                (bench.wait(), bench.read(csr + 2)),
                (Some(vector), expected)
            );
        }
        assert_eq!((bench.wait(), bench.read(csr + 2)), (None, 0));
        bench.set(csr + 4, 0o44);
        for (line, byte) in [(2, 1), (5, 2), (2, 3)] {
            assert_eq!(
                (bench.wait(), bench.peek(csr) >> 8),
                (Some(vector + 4), 0o300 | line)
            );
            bench.set(csr + 6, byte);
        }
        assert_eq!(
            bench.devices().lines_mut(DZ)[first_line + 2].take_output(),
            [1, 3]
        );
    }
}

#[test]
fn a_dz11_can_wait_for_sixteen_characters() {
    let mut bench = Bench::with(DZ);
    bench.set(0o160102, 0o10030);
    bench.set(0o160100, 0o10140);
    for (count, interrupt) in [(15, None), (1, Some(0o310))] {
        bench.devices().lines_mut(DZ)[0].send(&vec![b'x'; count]);
        assert_eq!(bench.wait(), interrupt);
    }
}

#[test]
fn a_dc11_interrupts_when_the_carrier_comes_and_goes() {
    let mut bench = Bench::with(DeviceKind::DC11);
    bench.set(0o174010, ENABLE | 1);
    for (connected, status) in [(true, 0o140105), (false, 0o140101)] {
        bench.devices().lines_mut(DeviceKind::DC11)[1].set_connected(connected);
        assert_eq!((bench.wait(), bench.read(0o174010)), (Some(0o310), status));
        assert_eq!(bench.peek(0o174010), status & 0o777);
    }
}

#[test]
fn single_lines_carry_bytes_both_ways_wherever_they_are_put() {
    for kind in [DeviceKind::DC11, DeviceKind::DL11] {
        let mut bench = Bench::with(kind);
        assert!(
            bench.devices().set_address(kind, 0o175610) && bench.devices().set_vector(kind, 0o340)
        );
        let line = &mut bench.devices().lines_mut(kind)[2];
        line.set_connected(true);
        line.send(b"k");
        bench.wait();
        bench.read(0o175630);
        bench.set(0o175630, ENABLE);
        assert_eq!(
            (bench.wait(), bench.read(0o175632)),
            (Some(0o360), b'k'.into())
        );
        bench.set(0o175636, 0o301);
        bench.set(0o175634, ENABLE);
        assert_eq!(bench.wait(), Some(0o364));
        assert_eq!(bench.devices().lines_mut(kind)[2].take_output(), [0o301]);
    }
}

#[test]
fn vectors_follow_one_another() {
    let mut bench = Bench::with(DZ);
    for (kind, fitted, vector) in [
        (DeviceKind::SECOND_LINE, false, 0o300),
        (DeviceKind::DC11, true, 0o340),
        (DeviceKind::DL11, true, 0o400),
    ] {
        bench
            .0
            .refit(bench.0.config().with_device(kind, fitted))
            .unwrap();
        assert_eq!(bench.devices().vector(DZ), vector);
    }
}

#[test]
fn no_more_lines_are_fitted_than_a_kind_says() {
    for (kind, most) in [(DZ, 32), (DeviceKind::DC11, 16), (DeviceKind::DL11, 16)] {
        let mut bench = Bench::with(kind);
        bench.devices().set_line_count(kind, 100);
        assert_eq!(bench.devices().lines(kind).len(), most, "{kind}");
        assert_eq!(kind.most_lines(), most, "{kind}");
    }
}
