//! CSV that is safe to open in a spreadsheet.

use anyhow::Result;

use super::json;
use crate::diagnostics::printable;
use crate::engine::Outcome;
use crate::model::{Cell, Customer, LeftOut, Leg, Lock, Stop, TripReport, short};
use crate::storage::day_so_far;

/// A user's text as a cell. An apostrophe keeps a spreadsheet from running it as a formula.
pub fn text(cell: &str) -> String {
    let apostrophe = if cell.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{apostrophe}{}", printable(cell))
}

pub fn write(headings: &[impl AsRef<[u8]>], rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(headings)?;
    rows.into_iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner()?)
}

/// The heading of the column in which a re-plan carries the day so far.
pub(super) const DAY_SO_FAR: &str = "day_so_far";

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
type Column<'a> = (&'static str, &'a dyn Fn(&Row) -> Cell);

/// Rows under headings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// One for each column.
    pub headings: Vec<String>,
    /// Each has a cell for every heading.
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub(crate) fn csv(&self) -> Result<Vec<u8>> {
        let cell = |cell: &Cell| if let Cell::Text(given) = cell { text(given) } else { cell.to_string() };
        let headings: Vec<String> = self.headings.iter().map(|heading| text(heading)).collect();
        write(&headings, self.rows.iter().map(|row| row.iter().map(cell).collect()))
    }
}

pub(super) fn time(minutes: Option<f64>) -> Cell {
    minutes.map(|minutes| Cell::Time(minutes.round())).into()
}

pub(super) fn rounded(number: f64, decimals: usize) -> Cell {
    short(number, decimals).parse::<f64>().ok().into()
}

/// A row for each stop, and one for each customer who is left out. Scripts read it, so new columns go last.
pub fn plan(outcome: &Outcome) -> Table {
    let (report, instance, state) = (outcome.report(), outcome.report().instance, &outcome.plan.state);
    let of_visit = |cell: fn(&Visit) -> Cell| move |row: &Row| row.visit.as_ref().map(cell).unwrap_or_default();
    let customer = |row: &Row| instance.customer(row.place);
    let columns: [Column; 27] = [
        ("vehicle", &of_visit(|visit| visit.trip.outset.truck().id.as_str().into())),
        ("stop", &of_visit(|visit| (visit.number as f64).into())),
        ("customer", &|row| customer(row).id.as_str().into()),
        ("name", &|row| customer(row).name.as_deref().into()),
        ("arrives", &of_visit(|visit| time(Some(visit.stop.arrives)))),
        ("starts", &of_visit(|visit| time(Some(visit.stop.starts)))),
        ("leaves", &of_visit(|visit| time(Some(visit.stop.leaves)))),
        ("earliest", &of_visit(|visit| time(visit.stop.window.earliest))),
        ("latest", &of_visit(|visit| time(visit.stop.window.latest))),
        ("load", &|row| rounded(instance.load(customer(row)), 9)),
        ("order", &|row| instance.order_in_words(&instance.customer(row.place).demand).into()),
        ("loss", &of_visit(|visit| visit.stop.loss().into())),
        ("late_minutes", &of_visit(|visit| visit.stop.late_minutes.into())),
        ("spoiled", &of_visit(|visit| f64::from(visit.stop.is_spoiled()).into())),
        ("note", &|row| row.note.as_str().into()),
        ("trip", &of_visit(|visit| (visit.trip.number() as f64).into())),
        ("depot", &|row| {
            row.visit.as_ref().map(|visit| instance.depots[visit.trip.outset.truck().depot].id.as_str()).into()
        }),
        ("departs", &of_visit(|visit| time(visit.trip.outset.departed))),
        ("kilometres", &|row| {
            let visit = row.visit.as_ref().filter(|_| instance.has_kilometres());
            visit.map(|visit| rounded(visit.stop.leg.road.kilometres, 3)).into()
        }),
        ("weight", &|row| rounded(instance.weight(customer(row)), 9)),
        ("priority", &|row| f64::from(customer(row).priority).into()),
        ("break_before", &of_visit(|visit| visit.stop.leg.break_spans().into())),
        (
            "break_after",
            &of_visit(|visit| {
                let way_back = visit.trip.way_back.as_ref().filter(|_| visit.number == visit.trip.stops.len());
                way_back.map(Leg::break_spans).into()
            }),
        ),
        // By this, a reader of the sheet sees which stops were moved.
        (
            "planned_as",
            &of_visit(|visit| {
                format!("{} trip {} stop {}", visit.trip.outset.truck().id, visit.trip.number(), visit.number).into()
            }),
        ),
        ("address", &|row| customer(row).details.address.as_deref().into()),
        ("phone", &|row| customer(row).details.phone.as_deref().into()),
        ("notes", &|row| customer(row).details.notes.as_deref().into()),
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
    // By `replanned_at`, a reader knows that the sheet is not of a whole day.
    let last: [Column; 6] = [
        ("replanned_at", &|_| time(state.now)),
        ("number", &of_visit(|visit| (visit.stop.number as f64).into())),
        ("lock", &|row| {
            Vec::from_iter(state.locks.of(row.place).filter(|_| row.visit.is_some()).map(Lock::name)).join(", ").into()
        }),
        ("pickup", &|row| instance.order_in_words(&customer(row).pickup).into()),
        ("contents", &|row| instance.contents_in_words(customer(row)).join("; ").into()),
        ("address_match", &|row| customer(row).details.address_match.as_deref().into()),
    ];
    let any = |has: fn(&Customer) -> bool| instance.customers.iter().any(has);
    let is_used = |&(heading, _): &Column| match heading {
        "replanned_at" => state.now.is_some(),
        "pickup" => any(|one| !one.pickup.is_empty()),
        "contents" => any(|one| !one.joined.is_empty() || !one.named_articles(|_| true).is_empty()),
        "address_match" => any(|one| one.details.address_match.is_some()),
        _ => true,
    };
    let (last, others) = (Vec::from_iter(last.into_iter().filter(is_used)), instance.detail_headings());
    let cells = |row: Row| {
        let details = others.iter().map(|heading| customer(&row).details.other(heading).into());
        columns
            .iter()
            .map(|(_, cell)| cell(&row))
            .chain(details)
            .chain(last.iter().map(|(_, cell)| cell(&row)))
            .collect()
    };
    let mut headings: Vec<String> = columns.iter().map(|&(heading, _)| heading.into()).collect();
    for other in &others {
        let ours = || headings.iter().map(String::as_str).chain(last.iter().map(|column| column.0)).chain([DAY_SO_FAR]);
        let choices = std::iter::successors(Some(other.to_string()), |heading| Some(format!("customer_{heading}")));
        let free = choices.into_iter().find(|heading| !ours().any(|own| own.eq_ignore_ascii_case(heading)));
        headings.extend(free);
    }
    headings.extend(last.iter().map(|&(heading, _)| heading.into()));
    let mut rows: Vec<Vec<Cell>> = served.chain(left_out).map(cells).collect();
    if state.now.is_some() {
        let stored = json::joined(serde_json::json!({"version": 1}), json::day_so_far(outcome));
        let pieces = day_so_far::pieces(stored.to_string().as_bytes(), rows.len());
        rows.resize(pieces.len(), vec![Cell::Empty; headings.len()]);
        rows.iter_mut().zip(pieces).for_each(|(row, piece)| row.push(piece.into()));
        headings.push(DAY_SO_FAR.into());
    }
    Table { rows, headings }
}
