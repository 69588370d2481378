//! Writing the unit's status.

use super::roll::Earlier;
use crate::office::{Entry, Handover, Label, Status, Whereabouts, write_status};
use crate::problem::DEPOT;
use crate::problem::stop_set::{bit, bits};
use crate::problem::tables::Tables;
use crate::protocol::Refusal;
use crate::track::{Item, Record, Road, Tracker};
use crate::unit::day::{Content, Day};
use crate::unit::journey::Journey;
use crate::unit::office::Roll;
use crate::unit::routes::Route;

/// What a status is written from.
struct Reporter<'a> {
    road: &'a Road<'a>,
    tracker: &'a Tracker,
    journey: &'a Journey,
    roll: &'a Roll,
    route: &'a [u16],
}

/// A delivery by its number, on a truck that drives this `route` and is on this `trip`.
fn brief(tracker: &Tracker, roll: &Roll, route: &[u16], trip: u16, number: u8) -> Option<Earlier> {
    let carried = core::array::from_fn(|compartment| tracker.delivery_from(compartment as u8, number));
    let (first, mut trips) = (tracker.deliveries().get(usize::from(number))?, route.split(|&stop| stop == DEPOT));
    // A stop may have been left over from an earlier trip.
    let planned = trips
        .position(|stops| stops.contains(&first.customer.into()))
        .filter(|_| tracker.departed() != Some(first.departed));
    let handover = Handover::new(roll.id(first.customer.into()), &carried, first, tracker.setup());
    Some(Earlier {
        trip: planned.map_or(trip, |planned| trip.min(planned as u16)) as u8,
        departed: first.departed,
        handover,
    })
}

impl Day<'_> {
    pub(super) fn brief(&self, route: &[u16], number: u8) -> Option<Earlier> {
        brief(&self.tracker, &self.roll, route, self.progress.journey.as_ref()?.situation().trip, number)
    }

    #[inline(never)]
    pub fn write_status(&mut self, write: &mut dyn FnMut(&[u8])) -> Result<(), Refusal> {
        let (Some(label), Content::Whole(header, _)) = (self.label(), self.content) else { return Err(Refusal::NoDay) };
        if self.is_searching() {
            return Err(Refusal::OutOfOrder);
        }
        self.remember_arrivals();
        let (tables, mut route) = (Tables::cut(header, self.tables.reborrow()), Route::new());
        let journey = self.progress.journey.as_ref().ok_or(Refusal::NoDay)?;
        self.progress.copy_route(0, &mut route);
        let road = &Road::new(&tables, journey.situation().events);
        let reporter = Reporter { road, tracker: &self.tracker, journey, roll: &self.roll, route: &route };
        let waiting = self.waiting.map(|waiting| (waiting.label.date, waiting.label.revision));
        write_status(&Status { waiting, ..reporter.status(label) }, &mut |add| reporter.entries(add), write);
        Ok(())
    }
}

impl Reporter<'_> {
    #[inline(never)]
    fn status(&self, label: Label) -> Status {
        let (Self { tracker, road, .. }, own) = (self, self.tracker.status());
        let whereabouts = match tracker.delivering_until() {
            _ if tracker.is_at_the_depot() => Whereabouts::AtTheDepot,
            Some(until) => Whereabouts::AtAStop { until },
            None => Whereabouts::OnTheRoad { seconds_home: tracker.seconds_to(road, None) },
        };
        Status {
            label,
            waiting: None,
            now: own.now,
            last_fix: own.last_fix,
            trip: self.journey.situation().trip as u8,
            departed: tracker.departed(),
            whereabouts,
            breaks_taken: tracker.breaks_taken(road),
            advice: own.advice,
        }
    }

    fn entries(&self, add: &mut dyn FnMut(Entry)) {
        self.compartments(add);
        self.deliveries(add);
        self.stops_to_come(add);
    }

    fn compartments(&self, add: &mut dyn FnMut(Entry)) {
        for (compartment, own) in (0..).map_while(|number| Some((number, self.tracker.compartment(number)?))) {
            let last =
                self.tracker.recall(None, Item::ExcursionIn { compartment, number: own.excursions.wrapping_sub(1) });
            add(Entry::Compartment {
                decicelsius: own.celsius.map(|celsius| libm::roundf(10.0 * celsius) as i16),
                excursions: own.excursions,
                last_excursion: if let Record::Excursion(last) = last { Some(last) } else { None },
            });
        }
    }

    fn deliveries(&self, add: &mut dyn FnMut(Entry)) {
        let own =
            (0..).map_while(|number| brief(self.tracker, self.roll, self.route, self.journey.situation().trip, number));
        let mut last = None;
        for Earlier { trip, departed, handover } in self.roll.earlier.iter().copied().chain(own) {
            if last.replace(departed) != Some(departed) {
                add(Entry::Trip { number: trip, departed });
            }
            add(Entry::Delivery(handover));
        }
    }

    fn stops_to_come(&self, add: &mut dyn FnMut(Entry)) {
        let (Self { tracker, roll, road, route, .. }, situation) = (self, self.journey.situation());
        let mut is_aboard = tracker.departed().is_some();
        for &customer in &tracker.ahead.stops {
            is_aboard &= u16::from(customer) != DEPOT;
            add(match u16::from(customer) {
                DEPOT => Entry::Reload,
                stop => Entry::Next {
                    stop: roll.id(stop),
                    arrives: tracker.expected(customer),
                    seconds_away: is_aboard.then(|| tracker.seconds_to(road, Some(customer))),
                },
            });
        }
        let listed = bits(tracker.ahead.stops.iter().map(|&stop| stop.into()).chain(situation.served.iter().copied()));
        let trips_left = usize::from(situation.trip) + usize::from(tracker.departed().is_some());
        for (number, stops) in route.split(|&stop| stop == DEPOT).enumerate() {
            for &stop in stops.iter().filter(|&&stop| listed & bit(stop) == 0) {
                add(Entry::GivenUp {
                    stop: roll.id(stop),
                    is_aboard: number < trips_left && tracker.departed().is_some(),
                });
            }
        }
        if roll.marks.trip == situation.trip && !tracker.is_at_the_depot() {
            roll.strays.iter().for_each(|&stop| add(Entry::GivenUp { stop, is_aboard: true }));
        }
        for stop in (1..=roll.stops.len() as u16).filter(|&stop| roll.marks.refused & bit(stop) != 0) {
            add(Entry::Refused(roll.id(stop)));
        }
        tracker.shut().into_iter().for_each(|stop| add(Entry::Shut(roll.id(stop))));
    }
}
