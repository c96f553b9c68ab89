//! Declarations at the edge of what an analysis may assume.

use crate::compiler::{check, compile, pairs};
use crate::{capped, word};
use dp_runtime::{Alphabet, Encoding, Engine, Options, simulator};
use fastrand::Rng;

#[test]
fn the_commonest_spelling_of_levenshtein_keeps_its_band() {
    let plan = compile(
        "R(a, b) { D[i][0] = i; D[0][j] = j; D[i][j] = if a[i] == b[j] { D[i-1][j-1] }
            else { 1 + min(D[i-1][j], D[i][j-1], D[i-1][j-1]) }; }",
    )
    .unwrap();
    let mut rng = Rng::with_seed(8);
    let a = word(&mut rng, 100, "abcd");
    let b = format!("{}x{}", &a[..30], &a[30..99]);
    let [x, y] =
        [&a, &b].map(|text| simulator::encrypt(text, &Encoding::new(Alphabet::ascii())).unwrap());
    let options = Options::new().cutoff(3).engine(Engine::Grid);
    let run = plan.run(simulator::server_key(), &x, &y, &options).unwrap();
    assert_eq!(simulator::decrypt(&run.result).unwrap(), strsim::levenshtein(&a, &b) as i64);
    assert!(run.stats.bootstraps <= 400, "{}", run.stats.bootstraps);
}

#[test]
fn the_symbols_may_decide_whether_a_value_is_infinite() {
    let source = "R(a, b) { D[0][0] = 0; D[i][0] = inf; D[0][j] = 0;
        D[i][j] = min(D[i][j-1] + 1, if a[i] == b[j] { D[i-1][j-1] } else { inf }); }";
    let plan = compile(source).unwrap();
    check(&plan, ("12", "102"), None, 1, source);
    let [a, b] = ["12", "201"]
        .map(|text| simulator::encrypt(text, &Encoding::new(Alphabet::ascii())).unwrap());
    let score = |options: Options| {
        let run = plan.run(simulator::server_key(), &a, &b, &options.engine(Engine::Grid))?;
        simulator::decrypt(&run.result)
    };
    crate::refuses(score(Options::new()), "infinite");
    assert_eq!(score(Options::new().cutoff(5)).unwrap(), 6);
}

#[test]
fn a_common_factor_keeps_padding_and_cutoffs() {
    let source = "R(a, b) { D[i][0] = 7 * i; D[0][j] = 7 * j; at most 1 bootstrap;
        D[i][j] = min(D[i-1][j] + 7, D[i][j-1] + 7, D[i-1][j-1] + 7 * (a[i] != b[j])); }";
    let (plan, mut rng) = (compile(source).unwrap(), Rng::with_seed(9));
    let padded = Encoding::new(Alphabet::ascii()).pad(44);
    for (a, b, cutoff) in (0..8).flat_map(|_| pairs(&mut rng)).collect::<Vec<_>>() {
        let (expected, cutoff) = (7 * strsim::levenshtein(&a, &b), cutoff.map(|cutoff| 5 * cutoff));
        check(&plan, (&a, &b), cutoff, expected as i64, source);
        let (x, options) = (simulator::encrypt(&a, &padded).unwrap(), crate::with_cutoff(cutoff));
        let run = plan.run(simulator::server_key(), &x, &b, &options.engine(Engine::Grid)).unwrap();
        assert_eq!(simulator::decrypt(&run.result).unwrap(), capped(expected, cutoff), "{a} {b}");
    }
}

#[test]
fn tables_may_change_ring_and_states_may_be_noisy() {
    let source = "R(a, b) { input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1; state dh: -1..=1 from above, border 0;
        table SAME = eq, ring = 4, output = 26;
        table MIN = 1 + min(-SAME, dv, dh), key = -2 * dv + 3 * dh + 7 * SAME, ring = 26;
        next dv = MIN - dh; next dh = MIN - dv; result min_last_row(dv, dh); }";
    let (plan, capping, mut rng) = (
        compile(source).unwrap(),
        compile(&source.replace("result", "allow cap; result")).unwrap(),
        Rng::with_seed(4),
    );
    for (a, b, cutoff) in
        (0..10).flat_map(|_| pairs(&mut rng)).chain([("ab".repeat(40), "abb".repeat(30), None)])
    {
        [&plan, &capping]
            .into_iter()
            .for_each(|plan| check(plan, (&a, &b), cutoff, crate::infix(&a, &b) as i64, source));
    }
}

