//! A square table of times, bare or with the ids along its top and left.

use anyhow::{Result, anyhow, bail, ensure};
use freshroute_core::MAX_MINUTES;

use super::fit::pick;
use super::{Fit, Rows, labels};
use crate::diagnostics::{Error, Location};
use crate::input::sheet::column_name;
use crate::input::sheet::numbers::{self, Reading};
use crate::input::words::{is_listed, matrix_order, words};
use crate::input::{Source, limits};
use crate::model::Instance;

#[derive(Default)]
struct Square {
    cells: Vec<f64>,
    top: Option<Vec<String>>,
    left: Vec<String>,
}

pub fn read(rows: Rows, fit: &Fit, source: &Source, instance: &Instance) -> Result<Vec<f64>> {
    let square =
        square(rows, instance.places(), instance).or_else(|error| larger(rows, fit, instance)?.ok_or(error))?;
    let left = Some(&square.left).filter(|left| !left.is_empty());
    let Some(top) = square.top.as_ref().or(left) else { return Ok(fit.trim(square.cells)) };
    ensure!(
        left.is_none_or(|left| left.len() == top.len()),
        "some rows have a label and some have none; give all of them one"
    );
    let positions = |labels| labels::positions(labels, source, instance);
    Ok(pick(&square.cells, &positions(left.unwrap_or(top))?, &positions(top)?))
}

/// A table of more places than the day's: one that has labels, or that is for everyone on the day's sheets.
fn larger(rows: Rows, fit: &Fit, instance: &Instance) -> Result<Option<Square>> {
    let (mut count, mut first) = (0, Vec::new());
    rows(&mut |_, row| {
        let row = trimmed(row);
        if count == 0 {
            first = row.iter().map(|&cell| cell.to_owned()).collect();
        }
        count += usize::from(!row.is_empty() && (count > 0 || row.len() > 1));
        Ok(count <= limits::CUSTOMERS + limits::DEPOTS + 1)
    })?;
    let first: Vec<&str> = first.iter().map(String::as_str).collect();
    let is_bare = fit.size(count) == count && !first.iter().any(is_word);
    let size = if !is_bare && is_header(&first, count.saturating_sub(1), instance) { count - 1 } else { count };
    let is_labelled = size < count || first.first().is_some_and(is_word);
    (size > instance.places() && (is_labelled || is_bare)).then(|| square(rows, size, instance)).transpose()
}

fn trimmed<'a>(row: &'a [&'a str]) -> &'a [&'a str] {
    &row[..row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
}

fn is_word(cell: &&str) -> bool {
    !cell.is_empty() && !cell.eq_ignore_ascii_case("null") && numbers::read(cell).is_none()
}

/// Whether the first row of a table of `size` places holds their labels.
fn is_header(row: &[&str], size: usize, instance: &Instance) -> bool {
    let Some((corner, rest)) = row.split_first() else { return false };
    let ids = instance.places_by_id();
    let is_time = |cell: &&str| numbers::read(cell).is_some() && !ids.contains_key(cell);
    // Under a heading such as "from", the labels may be numbers.
    let has_every_id =
        || !ids.contains_key(corner) && rest.iter().filter(|cell| ids.contains_key(**cell)).count() >= ids.len().max(2);
    match row.len().checked_sub(size) {
        Some(1) => {
            corner.is_empty() || rest.iter().any(is_word) || (is_word(corner) && *corner != "depot" && has_every_id())
        }
        Some(0) => is_word(corner) && !rest.iter().all(is_time),
        _ => false,
    }
}

fn square(rows: Rows, size: usize, instance: &Instance) -> Result<Square> {
    let wrong_size = |found: String| {
        let (places, depots) = (instance.places(), instance.depots.len());
        let needed = if size == places {
            format!("{places} rows and columns: {}", matrix_order(places, depots))
        } else {
            "as many columns as rows".into()
        };
        anyhow!("{found}; the matrix needs {needed}. One with labels may have more.")
    };
    let (mut square, mut marks, mut count) = (Square::default(), Vec::new(), 0);
    rows(&mut |number, row| {
        let (width, row) = (row.len(), trimmed(row));
        let is_title = count == 0 && size > 1 && row.len() == 1 && numbers::read(row[0]).is_none();
        if row.is_empty() || is_title {
            return Ok(true);
        }
        if count == 0 && square.top.is_none() && is_header(row, size, instance) {
            let is_of_lengths = words(row[0])
                .iter()
                .any(|word| is_listed(word, "km kilometres kilometers miles distance distances distancia"));
            ensure!(
                row.len() == size || !is_of_lengths,
                "its corner says {:?}, so these are distances; give travel times",
                row[0]
            );
            square.top = Some(row[row.len() - size..].iter().map(|&label| label.into()).collect());
            return Ok(true);
        }
        let has_label = !square.left.is_empty()
            || (width > size && (is_word(&row[0]) || (square.top.is_some() && row.len() > size)));
        let (label, times) = row.split_at(usize::from(has_label));
        ensure!(count < size, wrong_size(format!("row {number} is one too many")));
        // A spreadsheet may leave the diagonal empty, and with it the last cell.
        if times.len() != size && (count + 1, times.len() + 1) != (size, size) {
            ensure!(
                size < 3 || times.len() > count + 1,
                "row {number} stops at the diagonal, so this is half a matrix; {MIRROR}"
            );
            bail!(wrong_size(format!("row {number} has {} cells", row.len())));
        }
        square.left.extend(label.iter().map(|&label| label.to_owned()));
        for column in 0..size {
            let index = label.len() + column;
            let fault = |error| {
                Error::at(
                    Location::cell(number, Some(index + 1)),
                    format!("row {number}, column {}: {error}", column_name(index)),
                )
            };
            square
                .cells
                .push(time(times.get(column).copied().unwrap_or(""), column == count, &mut marks).map_err(fault)?);
        }
        count += 1;
        Ok(true)
    })?;
    ensure!(count == size, wrong_size(format!("there are {count} rows")));
    Ok(square)
}

const MIRROR: &str = "give the time of each leg in both directions, or null where it cannot be driven";

/// `marks` gathers the decimal marks of the cells so far.
pub fn time(cell: &str, is_diagonal: bool, marks: &mut Vec<char>) -> Result<f64> {
    let plain = cell
        .parse()
        .ok()
        .filter(|time: &f64| time.is_finite())
        .map(|time| Reading::Certain(time, cell.contains('.').then_some('.')));
    let (time, mark) = match plain.or_else(|| numbers::read(cell)) {
        Some(Reading::Certain(time, mark)) => (time, mark),
        Some(Reading::Either { mark, decimal, .. }) => (decimal, Some(mark)),
        None if cell.eq_ignore_ascii_case("null") => return Ok(f64::INFINITY),
        None if is_diagonal && ["", "-"].contains(&cell) => return Ok(0.0),
        None if cell.is_empty() => bail!("the cell is empty; {MIRROR}"),
        None => bail!("{cell:?} is not a number of minutes; write one, or null for a leg that cannot be driven"),
    };
    marks.extend(mark.filter(|mark| !marks.contains(mark)));
    ensure!(
        marks.len() < 2,
        "{cell} has another decimal mark than the cells before it; use one, and none for thousands"
    );
    ensure!(
        (0.0..=MAX_MINUTES.into()).contains(&time),
        "{cell} is negative or too large; write minutes, or null for a leg that cannot be driven"
    );
    Ok(time + 0.0)
}
