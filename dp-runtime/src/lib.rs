//! Declare a dynamic program; run it on data that the server cannot read.
//!
//! [`recurrence!`] compiles a recurrence to lookup tables for TFHE's bootstrap, and proves while
//! your crate builds that each table fits and that noise stays in budget. This crate holds the
//! keys, ciphertexts and engines that run the result.
//!
//! ```
//! use dp_runtime::{Alphabet, Encoding, Options, generate_keys, recurrence};
//!
//! recurrence! {
//!     /// The length of the longest common subsequence.
//!     pub Lcs(a, b) {
//!         L[i][0] = 0;
//!         L[0][j] = 0;
//!         L[i][j] = if a[i] == b[j] { L[i-1][j-1] + 1 } else { max(L[i-1][j], L[i][j-1]) };
//!     }
//! }
//!
//! let (client, server) = generate_keys();
//! let ascii = Encoding::new(Alphabet::ascii());
//! let (a, b) = (client.encrypt("stone", &ascii)?, client.encrypt("longest", &ascii)?);
//!
//! let run = Lcs::run(&server, &a, &b, &Options::new())?;
//!
//! assert_eq!(client.decrypt(&run.result)?, 3);
//! # Ok::<(), dp_runtime::Error>(())
//! ```
//!
//! - [`ClientKey`] encrypts and decrypts; [`ServerKey`] computes.
//! - [`Plan`] runs pairs and batches, searches lists, and explains itself.
//! - [`simulator`] runs the same plans in the clear, with exact noise, for tests.

// Lets the macros, which name this crate, be used inside it.
extern crate self as dp_runtime;

mod alphabet;
mod circuit;
mod crypto;
mod encoding;
mod engine;
mod error;
mod explain;
mod file;
mod interop;
mod keys;
mod matches;
mod options;
mod plan;
mod score;
pub mod simulator;
mod stats;
mod store;
mod table;
mod text;

pub use alphabet::Alphabet;
pub use encoding::{Encoding, Equality, Form};
pub use error::{Error, Result};
pub use explain::{Explanation, TableInfo};
pub use file::{FileInfo, FileKind, Overwrite, inspect, save_keys};
pub use keys::{ClientKey, KeyId, ServerKey, generate_keys};
pub use matches::{EncryptedMatches, Match, Matches};
pub use options::{Engine, Options, Reveal};
pub use plan::Plan;
pub use score::EncryptedScore;
pub use stats::{CellNoise, Run, Stats};
pub use table::Table;
pub use text::{EncryptedList, EncryptedText, List, Text};

/// The version of tfhe that this crate's keys and integers belong to.
pub use tfhe;

/// Declares a recurrence over one or two strings, as equations or as states and tables.
///
/// It defines a unit struct with three functions:
///
/// | Function | Does |
/// |---|---|
/// | `run(&server_key, a, b, &options)` | [`Plan::run`] |
/// | `clear(a, b)` | [`Plan::clear`] |
/// | `plan()` | Gives the [`Plan`], for everything else |
///
/// `docs/language.md` in the repository is the reference.
///
/// ```
/// dp_runtime::recurrence! {
///     pub Indel(a, b) {
///         D[i][0] = i;
///         D[0][j] = j;
///         D[i][j] = min(
///             D[i-1][j] + 1,
///             D[i][j-1] + 1,
///             D[i-1][j-1] + if a[i] == b[j] { 0 } else { 2 },
///         );
///         at most 1 bootstrap;
///     }
/// }
///
/// assert_eq!(Indel::clear("kitten", "sitting")?, 5);
/// # Ok::<(), dp_runtime::Error>(())
/// ```
pub use dp_macros::recurrence;

/// Declares a lookup table on its own, as a static [`Table`].
///
/// ```
/// dp_runtime::table! {
///     /// Compares two 4-bit digits in one bootstrap.
///     pub EQ(x: 0..=15, y: 0..=15) = x == y, key = x - y, ring = 32;
/// }
///
/// assert_eq!(EQ.clear(&[7, 7])?, 1);
/// # Ok::<(), dp_runtime::Error>(())
/// ```
pub use dp_macros::table;

/// What the project's own macros and benchmarks call. Not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::crypto::kernel::{instruction_set, transforms_of_one_bootstrap};

    const SAME_VERSION: &str = "dp-macros and dp-runtime are pinned to one version";

    pub fn plan(data: &str) -> crate::Plan {
        crate::Plan(serde_json::from_str(data).expect(SAME_VERSION))
    }

    pub fn table(data: &str) -> crate::Table {
        crate::Table(serde_json::from_str(data).expect(SAME_VERSION))
    }
}
