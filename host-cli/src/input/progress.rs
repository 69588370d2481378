//! How far a truck has come in its day. What a situation does not say is taken from the plan that it is driving.

use anyhow::Result;

use super::json::{Field, Object};
use super::plan::GivenPlan;
use super::times::in_order;
use super::{Source, limits};
use crate::model::{Instance, Leftovers, RELOAD, Remainder, Schedule, Situation, clock, count, trips};

pub const KEYS: [&str; 4] = ["trip", "departed", "first_departed", "breaks_taken"];

pub struct Progress<'a> {
    pub source: &'a Source,
    pub root: &'a Object<'a>,
    pub instance: &'a Instance,
    pub plan: &'a GivenPlan,
    /// Where the truck stood when that plan was made.
    pub earlier: &'a Situation,
    /// Of the truck's route in that plan.
    pub schedule: &'a Schedule,
}

impl Progress<'_> {
    /// Completes a situation that has its trip and its whereabouts.
    pub fn settle(&self, mut situation: Situation) -> Result<Remainder> {
        self.settle_departures(&mut situation)?;
        let owed = &self.instance.vehicles[situation.vehicle].breaks;
        let given = self.root.optional("breaks_taken", |field| field.whole(owed.len() as u32))?;
        situation.breaks_taken = given.map_or_else(|| self.breaks_behind(&situation), |count| count as usize);
        Ok(self.remainder(situation))
    }

    /// The truck's trips in the plan, each with its number in the day, from 0.
    fn trips(&self) -> impl Iterator<Item = (usize, &[usize])> {
        (self.earlier.trip..).zip(trips(&self.plan.routes[self.earlier.vehicle]))
    }

    /// `None` where the plan does not say.
    fn trip_of(&self, place: usize) -> Option<usize> {
        let earlier = self.earlier;
        match earlier.served.iter().position(|&other| other == place) {
            Some(position) => Some(earlier.trip - usize::from(position < earlier.served_earlier)),
            None => self.trips().find(|(_, stops)| stops.contains(&place)).map(|(trip, _)| trip),
        }
    }

    /// Finds the trip of a situation that has its served stops and events.
    pub fn settle_trip(&self, situation: &mut Situation) -> Result<()> {
        let (id, mut trip_of_served) = (|place| self.instance.place_id(place), Vec::new());
        for &place in &situation.served {
            let before = trip_of_served.last().copied().unwrap_or(0);
            let trip = self.trip_of(place).unwrap_or(before.max(self.earlier.trip));
            if trip < before {
                let message =
                    format!("served: {:?} is listed after a stop of a later trip; correct the order", id(place));
                return Err(self.root.error(message));
            }
            trip_of_served.push(trip);
        }
        let reached = trip_of_served.last().map_or(self.earlier.trip, |&last| last.max(self.earlier.trip));
        let max_trips = self.instance.vehicles[situation.vehicle].max_trips;
        let read = |field: &Field| match field.counted(limits::TRIPS)? {
            number if number > max_trips => {
                Err(field.error(format!("max_trips allows {}; correct one", count(max_trips, "trip"))))
            }
            number if number <= reached => {
                Err(field.error(format!("the truck has reached trip {}; correct it", reached + 1)))
            }
            number => Ok(number - 1),
        };
        let given = self.root.optional("trip", read)?;
        let mut passed = self.trips().take_while(|&(trip, _)| trip < reached).flat_map(|(_, stops)| stops);
        if let Some(&place) = passed.find(|&&place| given.is_none() && situation.is_pending(place)) {
            let (id, number) = (id(place), reached + 1);
            return Err(self.root.error(format!(
                "{id:?} is not served, and a stop of the later trip {number} is; list it, cancel it, or give \"trip\": {number} if its goods came back"
            )));
        }
        situation.trip = given.unwrap_or(reached);
        situation.served_earlier = trip_of_served.iter().filter(|&&trip| trip < situation.trip).count();
        Ok(())
    }

    fn settle_departures(&self, situation: &mut Situation) -> Result<()> {
        let (truck, now) = (&self.instance.vehicles[situation.vehicle], situation.now);
        let in_order = |first, second| in_order(first, second).map_err(|error| self.root.error(error));
        let given = |key: &'static str| {
            let time = self.root.optional(key, Field::clock)?;
            in_order(("departs", Some(truck.departs)), (key, time))?;
            in_order((key, time), ("now", Some(now))).map(|()| time)
        };
        let (departed, first_departed) = (given("departed")?, given("first_departed")?);
        in_order(("first_departed", first_departed), ("departed", departed))?;
        let is_first = situation.trip == 0;
        if is_first && departed.zip(first_departed).is_some_and(|(departed, first)| departed != first) {
            return Err(self
                .root
                .error("departed and first_departed differ on the first trip; keep one, or give \"trip\""));
        }
        let carried = self.earlier.departed.filter(|_| situation.trip == self.earlier.trip);
        let known =
            departed.or(first_departed.filter(|_| is_first)).or(carried.map(|time| time.clamp(truck.departs, now)));
        let is_overdue = is_first && now >= truck.last_departure();
        let home = self.instance.home(situation.vehicle);
        let is_out = !situation.served_on_this_trip().is_empty()
            || situation.minutes_to.as_ref().is_some_and(|minutes| minutes[home] > 0.0 || is_overdue);
        situation.departed = match known {
            None if is_out => Some(self.planned_departure(situation.trip, now, "departed")),
            None => is_overdue.then_some(truck.last_departure()),
            known => known,
        };
        if situation.departed.is_none() {
            situation.minutes_to = None;
        }
        situation.first_departed = if is_first {
            situation.departed
        } else {
            let by = situation.departed.unwrap_or(now);
            let known = first_departed.or(self.earlier.first_departed).map(|time| time.clamp(truck.departs, by));
            known.or_else(|| Some(self.planned_departure(0, by, "first_departed")))
        };
        Ok(())
    }

    /// When the plan has a trip leave, where that is no later than `by`. Failing that, the earliest that it may have.
    fn planned_departure(&self, trip: usize, by: f64, key: &str) -> f64 {
        let departs = self.instance.vehicles[self.earlier.vehicle].departs;
        let planned = trip.checked_sub(self.earlier.trip).and_then(|index| self.schedule.departures.get(index));
        match planned.copied() {
            Some(planned) if planned <= by => planned.max(departs),
            None if trip == 0 => departs,
            _ => {
                let (number, [by, earliest]) = (trip + 1, [by, departs].map(clock::show));
                self.source.warn(format!(
                    "by the plan, trip {number} has not left at {by}, so it is taken to have left at {earliest}; give {key:?}"
                ));
                departs
            }
        }
    }

    /// Those on legs already driven, and those whose `latest` has passed.
    fn breaks_behind(&self, situation: &Situation) -> usize {
        let legs_of = |(trip, stops): (usize, &[usize])| match trip.cmp(&situation.trip) {
            std::cmp::Ordering::Less => stops.len() + 1,
            _ => stops.iter().filter(|place| situation.served.contains(place)).count(),
        };
        let legs_driven: usize = self.trips().map(legs_of).sum();
        let taken =
            self.schedule.breaks.iter().filter(|placed| placed.leg < legs_driven).map(|placed| placed.number + 1);
        let owed = &self.instance.vehicles[situation.vehicle].breaks;
        let passed = owed.iter().filter(|owed| owed.latest < situation.now).count();
        taken.chain([passed, self.earlier.breaks_taken]).max().unwrap_or(0).min(owed.len())
    }

    /// What an earlier re-plan left out is tried again, and so are the stops that an earlier trip brought back.
    fn remainder(&self, situation: Situation) -> Remainder {
        let is_same_load = situation.trip == self.earlier.trip && situation.departed.is_some();
        let left_out = self.plan.to_try_again(situation.vehicle).into_iter();
        let (aboard, mut waiting): (_, Vec<_>) =
            left_out.partition(|&place| is_same_load && self.plan.is_aboard(place));
        let mut ahead = Vec::new();
        for (trip, stops) in self.trips() {
            if trip < situation.trip { waiting.extend(stops) } else { ahead.push(stops) }
        }
        Remainder::new(self.instance, situation, &ahead.join(&RELOAD), &Leftovers { aboard, waiting })
    }
}
