//! One row's cells as an entry.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use freshroute_core::MAX_MINUTES;

use super::cells;
use super::entry::Entry;
use super::header::Header;
use super::line::Line;
use super::vocabulary::{Column, Vocabulary, calls_off, is_of_calling_off};
use crate::fields::{CUSTOMER, Key, Kind, Value};
use crate::input::sheet::numbers::{self, Locale, Reading};
use crate::input::sheet::position::{self, Axis};
use crate::input::sheet::{Cell, Faults, Guess, Row, Sheet, dates, times};
use crate::input::words::{fold, is_listed};
use crate::input::{self, Source, limits, sanity};
use crate::model::clock::{self, DAY_MINUTES};
use crate::model::{Instance, Place, Window};

/// Written as a time, a longer one is more likely minutes and seconds, or a number in a time cell.
const LONGEST_SERVICE_AS_TIME: f64 = 240.0;

pub struct RowReader<'a> {
    pub source: &'a Source,
    pub sheet: &'a Sheet,
    pub header: &'a Header,
    pub fleet: &'a Instance,
    pub vocabulary: &'a Vocabulary<'a>,
    locale: Locale,
    labels: Vec<Arc<str>>,
    zone_column: Option<usize>,
    noted_zone: Option<i32>,
    pub faults: Faults,
    /// That of the first clock time that has one, and its row.
    date_of_times: Option<(String, usize)>,
    /// Those of the date column and of the clock times.
    pub dates: BTreeSet<String>,
    /// What each product is counted in on order lines, and the first row that says so.
    pub units: HashMap<usize, (String, usize)>,
}

/// The cells of a row that mean something only together.
#[derive(Default)]
struct Loose {
    x: Option<f64>,
    y: Option<f64>,
    lat: Option<f64>,
    lon: Option<f64>,
    position: Option<(f64, f64)>,
    ends: [Window; limits::WINDOWS],
    whole_windows: Option<Vec<Window>>,
    line: Line,
}

impl Loose {
    fn place(&self) -> Result<Option<Place>, String> {
        let (lat, lon) = self.position.filter(|_| self.lat.or(self.lon).is_none()).unzip();
        sanity::place(self.x, self.y, self.lat.or(lat), self.lon.or(lon))
    }
}

