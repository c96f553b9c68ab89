//! Positions, paths and several values, in declarations of each lowering.

use super::compiler::generator::{Declaration, SYMBOLS};
use super::{KEYS, refuses, with_cutoff, word};
use dp_runtime::{
    __private, Alphabet, Encoding, EncryptedScore, Engine, Options, Outcome, Plan, recurrence,
    simulator,
};

recurrence! {
    Affine(a, b) {
        D[0][0] = 0;
        D[i][0] = 1 + i;
        D[0][j] = 1 + j;
        E[i][0] = inf;
        F[0][j] = inf;
        E[i][j] = min(E[i][j-1], D[i][j-1] + 1) + 1;
        F[i][j] = min(F[i-1][j], D[i-1][j] + 1) + 1;
        D[i][j] = min(E[i][j], F[i][j], D[i-1][j-1] + 2 * (a[i] != b[j]));
        result D[m][n], path;
    }
}

recurrence! {
    Local(a, b) {
        H[i][0] = 0;
        H[0][j] = 0;
        H[i][j] = max(0, H[i-1][j-1] + if a[i] == b[j] { 2 } else { -1 }, H[i-1][j] - 1, H[i][j-1] - 1);
        result max(H[..][..]), argmax, path;
    }
}

recurrence! {
    /// Its gaps come first, so a tie can leave the band that its value needs.
    GapsFirst(a, b) {
        D[i][0] = 2 * i;
        D[0][j] = 2 * j;
        D[i][j] = min(D[i][j-1] + 2, D[i-1][j] + 2, D[i-1][j-1] + 2 * (a[i] != b[j]));
        result path(D[m][n]);
    }
}

recurrence! {
    Prefix(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(D[i-1][j] + 1, D[i][j-1] + 1, D[i-1][j-1] + (a[i] != b[j]));
        result min(D[m][..]), argmin, D[m][n];
    }
}

recurrence! {
    /// The end of the first longest run of equal symbols.
    Run(a, b) {
        R[0] = 0;
        R[i] = if a[i] == b[i] { R[i-1] + 1 } else { 0 };
        result argmax(R[..]);
    }
}

recurrence! {
    PrefixInTables(a, b) {
        input eq: 0..=1 = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table STEP = 1 + min(-eq, dv, dh);
        next dv = STEP - dh;
        next dh = STEP - dv;
        result min_last_row(dv, dh), argmin;
    }
}

recurrence! {
    /// Its first row is best at the far end.
    Farthest(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(D[i-1][j] + 1, D[i][j-1] + 1, D[i-1][j-1] + (a[i] != b[j]));
        result max(D[m][..]), argmax, path;
    }
}

recurrence! {
    Tail(a) {
        symbols "ACG";
        V[0] = 0;
        V[i] = max(V[i-1] + 2 * (a[i] == 'G') - 1, 0);
    }
}

recurrence! {
    Gapless(a, b) {
        D[0][0] = 0;
        D[i][0] = -inf;
        D[0][j] = 0;
        D[i][j] = D[i-1][j-1] + (a[i] == b[j]);
        result argmax(D[m][..]);
    }
}

fn encoding() -> Encoding {
    Encoding::new(Alphabet::letters("ACG").unwrap())
}

/// Gives `check` seeded pairs with their outcome, which must be the same on every engine.
fn on_every_engine(plan: &Plan, same_length: bool, check: impl Fn(&str, &str, &Outcome)) {
    let mut rng = fastrand::Rng::with_seed(41);
    for round in 0..200 {
        let lengths = [rng.usize(..7), rng.usize(..if round % 20 == 0 { 24 } else { 7 })];
        let [a, b] =
            [lengths[usize::from(same_length)], lengths[1]].map(|own| word(&mut rng, own, "ACG"));
        let expected = plan.clear_outcome(&a, &b).unwrap();
        check(&a, &b, &expected);
        let [x, y] = [&a, &b].map(|text| simulator::encrypt(text, &encoding()).unwrap());
        let (key, grid) = (simulator::server_key(), Options::new().engine(Engine::Grid));
        for run in [
            plan.run(key, &x, &y, &Options::new()),
            plan.run(key, &x, &b, &Options::new()),
            plan.run(key, &a, &y, &if round % 2 == 0 { grid } else { Options::new() }),
        ] {
            assert_eq!(
                simulator::decrypt_outcome(&run.unwrap().result).unwrap(),
                expected,
                "{a}/{b}"
            );
        }
    }
}

/// A path's start, and each step's matrix, cell and branch.
type Steps = (Option<(usize, usize)>, Vec<(String, usize, usize, usize)>);

