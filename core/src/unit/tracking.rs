//! A unit that follows its own day: the tracker's findings become reports, and its questions re-plans.

use core::ops::Range;

use super::Unit;
use super::board::Board;
use super::day::{Content, Day};
use super::line::{Exchange, send, send_outcome, send_result};
use super::progress::Progress;
use super::routes::{Route, append};
use super::store::Notes;
use crate::error::Error;
use crate::format::take;
use crate::problem::tables::Tables;
use crate::problem::view::View;
use crate::protocol::{Refusal, Reply, UNASKED, Update};
use crate::track::{Finding, Item, Position, Reading, Record, Road, Setup, Time, Tracker};

/// A reading that comes after a long silence may settle a whole day, and no more.
const MOST_FINDINGS: usize = 256;
const STEPS_A_SIGN_OF_LIFE: u32 = 64;

impl Unit<'_> {
    /// Has the unit follow its own day from now on, with the position of each place of the problem. It must have been
    /// told to `Drive`.
    ///
    /// # Errors
    /// It has no day or no journey, a place is missing, or a value is out of range.
    pub fn track(&mut self, places: &[Position], setup: &Setup, board: &mut impl Board) -> Result<(), Refusal> {
        (0..).zip(places).try_for_each(|(number, &position)| self.day.set_place(number, position, board))?;
        self.day.track(setup, board)
    }

    /// Takes a reading. Where that sets off a re-plan, [`Self::poll`] carries it out, and sends any advice.
    ///
    /// A search that is running is finished first. To keep each call short, hold readings back while `poll` has work.
    ///
    /// # Errors
    /// It is not tracking, or the driver names a customer who is not on its route.
    pub fn sense(&mut self, time: Time, reading: Reading, board: &mut impl Board) -> Result<(), Refusal> {
        self.day.finish_search(board);
        let began = board.microseconds();
        self.day.sense(time, reading, began, board)
    }

    /// What the tracker knows. During a search it has no arrival times.
    ///
    /// # Errors
    /// It is not tracking.
    pub fn recall(&mut self, item: Item) -> Result<Record, Refusal> {
        self.day.recall(item)
    }

    /// A frame of readings is answered only after the re-plan that it set off, which may outlast the host's patience.
    #[inline(never)]
    pub(super) fn keep_the_host_waiting(&self, board: &mut impl Board) {
        if self.exchange.batch.is_some() && self.day.work.steps.is_multiple_of(STEPS_A_SIGN_OF_LIFE) {
            send(board, UNASKED, &Reply::Starting);
        }
    }

    /// Goes on with a frame of readings, or else takes one of the board's. Returns whether there was any.
    #[inline(never)]
    pub(super) fn take_readings(&mut self, board: &mut impl Board) -> bool {
        let Some(batch) = &mut self.exchange.batch else { return self.day.read_the_board(board) };
        let (mut bytes, mut result) = (self.deframer.holds(batch.unread.clone()), Ok(()));
        while !bytes.is_empty() && result.is_ok() && !self.day.is_searching() {
            result = match take(&mut bytes) {
                Ok((time, reading)) => self.day.sense(time, reading, board.microseconds(), board),
                Err(_) => Err(Refusal::Input(Error::Malformed)),
            };
        }
        batch.unread.start = batch.unread.end - bytes.len();
        if result.is_err() || !self.day.is_searching() {
            let Batch { sequence, checksum, .. } = *batch;
            self.exchange = Exchange { batch: None, last: Some((checksum, result)) };
            answer_readings(&mut self.day, board, sequence, result);
        }
        true
    }
}

/// A frame of readings. They wait in the deframer while a search runs, so that what follows from them does not depend on
/// how fast they come.
pub(super) struct Batch {
    pub sequence: u8,
    pub checksum: u32,
    pub unread: Range<usize>,
}

#[inline(never)]
pub(super) fn answer_readings(day: &mut Day, board: &mut impl Board, sequence: u8, result: Result<(), Refusal>) {
    match result {
        Ok(()) => send_record(day, board, sequence, Item::Status),
        refused => send_result(board, sequence, refused),
    }
}

