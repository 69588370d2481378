//! `.xlsx` workbooks.

use std::io::{self, Cursor, Read};

use anyhow::{Context, Result, bail, ensure};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::headings::{self, NO_HEADER, SEARCHED_ROWS};
use super::{Cell, Row, Sheet};
use crate::diagnostics::Line;
use crate::input::{Source, limits};
use crate::model::Product;

const UNREADABLE: &str = "this is not a readable .xlsx workbook; save it again as .xlsx or as CSV";
/// How the older `.xls` files, and workbooks with a password, begin.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(COMPOUND_FILE)
}

/// Unpacks it to nowhere first, since the sizes that an archive states may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let (mut archive, mut room) =
        (zip::ZipArchive::new(Cursor::new(bytes)).context(UNREADABLE)?, limits::WORKBOOK_BYTES + 1);
    for index in 0..archive.len() {
        room -= io::copy(&mut archive.by_index(index).context(UNREADABLE)?.take(room), &mut io::sink())
            .context(UNREADABLE)?;
        ensure!(
            room > 0,
            "the workbook unpacks to more than the limit of {} MiB; save its one sheet as CSV",
            limits::WORKBOOK_BYTES >> 20
        );
    }
    Ok(())
}

/// The first visible sheet that has a header row.
pub(super) fn read(source: &Source, products: &[Product]) -> Result<Sheet> {
    if source.bytes.starts_with(COMPOUND_FILE) {
        bail!("this is an .xls workbook, or one with a password; save it as .xlsx or CSV, without a password");
    }
    check_unpacked_size(&source.bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(&source.bytes[..])).context(UNREADABLE)?;
    let sheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet);
    let mut names: Vec<String> = sheets.take(limits::SHEETS).map(|sheet| sheet.name.clone()).collect();
    names.retain(|name| {
        rows(&mut workbook, name, SEARCHED_ROWS).is_ok_and(|head| headings::find(&head, products).is_some())
    });
    let (name, others) = names.split_first().context(NO_HEADER)?;
    if !others.is_empty() {
        source.warn(format!("the sheet {name:?} is read, and not {others:?}; to plan another, move it to the front"));
    }
    rows(&mut workbook, name, usize::MAX)
}

/// Cell by cell, since the size that a sheet states may be false too.
fn rows(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, most: usize) -> Result<Sheet> {
    let mut reader = workbook.worksheet_cells_reader(name).context(UNREADABLE)?;
    let (mut sheet, mut row, mut text_bytes) = (Sheet::default(), Row { number: 0, cells: Vec::new() }, 0);
    while let Some(found) = reader.next_cell().context(UNREADABLE)?.filter(|_| sheet.rows.len() < most) {
        let (number, column) = (found.get_position().0 as usize + 1, found.get_position().1 as usize);
        let cell = match found.get_value() {
            DataRef::Empty => continue,
            &DataRef::Int(number) => Cell::Number(number as f64),
            &DataRef::Float(number) => Cell::Number(number),
            DataRef::DateTime(days) => Cell::Minutes((days.as_f64() * 86_400.0).round() / 60.0),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Cell::Text(text.trim().into())
            }
            DataRef::SharedString(text) => Cell::Text(text.trim().into()),
            DataRef::Bool(flag) => Cell::Text(flag.to_string().into()),
            DataRef::Error(error) => Cell::Error(error.to_string().into()),
        };
        // Many cells can share one long string.
        text_bytes += if let Cell::Text(text) = &cell { text.len() } else { 0 };
        limits::at_most(text_bytes, limits::SHEET_BYTES, "bytes of text")?;
        limits::at_most(column + 1, limits::COLUMNS, "columns").context(Line::OfSheet(number))?;
        if number != row.number {
            sheet.push(std::mem::replace(&mut row, Row { number, cells: Vec::new() }))?;
        }
        row.cells.resize(row.cells.len().max(column + 1), Cell::Text("".into()));
        row.cells[column] = cell;
    }
    sheet.push(row)?;
    Ok(sheet)
}
