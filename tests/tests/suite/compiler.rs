//! Random declarations through the compiler's passes, held against direct evaluation.

#[path = "../../../dp-macros/compiler/tests/random/generator.rs"]
pub mod generator;

use crate::{capped, word};
use dp_runtime::{Alphabet, Encoding, Engine, Error, Options, Plan, Text, simulator};
use fastrand::Rng;
use generator::Declaration;

pub fn compile(source: &str) -> Result<Plan, String> {
    let plan = dp_compiler::compile_recurrence(source.parse().unwrap())
        .map_err(|error| error.to_string())?;
    Ok(dp_runtime::__private::plan(&serde_json::to_string(&plan).unwrap()))
}

/// On every engine. A run past its noise budget would be an error.
pub fn check(plan: &Plan, (a, b): (&str, &str), cutoff: Option<u32>, expected: i64, source: &str) {
    let what = format!("{source}\n{plan}{a}/{b} {cutoff:?}");
    assert_eq!(plan.clear(a, b).unwrap(), expected, "{what}");
    // Compact text has the noisiest inputs.
    let ascii = Encoding::new(Alphabet::ascii());
    let [x, y, p, q] = [(a, false), (b, false), (a, true), (b, true)].map(|(text, compact)| {
        simulator::encrypt(text, &if compact { ascii.clone().compact() } else { ascii.clone() })
            .unwrap()
    });
    let (key, options) = (simulator::server_key(), crate::with_cutoff(cutoff));
    let grid = options.clone().engine(Engine::Grid);
    let mut runs = vec![plan.run(key, &p, &q, &options), plan.run(key, &p, b, &grid)];
    if a.len() + b.len() < 20 {
        runs.extend([plan.run(key, &x, b, &options), plan.run(key, a, &y, &options)]);
    }
    for run in runs {
        let score = run
            .and_then(|run| simulator::decrypt(&run.result))
            .unwrap_or_else(|error| panic!("{error}: {what}"));
        assert_eq!(score, expected.min(capped(usize::MAX >> 2, cutoff)), "{what}");
    }
}

pub fn pairs(rng: &mut Rng) -> Vec<(String, String, Option<u32>)> {
    let pair = |longest: usize| {
        let lengths = [rng.usize(..=longest), rng.usize(..=longest)];
        let [a, b] = lengths.map(|length| word(rng, length, "abc"));
        (a, b, rng.bool().then(|| rng.u32(..8)))
    };
    [2, 2, 5, 5, 5, 8, 8, 8, 40].map(pair).to_vec()
}

/// A run's result, or the sign of the infinity that it is refused for.
fn outcome(result: dp_runtime::Result<i64>, expected: f64, what: &str) -> f64 {
    match result {
        Ok(score) => score as f64,
        Err(error) if error.to_string().contains("infinite") && expected.is_infinite() => expected,
        Err(error) => panic!("{error}\n{what}"),
    }
}

fn alphabet() -> Alphabet {
    Alphabet::integers(generator::SYMBOLS - 1)
}

/// The next random declaration that compiles. The compiler's own tests judge its refusals.
fn random_plan(rng: &mut Rng, is_wide: bool) -> (Declaration, Plan) {
    loop {
        let mut declaration = Declaration::random(rng);
        declaration.is_wide = is_wide;
        match compile(&declaration.to_string()) {
            Ok(plan) => return (declaration, plan),
            Err(error) => assert!(error.contains("infinite for all strings"), "{error}"),
        }
    }
}

