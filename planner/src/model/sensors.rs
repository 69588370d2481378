//! What a truck's sensors have recorded. Times are seconds on the day's clock.

use freshroute_core::MAX_COMPARTMENTS;
use freshroute_core::track::Position;

use super::Place;

#[derive(Clone, Copy, Debug)]
pub struct Fix {
    pub at: u32,
    pub position: Position,
}

/// A row of a logger.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    pub at: u32,
    /// Of the first compartment, or of a column that names none.
    pub celsius: Option<f64>,
    /// Only where it is certain which compartment was measured.
    pub by_compartment: [Option<f64>; MAX_COMPARTMENTS],
    /// Any of them.
    pub is_door_open: Option<bool>,
    /// Where the log has a door for each compartment.
    pub open_doors: [Option<bool>; MAX_COMPARTMENTS],
}

/// Columns of a log that may be of a compartment too, beside the one that is read.
#[derive(Clone, Debug)]
pub struct UnreadProbes {
    pub compartment: usize,
    pub read: String,
    pub others: Vec<String>,
}

/// A delivery by a re-plan's log. Its times are in seconds.
#[derive(Clone, Copy, Debug)]
pub struct OnRecord {
    pub place: usize,
    /// When its trip left.
    pub departed: u32,
    pub at: u32,
    /// Otherwise the re-plan has only presumed it.
    pub is_reported: bool,
}

/// Each list is in order of time.
#[derive(Clone, Debug, Default)]
pub struct Sensors {
    pub fixes: Vec<Fix>,
    pub samples: Vec<Sample>,
    /// When and where the driver has said that a visit delivered nothing.
    pub failures: Vec<(u32, usize)>,
    /// When and where the driver has said that a stop is served.
    pub confirmations: Vec<(u32, usize)>,
    /// The deliveries that a re-plan has on record from before the first fix.
    pub on_record: Vec<OnRecord>,
    /// The compartment that a column which names none is taken for.
    pub unnamed: usize,
    pub unread_probes: Vec<UnreadProbes>,
    /// The date on which a log begins that has no reading of the day's.
    pub other_date: Option<String>,
    /// Sentences and rows that were passed over.
    pub damaged_positions: usize,
    pub damaged_temperatures: usize,
}

impl Sensors {
    /// What the tracker's probe in a compartment reads.
    pub fn temperatures(&self, compartment: usize) -> impl Iterator<Item = (u32, f64)> + Clone {
        let read = move |sample: &Sample| {
            if compartment == self.unnamed { sample.celsius } else { sample.by_compartment[compartment] }
        };
        self.samples.iter().filter_map(move |sample| Some((sample.at, read(sample)?)))
    }

    /// Takes a column that names no compartment for the one whose temperature it is nearest to.
    pub fn match_unnamed(&mut self, own_celsius: impl Iterator<Item = f64>) {
        let mut all = Vec::from_iter(self.samples.iter().filter_map(|sample| sample.celsius));
        all.sort_by(f64::total_cmp);
        let is_named = self.samples.iter().any(|sample| sample.by_compartment.iter().any(Option::is_some));
        if let Some(usual) = all.get(all.len() / 4).filter(|_| !is_named) {
            let offs = own_celsius.map(|celsius| (celsius - usual).abs()).enumerate();
            self.unnamed = offs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(compartment, _)| compartment);
        }
    }

    /// Whether a compartment's own door is in the log. Otherwise any opening is taken for its.
    pub fn has_door_of(&self, compartment: usize) -> bool {
        self.samples.iter().any(|sample| sample.open_doors[compartment].is_some())
    }

    /// Whether a door that is not seen to open is shut. It may not be, where the logger missed part of the drive.
    pub fn has_door_switch_throughout(&self, departs: u32, returns: u32) -> bool {
        const SLACK_SECONDS: u32 = 900;
        let mut times = self.samples.iter().filter(|sample| sample.is_door_open.is_some()).map(|sample| sample.at);
        let (Some(from), Some(to)) = (times.next(), times.next_back()) else { return false };
        let covers = |first: &Fix, last: &Fix| {
            from <= first.at.max(departs) + SLACK_SECONDS && last.at.min(returns) <= to + SLACK_SECONDS
        };
        self.samples.iter().any(|sample| sample.is_door_open == Some(true))
            && self.fixes.first().zip(self.fixes.last()).is_none_or(|(a, b)| covers(a, b))
    }

    /// Whether the last fix by then is at this place.
    pub fn shows_it_at(&self, place: Option<Place>, time: u32) -> bool {
        const NEAR_KILOMETRES: f64 = 0.15;
        let last = self.fixes[..self.fixes.partition_point(|fix| fix.at <= time)].last();
        last.zip(place).is_some_and(|(fix, place)| place.kilometres_to(fix.position.into()) <= NEAR_KILOMETRES)
    }

    /// From when a compartment's door opens to when it is shut, or the log ends.
    pub fn openings(&self, compartment: usize) -> Vec<(u32, u32)> {
        let has_its_own = self.has_door_of(compartment);
        let read = |sample: &Sample| if has_its_own { sample.open_doors[compartment] } else { sample.is_door_open };
        let (mut openings, mut was_open) = (Vec::<(u32, u32)>::new(), false);
        for (at, is_open) in self.samples.iter().filter_map(|sample| Some((sample.at, read(sample)?))) {
            match (std::mem::replace(&mut was_open, is_open), openings.last_mut()) {
                (true, Some(last)) => last.1 = at,
                _ => openings.extend(is_open.then_some((at, at))),
            }
        }
        openings
    }
}

/// The median time between two readings; 0 for fewer.
pub fn usual_gap(times: impl Iterator<Item = u32> + Clone) -> u32 {
    let mut gaps: Vec<u32> = times.clone().zip(times.skip(1)).map(|(from, to)| to - from).collect();
    gaps.sort_unstable();
    gaps.get(gaps.len() / 2).copied().unwrap_or(0)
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
