//! Solving and re-planning on a unit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::diagnostics::Warning;
use anyhow::{Result, bail, ensure};
use freshroute_core::protocol::{self, Info, RELOAD, Reply, Request as Message, Update};
use freshroute_core::track::{Item, Record};
use freshroute_core::{CLOSED, DEPOT, Event, Problem, Rules, Settings, Shape};

use super::line::Line;
use super::link::Link;
use super::{Device, fit};
use crate::engine::Buffers;
use crate::engine::{
    Limit, Monitor, Question, Replanning, Request, SearchSummary, Selection, Stage, Task, UnitWork, compile,
    erased_warning, milliseconds_now, require_support, share_spent,
};
use crate::model::{Instance, Routes};

/// How often a searching unit is asked how it is doing.
const CHECK_EVERY: Duration = Duration::from_millis(300);

pub struct Session {
    pub(super) link: Link,
    info: Info,
    /// Of the day that the unit holds.
    rules: Rules,
    /// What the unit has been told of the drive so far.
    told: Told,
    /// How many records of deliveries it had when its day was replaced.
    erased: usize,
}

#[derive(Default)]
struct Told {
    served: usize,
    extra_openings: u16,
    events: Vec<Event>,
}

/// The unit's best plan.
pub struct Answer {
    pub routes: Vec<Vec<u16>>,
    is_searching: bool,
    has_score: bool,
    iterations: u64,
    pub(super) work: UnitWork,
}

impl Request {
    /// On a unit, `--time` is all for the search, by the unit's own clock.
    pub fn settings_for_a_unit(&self, task: Task, instance: &Instance, stops: usize) -> Result<Settings> {
        let limit = if let Limit::Time(length, _) = self.limit { Limit::SearchTime(length) } else { self.limit };
        Self { limit, ..self.clone() }.settings(task, instance, stops)
    }
}

impl Session {
    pub fn open(device: &Device, monitor: Arc<dyn Monitor>) -> Result<Self> {
        let mut link = Link::new(Line::open(device)?, monitor);
        let info = link.ask(&Message::Hello, |reply| if let Reply::Info(info) = reply { Some(info) } else { None })?;
        Ok(Self { link, info, rules: Rules::default(), told: Told::default(), erased: 0 })
    }

    pub fn upload(&mut self, instance: &Instance, selection: &Selection) -> Result<()> {
        fit::require_sizes(selection.shape(), self.info.limits)?;
        self.upload_problem(&compile(instance, selection, &mut Buffers::default())?, selection.shape())
    }

    /// Refuses a day that the unit cannot hold.
    pub(super) fn admit(&mut self, problem: &Problem, shape: Shape) -> Result<()> {
        fit::require_sizes(shape, self.info.limits)?;
        self.rules = problem.rules();
        match self.has_rules() {
            true => fit::require_rules(shape, self.rules, self.link.capabilities()?),
            false => Ok(()),
        }
    }

    pub(super) fn upload_problem(&mut self, problem: &Problem, shape: Shape) -> Result<()> {
        self.admit(problem, shape)?;
        self.note_what_is_erased()?;
        let id = (milliseconds_now() / 1000) as u32;
        protocol::upload(problem, |message| match message {
            Message::Commit => self.link.tell(&Message::CommitAs { id }),
            other => self.link.tell(other),
        })
    }

    /// Before the unit's day is replaced or ended.
    pub(super) fn note_what_is_erased(&mut self) -> Result<()> {
        let read = |reply: Reply| match reply {
            Reply::Record(Record::Status(status)) => Some(status.deliveries),
            Reply::Refused(_) => Some(0),
            _ => None,
        };
        if std::mem::take(&mut self.info.has_day) {
            self.erased = self.link.ask(&Message::Recall(Item::Status), read)?.into();
        }
        Ok(())
    }

    /// Of the records that were erased with the unit's earlier day. It is given once.
    pub fn warning(&mut self) -> Option<Warning> {
        erased_warning(std::mem::take(&mut self.erased))
    }

    /// Cuts the power of a unit in this process. Returns the events that it was told, and may have forgotten.
    pub(super) fn restart(&mut self) -> Vec<Event> {
        self.link.line.restart();
        std::mem::take(&mut self.told.events)
    }

    /// Whether the day that was uploaded has rules of the working day.
    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    fn set_route(&mut self, vehicle: usize, route: &[u16]) -> Result<()> {
        let stops: Vec<u8> = route.iter().map(|&stop| if stop == DEPOT { RELOAD } else { stop as u8 }).collect();
        self.link.tell(&Message::Route { vehicle: vehicle as u16, stops: &stops })
    }

    fn require(&self, settings: &Settings) -> Result<()> {
        let algorithm = settings.algorithm();
        ensure!(
            self.info.has(algorithm),
            "the unit's firmware was built without {}; choose another `algorithm`",
            algorithm.name()
        );
        require_support(algorithm, self.rules)
    }

    /// Waits for the search to end. `watch` is told the microseconds and iterations so far.
    fn finish(&mut self, mut watch: impl FnMut(u64, u64)) -> Result<Answer> {
        loop {
            self.link.wait_for_news(CHECK_EVERY)?;
            let message = if self.link.monitor.should_stop() { Message::Cancel } else { Message::Best };
            match self.link.ask(&message, Answer::read)? {
                answer if answer.is_searching => watch(answer.work.microseconds, answer.iterations),
                answer if answer.has_score => return Ok(answer),
                _ => bail!("the unit restarted during the search; check its power, and run the command again"),
            }
        }
    }

