//! Runs plans **with no encryption**, for tests and for counting costs.
//!
//! The simulator goes through the same engines as an encrypted run: the same tables on the same
//! rings, the same refreshes, the same checks of exact noise. Only the masks are missing, so it is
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

use crate::error::Result;
use crate::keys::Source;
use crate::store::Store;
use crate::{
    Encoding, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, KeyId, List, Matches,
    ServerKey, Text,
};
use std::sync::LazyLock;

/// Stands in for a server key.
pub fn server_key() -> &'static ServerKey {
    static KEY: LazyLock<ServerKey> =
        LazyLock::new(|| ServerKey::new(KeyId::SIMULATED, Source::Simulated));
    &KEY
}

/// Stands in for [`ClientKey::encrypt`](crate::ClientKey::encrypt). The text stays clear.
pub fn encrypt<'t>(text: impl Into<Text<'t>>, encoding: &Encoding) -> Result<EncryptedText> {
    Store::of_text(text.into(), encoding, None).map(EncryptedText)
}

/// Stands in for [`ClientKey::encrypt_list`](crate::ClientKey::encrypt_list). The list stays clear.
pub fn encrypt_list<'t>(list: impl Into<List<'t>>, encoding: &Encoding) -> Result<EncryptedList> {
    Store::of_list(&list.into(), encoding, None).map(EncryptedList)
}

/// Stands in for [`ClientKey::decrypt`](crate::ClientKey::decrypt).
pub fn decrypt(score: &EncryptedScore) -> Result<i64> {
    score.decrypt(None)
}

/// Stands in for [`ClientKey::decrypt_matches`](crate::ClientKey::decrypt_matches).
pub fn decrypt_matches(matches: &EncryptedMatches) -> Result<Matches> {
    matches.decrypt(None)
}
