//! One truck's day as its unit is given it.

use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Result, bail, ensure};
use freshroute_core::Problem;
use freshroute_core::office::{Label, Manifest, Name, Revision, Stop};
use freshroute_core::profile::UNIT;
use freshroute_core::track::{CURVES, Climate, Keeping, Position, Setup};

use super::compile::compile_with;
use super::{Buffers, Selection};
use crate::model::{
    Event, Instance, Loads, Place, RELOAD, ShelfLife, State, StopIds, TruckDay, clock, count, stops, trips,
};

/// Of a re-plan, for each stop of the truck, without and with the rules of a working day.
const ITERATIONS_A_STOP: [u32; 2] = [20, 4];
pub const MIN_GAIN_PERCENT: f32 = 0.1;
const MOST_STOPS: usize = UNIT.customers as usize;

/// What a truck has, and how it is to follow its day.
#[derive(Clone, Copy, Debug)]
pub struct Sensing {
    pub has_receiver: bool,
    pub has_door_switch: bool,
    /// In seconds, for the receiver's times.
    pub utc_offset: i32,
    /// Of its re-plans; `None` where it is to make none.
    pub seed: Option<u64>,
}

impl Sensing {
    pub const RECEIVER: Self = Self { has_receiver: true, has_door_switch: false, utc_offset: 0, seed: Some(1) };
}

pub struct Briefing<'a> {
    pub instance: &'a Instance,
    pub vehicle: usize,
    pub selection: Selection,
    pub ids: StopIds,
    /// The whole day. A trip that is left out because it is over is empty.
    pub route: Vec<usize>,
    pub setup: Setup,
    pub seed: Option<u64>,
    /// The later trips that a unit has no room for yet.
    pub held_back: usize,
    /// Only the events of roads and customers.
    known: State,
    /// The time of its plan, in seconds.
    as_of: u32,
    /// In days since 1970. A day without a date is today's.
    pub date: u16,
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

fn setup(instance: &Instance, selection: &Selection, departs: f64, sensing: Sensing) -> Setup {
    let (kind, mut setup) = (instance.type_of(selection.vehicles[0]), Setup::new(clock::seconds(departs)));
    // A truck that has no stop yet may be given any.
    let own = Some(selection.customers().to_vec()).filter(|own| !own.is_empty());
    let ordered = own
        .unwrap_or_else(|| instance.customer_places().collect())
        .into_iter()
        .flat_map(|place| instance.customer(place).ordered());
    let q10 = ordered.filter_map(|product| Some(instance.products[product].shelf_life?.q10 as f32));
    setup.q10 = curves(q10.collect()).unwrap_or(setup.q10);
    for (keeping, &product) in setup.products.iter_mut().zip(&selection.limited_products) {
        *keeping = instance.products[product].shelf_life.map(ShelfLife::keeping);
    }
    let compartments = kind.all_compartments().iter();
    let mut climates =
        compartments.map(|own| Climate::new(own.usual_celsius(instance.outside_celsius) as f32, own.refrigerated));
    if let Some(first) = climates.next() {
        (setup.celsius, setup.is_cooled) = (first.celsius, first.is_cooled);
    }
    setup.further_compartments = std::array::from_fn(|_| climates.next());
    (setup.forecast_type, setup.date) = (Some(1), instance.date.as_deref().and_then(clock::days_since_1970));
    (setup.has_receiver, setup.has_door_switch) = (sensing.has_receiver, sensing.has_door_switch);
    setup.utc_offset = sensing.utc_offset;
    setup
}

/// The trips of a truck's whole day that a unit has room for, and how many are held back. Those that are over go first.
fn trips_to_send(truck: &TruckDay) -> (Vec<Vec<usize>>, usize) {
    let (this, mut all) = (truck.situation.trip, vec![Vec::new(); truck.situation.trip + 1]);
    for visit in truck.log.iter().filter(|visit| visit.place != RELOAD && visit.failure.is_none()) {
        all[visit.trip.min(this)].push(visit.place);
    }
    let mut ahead = trips(&truck.route).map(Vec::from);
    all[this].extend(ahead.next().unwrap_or_default());
    all.extend(ahead);
    let (whole, is_too_long) = (all.len(), |all: &[Vec<usize>]| all.iter().map(Vec::len).sum::<usize>() > MOST_STOPS);
    for over in 0..this {
        if is_too_long(&all) {
            all[over].clear();
        }
    }
    while is_too_long(&all) && all.len() > this + 1 {
        all.pop();
    }
    let held_back = whole - all.len();
    while all.pop_if(|last| last.is_empty()).is_some() {}
    (all, held_back)
}

