//! The stages in order, for each form of declaration.

mod declared;
mod equations;
mod function;

use crate::diagnostics::{Checked, Diagnostics};
use crate::resolve::scope::Scope;
use crate::resolve::settings::Settings;
use crate::syntax::{self, Header};
use dp_plan::{Function, Plan, Policy};
use proc_macro2::TokenStream;

pub fn recurrence(header: &Header, rest: TokenStream, errors: &Diagnostics) -> Checked<Plan> {
    let declaration = syntax::declaration(&header.name, rest, errors)?;
    let settings = Settings::read(&declaration, errors)?;
    let plan = if declaration.equations.is_empty() {
        declared::compile(&declaration, &settings, errors)?
    } else {
        equations::compile(&declaration, &settings, errors)?
    };
    std::iter::once(&plan)
        .chain(&plan.others)
        .try_for_each(|own| settings.check_cost(own, errors))?;
    Ok(plan)
}

pub fn table(header: &Header, rest: TokenStream, errors: &Diagnostics) -> Checked<Function> {
    let table = syntax::lone_table(&header.name, rest, errors)?;
    function::compile(&table, &Scope::new(errors), Policy::default())
}
