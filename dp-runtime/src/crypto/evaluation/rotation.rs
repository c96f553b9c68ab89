//! What every kernel's blind rotation starts from and ends with.

use crate::crypto::glwe::Glwe;
use crate::crypto::kernel::Workspace;
use crate::crypto::lwe::Lwe;
use crate::crypto::parameters::N;
use crate::crypto::switched::Switched;
use crate::crypto::torus::phase;
use dp_plan::Table;
use dp_plan::noise::slot;

/// The salt's size, `2^-22`: at least one digit of any kernel, and 140 times below the noise.
const GRAIN: u32 = 1 << 10;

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

impl Rotation<'_> {
    /// The table, turned by the input's body, and salted.
    pub fn start(&self) -> Glwe {
        let mut salt = [0; N / 8];
        blake3::Hasher::new().update(&self.salt.to_le_bytes()).finalize_xof().fill(&mut salt);
        let coefficient = |index: usize| {
            let grain = u32::from(salt[index / 8] >> (index % 8) & 1) * GRAIN;
            accumulator(self.table, (index + self.input.body()) % (2 * N)).0.wrapping_add(grain)
        };
        Glwe::clear(&(0..N).map(coefficient).collect::<Vec<_>>())
    }
}

/// A kernel's expanded key.
pub trait Rotator: Sync {
    /// Each rotation's [start](Rotation::start), turned by its input's mask. All but the first
    /// coefficient show the input, so only `rotate` and tests call this.
    fn turn(&self, rotations: &[Rotation], workspace: &mut Workspace) -> Vec<Glwe>;

    fn rotate(&self, rotations: &[Rotation], workspace: &mut Workspace) -> Vec<Lwe> {
        let output = |(mut glwe, rotation): (Glwe, &Rotation)| {
            glwe.add_clear(0, accumulator(rotation.table, 0).1);
            glwe.extract(0)
        };
        self.turn(rotations, workspace).into_iter().zip(rotations).map(output).collect()
    }
}
