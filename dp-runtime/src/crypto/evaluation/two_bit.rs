//! The blind rotation that takes two bits of the key a step, with a key of its own.
//!
//! For each pair of bits the key holds three GGSWs: of "they are 10", "they are 01" and "they are
//! 11". Their rows are GLWEs of tfhe's, under its key and with its noise. The step adds mask words
//! that are already switched, so the modulus switch is as noisy as for one bit.

use super::rotation::{Rotation, Rotator};
use crate::crypto::ggsw;
use crate::crypto::glwe::Glwe;
use crate::crypto::kernel::{
    InstructionSet, PAIR, PAIR_FLOPS, PAIR_GADGET, Pages, Turning, Workspace,
};
use crate::crypto::masks::{self, Shape};
use crate::crypto::parameters::SMALL;
use crate::crypto::secret::Secret;
use rayon::prelude::*;
use std::collections::HashSet;
use tfhe::core_crypto::commons::generators::DeterministicSeeder;
use tfhe::core_crypto::prelude::*;
use tfhe_csprng::seeders::Seed;
use zeroize::Zeroizing;

const PAIRS: usize = SMALL / 2;
const _: () = assert!(2 * PAIRS == SMALL);
/// The words of a pair's six bodies.
const BODIES: usize = PAIR / 2;
/// A body keeps its top 48 bits. Its noise reaches `2^17`, so that adds a sixteenth to its variance.
const WORD_BYTES: usize = 6;
const DROPPED_BYTES: usize = 8 - WORD_BYTES;

pub const FLOPS: usize = PAIRS * PAIR_FLOPS;
pub const KEY_BYTES: usize = PAIRS * PAIR * size_of::<f64>();

/// The key as it is stored: 34 MB.
#[derive(Clone)]
pub struct TwoBitSeeds {
    seeds: Vec<u128>,
    bodies: Vec<u8>,
}

impl TwoBitSeeds {
    /// The length of [`seeds`](Self::seeds).
    pub const SEEDS: usize = PAIRS;
    /// The length of [`bodies`](Self::bodies).
    pub const BODY_BYTES: usize = PAIRS * BODIES * WORD_BYTES;

    /// Each pair is encrypted in one call, with a seed for its masks and a secret one for its noise.
    pub fn generate(secret: &Secret, seeder: &mut dyn Seeder) -> Self {
        let mut draw = || Vec::from_iter((0..PAIRS).map(|_| seeder.seed().0));
        let (seeds, noise_seeds) = (draw(), Zeroizing::new(draw()));
        let mut bodies = vec![0; Self::BODY_BYTES];
        bodies.par_chunks_mut(BODIES * WORD_BYTES).enumerate().for_each(|(pair, bytes)| {
            let words = encrypt_pair(secret, pair, Seed(seeds[pair]), Seed(noise_seeds[pair]));
            for (bytes, word) in bytes.chunks_exact_mut(WORD_BYTES).zip(words) {
                let rounded = word.wrapping_add(1 << (8 * DROPPED_BYTES - 1));
                bytes.copy_from_slice(&rounded.to_le_bytes()[DROPPED_BYTES..]);
            }
        });
        Self::from_parts(seeds, bodies).expect("a seeder that repeats would give the secret away")
    }

    /// `None` unless both have their lengths, and no seed comes twice.
    pub fn from_parts(seeds: Vec<u128>, bodies: Vec<u8>) -> Option<Self> {
        let fits = (seeds.len(), bodies.len()) == (Self::SEEDS, Self::BODY_BYTES)
            && seeds.iter().collect::<HashSet<_>>().len() == seeds.len();
        fits.then_some(Self { seeds, bodies })
    }

    /// For each pair of bits, the AES key that its masks are drawn with.
    pub fn seeds(&self) -> &[u128] {
        &self.seeds
    }

    /// By pair, pattern, row and coefficient: the top six bytes of each word, the lowest first.
    pub fn bodies(&self) -> &[u8] {
        &self.bodies
    }

    /// The masks and bodies of one pair's three GGSWs.
    pub(in crate::crypto) fn words(&self, pair: usize) -> Vec<u64> {
        let word = |bytes: &[u8; WORD_BYTES]| {
            let mut whole = [0; 8];
            whole[DROPPED_BYTES..].copy_from_slice(bytes);
            u64::from_le_bytes(whole)
        };
        let stored = &self.bodies.as_chunks().0[pair * BODIES..][..BODIES];
        let bodies: Vec<u64> = stored.iter().map(word).collect();
        masks::expand(&Seed(self.seeds[pair]).into(), Shape::GLWE, 0, &bodies)
    }
}

/// The bodies of a pair's GGSWs. Nothing branches on the secret.
fn encrypt_pair(secret: &Secret, pair: usize, mask_seed: Seed, noise_seed: Seed) -> Vec<u64> {
    let (first, second) = (secret.small()[2 * pair], secret.small()[2 * pair + 1]);
    let patterns = [first & !second, !first & second, first & second];
    let values = Zeroizing::new(patterns.map(|holds| holds.wrapping_mul(PAIR_GADGET)));
    let mut seeder = DeterministicSeeder::<DefaultRandomGenerator>::new(noise_seed);
    let mut bodies = vec![0; BODIES];
    ggsw::encrypt(&*values, secret, &mut bodies, mask_seed, &mut seeder);
    bodies
}

/// The key, transformed: 90 MB.
pub struct TwoBitKey(Pages<f64>);

impl TwoBitKey {
    pub fn expand(stored: &TwoBitSeeds) -> Self {
        Self::expand_on(InstructionSet::best(), stored)
    }

    pub(in crate::crypto) fn expand_on(set: InstructionSet, stored: &TwoBitSeeds) -> Self {
        let mut key = Pages::zeros(PAIRS * PAIR);
        key.par_chunks_mut(PAIR).enumerate().for_each_init(
            || Workspace::with(set),
            |workspace, (pair, floats)| workspace.transform_pair(&stored.words(pair), floats),
        );
        Self(key)
    }
}

impl Rotator for TwoBitKey {
    fn turn(&self, rotations: &[Rotation], workspace: &mut Workspace) -> Vec<Glwe> {
        let mut glwes: Vec<Glwe> = rotations.iter().map(Rotation::start).collect();
        let mut batch = Vec::with_capacity(rotations.len());
        for (glwe, rotation) in glwes.iter_mut().zip(rotations) {
            batch.push(Turning { glwe: glwe.polynomials(), powers: rotation.input.mask() });
        }
        workspace.turn_by_pairs(&self.0, &mut batch);
        glwes
    }
}
