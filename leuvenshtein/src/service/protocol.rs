//! The names that the service and its client agree on.

use dp_runtime::FileInfo;

pub const HEALTH: &str = "/healthz";
pub const OPENAPI: &str = "/openapi.json";
pub const STATUS: &str = "/v1/status";
pub const SEARCH: &str = "/v1/search";

/// The parameter that names a stored key. All others are options of the search.
pub const KEY: &str = "key";
pub const UNKNOWN_KEY: &str = "unknown_key";

pub const BINARY: &str = "application/octet-stream";
pub const KEY_HEADER: &str = "leuvenshtein-key";
pub const VERSION_HEADER: &str = "leuvenshtein-list-version";
pub const SECONDS_HEADER: &str = "leuvenshtein-seconds";
pub const NOTE_HEADER: &str = "leuvenshtein-note";

/// A key is named by the checksum that ends its file, so no other key can take its name.
pub fn key_name(file: &[u8]) -> String {
    let checksum = &file[file.len().saturating_sub(FileInfo::CHECKSUM)..];
    checksum.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The text in printable ASCII, which fits a header and cannot steer a terminal.
pub fn plain(text: &str) -> String {
    let escape = |mark: char| match mark {
        ' '..='~' => mark.to_string(),
        _ => mark.escape_default().to_string(),
    };
    text.chars().map(escape).collect()
}
