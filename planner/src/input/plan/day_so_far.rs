//! From a plan of any kind to the day so far, of the fleet or of one truck.

use anyhow::{Result, bail, ensure};

use super::{EarlierReplan, GivenPlan};
use crate::engine;
use crate::input::Source;
use crate::model::{DaySoFar, Event, Instance, TruckDay, clock, trips};

impl GivenPlan {
    /// Where the re-plan of one truck left it.
    pub fn earlier(&self, vehicle: usize) -> Option<TruckDay> {
        let mut truck = self.replan.as_ref()?.truck.clone();
        (truck.situation.vehicle, truck.route) = (vehicle, self.routes[vehicle].clone());
        Some(truck)
    }

    pub fn require_allowed_trips(&self, instance: &Instance, vehicle: usize) -> Result<()> {
        let (made, truck) = (trips(&self.routes[vehicle]).count(), &instance.vehicles[vehicle]);
        let (id, most) = (&truck.id, truck.max_trips);
        ensure!(made <= most, "{id} makes {made} trips, and its max_trips is {most}; mend one of them");
        Ok(())
    }

    /// For the situation of the fleet. Whoever it lacks is a new order, so it must account for the whole day.
    pub fn day_so_far(&self, instance: &Instance) -> Result<DaySoFar> {
        ensure!(
            !self.may_lack_served_stops,
            "the plan is the sheet of a re-plan, or a .sol file that lacks stops, and so does not say who was served; give its JSON"
        );
        if let Some(day) = &self.fleet {
            return Ok(day.clone());
        }
        let mut day = DaySoFar::morning(&engine::check(instance, &self.routes)?);
        let Some(replan) = &self.replan else { return Ok(day) };
        let vehicle = self.listed.iter().position(|&is_listed| is_listed).unwrap_or(0);
        day.now = replan.at;
        day.events = replan.cancelled.iter().map(|&customer| Event::Cancel { customer }).collect();
        day.trucks[vehicle] = self.earlier(vehicle).unwrap_or_default();
        // A result of the first release does not say when its truck left, which had no choice.
        let (situation, departs) = (&mut day.trucks[vehicle].situation, instance.vehicles[vehicle].departs);
        if situation.trip == 0 && !instance.is_working_day() && !situation.first_trip_cancelled {
            situation.departed.get_or_insert(departs);
            situation.first_departed = situation.departed;
        }
        let on_no_route = day.vehicles_by_place(instance);
        let lacks_some =
            day.pending(instance).iter().any(|place| on_no_route[*place].is_none() && !self.left_out.contains(place));
        ensure!(
            instance.vehicles.len() == 1 || !lacks_some,
            "the plan is the re-plan of {} alone; give the morning's plan, or the last re-plan of the fleet",
            instance.vehicles[vehicle].id
        );
        Ok(day)
    }

    /// For the situation of one truck, which takes over no event but its loss of cooling and its cancellations.
    pub fn narrow_to(&mut self, source: &Source, instance: &Instance, vehicle: usize) -> Result<()> {
        let id = &instance.vehicles[vehicle].id;
        let Some(day) = self.fleet.take() else {
            ensure!(
                self.replan.is_none() || self.listed[vehicle],
                "the plan is the re-plan of another truck than {id}; give the morning's plan, or the last re-plan of {id}"
            );
            return Ok(());
        };
        let truck = day.trucks[vehicle].as_reported();
        if let Some(time) = truck.broke_down {
            bail!("{id} broke down at {}, which ended its day; list it under \"trucks\"", clock::show(time));
        }
        source.warn(format!(
            "this re-plans {id} alone, and its result forgets the other trucks and the events of roads and windows; to keep them, list {id} under \"trucks\""
        ));
        let (cancelled, left_out) = truck.left_aboard.iter().partition(|&&place| truck.situation.is_cancelled(place));
        (self.routes[vehicle], self.left_out) = (truck.route.clone(), left_out);
        self.replan = Some(EarlierReplan { at: day.now, truck, cancelled });
        Ok(())
    }
}
