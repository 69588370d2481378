//! Places, and the time between them. It uses libm, so that every machine gets the same matrix to the last bit.

use serde::Serialize;

/// The mean radius (IUGG).
const EARTH_KM: f64 = 6371.0088;
pub const KILOMETRES_A_MILE: f64 = 1.609_344;
/// The least time or distance that a routing server may give. Between two places on one spot, OSRM can give a little
/// less than nothing.
pub const LEAST_FROM_A_SERVER: f64 = -5.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Place {
    /// Kilometres.
    Plane { x: f64, y: f64 },
    /// Degrees.
    Globe { lat: f64, lon: f64 },
}

/// A place ready for many distances: on the globe, a point on the unit sphere.
#[derive(Clone, Copy)]
pub struct Point {
    at: [f64; 3],
    on_globe: bool,
}

impl Place {
    pub fn is_on_globe(self) -> bool {
        matches!(self, Self::Globe { .. })
    }

    pub fn point(self) -> Point {
        let at = match self {
            Self::Plane { x, y } => [x, y, 0.0],
            Self::Globe { lat, lon } => {
                let ((sin_lat, cos_lat), (sin_lon, cos_lon)) =
                    (libm::sincos(lat.to_radians()), libm::sincos(lon.to_radians()));
                [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
            }
        };
        Point { at, on_globe: self.is_on_globe() }
    }

    pub fn kilometres_to(self, other: Self) -> f64 {
        self.point().kilometres_to(other.point())
    }
}

impl Point {
    /// A straight line, or a great circle.
    #[inline]
    pub fn kilometres_to(self, other: Self) -> f64 {
        let (x, y, z) = (self.at[0] - other.at[0], self.at[1] - other.at[1], self.at[2] - other.at[2]);
        let chord = (x * x + y * y + z * z).sqrt();
        if self.on_globe { 2.0 * EARTH_KM * arcsine(chord / 2.0) } else { chord }
    }
}

/// A large day needs millions. Up to about 250 km, five terms of the series are as exact as an `f64`, and far quicker.
#[inline]
fn arcsine(sine: f64) -> f64 {
    let square = sine * sine;
    match sine < 0.02 {
        true => {
            sine + sine
                * square
                * (1.0 / 6.0 + square * (3.0 / 40.0 + square * (15.0 / 336.0 + square * (35.0 / 1152.0))))
        }
        false => libm::asin(sine.min(1.0)),
    }
}

/// How each distance is rounded; the number is the steps in one unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rounding {
    Exact,
    Nearest(f64),
    Up(f64),
    Down(f64),
}

impl Rounding {
    #[inline]
    pub fn apply(self, distance: f64) -> f64 {
        match self {
            Self::Exact => distance,
            Self::Nearest(steps) => (distance * steps + 0.5).floor() / steps,
            Self::Up(steps) => (distance * steps - 1e-9).ceil().max(0.0) / steps,
            Self::Down(steps) => (distance * steps + 1e-9).floor() / steps,
        }
    }
}

/// What the numbers of a matrix count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum TimeUnit {
    Hours,
    Minutes,
    Seconds,
}

impl TimeUnit {
    /// Every unit.
    pub const ALL: &[Self] = &[Self::Hours, Self::Minutes, Self::Seconds];

    /// Its word on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hours => "hours",
            Self::Minutes => "minutes",
            Self::Seconds => "seconds",
        }
    }

    #[inline]
    pub(crate) fn to_minutes(self, time: f64) -> f64 {
        match self {
            Self::Hours => time * 60.0,
            Self::Minutes => time,
            Self::Seconds => time / 60.0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Travel {
    /// Every place has coordinates.
    Speed { kmh: f64, rounding: Rounding },
    /// Row by row, the depots first. A leg that cannot be driven is infinite.
    Matrix { unit: TimeUnit, cells: Vec<f64> },
}

impl Travel {
    /// Until a matrix is read from a file of its own.
    pub const NONE: Self = Self::Matrix { unit: TimeUnit::Minutes, cells: Vec::new() };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agrees_with_the_arcsine() {
        for sine in (0..=2100).map(|step| f64::from(step) * 1e-5) {
            assert!((arcsine(sine) - libm::asin(sine)).abs() <= f64::EPSILON * sine, "{sine}");
        }
    }

    #[test]
    fn a_degree_of_the_equator_is_111_kilometres_even_across_the_date_line() {
        let distance = Place::Globe { lat: 0.0, lon: 179.5 }.kilometres_to(Place::Globe { lat: 0.0, lon: -179.5 });
        assert!((distance - 111.195_08).abs() < 1e-4, "{distance}");
    }
}
