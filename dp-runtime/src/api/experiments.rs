//! The noise model of whole circuits, held against real ciphertexts. `--nocapture` prints the
//! figures, and `NOISE_SCALE` multiplies the number of samples.

use crate::backend::Client;
use crate::base::meter::Meter;
use crate::circuit::{Circuit, Purpose, Wire};
use crate::crypto::kernel::Workspace;
use crate::crypto::server::{ServerMaterial, StoredKey};
use crate::crypto::tests::fixture::{COMPRESSED, SECRET, Share, TWO_BIT, error, scaled};
use crate::crypto::{FRESH_VARIANCE, Lwe, N, Rotation, Seeded};
use crate::data::alphabet::Alphabet;
use crate::data::encoding::Encoding;
use crate::data::keys::{ClientKey, ServerKey};
use crate::data::matches::Content;
use crate::data::options::Options;
use dp_plan::noise::{self, POSITIONS};
use dp_plan::{Interval, Kernel, Table};
use itertools::{Itertools, iproduct};
use rayon::prelude::*;
use std::sync::LazyLock;

static KEYS: LazyLock<(ClientKey, ServerKey)> = LazyLock::new(|| {
    let client = ClientKey::from_tfhe(SECRET.tfhe().clone()).unwrap();
    let stored = StoredKey { tfhe: COMPRESSED.clone(), two_bit: Some(TWO_BIT.clone()) };
    let server = ServerKey { id: client.id(), material: ServerMaterial::from_stored(stored) };
    (client, server)
});

fn fresh(values: &[u32]) -> Vec<Lwe> {
    Seeded::digits(values, &SECRET).expand_digits()
}

fn variance(errors: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = errors.len() as f64;
    errors.map(|error| error * error).sum::<f64>() / count
}

/// Five standard errors of a variance from this many samples, as a share of it.
fn tolerance(samples: usize) -> f64 {
    5.0 * (2.0 / samples as f64).sqrt()
}

/// The distance to the nearest slot's centre.
fn off_centre(phase: f64, ring: u32) -> f64 {
    phase - (phase * f64::from(ring)).round() / f64::from(ring)
}

const RING: u32 = 18;
const LENGTH: usize = 3;

/// The keys on the diagonal of a band. A key is `-4 dv + 3 dh` plus a fresh output, and both states
/// are a table less the other, so noise is correlated as in the plans. The values do not matter.
fn diagonal_keys(circuit: &mut Circuit, kernel: Kernel, zero: Lwe) -> Vec<Wire> {
    let table = Table::fit(RING, RING, &[(0, 1), (1, 0), (2, 1), (4, 1)]).unwrap();
    let zero = circuit.admit(zero, RING, Interval::point(0), FRESH_VARIANCE);
    let [mut dv, mut dh] = [(); 2].map(|()| vec![Wire::constant(1, RING); LENGTH]);
    let mut keys = Vec::new();
    for (i, j) in iproduct!(0..LENGTH, 0..LENGTH).filter(|(i, j)| i.abs_diff(*j) <= 1) {
        let mut look_up = |key| circuit.bootstrap(key, &table, Purpose::Cell(kernel)).unwrap();
        let input = if i == j { look_up(&zero) } else { zero.clone() };
        let key = circuit.sum(RING, 0, &[(-4, &dv[i]), (3, &dh[j]), (1, &input)]);
        let output = circuit.bootstrap(&key, &table, Purpose::Cell(kernel)).unwrap();
        [dv[i], dh[j]] =
            [&dh[j], &dv[i]].map(|other| circuit.sum(RING, 0, &[(1, &output), (-1, other)]));
        keys.extend((i == j).then_some(key));
    }
    keys
}

#[test]
fn variance_along_the_diagonal_is_as_predicted_on_every_kernel() {
    for kernel in Kernel::ALL {
        let (samples, meter) = (scaled(128), Meter::default());
        let mut circuit = Circuit::new(&KEYS.1, 128, &meter);
        let keys = fresh(&vec![0; samples])
            .into_iter()
            .map(|zero| diagonal_keys(&mut circuit, kernel, zero))
            .collect_vec();
        circuit.flush().unwrap();
        for cell in 0..LENGTH {
            let predicted = keys[0][cell].variance();
            assert_eq!(predicted, (26 * cell + 1) as f64 * kernel.variance());
            let errors = keys.iter().map(|keys| off_centre(error(&keys[cell].lwe(), 0), RING));
            let share = variance(errors) / noise::BOOTSTRAP / predicted;
            println!(
                "{kernel}, cell {}: {share:.3} of the predicted {predicted}, from {samples}",
                cell + 1
            );
            assert!(
                share < 1.0 + tolerance(samples) && share > 0.85 - tolerance(samples),
                "{share}"
            );
        }
    }
}

