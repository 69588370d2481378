//! Roads from an OpenStreetMap file.

mod access;
mod cache;
mod elements;
mod file;
mod gazetteer;
mod junctions;
mod profile;
mod scenery;
mod tags;

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use freshroute_core::track::Position;
use serde::{Deserialize, Serialize};

use super::graph::{Router, Street, Streets};
use super::{Join, Legs, Places, Survey, Surveyed, Watch, geometry, in_parallel};
use crate::model::{Area, Feature, Network, Pair, Scenery, TruckSize};
use cache::{Cache, Content};
use elements::Elements;
use file::MapFile;
pub use gazetteer::{Gazetteer, House, NamedStreet};
use profile::Profile;

/// Kilometres around the day's places: first for all days, and then for one where that leaves a place cut off.
const MARGINS: [Margin; 2] =
    [Margin { streets: 3.0, through_roads: 15.0 }, Margin { streets: 15.0, through_roads: 60.0 }];
/// A place that is added this near to the edge of the streets may need some beyond it.
const EDGE_KM: f64 = 1.5;
/// Addresses are looked for this far around the places that have a position.
const ADDRESS_KM: f64 = 60.0;
/// A map's roads run on past the edge that its header names, but not by this much.
const OVERHANG_KM: f64 = 20.0;

struct Margin {
    streets: f64,
    through_roads: f64,
}

/// What a map has within an area, for one size of truck.
#[derive(Serialize, Deserialize)]
struct Extract {
    streets: Streets,
    scenery: Scenery,
    /// Of the whole map.
    extent: Option<Area>,
}

struct MapNetwork {
    router: Router,
    scenery: Arc<Scenery>,
    /// Where it has every street around a place.
    whole: Area,
}

pub fn survey(
    path: &Path,
    cache: Option<&Path>,
    places: &Places,
    truck: TruckSize,
    watch: Watch,
    warnings: &mut Vec<String>,
) -> Result<Survey> {
    let file = MapFile::open(path)?;
    let cache = Cache::new(cache, &file, Content::Roads(truck))?;
    let day = area_of(places, &file);
    let mut within = |margin: &Margin| {
        let across = geometry::metres(day.south_west, day.north_east) / 1000.0;
        let (near, far) = (day.grown(margin.streets), day.grown(margin.through_roads.max(across / 4.0)));
        let Extract { streets, scenery, extent } =
            cache.load_or_make(far, warnings, |area| extract(&file, area, truck, watch))?;
        let is_needed =
            |street: &Street| if street.feature == Feature::Street { near } else { far }.is_reached_by(&street.line);
        let router = Router::new(streets, is_needed, places);
        let join = |(&join, &position): (&Join, &Position)| match join {
            Join::NoRoad if !may_be_on(&file, position) || extent.is_none_or(|extent| !extent.has(position)) => {
                Join::OffMap
            }
            join => join,
        };
        let joins: Vec<Join> = router.joins().iter().zip(&places.positions).map(join).collect();
        let has_more = extent.is_some_and(|extent| !near.covers(extent));
        anyhow::Ok((
            MapNetwork { router, scenery: scenery.into(), whole: day.grown(margin.streets - EDGE_KM) },
            joins,
            has_more,
        ))
    };
    in_parallel(0, || {
        let first =
            Some(within(&MARGINS[0])?).filter(|(_, joins, has_more)| !(*has_more && joins.contains(&Join::CutOff)));
        let (network, joins, _) = first.map_or_else(|| within(&MARGINS[1]), Ok)?;
        Ok(Survey { table: network.router.table(watch)?, joins, network: Arc::new(network) })
    })
}

pub fn gazetteer(
    path: &Path,
    cache: Option<&Path>,
    places: &Places,
    watch: Watch,
    warnings: &mut Vec<String>,
) -> Result<Gazetteer> {
    let file = MapFile::open(path)?;
    let (cache, area) = (Cache::new(cache, &file, Content::Addresses)?, area_of(places, &file).grown(ADDRESS_KM));
    cache.load_or_make(area, warnings, |area| Gazetteer::read(&file, area, watch))
}

fn may_be_on(file: &MapFile, position: Position) -> bool {
    file.area.is_none_or(|area| area.grown(OVERHANG_KM).has(position))
}

/// One place with a slip in its coordinates must not bring in the whole map.
fn area_of(places: &Places, file: &MapFile) -> Area {
    let on_it = places.positions.iter().copied().filter(|&position| may_be_on(file, position));
    Area::around(on_it).unwrap_or(Area::at(places.positions[0]))
}

fn extract(file: &MapFile, area: Area, truck: TruckSize, watch: Watch) -> Result<Extract> {
    let elements = Elements::read(file, area, Profile(truck), watch)?;
    ensure!(elements.has_ways, "the map has no roads, so it may be cut short; download it again");
    let (streets, scenery) = rayon::join(|| junctions::streets(&elements), || scenery::of(&elements));
    Ok(Extract { streets, scenery, extent: elements.extent })
}

impl Surveyed for MapNetwork {
    fn with_place(&self, place: usize, position: Position) -> Result<Option<(Arc<dyn Surveyed>, Legs)>> {
        let amended = self.whole.has(position).then(|| self.router.with_place(place, position));
        let network = |router| Arc::new(Self { router, scenery: self.scenery.clone(), whole: self.whole });
        Ok(amended.filter(|(_, legs)| legs.join != Join::CutOff).map(|(router, legs)| (network(router) as _, legs)))
    }
}

impl Network for MapNetwork {
    fn seconds_from(&self, from: Position) -> Result<Option<Vec<f64>>> {
        Ok(self.router.seconds_from(from))
    }

    fn lines(&self, legs: &[Pair]) -> Result<Vec<Vec<Position>>> {
        in_parallel(0, || Ok(self.router.lines(legs)))
    }

    fn line_from(&self, from: Position, to: usize) -> Result<Vec<Position>> {
        Ok(self.router.line_from(from, to))
    }

    fn scenery(&self, area: Area) -> Scenery {
        let mut lines: Vec<_> =
            self.scenery.lines.iter().filter(|(_, line)| area.is_reached_by(line)).cloned().collect();
        for street in self.router.streets().iter().filter(|street| area.is_reached_by(&street.line)) {
            // The streets of one way follow each other, and take less room as one line.
            match lines.last_mut() {
                Some((feature, line)) if *feature == street.feature && line.last() == street.line.first() => {
                    line.extend(&street.line[1..]);
                }
                _ => lines.push((street.feature, street.line.clone())),
            }
        }
        Scenery { lines, names: self.scenery.names.iter().filter(|name| area.has(name.position)).cloned().collect() }
    }
}
