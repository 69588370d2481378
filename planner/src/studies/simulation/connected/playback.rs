//! One day played minute by minute, for an office that is a person. What that office reports has happened.

use anyhow::Result;

use super::convoy::Convoy;
use super::truck::ConnectedTruck;
use super::worlds;
use crate::model::{Event, Incident, Report, Scenario, State, Trouble};
use crate::studies::simulation::{Simulation, sensors};

/// The day begins so long before the first truck leaves.
const EARLY_MINUTES: f64 = 5.0;

/// What the office has sent out.
pub struct Script<'a> {
    pub morning: &'a Report<'a>,
    /// In order of time.
    pub replans: Vec<&'a State>,
}

/// What the trucks have told by some minute.
#[derive(Clone, Default)]
pub struct Heard {
    pub now: f64,
    /// By vehicle.
    pub statuses: Vec<Option<Vec<u8>>>,
    /// Whether any has something left to do.
    pub is_busy: bool,
    /// The logger's sheet of the truck for which that was asked.
    pub log: Option<Vec<u8>>,
}

impl Script<'_> {
    /// Legs and stops take more or less time than planned. Nothing else happens by chance, and no message is lost.
    fn scenario(&self) -> Scenario {
        let Scenario { leg_variation, service_variation, .. } = Scenario::USUAL;
        let mut scenario = Scenario {
            leg_variation,
            service_variation,
            message_delay_minutes: 0.0,
            message_loss_chance: 0.0,
            message_repeat_chance: 0.0,
            ..Scenario::calm()
        };
        let morning = State::morning(self.morning.instance);
        for (before, state) in [&morning].into_iter().chain(self.replans.iter().copied()).zip(&self.replans) {
            let now = state.now.unwrap_or(0.0);
            for (vehicle, (before, truck)) in before.trucks.iter().zip(&state.trucks).enumerate() {
                let delay = truck.held_until.filter(|_| truck.held_until != before.held_until);
                let lost = truck.situation.cooling_lost().filter(|_| before.situation.cooling_lost().is_none());
                let troubles = [
                    truck.broke_down.filter(|_| before.broke_down.is_none()).map(|_| Trouble::Breakdown),
                    delay.map(|until| Trouble::Delay { minutes: (until - now).max(0.0) }),
                    lost.map(|(as_type, _)| Trouble::Event(Event::CoolingLost { as_type, since: now })),
                ];
                let incident = |trouble| Incident { at: now, vehicle: Some(vehicle), trouble };
                scenario.incidents.extend(troubles.into_iter().flatten().map(incident));
            }
            let in_vain = |event: &&Event| matches!(event, Event::Failed { .. } | Event::Cancel { .. });
            scenario.shut.extend(state.events.iter().filter(in_vain).filter_map(|event| event.order()));
        }
        scenario
    }
}

/// `ask` gives the next time to drive to, and perhaps a vehicle whose log is wanted. It is first called with nothing heard.
pub fn play(
    script: &Script,
    seed: u64,
    mut ask: impl FnMut(Option<Heard>) -> Option<(f64, Option<usize>)>,
) -> Result<()> {
    let scenario = script.scenario();
    let simulation = Simulation::by_hand(script.morning, &scenario, seed);
    sensors::require_fit(&simulation)?;
    let (worlds, morning, instance) = (worlds(&simulation, 0), sensors::morning(&simulation), script.morning.instance);
    let truck = |(vehicle, world)| {
        let mut truck = ConnectedTruck::new(&simulation, world, vehicle, &morning, true, 0.0..0.0)?;
        // A simulated truck finishes the stop that it has set out for, and the office has been told that this one did not.
        truck.falls_silent =
            script.replans.iter().find_map(|state| state.trucks[vehicle].broke_down).unwrap_or(f64::INFINITY);
        truck.equipment.logged = Some(Vec::new());
        Ok(truck)
    };
    let first = script.morning.trips.iter().map(|trip| trip.outset.now).reduce(f64::min).unwrap_or(instance.start);
    let trucks = worlds[1..].iter().enumerate().map(truck).collect::<Result<_>>()?;
    let mut convoy = Convoy { world: &worlds[0], trucks, now: (first - EARLY_MINUTES).floor().max(0.0) };
    let (mut statuses, mut heard) = (vec![None; instance.vehicles.len()], None);
    let mut replans = script.replans.iter().zip(1..).peekable();
    while let Some((until, logged)) = ask(heard.take()) {
        while convoy.now + 1.0 <= until {
            while let Some((state, number)) = replans.next_if(|(state, _)| state.now <= Some(convoy.now)) {
                convoy.trucks.iter_mut().try_for_each(|truck| truck.dispatch(state, number))?;
                convoy.exchange(&mut statuses)?;
            }
            convoy.drive_a_minute()?;
            convoy.exchange(&mut statuses)?;
        }
        let log = logged.map(|vehicle| {
            let readings = convoy.trucks[vehicle].equipment.logged.as_deref().unwrap_or_default();
            sensors::logger(readings, instance.type_of(vehicle), true)
        });
        let is_driving =
            |truck: &ConnectedTruck| convoy.now <= truck.falls_silent && truck.shift.is_busy_at(convoy.now);
        let is_busy = replans.peek().is_some() || convoy.trucks.iter().any(is_driving);
        heard = Some(Heard { now: convoy.now, statuses: statuses.clone(), is_busy, log: log.transpose()? });
    }
    Ok(())
}
