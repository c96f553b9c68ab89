//! The stated limits. They hold for what is unpacked, and are checked before memory is taken.

/// The characters of an entry.
pub const ENTRY: usize = 1 << 20;
pub const ENTRIES: usize = 1 << 27;
/// The names in one row.
pub const NAMES: usize = 1 << 12;
/// The bytes of a line, a row or a record.
pub const LINE: usize = 1 << 24;
pub const FILE: u64 = 1 << 32;
/// The bytes of a workbook's sheets. The file itself is held in memory, and may be half as large.
pub const WORKBOOK: u64 = 1 << 29;
/// The bytes of a workbook's strings and styles, which are held unpacked.
pub const WORKBOOK_STRINGS: u64 = 1 << 27;
/// The rows in which a header is looked for, below any title.
pub const TOP: usize = 64;
