//! Beginning, stepping and ending a search of the unit's day.

use super::board::Board;
use super::day::{Content, Day};
use super::job::{Job, Kind};
use super::routes::{Route, RouteBytes, append, byte_of};
use crate::memory::Memory;
use crate::problem::survey::Traits;
use crate::problem::tables::Tables;
use crate::problem::view::View;
use crate::protocol::{Outcome, Refusal};
use crate::replan::run::{Patched, Question, ReplanRun};
use crate::search::run::Run;
use crate::search::{Settings, Status};

/// As [`ReplanRun::parts`]. With both apart, one view is on the stack during a step, and not three.
#[inline(never)]
fn solve_parts<'a>(
    run: &'a mut Run,
    tables: &'a Tables,
    traits: Traits,
    workspace: Memory<'a>,
) -> (View<'a>, &'a mut Run, Memory<'a>) {
    (View::new(tables, traits), run, workspace)
}

impl Day<'_> {
    #[inline(never)]
    pub fn begin_solve(&mut self, settings: &Settings, now: u64) -> Result<(), Refusal> {
        #[cfg(feature = "tracker")]
        self.remember_arrivals();
        let Content::Whole(header, traits) = self.content else { return Err(Refusal::NoDay) };
        let (tables, mut settings) = (Tables::cut(header, self.tables.reborrow()), settings.clone());
        let view = View::new(&tables, traits);
        let lowered_population = Run::fit(&view, &mut settings, self.workspace.footprint());
        let run = Run::new(&view, &settings, self.workspace.reborrow())?;
        self.job = Some(Job { kind: Kind::Solve(run), began: now, status: Status::Preparing });
        self.reset_work(lowered_population);
        Ok(())
    }

    /// With the journey's own settings. Its parts are apart, so that their stacks do not add up.
    #[inline(never)]
    pub fn begin_replan(&mut self, now: u64) -> Result<(), Refusal> {
        #[cfg(feature = "tracker")]
        self.remember_arrivals();
        let mut settings = self.progress.journey.as_ref().ok_or(Refusal::OutOfOrder)?.settings.clone();
        let lowered_population = if cfg!(feature = "thesis") { self.fit_replan(&mut settings)? } else { None };
        let patched = self.patch(&settings)?;
        self.search_patched(patched, &settings, now).map(|()| self.reset_work(lowered_population))
    }

    #[inline(never)]
    fn fit_replan(&mut self, settings: &mut Settings) -> Result<Option<u16>, Refusal> {
        let (Content::Whole(header, _), mut route) = (self.content, Route::new()) else {
            return Err(Refusal::OutOfOrder);
        };
        let (tables, situation) = (Tables::cut(header, self.tables.reborrow()), self.progress.situation(&mut route)?);
        let question = Question::new(&tables, &route, &situation)?;
        Ok(Run::fit(&question.sizes(&tables), settings, self.workspace.footprint().less(question.footprint)))
    }

    #[inline(never)]
    fn patch(&mut self, settings: &Settings) -> Result<Patched, Refusal> {
        let (Content::Whole(header, _), mut route) = (self.content, Route::new()) else {
            return Err(Refusal::OutOfOrder);
        };
        let (mut tables, situation) =
            (Tables::cut(header, self.tables.reborrow()), self.progress.situation(&mut route)?);
        let question = Question::new(&tables, &route, &situation)?;
        Ok(question.apply(&mut tables, &route, &situation, settings, self.workspace.reborrow())?)
    }

    #[inline(never)]
    fn search_patched(&mut self, patched: Patched, settings: &Settings, now: u64) -> Result<(), Refusal> {
        let Content::Whole(header, _) = self.content else { return Err(Refusal::OutOfOrder) };
        let mut tables = Tables::cut(header, self.tables.reborrow());
        let run = ReplanRun::new(patched, &mut tables, settings, self.workspace.reborrow())?;
        self.job = Some(Job { kind: Kind::Replan(run), began: now, status: Status::Preparing });
        Ok(())
    }

    /// Has a job that has just begun start from the unit's plan.
    #[inline(never)]
    pub fn start_job(&mut self) -> Result<(), Refusal> {
        let (Some(job), Content::Whole(header, traits)) = (&mut self.job, self.content) else { return Ok(()) };
        let (tables, workspace) = (Tables::cut(header, self.tables.reborrow()), self.workspace.reborrow());
        match &mut job.kind {
            Kind::Solve(run) => run
                .start_from(&View::new(&tables, traits), workspace, self.progress.routes())
                .inspect_err(|_| self.job = None)?,
            Kind::Replan(run) => run.start(&tables, workspace),
        }
        Ok(())
    }

    fn reset_work(&mut self, lowered_population: Option<u16>) {
        #[cfg(feature = "office")]
        self.inbox.give_way();
        self.work = Outcome { lowered_population, saved: self.work.saved, ..Outcome::NONE };
    }

    /// Does one step, and returns whether that ended the search with something to tell.
    pub fn step(&mut self, board: &mut impl Board) -> bool {
        self.advance(board) == Status::Finished && self.stop(board)
    }

    #[inline(never)]
    fn advance(&mut self, board: &mut impl Board) -> Status {
        let (Some(job), Content::Whole(header, traits)) = (&mut self.job, self.content) else {
            return Status::Finished;
        };
        let (tables, workspace) = (Tables::cut(header, self.tables.reborrow()), self.workspace.reborrow());
        let before = board.microseconds().saturating_sub(job.began);
        let mut parts = match &mut job.kind {
            Kind::Solve(run) => solve_parts(run, &tables, traits, workspace),
            Kind::Replan(run) => run.parts(&tables, workspace),
        };
        let (view, run, workspace) = &mut parts;
        (job.status, self.work.iterations) = (run.step(view, workspace.reborrow(), before), run.iterations());
        let work = &mut self.work;
        (work.steps, work.microseconds) =
            (work.steps.saturating_add(1), board.microseconds().saturating_sub(job.began));
        work.longest_step_microseconds =
            work.longest_step_microseconds.max(work.microseconds.saturating_sub(before) as u32);
        job.status
    }

    pub fn complete_first_plan(&mut self, board: &mut impl Board) {
        while self.job.as_ref().is_some_and(|job| job.status == Status::Preparing) {
            let _ = self.advance(board);
        }
    }

    /// Ends the search, if one is running, and makes its best plan the unit's. A first plan is completed first.
    ///
    /// Returns `false` where the search was the tracker's, and found nothing worth advising.
    pub fn stop(&mut self, board: &mut impl Board) -> bool {
        self.complete_first_plan(board);
        #[cfg(feature = "tracker")]
        if self.concern.is_some() {
            let is_advised = self.weigh_advice();
            self.write(board.storage(), is_advised);
            return is_advised;
        }
        if self.is_searching() {
            self.adopt_best();
            self.save(board.storage());
        }
        true
    }

    #[inline(never)]
    pub fn adopt_best(&mut self) {
        let mut routes = RouteBytes::new();
        self.work = Outcome { routes: &[], searching: false, ..self.outcome(&mut routes) };
        let (Some(job), Content::Whole(header, _)) = (&self.job, self.content) else { return };
        match (&job.kind, &self.progress.journey) {
            (Kind::Replan(run), Some(_)) => {
                let mut tables = Tables::cut(header, self.tables.reborrow());
                self.progress.follow(header.shape.vehicles.into(), &run.best(&tables, self.workspace.reborrow()));
                run.undo(&mut tables, self.workspace.reborrow());
            }
            _ => self.progress.plan = routes,
        }
        self.job = None;
    }

    #[inline(never)]
    fn write_ahead(&mut self, routes: &mut RouteBytes) {
        let tables = if let Content::Whole(header, _) = self.content {
            Some(Tables::cut(header, self.tables.reborrow()))
        } else {
            None
        };
        let view = tables.as_ref().map(|tables| View::new(tables, Traits::default()));
        self.progress.ahead(view.as_ref(), &mut |stop| append(routes, [byte_of(stop)]));
        append(routes, [0]);
    }

    /// The best plan of the running search, or else the unit's own.
    #[inline(never)]
    pub fn outcome<'r>(&mut self, routes: &'r mut RouteBytes) -> Outcome<'r> {
        let (mut outcome, workspace) =
            (Outcome { searching: self.is_searching(), ..self.work }, self.workspace.reborrow());
        let mut add_route = |stops: &mut dyn Iterator<Item = u16>| append(routes, stops.map(byte_of).chain([0]));
        match (self.job.as_ref().map(|job| &job.kind), self.content, &self.progress.journey) {
            (Some(Kind::Solve(run)), Content::Whole(header, traits), _) => {
                let plan = run.best(&View::new(&Tables::cut(header, self.tables.reborrow()), traits), workspace);
                (0..header.shape.vehicles).for_each(|vehicle| add_route(&mut plan.route_with_reloads(vehicle)));
                outcome.score = Some(plan.score());
            }
            (Some(Kind::Replan(run)), Content::Whole(header, _), _) => {
                let proposal = run.best(&Tables::cut(header, self.tables.reborrow()), workspace);
                add_route(&mut proposal.route_with_reloads());
                (outcome.score, outcome.unchanged) = (Some(proposal.score()), proposal.unchanged());
            }
            (_, _, Some(_)) => self.write_ahead(routes),
            _ => self.progress.routes().for_each(|mut route| add_route(&mut route)),
        }
        Outcome { routes, ..outcome }
    }
}
