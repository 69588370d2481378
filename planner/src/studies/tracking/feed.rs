//! Recorded sensors as the one stream of readings that a unit would have had.

use freshroute_core::track::{READING_HOLDS_SECONDS, Reading};

use crate::model::{Sensors, usual_gap};

/// A reading that a logger does not repeat is sent again this often, since it holds until the next.
const REPEAT_SECONDS: u32 = READING_HOLDS_SECONDS / 2;
/// A gap of more than this, and than so many of the logger's usual ones, is a dead probe.
const LONGEST_GAP: (u32, u32) = (3600, 4);

/// What the driver says of a stop.
#[derive(Clone, Debug)]
pub struct Correction<Customer> {
    pub customer: Customer,
    /// In seconds.
    pub at: u32,
    pub is_served: bool,
}

impl Correction<u16> {
    pub fn reading(&self) -> Reading {
        if self.is_served { Reading::Served(self.customer) } else { Reading::NotServed(self.customer) }
    }
}

/// In order of time, from the plan's departure or before, and without a gap that a tracker would doubt.
pub fn readings(
    sensors: &Sensors,
    compartments: usize,
    corrections: &[Correction<u16>],
    departs: u32,
) -> Vec<(u32, Reading)> {
    let mut all = Vec::from_iter((0..compartments).flat_map(|own| temperatures(sensors, own)));
    let has_own_doors = compartments > 1 && (0..compartments).any(|own| sensors.has_door_of(own));
    for own in 0..if has_own_doors { compartments } else { 1 } {
        let door = |is_open| {
            if has_own_doors { Reading::DoorOf { compartment: own as u8, is_open } } else { Reading::Door(is_open) }
        };
        all.extend(sensors.openings(own).into_iter().flat_map(|(from, to)| [(from, door(true)), (to, door(false))]));
    }
    all.extend(sensors.fixes.iter().map(|fix| (fix.at, Reading::Fix(fix.position))));
    all.extend(corrections.iter().map(|said| (said.at, said.reading())));
    all.sort_by_key(|&(at, _)| at);
    let (mut last, mut stream) = (departs.min(all.first().map_or(departs, |&(at, _)| at)), Vec::new());
    for (at, reading) in all {
        if stream.is_empty() || at > last + REPEAT_SECONDS {
            stream.extend((last..at).step_by(REPEAT_SECONDS as usize).map(|time| (time, Reading::Tick)));
        }
        stream.push((at, reading));
        last = at;
    }
    stream
}

/// A unit of the first release knows only one compartment.
fn temperature(compartment: usize, celsius: f32) -> Reading {
    match compartment as u8 {
        0 => Reading::Celsius(celsius),
        compartment => Reading::CelsiusIn { compartment, celsius },
    }
}

fn temperatures(sensors: &Sensors, compartment: usize) -> Vec<(u32, Reading)> {
    let times: Vec<u32> = sensors.temperatures(compartment).map(|(at, _)| at).collect();
    let longest = LONGEST_GAP.0.max(LONGEST_GAP.1 * usual_gap(times.iter().copied()));
    let next = times.iter().skip(1).map(Some).chain([None]);
    let repeated = |((at, celsius), next): ((u32, f64), Option<&u32>)| {
        let until =
            next.copied().filter(|next| (READING_HOLDS_SECONDS..=longest).contains(&(next - at))).unwrap_or(at + 1);
        (at..until).step_by(REPEAT_SECONDS as usize).map(move |time| (time, temperature(compartment, celsius as f32)))
    };
    sensors.temperatures(compartment).zip(next).flat_map(repeated).collect()
}
