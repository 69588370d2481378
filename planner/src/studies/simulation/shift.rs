//! One truck through one day.

use anyhow::Result;
use freshroute_core::MAX_MINUTES;

use super::Figures;
use super::world::World;
use crate::model::{
    CoolingLost, Drive, Event, Leftovers, Leg, RELOAD, Remainder, Schedule, Situation, TripReport, Trouble, route_of,
    stops, trips,
};

/// What decides for a truck. It gets what the truck knows, and the rest of its route.
pub trait Navigator {
    /// The route that it proposes.
    fn reorder(&mut self, situation: &Situation, route: &[usize]) -> Result<Vec<usize>>;
    fn schedule(&mut self, situation: &Situation, route: &[usize]) -> Result<Schedule>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    Keep,
    Replan,
}

/// What a truck's day came to.
pub struct Driven {
    pub figures: Figures,
    /// The stops that were late, spoiled or given up.
    pub failed: Vec<usize>,
}

struct Shift<'a> {
    world: &'a World<'a>,
    planned: &'a [TripReport<'a>],
    drive: Drive<'a>,
    /// What is left of it.
    route: Vec<usize>,
    /// What the re-planner has left out so far.
    leftovers: Leftovers,
    served: Vec<usize>,
    served_earlier: usize,
    breaks_taken: usize,
    /// The truck as it came back from its last trip.
    last_return: Option<Drive<'a>>,
    /// How many of the day's incidents the truck has met.
    met: usize,
    /// A day that goes as planned gives no cause to re-plan, so a weak plan is no gain in itself.
    is_as_planned: bool,
    figures: Figures,
    failed: Vec<usize>,
}

/// `planned` are the truck's trips.
pub fn drive(world: &World, planned: &[TripReport], navigator: &mut impl Navigator, policy: Policy) -> Result<Driven> {
    let mut shift = Shift {
        world,
        planned,
        drive: planned[0].outset.clone(),
        route: route_of(planned),
        leftovers: Leftovers::default(),
        served: Vec::new(),
        served_earlier: 0,
        breaks_taken: 0,
        last_return: None,
        met: 0,
        is_as_planned: true,
        figures: Figures::default(),
        failed: Vec::new(),
    };
    loop {
        let situation = shift.take_stock();
        if policy == Policy::Replan && !shift.is_as_planned {
            shift.replan(navigator, &situation)?;
        }
        match shift.route.first().copied() {
            None => return shift.finish(navigator, &situation),
            Some(_) if situation.departed.is_none() => shift.depart(navigator, &situation)?,
            Some(RELOAD) => shift.reload(navigator, &situation)?,
            Some(place) => shift.serve(navigator, &situation, place)?,
        }
    }
}

