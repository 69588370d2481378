//! Readings go to the tracker, and its findings become reports.

use crate::error::{Field, known};
use crate::problem::DEPOT;
use crate::problem::stop_set::bits;
use crate::problem::tables::Tables;
use crate::problem::view::View;
use crate::protocol::{Refusal, UNASKED, Update};
use crate::search::Budget;
use crate::track::{Finding, Item, Position, Reading, Record, Road, Setup, Time, Tracker};
use crate::unit::board::Board;
use crate::unit::day::{Content, Day};
use crate::unit::journey::Journey;
use crate::unit::line::send_outcome;
use crate::unit::progress::Progress;
use crate::unit::routes::{Route, append};
use crate::unit::store::Notes;

/// A reading that comes after a long silence may settle a whole day, and no more.
const MOST_FINDINGS: usize = 256;

impl Notes for Tracker {
    fn write(&self, all: bool, buffer: &mut [u8], write: &mut dyn FnMut(&[u8])) {
        self.write_notes(all, buffer, write);
    }

    fn mark_saved(&mut self) {
        Tracker::mark_saved(self);
    }

    #[inline(never)]
    fn read(&mut self, view: &View, note: Option<&[u8]>) {
        if note.is_none_or(|note| self.read_note(view, note).is_err()) {
            self.stop();
            Tracker::mark_saved(self);
        }
    }
}

