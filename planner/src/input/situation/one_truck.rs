//! Situations, checked against the plan that the truck is driving.

use anyhow::Result;

use super::cooling::{CoolingNews, RESTORED};
use super::event::{EVENTS, event, kind_and_body};
use super::instance_json::place;
use super::json::{self, Field, Node, Object};
use super::places::{self, Customers};
use super::plan::GivenPlan;
use super::progress::{self, Progress};
use super::times::in_order;
use super::{Input, limits};
use crate::diagnostics::Warning;
use crate::engine;
use crate::model::{Event, Instance, Loads, Remainder, Schedule, Situation, Travel};

pub fn read(input: &Input, instance: &Instance, plan: &GivenPlan, warnings: &mut Vec<Warning>) -> Result<Remainder> {
    input.open()?.read(warnings, |source| {
        let node = json::parse(&source.text()?, &[])?;
        let keys = ["version", "vehicle", "now", "served", "extra_openings", "at", "minutes_to", "events"];
        let root = Field::root(&node, source).object()?.version(1)?;
        root.check_keys(&keys, &progress::KEYS, instance.is_working_day())?;
        let vehicle = places::vehicle(&root.require("vehicle")?, instance)?;
        if plan.replan.is_some() && !plan.listed[vehicle] {
            let id = &instance.vehicles[vehicle].id;
            return Err(root.error(format!(
                "the plan is the re-plan of another truck than {id}; give the morning's plan, or the last re-plan of {id}"
            )));
        }
        let reader = Reader { instance, plan, vehicle, customers: Customers::of(instance) };
        let (now, departs) = (root.require("now")?.clock()?, instance.vehicles[vehicle].departs);
        in_order(("the departure at", Some(departs)), ("now", Some(now))).map_err(|error| root.error(error))?;
        let mut situation = Situation {
            vehicle,
            now,
            served: reader.served(&root.require("served")?)?,
            extra_openings: root.optional("extra_openings", |field| field.whole(10_000))?.unwrap_or(0),
            ..Situation::default()
        };
        if plan.has_only_routes && situation.served.iter().any(|place| !plan.routes[vehicle].contains(place)) {
            source.warn(
                "the plan lacks stops that are served, as a re-plan's sheet does. A sheet forgets lost cooling and all else of the day so far; give that re-plan's JSON"
                    .into(),
            );
        }
        let (earlier, schedule) = match &plan.replan {
            Some(replan) => (Situation { vehicle, ..replan.situation.clone() }, replan.schedule.clone()),
            None => {
                let trips = engine::drive(instance, &Loads::new(instance), vehicle, &plan.routes[vehicle])?;
                (Situation::morning(instance, vehicle), Schedule::of(&trips))
            }
        };
        in_order(("the last re-plan at", Some(earlier.now)), ("now", Some(now))).map_err(|error| root.error(error))?;
        let mut cooling = CoolingNews::carry_over(instance, &earlier, &mut situation);
        if let Some(events) = root.get("events") {
            limits::at_most(events.items()?.len(), limits::EVENTS, "events")?;
            events.items()?.try_for_each(|field| reader.event(&field, &mut cooling, &mut situation))?;
        }
        cooling.finish(source, &situation);
        for &place in plan
            .cancelled()
            .iter()
            .filter(|&&place| !situation.is_cancelled(place) && !situation.served.contains(&place))
        {
            source.warn(format!(
                "{:?} was cancelled earlier and stays so; to serve it, re-plan from the morning's plan",
                instance.place_id(place)
            ));
        }
        let progress = Progress { source, root: &root, instance, plan, earlier: &earlier, schedule: &schedule };
        progress.settle_trip(&mut situation)?;
        situation.minutes_to = reader.whereabouts(&root, &situation)?;
        let rest = progress.settle(situation)?;
        reader.require_minutes_to_every_stop(&root, &rest).map(|()| rest)
    })
}

struct Reader<'a> {
    instance: &'a Instance,
    plan: &'a GivenPlan,
    vehicle: usize,
    customers: Customers<'a>,
}

