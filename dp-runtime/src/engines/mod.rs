//! The engines, and what they share. Each says whether it applies and what it would cost, and
//! then computes values. None knows of another, or of how values are revealed.

pub mod diagram;
pub mod digits;
pub mod engine;
pub mod evaluate;
pub mod execution;
pub mod finding;
pub mod geometry;
pub mod operand;
pub mod outlet;
pub mod ranges;
pub mod survey;
pub mod symbols;
pub mod tables;
pub mod task;
pub mod trace;
pub mod variants;
pub mod wide;
