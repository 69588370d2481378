//! A square CSV in minutes.

use anyhow::{Context, Result, anyhow, bail, ensure};
use freshroute_core::MAX_MINUTES;

use crate::diagnostics::{Error, Location};
use crate::input::sheet::numbers::{self, Reading};
use crate::input::sheet::{column_name, delimited};
use crate::input::words::matrix_order;
use crate::model::{Cell, Instance};

/// Takes a row's number and its cells, and says whether to go on.
type TakeRow<'a> = &'a mut dyn FnMut(usize, &[&str]) -> Result<bool>;

pub fn read_text(text: &str, instance: &Instance) -> Result<Vec<f64>> {
    let last_line = text.rsplit(['\r', '\n']).find(|line| !line.trim().is_empty()).unwrap_or("");
    let delimiter = delimited::declared(text)
        .or(b"\t;|,".iter().copied().find(|&mark| last_line.contains(char::from(mark))))
        .unwrap_or(b',');
    read(|take| delimited::for_each_row(text, delimiter, take), instance)
}

pub fn read_cells(rows: &[Vec<Cell>], instance: &Instance) -> Result<Vec<f64>> {
    let text = |cell: &Cell| match cell {
        Cell::Number(number) if number.is_nan() || *number == f64::INFINITY => "null".into(),
        cell => cell.to_string(),
    };
    let for_each_row = |take: TakeRow| {
        (1..).zip(rows).try_for_each(|(number, row)| {
            let texts: Vec<String> = row.iter().map(text).collect();
            take(number, &texts.iter().map(String::as_str).collect::<Vec<_>>()).map(drop)
        })
    };
    read(for_each_row, instance)
}

/// A square of minutes, bare or with the ids along its top and left.
fn read(for_each_row: impl FnOnce(TakeRow) -> Result<()>, instance: &Instance) -> Result<Vec<f64>> {
    let places = instance.places();
    let wrong_size = |found: String| {
        anyhow!("{found}; the matrix needs {places} rows and columns: {}", matrix_order(places, instance.depots.len()))
    };
    let (mut cells, mut top, mut left, mut marks) = (Vec::new(), None::<Vec<String>>, Vec::new(), Vec::new());
    let mut rows = 0;
    for_each_row(&mut |number, row| {
        let row = &row[..row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)];
        let is_title = rows == 0 && places > 1 && row.len() == 1 && numbers::read(row[0]).is_none();
        if row.is_empty() || is_title {
            return Ok(true);
        }
        let is_time =
            |cell: &&str| numbers::read(cell).is_some() && (0..places).all(|place| instance.place_id(place) != *cell);
        let is_word =
            |cell: &&str| !cell.is_empty() && !cell.eq_ignore_ascii_case("null") && numbers::read(cell).is_none();
        if rows == 0
            && top.is_none()
            && (row.len() == places + 1 && (row[0].is_empty() || row[1..].iter().any(is_word))
                || row.len() == places && is_word(&row[0]) && !row[1..].iter().all(is_time))
        {
            top = Some(row[row.len() - places..].iter().map(|&label| label.into()).collect());
            return Ok(true);
        }
        let labelled = usize::from(row.len() == places + 1 && (top.is_some() || is_word(&row[0])) || !left.is_empty());
        // A spreadsheet may leave the diagonal empty, and with it the last cell.
        if rows == places
            || (row.len() - labelled != places && (rows + 1, row.len() - labelled + 1) != (places, places))
        {
            return Err(wrong_size(if rows == places {
                format!("row {number} is one too many")
            } else {
                format!("row {number} has {} cells", row.len())
            }));
        }
        left.extend(row[..labelled].iter().map(|&label| label.to_owned()));
        for column in 0..places {
            let cell = row.get(labelled + column).copied().unwrap_or("");
            let time = minutes(cell, column == rows, &mut marks);
            let index = labelled + column;
            let fault = |error| {
                Error::at(
                    Location::cell(number, Some(index + 1)),
                    format!("row {number}, column {}: {error}", column_name(index)),
                )
            };
            cells.push(time.map_err(fault)?);
        }
        rows += 1;
        Ok(true)
    })?;
    ensure!(rows == places, wrong_size(format!("there are {rows} rows")));
    let columns = top
        .as_deref()
        .or(Some(&left[..]).filter(|left| !left.is_empty()))
        .map(|labels| positions(labels, instance))
        .transpose()?;
    let Some(columns) = columns else { return Ok(cells) };
    let rows = if left.is_empty() { columns.clone() } else { positions(&left, instance)? };
    Ok(rows
        .iter()
        .flat_map(|row| columns.iter().map(move |column| row * places + column))
        .map(|cell| cells[cell])
        .collect())
}

fn minutes(cell: &str, is_diagonal: bool, marks: &mut Vec<char>) -> Result<f64> {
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

/// Where each place, in the order of a matrix, is among the labels. A day's only depot may have any label.
fn positions(labels: &[String], instance: &Instance) -> Result<Vec<usize>> {
    let (places, mut found) = (instance.places_by_id(), vec![None; instance.places()]);
    for (position, label) in labels.iter().enumerate() {
        let place = places.get(label.as_str()).copied().or_else(|| instance.depot_named(label));
        let place = place.or((instance.depots.len() == 1).then_some(0)).with_context(|| {
            format!("the label {label:?} is no place of the instance; use the depots' and customers' ids, or no labels")
        })?;
        if let Some(first) = found[instance.file_position(place)].replace(position) {
            bail!(
                "the labels {:?} and {label:?} are not two places of the instance; use \"depot\" and the customers' ids, or no labels",
                labels[first]
            );
        }
    }
    found.into_iter().collect::<Option<_>>().context("some rows have a label and some have none; give all of them one")
}
