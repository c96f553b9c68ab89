//! Keys for the tests, and measuring noise with them.

use crate::crypto::evaluation::TwoBitSeeds;
use crate::crypto::glwe::Glwe;
use crate::crypto::lwe::Lwe;
use crate::crypto::parameters::{N, config};
use crate::crypto::secret::{Secret, dot};
use std::sync::LazyLock;
use tfhe::core_crypto::prelude::new_seeder;

/// Like tfhe's, the model is for the average key. Noise follows the number of ones in a key, by a few
/// parts in a hundred, so this is one with close to half.
pub static SECRET: LazyLock<Secret> = LazyLock::new(|| {
    let is_average = |key: &[u64]| key.iter().sum::<u64>().abs_diff(key.len() as u64 / 2) <= 6;
    let secrets = std::iter::repeat_with(|| Secret::new(tfhe::ClientKey::generate(config())));
    secrets
        .flatten()
        .find(|secret| is_average(secret.large()) && is_average(secret.small()))
        .unwrap()
});
pub static COMPRESSED: LazyLock<tfhe::CompressedServerKey> =
    LazyLock::new(|| SECRET.tfhe().generate_compressed_server_key());
pub static TWO_BIT: LazyLock<TwoBitSeeds> =
    LazyLock::new(|| TwoBitSeeds::generate(&SECRET, new_seeder().as_mut()));

/// So many samples, times `NOISE_SCALE`.
pub fn scaled(samples: usize) -> usize {
    samples * std::env::var("NOISE_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// How far apart two phases are, on a torus of length 1.
pub fn distance(phase: u32, expected: u32) -> f64 {
    f64::from(phase.wrapping_sub(expected) as i32) / 2f64.powi(32)
}

pub fn error(lwe: &Lwe, expected: u32) -> f64 {
    distance(lwe.0[N].wrapping_sub(dot(lwe.0.iter().copied(), SECRET.large())), expected)
}

/// The phase of every coefficient that it holds.
pub fn phases<const SPACING: usize>(glwe: &Glwe<SPACING>) -> Vec<u32> {
    let (mask, mut phases) = (glwe.mask().iter().copied(), glwe.body().to_vec());
    let both: Vec<u32> = mask.clone().map(u32::wrapping_neg).chain(mask).collect();
    for shift in (0..N).filter(|&shift| SECRET.large()[shift] == 1) {
        for (phase, word) in phases.iter_mut().zip(both[N - shift..].iter().step_by(SPACING)) {
            *phase = phase.wrapping_sub(*word);
        }
    }
    phases
}

/// The mean square of the errors of all coefficients.
pub fn mean_square<const SPACING: usize>(
    glwe: &Glwe<SPACING>,
    expected: impl Fn(usize) -> u32,
) -> f64 {
    let square = |(index, phase)| distance(phase, expected(index)).powi(2);
    phases(glwe).into_iter().enumerate().map(square).sum::<f64>() / glwe.body().len() as f64
}

/// A measured variance, as a share of the model's.
///
/// The coefficients of one GLWE are not independent: the key has a mean of a half, which puts much
/// of the noise in a few low frequencies. So the standard error comes from the spread between GLWEs.
#[derive(Debug)]
pub struct Share {
    pub mean: f64,
    pub standard_error: f64,
}

impl Share {
    /// From independent mean squares.
    pub fn of(what: &str, samples: &[f64], model: f64) -> Self {
        let count = samples.len() as f64;
        let mean = samples.iter().sum::<f64>() / count / model;
        let spread: f64 = samples.iter().map(|sample| (sample / model - mean).powi(2)).sum();
        let standard_error = (spread / (count - 1.0) / count).sqrt();
        println!("{what}: {mean:.3} ± {standard_error:.3} of the model's variance, from {count}");
        Self { mean, standard_error }
    }

    /// It is within the model, on enough samples to see a factor of 1.1, and the model is not so
    /// loose that less than `least` of it is there.
    #[track_caller]
    pub fn assert_between(&self, least: f64) {
        assert!(5.0 * self.standard_error < 0.1, "too few samples: {self:?}");
        assert!(self.mean < 1.0 + 5.0 * self.standard_error && self.mean > least, "{self:?}");
    }
}
