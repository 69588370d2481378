//! What a log says of the figures that a fleet file has to assume.

use freshroute_core::track::{Delivery, Evidence, PLAUSIBLE_CELSIUS};
use serde_json::{Value, json};

use super::{Tracked, minutes};
use crate::studies::statistics::Sample;

/// An opening's peak comes within this, and a reading holds for no longer.
const PEAK_SECONDS: u32 = 1200;
/// Below this, an opening does nothing that a probe can tell from noise.
const LEAST_WARMING: f64 = 0.3;

fn rounded(number: f64) -> f64 {
    (10.0 * number).round() / 10.0 + 0.0
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    Sample::new(values).map(|sample| sample.quantile(0.5))
}

impl Tracked<'_> {
    /// With the keys of the fleet file. One that the log cannot give is left out.
    pub(super) fn estimates(&self) -> Value {
        let (instance, whole) = (self.instance(), self.instance().type_of(self.vehicle));
        let kind = match whole.is_divided() {
            true => {
                json!({"id": whole.id, "compartments": self.compartments().map(|own| self.climate_estimates(own)).collect::<Value>()})
            }
            false => self.climate_estimates(0),
        };
        let service = |(place, minutes): (usize, f64)| {
            let own = (minutes - instance.handling_minutes(instance.customer(place))).max(0.0);
            json!({"id": instance.place_id(place), "service_minutes": rounded(own)})
        };
        json!({"vehicle_types": [kind], "customers": self.service_times().map(service).collect::<Value>()})
    }

    fn climate_estimates(&self, compartment: usize) -> Value {
        let mut keys = json!({"id": self.instance().type_of(self.vehicle).all_compartments()[compartment].id});
        let readings = self.sound_readings(compartment);
        if let Some(celsius) = self.resting_celsius(compartment, &readings) {
            keys["celsius"] = rounded(celsius).into();
            if let Some((warms, minutes)) = self.opening(compartment, &readings, celsius) {
                (keys["opening_warms_celsius"], keys["opening_minutes"]) =
                    (rounded(warms).into(), rounded(minutes).into());
            }
        }
        keys
    }

    /// Those of the trips, while the cooling worked, with single spikes levelled.
    fn sound_readings(&self, compartment: usize) -> Vec<(u32, f64)> {
        let deliveries = &self.records.deliveries;
        let trips = deliveries
            .first()
            .zip(deliveries.last())
            .map_or(0..=u32::MAX, |((_, first), (_, last))| first.departed..=last.leaves + PEAK_SECONDS);
        let is_cooled = |at: u32| {
            self.records
                .excursions
                .iter()
                .all(|(own, one)| *own != compartment || at < one.from || one.to.is_some_and(|to| at >= to))
        };
        let is_sound = |&(at, celsius): &(u32, f64)| {
            PLAUSIBLE_CELSIUS.contains(&(celsius as f32)) && trips.contains(&at) && is_cooled(at)
        };
        let mut readings: Vec<(u32, f64)> = self.sensors.temperatures(compartment).filter(is_sound).collect();
        for index in 1..readings.len().saturating_sub(1) {
            let [before, own, after] = [index - 1, index, index + 1].map(|index| readings[index].1);
            if (own - before).abs().min((own - after).abs()) > 12.0 {
                readings[index].1 = before;
            }
        }
        readings
    }

    /// A cooled box rests at the coldest degree that it holds for long. A dip, or a spell in a freezer, is not that.
    fn resting_celsius(&self, compartment: usize, readings: &[(u32, f64)]) -> Option<f64> {
        let mut all: Vec<f64> = readings.iter().map(|&(_, celsius)| celsius).collect();
        all.sort_by(f64::total_cmp);
        if !self.climate(compartment).is_cooled {
            return median(all.into_iter());
        }
        let bands = || (0..all.len()).map(|first| &all[first..all.partition_point(|&other| other <= all[first] + 1.0)]);
        let fullest = bands().map(<[_]>::len).max()?;
        median(bands().find(|band| 2 * band.len() >= fullest)?.iter().copied())
    }

    /// The usual rise after an opening, and the minutes at that rise that would add up to all the warmth there was.
    fn opening(&self, compartment: usize, readings: &[(u32, f64)], resting: f64) -> Option<(f64, f64)> {
        let mut times: Vec<u32> = self.sensors.openings(compartment).iter().map(|&(from, _)| from).collect();
        if times.is_empty() {
            let (instance, kind) = (self.instance(), self.instance().type_of(self.vehicle));
            let opens = |place| !kind.is_divided() || kind.opens(compartment, instance.customer(place));
            times = self
                .records
                .deliveries
                .iter()
                .filter(|one| opens(one.0))
                .map(|(_, delivery)| delivery.arrives)
                .collect();
        }
        let rise = |(index, &at): (usize, &u32)| {
            let until = times.get(index + 1).map_or(u32::MAX, |&next| next).min(at + PEAK_SECONDS);
            let (earlier, later) = readings.split_at(readings.partition_point(|&(time, _)| time < at));
            let peak =
                later.iter().take_while(|&&(time, _)| time < until).map(|&(_, celsius)| celsius).reduce(f64::max)?;
            Some(peak - earlier.last()?.1)
        };
        let rises: Vec<f64> = times.iter().enumerate().filter_map(rise).collect();
        let warms = median(rises.iter().copied())
            .filter(|&warms| warms >= LEAST_WARMING && self.climate(compartment).is_cooled)?;
        let held = readings.windows(2).filter(|pair| pair[1].0 - pair[0].0 <= PEAK_SECONDS);
        let degree_minutes: f64 =
            held.map(|pair| (pair[0].1 - resting).max(-1.0) * minutes(pair[1].0 - pair[0].0)).sum();
        Some((warms, (degree_minutes / rises.len() as f64 / warms).max(0.0)))
    }

    /// Of the stops that the truck was seen to reach and to leave, without any wait for the window.
    fn service_times(&self) -> impl Iterator<Item = (usize, f64)> {
        let last_fix = self.records.status.last_fix.map_or(0, |(at, _)| at);
        let is_seen = move |delivery: &Delivery| {
            matches!(delivery.evidence, Evidence::Stood | Evidence::Door) && delivery.leaves + 30 < last_fix
        };
        self.records.deliveries.iter().filter(move |(_, delivery)| is_seen(delivery)).map(|&(place, ref delivery)| {
            let (arrives, leaves) = (minutes(delivery.arrives), minutes(delivery.leaves));
            let opens = self.instance().customer(place).windows.iter().filter_map(|window| window.earliest);
            (place, leaves - opens.filter(|&opens| opens < leaves).fold(arrives, f64::max))
        })
    }
}
