//! Every instruction set against exact schoolbook arithmetic. These tests need no tfhe.

use super::digits::digit;
use super::ggsw::Factor;
use super::memory::{Lines, zeros};
use super::pairs::{PAIR, PAIR_BASE, PAIR_GADGET, Turning};
use super::shape::{
    DIGIT_BITS, GGSW, GLWE, LEVELS, N, Polynomials, ROW, SPARSE, SparsePolynomials,
};
use super::simd::InstructionSet;
use super::workspace::Workspace;
use fastrand::Rng;
use std::array::from_fn;

/// A GLWE on tfhe's torus, or the digits of one.
type Exact = [[u64; N]; 2];

/// The deviation that the FFT may leave in one product with a random GGSW, in units of `2^-32`.
const FFT_ERROR: f64 = 82.0;
const NOTHING_NEXT: [&[u8]; 2] = [&[]; 2];

fn workspaces() -> impl Iterator<Item = Workspace> {
    InstructionSet::available().map(Workspace::with)
}

fn random_glwe(random: &mut Rng) -> Polynomials {
    from_fn(|_| from_fn(|_| random.u32(..)))
}

fn random_words(random: &mut Rng, length: usize) -> Vec<u64> {
    (0..length).map(|_| random.u64(..)).collect()
}

fn transformed(words: &[u64], workspace: &mut Workspace) -> Lines<f64> {
    let mut ggsw = zeros(GGSW);
    workspace.transform_ggsw(words, &mut ggsw);
    ggsw
}

fn widened(glwe: &Polynomials) -> Exact {
    glwe.map(|polynomial| polynomial.map(|word| u64::from(word) << 32))
}

fn digits(glwe: &Exact) -> Exact {
    let unit = f64::from(1 << (32 - DIGIT_BITS));
    let top = |word: u64| (f64::from((word >> 32) as i32) / unit).round_ties_even() as i64;
    // The greatest digit is the least, modulo 1.
    let wrapped = |digit: i64| (digit << (64 - DIGIT_BITS) >> (64 - DIGIT_BITS)) as u64;
    glwe.map(|polynomial| polynomial.map(|word| wrapped(top(word))))
}

fn plus(left: &Exact, right: &Exact) -> Exact {
    from_fn(|part| from_fn(|index| left[part][index].wrapping_add(right[part][index])))
}

fn minus(left: &Exact, right: &Exact) -> Exact {
    plus(left, &turned(right, N))
}

/// `X^power * glwe`.
fn turned(glwe: &Exact, power: usize) -> Exact {
    glwe.map(|polynomial| {
        from_fn(|index| {
            let source = (index + 2 * N - power % (2 * N)) % (2 * N);
            if source < N { polynomial[source] } else { polynomial[source - N].wrapping_neg() }
        })
    })
}

fn schoolbook(ggsw: &[u64], digits: &Exact) -> Exact {
    let mut sum = [[0u64; N]; 2];
    for (row, digits) in ggsw.chunks_exact(GLWE).zip(digits) {
        for (sum, key) in sum.iter_mut().zip(row.chunks_exact(N)) {
            let negated = key.iter().map(|word| word.wrapping_neg());
            let both: Vec<u64> = negated.chain(key.iter().copied()).collect();
            for (shift, &digit) in digits.iter().enumerate() {
                for (sum, word) in sum.iter_mut().zip(&both[N - shift..]) {
                    *sum = sum.wrapping_add(word.wrapping_mul(digit));
                }
            }
        }
    }
    sum
}

/// The errors must have at most this deviation, and no bias.
#[track_caller]
fn assert_close(ours: &Polynomials, exact: &Exact, allowed: f64, workspace: &Workspace) {
    let errors = minus(&widened(ours), exact);
    let errors = errors.as_flattened().iter().map(|&error| error as i64 as f64 / 2f64.powi(32));
    let mean = errors.clone().sum::<f64>() / GLWE as f64;
    let deviation = (errors.map(|error| error * error).sum::<f64>() / GLWE as f64).sqrt();
    let set = workspace.instruction_set().name();
    println!("{set}: deviation {deviation:.1} of {allowed:.1}, mean {mean:.2}");
    assert!(deviation <= allowed, "{set}: {deviation} against {allowed}");
    assert!(mean.abs() <= 6.0 * allowed / (GLWE as f64).sqrt(), "{set}: a bias of {mean}");
}

#[test]
fn this_processors_vectors_are_the_ones_in_use() {
    let name = InstructionSet::best().name();
    println!("{name}");
    #[cfg(target_arch = "x86_64")]
    assert!(name.starts_with("AVX") || !is_x86_feature_detected!("avx2"));
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    assert_eq!(name, "NEON");
}

#[test]
fn digits_round_to_even() {
    let words = [255, 256, 257, 768, -256, -257, -768, i32::MAX];
    assert_eq!(words.map(|word| digit(word as u32) as i32), [0, 0, 1, 2, 0, -1, -2, -(1 << 22)]);
}

