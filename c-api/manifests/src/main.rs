//! Prints the manifests of `tests/api.c` and `tests/stack.c`, as arrays in C.

use freshroute_core::office::{Label, Manifest, Name, Revision, Stop};
use freshroute_core::profile::ColdTruckProblem;
use freshroute_core::track::{Climate, Position, Setup};
use freshroute_core::{Break, Customer, DEPOT, Draft, Error, Rates, Rest, Rule, Shape, Vehicle, Weighting};

const TODAY: u16 = 20976;
const DEPARTS: u16 = 480;
const MORNING: Revision = Revision { as_of: 0, number: 1 };
const LATER: Revision = Revision { as_of: 30_000, number: 1 << 40 };

/// A street with a shop every two minutes. The customers are the `shops` of these numbers, and shop 1 has the id 101.
fn print(name: &str, label: Label, shops: &[u16], is_cold: bool) -> Result<(), Error> {
    let (count, mut tables) = (shops.len() as u16, ColdTruckProblem::new());
    let (shape, mut setup) = (Shape::new(count, 1, 2, 0).with_breaks(1), Setup::new(60 * u32::from(DEPARTS)));
    let shape = if is_cold { shape.with_rule(Rule::RestsAfterWork) } else { shape };
    let (mut draft, mut truck) = (Draft::new(shape, Weighting::PerUnit, tables.lend())?, Vehicle::new(0, 99));
    truck.departs = DEPARTS.into();
    draft.set_vehicle(0, truck)?;
    draft.set_breaks(0, &[Break::new(15.0, 540.0, 640.0)])?;
    (setup.date, setup.forecast_type) = (Some(label.date), Some(1));
    if is_cold {
        draft.set_rests(0, &[Rest::after_work(15.0, 100.0)])?;
        setup.further_compartments[0] = Some(Climate::new(-20.0, true));
    }
    let (street, route) = ([&[DEPOT], shops].concat(), Vec::from_iter(1..=count));
    for &customer in &route {
        draft.set_customer(customer, Customer::new(1, 4.0))?;
        (0..2).try_for_each(|vehicle_type| draft.set_rates(vehicle_type, customer, Rates::new(0.01, 0.01)))?;
    }
    for (from, one) in (0..).zip(&street) {
        (0..).zip(&street).try_for_each(|(to, other)| draft.set_travel(from, to, (2 * one.abs_diff(*other)).into()))?;
    }
    let place = |&shop: &u16| Position { lat: 10_000_000, lon: 10_000_000 + i32::from(shop) * 100_000 };
    let stop =
        |&shop: &u16| Stop::new((100 + u32::from(shop)).into(), Name::new(&format!("Shop {shop} in the long street")));
    let (places, stops) = (Vec::from_iter(street.iter().map(place)), Vec::from_iter(shops.iter().map(stop)));
    print!("static const uint8_t {name}[] = {{");
    Manifest::new(label, &stops, &places, &route, setup)
        .encode(&draft.try_finish()?, |bytes| bytes.iter().for_each(|byte| print!("{byte},")))?;
    println!("}};");
    Ok(())
}

fn main() -> Result<(), Error> {
    let own = |date, revision| Label::new("T1", date, revision);
    print("MORNING", own(TODAY, MORNING), &[1, 2, 3], false)?;
    print("REVISED", own(TODAY, LATER), &[3, 2, 1, 4], false)?;
    print("TOMORROW", own(TODAY + 1, MORNING), &[4, 2], false)?;
    print("OF_ANOTHER_TRUCK", Label::new("T2", TODAY, LATER), &[1, 2, 3], false)?;
    for (kind, is_cold) in [("WORKING", false), ("COLD", true)] {
        print(&format!("{kind}_MORNING"), own(TODAY, MORNING), &Vec::from_iter(1..=24), is_cold)?;
        print(&format!("{kind}_REVISED"), own(TODAY, LATER), &Vec::from_iter((2..=25).rev()), is_cold)?;
        print(&format!("{kind}_TOMORROW"), own(TODAY + 1, MORNING), &Vec::from_iter(1..=24), is_cold)?;
    }
    Ok(())
}
