//! A table with a row for each leg: from, to, its time, and perhaps its length.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

use super::{Rows, Times, labels, table};
use crate::diagnostics::Line;
use crate::input::sheet::times::unit_minutes;
use crate::input::words::{is_listed, words};
use crate::input::{Source, limits};
use crate::model::{Instance, KILOMETRES_A_MILE, TimeUnit};

struct Columns {
    from: usize,
    to: usize,
    time: usize,
    unit: Option<TimeUnit>,
    /// With the kilometres in its unit.
    length: Option<(usize, f64)>,
}

impl Columns {
    fn of(headings: &[&str]) -> Option<Self> {
        let headings: Vec<Vec<String>> = headings.iter().take(20).map(|heading| words(heading)).collect();
        let find = |list: &str| headings.iter().position(|words| words.iter().any(|word| is_listed(word, list)));
        let time = find("duration time minutes min seconds hours duracion tiempo minutos segundos horas")?;
        let minutes = headings[time].iter().find_map(|word| unit_minutes(word));
        let unit = TimeUnit::ALL.iter().copied().find(|unit| Some(unit.to_minutes(1.0)) == minutes);
        let lengths = [
            ("km kilometres kilometers kilometros", 1.0),
            ("m metres meters metros", 0.001),
            ("mi miles", KILOMETRES_A_MILE),
        ];
        let length = lengths
            .into_iter()
            .find_map(|(units, kilometres)| Some((find(units).filter(|&index| index != time)?, kilometres)));
        let (from, to) = (find("from origin source origen desde")?, find("to destination target destino hasta")?);
        (from != to && from != time && to != time).then_some(Self { from, to, time, unit, length })
    }
}

/// `None` where the table is of another shape. `unit` is for a heading that names none.
pub fn read(rows: Rows, unit: Option<TimeUnit>, source: &Source, instance: &Instance) -> Result<Option<Times>> {
    let (mut columns, mut labels, mut numbers) = (None::<Columns>, Vec::<String>::new(), HashMap::<String, u32>::new());
    let (mut legs, mut marks) = (HashMap::<(u32, u32), (f64, f64)>::new(), Vec::new());
    rows(&mut |number, row| {
        let Some(columns) = &columns else {
            columns = Columns::of(row);
            return Ok(columns.is_some() || row.iter().filter(|cell| !cell.is_empty()).count() < 2);
        };
        let cell = |index: usize| row.get(index).copied().unwrap_or("");
        let mut take = || {
            let [from, to] = [columns.from, columns.to].map(|index| {
                *numbers.entry(cell(index).into()).or_insert_with(|| {
                    labels.push(cell(index).into());
                    labels.len() as u32 - 1
                })
            });
            let time = table::time(cell(columns.time), from == to, &mut marks)?;
            let length = columns
                .length
                .filter(|_| time.is_finite())
                .map(|(index, scale)| table::time(cell(index), from == to, &mut marks).map(|length| length * scale));
            let leg = (time, length.transpose()?.unwrap_or(f64::INFINITY));
            ensure!(
                legs.insert((from, to), leg).is_none_or(|earlier| earlier == leg),
                "this leg has another time in an earlier row; keep one"
            );
            ensure!(
                legs.len() <= limits::SHEET_CELLS,
                "there are more legs than the limit of {}; give a square table",
                limits::SHEET_CELLS
            );
            Ok(())
        };
        if row.iter().any(|cell| !cell.is_empty()) {
            take().context(Line::OfSheet(number))?;
        }
        Ok(true)
    })?;
    let Some(columns) = columns else { return Ok(None) };
    let positions = labels::positions(&labels, source, instance)?;
    let (mut times, mut kilometres) = (Vec::new(), Vec::new());
    for (&from, &to) in positions.iter().flat_map(|from| positions.iter().map(move |to| (from, to))) {
        let Some(&(time, length)) = legs.get(&(from as u32, to as u32)).or((from == to).then_some(&(0.0, 0.0))) else {
            bail!(
                "there is no row for the leg from {:?} to {:?}; list every leg in both directions",
                labels[from],
                labels[to]
            );
        };
        times.push(time);
        kilometres.push(length);
    }
    let unit = unit.or(columns.unit).unwrap_or(TimeUnit::Minutes);
    Ok(Some(Times { unit, times, kilometres: columns.length.map(|_| kilometres) }))
}
