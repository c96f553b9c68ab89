//! Random declarations: every part of the plan must agree with an independent evaluator.
//! `FUZZ_ROUNDS` sets their number.

mod generator;
mod interpreter;

use dp_plan::{INFINITY, Lowering, Plan};
use fastrand::Rng;
use generator::Declaration;
use interpreter::Grid;

fn by_lowering(grid: Grid) -> i64 {
    match &grid.plan.lowering {
        Lowering::Tables(cell) => grid.by_tables(cell),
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
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap());
    let (mut tabled, mut banded, mut refused) = (0, 0, 0);
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let declaration = Declaration::random(&mut rng);
        let plan = dp_compiler::compile_recurrence(declaration.to_string().parse().unwrap());
        for longest in [1, 2, 3, 3, 5, 5, 8, 8, 20] {
            let [a, b] = declaration.strings(&mut rng, longest);
            let expected = declaration.evaluate(&a, &b);
            let Ok(plan) = &plan else {
                let error = plan.as_ref().unwrap_err().to_string();
                assert!(error.contains("infinite for all strings"), "{declaration}\n{error}");
                assert!(expected.is_infinite() || a.is_empty() || b.is_empty(), "{declaration}");
                continue;
            };
            let expected = (expected as i64).clamp(-INFINITY, INFINITY);
            let cutoff = (expected.clamp(0, 1000) + rng.i64(-2..=2)).max(0);
            let outcome = std::panic::catch_unwind(|| check(plan, &a, &b, expected, cutoff));
            assert!(outcome.is_ok(), "seed {seed}: {declaration}\n{plan}{a:?} {b:?}");
        }
        refused += u64::from(plan.is_err());
        let Ok(plan) = plan else { continue };
        tabled += u64::from(plan.cell().is_some());
        banded += u64::from(plan.bounds.is_some_and(|bounds| bounds.band));
    }
    println!("{tabled} tabled, {banded} banded, {refused} refused of {rounds}");
    assert!(tabled > rounds / 8 && banded > rounds / 40 && refused < rounds / 8);
}
