//! The third policy: each truck re-plans by itself, and a dispatcher re-plans the fleet when one truck is not enough.

use anyhow::Result;
use freshroute_core::Algorithm;

use super::Simulation;
use super::planner::Truck;
use super::shift::{Driven, Shift};
use super::world::World;
use crate::engine::revise::{self, Aim};
use crate::engine::{Checker, Limit, Request};
use crate::model::{Changes, Report, State, stops};

/// Of a re-plan of the fleet, for each stop to come.
const ITERATIONS_A_STOP: u64 = 6;
const FEWEST_ITERATIONS: u64 = 200;

struct Dispatcher<'a> {
    simulation: &'a Simulation<'a>,
    /// With the incidents of every truck.
    world: World<'a>,
    /// By vehicle, as are the next two.
    shifts: Vec<Shift<'a>>,
    navigators: Vec<Truck<'a>>,
    /// The last trip on which it asked for help, which it does once on each.
    asked_on: Vec<Option<usize>>,
    /// With their times, the last first.
    orders_to_come: Vec<(f64, usize)>,
    /// Orders that are on no truck.
    waiting: Vec<usize>,
}

/// One day. The last entry is for the orders that no truck took, and the others are by vehicle.
pub fn drive(simulation: &Simulation, day: usize) -> Result<Vec<Driven>> {
    let (plan, vehicles) = (simulation.plan, 0..simulation.instance().vehicles.len());
    let shift = |vehicle| Shift::new(World::new(simulation, day, vehicle), vehicle, plan.trips_of(vehicle), true);
    let navigator = |vehicle| Truck::new(simulation, vehicle, &Vec::from_iter(stops(&plan.route(vehicle))), false);
    let world = World::of_the_fleet(simulation, day);
    let mut dispatcher = Dispatcher {
        simulation,
        orders_to_come: world.late_orders().collect(),
        world,
        shifts: vehicles.clone().map(shift).collect(),
        navigators: vehicles.clone().map(navigator).collect(),
        asked_on: vec![None; vehicles.len()],
        waiting: Vec::new(),
    };
    dispatcher.orders_to_come.reverse();
    // The dispatcher does not know of a late order before its time.
    dispatcher.shifts.iter_mut().for_each(|shift| drop(shift.hand_in()));
    while dispatcher.step()? {}

    let (Dispatcher { world, shifts, waiting, .. }, mut unserved) = (dispatcher, Driven::default());
    waiting
        .into_iter()
        .filter(|&place| !world.is_cancelled(place))
        .for_each(|place| unserved.leave_out(world.instance, place));
    Ok(shifts.into_iter().map(Shift::finish).chain([unserved]).collect())
}

impl Dispatcher<'_> {
    /// Does whatever comes first. Returns whether there was anything.
    fn step(&mut self) -> Result<bool> {
        let next = super::shift::next_to_move(self.shifts.iter());
        if let Some((at, place)) = self.orders_to_come.pop_if(|order| next.is_none_or(|(time, _)| order.0 <= time)) {
            self.waiting.push(place);
            return self.replan(at).map(|()| true);
        }
        let Some((now, vehicle)) = next else { return Ok(false) };
        let (shift, navigator) = (&mut self.shifts[vehicle], &mut self.navigators[vehicle]);
        let situation = shift.decide(navigator)?;
        let has_asked = self.asked_on[vehicle] == Some(situation.trip);
        if shift.has_broken_down() || (!has_asked && shift.needs_help(navigator, &situation)?) {
            self.asked_on[vehicle] = Some(situation.trip);
            self.replan(now)?;
        } else {
            shift.move_on(navigator, &situation)?;
        }
        Ok(true)
    }

    fn replan(&mut self, now: f64) -> Result<()> {
        let (instance, events) = (self.simulation.instance(), self.world.consistent_events(now));
        self.waiting.extend(self.shifts.iter_mut().flat_map(Shift::hand_in));
        let trucks = self.shifts.iter().map(|shift| shift.as_seen_at(now, &events)).collect();
        let mut day = State { now: Some(now), events, trucks, ..State::default() };
        let is_unknown =
            |&place: &usize| !self.waiting.contains(&place) && !day.trucks.iter().any(|truck| truck.has(place));
        day.others = instance.customer_places().filter(is_unknown).collect();
        let mut orders = day.pending(instance);
        let kept = Checker::new(instance, &day).checked(&day.routes())?;
        let after = day.following(&revised(self.simulation, &Changes::to(&kept))?);
        orders.retain(|place| {
            after.trucks.iter().all(|truck| !truck.route.contains(place) && !truck.left_aboard.contains(place))
        });
        self.waiting = orders;
        for (vehicle, (old, new)) in
            day.trucks.iter().zip(&after.trucks).enumerate().filter(|(_, (old, new))| old.route != new.route)
        {
            let shift = &mut self.shifts[vehicle];
            shift.take_over(new, now, &self.world.incidents);
            let places = new.situation.served.iter().copied().chain(stops(&new.route)).chain(old.aboard());
            self.navigators[vehicle] =
                Truck::new(self.simulation, vehicle, &Vec::from_iter(places), shift.leaves_when_it_likes());
        }
        Ok(())
    }
}

/// The rest of the fleet's day, as an office re-plans it.
pub fn revised<'a>(simulation: &Simulation, changes: &Changes<'a>) -> Result<Report<'a>> {
    let (state, least_gain) = (&changes.kept.state, f64::from(simulation.min_gain_percent) / 100.0);
    let orders = state.pending(simulation.instance()).len() as u64;
    let request = Request {
        algorithm: Algorithm::Lns,
        seed: simulation.seed,
        limit: Limit::Iterations(FEWEST_ITERATIONS.max(ITERATIONS_A_STOP * orders)),
        parameters: Vec::new(),
        threads: 1,
        monitor: simulation.monitor.clone(),
    };
    Ok(revise::replan(changes, &Aim { vehicles: state.vehicles().collect(), least_gain }, &request)?.found)
}
