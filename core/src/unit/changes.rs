//! What plain calls and the protocol's requests do to a whole day.

use super::board::Board;
use super::day::{Change, Day};
use crate::error::Error;
use crate::problem::view::View;
use crate::protocol::{Refusal, Update};
use crate::search::Settings;
use crate::search::run::Run;

impl Day<'_> {
    pub fn change_and_save(&mut self, board: &mut impl Board, change: &mut Change) -> Result<(), Refusal> {
        self.stop(board);
        self.change(change).map(|()| self.save(board.storage()))
    }

    pub fn solve(&mut self, settings: &Settings, board: &mut impl Board) -> Result<(), Refusal> {
        if self.is_loaded() && self.progress.journey.is_some() {
            return Err(Refusal::OutOfOrder);
        }
        self.stop(board);
        self.begin_solve(settings, board.microseconds())?;
        self.start_job()
    }

    pub fn drive(
        &mut self,
        vehicle: u16,
        settings: &Settings,
        min_gain_percent: f32,
        board: &mut impl Board,
    ) -> Result<(), Refusal> {
        self.stop(board);
        self.change(&mut |view, progress| {
            can_replan(view, vehicle, settings)?;
            Ok(progress.begin_journey(view, vehicle, settings, min_gain_percent)?)
        })?;
        #[cfg(feature = "tracker")]
        self.tracker.stop();
        self.save(board.storage());
        Ok(())
    }

    pub fn end_drive(&mut self, board: &mut impl Board) -> Result<(), Refusal> {
        self.change_and_save(board, &mut |_, progress| {
            progress.journey = None;
            Ok(())
        })?;
        #[cfg(feature = "office")]
        self.take_up_waiting(board.storage());
        Ok(())
    }

    pub fn take_news(
        &mut self,
        now: f32,
        update: &Update,
        more_follows: bool,
        board: &mut impl Board,
    ) -> Result<(), Refusal> {
        self.stop(board);
        self.note(now, update, more_follows)?;
        if more_follows {
            self.work.saved = false;
            #[cfg(feature = "tracker")]
            self.inform_tracker();
            return Ok(());
        }
        self.save(board.storage());
        self.begin_replan(board.microseconds())?;
        self.start_job()
    }
}

/// Refuses settings that this build cannot re-plan with.
#[inline(never)]
fn can_replan(view: &View, vehicle: u16, settings: &Settings) -> Result<(), Error> {
    let mut one_truck = *view;
    one_truck.narrow(view.customers, view.known_vehicle(vehicle)?);
    Run::footprint(&one_truck, settings).map(drop)
}
