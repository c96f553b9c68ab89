//! The noise of a diagram in sums, held against real ciphertexts. `--nocapture` prints the figures,
//! and `NOISE_SCALE` lengthens the run.

use super::forest::{Exception, Forest, Tree};
use super::spell::Speller;
use super::strings::Strings;
use super::sums::Sums;
use crate::base::identity::KeyId;
use crate::base::meter::Meter;
use crate::circuit::Circuit;
use crate::crypto::server::{ServerMaterial, StoredKey};
use crate::crypto::tests::fixture::{COMPRESSED, SECRET, Share, mean_square, scaled};
use crate::crypto::{BLOCK_RING, phase};
use crate::data::alphabet::Alphabet;
use crate::data::encoding::Encoding;
use crate::data::keys::{ClientKey, ServerKey};
use crate::data::store::Stretch;

const LENGTH: usize = 12;
const STARTS: usize = 6;

/// 0 if the symbols are `text[start..]` for some start, and else 1.
fn any_stretch(text: &[u32], forest: &mut Forest) -> Tree {
    let [found, missed] = [0, 1].map(|value| forest.leaf(value));
    let mut any = missed;
    for stretch in text.windows(LENGTH) {
        let chain = stretch.iter().enumerate().rfold(found, |target, (position, &code)| {
            forest.choose(position, vec![Exception { code, target }], missed)
        });
        any = forest.least(any, chain, usize::MAX).unwrap();
    }
    any
}

#[test]
fn sums_give_the_value_and_are_no_noisier_than_predicted() {
    let client = ClientKey::from_tfhe(SECRET.tfhe().clone()).unwrap();
    let stored = StoredKey { tfhe: COMPRESSED.clone(), two_bit: None };
    let key = ServerKey { id: KeyId::SIMULATED, material: ServerMaterial::from_stored(stored) };
    let encoding = Encoding::new(Alphabet::letters("ACGTRYSWKMBDHVN").unwrap()).frequent("ACGT");
    let (meter, mut random, mut shares) =
        (Meter::default(), fastrand::Rng::with_seed(1), Vec::new());
    for round in 0..scaled(300) {
        // Few letters make stretches start alike, so that states stand for several.
        let text: Vec<u32> =
            (1..LENGTH + STARTS).map(|_| [1, 1, 1, 2, 7][random.usize(..5)]).collect();
        let mut query = text[round % STARTS..][..LENGTH].to_vec();
        query[random.usize(..LENGTH)] += u32::from(round % 4 == 0);
        let expected = i64::from(!text.windows(LENGTH).any(|stretch| stretch == query));
        let letters = query.iter().map(|&code| char::from(b" ACGTRYSWK"[code as usize]));
        let store = client.encrypt(&String::from_iter(letters), &encoding).unwrap().0;

        let stretch = Stretch { store: &store, start: 0, length: LENGTH };
        let (mut forest, mut speller) = (Forest::default(), Speller::new(stretch));
        let tree = any_stretch(&text, &mut forest);
        let (root, variance) = Sums::of(&forest, tree).unwrap().spell(&mut speller);
        let (network, _) = speller.nodes.finish(&[root]);
        let places = Strings::One { stretch, transposed: false, reversed: false }.places();
        let chooser = Circuit::new(&key, 128, &meter).backend.chooser(&places);
        chooser.pick_sparse(&network, &|value| vec![phase(value, BLOCK_RING)], &mut |_, glwe| {
            let phases = |index| if index == 0 { phase(expected, BLOCK_RING) } else { 0 };
            shares.push(mean_square(glwe, phases) / variance);
        });
    }
    Share::of("a diagram in sums", &shares, 1.0).assert_between(0.1);
}
