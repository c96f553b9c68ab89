//! The macros, and the outline of what their expansions name in `dp-runtime`. With it the cases
//! type-check as they would for a user, without compiling tfhe a second time.

#![allow(missing_docs)]

pub use dp_macros::{recurrence, table};

pub type Result<T> = std::result::Result<T, Never>;
pub struct EncryptedScore;
pub struct Never;
pub struct Options;
pub struct Plan;
pub struct Run<T>(pub T);
pub struct ServerKey;
pub struct Table;
pub struct Text<'a>(pub &'a str);

impl Text<'_> {
    pub fn none() -> Self {
        Self("")
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(text)
    }
}

impl Plan {
    pub fn run<A, B>(&self, _: &ServerKey, _: A, _: B, _: &Options) -> Result<Run<EncryptedScore>> {
        Err(Never)
    }

    pub fn clear<A, B>(&self, _: A, _: B) -> Result<i64> {
        Err(Never)
    }
}

pub mod __private {
    pub fn plan(_: &str) -> super::Plan {
        super::Plan
    }

    pub fn table(_: &str) -> super::Table {
        super::Table
    }
}
