//! Finding an id again after people and spreadsheets have had their way with it.

use std::collections::HashMap;

use super::words::unaccented;
use crate::diagnostics::printable;

pub struct Ids<'a> {
    exact: HashMap<&'a str, usize>,
    loose: HashMap<String, Vec<usize>>,
    names: HashMap<String, Vec<usize>>,
}

/// What is left of a text once a spreadsheet has dropped its leading zeros, or a CSV has guarded it as a formula.
fn loose(text: &str) -> String {
    let text = printable(text);
    let text = text.trim_start_matches('\'').trim();
    let number = text.replace(',', ".").parse::<f64>().ok().filter(|number| number.abs() < 1e15);
    number.map_or_else(|| unaccented(text), |number| number.to_string())
}

impl<'a> Ids<'a> {
    /// Each id with any name.
    pub fn new(all: impl Iterator<Item = (&'a str, Option<&'a str>)>) -> Self {
        let mut ids = Self { exact: HashMap::new(), loose: HashMap::new(), names: HashMap::new() };
        for (position, (id, name)) in all.enumerate() {
            ids.exact.insert(id, position);
            ids.loose.entry(loose(id)).or_default().push(position);
            name.into_iter().for_each(|name| ids.names.entry(loose(name)).or_default().push(position));
        }
        ids
    }

    /// The position of the only one that `id` can be. `name` tells apart those such as "007" and "7".
    pub fn find(&self, id: &str, name: Option<&str>) -> Option<usize> {
        let alike = self.loose.get(&loose(id)).map_or(&[][..], Vec::as_slice);
        let by_both = name.and_then(|name| self.named(name)).filter(|position| alike.contains(position));
        by_both.or(self.exact.get(id).copied()).or(only(alike)).or_else(|| self.named(id).filter(|_| alike.is_empty()))
    }

    /// The position of the only one with this name.
    pub fn named(&self, name: &str) -> Option<usize> {
        only(self.names.get(&loose(name))?)
    }
}

fn only(positions: &[usize]) -> Option<usize> {
    if let [position] = *positions { Some(position) } else { None }
}
