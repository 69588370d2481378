//! The events of a situation, on top of those that hold already.

use anyhow::Result;

use super::cooling::{CoolingNews, RESTORED};
use crate::input::event::{EVENTS, OF_ORDERS, body_of, compartment, event, kind_and_body, leg};
use crate::input::json::{Field, Object};
use crate::input::places::Customers;
use crate::input::times::in_order;
use crate::input::{Source, limits, night};
use crate::model::{Event, Failure, Instance, Situation, State, TruckDay, TruckStatus, Warmth, clock};

const BREAKDOWN: &str = "breakdown";
const DELAY: &str = "delay";
const REOPENED: &str = "reopened_leg";
const UNCANCEL: &str = "uncancel";
/// Those that the situation of one truck does not have.
const OF_THE_FLEET: [&str; 4] = [BREAKDOWN, DELAY, REOPENED, UNCANCEL];
pub const OF_A_TRUCK: [&str; 4] = ["cooling_lost", RESTORED, BREAKDOWN, DELAY];

pub struct News<'a> {
    pub source: &'a Source,
    pub instance: &'a Instance,
    pub customers: &'a Customers<'a>,
    /// As it was given, and as far as the situation is about it.
    whole_plan: &'a State,
    pub planned: State,
    pub now: f64,
    pub statuses: &'a [TruckStatus],
    /// Those that hold for every truck.
    pub events: Vec<Event>,
    /// What is new of orders.
    pub failures: Vec<NewFailure>,
    pub replaced: Vec<usize>,
}

pub struct NewFailure {
    pub vehicle: usize,
    pub visit: Failure,
    /// Otherwise it is only a change of mind about trying again.
    pub is_a_visit: bool,
    /// Otherwise it corrects what the truck has reported.
    pub shows_where_the_truck_is: bool,
}

/// What has happened to one truck alone.
pub struct TruckNews {
    /// Only its vehicle, its time and its cooling.
    pub situation: Situation,
    pub has_broken_down: bool,
    /// It cannot move on for so long.
    pub delay_minutes: Option<f64>,
}

/// Each event of an object, with its kind and the value of that key.
fn events_of<'a>(object: &Object<'a>, is_alone: bool) -> Result<Vec<(Field<'a>, &'a str, Field<'a>)>> {
    let Some(list) = object.get("events") else { return Ok(Vec::new()) };
    limits::in_a_file(list.items()?.len(), limits::EVENTS, "events")?;
    let kinds = [&EVENTS[..], &OF_ORDERS, &[RESTORED], if is_alone { &[] } else { &OF_THE_FLEET }].concat();
    let read = |field: Field<'a>| {
        let object = field.object()?;
        if let Some(key) = OF_THE_FLEET.iter().find(|key| object.has(key) && !kinds.iter().any(|kind| object.has(kind)))
        {
            return Err(field
                .error(format!("{key} is for the situation of the fleet; put this truck in a list under \"trucks\"")));
        }
        kind_and_body(&object.knowing(&kinds)?, &kinds).map(|(kind, body)| (field, kind, body))
    };
    list.items()?.map(read).collect()
}

impl<'a> News<'a> {
    pub fn new(
        source: &'a Source,
        root: &Object,
        instance: &'a Instance,
        customers: &'a Customers,
        whole_plan: &'a State,
        planned: State,
        statuses: &'a [TruckStatus],
    ) -> Result<Self> {
        // Times are shown to the minute, so this is the one that a dispatcher would give.
        let heard = statuses.iter().filter_map(TruckStatus::now).reduce(f64::max).map(f64::floor);
        let events = planned.events.clone();
        let now = match heard.filter(|_| root.get("now").is_none()) {
            Some(heard) => heard.max(planned.now.unwrap_or(0.0)),
            None => night::time(&root.require("now")?, instance)?,
        };
        in_order(("the latest status at", heard), ("now", Some(now))).map_err(|error| root.error(error))?;
        in_order(("the last re-plan at", planned.now), ("now", Some(now))).map_err(|error| root.error(error))?;
        Ok(Self {
            source,
            instance,
            customers,
            whole_plan,
            planned,
            now,
            statuses,
            events,
            failures: Vec::new(),
            replaced: Vec::new(),
        })
    }

