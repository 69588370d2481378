//! Order lines that have the order system's own item codes, with their temperature classes, weights and volumes.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Result, ensure};

use super::header::Header;
use super::vocabulary::{Column, Per};
use crate::input::Source;
use crate::input::sheet::{Row, Sheet, numbers};
use crate::input::words::{first_few, fold, is_listed, says, words};
use crate::model::{Dimension, Instance, Product};

/// No warmer than this, goods are frozen.
const FROZEN_CELSIUS: f64 = -10.0;
const CHILLED_CELSIUS: f64 = 10.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Frozen,
    Chilled,
    Ambient,
}

const CLASS_WORDS: [(Class, &str); 3] = [
    (
        Class::Frozen,
        "frozen freezer freeze frz fz f deepfrozen ultracongelado ultracongelados congelado congelados congelada congelacion cong",
    ),
    (
        Class::Chilled,
        "chilled chiller chill chl ch c cold cool cooler fresh refrigerated fridge ref refrigerado refrigerados refrigerada refrigeracion frio fresco frescos",
    ),
    (Class::Ambient, "ambient amb a dry d room shelfstable seco secos seca ambiente"),
];

impl Class {
    /// By a word, such as "Frozen", or by the warmest temperature, as in "0 to 4 °C".
    fn named(text: &str) -> Option<Self> {
        let by_word = |word: &str| CLASS_WORDS.iter().find(|(_, list)| is_listed(word, list)).map(|own| own.0);
        let long_words = words(text).into_iter().filter(|word| word.len() > 2);
        by_word(&fold(text)).or_else(|| long_words.filter_map(|word| by_word(&word)).next()).or_else(|| {
            let (text, is_number) = (text.replace('−', "-"), |letter: char| letter.is_ascii_digit() || letter == '.');
            let digits = text[..=text.rfind(|letter: char| letter.is_ascii_digit())?].trim_end_matches(is_number);
            let number: f64 = text[digits.len()..].trim_end_matches(|letter| !is_number(letter)).parse().ok()?;
            // In "2-8", it is no minus.
            let is_negative = digits.strip_suffix('-').is_some_and(|before| !before.trim_end().ends_with(is_number));
            let degrees = if is_negative { -number } else { number };
            let has_a_unit = text.contains(['°', 'º']) || text.ends_with(['C', 'F']) || is_negative;
            has_a_unit.then(|| Self::at(if text.ends_with('F') { (degrees - 32.0) / 1.8 } else { degrees }))
        })
    }

    fn at(celsius: f64) -> Self {
        match celsius {
            ..=FROZEN_CELSIUS => Self::Frozen,
            ..=CHILLED_CELSIUS => Self::Chilled,
            _ => Self::Ambient,
        }
    }

    fn of(product: &Product) -> Self {
        product.max_celsius.map_or(if product.needs_refrigeration { Self::Chilled } else { Self::Ambient }, Self::at)
    }
}

/// Whether most cells of a column are words such as "Frozen" and "Chilled", and nothing more.
pub fn holds_classes(rows: &[&Row], index: usize) -> bool {
    let cells = Vec::from_iter(rows.iter().map(|row| fold(&row.cell(index).text())).filter(|word| !word.is_empty()));
    let is_a_class = |word: &&String| word.len() > 2 && CLASS_WORDS.iter().any(|(_, list)| is_listed(word, list));
    2 * cells.iter().filter(is_a_class).count() > cells.len()
}

/// The product that a temperature class means: the only one that is called so, or else the only one that rides so.
pub fn product_of_class(text: &str, fleet: &Instance) -> Option<usize> {
    let class = Class::named(text)?;
    let only = |is_meant: &dyn Fn(&Product) -> bool| {
        let mut meant = (0..fleet.products.len()).filter(|&product| is_meant(&fleet.products[product]));
        meant.next().filter(|_| meant.next().is_none())
    };
    only(&|product| product.id.len() > 2 && Class::named(&product.id) == Some(class))
        .or_else(|| only(&|product| Class::of(product) == class))
}

/// Settles whether a bare "weight" or "volume" is of one item or of the line, by the items that come in several quantities.
pub fn settle_sizes(header: &mut Header, sheet: &Sheet, rows: &[&Row], source: &Source) -> Result<()> {
    for (index, column) in header.columns().collect::<Vec<_>>() {
        let Column::Size(dimension, per) = column else { continue };
        let name = format!("{}{}", sheet.prefix(), header.describe(index));
        let usual = if dimension == Dimension::Weight { "kg kgs kilo kilos" } else { "m3 cbm" };
        let mut units = units_beside(header, dimension, rows);
        ensure!(
            units.len() < 2,
            "{} is in several measures ({}), and nothing is converted; export it in that of the trucks' limits",
            header.describe(index),
            first_few(&units)
        );
        let unit = units.pop_first().or(header.unit(index).map(String::from));
        if let Some(unit) = unit.filter(|unit| !is_listed(&fold(unit), usual)) {
            source.warn(format!(
                "{name} is in {unit:?}, and nothing is converted; check that the trucks' limits are in that too"
            ));
        }
        if per == Per::Unknown {
            let per = evidence(header, index, rows).unwrap_or_else(|| {
                let key = if dimension == Dimension::Weight { "unit_weight" } else { "unit_volume" };
                source.warn(format!("{name} is taken to be for the whole line; if it is for one item, name it {key:?} under \"columns\" in the fleet file"));
                Per::Line
            });
            header.set(index, Column::Size(dimension, per));
        }
    }
    Ok(())
}

/// Those in a column such as "Weight UOM".
fn units_beside(header: &Header, dimension: Dimension, rows: &[&Row]) -> BTreeSet<String> {
    let measure = if dimension == Dimension::Weight { "weight wt peso" } else { "volume vol cube volumen" };
    let is_of_units = |&index: &usize| {
        header.column(index).is_none()
            && says(header.heading(index), measure)
            && says(header.heading(index), "uom unit um unidad")
    };
    let cells = (0..header.headings.len())
        .filter(is_of_units)
        .flat_map(|index| rows.iter().map(move |row| fold(&row.cell(index).text())));
    cells.filter(|unit| !unit.is_empty()).collect()
}

fn evidence(header: &Header, index: usize, rows: &[&Row]) -> Option<Per> {
    let Some(quantity) = header.position(Column::Quantity) else { return Some(Per::Line) };
    let naming =
        Vec::from_iter(header.columns().filter(|(_, column)| matches!(column, Column::Item | Column::ItemName)));
    let (mut first, mut of_one, mut of_the_line, mut pairs) = (HashMap::new(), 0, 0, 0);
    for row in rows {
        let number =
            |index| numbers::of_cell(row.cell(index)).ok().map(numbers::Reading::small).filter(|&number| number > 0.0);
        let Some((quantity, size)) = number(quantity).zip(number(index)) else { continue };
        let item = Vec::from_iter(naming.iter().map(|&(index, _)| row.cell(index).text()));
        let &mut (other_quantity, other_size) = first.entry(item).or_insert((quantity, size));
        // Totals are rounded, and cheese and meat are weighed.
        let is_near = |one: f64, other: f64| (one / other - 1.0).abs() < 0.1;
        if !is_near(quantity, other_quantity) {
            pairs += 1;
            of_one += usize::from(size == other_size);
            of_the_line += usize::from(is_near(size / quantity, other_size / other_quantity));
        }
    }
    [(Per::Item, of_one), (Per::Line, of_the_line)]
        .into_iter()
        .find(|&(_, agreeing)| 2 * agreeing > pairs)
        .map(|(per, _)| per)
}
