//! The lowering for values too wide for one table: each is a few digits on one ring.
//!
//! The compiler chooses a [`Form`]: what cells hand on, and the ring and base of the digits. How
//! many digits a value needs can depend on its place in the grid, so a cell's circuit is built
//! from the form when the ranges of its neighbours are known. The compiler builds the same
//! circuits to count them, and the runtime to run them.
//!
//! Every table is fitted to the whole range of its key, and every key is in budget once the
//! digits that the cell reads are refreshed.

mod arithmetic;
mod block;
mod builder;
mod carry;
mod cell;
mod form;
mod grid;
mod number;
mod value;

pub use block::{Layout, Machine, Role, Stored};
pub use form::{Cost, Digits, Form, Start, State, Style};
pub use grid::{Cells, Grid};
