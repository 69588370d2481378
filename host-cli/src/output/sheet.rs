//! CSV that is safe to open in a spreadsheet.

use anyhow::Result;

use crate::model::{LeftOut, Leg, Report, Stop, TripReport, clock, short};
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

/// A row of a plan: a customer, and its stop unless it is left out.
struct Row<'a> {
    place: usize,
    visit: Option<Visit<'a>>,
    note: String,
}

struct Visit<'a> {
    trip: &'a TripReport<'a>,
    /// On its trip, from 1.
    number: usize,
    stop: &'a Stop,
}

/// A heading, and what stands under it.
type Column<'a> = (&'a str, &'a dyn Fn(&Row) -> String);

/// A row for each stop, and one for each customer who is left out. Scripts read it, so new columns go last.
pub fn plan(report: &Report) -> Result<Vec<u8>> {
    let instance = report.instance;
    let of_visit = |cell: fn(&Visit) -> String| move |row: &Row| row.visit.as_ref().map(cell).unwrap_or_default();
    let customer = |row: &Row| instance.customer(row.place);
    let columns: [Column; 23] = [
        ("vehicle", &of_visit(|visit| text(&visit.trip.outset.truck().id))),
        ("stop", &of_visit(|visit| visit.number.to_string())),
        ("customer", &|row| text(&customer(row).id)),
        ("name", &|row| text(customer(row).name.as_deref().unwrap_or(""))),
        ("arrives", &of_visit(|visit| clock::show(visit.stop.arrives))),
        ("starts", &of_visit(|visit| clock::show(visit.stop.starts))),
        ("leaves", &of_visit(|visit| clock::show(visit.stop.leaves))),
        ("earliest", &of_visit(|visit| visit.stop.window.earliest.map(clock::show).unwrap_or_default())),
        ("latest", &of_visit(|visit| visit.stop.window.latest.map(clock::show).unwrap_or_default())),
        ("load", &|row| short(instance.load(customer(row)), 9)),
        ("order", &|row| text(&instance.order_in_words(row.place))),
        ("loss", &of_visit(|visit| visit.stop.loss().to_string())),
        ("late_minutes", &of_visit(|visit| visit.stop.late_minutes.to_string())),
        ("spoiled", &of_visit(|visit| u8::from(visit.stop.is_spoiled()).to_string())),
        ("note", &|row| text(&row.note)),
        ("trip", &of_visit(|visit| visit.trip.number().to_string())),
        ("depot", &|row| {
            let depot = row.visit.as_ref().map(|visit| &instance.depots[visit.trip.outset.truck().depot]);
            depot.map(|depot| text(&depot.id)).unwrap_or_default()
        }),
        ("departs", &of_visit(|visit| visit.trip.outset.departed.map(clock::show).unwrap_or_default())),
        ("kilometres", &|row| {
            let visit = row.visit.as_ref().filter(|_| instance.has_kilometres());
            visit.map(|visit| short(visit.stop.leg.road.kilometres, 3)).unwrap_or_default()
        }),
        ("weight", &|row| short(instance.weight(customer(row)), 9)),
        ("priority", &|row| customer(row).priority.to_string()),
        ("break_before", &of_visit(|visit| visit.stop.leg.break_spans())),
        (
            "break_after",
            &of_visit(|visit| {
                let way_back = visit.trip.way_back.as_ref().filter(|_| visit.number == visit.trip.stops.len());
                way_back.map(Leg::break_spans).unwrap_or_default()
            }),
        ),
    ];
    let visits = report
        .trips
        .iter()
        .flat_map(|trip| (1..).zip(&trip.stops).map(move |(number, stop)| Visit { trip, number, stop }));
    let served = visits.map(|visit| Row { place: visit.stop.place, note: visit.stop.remarks(), visit: Some(visit) });
    let left_out = report.left_out().map(|LeftOut { place, kind, reason }| Row {
        place,
        visit: None,
        note: format!("{kind}: {reason}"),
    });
    let rows = served.chain(left_out).map(|row| columns.iter().map(|(_, cell)| cell(&row)).collect());
    write(&columns.map(|(heading, _)| heading), rows)
}
