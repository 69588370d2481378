//! A JSON document in memory. Unlike `serde_json::Value`, it refuses a repeated key, keeps a matrix at eight bytes a
//! cell, and stops at the limits.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;

use anyhow::Result;
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::error::Category;

use crate::diagnostics::{self, Location};
use crate::input::limits::{JSON_DEPTH, JSON_VALUES, MATRIX_CELLS};
use crate::input::sheet::times;
use crate::model::clock;

/// Above this, `f64` drops digits, which would change a numeric id.
const EXACT: u64 = 1 << 53;

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Null,
    Flag(bool),
    Number(f64),
    /// A whole number too long for `f64`.
    Long(i128),
    Text(Box<str>),
    List(Box<[Node]>),
    /// A list of nothing but numbers and nulls, with NaN for null.
    Numbers(Box<[f64]>),
    Object(Box<[(Box<str>, Node)]>),
}

impl Node {
    /// How many clock times it holds. A text such as "08:00-10:00" is two.
    pub fn clock_times(&self) -> usize {
        match self {
            Self::Text(text) if text.contains(':') && clock::parse(text).is_ok() => 1,
            Self::Text(text) if text.contains(':') => {
                let windows = times::windows(text).map(|windows| windows.value).unwrap_or_default();
                windows.iter().flat_map(|window| [window.earliest, window.latest]).flatten().count()
            }
            Self::List(items) => items.iter().map(Self::clock_times).sum(),
            Self::Object(entries) => entries.iter().map(|(_, node)| node.clock_times()).sum(),
            _ => 0,
        }
    }

    pub fn from_cell(cell: f64) -> Self {
        if cell.is_nan() { Self::Null } else { Self::Number(cell) }
    }
}

/// Parses `text`. The values of keys in `skipped` are passed over, and read as null.
pub fn parse(text: &str, skipped: &[&str]) -> Result<Node> {
    let (values, cells) = (Cell::new(0), Cell::new(0));
    let mut reader = serde_json::Deserializer::from_str(text);
    let node = Reader { depth: 0, values: &values, cells: &cells, skipped }.deserialize(&mut reader);
    node.and_then(|node| reader.end().map(|()| node)).map_err(|error| {
        let message = match error.classify() {
            Category::Eof => format!("the JSON ends early ({error}); the file is cut off, or a bracket is not closed"),
            Category::Syntax if error.to_string().starts_with("number out of range") => {
                format!("{error}; use a smaller number")
            }
            Category::Syntax => format!("broken JSON: {error}; check the commas, quotes and numbers there"),
            _ => error.to_string(),
        };
        diagnostics::Error::at(Location::cell(error.line(), Some(error.column())), message).into()
    })
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    depth: usize,
    values: &'a Cell<usize>,
    cells: &'a Cell<usize>,
    skipped: &'a [&'a str],
}

fn spend<E: Error>(spent: &Cell<usize>, amount: usize, limit: usize, what: &str) -> Result<(), E> {
    spent.set(spent.get() + amount);
    if spent.get() > limit {
        Err(E::custom(format!("more than the limit of {limit} {what}; split the file")))
    } else {
        Ok(())
    }
}

impl Reader<'_> {
    fn inner<E: Error>(self) -> Result<Self, E> {
        if self.depth == JSON_DEPTH {
            return Err(E::custom(format!("nesting deeper than the limit of {JSON_DEPTH} levels; remove it")));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(Node::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Node, E> {
        Ok(Node::Flag(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Node, E> {
        Ok(if value < EXACT { Node::Number(value as f64) } else { Node::Long(value.into()) })
    }

    fn visit_i64<E>(self, value: i64) -> Result<Node, E> {
        Ok(if value.unsigned_abs() < EXACT { Node::Number(value as f64) } else { Node::Long(value.into()) })
    }

    fn visit_f64<E>(self, value: f64) -> Result<Node, E> {
        // Adding zero turns -0 into 0.
        Ok(Node::Number(value + 0.0))
    }

    fn visit_str<E>(self, value: &str) -> Result<Node, E> {
        Ok(Node::Text(value.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Node, A::Error> {
        let (inner, mut numbers, mut nodes) = (self.inner()?, Vec::new(), Vec::new());
        while let Some(item) = items.next_element_seed(inner)? {
            match item {
                Node::Number(number) if nodes.is_empty() => numbers.push(number),
                Node::Null if nodes.is_empty() => numbers.push(f64::NAN),
                other => {
                    spend(self.values, numbers.len() + 1, JSON_VALUES, "values")?;
                    nodes.extend(numbers.drain(..).map(Node::from_cell).chain([other]));
                    continue;
                }
            }
            // A matrix of times, and one of distances.
            spend(self.cells, 1, 2 * MATRIX_CELLS + JSON_VALUES, "numbers in lists")?;
        }
        Ok(if nodes.is_empty() { Node::Numbers(numbers.into()) } else { Node::List(nodes.into()) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let (inner, mut entries) = (self.inner()?, Vec::<(Box<str>, Node)>::new());
        while let Some(key) = map.next_key::<Box<str>>()? {
            spend(self.values, 1, JSON_VALUES, "values")?;
            let skip = self.skipped.contains(&&*key);
            let value =
                if skip { map.next_value::<IgnoredAny>().map(|_| Node::Null) } else { map.next_value_seed(inner) };
            entries.push((key, value?));
        }
        let mut seen = HashSet::with_capacity(entries.len());
        if let Some((key, _)) = entries.iter().find(|(key, _)| !seen.insert(key)) {
            return Err(A::Error::custom(format!(
                "the key {key:?} is repeated; keep only one in the object that ends"
            )));
        }
        Ok(Node::Object(entries.into()))
    }
}
