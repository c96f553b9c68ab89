//! A cell's inputs, from whichever forms its two symbols are in.

mod compact;
mod reader;

pub use reader::Reader;
