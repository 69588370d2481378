//! A fleet file that is put together from cells, and knows which cell each value came from.

use std::collections::HashMap;

use crate::diagnostics::{Error, ErrorKind};
use crate::input::json::Node;
use crate::input::sheet::{Faults, Sheet};

pub type Entries = Vec<(Box<str>, Node)>;

pub fn object(entries: Entries) -> Node {
    Node::Object(entries.into())
}

#[derive(Clone)]
pub struct Origin {
    pub sheet: Option<String>,
    pub row: usize,
    pub column: Option<(usize, String)>,
}

impl Origin {
    pub fn error(&self, message: &str) -> Error {
        let sheet = Sheet::named(self.sheet.clone());
        Faults::only(&sheet, self.row, self.column.as_ref().map(|(index, heading)| (*index, heading.as_str())), message)
    }
}

#[derive(Default)]
pub struct Document {
    pub root: Entries,
    /// By the path that the JSON reader's errors give.
    origins: HashMap<String, Origin>,
}

impl Document {
    pub fn note(&mut self, path: String, origin: Origin) {
        self.origins.insert(path, origin);
    }

    /// The path of an item of a list.
    pub fn item_path(list: &str, index: usize, entries: &Entries) -> String {
        match entries.iter().find(|(key, _)| &**key == "id") {
            Some((_, Node::Text(id))) => format!("{list}[{index}] ({id:?})"),
            _ => format!("{list}[{index}]"),
        }
    }

    /// An error of the JSON reader, with the cell in place of the path.
    pub fn relocated(&self, error: anyhow::Error) -> anyhow::Error {
        let parts = Error::gathered(error, ErrorKind::Input).into_parts();
        Error::several(parts.into_iter().map(|part| self.in_its_cell(part))).into()
    }

    fn in_its_cell(&self, error: Error) -> Error {
        let found = error.location().key.as_deref().and_then(|path| {
            let known = self.origins.iter().filter(|(own, _)| {
                path.strip_prefix(*own).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
            });
            let (_, origin) = known.max_by_key(|(own, _)| own.len())?;
            Some(origin.error(error.to_string().strip_prefix(path)?.trim_start_matches([':', ' '])))
        });
        found.unwrap_or(error)
    }
}
