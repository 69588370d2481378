//! Taking a truck's status into the day. The truck owns the past and says what it has aboard, and the rest is the office's.

use freshroute_core::office::Whereabouts;

use super::{State, TruckDay};
use crate::model::clock::minutes;
use crate::model::{Event, Instance, RELOAD, Situation, TruckStatus, Warmth, clock, first_few, joined, stops};

/// A status that is older than so many minutes is pointed out.
const STALE_MINUTES: f64 = 15.0;
const AT_THE_GATE_SECONDS: u32 = 20;

impl State {
    /// The time that the revision of its manifests has, in seconds; 0 in the morning.
    pub fn as_of(&self) -> u32 {
        clock::seconds(self.now.unwrap_or(0.0))
    }

    /// Makes a status its truck's last report, unless the day has a later one. Returns whether it did. The routes that it
    /// changes have lost their schedules.
    pub fn take_status(&mut self, instance: &Instance, status: &TruckStatus, warn: &mut dyn FnMut(String)) -> bool {
        let planned = self.trucks[status.vehicle].clone();
        let (last, Some(at)) = (planned.as_reported(), status.now()) else { return false };
        let served = self.served_by(instance, status, warn);
        let last_heard = self.now.map_or(f64::NEG_INFINITY, |now| now.min(last.situation.now));
        if at < last_heard && served.iter().all(|place| last.situation.served.contains(place)) {
            return false;
        }
        let (situation, id) =
            (self.situation_by(instance, status, &planned, served), &instance.vehicles[status.vehicle].id);
        let is_under_way = situation.departed.is_some() && planned.broke_down.is_none();
        let aboard = Vec::from_iter(status.aboard().filter(|_| is_under_way));
        if matches!(status.head.whereabouts, Whereabouts::OnTheRoad { seconds_home: ..=AT_THE_GATE_SECONDS })
            && status.has_served_on_this_trip()
            && !status.minutes_to.is_empty()
        {
            let ids = first_few(status.minutes_to.iter().map(|one| instance.place_id(one.0)));
            warn(format!(
                "{id} is at or near its depot with no record for {ids}; ask the driver whether that is served"
            ));
        }
        situation.served.iter().chain(&aboard).for_each(|&place| self.take_off_others(&situation, place));
        let has_gone_twice =
            |place| self.trucks.iter().any(|other| other.situation.vehicle != status.vehicle && other.has(place));
        let is_due = |&place: &usize| situation.is_pending(place) && !has_gone_twice(place);
        let is_same_trip = situation.trip == last.situation.trip;
        let stays_aboard = |place: &usize| is_same_trip && last.left_aboard.contains(place);
        // In the office's order, with any that the office had not known to be aboard last.
        let mut under_way =
            Vec::from_iter(aboard.iter().copied().filter(|place| is_due(place) && !stays_aboard(place)));
        under_way.sort_by_key(|place| last.route.iter().position(|other| other == place).unwrap_or(usize::MAX));
        let (left, to_load): (Vec<_>, Vec<_>) =
            last.trips().partition(|&(trip, _)| trip < situation.first_trip_to_load());
        let is_at_the_depot = |place: &usize| situation.is_pending(*place) && !aboard.contains(place);
        let missing = Vec::from_iter(left.iter().flat_map(|trip| trip.1).copied().filter(is_at_the_depot));
        if !missing.is_empty() {
            let ids = first_few(missing.iter().map(|&place| instance.place_id(place)));
            warn(format!("{id} has left without the goods for {ids}, so they are planned as new orders"));
        }
        let later =
            Vec::from_iter(to_load.iter().map(|trip| Vec::from_iter(trip.1.iter().copied().filter(is_at_the_depot))));
        let later = joined(later.iter().map(Vec::as_slice));
        let reload = (situation.departed.is_some() && !later.is_empty()).then_some(RELOAD);
        let kept_aboard =
            last.left_aboard.iter().filter(|place| is_under_way && is_same_trip && !aboard.contains(place));
        let left_aboard = aboard
            .iter()
            .chain(kept_aboard)
            .filter(|place| !under_way.contains(place) && !situation.served.contains(place));
        let mut truck = TruckDay {
            left_aboard: left_aboard.copied().collect(),
            route: under_way.iter().copied().chain(reload).chain(later).collect(),
            held_until: planned
                .held_until
                .filter(|&until| until > at && situation.served.len() <= last.situation.served.len()),
            presumed: None,
            situation,
            ..planned.clone()
        };
        truck.situation.now = truck.situation.now.max(truck.held_until.unwrap_or(0.0));
        truck.follow_cooling(instance, status, warn);
        truck.record_times(instance, &planned, status, at);
        self.left_out.retain(|place| !truck.situation.served.contains(place) && !truck.route.contains(place));
        let shut =
            status.shut.filter(|&place| truck.route.contains(&place) && truck.situation.failure(place).is_none());
        self.trucks[status.vehicle] = truck;
        if let Some(customer) = shut {
            self.change_events(|events| events.push(Event::Failed { customer, since: at, try_again: true }));
        }
        true
    }