#[test]
fn random_declarations_run_on_every_engine() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(120, |rounds| rounds.parse().unwrap());
    let mut engines = std::collections::BTreeSet::new();
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(1000 + seed);
        let (declaration, plan) = random_plan(&mut rng, seed % 6 == 0);
        // Compact text has the noisiest inputs, but gives no symbol's value.
        let selectors = Encoding::new(alphabet());
        let other =
            if declaration.has_scores { selectors.clone() } else { selectors.clone().compact() };
        for longest in [1, 2, 3, 5, 5, 12] {
            let [a, b] = declaration.strings(&mut rng, longest);
            let exact = declaration.evaluate(&a, &b);
            let near = (exact.clamp(0.0, 1000.0) as u32 + rng.u32(..5)).saturating_sub(2);
            let cutoff = rng.bool().then_some(near);
            let what = format!("seed {seed}: {declaration}\n{plan}{a:?} {b:?} {cutoff:?}");
            assert_eq!(outcome(plan.clear(&a, &b), exact, &what), exact, "{what}");

            let expected =
                exact.min(cutoff.map_or(f64::INFINITY, |cutoff| f64::from(cutoff) + 1.0));
            let encrypt = |text, encoding| simulator::encrypt(text, encoding).unwrap();
            let (x, y, p, q) = (
                encrypt(&a, &selectors),
                encrypt(&b, &selectors),
                encrypt(&a, &other),
                encrypt(&b, &other),
            );
            let (auto, grid) =
                (crate::with_cutoff(cutoff), crate::with_cutoff(cutoff).engine(Engine::Grid));
            let runs: [(Text, Text, &Options); 5] = [
                ((&p).into(), (&q).into(), &grid),
                ((&a).into(), (&q).into(), &grid),
                ((&x).into(), (&y).into(), &auto),
                ((&x).into(), (&b).into(), &auto),
                ((&a).into(), (&y).into(), &auto),
            ];
            for (index, (a, b, options)) in runs.into_iter().enumerate() {
                let run = plan.run(simulator::server_key(), a, b, options);
                let offers = run.iter().flat_map(|run| &run.stats.offers);
                engines.extend(offers.filter(|offer| offer.taken > 0).map(|offer| offer.engine));
                let score = run.and_then(|run| simulator::decrypt(&run.result));
                assert_eq!(outcome(score, expected, &what), expected, "run {index}, {what}");
            }
        }
    }
    for engine in ["tables", "digits", "wide integers", "diagram"] {
        assert!(engines.contains(engine), "{engine} is not among {engines:?}");
    }
}

#[test]
fn a_random_declaration_of_each_form_of_digits_runs_under_encryption() {
    let ((client, server), mut rng) = (&*crate::KEYS, Rng::with_seed(7));
    let mut wanted = vec!["values", "differences", "differences and values", "slices of values"];
    while !wanted.is_empty() {
        let (declaration, plan) = random_plan(&mut rng, false);
        let description = plan.to_string();
        let Some(form) =
            wanted.iter().position(|form| description.contains(&format!("\n{form} in base")))
        else {
            continue;
        };
        let [a, b] = declaration.strings(&mut rng, 3);
        let (encoding, options) = (Encoding::new(alphabet()), Options::new().engine(Engine::Grid));
        let [x, y] = [&a, &b].map(|text| simulator::encrypt(text, &encoding).unwrap());
        let count =
            plan.run(simulator::server_key(), &x, &y, &options).map(|run| run.stats.bootstraps);
        if !count.is_ok_and(|count| (30..120).contains(&count)) {
            continue;
        }
        let [x, y] = [&a, &b].map(|text| client.encrypt(text, &encoding).unwrap());
        let score = plan.run(server, &x, &y, &options).and_then(|run| client.decrypt(&run.result));
        let (expected, what) =
            (declaration.evaluate(&a, &b), format!("{declaration}\n{a:?} {b:?}"));
        assert_eq!(outcome(score, expected, &what), expected, "{what}");
        wanted.remove(form);
    }
}

/// Fills a grid whose cell sees its neighbours through `at(up, left)`.
fn fill(
    m: usize,
    n: usize,
    border: impl Fn(usize, usize) -> i64,
    cell: impl Fn(usize, usize, &dyn Fn(usize, usize) -> i64) -> i64,
) -> Vec<Vec<i64>> {
    let mut grid = vec![vec![0; n + 1]; m + 1];
    for (i, j) in (0..=m).flat_map(|i| (0..=n).map(move |j| (i, j))) {
        grid[i][j] = if i == 0 || j == 0 {
            border(i, j)
        } else {
            cell(i, j, &|up, left| grid[i - up][j - left])
        };
    }
    grid
}

