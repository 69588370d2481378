//! A box on the globe.

use freshroute_core::track::Position;
use serde::{Deserialize, Serialize};

/// Along a meridian.
pub const KILOMETRES_A_DEGREE: f64 = 111.195;

/// It does not wrap: one around both sides of the date line goes round the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Area {
    pub south_west: Position,
    pub north_east: Position,
}

impl Area {
    pub fn at(position: Position) -> Self {
        Self { south_west: position, north_east: position }
    }

    pub fn around(positions: impl IntoIterator<Item = Position>) -> Option<Self> {
        positions.into_iter().map(Self::at).reduce(Self::with)
    }

    pub fn with(self, other: Self) -> Self {
        let corner = |a: Position, b: Position, pick: fn(i32, i32) -> i32| Position {
            lat: pick(a.lat, b.lat),
            lon: pick(a.lon, b.lon),
        };
        Self {
            south_west: corner(self.south_west, other.south_west, i32::min),
            north_east: corner(self.north_east, other.north_east, i32::max),
        }
    }

    pub fn middle(self) -> Position {
        let Self { south_west, north_east } = self;
        Position { lat: south_west.lat.midpoint(north_east.lat), lon: south_west.lon.midpoint(north_east.lon) }
    }

    /// By at least this much on every side.
    pub fn grown(self, kilometres: f64) -> Self {
        let Self { south_west, north_east } = self;
        let poleward = f64::from(south_west.lat).abs().max(f64::from(north_east.lat).abs()) / 1e7;
        let north = 1e7 * kilometres / KILOMETRES_A_DEGREE;
        let (north, east) = (north as i32, (north / libm::cos(poleward.to_radians()).max(1e-3)) as i32);
        let moved = |corner: Position, sign: i32| Position {
            lat: corner.lat.saturating_add(sign * north).clamp(-900_000_000, 900_000_000),
            lon: corner.lon.saturating_add(sign * east).clamp(-1_800_000_000, 1_800_000_000),
        };
        Self { south_west: moved(south_west, -1), north_east: moved(north_east, 1) }
    }

    #[inline]
    pub fn has(self, Position { lat, lon }: Position) -> bool {
        (self.south_west.lat..=self.north_east.lat).contains(&lat)
            && (self.south_west.lon..=self.north_east.lon).contains(&lon)
    }

    pub fn covers(self, other: Self) -> bool {
        self.has(other.south_west) && self.has(other.north_east)
    }

    /// Whether the box around a line overlaps it.
    pub fn is_reached_by(self, line: &[Position]) -> bool {
        let reaches = |one: Self, other: Self| {
            one.north_east.lat >= other.south_west.lat && one.north_east.lon >= other.south_west.lon
        };
        Self::around(line.iter().copied()).is_some_and(|other| reaches(self, other) && reaches(other, self))
    }
}
