//! Sparse images.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;

/// Each byte is its offset's low byte, and it fails from a megabyte on.
#[derive(Default)]
struct Counting(AtomicUsize);

impl Source for Counting {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        self.0.fetch_add(buffer.len(), Ordering::Relaxed);
        buffer
            .iter_mut()
            .zip(offset..)
            .for_each(|(byte, at)| *byte = at as u8);
        if offset < 1 << 20 {
            Ok(())
        } else {
            Err("worn out".into())
        }
    }
}

#[test]
fn an_image_behaves_as_a_vector_does_and_its_copies_stay_apart() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut image = Image::on_demand(Arc::new(Counting::default()), 30_000);
    let mut model: Vec<u8> = (0..30_000).map(|at| at as u8).collect();
    for _ in 0..300 {
        let (copy, before) = (image.clone(), model.clone());
        let (at, bytes) = (
            random.usize(..50_000),
            vec![random.u8(..2); random.usize(1..20_000)],
        );
        if random.u8(..5) == 0 {
            image.resize(at);
            model.resize(at, 0);
        } else {
            model.resize(model.len().max(at + bytes.len()), 0);
            assert_eq!(image.write(at, &bytes), model[at..][..bytes.len()] != bytes);
            model[at..][..bytes.len()].copy_from_slice(&bytes);
        }
        assert!(image.read(0, image.len()) == model && copy.read(0, copy.len()) == before);
    }
}

#[test]
fn a_large_pack_costs_and_saves_only_what_is_touched() {
    let mut image = Image::default();
    image.write(170_000_000, b"far");
    image.resize(DriveType::Rp06.capacity());
    assert!(image.memory_used() < 200_000);
    let saved = postcard::to_stdvec(&Pack::with_contents(DriveType::Rp06, image).unwrap()).unwrap();
    assert!(saved.len() < 10_000);
    let pack: Pack = postcard::from_bytes(&saved).unwrap();
    assert_eq!(pack.contents().len(), 174_423_040);
    assert_eq!(pack.contents().read(169_999_999, 5), b"\0far\0");
}

#[test]
fn a_source_is_read_on_demand_and_its_failure_stops_the_run() {
    let source = Arc::new(Counting::default());
    let image = Image::on_demand(source.clone(), DriveType::Rk05.capacity());
    let mut bench = Bench::new();
    bench
        .devices()
        .mount(0, Pack::with_contents(DriveType::Rk05, image).unwrap())
        .unwrap();
    assert_eq!((bench.rk(2, 1, 256), bench.peek(BUFFER + 2)), (0, 0x302));
    assert_eq!(source.0.load(Ordering::Relaxed), 512);
    bench.fill(0o177406, &[!0, BUFFER, 200 << 5]);
    bench.set(0o177404, 5);
    assert_eq!(bench.run_from(0o1000, 0), Stop::Device);
    let pack = bench.devices().pack_in(DeviceKind::RK11, 0).unwrap();
    assert_eq!(pack.contents().failure(), Some("worn out"));
    assert!(postcard::to_stdvec(pack).is_err());
}
