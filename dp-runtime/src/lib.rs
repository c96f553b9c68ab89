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

// Lets the macros, which name this crate, be used in its tests.
#[cfg(test)]
extern crate self as dp_runtime;

// Each layer uses only those above it.
mod base;

mod crypto;

mod data;

mod format;

mod backend;

mod circuit;

mod engines;

mod output;

mod schedule;

mod api;

pub use api::explain::{Explanation, TableInfo};
pub use api::plan::Plan;
pub use api::simulator;
pub use api::table::Table;
pub use base::error::{Error, Result};
pub use base::identity::KeyId;
pub use base::kind::FileKind;
pub use base::meter::Cancellation;
pub use base::refusal::Refusal;
pub use data::alphabet::Alphabet;
pub use data::encoding::{Encoding, Equality, Form};
pub use data::keys::{ClientKey, ServerKey, generate_keys};
pub use data::list::{List, Rows};
pub use data::matches::{EncryptedMatches, Match, Matches};
pub use data::options::{Engine, Options, Reveal};
pub use data::outcome::{Outcome, Path, Step};
pub use data::score::EncryptedScore;
pub use data::stats::{CellNoise, Decline, EngineOffer, Run, Stats};
pub use data::text::{EncryptedList, EncryptedText, Text};
pub use format::{FileInfo, Overwrite, SeriesItem, SeriesReader, SeriesWriter, inspect, save_keys};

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

#[doc(hidden)]
pub use api::private as __private;
