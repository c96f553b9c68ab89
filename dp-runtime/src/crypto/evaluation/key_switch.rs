//! From the large key to the small one, and from 32 bits to positions.

use super::tfhe_keys::{seeded, standard};
use crate::crypto::kernel::shape::{LEVELS, ROW};
use crate::crypto::kernel::{Pages, Workspace, zeros};
use crate::crypto::lwe::Lwe;
use crate::crypto::masks::{self, Shape};
use crate::crypto::parameters::{N, PARAMETERS, SMALL, WITNESS_ROWS};
use crate::crypto::switched::{POSITION_BITS, Switched};
use crate::crypto::torus::narrow;
use rayon::prelude::*;
use tfhe::core_crypto::prelude::*;

pub const KEY_BYTES: usize = N * LEVELS * ROW * size_of::<u32>();

/// The key-switching key, in 32 bits. Its own noise is 2^13 times the rounding.
pub struct SwitchKey(Pages<u32>);

impl SwitchKey {
    pub fn from_compressed(key: &tfhe::CompressedServerKey) -> Self {
        let key = seeded(key).into_raw_parts().0;
        let (seed, bodies) = (key.compression_seed(), key.as_ref());
        Self::new(|first| {
            masks::expand(&seed, Shape { mask: SMALL, body: 1 }, first, &bodies[first..][..LEVELS])
        })
    }

    pub fn from_tfhe(key: &tfhe::ServerKey) -> Self {
        let words = standard(key).key_switching_key.as_ref();
        Self::new(|first| words[first * (SMALL + 1)..][..LEVELS * (SMALL + 1)].to_vec())
    }

    /// `rows` gives the words of `LEVELS` rows, from the one named.
    fn new(rows: impl Fn(usize) -> Vec<u64> + Sync) -> Self {
        let mut key = Pages::zeros(N * LEVELS * ROW);
        key.par_chunks_mut(LEVELS * ROW).enumerate().for_each(|(index, block)| {
            let words = rows(index * LEVELS);
            for (row, words) in block.chunks_exact_mut(ROW).zip(words.chunks_exact(SMALL + 1)) {
                row.iter_mut().zip(words).for_each(|(own, word)| *own = narrow(*word));
            }
        });
        Self(key)
    }

    /// A few public rows, by which a client can tell whether this key is its own.
    pub fn witness(key: &tfhe::ServerKey) -> Vec<u32> {
        let blocks = standard(key).key_switching_key.as_ref().chunks_exact(LEVELS * (SMALL + 1));
        blocks.take(WITNESS_ROWS).flat_map(|block| &block[..=SMALL]).copied().map(narrow).collect()
    }

    /// The key switch alone. Each row is a mask, a body and padding.
    pub fn switch_key(&self, inputs: &[&Lwe], workspace: &Workspace) -> Vec<[u32; ROW]> {
        let decomposer = SignedDecomposer::<u32>::new(PARAMETERS.ks_base_log, PARAMETERS.ks_level);
        let mut digits = vec![[0; LEVELS]; N * inputs.len()];
        let mut sums = zeros(inputs.len() * ROW);
        let sums = sums.as_chunks_mut::<ROW>().0;
        for (place, (sum, input)) in sums.iter_mut().zip(inputs).enumerate() {
            sum[SMALL] = input.0[N];
            for (digits, &word) in digits[place..].iter_mut().step_by(inputs.len()).zip(&input.0) {
                for (digit, term) in digits.iter_mut().zip(decomposer.decompose(word)) {
                    *digit = term.value();
                }
            }
        }
        workspace.subtract_rows(sums, self.0.as_chunks().0, &digits);
        sums.to_vec()
    }

    /// The key switch, then tfhe's centred modulus switch.
    pub fn switch(&self, inputs: &[&Lwe], workspace: &Workspace) -> Vec<Switched> {
        self.switch_key(inputs, workspace).iter().map(Self::switch_modulus).collect()
    }

    pub(in crate::crypto) fn switch_modulus(row: &[u32; ROW]) -> Switched {
        let small = LweCiphertext::from_container(&row[..=SMALL], CiphertextModulus::new_native());
        let modulus = CiphertextModulusLog(POSITION_BITS as usize);
        let switched =
            lwe_ciphertext_centered_binary_modulus_switch::<u32, usize, _>(small, modulus);
        Switched(switched.mask().chain([switched.body()]).map(|word| word as u16).collect())
    }
}
