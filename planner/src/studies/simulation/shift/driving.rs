//! A truck's legs and stops as they really are, and what they come to.

use anyhow::Result;

use super::{Driven, Navigator, Shift};
use crate::model::{Instance, Leg, Schedule, Situation, trips};
use crate::studies::simulation::Figures;

impl Shift<'_> {
    pub(super) fn depart(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        let chosen = match self.is_as_planned {
            true => Some(self.planned[situation.trip].outset.now),
            false => navigator.schedule(situation, &self.route)?.departures.first().copied(),
        };
        let soonest = self.drive.soonest_departure(trips(&self.route).next().unwrap_or_default());
        self.at_the_depot = self.drive.clone();
        self.drive.depart(chosen.unwrap_or(soonest).max(soonest));
        self.expected_free = self.drive.now;
        Ok(())
    }

    /// Drives the next leg as it really is, with the breaks that are due on it.
    pub(super) fn travel(&mut self, navigator: &mut impl Navigator, situation: &Situation, to: usize) -> Result<Leg> {
        let breaks: Vec<usize> = if self.breaks_taken == self.drive.truck().breaks.len() {
            Vec::new()
        } else if self.is_as_planned {
            Schedule::of(self.planned).breaks_on(self.served.len() + situation.trip).collect()
        } else {
            navigator.schedule(situation, &self.route)?.breaks_on(0).collect()
        };
        self.breaks_taken = breaks.last().map_or(self.breaks_taken, |last| last + 1);
        let mut expected = self.drive.clone();
        let usual = expected.travel(to, situation.first_road(self.world.instance, to), breaks.clone());
        if self.world.instance.depot_at(to).is_none() {
            expected.serve(usual, &situation.customer(self.world.instance, to));
        }
        (self.expected_free, self.stands_at) = (expected.now, None);
        let leg = self.drive.travel(to, self.world.road(situation, to), breaks);
        let driving_cost = self.world.instance.driving_weight * leg.driving_minutes / 60.0;
        self.driven.figures.cost += driving_cost + self.drive.truck().costs.per_km * leg.road.kilometres;
        self.driven.figures.kilometres += leg.road.kilometres;
        self.driven.figures.driving_minutes += leg.driving_minutes;
        self.driven.figures.late_minutes += leg.late_minutes();
        Ok(leg)
    }

    pub(super) fn serve(&mut self, navigator: &mut impl Navigator, situation: &Situation, place: usize) -> Result<()> {
        let customer = situation.customer(self.world.instance, place);
        let minutes = self.world.instance.service_minutes(&customer) * self.world.service_factor(place);
        let leg = self.travel(navigator, situation, place)?;
        self.lose_cooling_by(self.drive.clone().serve_for(leg.clone(), &customer, minutes).starts);
        let stop = self.drive.serve_for(leg, &customer, minutes);
        self.drive.openings = self.drive.openings.and(self.world.opens_again(place).into());
        self.served.push(place);
        self.driven.failed.extend((stop.late_minutes > 0.0 || stop.is_spoiled()).then_some(place));
        self.driven.figures += Figures {
            loss: stop.loss(),
            late_minutes: stop.late_minutes,
            spoiled: stop.is_spoiled().into(),
            cost: stop.loss_cost + self.world.instance.change_cost(self.drive.vehicle, place),
            ..Figures::default()
        };
        self.driven.log.visits.push((self.drive.vehicle, stop));
        Ok(())
    }

    pub(super) fn go_home(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        let leg = self.travel(navigator, situation, self.world.instance.home(situation.vehicle))?;
        self.driven.log.ways_back.push((situation.vehicle, leg, self.drive.now));
        self.leftovers.waiting.append(&mut self.leftovers.aboard);
        self.served_earlier = self.served.len();
        self.last_return = Some(self.drive.clone());
        self.drive.reload();
        self.expected_free += self.drive.truck().reload_minutes;
        Ok(())
    }

    /// Ends a route that has nothing left.
    pub(super) fn park(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        self.is_parked = true;
        for stops in [&mut self.leftovers.aboard, &mut self.leftovers.waiting] {
            stops.retain(|&place| situation.is_pending(place));
        }
        match situation.served_on_this_trip() {
            // Where the trips to come have fallen away, the day ended with the last that was driven.
            [] => self.call_back(),
            _ if self.drive.truck().returns => self.go_home(navigator, situation)?,
            _ => self.last_return = Some(self.drive.clone()),
        }
        Ok(())
    }

    /// Undoes the departure of a trip that has served nobody.
    pub(super) fn call_back(&mut self) {
        if self.drive.departed.is_some() {
            let cooling_lost = self.drive.cooling_lost;
            self.drive = self.at_the_depot.clone();
            self.drive.cooling_lost = cooling_lost;
            self.leftovers.waiting.append(&mut self.leftovers.aboard);
        }
    }

    pub fn finish(mut self) -> Driven {
        let stranded = self.stranded.into_iter().filter(|&place| !self.world.is_cancelled(place));
        for place in self.leftovers.into_places().chain(stranded) {
            self.driven.leave_out(self.world.instance, place);
        }
        let is_on_the_road = self.has_broken_down && self.served.len() > self.served_earlier;
        let end = if is_on_the_road { Some(&self.drive) } else { self.last_return.as_ref() };
        if let Some(end) = end.filter(|_| !self.served.is_empty()) {
            let (costs, figures) = (end.truck().costs, &mut self.driven.figures);
            figures.late_minutes += end.overrun().minutes();
            figures.last_return = end.now;
            figures.cost += costs.of_a_day(end.now - end.first_departed.unwrap_or(end.now));
        }
        self.driven
    }
}

impl Driven {
    pub fn leave_out(&mut self, instance: &Instance, place: usize) {
        let customer = instance.customer(place);
        self.figures += Figures::leaving_out(customer);
        self.failed.extend(customer.skip_cost.is_none().then_some(place));
    }
}
