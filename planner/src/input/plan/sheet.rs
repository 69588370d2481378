//! A plan's CSV or workbook, read back after a dispatcher has changed it.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use super::order::{self, Change, Stop};
use super::{GivenPlan, Record, refuse_deletions, state};
use crate::engine::Checker;
use crate::input::ids::Ids;
use crate::input::json::{self, Field};
use crate::input::places::Customers;
use crate::input::sheet::{Book, Cell, Faults, Row, SEARCHED_ROWS, Sheet, delimited, numbers};
use crate::input::words::{first_few, fold, id_list};
use crate::input::{Source, limits};
use crate::model::{Gone, Instance, Lock, Locks, RELOAD, Routes, State};
use crate::storage::day_so_far;

/// Where each column is.
struct Columns {
    /// Among the sheet's rows.
    header: usize,
    vehicle: usize,
    customer: usize,
    name: Option<usize>,
    stop: Option<usize>,
    trip: Option<usize>,
    planned_as: Option<usize>,
    replanned_at: Option<usize>,
    lock: Option<usize>,
    /// That on the driver's sheet.
    number: Option<usize>,
    day_so_far: Option<usize>,
}

impl Columns {
    fn find(sheet: &Sheet) -> Option<Self> {
        sheet.rows.iter().take(SEARCHED_ROWS).enumerate().find_map(|(header, row)| {
            let headings: Vec<String> = row.cells.iter().map(|cell| fold(&cell.text())).collect();
            // In order of preference, since a customer's own columns follow ours.
            let find =
                |list: &str| list.split(' ').find_map(|word| headings.iter().position(|heading| heading == word));
            Some(Self {
                header,
                vehicle: find("vehicle truck vehiculo camion")?,
                customer: find("customer customerid id cliente codigo")?,
                name: find("name nombre"),
                stop: find("stop sequence parada secuencia"),
                trip: find("trip viaje"),
                planned_as: find("plannedas"),
                replanned_at: find("replannedat"),
                lock: find("lock"),
                // Earlier releases had neither.
                number: find("number").filter(|_| find("lock").is_some()),
                day_so_far: find("daysofar"),
            })
        })
    }
}

fn known(sheet: &Sheet) -> usize {
    Columns::find(sheet).map_or(0, |columns| sheet.rows[columns.header].cells.len())
}

pub fn looks_like(text: &str) -> bool {
    known(&delimited::head(text, known)) > 0
}

