//! Feeding a unit's tracker, and reading its records.

use anyhow::{Context, Result, ensure};
use freshroute_core::profile::{EVENTS, UNIT};
use freshroute_core::protocol::{Refusal, Reply, Request};
use freshroute_core::track::{
    Advice, CURVES, Climate, Delivery, Excursion, Item, Keeping, Position, Reading, Record, Setup, Status, Time,
};
use freshroute_core::{Algorithm, Budget, Settings};

use super::Session;
use crate::engine::{Question, Selection};
use crate::model::{Event, Instance, Place, ShelfLife, Situation, TripReport, clock, route_of, stops};

/// So many readings fit a frame.
const BATCH: usize = 14;
/// A tracker advises less often than this, so a batch that spans no more has one piece of advice at most.
const BATCH_SECONDS: u32 = 120;
/// Of a re-plan, for each stop of the truck, without and with the rules of a working day.
const ITERATIONS_A_STOP: [u64; 2] = [20, 4];
const MIN_GAIN_PERCENT: f32 = 0.1;

/// Which sensors a truck has.
#[derive(Clone, Copy, Debug)]
pub struct Sensing {
    pub has_receiver: bool,
    pub has_door_switch: bool,
    /// In seconds, for the receiver's times.
    pub utc_offset: i32,
}

impl Sensing {
    pub const RECEIVER: Self = Self { has_receiver: true, has_door_switch: false, utc_offset: 0 };
}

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
    /// The unit's peak.
    pub stack_bytes: u32,
}

/// A unit that is following one truck's day.
pub struct TrackedTruck {
    session: Session,
    selection: Selection,
    setup: Setup,
    unsent: Vec<(u32, Reading)>,
    pub advice: Vec<Advised>,
}

impl Records {
    /// A delivery as the goods of one compartment went through it.
    pub fn as_carried_in(&self, compartment: usize, delivery: &Delivery) -> Delivery {
        let mut further =
            compartment.checked_sub(1).and_then(|own| self.further_deliveries.get(own)).into_iter().flatten();
        *further.find(|one| one.customer == delivery.customer).unwrap_or(delivery)
    }
}

impl ShelfLife {
    pub fn keeping(self) -> Keeping {
        Keeping::new(self.rate(0.0).min(1e12) as f32, self.q10 as f32)
    }
}

/// The values of Q10 themselves, or where there are too many, some from the lowest to the highest.
fn curves(mut values: Vec<f32>) -> Option<[f32; CURVES]> {
    values.sort_by(f32::total_cmp);
    values.dedup();
    let last = values.len().checked_sub(1)?;
    Some(std::array::from_fn(|curve| values[if last < CURVES { curve.min(last) } else { curve * last / (CURVES - 1) }]))
}

fn setup(instance: &Instance, selection: &Selection, first_trip: &TripReport, sensing: Sensing) -> Setup {
    let (whole, mut setup) =
        (instance.type_of(first_trip.vehicle()), Setup::new((60.0 * first_trip.outset.now).round() as u32));
    let ordered = selection.customers().iter().flat_map(|&place| instance.customer(place).ordered());
    let q10 = ordered.filter_map(|product| Some(instance.products[product].shelf_life?.q10 as f32));
    setup.q10 = curves(q10.collect()).unwrap_or(setup.q10);
    for (keeping, &product) in setup.products.iter_mut().zip(&selection.limited_products) {
        *keeping = instance.products[product].shelf_life.map(ShelfLife::keeping);
    }
    let mut climates = whole
        .all_compartments()
        .iter()
        .map(|own| Climate::new(own.usual_celsius(instance.outside_celsius) as f32, own.refrigerated));
    if let Some(first) = climates.next() {
        (setup.celsius, setup.is_cooled) = (first.celsius, first.is_cooled);
    }
    setup.further_compartments = std::array::from_fn(|_| climates.next());
    (setup.forecast_type, setup.date) = (Some(1), instance.date.as_deref().and_then(clock::days_since_1970));
    (setup.has_receiver, setup.has_door_switch) = (sensing.has_receiver, sensing.has_door_switch);
    setup.utc_offset = sensing.utc_offset;
    setup
}

fn positions(instance: &Instance, selection: &Selection, setup: &Setup) -> Vec<Position> {
    selection
        .places
        .iter()
        .filter_map(|&place| instance.place(place)?.position())
        .filter(|_| setup.has_receiver)
        .collect()
}