impl Day<'_> {
    /// A list of places is saved once it is whole.
    pub fn set_place(&mut self, number: u16, position: Position, board: &mut impl Board) -> Result<(), Refusal> {
        self.stop(board);
        Ok(self.tracker.set_place(number, position)?)
    }

    pub fn track(&mut self, setup: &Setup, board: &mut impl Board) -> Result<(), Refusal> {
        self.stop(board);
        self.backlog.clear();
        self.start_tracker(setup)?;
        #[cfg(feature = "office")]
        self.roll.clear();
        self.save(board.storage());
        Ok(())
    }

    #[inline(never)]
    fn start_tracker(&mut self, setup: &Setup) -> Result<(), Refusal> {
        let Content::Whole(header, traits) = self.content else { return Err(Refusal::NoDay) };
        let vehicle = self.progress.journey.as_ref().ok_or(Refusal::OutOfOrder)?.vehicle;
        let tables = Tables::cut(header, self.tables.reborrow());
        Ok(self.tracker.start(&View::new(&tables, traits), vehicle.into(), setup)?)
    }

    /// Does `work` with the day's tables, which are in another order during a search.
    pub(super) fn with_road<T>(&mut self, work: impl FnOnce(&Road, &mut Tracker, &Progress) -> T) -> Option<T> {
        let (Content::Whole(header, _), true) = (self.content, self.tracker.is_on()) else { return None };
        let (tables, journey) = (Tables::cut(header, self.tables.reborrow()), self.progress.journey.as_ref()?);
        Some(work(&Road::new(&tables, journey.situation().events), &mut self.tracker, &self.progress))
    }

    #[inline(never)]
    pub(super) fn recall(&mut self, item: Item) -> Result<Record, Refusal> {
        let is_searching = self.is_searching();
        self.with_road(|road, tracker, _| tracker.recall(Some(road).filter(|_| !is_searching), item))
            .ok_or(Refusal::OutOfOrder)
    }

    /// Brings the tracker up to date with the journey, or stops it where there is none.
    #[inline(never)]
    pub fn inform_tracker(&mut self) {
        if self.progress.journey.is_none() {
            return self.tracker.stop();
        }
        self.follow_schedule();
        self.tell_what_is_ahead();
    }

    #[inline(never)]
    fn follow_schedule(&mut self) {
        let (Content::Whole(header, traits), Some(journey), true) =
            (self.content, &self.progress.journey, self.tracker.is_on())
        else {
            return;
        };
        let (tables, mut route) = (Tables::cut(header, self.tables.reborrow()), Route::new());
        self.progress.copy_route(journey.vehicle, &mut route);
        journey.keep_driven(&mut route);
        self.tracker.ahead.reported_breaks = journey.reported_breaks();
        self.tracker.ahead.follow_schedule(&View::new(&tables, traits), journey.vehicle.into(), &route);
    }

    #[inline(never)]
    fn tell_what_is_ahead(&mut self) {
        let mut route = Route::new();
        self.with_road(|road, tracker, progress| {
            let (Ok(situation), Some(journey)) = (progress.situation(&mut route), &progress.journey) else { return };
            let is_at_the_depot = journey.is_at_the_depot(road, &route);
            let last = route.iter().position(|stop| situation.served.last() == Some(stop));
            let passed = bits(route[..last.unwrap_or(0)].iter().copied());
            journey.keep_remaining(&mut route);
            tracker.ahead.begin(&route);
            tracker.agree_with(road, situation.served);
            journey.ahead(&route, is_at_the_depot, &mut |stop| append(&mut tracker.ahead.stops, [stop as u8]));
            tracker.put_off(road, passed);
        });
    }

    pub(super) fn finish_search(&mut self, board: &mut impl Board) {
        while self.is_searching() {
            if self.step(board) {
                send_outcome(self, board, UNASKED);
            }
        }
    }

    /// Refuses a reading that names what the truck does not have.
    pub(super) fn admit(&self, reading: Reading) -> Result<(), Refusal> {
        let journey = self
            .progress
            .journey
            .as_ref()
            .filter(|_| self.tracker.is_on() && self.is_loaded())
            .ok_or(Refusal::OutOfOrder)?;
        let named = match reading {
            Reading::Served(customer) => {
                let mut route = self.progress.routes().nth(journey.vehicle.into()).into_iter().flatten();
                known(customer != DEPOT && route.any(|stop| stop == customer), Field::Customer, customer)
            }
            Reading::DoorOf { compartment, .. } | Reading::CelsiusIn { compartment, .. } => {
                known(self.tracker.has_compartment(compartment), Field::Compartment, compartment.into())
            }
            _ => Ok(0),
        };
        Ok(named.map(drop)?)
    }

    /// Returns whether there was any.
    #[inline(never)]
    pub fn take_a_waiting_reading(&mut self, board: &mut impl Board) -> bool {
        self.backlog.pop().map(|one| self.sense(one.time, one.reading, one.micros, board)).is_some()
    }

    /// For the time of the search that is about to begin.
    #[inline(never)]
    pub fn remember_arrivals(&mut self) {
        self.with_road(|road, tracker, _| tracker.remember_arrivals(road));
    }

    /// Returns whether it had a reading. One that comes while the unit is not tracking is dropped.
    #[inline(never)]
    pub(super) fn read_the_board(&mut self, board: &mut impl Board) -> bool {
        board.reading().map(|(time, reading)| self.sense(time, reading, board.microseconds(), board)).is_some()
    }

    /// No search may be running. The reading came at `micros`.
    pub(super) fn sense(
        &mut self,
        time: Time,
        reading: Reading,
        micros: u64,
        board: &mut impl Board,
    ) -> Result<(), Refusal> {
        #[cfg(feature = "office")]
        self.see_to_the_date(time, board);
        self.admit(reading)?;
        let began = board.microseconds();
        // The driver's word stands, whatever the time that comes with it.
        let is_the_drivers = matches!(reading, Reading::Served(_) | Reading::NotServed(_));
        if !self.tracker.advance(time, micros) && !is_the_drivers {
            return Ok(());
        }
        // What the clock alone settles came before this reading.
        let is_fix = matches!(reading, Reading::Fix(_));
        let mut has_new_progress = !is_fix && self.follow_findings(MOST_FINDINGS);
        // While fixes come often, each does one thing: it makes a finding, or looks ahead. The next goes on.
        let is_one_of_many = is_fix && self.tracker.has_recent_fix();
        let result = self.take(reading);
        has_new_progress |= self.follow_findings(if is_one_of_many { 1 } else { MOST_FINDINGS }) || result == Ok(true);
        let has_concern = !(has_new_progress && is_one_of_many) && self.ask();
        self.tracker.note_effort(board.microseconds().saturating_sub(began));
        if has_new_progress || self.tracker.has_news_to_save() {
            self.write(board.storage(), has_new_progress);
        }
        if has_concern {
            self.replan_for_the_tracker(began);
        }
        result.map(drop)
    }

    /// Returns whether that changed the journey.
    #[inline(never)]
    fn take(&mut self, reading: Reading) -> Result<bool, Refusal> {
        match (reading, &mut self.progress.journey) {
            (Reading::Served(customer), _) => self.report(Update::Served(customer))?,
            (Reading::NotServed(customer), Some(journey)) => {
                journey.unserve(customer);
                self.tracker.note(reading);
            }
            _ => {
                self.tracker.note(reading);
                return Ok(false);
            }
        }
        self.inform_tracker();
        Ok(true)
    }

    /// Returns whether there was any.
    #[inline(never)]
    fn follow_findings(&mut self, most: usize) -> bool {
        let mut count = 0;
        while count < most
            && let Some((finding, update)) = self.next_finding()
        {
            if let (Finding::Reloading, Some(journey)) = (finding, &mut self.progress.journey) {
                journey.extra_openings = 0;
            }
            // A journey refuses only a trip past its limit, and the tracker then goes on by itself.
            let _ = self.report(update);
            self.inform_tracker();
            count += 1;
        }
        count > 0
    }

    #[inline(never)]
    fn next_finding(&mut self) -> Option<(Finding, Update)> {
        let find = |road: &Road, tracker: &mut Tracker, progress: &Progress| {
            let (finding, situation) = (tracker.find(road)?, progress.journey.as_ref()?.situation());
            let departs = road.hours(situation.vehicle.into()).departs;
            let update = match finding {
                Finding::Served(customer) => Update::Served(customer),
                Finding::Reloading => Update::Trip { number: situation.trip + 1, departed: None, first_departed: None },
                Finding::Departed(at) => {
                    let soonest = situation.first_departed.filter(|_| situation.trip > 0).unwrap_or(departs);
                    Update::Trip {
                        number: situation.trip,
                        departed: Some(soonest.max(at as f32 / 60.0)),
                        first_departed: None,
                    }
                }
            };
            Some((finding, update))
        };
        self.with_road(find)?
    }

    /// At the tracker's time. A journey's clock does not begin before its vehicle may leave.
    #[inline(never)]
    pub(super) fn report(&mut self, update: Update) -> Result<(), Refusal> {
        let since = self.progress.journey.as_ref().ok_or(Refusal::OutOfOrder)?.situation().now;
        self.note(since.max(self.tracker.now() as f32 / 60.0), &update, true)
    }

    /// Returns whether the tracker has a concern.
    #[inline(never)]
    fn ask(&mut self) -> bool {
        #[cfg(feature = "office")]
        if self.inbox.is_filling(self.tracker.now()) {
            return false;
        }
        let may_search = |journey: &Journey| journey.settings.budget() != Budget::Iterations(0);
        let ask = |road: &Road, tracker: &mut Tracker, progress: &Progress| {
            progress.journey.as_ref().is_some_and(may_search).then(|| tracker.concern(road))?
        };
        self.concern = self.with_road(ask).flatten();
        self.concern.is_some()
    }
}