    /// The day with these trucks.
    pub fn state(&self, trucks: Vec<TruckDay>) -> State {
        let mut state = State { now: Some(self.now), events: self.events.clone(), trucks, ..self.planned.clone() };
        let failed = Vec::from_iter(self.failures.iter().map(|failure| failure.visit.place));
        let moved = [&failed[..], &self.replaced].concat();
        state
            .lift_locks(self.instance, &self.planned, &moved)
            .into_iter()
            .for_each(|warning| self.source.warn(warning));
        for place in failed.into_iter().filter(|&place| state.shared().retried_from(place).is_some()) {
            let (usual, now) =
                (self.instance.customer(place).span(), state.shared().customer(self.instance, place).span());
            if let Some(closes) = usual.latest.filter(|_| now.latest.is_none()).map(clock::show) {
                let id = self.instance.place_id(place);
                self.source.warn(format!("{id:?} closes at {closes}, too soon for another try, so that is planned for any time; to set one, give it a `window`"));
            }
        }
        state
    }

    /// Reads the events that stand beside `trucks`.
    pub fn read_for_all(&mut self, root: &Object) -> Result<()> {
        for (field, kind, body) in events_of(root, false)? {
            if OF_A_TRUCK.contains(&kind) {
                return Err(field.error(format!("{kind} happens to one truck; put it among that truck's events")));
            }
            self.hold(&field, kind, &body, None)?;
        }
        Ok(())
    }

    /// Reads the events of a truck's entry.
    pub fn read_for(&mut self, vehicle: usize, entry: &Object) -> Result<TruckNews> {
        let (instance, earlier, now) = (self.instance, &self.whole_plan.trucks[vehicle], self.now);
        let situation = Situation { vehicle, now: now.max(instance.vehicles[vehicle].departs), ..Situation::default() };
        let mut news = TruckNews { situation, has_broken_down: earlier.broke_down.is_some(), delay_minutes: None };
        let mut cooling = CoolingNews::carry_over(instance, &earlier.situation, &mut news.situation);
        for (field, kind, body) in events_of(entry, self.planned.only.is_some())? {
            match kind {
                BREAKDOWN => news.has_broken_down = body_of(kind, &body).map(|_| true)?,
                DELAY => news.delay_minutes = Some(body_of(kind, &body)?.require("minutes")?.between(0.0, 1e4)?),
                RESTORED => cooling.restored(&body, &mut news.situation)?,
                _ if OF_A_TRUCK.contains(&kind) => {
                    let since = cooling.usual_since(&news.situation);
                    if let Event::CoolingLost { as_type, since } = event(&field, instance, self.customers, 0, since)? {
                        let as_type =
                            Warmth { compartment: compartment(&body.object()?, instance, vehicle)?, ..as_type };
                        cooling.lost(&field, as_type, since, &mut news.situation)?;
                    }
                }
                _ => self.hold(&field, kind, &body, Some(vehicle))?,
            }
        }
        if !news.has_broken_down {
            cooling.finish(self.source, &news.situation);
        }
        Ok(news)
    }

    /// An event about a road or a customer, which `vehicle` reports.
    fn hold(&mut self, field: &Field, kind: &str, body: &Field, vehicle: Option<usize>) -> Result<()> {
        let home = vehicle.map_or(0, |vehicle| self.instance.home(vehicle));
        match kind {
            REOPENED => {
                let (from, to) = leg(&body_of(kind, body)?, self.customers, home)?;
                let holds = |ends| self.events.iter().any(|event| event.leg() == Some(ends));
                if holds((to, from)) && !holds((from, to)) {
                    let [from, to] = [from, to].map(|place| self.instance.place_id(place));
                    self.source.warn(format!(
                        "the leg from {to:?} to {from:?} stays as it is; each direction is reopened by itself"
                    ));
                }
                self.events.retain(|event| event.leg() != Some((from, to)));
            }
            UNCANCEL => {
                let customer = self.customers.place(&body_of(kind, body)?.require("customer")?)?;
                self.events.retain(|&event| event != Event::Cancel { customer });
            }
            _ => {
                let event = event(field, self.instance, self.customers, home, self.now)?;
                let customer = if let Event::Window { customer, .. } = event { Some(customer) } else { event.order() };
                let is_new = !self
                    .planned
                    .events
                    .iter()
                    .any(|&old| old == event || old.order().is_some_and(|_| old.order() == event.order()));
                if let Some((customer, vehicle)) = customer.zip(vehicle).filter(|_| is_new) {
                    self.require_own(field, customer, vehicle, false)?;
                }
                match event {
                    Event::Failed { .. } => self.fail(field, &body.object()?, event)?,
                    Event::Replace { customer } => self.replace(customer),
                    _ if self.planned.only.is_some() => self.events.push(event),
                    _ => event.hold(&mut self.events),
                }
            }
        }
        Ok(())
    }

