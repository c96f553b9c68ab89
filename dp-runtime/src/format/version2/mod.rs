//! Format version 2. A payload is one of these types in bincode, with integers of fixed size.

mod encoding;
mod key;
mod matches;
mod score;
mod seal;
mod store;

pub use key::{server_key, write_server_key};
pub use matches::{matches, write_matches};
pub use score::{score, write_score};
pub use store::{store, write_store};
