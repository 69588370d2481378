//! A log as a sheet: a preamble, headings, and a row for each time. Headings alone mislead, so the cells under them decide.

use anyhow::{Context, Result};

use super::stamps::{self, TimeColumns};
use super::{Choice, Log};
use crate::input::Source;
use crate::input::sheet::{Book, Row, Sheet, dates, describe_column};
use crate::input::words::says;
use crate::model::UnreadProbes;

/// Some loggers print a whole report first.
const LONGEST_PREAMBLE: usize = 200;
/// A column is judged by so many rows.
const SAMPLE_ROWS: usize = 100;
const MOST_HEADING_ROWS: usize = 6;

/// The columns of one kind of log, besides its time.
pub trait Layout: Sized {
    type Reading;
    /// For a sheet that lacks them.
    const CURE: &'static str;

    fn find(headings: &Headings, rows: &[Row], choice: &Choice) -> Option<Self>;

    /// Called once, for the headings that count. Returns the columns that hold readings.
    fn settle(&mut self, surroundings: &Surroundings) -> Vec<usize>;

    /// `None` for a row that is about something else.
    fn read(&self, row: &Row) -> Result<Option<Self::Reading>, String>;

    fn unread_probes(&self) -> Vec<UnreadProbes> {
        Vec::new()
    }
}

pub struct Surroundings<'a> {
    pub source: &'a Source,
    pub choice: &'a Choice<'a>,
    pub preamble: &'a [Row],
    pub headings: &'a Headings,
}

/// By column. Those of several rows are joined, such as a name over a unit.
pub struct Headings(Vec<String>);

impl Headings {
    fn joined(rows: &[Row]) -> Self {
        let heading = |index| {
            let cells = rows.iter().map(|row| row.cell(index)).filter(|cell| !cell.is_empty());
            cells.map(|cell| cell.text()).collect::<Vec<_>>().join(" ")
        };
        Self((0..rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)).map(heading).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn of(&self, index: usize) -> &str {
        self.0.get(index).map_or("", String::as_str)
    }

    pub fn those(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.len()).filter(|&index| is_wanted(self.of(index))).collect()
    }

    /// The first that has one of these words, in their order.
    pub fn first(&self, list: &str) -> Option<usize> {
        list.split(' ').find_map(|wanted| self.0.iter().position(|heading| says(heading, wanted)))
    }

    pub fn describe(&self, index: usize) -> String {
        describe_column(index, self.of(index))
    }
}

struct Header<L> {
    /// Their positions among the sheet's.
    rows: std::ops::Range<usize>,
    headings: Headings,
    times: TimeColumns,
    layout: L,
    /// How many of the sheet's first rows it can read.
    readable: usize,
}

impl<L: Layout> Header<L> {
    /// A preamble may have a line such as "start time, temperature unit", so of equals the last counts.
    fn find(sheet: &Sheet, choice: &Choice) -> Option<Self> {
        let rows = &sheet.rows[..sheet.rows.len().min(LONGEST_PREAMBLE + SAMPLE_ROWS)];
        let has_a_time: Vec<bool> =
            rows.iter().map(|row| row.filled().any(|(_, cell)| stamps::stamp(cell, None).is_ok())).collect();
        let starting_at = |first: usize| {
            let more = has_a_time[first + 1..].iter().take(MOST_HEADING_ROWS).position(|&is_data| is_data);
            let end = first + 1 + more.unwrap_or(0);
            let (headings, sample) =
                (Headings::joined(&rows[first..end]), &rows[end..rows.len().min(end + SAMPLE_ROWS)]);
            let times = TimeColumns::find(&headings, sample).filter(|_| rows[first].filled().count() > 1)?;
            let layout = L::find(&headings, sample, choice)?;
            let readable =
                rows[end..].iter().filter(|row| times.stamp(row).is_ok() && layout.read(row).is_ok()).count();
            Some(Self { rows: first..end, headings, times, layout, readable })
        };
        let firsts = (0..rows.len().min(LONGEST_PREAMBLE)).filter(|&first| !has_a_time[first]);
        firsts.filter_map(starting_at).max_by_key(|header| header.readable)
    }
}

pub fn read<L: Layout>(source: &Source, choice: &Choice) -> Result<Log<L::Reading>> {
    let known = |sheet: &Sheet| Header::<L>::find(sheet, choice).map(|header| 1 + header.readable);
    // Under a long preamble, the delimiter shows only in that it parts the rows.
    let parted = |sheet: &Sheet| sheet.rows.iter().filter(|row| row.cells.len() > 1).count();
    let mut book = Book::open(source, |sheet| known(sheet).map_or(parted(sheet), |rows| 1000 * rows))?;
    let best_tab = (0..book.tabs.len()).rev().max_by_key(|&tab| known(&book.tabs[tab].head));
    let sheet = book.log(best_tab.unwrap_or(0))?;
    let Header { rows, headings, mut times, mut layout, .. } = Header::<L>::find(&sheet, choice).context(L::CURE)?;
    let (preamble, header, rows) = (&sheet.rows[..rows.start], &sheet.rows[rows.clone()], &sheet.rows[rows.end..]);
    let mut taken = layout.settle(&Surroundings { source, choice, preamble, headings: &headings });
    taken.push(times.time);

    let mut log = Log { unread_probes: layout.unread_probes(), ..Log::new() };
    let (rows, footer) =
        rows.split_at(rows.iter().rposition(|row| row.filled().count() > 1).map_or(0, |last| last + 1));
    let note = dates::zone_note(preamble.iter().chain(footer)).filter(|_| times.usual_zone.is_none());
    log.noted_zone = note.as_deref().and_then(dates::zone_in);
    times.usual_zone = times.usual_zone.or(log.noted_zone);
    if let Some(text) = note.or_else(|| times.unread_zone(&headings, rows)).filter(|_| times.usual_zone.is_none()) {
        source.warn(format!(
            "its zone, {text:?}, is not read, so its times are taken to be on the day's clock; if they are not, add the zone to their heading, as in \"Time UTC-05:00\""
        ));
    }
    let mut readings = Vec::new();
    // Joined exports repeat their header.
    let cut_off = footer.iter().filter(|row| row.cell(0).text().starts_with(|c: char| c.is_ascii_digit()));
    for row in rows.iter().chain(cut_off).filter(|row| header.iter().all(|own| own.cells != row.cells)) {
        match times.stamp(row).and_then(|stamp| Ok((stamp, layout.read(row)?))) {
            Ok((stamp, reading)) => readings.extend(reading.map(|reading| (row, stamp, reading))),
            Err(fault) => log.note_damage(|| format!("in row {}: {fault}", row.number)),
        }
    }
    choice.keep_one(source, &headings, &taken, &mut readings)?;
    for (row, stamp, reading) in readings {
        if let Some(date) = times.date(row)
            && log.dates.last().is_none_or(|(_, last)| !dates::may_be_one_day(last, &date))
        {
            log.dates.push((log.entries.len(), date));
        }
        log.entries.push((stamp, reading));
    }
    Ok(log)
}