#[test]
fn a_product_is_the_schoolbook_one() {
    let random = &mut Rng::with_seed(1);
    let (words, own, other) =
        (random_words(random, GGSW), random_glwe(random), random_glwe(random));
    let powers = [0, 1, 777, N - 1, N, N + 13, 2 * N - 1];
    for factor in powers.map(Factor::Rotation).into_iter().chain([Factor::Difference(&other)]) {
        let target = match factor {
            Factor::Rotation(power) => turned(&widened(&own), power),
            Factor::Difference(other) => widened(other),
        };
        let product = schoolbook(&words, &digits(&minus(&target, &widened(&own))));
        for mut workspace in workspaces() {
            let (mut ours, ggsw) = (own, transformed(&words, &mut workspace));
            workspace.add_product(&mut ours, &ggsw, factor, NOTHING_NEXT);
            assert_close(&ours, &plus(&widened(&own), &product), FFT_ERROR, &workspace);
        }
    }
}

#[test]
fn a_sparse_product_is_the_schoolbook_one_where_it_is_kept() {
    let random = &mut Rng::with_seed(9);
    let is_kept = |part: usize, index: usize| part == 0 || index.is_multiple_of(SPARSE);
    let spread = |words: &SparsePolynomials| -> Polynomials {
        let word = |part: usize, index: usize| words[[index, N + index / SPARSE][part]];
        from_fn(|part| from_fn(|index| if is_kept(part, index) { word(part, index) } else { 0 }))
    };
    let words = random_words(random, GGSW);
    let [own, other]: [SparsePolynomials; 2] = from_fn(|_| from_fn(|_| random.u32(..)));
    let [before, target] = [own, other].map(|words| widened(&spread(&words)));
    let after = plus(&before, &schoolbook(&words, &digits(&minus(&target, &before))));
    let exact =
        from_fn(|part| from_fn(|index| after[part][index] * u64::from(is_kept(part, index))));
    for mut workspace in workspaces() {
        let (mut ours, ggsw) = (own, transformed(&words, &mut workspace));
        workspace.add_sparse_product(&mut ours, &ggsw, &other, NOTHING_NEXT);
        assert_close(&spread(&ours), &exact, 0.7 * FFT_ERROR, &workspace);
    }
}

#[test]
fn a_precise_transform_of_the_ggsw_leaves_less_error_in_the_mask() {
    let random = &mut Rng::with_seed(8);
    let (words, other) = (random_words(random, GGSW), random_glwe(random));
    let [mask, _] = schoolbook(&words, &digits(&widened(&other)));
    for mut workspace in workspaces() {
        let (mut ours, mut ggsw) = ([[0; N]; 2], zeros(GGSW));
        workspace.transform_ggsw_precisely(&words, &mut ggsw);
        workspace.add_product(&mut ours, &ggsw, Factor::Difference(&other), NOTHING_NEXT);
        assert_close(&[ours[0]; 2], &[mask; 2], 0.83 * FFT_ERROR, &workspace);
    }
}

/// With a small GGSW the FFT is all but exact, which leaves the last rounding to be seen.
#[test]
fn a_product_is_rounded_to_the_nearest_word() {
    let random = &mut Rng::with_seed(2);
    let words: Vec<u64> = (0..GGSW).map(|_| random.i64(-1 << 40..1 << 40) as u64).collect();
    let other = random_glwe(random);
    let exact = schoolbook(&words, &digits(&widened(&other)));
    for mut workspace in workspaces() {
        let (mut ours, ggsw) = ([[0; N]; 2], transformed(&words, &mut workspace));
        workspace.add_product(&mut ours, &ggsw, Factor::Difference(&other), NOTHING_NEXT);
        assert_close(&ours, &exact, 0.3, &workspace);
    }
}

#[test]
fn a_complement_multiplies_by_one_less_the_ggsw() {
    let random = &mut Rng::with_seed(4);
    let (words, other) = (random_words(random, GGSW), random_glwe(random));
    let digits = digits(&widened(&other));
    let rounded = digits.map(|polynomial| polynomial.map(|digit| digit << (64 - DIGIT_BITS)));
    let exact = minus(&rounded, &schoolbook(&words, &digits));
    for mut workspace in workspaces() {
        let (mut ours, mut ggsw) = ([[0; N]; 2], transformed(&words, &mut workspace));
        workspace.complement(&mut ggsw);
        workspace.add_product(&mut ours, &ggsw, Factor::Difference(&other), NOTHING_NEXT);
        assert_close(&ours, &exact, FFT_ERROR, &workspace);
    }
}