#[inline(never)]
pub(super) fn send_record(day: &mut Day, board: &mut impl Board, sequence: u8, item: Item) {
    send(board, sequence, &day.recall(item).map_or_else(Reply::Refused, Reply::Record));
}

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
        self.start_tracker(setup).map(|()| self.save(board.storage()))
    }

    #[inline(never)]
    fn start_tracker(&mut self, setup: &Setup) -> Result<(), Refusal> {
        let Content::Whole(header, traits) = self.content else { return Err(Refusal::NoDay) };
        let vehicle = self.progress.journey.as_ref().ok_or(Refusal::OutOfOrder)?.vehicle;
        let tables = Tables::cut(header, self.tables.reborrow());
        Ok(self.tracker.start(&View::new(&tables, traits), vehicle.into(), setup)?)
    }

    /// Does `work` with the day's tables, which are in another order during a search.
    fn with_road<T>(&mut self, work: impl FnOnce(&Road, &mut Tracker, &Progress) -> T) -> Option<T> {
        let (Content::Whole(header, traits), true) = (self.content, self.tracker.is_on()) else { return None };
        let (tables, journey) = (Tables::cut(header, self.tables.reborrow()), self.progress.journey.as_ref()?);
        let road = Road { view: &View::new(&tables, traits), events: journey.situation().events };
        Some(work(&road, &mut self.tracker, &self.progress))
    }

    #[inline(never)]
    fn recall(&mut self, item: Item) -> Result<Record, Refusal> {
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
        let mut route = Route::new();
        self.with_road(|road, tracker, progress| {
            let (Ok(situation), Some(journey)) = (progress.situation(&mut route), &progress.journey) else { return };
            let is_at_the_depot = journey.is_at_the_depot(road, &route);
            journey.keep_remaining(&mut route);
            tracker.ahead.begin(&route);
            tracker.agree_with(road, situation.served);
            journey.ahead(&route, is_at_the_depot, &mut |stop| append(&mut tracker.ahead.stops, [stop as u8]));
        });
    }

    fn finish_search(&mut self, board: &mut impl Board) {
        while self.is_searching() {
            if self.step(board) {
                send_outcome(self, board, UNASKED);
            }
        }
    }

    /// Returns whether it had a reading. One that comes while the unit is not tracking is dropped.
    #[inline(never)]
    fn read_the_board(&mut self, board: &mut impl Board) -> bool {
        board.reading().map(|(time, reading)| self.sense(time, reading, board.microseconds(), board)).is_some()
    }

    /// No search may be running. The work on the reading began at `micros`.
    fn sense(&mut self, time: Time, reading: Reading, micros: u64, board: &mut impl Board) -> Result<(), Refusal> {
        if !self.tracker.is_on() || !self.is_loaded() {
            return Err(Refusal::OutOfOrder);
        }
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
        let has_question = !(has_new_progress && is_one_of_many) && self.ask();
        self.tracker.note_effort(board.microseconds().saturating_sub(micros));
        if has_new_progress || self.tracker.has_news_to_save() {
            self.write(board.storage(), has_new_progress);
        }
        if has_question {
            self.replan_for_the_tracker(micros);
        }
        result.map(drop)
    }

    /// Returns whether that changed the journey.
    #[inline(never)]
    fn take(&mut self, reading: Reading) -> Result<bool, Refusal> {
        match (reading, &mut self.progress.journey) {
            (Reading::Served(customer), _) => self.report(Update::Served(customer))?,
            (Reading::NotServed(customer), Some(journey)) => journey.unserve(customer),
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
    fn report(&mut self, update: Update) -> Result<(), Refusal> {
        let since = self.progress.journey.as_ref().ok_or(Refusal::OutOfOrder)?.situation().now;
        self.note(since.max(self.tracker.now() as f32 / 60.0), &update, true)
    }

    /// Returns whether the tracker has a question.
    #[inline(never)]
    fn ask(&mut self) -> bool {
        self.question = self.with_road(|road, tracker, _| tracker.question(road)).flatten();
        self.question.is_some()
    }

    fn replan_for_the_tracker(&mut self, micros: u64) {
        let has_forecast = self.report(Update::Delay).is_ok() && self.describe_the_moment();
        let began = self.begin_replan(micros);
        self.progress.journey.iter_mut().filter(|_| has_forecast).for_each(|journey| journey.pop_event());
        if began.and_then(|()| self.start_job()).is_err() {
            self.weigh_advice();
        }
    }

    /// Tells the journey where the truck is, and the tables what was measured. Returns whether that added an event.
    #[inline(never)]
    fn describe_the_moment(&mut self) -> bool {
        let (Content::Whole(header, traits), Some(journey), Some(question)) =
            (self.content, &mut self.progress.journey, &mut self.question)
        else {
            return false;
        };
        let mut tables = Tables::cut(header, self.tables.reborrow());
        let view = View::new(&tables, traits);
        journey.set_minutes_to(header.shape.places(), |events, to| {
            self.tracker.minutes_for(&Road { view: &view, events }, question, to)
        });
        let (now, departed) = (journey.situation().now, journey.situation().departed);
        let forecast =
            departed.and_then(|departed| self.tracker.write_forecast(&mut tables, question, now, now - departed));
        let is_added = forecast.is_some_and(|event| journey.push_cooling(event));
        if !is_added {
            self.tracker.restore_model(&mut tables, question);
        }
        is_added
    }

    /// Ends the tracker's search, and takes up its order if that is worth advising. Returns whether it was.
    #[inline(never)]
    pub fn weigh_advice(&mut self) -> bool {
        let (plan, stops) = (self.progress.plan.clone(), self.tracker.ahead.stops.clone());
        let left_out = self.progress.journey.as_ref().map_or(0, |journey| journey.left_out);
        if self.is_searching() {
            self.adopt_best();
        }
        self.restore_model();
        self.inform_tracker();
        let is_advised = self.is_worth_advising(&stops);
        if !is_advised {
            self.progress.plan = plan;
            self.progress.journey.iter_mut().for_each(|journey| journey.left_out = left_out);
            self.inform_tracker();
        }
        is_advised
    }

    #[inline(never)]
    fn restore_model(&mut self) {
        if let (Content::Whole(header, _), Some(question)) = (self.content, &self.question) {
            self.tracker.restore_model(&mut Tables::cut(header, self.tables.reborrow()), question);
        }
    }

    #[inline(never)]
    fn is_worth_advising(&mut self, old_stops: &[u8]) -> bool {
        let Some(question) = self.question.take() else { return false };
        let share = self.work.score.zip(self.work.unchanged).map_or(0.0, |(new, old)| 1.0 - new.cost / old.cost);
        self.with_road(|road, tracker, _| tracker.advises(road, &question, old_stops, share)).unwrap_or(false)
    }
}
