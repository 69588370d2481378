//! Feeding a unit's tracker, and reading its records.

use anyhow::{Context, Result, ensure};
use freshroute_core::office::Verdict;
use freshroute_core::profile::EVENTS;
use freshroute_core::protocol::{Refusal, Reply, Request};
use freshroute_core::track::{Advice, Delivery, Excursion, Item, Reading, Record, Setup, Status, Time};
use freshroute_core::{Algorithm, Budget, DEPOT, Settings};

use super::{Session, Standing};
use crate::diagnostics::Warning;
use crate::engine::{Briefing, Buffers, MIN_GAIN_PERCENT, Question};
use crate::model::{Event, RELOAD, Situation, TruckStatus, stops};

/// So many readings fit a frame.
const BATCH: usize = 14;
/// A tracker advises less often than this, so a batch that spans no more has one piece of advice at most.
const BATCH_SECONDS: u32 = 120;

/// A piece of advice, and the order of places that it gives.
#[derive(Clone, Debug)]
pub struct Advised {
    pub advice: Advice,
    pub order: Vec<usize>,
}

/// All that a tracker has to tell.
#[derive(Clone, Debug)]
pub struct Records {
    pub setup: Setup,
    pub status: Status,
    /// Each with its place.
    pub deliveries: Vec<(usize, Delivery)>,
    /// For each compartment after the first, the same with its own openings and exposure.
    further_deliveries: Vec<Vec<Delivery>>,
    /// In order of time, each with its compartment.
    pub excursions: Vec<(usize, Excursion)>,
    /// Whether any compartment has a reading now.
    pub has_probe: bool,
    /// Places and times, in the order now advised.
    pub arrivals: Vec<(usize, u32)>,
    pub advice: Vec<Advised>,
    /// Those that the unit has served or is to, with any that it has given up.
    pub stops: Vec<usize>,
    /// `None` where it follows no manifest.
    pub status_bytes: Option<Vec<u8>>,
    pub warning: Option<Warning>,
    /// The unit's peak.
    pub stack_bytes: u32,
}

/// A unit that is following one truck's day.
pub struct TrackedTruck<'a> {
    session: Session,
    /// What it was first given.
    briefing: Briefing<'a>,
    /// The places of the unit's customers, from 1. A revision changes them.
    customers: Vec<usize>,
    setup: Setup,
    unsent: Vec<(u32, Reading)>,
    pub advice: Vec<Advised>,
}

impl Records {
    /// A delivery as the goods of one compartment went through it.
    pub fn as_carried_in(&self, compartment: usize, delivery: &Delivery) -> Delivery {
        let mut further =
            compartment.checked_sub(1).and_then(|own| self.further_deliveries.get(own)).into_iter().flatten();
        *further.find(|one| (one.customer, one.arrives) == (delivery.customer, delivery.arrives)).unwrap_or(delivery)
    }
}

impl<'a> TrackedTruck<'a> {
    /// Gives a unit its day, as the manifest with this `number` if it takes those. With `afresh`, or for another truck or
    /// date than its own, it loses its records.
    pub fn begin(session: Session, briefing: Briefing<'a>, number: u64, afresh: bool) -> Result<Self> {
        let (mut truck, mut tables) = (Self::new(session, briefing)?, Buffers::default());
        let Self { session, briefing, .. } = &mut truck;
        let (problem, shape, label) =
            (briefing.problem(&mut tables)?, briefing.selection.shape(), briefing.label(number));
        let standing = session.status()?;
        if let Standing::Unable = standing {
            session.upload_problem(&problem, shape)?;
            let budget = Budget::Iterations(briefing.iterations(&problem).into());
            let settings = Settings::new(Algorithm::Lns, briefing.seed.unwrap_or(0), budget);
            session.drive(&briefing.selection.numbers(&briefing.route), settings, MIN_GAIN_PERCENT)?;
            for (number, position) in (0..).zip(briefing.positions()) {
                session.link.tell(&Request::Place { number, position })?;
            }
            session.link.tell(&Request::Track(briefing.setup))?;
            return Ok(truck);
        }
        session.admit(&problem, shape)?;
        if afresh || standing.label().is_none_or(|own| (own.vehicle, own.date) != (label.vehicle, label.date)) {
            session.clear()?;
        }
        let manifest = briefing.manifest(number)?;
        let verdict = truck.hand_over(&manifest)??;
        ensure!(
            verdict != Verdict::Outdated,
            "the unit follows a later plan of this day; give that plan, or `end_day` first"
        );
        Ok(truck)
    }

