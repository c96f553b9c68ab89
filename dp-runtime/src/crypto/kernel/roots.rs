//! The roots of unity, and the order in which a spectrum holds a polynomial's values at them.
//!
//! With `ζ = e^(2πi/2N)`, a folded polynomial is a residue modulo `X^HALF - i`, and its spectrum is
//! its values at the powers of `ζ` whose exponent is 1 modulo 4. Five passes each split every
//! residue in four. After two there are 16 *branches* of 64 numbers. From there on each lane
//! follows a branch of its own, so a *group* of as many branches as lanes is 64 vectors.

use super::memory::{Lines, zeros};
use super::shape::{HALF, N};
use std::f64::consts::TAU;
use std::sync::LazyLock;

pub const BRANCHES: usize = 16;
/// The vectors in a group.
pub const GROUP: usize = HALF / BRANCHES;
/// The residues that the last three passes split, in each branch.
pub const INNER_SPLITS: usize = 1 + 4 + 16;
/// A full turn, in the units of `Roots::turns`: half a power of `ζ`.
pub const TURN: usize = 4 * N;

/// A root and its square and cube, which one split needs.
pub type Twiddles = [[f64; 2]; 3];

static TURNS: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| (0..TURN).map(cos_and_sin).collect());

/// Takes every angle from the first octant, where its own rounding matters least.
fn cos_and_sin(angle: usize) -> [f64; 2] {
    let (quadrant, rest) = (angle / (TURN / 4), angle % (TURN / 4));
    let (sin, cos) = (rest.min(TURN / 4 - rest) as f64 * TAU / TURN as f64).sin_cos();
    let first = if rest <= TURN / 8 { [cos, sin] } else { [sin, cos] };
    (0..quadrant).fold(first, |[cos, sin], _| [-sin, cos])
}

/// Reverses so many digits in base 4.
#[inline(always)]
pub const fn reversed(index: usize, digits: u32) -> usize {
    let (mut reversed, mut place) = (0, 0);
    while place < digits {
        reversed = reversed << 2 | index >> (2 * place) & 3;
        place += 1;
    }
    reversed
}

/// The twiddles that split residue `index` of those left by so many passes.
fn twiddles(passes: u32, index: usize) -> Twiddles {
    let exponent = ((HALF / 4) >> (2 * passes)) * (1 + 4 * reversed(index, passes));
    [1, 2, 3].map(|power| TURNS[2 * exponent * power % TURN])
}

/// The tables for one width of vector.
pub struct Roots {
    pub lanes: usize,
    pub first: Twiddles,
    pub second: [Twiddles; 4],
    /// For each group, `INNER_SPLITS` twiddles as vectors.
    pub inner: Lines<f64>,
    pub turns: &'static [[f64; 2]; TURN],
    /// Every `GROUP`th of those, close together.
    pub coarse_turns: [[f64; 2]; TURN / GROUP],
}

impl Roots {
    pub fn of(lanes: usize) -> &'static Self {
        static NARROW: LazyLock<Roots> = LazyLock::new(|| Roots::new(4));
        static WIDE: LazyLock<Roots> = LazyLock::new(|| Roots::new(8));
        if lanes == 4 { &NARROW } else { &WIDE }
    }

    fn new(lanes: usize) -> Self {
        let mut inner = zeros(BRANCHES * INNER_SPLITS * 6);
        for branch in 0..BRANCHES {
            let splits = [(2, 1), (3, 4), (4, 16)].into_iter().flat_map(|(passes, count)| {
                (0..count).map(move |index| twiddles(passes, branch * count + index))
            });
            let group = &mut inner[branch / lanes * lanes * INNER_SPLITS * 6..];
            for (vector, part) in group.chunks_exact_mut(lanes).zip(splits.flatten().flatten()) {
                vector[branch % lanes] = part;
            }
        }
        Self {
            lanes,
            first: twiddles(0, 0),
            second: [0, 1, 2, 3].map(|index| twiddles(1, index)),
            inner,
            turns: TURNS[..].try_into().expect("a full turn"),
            coarse_turns: std::array::from_fn(|index| TURNS[index * GROUP]),
        }
    }

    /// The power of `ζ` at which a lane of one vector of a spectrum holds the polynomial's value.
    pub fn exponent(&self, vector: usize, lane: usize) -> usize {
        let branch = vector / GROUP * self.lanes + lane;
        1 + 4 * reversed(branch * GROUP + vector % GROUP, 5)
    }
}
