//! Finding the header, and settling what each column holds.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail};

use super::articles;
use super::cells::{expectation, looks_like};
use super::vocabulary::{Column, Meaning, Sureness, Vocabulary, is_a_unit, is_of_one_order, minutes_or_seconds};
use crate::fields::Kind;
use crate::input::Source;
use crate::input::sheet::times::unit_minutes;
use crate::input::sheet::{Cell, Row, SEARCHED_ROWS, Sheet, describe_column, numbers};
use crate::input::words::{fold, words};
use crate::model::Instance;

pub struct Header {
    /// The positions of its one or two rows among the sheet's.
    pub rows: std::ops::Range<usize>,
    pub headings: Vec<String>,
    pub meanings: Vec<Option<Meaning>>,
    /// Whether a row that names no product still orders one.
    pub has_default_product: bool,
}

impl Header {
    /// The row, or pair of rows, that has the most known headings. Of equals, it is the first.
    pub fn find(sheet: &Sheet, vocabulary: &Vocabulary) -> Option<Self> {
        let of = |rows, headings: Vec<String>| Self {
            rows,
            meanings: headings.iter().map(|heading| vocabulary.meaning(heading)).collect(),
            headings,
            has_default_product: false,
        };
        let text = |cell: &Cell| if let Cell::Fault(_) = cell { String::new() } else { cell.text().into() };
        let rows = &sheet.rows[..sheet.rows.len().min(SEARCHED_ROWS)];
        let singles = rows.iter().enumerate().map(|(at, row)| of(at..at + 1, row.cells.iter().map(text).collect()));
        let best = singles.min_by_key(|header| Reverse(header.known()))?;
        let pairs = [best.rows.start.checked_sub(1), Some(best.rows.start)].into_iter().flatten();
        let pairs =
            pairs.filter_map(|at| Some(of(at..at + 2, two_rows(rows.get(at)?, rows.get(at + 1)?, vocabulary)?)));
        // A second row may also add nothing but units, or fill the gaps under merged cells.
        let is_better = |pair: &Self| {
            pair.known() > best.known() || (pair.known() == best.known() && pair.rows.start == best.rows.start)
        };
        let pair = pairs.filter(is_better).max_by_key(Self::known);
        Some(pair.unwrap_or(best)).filter(|header| header.known() >= 2)
    }

    /// A meaning counts once, or a row of `x` marks would pass for a header.
    pub fn known(&self) -> usize {
        let columns = self.columns().map(|(_, column)| column);
        columns.filter(|column| !matches!(column, Column::Text | Column::Ignored)).collect::<HashSet<_>>().len()
    }

    pub fn column(&self, index: usize) -> Option<Column> {
        Some(self.meanings.get(index)?.as_ref()?.column)
    }

    pub fn columns(&self) -> impl Iterator<Item = (usize, Column)> + Clone {
        (0..self.meanings.len()).filter_map(|index| Some((index, self.column(index)?)))
    }

    pub fn position(&self, wanted: Column) -> Option<usize> {
        self.columns().find(|&(_, column)| column == wanted).map(|(index, _)| index)
    }

    pub fn has(&self, is_wanted: impl Fn(Column) -> bool) -> bool {
        self.columns().any(|(_, column)| is_wanted(column))
    }

    fn has_products(&self) -> bool {
        self.has(|column| matches!(column, Column::Product(_)))
    }

    /// Whether each row is one product of an order.
    pub fn is_of_lines(&self) -> bool {
        let names_them = self.has(|column| matches!(column, Column::Item | Column::Class));
        !self.has_products() && (self.has_default_product || (names_them && self.position(Column::Quantity).is_some()))
    }

    pub fn has_orders(&self) -> bool {
        self.has_products() || self.is_of_lines()
    }

    pub fn has_places(&self) -> bool {
        self.has(|column| matches!(column, Column::X | Column::Lat | Column::Position { .. }))
    }

    pub fn heading(&self, index: usize) -> &str {
        self.headings.get(index).map_or("", String::as_str)
    }

    pub fn unit(&self, index: usize) -> Option<&str> {
        self.meanings.get(index)?.as_ref()?.unit.as_deref()
    }

    /// Of a column of times that counts minutes or seconds from midnight: the minutes in one of those.
    pub fn minutes_a_unit(&self, index: usize) -> Option<f64> {
        let is_of_times =
            matches!(self.column(index)?, Column::Earliest(_) | Column::Latest(_) | Column::Key(_, Kind::Clock));
        minutes_or_seconds(words(self.heading(index)).last()?).filter(|_| is_of_times)
    }

    pub fn describe(&self, index: usize) -> String {
        describe_column(index, self.heading(index))
    }

    pub fn set(&mut self, index: usize, column: Column) {
        self.meanings[index] = Some(Meaning { column, sureness: Sureness::Certain, unit: None });
    }

