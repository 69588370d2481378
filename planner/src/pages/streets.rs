//! The light map in degrees, for those who draw it themselves.

use serde::Serialize;

use super::backdrop::{class, sea};
use super::chart::SIDE;
use super::outline::Point;
use crate::model::{Area, CREDIT, Feature, Instance, Place};

/// The map reaches so far beyond the day's places.
const MARGIN_KM: f64 = 3.0;

/// The streets, the water and the names around a day's places. Each point is a longitude and a latitude.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StreetMap {
    /// In the order of painting.
    pub layers: Vec<MapLayer>,
    /// The greatest places first, each with its point.
    pub names: Vec<(String, [f64; 2])>,
    /// The credit that has to be shown with it.
    pub attribution: &'static str,
}

/// All lines of one kind.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MapLayer {
    /// `water` and `land` are rings to fill. `river`, `street`, `through` and `main` are lines.
    pub kind: &'static str,
    /// Their points.
    pub lines: Vec<Vec<[f64; 2]>>,
}

/// To about 10 cm, which keeps its JSON short.
pub fn point(place: Place) -> [f64; 2] {
    let (Place::Plane { x: east, y: north } | Place::Globe { lat: north, lon: east }) = place;
    [east, north].map(|value| (value * 1e6).round() / 1e6)
}

impl StreetMap {
    pub(crate) fn of(day: &Instance) -> Option<Self> {
        let is_served = |&place: &usize| day.depot_at(place).is_some() || day.minutes(0, place).is_finite();
        let places = (0..day.places()).filter(is_served).filter_map(|place| day.place(place)?.position());
        let area = Area::around(places)?.grown(MARGIN_KM);
        let mut scenery = day.network.as_ref()?.0.scenery(area);
        let ([west, south], [east, north]) = (point(area.south_west.into()), point(area.north_east.into()));
        let in_square =
            |[lon, lat]: [f64; 2]| (SIDE * (lon - west) / (east - west), SIDE * (north - lat) / (north - south));
        let in_degrees = |(x, y): Point| {
            point(Place::Globe { lat: north - y / SIDE * (north - south), lon: west + x / SIDE * (east - west) })
        };
        scenery.lines.sort_by_key(|&(feature, _)| feature);
        let (mut layers, mut coasts) = (Vec::new(), Vec::new());
        for alike in scenery.lines.chunk_by(|one, next| one.0 == next.0) {
            let lines =
                alike.iter().map(|(_, line)| Vec::from_iter(line.iter().map(|&position| point(position.into()))));
            match alike[0].0 {
                Feature::Coast => coasts = lines.map(|line| line.into_iter().map(in_square).collect()).collect(),
                feature => layers.push(MapLayer { kind: class(feature), lines: lines.collect() }),
            }
        }
        let of_the_sea = |(feature, rings): (_, Vec<Vec<Point>>)| MapLayer {
            kind: class(feature),
            lines: rings.into_iter().map(|ring| ring.into_iter().map(in_degrees).collect()).collect(),
        };
        layers.splice(..0, sea(coasts).map(of_the_sea));
        scenery.names.sort_by_key(|name| name.rank);
        let names = scenery.names.into_iter().map(|name| (name.name, point(name.position.into()))).collect();
        Some(Self { layers, names, attribution: CREDIT })
    }
}
