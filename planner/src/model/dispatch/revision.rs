//! What the re-plan of a fleet changed.

use std::collections::HashMap;

use super::DaySoFar;
use crate::model::{
    Event, Instance, OnSheet, Report, Start, WarmSpell, clock, count, duration, first_few, late, stops,
};

/// How a re-plan of the fleet compares with the plan that it was driving.
pub struct FleetRevision<'a> {
    /// With the plan's routes.
    pub before: DaySoFar,
    /// What keeping those comes to.
    pub kept: Report<'a>,
    /// By vehicle, where the plan has each stop.
    pub sheets: Vec<HashMap<usize, OnSheet>>,
    /// By place, when the plan has service start.
    pub promised: HashMap<usize, f64>,
    /// Whom the plan already listed as unassigned or skipped.
    pub left_out: Vec<usize>,
    /// Those who had cancelled then.
    was_cancelled: Vec<usize>,
    /// Of the day and the settings of the search.
    pub fingerprint: String,
}

impl<'a> FleetRevision<'a> {
    pub fn new(
        instance: &'a Instance,
        plan: &DaySoFar,
        left_out: Vec<usize>,
        before: DaySoFar,
        kept: Report<'a>,
        fingerprint: String,
    ) -> Self {
        let (mut sheets, mut promised) = (Vec::new(), HashMap::new());
        for truck in &plan.trucks {
            let reported = truck.as_reported();
            sheets.push(reported.situation.sheets(&reported.route));
            let trips = truck.drive(instance, &truck.route, &truck.schedule);
            promised.extend(trips.iter().flat_map(|trip| &trip.stops).map(|stop| (stop.place, stop.starts)));
        }
        Self { before, kept, sheets, promised, left_out, was_cancelled: plan.cancelled().collect(), fingerprint }
    }

