//! The ground that a simulated truck covers between two places.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;

use crate::model::{Instance, Place};

const METRES_A_DEGREE: f64 = 111_195.0;

/// Degrees north and east.
#[derive(Clone, Copy)]
pub struct Spot {
    pub lat: f64,
    pub lon: f64,
}

impl Spot {
    pub fn of(place: Option<Place>) -> Self {
        let Some(Place::Globe { lat, lon }) = place else { return Self { lat: 0.0, lon: 0.0 } };
        Self { lat, lon }
    }

    pub fn moved(self, [north, east]: [f64; 2]) -> Self {
        let lon = self.lon + east / (METRES_A_DEGREE * libm::cos(self.lat.to_radians()));
        Self { lat: (self.lat + north / METRES_A_DEGREE).clamp(-90.0, 90.0), lon: wrapped(lon) }
    }

    pub fn metres_to(self, to: Self) -> f64 {
        let east = wrapped(to.lon - self.lon) * libm::cos(self.lat.to_radians());
        METRES_A_DEGREE * libm::hypot(to.lat - self.lat, east)
    }

    fn towards(self, to: Self, share: f64) -> Self {
        Self { lat: self.lat + share * (to.lat - self.lat), lon: self.lon + share * wrapped(to.lon - self.lon) }
    }
}

fn wrapped(lon: f64) -> f64 {
    (lon + 180.0).rem_euclid(360.0) - 180.0
}

/// The roads of the legs that have been driven so far, since each takes a search of the map or a request.
#[derive(Default)]
pub struct Streets(Mutex<HashMap<(usize, usize), Road>>);

type Road = Arc<[Spot]>;

impl Streets {
    /// What lies between two places. It is empty where the day has no roads.
    pub fn between(&self, instance: &Instance, from: usize, to: usize) -> Result<Road> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(road) = known().get(&(from, to)) {
            return Ok(Arc::clone(road));
        }
        let line = instance.lines(&[vec![from, to]])?.concat().concat();
        let road = line.get(1..line.len().saturating_sub(1)).unwrap_or_default();
        let road: Road = road.iter().map(|&place| Spot::of(Some(place))).collect();
        known().insert((from, to), Arc::clone(&road));
        Ok(road)
    }
}

/// A line, with the metres from its start to each of its points.
pub struct Way(Vec<(f64, Spot)>);

impl Way {
    /// Without a `road` it goes by a grid of streets: first north or south, and then east or west.
    pub fn new(from: Spot, road: &[Spot], to: Spot) -> Self {
        let corner = [Spot { lat: to.lat, lon: from.lon }];
        let mut points = vec![(0.0, from)];
        for &spot in if road.is_empty() { &corner } else { road }.iter().chain([&to]) {
            let (metres, last) = points[points.len() - 1];
            points.push((metres + last.metres_to(spot), spot));
        }
        Self(points)
    }

    pub fn metres(&self) -> f64 {
        self.0[self.0.len() - 1].0
    }

    pub fn after(&self, metres: f64) -> Spot {
        let next = self.0.partition_point(|point| point.0 < metres).clamp(1, self.0.len() - 1);
        let ((start, from), (end, to)) = (self.0[next - 1], self.0[next]);
        from.towards(to, if end > start { ((metres - start) / (end - start)).min(1.0) } else { 1.0 })
    }
}
