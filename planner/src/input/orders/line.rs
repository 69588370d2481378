//! What one order line orders.

use super::articles::product_of_class;
use super::entry::Entry;
use super::row::RowReader;
use super::vocabulary::{Column, Per, is_same_unit};
use crate::input::words::{fold, id_list};
use crate::model::{Article, Dimension};

/// The cells of a row that say so.
#[derive(Default)]
pub struct Line {
    pub item: Option<String>,
    pub name: Option<String>,
    pub class: Option<String>,
    pub quantity: Option<f64>,
    pub unit: Option<String>,
    pub sizes: Vec<(Dimension, Per, f64)>,
}

impl Line {
    /// Of one item. An export has 0 for an article that nobody has weighed.
    fn size(&self, dimension: Dimension, quantity: f64) -> Option<f64> {
        let given =
            |per| self.sizes.iter().find(|own| (own.0, own.1) == (dimension, per) && own.2 > 0.0).map(|own| own.2);
        given(Per::Item).or_else(|| Some(given(Per::Line)? / quantity))
    }
}

impl RowReader<'_> {
    /// Fails with what is wrong, and in which column.
    pub fn order(&mut self, line: Line, entry: &mut Entry) -> Result<(), (Option<Column>, String)> {
        let counts_rows = self.header.is_of_lines() && self.header.position(Column::Quantity).is_none();
        let (product, quantity) = match (self.product(&line)?, line.quantity.or(counts_rows.then_some(1.0))) {
            (Some(Column::Product(product)), Some(quantity)) if quantity > 0.0 => (product, quantity),
            (Some(Column::Product(_)), None) if line.item.is_some() => {
                let prefix = self.sheet.prefix();
                self.source
                    .warn(format!("{prefix}row {} names a product and no quantity, so it orders none", entry.row));
                return Ok(());
            }
            (None, Some(quantity)) if quantity > 0.0 => {
                return Err((None, "there is a quantity and no product; name the product, or delete the row".into()));
            }
            _ => return Ok(()),
        };
        let [volume, weight] = Dimension::BOTH.map(|dimension| line.size(dimension, quantity));
        let id = fold(&self.fleet.products[product].id);
        let mut words = Vec::from_iter([line.item, line.name].into_iter().flatten().filter(|text| fold(text) != id));
        words.dedup();
        match line.unit {
            Some(unit) if volume.or(weight).is_some() => words.push(format!("({unit})")),
            Some(unit) => self.count_in(product, unit, entry.row).map_err(|fault| (None, fault))?,
            None => {}
        }
        let article = Article { name: (!words.is_empty()).then(|| words.join(" ")), product, quantity, volume, weight };
        entry.articles.extend((article != Article { product, quantity, ..Article::default() }).then_some(article));
        entry.demand.push((product, quantity));
        Ok(())
    }

    /// The one that it names, or that of its class, or the default. It may be [`Column::Ignored`].
    fn product(&self, line: &Line) -> Result<Option<Column>, (Option<Column>, String)> {
        let known = |text: &str| id_list(text, self.fleet.products.iter().map(|product| product.id.as_str()));
        let named = line.item.as_deref().and_then(|item| self.vocabulary.item(item));
        match (named, &line.class, self.vocabulary.default_product, &line.item) {
            (Some(named), ..) => Ok(Some(named)),
            (_, Some(class), ..) => {
                let meant =
                    self.vocabulary.item(class).or_else(|| product_of_class(class, self.fleet).map(Column::Product));
                let fault = || {
                    format!(
                        "the class {class:?} is not one product of the fleet; under \"columns\" in the fleet file, name it as {}",
                        known(class)
                    )
                };
                meant.map(Some).ok_or_else(|| (Some(Column::Class), fault()))
            }
            (_, _, Some(product), _) => Ok(Some(Column::Product(product))),
            (.., Some(item)) => Err((
                Some(Column::Item),
                format!(
                    "{item:?} is no product of the fleet; add it, use {}, or name it under \"columns\" in the fleet file, as a product or as \"ignore\". For many item codes, give their temperature class in a column, or set default_product.",
                    known(item)
                ),
            )),
            (.., None) => Ok(None),
        }
    }

    /// Kilograms and crates cannot be added up.
    fn count_in(&mut self, product: usize, unit: String, row: usize) -> Result<(), String> {
        match self.units.entry(product).or_insert_with(|| (unit.clone(), row)) {
            (first, _) if is_same_unit(first, &unit) => Ok(()),
            (first, at) => Err(format!(
                "{:?} is counted in {unit:?} here, and in {first:?} in row {at}; use one unit, or give each line its weight or volume in a column",
                self.fleet.products[product].id
            )),
        }
    }
}
