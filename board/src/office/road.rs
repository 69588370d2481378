//! The trucks' statuses: from files, from a broker, or from simulated trucks.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use freshroute_planner::{Cell, Day, Input, Plan, Playback};
use serde_json::json;

use super::desk::{Drawer, Sitting};
use super::{Desk, Office, lock};
use crate::failure::{Failure, Result};
use crate::store::{Record, Store};

const ASK_THE_BROKER_EVERY: Duration = Duration::from_secs(3);

/// A situation with no news but the time, in minutes.
pub(super) fn at(now: f64) -> Result<Input> {
    Ok(Input::json("the time", &json!({"now": Cell::Time(now).to_string(), "trucks": []}))?)
}

/// A plan at the time of its trucks' last news.
pub(super) fn standing(plan: &Plan, statuses: &[Input], clock: Option<f64>) -> Result<Plan> {
    let heard = plan.sightings(statuses)?.iter().filter_map(|truck| truck.at).chain(clock).reduce(f64::max);
    let Some(heard) = heard else { return Ok(plan.clone()) };
    Ok(plan.as_it_stands(statuses, Some(at(heard.max(plan.now().unwrap_or(0.0)))?))?)
}

impl Drawer {
    /// The trucks drive the same way each time, so only the clock is stored, and after any change they start again.
    pub(super) fn playback_at(&mut self, store: &Store, id: i64, day: &Day, clock: f64) -> Result<&mut Playback> {
        let row = store.day(id)?;
        let playback = match self.playback.take().filter(|(revision, _)| *revision == row.revision) {
            Some((_, playback)) => playback,
            None => {
                let driven =
                    store.since_the_morning(id, row.head)?.into_iter().filter(|version| version.result.is_none());
                Playback::new(&driven.map(|version| version.plan_on(day)).collect::<Result<Vec<_>>>()?)?
            }
        };
        let (_, playback) = self.playback.insert((row.revision, playback));
        playback.drive_until(clock)?;
        Ok(playback)
    }
}

impl Desk {
    /// Makes a copy of the morning's plan for simulated trucks, so that nothing made up gets into the real day. Returns its id.
    pub fn rehearse(&self, office: &Office) -> Result<i64> {
        let (morning, noted) = self.begin(office).morning()?;
        if morning.trips().next().is_none() {
            return Err(Failure::refused("No truck has a route yet. Press Plan first."));
        }
        let begins = Playback::new(std::slice::from_ref(&morning))?.now();
        office.add(&morning, noted.notes, office.store.day(self.id)?.roads.as_deref(), Some(begins))
    }

    /// Moves a simulated day's clock on to this minute.
    pub fn play(&self, office: &Office, until: f64) -> Result<()> {
        office.refuse_if_busy(self.id)?;
        let mut sitting = self.begin(office);
        sitting.require_open()?;
        sitting.drive_until(until)
    }

    /// Returns how many are of this day's date.
    pub fn take_statuses(&self, office: &Office, statuses: &[Input]) -> Result<usize> {
        let mut sitting = self.begin(office);
        if sitting.shown.playing.is_some() {
            return Err(Failure::refused("This day is simulated, so it takes no real truck's status."));
        }
        let (plan, stored) = (&sitting.shown.plan, office.store.records(self.id, Record::Status)?);
        let (mut newer, mut count) = (BTreeMap::new(), 0);
        for status in statuses {
            let Some(truck) = plan.sightings(std::slice::from_ref(status))?.pop() else { continue };
            let (bytes, old) = (status.to_bytes()?, stored.get(truck.vehicle));
            let heard = old.and_then(|old| plan.sightings(&[Input::bytes(truck.vehicle, old.clone())]).ok()?.pop()?.at);
            if old != Some(&bytes) && truck.at >= heard {
                newer.insert(truck.vehicle.to_owned(), bytes);
            }
            count += 1;
        }
        if !newer.is_empty() {
            office.store.set_records(self.id, Record::Status, &newer)?;
            sitting.show(None)?;
        }
        Ok(count)
    }
}

impl Sitting<'_> {
    pub(super) fn drive_until(&mut self, until: f64) -> Result<()> {
        let (now, _) =
            self.shown.playing.ok_or_else(|| Failure::refused("Only a simulated day has a clock to move."))?;
        let trucks =
            self.drawer.playback_at(&self.office.store, self.desk.id, self.shown.plan.day(), until.max(now))?;
        self.office.store.set_clock(self.desk.id, trucks.now())?;
        self.show(None)
    }
}

impl Office {
    pub fn listen_to_the_broker(self: &Arc<Self>) {
        let (office, Some(broker)) = (Arc::clone(self), self.settings.broker.clone()) else { return };
        std::thread::spawn(move || {
            loop {
                let desks = lock(&office.desks).clone();
                for desk in desks {
                    let shown = desk.snapshot();
                    let has_been_sent = office.store.records(desk.id, Record::Sent).is_ok_and(|sent| !sent.is_empty());
                    if has_been_sent && !shown.is_closed() {
                        // One truck's bad status must not hide the others'.
                        let statuses = broker.statuses(shown.plan.day()).map_err(Failure::from);
                        let each =
                            |all: Vec<Input>| Vec::from_iter(all.chunks(1).map(|one| desk.take_statuses(&office, one)));
                        match statuses.and_then(|all| each(all).into_iter().collect::<Result<Vec<_>>>()) {
                            Ok(_) => lock(&office.broker_faults).remove(&desk.id),
                            Err(fault) => lock(&office.broker_faults).insert(desk.id, fault.message),
                        };
                    }
                }
                std::thread::sleep(ASK_THE_BROKER_EVERY);
            }
        });
    }

    pub fn broker_fault(&self, day: i64) -> Option<String> {
        lock(&self.broker_faults).get(&day).cloned()
    }
}
