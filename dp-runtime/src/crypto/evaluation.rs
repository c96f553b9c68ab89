//! The server's keys, and the two halves of a bootstrap. Both work on batches, which share each
//! pass over their key.

use super::kernel::{Factor, GGSW, HALF, LEVELS, PLAN, ROW, Workspace};
use super::masks::{self, Shape};
use super::switched::{POSITION_BITS, Switched};
use super::{Glwe, Lwe, N, PARAMETERS, SMALL, narrow, phase};
use aligned_vec::{ABox, AVec, avec};
use dp_plan::Table;
use dp_plan::noise::slot;
use rayon::prelude::*;
use tfhe::conformance::ParameterSetConformant;
use tfhe::core_crypto::prelude::*;
use tfhe::shortint::atomic_pattern::AtomicPatternServerKey;
use tfhe::shortint::atomic_pattern::compressed::{
    CompressedAtomicPatternServerKey, CompressedStandardAtomicPatternServerKey,
};
use tfhe::shortint::server_key::{ShortintBootstrappingKey, ShortintCompressedBootstrappingKey};
use tfhe_fft::c64;

pub(super) const WITNESS_ROWS: usize = 3;
const CHECKED: &str = "keys are checked when they come in";

/// Whether the part of a key that computes has the pinned parameters, whatever else it holds.
pub fn is_conformant(key: &tfhe::ServerKey) -> bool {
    let key: &tfhe::integer::ServerKey = key.as_ref();
    key.is_conformant(&PARAMETERS.into())
}

fn standard(
    key: &tfhe::ServerKey,
) -> &tfhe::shortint::atomic_pattern::StandardAtomicPatternServerKey {
    let key: &tfhe::shortint::ServerKey = key.as_ref().as_ref();
    let AtomicPatternServerKey::Standard(key) = &key.atomic_pattern else {
        unreachable!("{CHECKED}")
    };
    key
}

fn seeded(key: &tfhe::CompressedServerKey) -> CompressedStandardAtomicPatternServerKey {
    let key = key.clone().into_raw_parts().0.into_raw_parts().compressed_ap_server_key;
    let CompressedAtomicPatternServerKey::Standard(key) = key else { unreachable!("{CHECKED}") };
    key
}

/// The key-switching key, in 32 bits. Its own noise is 2^13 times the rounding.
pub struct SwitchKey(AVec<[[u32; ROW]; LEVELS]>);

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
        let mut blocks = avec![[[0; ROW]; LEVELS]; N];
        blocks.par_iter_mut().enumerate().for_each(|(index, block)| {
            for (row, words) in block.iter_mut().zip(rows(index * LEVELS).chunks_exact(SMALL + 1)) {
                row.iter_mut().zip(words).for_each(|(own, word)| *own = narrow(*word));
            }
        });
        Self(blocks)
    }

    /// A few public rows, by which a client can tell whether this key is its own.
    pub fn witness(key: &tfhe::ServerKey) -> Vec<u32> {
        let blocks = standard(key).key_switching_key.as_ref().chunks_exact(LEVELS * (SMALL + 1));
        blocks.take(WITNESS_ROWS).flat_map(|block| &block[..=SMALL]).copied().map(narrow).collect()
    }

    pub(super) fn switch_key(&self, inputs: &[&Lwe], workspace: &Workspace) -> Vec<[u32; ROW]> {
        let decomposer = SignedDecomposer::<u32>::new(PARAMETERS.ks_base_log, PARAMETERS.ks_level);
        let mut sums = vec![[0; ROW]; inputs.len()];
        let mut digits = vec![[0; LEVELS]; inputs.len()];
        for (sum, input) in sums.iter_mut().zip(inputs) {
            sum[SMALL] = input.0[N];
        }
        for (index, rows) in self.0.iter().enumerate() {
            for (digits, input) in digits.iter_mut().zip(inputs) {
                digits
                    .iter_mut()
                    .zip(decomposer.decompose(input.0[index]))
                    .for_each(|(d, term)| *d = term.value());
            }
            workspace.subtract_rows(&mut sums, rows, &digits);
        }
        sums
    }

    /// The key switch, then tfhe's centred modulus switch.
    pub fn switch(&self, inputs: &[&Lwe], workspace: &Workspace) -> Vec<Switched> {
        let switch = |sum: &[u32; ROW]| {
            let small =
                LweCiphertext::from_container(&sum[..=SMALL], CiphertextModulus::new_native());
            let modulus = CiphertextModulusLog(POSITION_BITS as usize);
            let switched =
                lwe_ciphertext_centered_binary_modulus_switch::<u32, usize, _>(small, modulus);
            Switched(switched.mask().chain([switched.body()]).map(|word| word as u16).collect())
        };
        self.switch_key(inputs, workspace).iter().map(switch).collect()
    }
}

