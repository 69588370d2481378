//! What code on the same chip can tell a unit about its day, and ask it.

use super::Unit;
use super::board::Board;
use super::day::Content;
use super::routes::{Route, RouteBytes};
use crate::error::{Field, known};
use crate::evaluate::{Activity, Score};
use crate::problem::Problem;
use crate::problem::tables::Tables;
use crate::protocol::{About, Outcome, Refusal, Update};
use crate::replan::run::Question;
use crate::search::Settings;

/// Each call that changes the day first ends a running search, as [`Unit::cancel`] does, and then saves what has
/// changed. Without a whole day it is refused with [`Refusal::NoDay`]. A refused call changes nothing else.
impl Unit<'_> {
    /// Sets a vehicle's route, with [`DEPOT`](crate::DEPOT) between two trips. Its customers leave any other.
    ///
    /// # Errors
    /// The vehicle or a customer is unknown, or a customer is repeated.
    pub fn set_route(&mut self, vehicle: u16, route: &[u16], board: &mut impl Board) -> Result<(), Refusal> {
        self.day.change_and_save(board, &mut |view, progress| Ok(progress.receive_route(view, vehicle, route)?))
    }

    /// Begins a search for a better plan for the whole day. [`Self::poll`] carries it out.
    ///
    /// # Errors
    /// As for [`Search::new`](crate::Search::new). During a drive it is [`Refusal::OutOfOrder`], since a new plan would
    /// forget what is served: [`Self::report`] re-plans the rest, and [`Self::end_drive`] ends the drive.
    pub fn solve(&mut self, settings: &Settings, board: &mut impl Board) -> Result<(), Refusal> {
        self.day.solve(settings, board)
    }

    /// Says which vehicle the unit is on and how it is to re-plan. Nothing has been served or has happened yet.
    ///
    /// # Errors
    /// The vehicle is unknown, the least gain is no percentage, or this build cannot re-plan with these settings.
    pub fn drive(
        &mut self,
        vehicle: u16,
        settings: &Settings,
        min_gain_percent: f32,
        board: &mut impl Board,
    ) -> Result<(), Refusal> {
        self.day.drive(vehicle, settings, min_gain_percent, board)
    }

    /// Forgets the drive, with what was served, what happened and any tracker's records. The plan stays, unless a
    /// manifest for a later date was waiting, which then becomes the day.
    ///
    /// # Errors
    /// It has no day.
    pub fn end_drive(&mut self, board: &mut impl Board) -> Result<(), Refusal> {
        self.day.end_drive(board)
    }

    /// Takes news from the road at clock time `now`, and begins a re-plan. [`Self::poll`] carries it out.
    ///
    /// # Errors
    /// It has not been told to [`Self::drive`], `now` is a minute or more before the last report, or the update names
    /// something unknown or is out of range.
    pub fn report(&mut self, now: f32, update: &Update, board: &mut impl Board) -> Result<(), Refusal> {
        self.day.take_news(now, update, false, board)
    }

    /// The same where more news follows: it neither re-plans nor saves.
    ///
    /// # Errors
    /// As for [`Self::report`].
    pub fn note(&mut self, now: f32, update: &Update, board: &mut impl Board) -> Result<(), Refusal> {
        self.day.take_news(now, update, true, board)
    }

    /// Ends a running search, and keeps its best plan. A first plan is completed first.
    pub fn cancel(&mut self, board: &mut impl Board) {
        self.day.stop(board);
    }

    /// Whether [`Self::poll`] has a search to carry out.
    pub fn is_searching(&self) -> bool {
        self.day.is_searching()
    }

    /// Lets `read` see the best plan of the running search, or else the unit's own.
    pub fn best<T>(&mut self, read: impl FnOnce(Outcome) -> T) -> T {
        read(self.day.outcome(&mut RouteBytes::new()))
    }

    /// Tells `observer` the schedule of a vehicle's route, and returns that route's own score. For the unit's own
    /// vehicle on a drive, it is of the stops to come, from the last report.
    ///
    /// # Errors
    /// The vehicle is unknown. During a search it is [`Refusal::OutOfOrder`].
    pub fn schedule(&mut self, vehicle: u16, mut observer: impl FnMut(Activity)) -> Result<Score, Refusal> {
        let (day, mut route) = (&mut self.day, Route::new());
        let Content::Whole(header, traits) = day.content else { return Err(Refusal::NoDay) };
        if day.is_searching() {
            return Err(Refusal::OutOfOrder);
        }
        known(vehicle < header.shape.vehicles, Field::Vehicle, vehicle)?;
        let mut tables = Tables::cut(header, day.tables.reborrow());
        day.progress.copy_route(vehicle, &mut route);
        let Some(journey) = day.progress.journey.as_ref().filter(|journey| journey.vehicle == vehicle) else {
            return Ok(Problem { tables, traits }.schedule(vehicle, &route, observer)?);
        };
        route.retain(|&stop| !journey.is_left_out(stop));
        #[cfg(feature = "office")]
        day.inbox.give_way();
        let (situation, workspace) = (journey.situation(), day.workspace.reborrow());
        let question = Question::new(&tables, &route, &situation)?;
        Ok(question.schedule(&mut tables, &route, &situation, workspace, &mut observer)?)
    }

    /// Lets `read` see what the unit is, which day it holds and how far it has come.
    pub fn about<T>(&self, board: &impl Board, read: impl FnOnce(About) -> T) -> T {
        read(self.day.about(board, &mut RouteBytes::new()))
    }
}
