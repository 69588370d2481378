//! A truck whose driver goes by its unit, and whose unit hears the office only through the radio.

use std::ops::Range;

use anyhow::Result;
use freshroute_core::track::Reading;

use super::link::Link;
use crate::engine::Briefing;
use crate::model::{State, TruckStatus, clock};
use crate::studies::simulation::Simulation;
use crate::studies::simulation::planner::Truck;
use crate::studies::simulation::sensors::Equipment;
use crate::studies::simulation::shift::Shift;
use crate::studies::simulation::world::World;

/// The office sends a manifest again after so long, until a status shows that it has arrived.
const REPEAT_MINUTES: f64 = 3.0;

pub struct ConnectedTruck<'a> {
    simulation: &'a Simulation<'a>,
    vehicle: usize,
    pub shift: Shift<'a>,
    /// It only says when to leave and where to take a break.
    pub navigator: Truck<'a>,
    pub equipment: Equipment<'a>,
    pub to_the_office: Link<'a>,
    from_the_office: Link<'a>,
    /// The office's last, unless it is known to have arrived.
    pub manifest: Option<Sent>,
    /// After this time it senses and says nothing, and its goods count for nothing.
    pub falls_silent: f64,
}

pub struct Sent {
    pub bytes: Vec<u8>,
    number: u64,
    at: f64,
}

impl<'a> ConnectedTruck<'a> {
    /// It gets its first manifest in the yard.
    pub fn new(
        simulation: &'a Simulation<'a>,
        world: &'a World<'a>,
        vehicle: usize,
        morning: &State,
        replans: bool,
        outage: Range<f64>,
    ) -> Result<Self> {
        let link = |direction| Link::new(world.scenario, world.of_the_link(vehicle, direction), outage.clone());
        let mut shift = Shift::new(world.clone(), vehicle, simulation.plan.trips_of(vehicle), false);
        shift.hand_in();
        Ok(Self {
            simulation,
            vehicle,
            navigator: Truck::new(simulation, vehicle, &shift.places(), false),
            shift,
            equipment: Equipment::new(simulation, world, vehicle, morning, replans)?,
            to_the_office: link(0),
            from_the_office: link(1),
            manifest: None,
            falls_silent: f64::INFINITY,
        })
    }

    /// Has the office send it its part of `plan`.
    pub fn dispatch(&mut self, plan: &State, number: u64) -> Result<()> {
        let mut briefing = Briefing::new(self.simulation.instance(), plan, self.vehicle, self.equipment.sensing)?;
        briefing.date = self.equipment.unit.date();
        let bytes = briefing.manifest(number)?;
        self.manifest = Some(Sent { bytes, number, at: f64::NEG_INFINITY });
        Ok(())
    }

    /// Lets a minute's messages pass. `heard` is the status that the office has. Returns whether a manifest has come.
    pub fn exchange(&mut self, now: f64, heard: &mut Option<Vec<u8>>) -> Result<bool> {
        self.equipment.feed(self.shift.log(), now)?;
        if let Some(sent) = self.manifest.as_mut().filter(|sent| now >= sent.at + REPEAT_MINUTES) {
            sent.at = now;
            self.from_the_office.send(now, &sent.bytes);
        }
        let manifests = self.from_the_office.receive(now);
        for manifest in &manifests {
            self.equipment.unit.hand_over(manifest)??;
        }
        self.equipment.unit.status()?.iter().for_each(|status| self.to_the_office.send(now, status));
        if let Some(status) = self.to_the_office.receive(now).pop() {
            let number = TruckStatus::head_of(&status)?.label.revision.number;
            self.manifest.take_if(|sent| sent.number <= number);
            *heard = Some(status);
        }
        Ok(!manifests.is_empty())
    }

    /// The driver takes up what the unit shows. `at_the_depot` tells whether an order's goods can be loaded.
    pub fn heed(&mut self, now: f64, world: &World, at_the_depot: impl Fn(usize) -> bool) -> Result<()> {
        let unit = &mut self.equipment.unit;
        // A driver whom it sends back to a stop says that this is served. It needs a moment to notice the last.
        let visits = self.shift.log().visits.iter().rev().skip(usize::from(!self.shift.is_between_trips(now)));
        let shown = unit.route()?;
        for number in Vec::from_iter(
            visits.filter(|visit| shown.contains(&visit.1.place)).filter_map(|visit| unit.number(visit.1.place)),
        ) {
            unit.sense(clock::seconds(now), Reading::Served(number))?;
        }
        let (shown, recorded) = (unit.route()?, unit.recorded()?);
        if self.shift.obey(&shown, &recorded, at_the_depot, now, &world.incidents) {
            self.navigator =
                Truck::new(self.simulation, self.vehicle, &self.shift.places(), self.shift.leaves_when_it_likes());
        }
        Ok(())
    }
}