    pub fn solve(
        &mut self,
        instance: &Instance,
        request: &Request,
        start: Option<&Routes>,
    ) -> Result<(Routes, SearchSummary)> {
        let (selection, settings) =
            (Selection::whole(instance), request.settings_for_a_unit(Task::Solve, instance, instance.customers.len())?);
        self.upload(instance, &selection)?;
        self.require(&settings)?;
        for (vehicle, route) in start.into_iter().flatten().enumerate() {
            self.set_route(vehicle, &selection.numbers(route))?;
        }
        let (began, budget) = (Instant::now(), settings.budget());
        self.link.tell(&Message::Solve(settings))?;
        let answer = self.finish(|micros, iterations| {
            request.report(share_spent(budget, micros, iterations), Stage::Searching { best_cost: None })
        })?;
        Ok((answer.places(&selection)?, answer.summary(request, began, self.erased)))
    }

    /// Puts the unit on the one vehicle of the day that it holds, at the start of `route`.
    pub fn drive(&mut self, route: &[u16], settings: Settings, min_gain_percent: f32) -> Result<()> {
        self.require(&settings)?;
        self.set_route(0, route)?;
        self.told = Told::default();
        self.link.tell(&Message::Drive { vehicle: 0, settings, min_gain_percent })
    }

    /// Tells the unit what is new since the drive began or the last question, upon which it re-plans by itself.
    pub fn answer(&mut self, question: &Question) -> Result<Answer> {
        let is_new = |event: &Event| matches!(event, Event::CoolingRestored { .. });
        ensure!(
            !question.events.iter().any(is_new) || self.link.capabilities()?.is_some(),
            "the unit's firmware does not know cooling_restored; update it, or re-plan without `device` or `port`"
        );
        let (events, limit, told) = (&question.events, usize::from(self.info.events), &self.told);
        ensure!(
            events.len() <= limit,
            "{} events bear on this truck, and the unit holds {limit}; leave out some",
            events.len()
        );
        let mut updates = Vec::new();
        if self.has_rules() {
            let Question { trip: number, departed, first_departed, breaks_taken, .. } = *question;
            updates.extend([Update::Trip { number, departed, first_departed }, Update::BreaksTaken(breaks_taken)]);
        }
        updates.extend(question.served[told.served..].iter().map(|&stop| Update::Served(stop)));
        updates.extend(
            (question.extra_openings != told.extra_openings).then_some(Update::ExtraOpenings(question.extra_openings)),
        );
        updates.extend(self.news_of(events));
        for (first, part) in (0..).step_by(16).zip(question.minutes_to.iter().flat_map(|minutes| minutes.chunks(16))) {
            updates.push(Update::MinutesTo {
                first,
                minutes: std::array::from_fn(|index| part.get(index).copied().unwrap_or(CLOSED)),
            });
        }
        let last = updates.pop().unwrap_or(Update::Delay);
        for (update, more_follows) in updates.into_iter().map(|update| (update, true)).chain([(last, false)]) {
            self.link.tell(&Message::Report { now: question.now, update, more_follows })?;
        }
        (self.told.served, self.told.extra_openings) = (question.served.len(), question.extra_openings);
        self.finish(|_, _| {})
    }

    /// The updates that give the unit these events. It is taken to be sent them.
    pub(super) fn news_of(&mut self, events: &[Event]) -> Vec<Update> {
        let told = std::mem::replace(&mut self.told.events, events.into());
        let known = told.iter().zip(events).take_while(|(old, new)| old == new).count();
        let new = (0..).zip(events).skip(known).map(|(number, &event)| Update::Event { number, event });
        (known < told.len()).then_some(Update::KeepEvents(known as u8)).into_iter().chain(new).collect()
    }

    pub(super) fn best(&mut self) -> Result<Answer> {
        self.link.ask(&Message::Best, Answer::read)
    }

    /// The route by which to serve what remains. The unit gets only those stops, so the fleet may be of any size.
    pub fn replan(&mut self, replanning: &Replanning, request: &Request) -> Result<(Vec<usize>, SearchSummary)> {
        let Replanning { instance, selection, question, stops } = replanning;
        self.upload(instance, selection)?;
        let settings = request.settings_for_a_unit(Task::Replan, instance, *stops)?;
        self.drive(&question.route, settings, question.min_gain_percent)?;
        let began = Instant::now();
        let answer = self.answer(question)?;
        Ok((answer.places(selection)?.concat(), answer.summary(request, began, self.erased)))
    }
}

impl Answer {
    fn read(reply: Reply) -> Option<Self> {
        let Reply::Outcome(outcome) = reply else { return None };
        let count = outcome.routes.split_inclusive(|&stop| stop == 0).count() as u16;
        Some(Self {
            routes: (0..count).map(|number| outcome.route(number).collect()).collect(),
            is_searching: outcome.searching,
            has_score: outcome.score.is_some(),
            iterations: outcome.iterations,
            work: UnitWork {
                steps: outcome.steps,
                microseconds: outcome.microseconds,
                longest_step_microseconds: outcome.longest_step_microseconds,
                stack_bytes: outcome.stack_bytes,
                lowered_population: outcome.lowered_population,
                saved: outcome.saved,
            },
        })
    }

    /// The routes in the instance's own numbers.
    pub fn places(&self, selection: &Selection) -> Result<Routes> {
        let is_known = |&stop: &u16| usize::from(stop) <= selection.customers().len();
        let fits = self.routes.len() == selection.vehicles.len() && self.routes.iter().flatten().all(is_known);
        ensure!(fits, "the unit answered with the plan of another day; check that nothing else is using it");
        Ok(self.routes.iter().map(|route| selection.originals(route.iter().copied())).collect())
    }

    fn summary(self, request: &Request, began: Instant, erased_records: usize) -> SearchSummary {
        SearchSummary { device: Some(self.work), erased_records, ..SearchSummary::new(request, self.iterations, began) }
    }
}