    /// `None` where the plan can no longer be driven.
    pub fn unchanged(&self) -> Option<&Report<'a>> {
        Some(&self.kept).filter(|kept| kept.trips.iter().all(|trip| trip.stops.is_empty() || trip.is_drivable()))
    }

    /// The plan's routes for those who are still to be served. Some were on a trip that is no longer there.
    pub fn start(&self) -> Start {
        let (instance, mut start) =
            (self.kept.instance, Start { routes: self.before.routes(), gone: Default::default() });
        let on_a_route = self.before.vehicles_by_place(instance);
        for place in self.before.pending(instance).into_iter().filter(|&place| on_a_route[place].is_none()) {
            let vehicle = self.sheets.iter().position(|sheet| sheet.contains_key(&place));
            start.gone.orphans.extend(vehicle.map(|vehicle| (place, instance.vehicles[vehicle].id.clone())));
        }
        start
    }

    /// The stops of the plan that have been cancelled since, each with its vehicle.
    fn newly_cancelled(&self) -> impl Iterator<Item = (usize, usize)> {
        self.before
            .cancelled()
            .filter_map(|place| Some((place, self.sheets.iter().position(|sheet| sheet.contains_key(&place))?)))
    }

    fn is_planned(&self, place: usize) -> bool {
        self.sheets.iter().any(|sheet| sheet.contains_key(&place))
    }

    /// Those who were on no route of the plan, and whom it did not list as left out.
    pub fn new_orders(&self) -> Vec<usize> {
        let is_known = |place: &usize| {
            self.left_out.contains(place) || self.was_cancelled.contains(place) || self.is_planned(*place)
        };
        self.before.pending(self.kept.instance).into_iter().filter(|place| !is_known(place)).collect()
    }

    /// The stops that the plan serves, and `after` does not.
    pub fn given_up(&self, after: &Report) -> Vec<usize> {
        after.left_out().map(|left| left.place).filter(|place| self.is_planned(*place)).collect()
    }

    pub fn has_new_route(&self, after: &Report, vehicle: usize) -> bool {
        let truck = &self.before.trucks[vehicle];
        truck.situation.keeping(&after.route(vehicle), |_| true) != truck.route
            || self.newly_cancelled().any(|(_, other)| other == vehicle)
    }

    pub fn is_changed(&self, after: &Report) -> bool {
        (0..self.sheets.len()).any(|vehicle| self.has_new_route(after, vehicle))
    }

    pub fn title(&self, after: &Report) -> String {
        let (now, served) = (clock::show(self.before.now), count(self.before.served().count(), "stop"));
        format!("The fleet at {now}: {served} served, {} to go", self.before.pending(after.instance).len())
    }

    /// What the dispatcher needs to know first, with these ways of writing a loss and a cost.
    pub fn verdict(&self, after: &Report, figure: fn(f64) -> String, money: impl Fn(f64) -> String) -> String {
        let ids = after.unassigned.iter().map(|left| after.instance.place_id(left.place));
        let missed = (!after.unassigned.is_empty())
            .then(|| format!("{} cannot be delivered: {}. ", count(after.unassigned.len(), "stop"), first_few(ids)));
        missed.unwrap_or_default() + &self.advice(after, figure, money)
    }

    fn advice(&self, after: &Report, figure: fn(f64) -> String, money: impl Fn(f64) -> String) -> String {
        let changed = (0..self.sheets.len()).filter(|&vehicle| self.has_new_route(after, vehicle));
        let changed: Vec<&str> = changed.map(|vehicle| after.instance.vehicles[vehicle].id.as_str()).collect();
        let figures = |report: &Report| {
            [
                ("stops delivered", report.places().count().to_string()),
                ("minutes late", late(report.late_minutes())),
                ("spoiled", report.spoiled().to_string()),
                ("loss", figure(report.loss())),
                ("driving", duration(report.driving_minutes())),
                ("last truck back", report.returns().map_or("-".into(), clock::show)),
                ("cost", money(report.cost())),
            ]
        };
        let kept = self.unchanged().filter(|_| !changed.is_empty());
        let compared = figures(after).into_iter().zip(figures(kept.unwrap_or(after))).map(|((name, new), (_, old))| {
            if new == old { format!("{name} {new}") } else { format!("{name} {new} instead of {old}") }
        });
        let figures = compared.collect::<Vec<_>>().join(", ");
        match (changed.is_empty(), kept) {
            _ if after.trips.is_empty() && changed.is_empty() => "No truck has anything left to do.".into(),
            _ if after.trips.is_empty() => format!("Change the plan for {}.", first_few(changed)),
            (true, _) => format!("No route changes. From here on: {figures}."),
            (_, Some(_)) => format!("Change the plan for {}. Against keeping it: {figures}.", first_few(changed)),
            (_, None) => format!(
                "The plan can no longer be driven; change it for {}. From here on: {figures}.",
                first_few(changed)
            ),
        }
    }

    /// All that holds, one by one.
    pub fn event_sentences(&self) -> Vec<String> {
        let (instance, mut sentences) = (self.kept.instance, Vec::new());
        for (truck, vehicle) in self.before.trucks.iter().zip(&instance.vehicles) {
            let broke = truck.broke_down.map(|time| format!("broke down at {}", clock::show(time)));
            let held = truck.held_until.map(|time| format!("held up until {}", clock::show(time)));
            let ended = truck.situation.warm_spells.iter().map(WarmSpell::in_words);
            let lost = truck.situation.events.iter().filter(|event| matches!(event, Event::CoolingLost { .. }));
            let own = broke.into_iter().chain(held).chain(ended).chain(lost.map(|event| event.in_words(instance)));
            sentences.extend(own.map(|what| format!("{}: {what}", vehicle.id)));
        }
        sentences.extend(self.before.events.iter().map(|event| event.in_words(instance)));
        let new_orders = self.new_orders().into_iter();
        sentences.extend(
            new_orders.map(|place| {
                format!("{} is on no route of the plan, so it is a new order", instance.place_label(place))
            }),
        );
        sentences
    }

    /// One for each stop that changes truck, and each truck that has a new order of stops.
    pub fn change_sentences(&self, after: &Report) -> Vec<String> {
        let (instance, others) = (after.instance, self.start().change_sentences(after));
        let cancelled = |(place, vehicle): (usize, usize)| {
            format!("{} is cancelled, and taken off {}", instance.place_label(place), instance.vehicles[vehicle].id)
        };
        let cancelled: Vec<String> = self.newly_cancelled().map(cancelled).collect();
        if others == ["none"] && !cancelled.is_empty() { cancelled } else { [cancelled, others].concat() }
    }

    pub const TRUCK_HEADINGS: [&'static str; 7] = ["Truck", "Now", "Known", ">Served", ">To go", "Next", ">Back"];

    /// A row for every vehicle.
    pub fn truck_rows(&self, after: &Report) -> Vec<Vec<String>> {
        let (instance, mut rows) = (after.instance, Vec::new());
        for (vehicle, truck) in self.before.trucks.iter().enumerate() {
            let next = after.trips_of(vehicle).iter().flat_map(|trip| &trip.stops).next();
            let is_warm = instance.type_of(vehicle).refrigerated && !truck.situation.has_cooling(instance);
            let is_presumed = truck.presumed.is_some() && truck.broke_down.is_none();
            rows.push(vec![
                instance.vehicles[vehicle].id.clone(),
                truck.whereabouts(instance) + if is_warm { ", cooling lost" } else { "" },
                if is_presumed { "by the plan" } else { "reported" }.into(),
                truck.situation.served.len().to_string(),
                stops(&after.route(vehicle)).count().to_string(),
                next.map_or("-".into(), |stop| {
                    format!("{} at {}", instance.place_label(stop.place), clock::show(stop.starts))
                }),
                after.trips_of(vehicle).last().map_or("-".into(), |trip| clock::show(trip.returns)),
            ]);
        }
        rows
    }
}
