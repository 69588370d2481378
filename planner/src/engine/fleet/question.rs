//! The rest of a fleet's day as the core gets it.

use anyhow::{Context, Result};
use freshroute_core::{Algorithm, Budget, DEPOT, FleetReplan, Goods, MAX_RATE, Outset, Problem, Settings, Underway};

use super::gain_base;
use crate::engine::compile::compile_with;
use crate::engine::decisions::Decisions;
use crate::engine::request::affordable;
use crate::engine::solve::step_until_done;
use crate::engine::{Buffers, Monitor, Selection};
use crate::model::{DaySoFar, Instance, Loads, RELOAD, Report, Routes, Situation, TripReport, TruckDay, stops};

pub struct FleetQuestion<'a, 'day> {
    instance: &'a Instance,
    day: &'day DaySoFar,
    loads: Loads,
    /// `None` where no truck can still drive.
    compiled: Option<Compiled<'day>>,
}

struct Compiled<'tables> {
    selection: Selection,
    problem: Problem<'tables>,
    outsets: Vec<Outset>,
    goods: Vec<Goods>,
    /// The core's number for each of its customers, by place.
    numbers: Vec<u16>,
}

/// `start` is the place that stands for the truck, if it is on the road.
fn outset(instance: &Instance, selection: &Selection, truck: &TruckDay, start: u16) -> Result<Outset> {
    let situation = &truck.situation;
    let mut outset = Outset::new(situation.now as f32, truck.trips_left(instance) as u16);
    outset.may_leave_late = situation.trip > 0 || situation.first_trip_cancelled;
    outset.first_departed = situation.first_departed.map(|time| time as f32);
    outset.breaks_taken = situation.breaks_taken as u8;
    outset.underway =
        situation.departed.map(|time| underway(instance, selection, situation, start, time)).transpose()?;
    Ok(outset)
}

fn underway(
    instance: &Instance,
    selection: &Selection,
    situation: &Situation,
    start: u16,
    departed: f64,
) -> Result<Underway> {
    let number = |kind| selection.vehicle_type(kind).context("a vehicle's type is not selected");
    let (drive, own_type) = (situation.outset(instance), instance.vehicles[situation.vehicle].vehicle_type);
    let aged_as = |kind| anyhow::Ok(Underway::new(start, number(kind)?, departed as f32, drive.openings as u16));
    Ok(match (drive.cooling_lost, drive.was_warm) {
        (Some(lost), was_warm) => {
            let cold_minutes = (lost.since - departed - was_warm.map_or(0.0, |warm| warm.minutes)).max(0.0);
            aged_as(lost.as_type)?.with_spell(number(own_type)?, cold_minutes as f32, lost.openings as u16)
        }
        (None, Some(warm)) => aged_as(own_type)?.with_spell(number(warm.as_type)?, warm.minutes as f32, 0),
        (None, None) => aged_as(own_type)?,
    })
}

impl<'tables> Compiled<'tables> {
    fn new(
        instance: &Instance,
        loads: &Loads,
        day: &DaySoFar,
        selection: Selection,
        tables: &'tables mut Buffers,
    ) -> Result<Self> {
        let problem = compile_with(instance, loads, &selection, Some(day), tables)?;
        let (mut numbers, mut goods) =
            (vec![DEPOT; instance.places()], vec![Goods::Waiting; selection.customers().len()]);
        (1..).zip(selection.customers()).for_each(|(number, &place)| numbers[place] = number);
        let trucks = || selection.vehicles.iter().map(|&vehicle| &day.trucks[vehicle]);
        let mut start = selection.places.len() - trucks().filter(|truck| truck.situation.departed.is_some()).count();
        let mut outsets = Vec::new();
        for (vehicle, truck) in (0..).zip(trucks()) {
            outsets.push(outset(instance, &selection, truck, start as u16)?);
            start += usize::from(truck.situation.departed.is_some());
            let meant = stops(&truck.route).map(|place| (place, Goods::MeantFor(vehicle)));
            for (place, whose) in meant.chain(truck.aboard().map(|place| (place, Goods::Aboard(vehicle)))) {
                usize::from(numbers[place]).checked_sub(1).into_iter().for_each(|index| goods[index] = whose);
            }
        }
        Ok(Self { selection, problem, outsets, goods, numbers })
    }

    fn in_numbers(&self, route: &[usize]) -> Vec<u16> {
        route.iter().map(|&place| if place == RELOAD { DEPOT } else { self.numbers[place] }).collect()
    }
}

impl<'a, 'day> FleetQuestion<'a, 'day> {
    /// `orders` has at least the stops of the day's routes.
    pub fn new(
        instance: &'a Instance,
        day: &'day DaySoFar,
        orders: &[usize],
        tables: &'day mut Buffers,
    ) -> Result<Self> {
        let vehicles =
            Vec::from_iter((0..day.trucks.len()).filter(|&vehicle| day.trucks[vehicle].trips_left(instance) > 0));
        let (loads, selection) = (
            Loads::new(instance),
            (!vehicles.is_empty()).then(|| Selection::rest_of_day(instance, day, orders, vehicles)),
        );
        let compiled =
            selection.map(|selection| Compiled::new(instance, &loads, day, selection, tables)).transpose()?;
        Ok(Self { instance, day, loads, compiled })
    }

