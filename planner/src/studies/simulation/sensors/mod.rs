//! Simulated sensors: as files, and as all that a tracker knows of the road.

mod equipment;
mod files;
mod recorder;
mod thermal;
mod way;

use anyhow::{Result, ensure};

use super::Simulation;
use super::planner::{Planner, Truck};
use super::replay::Log;
use super::shift::{self, Driven, Navigator, Shift};
use super::world::World;
use crate::device::Records;
use crate::engine::{Briefing, Buffers, Sensing};
use crate::model::clock::seconds;
use crate::model::{Event, State, TripReport, file_stem};
pub use equipment::Equipment;
pub use files::logger;
use recorder::{Recorder, Sensed};
pub use way::Streets;

/// The sensors stay on for so many minutes after the day's last leg or stop.
const LAST_MINUTES: f64 = 3.0;

/// How a tracker's records compare with what a truck did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Recognition {
    pub stops: usize,
    /// Those whose record lies at least partly in the time that the truck was there.
    pub recognised: usize,
    /// All other records.
    pub wrong: usize,
}

impl std::ops::AddAssign for Recognition {
    fn add_assign(&mut self, other: Self) {
        self.stops += other.stops;
        self.recognised += other.recognised;
        self.wrong += other.wrong;
    }
}

impl Recognition {
    fn of(log: &Log, records: &Records) -> Self {
        let is_right = |(place, delivery): &&(usize, freshroute_core::track::Delivery)| {
            let mut visits = log.visits.iter().map(|(_, stop)| stop).filter(|stop| stop.place == *place);
            visits.any(|stop| delivery.arrives <= seconds(stop.leaves) && seconds(stop.arrives) <= delivery.leaves)
        };
        let recognised = records.deliveries.iter().filter(is_right).count();
        Self { stops: log.visits.len(), recognised, wrong: records.deliveries.len() - recognised }
    }
}

fn end_of(log: &Log) -> f64 {
    let ends = log.visits.iter().map(|(_, stop)| stop.leaves).chain(log.ways_back.iter().map(|&(.., back)| back));
    ends.fold(0.0, f64::max) + LAST_MINUTES
}

/// Refuses a plan with a truck that no tracker can follow.
pub fn require_fit(simulation: &Simulation) -> Result<()> {
    let fits = |trips: &[TripReport]| {
        let briefing =
            Briefing::new(simulation.instance(), &morning(simulation), trips[0].vehicle(), Sensing::RECEIVER)?;
        let id = &trips[0].outset.truck().id;
        ensure!(
            briefing.held_back == 0,
            "{id} has more stops than a tracker follows without the office; split its day"
        );
        Ok(())
    };
    simulation.plan.by_vehicle().try_for_each(fits)
}

pub fn morning(simulation: &Simulation) -> State {
    State::morning(simulation.instance()).following(simulation.plan)
}

/// Drives one truck's day. At each stop, its driver takes up the order that the tracker then advises.
pub fn follow(
    simulation: &Simulation,
    world: &World,
    trips: &[TripReport],
    navigator: &mut impl Navigator,
) -> Result<(Driven, Recognition)> {
    let vehicle = trips[0].vehicle();
    let mut shift = Shift::new(world.clone(), vehicle, trips, false);
    let (mut truck, mut heeded) = (Equipment::new(simulation, world, vehicle, &morning(simulation), true)?, 0);
    while shift.free_at().is_some() {
        let situation = shift.decide(navigator)?;
        truck.feed(shift.log(), situation.now)?;
        // The office still tells it of customers and roads. A late order is not aboard.
        let not_aboard = world.late_orders().map(|(_, customer)| Event::Cancel { customer });
        truck.unit.tell(&situation, not_aboard.chain(world.events(situation.now)).collect())?;
        if std::mem::replace(&mut heeded, truck.unit.advice.len()) < heeded {
            shift.heed(&truck.unit.route()?, &situation);
        }
        shift.move_on(navigator, &situation)?;
    }
    truck.feed(shift.log(), end_of(shift.log()))?;
    let recognition = Recognition::of(shift.log(), &truck.unit.finish()?);
    Ok((shift.finish(), recognition))
}

/// The names and contents of each truck's files, for the first day of keeping the order.
pub fn first_day_files(simulation: &Simulation) -> Result<Vec<(String, Vec<u8>)>> {
    let (instance, mut all) = (simulation.instance(), Vec::new());
    for trips in simulation.plan.by_vehicle() {
        let vehicle = trips[0].vehicle();
        let (world, truck) = (World::new(simulation, 0, vehicle), Truck::with_trips(simulation, trips));
        let log = shift::drive(&world, trips, &mut Planner::new(&truck, &mut Buffers::default(), None)?, false)?.log;
        let mut recorder = Recorder::new(&world, &simulation.streets, vehicle, trips);
        recorder.catch_up(&log, end_of(&log))?;
        let reading =
            |&(at, sensed): &_| if let Sensed::Reading(reading) = sensed { Some((at, reading)) } else { None };
        let (stem, readings) =
            (file_stem(&instance.vehicles[vehicle].id), &Vec::from_iter(recorder.sensed.iter().filter_map(reading)));
        all.push((format!("{stem}.nmea"), files::nmea(readings, instance.utc_offset.unwrap_or(0)).into()));
        all.push((
            format!("{stem}.csv"),
            files::logger(readings, instance.type_of(vehicle), recorder.habits.has_door_switch)?,
        ));
    }
    Ok(all)
}
