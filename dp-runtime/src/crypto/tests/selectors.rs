//! Products with selectors, held against tfhe's own and against the noise model.

use super::fixture::{SECRET, Share, mean_square, phases, scaled};
use crate::crypto::glwe::Glwe;
use crate::crypto::kernel::{InstructionSet, Workspace};
use crate::crypto::parameters::{GLWE_SIZE, MODULUS, N, PARAMETERS};
use crate::crypto::selector::Selector;
use dp_plan::noise;
use fastrand::Rng;
use tfhe::core_crypto::commons::generators::EncryptionRandomGenerator;
use tfhe::core_crypto::prelude::*;

fn ggsw(bit: bool) -> GgswCiphertextOwned<u64> {
    let (size, base, levels) =
        (PARAMETERS.polynomial_size, PARAMETERS.pbs_base_log, PARAMETERS.pbs_level);
    let (mut ggsw, mut seeder) =
        (GgswCiphertext::new(0, GLWE_SIZE, size, base, levels, MODULUS), new_seeder());
    let mut generator =
        EncryptionRandomGenerator::<DefaultRandomGenerator>::new(seeder.seed(), seeder.as_mut());
    let (bit, noise) = (Cleartext(bit.into()), PARAMETERS.glwe_noise_distribution);
    encrypt_constant_ggsw_ciphertext(&SECRET.glwe(), &mut ggsw, bit, noise, &mut generator);
    ggsw
}

fn selector(bit: bool, workspace: &mut Workspace) -> Selector {
    Selector::new(ggsw(bit).as_ref(), workspace)
}

/// Any words are a GLWE of something, with no noise.
fn random_words(random: &mut Rng) -> Vec<u64> {
    (0..2 * N).map(|_| u64::from(random.u32(..)) << 32).collect()
}

fn random_glwe(random: &mut Rng) -> Glwe {
    Glwe::scaled(&random_words(random), 1)
}

fn mean_square_between<const SPACING: usize>(
    glwe: &Glwe<SPACING>,
    expected: &Glwe<SPACING>,
) -> f64 {
    let expected = phases(expected);
    mean_square(glwe, |index| expected[index])
}

fn stock_cmux(bit: &GgswCiphertextOwned<u64>, choices: &[Vec<u64>; 2]) -> Glwe {
    let (size, base, levels) =
        (PARAMETERS.polynomial_size, PARAMETERS.pbs_base_log, PARAMETERS.pbs_level);
    let mut fourier = FourierGgswCiphertext::new(GLWE_SIZE, size, base, levels);
    convert_standard_ggsw_ciphertext_to_fourier(bit, &mut fourier);
    let [mut no, mut yes] =
        choices.clone().map(|words| GlweCiphertext::from_container(words, size, MODULUS));
    cmux_assign(&mut no, &mut yes, &fourier);
    Glwe::scaled(no.as_ref(), 1)
}

#[test]
fn a_cmux_is_as_quiet_as_tfhes_on_every_instruction_set() {
    let mut workspaces: Vec<_> = InstructionSet::available().map(Workspace::with).collect();
    let (mut ours, mut theirs) = (vec![Vec::new(); workspaces.len()], Vec::new());
    let random = &mut Rng::with_seed(1);
    for _ in 0..scaled(400) {
        let (bit, choices) = (ggsw(true), [random_words(random), random_words(random)]);
        let [no, yes] = choices.each_ref().map(|words| Glwe::scaled(words, 1));
        for (workspace, ours) in workspaces.iter_mut().zip(&mut ours) {
            let mut chosen = no.clone();
            chosen.select(&Selector::new(bit.as_ref(), workspace), &yes, workspace);
            ours.push(mean_square_between(&chosen, &yes));
        }
        theirs.push(mean_square_between(&stock_cmux(&bit, &choices), &yes));
    }
    let theirs = Share::of("tfhe's CMux", &theirs, noise::CMUX);
    for (workspace, ours) in workspaces.iter().zip(&ours) {
        let ours = Share::of(workspace.instruction_set().name(), ours, noise::CMUX);
        ours.assert_between(0.6);
        assert!(ours.mean < 1.15 * theirs.mean, "{ours:?} against {theirs:?}");
    }
}

