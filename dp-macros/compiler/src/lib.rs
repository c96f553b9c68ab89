//! The compiler behind `recurrence!` and `table!`.
//!
//! ```text
//! tokens → syntax → scope → declared │ textbook → planner → expand
//!          parse    resolve  check the │ derive the  rings, keys
//!                   names    tables    │ tables      and noise
//! ```
//!
//! This crate is internal and promises no stability. Depend on `dp-runtime`.

mod declared;
mod diagnostics;
mod domain;
mod emit;
mod expand;
mod expr;
mod guards;
mod inputs;
mod planner;
mod scope;
mod settings;
mod syntax;
mod textbook;

use diagnostics::{Checked, Diagnostics};
use dp_plan::{Function, Plan};
use proc_macro2::TokenStream;
use settings::Settings;
use syntax::{Declaration, Header};

/// Compiles the body of a `recurrence!` to its plan.
pub fn compile_recurrence(tokens: TokenStream) -> syn::Result<Plan> {
    let (header, rest) = syntax::header(tokens)?;
    recurrence(&header, rest)
}

/// Compiles the body of a `table!`.
pub fn compile_table(tokens: TokenStream) -> syn::Result<Function> {
    let (header, rest) = syntax::header(tokens)?;
    table(&header, rest)
}

/// Compiles the body of a `recurrence!` to Rust.
pub fn expand_recurrence(tokens: TokenStream) -> TokenStream {
    match syntax::header(tokens) {
        Ok((header, rest)) => expand::recurrence(&header, recurrence(&header, rest)),
        Err(error) => error.into_compile_error(),
    }
}

/// Compiles the body of a `table!` to Rust.
pub fn expand_table(tokens: TokenStream) -> TokenStream {
    match syntax::header(tokens) {
        Ok((header, rest)) => expand::table(&header, table(&header, rest)),
        Err(error) => error.into_compile_error(),
    }
}

fn recurrence(header: &Header, rest: TokenStream) -> syn::Result<Plan> {
    Diagnostics::collect(|errors| {
        let declaration = syntax::declaration(&header.name, rest, errors)?;
        lower(&declaration, errors)
    })
}

fn lower(declaration: &Declaration, errors: &Diagnostics) -> Checked<Plan> {
    let settings = Settings::read(declaration, errors)?;
    let plan = if declaration.equations.is_empty() {
        declared::lower(declaration, &settings, errors)?
    } else {
        textbook::lower(declaration, &settings, errors)?
    };
    settings.check_cost(&plan, errors)?;
    Ok(plan)
}

fn table(header: &Header, rest: TokenStream) -> syn::Result<Function> {
    Diagnostics::collect(|errors| {
        let table = syntax::lone_table(&header.name, rest, errors)?;
        declared::function(&table, &scope::Scope::new(errors), dp_plan::Policy::default())
    })
}
