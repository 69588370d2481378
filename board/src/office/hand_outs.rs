//! Sheets and manifests, and which of those that were handed out no longer hold.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::io::{Cursor, Write};

use freshroute_planner::{Day, Dispatch, Manifests, Plan};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::{Desk, Office, Snapshot};
use crate::failure::{Failure, Result};
use crate::store::Record;

/// What one truck has been told: by trip, each stop's id and a checksum of all that is said of it.
type Told = BTreeMap<usize, Vec<(String, u32)>>;

/// What has changed since it was handed out, or has never been.
#[derive(serde::Serialize)]
pub struct Outstanding {
    /// Positions among the plan's trips.
    pub unprinted: Vec<usize>,
    pub unsent: Vec<String>,
    pub has_printed: bool,
    pub has_sent: bool,
}

/// By a stop's id.
type Checksums<'a> = HashMap<&'a str, u32>;

fn checksums(day: &Day) -> Result<Checksums<'_>> {
    day.visits().map(|visit| Ok((visit.id, crc32fast::hash(&serde_json::to_vec(&visit)?)))).collect()
}

fn to_tell<'a>(plan: &'a Plan, checksums: &Checksums) -> HashMap<&'a str, Told> {
    let mut all: HashMap<&str, Told> = plan.day().vehicles().map(|truck| (truck, Told::new())).collect();
    for trip in plan.trips().filter(|trip| !trip.customers.is_empty()) {
        let stops = trip.customers.iter().map(|&id| (id.to_owned(), checksums[id]));
        all.entry(trip.vehicle).or_default().insert(trip.number, stops.collect());
    }
    all
}

impl Office {
    /// What each truck was told, less the stops that it has been to since.
    fn told(&self, day: i64, kind: Record, plan: &Plan) -> Result<HashMap<String, Told>> {
        let pending: HashSet<&str> = plan.trips().flat_map(|trip| trip.customers).collect();
        let visited = plan.logbooks().into_iter().flat_map(|truck| truck.stops).map(|stop| stop.customer);
        let done: HashSet<&str> = visited.filter(|id| !pending.contains(id)).collect();
        let left = |(vehicle, bytes): (String, Vec<u8>)| {
            let mut told: Told = serde_json::from_slice(&bytes)?;
            told.values_mut().for_each(|stops| stops.retain(|(id, _)| !done.contains(id.as_str())));
            told.retain(|_, stops| !stops.is_empty());
            Ok((vehicle, told))
        };
        self.store.records(day, kind)?.into_iter().map(left).collect()
    }

    fn note_as_told(&self, day: i64, kind: Record, plan: &Plan, trucks: &BTreeSet<&str>) -> Result<()> {
        let told = to_tell(plan, &checksums(plan.day())?).into_iter().filter(|(truck, _)| trucks.contains(truck));
        let records =
            told.map(|(truck, told)| Ok((truck.to_owned(), serde_json::to_vec(&told)?))).collect::<Result<_>>()?;
        self.store.set_records(day, kind, &records)
    }

    pub fn outstanding(&self, day: i64, shown: &Snapshot) -> Result<Outstanding> {
        let checksums = checksums(shown.plan.day())?;
        let (printed, sheets) =
            (self.told(day, Record::Printed, &shown.standing)?, to_tell(&shown.standing, &checksums));
        let is_unprinted = |trip: &freshroute_planner::Trip| {
            let now = sheets[trip.vehicle].get(&trip.number);
            now.is_some() && now != printed.get(trip.vehicle).and_then(|told| told.get(&trip.number))
        };
        let (sent, manifests) = (self.told(day, Record::Sent, &shown.plan)?, to_tell(&shown.plan, &checksums));
        let is_unsent = |truck: &&str| sent.get(*truck).is_none_or(|told| !told.values().eq(manifests[truck].values()));
        Ok(Outstanding {
            unprinted: shown
                .standing
                .trips()
                .enumerate()
                .filter(|(_, trip)| is_unprinted(trip))
                .map(|(at, _)| at)
                .collect(),
            unsent: shown.plan.day().vehicles().filter(is_unsent).map(String::from).collect(),
            has_printed: !printed.is_empty(),
            has_sent: !sent.is_empty(),
        })
    }
}

impl Desk {
    /// Notes that every sheet is printed. Returns the positions of the trips whose sheets were not.
    pub fn print(&self, office: &Office, revision: i64) -> Result<Vec<usize>> {
        let mut sitting = self.begin_at(office, revision)?;
        let (plan, changed) = (&sitting.shown.standing, office.outstanding(self.id, &sitting.shown)?.unprinted);
        office.note_as_told(self.id, Record::Printed, plan, &plan.day().vehicles().collect())?;
        sitting.show(None).map(|()| changed)
    }

    /// Publishes the manifests that have changed, since each wears a unit's flash. If none has, it publishes them all again.
    pub fn send(&self, office: &Office, revision: i64) -> Result<Vec<String>> {
        let broker = office.settings.broker.as_ref();
        let broker = broker.ok_or_else(|| {
            Failure::refused("The board has no broker. Start it with --broker URL, or export the manifests as files.")
        })?;
        let mut sitting = self.begin_at(office, revision)?;
        let manifests = manifests(&sitting.shown, &office.outstanding(self.id, &sitting.shown)?.unsent)?;
        broker.publish(&manifests)?;
        let trucks: BTreeSet<&str> = manifests.all().iter().map(|one| one.vehicle()).collect();
        office.note_as_told(self.id, Record::Sent, &sitting.shown.plan, &trucks)?;
        sitting.show(None).map(|()| trucks.into_iter().map(String::from).collect())
    }

    /// Every truck's, as a zip file.
    pub fn manifest_files(&self) -> Result<Vec<u8>> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for manifest in manifests(&self.snapshot(), &[])?.all() {
            zip.start_file(manifest.file_name(), SimpleFileOptions::default()).map_err(Failure::broken)?;
            zip.write_all(manifest.bytes()).map_err(Failure::broken)?;
        }
        Ok(zip.finish().map_err(Failure::broken)?.into_inner())
    }
}

/// For all trucks where none is named. They are of the plan that is stored, since the statuses will name that one.
fn manifests(shown: &Snapshot, trucks: &[String]) -> Result<Manifests> {
    let keys = shown.plan.day().keys();
    if shown.playing.is_some() {
        return Err(Failure::refused("This day is simulated, and its trucks get each new plan by themselves."));
    }
    if keys["date"].is_null() || keys["utc_offset"].is_null() {
        return Err(Failure::refused(
            "A truck's unit goes by the date and by UTC. Fill in the date and the offset from UTC in Settings.",
        ));
    }
    Ok(shown.plan.manifests(&trucks.iter().fold(Dispatch::new(), Dispatch::vehicle))?)
}