#[test]
fn a_sparse_cmux_is_within_the_model_on_every_instruction_set() {
    let random = &mut Rng::with_seed(5);
    for mut workspace in InstructionSet::available().map(Workspace::with) {
        let mut choose = |_| {
            let (mut chosen, yes) = (random_glwe(random).thinned(), random_glwe(random).thinned());
            chosen.select(&selector(true, &mut workspace), &yes, &mut workspace);
            mean_square_between(&chosen, &yes)
        };
        let samples: Vec<f64> = (0..scaled(400)).map(&mut choose).collect();
        let what = format!("sparse, {}", workspace.instruction_set().name());
        Share::of(&what, &samples, noise::CMUX).assert_between(0.5);
    }
}

#[test]
fn a_sparse_glwe_moves_as_the_whole_one_does() {
    let whole = random_glwe(&mut Rng::with_seed(6));
    let sparse = whole.thinned();
    assert!(*sparse.spread().thinned().0 == *sparse.0);
    for places in [0, 1, 77, N / 4 - 1] {
        assert_eq!(sparse.extract(places).words(), whole.extract(4 * places).words());
        for turn in [places, places + N / 4] {
            assert!(*sparse.rotated_down(turn).0 == *whole.rotated_down(4 * turn).thinned().0);
        }
    }
}

/// A bias in any rounding would grow with the square of the length.
#[test]
fn noise_along_a_chain_of_cmux_adds_up_as_independent() {
    chain_from(random_glwe, "a chain of CMux");
    chain_from(|random| random_glwe(random).thinned(), "a chain of sparse CMux");
}

fn chain_from<const SPACING: usize>(draw: fn(&mut Rng) -> Glwe<SPACING>, what: &str) {
    const LENGTH: usize = 64;
    let (random, workspace) = (&mut Rng::with_seed(2), &mut Workspace::new());
    let bits: Vec<Selector> = (0..LENGTH).map(|_| selector(true, workspace)).collect();
    let mut chain = |_| {
        let start = draw(random);
        let mut glwe = start.clone();
        bits.iter().for_each(|bit| glwe.keep_if(bit, true, workspace));
        mean_square_between(&glwe, &start)
    };
    let samples: Vec<f64> = (0..scaled(500)).map(&mut chain).collect();
    Share::of(what, &samples, LENGTH as f64 * noise::CMUX).assert_between(0.6);
}

/// A diagram asks whether none of several selectors is set with their sum, complemented.
#[test]
fn a_cmux_by_a_sum_of_selectors_has_the_noise_of_them_all() {
    let (random, workspace) = (&mut Rng::with_seed(3), &mut Workspace::new());
    for count in [2, 6] {
        let mut choose = |_| {
            let mut any = selector(false, workspace);
            (1..count).for_each(|_| any.add(&selector(false, workspace)));
            let (mut chosen, other) = (random_glwe(random), random_glwe(random));
            chosen.select(&any.complement(workspace), &other, workspace);
            mean_square_between(&chosen, &other)
        };
        let samples: Vec<f64> = (0..scaled(400)).map(&mut choose).collect();
        Share::of(&format!("{count} selectors"), &samples, noise::cmux_by_sum(count))
            .assert_between(0.5);
    }
}

#[test]
fn selectors_can_be_added_and_complemented() {
    let (random, workspace) = (&mut Rng::with_seed(4), &mut Workspace::new());
    let choices = [random_glwe(random), random_glwe(random)];
    for (first, second) in [(false, false), (false, true), (true, false)] {
        let mut either = selector(first, workspace);
        either.add(&selector(second, workspace));
        let neither = either.complement(workspace);
        for (bit, value) in [(either, first || second), (neither, !(first || second))] {
            let mut chosen = choices[0].clone();
            chosen.select(&bit, &choices[1], workspace);
            assert!(
                mean_square_between(&chosen, &choices[usize::from(value)]) < 10.0 * noise::CMUX
            );
        }
    }
}