impl<'a> RowReader<'a> {
    pub fn new(
        source: &'a Source,
        sheet: &'a Sheet,
        header: &'a Header,
        rows: &[&Row],
        fleet: &'a Instance,
        vocabulary: &'a Vocabulary,
    ) -> Self {
        let mut locale = Locale { delimiter: sheet.delimiter, ..Locale::default() };
        for (index, cell) in rows.iter().flat_map(|row| row.filled()) {
            let (Cell::Text(text), Some(column)) = (cell, header.column(index)) else { continue };
            match (column, text.contains(['.', ',']).then(|| numbers::read(text)).flatten()) {
                (Column::Lat | Column::Lon, Some(Reading::Either { mark, .. }))
                | (Column::Lat | Column::Lon | Column::X | Column::Y, Some(Reading::Certain(_, Some(mark)))) => {
                    locale.coordinates.note(mark)
                }
                (
                    Column::Service
                    | Column::Key(_, Kind::Number)
                    | Column::Product(_)
                    | Column::Pickup(_)
                    | Column::Size(..)
                    | Column::Quantity,
                    Some(Reading::Certain(_, Some(mark))),
                ) => locale.amounts.note(mark),
                _ => {}
            }
        }
        // Two columns of one heading are kept apart.
        let mut seen = HashMap::new();
        let label = |heading: &'a String| match seen.entry(heading).and_modify(|uses| *uses += 1).or_insert(1) {
            1 => heading.as_str().into(),
            uses => format!("{heading} {uses}").into(),
        };
        let labels = header.headings.iter().map(label).collect();
        let zone_column = header.headings.iter().position(|heading| dates::is_of_a_zone(heading));
        let noted_zone =
            dates::zone_note(sheet.rows[..header.rows.start].iter()).and_then(|note| dates::zone_in(&note));
        let (faults, date_of_times, dates, units) = Default::default();
        Self {
            source,
            sheet,
            header,
            fleet,
            vocabulary,
            locale,
            labels,
            zone_column,
            noted_zone,
            faults,
            date_of_times,
            dates,
            units,
        }
    }

    pub fn fault(&mut self, row: &Row, index: Option<usize>, message: impl std::fmt::Display) {
        self.faults.add(self.sheet, row.number, index.map(|index| (index, self.header.heading(index))), message);
    }

    /// The value of a guess, once any doubt about it has been said.
    #[track_caller]
    fn noting<T>(&self, guess: Guess<T>, row: &Row, index: usize) -> T {
        if let Some(doubt) = guess.doubt {
            self.source.warn(format!(
                "{}row {}, {}: {doubt}",
                self.sheet.prefix(),
                row.number,
                self.header.describe(index)
            ));
        }
        guess.value
    }

    /// Its id is empty where the row has none.
    pub fn entry(&mut self, row: &Row) -> Entry {
        let (mut entry, mut loose, mut unread) =
            (Entry { row: row.number, ..Entry::default() }, Loose::default(), Vec::new());
        for (index, column) in row.filled().filter_map(|(index, _)| Some((index, self.header.column(index)?))) {
            if let Err(message) = self.take(row, index, column, &mut entry, &mut loose) {
                self.fault(row, Some(index), message);
                unread.push(column);
            }
        }
        // Cells that go together are checked unless one of them is at fault already.
        let is_read = |is_among: fn(Column) -> bool| !unread.iter().copied().any(is_among);
        let faults = [
            is_read(Column::is_a_window).then(|| self.windows(&mut loose, &mut entry).map_err(|fault| (None, fault))),
            is_read(Column::is_of_the_position)
                .then(|| loose.place().map(|place| entry.place = place).map_err(|fault| (None, fault))),
            is_read(Column::is_of_a_line).then(|| self.order(loose.line, &mut entry)),
        ];
        for (column, message) in faults.into_iter().flatten().filter_map(Result::err) {
            self.fault(row, column.and_then(|column| self.header.position(column)), message);
        }
        entry
    }

    fn take(
        &mut self,
        row: &Row,
        index: usize,
        column: Column,
        entry: &mut Entry,
        loose: &mut Loose,
    ) -> Result<(), String> {
        let cell = row.cell(index);
        match (column, cell) {
            (Column::Ignored, _) => {}
            (Column::Id, _) => entry.id = cell.id()?,
            (Column::Name, _) if self.header.position(Column::Id).is_none() => entry.id = cell.id()?,
            _ if cell.says_nothing() => {}
            _ if column.is_text() => self.take_text(row, index, column, entry),
            (Column::Date, _) => self.dates.extend(cells::date(cell)),
            (_, Cell::Fault(fault)) => return Err(fault.to_string()),
            (Column::Name | Column::Customer, _) => entry.name = Some(cell.text().into()),
            (Column::X, _) => loose.x = Some(self.kilometres(row, index)?),
            (Column::Y, _) => loose.y = Some(self.kilometres(row, index)?),
            (Column::Lat, _) => loose.lat = Some(position::coordinate(cell, Axis::Lat)?),
            (Column::Lon, _) => loose.lon = Some(position::coordinate(cell, Axis::Lon)?),
            (Column::Position { lon_first }, _) => {
                loose.position = Some(position::of_cell(cell, if lon_first { Axis::Lon } else { Axis::Lat })?);
            }
            (Column::Service, _) => {
                entry.values.push(("service_minutes", Value::Number(self.service_minutes(row, index)?)))
            }
            (Column::Earliest(window), _) => loose.ends[window].earliest = Some(self.time(row, index)?),
            (Column::Latest(window), _) => loose.ends[window].latest = Some(self.time(row, index)?),
            (Column::Windows(_), Cell::Date(..)) => {
                return Err("the spreadsheet has turned this window into a date; write it as 08:00-10:00".into());
            }
            (Column::Windows(_), _) => {
                let windows = times::windows(&cell.text())
                    .ok_or_else(|| cells::refusal(&cell.text(), "cannot be read", column))?;
                let shift = self.shift_to_the_days_clock(None, row, index);
                let moved = |end: f64| shift.map_or(end, |shift| (end + shift).rem_euclid(DAY_MINUTES));
                let moved = |own: Window| Window { earliest: own.earliest.map(moved), latest: own.latest.map(moved) };
                loose
                    .whole_windows
                    .get_or_insert_default()
                    .extend(self.noting(windows, row, index).into_iter().map(moved));
            }
            (Column::Key(name, _), _) => {
                let value = CUSTOMER.field(name).map(|field| self.value(row, index, &field.key)).transpose()?;
                entry.values.extend(value.map(|value| (name, value)));
            }
            (Column::Vehicles, _) => entry.carriers = Some(cells::carriers(&cell.text(), self.fleet)?),
            (Column::Product(product), _) => {
                entry.demand.extend(Some((product, self.amount(row, index, f64::MAX)?)).filter(|order| order.1 > 0.0))
            }
            (Column::Pickup(product), _) => entry.pickup.push((product, self.amount(row, index, f64::MAX)?)),
            (Column::Item, _) => loose.line.item = Some(cell.id()?),
            (Column::ItemName, _) => loose.line.name = Some(cell.text().into()),
            (Column::Class, _) => loose.line.class = Some(cell.text().into()),
            (Column::Quantity, _) => loose.line.quantity = Some(self.amount(row, index, f64::MAX)?),
            (Column::Unit, _) => loose.line.unit = Some(cell.text().into()),
            (Column::Size(dimension, per), _) => {
                loose.line.sizes.push((dimension, per, self.amount(row, index, f64::MAX)?))
            }
            (Column::Address | Column::Phone | Column::Notes | Column::Text, _) => {}
        }
        Ok(())
    }

    fn value(&mut self, row: &Row, index: usize, key: &Key) -> Result<Value, String> {
        Ok(match key.kind {
            Kind::Id | Kind::Text => Value::Text(row.cell(index).text().into()),
            Kind::Flag => Value::Flag(row.cell(index).flag()?),
            Kind::Clock => Value::Number(self.time(row, index)?),
            Kind::Whole => Value::Number(cells::whole(&row.cell(index).text(), key)?),
            _ => Value::Number(self.amount(row, index, key.range[1])?),
        })
    }

    fn take_text(&self, row: &Row, index: usize, column: Column, entry: &mut Entry) {
        let text = row.cell(index).text().into_owned();
        if let Cell::Fault(_) = row.cell(index) {
            return self.noting(
                Guess { value: (), doubt: Some(format!("this is left off the driver's sheet: {text}")) },
                row,
                index,
            );
        }
        if let Some(mark) = self.mark_against_delivery(row, index) {
            let id = self.header.position(Column::Id).or(self.header.position(Column::Name));
            let id = id.map(|index| row.cell(index).text()).unwrap_or_default();
            let doubt = format!(
                "{id:?} is marked {mark}, and is planned all the same; delete the row if it is not to be delivered"
            );
            self.noting(Guess { value: (), doubt: Some(doubt) }, row, index);
        }
        match column {
            Column::Address => entry.details.address = Some(text),
            Column::Phone => entry.details.phone = Some(text),
            Column::Notes => entry.details.notes = Some(text),
            _ => entry.details.others.push((Arc::clone(&self.labels[index]), text)),
        }
    }

    fn mark_against_delivery(&self, row: &Row, index: usize) -> Option<String> {
        let (cell, heading) = (row.cell(index), self.header.heading(index));
        let is_unset = || cell.flag() == Ok(false) || is_listed(&fold(&cell.text()), "na null none 000");
        match calls_off(&cell.text()) {
            true => Some(format!("{:?}", cell.text())),
            false => (is_of_calling_off(heading) && !is_unset()).then(|| format!("{heading:?}")),
        }
    }

    fn amount(&self, row: &Row, index: usize, most: f64) -> Result<f64, String> {
        match self.noting(self.locale.amount(row.cell(index))?, row, index) {
            number if (0.0..=most).contains(&number) => Ok(number),
            number if number < 0.0 => Err(format!("{number} is negative; correct it")),
            number => Err(format!("{number} is too large, at a limit of {most:.0e}; correct it")),
        }
    }

    fn kilometres(&self, row: &Row, index: usize) -> Result<f64, String> {
        let in_a_kilometre = match self.header.unit(index).map(fold).as_deref() {
            None | Some("km") => 1.0,
            Some("m") => 1000.0,
            Some(_) => return Err("the heading's unit is neither km nor m; use one of those".into()),
        };
        Ok(self.noting(self.locale.length(row.cell(index))?, row, index) / in_a_kilometre)
    }

    fn service_minutes(&self, row: &Row, index: usize) -> Result<f64, String> {
        let (cell, unit) = (row.cell(index), self.header.unit(index).map(fold));
        match times::length(cell) {
            Some(minutes) if unit.as_deref() == Some("mmss") => Ok(minutes / 60.0),
            Some(minutes) if (0.0..=LONGEST_SERVICE_AS_TIME).contains(&minutes) => Ok(minutes),
            Some(minutes) => Err(format!(
                "this is a service of {} hours; write it as a plain number of minutes",
                clock::exact(minutes.abs())
            )),
            None => {
                let scale = unit.as_deref().map_or(Some(1.0), times::unit_minutes);
                let scale = scale.ok_or("the heading's unit is none of min, h and s; use one of those")?;
                Ok(self.amount(row, index, f64::from(MAX_MINUTES) / scale)? * scale)
            }
        }
    }

    fn time(&mut self, row: &Row, index: usize) -> Result<f64, String> {
        // "min" may also mean the least, and then a 9 is an hour.
        let is_a_count = numbers::of_cell(row.cell(index)).is_ok_and(|number| !(1.0..=24.0).contains(&number.small()));
        if let Some(scale) = self.header.minutes_a_unit(index).filter(|_| is_a_count) {
            return Ok(self.amount(row, index, f64::from(MAX_MINUTES) / scale)? * scale);
        }
        let mut moment = times::moment(row.cell(index))?;
        if let Some(shift) = self.shift_to_the_days_clock(moment.zone, row, index) {
            let minutes = moment.minutes.value + shift;
            let shifted = |date: &str| dates::shifted(date, minutes.div_euclid(DAY_MINUTES) as i32);
            moment.date = moment.date.take().map(|date| shifted(&date).unwrap_or(date));
            moment.minutes.value = minutes.rem_euclid(DAY_MINUTES);
        }
        if let Some(date) = moment.date {
            let (first, at) = self.date_of_times.get_or_insert_with(|| (date.clone(), row.number));
            if !dates::may_be_one_day(first, &date) {
                return Err(format!(
                    "this is on {date}, and row {at} has a time on {first}; plan one day at a time, and write 25:00 for 01:00 of the next"
                ));
            }
            self.dates.insert(date);
        }
        Ok(self.noting(moment.minutes, row, index))
    }

    /// The minutes to add for the zone that a time names, or else its heading, its row or the sheet's title.
    fn shift_to_the_days_clock(&self, own: Option<i32>, row: &Row, index: usize) -> Option<f64> {
        let of_the_row = || dates::zone_in(&row.cell(self.zone_column?).text());
        let zone = own.or_else(|| dates::zone_in(self.header.unit(index)?)).or_else(of_the_row).or(self.noted_zone)?;
        if zone == 0 && self.fleet.utc_offset.is_none() {
            self.source.warn(format!(
                "{}{} is in UTC, and the day has no utc_offset, so its clock is taken to be UTC; add \"utc_offset\" to the fleet",
                self.sheet.prefix(),
                self.header.describe(index)
            ));
        }
        self.fleet.utc_offset.filter(|&of_the_day| of_the_day != zone).map(|of_the_day| f64::from(of_the_day - zone))
    }

    fn windows(&self, loose: &mut Loose, entry: &mut Entry) -> Result<(), String> {
        // SAP writes this for a window that is not set.
        let unset = Window { earliest: Some(0.0), latest: Some(0.0) };
        for window in loose.ends.iter_mut().chain(loose.whole_windows.iter_mut().flatten()).filter(|own| **own == unset)
        {
            self.source.warn(format!("{}row {}: 00:00 to 00:00 is read as no window", self.sheet.prefix(), entry.row));
            *window = Window::default();
        }
        let in_columns = input::times::windows(loose.ends.into())?;
        entry.windows = match loose.whole_windows.take().map(input::times::windows).transpose()? {
            None => Some(in_columns).filter(|windows| !windows.is_empty()),
            Some(whole) if in_columns.is_empty() || whole == in_columns => Some(whole),
            Some(_) => {
                return Err("\"windows\" stands in place of \"earliest\" and \"latest\"; clear one of them".into());
            }
        };
        Ok(())
    }
}
