//! Our kernels and constants, held against tfhe's own.

use super::kernel::Workspace;
use super::secret::dot;
use super::*;
use crate::{Alphabet, ClientKey, Encoding, ServerKey, generate_keys};
use dp_plan::{Table, noise};
use std::collections::HashSet;
use std::sync::LazyLock;
use tfhe::core_crypto::commons::noise_formulas::{
    centered_mean_shifted_modulus_switch as modulus, lwe_keyswitch as switch,
    lwe_programmable_bootstrap as pbs,
};
use tfhe::core_crypto::prelude::{self as core, LweDimension};

pub static KEYS: LazyLock<(ClientKey, ServerKey)> = LazyLock::new(generate_keys);

/// How far a ciphertext's phase is from `expected`, on a torus of length 1.
pub fn error(lwe: &Lwe, expected: u32) -> f64 {
    let phase = lwe.0[N].wrapping_sub(dot(lwe.0.iter().copied(), KEYS.0.secret.large()));
    f64::from(phase.wrapping_sub(expected) as i32) / 2f64.powi(32)
}

pub fn variance(errors: &[f64]) -> f64 {
    errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64
}

/// Five standard errors of a variance from this many samples, as a factor.
pub fn tolerance(samples: usize) -> f64 {
    1.0 + 5.0 * (2.0 / samples as f64).sqrt()
}

pub fn fresh(values: &[u32]) -> Vec<Lwe> {
    Seeded::digits(values, &KEYS.0.secret).expand_digits()
}

fn instruction_sets() -> Vec<pulp::Arch> {
    let mut sets = vec![pulp::Arch::Scalar, pulp::Arch::new()];
    #[cfg(target_arch = "x86_64")]
    sets.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
    sets
}

#[test]
fn the_constants_are_tfhes_formulas() {
    let (p, q) = (PARAMETERS, 2f64.powi(64));
    let rotation = |steps| {
        pbs::pbs_variance_132_bits_security_tuniform_fft_mul(
            LweDimension(steps),
            p.glwe_dimension,
            p.polynomial_size,
            p.pbs_base_log,
            p.pbs_level,
            53.0,
            q,
        )
        .0
    };
    let key_switch = switch::keyswitch_additive_variance_132_bits_security_tuniform(
        LweDimension(N),
        p.lwe_dimension,
        p.ks_base_log,
        p.ks_level,
        q,
        q,
    )
    .0;
    let modulus_switch = modulus::centered_binary_shifted_modulus_switch_additive_variance(
        p.lwe_dimension,
        q,
        noise::POSITIONS.into(),
    )
    .0;
    // A rotation's step counts the decomposition's rounding for half of all bits; a selector may be 1.
    let rounding = (N as f64 / 48.0 + 1.0 / 24.0) / 4f64.powi(p.pbs_base_log.0 as i32);
    let pairs = [
        (noise::BOOTSTRAP, rotation(SMALL)),
        (noise::KEY_SWITCH, key_switch),
        (noise::MODULUS_SWITCH, modulus_switch),
        (noise::CMUX, 1.25 * (rotation(1) + rounding)),
    ];
    for (ours, theirs) in pairs {
        assert!((1.0..1.0001).contains(&(ours / theirs)), "{ours} against {theirs}");
    }
    assert_eq!(noise::POSITIONS as usize, 2 * N);
    // tfhe states its own failure probability for five times a bootstrap's deviation.
    assert!((noise::log2_failure(BLOCK_RING, 25.0) - p.log2_p_fail).abs() < 0.01);
}

#[test]
fn bootstraps_agree_with_tfhes_on_every_instruction_set() {
    let (client, server) = &*KEYS;
    let function = |x: u64| (7 * x + 3) % 16;
    let points: Vec<_> = (0..16).map(|x| (x as i64, function(x) as i64)).collect();
    let table = Table::fit(BLOCK_RING, BLOCK_RING, &points).unwrap();
    let values: Vec<u32> = (0..96).map(|index| index % 16).collect();
    let inputs = fresh(&values);

    let theirs: &tfhe::shortint::ServerKey = server.as_tfhe().unwrap().as_ref().as_ref();
    let decrypter: &tfhe::shortint::ClientKey = client.as_tfhe().as_ref().as_ref();
    let lookup = theirs.generate_lookup_table(function);
    let stock = |lwe: &Lwe| {
        decrypter.decrypt_message_and_carry(&theirs.apply_lookup_table(&lwe.to_block(15), &lookup))
    };
    let expected: Vec<u64> = inputs[..16].iter().map(stock).collect();

    for set in instruction_sets() {
        let mut workspace = Workspace::with(set);
        let switched = server.switch_key().switch(&inputs.iter().collect::<Vec<_>>(), &workspace);
        let rotations: Vec<_> = switched
            .into_iter()
            .zip(0..)
            .map(|(input, salt)| Rotation { input, table: &table, salt })
            .collect();
        let outputs = server.bootstrap_key().rotate(&rotations, &mut workspace);
        let errors: Vec<f64> = outputs
            .iter()
            .zip(expected.iter().cycle())
            .map(|(lwe, &value)| error(lwe, phase(value as i64, BLOCK_RING)))
            .collect();
        assert!(variance(&errors) < noise::BOOTSTRAP * tolerance(errors.len()), "{set:?}");
    }
}

