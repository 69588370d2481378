//! The day that a unit holds, and the requests that change it.

use super::Board;
use super::job::Job;
use super::progress::Progress;
use super::routes::append;
use super::store::{Storage, Store};
use crate::error::Error;
use crate::format::record_count;
use crate::memory::Memory;
use crate::problem::survey::Traits;
use crate::problem::tables::{Header, Tables};
use crate::problem::view::View;
use crate::problem::{Draft, Shape};
use crate::protocol::{Outcome, Refusal, Request};
use crate::rule::Rules;
use crate::search::Settings;
use crate::search::run::Run;

/// What the tables hold.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Nothing,
    /// This many records of a new day. There is room for one matrix only, so the old day is gone from memory.
    Uploading(Header, u32),
    Whole(Header, Traits),
}

pub(super) struct Day<'a> {
    pub limits: Shape,
    pub tables: Memory<'a>,
    pub workspace: Memory<'a>,
    pub content: Content,
    pub progress: Progress,
    pub job: Option<Job>,
    /// Of the running or the last search, without the routes.
    pub work: Outcome<'static>,
    store: Store,
}

impl<'a> Day<'a> {
    pub const fn new() -> Self {
        Self {
            limits: Shape::new(0, 0, 0, 0),
            tables: Memory::none(),
            workspace: Memory::none(),
            content: Content::Nothing,
            progress: Progress::new(),
            job: None,
            work: Outcome::NONE,
            store: Store::new(),
        }
    }

    pub fn start(&mut self, limits: Shape, tables: Memory<'a>, workspace: Memory<'a>, storage: &mut impl Storage) {
        (self.limits, self.tables, self.workspace) = (limits, tables, workspace);
        (self.job, self.work) = (None, Outcome::NONE);
        self.progress.clear();
        self.restore(storage);
    }

    /// Where nothing is stored, the plan stays, though its day is gone.
    #[inline(never)]
    fn restore(&mut self, storage: &mut impl Storage) {
        let restored = self.store.load(storage, self.limits, self.tables.reborrow(), &mut self.progress);
        self.work.saved = restored.is_some();
        self.content = restored.map_or(Content::Nothing, |(header, traits)| Content::Whole(header, traits));
    }

    #[inline(never)]
    pub fn save(&mut self, storage: &mut impl Storage) {
        if let Content::Whole(header, _) = self.content {
            self.work.saved =
                self.store.save(storage, &Tables::cut(header, self.tables.reborrow()), &self.progress).is_ok();
        }
    }

    pub fn is_loaded(&self) -> bool {
        matches!(self.content, Content::Whole(..))
    }

    pub fn is_searching(&self) -> bool {
        self.job.is_some()
    }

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
            _ => self.note(request)?,
        }
        match request {
            Request::Report { more_follows: true, .. } => self.work.saved = false,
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
    fn note(&mut self, request: &Request) -> Result<(), Refusal> {
        let Content::Whole(header, traits) = self.content else { return Err(Refusal::NoDay) };
        let tables = Tables::cut(header, self.tables.reborrow());
        let view = View::new(&tables, traits);
        match *request {
            Request::Route { vehicle, stops } => self.progress.receive_route(&view, vehicle, stops)?,
            Request::Drive { vehicle, ref settings, min_gain_percent } => {
                can_replan(&view, vehicle, settings)?;
                self.progress.begin_journey(&view, vehicle, settings, min_gain_percent)?;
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
