//! The name of a person, company or vessel, as screening compares it.
//!
//! Text becomes letters, then the words of a name, each in one spelling. A query is
//! those words run together. An entry of a clear list is searched in several forms.
//!
//! Client and server must agree, even across releases. So any change in this folder that changes
//! what a name becomes is a new version, which stands beside this one.

mod forms;
mod letters;
mod name;
mod spelling;
mod vocabulary;

pub use forms::{Placement, forms, query};

pub const VERSION: u32 = 1;

/// Six-bit codes for what a prepared name can hold. A common letter is told from all others by
/// its first four or five bits, which shortens a search.
pub fn codes() -> Vec<(char, u32)> {
    const ROOM: [(&str, u32); 3] = [("aeinors", 4), ("dhklmtu", 2), ("bcfgpvxz.0123456789", 1)];
    let (mut codes, mut code) = (Vec::new(), 64);
    for (letters, room) in ROOM {
        for letter in letters.chars() {
            code -= room;
            codes.push((letter, code));
        }
    }
    codes
}