    /// Joins a unit that is following this truck already, and changes nothing there.
    pub fn resume(session: Session, briefing: Briefing<'a>) -> Result<Self> {
        const ANOTHER: &str = "the unit is following another truck or day; check `vehicle` and the plan";
        let mut truck = Self::new(session, briefing)?;
        let read = |reply: Reply| match reply {
            Reply::Record(Record::Setup(setup)) => Some(Some(setup)),
            Reply::Refused(Refusal::OutOfOrder) => Some(None),
            _ => None,
        };
        let setup = truck.session.link.ask(&Request::Recall(Item::Setup), read)?;
        truck.setup = setup.context("the unit is not following a day; give it one with `start`")?;
        if let Some(label) = truck.session.status()?.label() {
            let (own, date) = (truck.briefing.label(0), truck.briefing.setup.date);
            ensure!(label.vehicle == own.vehicle && date.is_none_or(|date| date == label.date), ANOTHER);
            return truck.learn_its_stops().context(ANOTHER).map(|()| truck);
        }
        let places = truck.list(Item::Place, |record| if let Record::Place(at) = record { Some(at) } else { None })?;
        let is_there = places == truck.briefing.positions() || !truck.setup.has_receiver;
        ensure!(truck.setup.departs == truck.briefing.setup.departs && is_there, ANOTHER);
        Ok(truck)
    }

    fn new(mut session: Session, briefing: Briefing<'a>) -> Result<Self> {
        ensure!(
            session.link.capabilities()?.is_some_and(|unit| unit.has_tracker),
            "the unit's firmware has no tracker; give it the build \"truck\" or \"full\", or leave out `device` or `port`"
        );
        let (customers, setup) = (briefing.selection.customers().into(), briefing.setup);
        Ok(Self { session, briefing, customers, setup, unsent: Vec::new(), advice: Vec::new() })
    }

    /// After the readings so far. The inner error is the unit's refusal.
    pub fn hand_over(&mut self, manifest: &[u8]) -> Result<Result<Verdict>> {
        if !self.unsent.is_empty() {
            self.flush()?;
        }
        let verdict = self.session.offer(manifest)?;
        if verdict.is_ok() {
            self.learn_its_stops()?;
        }
        Ok(verdict)
    }

    fn learn_its_stops(&mut self) -> Result<()> {
        self.customers =
            self.session.stops()?.iter().map(|stop| self.briefing.ids.place(stop.id)).collect::<Result<_>>()?;
        if let Record::Setup(setup) = self.recall(Item::Setup)? {
            self.setup = setup;
        }
        Ok(())
    }

    /// After the readings so far; `None` where the unit follows no manifest.
    pub fn status(&mut self) -> Result<Option<Vec<u8>>> {
        self.flush()?;
        Ok(if let Standing::Status(bytes) = self.session.status()? { Some(bytes) } else { None })
    }

    pub fn date(&self) -> u16 {
        self.briefing.date
    }

    /// The stops of its revision that it takes to be served.
    pub fn recorded(&mut self) -> Result<Vec<usize>> {
        Ok(self.deliveries()?.into_iter().map(|one| one.0).collect())
    }

    pub fn compartments(&self) -> usize {
        1 + self.setup.further_compartments.iter().flatten().count()
    }

    /// The tracker's number for a customer.
    pub fn number(&self, place: usize) -> Option<u16> {
        self.customers.iter().position(|&other| other == place).map(|index| index as u16 + 1)
    }

    /// A reading at a time of the day's clock. It is sent with the next few.
    pub fn sense(&mut self, at: u32, reading: Reading) -> Result<()> {
        if self.unsent.len() == BATCH || self.unsent.first().is_some_and(|&(first, _)| at > first + BATCH_SECONDS) {
            self.flush()?;
        }
        self.unsent.push((at, reading));
        Ok(())
    }

    /// Sends the readings so far, and then those `events` of roads and customers that are new to it. It must have had no revision.
    pub fn tell(&mut self, situation: &Situation, events: Vec<Event>) -> Result<()> {
        self.flush()?;
        let known = Situation { events, ..situation.clone() };
        let mut question = Question::new(self.briefing.instance, &self.briefing.selection, &known, [&[], &[]], 0.0);
        question.events.truncate(EVENTS);
        self.report(question.now, &question.events)
    }

    fn report(&mut self, now: f32, events: &[freshroute_core::Event]) -> Result<()> {
        // It decides for itself when to re-plan.
        self.session
            .news_of(events)
            .into_iter()
            .try_for_each(|update| self.session.link.tell(&Request::Report { now, update, more_follows: true }))
    }

    /// Cuts the power of a unit in this process, after the readings so far. It starts again `at` that second.
    pub fn restart(&mut self, at: u32) -> Result<()> {
        self.flush()?;
        let events = self.session.restart();
        self.report(at as f32 / 60.0, &events)
    }

    /// What it advises for the rest of the day, with its reloads.
    pub fn route(&mut self) -> Result<Vec<usize>> {
        self.flush()?;
        let route = self.session.best()?.routes.concat().into_iter();
        route.map(|stop| if stop == DEPOT { Ok(RELOAD) } else { self.place(stop) }).collect()
    }

    fn flush(&mut self) -> Result<Status> {
        let readings = Vec::from_iter(self.unsent.drain(..).map(|(at, reading)| (Time::Local(at), reading)));
        self.send(&readings)
    }

