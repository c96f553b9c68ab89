//! The OpenAPI document. The options of a search come from the parser that reads them.

use super::protocol::SEARCH;
use crate::frontend::{Given, Question};
use clap::Arg;
use serde_json::{Value, json};
use std::any::TypeId;

pub fn document(has_token: bool) -> Value {
    let mut document: Value =
        serde_json::from_str(include_str!("openapi.json")).expect("the file is JSON");
    document["info"]["version"] = env!("CARGO_PKG_VERSION").into();
    document["security"] = if has_token { json!([{ "token": [] }]) } else { json!([]) };
    if let Value::Array(parameters) = &mut document["paths"][SEARCH]["post"]["parameters"] {
        parameters.extend(Given::<Question>::arguments().iter().map(parameter));
    }
    document
}

fn parameter(option: &Arg) -> Value {
    let help = option.get_help().map(ToString::to_string).unwrap_or_default();
    let help = help.replace("--", "");
    let description = match option.get_value_names() {
        Some([letter]) if letter.len() == 1 => format!("{letter}: {help}"),
        _ => help,
    };
    let name = option.get_id().as_str();
    json!({ "name": name, "in": "query", "description": description, "schema": schema(option) })
}

fn schema(option: &Arg) -> Value {
    let (choices, kind) = (option.get_possible_values(), option.get_value_parser().type_id());
    if !option.get_action().takes_values() {
        json!({ "type": "boolean", "default": false })
    } else if !choices.is_empty() {
        let names = Vec::from_iter(choices.iter().map(|choice| choice.get_name()));
        let mut schema = json!({ "type": "string", "enum": names });
        if let [default] = option.get_default_values() {
            schema["default"] = default.to_str().into();
        }
        schema
    } else if kind == TypeId::of::<u32>() {
        json!({ "type": "integer", "minimum": 0, "maximum": u32::MAX })
    } else if kind == TypeId::of::<usize>() {
        json!({ "type": "integer", "minimum": 0, "maximum": usize::MAX })
    } else {
        json!({ "type": "string" })
    }
}
