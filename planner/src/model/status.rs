//! A truck's status, in the day's own numbers.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use freshroute_core::office::{Entry, Handover, Id, MANIFEST_MAGIC, Status};
use freshroute_core::track::Excursion;

use super::{Event, Instance, RELOAD, clock};

/// A later manifest may have replaced an order so much more often than the plan at hand knows.
const FURTHER_REPLACEMENTS: usize = 2;

/// What the units know each order by. New goods for a customer are a new stop to them, since a served one never comes back.
pub struct StopIds {
    by_place: Vec<Id>,
    /// With those of other goods for the same customer.
    places: HashMap<Id, usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Delivered {
    pub place: usize,
    pub trip: usize,
    /// When that left, in seconds.
    pub departed: u32,
    pub handover: Handover,
    /// The office has replaced these goods since.
    pub is_replaced: bool,
}

#[derive(Clone, Debug)]
pub struct TruckStatus {
    pub vehicle: usize,
    pub head: Status,
    /// The last of each compartment.
    pub celsius: Vec<Option<f64>>,
    pub excursions: Vec<Option<Excursion>>,
    /// In order of time.
    pub deliveries: Vec<Delivered>,
    /// What it is still to drive, with its reloads.
    pub route: Vec<usize>,
    /// The minutes to each stop of a trip that has left.
    pub minutes_to: Vec<(usize, f64)>,
    /// Each with whether its goods are aboard.
    pub given_up: Vec<(usize, bool)>,
    pub refused: Vec<usize>,
    pub shut: Option<usize>,
}

impl StopIds {
    pub fn new(instance: &Instance, events: &[Event]) -> Result<Self> {
        let replaced = |customer| events.iter().filter(|&&event| event == Event::Replace { customer }).count();
        let id = |place, times: usize| Id::of(&[instance.place_id(place), &"\n".repeat(times)].concat());
        let by_place = Vec::from_iter((0..instance.places()).map(|place| id(place, replaced(place))));
        let mut places = HashMap::new();
        for place in instance.customer_places() {
            if let Some(other) = places.insert(by_place[place], place) {
                let [one, other] = [place, other].map(|place| instance.place_id(place));
                bail!(
                    "a unit cannot tell the ids {one:?} and {other:?} apart, since they have one checksum; change either"
                );
            }
        }
        for place in instance.customer_places() {
            for times in 0..=replaced(place) + FURTHER_REPLACEMENTS {
                places.entry(id(place, times)).or_insert(place);
            }
        }
        Ok(Self { by_place, places })
    }

    pub fn of(&self, place: usize) -> Id {
        self.by_place[place]
    }

    pub fn place(&self, id: Id) -> Result<usize> {
        self.places.get(&id).copied().context("the truck has a stop that is not in this day; check the day")
    }
}

impl TruckStatus {
    /// The first part of a whole status.
    pub fn head_of(bytes: &[u8]) -> Result<Status> {
        ensure!(
            !bytes.starts_with(&MANIFEST_MAGIC),
            "it is a manifest, and no status; give the file that came from the truck"
        );
        Status::read(bytes, drop).map_err(|error| unreadable(error, "status"))
    }

    pub fn read(bytes: &[u8], instance: &Instance, ids: &StopIds) -> Result<Self> {
        let mut entries = Vec::new();
        let head = Status::read(bytes, |entry| entries.push(entry)).map_err(|error| unreadable(error, "status"))?;
        let vehicle = instance.vehicles.iter().position(|truck| Id::of(&truck.id) == head.label.vehicle);
        let vehicle = vehicle
            .with_context(|| format!("it is of {:?}, which is no truck of this day", head.label.name.as_str()))?;
        let (celsius, excursions, deliveries, route, minutes_to, given_up, refused) = Default::default();
        let mut status =
            Self { vehicle, head, celsius, excursions, deliveries, route, minutes_to, given_up, refused, shut: None };
        let (mut trip, mut departed) = (0, 0);
        // Goods that the office has written off are no longer its concern.
        let current = |id: Id| ids.place(id).map(|place| (ids.of(place) == id).then_some(place));
        for entry in entries {
            match entry {
                Entry::Compartment { decicelsius, last_excursion, .. } => {
                    status.celsius.push(decicelsius.map(|tenths| f64::from(tenths) / 10.0));
                    status.excursions.push(last_excursion);
                }
                Entry::Trip { number, departed: at } => (trip, departed) = (number.into(), at),
                Entry::Delivery(handover) => {
                    let (place, is_replaced) = (ids.place(handover.stop)?, current(handover.stop)?.is_none());
                    status.deliveries.push(Delivered { place, trip, departed, handover, is_replaced });
                }
                Entry::Next { stop, seconds_away, .. } => {
                    let place = current(stop)?;
                    status.route.extend(place);
                    status.minutes_to.extend(place.zip(seconds_away.map(clock::minutes)));
                }
                Entry::Reload => status.route.push(RELOAD),
                Entry::GivenUp { stop, is_aboard } => {
                    status.given_up.extend(current(stop)?.map(|place| (place, is_aboard)))
                }
                Entry::Refused(stop) => status.refused.extend(current(stop)?),
                Entry::Shut(stop) => status.shut = current(stop)?,
                _ => {}
            }
        }
        status.deliveries.sort_by_key(|one| one.handover.arrives);
        Ok(status)
    }

    /// In minutes; `None` before its day has begun.
    pub fn now(&self) -> Option<f64> {
        self.head.now.map(clock::minutes)
    }

    pub fn has_served_on_this_trip(&self) -> bool {
        self.deliveries.last().is_some_and(|last| Some(last.departed) == self.head.departed)
    }

    /// The stops to come whose goods it has.
    pub fn aboard(&self) -> impl Iterator<Item = usize> + Clone {
        self.minutes_to.iter().map(|one| one.0).chain(self.given_up.iter().filter(|one| one.1).map(|one| one.0))
    }
}

/// Why a manifest or a status cannot be read.
pub fn unreadable(error: freshroute_core::Error, kind: &str) -> anyhow::Error {
    match error {
        freshroute_core::Error::UnknownVersion(version) => {
            anyhow::anyhow!("it is a {kind} of version {version}, which a later release wrote; upgrade freshroute")
        }
        _ => anyhow::anyhow!("it is no {kind}, or is damaged or cut off; get it again"),
    }
}
