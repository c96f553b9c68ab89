//! Each example against an independent implementation: at volume on the simulator, on a few
//! encrypted cases, and as the program that a user would run.

#![allow(dead_code, reason = "each example's `main` is run as a program instead")]

#[path = "../src/bin/gotoh.rs"]
mod gotoh;
#[path = "../src/bin/lcs.rs"]
mod lcs;
#[path = "../src/bin/needleman_wunsch.rs"]
mod needleman_wunsch;
#[path = "../src/bin/smith_waterman.rs"]
mod smith_waterman;
#[path = "../src/bin/time_warping.rs"]
mod time_warping;
#[path = "../src/bin/viterbi.rs"]
mod viterbi;
#[path = "../src/bin/weighted.rs"]
mod weighted;

use bio::alignment::pairwise::Aligner;
use dp_runtime::{
    Alphabet, ClientKey, Encoding, Engine, Options, Plan, ServerKey, Text, generate_keys, simulator,
};
use rapidfuzz::distance::{lcs_seq, levenshtein};
use std::process::Command;
use std::sync::LazyLock;

static KEYS: LazyLock<(ClientKey, ServerKey)> = LazyLock::new(generate_keys);

fn prints(program: &str, expected: impl std::fmt::Display) {
    let output = Command::new(program).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), format!("{expected}\n"), "{output:?}");
}

fn dna(rng: &mut fastrand::Rng, longest: usize) -> String {
    (0..rng.usize(..=longest)).map(|_| rng.choice(['A', 'C', 'G', 'T']).unwrap()).collect()
}

/// In the clear, on the grid, and with either string clear, which allows a diagram.
fn simulate(plan: &Plan, alphabet: &Alphabet, (a, b): (Text, Text), expected: i64, case: &str) {
    let encrypt = |text| simulator::encrypt(text, &Encoding::new(alphabet.clone())).unwrap();
    let (x, y) = (encrypt(a), encrypt(b));
    assert_eq!(plan.clear(a, b).unwrap(), expected, "{case}");
    let grid = Options::new().engine(Engine::Grid);
    for (a, b, options) in [
        ((&x).into(), (&y).into(), Options::new()),
        (a, (&y).into(), grid),
        ((&x).into(), b, Options::new()),
    ] {
        let run = plan.run(simulator::server_key(), a as Text, b as Text, &options).unwrap();
        assert_eq!(simulator::decrypt(&run.result).unwrap(), expected, "{case}");
    }
}

fn agrees(plan: &Plan, oracle: impl Fn(&str, &str) -> i64) {
    let (mut rng, alphabet) = (fastrand::Rng::with_seed(5), Alphabet::letters("ACGT").unwrap());
    for longest in [3, 10].repeat(150).into_iter().chain([40; 10]).chain([150]) {
        let (a, b) = (dna(&mut rng, longest), dna(&mut rng, longest));
        simulate(plan, &alphabet, ((&a).into(), (&b).into()), oracle(&a, &b), &format!("{a}/{b}"));
    }
    let ((client, server), encoding) = (&*KEYS, Encoding::new(alphabet));
    for (a, b) in [("", "GA"), ("AC", "TGC"), ("GTA", "GA")] {
        let x = client.encrypt(a, &encoding).unwrap();
        let both =
            plan.run(server, &x, &client.encrypt(b, &encoding).unwrap(), &Options::new()).unwrap();
        let one = plan.run(server, &x, b, &Options::new().engine(Engine::Grid)).unwrap();
        assert_eq!(
            [both, one].map(|run| client.decrypt(&run.result).unwrap()),
            [oracle(a, b); 2],
            "{a}/{b}"
        );
    }
}

#[test]
fn longest_common_subsequence() {
    let oracle = |a: &str, b: &str| lcs_seq::similarity(a.chars(), b.chars()) as i64;
    agrees(lcs::Lcs::plan(), oracle);
    prints(env!("CARGO_BIN_EXE_lcs"), oracle("stone", "longest"));
}

#[test]
fn weighted_edit_distance() {
    let weights =
        levenshtein::WeightTable { insertion_cost: 1, deletion_cost: 3, substitution_cost: 2 };
    let oracle = |a: &str, b: &str| {
        levenshtein::distance_with_args(
            a.chars(),
            b.chars(),
            &levenshtein::Args::default().weights(&weights),
        ) as i64
    };
    agrees(weighted::Weighted::plan(), oracle);
    prints(env!("CARGO_BIN_EXE_weighted"), oracle("sitting", "kitten"));
}

/// In `bio` a gap of `k` symbols scores `first + (k - 1) * further`.
fn global(a: &str, b: &str, (first, further): (i32, i32), score: fn(u8, u8) -> i32) -> i64 {
    Aligner::new(first, further, score).global(a.as_bytes(), b.as_bytes()).score.into()
}

#[test]
fn needleman_wunsch_with_a_matrix() {
    let score = |x: u8, y: u8| match (x == y, b"AG".contains(&x) == b"AG".contains(&y)) {
        (true, _) => 2,
        (_, true) => -1,
        _ => -2,
    };
    let oracle = |a: &str, b: &str| global(a, b, (-2, -2), score);
    agrees(needleman_wunsch::NeedlemanWunsch::plan(), oracle);
    assert_eq!(needleman_wunsch::NeedlemanWunsch::plan().explain().bootstraps_per_cell, Some(2));
    prints(env!("CARGO_BIN_EXE_needleman_wunsch"), oracle("GATTACA", "CCGTA"));
}