    fn fail(&mut self, field: &Field, body: &Object, event: Event) -> Result<()> {
        let Event::Failed { customer, since, try_again } = event else { return Ok(()) };
        let is_failure = |event: &Event| matches!(event, Event::Failed { .. }) && event.order() == Some(customer);
        let (id, known) = (self.instance.place_id(customer), self.events.iter().rposition(is_failure));
        let is_replaced = self.events[known.unwrap_or(0)..].contains(&Event::Replace { customer });
        if let Some(&Event::Failed { since: then, try_again: was_retried, .. }) = known.map(|at| &self.events[at])
            && was_retried == try_again
            && (body.get("since").is_none() || then == since || !(try_again || is_replaced))
        {
            return Ok(());
        }
        in_order(("since", Some(since)), ("now", Some(self.now))).map_err(|error| field.error(error))?;
        let was_retried = known.is_some_and(|at| matches!(self.events[at], Event::Failed { try_again: true, .. }));
        let still_due = was_retried.then(|| self.due(customer)).flatten().filter(|&due| since < due - 1.0);
        if let Some(due) = still_due.filter(|_| try_again) {
            self.source.warn(format!(
                "the second try at {id:?} is due at {}, so this is taken to repeat the first report, and changes nothing",
                clock::show(due)
            ));
            return Ok(());
        }
        let has_it = |truck: &TruckDay| truck.has(customer);
        let was_there = |truck: &TruckDay| !is_replaced && truck.log.iter().any(|visit| visit.place == customer);
        let trucks = &mut self.planned.trucks;
        let Some(vehicle) = trucks.iter().position(has_it).or_else(|| trucks.iter().position(was_there)) else {
            return Err(field.error(format!("{id:?} is on no truck's route; correct the id, or cancel it")));
        };
        let was_served = trucks[vehicle].as_reported().situation.served.contains(&customer);
        if was_served {
            trucks[vehicle].unserve(customer);
        }
        let reason = body.optional("reason", Field::text)?.unwrap_or_default();
        let is_a_visit = known.is_none() || is_replaced || (was_retried && still_due.is_none());
        self.failures.retain(|failure| failure.visit.place != customer);
        self.failures.push(NewFailure {
            vehicle,
            visit: Failure { place: customer, at: since, reason },
            is_a_visit: is_a_visit || was_served,
            shows_where_the_truck_is: is_a_visit && !was_served,
        });
        self.events.retain(|event| !is_failure(event));
        self.events.push(event);
        Ok(())
    }

    /// When the plan has a truck get to a stop.
    fn due(&self, place: usize) -> Option<f64> {
        let truck = self.whole_plan.trucks.iter().find(|truck| truck.carries(place))?;
        let trips = truck.drive(self.instance, &truck.route, &truck.schedule);
        trips.iter().flat_map(|trip| &trip.stops).find(|stop| stop.place == place).map(|stop| stop.starts)
    }

    /// Goods are replaced again only once their delivery has failed.
    fn replace(&mut self, customer: usize) {
        let is_about_its_goods =
            |event: &&Event| event.order() == Some(customer) && !matches!(event, Event::Cancel { .. });
        if self.events.iter().rfind(is_about_its_goods) != Some(&Event::Replace { customer }) {
            self.events.retain(|&event| event != Event::Cancel { customer });
            self.events.push(Event::Replace { customer });
            self.replaced.push(customer);
        }
    }

    /// Refuses a stop that the plan shows is not this truck's. One truck's plan may lack the stops that it has served.
    pub fn require_own(&self, field: &Field, place: usize, vehicle: usize, is_served: bool) -> Result<()> {
        let (plan, instance) = (self.whole_plan, self.instance);
        let (id, own) = (instance.place_id(place), &instance.vehicles[vehicle].id);
        let is_foreign = match (self.planned.only, plan.now) {
            (None, _) => is_served,
            (_, None) => plan.left_out.contains(&place),
            _ => self.planned.others.contains(&place),
        };
        Err(field.error(match plan.trucks.iter().position(|truck| truck.has(place)) {
            Some(other) if other != vehicle => {
                format!(
                    "{id:?} is a stop of {}, not of {own}; correct the id or the vehicle",
                    instance.vehicles[other].id
                )
            }
            None if is_foreign => format!("{id:?} is not on the route of {own}; correct the id or the plan"),
            _ => return Ok(()),
        }))
    }
}
