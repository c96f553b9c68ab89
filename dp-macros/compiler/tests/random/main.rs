//! Random declarations: every part of the plan must agree with an independent evaluator.
//! `FUZZ_ROUNDS` sets their number.

mod digits;
mod generator;
mod interpreter;

use dp_plan::{INFINITY, Lowering, Plan};
use fastrand::Rng;
use generator::Declaration;
use interpreter::Grid;
use itertools::Itertools;

fn by_lowering(grid: Grid) -> i64 {
    match &grid.plan.lowering {
        Lowering::Tables(cell) => grid.by_tables(cell),
        Lowering::Digits(digits) => digits::run(grid, digits),
        Lowering::Wide { .. } => grid.by_program(None),
    }
}

fn check(plan: &Plan, a: &[u32], b: &[u32], expected: i64, cutoff: i64) {
    let grid = Grid { plan, a, b, band: None };
    assert_eq!(grid.by_program(None), expected, "the program");
    assert_eq!(by_lowering(grid), expected, "the lowering");
    let Some(bounds) = plan.bounds else { return };
    let capped = |value: i64| value.min(cutoff + 1);
    assert_eq!(capped(grid.by_program(Some(cutoff))), capped(expected), "the cap {cutoff}");
    if bounds.band {
        let least = (grid.corner() * bounds.right).max(-grid.corner() * bounds.down);
        let spare = (cutoff - least).max(0) / (bounds.down + bounds.right);
        let banded = Grid { band: Some(spare), ..grid };
        assert!(expected >= least, "the least cost {least}");
        assert_eq!(capped(banded.by_program(None)), capped(expected), "the band {spare}");
        assert_eq!(capped(by_lowering(banded)), capped(expected), "the lowering's band {spare}");
    }
}

#[test]
fn random_declarations_compile_to_what_they_say() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let mut seen = Vec::new();
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let declaration = Declaration::random(&mut rng);
        // Each policy gives other rings and bases.
        let policy = ["", "", "failure 2^-40;", "no refresh up to 20;"][seed as usize % 4];
        let source = declaration.to_string().replacen('{', &format!("{{ {policy}"), 1);
        let plan = dp_compiler::compile_recurrence(source.parse().unwrap());
        for longest in [1, 2, 3, 3, 5, 5, 8, 8, 20] {
            let [a, b] = declaration.strings(&mut rng, longest);
            let expected = declaration.evaluate(&a, &b);
            let Ok(plan) = &plan else {
                let error = plan.as_ref().unwrap_err().to_string();
                if error.contains("cannot go without a refresh") {
                    break;
                }
                assert!(error.contains("infinite for all strings"), "{source}\n{error}");
                assert!(expected.is_infinite() || a.is_empty() || b.is_empty(), "{declaration}");
                continue;
            };
            let expected = (expected as i64).clamp(-INFINITY, INFINITY);
            let cutoff = (expected.clamp(0, 1000) + rng.i64(-2..=2)).max(0);
            let outcome = std::panic::catch_unwind(|| check(plan, &a, &b, expected, cutoff));
            assert!(outcome.is_ok(), "seed {seed}: {source}\n{plan}{a:?} {b:?}");
        }
        seen.extend(plan.as_ref().map_or(vec!["refused".to_owned()], features));
    }
    let counts = seen.into_iter().counts();
    println!("of {rounds}: {counts:?}");
    let kinds = ["tables", "values", "differences", "differences and values", "slices of values"];
    for feature in kinds.into_iter().chain(["band", "factor"]) {
        assert!(counts.get(feature) >= Some(&(rounds as usize / 150)), "too few with {feature}");
    }
    assert!(counts["refused"] < rounds as usize / 8);
}

/// What a plan exercises.
fn features(plan: &Plan) -> Vec<String> {
    let (lowering, factor) = match &plan.lowering {
        Lowering::Tables(cell) => ("tables", cell.total.factor),
        Lowering::Digits(digits) => (digits.main().summary.as_str(), digits.factor),
        Lowering::Wide { .. } => ("wide", 1),
    };
    let band = plan.bounds.filter(|bounds| bounds.band).map(|_| "band");
    [Some(lowering), band, (factor > 1).then_some("factor")]
        .into_iter()
        .flatten()
        .map(Into::into)
        .collect()
}