    /// Where much has been presumed of a truck since its `status`.
    pub fn warning_of_age(&self, instance: &Instance, status: &TruckStatus) -> Option<String> {
        let (truck, id) = (&self.trucks[status.vehicle], &instance.vehicles[status.vehicle].id);
        let heard = status.now().filter(|heard| self.now.is_some_and(|now| now - heard > STALE_MINUTES))?;
        let since =
            truck.presumed.as_ref().filter(|since| stops(&since.route).chain(stops(&truck.route)).next().is_some())?;
        let ids = first_few(stops(&since.route).map(|place| instance.place_id(place)));
        let unconfirmed =
            if stops(&since.route).next().is_some() { format!("; no record confirms {ids}") } else { String::new() };
        Some(format!(
            "the status of {id} is of {}, so it is taken to have kept to its plan since{unconfirmed}",
            clock::show(heard)
        ))
    }

    /// Those of the day, and of each truck.
    fn change_events(&mut self, change: impl Fn(&mut Vec<Event>)) {
        change(&mut self.events);
        self.trucks.iter_mut().for_each(|truck| change(&mut truck.situation.events));
    }

    /// The deliveries that stand. A cancellation that has come too late for one is withdrawn.
    fn served_by(&mut self, instance: &Instance, status: &TruckStatus, warn: &mut dyn FnMut(String)) -> Vec<usize> {
        let (id, mut served) = (&instance.vehicles[status.vehicle].id, Vec::new());
        for delivery in status.deliveries.iter().filter(|one| !one.is_replaced) {
            let (place, at, who) =
                (delivery.place, minutes(delivery.handover.arrives), instance.place_id(delivery.place));
            let others = self.trucks.iter().filter(|other| other.situation.vehicle != status.vehicle);
            let reported = |truck: &&TruckDay| {
                truck.presumed.as_ref().map_or(&truck.situation, |since| &since.reported).served.contains(&place)
            };
            if let Some(other) = others.clone().find(reported) {
                warn(format!(
                    "{who:?} was served by both {} and {id}; the first counts",
                    instance.vehicles[other.situation.vehicle].id
                ));
            } else if self.shared().failure(place).is_none_or(|(since, _)| since < at) && !served.contains(&place) {
                if self.shared().is_withdrawn(place) {
                    warn(format!("{id} served {who:?} at {}, though it was cancelled or had failed", clock::show(at)));
                    let withdraws =
                        |event: &Event| event.order() == Some(place) && !matches!(event, Event::Replace { .. });
                    self.change_events(|events| events.retain(|event| !withdraws(event)));
                }
                served.push(place);
            }
        }
        served
    }

    fn situation_by(
        &self,
        instance: &Instance,
        status: &TruckStatus,
        planned: &TruckDay,
        served: Vec<usize>,
    ) -> Situation {
        let (head, truck, known) =
            (&status.head, &instance.vehicles[status.vehicle], &self.trucks[status.vehicle].situation);
        let at = status.now().unwrap_or(0.0).max(truck.departs);
        let is_home = head.whereabouts == Whereabouts::AtTheDepot;
        let has_served = status.has_served_on_this_trip();
        let trip =
            (usize::from(head.trip) + usize::from(is_home && has_served)).min(truck.max_trips - usize::from(!is_home));
        let since_departs = |seconds| minutes(seconds).clamp(truck.departs, at);
        let departed = head.departed.filter(|_| !is_home).map(since_departs);
        let first = status.deliveries.first().filter(|_| trip > 0).map(|first| since_departs(first.departed));
        let first_departed = first.or(departed).or(known.first_departed.filter(|_| trip > 0));
        let is_earlier =
            |place: &&usize| status.deliveries.iter().any(|one| one.place == **place && (is_home || one.trip < trip));
        let presumed = planned.presumed_at(instance, at, known.events.clone()).situation;
        let mut situation = Situation {
            now: at,
            served_earlier: served.iter().take_while(is_earlier).count(),
            served,
            trip,
            departed,
            first_departed,
            first_trip_cancelled: known.first_trip_cancelled && first_departed.is_none(),
            breaks_taken: usize::from(head.breaks_taken).min(truck.breaks.len()),
            // A tracker cannot see a rest.
            rested: if first_departed.is_some() { presumed.rested } else { Vec::new() },
            extra_openings: if trip == known.trip && !is_home { known.extra_openings } else { 0 },
            minutes_to: None,
            at: None,
            stands_at: None,
            ..known.clone()
        };
        let home = instance.home(status.vehicle);
        match (head.whereabouts, status.deliveries.last()) {
            (Whereabouts::AtAStop { until }, _) => situation.now = at.max(minutes(until)),
            (Whereabouts::OnTheRoad { seconds_home }, _) => {
                let mut all = Vec::from_iter((0..instance.places()).map(|to| situation.first_leg(instance, to)));
                status.minutes_to.iter().chain([&(home, minutes(seconds_home))]).for_each(|&(to, own)| all[to] = own);
                situation.minutes_to = Some(all);
            }
            (_, Some(last)) => {
                let leaves = minutes(last.handover.arrives.saturating_add(last.handover.stays));
                situation.now = at.max((leaves + instance.minutes(last.place, home)).min(at) + truck.reload_minutes);
            }
            _ => {}
        }
        situation
    }