fn steps(outcome: &Outcome) -> Steps {
    let path = outcome.path.as_ref().unwrap();
    (
        path.border,
        path.steps.iter().map(|own| (own.matrix.clone(), own.i, own.j, own.branch)).collect(),
    )
}

/// A matrix and a cell of it.
type Cell = (&'static str, usize, usize);

/// A recurrence by plain recursion: each cell is a list of costs, and of the cells that they add to.
struct Oracle<F> {
    border: fn(Cell) -> i64,
    branches: F,
    known: std::collections::HashMap<Cell, i64>,
}

impl<F: Fn(Cell) -> Vec<(i64, Option<Cell>)>> Oracle<F> {
    fn new(border: fn(Cell) -> i64, branches: F) -> Self {
        Self { border, branches, known: Default::default() }
    }

    /// The least value, and the first branch that has it.
    fn least(&mut self, cell: Cell) -> (i64, usize) {
        let branches = (self.branches)(cell).into_iter();
        let values = branches.map(|(cost, from)| cost + from.map_or(0, |from| self.value(from)));
        values.zip(0..).min().unwrap()
    }

    fn value(&mut self, cell: Cell) -> i64 {
        if !self.known.contains_key(&cell) {
            let value =
                if cell.1.min(cell.2) == 0 { (self.border)(cell) } else { self.least(cell).0 };
            self.known.insert(cell, value);
        }
        self.known[&cell]
    }

    fn path(&mut self, cell: Option<Cell>) -> Steps {
        let Some(cell @ (matrix, i @ 1.., j @ 1..)) = cell else {
            return (cell.map(|(_, i, j)| (i, j)), Vec::new());
        };
        let branch = self.least(cell).1;
        let mut steps = self.path((self.branches)(cell)[branch].1);
        steps.1.push((matrix.to_owned(), i, j, branch));
        steps
    }
}

fn differ(a: &str, b: &str, i: usize, j: usize) -> i64 {
    (a.as_bytes()[i - 1] != b.as_bytes()[j - 1]).into()
}

#[test]
fn a_path_passes_through_several_matrices() {
    assert!(Affine::plan().explain().wide_because.is_none());
    on_every_engine(Affine::plan(), false, |a, b, outcome| {
        let border = |(matrix, i, j)| {
            if matrix == "D" { (i + j + usize::from(i + j > 0)) as i64 } else { 999 }
        };
        let mut oracle = Oracle::new(border, |(matrix, i, j)| match matrix {
            "E" => vec![(1, Some(("E", i, j - 1))), (2, Some(("D", i, j - 1)))],
            "F" => vec![(1, Some(("F", i - 1, j))), (2, Some(("D", i - 1, j)))],
            _ => vec![
                (0, Some(("E", i, j))),
                (0, Some(("F", i, j))),
                (2 * differ(a, b, i, j), Some(("D", i - 1, j - 1))),
            ],
        });
        let corner = ("D", a.len(), b.len());
        assert_eq!(
            (outcome.score, steps(outcome)),
            (Some(oracle.value(corner)), oracle.path(Some(corner)))
        );
    });
}

#[test]
fn a_path_in_digits_ends_in_the_first_best_cell() {
    assert!(Local::plan().explain().wide_because.is_some());
    on_every_engine(Local::plan(), false, |a, b, outcome| {
        let mut negated = Oracle::new(
            |_| 0,
            |(_, i, j)| {
                let diagonal = (3 * differ(a, b, i, j) - 2, Some(("H", i - 1, j - 1)));
                vec![(0, None), diagonal, (1, Some(("H", i - 1, j))), (1, Some(("H", i, j - 1)))]
            },
        );
        let cells = (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| ("H", i, j)));
        let best = cells.min_by_key(|&cell| negated.value(cell)).unwrap();
        assert_eq!(outcome.score, Some(-negated.value(best)));
        assert_eq!((outcome.end_in_first, outcome.end), (Some(best.1), Some(best.2)));
        assert_eq!(steps(outcome), negated.path(Some(best)));
    });
}

#[test]
fn a_band_keeps_the_paths_that_win_ties() {
    on_every_engine(GapsFirst::plan(), false, |a, b, outcome| {
        let mut oracle = Oracle::new(
            |(_, i, j)| (i + j) as i64,
            |(_, i, j)| {
                let diagonal = (differ(a, b, i, j), Some(("D", i - 1, j - 1)));
                vec![(1, Some(("D", i, j - 1))), (1, Some(("D", i - 1, j))), diagonal]
            },
        );
        assert_eq!(
            (outcome.score, steps(outcome)),
            (None, oracle.path(Some(("D", a.len(), b.len()))))
        );
    });
}

