//! The state of a day: its routes, what has happened, and the locks. The morning is a state in which nobody has left.

mod locks;
mod log;
mod logbook;
mod presumed;
mod reasons;
mod sheets;
mod statuses;
mod truck;
mod whole_day;

pub use locks::{Fixed, Lock, Locks};
pub use log::{Failure, Visit};
pub use logbook::{Logbook, LoggedStop};
pub use presumed::Presumed;
pub use sheets::Sheet;
pub use truck::TruckDay;
pub use whole_day::WholeDay;

use std::collections::BTreeSet;

use super::{
    Breach, BreachKind, Event, Instance, Loads, Report, Routes, Situation, TripReport, stops, trips, unassigned,
};

#[derive(Clone, Debug, Default)]
pub struct State {
    /// The time of the last news; `None` in the morning.
    pub now: Option<f64>,
    /// Those that hold for every truck. Each truck's situation has them too, beside its own loss of cooling.
    pub events: Vec<Event>,
    /// By vehicle.
    pub trucks: Vec<TruckDay>,
    pub locks: Locks,
    /// Whom its plan leaves out knowingly. Anyone else who is on no route is a new order.
    pub left_out: Vec<usize>,
    /// Where it is the day of this truck alone.
    pub only: Option<usize>,
    /// The customers of whom it knows nothing.
    pub others: BTreeSet<usize>,
}

impl State {
    /// Before there is a plan.
    pub fn morning(instance: &Instance) -> Self {
        let trucks = (0..instance.vehicles.len()).map(|vehicle| TruckDay::morning(instance, vehicle));
        Self { trucks: trucks.collect(), ..Self::default() }
    }

    /// The vehicles that it is about.
    pub fn vehicles(&self) -> std::ops::Range<usize> {
        self.only.map_or(0..self.trucks.len(), |vehicle| vehicle..vehicle + 1)
    }

    /// Whether all has gone as `plan` had it.
    pub fn follows(&self, instance: &Instance, plan: &Self) -> bool {
        let is_as_planned = |vehicle: usize| {
            let planned = &plan.trucks[vehicle];
            let mut presumed = planned.presumed_at(instance, self.now.unwrap_or(0.0), planned.situation.events.clone());
            presumed.drop_what_is_done();
            presumed.stand_by(instance);
            self.trucks[vehicle].is_as(&presumed)
        };
        self.events == plan.events && self.vehicles().all(is_as_planned)
    }

    pub fn routes(&self) -> Routes {
        self.trucks.iter().map(|truck| truck.route.clone()).collect()
    }

    pub fn served(&self) -> impl Iterator<Item = usize> {
        self.trucks.iter().flat_map(|truck| truck.situation.served.iter().copied())
    }

    pub fn cancelled(&self) -> impl Iterator<Item = usize> {
        self.events
            .iter()
            .filter_map(|event| if let Event::Cancel { customer } = event { Some(*customer) } else { None })
    }

    /// A situation that has the events of roads and customers.
    pub fn shared(&self) -> &Situation {
        &self.trucks[self.vehicles().start].situation
    }

    /// The customers who are still to be served.
    pub fn pending(&self, instance: &Instance) -> Vec<usize> {
        let mut is_done = vec![false; instance.places()];
        self.served().chain(self.others.iter().copied()).for_each(|place| is_done[place] = true);
        instance.customer_places().filter(|&place| !is_done[place] && !self.shared().is_withdrawn(place)).collect()
    }

    /// By place, the vehicle whose route has it.
    pub fn vehicles_by_place(&self, instance: &Instance) -> Vec<Option<usize>> {
        let mut vehicles = vec![None; instance.places()];
        for (vehicle, truck) in self.trucks.iter().enumerate() {
            stops(&truck.route).for_each(|place| vehicles[place] = Some(vehicle));
        }
        vehicles
    }

