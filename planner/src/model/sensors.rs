//! What a truck's sensors have recorded. Times are seconds on the day's clock.

use freshroute_core::track::Position;

use super::Place;

#[derive(Clone, Copy, Debug)]
pub struct Fix {
    pub at: u32,
    pub position: Position,
}

/// A row of a logger.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub at: u32,
    pub celsius: Option<f64>,
    pub is_door_open: Option<bool>,
}

/// Each list is in order of time.
#[derive(Clone, Debug, Default)]
pub struct Sensors {
    pub fixes: Vec<Fix>,
    pub samples: Vec<Sample>,
    /// Sentences and rows that were passed over.
    pub damaged_positions: usize,
    pub damaged_temperatures: usize,
}

impl Sensors {
    pub fn temperatures(&self) -> impl Iterator<Item = (u32, f64)> + Clone {
        self.samples.iter().filter_map(|sample| Some((sample.at, sample.celsius?)))
    }

    /// From when the door opens to when it is shut, or the log ends.
    pub fn openings(&self) -> Vec<(u32, u32)> {
        let (mut openings, mut was_open) = (Vec::<(u32, u32)>::new(), false);
        for (at, is_open) in self.samples.iter().filter_map(|sample| Some((sample.at, sample.is_door_open?))) {
            match (std::mem::replace(&mut was_open, is_open), openings.last_mut()) {
                (true, Some(last)) => last.1 = at,
                _ => openings.extend(is_open.then_some((at, at))),
            }
        }
        openings
    }
}

impl Place {
    /// `None` on the plane.
    pub fn position(self) -> Option<Position> {
        let Self::Globe { lat, lon } = self else { return None };
        Some(Position { lat: (lat * 1e7).round() as i32, lon: (lon * 1e7).round() as i32 })
    }
}

impl From<Position> for Place {
    fn from(position: Position) -> Self {
        Self::Globe { lat: f64::from(position.lat) / 1e7, lon: f64::from(position.lon) / 1e7 }
    }
}