    /// How many stops could change truck.
    pub fn movable_stops(&self) -> usize {
        let goods =
            self.compiled.iter().filter(|compiled| compiled.outsets.len() > 1).flat_map(|compiled| &compiled.goods);
        goods.filter(|goods| matches!(goods, Goods::MeantFor(_))).count()
    }

    /// The best routes from `start`, and the iterations that it took.
    pub fn search(
        &self,
        start: &Routes,
        transfer_cost: f64,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<(Routes, u64)> {
        let Some(compiled) = &self.compiled else { return Ok((start.clone(), 0)) };
        self.search_with(compiled, &compiled.goods, start, transfer_cost, settings, monitor)
    }

    fn search_with(
        &self,
        compiled: &Compiled,
        goods: &[Goods],
        start: &Routes,
        transfer_cost: f64,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<(Routes, u64)> {
        let (Compiled { selection, problem, outsets, .. }, mut workspace) = (compiled, Buffers::default());
        let replan = FleetReplan::new(problem, outsets, goods, (transfer_cost as f32).min(MAX_RATE))?;
        let workspace = workspace.lend(affordable(replan.footprint(settings)?, settings.algorithm())?);
        let routes = selection.vehicles.iter().map(|&vehicle| compiled.in_numbers(&start[vehicle]));
        let mut search = replan.search(routes, settings, workspace)?;
        step_until_done(monitor, |micros| search.step(micros));
        let mut routes = vec![Vec::new(); start.len()];
        for (number, &vehicle) in (0..).zip(&selection.vehicles) {
            routes[vehicle] = selection.originals(search.best().route_with_reloads(number));
        }
        Ok((routes, search.iterations()))
    }

    /// One vehicle's trips on `route`.
    fn drive(&self, vehicle: usize, route: &[usize]) -> Result<Vec<TripReport<'a>>> {
        let truck = &self.day.trucks[vehicle];
        let number = |compiled: &Compiled| compiled.selection.vehicles.binary_search(&vehicle).ok();
        let Some((compiled, number)) = self.compiled.as_ref().and_then(|compiled| Some((compiled, number(compiled)?)))
        else {
            return Ok(Vec::new());
        };
        let (route, mut decisions) =
            (truck.situation.keeping(route, |_| true), Decisions::new(truck.situation.departed));
        let replan = FleetReplan::new(&compiled.problem, &compiled.outsets, &compiled.goods, 0.0)?;
        replan.schedule(number as u16, &compiled.in_numbers(&route), |activity| decisions.note(activity))?;
        Ok(truck.drive(self.instance, &route, &decisions.schedule))
    }

    pub fn report(&self, routes: &Routes) -> Result<Report<'a>> {
        let trips = routes.iter().enumerate().map(|(vehicle, route)| self.drive(vehicle, route));
        Ok(self.day.report(self.instance, &self.loads, trips.collect::<Result<Vec<_>>>()?.concat()))
    }

    /// Gives each truck its old order back, with its new stops fitted in, unless its new order mends a breach or saves
    /// more than the least gain. That is asked for with what the truck's day costs.
    pub fn keep_old_orders(&self, mut routes: Routes, least_gain: impl Fn(f64) -> f64) -> Result<Routes> {
        let Some(compiled) = &self.compiled else { return Ok(routes) };
        let mut goods = compiled.goods.clone();
        for (number, &vehicle) in (0..).zip(&compiled.selection.vehicles) {
            for index in stops(&routes[vehicle]).map(|place| usize::from(compiled.numbers[place]) - 1) {
                goods[index] = if let Goods::Aboard(_) = goods[index] { goods[index] } else { Goods::MeantFor(number) };
            }
        }
        let staying = |(truck, new): (&TruckDay, &Vec<usize>)| {
            truck.situation.keeping(&truck.route, |place| new.contains(&place))
        };
        let old: Routes = self.day.trucks.iter().zip(&routes).map(staying).collect();
        // Without an iteration, a search only fits in the stops that its routes lack.
        let (settings, never) =
            (Settings::new(Algorithm::Lns, 0, Budget::Iterations(0)), std::sync::atomic::AtomicBool::new(false));
        let fitted =
            self.search_with(compiled, &goods, &old, 1e3 * gain_base(&self.report(&routes)?), &settings, &never)?.0;
        for (vehicle, new) in routes.iter_mut().enumerate() {
            let fitted = self.day.trucks[vehicle].situation.keeping(&fitted[vehicle], |place| new.contains(&place));
            let is_whole = |route: &&Vec<usize>| stops(route).count() == stops(new).count();
            let Some(old) = [&old[vehicle], &fitted].into_iter().find(is_whole).filter(|old| *old != new) else {
                continue;
            };
            let alone =
                |route| anyhow::Ok(DaySoFar::report_on_trips(self.instance, &self.loads, self.drive(vehicle, route)?));
            let (with_old, with_new) = (alone(old)?, alone(new)?);
            if !with_new.is_worth_changing_from(&with_old, least_gain(with_old.cost())) {
                new.clone_from(old);
            }
        }
        Ok(routes)
    }
}