    /// A stop that the truck of this `situation` has served or has aboard. Another truck that has left with goods for it keeps
    /// those, and keeps the stop unless that is served.
    fn take_off_others(&mut self, situation: &Situation, place: usize) {
        for other in
            self.trucks.iter_mut().filter(|other| other.situation.vehicle != situation.vehicle && other.has(place))
        {
            let mut reported = other.as_reported();
            let is_aboard = reported.carries(place);
            if reported.situation.served.contains(&place) || (is_aboard && !situation.served.contains(&place)) {
                continue;
            }
            reported.route = reported.situation.keeping(&reported.route, |own| own != place);
            reported.left_aboard.retain(|&own| own != place);
            *other = reported;
        }
    }
}

impl TruckDay {
    fn follow_cooling(&mut self, instance: &Instance, status: &TruckStatus, warn: &mut dyn FnMut(String)) {
        let situation = &mut self.situation;
        let excursions = (0..).zip(&status.excursions).filter_map(|(number, &own)| Some((number, own?)));
        let (going_on, ended): (Vec<_>, Vec<_>) = excursions.partition(|(_, one)| one.to.is_none());
        let (lost, id) = (situation.cooling_lost(), &instance.vehicles[status.vehicle].id);
        let Some(since) = going_on.iter().map(|(_, one)| minutes(one.from)).reduce(f64::min) else {
            let back = ended.iter().filter_map(|(_, one)| one.to.map(minutes)).reduce(f64::max);
            return back
                .filter(|&back| lost.is_some_and(|(_, since)| since < back))
                .into_iter()
                .for_each(|back| situation.restore_cooling(back));
        };
        let spells = situation.warm_spells.iter().map(|spell| spell.as_type);
        let known = Vec::from_iter(spells.chain(lost.map(|(warmth, _)| warmth)));
        let Some(kind) = known.first().map(|warmth| warmth.kind).or(instance.usual_warm_type()) else {
            return warn(format!(
                "{id} has had no cooling since {}, and the day cannot say what that costs; give it outside_celsius and shelf lives",
                clock::show(since)
            ));
        };
        // All of a day's losses of cooling are of one kind.
        let own = Some(going_on[0].0).filter(|_| going_on.len() == 1 && instance.type_of(status.vehicle).is_divided());
        let compartment = own.filter(|_| known.iter().all(|warmth| warmth.compartment == own));
        situation.warm_spells.iter_mut().for_each(|spell| spell.as_type.compartment = compartment);
        let after = situation.warm_spells.last().map_or(instance.vehicles[status.vehicle].departs, |spell| spell.until);
        situation.lose_cooling(Warmth { kind, compartment }, lost.map_or(since.max(after), |(_, since)| since));
    }

    /// Brings its log up to date, with the times that were measured.
    fn record_times(&mut self, instance: &Instance, planned: &Self, status: &TruckStatus, at: f64) {
        self.record(instance, planned, &[], at);
        let departs = instance.vehicles[status.vehicle].departs;
        let mut earliest = departs;
        for visit in &mut self.log {
            let own = status
                .deliveries
                .iter()
                .find(|one| one.place == visit.place && !one.is_replaced && visit.failure.is_none());
            let of_its_trip = status.deliveries.iter().find(|one| one.trip == visit.trip);
            visit.departed = of_its_trip.map_or(visit.departed, |one| minutes(one.departed).max(departs));
            visit.at = own.map_or(visit.at, |one| minutes(one.handover.arrives)).max(earliest).max(visit.departed);
            earliest = visit.at;
        }
    }
}