#[test]
fn derived_forms_equal_the_recurrence_for_random_costs() {
    let (mut rng, mut tabled) = (Rng::with_seed(1), 0);
    for round in 0..150 {
        let is_distance = round % 2 == 0;
        let [down, right, same, other, swap] =
            [(); 5].map(|()| if is_distance { rng.i64(0..=3) } else { rng.i64(-3..=3) });
        let (name, best): (_, fn(i64, i64) -> i64) =
            if is_distance || rng.bool() { ("min", i64::min) } else { ("max", i64::max) };
        let (top, opening, swaps, reach) = (
            if rng.u8(..4) == 0 { 0 } else { right },
            rng.i64(0..=1) * rng.i64(0..=2),
            rng.u8(..6) == 0,
            rng.usize(..6),
        );
        let worst = if name == "min" { "inf" } else { "-inf" };
        let extra = format!(
            ", if i > 1 && j > 1 && a[i] == b[j-1] && a[i-1] == b[j] {{ D[i-2][j-2] + {swap} }} else {{ {worst} }}"
        );
        let result = [format!("{name}(D[m][..])"), format!("{name}(D[..][..])")]
            .get(reach)
            .cloned()
            .unwrap_or("D[m][n]".into());
        let source = format!(
            "R(a, b) {{ D[0][0] = 0; D[i][0] = {opening} + {down} * i; D[0][j] = {top} * j; result {result}; {}
                D[i][j] = {name}(D[i-1][j] + {down}, D[i][j-1] + {right}, D[i-1][j-1] + if a[i] == b[j] {{ {same} }} else {{ {other} }} {}); }}",
            if round % 7 == 0 { "wide;" } else { "" },
            if swaps { &extra } else { "" },
        );
        let plan = compile(&source).unwrap();
        tabled += usize::from(plan.explain().wide_because.is_none());
        for (a, b, cutoff) in pairs(&mut rng) {
            let (x, y) = (a.as_bytes(), b.as_bytes());
            let border =
                |i: usize, j: usize| if i > 0 { opening + down * i as i64 } else { top * j as i64 };
            let grid = fill(x.len(), y.len(), border, |i, j, at| {
                let plain = best(
                    best(at(1, 0) + down, at(0, 1) + right),
                    at(1, 1) + if x[i - 1] == y[j - 1] { same } else { other },
                );
                let swapped =
                    swaps && i > 1 && j > 1 && x[i - 1] == y[j - 2] && x[i - 2] == y[j - 1];
                if swapped { best(plain, at(2, 2) + swap) } else { plain }
            });
            let cells = [grid[x.len()].clone(), grid.concat()]
                .get(reach)
                .cloned()
                .unwrap_or(vec![grid[x.len()][y.len()]]);
            check(&plan, (&a, &b), cutoff, cells.into_iter().reduce(best).unwrap(), &source);
        }
    }
    assert!(tabled > 80, "only {tabled} became tables");
}

#[test]
fn every_weighting_up_to_three_takes_at_most_two_bootstraps() {
    for (insert, delete, substitute) in (0..27).map(|k| (1 + k % 3, 1 + k / 3 % 3, 1 + k / 9)) {
        let most = if (insert, delete) == (1, 1) && substitute < 3 { 1 } else { 2 };
        let source = format!(
            "R(a, b) {{ D[i][0] = {delete} * i; D[0][j] = {insert} * j; at most {most} bootstraps;
                D[i][j] = min(D[i-1][j] + {delete}, D[i][j-1] + {insert}, D[i-1][j-1] + {substitute} * (a[i] != b[j])); }}"
        );
        assert!(compile(&source).unwrap().explain().band, "{source}");
    }
}

