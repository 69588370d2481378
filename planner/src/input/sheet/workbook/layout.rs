//! What a workbook says beside its values: hidden rows, merged cells, and whether its formulas are up to date.

use std::io::Read;
use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::archive::for_each_element;
use super::{Bytes, UNREADABLE};
use crate::input::limits;
use crate::input::sheet::Merge;

pub const HAS_PASSWORD: &str = "this workbook has a password; save it without one";

#[derive(Default)]
pub struct Layout {
    /// From 1.
    pub hidden_rows: Vec<Range<usize>>,
    pub merges: Vec<Merge>,
    pub calculation: Calculation,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Calculation {
    #[default]
    Automatic,
    /// Formulas are worked out only on request.
    Manual,
    /// The program that wrote the file left its formulas to the spreadsheet that opens it.
    Pending,
}

pub fn of_xlsx(bytes: &Bytes, name: &str) -> Result<Layout> {
    let (mut layout, mut id, mut part, mut row) = (Layout::default(), None, None, 0);
    for_each_element(bytes, "workbook.xml", |element| {
        match element.name() {
            "sheet" if element.text("name").is_some_and(|own| own == name) => id = element.text("id"),
            "calcPr" if element.is("fullCalcOnLoad") => layout.calculation = Calculation::Pending,
            "calcPr" if element.text("calcMode").is_some_and(|mode| mode == "manual") => {
                layout.calculation = Calculation::Manual
            }
            _ => {}
        }
        Ok(())
    })?;
    for_each_element(bytes, "workbook.xml.rels", |element| {
        if id.is_some() && element.text("Id") == id {
            part = element.text("Target");
        }
        Ok(())
    })?;
    for_each_element(bytes, part.context(UNREADABLE)?.trim_start_matches(['.', '/']), |element| {
        match element.name() {
            "row" => {
                row = element.count("r").unwrap_or(row + 1);
                layout.hidden_rows.extend(element.is("hidden").then_some(row..row + 1));
            }
            "mergeCell" => layout.merges.extend(element.text("ref").and_then(|range| merge(&range))),
            _ => {}
        }
        Ok(())
    })?;
    Ok(layout)
}

/// "F2:F4"
fn merge(range: &str) -> Option<Merge> {
    let corner = |cell: &str| {
        let (letters, digits) =
            cell.split_at(cell.find(|c: char| !c.is_ascii_uppercase()).filter(|length| (1..=3).contains(length))?);
        let column = letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1);
        Some((digits.parse::<u32>().ok()? as usize, column - 1))
    };
    let (first, last) = range.split_once(':')?;
    let ((first_row, first_column), (last_row, last_column)) = (corner(first)?, corner(last)?);
    (first_row <= last_row).then_some(Merge { first_row, last_row, first_column, last_column })
}

/// How far each sheet's filled cells reach.
#[derive(Default)]
struct Extent {
    earlier_sheets: usize,
    rows: usize,
    columns: usize,
}

impl Extent {
    fn cells(&self) -> usize {
        self.earlier_sheets.saturating_add(self.rows.saturating_mul(self.columns))
    }

    fn next_sheet(&mut self) {
        *self = Self { earlier_sheets: self.cells(), ..Self::default() };
    }

    fn reach(&mut self, rows: usize, columns: usize) -> Result<()> {
        (self.rows, self.columns) = (self.rows.max(rows), self.columns.max(columns));
        let most = limits::SHEET_CELLS;
        ensure!(
            self.cells() <= most,
            "the workbook spans more than the limit of {most} cells; save it as .xlsx, or its one sheet as CSV"
        );
        Ok(())
    }
}

