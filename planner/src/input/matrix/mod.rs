//! Road times from a file of their own.

mod fit;
mod labels;
mod legs;
mod plausibility;
mod reply;
mod table;

use anyhow::{Context, Result, bail, ensure};

use super::json::{Field, is_json};
use super::sheet::{Book, Cell, delimited, is_workbook};
use super::{Source, Typed};
use crate::model::{Instance, TimeUnit, Travel};
pub use fit::{Fit, pick};
pub use plausibility::{doubt, review};

/// Row by row, in the order of the day.
struct Times {
    unit: TimeUnit,
    times: Vec<f64>,
    kilometres: Option<Vec<f64>>,
}

/// Takes a row's number and its cells, and says whether to go on.
type TakeRow<'a> = &'a mut dyn FnMut(usize, &[&str]) -> Result<bool>;
/// Goes through a table's rows, as often as it is called.
type Rows<'a> = &'a dyn Fn(TakeRow) -> Result<()>;

/// Gives `instance` the file's times, and its distances if it has any. `unit` is that of a table.
pub fn read(source: &Source, unit: Option<TimeUnit>, fit: &Fit, instance: &mut Instance) -> Result<()> {
    // Frees any matrix of its own first.
    instance.travel = Travel::NONE;
    let roads = roads(source, unit, fit, instance)?;
    let places = instance.places();
    ensure!(
        places < 3 || roads.times.iter().enumerate().any(|(cell, time)| time.is_finite() && cell % (places + 1) != 0),
        "it has no leg that can be driven; if a routing server made it, check that its map covers these places and that it got lon before lat"
    );
    instance.travel = Travel::Matrix { unit: roads.unit, cells: roads.times };
    instance.distances = roads.kilometres.or(instance.distances.take());
    review(instance, source);
    Ok(())
}

fn roads(source: &Source, unit: Option<TimeUnit>, fit: &Fit, instance: &Instance) -> Result<Times> {
    let in_unit = |times| Times { unit: unit.unwrap_or(TimeUnit::Minutes), times, kilometres: None };
    let of_rows = |rows: Rows| match legs::read(rows, unit, source, instance)? {
        Some(roads) => Ok(roads),
        None => table::read(rows, fit, source, instance).map(in_unit),
    };
    let text = |cell: &Cell| match *cell {
        Cell::Number(f64::INFINITY) => "null".into(),
        Cell::Time { minutes, .. } => (minutes / unit.map_or(1.0, |unit| unit.to_minutes(1.0))).to_string(),
        _ => cell.text().into_owned(),
    };
    let hand_over = |take: TakeRow, number, cells: &[Cell]| {
        let texts: Vec<String> = cells.iter().map(text).collect();
        take(number, &texts.iter().map(String::as_str).collect::<Vec<_>>())
    };
    match &source.typed {
        Some(Typed::Matrix(node)) => return Ok(in_unit(fit.square(&Field::root(node, source))?)),
        None if !is_workbook(&source.bytes) => {}
        _ => {
            let mut book = Book::open(source, |_| 0)?;
            let sheet =
                book.sheet(book.tabs.iter().position(|tab| !tab.head.rows.is_empty()).context("it has no cells")?)?;
            // A table need not start in column A.
            let margin = sheet.rows.iter().filter_map(|row| Some(row.filled().next()?.0)).min().unwrap_or(0);
            return of_rows(&|take| {
                let stopped = sheet
                    .rows
                    .iter()
                    .map(|row| hand_over(take, row.number, &row.cells[margin..]))
                    .find(|goes_on| !matches!(goes_on, Ok(true)));
                stopped.unwrap_or(Ok(true)).map(drop)
            });
        }
    }
    let text = source.text()?;
    if text.trim_start().starts_with('<') {
        bail!("this is a web page, not a matrix; check the server's address and the request");
    }
    if is_json(&text) {
        ensure!(
            unit.is_none_or(|unit| unit == TimeUnit::Seconds),
            "a routing server's reply is in seconds; leave out `matrix_unit`"
        );
        return reply::read(source, &text, fit, instance);
    }
    let last_line = text.rsplit(['\r', '\n']).find(|line| !line.trim().is_empty()).unwrap_or("");
    let delimiter =
        delimited::declared(&text).or(b"\t;|,".iter().copied().find(|&mark| last_line.contains(char::from(mark))));
    of_rows(&|take| delimited::for_each_row(&text, delimiter.unwrap_or(b','), take))
}
