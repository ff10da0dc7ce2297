//! The RH11 and RH70 with their disks.

use super::*;

const CS1: u16 = 0o176700;
const CS2: u16 = 0o176710;
const DS: u16 = 0o176712;
const ER1: u16 = 0o176714;
const AS: u16 = 0o176716;
const DC: u16 = 0o176734;
const BAE: u16 = 0o176750;

fn bench(model: Model) -> Bench {
    Bench::loaded(model, DeviceKind::RH, numbered(DriveType::Rp06, 500))
}

/// Runs a function to its interrupt, and gives the drive's errors.
fn rp(
    bench: &mut Bench,
    function: u16,
    (cylinder, track, sector): (u16, u16, u16),
    words: u16,
) -> u16 {
    bench.fill(
        CS1 + 2,
        &[words.wrapping_neg(), BUFFER, track << 8 | sector],
    );
    bench.set(DC, cylinder);
    bench.set(CS1, ENABLE | function);
    assert_eq!(bench.wait(), Some(0o254));
    bench.peek(ER1)
}

#[test]
fn a_transfer_crosses_cylinders_and_a_write_fills_its_sector() {
    let mut bench = bench(Model::PDP11_45);
    assert_eq!(rp(&mut bench, 0o71, (0, 18, 21), 257), 0);
    assert_eq!(
        [0, 512, 514].map(|at| bench.peek(BUFFER + at)),
        [418, 419, 0]
    );
    assert_eq!(
        [CS1 + 2, CS1 + 6, DC].map(|register| bench.peek(register)),
        [0, 1, 1]
    );
    assert_eq!(
        bench.peek(CS1),
        0o4270,
        "taking the interrupt has cleared its enable"
    );
    assert_eq!(rp(&mut bench, 0o61, (0, 0, 1), 1), 0);
    let pack = bench.devices().pack_in(DeviceKind::RH, 0).unwrap();
    assert_eq!(pack.contents().read(510, 6), [1, 0, 162, 1, 0, 0]);
    for (words, errors) in [(1, 0), (2, 0o40000)] {
        rp(&mut bench, 0o51, (0, 0, 1), words);
        assert_eq!(bench.peek(CS2) & 0o177400, errors, "write check");
    }
    rp(&mut bench, 0o73, (1, 0, 2), 5);
    assert_eq!(
        [0, 2, 8].map(|at| bench.peek(BUFFER + at)),
        [0o10001, 2, 421],
        "a header"
    );
}

#[test]
fn errors_raise_attention_and_stay_until_cleared() {
    for (function, place, words, error) in [
        (0o71, (815, 0, 0), 1, 0o2000),
        (0o5, (0, 19, 0), 1, 0o2000),
        (0o71, (814, 18, 21), 257, 0o1000),
        (0o61, (0, 0, 0), 1, 0o4000),
        (0o25, (0, 0, 0), 1, 1),
    ] {
        let mut bench = bench(Model::PDP11_45);
        bench
            .devices()
            .pack_in_mut(DeviceKind::RH, 0)
            .unwrap()
            .set_write_locked(true);
        assert_eq!(rp(&mut bench, function, place, words), error);
        assert_eq!((bench.peek(DS) & 0o140000, bench.peek(AS)), (0o140000, 1));
        bench.set(CS1, 0o40011);
        assert_eq!((bench.peek(CS1) & 0o140000, bench.peek(ER1)), (0, 0));
    }
}

#[test]
fn a_search_a_probe_and_a_new_pack_each_interrupt() {
    let mut bench = bench(Model::PDP11_70);
    rp(&mut bench, 0o31, (400, 0, 0), 0);
    assert_eq!((bench.peek(AS), bench.peek(DC + 2)), (1, 400));
    bench.set(AS, 1);
    bench.set(CS1, DONE | ENABLE);
    assert_eq!([bench.wait(), bench.wait()], [Some(0o254), None]);
    bench.set(CS1, ENABLE | 0o23);
    assert_eq!(bench.peek(DS), 0o10700);
    bench.devices().eject(DeviceKind::RH, 0).unwrap();
    assert_eq!((bench.wait(), bench.peek(DS)), (Some(0o254), 0o100600));
    bench.set(CS2, 1);
    assert_eq!(
        (bench.read(DS), bench.peek(CS2) & 0o10000),
        (0, 0o10000),
        "no such drive"
    );
}

#[test]
fn only_an_rh70_reaches_beyond_256_kb() {
    assert_eq!(bench(Model::PDP11_45).0.peek(Bench::physical(BAE)), None);
    for model in [Model::PDP11_70, Model::PDP11_73] {
        let mut bench = bench(model);
        bench.fill(CS1 + 2, &[!0, 0, 0]);
        bench.set(BAE, 0o20);
        bench.set(CS1, ENABLE | 0o471);
        bench.wait();
        assert_eq!((bench.0.peek(0o21 << 16), bench.peek(BAE)), (Some(1), 0o21));
    }
}