/// Of the sheet at this position. It refuses a workbook that spans too many cells.
pub fn of_ods(bytes: &Bytes, wanted: Option<usize>) -> Result<Layout> {
    let (mut layout, mut extent, mut sheet) = (Layout::default(), Extent::default(), None);
    let (mut rows, mut column) = (1..1, 0);
    for_each_element(bytes, "content.xml", |element| {
        let count = |attribute| element.count(attribute).unwrap_or(1).max(1);
        match element.name() {
            "table" => {
                (sheet, rows) = (Some(sheet.map_or(0, |last| last + 1)), 1..1);
                extent.next_sheet();
            }
            "table-row" => {
                (rows, column) = (rows.end..rows.end + count("number-rows-repeated"), 0);
                let is_hidden = element.text("visibility").is_some_and(|visibility| visibility != "visible");
                layout.hidden_rows.extend((is_hidden && sheet == wanted).then(|| rows.clone()));
            }
            "table-cell" | "covered-table-cell" => {
                let (last_row, last_column) =
                    (rows.start + count("number-rows-spanned") - 1, column + count("number-columns-spanned") - 1);
                if sheet == wanted && (last_row, last_column) != (rows.start, column) {
                    layout.merges.push(Merge { first_row: rows.start, last_row, first_column: column, last_column });
                }
                column += count("number-columns-repeated");
                if ["value-type", "value", "formula"].iter().any(|attribute| element.text(attribute).is_some()) {
                    extent.reach(rows.end - 1, column)?;
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(layout)
}

/// The same for an `.xls`, from its records ([MS-XLS] 2.4).
pub fn of_xls(bytes: Bytes, wanted: Option<usize>) -> Result<Layout> {
    const CALC_MODE: u16 = 0x000D;
    const BOUND_SHEET: u16 = 0x0085;
    const MERGE_CELLS: u16 = 0x00E5;
    const ROW: u16 = 0x0208;
    const MUL_RK: u16 = 0x00BD;
    /// Formula, RString, LabelSst, Number, Label, BoolErr and RK, which all begin with a row and a column.
    const CELLS: [u16; 7] = [0x0006, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E];
    const ZERO_HEIGHT: usize = 0x20;

    let (mut file, mut stream) = (cfb::CompoundFile::open(bytes).ok().context(UNREADABLE)?, Vec::new());
    ensure!(!file.exists("EncryptedPackage"), HAS_PASSWORD);
    let records = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"));
    records
        .and_then(|records| records.take(limits::WORKBOOK_BYTES).read_to_end(&mut stream))
        .ok()
        .context(UNREADABLE)?;
    let (mut layout, mut extent, mut starts, mut sheet, mut at) =
        (Layout::default(), Extent::default(), Vec::new(), None, 0);
    while let Some(&[a, b, c, d]) = stream.get(at..at + 4) {
        let (kind, size) = (u16::from_le_bytes([a, b]), usize::from(u16::from_le_bytes([c, d])));
        let data = stream.get(at + 4..at + 4 + size).unwrap_or_default();
        let word = |index: usize| {
            data.get(2 * index..2 * index + 2).map_or(0, |two| usize::from(two[0]) | usize::from(two[1]) << 8)
        };
        if let Some(position) = starts.iter().position(|&start| start == at) {
            sheet = Some(position);
            extent.next_sheet();
        }
        let is_wanted = sheet.is_some() && sheet == wanted;
        match kind {
            BOUND_SHEET if starts.len() < 1000 => starts.push(word(0) | word(1) << 16),
            CALC_MODE if is_wanted && word(0) == 0 => layout.calculation = Calculation::Manual,
            ROW if is_wanted && word(6) & ZERO_HEIGHT != 0 => layout.hidden_rows.push(word(0) + 1..word(0) + 2),
            MERGE_CELLS if is_wanted => layout.merges.extend((0..word(0).min(size / 8)).map(|merge| {
                let [first_row, last_row, first_column, last_column] =
                    [1, 2, 3, 4].map(|field| word(4 * merge + field));
                Merge { first_row: first_row + 1, last_row: last_row.max(first_row) + 1, first_column, last_column }
            })),
            MUL_RK => extent.reach(word(0) + 1, word(1) + size / 6)?,
            _ if CELLS.contains(&kind) => extent.reach(word(0) + 1, word(1) + 1)?,
            _ => {}
        }
        at += 4 + size;
    }
    Ok(layout)
}
