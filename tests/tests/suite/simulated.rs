//! The shipped algorithms at volume, on the simulator. It stops a run whose noise passes a budget.

use crate::{capped, edited, infix, refuses, with_cutoff, word};
use dp_runtime::{
    Alphabet, Encoding, Engine, Equality, Form, Options, Plan, Stats, Text, recurrence, simulator,
};
use leuvenshtein::algorithms::{
    Hamming, Indel, Infix, Leuvenshtein, Myers, Osa, Paper, PaperFirstKey, WagnerFischer,
};

fn ascii() -> Encoding {
    Encoding::new(Alphabet::ascii())
}

fn run<'t>(
    plan: &Plan,
    a: impl Into<Text<'t>>,
    b: impl Into<Text<'t>>,
    options: &Options,
) -> (i64, Stats) {
    let run = plan.run(simulator::server_key(), a, b, options).unwrap();
    (simulator::decrypt(&run.result).unwrap(), run.stats)
}

fn both(plan: &Plan, a: &str, b: &str, encoding: &Encoding, options: &Options) -> (i64, Stats) {
    run(
        plan,
        &simulator::encrypt(a, encoding).unwrap(),
        &simulator::encrypt(b, encoding).unwrap(),
        options,
    )
}

#[test]
fn every_pair_up_to_length_five_at_every_cutoff() {
    let mut words = vec![String::new()];
    for index in 0..121 {
        words.extend(['a', 'b', 'c'].map(|letter| format!("{}{letter}", words[index])));
    }
    assert_eq!(words.last().unwrap(), "ccccc");
    let texts: Vec<_> =
        words.iter().map(|word| simulator::encrypt(word, &ascii()).unwrap()).collect();
    for (cutoff, (a, x)) in (0..=5)
        .map(Some)
        .chain([None])
        .flat_map(|cutoff| words.iter().zip(&texts).map(move |a| (cutoff, a)))
    {
        // Diagrams are slower to simulate, and take the shorter first strings.
        let engine = if a.len() < 4 && a.starts_with('a') { Engine::Auto } else { Engine::Grid };
        let pairs: Vec<(Text, Text)> = texts.iter().map(|y| (x.into(), y.into())).collect();
        let run = Leuvenshtein::plan()
            .run_batch(simulator::server_key(), &pairs, &with_cutoff(cutoff).engine(engine))
            .unwrap();
        for (b, score) in words.iter().zip(&run.result) {
            assert_eq!(
                simulator::decrypt(score).unwrap(),
                capped(strsim::levenshtein(a, b), cutoff),
                "{a}/{b} {cutoff:?}"
            );
        }
    }
}

/// Tries each cutoff up to the distance, or every `stride`th and those around the distance.
fn at_cutoffs(a: &str, b: &str, stride: usize) {
    let truth = strsim::levenshtein(a, b);
    let cutoffs = (0..truth)
        .step_by(stride)
        .chain(truth.saturating_sub(1)..=truth + 1)
        .map(|cutoff| Some(cutoff as u32));
    for cutoff in cutoffs.chain([None, Some(u32::MAX)]) {
        assert_eq!(
            both(Leuvenshtein::plan(), a, b, &ascii(), &with_cutoff(cutoff)).0,
            capped(truth, cutoff),
            "{a}/{b} {cutoff:?}"
        );
    }
}

#[test]
fn random_pairs_up_to_length_600() {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in [7, 20, 45].repeat(20).into_iter().chain([110, 250, 600]) {
        let (a, edits) = (word(&mut rng, length, "ACGT"), rng.usize(..=length.min(40)));
        at_cutoffs(&a, &edited(&mut rng, &a, edits, "ACGT"), 1);
        let other = rng.usize(length / 2..=length);
        at_cutoffs(&a, &word(&mut rng, other, "ACGT"), if length > 110 { 150 } else { 1 });
    }
}

#[test]
#[ignore = "takes minutes"]
fn unrelated_pairs_of_length_600_at_every_cutoff() {
    let mut rng = fastrand::Rng::with_seed(2);
    at_cutoffs(&word(&mut rng, 600, "ACGT"), &word(&mut rng, 580, "ACGT"), 1);
}

#[test]
fn distances_above_255_are_right() {
    for plan in [Leuvenshtein::plan(), Paper::plan(), Myers::plan(), WagnerFischer::plan()] {
        assert_eq!(
            both(plan, &"a".repeat(270), &"b".repeat(300), &ascii(), &Options::new().band(2)).0,
            300
        );
    }
}