#[test]
fn a_long_text_is_not_cut_into_windows_where_its_first_column_is_cheap() {
    let source = "R(a, b) { D[i][0] = i; D[0][j] = 0; result min(D[m][..]);
        D[i][j] = min(D[i-1][j] + 2, D[i][j-1] + 2, D[i-1][j-1] + 2 * (a[i] != b[j])); }";
    let (plan, text) = (compile(source).unwrap(), "T".repeat(128) + "ACG" + &"T".repeat(20));
    let read = simulator::encrypt("XXACG", &Encoding::new(Alphabet::ascii())).unwrap();
    let run = plan.run(simulator::server_key(), &read, &text, &Options::new().cutoff(4)).unwrap();
    assert_eq!(simulator::decrypt(&run.result).unwrap(), 4);
}

#[test]
fn declared_symbols_are_enforced_even_where_only_equality_is_left() {
    let plan =
        compile("R(a, b) { symbols 0..=1; D[0] = 0; D[i] = D[i-1] + abs(a[i] - b[i]); }").unwrap();
    let run = |max, other: u32| {
        let own = simulator::encrypt(&[0], &Encoding::new(Alphabet::integers(max))).unwrap();
        plan.run(simulator::server_key(), &own, &[other], &Options::new())
    };
    crate::refuses(run(1, 9), "the number 9");
    crate::refuses(run(15, 1), "alphabets differ");
}

#[test]
fn a_symbol_before_the_start_is_guarded_or_equals_nothing() {
    let count = |input: &str, a: &str, b: &str| {
        let source = format!(
            "R(a, b) {{ symbols \"ACGT\"; input x = {input}; table T = x; result sum(T); }}"
        );
        compile(&source).map(|plan| plan.clear(a, b).unwrap())
    };
    assert_eq!(count("i > 1 && a[i] == a[i-1]", "AACC", "G"), Ok(2));
    assert_eq!(count("a[i-1] != b[j]", "AC", "A"), Ok(1));
    for unguarded in ["a[i] == a[i-1]", "b[j-1] != 'A'", "(a[i-1] != b[j]) * b[j]"] {
        crate::refuses(count(unguarded, "A", "A"), "guard it");
    }
}

#[test]
fn the_rounding_of_a_constant_state_does_not_grow() {
    let source = "R(a, b) { input eq = a[i] == b[j]; state s: 1..=2 from left, border 1;
        table T = 3 * (s == 2), key = s, ring = 18; table U = eq && s == 2;
        next s = 2 * s - T; result sum(U); }";
    check(&compile(source).unwrap(), ("a", &"a".repeat(200)), None, 100, source);
}

#[test]
fn long_padding_against_an_empty_string_is_counted() {
    let encoding = Encoding::new(Alphabet::ascii()).compact().pad(100_000);
    let text = simulator::encrypt("abc", &encoding).unwrap();
    let run = leuvenshtein::algorithms::Leuvenshtein::run(
        simulator::server_key(),
        &text,
        "",
        &Options::new(),
    );
    assert_eq!(simulator::decrypt(&run.unwrap().result).unwrap(), 3);
}

/// tfhe pads at the end, so its strings are reversed.
#[test]
fn the_grid_takes_padding_only_where_reversing_changes_nothing() {
    let dearer_inside = "input eq = a[i] == b[j];
        state dv: -2..=2 from left, border 1; state dh: -2..=2 from above, border 1;
        table P = dv > -2; table Q = dh > -2; table T = P && Q && !eq;
        next dv = T - dh; next dh = T - dv; result corner(dv, dh); allow cap;";
    let gaps = |down: &str| {
        format!(
            "D[i][0] = i; D[0][j] = j;
            D[i][j] = min(D[i-1][j] + {down}, D[i][j-1] + 1, D[i-1][j-1] + (a[i] != b[j]));"
        )
    };
    let takes = |body: &str| compile(&format!("R(a, b) {{ {body} }}")).unwrap().explain().padding;
    assert!(takes(&gaps("1")));
    assert!(!takes(dearer_inside) && !takes(&gaps("2")) && !takes(&gaps("1 + (a[i] != b[j])")));
    // No best path deletes where the symbols are equal, so this is Levenshtein again.
    assert!(takes(&gaps("1 + (a[i] == b[j])")));
}