#[test]
fn a_cmux_is_no_noisier_than_tfhes_on_every_instruction_set() {
    let secret = &KEYS.0.secret;
    let errors = |glwe: &Glwe| {
        (0..N).step_by(7).map(|index| error(&glwe.extract(index), 0)).collect::<Vec<_>>()
    };
    let (mut ours, mut theirs) = (vec![Vec::new(); instruction_sets().len()], Vec::new());
    for _ in 0..400 {
        let [no, yes] =
            [(); 2].map(|()| Seeded::one_hot(std::iter::empty(), secret).expand_glwes());
        let bit = Seeded::selector(true, secret);
        for (set, ours) in instruction_sets().into_iter().zip(&mut ours) {
            let (mut workspace, mut chosen) = (Workspace::with(set), Glwe::scaled(&no, 1));
            chosen.select(
                &bit.expand_selector(&mut workspace),
                &Glwe::scaled(&yes, 1),
                &mut workspace,
            );
            ours.extend(errors(&chosen));
        }
        let (size, base, levels) =
            (PARAMETERS.polynomial_size, PARAMETERS.pbs_base_log, PARAMETERS.pbs_level);
        let mut fourier = core::FourierGgswCiphertext::new(GLWE_SIZE, size, base, levels);
        let ggsw = core::GgswCiphertext::from_container(
            bit.expand_glwes(),
            GLWE_SIZE,
            size,
            base,
            MODULUS,
        );
        core::convert_standard_ggsw_ciphertext_to_fourier(&ggsw, &mut fourier);
        let [mut no, mut yes] =
            [no, yes].map(|words| core::GlweCiphertext::from_container(words, size, MODULUS));
        core::cmux_assign(&mut no, &mut yes, &fourier);
        theirs.extend(errors(&Glwe::scaled(no.as_ref(), 1)));
    }
    for (set, ours) in instruction_sets().iter().zip(&ours) {
        let (ours, theirs) = (variance(ours), variance(&theirs));
        println!(
            "{:.3} of tfhe's variance, {:.3} of the model's",
            ours / theirs,
            ours / noise::CMUX
        );
        assert!(
            ours < 1.2 * theirs && ours < 1.1 * noise::CMUX,
            "{set:?}: {ours} against {theirs}"
        );
    }
}

#[test]
fn noise_along_a_chain_of_cmux_adds_up_as_independent() {
    const LENGTH: usize = 64;
    let (secret, mut workspace) = (&KEYS.0.secret, Workspace::new());
    let bits: Vec<Selector> = (0..LENGTH)
        .map(|_| Seeded::selector(true, secret).expand_selector(&mut workspace))
        .collect();
    let mut chain = || {
        let mut glwe = Glwe::scaled(&Seeded::one_hot(std::iter::empty(), secret).expand_glwes(), 1);
        bits.iter().for_each(|bit| glwe.keep_if(bit, true, &mut workspace));
        error(&glwe.extract(0), 0)
    };
    let errors: Vec<f64> = (0..400).map(|_| chain()).collect();
    let share = variance(&errors) / (LENGTH as f64 * noise::CMUX);
    println!("a chain of {LENGTH} has {share:.3} of the model's variance");
    assert!(share < tolerance(errors.len()), "{share}");
}

#[test]
fn one_input_bootstrapped_twice_gives_independent_noise() {
    let (server, mut workspace) = (&KEYS.1, Workspace::new());
    let table = Table::fit(BLOCK_RING, BLOCK_RING, &[(0, 1), (1, 0)]).unwrap();
    let input = server.switch_key().switch(&[&fresh(&[0])[0]], &workspace).remove(0);
    let rotations: Vec<_> =
        (0..128).map(|salt| Rotation { input: input.clone(), table: &table, salt }).collect();
    let outputs = server.bootstrap_key().rotate(&rotations, &mut workspace);
    let errors: Vec<f64> = outputs.iter().map(|lwe| error(lwe, phase(1, BLOCK_RING))).collect();
    // In step, differences would vanish and the sum would have 128 times the variance allowed.
    let differences: Vec<f64> = errors.chunks(2).map(|pair| pair[0] - pair[1]).collect();
    assert!(variance(&differences) > 0.5 * noise::BOOTSTRAP);
    assert!(errors.iter().sum::<f64>().powi(2) < 36.0 * 128.0 * noise::BOOTSTRAP);
}

#[test]
fn no_mask_is_used_twice() {
    let (client, ascii) = (&KEYS.0, Encoding::new(Alphabet::ascii()));
    let text = "a".repeat(40);
    let (mut masks, mut count) = (HashSet::new(), 0);
    let mut see = |mask: Vec<u32>| {
        masks.insert(mask);
        count += 1;
    };
    let first_words = |polynomial: &[u64]| polynomial[..4].iter().copied().map(narrow).collect();
    for _ in 0..2 {
        for selector in client.encrypt(&text, &ascii).unwrap().0.seeded {
            selector.expand_glwes().chunks(2 * N).for_each(|row| see(first_words(row)));
        }
        for window in client.encrypt_list(&[&text], &ascii).unwrap().0.seeded {
            see(first_words(&window.expand_glwes()));
        }
        for digits in client.encrypt(&text, &ascii.clone().compact()).unwrap().0.seeded {
            digits.expand_digits().iter().for_each(|lwe| see(lwe.0[..4].to_vec()));
        }
    }
    assert_eq!((masks.len(), count), (count, 2 * (40 * 7 * 2 + 3 + 40 * 2)));
}
