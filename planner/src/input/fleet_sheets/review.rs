//! Mistakes that sheets invite, and that a fleet file's own checks cannot see.

use anyhow::{Result, bail};

use super::records::{Record, Value};
use crate::input::Source;
use crate::input::json::Node;
use crate::input::orders::{is_same_unit, split_brackets};
use crate::input::sheet::Sheet;

/// The headings that state a unit, by key.
#[derive(Default)]
pub struct Units(Vec<(&'static str, String)>);

impl Units {
    pub fn note(&mut self, key: &'static str, heading: &str) {
        if split_brackets(heading).1.is_some() && self.heading(key).is_none() {
            self.0.push((key, heading.into()));
        }
    }

    fn heading(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| *own == key).map(|(_, heading)| heading.as_str())
    }

    /// A truck's limit and the products' share of it are compared as they stand.
    pub fn require_agreement(&self) -> Result<()> {
        for (limit, share) in [("capacity", "volume"), ("max_weight", "weight")] {
            let Some((limit, share)) = self.heading(limit).zip(self.heading(share)) else { continue };
            let [one, other] = [limit, share].map(|heading| split_brackets(heading).1.unwrap_or(""));
            if !is_same_unit(one, other) {
                bail!(
                    "the trucks' {limit:?} and the products' {share:?} are in different units; use one for both. A limit on weight is the trucks' max_weight."
                );
            }
        }
        Ok(())
    }
}

pub fn products<K>(source: &Source, sheet: &Sheet, records: &[Record<K>], key: impl Fn(&Value<K>) -> &str) {
    let given = |record: &Record<K>, wanted| {
        record.values.iter().find(|value| key(value) == wanted).map(|value| value.node.clone())
    };
    let has_volumes =
        records.iter().any(|record| given(record, "volume").is_some_and(|volume| volume != Node::Number(1.0)));
    for record in records {
        let place = format!("{}row {}", sheet.prefix(), record.row);
        if has_volumes && given(record, "volume").is_none() {
            source.warn(format!("{place} has no volume, so a unit takes up 1"));
        }
        if let Some(Node::Number(limit @ 1.0..)) = given(record, "max_loss") {
            source.warn(format!(
                "{place}: a max_loss of {limit} is the whole shelf life or more; for a percentage, write {limit}%"
            ));
        }
    }
}
