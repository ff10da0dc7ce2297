//! The MSCP disks and tapes.

use super::*;

const RINGS: u16 = 0o2004;
const COMMAND: u16 = 0o2104;
const ANSWER: u16 = 0o2204;
const VECTOR: u16 = 0o154;

/// A host with rings of one entry, and the address of its controller.
struct Host(Bench, u16);

impl Host {
    fn start(model: Model, kind: DeviceKind, pack: Pack) -> Self {
        let (mut bench, sa) = (Bench::loaded(model, kind, pack), kind.address() + 2);
        assert_eq!(
            bench.peek(sa) & 0o175000,
            0o4000 | u16::from(model.has_qbus()) << 9
        );
        let first = ERROR | 0o200 | (VECTOR / 4);
        for (word, mask, reply) in [
            (first, !0, 0o10200),
            (RINGS, !0, 0o20233),
            (0, 0o174000, 0o40000),
        ] {
            bench.set(sa, word);
            assert_eq!((bench.wait(), bench.peek(sa) & mask), (Some(VECTOR), reply));
        }
        bench.set(sa, 1);
        Self(bench, kind.address())
    }

    /// Sends a command with these further words, by index, and gives the answer.
    fn ask(&mut self, opcode: u16, fields: &[(usize, u16)]) -> [u16; 24] {
        let mut words = [0; 24];
        (words[0], words[4]) = (0o1234, opcode);
        fields
            .iter()
            .for_each(|&(index, value)| words[index] = value);
        let bench = &mut self.0;
        bench.fill(COMMAND, &words);
        bench.fill(RINGS - 4, &[0, 0, ANSWER, 0o140000, COMMAND, 0o100000]);
        bench.read(self.1);
        assert_eq!((bench.wait(), bench.peek(RINGS - 2)), (Some(VECTOR), 1));
        assert_eq!(
            [RINGS + 2, RINGS + 6, ANSWER].map(|at| bench.peek(at)),
            [0o40000, 0o40000, 0o1234]
        );
        std::array::from_fn(|index| bench.peek(ANSWER + 2 * index as u16))
    }
}

#[test]
fn a_disk_comes_on_line_and_moves_blocks() {
    let mut host = Host::start(
        Model::PDP11_73,
        DeviceKind::MSCP,
        numbered(DriveType::Rd54, 9),
    );
    let read = [(6, 514), (8, 0), (9, 0o20), (14, 3)];
    assert_eq!(
        host.ask(33, &read)[4..6],
        [161, 4],
        "available, but not on line"
    );
    let on_line = host.ask(9, &[]);
    assert_eq!(
        (on_line[5], &on_line[14..16], &on_line[18..20]),
        (0, &[0x4036, 0x2564][..], &[0xbfa0, 4][..])
    );
    assert_eq!(host.ask(33, &read)[5..7], [0, 514]);
    assert_eq!(
        [0, 512].map(|at| host.0.0.peek(0o20 << 16 | at)),
        [Some(4), Some(5)]
    );
    assert_eq!(host.ask(34, &[(6, 2), (9, 0o20), (15, 4)])[5], 0);
    let pack = host.0.devices().pack_in_mut(DeviceKind::MSCP, 0).unwrap();
    assert_eq!(pack.contents().read(512 << 18, 4), [4, 0, 0, 0]);
    pack.set_write_locked(true);
    for (opcode, fields, status) in [
        (34, &[(6, 2)][..], 0x2006),
        (33, &[(6, 2), (15, 5)], 0x1c01),
        (33, &[(6, 2), (9, 0o77)], 0o151),
        (32, &[(6, 2)], 7),
        (3, &[(2, 2)], 3),
        (99, &[], 0x801),
    ] {
        assert_eq!(host.ask(opcode, fields)[5], status, "{opcode} {fields:?}");
    }
    host.0.devices().eject(DeviceKind::MSCP, 0);
    assert_eq!(host.ask(33, &read)[5], 0o43, "no volume");
}

#[test]
fn a_tape_stops_at_a_mark_until_the_host_has_heard() {
    let tape = reel(&[b"first", b"", b"second", b"", b""]);
    let mut host = Host::start(Model::PDP11_45, DeviceKind::TMSCP, tape);
    let read = [(6, 8), (8, BUFFER)];
    assert_eq!(host.ask(9, &[])[5], 0);
    assert_eq!(host.ask(33, &read)[5..7], [0, 5]);
    assert_eq!([14, 18].map(|_| host.ask(33, &read)[5]), [14, 18]);
    let answer = host.ask(37, &[(5, 0x2080), (8, 9)]);
    assert_eq!(
        [answer[5], answer[8], answer[14]],
        [19, 1, 4],
        "the logical end"
    );
    assert_eq!(host.ask(34, &[(6, 3), (8, BUFFER)])[5], 0);
    assert_eq!(host.ask(37, &[(5, 2), (8, 2)])[14], 4);
    assert_eq!(host.ask(33, &read)[5..7], [0, 3]);
}
