//! One truck through one day.

use anyhow::Result;
use freshroute_core::MAX_MINUTES;

use super::world::World;
use super::{Figures, Trouble};
use crate::model::{CoolingLost, Drive, Event, RouteReport, Situation};

/// Gets what the truck knows, and returns the order that it proposes.
pub type Policy<'a> = &'a mut dyn FnMut(&Situation) -> Result<Vec<usize>>;

struct Trip<'a> {
    world: &'a World<'a>,
    drive: Drive<'a>,
    served: Vec<usize>,
    /// How many of the day's incidents the truck has met.
    met: usize,
}

/// Without a policy, the truck keeps the morning's order.
pub fn drive(world: &World, route: &RouteReport, mut policy: Option<Policy>) -> Result<Figures> {
    let mut trip = Trip { world, drive: Drive::depart(world.instance, route.vehicle()), served: Vec::new(), met: 0 };
    let (mut figures, mut order) = (Figures::default(), route.places().collect::<Vec<_>>());
    let mut is_as_planned = true;
    loop {
        trip.meet_incidents();
        let situation = trip.situation();
        order = situation.remaining(&order);
        // A day that goes as planned gives no cause to re-plan, so a weak plan is no gain in itself.
        let planned_time = trip.served.len().checked_sub(1).map_or(route.outset.now, |last| route.stops[last].leaves);
        is_as_planned &= situation.now == planned_time
            && situation.extra_openings == 0
            && situation.events.is_empty()
            && situation.minutes_to.is_none();
        if let Some(policy) = policy.as_mut().filter(|_| order.len() > 1 && !is_as_planned) {
            let (proposed, before) = (policy(&situation)?, order.clone());
            order.sort_by_key(|place| proposed.iter().position(|other| other == place).unwrap_or(usize::MAX));
            figures.order_changes += f64::from(order != before);
        }
        let Some(&next) = order.first() else {
            let home = trip.leg(&situation, 0);
            figures.late_minutes += if trip.served.is_empty() { 0.0 } else { trip.drive.go_home(home) };
            return Ok(figures);
        };
        figures += trip.serve(&situation, next);
    }
}

impl Trip<'_> {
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
        let departs = self.world.instance.vehicles[self.drive.vehicle].departs;
        for trouble in self.world.so_far(time) {
            if let Trouble::Event(Event::CoolingLost { as_type, since }) = trouble {
                self.drive.cooling_lost.get_or_insert(CoolingLost {
                    as_type,
                    since: since.max(departs),
                    openings: self.drive.openings,
                });
            }
        }
    }

    /// What the truck knows now.
    fn situation(&self) -> Situation {
        let (world, Drive { vehicle, now, place, .. }) = (self.world, &self.drive);
        let reported = world.so_far(*now).filter_map(|trouble| match trouble {
            Trouble::Event(Event::CoolingLost { .. }) => None,
            Trouble::Event(event) => Some(world.with_detours(event)),
            _ => None,
        });
        let warm = self.drive.cooling_lost.map(|lost| Event::CoolingLost { as_type: lost.as_type, since: lost.since });
        let mut situation = Situation {
            vehicle: *vehicle,
            now: *now,
            served: self.served.clone(),
            extra_openings: self.drive.openings - self.served.len() as u32,
            minutes_to: None,
            events: warm.into_iter().chain(reported).collect(),
        };
        // A navigation unit times the next leg by the traffic as it is, and does not know when that will clear.
        if world.so_far(*now).any(|trouble| matches!(trouble, Trouble::Congestion { until, .. } if *now < until)) {
            let minutes = |to| situation.leg(world.instance, *place, to) * world.congestion(*place, to, *now);
            let bounded = |minutes: f64| if minutes.is_finite() { minutes.min(MAX_MINUTES.into()) } else { minutes };
            situation.minutes_to = Some((0..world.instance.places()).map(minutes).map(bounded).collect());
        }
        situation
    }

    /// How long the next leg really takes.
    fn leg(&self, situation: &Situation, to: usize) -> f64 {
        let (instance, from) = (self.world.instance, self.drive.place);
        let mut expected = situation.first_leg(instance, to);
        if expected.is_infinite() {
            // A cancellation has joined two stops that have no leg, so the truck drives past another place.
            expected = (0..instance.places())
                .map(|via| instance.minutes(from, via) + instance.minutes(via, to))
                .fold(expected, f64::min);
        }
        expected * self.world.leg_factor(from, to)
    }

    fn serve(&mut self, situation: &Situation, place: usize) -> Figures {
        let (mut customer, leg) = (situation.customer(self.world.instance, place), self.leg(situation, place));
        customer.service_minutes *= self.world.service_factor(place);
        self.lose_cooling_by(self.drive.clone().visit(place, leg, &customer).starts);
        let stop = self.drive.visit(place, leg, &customer);
        self.drive.openings += u32::from(self.world.opens_again(place));
        self.served.push(place);
        Figures {
            loss: stop.loss(),
            late_minutes: stop.late_minutes,
            spoiled: stop.is_spoiled().into(),
            order_changes: 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Incident, Scenario, Simulation};
    use super::*;
    use crate::input;
    use crate::model::Report;

    /// Two days that differ only after 08:00 must look the same to the truck until then.
    #[test]
    fn a_truck_cannot_see_ahead() {
        let fixture = |name| std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures").join(name);
        let instance = input::read_instance(&fixture("monteria.json"), &input::Options::default()).unwrap();
        let plan =
            Report::new(&instance, &input::plan::read(&fixture("monteria-plan.json"), &instance).unwrap().routes);
        let (route, last) = (&plan.routes[0], plan.routes[0].stops[11].place);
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
                };
                let mut seen = Vec::new();
                let mut spy = |situation: &Situation| {
                    seen.push(situation.clone());
                    Ok(Vec::new())
                };
                drive(&World::new(&simulation, day, route), route, Some(&mut spy)).unwrap();
                seen
            });
            let before = quiet.iter().take_while(|situation| situation.now < 480.0).count();
            assert!(before > 1 && quiet[..before] == troubled[..before] && quiet != troubled, "day {day}");
        }
    }
}
