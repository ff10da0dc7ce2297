//! The TM11, the TM03 and the TS11, on one tape.

use super::*;
use crate::devices::magtape::{Found, Way};

fn bench(kind: DeviceKind) -> Bench {
    let tape = reel(&[b"first", b"second", b"", b"third!", b"", b""]);
    Bench::loaded(Model::PDP11_45, kind, tape)
}

fn text(bench: &Bench, length: usize) -> &[u8] {
    &bench.0.memory()[BUFFER.into()..][..length]
}

fn ends_with_record(bench: &mut Bench, kind: DeviceKind, data: &[u8]) {
    let tape = bench.devices().pack_in(kind, 0).unwrap();
    assert!(tape.image()[..tape.position()].ends_with(reel(&[data]).image()));
}

#[test]
fn gaps_are_skipped_and_damage_is_blank_tape_in_both_directions() {
    let record = [&[3, 0, 0, 0][..], b"odd", &[3, 0, 0, 0]].concat();
    let bytes = [
        &[0xfe, 0xff, 0xff, 0xff][..],
        &record,
        &[9, 0, 0, 0, 1, 2, 3, 4],
    ]
    .concat();
    let mut tape = Pack::new(DriveType::Magtape, bytes).unwrap();
    assert_eq!(tape.space(Way::Forward, 9), (1, Some(Found::Nothing)));
    assert_eq!(tape.space(Way::Backward, 9), (1, Some(Found::Start)));
}

#[test]
fn a_tm11_reads_spaces_and_writes() {
    // Gives the status, and what is left of the count.
    fn tm(bench: &mut Bench, function: u16, count: u16) -> (u16, u16) {
        bench.fill(0o172524, &[count.wrapping_neg(), BUFFER]);
        bench.set(0o172522, ENABLE | function << 1 | 1);
        assert_eq!(bench.wait(), Some(0o224));
        let status = bench.peek(0o172520);
        assert_eq!(bench.peek(0o172522) & ERROR != 0, status & 0o177600 != 0);
        (status, bench.peek(0o172524).wrapping_neg())
    }
    let bench = &mut bench(DeviceKind::TM11);
    assert_eq!(bench.peek(0o172520), 0o141);
    assert_eq!(
        (tm(bench, 1, 8), text(bench, 6)),
        ((0o101, 3), &b"first\0"[..])
    );
    assert_eq!(tm(bench, 1, 2), (0o1101, 0), "too long");
    assert_eq!(tm(bench, 1, 8), (0o40101, 8), "a mark");
    assert_eq!(
        tm(bench, 4, 0),
        (0o40101, !1),
        "a count of 0 runs to the next mark"
    );
    assert_eq!(tm(bench, 2, 3), (0o101, 0));
    ends_with_record(bench, DeviceKind::TM11, b"ser");
    assert_eq!(tm(bench, 1, 8).0, 0o501, "blank tape");
    assert_eq!((tm(bench, 5, 1), tm(bench, 7, 0).0), ((0o101, 0), 0o141));
    bench
        .devices()
        .pack_in_mut(DeviceKind::TM11, 0)
        .unwrap()
        .set_write_locked(true);
    assert_eq!(tm(bench, 3, 0).0, 0o100145);
    bench.set(0o172522, 0);
    bench.set(0o172522, ENABLE);
    assert_eq!(bench.wait(), Some(0o224), "2.11BSD's probe");
}

#[test]
fn a_tm03_takes_a_mark_and_a_short_record_for_errors() {
    // Gives the transfer error, the mark, the drive's errors and the frame count.
    fn ht(bench: &mut Bench, function: u16, frames: u16) -> (bool, bool, u16, u16) {
        bench.set(0o172450, 0o40);
        bench.fill(
            0o172442,
            &[(frames / 2).wrapping_neg(), BUFFER, frames.wrapping_neg()],
        );
        bench.set(0o172440, ENABLE | function);
        assert_eq!(bench.wait(), Some(0o224));
        let [control, status, errors, frames] =
            [0, 0o12, 0o14, 6].map(|at| bench.peek(0o172440 + at));
        (control & 0o40000 != 0, status & 4 != 0, errors, frames)
    }
    let bench = &mut bench(DeviceKind::TM03);
    assert_eq!(
        ht(bench, 0o33, 1).2,
        0o4000,
        "backwards from the load point"
    );
    assert_eq!(ht(bench, 0o71, 8), (true, false, 0o1000, 5));
    assert_eq!(
        (ht(bench, 0o71, 6), text(bench, 6)),
        ((false, false, 0, 6), &b"second"[..])
    );
    assert_eq!(ht(bench, 0o71, 6), (true, true, 0o1000, 0));
    assert_eq!(ht(bench, 0o31, 5), (false, true, 0o1000, !2));
    assert_eq!(ht(bench, 0o61, 4), (false, false, 0, 0));
    ends_with_record(bench, DeviceKind::TM03, b"seco");
    ht(bench, 0o7, 0);
    assert_eq!(bench.peek(0o172452), 0o110602);
}

#[test]
fn a_ts11_reports_in_its_message_buffer() {
    const MESSAGE: u16 = 0o3000;
    // Gives the termination class, the residue and the notable status.
    fn ts(bench: &mut Bench, header: u16, rest: [u16; 3]) -> (u16, u16, u16) {
        bench.set(0o2000, 0o100200 | header);
        bench.fill(0o2002, &rest);
        bench.set(0o172520, 0o2000);
        assert_eq!(bench.wait(), Some(0o224));
        (
            bench.peek(0o172522) >> 1 & 7,
            bench.peek(MESSAGE + 4),
            bench.peek(MESSAGE + 6) & 0o177022,
        )
    }
    let bench = &mut bench(DeviceKind::TS11);
    assert_eq!(bench.peek(0o172522), 0o2200);
    bench.fill(0o2100, &[MESSAGE, 0, 14, 0o200]);
    assert_eq!(ts(bench, 4, [0o2100, 0, 8]), (0, 0, 0o22));
    assert_eq!(
        ts(bench, 1, [BUFFER, 0, 8]),
        (3, 0, 0o2022),
        "the volume is unchecked"
    );
    assert_eq!(ts(bench, 0o40001, [BUFFER, 0, 8]), (2, 3, 0o40000));
    assert_eq!(
        (ts(bench, 1, [BUFFER, 0, 3]), text(bench, 5)),
        ((2, 0, 0o10000), &b"secst"[..])
    );
    assert_eq!(
        ts(bench, 0o1010, [9, 0, 0]),
        (2, 6, 0o160000),
        "two marks together"
    );
    assert_eq!(ts(bench, 5, [BUFFER, 0, 3]), (0, 0, 0));
    ends_with_record(bench, DeviceKind::TS11, b"sec");
    assert_eq!(ts(bench, 0o2010, [0; 3]), (0, 0, 2));
    assert_eq!(ts(bench, 0o37, [0; 3]), (3, 0, 0o1002), "no such function");
}
