//! Turns an instance into the core's own form.

use anyhow::{Context, Result};
use freshroute_core::{Break, Customer, Draft, Kilometres, Problem, Rates, Vehicle, Window};

use super::Buffers;
use super::Selection;
use super::selection::{Pricing, number_in};
use crate::model::{Instance, Loads};

struct Compiler<'a, 'tables> {
    instance: &'a Instance,
    selection: &'a Selection,
    loads: &'a Loads,
    draft: Draft<'tables>,
}

fn rates((per_hour, per_opening): (f64, f64)) -> Rates {
    Rates::new((per_hour / 60.0) as f32, per_opening as f32)
}

fn deadline(time: Option<f64>) -> f32 {
    time.map_or(f32::INFINITY, |time| time as f32)
}

pub fn compile<'a>(instance: &Instance, selection: &Selection, buffers: &'a mut Buffers) -> Result<Problem<'a>> {
    compile_with(instance, &Loads::new(instance), selection, buffers)
}

/// For many selections from one instance, whose loads are then worked out once.
pub(super) fn compile_with<'a>(
    instance: &Instance,
    loads: &Loads,
    selection: &Selection,
    buffers: &'a mut Buffers,
) -> Result<Problem<'a>> {
    instance.require_travel()?;
    let shape = selection.shape();
    let draft = Draft::new(shape, instance.weighting, buffers.lend(shape.footprint()))?;
    let mut compiler = Compiler { instance, selection, loads, draft };
    (0..).zip(&selection.vehicles).try_for_each(|(number, &vehicle)| compiler.vehicle(number, vehicle))?;
    (1..).zip(selection.customers()).try_for_each(|(number, &place)| compiler.customer(number, place))?;
    (0..).zip(&selection.vehicle_types).try_for_each(|(number, &kind)| compiler.vehicle_type(number, kind))?;
    compiler.roads()?;
    if let Some(minutes) = instance.max_late_minutes {
        compiler.draft.set_max_late(minutes as f32)?;
    }
    Ok(compiler.draft.finish())
}

impl Compiler<'_, '_> {
    fn vehicle(&mut self, number: u16, index: usize) -> Result<()> {
        let (Self { instance, selection, loads, .. }, given) = (&*self, &self.instance.vehicles[index]);
        let kind = selection.vehicle_type(given.vehicle_type).context("a vehicle's type is not selected")?;
        let mut vehicle = Vehicle::new(kind, loads.volume.capacities[index]);
        vehicle.refrigerated = instance.type_of(index).refrigerated;
        vehicle.max_weight = loads.weight.capacities[index];
        vehicle.depot = number_in(&selection.depots, instance.home(index)).context("a depot is not selected")?;
        vehicle.returns = given.returns;
        vehicle.fixed_cost = given.costs.fixed as f32;
        vehicle.cost_per_km = if selection.pricing.is_a_rule() { given.costs.per_km as f32 } else { 0.0 };
        vehicle.cost_per_minute = (given.costs.per_hour / 60.0) as f32;
        vehicle.departs = selection.departed.unwrap_or(given.departs) as f32;
        vehicle.departs_by = given.departs_by.filter(|&time| time > given.departs).map(|time| time as f32);
        if selection.leaves_when_it_likes {
            vehicle.departs_by = Some(f32::INFINITY);
        }
        vehicle.back_by = deadline(given.back_by);
        vehicle.max_minutes = deadline(given.max_hours.map(|hours| 60.0 * hours));
        vehicle.max_trips = given.max_trips as u16;
        vehicle.reload_minutes = given.reload_minutes as f32;
        self.draft.set_vehicle(number, vehicle)?;
        if !given.breaks.is_empty() {
            let breaks = given
                .breaks
                .iter()
                .map(|owed| Break::new(owed.minutes as f32, owed.earliest as f32, owed.latest as f32));
            self.draft.set_breaks(number, &breaks.collect::<Vec<_>>())?;
        }
        Ok(())
    }

    fn customer(&mut self, number: u16, place: usize) -> Result<()> {
        let Self { instance, selection, loads, draft } = self;
        let given = instance.customer(place);
        let in_f32 = |window: crate::model::Window| (window.earliest.unwrap_or(0.0) as f32, deadline(window.latest));
        let mut customer = Customer::new(loads.volume.orders[place], given.service_minutes as f32);
        (customer.earliest, customer.latest) = in_f32(given.span());
        customer.needs_refrigeration = instance.needs_refrigeration(given);
        customer.weight = loads.weight.orders[place];
        customer.priority = given.priority;
        customer.skip_cost = given.skip_cost.map(|cost| cost as f32);
        customer.ready = given.ready.unwrap_or(0.0) as f32;
        draft.set_customer(number, customer)?;
        if given.windows.len() > 1 {
            let windows =
                given.windows.iter().copied().map(in_f32).map(|(earliest, latest)| Window::new(earliest, latest));
            draft.set_windows(number, &windows.collect::<Vec<_>>())?;
        }
        for product in given.ordered().filter_map(|product| selection.limited_products.binary_search(&product).ok()) {
            draft.add_order(number, product as u16)?;
        }
        for (vehicle, _) in (0..).zip(&selection.vehicles).filter(|&(_, &vehicle)| !instance.admits(given, vehicle)) {
            draft.forbid(vehicle, number)?;
        }
        Ok(())
    }

    fn vehicle_type(&mut self, kind: u16, index: usize) -> Result<()> {
        let Self { instance, selection, draft, .. } = self;
        let given = &instance.vehicle_types[index];
        for (number, &place) in (1..).zip(selection.customers()) {
            draft.set_rates(kind, number, rates(instance.order_rates(given, instance.customer(place))))?;
        }
        for (number, &product) in (0..).zip(&selection.limited_products) {
            draft.set_limit(
                kind,
                number,
                rates(given.rates(product)),
                deadline(instance.products[product].max_loss),
            )?;
        }
        Ok(())
    }

    fn roads(&mut self) -> Result<()> {
        let Self { instance, selection, draft, .. } = self;
        instance.for_each_leg(&selection.places, |from, to, minutes| {
            draft.set_travel(from as u16, to as u16, minutes as f32)
        })?;
        let mut driving_weight = instance.driving_weight / 60.0;
        match selection.pricing {
            Pricing::Free => {}
            Pricing::AsDriving { cost_a_minute } => driving_weight += cost_a_minute,
            Pricing::BySpeed { kilometres_a_minute } => {
                draft.set_kilometres(Kilometres::PerMinute(kilometres_a_minute as f32))?
            }
            Pricing::ByTable => {
                let places = || (0..).zip(selection.places.iter().copied());
                let legs = || places().flat_map(|from| places().map(move |to| (from, to)));
                let step =
                    distance_step(legs().map(|((_, from), (_, to))| instance.kilometres(from, to)).fold(0.0, f64::max));
                draft.set_kilometres(Kilometres::PerStep(step as f32))?;
                for ((row, from), (column, to)) in legs() {
                    draft.set_distance(row, column, (instance.kilometres(from, to) / step).round() as u16)?;
                }
            }
        }
        Ok(draft.set_driving_weight(driving_weight as f32)?)
    }
}

/// The smallest round number of kilometres in which a `u16` holds the longest leg, so that round lengths stay exact.
fn distance_step(longest: f64) -> f64 {
    let decades = std::iter::successors(Some(1e-6), |decade| Some(decade * 10.0));
    let mut steps = decades.flat_map(|decade| [decade, 2.0 * decade, 5.0 * decade]);
    steps.find(|step| longest / step <= u16::MAX.into()).unwrap_or(f64::INFINITY)
}