pub fn read(source: &Source, instance: &Instance, gone: Option<&mut Gone>) -> Result<GivenPlan> {
    const NO_HEADER: &str = "this is not a plan; a plan's sheet has the columns vehicle and customer";
    let mut book = Book::open_up_to(limits::PLAN_SHEET_BYTES, source, known)?;
    let tab = book.tab_named("plan").or_else(|| book.tabs.iter().position(|tab| known(&tab.head) > 0));
    let sheet = book.sheet(tab.context(NO_HEADER)?)?;
    let mut columns = Columns::find(&sheet).context(NO_HEADER)?;
    // In a sheet of an earlier release, that column is the customers' own.
    let has_its_twin = sheet.rows[columns.header].cells.iter().any(|cell| fold(&cell.text()) == "customerlock");
    columns.lock.take_if(|_| !has_its_twin && instance.detail_headings().iter().any(|heading| fold(heading) == "lock"));
    let mut reader = Reader {
        customers: Ids::new(instance.customers.iter().map(|customer| (customer.id.as_str(), customer.name.as_deref()))),
        vehicles: Ids::new(instance.vehicles.iter().map(|vehicle| (vehicle.id.as_str(), None))),
        faults: Faults::default(),
        locks: Locks::default(),
        gone,
        source,
        instance,
        sheet: &sheet,
        columns: &columns,
    };
    let (header, rows) = (&sheet.rows[columns.header], &sheet.rows[columns.header + 1..]);
    let has_truck = |row: &&Row| {
        let cell = row.cell(columns.vehicle);
        let is_named = || instance.vehicles.iter().any(|vehicle| vehicle.id == cell.text().trim_start_matches('\''));
        row.cells != header.cells && (!cell.says_nothing() || is_named())
    };
    let stops: Vec<Stop> = rows.iter().filter(has_truck).filter_map(|row| reader.stop(row)).collect();
    let left_out = rows.iter().filter(|row| !has_truck(row));
    let left_out =
        left_out.filter_map(|row| Some(reader.customers.find(&row.cell(columns.customer).text(), None)? + 1)).collect();
    reader.faults.finish()?;

    let (mut state, mut routes) = (State { locks: reader.locks, left_out, ..State::morning(instance) }, Routes::new());
    routes.resize(instance.vehicles.len(), Vec::new());
    let (mut record, mut fingerprint) = (columns.replanned_at.map_or(Record::Routes, |_| Record::SomeRoutes), None);
    let mut of_another_day = None;
    if let Some(column) = columns.day_so_far {
        let gone = reader.gone.map(|gone| &*gone);
        let is_of_this_day = gone.is_none_or(|gone| !gone.is_of_another_day);
        gone.filter(|_| is_of_this_day).map_or(Ok(()), |gone| refuse_deletions(gone, instance))?;
        let mut read = || -> Result<()> {
            let node = json::parse(&day_so_far::joined(rows.iter().map(|row| row.cell(column).text()))?, &[])?;
            let object = Field::root(&node, source).object()?.version(1)?;
            if !is_of_this_day {
                of_another_day = Some(state::only_the_served(&object, instance));
                return Ok(());
            }
            fingerprint = object.optional("fingerprint", Field::text)?;
            let reader = state::Reader { instance, customers: &Customers::of(instance) };
            (state, record) = (reader.read(&object, state.clone(), &routes, None)?, Record::Whole);
            Ok(())
        };
        read().context("the column day_so_far")?;
    }
    let checker = Checker::new(instance, &state);
    let mut by_vehicle = BTreeMap::<usize, Vec<&Stop>>::new();
    stops.iter().for_each(|stop| by_vehicle.entry(stop.vehicle).or_default().push(stop));
    let is_sorted_by_name = order::is_sorted_by_name(&stops, instance);
    let mut notes = order::Notes::default();
    for (vehicle, own) in by_vehicle {
        let trips = order::trips(&checker, &own, &stops, is_sorted_by_name, &mut notes)?;
        routes[vehicle] = state.trucks[vehicle].situation.keeping(&trips.join(&RELOAD), |_| true);
    }
    let renumbered = stops.iter().filter(|stop| {
        let printed = state.trucks.iter().flat_map(|truck| &truck.sheets).filter_map(|sheet| sheet.number(stop.place));
        let planned = stop.number.filter(|_| stop.change == Change::None);
        let known = if state.now.is_some() {
            Vec::from_iter(printed.map(|number| number as f64))
        } else {
            Vec::from_iter(planned)
        };
        stop.printed.is_some_and(|own| !known.is_empty() && !known.contains(&own))
    });
    let renumbered = Vec::from_iter(renumbered.map(|stop| instance.place_label(stop.place)));
    for (list, words) in [
        (
            renumbered,
            "a change in the column number moves no stop (to move one, change the column stop), so it is ignored for",
        ),
        (notes.by_rows, "the column stop is out of step with the rows, and the order of the rows is followed, for"),
        (notes.by_numbers, "the rows are sorted or apart, so the column stop gives the order, for"),
        (
            notes.placed,
            "a moved stop whose number is taken or missing goes to its cheapest place (to choose, give it a number such as 2.5):",
        ),
        (
            notes.new_trips,
            "a moved stop makes a NEW TRIP (to have it join a trip that the truck has, change or clear its trip):",
        ),
    ] {
        if !list.is_empty() {
            source.warn(format!("{words} {}", first_few(list)));
        }
    }
    Ok(GivenPlan { fingerprint, ..GivenPlan::new(source, of_another_day.unwrap_or(state), routes, record) })
}

/// A stop on a locked trip may have a lock of its own too.
fn locks(cell: &Cell) -> Result<Vec<Lock>, String> {
    let lock = |word: &str| {
        let lock = Lock::ALL.iter().find(|lock| fold(lock.name()) == fold(word)).copied();
        lock.ok_or_else(|| {
            format!("{:?} is no lock; write vehicle, up_to_here or trip, or clear the cell", word.trim())
        })
    };
    cell.text().split([',', ';']).filter(|word| !cell.says_nothing() && !word.trim().is_empty()).map(lock).collect()
}

struct Reader<'a> {
    source: &'a Source,
    instance: &'a Instance,
    sheet: &'a Sheet,
    columns: &'a Columns,
    customers: Ids<'a>,
    vehicles: Ids<'a>,
    faults: Faults,
    locks: Locks,
    gone: Option<&'a mut Gone>,
}