impl TrackedTruck {
    /// Refuses a truck that no tracker can follow. `trips` are its own, and not none.
    pub fn require_fit(instance: &Instance, trips: &[TripReport], sensing: Sensing) -> Result<()> {
        let (id, route) = (&trips[0].outset.truck().id, route_of(trips));
        let count = stops(&route).count();
        ensure!(
            count <= UNIT.customers.into(),
            "{id} has {count} stops, and a tracker follows up to {}; split its day",
            UNIT.customers
        );
        let lacks_degrees = |&place: &usize| instance.place(place).and_then(Place::position).is_none();
        match stops(&route)
            .chain([instance.home(trips[0].vehicle())])
            .find(lacks_degrees)
            .filter(|_| sensing.has_receiver)
        {
            Some(place) => anyhow::bail!(
                "{:?} has no lat and lon, which positions need; give every place of {id} its own",
                instance.place_id(place)
            ),
            None => Ok(()),
        }
    }

    /// Gives a unit the day of the truck whose `trips` these are, once they [fit](Self::require_fit).
    pub fn begin(
        session: Session,
        instance: &Instance,
        trips: &[TripReport],
        sensing: Sensing,
        seed: u64,
    ) -> Result<Self> {
        let mut truck = Self::new(session, instance, trips, sensing)?;
        let Self { session, selection, setup, .. } = &mut truck;
        session.upload(instance, selection)?;
        let iterations =
            ITERATIONS_A_STOP[usize::from(session.has_rules())] * selection.customers().len().max(16) as u64;
        let settings = Settings::new(Algorithm::Lns, seed, Budget::Iterations(iterations));
        session.drive(&selection.numbers(&route_of(trips)), settings, MIN_GAIN_PERCENT)?;
        for (number, position) in (0..).zip(positions(instance, selection, setup)) {
            session.link.tell(&Request::Place { number, position })?;
        }
        session.link.tell(&Request::Track(*setup))?;
        Ok(truck)
    }

    /// Joins a unit that is following this truck already, and changes nothing there.
    pub fn resume(session: Session, instance: &Instance, trips: &[TripReport]) -> Result<Self> {
        let mut truck = Self::new(session, instance, trips, Sensing::RECEIVER)?;
        let read = |reply: Reply| match reply {
            Reply::Record(Record::Setup(setup)) => Some(Some(setup)),
            Reply::Refused(Refusal::OutOfOrder) => Some(None),
            _ => None,
        };
        let setup = truck.session.link.ask(&Request::Recall(Item::Setup), read)?;
        let setup = setup.context("the unit is not following a day; give it one with `start`")?;
        let places = truck.list(Item::Place, |record| if let Record::Place(at) = record { Some(at) } else { None })?;
        ensure!(
            setup.departs == truck.setup.departs && places == positions(instance, &truck.selection, &setup),
            "the unit is following another truck or day; check `vehicle` and the plan"
        );
        Ok(Self { setup, ..truck })
    }

    fn new(mut session: Session, instance: &Instance, trips: &[TripReport], sensing: Sensing) -> Result<Self> {
        ensure!(
            session.link.capabilities()?.is_some_and(|unit| unit.has_tracker),
            "the unit's firmware has no tracker; give it the build \"truck\" or \"full\", or leave out `device` or `port`"
        );
        let selection = Selection::for_tracking(instance, trips[0].vehicle(), &route_of(trips));
        let setup = setup(instance, &selection, &trips[0], sensing);
        Ok(Self { session, selection, setup, unsent: Vec::new(), advice: Vec::new() })
    }

    pub fn compartments(&self) -> usize {
        1 + self.setup.further_compartments.iter().flatten().count()
    }

    /// The tracker's number for a customer.
    pub fn number(&self, place: usize) -> Option<u16> {
        self.selection.place(place)
    }

    /// A reading at a time of the day's clock. It is sent with the next few.
    pub fn sense(&mut self, at: u32, reading: Reading) -> Result<()> {
        if self.unsent.len() == BATCH || self.unsent.first().is_some_and(|&(first, _)| at > first + BATCH_SECONDS) {
            self.flush()?;
        }
        self.unsent.push((at, reading));
        Ok(())
    }

    /// Sends the readings so far, and then those `events` of roads and customers that are new to it.
    pub fn tell(&mut self, instance: &Instance, situation: &Situation, events: Vec<Event>) -> Result<()> {
        self.flush()?;
        let known = Situation { events, ..situation.clone() };
        let mut question = Question::new(instance, &self.selection, &known, [&[], &[]], 0.0);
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
        Ok(self.session.best()?.places(&self.selection)?.concat())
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
        let place = |number: u8| self.selection.customers().get(usize::from(number).checked_sub(1)?).copied();
        let all = numbered.into_iter().map(|(number, one)| Some((place(number)?, one))).collect::<Option<_>>();
        all.context("the unit answered about another day; check that nothing else is using it")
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
        let (status, deliveries, arrivals) = (self.flush()?, self.deliveries()?, self.arrivals()?);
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
        let Self { setup, advice, .. } = self;
        Ok(Records {
            setup,
            status,
            deliveries,
            further_deliveries,
            excursions,
            has_probe,
            arrivals,
            advice,
            stack_bytes,
        })
    }
}
