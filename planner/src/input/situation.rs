//! Situations, checked against the plan that the truck is driving.

use anyhow::Result;

use super::instance_json::place;
use super::json::{self, Field, Node, Object};
use super::places::{self, Customers};
use super::plan::GivenPlan;
use super::progress::{self, Progress};
use super::times::in_order;
use super::{Input, limits};
use crate::diagnostics::Warning;
use crate::engine;
use crate::model::{Event, Instance, Loads, Remainder, Schedule, Situation, Travel, clock};

pub const EVENTS: [&str; 5] = ["slow_leg", "closed_leg", "window", "cancel", "cooling_lost"];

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
        if let Some(events) = root.get("events") {
            limits::at_most(events.items()?.len(), limits::EVENTS, "events")?;
            for field in events.items()? {
                situation.events.push(reader.event(&field, &situation)?);
            }
        }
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
        let (earlier, schedule) = match &plan.replan {
            Some(replan) => (Situation { vehicle, ..replan.situation.clone() }, replan.schedule.clone()),
            None => {
let trips = engine::drive(instance, &Loads::new(instance), vehicle, &plan.routes[vehicle])?;
(Situation::morning(instance, vehicle), Schedule::of(&trips)) }
        };
        let progress = Progress { source, root: &root, instance, plan, earlier: &earlier, schedule: &schedule };
        progress.settle_trip(&mut situation)?;
        situation.minutes_to = reader.whereabouts(&root, &situation)?;
        let rest = progress.settle(situation)?;
        reader.require_minutes_to_every_stop(&root, &rest).map(|()| rest)
    })
}

/// Reads an event, whichever truck it is for. `home` is its depot, and `now` is when a loss of cooling began, unless it says.
pub fn event(field: &Field, instance: &Instance, customers: &Customers, home: usize, now: f64) -> Result<Event> {
    let object = field.object()?;
    let mut kinds = object.entries().filter(|(key, _)| EVENTS.contains(key));
    let (Some((kind, body)), None) = (kinds.next(), kinds.next()) else {
        let found: Vec<_> = object.entries().map(|(key, _)| key).collect();
        return Err(
            object.error(format!("found {found:?}; an event has exactly one of the keys {}", EVENTS.join(", ")))
        );
    };
    let body = body.object()?;
    let customer = || customers.place(&body.require("customer")?);
    let end = |key| customers.any_place(&body.require(key)?, home);
    let leg = || match (end("from")?, end("to")?) {
        (from, to) if from == to => Err(body.error("from and to are the same place; name the two ends of the leg")),
        ends => Ok(ends),
    };
    let keys = |known: &[&str]| body.clone().knowing(known);
    Ok(match kind {
        "slow_leg" => {
            let (minutes, (from, to)) = (keys(&["from", "to", "minutes"])?.require("minutes")?.minutes()?, leg()?);
            Event::SlowLeg { from, to, minutes }
        }
        "closed_leg" => keys(&["from", "to"]).and_then(|_| leg()).map(|(from, to)| Event::ClosedLeg { from, to })?,
        "cancel" => Event::Cancel { customer: keys(&["customer"]).and_then(|_| customer())? },
        "window" => {
            keys(&["customer", "earliest", "latest"])?;
            let (earliest, latest) = (body.optional("earliest", Field::clock)?, body.optional("latest", Field::clock)?);
            in_order(("earliest", earliest), ("latest", latest)).map_err(|error| body.error(error))?;
            Event::Window { customer: customer()?, earliest, latest }
        }
        _ => {
            let types = instance.vehicle_types.iter().map(|kind| kind.id.as_str());
            let as_type = keys(&["as_type", "since"])?.require("as_type")?.one_of("vehicle type", types)?;
            Event::CoolingLost { as_type, since: body.optional("since", Field::clock)?.unwrap_or(now) }
        }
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

    fn event(&self, field: &Field, situation: &Situation) -> Result<Event> {
        field.object()?.knowing(&EVENTS)?;
        let event = event(field, self.instance, &self.customers, self.instance.home(self.vehicle), situation.now)?;
        let departs = self.instance.vehicles[self.vehicle].departs;
        match event {
            Event::Cancel { customer } if situation.served.contains(&customer) => {
                Err(field
                    .error(format!("{:?} is both served and cancelled; remove one", self.instance.place_id(customer))))
            }
            Event::Cancel { customer } | Event::Window { customer, .. } => {
                self.own_stop(field, customer).map(|()| event)
            }
            Event::CoolingLost { .. }
                if situation.events.iter().any(|earlier| matches!(earlier, Event::CoolingLost { .. })) =>
            {
                Err(field.error("cooling_lost is given twice; keep one"))
            }
            Event::CoolingLost { since, .. } if !(departs..=situation.now).contains(&since) => {
                let [since, departs, now] = [since, departs, situation.now].map(clock::exact);
                Err(field.error(format!("since is {since}; give a time from the departure at {departs} to now, {now}")))
            }
            _ => Ok(event),
        }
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
