//! An office that knows its trucks only by their statuses, and re-plans as `replan --status` does.

use anyhow::Result;
use serde_json::json;

use crate::engine::{Checker, with_statuses};
use crate::input::plan::Record;
use crate::input::{self, Input};
use crate::model::{Changes, Checked, Event, State, clock, keeping, stops};
use crate::studies::simulation::world::World;
use crate::studies::simulation::{Simulation, dispatcher};

pub struct Office<'a> {
    simulation: &'a Simulation<'a>,
    /// Its last plan.
    pub plan: Checked<'a>,
    /// By vehicle, the last to arrive, as a broker keeps it.
    pub statuses: Vec<Option<Vec<u8>>>,
    /// The calls that it has acted on.
    calls: Calls,
    pub replans: u64,
}

/// What the office has been told by telephone so far.
#[derive(Clone, Default, PartialEq)]
pub struct Calls {
    events: Vec<Event>,
    late_orders: Vec<usize>,
    broken_down: Vec<usize>,
}

impl Calls {
    pub fn by(now: f64, world: &World, broken_down: Vec<usize>) -> Self {
        let late_orders = world.late_orders().filter(|order| order.0 <= now).map(|order| order.1).collect();
        Self { events: world.consistent_events(now), late_orders, broken_down }
    }
}

impl<'a> Office<'a> {
    /// It does not know of a late order before its time.
    pub fn new(simulation: &'a Simulation<'a>, world: &World) -> Result<Self> {
        let (instance, mut state) = (simulation.instance(), State::morning(world.instance));
        let known = |vehicle| {
            keeping(&simulation.plan.route(vehicle), |place| world.late_orders().all(|order| order.1 != place))
        };
        let routes = Vec::from_iter(state.vehicles().map(known));
        state.others =
            instance.customer_places().filter(|place| !routes.iter().any(|route| route.contains(place))).collect();
        let plan = Checker::new(instance, &state).checked(&routes)?;
        Ok(Self { simulation, plan, statuses: vec![None; routes.len()], calls: Calls::default(), replans: 0 })
    }

    pub fn has_news(&self, calls: &Calls) -> bool {
        *calls != self.calls
    }

    pub fn replan(&mut self, now: f64, calls: Calls) -> Result<()> {
        let instance = self.simulation.instance();
        let statuses =
            Vec::from_iter(self.statuses.iter().flatten().map(|bytes| Input::bytes("a status", bytes.clone())));
        let statuses = input::statuses::read(&statuses, instance, &self.plan.state, &mut Vec::new())?;
        let mut state = with_statuses(&self.plan, &statuses, &mut drop)?;
        let served = Vec::from_iter(state.trucks.iter().flat_map(|truck| truck.as_reported().situation.served));
        for event in calls.events[self.calls.events.len()..]
            .iter()
            .filter(|event| event.order().is_none_or(|place| !served.contains(&place)))
        {
            event.hold(&mut state.events);
        }
        state.others.retain(|place| !calls.late_orders.contains(place));
        let broken = calls.broken_down.iter().filter(|vehicle| !self.calls.broken_down.contains(vehicle));
        let trucks =
            broken.map(|&vehicle| json!({"vehicle": instance.vehicles[vehicle].id, "events": [{"breakdown": {}}]}));
        let situation =
            Input::bytes("the calls", json!({"now": clock::show(now), "trucks": Vec::from_iter(trucks)}).to_string());
        let state = input::situation::read(&situation, instance, &state, Record::Whole, &statuses, &mut Vec::new())?;
        let kept = Checker::new(instance, &state).checked(&state.routes())?;
        let report = match state.pending(instance).is_empty() {
            true => kept.report,
            false => dispatcher::revised(self.simulation, &Changes::between(&self.plan, kept))?,
        };
        (self.plan, self.calls, self.replans) = (Checked::new(&state, report), calls, self.replans + 1);
        Ok(())
    }

    /// Whether it has anything for a truck to do.
    pub fn has_work_for(&self, vehicle: usize) -> bool {
        stops(&self.plan.state.trucks[vehicle].route).next().is_some()
    }
}
