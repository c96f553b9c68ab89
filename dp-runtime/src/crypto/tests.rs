//! Our kernels and constants, held against tfhe's own.

mod constants;
mod fixture;
mod rotations;
mod selectors;

use super::secret::dot;
use super::*;
use crate::{Alphabet, ClientKey, Encoding, ServerKey, generate_keys};
use std::collections::HashSet;
use std::sync::LazyLock;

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
