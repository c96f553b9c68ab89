//! Faults as exceptions and notes as text, with options spelled as Python's keywords.

use dp_runtime::Error as Runtime;
use leuvenshtein::Error;
use leuvenshtein::frontend::{Fault, Remark};
use pyo3::prelude::*;

fn keyword(name: &str, value: Option<&str>) -> String {
    let name = match name {
        "cutoff" => "score_cutoff",
        "force" => "overwrite=True",
        "list" => "choices",
        "queries" => "encrypt_queries",
        name => name,
    };
    match value {
        Some(value) if name == "lengths" => format!("{name}=({value})"),
        Some(value) if name == "score_cutoff" => format!("{name}={value}"),
        Some(value) => format!("{name}={value:?}"),
        None => name.to_owned(),
    }
}

pub fn worded(notes: &[Remark]) -> Vec<String> {
    notes.iter().map(|note| note.worded(keyword)).collect()
}

fn class_of_runtime(error: &Runtime) -> &'static str {
    use Runtime::*;
    match error {
        File { error, .. } => class_of_runtime(error),
        Io { .. } | Exists => "FileError",
        Foreign | Damaged(_) | WrongKind { .. } | NewerFormat(_) | Parameters => "FormatError",
        WrongKey { .. } => "WrongKeyError",
        Limit { .. } => "LimitError",
        _ => "InputError",
    }
}

/// An exception of this class in `_errors.py`.
pub fn exception(class: &str, message: String) -> PyErr {
    Python::with_gil(|py| {
        let made =
            py.import("leuvenshtein._errors").and_then(|all| all.call_method1(class, (message,)));
        made.map_or_else(|error| error, PyErr::from_value)
    })
}

pub fn raise(fault: impl Into<Fault>) -> PyErr {
    let fault = fault.into();
    let class = match &fault {
        _ if fault.is_usage() => "UsageError",
        Fault::Library(Error::Runtime(error)) => class_of_runtime(error),
        Fault::List(_) => "ListError",
        Fault::Service(..) => "ServiceError",
        _ => "InputError",
    };
    let error = exception(class, fault.remark().worded(keyword));
    match fault {
        Fault::Service(status, _) => {
            Python::with_gil(|py| error.value(py).setattr("status", status)).err().unwrap_or(error)
        }
        _ => error,
    }
}
