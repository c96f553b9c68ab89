use super::fixture::compile;

#[track_caller]
fn warns(body: &str, words: Option<&str>) {
    let compiled = compile(body);
    compiled.outcome.unwrap_or_else(|error| panic!("{error}\n{body}"));
    let messages: Vec<String> = compiled.warnings.iter().map(ToString::to_string).collect();
    assert_eq!(messages.len(), usize::from(words.is_some()), "{body}\n{messages:?}");
    assert!(words.is_none_or(|words| messages[0].contains(words)), "{body}\n{messages:?}");
}

fn count(symbols: &str, term: &str) -> String {
    format!("symbols {symbols}; V[0] = 0; V[i] = V[i-1] + ({term});")
}

#[test]
fn logical_operators_warn_only_where_bits_would_differ() {
    for (term, words) in [
        ("a[i] & 1", Some("bitand")),
        ("a[i] | b[i]", Some("bitor")),
        ("!a[i]", Some("-1 - x")),
        ("if a[i] { 2 } else { 0 }", Some("anything but 0")),
        ("a[i] && b[i] > 1", Some("anything but 0")),
        ("6 & 3", Some("bitand")),
        ("a[i] % 2 & (b[i] > 1)", None),
        ("!(a[i] == b[i]) | (a[i] > 1)", None),
        ("bitand(a[i], 1) + bitor(a[i], b[i]) + bitxor(b[i], 2)", None),
    ] {
        warns(&count("0..=3", term), words);
    }
    warns(&count("0..=1", "!a[i] & b[i]"), None);
}

#[test]
fn matrices_states_and_tables_of_bits_are_told_from_wider_ones() {
    let matches = |start: &str| {
        format!(
            "M[i][0] = 0; M[0][j] = {start}; M[0][0] = 1; M[i][j] = M[i][j-1] | (M[i-1][j-1] && a[i] == b[j]);"
        )
    };
    warns(&matches("1"), None);
    warns(&matches("j").replace("&& a[i] == b[j]", "> 0"), Some("bitor"));
    let table = |high: u8| {
        format!(
            "input eq = a[i] == b[j]; state s: 0..=1 from left, border 0;
            table T = {high} * s; table U = T | eq; next s = U; result sum(U);"
        )
    };
    warns(&table(1), None);
    warns(&table(2), Some("bitor"));
}

#[test]
fn letters_warn_where_code_points_would_differ() {
    for (letters, term, words) in [
        ("\"ACGT\"", "a[i] - 'A'", Some("place in `symbols`")),
        ("\"ACGT\"", "a[i] == 65", Some("place in `symbols`")),
        ("\"TGCA\"", "a[i] < b[i]", Some("place in `symbols`")),
        ("\"ACGT\"", "a[i] < 'G' && a[i] != b[i]", None),
        ("\"0123\"", "a[i] - '0'", None),
    ] {
        warns(&count(letters, term), words);
    }
}

#[test]
fn suffixes_lengths_and_counting_from_zero_warn() {
    warns(&count("0..=3", "a[i] - 2u8"), Some("suffix `u8`"));
    warns(
        &format!("const m = 3; {} result V[m];", count("0..=3", "a[i]")),
        Some("string's length"),
    );
    warns("input x = a[i-1] == b[j]; table T = x; result sum(T);", Some("last symbol of `a`"));
}

#[test]
fn arithmetic_with_no_meaning_on_infinity_warns() {
    let grid = |cell: &str| format!("D[0][0] = 0; D[i][0] = inf; D[0][j] = inf; D[i][j] = {cell};");
    warns(&grid("min(D[i-1][j-1], D[i-1][j] - D[i][j-1])"), Some("inf - inf"));
    warns(&grid("min(D[i-1][j-1], (a[i] != b[j]) * D[i-1][j])"), Some("0 * inf"));
    warns(&grid("min(D[i-1][j-1] + 0 * inf, D[i-1][j])"), Some("0 * inf"));
    warns(&grid("min(D[i-1][j-1], 2 * D[i-1][j]) + (a[i] != b[j])"), None);
    warns(
        &grid("if i > 2 { D[i][j-1] } else { D[i-1][j-1] }"),
        Some("infinite for all strings of"),
    );
}

#[test]
fn a_bound_that_multiplies_warns_that_only_short_strings_run() {
    let pairs = |cells: &str| format!("D[i][0] = 0; D[0][j] = 0; {cells}");
    let summed = "D[i][j] = D[i-1][j] + D[i][j-1] - D[i-1][j-1] + (a[i] == b[j]);";
    warns(&pairs(summed), Some("only on short strings"));
    let by_rows = "R[i][0] = 0; R[i][j] = R[i][j-1] + (a[i] == b[j]);
        D[i][j] = D[i-1][j] + R[i][j]; result D[m][n];";
    warns(&pairs(by_rows), None);
}
