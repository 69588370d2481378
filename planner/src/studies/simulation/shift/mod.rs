//! One truck through one day: what it knows, and what it decides.

mod dispatched;
mod driving;
mod obeying;
mod putting_off;
#[cfg(test)]
mod tests;

pub use dispatched::next_to_move;

use anyhow::Result;
use freshroute_core::MAX_MINUTES;

use super::Figures;
use super::replay::Log;
use super::world::World;
use crate::model::{
    CoolingLost, Drive, Event, RELOAD, Schedule, Situation, TripReport, Trouble, TruckDay, keeping, route_of, stops,
    trips,
};

/// What decides for a truck. It gets what the truck knows, and the rest of its route.
pub trait Navigator {
    /// The route that it proposes.
    fn reorder(&mut self, situation: &Situation, route: &[usize]) -> Result<Vec<usize>>;
    fn schedule(&mut self, situation: &Situation, route: &[usize]) -> Result<Schedule>;
}

/// Stops that are on none of a truck's trips, and are to be tried again.
#[derive(Clone, Debug, Default)]
struct Leftovers {
    /// Their goods are on the truck.
    aboard: Vec<usize>,
    /// Their goods are at the depot.
    waiting: Vec<usize>,
}

impl Leftovers {
    fn into_places(self) -> impl Iterator<Item = usize> {
        self.aboard.into_iter().chain(self.waiting)
    }
}

/// What a truck's day came to.
#[derive(Default)]
pub struct Driven {
    pub figures: Figures,
    /// The stops that were late, spoiled or given up.
    pub failed: Vec<usize>,
    pub log: Log,
}

pub struct Shift<'a> {
    world: World<'a>,
    planned: &'a [TripReport<'a>],
    replans: bool,
    drive: Drive<'a>,
    /// The truck before this trip left.
    at_the_depot: Drive<'a>,
    /// When it would have been free to move on, had its last leg and stop taken their usual time.
    expected_free: f64,
    /// What is left of it.
    route: Vec<usize>,
    /// What the re-planner has left out so far.
    leftovers: Leftovers,
    /// Orders of its plan that it cannot deliver: those that came too late, and its load after a breakdown.
    stranded: Vec<usize>,
    served: Vec<usize>,
    served_earlier: usize,
    breaks_taken: usize,
    /// The stops that the driver has passed over once.
    passed: Vec<usize>,
    /// The shop that it has just found shut.
    stands_at: Option<usize>,
    /// The truck as it came back from its last trip.
    last_return: Option<Drive<'a>>,
    /// It has met the incidents up to this time.
    met_until: f64,
    has_broken_down: bool,
    /// It has nothing left to do, unless it is given more.
    is_parked: bool,
    /// A day that goes as planned gives no cause to re-plan, so a weak plan is no gain in itself.
    is_as_planned: bool,
    driven: Driven,
}

/// `planned` are the truck's trips.
pub fn drive(world: &World, planned: &[TripReport], navigator: &mut impl Navigator, replans: bool) -> Result<Driven> {
    let mut shift = Shift::new(world.clone(), planned[0].vehicle(), planned, replans);
    while !shift.is_parked {
        let situation = shift.decide(navigator)?;
        shift.move_on(navigator, &situation)?;
    }
    Ok(shift.finish())
}

