//! One value of JSON, in memory that is wiped. Keys keep their order, and their doubles.

use crate::lists::header::place_among;
use crate::lists::problem::Result;
use crate::wiped::Wiped;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use std::fmt::{Display, Write};

pub enum Node {
    /// Also a number or a truth value, as it is written. `null` is empty.
    Text(Wiped),
    Array(Vec<Node>),
    Object(Vec<(String, Node)>),
}

impl Node {
    pub fn text(value: impl Display) -> Self {
        let mut text = Wiped::new();
        write!(text, "{value}").expect("writing to memory cannot fail");
        Self::Text(text)
    }

    pub fn keys(&self) -> Vec<&str> {
        let Self::Object(fields) = self else { return Vec::new() };
        fields.iter().map(|(key, _)| key.as_str()).collect()
    }

    /// Those of an array, or else itself.
    pub fn members(&self) -> &[Self] {
        if let Self::Array(members) = self { members } else { std::slice::from_ref(self) }
    }

    /// What stands under a key, or under a path such as `name.first`. An array on the way gives
    /// that of each of its members.
    pub fn under(&self, path: &str) -> Result<Vec<&Self>> {
        let fields = match self {
            Self::Text(_) => return Ok(Vec::new()),
            Self::Object(fields) => fields,
            Self::Array(members) => {
                let found: Result<Vec<_>> =
                    members.iter().map(|member| member.under(path)).collect();
                return Ok(found?.concat());
            }
        };
        let field = |key| -> Result<Option<&Self>> {
            Ok(place_among(self.keys().into_iter(), key)?.map(|place| &fields[place].1))
        };
        match (field(path)?, path.split_once('.')) {
            (Some(value), _) => Ok(vec![value]),
            (None, Some((key, rest))) => {
                field(key)?.map_or(Ok(Vec::new()), |value| value.under(rest))
            }
            (None, None) => Ok(Vec::new()),
        }
    }

    /// Adds all the text in it, or returns the first object in the way.
    pub fn texts<'a>(&'a self, texts: &mut Vec<&'a str>) -> Result<(), &'a Self> {
        match self {
            Self::Text(text) => texts.push(text),
            Self::Array(members) => members.iter().try_for_each(|member| member.texts(texts))?,
            Self::Object(_) => return Err(self),
        }
        Ok(())
    }
}

/// The methods of a visitor that turn a plain value into [`Node::Text`].
macro_rules! visit_plain_values {
    () => {
        visit_plain_values!(visit_str: &str, visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64);

        fn visit_unit<E>(self) -> Result<Node, E> {
            Ok(Node::text(""))
        }

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a value")
        }
    };
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Node, E> {
            Ok(Node::text(value))
        }
    )*};
}
pub(super) use visit_plain_values;

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Whole)
    }
}

struct Whole;

impl<'de> Visitor<'de> for Whole {
    type Value = Node;

    visit_plain_values!();

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Node, A::Error> {
        let members = std::iter::from_fn(|| array.next_element().transpose());
        members.collect::<Result<_, _>>().map(Node::Array)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Node, A::Error> {
        let fields = std::iter::from_fn(|| object.next_entry().transpose());
        fields.collect::<Result<_, _>>().map(Node::Object)
    }
}
