//! The requests that change the unit's day.

use super::board::Board;
use super::day::{Content, Day};
use super::routes::append;
use crate::error::Error;
use crate::format::record_count;
use crate::problem::Draft;
use crate::problem::tables::{Header, Tables};
use crate::problem::view::View;
use crate::protocol::{Outcome, Refusal, Request};
use crate::rule::Rules;
use crate::search::Settings;
use crate::search::run::Run;

impl Day<'_> {
    pub fn carry_out(&mut self, request: &Request, board: &mut impl Board) -> Result<(), Refusal> {
        self.stop(board);
        let is_upload = matches!(
            request,
            Request::Begin { .. } | Request::BeginWithRules { .. } | Request::Records { .. } | Request::Commit
        );
        if !is_upload && matches!(self.content, Content::Uploading(..)) {
            self.restore(board.storage());
        }
        match *request {
            _ if is_upload => self.upload(request).inspect_err(|refusal| {
                if matches!((refusal, self.content), (Refusal::Input(_), Content::Uploading(..))) {
                    self.restore(board.storage());
                }
            })?,
            Request::Solve(ref settings) => {
                return self.begin_solve(settings, board.microseconds()).and_then(|()| self.start_job());
            }
            // A list of places is saved once it is whole.
            #[cfg(feature = "tracker")]
            Request::Place { number, position } => return Ok(self.tracker.set_place(number, position)?),
            _ => self.note(request)?,
        }
        match request {
            Request::Report { more_follows: true, .. } => {
                self.work.saved = false;
                #[cfg(feature = "tracker")]
                self.inform_tracker();
            }
            _ => self.save(board.storage()),
        }
        match request {
            Request::Report { more_follows: false, .. } => {
                self.begin_replan(board.microseconds()).and_then(|()| self.start_job())
            }
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn upload(&mut self, request: &Request) -> Result<(), Refusal> {
        match (request, self.content) {
            (&Request::Begin { shape, weighting, driving_weight }, _) => {
                self.begin(Header { shape, weighting, driving_weight, rules: Rules::NONE })?;
            }
            (&Request::BeginWithRules { mut header }, _) => self.begin(Header::read(2, &mut header)?)?,
            (&Request::Records { first, mut bytes }, Content::Uploading(header, received)) if first <= received => {
                let (mut draft, mut number) = (Draft(Tables::cut(header, self.tables.reborrow())), first);
                while !bytes.is_empty() {
                    draft.read_record(number, &mut bytes)?;
                    number += 1;
                }
                self.content = Content::Uploading(header, received.max(number));
            }
            (Request::Commit, Content::Uploading(header, received))
                if received == record_count(header.shape, header.rules) =>
            {
                let problem = Draft(Tables::cut(header, self.tables.reborrow())).finish();
                self.content = Content::Whole(problem.tables.header, problem.traits);
                self.work = Outcome::NONE;
                self.progress.clear();
                append(&mut self.progress.plan, (0..header.shape.vehicles).map(|_| 0));
                self.store.begin_new_day();
            }
            _ => return Err(Refusal::OutOfOrder),
        }
        Ok(())
    }

    fn begin(&mut self, header: Header) -> Result<(), Error> {
        if let Some(rule) = header.rules.iter().next().filter(|_| !self.limits.is_working_day()) {
            return Err(Error::Unsupported(rule));
        }
        header.shape.fits(self.limits)?;
        Draft::from_header(header, self.tables.reborrow())?;
        self.content = Content::Uploading(header, 0);
        Ok(())
    }

    /// Changes the progress.
    #[inline(never)]
    pub fn note(&mut self, request: &Request) -> Result<(), Refusal> {
        let Content::Whole(header, traits) = self.content else { return Err(Refusal::NoDay) };
        let tables = Tables::cut(header, self.tables.reborrow());
        let view = View::new(&tables, traits);
        match *request {
            Request::Route { vehicle, stops } => self.progress.receive_route(&view, vehicle, stops)?,
            Request::Drive { vehicle, ref settings, min_gain_percent } => {
                can_replan(&view, vehicle, settings)?;
                self.progress.begin_journey(&view, vehicle, settings, min_gain_percent)?;
                #[cfg(feature = "tracker")]
                self.tracker.stop();
            }
            #[cfg(feature = "tracker")]
            Request::Track(ref setup) => {
                let vehicle = self.progress.journey.as_ref().ok_or(Refusal::OutOfOrder)?.vehicle;
                self.tracker.start(&view, vehicle.into(), setup)?;
            }
            Request::Report { now, ref update, .. } => self.progress.report(&view, now, update)?,
            _ => return Err(Refusal::UnknownMessage),
        }
        (self.work.score, self.work.unchanged) = (None, None);
        Ok(())
    }
}

/// Refuses settings that this build cannot re-plan with.
#[inline(never)]
fn can_replan(view: &View, vehicle: u16, settings: &Settings) -> Result<(), Error> {
    let mut one_truck = *view;
    one_truck.narrow(view.customers, view.known_vehicle(vehicle)?);
    Run::footprint(&one_truck, settings).map(drop)
}
