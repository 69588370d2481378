//! Why a tracked day may not be what it seems.

use freshroute_core::track::{Delivery, Evidence};

use super::{Tracked, minutes, time};
use crate::device::Records;
use crate::model::{count, duration, first_few, short, usual_gap};

const HOUR: u32 = 3600;
/// With fixes further apart, a short stop may have only one.
const SPARSE_FIX_SECONDS: u32 = 150;

impl Tracked<'_> {
    /// What looks wrong with the logs, and where the model stood in for a sensor.
    pub fn caveats(&self) -> Vec<String> {
        let (instance, Records { status, deliveries, advice, .. }) = (self.instance(), self.records);
        let those = |is_meant: &dyn Fn(usize, &Delivery) -> bool| {
            let ids = Vec::from_iter(
                deliveries
                    .iter()
                    .filter(|(place, one)| is_meant(*place, one))
                    .map(|&(place, _)| instance.place_id(place)),
            );
            (!ids.is_empty()).then(|| first_few(ids))
        };
        let is_measured = |own: &usize| {
            self.sensors.temperatures(*own).next().is_some()
                || deliveries
                    .iter()
                    .any(|(_, one)| self.records.as_carried_in(*own, one).exposure.hours_at_zero[0] > 0.0)
        };
        let (measured, unmeasured): (Vec<_>, Vec<_>) = self.compartments().partition(is_measured);
        let has_probe = !measured.is_empty() || self.records.has_probe;
        let ordered = || self.planned().flat_map(|stop| instance.customer(stop.place).ordered());
        let without_a_life = std::collections::BTreeSet::from_iter(
            ordered()
                .map(|product| &instance.products[product])
                .filter(|goods| goods.shelf_life.is_none())
                .map(|goods| &goods.id),
        );
        let whole = instance.type_of(self.vehicle);
        let has_a_gap = |place, delivery: &Delivery| {
            let mut goods = self.goods(place, delivery).into_iter();
            goods.any(|one| one.unmeasured_minutes >= 1.0 && measured.contains(&whole.door_of(one.product)))
        };
        let caveats = [
            those(&|_, one| one.evidence == Evidence::Presumed).map(|ids| {
                let order =
                    if advice.is_empty() { "of the plan" } else { "advised, which the driver may not have kept" };
                format!("there was no fix, so these are presumed to be served in the order {order}: {ids}")
            }),
            status
                .last_fix
                .filter(|_| !status.has_fix)
                .map(|(at, _)| format!("there is no fix after {}, so the model stands in", time(at))),
            (!has_probe && status.now.is_some())
                .then(|| "there are no temperatures, so every loss is by the model's rates".into()),
            those(&has_a_gap).map(|ids| {
                format!(
                    "the probe had no reading for a time, so the model's rates stand in for part of the loss of {ids}"
                )
            }),
            those(&|place, one| self.earlier_departure(place, one).is_some()).map(|ids| {
                format!("these were served on a later trip than planned, and their loss leaves out any time aboard before that: {ids}")
            }),
            (has_probe && !without_a_life.is_empty())
                .then(|| format!("without a shelf_life, the model's rates stand in for {}", first_few(without_a_life))),
            (!measured.is_empty() && !unmeasured.is_empty()).then(|| {
                let names = first_few(unmeasured.iter().map(|&own| self.compartment_name(own)));
                format!("there are no temperatures of the {names}, so the model's rates stand in for the goods there")
            }),
            (status.wild_readings > 0).then(|| {
                format!(
                    "{} passed over: fixes, times or temperatures that cannot be true",
                    count(status.wild_readings as usize, "wild reading")
                )
            }),
        ];
        let of_the_probes = measured.iter().flat_map(|&own| self.doubts_of_temperatures(own));
        self.doubts_of_positions().into_iter().chain(of_the_probes).chain(caveats).flatten().collect()
    }

    fn doubts_of_positions(&self) -> [Option<String>; 3] {
        let (Records { deliveries, setup, .. }, fixes) = (self.records, &self.sensors.fixes);
        let Some((first, last)) = fixes.first().zip(fixes.last()) else { return [None, None, None] };
        let missed = self.planned().filter(|stop| (minutes(first.at)..minutes(last.at) - 30.0).contains(&stop.arrives));
        let gap = usual_gap(fixes.iter().map(|fix| fix.at));
        let off = deliveries.first().map_or(0, |(_, first)| first.departed.abs_diff(setup.departs));
        [
            (deliveries.is_empty() && missed.count() > 1).then(|| {
                "the positions show none of this truck's stops; check `vehicle`, and that lat and lon are not swapped".into()
            }),
            (gap > SPARSE_FIX_SECONDS)
                .then(|| format!("the fixes are {} apart, so stops may be missed", duration(minutes(gap)))),
            (off > HOUR / 2 && (off + HOUR / 12) % HOUR <= HOUR / 6).then(|| {
                format!("the truck left {} off its plan; if it did not, check utc_offset", duration(minutes(off)))
            }),
        ]
    }

    fn doubts_of_temperatures(&self, compartment: usize) -> [Option<String>; 4] {
        let (whole, name) = (self.instance().type_of(self.vehicle), self.compartment_name(compartment));
        let (kind, own) = (&whole.all_compartments()[compartment], f64::from(self.climate(compartment).celsius));
        let mut all: Vec<f64> = self.sensors.temperatures(compartment).map(|(_, celsius)| celsius).collect();
        all.sort_by(f64::total_cmp);
        // A tenth of the readings are this cold, so it is no wild one.
        let (cold, gap) =
            (all.get(all.len() / 10), usual_gap(self.sensors.temperatures(compartment).map(|(at, _)| at)));
        [
            cold.filter(|&&cold| cold > own + 20.0 && ((cold - 32.0) / 1.8 - own).abs() < 5.0).map(|&cold| {
                format!("the {name} is hardly ever below {} °C; if that is °F, say so in the heading", short(cold, 1))
            }),
            cold.filter(|&&cold| cold < -1.0 && own > 0.0).map(|&cold| {
                format!(
                    "the {name} fell to {} °C; the loss counts no harm from cold, so check the goods",
                    short(cold, 1)
                )
            }),
            (gap > HOUR).then(|| {
                format!(
                    "the temperatures of the {name} are {} apart, and each holds until the next",
                    duration(minutes(gap))
                )
            }),
            (kind.refrigerated && kind.climate.celsius.is_none()).then(|| {
                format!("the type {:?} has no celsius, so its cooling is held against {own} °C", whole.name_of(kind))
            }),
        ]
    }
}
