//! Runs plans **with no encryption**, for tests and for counting costs.
//!
//! The simulator shares the schedule, the engines and the account of noise with an encrypted run
//! under a new key, so it makes the same choices and counts. Only the backend differs: tables are
//! read through the same accumulators, but symbols come from their clear codes, a diagram is walked
//! along one path, and wide integers are machine integers whose bootstraps are estimated. It is
//! thousands of times faster. What it makes cannot be saved or mixed with real ciphertexts.
//!
//! ```
//! use dp_runtime::{Alphabet, Encoding, Options, recurrence, simulator};
//!
//! recurrence! {
//!     Mismatches(a, b) {
//!         H[0] = 0;
//!         H[i] = H[i-1] + (a[i] != b[i]);
//!     }
//! }
//!
//! let a = simulator::encrypt("karolin", &Encoding::new(Alphabet::ascii()).compact())?;
//! let run = Mismatches::run(simulator::server_key(), &a, "kathrin", &Options::new())?;
//!
//! assert_eq!(simulator::decrypt(&run.result)?, 3);
//! assert_eq!(run.stats.equality_bootstraps, 14);
//! # Ok::<(), dp_runtime::Error>(())
//! ```

use super::client;
use crate::backend::SimulatedClient;
use crate::base::error::Result;
use crate::base::identity::KeyId;
use crate::data::encoding::Encoding;
use crate::data::keys::ServerKey;
use crate::data::list::List;
use crate::data::matches::{EncryptedMatches, Matches};
use crate::data::outcome::Outcome;
use crate::data::score::EncryptedScore;
use crate::data::text::{EncryptedList, EncryptedText, Text};
use crate::output;

/// Stands in for a server key.
pub fn server_key() -> &'static ServerKey {
    static KEY: ServerKey = ServerKey { id: KeyId::SIMULATED, material: None };
    &KEY
}

/// Stands in for [`ClientKey::encrypt`](crate::ClientKey::encrypt). The text stays clear.
pub fn encrypt<'t>(text: impl Into<Text<'t>>, encoding: &Encoding) -> Result<EncryptedText> {
    client::encrypt_text(&SimulatedClient, text.into(), encoding)
}

/// Stands in for [`ClientKey::encrypt_list`](crate::ClientKey::encrypt_list). The list stays clear.
pub fn encrypt_list<'t>(list: impl Into<List<'t>>, encoding: &Encoding) -> Result<EncryptedList> {
    client::encrypt_list(&SimulatedClient, &list.into(), encoding)
}

/// Stands in for [`ClientKey::decrypt`](crate::ClientKey::decrypt).
pub fn decrypt(score: &EncryptedScore) -> Result<i64> {
    output::decrypt::score(score, &SimulatedClient)
}

/// Stands in for [`ClientKey::decrypt_outcome`](crate::ClientKey::decrypt_outcome).
pub fn decrypt_outcome(score: &EncryptedScore) -> Result<Outcome> {
    output::decrypt::outcome(score, &SimulatedClient)
}

/// Stands in for [`ClientKey::decrypt_matches`](crate::ClientKey::decrypt_matches).
pub fn decrypt_matches(matches: &EncryptedMatches) -> Result<Matches> {
    output::decrypt::matches(matches, &SimulatedClient)
}
