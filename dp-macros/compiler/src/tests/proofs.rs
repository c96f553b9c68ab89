use super::fixture::{AFFINE, LEVENSHTEIN, WRITTEN_TABLE, compile, plan, system};
use crate::analyse::factor::Reduced;
use crate::analyse::spreads::{self, Question};
use crate::expr::Neighbour;
use dp_plan::{INFINITY, Interval, Kernel, Plan};

fn as_data(plan: &Plan) -> String {
    serde_json::to_string(plan).unwrap()
}

fn with_borders(borders: &str, cell: &str) -> String {
    let cell = cell.replace("UP", "D[i-1][j]").replace("LEFT", "D[i][j-1]");
    format!("{borders} result D[m][n]; D[i][j] = {};", cell.replace("DIAGONAL", "D[i-1][j-1]"))
}

#[test]
fn every_spelling_of_levenshtein_gets_one_plan() {
    let expected = plan(LEVENSHTEIN);
    assert!(expected.bounds.is_some_and(|bounds| bounds.band && bounds.cap));
    assert!(expected.grid_takes_padding());
    for cell in [
        "if a[i] == b[j] { DIAGONAL } else { 1 + min(UP, LEFT, DIAGONAL) }",
        "if b[j] != a[i] { min(DIAGONAL, min(LEFT, UP)) + 1 } else { DIAGONAL }",
        "1 + min(LEFT, UP, DIAGONAL - (a[i] == b[j]))",
        "-max(-UP - 1, -LEFT - 1, -DIAGONAL - (a[i] != b[j]))",
        "DIAGONAL + (a[i] != b[j] && UP >= DIAGONAL && LEFT >= DIAGONAL)",
        "min(if UP < LEFT { UP } else { LEFT } + 1, DIAGONAL + 1 - (a[i] == b[j]))",
        "min((UP + LEFT - max(UP, LEFT)) + 1, DIAGONAL + (a[i] != b[j]))",
        "if a[i] == b[j] { DIAGONAL } else { N[i][j] }; N[i][j] = 1 + min(UP, LEFT, DIAGONAL)",
    ] {
        let spelled = plan(&with_borders("D[i][0] = i; D[0][j] = j;", cell));
        assert_eq!(as_data(&spelled), as_data(&expected), "{cell}");
    }
}

#[test]
fn spellings_of_other_functions_get_one_plan_too() {
    let swap = "if i > 1 && j > 1 && a[i] == b[j-1] && a[i-1] == b[j] { D[i-2][j-2] } else { inf }";
    let plain = "min(UP + 1, LEFT + 1, DIAGONAL + (a[i] != b[j])";
    for (borders, first, second) in [
        (
            "D[i][0] = 0; D[0][j] = 0;",
            "max(UP, LEFT, DIAGONAL + (a[i] == b[j]))".to_owned(),
            "if a[i] == b[j] { DIAGONAL + 1 } else { max(UP, LEFT) }".to_owned(),
        ),
        (
            "D[i][0] = 20 * i; D[0][j] = 10 * j;",
            "min(UP + 20, LEFT + 10, DIAGONAL + 20 * (a[i] != b[j]))".to_owned(),
            "if a[i] == b[j] { DIAGONAL } else { min(UP + 10, LEFT, DIAGONAL + 10) + 10 }"
                .to_owned(),
        ),
        (
            "D[i][0] = i; D[0][j] = j;",
            format!("{plain}, {})", swap.replace("j-2]", "j-2] + 1")),
            format!(
                "if a[i] == b[j] {{ DIAGONAL }} else {{ 1 + min(UP, LEFT, DIAGONAL, {swap}) }}"
            ),
        ),
    ] {
        let [first, second] = [first, second].map(|cell| plan(&with_borders(borders, &cell)));
        assert_eq!(first.to_string(), second.to_string());
    }
}

#[test]
fn what_only_looks_like_a_shortest_path_gets_no_band() {
    for cell in [
        "min(UP + 1, LEFT + 1, DIAGONAL - (a[i] == b[j]))",
        "if a[i] == b[j] { DIAGONAL } else { 1 + max(UP, LEFT) }",
        "if UP < DIAGONAL { LEFT + 1 } else { UP + (a[i] != b[j]) }",
    ] {
        assert!(plan(&with_borders("D[i][0] = i; D[0][j] = j;", cell)).bounds.is_none(), "{cell}");
    }
}

#[test]
fn a_result_that_is_never_finite_is_refused() {
    let cell = "D[i][j] = (a[i] != b[j]) + min(D[i-1][j], D[i][j-1], D[i-1][j-1]);";
    for (borders, is_refused) in [
        ("D[0][0] = 0; D[i][0] = -inf; D[0][j] = -inf;", true),
        ("D[0][0] = 0; D[i][0] = i; D[0][j] = -inf; result min(D[m][..]);", true),
        ("D[i][0] = inf; D[0][j] = inf;", true),
        ("D[0][0] = 0; D[i][0] = inf; D[0][j] = inf; result max(D[..][..]);", true),
        ("D[0][0] = 0; D[i][0] = inf; D[0][j] = inf; result min(D[..][..]);", false),
        ("D[0][0] = 0; D[i][0] = inf; D[0][j] = inf;", false),
    ] {
        let error = compile(&format!("{borders} {cell}")).outcome.err();
        assert_eq!(error.is_some(), is_refused, "{borders}");
        assert!(error.is_none_or(|error| error.to_string().contains("infinite for all")));
    }
}

