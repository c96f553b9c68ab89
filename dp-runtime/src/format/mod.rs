//! Every type that is written to a file. `docs/formats.md` has the layout.
//!
//! Released files must open for ever, so the types in `wire`, `version1` and `version2` never
//! change their fields or the order of their variants. The rest of the crate knows none of them.

mod atomic;
mod container;
mod files;
mod payload;
mod series;
mod version1;
mod version2;
mod wire;

pub use atomic::Overwrite;
pub use container::FileInfo;
pub use files::{inspect, save_keys};
pub use series::{SeriesItem, SeriesReader, SeriesWriter};
