//! Key switches and blind rotations, held against tfhe's own and against the noise model.

use super::fixture::{COMPRESSED, SECRET, Share, TWO_BIT, distance, error, mean_square, scaled};
use crate::crypto::evaluation::{
    BootstrapKey, Rotation, Rotator, SwitchKey, TwoBitKey, TwoBitSeeds, accumulator,
};
use crate::crypto::glwe::Glwe;
use crate::crypto::kernel::{InstructionSet, Workspace};
use crate::crypto::lwe::Lwe;
use crate::crypto::parameters::{BLOCK_RING, N, SMALL};
use crate::crypto::secret::dot;
use crate::crypto::switched::Switched;
use crate::crypto::torus::phase;
use dp_plan::noise::{self, POSITIONS};
use dp_plan::{Kernel, Table};
use std::collections::HashSet;

fn key(kernel: Kernel, set: InstructionSet) -> Box<dyn Rotator> {
    match kernel {
        Kernel::OneBit => Box::new(BootstrapKey::from_compressed_on(set, &COMPRESSED)),
        Kernel::TwoBit => Box::new(TwoBitKey::expand_on(set, &TWO_BIT)),
    }
}

/// The mean square error of every coefficient, for each of many rotations of random inputs.
fn mean_squares(key: &dyn Rotator, workspace: &mut Workspace) -> Vec<f64> {
    let (table, mut random) = (table(), fastrand::Rng::with_seed(1));
    let rotation = |salt| Rotation { input: random_input(&mut random), table: &table, salt };
    let rotations: Vec<_> = (0..scaled(320) as u64).map(rotation).collect();
    let glwes = rotations.chunks(8).flat_map(|batch| key.turn(batch, workspace));
    let measure = |(glwe, rotation): (Glwe, &Rotation)| {
        let position = SECRET.position(&rotation.input) as usize;
        mean_square(&glwe, |index| accumulator(&table, (position + index) % (2 * N)).0)
    };
    glwes.zip(&rotations).map(measure).collect()
}

fn function(value: u64) -> u64 {
    (7 * value + 3) % 16
}

fn table() -> Table {
    let points: Vec<_> = (0..16).map(|value| (value as i64, function(value) as i64)).collect();
    Table::fit(BLOCK_RING, BLOCK_RING, &points).unwrap()
}

fn random_input(random: &mut fastrand::Rng) -> Switched {
    Switched((0..=SMALL).map(|_| random.u16(..POSITIONS as u16)).collect())
}

fn variance(kernel: Kernel) -> f64 {
    kernel.variance() * noise::BOOTSTRAP
}

#[test]
fn bootstraps_agree_with_tfhes_on_every_kernel_and_instruction_set() {
    let (theirs, table) = (COMPRESSED.decompress(), table());
    let client: &tfhe::shortint::ClientKey = SECRET.tfhe().as_ref().as_ref();
    let server: &tfhe::shortint::ServerKey = theirs.as_ref().as_ref();
    let lookup = server.generate_lookup_table(function);
    let blocks: Vec<_> = (0..16).map(|value| client.unchecked_encrypt(value)).collect();
    let stock =
        |block| client.decrypt_message_and_carry(&server.apply_lookup_table(block, &lookup));
    let expected: Vec<u64> = blocks.iter().map(stock).collect();
    let inputs: Vec<Lwe> = blocks.iter().map(|block| Lwe::from_block(block).unwrap().0).collect();
    let inputs: Vec<&Lwe> = inputs.iter().collect();
    let (from_compressed, from_tfhe) =
        (SwitchKey::from_compressed(&COMPRESSED), SwitchKey::from_tfhe(&theirs));

    for set in InstructionSet::available() {
        let mut workspace = Workspace::with(set);
        let mut check = |kernel: Kernel, switch_key: &SwitchKey, key: Box<dyn Rotator>| {
            let switched = switch_key.switch(&inputs, &workspace).into_iter();
            let rotations: Vec<_> =
                switched.map(|input| Rotation { input, table: &table, salt: 0 }).collect();
            for (output, &value) in key.rotate(&rotations, &mut workspace).iter().zip(&expected) {
                let error = error(output, phase(value as i64, BLOCK_RING));
                assert!(error.powi(2) < 49.0 * variance(kernel), "{kernel}, {set:?}: {error}");
            }
        };
        for kernel in Kernel::ALL {
            check(kernel, &from_compressed, key(kernel, set));
        }
        check(Kernel::OneBit, &from_tfhe, Box::new(BootstrapKey::from_tfhe_on(set, &theirs)));
    }
}

