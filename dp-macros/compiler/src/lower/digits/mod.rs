//! The ways to compute a cell in digits. The planner counts each, and keeps the cheapest.

mod absolute;
mod outline;
mod relative;
mod slices;

pub use absolute::{absolute, absolute_in_band};
pub use outline::Outline;
pub use relative::relative;
pub use slices::slices;
