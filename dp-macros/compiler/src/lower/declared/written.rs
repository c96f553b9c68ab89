//! The `result` clause of the table form, as written.

use super::clauses::{linear, refuse_strings};
use crate::diagnostics::{Checked, Place, all};
use crate::resolve::scope::Scope;
use crate::syntax::{Declaration, TermKind};
use dp_plan::{Extreme, Linear, TotalKind};

pub struct Written {
    pub place: Place,
    pub kind: TotalKind,
    /// Two differences, or the term of a sum.
    pub forms: Vec<Linear>,
}

impl Written {
    pub fn read(declaration: &Declaration, scope: &Scope) -> Checked<Self> {
        const HELP: &str = "write `result corner(dv, dh);`, `min_last_row(dv, dh)`, \
                            `max_last_row(dv, dh)` or `sum(term)`";
        let errors = scope.errors;
        let Some([term, ..]) = declaration.result.as_deref() else {
            return Err(errors.error(&declaration.name, "this recurrence has no result", HELP));
        };
        let unknown = || errors.error(term.place, "this is not a result", HELP);
        let TermKind::Call(name, arguments) = &term.kind else { return Err(unknown()) };
        let kind = match (name.to_string().as_str(), arguments.len()) {
            ("corner", 2) => TotalKind::Diagonal,
            ("min_last_row", 2) => TotalKind::LastRow(Extreme::Min),
            ("max_last_row", 2) => TotalKind::LastRow(Extreme::Max),
            ("sum", 1) => TotalKind::Everywhere,
            _ => return Err(unknown()),
        };
        let forms = all(arguments.iter().map(|term| {
            let expr = refuse_strings(scope.resolve(term)?, errors)?;
            linear(&expr, term.place, "a result", errors)
        }))?;
        Ok(Self { place: term.place, kind, forms })
    }
}
