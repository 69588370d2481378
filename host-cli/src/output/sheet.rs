//! CSV that is safe to open in a spreadsheet.

use anyhow::Result;

use crate::terminal::plain;

/// A user's text as a cell. An apostrophe keeps a spreadsheet from running it as a formula.
pub fn text(cell: &str) -> String {
    let apostrophe = if cell.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{apostrophe}{}", plain(cell))
}

pub fn write(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(headings)?;
    rows.into_iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner()?)
}