impl<'a> Shift<'a> {
    pub fn new(world: World<'a>, vehicle: usize, planned: &'a [TripReport<'a>], replans: bool) -> Self {
        let at_the_depot = Drive::new(world.instance, vehicle);
        let (stranded, route): (Vec<_>, _) =
            route_of(planned).into_iter().partition(|&place| world.late_orders().any(|(_, late)| late == place));
        let drive = planned.first().map_or(&at_the_depot, |trip| &trip.outset).clone();
        Self {
            world,
            planned,
            replans,
            expected_free: drive.now,
            drive,
            at_the_depot,
            route,
            leftovers: Leftovers::default(),
            served: Vec::new(),
            served_earlier: 0,
            breaks_taken: 0,
            passed: Vec::new(),
            stands_at: None,
            last_return: None,
            met_until: f64::NEG_INFINITY,
            has_broken_down: false,
            is_parked: planned.is_empty(),
            is_as_planned: stranded.is_empty(),
            stranded,
            driven: Driven::default(),
        }
    }

    /// Meets what has happened, and re-plans if it is that kind of truck. Returns what it knows.
    pub fn decide(&mut self, navigator: &mut impl Navigator) -> Result<Situation> {
        let situation = self.take_stock();
        if self.has_broken_down {
            let (route, leftovers) = (std::mem::take(&mut self.route), std::mem::take(&mut self.leftovers));
            self.stranded.extend(stops(&route).chain(leftovers.into_places()));
            self.is_parked = true;
            self.driven.log.halts.push((situation.vehicle, situation.now));
        } else if self.replans && !self.is_as_planned {
            self.replan(navigator, &situation)?;
        }
        Ok(situation)
    }

    /// Leaves the depot, or drives one leg.
    pub fn move_on(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        match self.route.first().copied() {
            _ if self.has_broken_down => Ok(()),
            None => self.park(navigator, situation),
            Some(_) if situation.departed.is_none() => self.depart(navigator, situation),
            Some(RELOAD) => {
                self.go_home(navigator, situation)?;
                self.route.remove(0);
                Ok(())
            }
            Some(_) => self.visit(navigator, situation),
        }
    }

    /// Meets the incidents whose time has come, and returns what the truck then knows.
    fn take_stock(&mut self) -> Situation {
        self.meet_incidents();
        let situation = self.situation();
        self.route = situation.remaining(&self.route);
        self.is_as_planned = self.is_as_planned
            && situation.extra_openings == 0
            && situation.events.is_empty()
            && situation.minutes_to.is_none()
            && situation.now == self.planned_time(&situation);
        situation
    }

    /// When the plan has the truck move on from here.
    fn planned_time(&self, situation: &Situation) -> f64 {
        let trip = &self.planned[situation.trip];
        match situation.served_on_this_trip().len().checked_sub(1) {
            Some(last) => trip.stops[last].leaves,
            None if situation.departed.is_some() => trip.outset.now,
            None => self.planned[situation.trip - 1].returns + self.drive.truck().reload_minutes,
        }
    }

    /// Delays and extra openings take effect when the truck is next about to move on.
    fn meet_incidents(&mut self) {
        while self.met_until < self.drive.now {
            let span = (std::mem::replace(&mut self.met_until, self.drive.now), self.drive.now);
            let due = self.world.incidents.iter().filter(|incident| span.0 < incident.at && incident.at <= span.1);
            for incident in due.copied().collect::<Vec<_>>() {
                match incident.trouble {
                    Trouble::Delay { minutes } => {
                        self.drive.now += minutes;
                        self.expected_free = self.drive.now;
                    }
                    Trouble::ExtraOpenings { count } => self.drive.openings = self.drive.openings.and(count),
                    Trouble::Breakdown => self.has_broken_down = true,
                    _ => {}
                }
                self.lose_cooling_by(incident.at);
            }
        }
    }

    fn lose_cooling_by(&mut self, time: f64) {
        let began = self.drive.first_departed.unwrap_or(self.drive.truck().departs);
        for trouble in self.world.so_far(time) {
            if let Trouble::Event(Event::CoolingLost { as_type, since }) = trouble {
                self.drive.cooling_lost.get_or_insert(CoolingLost {
                    as_type,
                    since: since.max(began),
                    openings: self.drive.openings,
                });
            }
        }
    }

    fn situation(&self) -> Situation {
        let (world, &Drive { vehicle, now, place, trip, departed, first_departed, .. }) = (&self.world, &self.drive);
        let warm = self.drive.cooling_lost.map(|lost| Event::CoolingLost { as_type: lost.as_type, since: lost.since });
        let mut situation = Situation {
            vehicle,
            now,
            served: self.served.clone(),
            trip,
            served_earlier: self.served_earlier,
            departed,
            first_departed,
            first_trip_cancelled: first_departed.is_none() && self.drive.leaves_by.is_none(),
            breaks_taken: self.breaks_taken,
            rested: self.drive.rested.clone(),
            extra_openings: self.drive.openings.all - (self.served.len() - self.served_earlier) as u32,
            minutes_to: None,
            at: None,
            stands_at: self.stands_at,
            events: warm.into_iter().chain(self.failures()).chain(world.events(now)).collect(),
            warm_spells: Vec::new(),
        };
        // A navigation unit times the next leg by the traffic as it is, and does not know when that will clear.
        let is_jam = |trouble| matches!(trouble, Trouble::Congestion { until, .. } if now < until);
        if departed.is_some() && world.so_far(now).any(is_jam) {
            let minutes = |to| situation.leg(world.instance, place, to) * world.congestion(place, to, now);
            let bounded = |minutes: f64| if minutes.is_finite() { minutes.min(MAX_MINUTES.into()) } else { minutes };
            situation.minutes_to = Some((0..world.instance.places()).map(minutes).map(bounded).collect());
        }
        situation
    }

    /// The truck with what is pending of `route` and of its `leftovers` ahead of it.
    fn retrying(&self, situation: &Situation, route: &[usize], leftovers: &Leftovers) -> TruckDay {
        let (route, left_aboard) = (situation.remaining(route), leftovers.aboard.clone());
        let mut truck = TruckDay { situation: situation.clone(), route, left_aboard, ..TruckDay::default() };
        truck.retry(
            self.world.instance,
            &Vec::from_iter(leftovers.clone().into_places().filter(|&place| situation.is_pending(place))),
        );
        truck
    }

    fn replan(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        let rest = self.retrying(situation, &self.route, &self.leftovers);
        if stops(&rest.route).count() >= if self.may_leave_out(&rest) { 1 } else { 2 } {
            let proposed = navigator.reorder(situation, &rest.route)?;
            self.take_up(rest, situation.remaining(&proposed));
        }
        Ok(())
    }

    /// Takes up an `advised` route. Where that is wrong about what is aboard, each trip keeps its stops and takes only
    /// their order.
    pub fn heed(&mut self, advised: &[usize], situation: &Situation) {
        let rest = self.retrying(situation, &self.route, &self.leftovers);
        let mut advised = keeping(advised, |place| rest.route.contains(&place));
        let is_on_the_first_trip =
            |route: &[usize], place| trips(route).next().is_some_and(|trip| trip.contains(&place));
        if stops(&advised)
            .any(|place| is_on_the_first_trip(&advised, place) != is_on_the_first_trip(&rest.route, place))
        {
            let (order, mut route) = (advised, self.route.clone());
            let rank = |place: &usize| order.iter().position(|other| other == place).unwrap_or(usize::MAX);
            route.split_mut(|&place| place == RELOAD).for_each(|trip| trip.sort_by_key(rank));
            advised = route;
        }
        self.take_up(rest, advised);
    }

    fn may_leave_out(&self, rest: &TruckDay) -> bool {
        let instance = self.world.instance;
        instance.max_late_minutes.is_some()
            || stops(&rest.route).any(|place| instance.customer(place).skip_cost.is_some())
    }

    fn take_up(&mut self, rest: TruckDay, mut proposed: Vec<usize>) {
        let stranded = self
            .leftovers
            .waiting
            .iter()
            .copied()
            .filter(|&place| !rest.has(place) && rest.situation.is_pending(place));
        let left_out = stops(&rest.route).filter(|place| !proposed.contains(place)).chain(stranded);
        let (aboard, waiting) = left_out.partition(|place| rest.trip_under_way().contains(place));
        let (leftovers, now) = (Leftovers { aboard, waiting }, rest.situation.now);
        if self.may_leave_out(&rest) {
            self.leftovers = leftovers;
        } else if stops(&proposed).count() < stops(&rest.route).count() {
            // Only a missing leg or a tracker's mistake stands in their way, and the driver can get round that.
            proposed = self.retrying(&rest.situation, &proposed, &leftovers).route;
        }
        self.change_route(proposed, now);
    }

    pub fn log(&self) -> &Log {
        &self.driven.log
    }

    fn change_route(&mut self, route: Vec<usize>, now: f64) {
        if route != self.route {
            self.driven.figures.order_changes += 1.0;
            self.driven.log.note_new_route(now, self.drive.vehicle, &self.route, &route);
            self.route = route;
        }
    }
}
