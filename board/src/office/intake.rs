//! Making a new day: from files, from the sample, or from an earlier day.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use freshroute_planner::{Day, Input, OutputFile, Plan, Reader, Roads};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::Office;
use super::desk::{Desk, Noted};
use crate::failure::{Failure, Result};
use crate::store::{NewVersion, Supply};

#[derive(Deserialize)]
#[serde(tag = "from", rename_all = "snake_case")]
pub enum Source {
    Sample,
    /// The supplies. `rounds` is an earlier day, whose trucks are to be the customers' usual ones.
    Files {
        rounds: Option<i64>,
    },
    /// The orders and the morning's plan of an earlier day, for another date.
    Copy {
        day: i64,
        date: String,
    },
}

fn is_a_server(roads: &Path) -> bool {
    roads.to_string_lossy().contains("://")
}

/// What the store keeps of a day's roads.
fn origin(roads: &Path) -> String {
    let absolute = std::path::absolute(roads).ok().filter(|_| !is_a_server(roads));
    absolute.map_or(String::new(), |path| path.to_string_lossy().into())
}

impl Office {
    /// The name of each file that a new day would be made from, and whether the command line has given it.
    pub fn supplies(&self) -> Result<BTreeMap<Supply, (String, bool)>> {
        let file_name = |path: &Path| path.file_name().map_or(String::new(), |name| name.to_string_lossy().into());
        let given = |kind| match kind {
            Supply::Orders => None,
            Supply::Fleet => self.settings.fleet.as_ref().map(|fleet| file_name(fleet.name().as_ref())),
            Supply::Customers => self.settings.customers.as_ref().map(|list| file_name(list.name().as_ref())),
            Supply::Map => self
                .settings
                .roads
                .as_deref()
                .map(|roads| if is_a_server(roads) { "your routing server".into() } else { file_name(roads) }),
        };
        let mut names = BTreeMap::new();
        for kind in Supply::ALL {
            let stored = self.store.supply(kind)?.map(|(name, _)| (name, false));
            names.extend(given(kind).map(|name| (name, true)).or(stored).map(|name| (kind, name)));
        }
        Ok(names)
    }

    /// The `name` is only ever shown. A map becomes a file beside the store, named after its checksum.
    pub fn supply(&self, kind: Supply, name: &str, bytes: &[u8]) -> Result<()> {
        if kind != Supply::Map {
            return self.store.set_supply(kind, Some((name, bytes)));
        }
        let folder = self.store.path.with_extension("maps");
        let path = folder.join(format!("{:08x}-{}.osm.pbf", crc32fast::hash(bytes), bytes.len()));
        std::fs::create_dir_all(&folder).map_err(Failure::broken)?;
        if !path.exists() {
            OutputFile::new(&path)?.write(bytes)?;
        }
        self.store.set_supply(kind, Some((name, origin(&path).as_bytes())))
    }

    fn roads(&self, path_or_address: &Path) -> Roads {
        self.settings.roads_cache.iter().fold(Roads::named(path_or_address), Roads::cache)
    }

    /// Those of a stored day. If its map has gone, or was a server, they are the command line's.
    pub(super) fn roads_again(&self, origin: &str) -> Result<Roads> {
        let roads = Some(Path::new(origin)).filter(|path| path.is_file()).or(self.settings.roads.as_deref());
        let what =
            if origin.is_empty() { "a routing server".into() } else { format!("the map {origin}, which is not there") };
        roads.map(|roads| self.roads(roads)).ok_or_else(|| {
            Failure::refused(format!("This day was planned with {what}. Start the board again with --roads."))
        })
    }

    pub fn create(&self, source: &Source) -> Result<i64> {
        match *source {
            Source::Sample => {
                let fleet = Input::bytes("fleet", include_str!("../../sample/fleet.json"));
                let day =
                    Reader::new().fleet(fleet).read(Input::bytes("orders", include_str!("../../sample/orders.csv")))?;
                self.add(&day.empty_plan()?, Arc::default(), None, None)
            }
            Source::Files { rounds } => self.of_files(rounds),
            Source::Copy { day, ref date } => {
                let (desk, roads) = (self.desk(day)?, self.store.day(day)?.roads);
                let (morning, noted) = desk.begin(self).morning()?;
                let day = noted.day.with_keys(Input::json("the date", &json!({"date": date}))?)?;
                self.add(&morning.on(&day)?, noted.notes, roads.as_deref(), None)
            }
        }
    }

