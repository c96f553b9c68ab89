//! The library's declarations against independent implementations, and against their costs.

use bio::alignment::pairwise::Aligner;
use bio::scores::blosum62;
use dp_examples::proteins::{Protein, ProteinAffine, ProteinLocal};
use dp_examples::textbook::{BestRun, FourStates, Frechet, Local, LocalAffine, Substring, Tens};
use dp_runtime::{Alphabet, Encoding, Engine, Options, Plan, Text, simulator};
use std::process::Command;

/// Human preproinsulin, insulin-like growth factor 1 and glucagon-like peptide 1.
const PROTEINS: [&str; 3] = [
    "MALWMRLLPLLALLALWGPDPAAAFVNQHLCGSHLVEALYLVCGERGFFYTPKTRREAEDLQVGQVELGGGPGAGSLQPLALEGSLQKRGIVEQCCTSICSLYQLENYCN",
    "GPETLCGAELVDALQFVCGDRGFYFNKPTGYGSSSRRAPQTGIVDECCFRSCDLRRLEMYCAPLKPAKSA",
    "HAEGTFTSDVSSYLEGQAAKEFIAWLVKGRG",
];

/// On the grid, with every string encrypted.
fn simulate<'t>(plan: &Plan, a: impl Into<Text<'t>>, b: Option<Text<'t>>) -> i64 {
    let encoding = Encoding::new(plan.alphabet().unwrap_or(Alphabet::ascii()));
    let first = simulator::encrypt(a.into(), &encoding).unwrap();
    let second = b.map(|text| simulator::encrypt(text, &encoding).unwrap());
    let second = second.as_ref().map_or(Text::none(), Text::from);
    let run =
        plan.run(simulator::server_key(), &first, second, &Options::new().engine(Engine::Grid));
    simulator::decrypt(&run.unwrap().result).unwrap()
}

/// The global and the local score. In `bio` a gap of `k` symbols scores `first + (k - 1) * further`.
fn scores(a: &str, b: &str, [first, further]: [i32; 2], score: fn(u8, u8) -> i32) -> [i64; 2] {
    let mut aligner = Aligner::new(first, further, score);
    let (a, b) = (a.as_bytes(), b.as_bytes());
    [aligner.global(a, b).score.into(), aligner.local(a, b).score.into()]
}

#[test]
fn protein_alignments_agree_with_bio() {
    let letters = "ARNDCQEGHILKMFPSTWYV";
    let [insulin, factor, peptide] = PROTEINS;
    for (a, b) in [(insulin, factor), (peptide, insulin), (factor, factor), (peptide, "")] {
        let run = |plan| simulate(plan, a, Some(b.into()));
        assert_eq!(run(Protein::plan()), scores(a, b, [-4, -4], blosum62)[0]);
        let affine = [run(ProteinAffine::plan()), run(ProteinLocal::plan())];
        assert_eq!(affine, scores(a, b, [-12, -1], blosum62), "{a} {b}");
    }
    for (x, y) in letters.chars().flat_map(|x| letters.chars().map(move |y| (x, y))) {
        let score = Protein::clear(&x.to_string(), &y.to_string()).unwrap();
        assert_eq!(score, i64::from(blosum62(x as u8, y as u8)), "{x} {y}");
    }
}

#[test]
fn the_protein_program_agrees_with_bio_under_encryption() {
    // The ends of oxytocin and vasopressin.
    let (a, b) = ("CPLG", "PRG");
    let output = Command::new(env!("CARGO_BIN_EXE_protein")).args([a, b]).output().unwrap();
    let [global, local] = scores(a, b, [-12, -1], blosum62);
    let expected = format!("global: {global}\nlocal: {local}\n");
    assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{output:?}");
}

