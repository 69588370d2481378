//! The rest of one truck's day.

use super::{Instance, Loads, RELOAD, Report, Schedule, Situation, stops, trips};

/// What a truck has still to do.
#[derive(Clone, Debug)]
pub struct Remainder {
    pub situation: Situation,
    /// The remaining stops in their present order, from this trip on.
    pub route: Vec<usize>,
    /// Stops whose goods are at the depot, where the truck has no trip left to fetch them.
    pub stranded: Vec<usize>,
}

/// Stops that are on none of a truck's trips, and are to be tried again.
#[derive(Clone, Debug, Default)]
pub struct Leftovers {
    /// Their goods are on the truck.
    pub aboard: Vec<usize>,
    /// Their goods are at the depot.
    pub waiting: Vec<usize>,
}

impl Leftovers {
    pub fn into_places(self) -> impl Iterator<Item = usize> {
        self.aboard.into_iter().chain(self.waiting)
    }
}

impl Remainder {
    /// What is pending of `route`, whose first trip is this one. Leftovers that are aboard go at the end of this trip,
    /// and the others on a later one.
    pub fn new(instance: &Instance, situation: Situation, route: &[usize], leftovers: &Leftovers) -> Self {
        let pending =
            |stops: &[usize]| stops.iter().copied().filter(|&place| situation.is_pending(place)).collect::<Vec<_>>();
        let mut ahead = trips(route).map(pending);
        let under_way =
            situation.departed.and_then(|_| ahead.next()).map(|stops| [stops, pending(&leftovers.aboard)].concat());
        let (mut ahead, mut waiting): (Vec<_>, _) =
            (ahead.filter(|stops| !stops.is_empty()).collect(), pending(&leftovers.waiting));
        let trips_made = situation.trip + usize::from(under_way.is_some()) + ahead.len();
        if !waiting.is_empty() && trips_made < instance.vehicles[situation.vehicle].max_trips {
            ahead.push(Vec::new());
        }
        if let Some(last) = ahead.last_mut() {
            last.append(&mut waiting);
        }
        let route = under_way.into_iter().chain(ahead).collect::<Vec<_>>().join(&RELOAD);
        Self { situation, route, stranded: waiting }
    }

    /// What driving `route` in place of the present one leaves out.
    pub fn leftovers(&self, route: &[usize]) -> Leftovers {
        let left_out = stops(&self.route).filter(|place| !route.contains(place)).chain(self.stranded.iter().copied());
        let (aboard, waiting) = left_out.partition(|place| self.aboard().contains(place));
        Leftovers { aboard, waiting }
    }

    /// The stops whose goods are on the truck.
    pub fn aboard(&self) -> &[usize] {
        trips(&self.route).next().filter(|_| self.situation.departed.is_some()).unwrap_or_default()
    }

    /// The report on driving `route` in place of the present one.
    pub fn report<'a>(&self, instance: &'a Instance, route: &[usize], schedule: &Schedule) -> Report<'a> {
        let left_out = self.leftovers(route).into_places();
        let trips = self.situation.drive(instance, route, schedule);
        Report::from_parts(instance, &Loads::new(instance), trips, left_out, |place| self.why_left_out(instance, place))
    }

    pub(super) fn why_left_out(&self, instance: &Instance, place: usize) -> String {
        if self.stranded.contains(&place) {
            return "is not aboard, and the truck has no trip left under max_trips".into();
        }
        let ends: Vec<usize> = stops(&self.route).chain([instance.home(self.situation.vehicle)]).collect();
        let leg = |from, to| self.situation.leg(instance, from, to);
        let has_closed_legs = self.situation.first_leg(instance, place).is_infinite()
            || ends.iter().any(|&other| (leg(other, place) + leg(place, other)).is_infinite());
        match (instance.max_late_minutes, has_closed_legs) {
            (Some(limit), false) if self.aboard().contains(&place) => {
                format!("cannot be served with the rest of the day kept within max_late_minutes, which is {limit}")
            }
            (Some(limit), false) => format!("fits on no trip to come within max_late_minutes, which is {limit}"),
            (Some(limit), true) => {
                format!("cannot be served past the closed legs within max_late_minutes, which is {limit}")
            }
            (None, false) if !self.aboard().contains(&place) => "fits on none of the truck's trips to come".into(),
            (None, _) => "cannot be reached: no order of the remaining stops avoids the closed legs".into(),
        }
    }
}
