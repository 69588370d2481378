//! The re-planner aboard one truck: the core on the host, or a unit. Both get the same questions.

use anyhow::Result;
use freshroute_core::profile::EVENTS;
use freshroute_core::{Algorithm, Budget, Problem, Settings};

use super::{Simulation, Trouble};
use crate::device::Session;
use crate::engine::{Question, Selection, compile};
use crate::heap::Heap;
use crate::model::{Event, Instance, RouteReport, Situation};

/// Under 20 million instructions on the emulated Cortex-M4 for a route of 40 stops.
const ITERATIONS_A_STOP: u64 = 20;

pub struct Truck<'a> {
    instance: &'a Instance,
    selection: Selection,
    settings: Settings,
    min_gain_percent: f32,
}

enum Brain<'a> {
    Host(Box<Problem<'a>>, Heap),
    Unit(&'a mut Session),
}

pub struct Planner<'a> {
    truck: &'a Truck<'a>,
    brain: Brain<'a>,
    /// All of the truck's stops, in the order last proposed.
    route: Vec<usize>,
}

impl<'a> Truck<'a> {
    pub fn new(simulation: &Simulation<'a>, route: &RouteReport) -> Self {
        let (instance, scenario) = (simulation.instance(), simulation.scenario);
        let scripted = scenario.incidents.iter().filter_map(|incident| match incident.trouble {
            Trouble::Event(Event::CoolingLost { as_type, .. }) => Some(as_type),
            _ => None,
        });
        let iterations = simulation.iterations.unwrap_or(ITERATIONS_A_STOP * route.stops.len() as u64);
        Self {
            instance,
            selection: Selection::new(
                instance,
                route.places(),
                vec![route.vehicle()],
                scripted.chain(scenario.warm_type(instance)),
            ),
            settings: Settings::new(Algorithm::Lns, simulation.seed, Budget::Iterations(iterations)),
            min_gain_percent: simulation.min_gain_percent,
        }
    }
}

impl<'a> Planner<'a> {
    pub fn on_the_host(truck: &'a Truck, tables: &'a mut Heap) -> Result<Self> {
        let problem = compile(truck.instance, &truck.selection, tables)?;
        Ok(Self { truck, brain: Brain::Host(problem.into(), Heap::default()), route: Vec::new() })
    }

    pub fn on_a_unit(truck: &'a Truck, unit: &'a mut Session) -> Result<Self> {
        unit.upload(truck.instance, &truck.selection)?;
        Ok(Self { truck, brain: Brain::Unit(unit), route: Vec::new() })
    }

    /// Begins a day, with the morning's order.
    pub fn set_out(&mut self) -> Result<()> {
        self.route = self.truck.selection.places[1..].to_vec();
        match &mut self.brain {
            Brain::Host(..) => Ok(()),
            Brain::Unit(unit) => unit.drive(
                &(1..=self.route.len() as u16).collect::<Vec<_>>(),
                self.truck.settings.clone(),
                self.truck.min_gain_percent,
            ),
        }
    }

    pub fn replan(&mut self, situation: &Situation) -> Result<Vec<usize>> {
        let Truck { instance, selection, settings, min_gain_percent } = self.truck;
        // A unit holds only so many events, so those that no longer matter go, and cancellations come first.
        let mut known = situation.clone();
        let is_behind = |place| situation.served.contains(&place);
        known.events.retain(
            |event| !matches!(*event, Event::Window { customer: to, .. } | Event::SlowLeg { to, .. } if is_behind(to)),
        );
        known.events.sort_by_key(|event| !matches!(event, Event::Cancel { .. }));
        let mut question = Question::new(instance, selection, &known, &self.route, *min_gain_percent);
        question.events.truncate(EVENTS);
        let order = match &mut self.brain {
            Brain::Host(problem, workspace) => selection.originals(question.answer(problem, settings, workspace)?.0),
            Brain::Unit(unit) => unit.answer(&question)?.places(selection)?.concat(),
        };
        self.route.retain(|place| !order.contains(place));
        self.route.splice(0..0, order.iter().copied());
        Ok(order)
    }
}