impl Shift<'_> {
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
        while let Some(incident) = self.world.incidents.get(self.met).filter(|incident| incident.at <= self.drive.now) {
            match incident.trouble {
                Trouble::Delay { minutes } => self.drive.now += minutes,
                Trouble::ExtraOpenings { count } => self.drive.openings += count,
                _ => {}
            }
            self.lose_cooling_by(incident.at);
            self.met += 1;
        }
    }

    fn lose_cooling_by(&mut self, time: f64) {
        for trouble in self.world.so_far(time) {
            if let Trouble::Event(Event::CoolingLost { as_type, since }) = trouble {
                self.drive.cooling_lost.get_or_insert(CoolingLost {
                    as_type,
                    since: since.max(self.planned[0].outset.now),
                    openings: self.drive.openings,
                });
            }
        }
    }

    fn situation(&self) -> Situation {
        let (world, &Drive { vehicle, now, place, trip, departed, first_departed, .. }) = (self.world, &self.drive);
        let reported = world.so_far(now).filter_map(|trouble| match trouble {
            Trouble::Event(Event::CoolingLost { .. }) => None,
            Trouble::Event(event) => Some(world.with_detours(event)),
            _ => None,
        });
        let warm = self.drive.cooling_lost.map(|lost| Event::CoolingLost { as_type: lost.as_type, since: lost.since });
        let mut situation = Situation {
            vehicle,
            now,
            served: self.served.clone(),
            trip,
            served_earlier: self.served_earlier,
            departed,
            first_departed,
            first_trip_cancelled: false,
            breaks_taken: self.breaks_taken,
            extra_openings: self.drive.openings - (self.served.len() - self.served_earlier) as u32,
            minutes_to: None,
            events: warm.into_iter().chain(reported).collect(),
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

    fn replan(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        let instance = self.world.instance;
        let rest = Remainder::new(instance, situation.clone(), &self.route, &self.leftovers);
        let is_optional = |place| instance.customer(place).skip_cost.is_some();
        let may_leave_out = instance.max_late_minutes.is_some() || stops(&rest.route).any(is_optional);
        if stops(&rest.route).count() < if may_leave_out { 1 } else { 2 } {
            return Ok(());
        }
        let mut proposed = situation.remaining(&navigator.reorder(situation, &rest.route)?);
        let leftovers = rest.leftovers(&proposed);
        if may_leave_out {
            self.leftovers = leftovers;
        } else if stops(&proposed).count() < stops(&rest.route).count() {
            // Only a missing leg stands in their way, and the truck can drive round that.
            proposed = Remainder::new(instance, rest.situation, &proposed, &leftovers).route;
        }
        self.figures.order_changes += f64::from(proposed != self.route);
        self.route = proposed;
        Ok(())
    }

    fn depart(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        let chosen = match self.is_as_planned {
            true => Some(self.planned[situation.trip].outset.now),
            false => navigator.schedule(situation, &self.route)?.departures.first().copied(),
        };
        let soonest = self.drive.soonest_departure(trips(&self.route).next().unwrap_or_default());
        self.drive.depart(chosen.unwrap_or(soonest).max(soonest));
        Ok(())
    }

    /// Drives the next leg as it really is, with the breaks that are due on it.
    fn travel(&mut self, navigator: &mut impl Navigator, situation: &Situation, to: usize) -> Result<Leg> {
        let breaks: Vec<usize> = if self.breaks_taken == self.drive.truck().breaks.len() {
            Vec::new()
        } else if self.is_as_planned {
            Schedule::of(self.planned).breaks_on(self.served.len() + situation.trip).collect()
        } else {
            navigator.schedule(situation, &self.route)?.breaks_on(0).collect()
        };
        self.breaks_taken = breaks.last().map_or(self.breaks_taken, |last| last + 1);
        let leg = self.drive.travel(to, self.world.road(situation, to), breaks);
        let driving_cost = self.world.instance.driving_weight * leg.driving_minutes() / 60.0;
        self.figures.cost += driving_cost + self.drive.truck().costs.per_km * leg.road.kilometres;
        self.figures.kilometres += leg.road.kilometres;
        self.figures.driving_minutes += leg.driving_minutes();
        self.figures.late_minutes += leg.late_minutes();
        Ok(leg)
    }

    fn serve(&mut self, navigator: &mut impl Navigator, situation: &Situation, place: usize) -> Result<()> {
        let mut customer = situation.customer(self.world.instance, place).into_owned();
        customer.service_minutes *= self.world.service_factor(place);
        let leg = self.travel(navigator, situation, place)?;
        self.lose_cooling_by(self.drive.clone().serve(leg.clone(), &customer).starts);
        let stop = self.drive.serve(leg, &customer);
        self.drive.openings += u32::from(self.world.opens_again(place));
        self.served.push(place);
        self.failed.extend((stop.late_minutes > 0.0 || stop.is_spoiled()).then_some(place));
        self.figures += Figures {
            loss: stop.loss(),
            late_minutes: stop.late_minutes,
            spoiled: stop.is_spoiled().into(),
            cost: stop.loss_cost,
            ..Figures::default()
        };
        Ok(())
    }

    fn reload(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        self.travel(navigator, situation, self.world.instance.home(situation.vehicle))?;
        self.route.remove(0);
        self.leftovers.waiting.append(&mut self.leftovers.aboard);
        self.served_earlier = self.served.len();
        self.last_return = Some(self.drive.clone());
        self.drive.reload();
        Ok(())
    }

    fn finish(mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<Driven> {
        for place in std::mem::take(&mut self.leftovers).into_places().filter(|&place| situation.is_pending(place)) {
            let customer = self.world.instance.customer(place);
            self.figures += Figures::leaving_out(customer);
            self.failed.extend(customer.skip_cost.is_none().then_some(place));
        }
        if self.served.is_empty() {
            return Ok(Driven { figures: self.figures, failed: self.failed });
        }
        let truck = self.drive.truck();
        let is_out = !situation.served_on_this_trip().is_empty();
        if is_out && truck.returns {
            self.travel(navigator, situation, self.world.instance.home(situation.vehicle))?;
        }
        // Where the trips to come have fallen away, the day ended with the last that was driven.
        let end = self.last_return.as_ref().filter(|_| !is_out).unwrap_or(&self.drive);
        self.figures.late_minutes += end.overrun().minutes();
        self.figures.last_return = end.now;
        self.figures.cost += truck.costs.fixed + truck.costs.per_hour * (end.now - self.planned[0].outset.now) / 60.0;
        Ok(Driven { figures: self.figures, failed: self.failed })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::super::Simulation;
    use super::*;
    use crate::model::{Incident, Scenario};
    use crate::{engine, input};

    /// Notes what it is told, and proposes nothing.
    struct Spy(Vec<Situation>);

    impl Navigator for Spy {
        fn reorder(&mut self, situation: &Situation, _: &[usize]) -> Result<Vec<usize>> {
            self.0.push(situation.clone());
            Ok(Vec::new())
        }

        fn schedule(&mut self, _: &Situation, _: &[usize]) -> Result<Schedule> {
            Ok(Schedule::default())
        }
    }

    /// Two days that differ only after 08:00 must look the same to the truck until then.
    #[test]
    fn a_truck_cannot_see_ahead() {
        let fixture = |name| std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures").join(name).into();
        let instance =
            input::read_instance(&fixture("monteria.json"), &input::Options::default(), &mut Vec::new()).unwrap();
        let routes = input::plan::read(&fixture("monteria-plan.json"), &instance, &mut Vec::new()).unwrap().routes;
        let plan = engine::check(&instance, &routes).unwrap();
        let (trips, last) = (&plan.trips[..1], plan.trips[0].stops[11].place);
        let later = [
            Trouble::Event(Event::Cancel { customer: last }),
            Trouble::Event(Event::ClosedLeg { from: last, to: 0 }),
            Trouble::Event(Event::CoolingLost { as_type: 1, since: 480.0 }),
            Trouble::Congestion { centre: 0, radius_minutes: 99.0, factor: 3.0, until: 600.0 },
            Trouble::Delay { minutes: 30.0 },
            Trouble::ExtraOpenings { count: 2 },
        ];
        for (day, trouble) in (0..30).zip(later.into_iter().cycle()) {
            let [quiet, troubled] = [None, Some(Incident { at: 480.0, vehicle: None, trouble })].map(|incident| {
                let scenario = Scenario { incidents: incident.into_iter().collect(), ..Scenario::USUAL };
                let simulation = Simulation {
                    plan: &plan,
                    scenario: &scenario,
                    days: 1,
                    seed: 1,
                    iterations: None,
                    min_gain_percent: 0.0,
                    monitor: &AtomicBool::new(false),
                };
                let mut spy = Spy(Vec::new());
                drive(&World::new(&simulation, day, trips), trips, &mut spy, Policy::Replan).unwrap();
                spy.0
            });
            let before = quiet.iter().take_while(|situation| situation.now < 480.0).count();
            assert!(before > 1 && quiet[..before] == troubled[..before] && quiet != troubled, "day {day}");
        }
    }
}