#[test]
fn affine_gaps_with_random_costs_and_borders() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20 {
        let (open, extend, same, other) =
            (rng.i64(0..=2), rng.i64(1..=2), rng.i64(-1..=0), rng.i64(1..=3));
        let (start, slope) =
            if rng.bool() { (open, extend) } else { (rng.i64(-2..=4), rng.i64(0..=2)) };
        let source = format!(
            "R(a, b) {{ D[0][0] = 0; D[i][0] = {open} + {extend} * i; D[0][j] = {start} + {slope} * j; E[i][0] = inf; F[0][j] = inf;
                E[i][j] = min(E[i][j-1], D[i][j-1] + {open}) + {extend}; F[i][j] = min(F[i-1][j], D[i-1][j] + {open}) + {extend};
                D[i][j] = min(E[i][j], F[i][j], D[i-1][j-1] + if a[i] == b[j] {{ {same} }} else {{ {other} }}); result D[m][n]; }}"
        );
        let plan = compile(&source).unwrap();
        for (a, b, cutoff) in pairs(&mut rng) {
            let border = |i: usize, j: usize| {
                if i > 0 {
                    open + extend * i as i64
                } else {
                    i64::from(j > 0) * (start + slope * j as i64)
                }
            };
            // Every length of gap is tried, so this needs no second matrix.
            let grid = fill(a.len(), b.len(), border, |i, j, at| {
                let gaps = (1..=i).map(|k| (k, at(k, 0))).chain((1..=j).map(|k| (k, at(0, k))));
                gaps.map(|(k, from)| from + open + extend * k as i64).fold(
                    at(1, 1) + if a[i - 1..i] == b[j - 1..j] { same } else { other },
                    i64::min,
                )
            });
            check(&plan, (&a, &b), cutoff, grid[a.len()][b.len()], &source);
        }
    }
}

/// Whether some table on the ring gives `values[x][y][eq]` for these weights, by the definition.
fn is_feasible(values: &[[[i64; 2]; 3]; 2], [p, q, r]: [i64; 3], ring: i64) -> bool {
    let points: Vec<(i64, i64)> = (0..12)
        .map(|k| {
            (
                (p * (k / 6) + q * (k / 2 % 3) + r * (k % 2)).rem_euclid(ring),
                values[k as usize / 6][k as usize / 2 % 3][k as usize % 2],
            )
        })
        .collect();
    let all_pairs = || points.iter().flat_map(|x| points.iter().map(move |y| (x, y)));
    all_pairs().all(|(x, y)| x.0 != y.0 || x.1 == y.1)
        && (0..=2)
            .any(|offset| all_pairs().all(|(x, y)| x.0 != y.0 + ring / 2 || x.1 + y.1 == offset))
}

#[test]
fn accepted_tables_run_right_and_refused_ones_are_infeasible() {
    let (mut rng, mut accepted, mut refused) = (Rng::with_seed(3), 0, 0);
    for _ in 0..400 {
        let values =
            [(); 2].map(|()| [(); 3].map(|()| [(); 2].map(|()| i64::from(rng.u8(..3) == 0))));
        let (ring, weights) = (2 * rng.i64(3..=13), [(); 3].map(|()| rng.i64(-7..=7)));
        let key = rng.bool().then(|| {
            format!(", key = {} * x + {} * y + {} * eq", weights[0], weights[1], weights[2])
        });
        let (from, (up, left)) =
            [("above", (1, 0)), ("diagonal", (1, 1)), ("cell[i-2][j-1]", (2, 1))][rng.usize(..3)];
        let source = format!(
            "R(a, b) {{ const F = {values:?}; input eq = a[i] == b[j];
                state x: 0..=1 from left, border 1; state y: 0..=2 from {from}, border 2;
                table T = F[x][y][eq], ring = {ring} {}; next x = 1 - x; next y = T + x; result sum(T - x); }}",
            key.as_deref().unwrap_or("")
        );
        let plan = match compile(&source) {
            Ok(plan) => plan,
            Err(error) => {
                let all = (0..ring.pow(3)).map(|k| [k % ring, k / ring % ring, k / ring / ring]);
                let mut keys: Vec<[i64; 3]> =
                    if key.is_some() { vec![weights] } else { all.collect() };
                keys.retain(|&weights| is_feasible(&values, weights, ring));
                assert!(keys.is_empty(), "{source}\n{error}\n{:?} works", keys[0]);
                refused += 1;
                continue;
            }
        };
        accepted += 1;
        for (a, b, cutoff) in pairs(&mut rng) {
            let x = |j: usize| j % 2;
            let table = |i: usize, j: usize, y: i64| {
                values[x(j)][y as usize][usize::from(a[i - 1..i] == b[j - 1..j])]
            };
            let y = fill(
                a.len(),
                b.len(),
                |_, _| 2,
                |i, j, at| table(i, j, at(up.min(i), left)) + x(j) as i64,
            );
            let cells = (1..=a.len()).flat_map(|i| (1..=b.len()).map(move |j| (i, j)));
            check(
                &plan,
                (&a, &b),
                cutoff,
                cells.map(|(i, j)| y[i][j] - 2 * x(j) as i64).sum(),
                &source,
            );
        }
    }
    assert!(accepted > 50 && refused > 50, "{accepted} accepted, {refused} refused");
}

