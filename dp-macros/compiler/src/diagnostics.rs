//! Errors are collected, so that a user sees all the independent ones at once.

use proc_macro2::{Ident, Span};
use std::cell::RefCell;
use std::fmt::Display;

/// Proof that an error has been recorded. Passing it up adds no second message.
#[derive(Clone, Copy, Debug)]
pub struct Reported(());

pub type Checked<T> = Result<T, Reported>;

/// A run of tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    first: Span,
    last: Span,
}

impl Place {
    pub fn to(self, end: Self) -> Self {
        Self { first: self.first, last: end.last }
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self { first: span, last: span }
    }
}

impl From<&Ident> for Place {
    fn from(name: &Ident) -> Self {
        name.span().into()
    }
}

/// An error that is not recorded yet, because another ring or key may avoid it.
#[derive(Clone, Debug)]
pub struct Problem {
    pub place: Place,
    pub message: String,
    pub help: String,
}

impl Problem {
    pub fn new(place: impl Into<Place>, message: impl Display, help: impl Display) -> Self {
        Self { place: place.into(), message: message.to_string(), help: help.to_string() }
    }
}

#[derive(Default)]
pub struct Diagnostics(RefCell<Vec<Problem>>);

impl Diagnostics {
    /// Runs a pass, and fails if it recorded anything.
    pub fn collect<T>(pass: impl FnOnce(&Self) -> Checked<T>) -> syn::Result<T> {
        let errors = Self::default();
        let outcome = pass(&errors);
        let mut errors = errors.0.into_inner().into_iter().map(|problem| {
            let ends = [problem.place.first, problem.place.last].map(|at| Ident::new("end", at));
            let message = format!("{}\nhelp: {}", problem.message, problem.help);
            syn::Error::new_spanned(quote::quote!(#(#ends)*), message)
        });
        match (errors.next(), outcome) {
            (None, Ok(value)) => Ok(value),
            (None, Err(Reported(()))) => unreachable!("only `report` makes a `Reported`"),
            (Some(mut first), _) => {
                first.extend(errors);
                Err(first)
            }
        }
    }

    pub fn report(&self, problem: Problem) -> Reported {
        self.0.borrow_mut().push(problem);
        Reported(())
    }

    pub fn error(
        &self,
        place: impl Into<Place>,
        message: impl Display,
        help: impl Display,
    ) -> Reported {
        self.report(Problem::new(place, message, help))
    }
}

/// Like `collect`, but runs every check before it fails.
pub fn all<T>(checks: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    checks.into_iter().collect::<Vec<_>>().into_iter().collect()
}
