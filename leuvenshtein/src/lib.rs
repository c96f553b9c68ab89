//! Edit distance and fuzzy search on text that the server cannot read.
//!
//! This is the algorithm of *Leuvenshtein: Efficient FHE-based Edit Distance Computation with
//! Single Bootstrap per Cell*, declared through [`dp_runtime::recurrence!`], with what real text
//! needs around it: alphabets, name folding and list readers.
//!
//! With `default-features = false` it builds without the command and the crates that only that needs.
//!
//! ```
//! use leuvenshtein::{Comparison, Normalize, Options, TextOptions, generate_keys};
//!
//! // The client.
//! let (client, server) = generate_keys();
//! let query = TextOptions::new().normalize(Normalize::Name).encrypt(&client, "Estee Lauder")?;
//!
//! // The server, which has only `server` and `query`.
//! let list = ["Estée Lauder", "Eli Lilly", "Este Lauder"].map(String::from);
//! let run = Comparison::new().search(&server, &query, &list[..], &Options::new().cutoff(1))?;
//!
//! // The client again.
//! let found = client.decrypt_matches(&run.result)?.matches;
//! assert_eq!(found.iter().map(|m| (m.index, m.score)).collect::<Vec<_>>(), [(0, Some(0)), (2, Some(1))]);
//! # Ok::<(), leuvenshtein::Error>(())
//! ```

pub mod algorithms;
mod bases;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
mod comparison;
mod error;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod frontend;
mod lists;
mod names;
mod outcome;
mod party;
mod prepared;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod service;
mod text;
mod wiped;

pub use comparison::{Algorithm, Comparison, Entries, Metric, Mode, Side, Strand};
pub use error::{Error, Result};
pub use lists::{Entry, Format, ListError, ListFile, ListOptions, Note, Remedy, Summary};
pub use outcome::{Cigar, Edit, Outcome};
pub use prepared::PreparedList;
pub use text::{Alphabet, Normalize, TextOptions};

pub use dp_runtime;
pub use dp_runtime::{
    ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, Options, Overwrite,
    Reveal, ServerKey, generate_keys,
};