#[test]
fn a_path_names_the_arm_of_an_if_that_is_a_minimum() {
    let (up, left) = ("D[i-1][j]", "D[i][j-1]");
    // Each takes the lesser gap. They differ in which is written first, and in which wins a tie.
    for (test, first, is_strict) in
        [("<=", up, false), ("<", up, true), (">=", left, false), (">", left, true)]
    {
        let second = if first == up { left } else { up };
        let gap = format!("1 + if {up} {test} {left} {{ {first} }} else {{ {second} }}");
        let source = format!(
            "T(a, b) {{ D[i][0] = i; D[0][j] = j;
            D[i][j] = min({gap}, D[i-1][j-1] + 3 * (a[i] != b[j])); result D[m][n], path; }}"
        );
        let plan = dp_compiler::compile_recurrence(source.parse().unwrap()).unwrap();
        let plan = __private::plan(&serde_json::to_string(&plan).unwrap());
        on_every_engine(&plan, false, |a, b, outcome| {
            let mut oracle = Oracle::new(
                |(_, i, j)| (i + j) as i64,
                |(_, i, j)| {
                    let mut gaps = [("D", i - 1, j), ("D", i, j - 1)].map(|cell| (1, Some(cell)));
                    gaps.rotate_left(usize::from((first == left) != is_strict));
                    [&gaps[..], &[(3 * differ(a, b, i, j), Some(("D", i - 1, j - 1)))]].concat()
                },
            );
            // The oracle lists first the arm that wins a tie.
            let mut expected = oracle.path(Some(("D", a.len(), b.len())));
            expected.1.iter_mut().for_each(|step| step.3 ^= usize::from(is_strict && step.3 < 2));
            assert_eq!(steps(outcome), expected, "{gap}");
        });
    }
}

fn nearest_prefix(a: &str, b: &str) -> Option<(i64, usize)> {
    (0..=b.len()).map(|end| (strsim::levenshtein(a, &b[..end]) as i64, end)).min()
}

#[test]
fn states_and_tables_give_a_position() {
    on_every_engine(PrefixInTables::plan(), false, |a, b, outcome| {
        assert_eq!(outcome.score.zip(outcome.end), nearest_prefix(a, b));
    });
}

#[test]
fn a_position_can_lie_along_the_border() {
    assert!(Farthest::plan().explain().wide_because.is_none());
    on_every_engine(Farthest::plan(), false, |a, b, outcome| {
        let prefixes =
            (0..=b.len()).rev().map(|end| (strsim::levenshtein(a, &b[..end]) as i64, end));
        assert_eq!(outcome.score.zip(outcome.end), prefixes.max_by_key(|own| own.0));
    });
}

#[test]
fn a_result_has_several_values() {
    on_every_engine(Prefix::plan(), false, |a, b, outcome| {
        assert_eq!(outcome.score.zip(outcome.end), nearest_prefix(a, b));
        assert_eq!(outcome.others, [strsim::levenshtein(a, b) as i64]);
    });
}

#[test]
fn a_position_can_stand_alone() {
    on_every_engine(Run::plan(), true, |a, b, outcome| {
        let run =
            |end: &usize| (1..=*end).rev().take_while(|&at| differ(a, b, at, at) == 0).count();
        assert_eq!((outcome.score, outcome.end), (None, (0..=a.len()).rev().max_by_key(run)));
    });
    let (key, a) = (simulator::server_key(), simulator::encrypt("AAC", &encoding()).unwrap());
    refuses(Run::clear("A", "A"), "only a position or a path");
    refuses(
        simulator::decrypt(&Run::run(key, &a, "AAG", &Options::new()).unwrap().result),
        "only a position",
    );
    for (cutoff, end) in [(1, None), (2, Some(2))] {
        let run = Run::run(key, &a, "AAG", &with_cutoff(Some(cutoff))).unwrap();
        assert_eq!(simulator::decrypt_outcome(&run.result).unwrap().end, end);
    }
}

#[test]
fn an_infinite_result_has_no_position() {
    let (key, a) = (simulator::server_key(), simulator::encrypt("AC", &encoding()).unwrap());
    for (b, end) in [("A", None), ("GAC", Some(3))] {
        let run = Gapless::run(key, &a, b, &with_cutoff(Some(5))).unwrap();
        assert_eq!(simulator::decrypt_outcome(&run.result).unwrap().end, end);
    }
}

