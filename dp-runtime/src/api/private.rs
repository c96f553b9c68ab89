//! What the project's own macros, tests and benchmarks call. Not public API.

pub use crate::crypto::evaluation::{Floor, floor};
pub use crate::crypto::kernel::{Rates, instruction_set};
pub use crate::data::options::Shortcut;
pub use dp_plan::Kernel;

use super::plan::Plan;
use super::table::Table;
use crate::data::options::Options;

const SAME_VERSION: &str = "dp-macros and dp-runtime are pinned to one version";

/// A plan from the macro.
pub fn plan(data: &str) -> Plan {
    Plan(serde_json::from_str(data).expect(SAME_VERSION))
}

/// A table from the macro.
pub fn table(data: &str) -> Table {
    Table(serde_json::from_str(data).expect(SAME_VERSION))
}

/// The options with one optimisation off.
pub fn without(options: Options, shortcut: Shortcut) -> Options {
    options.without(shortcut)
}
