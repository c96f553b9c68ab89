//! What the compiler hands to the runtime, and the noise model that both hold it to.
//!
//! This crate is internal and promises no stability. Depend on `dp-runtime`.

mod cell;
mod describe;
pub mod digits;
mod interval;
mod kernel;
pub mod noise;
mod plan;
mod program;
mod strings;
mod table;
mod trace;

pub use cell::{Cell, Certificate, Edge, Linear, Lookup, Read, Scale, State, Total, TotalKind};
pub use interval::Interval;
pub use kernel::Kernel;
pub use plan::{Argument, Function, Lowering, Plan, Policy};
pub use program::{
    Border, Bounds, Extreme, INFINITY, Line, Matrix, Op, Program, Reach, add, is_infinite, multiply,
};
pub use strings::{Input, Shape, Symbols};
pub use table::{Clash, Table};
pub use trace::{Move, Question, Results, Switch, TOKEN, Trace};