#[test]
fn a_common_factor_is_found_in_costs_and_borders() {
    for (cell, factor) in [
        ("min(UP + 6, LEFT + 12, DIAGONAL + S[a[i]][b[j]])", 3),
        ("max(UP - 6, if a[i] == b[j] { DIAGONAL + 4 } else { 0 })", 2),
        ("if UP > LEFT + 6 { UP } else { DIAGONAL + 12 * (a[i] != b[j]) }", 6),
        ("if UP > LEFT + 1 { UP } else { DIAGONAL + 6 }", 1),
        ("UP + 6 * (LEFT > DIAGONAL) + (LEFT == UP)", 1),
        ("UP * LEFT + 6", 1),
    ] {
        let borders = "symbols 0..=1; const S = [[0, 3], [9, 6]]; D[i][0] = 6 * i; D[0][j] = 0;";
        assert_eq!(Reduced::of(&system(&with_borders(borders, cell))).factor, factor, "{cell}");
    }
}

#[test]
fn a_noisier_kernel_is_certified_only_within_budget_and_promise() {
    let kernels = |body: &str| plan(body).cell().unwrap().kernels.clone();
    let free = kernels(WRITTEN_TABLE);
    assert_eq!(free.iter().map(|own| own.kernel).collect::<Vec<_>>(), Kernel::ALL);
    // The key's variance at cell (n, n) is 26 (n - 1) outputs of the kernel, and 1 for the input.
    for certificate in &free {
        let steps =
            (dp_plan::noise::budget(18, 128) - 1.0) / (26.0 * certificate.kernel.variance());
        assert_eq!(certificate.refresh_period, Some(steps as usize + 1));
    }
    assert_eq!(kernels(&format!("{WRITTEN_TABLE} no refresh up to 100;")).len(), 1);
    assert_eq!(kernels(&format!("{WRITTEN_TABLE} no refresh up to 10;")).len(), 2);
    // From fresh states this key has variance 37 of the 40 that its ring allows.
    let loud = "input eq = a[i] == b[j]; state s: 0..=1 from left, border 0;
        table T = s != eq, key = 6 * s + eq, ring = 32; next s = T; result sum(T);";
    assert_eq!(kernels(loud).len(), 1);
}

/// The range of `D[i][j] - D[i-1][j]`.
fn vertical_difference(body: &str) -> Interval {
    let system = system(body);
    let value = |up| Neighbour { matrix: system.result, up, left: 0 };
    spreads::prove(&system, &[Question { value: value(0), less: Some(value(1)) }])[0]
}

#[test]
fn differences_are_bounded_at_any_size_of_costs() {
    let cell = "min(UP + 70001, LEFT + 503, DIAGONAL + 997 * (a[i] != b[j]))";
    let weighted = with_borders("D[i][0] = 70001 * i; D[0][j] = 503 * j;", cell);
    assert_eq!(vertical_difference(&weighted), Interval::new(-503, 70001));
    // Opening a gap, and its first symbol, is the most that a row can add or save.
    let affine = AFFINE.replace("2 +", "1000 +").replace("+ 2)", "+ 1000)");
    assert_eq!(vertical_difference(&affine), Interval::new(-1001, 1001));
}

#[test]
fn a_difference_that_can_grow_gets_no_bound() {
    let cell = "(a[i] != b[j]) + min(UP, LEFT, DIAGONAL)";
    let warping = with_borders("D[0][0] = 0; D[i][0] = inf; D[0][j] = inf;", cell);
    assert_eq!(vertical_difference(&warping).low, -INFINITY);
    let rows_apart = with_borders("D[i][0] = 0; D[0][j] = 0;", "LEFT + (a[i] != b[j])");
    assert_eq!(vertical_difference(&rows_apart), Interval::ALL);
}

#[test]
fn a_limit_on_bootstraps_holds_for_digits() {
    let cell = "min(UP + 17, LEFT + 19, DIAGONAL + 23 * (a[i] != b[j]))";
    let weighted = with_borders("D[i][0] = 17 * i; D[0][j] = 19 * j;", cell);
    let dp_plan::Lowering::Digits(digits) = plan(&weighted).lowering else { panic!("tables") };
    let most = digits.main().cost.most.unwrap();
    let limited = |limit| compile(&format!("{weighted} at most {limit} bootstraps;")).outcome;
    assert!(limited(most).is_ok());
    assert!(limited(most - 1).unwrap_err().to_string().contains(&format!("takes {most}")));
}
