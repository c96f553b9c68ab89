//! The blind rotation that takes one bit of the key a step, with tfhe's own bootstrap key.

use super::rotation::{Rotation, Rotator};
use super::tfhe_keys::{CHECKED, seeded, standard};
use crate::crypto::glwe::Glwe;
use crate::crypto::kernel::shape::{GGSW, HALF};
use crate::crypto::kernel::{Factor, InstructionSet, PRODUCT_FLOPS, Pages, Workspace, halves_of};
use crate::crypto::masks::{self, Shape};
use crate::crypto::parameters::{N, PARAMETERS, SMALL};
use bincode::Options;
use rayon::prelude::*;
use tfhe::core_crypto::prelude::Fft;
use tfhe::shortint::server_key::{ShortintBootstrappingKey, ShortintCompressedBootstrappingKey};
use tfhe_fft::c64;

pub const FLOPS: usize = SMALL * PRODUCT_FLOPS;
pub const KEY_BYTES: usize = SMALL * GGSW * size_of::<f64>();

/// The bootstrap key, transformed: a GGSW for each bit of the small key.
pub struct BootstrapKey(Pages<f64>);

impl BootstrapKey {
    pub fn from_compressed(key: &tfhe::CompressedServerKey) -> Self {
        Self::from_compressed_on(InstructionSet::best(), key)
    }

    pub fn from_tfhe(key: &tfhe::ServerKey) -> Self {
        Self::from_tfhe_on(InstructionSet::best(), key)
    }

    pub(in crate::crypto) fn from_compressed_on(
        set: InstructionSet,
        key: &tfhe::CompressedServerKey,
    ) -> Self {
        let ShortintCompressedBootstrappingKey::Classic { bsk, .. } =
            seeded(key).into_raw_parts().1
        else {
            unreachable!("{CHECKED}")
        };
        let (seed, bodies) = (bsk.compression_seed(), bsk.as_ref());
        Self::new(set, |step, ggsw, workspace| {
            let bodies = &bodies[step * 2 * N..][..2 * N];
            let words = masks::expand(&seed, Shape::GLWE, 2 * step, bodies);
            workspace.transform_ggsw_precisely(&words, ggsw);
        })
    }

    pub(in crate::crypto) fn from_tfhe_on(set: InstructionSet, key: &tfhe::ServerKey) -> Self {
        let ShortintBootstrappingKey::Classic { bsk, .. } = &standard(key).bootstrapping_key else {
            unreachable!("{CHECKED}")
        };
        let (spectra, places) = (bsk.as_view().data(), places_of_frequencies());
        Self::new(set, |step, ggsw, workspace| {
            for (place, spectrum) in spectra.chunks_exact(HALF).skip(4 * step).take(4).enumerate() {
                let value = |exponent: usize| {
                    // tfhe's frequency `k` is the value at the root with the exponent `1 - 4k`.
                    let value = spectrum[places[(2 * N + 1 - exponent) / 4 % HALF]];
                    [value.re, value.im]
                };
                workspace.import(place, value, ggsw);
            }
        })
    }

    fn new(set: InstructionSet, fill: impl Fn(usize, &mut [f64], &mut Workspace) + Sync) -> Self {
        let mut key = Pages::zeros(SMALL * GGSW);
        key.par_chunks_mut(GGSW).enumerate().for_each_init(
            || Workspace::with(set),
            |workspace, (step, ggsw)| fill(step, ggsw, workspace),
        );
        Self(key)
    }
}

impl Rotator for BootstrapKey {
    fn turn(&self, rotations: &[Rotation], workspace: &mut Workspace) -> Vec<Glwe> {
        let mut sums: Vec<Glwe> = rotations.iter().map(Rotation::start).collect();
        for (step, ggsw) in self.0.chunks_exact(GGSW).enumerate() {
            // Each of the batch fetches its share of the next GGSW.
            let next = &self.0[(step + 1) % SMALL * GGSW..];
            for (place, (sum, rotation)) in sums.iter_mut().zip(rotations).enumerate() {
                let share = place * GGSW / rotations.len()..(place + 1) * GGSW / rotations.len();
                let factor = Factor::Rotation(rotation.input.mask()[step].into());
                workspace.add_product(sum.polynomials(), ggsw, factor, halves_of(&next[share]));
            }
        }
        sums
    }
}

/// Where tfhe's plan keeps each frequency. It serialises them in their natural order, so a list of
/// places sent that way shows the permutation.
fn places_of_frequencies() -> Vec<usize> {
    let places: Vec<c64> = (0..HALF).map(|place| c64::new(place as f64, 0.0)).collect();
    let (mut bytes, format) = (Vec::new(), bincode::options());
    let sent = Fft::new(PARAMETERS.polynomial_size)
        .as_view()
        .serialize_fourier_buffer(&mut bincode::Serializer::new(&mut bytes, format), &places);
    let natural: Vec<[f64; 2]> =
        sent.and_then(|()| format.deserialize(&bytes)).expect("it reads what it has just written");
    natural.into_iter().map(|[place, _]| place as usize).collect()
}
