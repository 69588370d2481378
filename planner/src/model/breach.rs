//! The rules that a trip breaks, in words.

use serde::Serialize;

use super::drive::GRACE_MINUTES;
use super::rests::MOST_ON_A_LEG;
use super::words::late;
use super::{Dimension, Instance, Leg, Loads, Lock, Stop, TripReport, clock, count, short};

/// The rule that a breach breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BreachKind {
    /// A customer who is not optional is on no route.
    Unassigned,
    /// A customer has two stops.
    ServedTwice,
    /// A trip carries more than its truck's `capacity`, on leaving or after a pickup, or more than a compartment holds.
    Overload,
    /// A trip carries more than its truck's `max_weight`.
    Overweight,
    /// Goods that need refrigeration are loaded on a truck without it.
    NeedsRefrigeration,
    /// The truck is not among the customer's `vehicles`.
    VehicleNotAllowed,
    /// A truck makes more trips than its `max_trips`.
    TooManyTrips,
    /// A first trip must leave before its goods are `ready`.
    NotReady,
    /// A leg is closed.
    UndrivableLeg,
    /// Something is later than `max_late_minutes` allow.
    TooLate,
    /// A product has lost more than its `max_loss`.
    Spoiled,
    /// A stop, a break, a return or the end of a shift is late.
    Late,
    /// No compartment of the truck suits one of the customer's products.
    WrongTemperature,
    /// A truck serves more customers than its `max_stops`.
    TooManyStops,
    /// A driver cannot keep to a break after work or driving, as where one service takes longer than `after_work_minutes`.
    NoBreak,
}

impl BreachKind {
    /// Sorts as a plan lists them: the hard rules before spoiled goods and lateness.
    pub(super) fn order(self) -> (bool, Self) {
        (matches!(self, Self::Spoiled | Self::Late), self)
    }
}

#[derive(Clone, Debug)]
pub struct Breach {
    pub kind: BreachKind,
    pub vehicle: Option<usize>,
    /// The vehicle's trip, from 1.
    pub trip: Option<usize>,
    pub place: Option<usize>,
    /// What is wrong, without whose it is.
    pub what: String,
    /// One that may stand in the way of mending it.
    pub lock: Option<Lock>,
}

impl Breach {
    pub fn on(trip: &TripReport, kind: BreachKind, place: Option<usize>, what: String) -> Self {
        Self { kind, vehicle: Some(trip.vehicle()), trip: Some(trip.number()), place, what, lock: None }
    }

    /// For one truck's trips. Goods that are aboard are delivered, however many stops it has made.
    pub(super) fn of_too_many_stops(trips: &[TripReport]) -> Option<Self> {
        let (outset, last) =
            (&trips[0].outset, trips.iter().rfind(|trip| !trip.is_under_way && !trip.stops.is_empty())?);
        let (limit, stops) =
            (outset.truck().max_stops?, outset.stops_made + trips.iter().map(|trip| trip.stops.len()).sum::<usize>());
        let what = format!("serves {}, and max_stops allows {limit}", count(stops, "customer"));
        (stops > limit).then(|| Self::on(last, BreachKind::TooManyStops, None, what))
    }

    /// Whether it is of a kind that the search never commits.
    pub fn is_hard(&self) -> bool {
        !matches!(self.kind, BreachKind::Unassigned | BreachKind::Spoiled | BreachKind::Late)
    }

    /// "hotel: 12 min after 09:00"
    pub fn sentence(&self, instance: &Instance) -> String {
        self.about(instance, |place| instance.place_id(place).into())
    }

    /// "Riverside Hotel (hotel): 12 min after 09:00"
    pub fn sentence_with_name(&self, instance: &Instance) -> String {
        self.about(instance, |place| instance.place_label(place))
    }

    fn about(&self, instance: &Instance, name: impl Fn(usize) -> String) -> String {
        let vehicle = self.vehicle.map_or("", |vehicle| &instance.vehicles[vehicle].id);
        format!("{}: {}", self.place.map_or(vehicle.into(), name), self.what)
    }
}

