//! Decides in the clear which engine computes what, and then has it done.

mod budget;
mod choose;
mod job;
mod pairs;
mod preprocess;
mod report;
mod search;

pub use pairs::{clear, pairs};
pub use preprocess::preprocess;
pub use search::search;
