//! Making a manifest the unit's day. The truck owns the past, and the office the future.

use super::roll::{MOST_EARLIER, Marks, Roll};
use crate::error::{Error, Field, in_range};
use crate::office::{Contents, Id, Label, Name, Reader, Stop, Verdict};
use crate::problem::stop_set::{bit, bits};
use crate::problem::tables::Tables;
use crate::problem::view::View;
use crate::problem::{DEPOT, Draft};
use crate::protocol::Refusal;
use crate::track::{Position, Tracker};
use crate::unit::day::{Content, Day};
use crate::unit::routes::{Route, append, check_route};
use crate::unit::store::Storage;

fn number_of(id: Id, ids: &[Id]) -> Option<u16> {
    ids.iter().position(|&other| other == id).map(|index| index as u16 + 1)
}

impl Roll {
    /// Which of the stops with these `ids` the truck has loaded, where those `on_its_trips` so far are by their old numbers.
    /// Other goods that are aboard on the trip `under_way` become strays.
    #[inline(never)]
    fn carry_over(&mut self, on_its_trips: u64, served: &[u16], under_way: Option<u16>, ids: &[Id]) -> u64 {
        let is_same_trip = under_way == Some(self.marks.trip);
        let (own, mut loaded) = (on_its_trips | if is_same_trip { self.marks.loaded } else { 0 }, 0);
        self.strays.retain(|&id| {
            let number = number_of(id, ids).filter(|_| is_same_trip);
            loaded |= number.map_or(0, bit);
            is_same_trip && number.is_none()
        });
        for stop in (1..=self.stops.len() as u16).filter(|&stop| own & bit(stop) != 0) {
            let id = self.id(stop);
            let is_served = served.contains(&stop) || self.earlier.iter().any(|earlier| earlier.handover.stop == id);
            match number_of(id, ids) {
                Some(number) => loaded |= bit(number),
                None => append(&mut self.strays, (under_way.is_some() && !is_served).then_some(id)),
            }
        }
        loaded
    }
}

