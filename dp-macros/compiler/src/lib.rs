//! The compiler behind `recurrence!` and `table!`. Each stage uses only those before it, and
//! `driver` runs them in order.
//!
//! ```text
//! syntax → resolve   → analyse → lower     → planner     → codegen
//! tokens   names and   every     tables or   rings, keys   Rust
//! to tree  constants   proof     digits      and noise
//! ```
//!
//! This crate is internal and promises no stability. Depend on `dp-runtime`.

mod analyse;
mod codegen;
mod diagnostics;
mod domain;
mod driver;
mod expr;
mod lower;
mod planner;
mod resolve;
mod syntax;
#[cfg(test)]
mod tests;

use diagnostics::Diagnostics;
use dp_plan::{Function, Plan};
use proc_macro2::TokenStream;

/// Compiles the body of a `recurrence!` to its plan.
pub fn compile_recurrence(tokens: TokenStream) -> syn::Result<Plan> {
    let (header, rest) = syntax::header(tokens)?;
    Diagnostics::collect(|errors| driver::recurrence(&header, rest, errors)).outcome
}

/// Compiles the body of a `table!`.
pub fn compile_table(tokens: TokenStream) -> syn::Result<Function> {
    let (header, rest) = syntax::header(tokens)?;
    Diagnostics::collect(|errors| driver::table(&header, rest, errors)).outcome
}

/// Compiles the body of a `recurrence!` to Rust.
pub fn expand_recurrence(tokens: TokenStream) -> TokenStream {
    match syntax::header(tokens) {
        Ok((header, rest)) => {
            let plan = Diagnostics::collect(|errors| driver::recurrence(&header, rest, errors));
            codegen::recurrence(&header, plan)
        }
        Err(error) => error.into_compile_error(),
    }
}

/// Compiles the body of a `table!` to Rust.
pub fn expand_table(tokens: TokenStream) -> TokenStream {
    match syntax::header(tokens) {
        Ok((header, rest)) => {
            let function = Diagnostics::collect(|errors| driver::table(&header, rest, errors));
            codegen::table(&header, function)
        }
        Err(error) => error.into_compile_error(),
    }
}
