//! The records of version 2. Each rule that a problem uses brings its own tables, so a new rule needs no new version.

use super::{put, take};
use crate::error::Error;
use crate::problem::survey::Traits;
use crate::problem::view::View;
use crate::problem::working::Closure;
use crate::problem::{Break, Draft, Kilometres, Shape};
use crate::rule::Rule;

#[derive(Clone, Copy)]
pub(super) enum RuleTable {
    /// The fields that a rule adds to each vehicle.
    Vehicles(Rule),
    /// The same for each customer.
    Customers(Rule),
    MaxLate,
    Kilometres,
    Distances,
    Breaks,
    Closures,
    Forbidden,
    /// For each further depot, the minutes to and from each place.
    DepotLegs,
}

/// A rule's tables, in the order in which they are stored.
pub(super) fn tables(rule: Rule) -> impl Iterator<Item = RuleTable> {
    use RuleTable::*;
    let (first, further): (_, &[_]) = match rule {
        Rule::FixedCost | Rule::CostPerHour | Rule::DepartsBy | Rule::MaxHours | Rule::Trips | Rule::OpenRoutes => {
            (Vehicles(rule), &[])
        }
        Rule::Priority | Rule::SkipCost | Rule::Ready => (Customers(rule), &[]),
        Rule::CostPerKm => (Vehicles(rule), &[Kilometres, Distances]),
        Rule::Weight => (Vehicles(rule), &[Customers(Rule::Weight)]),
        Rule::Depots => (Vehicles(rule), &[DepotLegs]),
        Rule::Breaks => (Breaks, &[]),
        Rule::Windows => (Closures, &[]),
        Rule::Vehicles => (Forbidden, &[]),
        Rule::MaxLate => (MaxLate, &[]),
    };
    core::iter::once(first).chain(further.iter().copied())
}

impl RuleTable {
    /// Rows and columns.
    pub fn size(self, shape: Shape) -> (u16, u16) {
        let places = shape.places() as u16;
        match self {
            Self::Vehicles(_) => (shape.vehicles, 1),
            Self::Customers(_) => (shape.customers, 1),
            Self::MaxLate | Self::Kilometres => (1, 1),
            Self::Distances => (if shape.has_distances { places } else { 0 }, places),
            Self::Breaks => (shape.vehicles, shape.breaks),
            Self::Closures => (shape.customers, shape.windows - 1),
            Self::Forbidden => (shape.customers, shape.vehicles.div_ceil(16)),
            Self::DepotLegs => (shape.depots - 1, places),
        }
    }

    #[inline(never)]
    pub fn read(self, draft: &mut Draft, row: u16, column: u16, bytes: &mut &[u8]) -> Result<(), Error> {
        let view = View::new(&draft.0, Traits::default());
        match self {
            Self::Vehicles(rule) => {
                let mut vehicle = view.vehicle(row.into());
                match rule {
                    Rule::FixedCost => vehicle.fixed_cost = take(bytes)?,
                    Rule::CostPerKm => vehicle.cost_per_km = take(bytes)?,
                    Rule::CostPerHour => vehicle.cost_per_minute = take(bytes)?,
                    Rule::DepartsBy => vehicle.departs_by = Some(take(bytes)?),
                    Rule::MaxHours => vehicle.max_minutes = take(bytes)?,
                    Rule::Trips => (vehicle.max_trips, vehicle.reload_minutes) = (take(bytes)?, take(bytes)?),
                    Rule::Weight => vehicle.max_weight = take(bytes)?,
                    Rule::Depots => vehicle.depot = take(bytes)?,
                    _ => vehicle.returns = take(bytes)?,
                }
                draft.set_vehicle(row, vehicle)
            }
            Self::Customers(rule) => {
                let mut customer = view.customer(usize::from(row) + 1);
                match rule {
                    Rule::Weight => customer.weight = take(bytes)?,
                    Rule::Priority => customer.priority = take(bytes)?,
                    Rule::SkipCost => customer.skip_cost = Some(take(bytes)?).filter(|&cost| cost != f32::INFINITY),
                    _ => customer.ready = take(bytes)?,
                }
                draft.set_order_terms(row + 1, &customer)
            }
            Self::MaxLate => draft.set_max_late(take(bytes)?),
            Self::Kilometres => {
                let unit = if take(bytes)? { Kilometres::PerStep } else { Kilometres::PerMinute };
                draft.set_kilometres(unit(take(bytes)?))
            }
            Self::Distances => draft.set_distance(row, column, u16::from_le_bytes(take(bytes)?)),
            Self::Breaks => draft.set_break(row, column.into(), Break::new(take(bytes)?, take(bytes)?, take(bytes)?)),
            Self::Closures => {
                draft.set_closure(row + 1, column.into(), Closure { from: take(bytes)?, until: take(bytes)? })
            }
            Self::Forbidden => {
                let bits: u16 = take(bytes)?;
                (0..16).filter(|bit| bits >> bit & 1 == 1).try_for_each(|bit| draft.forbid(column * 16 + bit, row + 1))
            }
            Self::DepotLegs => {
                let depot = view.shape.depot(row + 1);
                draft.set_travel(depot, column, take(bytes)?)?;
                draft.set_travel(column, depot, take(bytes)?)
            }
        }
    }

    #[inline(never)]
    pub fn write<'a>(self, view: &View, row: usize, column: usize, buffer: &'a mut [u8]) -> &'a [u8] {
        match self {
            Self::Vehicles(rule) => {
                let vehicle = view.vehicle(row);
                match rule {
                    Rule::FixedCost => put(&vehicle.fixed_cost, buffer),
                    Rule::CostPerKm => put(&vehicle.cost_per_km, buffer),
                    Rule::CostPerHour => put(&vehicle.cost_per_minute, buffer),
                    Rule::DepartsBy => put(&vehicle.departs_by.unwrap_or(vehicle.departs), buffer),
                    Rule::MaxHours => put(&vehicle.max_minutes, buffer),
                    Rule::Trips => put(&(vehicle.max_trips, vehicle.reload_minutes), buffer),
                    Rule::Weight => put(&vehicle.max_weight, buffer),
                    Rule::Depots => put(&vehicle.depot, buffer),
                    _ => put(&vehicle.returns, buffer),
                }
            }
            Self::Customers(rule) => {
                let customer = view.customer(row + 1);
                match rule {
                    Rule::Weight => put(&customer.weight, buffer),
                    Rule::Priority => put(&customer.priority, buffer),
                    Rule::SkipCost => put(&customer.skip_cost.unwrap_or(f32::INFINITY), buffer),
                    _ => put(&customer.ready, buffer),
                }
            }
            Self::MaxLate => put(&view.working.day().max_late, buffer),
            Self::Kilometres => match view.working.day().kilometres() {
                Kilometres::PerMinute(km) => put(&(false, km), buffer),
                Kilometres::PerStep(km) => put(&(true, km), buffer),
            },
            Self::Distances => put(&view.working.distance(row, column).to_le_bytes(), buffer),
            Self::Breaks => {
                let Break { minutes, earliest, latest } = view.break_of(row, column);
                put(&[minutes, earliest, latest], buffer)
            }
            Self::Closures => put(&view.working.closures(row + 1)[column], buffer),
            Self::Forbidden => put(&view.working.forbidden(row + 1, column), buffer),
            Self::DepotLegs => {
                let depot = view.shape.depot(row as u16 + 1).into();
                put(&[view.leg(depot, column), view.leg(column, depot)], buffer)
            }
        }
    }
}