#[test]
fn they_agree_under_encryption_and_through_files() {
    let (client, server) = &*KEYS;
    for (plan, a, b) in
        [(Local::plan(), "CA", "AG"), (Prefix::plan(), "CA", "CGAG"), (Affine::plan(), "A", "CAG")]
    {
        let run = plan.run(server, &client.encrypt(a, &encoding()).unwrap(), b, &Options::new());
        let result = EncryptedScore::from_bytes(&run.unwrap().result.to_bytes().unwrap()).unwrap();
        assert_eq!(client.decrypt_outcome(&result).unwrap(), plan.clear_outcome(a, b).unwrap());
    }
}

#[test]
fn what_a_run_cannot_give_is_refused() {
    let (key, a) = (simulator::server_key(), simulator::encrypt("AC", &encoding()).unwrap());
    for plan in [Affine::plan(), Prefix::plan(), Run::plan()] {
        refuses(plan.search(key, &a, &["AC"], &Options::new()), "run it on pairs");
    }
    let run = |plan: &Plan, options: Options| plan.run(key, &a, "AC", &options);
    refuses(run(Prefix::plan(), Options::new().mirror([])), "several values");
    refuses(run(Affine::plan(), Options::new().equate([('A', 'N')])), "'N' is not in the alphabet");
    refuses(run(Affine::plan(), Options::new().mirror([('A', 'C'), ('C', 'G')])), "a letter twice");
    refuses(Tail::run(key, &a, &Options::new().mirror([])), "needs two strings");
    let ascii = simulator::encrypt("AC", &Encoding::new(Alphabet::ascii())).unwrap();
    refuses(Affine::run(key, &ascii, "AC", &Options::new().equate([('A', 'C')])), "codes above 15");
}

/// A declaration with a path, and a position where it has a best cell. `None` if it can have none.
fn with_a_path(declaration: &Declaration) -> Option<Plan> {
    let source = declaration.to_string();
    let best = ["min", "max"].into_iter().find(|best| source.contains(&format!("result {best}(")));
    let items = best.map_or(String::new(), |best| format!(", arg{best}"));
    let source = format!("{}{items}, path; }}", source.strip_suffix("; }").unwrap());
    match dp_compiler::compile_recurrence(source.parse().unwrap()) {
        Ok(plan) => Some(__private::plan(&serde_json::to_string(&plan).unwrap())),
        Err(error) => {
            let reasons = ["infinite for all strings", "joins two earlier values"];
            assert!(reasons.iter().any(|own| error.to_string().contains(own)), "{source}\n{error}");
            None
        }
    }
}

/// `FUZZ_ROUNDS` sets their number.
#[test]
fn random_declarations_walk_the_path_that_they_do_in_the_clear() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(30, |rounds| rounds.parse().unwrap());
    let (encoding, mut steps) = (Encoding::new(Alphabet::integers(SYMBOLS - 1)), 0);
    for seed in 0..rounds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let declaration = Declaration::random(&mut rng);
        let Some(plan) = with_a_path(&declaration) else { continue };
        for longest in [1, 2, 3, 5, 5, 8, 4] {
            let [mut a, b] = declaration.strings(&mut rng, longest);
            if longest == 4 && a.len() != b.len() {
                a.clear();
            }
            let (value, case) =
                (declaration.evaluate(&a, &b), format!("{declaration}\n{a:?} {b:?}"));
            let mut expected = plan.clear_outcome(&a, &b).ok();
            let score = expected.as_ref().and_then(|own| own.score);
            assert_eq!(score, value.is_finite().then_some(value as i64), "{case}");
            steps +=
                expected.iter().map(|own| own.path.as_ref().unwrap().steps.len()).sum::<usize>();

            let cutoff =
                score.filter(|_| rng.bool()).map(|own| (own + rng.i64(-1..=1)).max(0) as u32);
            if let Some(outcome) =
                expected.as_mut().filter(|_| cutoff.is_some_and(|own| value > f64::from(own)))
            {
                *outcome = Outcome::default();
                outcome.score = cutoff.map(|own| i64::from(own) + 1);
            }
            let x = simulator::encrypt(&a, &encoding).unwrap();
            let run = plan.run(simulator::server_key(), &x, &b, &with_cutoff(cutoff));
            match run.and_then(|run| simulator::decrypt_outcome(&run.result)) {
                Ok(outcome) => assert_eq!(Some(outcome), expected, "{case} {cutoff:?}\n{plan}"),
                Err(error) => assert!(
                    value.is_infinite() && error.to_string().contains("infinite"),
                    "{case}\n{error}"
                ),
            }
        }
    }
    assert!(steps > 3 * rounds as usize);
}
