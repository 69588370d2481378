//! Turns a day's tables into the rest of one truck's day, and back.
//!
//! A unit has no room for a second matrix, so the tables are changed in place, with a log to undo it. The truck's
//! place becomes the depot's row, and the remaining stops become customers 1, 2, ... in their present order. That also
//! makes the result the same whether or not the tables hold other trucks' stops.

use super::{Event, Situation};
use crate::memory::{Footprint, Memory};
use crate::problem::tables::Tables;
use crate::problem::view::{Traits, View};
use crate::problem::{CLOSED, Rates, Shape};

/// What the load has been through before `now`. Loss is linear, so this adds the same to every order.
#[derive(Clone, Copy)]
pub(super) struct History {
    own_type: usize,
    later_type: usize,
    minutes_cold: f32,
    minutes_warm: f32,
    openings: f32,
}

impl History {
    /// What has been lost so far, given the rates for a vehicle type.
    pub fn loss(&self, rates: impl Fn(usize) -> Rates) -> f32 {
        rates(self.own_type).loss(self.minutes_cold, self.openings)
            + rates(self.later_type).loss(self.minutes_warm, 0.0)
    }
}

/// A table in which single cells change.
#[derive(Clone, Copy)]
enum Table {
    Travel,
    Times,
    Limits,
    Shifts,
}

const TABLES: [Table; 4] = [Table::Travel, Table::Times, Table::Limits, Table::Shifts];

fn cells<'a>(tables: &'a mut Tables, table: Table) -> &'a mut [f32] {
    match table {
        Table::Travel => tables.travel,
        Table::Times => tables.times.as_flattened_mut(),
        Table::Limits => tables.limits.as_flattened_mut(),
        Table::Shifts => tables.shifts.as_flattened_mut(),
    }
}

/// What it takes, beside the log, to undo a patch.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub vehicle: usize,
    pub stops: usize,
    pub history: History,
    events: usize,
    logged: usize,
    kind: [u16; 2],
}

pub(super) struct Log<'a> {
    /// Index and table, and the value that was there.
    cells: &'a mut [u32],
    values: &'a mut [f32],
    depot_row: &'a mut [f32],
    loads: &'a mut [u32],
    /// For each new number, the one that it was exchanged with.
    exchanges: &'a mut [u16],
    /// For each new number, the original one.
    pub originals: &'a mut [u16],
}

const fn log_len(shape: Shape, events: usize) -> usize {
    events.saturating_mul(2).saturating_add(shape.limited_products as usize + 1)
}

pub(super) const fn footprint(shape: Shape, events: usize) -> Footprint {
    let size = log_len(shape, events).saturating_add(shape.places());
    Footprint { floats: size, words: size, shorts: 2 * shape.places() }
}

impl Patch {
    /// Changes nothing yet. The situation must be valid.
    pub fn new(view: &View, route: &[u16], situation: &Situation) -> Self {
        let given = view.vehicle(situation.vehicle.into());
        let (later_type, since) = situation.cooling_lost().unwrap_or((given.vehicle_type, situation.now));
        let history = History {
            own_type: given.vehicle_type.into(),
            later_type: later_type.into(),
            minutes_cold: since - given.departs,
            minutes_warm: situation.now - since,
            openings: (situation.served.len() + usize::from(situation.extra_openings)) as f32,
        };
        let (stops, kind) = (situation.remaining(route).count(), [given.vehicle_type, given.refrigerated.into()]);
        Self { vehicle: situation.vehicle.into(), stops, history, events: situation.events.len(), logged: 0, kind }
    }

    pub fn cut<'a>(&self, shape: Shape, memory: &mut Memory<'a>) -> Log<'a> {
        let (len, places) = (log_len(shape, self.events), shape.places());
        Log {
            cells: memory.words(len),
            values: memory.floats(len),
            depot_row: memory.floats(places),
            loads: memory.words(places),
            exchanges: memory.shorts(places),
            originals: memory.shorts(places),
        }
    }

    fn change(
        &mut self,
        tables: &mut Tables,
        log: &mut Log,
        (table, index): (Table, usize),
        new: impl FnOnce(f32) -> f32,
    ) {
        let cell = &mut cells(tables, table)[index];
        (log.cells[self.logged], log.values[self.logged]) = ((index * TABLES.len() + table as usize) as u32, *cell);
        *cell = new(*cell);
        self.logged += 1;
    }

    #[inline(never)]
    pub fn apply(&mut self, tables: &mut Tables, log: &mut Log, route: &[u16], situation: &Situation) {
        let (places, products) = (tables.header.shape.places(), usize::from(tables.header.shape.limited_products));
        let leg = |from: u16, to: u16| (Table::Travel, usize::from(from) * places + usize::from(to));
        for &event in situation.events {
            match event {
                Event::SlowLeg { from, to, minutes } => {
                    self.change(tables, log, leg(from, to), |usual| usual + minutes)
                }
                Event::ClosedLeg { from, to } => self.change(tables, log, leg(from, to), |_| CLOSED),
                Event::Window { customer, earliest, latest } => {
                    for (column, end) in [(1, earliest), (2, latest)] {
                        self.change(tables, log, (Table::Times, 3 * usize::from(customer) + column), |old| {
                            end.unwrap_or(old)
                        });
                    }
                }
                Event::Cancel { .. } | Event::CoolingLost { .. } => {}
            }
        }
        for product in 0..products {
            let lost = self.history.loss(|kind| View::new(tables, Traits::default()).limit(kind, product).0);
            self.change(tables, log, (Table::Limits, 3 * (self.history.later_type * products + product) + 2), |most| {
                most - lost
            });
        }
        self.change(tables, log, (Table::Shifts, 2 * self.vehicle), |_| situation.now);

        // The goods are aboard, so neither room nor cold can keep a stop off the route.
        tables.kinds[self.vehicle] = [self.history.later_type as u16, 1];
        log.loads.copy_from_slice(tables.loads);
        tables.loads.fill(0);

        log.depot_row.copy_from_slice(&tables.travel[..places]);
        let last = usize::from(situation.served.last().copied().unwrap_or(0));
        match situation.minutes_to {
            Some(minutes) => tables.travel[..places].copy_from_slice(minutes),
            None => tables.travel.copy_within(last * places..(last + 1) * places, 0),
        }
        tables.travel[0] = 0.0;

        log.originals.iter_mut().zip(0..).for_each(|(cell, place)| *cell = place);
        for (number, stop) in (1..).zip(situation.remaining(route)) {
            let present = (number..places).find(|&place| log.originals[place] == stop).unwrap_or(number);
            tables.exchange(number, present);
            log.originals.swap(number, present);
            log.exchanges[number] = present as u16;
        }
    }

    pub fn undo(&self, tables: &mut Tables, log: &Log) {
        (1..=self.stops).rev().for_each(|number| tables.exchange(number, log.exchanges[number].into()));
        tables.travel[..log.depot_row.len()].copy_from_slice(log.depot_row);
        tables.loads.copy_from_slice(log.loads);
        tables.kinds[self.vehicle] = self.kind;
        for (&cell, &value) in log.cells.iter().zip(&log.values[..self.logged]).rev() {
            cells(tables, TABLES[cell as usize % TABLES.len()])[cell as usize / TABLES.len()] = value;
        }
    }
}
