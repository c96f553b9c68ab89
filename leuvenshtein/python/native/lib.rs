//! The native half of the Python package. It carries values across, and holds no rule of its own:
//! options arrive as the names and values that `leuvenshtein::frontend` parses.

mod client;
mod errors;
mod remote;
mod rows;
mod server;
mod stored;
mod tools;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::client::{
        decrypt_matches, decrypt_score, encrypt, encrypt_for, encrypt_list, encrypt_queries,
        generate_keys, save_keys,
    };
    #[pymodule_export]
    use super::remote::Link;
    #[pymodule_export]
    use super::rows::Rows;
    #[pymodule_export]
    use super::server::{distance, merge, preprocess, search};
    #[pymodule_export]
    use super::stored::Stored;
    #[pymodule_export]
    use super::tools::{command, explain, inspect, kind_of, prepare, preview, version};
    #[pymodule_export]
    use super::work::Work;
}