#[test]
fn other_metrics_agree_with_their_oracles_on_every_engine() {
    let indel = |a: &str, b: &str| rapidfuzz::distance::indel::distance(a.chars(), b.chars());
    type Oracle<'a> = &'a dyn Fn(&str, &str) -> usize;
    let metrics: [(&Plan, Oracle); 5] = [
        (Leuvenshtein::plan(), &strsim::levenshtein),
        (Osa::plan(), &strsim::osa_distance),
        (Indel::plan(), &indel),
        (Infix::plan(), &infix),
        (Hamming::plan(), &|a, b| strsim::hamming(a, b).unwrap()),
    ];
    let mut rng = fastrand::Rng::with_seed(3);
    for (plan, oracle) in metrics {
        for round in 0..400 {
            let length = rng.usize(..if round % 40 == 0 { 70 } else { 10 });
            let (a, other) = (word(&mut rng, length, "abc"), rng.usize(..14));
            let b = match plan.name() {
                "Hamming" => word(&mut rng, length, "abc"),
                _ if round % 2 == 0 => edited(&mut rng, &a, other / 3, "abc"),
                _ => word(&mut rng, other, "abc"),
            };
            let cutoff = rng.bool().then(|| rng.u32(..6));
            let (options, expected) = (with_cutoff(cutoff), capped(oracle(&a, &b), cutoff));
            let [x, y] = [&a, &b].map(|text| simulator::encrypt(text, &ascii()).unwrap());
            let compact = both(plan, &a, &b, &ascii().compact(), &options).0;
            let found = [
                run(plan, &x, &y, &options).0,
                run(plan, &x, &b, &options).0,
                run(plan, &a, &y, &options).0,
                compact,
            ];
            assert_eq!(found, [expected; 4], "{} {a}/{b} {cutoff:?}", plan.name());
        }
    }
    assert_eq!(Osa::clear("CA", "ABC").unwrap(), 3);
    refuses(
        Hamming::run(
            simulator::server_key(),
            &simulator::encrypt("ab", &ascii()).unwrap(),
            "abc",
            &Options::new(),
        ),
        "one length",
    );
}

#[test]
fn long_strings_get_their_refreshes_in_every_plan() {
    let mut rng = fastrand::Rng::with_seed(4);
    let a = word(&mut rng, 2500, "ab");
    let b = edited(&mut rng, &a, 3, "ab");
    let indel = rapidfuzz::distance::indel::distance(a.chars(), b.chars());
    for (plan, truth) in [
        (Leuvenshtein::plan(), strsim::levenshtein(&a, &b)),
        (Osa::plan(), strsim::osa_distance(&a, &b)),
        (Indel::plan(), indel),
    ] {
        let (distance, stats) = both(plan, &a, &b, &ascii().compact(), &Options::new().cutoff(6));
        assert!(
            distance == truth as i64 && stats.refreshes > 0,
            "{}: {distance}, {stats:?}",
            plan.name()
        );
    }
}

#[test]
fn padding_changes_no_result() {
    let mut rng = fastrand::Rng::with_seed(5);
    for round in 0..1500 {
        let (length, edits) = (rng.usize(..9), rng.usize(..5));
        let a = word(&mut rng, length, "abc");
        let b = edited(&mut rng, &a, edits, "abc");
        let form = if round % 3 == 0 { ascii().compact() } else { ascii() };
        let [x, y] = [&a, &b].map(|text| {
            simulator::encrypt(text, &form.clone().pad(text.len() + rng.usize(..12))).unwrap()
        });
        let (cutoff, plan) = (
            rng.bool().then(|| rng.u32(..5)),
            [Leuvenshtein::plan(), Paper::plan(), Myers::plan(), Leuvenshtein::plan()][round % 4],
        );
        for options in [with_cutoff(cutoff), with_cutoff(cutoff).engine(Engine::Grid)] {
            let found = [
                run(plan, &x, &y, &options).0,
                run(plan, &x, &b, &options).0,
                run(plan, &a, &y, &options).0,
            ];
            assert_eq!(
                found,
                [capped(strsim::levenshtein(&a, &b), cutoff); 3],
                "{a}/{b} {x:?} {y:?} {options:?}"
            );
        }
        // Other metrics take padding in a diagram only.
        if round % 3 != 0 {
            assert_eq!(
                run(Osa::plan(), &x, &b, &Options::new().cutoff(2)).0,
                capped(strsim::osa_distance(&a, &b), Some(2)),
                "{a}/{b}"
            );
        }
        // A cutoff past every possible result is no obstacle.
        if round % 3 != 0 && x.len() + b.len() < 16 {
            for plan in [Osa::plan(), Indel::plan(), Infix::plan()] {
                let truth = plan.clear(&a, &b).unwrap() as usize;
                for cutoff in [1, 16, u32::MAX] {
                    let found = run(plan, &x, &b, &Options::new().cutoff(cutoff)).0;
                    assert_eq!(found, capped(truth, Some(cutoff)), "{a}/{b} {cutoff}");
                }
            }
        }
    }
    let padded = simulator::encrypt("ab", &ascii().pad(4)).unwrap();
    for plan in [Osa::plan(), Indel::plan(), Infix::plan(), Hamming::plan(), WagnerFischer::plan()]
    {
        refuses(
            plan.run(simulator::server_key(), &padded, &padded, &Options::new()),
            "without padding",
        );
    }
    refuses(simulator::encrypt("abcde", &ascii().pad(4)), "pad to at least 5");
}