/// Since 1970.
pub fn milliseconds_now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as u64)
}

impl<'a> Briefing<'a> {
    /// In `state`, the truck has been given its plan.
    pub fn new(instance: &'a Instance, state: &State, vehicle: usize, sensing: Sensing) -> Result<Self> {
        let (truck, given) = (&state.trucks[vehicle], &instance.vehicles[vehicle]);
        let (trips, held_back) = trips_to_send(truck);
        let (route, id) = (trips.join(&RELOAD), &given.id);
        let number = stops(&route).count();
        ensure!(
            number <= MOST_STOPS,
            "{id} has {number} stops on one trip, and a tracker follows up to {MOST_STOPS}; split that trip"
        );
        // So that the unit goes on knowing that their goods are aboard.
        let listed = Vec::from_iter(stops(&route).chain(truck.left_aboard.iter().copied()).take(MOST_STOPS));
        let lacks_degrees =
            |&place: &usize| sensing.has_receiver && instance.place(place).and_then(Place::position).is_none();
        if let Some(place) = listed.iter().copied().chain([instance.home(vehicle)]).find(lacks_degrees) {
            bail!(
                "{:?} has no lat and lon, which positions need; give every place of {id} its own",
                instance.place_id(place)
            );
        }
        let planned = truck.schedule.departures.first().copied().filter(|_| !truck.route.is_empty());
        let departs = truck.situation.first_departed.or(planned).unwrap_or(given.departs);
        let mut selection = Selection::for_tracking(instance, vehicle, &listed).with_loading(truck.loaded_at.clone());
        if departs > given.last_departure() + 1e-3 {
            selection = selection.leaving_when_it_likes();
        }
        let mut known = State { events: state.events.clone(), only: Some(vehicle), ..State::morning(instance) };
        known.trucks[vehicle].situation.events = truck
            .situation
            .events
            .iter()
            .copied()
            .filter(|event| !matches!(event, Event::CoolingLost { .. }))
            .collect();
        let setup = setup(instance, &selection, departs, sensing);
        let today = (milliseconds_now() / 1000).saturating_add_signed(sensing.utc_offset.into()) / 86_400;
        Ok(Self {
            setup,
            date: setup.date.unwrap_or(today as u16),
            ids: StopIds::new(instance, &state.events)?,
            as_of: state.as_of(),
            seed: sensing.seed,
            instance,
            vehicle,
            selection,
            route,
            held_back,
            known,
        })
    }

    pub fn problem<'b>(&self, tables: &'b mut Buffers) -> Result<Problem<'b>> {
        compile_with(self.instance, &Loads::new(self.instance), &self.selection, Some(&self.known), tables)
    }

    pub fn positions(&self) -> Vec<Position> {
        let places = self.selection.places.iter().filter(|_| self.setup.has_receiver);
        places.filter_map(|&place| self.instance.place(place)?.position()).collect()
    }

    /// Of each of the truck's own re-plans.
    pub fn iterations(&self, problem: &Problem) -> u32 {
        let each = ITERATIONS_A_STOP[usize::from(!problem.rules().is_empty())];
        self.seed.map_or(0, |_| each * self.selection.customers().len().max(16) as u32)
    }

    /// `number` orders the manifests that are made from plans of one time.
    pub fn label(&self, number: u64) -> Label {
        Label::new(&self.instance.vehicles[self.vehicle].id, self.date, Revision { as_of: self.as_of, number })
    }

    pub fn manifest(&self, number: u64) -> Result<Vec<u8>> {
        let (mut tables, mut bytes) = (Buffers::default(), Vec::new());
        let stop = |&place: &usize| Stop::new(self.ids.of(place), Name::new(self.instance.place_name(place)));
        let (stops, problem) =
            (Vec::from_iter(self.selection.customers().iter().map(stop)), self.problem(&mut tables)?);
        let (positions, route) = (self.positions(), self.selection.numbers(&self.route));
        let mut manifest = Manifest::new(self.label(number), &stops, &positions, &route, self.setup);
        (manifest.seed, manifest.iterations) = (self.seed.unwrap_or(0), self.iterations(&problem));
        manifest.min_gain_percent = MIN_GAIN_PERCENT;
        manifest.encode(&problem, |part| bytes.extend(part))?;
        Ok(bytes)
    }

    pub fn warning(&self) -> Option<String> {
        (self.held_back > 0).then(|| {
            format!(
                "{} has more than {MOST_STOPS} stops, so its manifest leaves out its last {}; once a trip is over, re-plan and send it a new one",
                self.instance.vehicles[self.vehicle].id,
                count(self.held_back, "trip")
            )
        })
    }
}