impl Reader<'_> {
    /// What `read` makes of a cell. Where that fails, the fault is noted.
    fn cell<T>(&mut self, row: &Row, index: usize, read: impl FnOnce(&Self, &Cell) -> Result<T, String>) -> Option<T> {
        let (result, heading) = (read(self, row.cell(index)), self.sheet.rows[self.columns.header].cell(index).text());
        result.map_err(|message| self.faults.add(self.sheet, row.number, Some((index, &heading)), message)).ok()
    }

    fn stop(&mut self, row: &Row) -> Option<Stop> {
        let columns = self.columns;
        if self.is_gone(row) {
            return None;
        }
        let mut number = |index: Option<usize>| match index.filter(|&index| !row.cell(index).says_nothing()) {
            Some(index) => self.cell(row, index, |_, cell| Ok(Some(numbers::of_cell(cell)?.small()))),
            None => Some(None),
        };
        let (number, trip) = (number(columns.stop), number(columns.trip));
        let vehicle = self.cell(row, columns.vehicle, Self::vehicle);
        let place = self.cell(row, columns.customer, |reader, cell| reader.place(row, cell));
        let (vehicle, number, trip) = (vehicle?, number?, trip?.map(|trip| trip.max(1.0) as usize));
        let printed = columns.number.and_then(|index| Some(numbers::of_cell(row.cell(index)).ok()?.small()));
        let stop = Stop { row: row.number, place: place?, vehicle, trip, number, printed, change: Change::Unknown };
        let locks = columns.lock.and_then(|index| self.cell(row, index, |_, cell| locks(cell)));
        locks.into_iter().flatten().for_each(|lock| self.locks.add(stop.place, lock));
        let change = columns.planned_as.map_or(Change::Unknown, |index| self.change(&stop, &row.cell(index).text()));
        // As in JSON. On a working day, a trip too many is a breach.
        if trip > Some(1) && !self.instance.is_working_day() && !matches!(change, Change::Vehicle { .. }) {
            let id = &self.instance.vehicles[vehicle].id;
            self.faults.add(
                self.sheet,
                row.number,
                columns.trip.map(|index| (index, "trip")),
                format!("{id} makes one trip; write 1, or give it max_trips"),
            );
        }
        Some(Stop { change, ..stop })
    }

    /// Notes a row whose customer or vehicle the day lacks, where that is allowed.
    fn is_gone(&mut self, row: &Row) -> bool {
        let (truck, customer) = (row.cell(self.columns.vehicle), row.cell(self.columns.customer));
        let (true, Ok(truck_id), Ok(customer_id)) = (self.gone.is_some(), truck.id(), customer.id()) else {
            return false;
        };
        // The name alone will not do here, since it may be that of another branch.
        let name = self.columns.name.map(|index| row.cell(index).text());
        match (self.customers.find(&customer.text(), name.as_deref()), self.vehicle(truck), &mut self.gone) {
            (None, _, Some(gone)) => gone.customers.extend([customer_id]),
            (Some(position), Err(_), Some(gone)) => gone.note_vehicle(&truck_id, [position + 1]),
            _ => return false,
        }
        true
    }

    /// `planned_as` is such as "T1 trip 2 stop 5". A cleared trip or number is no change, and leaves the order to the row.
    fn change(&self, stop: &Stop, planned_as: &str) -> Change {
        let planned = planned_as.rsplit_once(" trip ").and_then(|(id, rest)| {
            let (trip, number) = rest.split_once(" stop ")?;
            Some((self.vehicles.find(id, None), trip.parse::<usize>().ok()?, number.parse::<f64>().ok()?))
        });
        let has_its_old_number = planned.is_some_and(|(.., number)| stop.number.is_none_or(|own| own == number));
        match planned.filter(|&(vehicle, ..)| vehicle == Some(stop.vehicle)) {
            None => Change::Vehicle { has_its_old_number },
            Some((_, trip, _)) if stop.trip.is_some_and(|own| own != trip) => Change::Trip { has_its_old_number },
            Some(_) if has_its_old_number => Change::None,
            Some((.., from)) => Change::Number { from },
        }
    }

    fn vehicle(&self, cell: &Cell) -> Result<usize, String> {
        let (id, ids) = (cell.id()?, self.instance.vehicles.iter().map(|vehicle| vehicle.id.as_str()));
        self.vehicles.find(&id, None).ok_or_else(|| {
            format!("there is no vehicle {id:?}; use {}, or clear the cell to leave the stop out", id_list(&id, ids))
        })
    }

    /// A spreadsheet may have turned the id into a date or a rounded number, and then the name tells who it is.
    fn place(&self, row: &Row, cell: &Cell) -> Result<usize, String> {
        let (text, name) = (cell.text(), self.columns.name.map(|index| row.cell(index).text()));
        if let Some(position) = self.customers.find(&text, name.as_deref()) {
            return Ok(position + 1);
        }
        let Some(position) = name.and_then(|name| self.customers.named(&name)) else {
            let ids = self.instance.customers.iter().map(|customer| customer.id.as_str());
            return Err(format!("the day has no customer {:?}; use {}", cell.id()?, id_list(&text, ids)));
        };
        let label = self.instance.place_label(position + 1);
        self.source.warn(format!(
            "{}row {}: {text:?} is no customer's id, so by its name this is taken to be {label}",
            self.sheet.prefix(),
            row.number
        ));
        Ok(position + 1)
    }
}
