//! Sending manifests and reading statuses through an MQTT broker.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::unit::no_unit;
use super::{Day, Manifests, Solver, attempt};
use crate::broker::{Address, Connection, Modem, RETAINED_WITHIN, Topic};
use crate::diagnostics::{Error, ErrorKind};
use crate::input::Input;

/// An MQTT 5 broker, which keeps each truck's last manifest and status. It is connected to for each call.
#[derive(Clone, Debug)]
#[must_use]
pub struct Broker(Address);

/// How to stand in for a truck's modem.
#[derive(Clone, Debug)]
#[must_use]
pub struct Relay {
    broker: Broker,
    vehicle: String,
    every: Duration,
    is_once: bool,
}

impl Broker {
    /// `mqtts://LOGIN@HOST[:PORT]/FLEET`, or `mqtt://` without TLS. The login may be left out, and the fleet is `default`
    /// if it is.
    pub fn new(url: &str) -> Result<Self, Error> {
        Address::parse(url).map(Self).map_err(Error::usage)
    }

    /// That of the login.
    pub fn password(mut self, password: impl Into<String>) -> Self {
        self.0.password = Some(password.into());
        self
    }

    /// Trusts the authorities in this PEM file in place of the system's.
    pub fn authority(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.authority = Some(path.into());
        self
    }

    /// Returns when the broker has them all. After an error, publishing them again does no harm.
    pub fn publish(&self, manifests: &Manifests) -> Result<(), Error> {
        self.connected(|broker| {
            manifests
                .all()
                .iter()
                .try_for_each(|one| broker.publish(&self.0.topic(one.vehicle(), Topic::Manifest), one.bytes()))
        })
    }

    /// The last status of each of the day's trucks that has one, for [`Solver::replan_with`]. It is an error if none has.
    pub fn statuses(&self, day: &Day) -> Result<Vec<Input>, Error> {
        let topics = Vec::from_iter(day.instance().vehicles.iter().map(|truck| self.0.topic(&truck.id, Topic::Status)));
        self.connected(|broker| {
            broker.subscribe(&topics)?;
            let (mut latest, mut last_new) = (BTreeMap::new(), Instant::now());
            // Trucks that keep publishing must not keep this waiting for one that has no status.
            while latest.len() < topics.len()
                && let Some(message) = broker.receive(RETAINED_WITHIN.saturating_sub(last_new.elapsed()))?
            {
                if latest.insert(message.topic, message.bytes).is_none() {
                    last_new = Instant::now();
                }
            }
            let first = topics.first().map_or("", String::as_str);
            anyhow::ensure!(
                !latest.is_empty(),
                "{} has no status of any truck, such as {first}; check the fleet in its address, and that this login may read them",
                self.0
            );
            Ok(latest.into_iter().map(|(topic, bytes)| Input::bytes(topic, bytes)).collect())
        })
    }

    fn connected<T>(&self, work: impl FnOnce(&mut Connection) -> anyhow::Result<T>) -> Result<T, Error> {
        Connection::open(&self.0)
            .and_then(|mut broker| work(&mut broker))
            .map_err(|error| Error::gathered(error, ErrorKind::Device))
    }
}

impl Relay {
    /// For the unit in the truck with this id.
    pub fn new(broker: Broker, vehicle: impl Into<String>) -> Self {
        Self { broker, vehicle: vehicle.into(), every: Duration::from_secs(60), is_once: false }
    }

    /// How often the status is published, which is each minute by default. A delivery, a new order of stops and a new manifest
    /// are published at once.
    pub fn every(self, every: Duration) -> Self {
        Self { every, ..self }
    }

    /// Hands over the manifest that the broker has, publishes the status, and ends.
    pub fn once(self) -> Self {
        Self { is_once: true, ..self }
    }
}

impl Solver {
    /// Passes manifests to its [device](Self::device) and statuses back, until its [monitor](Self::monitor) stops it. `say`
    /// hears a line about each. A broker that is out of reach is tried again, and one that refuses the login is an error.
    pub fn relay(&self, relay: &Relay, mut say: impl FnMut(&str)) -> Result<(), Error> {
        attempt(Vec::new(), |_| {
            self.on_device(|unit| {
                let (unit, address, vehicle) = (unit.ok_or_else(no_unit)?, &relay.broker.0, &*relay.vehicle);
                let mut modem = Modem { unit, address, vehicle, monitor: &*self.monitor, say: &mut say };
                if relay.is_once { modem.exchange() } else { modem.run(relay.every) }
            })
        })
    }
}