    fn of_files(&self, rounds: Option<i64>) -> Result<i64> {
        let stored = |kind| Ok::<_, Failure>(self.store.supply(kind)?.map(|(name, bytes)| Input::bytes(name, bytes)));
        let orders =
            stored(Supply::Orders)?.ok_or_else(|| Failure::refused("Choose the file with the orders first."))?;
        let mut reader = self.settings.reader.clone();
        if !orders.is_a_whole_day() {
            reader = self.settings.fleet.clone().or(stored(Supply::Fleet)?).into_iter().fold(reader, Reader::fleet);
            reader = self
                .settings
                .customers
                .clone()
                .or(stored(Supply::Customers)?)
                .into_iter()
                .fold(reader, Reader::customers);
        }
        if let Some(day) = rounds {
            // What a breakdown has changed is nobody's usual round.
            reader = reader.rounds(&self.desk(day)?.begin(self).morning()?.0);
        }
        let uploaded =
            self.store.supply(Supply::Map)?.map(|(name, path)| (name, String::from_utf8_lossy(&path).into_owned()));
        let roads = self.settings.roads.clone().or(uploaded.as_ref().map(|(_, path)| path.into()));
        let day = self.run("Reading the files", None, |work| {
            let roads = roads.iter().map(|roads| self.roads(roads).monitor(work.clone()));
            Ok(roads.fold(reader, Reader::roads).read(orders)?)
        });
        // The user knows an uploaded map by its own name.
        let day = day.map_err(|failure| match &uploaded {
            Some((name, path)) => Failure { message: failure.message.replace(path, name), ..failure },
            None => failure,
        })?;
        let Noted { day, notes } = self.with_earlier_positions(day)?;
        let id = self.add(&day.empty_plan()?, notes, roads.as_deref().map(origin).as_deref(), None)?;
        self.store.set_supply(Supply::Orders, None).map(|()| id)
    }

    /// A customer without a position gets the one that it had on an earlier day, if its address is still the same.
    fn with_earlier_positions(&self, mut day: Day) -> Result<Noted> {
        let (keys, mut placed) = (day.keys(), Vec::new());
        let orders = keys["customers"].as_array().into_iter().flatten();
        let lacking = Vec::from_iter(orders.filter(|order| order["lat"].is_null() && order["x"].is_null()));
        let known = if lacking.is_empty() { HashMap::new() } else { self.store.positions()? };
        for order in lacking {
            let [id, address] = ["id", "address"].map(|key| order[key].as_str().unwrap_or_default().to_owned());
            let Some(&(lat, lon)) = known.get(&(id, address)) else { continue };
            let mut order = order.clone();
            (order["lat"], order["lon"], order["address_match"]) = (lat.into(), lon.into(), Json::Null);
            // A day that has a table of times takes no position, and needs none.
            if let Ok(with_it) = day.with_customer(Input::json("the order", &order)?) {
                day = with_it;
                placed.push(order["id"].to_string());
            }
        }
        let note = format!("these customers are where they were on an earlier day: {}", placed.join(", "));
        Ok(Noted { day, notes: (!placed.is_empty()).then_some(note).into_iter().collect() })
    }

    /// A day that the command line has read. One that the store has already is not added again.
    pub fn adopt(&self, day: Day) -> Result<i64> {
        let (roads, noted) = (self.settings.roads.as_deref().map(origin), Noted { day, notes: Arc::default() });
        let known = self.store.day_that_began_as(&noted.document()?.json, roads.as_deref())?;
        known.map_or_else(|| self.add(&noted.day.empty_plan()?, noted.notes, roads.as_deref(), None), Ok)
    }

    /// With a `clock`, simulated trucks drive it.
    pub(super) fn add(
        &self,
        plan: &Plan,
        notes: Arc<[String]>,
        roads: Option<&str>,
        clock: Option<f64>,
    ) -> Result<i64> {
        let noted = Noted { day: plan.day().clone(), notes };
        let first = NewVersion { document: Some(noted.document()?), ..NewVersion::of("Open the day".into(), plan)? };
        let id = self.store.add_day(roads, clock, &first)?;
        Ok(self.keep(Desk::open(self, id, Some(noted))?).id)
    }
}
