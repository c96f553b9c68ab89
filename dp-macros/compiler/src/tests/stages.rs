use super::fixture::{AFFINE, LEVENSHTEIN, WRITTEN_TABLE, header, plan, system};
use crate::analyse::differences::Differences;
use crate::analyse::{canonical, tabulation};
use crate::diagnostics::Diagnostics;
use crate::expr::Expr;
use crate::resolve::system::System;
use crate::syntax::{self, Term, TermKind};
use insta::assert_snapshot;
use itertools::Itertools;

fn show_term(term: &Term) -> String {
    let list = |terms: &[Term]| terms.iter().map(show_term).join(" ");
    match &term.kind {
        TermKind::Integer(value) => value.to_string(),
        TermKind::Letter(letter) => format!("{letter:?}"),
        TermKind::Name(name) => name.to_string(),
        TermKind::All => "..".to_owned(),
        TermKind::Array(items) => format!("[{}]", list(items)),
        TermKind::Index(name, items) => format!("{name}[{}]", list(items)),
        TermKind::Call(name, items) => format!("({name} {})", list(items)),
        TermKind::Binary(operator, _, items) => format!("({operator:?} {})", list(&items[..])),
        TermKind::If(items) => format!("(if {})", list(&items[..])),
    }
}

fn show_expr(expr: &Expr, names: &[String]) -> String {
    let children = expr.children().iter().map(|child| show_expr(child, names)).join(" ");
    match expr {
        Expr::Constant(value) => value.to_string(),
        Expr::Variable(variable) => names[*variable].clone(),
        Expr::Read(at, _) => format!("M{}[-{}][-{}]", at.matrix, at.up, at.left),
        Expr::Binary(operator, _) => format!("({operator:?} {children})"),
        Expr::Best(extreme, _) => format!("({extreme:?} {children})"),
        Expr::If(_) => format!("(if {children})"),
        other => panic!("inputs replace {other:?}"),
    }
}

fn show_system(system: &System) -> String {
    let matrices = system.order.iter().map(|&index| {
        let matrix = &system.matrices[index];
        format!(
            "M{index} = {}\n  {:?}",
            show_expr(&matrix.cell, &system.input_names),
            matrix.border
        )
    });
    format!("{:?}\n{}", system.inputs, matrices.format("\n"))
}

/// Without the lines that a faster kernel's measured noise decides.
fn describe(bodies: &[&str]) -> String {
    let text = bodies.iter().map(|body| plan(body)).join("\n");
    text.lines().filter(|line| !line.contains("kernel")).join("\n")
}

#[test]
fn syntax_has_rusts_precedence() {
    let (header, rest) = header(
        "V[i] = -x * 2 % y - 1 - z; V[i] = !p == q & 1 | r + 2 || s < t && u;
         V[i] = if p { 'A' } else if q { S[i - 1][..] } else { min(1, [2]) } + 1;",
    );
    let parsed = Diagnostics::collect(|errors| syntax::declaration(&header.name, rest, errors));
    let equations = parsed.outcome.unwrap().equations;
    assert_snapshot!(equations.iter().map(|equation| show_term(&equation.value)).join("\n"));
}

#[test]
fn resolve_finds_inputs_and_orders_matrices() {
    assert_snapshot!(show_system(&system(AFFINE)));
}

#[test]
fn analyse_rewrites_a_spelling() {
    let written = system(
        "D[i][0] = 2 * i; D[0][j] = j; D[i][j] = if a[i] == b[j] { D[i-1][j-1] }
            else { 1 + min(D[i-1][j] + 1, D[i][j-1], D[i-1][j-1] + 1) };",
    );
    assert_snapshot!(show_system(&canonical::rewrite(&written).unwrap()));
}

#[test]
fn analyse_finds_the_differences_that_occur() {
    let system = system(AFFINE);
    let differences = Differences::derive(&system, None).unwrap();
    let tabulation = tabulation::tabulate(&differences, &system).unwrap();
    let states = differences.states.iter().zip(&tabulation.states);
    let states = states.map(|(state, own)| format!("{}: {} {:?}", state.name, own.range, own.edge));
    assert_snapshot!(format!("{} rows\n{}", tabulation.rows.len(), states.format("\n")));
}

#[test]
fn lower_emits_each_operation_once() {
    let ops = plan(AFFINE).program.ops;
    assert_snapshot!(
        ops.iter().enumerate().map(|(index, op)| format!("{index}: {op:?}")).join("\n")
    );
}

#[test]
fn planner_chooses_rings_and_keys() {
    assert_snapshot!(describe(&[WRITTEN_TABLE, LEVENSHTEIN, AFFINE]));
}

#[test]
fn planner_chooses_a_form_for_digits() {
    let dear_gaps = AFFINE.replace("2 +", "23 +").replace("+ 2)", "+ 23)").replace("2 *", "9 *");
    let local = "H[i][0] = 0; H[0][j] = 0; result max(H[..][..]);
        H[i][j] = max(H[i-1][j] - 2, H[i][j-1] - 2, H[i-1][j-1] + 6 * (a[i] == b[j]) - 2, 0);";
    let bottleneck = "symbols 0..=20; W[0][0] = 0; W[i][0] = inf; W[0][j] = inf;
        W[i][j] = max(abs(a[i] - b[j]), min(W[i-1][j], W[i][j-1], W[i-1][j-1]));";
    assert_snapshot!(describe(&[&dear_gaps, local, bottleneck]));
}

#[test]
fn codegen_defines_the_item_beside_its_errors() {
    assert_snapshot!(crate::expand_recurrence("pub R(a) { V[i] = x; }".parse().unwrap()));
}