#[test]
fn padding_is_refused_where_a_state_of_zero_is_a_step() {
    let shifted = compile(
        "R(a, b) { input eq = a[i] == b[j];
        state u: -2..=0 from left, border 0; state w: 0..=2 from above, border 2;
        table T = min(2 - 2 * eq, u + 2, w);
        next u = T - w; next w = T - u; result corner(u + 1, w - 1); allow band; }",
    )
    .unwrap();
    check(&shifted, ("a", "abc"), None, 2, "shifted");
    let padded = Encoding::new(Alphabet::ascii()).pad(3);
    let [a, b] = ["a", "abc"].map(|text| simulator::encrypt(text, &padded).unwrap());
    crate::refuses(shifted.run(simulator::server_key(), &a, &b, &Options::new()), "padd");
}

#[test]
fn a_product_of_many_cells_can_be_any_number() {
    let source = "R(a, b) { D[i][0] = 1; D[0][j] = 1; D[i][j] =
        if D[i-1][j] * D[i][j-1] * D[i-1][j-1] == 1 { (a[i] == b[j]) - 1 } else { 0 }; }";
    check(&compile(source).unwrap(), ("x", "y"), Some(1), -1, source);
}

/// Factors such as 585, which is 1111 in base 8, pile one digit up in a column.
#[test]
fn a_digit_that_stands_in_a_column_many_times_is_carried() {
    for factor in [85, 341, 585, 1023, 4681] {
        let source = format!(
            "R(a, b) {{ D[i][0] = i; D[0][j] = 0; D[i][j] = D[i-1][j-1] + {factor}
            * (if D[i-1][j] < D[i][j-1] {{ {factor} * (a[i] == b[j]) }} else {{ 0 }}); }}"
        );
        let plan = compile(&source).unwrap();
        for pair in [("ab", "bb"), ("abb", "abb"), ("bab", "aab")] {
            check(&plan, pair, None, plan.clear(pair.0, pair.1).unwrap(), &source);
        }
    }
}

#[test]
fn a_band_or_padding_takes_the_refreshes_that_a_promise_did_not_foresee() {
    let declare = |key: &str, rest: &str| {
        let source = format!(
            "R(a, b) {{ input eq = a[i] == b[j]; state dv: -1..=1 from left, border 1;
            state dh: -1..=1 from above, border 1; table MIN = 1 + min(-eq, dv, dh) {key};
            next dv = MIN - dh; next dh = MIN - dv; result corner(dv, dh); allow band, cap; {rest} }}"
        );
        compile(&source).unwrap()
    };
    let key = ", key = (1 - dv) + 3 * (1 + dh) + 9 * eq, ring = 32";
    let roomy = declare(key, "failure 2^-40; no refresh up to 206;");
    let (searched, compact) =
        (declare("", "no refresh up to 101;"), Encoding::new(Alphabet::ascii()).compact());
    for (plan, length, encoding, options) in [
        (roomy, 206, compact.clone(), Options::new().cutoff(2)),
        (searched, 100, compact.pad(101), Options::new()),
    ] {
        let texts = ["a".repeat(length), "b".to_owned() + &"a".repeat(length - 1)];
        let [a, b] = texts.map(|text| simulator::encrypt(&text, &encoding).unwrap());
        let run = plan.run(simulator::server_key(), &a, &b, &options).unwrap();
        assert_eq!(simulator::decrypt(&run.result).unwrap(), 1);
        assert!(run.stats.refreshes > 0, "{length}");
    }
}

#[test]
fn a_matrix_in_a_branch_that_is_never_taken_changes_no_cost() {
    let source = r#"R(a, b) { symbols "AB"; const OLD = 0; const C = [[2, 3], [3, 4]];
        D[i][0] = 0; D[0][j] = 0; D[i][j] = min(D[i-1][j] + 1, D[i][j-1] + 1,
        if OLD { D[i-1][j-1] + C[a[i-1]][b[j]] } else { D[i-1][j-1] + 2 }); }"#;
    let plan = compile(source).unwrap();
    assert_eq!([("A", "A"), ("ABA", "BBAB")].map(|(a, b)| plan.clear(a, b).unwrap()), [1, 3]);
}
