//! Lengths and directions over short distances, where the globe is as good as flat.

use freshroute_core::track::Position;

use crate::model::KILOMETRES_A_DEGREE;

/// In a ten-millionth of a degree of latitude.
const METRES: f64 = KILOMETRES_A_DEGREE * 1e-4;

/// Metres from one position to another.
#[derive(Clone, Copy)]
struct Offset {
    east: f64,
    north: f64,
}

impl Offset {
    fn between(from: Position, to: Position) -> Self {
        let middle = f64::midpoint(from.lat.into(), to.lat.into()) / 1e7;
        let east = f64::from(to.lon) - f64::from(from.lon);
        let east = if east.abs() > 1.8e9 { east - 3.6e9_f64.copysign(east) } else { east };
        Self {
            east: east * METRES * libm::cos(middle.to_radians()),
            north: (f64::from(to.lat) - f64::from(from.lat)) * METRES,
        }
    }

    fn dot(self, other: Self) -> f64 {
        self.east * other.east + self.north * other.north
    }
}

pub fn metres(from: Position, to: Position) -> f64 {
    let offset = Offset::between(from, to);
    offset.dot(offset).sqrt()
}

pub fn length(line: &[Position]) -> f64 {
    line.windows(2).map(|pair| metres(pair[0], pair[1])).sum()
}

/// The direction in which a line starts, in 256ths of a full turn.
pub fn heading<'a>(mut line: impl Iterator<Item = &'a Position>) -> u8 {
    let Some((&from, &to)) = line.next().and_then(|first| Some((first, line.find(|&next| next != first)?))) else {
        return 0;
    };
    let Offset { east, north } = Offset::between(from, to);
    (libm::atan2(east, north) * 128.0 / std::f64::consts::PI).round() as i32 as u8
}

pub fn between(from: Position, to: Position, share: f64) -> Position {
    let mix = |from: i32, to: i32| (f64::from(from) + share * (f64::from(to) - f64::from(from))).round() as i32;
    Position { lat: mix(from.lat, to.lat), lon: mix(from.lon, to.lon) }
}

/// The point of a line that is nearest to a position.
#[derive(Clone, Copy)]
pub struct Foot {
    pub metres_away: f64,
    /// From the line's start.
    pub metres_along: f64,
}

pub fn foot(line: &[Position], position: Position) -> Foot {
    let (mut best, mut behind) = (Foot { metres_away: f64::INFINITY, metres_along: 0.0 }, 0.0);
    for pair in line.windows(2) {
        let along = Offset::between(pair[0], pair[1]);
        let squared = along.dot(along);
        let share = (along.dot(Offset::between(pair[0], position)) / squared.max(1e-9)).clamp(0.0, 1.0);
        let metres_away = metres(between(pair[0], pair[1], share), position);
        if metres_away < best.metres_away {
            best = Foot { metres_away, metres_along: behind + share * squared.sqrt() };
        }
        behind += squared.sqrt();
    }
    best
}

/// The part of a line between two shares of its length.
pub fn part(line: &[Position], from: f64, to: f64) -> Vec<Position> {
    let (whole, mut behind, mut part) = (length(line), 0.0, Vec::new());
    let (from, to) = (from * whole, to * whole);
    for pair in line.windows(2) {
        let step = metres(pair[0], pair[1]);
        if step > 0.0 && behind <= to && behind + step >= from {
            part.extend([from, to].map(|end| between(pair[0], pair[1], ((end - behind) / step).clamp(0.0, 1.0))));
        }
        behind += step;
    }
    part.dedup();
    part
}
