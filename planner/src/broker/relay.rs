//! Standing in for a truck's modem.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use freshroute_core::office::{Entry, Id, Label, Status};

use super::connection::{RETAINED_WITHIN, Refused};
use super::{Address, Connection, Topic};
use crate::device::Session;
use crate::diagnostics::Error;
use crate::engine::Monitor;
use crate::model::{TruckStatus, unreadable};
use crate::output::unit::{plan_in_words, surprise};

const ASK_EVERY: Duration = Duration::from_secs(1);
const RECONNECT_AFTER: Duration = Duration::from_secs(3);

/// Between one truck's unit and a broker.
pub struct Modem<'a> {
    pub unit: Session,
    pub address: &'a Address,
    pub vehicle: &'a str,
    pub monitor: &'a dyn Monitor,
    pub say: &'a mut dyn FnMut(&str),
}

/// The part of a status whose change cannot wait.
#[derive(PartialEq)]
struct Gist {
    label: Label,
    departed: Option<u32>,
    has_one_waiting: bool,
    entries: Vec<(std::mem::Discriminant<Entry>, Option<Id>)>,
}

/// What one connection has carried.
#[derive(Default)]
struct Carried {
    /// The last manifest, unless the unit has refused it.
    manifest: Option<Vec<u8>>,
    status: Option<(Gist, Instant)>,
}

/// Which side has failed. Only the broker's is tried again.
enum Fault {
    Unit(anyhow::Error),
    Broker(anyhow::Error),
}

impl Modem<'_> {
    /// Hands over the manifest that the broker keeps, if any, and publishes the unit's status.
    pub fn exchange(&mut self) -> Result<()> {
        let result = self
            .connect()
            .and_then(|mut broker| self.carry(&mut broker, &mut Carried::default(), RETAINED_WITHIN, Duration::ZERO));
        result.map_err(|(Fault::Unit(error) | Fault::Broker(error))| error)
    }

    /// Until the monitor stops it, through any loss of coverage.
    pub fn run(&mut self, every: Duration) -> Result<()> {
        let mut is_lost = false;
        while !self.monitor.should_stop() {
            let result = self.connect().and_then(|mut broker| {
                (self.say)(&format!("connected to {}", self.address));
                is_lost = false;
                let mut carried = Carried::default();
                while !self.monitor.should_stop() {
                    self.carry(&mut broker, &mut carried, ASK_EVERY, every)?;
                }
                Ok(())
            });
            match result {
                Ok(()) => {}
                Err(Fault::Unit(_)) if self.monitor.should_stop() => {}
                Err(Fault::Broker(error)) if !error.is::<Refused>() && !error.is::<Error>() => {
                    if !std::mem::replace(&mut is_lost, true) {
                        (self.say)(&format!("{error}. Trying again every few seconds"));
                    }
                    std::thread::sleep(RECONNECT_AFTER);
                }
                Err(Fault::Unit(error) | Fault::Broker(error)) => return Err(error),
            }
        }
        Ok(())
    }

    fn connect(&self) -> Result<Connection, Fault> {
        let mut broker = Connection::open(self.address).map_err(Fault::Broker)?;
        broker.subscribe(&[self.address.topic(self.vehicle, Topic::Manifest)]).map_err(Fault::Broker)?;
        Ok(broker)
    }

    fn carry(
        &mut self,
        broker: &mut Connection,
        carried: &mut Carried,
        patience: Duration,
        every: Duration,
    ) -> Result<(), Fault> {
        if let Some(message) = broker.receive(patience).map_err(Fault::Broker)? {
            carried.manifest = self.hand_over(message.bytes).map_err(Fault::Unit)?;
        }
        let mut status = self.status().map_err(Fault::Unit)?;
        // A unit without storage forgets its day at a power cut.
        if let Some(manifest) = carried.manifest.take_if(|manifest| lacks(status.as_deref(), manifest)) {
            carried.manifest = self.hand_over(manifest).map_err(Fault::Unit)?;
            status = self.status().map_err(Fault::Unit)?;
        }
        let Some((bytes, gist)) = status.and_then(|bytes| Gist::of(&bytes).map(|gist| (bytes, gist))) else {
            return Ok(());
        };
        let is_news = carried.status.as_ref().is_none_or(|last| last.0 != gist);
        if is_news || carried.status.as_ref().is_some_and(|last| last.1.elapsed() >= every) {
            let topic = self.address.topic(self.vehicle, Topic::Status);
            broker.publish(&topic, &bytes).map_err(Fault::Broker)?;
            if is_news {
                (self.say)(&format!("published {} bytes as {topic}", bytes.len()));
            }
            carried.status = Some((gist, Instant::now()));
        }
        Ok(())
    }

    /// Returns the manifest, unless it is refused.
    fn hand_over(&mut self, manifest: Vec<u8>) -> Result<Option<Vec<u8>>> {
        let outcome = match Label::of_manifest(&manifest) {
            Ok(label) if label.vehicle == Id::of(self.vehicle) => {
                self.unit.send(&manifest)?.map(|verdict| (label, verdict))
            }
            Ok(label) => Err(anyhow!("it is for {}", label.name.as_str())),
            Err(error) => Err(unreadable(error, "manifest")),
        };
        (self.say)(&match &outcome {
            Ok((label, verdict)) => {
                let news = surprise(*verdict).unwrap_or_else(|| "the unit follows it".into());
                format!("the manifest for {}, has come: {news}", plan_in_words(label.date, label.revision))
            }
            Err(error) => format!("a manifest is refused: {error}"),
        });
        self.unit.warning().iter().for_each(|warning| (self.say)(&warning.to_string()));
        Ok(outcome.ok().map(|_| manifest))
    }

    fn status(&mut self) -> Result<Option<Vec<u8>>> {
        let standing = self.unit.status()?;
        if let Some(own) = standing.label() {
            let (name, vehicle) = (own.name.as_str(), self.vehicle);
            ensure!(
                own.vehicle == Id::of(vehicle),
                "the unit follows the day of {name}, not {vehicle}; correct `vehicle`, or end its day first"
            );
        }
        standing.bytes()
    }
}

/// Whether a unit with this status has neither this manifest nor a later one.
fn lacks(status: Option<&[u8]>, manifest: &[u8]) -> bool {
    let Some(head) = status.and_then(|bytes| TruckStatus::head_of(bytes).ok()) else { return true };
    Label::of_manifest(manifest).is_ok_and(|label| {
        Some((label.date, label.revision)) > head.waiting.max(Some((head.label.date, head.label.revision)))
    })
}

impl Gist {
    fn of(status: &[u8]) -> Option<Self> {
        let mut entries = Vec::new();
        let head = Status::read(status, |entry| {
            let stop = match entry {
                Entry::Next { stop, .. } | Entry::Shut(stop) => Some(stop),
                _ => None,
            };
            entries.push((std::mem::discriminant(&entry), stop));
        });
        head.ok().map(|head| Self {
            label: head.label,
            departed: head.departed,
            has_one_waiting: head.waiting.is_some(),
            entries,
        })
    }
}
