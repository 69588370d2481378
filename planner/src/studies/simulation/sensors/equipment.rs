//! A simulated truck's sensors, wired to a real unit.

use std::sync::Arc;

use anyhow::Result;
use freshroute_core::track::Reading;

use super::recorder::{Recorder, Sensed};
use crate::device::{Device, Session, TrackedTruck};
use crate::engine::{Briefing, Sensing};
use crate::model::State;
use crate::model::clock::seconds;
use crate::studies::simulation::Simulation;
use crate::studies::simulation::replay::Log;
use crate::studies::simulation::world::World;

pub struct Equipment<'a> {
    recorder: Recorder<'a>,
    pub sensing: Sensing,
    pub unit: TrackedTruck<'a>,
    /// What its probes and doors have read, where it has a logger.
    pub logged: Option<Vec<(u32, Reading)>>,
}

impl<'a> Equipment<'a> {
    /// The unit has the truck's part of `morning`, and makes re-plans of its own if it `replans`.
    pub fn new(
        simulation: &'a Simulation,
        world: &'a World,
        vehicle: usize,
        morning: &State,
        replans: bool,
    ) -> Result<Self> {
        let recorder = Recorder::new(world, &simulation.streets, vehicle, simulation.plan.trips_of(vehicle));
        let session = Session::open(&Device::local(), Arc::clone(&simulation.monitor))?;
        let (has_door_switch, seed) = (recorder.habits.has_door_switch, replans.then_some(simulation.seed));
        let sensing = Sensing { has_door_switch, seed, ..Sensing::RECEIVER };
        let unit = TrackedTruck::begin(session, Briefing::new(world.instance, morning, vehicle, sensing)?, 0, true)?;
        Ok(Self { recorder, sensing, unit, logged: None })
    }

    /// Gives the unit what the sensors have read by `now`, where the truck has driven `log`.
    pub fn feed(&mut self, log: &Log, now: f64) -> Result<()> {
        self.recorder.catch_up(log, now)?;
        let (sensed, unit) = (&mut self.recorder.sensed, &mut self.unit);
        let count = sensed.partition_point(|one| one.0 <= seconds(now));
        let for_the_logger = |&(at, sensed): &(u32, Sensed)| match sensed {
            Sensed::Reading(reading @ (Reading::CelsiusIn { .. } | Reading::DoorOf { .. })) => Some((at, reading)),
            _ => None,
        };
        self.logged.iter_mut().for_each(|logged| logged.extend(sensed[..count].iter().filter_map(for_the_logger)));
        sensed.drain(..count).try_for_each(|(at, sensed)| match sensed {
            Sensed::Reading(reading) => unit.sense(at, reading),
            Sensed::Said { place, is_served } => unit.number(place).map_or(Ok(()), |stop| {
                unit.sense(at, if is_served { Reading::Served(stop) } else { Reading::NotServed(stop) })
            }),
            Sensed::PowerOn => unit.restart(at),
        })
    }
}