/// A ring of 160 slots is far past any budget, so the circuit would refuse it. The kernels do not.
#[test]
fn an_oversized_ring_fails_as_often_as_predicted() {
    const RING: u32 = 160;
    let (key, trials) = (KEYS.1.real().unwrap(), scaled(2000));
    let stripes: Vec<(i64, i64)> = (0..i64::from(RING / 2)).map(|slot| (slot, slot % 2)).collect();
    let table = Table::fit(RING, 4, &stripes).unwrap();
    let switch_key = key.switch_key();
    let rotators = Kernel::ALL.map(|kernel| key.rotator(kernel));
    let batch = |salt: usize| {
        let (inputs, mut workspace) = (fresh(&[4, 8].repeat(4)), Workspace::new());
        let switched = switch_key.switch(&inputs.iter().collect_vec(), &workspace);
        let rotation = |input| Rotation { input, table: &table, salt: salt as u64 };
        rotators[salt % rotators.len()]
            .rotate(&switched.into_iter().map(rotation).collect_vec(), &mut workspace)
    };
    let outputs = (0..trials / 8).into_par_iter().flat_map_iter(batch);
    let failed = outputs.filter(|lwe| error(lwe, 0).abs() > 0.125).count();

    // Slots 20 and 40 have their edges 12.8 positions out, which round to 13.
    let deviations =
        13.0 / f64::from(POSITIONS) / (noise::KEY_SWITCH + noise::MODULUS_SWITCH).sqrt();
    let expected = noise::log2_tail(deviations).exp2() * trials as f64;
    println!("{failed} of {trials} bootstraps failed; predicted {expected:.1}");
    assert!(failed > 0 && (failed as f64 - expected).abs() < 5.0 * expected.sqrt());
}

dp_macros::recurrence! {
    Differences(a, b) {
        H[0] = 0;
        H[i] = H[i-1] + (a[i] != b[i]);
    }
}

fn encodings() -> [Encoding; 2] {
    let plain = Encoding::new(Alphabet::ascii());
    [plain.clone().frequent("goldman sch"), plain]
}

/// The mean square error of a search's packed rows, all of which are copies of one name.
fn error_of_duplicates(encoding: &Encoding) -> f64 {
    const ROWS: usize = 1024;
    let ((client, server), list) = (&*KEYS, vec!["goldman sachs"; ROWS]);
    let query = client.encrypt("goldman sacks", encoding).unwrap();
    let run = Differences::plan().search(server, &query, &list, &Options::new().cutoff(2)).unwrap();
    let found = client.decrypt_matches(&run.result).unwrap().matches;
    assert!(found.len() == ROWS && found.iter().all(|found| found.score == Some(1)));

    let Content::Rows(listing) = &run.result.content else { panic!("rows were asked for") };
    let packed = listing.blocks[0].packed.as_ref().unwrap();
    variance((0..ROWS).map(|row| {
        let (pack, index) = packed.layout.locate(row);
        f64::from(client.coefficient(packed.layout, &packed.packs[pack], index)) / 65536.0 - 0.25
    }))
}

/// The rows of one search err almost as one, so each search is a single sample.
#[test]
fn duplicates_in_one_pack_stay_inside_the_model() {
    // The layout lets a pack's variance be this much, if all its rows add up in step.
    let allowed = (0.125 / noise::deviations(128)).powi(2);
    for encoding in encodings() {
        let samples = (0..scaled(32)).map(|_| error_of_duplicates(&encoding)).collect_vec();
        let share = Share::of("a pack of duplicates", &samples, allowed);
        assert!((0.002..1.0).contains(&share.mean), "{share:?}");
    }
}

#[test]
fn no_mask_is_used_twice() {
    let (client, text, mut masks) = (&KEYS.0, "a".repeat(40), Vec::new());
    let [spelled, plain] = encodings();
    for _ in 0..2 {
        let stores = [&spelled, &plain].map(|encoding| client.encrypt(&text, encoding).unwrap().0);
        let list = client.encrypt_list(&[&text], &plain).unwrap().0;
        for seeded in stores.iter().chain([&list]).flat_map(|store| store.seeded()) {
            masks.extend(
                seeded
                    .expand_glwes()
                    .chunks(2 * N)
                    .map(|row| [0, 1, 2, 3].map(|k| (row[k] >> 33) as u32)),
            );
        }
        for seeded in client.encrypt(&text, &plain.clone().compact()).unwrap().0.seeded() {
            masks.extend(
                seeded.expand_digits().iter().map(|lwe| [0, 1, 2, 3].map(|k| lwe.words()[k] >> 1)),
            );
        }
    }
    assert_eq!(masks.len(), 2 * (40 * (9 + 7) * 2 + 3 + 40 * 2));
    assert!(masks.iter().all_unique());
}