#[test]
fn dna_recurrences_agree_with_their_oracles() {
    let mut rng = fastrand::Rng::with_seed(8);
    for longest in [4, 12, 12, 40].repeat(10) {
        let letters = &['A', 'C', 'G', 'T'][..rng.usize(1..=4)];
        let mut dna = || -> String {
            (0..rng.usize(..=longest)).map(|_| *rng.choice(letters).unwrap()).collect()
        };
        let (a, b) = (dna(), dna());
        let run = |plan| simulate(plan, &a, Some((&b).into()));
        assert_eq!(
            run(Local::plan()),
            scores(&a, &b, [-1, -1], |x, y| if x == y { 2 } else { -1 })[1]
        );
        assert_eq!(
            run(LocalAffine::plan()),
            scores(&a, &b, [-7, -2], |x, y| if x == y { 2 } else { -3 })[1]
        );
        let distance = rapidfuzz::distance::levenshtein::distance(a.chars(), b.chars());
        assert_eq!(run(Tens::plan()), -10 * distance as i64);
        let is_shared = |length: &usize| {
            (0..=a.len() - length).any(|start| b.contains(&a[start..start + length]))
        };
        assert_eq!(run(Substring::plan()), (0..=a.len()).rfind(is_shared).unwrap() as i64);
    }
}

/// The least greatest distance over every coupling of two series.
fn frechet(a: &[u32], b: &[u32]) -> i64 {
    let steps = [(1, 0), (0, 1), (1, 1)].into_iter().filter(|&(i, j)| i < a.len() && j < b.len());
    let rest = steps.map(|(i, j)| frechet(&a[i..], &b[j..])).min();
    i64::from(a[0].abs_diff(b[0])).max(rest.unwrap_or(0))
}

/// The least cost of the symbols from this state on, over every path.
fn viterbi(state: usize, symbols: &[u32]) -> i64 {
    const EMIT: [[i64; 4]; 4] = [[4, 2, 4, 3], [3, 4, 0, 1], [2, 2, 4, 1], [0, 0, 3, 1]];
    const INTO: [[i64; 4]; 4] = [[0, 3, 2, 5], [4, 0, 2, 2], [4, 2, 0, 3], [5, 5, 3, 0]];
    let Some((&first, rest)) = symbols.split_first() else { return 0 };
    let cost = |next: usize| INTO[next][state] + EMIT[next][first as usize] + viterbi(next, rest);
    (0..4).map(cost).min().unwrap()
}

#[test]
fn recurrences_on_numbers_agree_with_trying_everything() {
    let mut rng = fastrand::Rng::with_seed(9);
    for _ in 0..60 {
        let mut series = |longest, levels| -> Vec<u32> {
            (0..rng.usize(1..=longest)).map(|_| rng.u32(..levels)).collect()
        };
        let (a, b, short, long) = (series(6, 16), series(6, 16), series(6, 4), series(60, 4));
        assert_eq!(simulate(Frechet::plan(), &a, Some((&b).into())), frechet(&a, &b));
        let cheapest = (0..4).map(|state| viterbi(state, &short)).min().unwrap();
        assert_eq!(simulate(FourStates::plan(), &short, None), cheapest);
        let stretches = (1..=long.len()).flat_map(|length| long.windows(length));
        let gains =
            stretches.map(|stretch| stretch.iter().map(|&own| [-3, -1, 1, 2][own as usize]).sum());
        assert_eq!(simulate(BestRun::plan(), &long, None), gains.fold(0, i64::max));
    }
}

#[test]
fn no_recurrence_costs_more_than_the_benchmarks_say() {
    let limits = [10.2, 22.1, 39.5, 11.0, 27.4, 17.5, 5.8, 6.2, 0.05, 1.3, 1.05];
    let entries = dp_examples::cost::entries();
    assert_eq!(entries.len(), limits.len());
    for (entry, limit) in entries.iter().zip(limits) {
        let (name, cost) = (entry.plan.name(), entry.cost(32).unwrap());
        assert!(cost <= limit, "{name} takes {cost}");
    }
    let [short, long] = [32, 128].map(|length| entries[0].cost(length).unwrap());
    assert!(long < 1.05 * short, "bounded differences take {short}, then {long}");
}