dp_runtime::recurrence! {
    PlainNeedlemanWunsch(a, b) {
        S[i][0] = -i;
        S[0][j] = -j;
        S[i][j] = max(S[i-1][j] - 1, S[i][j-1] - 1, S[i-1][j-1] + if a[i] == b[j] { 1 } else { -1 });
        at most 2 bootstraps;
    }
}

#[test]
fn needleman_wunsch_with_unit_scores() {
    agrees(PlainNeedlemanWunsch::plan(), |a, b| {
        global(a, b, (-1, -1), |x, y| if x == y { 1 } else { -1 })
    });
}

#[test]
fn affine_gaps() {
    let oracle = |a: &str, b: &str| -global(a, b, (-3, -1), |x, y| if x == y { 0 } else { -2 });
    agrees(gotoh::Gotoh::plan(), oracle);
    assert!(gotoh::Gotoh::plan().explain().bootstraps_per_cell.is_some_and(|count| count <= 4));
    prints(env!("CARGO_BIN_EXE_gotoh"), oracle("GATTACA", "GACA"));
}

#[test]
fn local_alignment() {
    let oracle = |a: &str, b: &str| {
        Aligner::new(-1, -1, |x: u8, y: u8| if x == y { 2 } else { -1 })
            .local(a.as_bytes(), b.as_bytes())
            .score
            .into()
    };
    agrees(smith_waterman::SmithWaterman::plan(), oracle);

    // The first best cell ends the shortest prefixes that have the best score.
    let ends = |a: &str, b: &str| {
        let mut cells = (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j)));
        cells.find(|&(i, j)| oracle(&a[..i], &b[..j]) == oracle(a, b)).unwrap()
    };
    let (mut rng, encoding) = (fastrand::Rng::with_seed(8), Encoding::new(Alphabet::ascii()));
    for _ in 0..100 {
        let (a, b) = (dna(&mut rng, 8), dna(&mut rng, 8));
        let (key, x) = (simulator::server_key(), simulator::encrypt(&a, &encoding).unwrap());
        let run = smith_waterman::SmithWaterman::run(key, &x, &b, &Options::new()).unwrap();
        let outcome = simulator::decrypt_outcome(&run.result).unwrap();
        assert_eq!(outcome.end_in_first.zip(outcome.end), Some(ends(&a, &b)), "{a}/{b}");
    }
    let (score, (i, j)) = (oracle("TACG", "ACC"), ends("TACG", "ACC"));
    prints(env!("CARGO_BIN_EXE_smith_waterman"), format!("{score}, ending at a[{i}] and b[{j}]"));
}

/// Tries every warping path.
fn cheapest_warp(a: &[u32], b: &[u32]) -> i64 {
    let steps = [(1, 0), (0, 1), (1, 1)].into_iter().filter(|&(i, j)| i < a.len() && j < b.len());
    i64::from(a[0].abs_diff(b[0]))
        + steps.map(|(i, j)| cheapest_warp(&a[i..], &b[j..])).min().unwrap_or(0)
}

#[test]
fn dynamic_time_warping() {
    let (plan, mut rng) = (time_warping::TimeWarping::plan(), fastrand::Rng::with_seed(6));
    for _ in 0..200 {
        let [a, b]: [Vec<u32>; 2] =
            [(); 2].map(|()| (0..rng.usize(1..7)).map(|_| rng.u32(..8)).collect());
        simulate(
            plan,
            &Alphabet::integers(7),
            ((&a).into(), (&b).into()),
            cheapest_warp(&a, &b),
            &format!("{a:?}/{b:?}"),
        );
    }
    assert!(plan.clear(&[1], &[]).unwrap_err().to_string().contains("infinite"));
    prints(env!("CARGO_BIN_EXE_time_warping"), cheapest_warp(&[1, 3, 7, 2], &[1, 6, 3]));
}

/// The cost of the hidden states with a bit for each base where it is rich.
fn path_cost(dna: &str, rich: u32) -> i64 {
    let emitted = dna
        .chars()
        .enumerate()
        .map(|(k, base)| if "CG".contains(base) == (rich >> k & 1 == 1) { 1 } else { 3 });
    emitted.sum::<i64>()
        + 3 * (1..dna.len()).filter(|k| (rich >> k ^ rich >> (k - 1)) & 1 == 1).count() as i64
}

/// Tries every sequence of hidden states.
fn cheapest_path(dna: &str) -> i64 {
    (0..1 << dna.len()).map(|rich| path_cost(dna, rich)).min().unwrap()
}

#[test]
fn viterbi_score_and_states() {
    let (mut rng, encoding) =
        (fastrand::Rng::with_seed(7), Encoding::new(viterbi::Viterbi::plan().alphabet().unwrap()));
    for _ in 0..300 {
        let a = dna(&mut rng, 12);
        let x = simulator::encrypt(&a, &encoding).unwrap();
        let run = viterbi::Viterbi::run(simulator::server_key(), &x, &Options::new()).unwrap();
        let outcome = simulator::decrypt_outcome(&run.result).unwrap();
        let states = viterbi::states(&outcome);
        let rich = states.iter().rfold(0, |rich, &state| 2 * rich + u32::from(state == "Rich"));
        assert_eq!((outcome.score, states.len()), (Some(cheapest_path(&a)), a.len()), "{a}");
        assert_eq!(path_cost(&a, rich), cheapest_path(&a), "{a}");
    }
    let states = [["Poor"; 4].join(" "), ["Rich"; 6].join(" ")].join(" ");
    prints(env!("CARGO_BIN_EXE_viterbi"), format!("{}\n{states}", cheapest_path("ATATGCGCGC")));
}

#[test]
fn a_payment_goes_only_to_a_near_name() {
    prints(env!("CARGO_BIN_EXE_payment"), "Ada Stoane: 250\nEve Stamp: 0");
}