#[test]
fn a_spectrum_holds_the_values_at_the_roots_that_it_names() {
    let powers = [1, 700, N - 1, 1025];
    let mut words = vec![0; GGSW];
    for (polynomial, power) in powers.into_iter().enumerate() {
        words[polynomial * N + power] = 1 << 62;
    }
    let value = |polynomial: usize, exponent: usize| {
        let turns = (powers[polynomial] * exponent % (2 * N)) as f64 / (2 * N) as f64;
        let (sin, cos) = (turns * std::f64::consts::TAU).sin_cos();
        [cos / 4.0, sin / 4.0]
    };
    for mut workspace in workspaces() {
        let mut imported = zeros(GGSW);
        for place in 0..4 {
            workspace.import(place, |exponent| value(place, exponent), &mut imported);
        }
        let ours = transformed(&words, &mut workspace);
        assert!(ours.iter().zip(&*imported).all(|(ours, theirs)| (ours - theirs).abs() < 1e-17));
    }
}

#[test]
fn a_step_of_two_bits_is_the_schoolbook_one() {
    let random = &mut Rng::with_seed(5);
    let (words, own) = (random_words(random, PAIR), random_glwe(random));
    let scale = f64::from(PAIR_BASE) / 2f64.powi(32);
    let digit = |word: u32| (f64::from(word as i32) * scale + 0.5).floor() as i64 as u64;
    let digits = own.map(|polynomial| polynomial.map(digit));
    let products: Vec<Exact> = words.chunks(GGSW).map(|ggsw| schoolbook(ggsw, &digits)).collect();
    for powers in [[0, 0], [1, 0], [5, 4095], [4095, 4095], [1234, 2901]] {
        let [first, second] = powers.map(usize::from);
        let mut exact = digits.map(|digits| digits.map(|digit| digit.wrapping_mul(PAIR_GADGET)));
        for (product, power) in products.iter().zip([first, second, first + second]) {
            exact = plus(&exact, &minus(&turned(product, power), product));
        }
        for mut workspace in workspaces() {
            let (mut ours, mut pair) = (own, zeros(PAIR));
            workspace.transform_pair(&words, &mut pair);
            workspace.turn_by_pairs(&pair, &mut [Turning { glwe: &mut ours, powers: &powers }]);
            assert_close(&ours, &exact, 3.0 * FFT_ERROR, &workspace);
        }
    }
}

/// The key is in the clear, so the only error is the first rounding.
#[test]
fn steps_of_two_bits_turn_each_of_a_batch_by_its_own_powers() {
    const BITS: [usize; 10] = [1, 1, 0, 0, 1, 0, 0, 1, 1, 1];
    let random = &mut Rng::with_seed(6);
    let glwes = [(); 3].map(|()| random_glwe(random));
    let powers = [(); 3].map(|()| BITS.map(|_| random.u16(..2 * N as u16)));
    for mut workspace in workspaces() {
        let mut key = zeros(BITS.len() / 2 * PAIR);
        for (pair, bits) in key.chunks_mut(PAIR).zip(BITS.chunks(2)) {
            let mut words = vec![0; PAIR];
            if let Some(pattern) = (bits[0] + 2 * bits[1]).checked_sub(1) {
                [words[pattern * GGSW], words[pattern * GGSW + 3 * N]] = [PAIR_GADGET; 2];
            }
            workspace.transform_pair(&words, pair);
        }
        let mut ours = glwes;
        let mut batch: Vec<_> =
            ours.iter_mut().zip(&powers).map(|(glwe, powers)| Turning { glwe, powers }).collect();
        workspace.turn_by_pairs(&key, &mut batch);
        for ((ours, glwe), powers) in ours.iter().zip(&glwes).zip(powers) {
            let power = powers.into_iter().zip(BITS).map(|(power, bit)| usize::from(power) * bit);
            let rounding = 0.3 * 2f64.powi(32) / f64::from(PAIR_BASE);
            assert_close(ours, &turned(&widened(glwe), power.sum()), rounding, &workspace);
        }
    }
}

#[test]
fn each_sum_takes_its_own_weights_of_the_rows() {
    let random = &mut Rng::with_seed(7);
    let key: Vec<[u32; ROW]> = (0..5 * LEVELS).map(|_| from_fn(|_| random.u32(..))).collect();
    let digits: Vec<[u32; LEVELS]> =
        (0..15).map(|_| from_fn(|_| random.i32(-8..=8) as u32)).collect();
    let exact = |sum: usize, column: usize| {
        key.iter().enumerate().fold(9u32, |total, (row, words)| {
            let weight = digits[row / LEVELS * 3 + sum][row % LEVELS];
            total.wrapping_sub(words[column].wrapping_mul(weight))
        })
    };
    for workspace in workspaces() {
        let mut sums = [[9; ROW]; 3];
        workspace.subtract_rows(&mut sums, &key, &digits);
        assert_eq!(sums, from_fn(|sum| from_fn(|column| exact(sum, column))));
    }
}
