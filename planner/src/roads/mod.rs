//! Travel times and lines along real roads, from a map file or from the user's routing server.

mod addresses;
mod connection;
mod geometry;
mod graph;
mod joins;
mod map;
mod server;

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use anyhow::{Context, Result, bail};
use freshroute_core::track::Position;

use crate::diagnostics::{Error, ErrorKind, FileName, Warning};
use crate::engine::{Monitor, Progress, Stage};
use crate::model::{Instance, Network, Place};
pub use connection::Connection;
pub use joins::FARTHEST_METRES;
use joins::Join;

/// Where a day's roads come from: an OpenStreetMap file, or a routing server of your own.
///
/// ```no_run
/// use freshroute_planner::{Reader, Roads};
///
/// let day = Reader::new().roads(Roads::map("monaco.osm.pbf")).read("day.xlsx")?;
/// # Ok::<(), freshroute_planner::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Roads {
    origin: Origin,
    cache: Option<PathBuf>,
    monitor: Arc<dyn Monitor>,
}

#[derive(Clone)]
enum Origin {
    Map(PathBuf),
    Server(String),
}

impl Roads {
    /// An `.osm.pbf` file.
    pub fn map(path: impl Into<PathBuf>) -> Self {
        Self::of(Origin::Map(path.into()))
    }

    /// An OSRM or Valhalla server, such as `http://localhost:5000`. It is sent the day's positions.
    pub fn server(url: impl Into<String>) -> Self {
        Self::of(Origin::Server(url.into()))
    }

    /// A server where the text has `://` in it, and else a map, as `--roads` reads it.
    pub fn named(path_or_url: impl AsRef<Path>) -> Self {
        let path = path_or_url.as_ref();
        path.to_str().filter(|text| text.contains("://")).map_or_else(|| Self::map(path), Self::server)
    }

    /// The folder that keeps a map's roads for the next day. The default is `freshroute` in the user's cache folder.
    pub fn cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache: Some(folder.into()), ..self }
    }

    /// Follows the reading of the map and the timing of the legs, and may stop them.
    pub fn monitor(self, monitor: Arc<dyn Monitor>) -> Self {
        Self { monitor, ..self }
    }

    fn of(origin: Origin) -> Self {
        Self { origin, cache: None, monitor: Arc::new(AtomicBool::new(false)) }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Origin::Map(path) = &self.origin { Some(path) } else { None }
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        match &self.origin {
            Origin::Map(path) => path.display().to_string(),
            Origin::Server(url) => server::without_secrets(url),
        }
    }

    /// Looks up those of some customers who have an address and no position, if this is a map.
    pub(crate) fn locate(&self, day: &mut Instance, some: Range<usize>) -> Result<Vec<Warning>> {
        let Some(path) = self.path().filter(|_| day.customers[some.clone()].iter().any(addresses::needs_a_position))
        else {
            return Ok(Vec::new());
        };
        let (places, mut warnings) = (Places::of(day)?, Vec::new());
        let located = in_parallel(0, || {
            let gazetteer = map::gazetteer(path, self.cache.as_deref(), &places, Watch(&*self.monitor), &mut warnings)?;
            Ok(addresses::locate(
                &gazetteer,
                day.customers[some].iter_mut().filter(|one| addresses::needs_a_position(one)).collect(),
            ))
        });
        warnings.extend(located.with_context(|| FileName(self.name()))?);
        Ok(warnings.into_iter().map(|warning| Warning::about(&self.name(), warning)).collect())
    }

    /// Gives `instance` its times, kilometres and network.
    pub(crate) fn connect(&self, instance: &mut Instance) -> Result<Connection> {
        let places = Places::of(instance)?;
        let (truck, watch, mut warnings) = (instance.road_settings.truck, Watch(&*self.monitor), Vec::new());
        let survey = match &self.origin {
            Origin::Map(path) => map::survey(path, self.cache.as_deref(), &places, truck, watch, &mut warnings),
            Origin::Server(url) => server::survey(url, &places, truck, watch, &mut warnings),
        };
        let Survey { table, joins, network } = survey.with_context(|| FileName(self.name()))?;
        // The monitor was for this reading, and may since have been told to stop.
        let roads = Self { cache: self.cache.clone(), ..Self::of(self.origin.clone()) };
        Connection { roads, network, joins, remarks: warnings, faults: Vec::new() }
            .give(table.scaled(instance), instance)
    }
}

impl fmt::Debug for Roads {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Roads({:?})", self.name())
    }
}

/// A customer who has none stands at the depot, so that the matrix has a row for it. Its legs are closed afterwards.
fn position(instance: &Instance, place: usize) -> Result<Position> {
    match instance.place(place).and_then(Place::position) {
        Some(position) => Ok(position),
        None if instance.place(place).is_none() && instance.depot_at(place).is_none() => position(instance, 0),
        None => bail!("{} has no lat and lon, which `roads` needs; add them", instance.place_in_words(place)),
    }
}

/// Replaces an item, or adds one after the last.
fn put<T>(list: &mut Vec<T>, index: usize, item: T) {
    if index < list.len() { list[index] = item } else { list.push(item) }
}

/// A day's places in the order of a matrix, which has the depots first.
struct Places {
    positions: Vec<Position>,
    depots: usize,
}

impl Places {
    fn of(day: &Instance) -> Result<Self> {
        let positions = day.places_in_file_order().map(|place| position(day, place)).collect::<Result<_>>()?;
        Ok(Self { positions, depots: day.depots.len() })
    }
}

/// What a map or a server says of them.
struct Survey {
    table: Table,
    joins: Vec<Join>,
    network: Arc<dyn Surveyed>,
}

trait Surveyed: Network {
    /// With one place of the matrix moved, or added after the last. `None` where that needs a new survey.
    fn with_place(&self, place: usize, position: Position) -> Result<Option<(Arc<dyn Surveyed>, Legs)>>;
}

/// One place's row and column.
struct Legs {
    join: Join,
    from: Table,
    to: Table,
}

/// Row by row. A leg that cannot be driven is infinite in both.
struct Table {
    seconds: Vec<f64>,
    metres: Vec<f64>,
}

impl Table {
    fn without_legs(cells: usize) -> Self {
        Self { seconds: vec![f64::INFINITY; cells], metres: vec![f64::INFINITY; cells] }
    }

    /// As a day holds it: with its traffic, and in kilometres.
    fn scaled(mut self, day: &Instance) -> Self {
        let factor = day.road_settings.traffic_factor.unwrap_or(1.0);
        self.seconds.iter_mut().for_each(|seconds| *seconds = (*seconds * factor * 10.0).round() / 10.0);
        self.metres.iter_mut().for_each(|metres| *metres = metres.round() / 1000.0);
        self
    }
}

#[derive(Clone, Copy)]
struct Watch<'a>(&'a dyn Monitor);

impl Watch<'_> {
    /// Returns what to call, from any thread, for each of so many steps. That fails once the work is to stop.
    fn steps(self, stage: Stage, steps: usize) -> impl Fn() -> Result<()> + Sync {
        let done = AtomicUsize::new(0);
        move || {
            let share = (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / steps as f64;
            self.0.progress(&Progress { share, stage });
            if self.0.should_stop() {
                bail!(Error::new(ErrorKind::Interrupted, "interrupted while the roads were read"));
            }
            Ok(())
        }
    }
}

/// Does some work on threads of its own, since a global pool does not survive a fork. 0 is one for each core.
fn in_parallel<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work)
}
