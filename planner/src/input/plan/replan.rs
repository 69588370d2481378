//! What a re-plan's result carries for the next one.

use anyhow::Result;

use super::EarlierReplan;
use crate::input::json::{Field, Object};
use crate::input::limits;
use crate::input::places::{Customers, vehicle, vehicle_type};
use crate::model::{Instance, PlacedBreak, Schedule, Situation};

/// The results of the first release have only `served` and `cancelled`, and are all of a first trip that has left.
pub fn read(object: &Object, instance: &Instance, customers: &Customers, left_out: &[usize]) -> Result<EarlierReplan> {
    let places = |list: &Field| list.items()?.map(|id| customers.place(&id)).collect::<Result<Vec<_>>>();
    let whole =
        |key, most: usize| anyhow::Ok(object.optional(key, |field| field.whole(most as u32))?.unwrap_or(0) as usize);
    let served = places(&object.require("served")?)?;
    let trip = object.optional("trip", |field| field.counted(limits::TRIPS))?.map_or(0, |number| number - 1);
    let mut situation = Situation {
        now: object.optional("now", Field::clock)?.unwrap_or(0.0),
        trip,
        served_earlier: whole("served_on_earlier_trips", if trip == 0 { 0 } else { served.len() })?,
        departed: object.optional("departed", Field::clock)?,
        first_departed: object.optional("first_departed", Field::clock)?,
        first_trip_cancelled: object.optional("first_trip_cancelled", Field::flag)?.unwrap_or(false),
        breaks_taken: whole("breaks_taken", limits::BREAKS)?,
        served,
        ..Situation::default()
    };
    for field in object.optional("warm_spells", Field::items)?.into_iter().flatten() {
        let (spell, as_type, since) = cooling(&field, instance)?;
        situation.lose_cooling(as_type, since);
        situation.restore_cooling(spell.require("until")?.clock()?.min(situation.now));
    }
    for event in object.optional("events", Field::items)?.into_iter().flatten() {
        if let Some(field) = event.object()?.get("cooling_lost") {
            let (_, as_type, since) = cooling(&field, instance)?;
            situation.lose_cooling(as_type, since.min(situation.now));
        }
    }
    Ok(EarlierReplan {
        situation,
        cancelled: places(&object.require("cancelled")?)?,
        aboard: object.optional("left_aboard", places)?.unwrap_or_else(|| left_out.into()),
        schedule: object.optional("schedule", schedule)?.unwrap_or_default(),
    })
}

fn cooling<'a>(field: &Field<'a>, instance: &Instance) -> Result<(Object<'a>, usize, f64)> {
    let object = field.object()?;
    let (as_type, since) = (vehicle_type(&object.require("as_type")?, instance)?, object.require("since")?.clock()?);
    Ok((object, as_type, since))
}

fn schedule(field: &Field) -> Result<Schedule> {
    let placed = |item: Field| {
        let item = item.object()?;
        let number = item.require("number")?.counted(limits::BREAKS)? - 1;
        Ok(PlacedBreak { number, leg: item.require("leg")?.counted(limits::CUSTOMERS + limits::TRIPS)? - 1 })
    };
    let object = field.object()?;
    Ok(Schedule {
        departures: object.require("departures")?.items()?.map(|time| time.clock()).collect::<Result<_>>()?,
        breaks: object.require("breaks")?.items()?.map(placed).collect::<Result<_>>()?,
    })
}

/// A stop as a stored result has it.
struct Served {
    place: usize,
    starts: f64,
    loss_by_time: f64,
}

/// The results of the first release do not list their events, but their losses betray a loss of cooling: there is one
/// type and one time that account for those of every stop.
pub fn recover_cooling(root: &Object, instance: &Instance, customers: &Customers, situation: &mut Situation) {
    /// Times that are worked out from different stops agree to within this.
    const ROUNDING_MINUTES: f64 = 0.01;
    let Ok(Some((vehicle, stops))) = first_trip(root, instance, customers, situation.now) else { return };
    let (truck, now) = (&instance.vehicles[vehicle], situation.now);
    let loss_a_minute = |kind: usize, place| -> f64 {
        let demand = instance.customer(place).demand.iter();
        let rate = |product| instance.vehicle_types[kind].rates(product).0 / 60.0;
        demand.map(|&(product, quantity)| instance.units_counted(quantity) * rate(product)).sum()
    };
    let since_as = |as_type: usize| {
        let mut times = stops.iter().filter_map(|stop| {
            let [cold, warm] = [truck.vehicle_type, as_type].map(|kind| loss_a_minute(kind, stop.place));
            (warm > cold)
                .then(|| stop.starts - (stop.loss_by_time - cold * (stop.starts - truck.departs)) / (warm - cold))
        });
        // With the cooling on, each stop gives its own time, which is never before `now`.
        let since = times.next().filter(|&since| since < stops[0].starts - ROUNDING_MINUTES)?;
        let is_today = (truck.departs - ROUNDING_MINUTES..=now + ROUNDING_MINUTES).contains(&since);
        (is_today && times.all(|other| (other - since).abs() < ROUNDING_MINUTES))
            .then(|| (as_type, ((since * 60.0).round() / 60.0).min(now).max(truck.departs)))
    };
    if let Some((as_type, since)) = (0..instance.vehicle_types.len()).find_map(since_as) {
        situation.lose_cooling(as_type, since);
    }
}

fn first_trip(
    root: &Object,
    instance: &Instance,
    customers: &Customers,
    now: f64,
) -> Result<Option<(usize, Vec<Served>)>> {
    let Some(route) = root.require("routes")?.items()?.next() else { return Ok(None) };
    let (route, mut clock, mut stops) = (route.object()?, now, Vec::new());
    for stop in route.require("stops")?.items()? {
        let stop = stop.object()?;
        let (place, number) = (customers.place(&stop.require("customer")?)?, |key| stop.require(key)?.number());
        // The stored clock times are rounded, and these minutes are not.
        let starts = clock + number("driving_minutes")? + number("waiting_minutes")?;
        stops.push(Served { place, starts, loss_by_time: number("loss_by_time")? });
        clock = starts + instance.customer(place).service_minutes;
    }
    Ok(Some((vehicle(&route.require("vehicle")?, instance)?, stops)))
}
