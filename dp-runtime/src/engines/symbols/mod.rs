//! A cell's inputs, from whichever forms its two symbols are in.

mod compact;
mod digits;
mod reader;
mod related;

pub use reader::Reader;
