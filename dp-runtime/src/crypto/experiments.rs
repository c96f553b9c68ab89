//! The noise model, held against real ciphertexts. `--nocapture` prints the figures, and
//! `NOISE_SCALE` multiplies the number of samples.

use super::kernel::Workspace;
use super::secret::dot;
use super::tests::{KEYS, error, fresh, tolerance, variance};
use super::*;
use crate::circuit::{Circuit, Purpose, Wire};
use crate::matches::Content;
use crate::stats::Meter;
use crate::{Alphabet, Encoding, Options};
use dp_plan::Table;
use dp_plan::noise::{self, POSITIONS};
use rayon::prelude::*;

fn scale() -> usize {
    std::env::var("NOISE_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// The distance to the nearest slot's centre.
fn off_centre(phase: f64, ring: u32) -> f64 {
    phase - (phase * f64::from(ring)).round() / f64::from(ring)
}

/// A key is `-4 dv + 3 dh` plus a fresh output, and both states are a table less the other, so
/// noise is correlated as in the plans. The table's values do not matter to it.
#[test]
fn variance_along_the_diagonal_and_after_switching_is_as_predicted() {
    const RING: u32 = 18;
    const LENGTH: usize = 4;
    let (samples, options) = (64 * scale(), Options::new());
    let meter = Meter::new(&options);
    let mut circuit = Circuit::new(&KEYS.1, 128, &meter);
    let table = Table::fit(RING, RING, &[(0, 1), (1, 0), (2, 1), (4, 1)]).unwrap();

    let mut keys: Vec<Vec<Wire>> = vec![Vec::new(); LENGTH];
    for zero in fresh(&vec![0; samples]) {
        let zero = Wire::known(zero, RING, (0, 0), FRESH_VARIANCE);
        let (mut dv, mut dh) =
            (vec![Wire::constant(1, RING); LENGTH], vec![Wire::constant(1, RING); LENGTH]);
        for (i, j) in (0..LENGTH)
            .flat_map(|i| (0..LENGTH).map(move |j| (i, j)))
            .filter(|(i, j)| i.abs_diff(*j) <= 1)
        {
            let input = if i == j {
                circuit.bootstrap(&zero, &table, Purpose::Cell).unwrap()
            } else {
                zero.clone()
            };
            let key = circuit.sum(RING, 0, &[(-4, &dv[i]), (3, &dh[j]), (1, &input)]);
            let output = circuit.bootstrap(&key, &table, Purpose::Cell).unwrap();
            (dv[i], dh[j]) = (
                circuit.sum(RING, 0, &[(1, &output), (-1, &dh[j])]),
                circuit.sum(RING, 0, &[(1, &output), (-1, &dv[i])]),
            );
            keys[i].extend((i == j).then_some(key));
        }
    }
    circuit.flush();

    println!(
        "cell: predicted and measured variance of the key; after the key switch; after the modulus switch"
    );
    let (secret, workspace) = (&KEYS.0.secret, Workspace::new());
    for (index, keys) in keys.iter().enumerate() {
        let lwes: Vec<Lwe> = keys.iter().map(Wire::lwe).collect();
        let lwes: Vec<&Lwe> = lwes.iter().collect();
        let small = |words: &[u32; kernel::ROW]| {
            f64::from(words[SMALL].wrapping_sub(dot(words.iter().copied(), secret.small())))
                / 2f64.powi(32)
        };
        let position = |switched: &Switched| {
            (f64::from(secret.position(switched)) + 0.5) / f64::from(POSITIONS)
        };
        let phases: [Vec<f64>; 3] = [
            lwes.iter().map(|lwe| error(lwe, 0)).collect(),
            KEYS.1.switch_key().switch_key(&lwes, &workspace).iter().map(small).collect(),
            KEYS.1.switch_key().switch(&lwes, &workspace).iter().map(position).collect(),
        ];
        let mut predicted = keys[0].variance();
        assert_eq!(predicted, (26 * (index + 1) - 25) as f64);
        print!("({0}, {0}):", index + 1);
        for (phases, added) in phases.iter().zip([0.0, noise::KEY_SWITCH, noise::MODULUS_SWITCH]) {
            predicted += added / noise::BOOTSTRAP;
            let measured =
                variance(&phases.iter().map(|&phase| off_centre(phase, RING)).collect::<Vec<_>>())
                    / noise::BOOTSTRAP;
            print!("  {predicted:.0} {measured:.1};");
            assert!(
                measured < predicted * tolerance(samples) && measured > predicted / 4.0,
                "{measured} against {predicted}"
            );
        }
        println!();
    }
}

/// A ring of 160 slots is far past any budget, so the circuit would refuse it. The kernels do not.
#[test]
fn an_oversized_ring_fails_as_often_as_predicted() {
    const RING: u32 = 160;
    let (server, trials) = (&KEYS.1, 2000 * scale());
    let stripes: Vec<(i64, i64)> = (0..i64::from(RING / 2)).map(|slot| (slot, slot % 2)).collect();
    let table = Table::fit(RING, 4, &stripes).unwrap();
    // Slots 20 and 40 have their edges 12.8 positions out, which round to 13.
    let (switch_key, bootstrap_key) = (server.switch_key(), server.bootstrap_key());
    let batch = |salt: usize| {
        let mut workspace = Workspace::new();
        let inputs = fresh(&[4, 8].repeat(8));
        let switched = switch_key.switch(&inputs.iter().collect::<Vec<_>>(), &workspace);
        let rotation = |input| Rotation { input, table: &table, salt: salt as u64 };
        bootstrap_key
            .rotate(&switched.into_iter().map(rotation).collect::<Vec<_>>(), &mut workspace)
    };
    let outputs = (0..trials / 16).into_par_iter().flat_map_iter(batch);
    let errors: Vec<f64> = outputs.map(|lwe| error(&lwe, 0)).collect();
    let failed = errors.iter().filter(|error| error.abs() > 0.125).count();

    let noises: Vec<f64> = errors.iter().map(|&error| off_centre(error, 4)).collect();
    let share = variance(&noises) / noise::BOOTSTRAP;
    println!("a bootstrap's output has {share:.3} of the model's variance");
    assert!(share < tolerance(trials));

    let bound = noise::log2_failure(RING, 0.0).exp2() * trials as f64;
    let deviations =
        13.0 / f64::from(POSITIONS) / (noise::KEY_SWITCH + noise::MODULUS_SWITCH).sqrt();
    let expected = noise::log2_tail(deviations).exp2() * trials as f64;
    println!(
        "{failed} of {trials} bootstraps failed; predicted {expected:.1} for these slots, at most {bound:.1} for any"
    );
    assert!(failed > 0 && (failed as f64 - expected).abs() < 5.0 * expected.sqrt());
}

crate::recurrence! {
    Differences(a, b) {
        H[0] = 0;
        H[i] = H[i-1] + (a[i] != b[i]);
    }
}

#[test]
fn duplicates_in_one_pack_stay_inside_the_model() {
    let ((client, server), name) = (&*KEYS, "goldman sachs");
    let query = client.encrypt("goldman sacks", &Encoding::new(Alphabet::ascii())).unwrap();
    let run = Differences::plan()
        .search(server, &query, &vec![name; 2048], &Options::new().cutoff(2))
        .unwrap();
    let found = client.decrypt_matches(&run.result).unwrap().matches;
    assert!(found.len() == 2048 && found.iter().all(|found| found.score == Some(1)));

    let Content::Rows(listing) = &run.result.content else { panic!("rows were asked for") };
    let packed = listing.blocks[0].packed.as_ref().unwrap();
    let errors: Vec<f64> = (0..2048).map(|row| packed.phase(row, Some(client)) - 0.25).collect();
    // The layout lets a pack's deviation be this much, if all its slots add up in step.
    let allowed = 0.125 / noise::deviations(128);
    let (measured, worst) = (
        variance(&errors).sqrt(),
        errors.iter().fold(0.0, |worst: f64, error| worst.max(error.abs())),
    );
    println!(
        "2,048 copies: deviation {:.3} of the model's, worst error {:.3} of the margin",
        measured / allowed,
        worst / 0.125
    );
    assert!(measured < allowed);
}