    /// Whether the fleet file gives its meaning.
    pub fn is_named(&self, index: usize) -> bool {
        self.sureness(index) == Sureness::Named
    }

    fn sureness(&self, index: usize) -> Sureness {
        self.meanings[index].as_ref().map_or(Sureness::Likely, |meaning| meaning.sureness)
    }

    /// Leaves each field in one column at most, and only where that column's cells bear it out.
    pub fn settle(
        &mut self,
        sheet: &Sheet,
        rows: &[&Row],
        fleet: &Instance,
        vocabulary: &Vocabulary,
        source: &Source,
    ) -> Result<()> {
        let is_of_lines = self.is_of_lines();
        if is_of_lines {
            self.settle_item(rows, vocabulary);
        }
        for (index, column) in self.columns().collect::<Vec<_>>() {
            let cells = rows.iter().map(|row| row.cell(index)).filter(|cell| !cell.says_nothing());
            let is_open_to_doubt = match self.sureness(index) {
                _ if self.minutes_a_unit(index).is_some() => false,
                Sureness::Likely => true,
                Sureness::WorkingDay => !fleet.is_working_day(),
                _ => false,
            };
            if column.is_of_a_line() && !is_of_lines {
                self.meanings[index] = None;
            } else if let Some(first) = cells.clone().next().filter(|_| is_open_to_doubt)
                && !cells.clone().any(|cell| looks_like(column, cell, fleet))
            {
                if let Some(wanted) = expectation(column) {
                    let (name, found) = (self.describe(index), first.text());
                    source.warn(format!("{}{name} is ignored in planning, since it holds text such as {found:?}; to plan by it, write {wanted}", sheet.prefix()));
                    self.set(index, Column::Text);
                } else {
                    self.meanings[index] = None;
                }
            }
        }
        self.settle_id(rows, is_of_lines)?;
        self.settle_twins()?;
        articles::settle_sizes(self, sheet, rows, source)?;
        self.settle_places(sheet, rows, fleet, source);
        Ok(())
    }

    /// Of a code and a description, the product is in whichever names more of the fleet's.
    fn settle_item(&mut self, rows: &[&Row], vocabulary: &Vocabulary) {
        let mut items: Vec<usize> =
            self.columns().filter(|&(_, column)| column == Column::Item).map(|(index, _)| index).collect();
        items.sort_by_cached_key(|&index| {
            rows.iter().take(SEARCHED_ROWS).filter(|row| vocabulary.item(&row.cell(index).text()).is_none()).count()
        });
        let others = [Column::ItemName].into_iter().chain(std::iter::repeat(Column::Ignored));
        items.iter().skip(1).zip(others).for_each(|(&index, column)| self.set(index, column));
        // Where no line needs its class, that is text for the driver. Where one does, its heading need not be known.
        let is_known =
            |row: &&Row| items.first().is_some_and(|&index| vocabulary.item(&row.cell(index).text()).is_some());
        let is_needed = !rows.iter().all(is_known);
        for index in 0..self.meanings.len() {
            match self.column(index) {
                Some(Column::Class) if !is_needed => self.meanings[index] = None,
                None if is_needed && self.position(Column::Class).is_none() && articles::holds_classes(rows, index) => {
                    self.set(index, Column::Class)
                }
                _ => {}
            }
        }
    }

    fn settle_id(&mut self, rows: &[&Row], is_of_lines: bool) -> Result<()> {
        let ids: Vec<usize> =
            self.columns().filter(|&(_, column)| column == Column::Id).map(|(index, _)| index).collect();
        let is_sure = |header: &Self, column| {
            header.columns().any(|(index, own)| own == column && header.sureness(index) > Sureness::Likely)
        };
        for &index in &ids {
            let is_unique = is_unique_in(rows, index);
            let is_other_code = self.sureness(index) == Sureness::Likely && !is_unique && !is_of_lines;
            // Beside a customer's id, a bare "id" is that of the order or the line.
            let customers_repeat =
                self.position(Column::Customer).is_some_and(|customer| !is_unique_in(rows, customer));
            let is_of_the_line =
                is_of_lines && fold(self.heading(index)) == "id" && (ids.len() > 1 || (is_unique && customers_repeat));
            if is_of_the_line || (is_other_code && is_sure(self, Column::Customer)) {
                self.set(index, Column::Text);
            }
        }
        if let Some(index) = self.position(Column::Customer) {
            let column = match (self.position(Column::Id), is_sure(self, Column::Name)) {
                (None, _) => Column::Id,
                (_, false) => Column::Name,
                _ => Column::Text,
            };
            self.set(index, column);
        }
        if self.position(Column::Id).or(self.position(Column::Name)).is_none() {
            let order_number = (0..self.headings.len()).find(|&index| is_of_one_order(self.heading(index)));
            let cure =
                "there is no id column; add one headed \"id\", or name one so under \"columns\" in the fleet file";
            self.set(order_number.context(cure)?, Column::Id);
        }
        Ok(())
    }

