//! No input, however senseless, may panic the decoder, the hints or dc.

use std::time::Duration;

use bc_core::{Dialect, Status};
use bc_native::{Decoder, Hints, Job, Language, Stopper, capture};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// Text made of `pieces`, with some arbitrary bytes between them.
fn noise(pieces: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let pieces: Vec<_> = pieces
        .split('¦')
        .map(|piece| piece.as_bytes().to_vec())
        .collect();
    let piece = prop_oneof![12 => select(pieces), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    prop::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat())
}

const BC: &str = "0¦16¦.¦E¦e¦x¦ff¦ibase¦obase¦define¦if¦=¦^¦-¦+¦,¦(¦)¦[¦]¦{¦}¦/¦*¦\"¦\\¦#¦;¦ ¦\n¦×";
const DC: &str = "0 ¦1 ¦_2 ¦3.5 ¦[¦]¦sa¦la¦Sa¦La¦:a¦;a¦<a¦!=aea¦x¦d¦p¦P¦f¦+¦-¦*¦/¦%¦~¦|¦v¦k¦i¦o¦Z¦X¦q¦Q¦J¦M¦R¦a¦?¦\\¦\n";

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_hint_is_always_one_line(bytes in noise(BC), dialect in select(&Dialect::ALL[..])) {
        let mut text = Vec::new();
        Decoder::new().push(&bytes, &mut text);
        for language in [Language::Bc, Language::Dc] {
            let mut hints = Hints::new(&Job::new(language, dialect));
            for hint in [hints.watch(&text), hints.end()].concat() {
                prop_assert!(!hint.to_string().contains(char::is_control), "{hint:?}");
            }
        }
    }

    #[test]
    fn dc_ends_well_or_can_be_stopped(bytes in noise(DC), dialect in select(&Dialect::ALL[..])) {
        let job = Job::new(Language::Dc, dialect);
        let run = capture(&job, &bytes, Some(Duration::from_millis(50)), &Stopper::default());
        prop_assert!(run.stopped || run.status == Status::Success);
    }
}
