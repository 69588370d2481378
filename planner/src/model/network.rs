//! The roads that a day's travel times came from, where they are still at hand.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use freshroute_core::track::Position;
use serde::{Deserialize, Serialize};

use super::Area;

pub const CREDIT: &str = "Map data © OpenStreetMap contributors";

/// What a fleet file says for a map or a routing server.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RoadSettings {
    pub truck: TruckSize,
    /// Multiplies the times.
    pub traffic_factor: Option<f64>,
}

/// Of the largest truck, since the whole fleet shares one matrix. What is not given limits nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TruckSize {
    pub height_metres: Option<f64>,
    pub width_metres: Option<f64>,
    pub length_metres: Option<f64>,
    /// Gross.
    pub tonnes: Option<f64>,
}

impl TruckSize {
    /// Whether signs for heavy goods vehicles apply, which in most countries is above 3.5 t.
    pub fn is_heavy(&self) -> bool {
        self.tonnes.is_none_or(|tonnes| tonnes > 3.5)
    }

    /// The fewest that may carry its weight, by the EU's limits of 18, 26 and 32 t.
    pub fn axles(&self) -> Option<u8> {
        self.tonnes.map(|tonnes| 2 + [18.0, 26.0, 32.0].into_iter().map(|most| u8::from(tonnes > most)).sum::<u8>())
    }

    /// Its heaviest axle carries at least this.
    pub fn axle_tonnes(&self) -> Option<f64> {
        Some(self.tonnes? / f64::from(self.axles()?))
    }
}

/// A leg, by the positions of its two places in a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pair {
    pub from: usize,
    pub to: usize,
}

/// A map or a routing server that knows the day's places.
pub trait Network: Send + Sync {
    /// Seconds in free traffic from anywhere to each place, in the order of a matrix. `None` where no road is near.
    fn seconds_from(&self, from: Position) -> Result<Option<Vec<f64>>>;

    /// The line of each leg along the roads. It is empty where the leg cannot be driven.
    fn lines(&self, legs: &[Pair]) -> Result<Vec<Vec<Position>>>;

    /// The same from anywhere to a place.
    fn line_from(&self, from: Position, to: usize) -> Result<Vec<Position>>;

    /// What reaches into an area. A server has none to give.
    fn scenery(&self, _area: Area) -> Scenery {
        Scenery::default()
    }
}

/// Two are equal only where they are the same one.
#[derive(Clone)]
pub struct SharedNetwork(pub Arc<dyn Network>);

/// A network that finds each leg's line once. The formats of one plan need the same legs, and an edited plan most of them.
pub struct Remembering {
    network: Arc<dyn Network>,
    lines: Mutex<HashMap<Pair, Vec<Position>>>,
}

impl Remembering {
    pub fn new(network: Arc<dyn Network>) -> Self {
        Self { network, lines: Mutex::default() }
    }
}

impl Network for Remembering {
    fn seconds_from(&self, from: Position) -> Result<Option<Vec<f64>>> {
        self.network.seconds_from(from)
    }

    fn lines(&self, legs: &[Pair]) -> Result<Vec<Vec<Position>>> {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        let missing = Vec::from_iter(legs.iter().copied().filter(|leg| !lines.contains_key(leg)));
        lines.extend(missing.iter().copied().zip(self.network.lines(&missing)?));
        Ok(legs.iter().map(|leg| lines[leg].clone()).collect())
    }

    fn line_from(&self, from: Position, to: usize) -> Result<Vec<Position>> {
        self.network.line_from(from, to)
    }

    fn scenery(&self, area: Area) -> Scenery {
        self.network.scenery(area)
    }
}

/// A network for a day whose places are some of another day's, or repeat them.
pub struct Renumbered {
    pub network: Arc<dyn Network>,
    /// For each place in the order of a matrix, its position in the other day's.
    pub positions: Vec<usize>,
}

impl Network for Renumbered {
    fn seconds_from(&self, from: Position) -> Result<Option<Vec<f64>>> {
        Ok(self.network.seconds_from(from)?.map(|seconds| self.positions.iter().map(|&to| seconds[to]).collect()))
    }

    fn lines(&self, legs: &[Pair]) -> Result<Vec<Vec<Position>>> {
        let renumbered = |leg: &Pair| Pair { from: self.positions[leg.from], to: self.positions[leg.to] };
        self.network.lines(&Vec::from_iter(legs.iter().map(renumbered)))
    }

    fn line_from(&self, from: Position, to: usize) -> Result<Vec<Position>> {
        self.network.line_from(from, self.positions[to])
    }

    fn scenery(&self, area: Area) -> Scenery {
        self.network.scenery(area)
    }
}

impl PartialEq for SharedNetwork {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for SharedNetwork {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Network")
    }
}

/// What a light map shows.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Scenery {
    pub lines: Vec<(Feature, Vec<Position>)>,
    pub names: Vec<PlaceName>,
}

/// In the order of painting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Feature {
    /// It has the sea on its right.
    Coast,
    /// A ring, as an island is.
    Lake,
    Island,
    /// Or the shore of a lake that the map has only a part of.
    River,
    Street,
    ThroughRoad,
    MainRoad,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PlaceName {
    pub name: String,
    pub position: Position,
    /// Its position among the [kinds](Self::KINDS).
    pub rank: u8,
}

impl PlaceName {
    pub const KINDS: [&str; 7] = ["city", "town", "suburb", "village", "quarter", "neighbourhood", "hamlet"];

    /// And not a part of one.
    pub fn is_a_settlement(&self) -> bool {
        matches!(Self::KINDS[usize::from(self.rank)], "city" | "town" | "village")
    }
}
