//! Recorded sensors, the driver's words and manifests, as the one stream that a unit would have had.

use anyhow::{Result, ensure};
use freshroute_core::track::{READING_HOLDS_SECONDS, Reading, Time};

use crate::device::TrackedTruck;
use crate::diagnostics::{Error, ErrorKind, FileName, Warning};
use crate::engine::{Request, Stage};
use crate::model::{Sensors, usual_gap};
use crate::output::unit::surprise;

/// A reading that a logger does not repeat is sent again this often, since it holds until the next.
const REPEAT_SECONDS: u32 = READING_HOLDS_SECONDS / 2;
/// A gap of more than this, and than so many of the logger's usual ones, is a dead probe.
const LONGEST_GAP: (u32, u32) = (3600, 4);

/// What the driver says of a stop.
#[derive(Clone, Debug)]
pub struct Correction {
    pub customer: usize,
    /// In seconds.
    pub at: u32,
    pub is_served: bool,
}

/// A manifest that reaches the truck at some second.
pub struct Sent {
    pub at: u32,
    pub name: String,
    pub bytes: Vec<u8>,
}

/// All that a truck is told.
pub struct Feed<'a> {
    /// `None` where the unit has its own, and takes the rest now.
    pub sensors: Option<&'a Sensors>,
    pub corrections: &'a [Correction],
    pub manifests: Vec<Sent>,
    pub departs: u32,
}

#[derive(Clone, Copy)]
enum Told<'a> {
    Reading(Reading),
    Said(&'a Correction),
    Manifest(&'a Sent),
}

impl Feed<'_> {
    pub fn give_to(&self, truck: &mut TrackedTruck, request: &Request, warnings: &mut Vec<Warning>) -> Result<()> {
        let said = self.corrections.iter().map(|said| (said.at, Told::Said(said)));
        let news = Vec::from_iter(self.manifests.iter().map(|sent| (sent.at, Told::Manifest(sent))).chain(said));
        let all =
            self.sensors.map_or(news.clone(), |sensors| stream(sensors, truck.compartments(), news, self.departs));
        for (index, &(at, told)) in all.iter().enumerate() {
            ensure!(!request.monitor.should_stop(), Error::new(ErrorKind::Interrupted, "interrupted"));
            request.report(index as f64 / all.len() as f64, Stage::Driving);
            let reading = match told {
                Told::Reading(reading) => Some(reading),
                Told::Said(said) => {
                    truck.number(said.customer).map(if said.is_served { Reading::Served } else { Reading::NotServed })
                }
                Told::Manifest(Sent { name, bytes, .. }) => {
                    let verdict = truck
                        .hand_over(bytes)?
                        .map_err(|error| Error::gathered(error.context(FileName(name.clone())), ErrorKind::Input))?;
                    warnings.extend(surprise(verdict).map(|text| Warning::about(name, text)));
                    None
                }
            };
            match (reading, self.sensors) {
                (Some(reading), Some(_)) => truck.sense(at, reading)?,
                (Some(reading), None) => drop(truck.send(&[(Time::Now, reading)])?),
                (None, _) => {}
            }
        }
        Ok(())
    }
}

/// In order of time, from the plan's departure or before, and without a gap that a tracker would doubt.
fn stream<'a>(
    sensors: &Sensors,
    compartments: usize,
    news: Vec<(u32, Told<'a>)>,
    departs: u32,
) -> Vec<(u32, Told<'a>)> {
    let mut all = Vec::from_iter((0..compartments).flat_map(|own| temperatures(sensors, own)));
    let has_own_doors = compartments > 1 && (0..compartments).any(|own| sensors.has_door_of(own));
    for own in 0..if has_own_doors { compartments } else { 1 } {
        let door = |is_open| {
            if has_own_doors { Reading::DoorOf { compartment: own as u8, is_open } } else { Reading::Door(is_open) }
        };
        all.extend(sensors.openings(own).into_iter().flat_map(|(from, to)| [(from, door(true)), (to, door(false))]));
    }
    all.extend(sensors.fixes.iter().map(|fix| (fix.at, Reading::Fix(fix.position))));
    // A manifest that comes after the last reading does not move the clock on.
    let end = all.iter().map(|one| one.0).max().unwrap_or(0);
    let news = news.into_iter().map(|(at, told)| (if let Told::Manifest(_) = told { at.min(end) } else { at }, told));
    let mut all = Vec::from_iter(all.into_iter().map(|(at, reading)| (at, Told::Reading(reading))).chain(news));
    all.sort_by_key(|&(at, _)| at);
    let (mut last, mut stream) = (departs.min(all.first().map_or(departs, |&(at, _)| at)), Vec::new());
    for (at, reading) in all {
        if stream.is_empty() || at > last + REPEAT_SECONDS {
            stream.extend((last..at).step_by(REPEAT_SECONDS as usize).map(|time| (time, Told::Reading(Reading::Tick))));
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