impl Reader<'_> {
    /// Refuses a stop that the plan shows is not this truck's. A plan may leave out the stops already served.
    fn own_stop(&self, field: &Field, place: usize) -> Result<()> {
        let (id, truck) = (self.instance.place_id(place), &self.instance.vehicles[self.vehicle].id);
        let is_elsewhere = match &self.plan.replan {
            Some(replan) => ![&replan.situation.served, &replan.cancelled, &self.plan.left_out]
                .iter()
                .any(|stops| stops.contains(&place)),
            None => self.plan.left_out.contains(&place),
        };
        match self.plan.routes.iter().position(|route| route.contains(&place)) {
            Some(other) if other != self.vehicle => Err(field.error(format!(
                "{id:?} is a stop of {}, not of {truck}; correct the id or the vehicle",
                self.instance.vehicles[other].id
            ))),
            None if is_elsewhere => {
                Err(field.error(format!("{id:?} is not on the route of {truck}; correct the id or the plan")))
            }
            _ => Ok(()),
        }
    }

    fn served(&self, list: &Field) -> Result<Vec<usize>> {
        let mut served = Vec::new();
        for field in list.items()? {
            let place = self.customers.place(&field)?;
            self.own_stop(&field, place)?;
            if served.contains(&place) {
                return Err(field.error(format!(
                    "{:?} is served twice; list it once, and count the door in extra_openings",
                    field.id()?
                )));
            }
            served.push(place);
        }
        match self.plan.replan.iter().flat_map(|replan| &replan.situation.served).find(|place| !served.contains(place))
        {
            Some(&place) => Err(list.error(format!(
                "{:?} was served before the last re-plan; list all of the day's served stops",
                self.instance.place_id(place)
            ))),
            None => Ok(served),
        }
    }

    fn event(&self, field: &Field, cooling: &mut CoolingNews, situation: &mut Situation) -> Result<()> {
        let kinds = [&EVENTS[..], &[RESTORED]].concat();
        if let (RESTORED, body) = kind_and_body(&field.object()?.knowing(&kinds)?, &kinds)? {
            return cooling.restored(&body, situation);
        }
        let (home, since) = (self.instance.home(self.vehicle), cooling.usual_since(situation));
        let event = event(field, self.instance, &self.customers, home, since)?;
        match event {
            Event::CoolingLost { as_type, since } => return cooling.lost(field, as_type, since, situation),
            Event::Cancel { customer } if situation.served.contains(&customer) => {
                let id = self.instance.place_id(customer);
                return Err(field.error(format!("{id:?} is both served and cancelled; remove one")));
            }
            Event::Cancel { customer } | Event::Window { customer, .. } => self.own_stop(field, customer)?,
            Event::SlowLeg { .. } | Event::ClosedLeg { .. } => {}
        }
        situation.events.push(event);
        Ok(())
    }

    /// Minutes from the truck to each place, where it is between stops.
    fn whereabouts(&self, root: &Object, situation: &Situation) -> Result<Option<Vec<f64>>> {
        let (instance, places) = (self.instance, 0..self.instance.places());
        let home = instance.home(self.vehicle);
        let from_stop = |stop: usize| places.clone().map(|to| situation.leg(instance, stop, to)).collect::<Vec<f64>>();
        match (root.get("at"), root.get("minutes_to")) {
            (None, None) => Ok(None),
            (Some(_), Some(_)) => Err(root.error("both \"at\" and \"minutes_to\" are given; keep one")),
            (Some(at), None) if !matches!(at.node(), Node::Object(_)) => {
                Ok(Some(from_stop(self.customers.any_place(&at, home)?)))
            }
            (Some(at), None) => {
                if matches!(instance.travel, Travel::Matrix { .. }) {
                    return Err(at.error(
                        "the instance has a travel matrix, which cannot time a new place; give \"minutes_to\"",
                    ));
                }
                let given = place(&at.object()?.knowing(&["x", "y", "lat", "lon"])?)?;
                let given = given.filter(|given| {
                    instance.place(home).is_some_and(|depot| depot.is_on_globe() == given.is_on_globe())
                });
                let given = given
                    .ok_or_else(|| at.error("give it as the instance gives its places: x and y, or lat and lon"))?;
                let minutes: Vec<f64> = places.clone().map(|to| instance.minutes_from(given, to)).collect();
                let is_near = minutes.iter().all(|&minutes| minutes <= freshroute_core::MAX_MINUTES.into());
                is_near
                    .then_some(Some(minutes))
                    .ok_or_else(|| at.error("this place is too far away; check its coordinates"))
            }
            (None, Some(given)) => {
                let (object, mut minutes) = (given.object()?, from_stop(situation.last_place(instance)));
                for (id, field) in object.entries() {
                    minutes[self.customers.find_any(id, home).map_err(|error| field.error(error))?] = field.leg()?;
                }
                Ok(Some(minutes))
            }
        }
    }

    fn require_minutes_to_every_stop(&self, root: &Object, rest: &Remainder) -> Result<()> {
        let Some(given) = root.optional("minutes_to", Field::object)? else { return Ok(()) };
        let mut ids = rest.aboard().iter().map(|&place| self.instance.place_id(place));
        match ids.find(|id| !given.has(id)) {
            Some(id) => Err(given.error(format!("{id:?} is missing; give the minutes to every remaining stop"))),
            None => Ok(()),
        }
    }
}