#[test]
fn each_kernels_variance_is_within_its_entry_in_the_model() {
    for kernel in Kernel::ALL {
        let key = key(kernel, InstructionSet::best());
        let samples = mean_squares(&*key, &mut Workspace::new());
        Share::of(kernel.name(), &samples, variance(kernel)).assert_between(0.75);
    }
}

/// Without fused multiplication the FFT rounds more often, and a key of tfhe's has its FFT's errors.
#[test]
#[ignore = "slow"]
fn that_holds_on_every_instruction_set_and_for_a_key_of_tfhes() {
    let theirs = COMPRESSED.decompress();
    for set in InstructionSet::available() {
        let own = Kernel::ALL.map(|kernel| (kernel, "stored", key(kernel, set)));
        let imported: Box<dyn Rotator> = Box::new(BootstrapKey::from_tfhe_on(set, &theirs));
        for (kernel, source, key) in own.into_iter().chain([(Kernel::OneBit, "tfhe's", imported)]) {
            let samples = mean_squares(&*key, &mut Workspace::with(set));
            let what = format!("{kernel}, {source} key, {}", set.name());
            Share::of(&what, &samples, variance(kernel)).assert_between(0.75);
        }
    }
}

/// The other experiments take all coefficients to be alike. This reads only the one that is used.
#[test]
#[ignore = "slow"]
fn that_holds_for_the_outputs_themselves() {
    let (table, mut random) = (table(), fastrand::Rng::with_seed(5));
    for kernel in Kernel::ALL {
        let (key, mut workspace) = (key(kernel, InstructionSet::best()), Workspace::new());
        let mut samples = Vec::new();
        for salt in 0..scaled(800) as u64 {
            let batch = [(); 8].map(|()| Rotation {
                input: random_input(&mut random),
                table: &table,
                salt,
            });
            for (output, rotation) in key.rotate(&batch, &mut workspace).iter().zip(&batch) {
                let (turned, offset) =
                    accumulator(&table, SECRET.position(&rotation.input) as usize);
                samples.push(error(output, turned.wrapping_add(offset)).powi(2));
            }
        }
        Share::of(&format!("{kernel}, outputs"), &samples, variance(kernel)).assert_between(0.75);
    }
}

#[test]
fn the_switches_are_within_the_model() {
    let (key, workspace) = (SwitchKey::from_compressed(&COMPRESSED), Workspace::new());
    let mut random = fastrand::Rng::with_seed(2);
    let (mut after_key, mut after_modulus) = (Vec::new(), Vec::new());
    for _ in 0..scaled(400) {
        let mut zero = |_| {
            let mut words: Vec<u32> = (0..N).map(|_| random.u32(..)).collect();
            words.push(dot(words.iter().copied(), SECRET.large()));
            Lwe(words)
        };
        let inputs: Vec<Lwe> = (0..16).map(&mut zero).collect();
        let inputs: Vec<&Lwe> = inputs.iter().collect();
        for row in key.switch_key(&inputs, &workspace) {
            after_key.push(distance(row[SMALL], dot(row.into_iter(), SECRET.small())).powi(2));
            let switched = SwitchKey::switch_modulus(&row);
            let centre = phase((2 * SECRET.position(&switched) + 1).into(), 2 * POSITIONS);
            after_modulus.push(distance(centre, 0).powi(2));
        }
    }
    Share::of("key switch", &after_key, noise::KEY_SWITCH).assert_between(0.8);
    let both = noise::KEY_SWITCH + noise::MODULUS_SWITCH;
    Share::of("both switches", &after_modulus, both).assert_between(0.8);
}