/// On both engines. Only a result that is infinite, or a value past the limit, may be an error.
fn runs_as_clear(plan: &Plan) {
    let length = plan.explain().max_length.unwrap_or(5).min(5);
    let (a, b) = (&"abcab"[..length], &"bbaca"[..length]);
    let reads_one = plan.clear(a, b).is_err_and(|error| error.to_string().contains("one string"));
    let b = if reads_one { Text::none() } else { b.into() };
    let encoding = Encoding::new(plan.alphabet().unwrap_or(Alphabet::ascii()));
    let encrypted = simulator::encrypt(a, &encoding).unwrap();
    for engine in [Engine::Grid, Engine::Auto] {
        let run = plan.run(simulator::server_key(), &encrypted, b, &Options::new().engine(engine));
        match (run.and_then(|run| simulator::decrypt(&run.result)), plan.clear(a, b)) {
            (Err(Error::Limit { what, .. }), _) => assert!(what.contains("value"), "{what}"),
            (Ok(score), clear) => assert_eq!(score, clear.unwrap()),
            (error, clear) => {
                [error, clear].into_iter().for_each(|own| crate::refuses(own, "infinite"))
            }
        }
    }
}

/// A seeded mutator on valid declarations: whatever comes in, the macro answers, and what it
/// accepts runs as its own clear form says.
#[test]
fn mutated_declarations_never_panic() {
    const SEEDS: [&str; 4] = [
        "pub R ( a , b ) { input eq : 0 ..= 1 = a [ i ] == b [ j ] ; state dv : - 1 ..= 1 from left , border 1 ; state dh : - 1 ..= 1 from above , border 1 ; table M = 1 + min ( - eq , dv , dh ) , key = ( 1 - dv ) + 3 * ( 1 + dh ) + 9 * eq , ring = 32 , entries = [ 0 , 0 , 0 , 1 , 1 , 0 , 1 , 1 ] ; next dv = M - dh ; next dh = M - dv ; result corner ( dv , dh ) ; allow band , cap ; failure 2 ^ - 64 ; }",
        "R ( a , b ) { const G = 2 ; D [ i ] [ 0 ] = G * i ; D [ 0 ] [ j ] = j ; D [ i ] [ j ] = min ( D [ i - 1 ] [ j ] + G , D [ i ] [ j - 1 ] + 1 , if i > 1 && a [ i - 1 ] == b [ j ] { D [ i - 2 ] [ j - 1 ] } else { inf } ) ; result min ( D [ m ] [ .. ] ) ; }",
        "R ( a , b ) { symbols \"abc\" ; const S = [ 1 , 0 , 2 ] ; V [ 0 ] = 0 ; W [ 0 ] = 1 ; V [ i ] = S [ a [ i ] ] + max ( V [ i - 1 ] , W [ i - 1 ] - 1 ) ; W [ i ] = V [ i - 1 ] + abs ( b [ i ] - 'b' ) ; result V [ m ] ; no refresh up to 9 ; }",
        "R ( a , b ) { input e = a [ i ] != b [ j ] ; state s : 0 ..= 2 from diagonal , border 0 ; table T = ( s + e ) % 3 / 1 , output = 8 ; next s = T ; result sum ( T - e ) ; at most 1 bootstrap ; }",
    ];
    const EXTRA: [&str; 12] = [
        "0",
        "1",
        "2",
        "3",
        "1048576",
        "99999999999999999999",
        "inf",
        "- inf",
        "*",
        "!",
        "wide ;",
        "r#type",
    ];
    let (mut rng, mut accepted) = (Rng::with_seed(5), 0);
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let mut tokens: Vec<&str> = SEEDS[round % 4].split(' ').collect();
        for _ in 0..rng.usize(1..4) {
            let (at, pick) = (
                rng.usize(..tokens.len()),
                if rng.bool() { EXTRA[rng.usize(..12)] } else { tokens[rng.usize(..tokens.len())] },
            );
            match rng.u8(..6) {
                0 => drop(tokens.remove(at)),
                1 => tokens.insert(at, pick),
                _ => tokens[at] = pick,
            }
        }
        let source = tokens.join(" ");
        let Ok(stream) = source.parse::<proc_macro2::TokenStream>() else { continue };
        let outcome =
            std::panic::catch_unwind(|| compile(&source).map(|plan| runs_as_clear(&plan)));
        accepted += usize::from(outcome.unwrap_or_else(|_| panic!("{source}")).is_ok());
        dp_compiler::expand_table(stream);
    }
    assert!(accepted > 50, "{accepted}");
    let deep = [
        "-".repeat(5000) + "1",
        "(".repeat(200) + "1" + &")".repeat(200),
        "1 + ".repeat(5000) + "1",
    ];
    for expression in deep {
        assert!(
            compile(&format!("R(a) {{ const C = {expression}; }}"))
                .unwrap_err()
                .contains("too deep")
        );
    }
}

