//! What happened on a single day, under each policy.

use serde_json::{Value, json};

use super::summary::Grid;
use super::world::World;
use super::{ByPolicy, Policy};
use crate::model::{Event, Incident, Instance, Leg, Report, Stop, Trouble, clock, first_few, stops};

/// What some trucks did. Each entry begins with its vehicle.
#[derive(Default)]
pub struct Log {
    pub visits: Vec<(usize, Stop)>,
    /// With the time of return.
    pub ways_back: Vec<(usize, Leg, f64)>,
    pub looks: Vec<(usize, Look)>,
    /// When a breakdown took effect.
    pub halts: Vec<(usize, f64)>,
    new_routes: Vec<NewRoute>,
}

/// A visit that found the shop shut.
pub struct Look {
    pub place: usize,
    pub leg: Leg,
    pub arrives: f64,
    pub leaves: f64,
}

struct NewRoute {
    at: f64,
    vehicle: usize,
    old: Vec<usize>,
    new: Vec<usize>,
}

pub struct Replay {
    /// In order of time.
    pub incidents: Vec<Incident>,
    pub logs: ByPolicy<Log>,
}

/// A line of the day's story.
struct Entry {
    at: f64,
    vehicle: Option<usize>,
    /// `None` for trouble, which all policies meet.
    policy: Option<Policy>,
    what: String,
}

impl Log {
    pub fn note_new_route(&mut self, at: f64, vehicle: usize, old: &[usize], new: &[usize]) {
        self.new_routes.push(NewRoute { at, vehicle, old: old.into(), new: new.into() });
    }
}

impl NewRoute {
    fn in_words(&self, instance: &Instance) -> String {
        let only_in = |verb: &str, route: &[usize], other: &[usize]| {
            let own: Vec<String> =
                stops(route).filter(|place| !other.contains(place)).map(|place| instance.place_label(place)).collect();
            (!own.is_empty()).then(|| format!("{verb} {}", first_few(own)))
        };
        let changes = Vec::from_iter(
            only_in("takes on", &self.new, &self.old).into_iter().chain(only_in("drops", &self.old, &self.new)),
        );
        match stops(&self.new).zip(stops(&self.old)).find(|(new, old)| new != old) {
            _ if !changes.is_empty() => changes.join("; "),
            Some((new, old)) => {
                format!("new order, with {} before {}", instance.place_label(new), instance.place_label(old))
            }
            None => "reloads at another point of its route".into(),
        }
    }
}

impl Replay {
    pub fn new(world: &World) -> Self {
        Self { incidents: world.incidents.clone(), logs: Default::default() }
    }

    pub fn add(&mut self, policy: Policy, log: Log) {
        let all = &mut self.logs[policy as usize];
        all.visits.extend(log.visits);
        all.ways_back.extend(log.ways_back);
        all.halts.extend(log.halts);
        all.new_routes.extend(log.new_routes);
    }

    fn entries(&self, instance: &Instance, policies: &[Policy]) -> Vec<Entry> {
        let trouble = |one: &Incident| Entry {
            at: one.at,
            vehicle: one.vehicle,
            policy: None,
            what: one.trouble.in_words(instance, one.vehicle),
        };
        let mut entries: Vec<Entry> = self.incidents.iter().map(trouble).collect();
        for &policy in policies {
            let entry = |one: &NewRoute| Entry {
                at: one.at,
                vehicle: Some(one.vehicle),
                policy: Some(policy),
                what: one.in_words(instance),
            };
            let halt = |&(vehicle, at)| Entry {
                at,
                vehicle: Some(vehicle),
                policy: Some(policy),
                what: "ends its day, having finished what it had begun".into(),
            };
            entries.extend(self.logs[policy as usize].halts.iter().map(halt));
            entries.extend(self.logs[policy as usize].new_routes.iter().map(entry));
        }
        entries.sort_by(|a, b| a.at.total_cmp(&b.at));
        entries
    }

    /// The trouble, and what the policies did about it.
    pub fn story(&self, instance: &Instance, policies: &[Policy]) -> Grid {
        let row = |Entry { at, vehicle, policy, what }| {
            let truck = vehicle.map(|vehicle| instance.vehicles[vehicle].id.clone()).unwrap_or_default();
            vec![clock::show(at), policy.map_or("all", Policy::name).into(), truck, what]
        };
        let headings = ["Time", "Policy", "Truck", "What happened"].map(String::from).into();
        Grid { headings, rows: self.entries(instance, policies).into_iter().map(row).collect() }
    }

    fn visit(&self, policy: Policy, place: usize) -> Option<&(usize, Stop)> {
        self.logs[policy as usize].visits.iter().find(|(_, stop)| stop.place == place)
    }

    /// Why a policy has no visit to a place.
    fn absence(&self, customer: usize) -> &'static str {
        let cancel = Trouble::Event(Event::Cancel { customer });
        if self.incidents.iter().any(|incident| incident.trouble == cancel) { "cancelled" } else { "not delivered" }
    }

    /// Each customer's time in the plan, and under each policy.
    pub fn stops(&self, plan: &Report, policies: &[Policy]) -> Grid {
        let (instance, id) = (plan.instance, |vehicle: usize| plan.instance.vehicles[vehicle].id.as_str());
        let planned = plan
            .trips
            .iter()
            .flat_map(|trip| trip.stops.iter().map(|stop| (stop.place, Some((trip.vehicle(), stop.starts)))));
        let row = |(place, planned): (usize, Option<(usize, f64)>)| {
            let cell = |&policy: &Policy| {
                let Some((vehicle, stop)) = self.visit(policy, place) else { return self.absence(place).into() };
                let by = planned.is_none_or(|(own, _)| own != *vehicle).then(|| format!(" by {}", id(*vehicle)));
                let remarks =
                    Some(stop.remarks()).filter(|remarks| !remarks.is_empty()).map(|remarks| format!(", {remarks}"));
                [Some(clock::show(stop.starts)), by, remarks].into_iter().flatten().collect::<String>()
            };
            let (truck, time) =
                planned.map_or(("-", "-".into()), |(vehicle, starts)| (id(vehicle), clock::show(starts)));
            [truck.into(), instance.place_label(place), time].into_iter().chain(policies.iter().map(cell)).collect()
        };
        Grid {
            headings: ["Truck", "Stop", "Planned"]
                .into_iter()
                .chain(policies.iter().map(|policy| policy.name()))
                .map(String::from)
                .collect(),
            rows: planned.chain(plan.left_out().map(|left| (left.place, None))).map(row).collect(),
        }
    }

    pub fn json(&self, instance: &Instance, policies: &[Policy]) -> Value {
        let id = |vehicle: usize| instance.vehicles[vehicle].id.as_str();
        let entry = |Entry { at, vehicle, policy, what }| json!({"at": clock::show(at), "policy": policy.map(Policy::key), "vehicle": vehicle.map(id), "message": what});
        let visit = |(vehicle, stop): &(usize, Stop)| {
            json!({
                "vehicle": id(*vehicle),
                "customer": instance.place_id(stop.place),
                "starts": clock::show(stop.starts),
                "late_minutes": stop.late_minutes,
                "loss": stop.loss(),
                "spoiled": stop.is_spoiled(),
            })
        };
        let visits =
            |&policy: &Policy| (policy.key(), self.logs[policy as usize].visits.iter().map(visit).collect::<Value>());
        json!({
            "events": self.entries(instance, policies).into_iter().map(entry).collect::<Value>(),
            "stops": policies.iter().map(visits).collect::<Value>(),
        })
    }
}