    fn settle_twins(&mut self) -> Result<()> {
        let mut by_sureness: Vec<(usize, Column)> = self.columns().collect();
        by_sureness.sort_by_key(|&(index, _)| Reverse(self.sureness(index)));
        let mut seen = HashMap::new();
        for (index, column) in by_sureness {
            let first = *seen.entry(column).or_insert(index);
            let (own, firsts) = (self.sureness(index), self.sureness(first));
            match column {
                _ if first == index => {}
                Column::Text | Column::Ignored | Column::Customer => {}
                // Several sizes of one product.
                Column::Product(_) if firsts == Sureness::Named => {}
                Column::Size(..) | Column::Class if own == Sureness::Likely => self.meanings[index] = None,
                Column::Address | Column::Phone | Column::Notes | Column::Date | Column::Unit => {
                    self.set(index, Column::Text)
                }
                Column::Id | Column::Name if own == Sureness::Likely || own < firsts => self.set(index, Column::Text),
                _ if own < firsts => self.meanings[index] = None,
                _ => bail!("{} and {} mean the same; remove or rename one", self.describe(first), self.describe(index)),
            }
        }
        Ok(())
    }

    /// A map's export has both kinds of coordinate. Those of the depot's kind are used.
    fn settle_places(&mut self, sheet: &Sheet, rows: &[&Row], fleet: &Instance, source: &Source) {
        let filled = |kind: fn(Column) -> bool| -> Vec<usize> {
            let columns = self.columns().filter(|&(_, column)| kind(column)).map(|(index, _)| index);
            columns.filter(|&index| rows.iter().any(|row| !row.cell(index).is_empty())).collect()
        };
        let plane = filled(|column| matches!(column, Column::X | Column::Y));
        let globe = filled(|column| matches!(column, Column::Lat | Column::Lon | Column::Position { .. }));
        if plane.is_empty() || globe.is_empty() {
            return;
        }
        let is_on_globe = fleet.depots[0].place.is_none_or(|place| place.is_on_globe());
        let (used, unused) = if is_on_globe { (globe, plane) } else { (plane, globe) };
        let names = |columns: &[usize]| {
            columns.iter().map(|&index| format!("{:?}", self.heading(index))).collect::<Vec<_>>().join(", ")
        };
        source.warn(format!(
            "{}the places are taken from {}, so {} is ignored",
            sheet.prefix(),
            names(&used),
            names(&unused)
        ));
        unused.into_iter().for_each(|index| self.set(index, Column::Ignored));
    }
}

/// Whether every row has its own value in a column.
fn is_unique_in(rows: &[&Row], index: usize) -> bool {
    let mut seen = HashSet::new();
    rows.iter().all(|row| !row.cell(index).is_empty() && seen.insert(row.cell(index).text()))
}

/// The headings of a header in two rows, such as "Window" over "from" and "to", or "berries" over "kg". `None` where
/// the lower row holds data.
fn two_rows(upper: &Row, lower: &Row, vocabulary: &Vocabulary) -> Option<Vec<String>> {
    let is_word = |cell: &Cell| matches!(cell, Cell::Text(text) if numbers::read(text).is_none() && !text.starts_with(|c: char| c.is_ascii_digit()));
    if lower.number != upper.number + 1 || !lower.filled().chain(upper.filled()).all(|(_, cell)| is_word(cell)) {
        return None;
    }
    let (mut group, mut adds_something, mut headings) = (String::new(), false, Vec::new());
    for index in 0..upper.cells.len().max(lower.cells.len()) {
        let (above, below) = (upper.cell(index).text(), lower.cell(index).text());
        if !above.is_empty() {
            group = above.to_string();
        }
        let names_customers = |text: &str| {
            vocabulary
                .meaning(text)
                .is_some_and(|meaning| matches!(meaning.column, Column::Id | Column::Name | Column::Customer))
        };
        let unit = below.trim_matches(['(', ')', '[', ']']);
        let is_unit = is_a_unit(unit) || unit_minutes(&fold(unit)).is_some();
        let choices =
            [format!("{group} ({unit})"), format!("{group} {below}"), format!("{below} {group}"), below.to_string()];
        let known = choices.into_iter().skip(usize::from(!is_unit)).find(|choice| vocabulary.meaning(choice).is_some());
        match known {
            _ if below.is_empty() || below == above => headings.push(above.into()),
            Some(heading) => {
                adds_something = true;
                headings.push(heading);
            }
            None if names_customers(&above) => return None,
            None if vocabulary.meaning(&above).is_some_and(|meaning| !meaning.column.is_a_window()) => {
                headings.push(above.into())
            }
            None => headings.push(below.into()),
        }
    }
    adds_something.then_some(headings)
}