/// Notes the breaches of one trip.
pub struct Inspection<'a> {
    pub instance: &'a Instance,
    pub trip: &'a TripReport<'a>,
    pub found: &'a mut Vec<Breach>,
}

impl Inspection<'_> {
    fn add(&mut self, kind: BreachKind, place: Option<usize>, what: String) {
        self.found.push(Breach::on(self.trip, kind, place, what));
    }

    /// What is aboard a trip that has left has room, so only its pickups can be too much.
    pub fn room(&mut self, loads: &Loads) {
        let (instance, trip, truck) = (self.instance, self.trip, self.trip.outset.truck());
        let on_trip = if truck.max_trips > 1 { format!(" on trip {}", trip.number()) } else { String::new() };
        let [volume, weight] = Dimension::BOTH;
        let limits = [
            (BreachKind::Overload, &loads.volume, volume, ["overloaded", "capacity"], Some(truck.capacity)),
            (BreachKind::Overweight, &loads.weight, weight, ["overweight", "max_weight"], truck.max_weight),
        ];
        for (kind, measure, dimension, [is, key], limit) in limits {
            let aboard = measure.aboard(trip.places().chain(trip.left_aboard.iter().copied()), &trip.served);
            let (peak, room) = (measure.peak(aboard, trip.places()), u64::from(measure.capacities[trip.vehicle()]));
            if let Some(limit) = limit.filter(|_| peak.units > if trip.is_under_way { room.max(aboard) } else { room })
            {
                let most = short(trip.aboard(dimension).into_iter().fold(0.0, f64::max), 9);
                let after = peak
                    .after
                    .map_or(String::new(), |place| format!(" after the pickup at {}", instance.place_id(place)));
                self.add(kind, None, format!("{is}{on_trip}{after}, with {most} aboard and a {key} of {limit}"));
            }
        }
        if let Some(full) = loads.overfilled(instance, trip.vehicle(), trip.places()).filter(|_| !trip.is_under_way) {
            let (id, load) = (&instance.type_of(trip.vehicle()).compartments[full].id, short(trip.load_in(full), 9));
            let what = format!("overloaded{on_trip}, with {load} in its {id}, which holds {}", truck.capacity_of(full));
            self.add(BreachKind::Overload, None, what);
        }
    }

    /// What else is settled before the trip leaves.
    pub fn loading(&mut self) {
        let (instance, trip, truck) = (self.instance, self.trip, self.trip.outset.truck());
        if trip.number() > truck.max_trips && !trip.stops.is_empty() {
            let what = format!("makes trip {}, and max_trips allows {}", trip.number(), count(truck.max_trips, "trip"));
            self.add(BreachKind::TooManyTrips, None, what);
        }
        for place in trip.places() {
            let customer = instance.customer(place);
            if instance.needs_refrigeration(customer) && !instance.type_of(trip.vehicle()).refrigerated {
                let what = format!("needs refrigeration, and {} has none", truck.id);
                self.add(BreachKind::NeedsRefrigeration, Some(place), what);
            }
            if let Some(product) = instance.at_the_wrong_temperature(customer, trip.vehicle(), None) {
                let product = &instance.products[product];
                let what = format!(
                    "{} needs {}, and {} has no such compartment",
                    product.id,
                    product.needs_in_words(),
                    truck.id
                );
                self.add(BreachKind::WrongTemperature, Some(place), what);
            }
            if let Some(carriers) = customer.carriers.as_ref().filter(|_| !instance.admits(customer, trip.vehicle())) {
                let allowed = instance.carrier_ids(carriers).join(", ");
                let what = format!("may not be served by {}; its vehicles are [{allowed}]", truck.id);
                self.add(BreachKind::VehicleNotAllowed, Some(place), what);
            }
            if let Some((ready, due)) = customer.ready.zip(trip.outset.leaves_by).filter(|(ready, due)| ready > due) {
                let [ready, due] = [ready, due].map(clock::exact);
                let what = format!("is ready at {ready}, and the first trip of {} must leave by {due}", truck.id);
                self.add(BreachKind::NotReady, Some(place), what);
            }
        }
    }

    /// What happens on the road.
    pub fn driving(&mut self) {
        let (instance, trip, truck) = (self.instance, self.trip, self.trip.outset.truck());
        let mut from = instance.place_id(trip.outset.place);
        for stop in &trip.stops {
            if stop.leg.road.minutes.is_infinite() {
                self.add(BreachKind::UndrivableLeg, Some(stop.place), format!("cannot be driven to from {from}"));
            }
            self.breaks(&stop.leg);
            self.stop(stop);
            from = instance.place_id(stop.place);
        }
        if let Some(leg) = &trip.way_back {
            if leg.road.minutes.is_infinite() {
                self.add(BreachKind::UndrivableLeg, None, format!("cannot drive back to the depot from {from}"));
            }
            self.breaks(leg);
        }
        if let Some(due) = truck.back_by {
            let ends = if truck.returns { "back" } else { "finished" };
            self.lateness(None, trip.overrun.back_by, |late| format!("{ends} {late} min after {}", clock::exact(due)));
        }
        if let Some(hours) = truck.max_hours {
            let words = |late| format!("works {late} min over its max_hours of {}", short(hours, 4));
            self.lateness(None, trip.overrun.max_hours, words);
        }
    }

    fn stop(&mut self, stop: &Stop) {
        let (minutes, rests) = (stop.leaves - stop.starts, &self.trip.outset.truck().rests);
        if let Some(rest) =
            rests.iter().find(|rest| rest.counts_work && minutes > rest.after_minutes + 2.0 * GRACE_MINUTES)
        {
            let what = format!(
                "takes {} min, and the driver needs a break after {} min of work",
                short(minutes, 1),
                rest.after_minutes
            );
            self.add(BreachKind::NoBreak, Some(stop.place), what);
        }
        for delivered in stop.products.iter().filter(|delivered| delivered.spoiled) {
            let product = &self.instance.products[delivered.product];
            let (lost, limit) = (short(delivered.unit_loss, 4), product.max_loss.unwrap_or(0.0));
            let what = format!("{} spoiled, with {lost} lost and a limit of {limit}", product.id);
            self.add(BreachKind::Spoiled, Some(stop.place), what);
        }
        if let Some(latest) = stop.window.latest {
            self.lateness(Some(stop.place), stop.late_minutes, |late| {
                format!("{late} min after {}", clock::exact(latest))
            });
        }
    }

    fn breaks(&mut self, leg: &Leg) {
        if leg.breaks.is_empty() {
            return;
        }
        let ends = leg.driving_spells().last().map_or(leg.leaves, |spell| spell[1]);
        if leg
            .breaks
            .iter()
            .filter(|taken| taken.number.is_none() && (leg.leaves..ends).contains(&taken.starts))
            .count()
            >= MOST_ON_A_LEG
        {
            self.add(
                BreachKind::NoBreak,
                None,
                format!("needs {MOST_ON_A_LEG} breaks or more on one leg, which is too many"),
            );
        }
        for (taken, number) in leg.breaks.iter().filter_map(|taken| Some((taken, taken.number?))) {
            let latest = self.trip.outset.truck().breaks[number].latest;
            let words = |late| format!("its break starts {late} min after {}", clock::exact(latest));
            // Giving up stops would not mend a break that was past the limit before the re-plan began.
            let limit = self.trip.outset.replanned_at.zip(self.instance.max_late_minutes);
            if taken.late_minutes > 0.0 && limit.is_some_and(|(now, limit)| now > latest + limit) {
                self.add(BreachKind::Late, None, words(late(taken.late_minutes)));
            } else {
                self.lateness(None, taken.late_minutes, words);
            }
        }
    }

    fn lateness(&mut self, place: Option<usize>, minutes: f64, words: impl FnOnce(String) -> String) {
        if minutes == 0.0 {
            return;
        }
        let what = words(late(minutes));
        match self.instance.max_late_minutes.filter(|limit| minutes > limit + GRACE_MINUTES) {
            Some(limit) => self.add(BreachKind::TooLate, place, format!("{what}, and max_late_minutes is {limit}")),
            None => self.add(BreachKind::Late, place, what),
        }
    }
}