/// `--nocapture` prints the table in the benchmarks.
#[test]
fn each_example_is_short_and_cheaper_than_in_wide_integers() {
    for name in [
        "lcs",
        "weighted",
        "needleman_wunsch",
        "gotoh",
        "viterbi",
        "smith_waterman",
        "time_warping",
    ] {
        let path = format!("{}/../examples/src/bin/{name}.rs", env!("CARGO_MANIFEST_DIR"));
        let file = std::fs::read_to_string(path).unwrap();
        let source = file.split_once("recurrence! {\n").unwrap().1.split_once("\n}").unwrap().0;
        assert!(source.lines().count() < 20, "{name}");
        // Wide integers give only the value.
        let source = &source.replace(", path;", ";").replace(", argmax;", ";");
        let lines = source.lines().filter(|line| !line.contains("at most"));
        let wide = lines.collect::<Vec<_>>().join("\n").replacen(") {\n", ") { wide;", 1);
        let [derived, wide] = [source, &wide].map(|source| {
            let plan = compile(source).unwrap();
            let encoding = Encoding::new(plan.alphabet().unwrap_or(Alphabet::ascii()));
            let text = simulator::encrypt(&"A".repeat(20), &encoding)
                .or_else(|_| simulator::encrypt(&[0; 20], &encoding))
                .unwrap();
            let other = if name == "viterbi" { dp_runtime::Text::none() } else { (&text).into() };
            let stats = plan
                .run(
                    simulator::server_key(),
                    &text,
                    other,
                    &Options::new().whole_grid().engine(Engine::Grid),
                )
                .unwrap()
                .stats;
            (stats.bootstraps - stats.refreshes - stats.result_bootstraps) as f64
                / stats.cells as f64
        });
        println!("{name}: {derived:.1} bootstraps a cell, {wide:.0} in wide integers");
        assert!(2.0 * derived < wide, "{name}");
    }
}
