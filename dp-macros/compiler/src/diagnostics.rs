//! Errors are collected, so that a user sees all the independent ones at once.

use proc_macro2::{Ident, Span};
use std::cell::RefCell;
use std::fmt::{self, Display};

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

    pub fn ends(self) -> [Span; 2] {
        [self.first, self.last]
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

/// A warning or an error. An error may go unrecorded, if another ring or key avoids it.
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

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nhelp: {}", self.message, self.help)
    }
}

#[derive(Default)]
pub struct Diagnostics {
    errors: RefCell<Vec<Problem>>,
    warnings: RefCell<Vec<Problem>>,
}

/// What a run of the compiler gives.
pub struct Compiled<T> {
    pub outcome: syn::Result<T>,
    pub warnings: Vec<Problem>,
}

impl Diagnostics {
    /// Runs a pass, and fails if it recorded an error.
    pub fn collect<T>(pass: impl FnOnce(&Self) -> Checked<T>) -> Compiled<T> {
        let diagnostics = Self::default();
        let outcome = pass(&diagnostics);
        let mut errors = diagnostics.errors.into_inner().into_iter().map(|problem| {
            let ends = problem.place.ends().map(|at| Ident::new("end", at));
            syn::Error::new_spanned(quote::quote!(#(#ends)*), problem)
        });
        match (errors.next(), outcome) {
            (None, Ok(value)) => {
                Compiled { outcome: Ok(value), warnings: diagnostics.warnings.into_inner() }
            }
            (None, Err(Reported(()))) => unreachable!("only `report` makes a `Reported`"),
            (Some(mut first), _) => {
                first.extend(errors);
                Compiled { outcome: Err(first), warnings: Vec::new() }
            }
        }
    }

    pub fn report(&self, problem: Problem) -> Reported {
        self.errors.borrow_mut().push(problem);
        Reported(())
    }

    /// Reports every reason for a rejection, of which there is at least one.
    pub fn report_all(&self, problems: Vec<Problem>) -> Reported {
        assert!(!problems.is_empty(), "a rejection has a reason");
        self.errors.borrow_mut().extend(problems);
        Reported(())
    }

    /// For what compiles, but may not mean what its writer thinks.
    pub fn warn(&self, place: impl Into<Place>, message: impl Display, help: impl Display) {
        self.warnings.borrow_mut().push(Problem::new(place, message, help));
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
