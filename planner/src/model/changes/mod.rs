//! What a plan changes in an earlier one, and whom that concerns.

mod calls;
mod moves;
mod summary;
mod verdict;

pub use calls::{Call, NOTICEABLY_LATE, Party};
pub use moves::Move;
pub use summary::{Style, Summary};

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Event, Report, State, keeping, stops};

/// What a plan names, and the day no longer has.
#[derive(Clone, Debug, Default)]
pub struct Gone {
    pub customers: BTreeSet<String>,
    pub vehicles: BTreeSet<String>,
    /// The stops of those vehicles, each with the id of its own.
    pub orphans: BTreeMap<usize, String>,
    /// The plan is of another day, so nothing of a re-plan counts but who was served by whom.
    pub is_of_another_day: bool,
}

impl Gone {
    pub fn note_vehicle(&mut self, id: &str, stops: impl IntoIterator<Item = usize>) {
        self.vehicles.insert(id.into());
        self.orphans.extend(stops.into_iter().map(|place| (place, id.into())));
    }
}

/// A state, and what its routes come to.
#[derive(Clone)]
pub struct Checked<'a> {
    pub state: State,
    pub report: Report<'a>,
}

impl<'a> Checked<'a> {
    /// Where the trucks of `state` are given the trips of `report`.
    pub fn new(state: &State, report: Report<'a>) -> Self {
        Self { state: state.following(&report), report }
    }
}

/// Where the earlier plan has a stop, from its truck's last report on.
#[derive(Clone, Copy, Debug)]
struct Spot {
    vehicle: usize,
    /// From 1, as is the number on the driver's sheet.
    trip: usize,
    number: usize,
    /// Along the truck's route.
    position: usize,
}

/// What a customer has been told.
#[derive(Clone, Copy)]
struct Promise {
    starts: f64,
    will_spoil: bool,
}

/// What the best plan that was found would gain over the result.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Saving {
    /// The cost of the rest of the day with that plan.
    pub cost: f64,
    /// How much less that is.
    pub saving: f64,
    /// The calls that it would take.
    pub calls: usize,
}

/// A customer who changes truck.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Transfer<'a> {
    /// The customer's id.
    pub customer: &'a str,
    /// The truck that it was on, if any.
    pub from: Option<&'a str>,
    /// The truck that it is on, if any.
    pub to: Option<&'a str>,
    #[serde(skip)]
    place: usize,
}

/// An earlier plan, against which any later one can be held.
#[derive(Clone)]
pub struct Changes<'a> {
    /// Its routes after the news, and what keeping them comes to.
    pub kept: Checked<'a>,
    pub gone: Gone,
    pub best: Option<Saving>,
    /// Whether time has passed since, or only the routes are others.
    pub has_news: bool,
    /// As it was before the news.
    planned: State,
    spots: HashMap<usize, Spot>,
    promised: HashMap<usize, Promise>,
    /// By vehicle, when its breaks after work or driving were to start.
    rests: Vec<Vec<f64>>,
}

impl<'a> Changes<'a> {
    /// Where there is no news.
    pub fn to(plan: &Checked<'a>) -> Self {
        Self { has_news: false, ..Self::between(plan, plan.clone()) }
    }

    /// Where the day no longer has some of the plan's customers or vehicles.
    pub fn without(self, gone: Gone) -> Self {
        Self { gone, ..self }
    }

    pub fn between(plan: &Checked, kept: Checked<'a>) -> Self {
        let (mut spots, mut promised) = (HashMap::new(), HashMap::new());
        for (vehicle, truck) in plan.state.trucks.iter().enumerate() {
            let reported = truck.as_reported();
            let all = reported.trips().flat_map(|(trip, stops)| stops.iter().map(move |&place| (trip, place)));
            for (position, (trip, place)) in all.enumerate() {
                // News may have put served stops in front of a sheet that lacked them.
                let number =
                    kept.state.trucks[vehicle].sheets.iter().chain(&truck.sheets).find_map(|sheet| sheet.number(place));
                spots.insert(place, Spot { vehicle, trip: trip + 1, number: number.unwrap_or(0), position });
            }
        }
        for trip in &plan.report.trips {
            for stop in &trip.stops {
                promised.insert(stop.place, Promise { starts: stop.starts, will_spoil: trip.will_spoil(stop) });
            }
        }
        let starts = |vehicle| calls::rests(&plan.report, vehicle).map(|rest| rest.starts).collect();
        let (planned, rests) = (plan.state.clone(), (0..plan.state.trucks.len()).map(starts).collect());
        Self { kept, gone: Gone::default(), best: None, has_news: true, planned, spots, promised, rests }
    }