/// The phase that a blind rotation to `position` leaves, and the one to add to it. The table is
/// centred on half its offset, which makes it negacyclic.
pub fn accumulator(table: &Table, position: usize) -> (u32, u32) {
    let half_steps = 2 * table.output_ring;
    let entry = table.entries[slot(position as u32 % (N as u32), table.ring()) as usize];
    let centred = phase(2 * entry - table.offset, half_steps);
    (if position < N { centred } else { centred.wrapping_neg() }, phase(table.offset, half_steps))
}

/// One blind rotation to do.
pub struct Rotation<'a> {
    pub input: Switched,
    pub table: &'a Table,
    /// Evaluation is deterministic, so equal inputs would give equal noise, which adds up in step.
    /// Different salts flip the last bits that the first product reads. From there on the masks
    /// differ entirely, and the outputs are as independent as the noise model takes them to be.
    pub salt: u64,
}

/// The bootstrap key, transformed.
pub struct BootstrapKey(ABox<[c64]>);

impl BootstrapKey {
    pub fn from_compressed(key: &tfhe::CompressedServerKey) -> Self {
        let ShortintCompressedBootstrappingKey::Classic { bsk, .. } =
            seeded(key).into_raw_parts().1
        else {
            unreachable!("{CHECKED}")
        };
        let seed = bsk.compression_seed();
        let mut spectra = avec![c64::default(); SMALL * GGSW].into_boxed_slice();
        let steps = spectra.par_chunks_mut(GGSW).zip(bsk.as_ref().par_chunks(2 * N)).enumerate();
        steps.for_each_init(Workspace::new, |workspace, (step, (spectra, bodies))| {
            workspace.transform(&masks::expand(&seed, Shape::GLWE, 2 * step, bodies), spectra)
        });
        Self(spectra)
    }

    /// tfhe's plan may order frequencies differently from ours. Both serialise them in their
    /// natural order, so a list of indices sent that way shows the permutation.
    pub fn from_tfhe(key: &tfhe::ServerKey) -> Self {
        use bincode::Options;
        let ShortintBootstrappingKey::Classic { bsk, .. } = &standard(key).bootstrapping_key else {
            unreachable!("{CHECKED}")
        };
        let mut order: Vec<c64> = (0..HALF).map(|index| c64::new(index as f64, 0.0)).collect();
        let (mut bytes, format) = (Vec::new(), bincode::options().with_fixint_encoding());
        let theirs = Fft::new(PARAMETERS.polynomial_size);
        let sent = theirs
            .as_view()
            .serialize_fourier_buffer(&mut bincode::Serializer::new(&mut bytes, format), &order);
        let mut bytes = bincode::Deserializer::from_slice(&bytes, format);
        sent.and_then(|()| PLAN.deserialize_fourier_buffer(&mut bytes, &mut order))
            .expect("both plans have the same size");

        let spectra = bsk.as_view().data().chunks_exact(HALF);
        let reordered =
            spectra.flat_map(|spectrum| order.iter().map(|index| spectrum[index.re as usize]));
        Self(AVec::from_iter(0, reordered).into_boxed_slice())
    }

    pub fn rotate(&self, rotations: &[Rotation], workspace: &mut Workspace) -> Vec<Lwe> {
        let mut sums: Vec<Glwe> = rotations.iter().map(start).collect();
        for (step, ggsw) in self.0.chunks_exact(GGSW).enumerate() {
            for (sum, rotation) in sums.iter_mut().zip(rotations) {
                let power = rotation.input.0[step].into();
                workspace.add_product(&mut sum.0.0, ggsw, Factor::Rotation(power));
            }
        }
        let finish = |(mut sum, rotation): (Glwe, &Rotation)| {
            sum.add_clear(0, accumulator(rotation.table, 0).1);
            sum.extract(0)
        };
        sums.into_iter().zip(rotations).map(finish).collect()
    }
}

/// The table, turned by the input's body, and salted at `2^-23`: 300 times below the noise.
fn start(rotation: &Rotation) -> Glwe {
    let mut salt = [0; N / 8];
    blake3::Hasher::new().update(&rotation.salt.to_le_bytes()).finalize_xof().fill(&mut salt);
    let coefficient = |index: usize| {
        let grain =
            u32::from(salt[index / 8] >> (index % 8) & 1) << (32 - PARAMETERS.pbs_base_log.0);
        accumulator(rotation.table, (index + rotation.input.body()) % (2 * N)).0.wrapping_add(grain)
    };
    Glwe::clear(&(0..N).map(coefficient).collect::<Vec<_>>())
}
