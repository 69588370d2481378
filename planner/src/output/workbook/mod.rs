//! `.xlsx` workbooks. Text is written as text, so that none is ever run as a formula.

pub mod day;
pub mod plan;

use anyhow::Result;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet};

use super::sheet::{DAY_SO_FAR, Table};
use crate::diagnostics::{Error, ErrorKind, printable};
use crate::model::Cell;

/// Excel's limits.
const LONGEST_TEXT: usize = 32_767;
const MOST_COLUMNS: usize = 16_384;
/// In characters.
const WIDEST_COLUMN: usize = 48;
/// What is typed into these keeps its leading zeros.
const TEXT_COLUMNS: [&str; 4] = ["id", "customer", "vehicle", "phone"];

impl Table {
    /// Each row has a cell for every heading.
    pub fn of<Heading: Into<String>>(
        headings: impl IntoIterator<Item = Heading>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        Self { headings: headings.into_iter().map(Into::into).collect(), rows: rows.into_iter().collect() }
    }

    /// An `.xlsx` workbook with a sheet for each table, under its name.
    pub fn workbook(sheets: Vec<(&str, Self)>) -> Result<Vec<u8>, Error> {
        of_tables(sheets).map_err(|error| Error::gathered(error, ErrorKind::Output))
    }
}

/// A sheet for each table.
fn of_tables(tables: Vec<(&str, Table)>) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    // With no clock in it, the same plan gives the same bytes.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    for (name, table) in tables {
        fill(workbook.add_worksheet().set_name(name)?, table)?;
    }
    Ok(workbook.save_to_buffer()?)
}

fn text(given: &str) -> String {
    let text = given.lines().map(printable).collect::<Vec<_>>().join("\n");
    match text.encode_utf16().count() > LONGEST_TEXT {
        true => text.chars().take(LONGEST_TEXT / 2 - 1).chain(['…']).collect(),
        false => text,
    }
}

fn fill(sheet: &mut Worksheet, Table { headings, rows }: Table) -> Result<()> {
    let heading_format = Format::new().set_bold().set_background_color(0xE8EDF3);
    let [as_text, within_a_day, any_time] =
        ["@", "hh:mm", "[hh]:mm"].map(|format| Format::new().set_num_format(format));
    let [within_a_day, any_time] = [within_a_day, any_time].map(|format| format.set_align(FormatAlign::Right));
    for (column, heading) in (0..).zip(headings.iter().take(MOST_COLUMNS)) {
        let cells = rows.iter().filter_map(|row| row.get(usize::from(column)));
        let width =
            |cell: &Cell| if let Cell::Text(text) = cell { text.chars().take(WIDEST_COLUMN).count() } else { 7 };
        let is_a_sentence = headings.len() == usize::from(column) + 1;
        let widest = cells.map(width).fold(heading.chars().count(), usize::max).min(WIDEST_COLUMN) + 2;
        sheet.set_column_width(column, if is_a_sentence && widest > WIDEST_COLUMN { 120.0 } else { widest as f64 })?;
        if heading == DAY_SO_FAR {
            sheet.set_column_hidden(column)?;
        } else if TEXT_COLUMNS.contains(&heading.as_str()) {
            sheet.set_column_format(column, &as_text)?;
        }
        sheet.write_string_with_format(0, column, text(heading), &heading_format)?;
    }
    for (row, cells) in (1..).zip(rows) {
        for (column, cell) in (0..).zip(cells.into_iter().take(MOST_COLUMNS)) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(given) => sheet.write_string(row, column, text(&given))?,
                Cell::Number(number) => sheet.write_number(row, column, number)?,
                Cell::Time(minutes) => sheet.write_number_with_format(
                    row,
                    column,
                    minutes / 1440.0,
                    if minutes < 1440.0 { &within_a_day } else { &any_time },
                )?,
            };
        }
    }
    sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
}