#[test]
fn one_input_rotated_twice_gives_independent_noise() {
    let (table, input) = (table(), random_input(&mut fastrand::Rng::with_seed(3)));
    let (turned, offset) = accumulator(&table, SECRET.position(&input) as usize);
    let rotations: Vec<_> =
        (0..96).map(|salt| Rotation { input: input.clone(), table: &table, salt }).collect();
    for kernel in Kernel::ALL {
        let key = key(kernel, InstructionSet::best());
        let outputs = key.rotate(&rotations, &mut Workspace::new());
        let errors: Vec<f64> =
            outputs.iter().map(|lwe| error(lwe, turned.wrapping_add(offset))).collect();
        // In step, differences would vanish and the sum would have 96 times the variance allowed.
        let differences: f64 = errors.chunks(2).map(|pair| (pair[0] - pair[1]).powi(2)).sum();
        assert!(differences / 48.0 > 0.4 * variance(kernel), "{kernel}");
        assert!(errors.iter().sum::<f64>().powi(2) < 36.0 * 96.0 * variance(kernel), "{kernel}");
    }
}

#[test]
fn an_output_does_not_depend_on_its_batch() {
    let (table, mut random) = (table(), fastrand::Rng::with_seed(4));
    let rotations =
        [0, 1, 2].map(|salt| Rotation { input: random_input(&mut random), table: &table, salt });
    for kernel in Kernel::ALL {
        let (key, mut workspace) = (key(kernel, InstructionSet::best()), Workspace::new());
        let together = key.rotate(&rotations, &mut workspace);
        assert!(key.rotate(&rotations[2..], &mut workspace)[0].0 == together[2].0, "{kernel}");
        assert!(key.rotate(&[], &mut workspace).is_empty());
    }
}

#[test]
fn no_two_masks_of_the_two_bit_key_are_equal() {
    let mut masks = HashSet::new();
    for pair in 0..TwoBitSeeds::SEEDS {
        masks.extend(TWO_BIT.words(pair).chunks_exact(2 * N).map(|row| [row[0], row[1]]));
    }
    assert_eq!(masks.len(), TwoBitSeeds::SEEDS * 6);
}

/// A key with too little noise, or the same noise for each pair, would work as well and be unsafe.
#[test]
fn each_pair_of_the_two_bit_key_has_noise_of_its_own_and_of_tfhes_size() {
    const PLACES: usize = 16;
    let (mut sums, mut squares) = ([0.0; PLACES], 0.0);
    for pair in 0..TwoBitSeeds::SEEDS {
        let body_row = &TWO_BIT.words(pair)[2 * N..4 * N];
        for (place, sum) in sums.iter_mut().enumerate() {
            let noise = noise_of(body_row, 1 + place) as f64;
            (*sum, squares) = (*sum + noise, squares + noise * noise);
        }
    }
    // Uniform up to 2^17, and a sixteenth more from the bits that are not stored.
    let expected = TwoBitSeeds::SEEDS as f64 * 2f64.powi(36) / 12.0 * 17.0 / 16.0;
    assert!((squares / PLACES as f64 / expected - 1.0).abs() < 0.07, "{squares}");
    assert!(sums.iter().all(|sum| sum * sum < 40.0 * expected), "{sums:?}");
}

/// The phase of one coefficient of a row, which is its noise where the row holds nothing.
fn noise_of(row: &[u64], coefficient: usize) -> i64 {
    let (mask, body) = row.split_at(N);
    let term = |shift: usize| match coefficient.checked_sub(shift) {
        Some(index) => mask[index],
        None => mask[N + coefficient - shift].wrapping_neg(),
    };
    let ones = (0..N).filter(|&shift| SECRET.large()[shift] == 1);
    ones.map(term).fold(body[coefficient], u64::wrapping_sub) as i64
}

#[test]
fn a_two_bit_key_of_another_size_or_with_a_seed_twice_is_refused() {
    type Change = fn(&mut Vec<u128>, &mut Vec<u8>);
    let parts = || (TWO_BIT.seeds().to_vec(), TWO_BIT.bodies().to_vec());
    let changes: [Change; 4] = [
        |seeds, _| seeds.truncate(1),
        |seeds, _| seeds.push(0),
        |seeds, _| seeds[400] = seeds[7],
        |_, bodies| bodies.truncate(TwoBitSeeds::BODY_BYTES - 1),
    ];
    for change in changes {
        let (mut seeds, mut bodies) = parts();
        change(&mut seeds, &mut bodies);
        assert!(TwoBitSeeds::from_parts(seeds, bodies).is_none());
    }
    let (seeds, bodies) = parts();
    assert!(TwoBitSeeds::from_parts(seeds, bodies).unwrap().words(458) == TWO_BIT.words(458));
}