    /// Refuses a route that the day so far rules out, and says how to mend it.
    pub fn admit(&self, instance: &Instance, vehicle: usize, route: &[usize]) -> Result<(), String> {
        let (truck, id) = (&self.trucks[vehicle], &instance.vehicles[vehicle].id);
        let under_way = truck.part_under_way(route).len();
        for (position, place) in stops(route).enumerate().filter(|_| self.now.is_some()) {
            let carrier = self.trucks.iter().position(|other| other.carries(place));
            let fault = match (carrier, position < under_way) {
                _ if truck.broke_down.is_some() => format!("is on {id}, which has broken down; take it off"),
                _ if self.served().any(|other| other == place) => "is served twice; remove its stop".into(),
                _ if self.shared().is_withdrawn(place) => {
                    "is cancelled or has failed; remove its stop, or report it with `uncancel` or `try_again`".into()
                }
                (Some(carrier), is_under_way) if carrier != vehicle || !is_under_way => format!(
                    "has its goods aboard {}, and no other trip has them; move it back, or report it with `replace`",
                    instance.vehicles[carrier].id
                ),
                (None, true) => format!(
                    "is on trip {} of {id}, which has left without its goods; move it to a trip that has not left",
                    truck.situation.trip + 1
                ),
                _ => continue,
            };
            return Err(format!("{:?} {fault}", instance.place_id(place)));
        }
        let allowed =
            truck.trips_left(instance).max(if truck.route.is_empty() { 0 } else { trips(&truck.route).count() });
        match trips(route).nth(allowed).and_then(<[usize]>::first).filter(|_| self.now.is_some()) {
            Some(&place) => Err(format!(
                "{:?} needs one more trip of {id}, which can make no more, and its goods are on none that has left; move it to another trip or truck",
                instance.place_id(place)
            )),
            None => Ok(()),
        }
    }

    /// What the rest of the day comes to with these trips.
    pub fn report<'a>(&self, instance: &'a Instance, loads: &Loads, mut trips: Vec<TripReport<'a>>) -> Report<'a> {
        trips.chunk_by_mut(|one, next| one.vehicle() == next.vehicle()).for_each(|own| self.number(own));
        let mut is_on_a_trip = vec![false; instance.places()];
        trips.iter().flat_map(TripReport::places).for_each(|place| is_on_a_trip[place] = true);
        let left_out = self.pending(instance).into_iter().filter(|&place| !is_on_a_trip[place]);
        let report = if self.now.is_some() {
            let reasons = reasons::Reasons::new(instance, loads, self, &trips);
            Report::from_parts(instance, loads, trips, left_out, |place| reasons.of(place))
        } else {
            let reasons = unassigned::Reasons::new(instance, loads, &trips);
            Report::from_parts(instance, loads, trips, left_out, |place| reasons.of(place))
        };
        let mut report = self.inspected(report);
        self.name_the_locks(&mut report);
        report
    }

    /// What some trips come to by themselves, where they leave these customers out.
    pub fn report_on_part<'a>(
        &self,
        instance: &'a Instance,
        loads: &Loads,
        trips: Vec<TripReport<'a>>,
        left_out: impl IntoIterator<Item = usize>,
    ) -> Report<'a> {
        self.inspected(Report::from_parts(instance, loads, trips, left_out.into_iter(), |_| "is on no route".into()))
    }

    /// One truck by itself can only take cold goods along. In a fleet they go on another, or stay in the cold room.
    fn inspected<'a>(&self, mut report: Report<'a>) -> Report<'a> {
        let (instance, trips) = (report.instance, report.trips.iter().filter(|_| self.only.is_none()));
        for trip in trips.filter(|trip| !trip.is_under_way) {
            let Some(lost) = trip.outset.cooling_lost else { continue };
            let (id, part) = (&trip.outset.truck().id, lost.as_type.place_in_words(instance, trip.vehicle()));
            let what = format!("needs refrigeration, and {id} has lost its cooling{part}");
            let breach = |place| Breach::on(trip, BreachKind::NeedsRefrigeration, Some(place), what.clone());
            report.breaches.extend(trip.uncooled_stops().map(breach));
        }
        report.breaches.sort_by_key(|breach| breach.kind);
        report
    }

    /// The day as it stands once the trucks have been given the trips of `plan`.
    pub fn following(&self, plan: &Report) -> Self {
        let truck = |(vehicle, truck): (usize, &TruckDay)| {
            let trips = plan.trips_of(vehicle);
            TruckDay { sheets: self.sheets_for(vehicle, trips), ..truck.following(plan.instance, self.now, trips) }
        };
        let mut state = Self {
            trucks: self.trucks.iter().enumerate().map(truck).collect(),
            left_out: plan.unassigned.iter().map(|left| left.place).chain(plan.skipped.iter().copied()).collect(),
            locks: self.locks.on(&plan.trips),
            now: self.now,
            events: self.events.clone(),
            only: self.only,
            others: self.others.clone(),
        };
        state.strike_out_moved_stops(plan);
        state
    }
}