#[test]
fn key_variance_grows_as_the_paper_derives() {
    recurrence! {
        Roomy(a, b) {
            input eq = a[i] == b[j];
            state dv: -1..=1 from left, border 1;
            state dh: -1..=1 from above, border 1;
            table MIN = 1 + min(-eq, dv, dh), key = (1 - dv) + 3 * (1 + dh) + 9 * eq, ring = 32;
            next dv = MIN - dh;
            next dh = MIN - dv;
            result corner(dv, dh);
            failure 2^-40;
            no refresh up to 206;
        }
    }
    let text = "a".repeat(206);
    let diagonal = |plan: &Plan, length: usize| -> Vec<f64> {
        let trace = both(
            plan,
            &text[..length],
            &text[..length],
            &ascii().compact(),
            &Options::new().whole_grid().trace(),
        )
        .1
        .trace;
        trace.iter().filter(|cell| cell.row == cell.column).map(|cell| cell.variance).collect()
    };
    assert_eq!(diagonal(PaperFirstKey::plan(), 2), [1.0, 27.0]);
    assert_eq!(diagonal(Paper::plan(), 3), [1.0, 15.0, 29.0]);
    assert_eq!(
        diagonal(Leuvenshtein::plan(), 100),
        (1..=100).map(|n| f64::from(26 * n - 25)).collect::<Vec<_>>()
    );
    assert_eq!(
        diagonal(Roomy::plan(), 206),
        (1..=206).map(|n| f64::from(14 * n - 13)).collect::<Vec<_>>()
    );
    let periods = [PaperFirstKey::plan(), Paper::plan(), Leuvenshtein::plan(), Roomy::plan()]
        .map(|plan| plan.explain().refresh_period);
    assert_eq!(periods, [2, 3, 101, 206].map(Some));
    refuses(
        Roomy::run(
            simulator::server_key(),
            &simulator::encrypt(&"a".repeat(207), &ascii()).unwrap(),
            "a",
            &Options::new(),
        ),
        "limit of 206",
    );
}

#[test]
fn bootstraps_a_cell_are_the_papers() {
    let a_cell = |stats: Stats| {
        (stats.bootstraps - stats.refreshes - stats.result_bootstraps) as f64 / stats.cells as f64
    };
    let (a, b, grid) = ("GATTACA", "TAGACAT", Options::new().engine(Engine::Grid));
    let dna = Encoding::new(Alphabet::letters("ACGTRYSWKMBDHVN").unwrap());
    let counts =
        [ascii().compact(), dna.compact(), ascii(), ascii().form(Form::Compact(Equality::TwoBit))];
    assert_eq!(
        counts.map(|encoding| a_cell(both(Paper::plan(), a, b, &encoding, &grid).1)),
        [3.0, 2.0, 1.0, 6.0]
    );
    let compact = simulator::encrypt(a, &ascii().compact()).unwrap();
    let table = Paper::plan().preprocess(simulator::server_key(), &compact, None, &grid).unwrap();
    assert_eq!(
        (table.stats.bootstraps, a_cell(run(Paper::plan(), &table.result, b, &grid).1)),
        (7 * 127 * 2, 1.0)
    );
    // Against a long clear text, comparisons never cost more than a table of its letters would.
    assert!(run(Paper::plan(), &compact, &b.repeat(9), &grid).1.equality_bootstraps <= 7 * 4 * 2);
}

#[test]
fn each_equality_method_tells_every_bit_apart() {
    for (bits, method) in (2..=32).flat_map(|bits| {
        [Equality::Chained, Equality::Combined, Equality::TwoBit].map(|method| (bits, method))
    }) {
        let alphabet = Alphabet::integers(((1u64 << bits) - 2) as u32);
        let encrypt = |values: &Vec<u32>| {
            simulator::encrypt(values, &Encoding::new(alphabet.clone()).form(Form::Compact(method)))
                .unwrap()
        };
        // A symbol's code is one more than it, so each pair of codes differs in one bit.
        let own: Vec<u32> = (0..bits).map(|bit| if bit == 0 { 1 } else { 0 }).collect();
        let other: Vec<u32> = (0..bits).map(|bit| if bit == 0 { 2 } else { 1 << bit }).collect();
        let (different, stats) =
            run(Hamming::plan(), &encrypt(&own), &encrypt(&other), &Options::new());
        assert_eq!(
            (
                different,
                run(Hamming::plan(), &encrypt(&other), &encrypt(&other), &Options::new()).0
            ),
            (bits.into(), 0)
        );
        assert_eq!(
            stats.equality_bootstraps as usize,
            bits as usize * method.bootstraps(bits),
            "{bits} {method:?}"
        );
    }
}
