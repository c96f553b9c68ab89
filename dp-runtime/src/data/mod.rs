//! Keys, alphabets, texts and results, as plain data.

pub mod alphabet;
pub mod encoding;
pub mod keys;
pub mod list;
pub mod matches;
pub mod options;
pub mod outcome;
pub mod pack;
pub mod relation;
pub mod score;
pub mod seal;
pub mod spelling;
pub mod stats;
pub mod store;
pub mod text;
pub mod trail;
