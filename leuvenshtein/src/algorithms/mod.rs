//! The declarations. Each type's page shows the plan that it compiles to.
//!
//! They compare symbols exactly as given. [`Comparison`](crate::Comparison) picks one of them, and
//! prepares clear text as the encrypted text was prepared.

mod alignments;
mod baselines;
mod leuvenshtein;
mod metrics;

pub use alignments::{Alignment, HammingAlignment, IndelAlignment, InfixAlignment, InfixEnd};
pub use baselines::{Myers, WagnerFischer};
pub use leuvenshtein::{Leuvenshtein, Paper, PaperFirstKey};
pub use metrics::{Hamming, Indel, Infix, Osa};