    /// At once. They must fit a frame.
    pub fn send(&mut self, readings: &[(Time, Reading)]) -> Result<Status> {
        let bytes = readings.iter().try_fold(Vec::new(), |bytes, reading| postcard::to_extend(reading, bytes))?;
        let read = |reply: Reply| if let Reply::Record(Record::Status(status)) = reply { Some(status) } else { None };
        let status = self.session.link.ask(&Request::Readings(&bytes), read)?;
        if let Some(advice) =
            status.advice.filter(|advice| self.advice.last().is_none_or(|last| last.advice != *advice))
        {
            // Stops that were served in the same batch, after the advice, were the first of its order.
            let since = self
                .deliveries()?
                .into_iter()
                .filter(|(_, delivery)| delivery.arrives > advice.at)
                .map(|(place, _)| place);
            let order = since.chain(self.arrivals()?.into_iter().map(|(place, _)| place)).collect();
            self.advice.push(Advised { advice, order });
        }
        Ok(status)
    }

    fn recall(&mut self, item: Item) -> Result<Record> {
        let record = |reply: Reply| if let Reply::Record(record) = reply { Some(record) } else { None };
        self.session.link.ask(&Request::Recall(item), record)
    }

    /// The items from 0 on, as long as `read` accepts their records.
    fn list<T>(&mut self, item: impl Fn(u8) -> Item, read: impl Fn(Record) -> Option<T>) -> Result<Vec<T>> {
        let mut all = Vec::new();
        for number in 0..=u8::MAX {
            let Some(one) = read(self.recall(item(number))?) else { break };
            all.push(one);
        }
        Ok(all)
    }

    fn with_places<T>(&self, numbered: Vec<(u8, T)>) -> Result<Vec<(usize, T)>> {
        numbered.into_iter().map(|(number, one)| Ok((self.place(number.into())?, one))).collect()
    }

    fn place(&self, number: u16) -> Result<usize> {
        let place = self.customers.get(usize::from(number).wrapping_sub(1)).copied();
        place.context("the unit answered about another day; check that nothing else is using it")
    }

    fn deliveries(&mut self) -> Result<Vec<(usize, Delivery)>> {
        let all = self.list(Item::Delivery, |record| {
            if let Record::Delivery(one) = record { Some((one.customer, one)) } else { None }
        })?;
        self.with_places(all)
    }

    fn arrivals(&mut self) -> Result<Vec<(usize, u32)>> {
        let all = self.list(Item::Arrival, |record| {
            if let Record::Arrival { customer, at } = record { Some((customer, at)) } else { None }
        })?;
        self.with_places(all)
    }

    pub fn finish(mut self) -> Result<Records> {
        let (status, mut deliveries, arrivals) = (self.flush()?, self.deliveries()?, self.arrivals()?);
        let excursion = |record| if let Record::Excursion(one) = record { Some(one) } else { None };
        let mut excursions = Vec::from_iter(self.list(Item::Excursion, excursion)?.into_iter().map(|one| (0, one)));
        let (mut further_deliveries, mut has_probe) = (Vec::new(), status.celsius.is_some());
        for compartment in (1..).zip(self.setup.further_compartments).filter_map(|(own, is)| is.map(|_| own)) {
            let own = self.list(|number| Item::ExcursionIn { compartment, number }, excursion)?;
            excursions.extend(own.into_iter().map(|one| (compartment.into(), one)));
            let delivery = |record| if let Record::Delivery(one) = record { Some(one) } else { None };
            further_deliveries.push(self.list(|number| Item::DeliveryFrom { compartment, number }, delivery)?);
            has_probe |= matches!(self.recall(Item::Compartment(compartment))?, Record::Compartment(own) if own.celsius.is_some());
        }
        excursions.sort_by_key(|(_, one)| one.from);
        let stack_bytes = self.session.best()?.work.stack_bytes;
        let (status_bytes, mut own_stops) = (self.status()?, Vec::from_iter(stops(&self.briefing.route)));
        if let Some(bytes) = &status_bytes {
            let told = TruckStatus::read(bytes, self.briefing.instance, &self.briefing.ids)?;
            // A revision has left these customers out, so the status alone has their records.
            let is_earlier = |place, at| !deliveries.iter().any(|(other, one)| (*other, one.arrives) == (place, at));
            for one in Vec::from_iter(told.deliveries.iter().filter(|one| is_earlier(one.place, one.handover.arrives)))
            {
                let carried = |compartment| one.handover.delivery(compartment, one.departed, &self.setup);
                (1..).zip(&mut further_deliveries).for_each(|(compartment, all)| all.push(carried(compartment)));
                deliveries.insert(
                    deliveries.partition_point(|other| other.1.arrives < one.handover.arrives),
                    (one.place, carried(0)),
                );
            }
            let served = told.deliveries.iter().map(|one| one.place);
            own_stops = served
                .chain(stops(&told.route))
                .chain(told.given_up.iter().map(|one| one.0).filter(|place| self.customers.contains(place)))
                .collect();
        }
        let (warning, Self { setup, advice, .. }) = (self.session.warning(), self);
        Ok(Records {
            setup,
            status,
            deliveries,
            further_deliveries,
            excursions,
            has_probe,
            arrivals,
            advice,
            stops: own_stops,
            status_bytes,
            warning,
            stack_bytes,
        })
    }
}
