//! Declarations that several tests share, and ways to compile them.

use crate::diagnostics::{Compiled, Diagnostics};
use crate::resolve::results::Wanted;
use crate::resolve::settings::Settings;
use crate::resolve::system::System;
use crate::{driver, syntax};
use dp_plan::Plan;

pub const LEVENSHTEIN: &str = "D[i][0] = i; D[0][j] = j;
    D[i][j] = min(D[i-1][j] + 1, D[i][j-1] + 1, D[i-1][j-1] + (a[i] != b[j]));";
pub const AFFINE: &str =
    "D[0][0] = 0; D[i][0] = 2 + i; D[0][j] = 2 + j; E[i][0] = inf; F[0][j] = inf;
    E[i][j] = min(E[i][j-1], D[i][j-1] + 2) + 1; F[i][j] = min(F[i-1][j], D[i-1][j] + 2) + 1;
    D[i][j] = min(E[i][j], F[i][j], D[i-1][j-1] + 2 * (a[i] != b[j])); result D[m][n];";
pub const WRITTEN_TABLE: &str = "input eq = a[i] == b[j];
    state dv: -1..=1 from left, border 1; state dh: -1..=1 from above, border 1;
    table M = 1 + min(-eq, dv, dh); next dv = M - dh; next dh = M - dv;
    result corner(dv, dh); allow band, cap;";

pub fn header(body: &str) -> (syntax::Header, proc_macro2::TokenStream) {
    syntax::header(format!("R(a, b) {{ {body} }}").parse().unwrap()).unwrap()
}

pub fn compile(body: &str) -> Compiled<Plan> {
    let (header, rest) = header(body);
    Diagnostics::collect(|errors| driver::recurrence(&header, rest, errors))
}

#[track_caller]
pub fn plan(body: &str) -> Plan {
    compile(body).outcome.unwrap_or_else(|error| panic!("{error}\n{body}"))
}

pub fn system(body: &str) -> System {
    let (header, rest) = header(body);
    let compiled = Diagnostics::collect(|errors| {
        let declaration = syntax::declaration(&header.name, rest, errors)?;
        let wanted = Wanted::read(&declaration, errors)?;
        System::read(&declaration, &wanted, &Settings::read(&declaration, errors)?)
    });
    compiled.outcome.unwrap()
}