impl Day<'_> {
    /// `reader` stands after the label. [`Self::conclude`] must follow.
    #[inline(never)]
    pub(super) fn merge(&mut self, label: Label, reader: &mut Reader, goes_on: bool) -> Result<Verdict, Refusal> {
        let (contents, mut route) = (reader.contents()?, Route::new());
        reader.route(&mut route)?;
        in_range((0.0..=100.0).contains(&contents.min_gain_percent), Field::MinGain, 0)?;
        if goes_on {
            self.require_room_for_earlier(&contents.ids)?;
        }
        self.clear_tables(contents.header)?;
        self.read_problem(reader, &contents, &route)?;
        let verdict = match goes_on {
            true => self.keep_the_past(&contents.ids, &mut route),
            false => {
                self.roll.clear();
                self.progress.clear();
                Verdict::Started
            }
        };
        self.follow(reader, &contents, &route, goes_on)?;
        self.roll.stops.clear();
        for &id in &contents.ids {
            append(&mut self.roll.stops, [Stop::new(id, reader.take::<Name>()?)]);
        }
        self.roll.label = Some(label);
        self.finish_tables(contents.header);
        Ok(verdict)
    }

    /// Saves a manifest that has been merged in the other slot, or brings the old day back.
    pub(super) fn conclude(
        &mut self,
        merged: Result<Verdict, Refusal>,
        storage: &mut impl Storage,
    ) -> Result<Verdict, Refusal> {
        match merged {
            Ok(_) => {
                self.store.begin_new_day(self.roll.label.map(|label| u32::from(label.date) * crate::track::DAY));
                self.save(storage);
            }
            Err(_) => self.abandon(storage),
        }
        merged
    }

    fn require_room_for_earlier(&self, ids: &[Id]) -> Result<(), Error> {
        let left_out = self.tracker.deliveries().iter().filter(|one| !ids.contains(&self.roll.id(one.customer.into())));
        let (needed, limit) = ((self.roll.earlier.len() + left_out.count()) as u32, MOST_EARLIER as u32);
        if needed > limit { Err(Error::TooMany { field: Field::Customer, needed, limit }) } else { Ok(()) }
    }

    #[inline(never)]
    fn read_problem(&mut self, reader: &mut Reader, contents: &Contents, route: &[u16]) -> Result<(), Error> {
        let mut draft = Draft(Tables::cut(contents.header, self.tables.reborrow()));
        reader.records(&mut draft)?;
        let problem = draft.finish();
        // With the rules that it turns out to use.
        self.content = Content::Uploading(problem.tables.header, 0);
        check_route(&problem.view(), route)?;
        Tracker::admit_setup(&problem.view(), 0, &contents.setup)
    }

    /// Turns the manifest's `route` into the truck's own, which has what it has served and no goods that it lacks.
    #[inline(never)]
    fn keep_the_past(&mut self, ids: &[Id], route: &mut Route) -> Verdict {
        let (mut old, given) = (Route::new(), core::mem::take(route));
        self.progress.copy_route(0, &mut old);
        for number in 0..self.tracker.deliveries().len() as u8 {
            let earlier = self.brief(&old, number).filter(|earlier| !ids.contains(&earlier.handover.stop));
            append(&mut self.roll.earlier, earlier);
        }
        let (Some(journey), roll) = (&self.progress.journey, &mut self.roll) else { return Verdict::Started };
        let situation = journey.situation();
        let (trip, has_left) = (usize::from(situation.trip), self.tracker.departed().is_some());
        let trips_left = trip + usize::from(has_left);
        let on_its_trips = bits(old.split(|&stop| stop == DEPOT).take(trips_left).flatten().copied());
        let loaded = roll.carry_over(on_its_trips, situation.served, has_left.then_some(situation.trip), ids);
        let new_number = |stop: u16| number_of(roll.id(stop), ids);
        let earlier = roll.earlier.iter().filter_map(|earlier| number_of(earlier.handover.stop, ids));
        let served = bits(situation.served.iter().copied().filter_map(new_number).chain(earlier));
        let (mut own_trips, mut refused) = (old.split(|&stop| stop == DEPOT), 0);
        for number in 0..=trip {
            let own = own_trips.next().unwrap_or_default();
            let past = situation.served.iter().copied().filter(|stop| own.contains(stop));
            append(route, (number > 0).then_some(DEPOT).into_iter().chain(past.filter_map(new_number)));
        }
        // The office may not have known that the truck had left, and have put some of its goods on a later trip.
        let aboard = if has_left { loaded & !served } else { 0 };
        append(route, given.iter().copied().filter(|&stop| stop != DEPOT && aboard & bit(stop) != 0));
        for (number, stops) in given.split(|&stop| stop == DEPOT).enumerate() {
            let to_come = stops.iter().copied().filter(|&stop| (served | aboard) & bit(stop) == 0);
            let is_refused = |stop: &u16| number < trips_left && loaded & bit(*stop) == 0;
            refused |= bits(to_come.clone().filter(is_refused));
            let mut taken = to_come.filter(|stop| !is_refused(stop)).peekable();
            let is_a_new_trip = number > trip
                && taken.peek().is_some()
                && (has_left || route.last().is_some_and(|&last| last != DEPOT));
            append(route, is_a_new_trip.then_some(DEPOT).into_iter().chain(taken));
        }
        roll.marks = Marks { loaded, trip: situation.trip, refused };
        Verdict::Merged { refused: refused.count_ones() as u8 }
    }

    /// Gives the plan, the journey and the tracker the new problem. The roll has the old stops still.
    #[inline(never)]
    fn follow(&mut self, reader: &mut Reader, contents: &Contents, route: &[u16], goes_on: bool) -> Result<(), Error> {
        let (Contents { setup, settings, min_gain_percent, ids, .. }, mut origin) = (contents, Position::default());
        let Content::Uploading(header, _) = self.content else { return Ok(()) };
        for place in (0..header.shape.places() as u16).filter(|_| setup.has_receiver) {
            let position = reader.position(origin)?;
            origin = if place == 0 { position } else { origin };
            self.tracker.set_place(place, position)?;
        }
        let tables = Tables::cut(header, self.tables.reborrow());
        let (view, new_number) =
            (View::new(&tables, Default::default()), |stop: u16| number_of(self.roll.id(stop), ids));
        self.progress.plan.clear();
        append(&mut self.progress.plan, [0]);
        self.progress.set_route(1, 0, route)?;
        match self.progress.journey.as_mut().filter(|_| goes_on) {
            Some(journey) => {
                journey.go_on_with(&view, settings, *min_gain_percent, &new_number);
                self.tracker.go_on_with(&view, setup, &new_number);
                Ok(())
            }
            None => {
                self.progress.begin_journey(&view, 0, settings, *min_gain_percent)?;
                self.tracker.start(&view, 0, setup)
            }
        }
    }
}
