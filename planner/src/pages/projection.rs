//! Places on a flat map.

use super::chart::{Axis, Chart, extent};
use crate::model::{KILOMETRES_A_DEGREE, Place};

/// Equirectangular around one of the places, which is true enough at the size of a delivery area.
#[derive(Clone, Copy)]
pub struct Projection {
    origin: Place,
}

impl Projection {
    pub fn around(origin: Place) -> Self {
        Self { origin }
    }

    pub fn point(self, place: Place) -> (f64, f64) {
        match (place, self.origin) {
            (Place::Globe { lat, lon }, Place::Globe { lat: middle, lon: zero }) => {
                (((lon - zero + 540.0) % 360.0 - 180.0) * middle.to_radians().cos(), lat)
            }
            (Place::Plane { x, y } | Place::Globe { lon: x, lat: y }, _) => (x, y),
        }
    }

    /// The inverse of [`Self::point`].
    pub fn place(self, (x, y): (f64, f64)) -> Place {
        match self.origin {
            Place::Globe { lat, lon } => Place::Globe { lat: y, lon: lon + x / lat.to_radians().cos() },
            Place::Plane { .. } => Place::Plane { x, y },
        }
    }

    /// An empty map that has room for these points.
    pub fn chart(self, title: &str, shown: &[(f64, f64)]) -> Chart {
        let (x, y) = (extent(shown.iter().map(|point| point.0)), extent(shown.iter().map(|point| point.1)));
        let longer = (x.1 - x.0).max(y.1 - y.0).max(1e-4);
        let [x, y] = [x, y].map(|(low, high)| {
            let half = 0.57 * (high - low).max(0.6 * longer);
            (f64::midpoint(low, high) - half, f64::midpoint(low, high) + half)
        });
        let mut chart = Chart::new(title, 0, Axis::new("", x, []), Axis::new("", y, []));
        chart.make_map(if self.origin.is_on_globe() { KILOMETRES_A_DEGREE } else { 1.0 });
        chart
    }
}
