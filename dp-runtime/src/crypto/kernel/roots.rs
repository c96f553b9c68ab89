//! The roots of unity, and the order in which a spectrum holds a polynomial's values at them.
//!
//! With `ζ = e^(2πi/2N)`, a folded polynomial is a residue modulo `X^HALF - i`, and its spectrum is
//! its values at the powers of `ζ` whose exponent is 1 modulo 4. Five passes each split every
//! residue in four. After two there are 16 *branches* of 64 numbers. From there on each lane
//! follows a branch of its own, so a *group* of as many branches as lanes is 64 vectors.

use super::memory::{Lines, zeros};
use super::shape::{HALF, N};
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

/// The bits after the point in `FIXED_TURNS`.
pub const FIXED_BITS: u32 = 62;

/// The cosine and the sine of each angle of a turn. The system's `sin_cos` would start from a
/// rounded angle, which makes the FFT noisier, and its last bit differs between systems.
pub static FIXED_TURNS: LazyLock<Vec<[i64; 2]>> = LazyLock::new(|| {
    let mut turns: Vec<_> = (0..TURN / 4).map(sum_of_series).collect();
    for angle in 0..3 * TURN / 4 {
        let [cos, sin] = turns[angle];
        turns.push([-sin, cos]);
    }
    turns
});

static TURNS: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
    let real = |part: i64| part as f64 / (1u64 << FIXED_BITS) as f64;
    FIXED_TURNS.iter().map(|root| root.map(real)).collect()
});

/// `e^(i angle)`, in the first quadrant.
fn sum_of_series(angle: usize) -> [i64; 2] {
    const PI: i128 = 0xC90F_DAA2_2168_C235;
    let radians = 2 * PI * angle as i128 / TURN as i128;
    let (mut sum, mut term) = ([0, 0], [1 << FIXED_BITS, 0]);
    for power in 1..26 {
        sum = [sum[0] + term[0], sum[1] + term[1]];
        term = [-term[1], term[0]].map(|part| ((part * radians) >> FIXED_BITS) / power);
    }
    sum.map(|part| part as i64)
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