    /// `None` where the plan can no longer be driven.
    pub fn unchanged(&self) -> Option<&Report<'a>> {
        Some(&self.kept.report).filter(|kept| kept.trips.iter().all(|trip| trip.stops.is_empty() || trip.is_drivable()))
    }

    pub fn transfers<'s>(&'s self, after: &Report<'s>) -> Vec<Transfer<'s>> {
        let (instance, state) = (after.instance, &self.kept.state);
        let (old, id) = (state.vehicles_by_place(instance), |vehicle: usize| instance.vehicles[vehicle].id.as_str());
        let new: HashMap<usize, &str> =
            after.trips.iter().flat_map(|trip| trip.places().map(move |place| (place, id(trip.vehicle())))).collect();
        let transfer = |place: usize| {
            // Its trip may be there no longer, or its truck.
            let from = old[place].or(self.spots.get(&place).map(|spot| spot.vehicle)).map(id);
            let from = from.or(self.gone.orphans.get(&place).map(String::as_str));
            Transfer { customer: instance.place_id(place), from, to: new.get(&place).copied(), place }
        };
        state.pending(instance).into_iter().map(transfer).filter(|transfer| transfer.from != transfer.to).collect()
    }

    /// The ids of the vehicles whose remaining stops come in another order, or on other trips.
    pub fn reordered<'s>(&self, after: &Report<'s>) -> Vec<&'s str> {
        let shared_with = |route: &[usize], other: &[usize]| {
            let own: BTreeSet<usize> = stops(other).collect();
            keeping(route, |place| own.contains(&place))
        };
        let is_reordered = |&vehicle: &usize| {
            let (old, new) = (&self.kept.state.trucks[vehicle].route, after.route(vehicle));
            shared_with(old, &new) != shared_with(&new, old)
        };
        self.kept
            .state
            .vehicles()
            .filter(is_reordered)
            .map(|vehicle| after.instance.vehicles[vehicle].id.as_str())
            .collect()
    }

    fn new_events(&self) -> impl Iterator<Item = &Event> {
        self.kept.state.events.iter().filter(|event| !self.planned.events.contains(event))
    }

    /// The events about a stop of the plan that are new since, each with its vehicle.
    fn news_of_orders(&self) -> impl Iterator<Item = (Event, usize)> {
        self.new_events().filter_map(|&event| Some((event, self.spots.get(&event.order()?)?.vehicle)))
    }

    /// The customers who have been given a new window since.
    pub fn new_windows(&self) -> impl Iterator<Item = usize> {
        self.new_events()
            .filter_map(|event| if let Event::Window { customer, .. } = event { Some(*customer) } else { None })
    }

    fn is_renewed(&self, place: usize) -> bool {
        let count =
            |state: &State| state.events.iter().filter(|&&event| event == Event::Replace { customer: place }).count();
        count(&self.kept.state) > count(&self.planned)
    }

    /// Those whose goods are replaced, and those of whom the plan knew nothing.
    pub fn new_orders(&self) -> Vec<usize> {
        let planned = &self.planned;
        let is_known = |place: &usize| {
            planned.left_out.contains(place) || planned.shared().is_withdrawn(*place) || self.spots.contains_key(place)
        };
        let pending = self.kept.state.pending(self.kept.report.instance).into_iter();
        pending.filter(|place| !is_known(place) || self.is_renewed(*place)).collect()
    }

    /// The stops that the plan serves, and `after` does not.
    pub fn given_up(&self, after: &Report) -> Vec<usize> {
        match self.kept.state.only {
            Some(_) => self.kept.report.places().filter(|&place| after.places().all(|other| other != place)).collect(),
            None => after.left_out().map(|left| left.place).filter(|place| self.spots.contains_key(place)).collect(),
        }
    }

    fn has_new_route(&self, after: &Report, vehicle: usize) -> bool {
        let (truck, is_alone) = (&self.kept.state.trucks[vehicle], self.kept.state.only.is_some());
        truck.situation.keeping(&after.route(vehicle), |_| true) != truck.route
            || (!is_alone && self.news_of_orders().any(|(_, other)| other == vehicle))
    }

    pub fn is_changed(&self, after: &Report) -> bool {
        self.kept.state.vehicles().any(|vehicle| self.has_new_route(after, vehicle))
    }
}
