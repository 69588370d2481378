//! Random days over a bad link, with power cuts.

use std::collections::BTreeSet;

use super::*;
use crate::engine;
use crate::input::{self, Input};
use crate::model::{Instance, RELOAD, Scenario, StopIds, TruckStatus, stops};

/// Three vans that reload, and shops some hundred metres apart.
fn random_day(random: &mut fastrand::Rng) -> Instance {
    let shop = |number: usize| {
        let (lat, lon) = (8.75 + 0.006 * (number / 4) as f64, -75.88 + 0.006 * (number % 4) as f64);
        serde_json::json!({"id": format!("shop {number}"), "lat": lat + 0.002 * random.f64(), "lon": lon, "service_minutes": random.u8(4..12), "demand": {"milk": random.u8(1..4)}})
    };
    let van = |id| serde_json::json!({"id": id, "type": "van", "capacity": 9, "max_trips": 3, "reload_minutes": 10});
    let day = serde_json::json!({
        "start": "07:00",
        "outside_celsius": 25,
        "depot": {"lat": 8.735, "lon": -75.87},
        "products": [{"id": "milk", "volume": 1, "shelf_life": {"hours": 100, "at_celsius": 4, "q10": 2}}],
        "vehicle_types": [{"id": "van", "refrigerated": true, "celsius": 4}, {"id": "dry"}],
        "vehicles": (["A", "B", "C"].map(van)),
        "customers": Vec::from_iter((0..14).map(shop)),
        "travel": {"speed_kmh": 20},
    });
    input::ReadDay::read(&Input::bytes("day.json", day.to_string()), &input::Options::default(), &mut Vec::new())
        .unwrap()
        .planned()
        .clone()
}

impl Fleet<'_> {
    fn status(&mut self, vehicle: usize) -> TruckStatus {
        let (bytes, instance) =
            (self.convoy.trucks[vehicle].equipment.unit.status().unwrap().unwrap(), self.convoy.world.instance);
        TruckStatus::read(&bytes, instance, &StopIds::new(instance, &[]).unwrap()).unwrap()
    }

    /// With the link back, the office hears every truck and re-plans, and every truck hears the office.
    fn reconnect(&mut self) {
        for (truck, heard) in self.convoy.trucks.iter_mut().zip(&mut self.office.statuses) {
            *heard = truck.equipment.unit.status().unwrap();
        }
        self.replan(self.calls()).unwrap();
        for truck in &mut self.convoy.trucks {
            truck.equipment.unit.hand_over(&truck.manifest.as_ref().unwrap().bytes).unwrap().unwrap();
        }
    }

    fn assert_agreement(&mut self, context: &str) {
        self.reconnect();
        let mut accounted = Vec::new();
        for vehicle in 0..self.convoy.trucks.len() {
            let (own, known) = (self.status(vehicle), self.office.plan.state.trucks[vehicle].as_reported());
            let served = Vec::from_iter(own.deliveries.iter().map(|one| one.place));
            assert_eq!(served, known.situation.served, "records, {context}");
            assert_eq!(
                Vec::from_iter(stops(&own.route)),
                Vec::from_iter(stops(&known.route)),
                "route of {vehicle}, {context}"
            );
            assert_eq!((own.refused.len(), own.head.label.revision.number), (0, self.office.replans), "{context}");
            accounted.extend(served.into_iter().chain(stops(&own.route)));
        }
        let state = &self.office.plan.state;
        accounted.extend(
            state
                .left_out
                .iter()
                .chain(&state.others)
                .copied()
                .chain(state.cancelled().filter(|place| !state.others.contains(place))),
        );
        accounted.sort_unstable();
        assert_eq!(
            accounted,
            Vec::from_iter(self.convoy.world.instance.customer_places()),
            "each stop once, {context}"
        );
    }
}

#[test]
fn no_record_is_lost_no_stop_is_served_twice_or_forgotten_and_office_and_truck_agree() {
    let scenario = Scenario {
        breakdown_chance: 0.25,
        late_order_chance: 0.1,
        cancel_chance: 0.1,
        reset_chance: 0.4,
        message_loss_chance: 0.4,
        message_repeat_chance: 0.3,
        message_delay_minutes: 5.0,
        ..Scenario::USUAL
    };
    let (mut moved, mut breakdowns, mut served, mut mistakes) = (0, 0, 0, 0);
    for seed in 0..12 * std::env::var("FRESHROUTE_CASES").map_or(1, |factor| factor.parse().unwrap()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (instance, mut places) = (random_day(&mut random), Vec::from_iter(1..=14));
        random.shuffle(&mut places);
        let route = |own: &[usize]| Vec::from_iter(own.chunks(3)).join(&RELOAD);
        let plan = engine::check(&instance, &places.chunks(5).map(route).collect()).unwrap();
        let simulation = Simulation::by_hand(&plan, &scenario, seed);
        let worlds = worlds(&simulation, 0);
        let (mut fleet, mut seen) =
            (Fleet::new(&simulation, &worlds, Policy::Outage).unwrap(), vec![BTreeSet::new(); 3]);
        while !fleet.is_done() {
            fleet.pass_a_minute().unwrap();
            let context = format!("seed {seed}, minute {}", fleet.convoy.now);
            for (vehicle, seen) in seen.iter_mut().enumerate() {
                if random.u8(..20) == 0 {
                    fleet.convoy.trucks[vehicle].equipment.unit.restart(60 * fleet.convoy.now as u32).unwrap();
                }
                let records = BTreeSet::from_iter(fleet.status(vehicle).deliveries.iter().map(|one| one.place));
                assert!(records.is_superset(seen), "a record is lost, {context}");
                *seen = records;
            }
            if random.u8(..40) == 0 {
                fleet.assert_agreement(&context);
            }
        }
        fleet.assert_agreement(&format!("seed {seed}, at the end"));
        for (vehicle, truck) in fleet.convoy.trucks.iter().enumerate() {
            let visited = BTreeSet::from_iter(truck.shift.log().visits.iter().map(|(_, stop)| stop.place));
            served += visited.len();
            mistakes += seen[vehicle].symmetric_difference(&visited).count();
            moved += visited.iter().filter(|place| !plan.route(vehicle).contains(place)).count();
            breakdowns += usize::from(truck.shift.has_broken_down());
        }
    }
    assert!(50 * mistakes <= served, "the records are wrong about {mistakes} of {served} deliveries");
    assert!(moved > 10 && breakdowns > 2, "{moved} stops changed trucks after {breakdowns} breakdowns");
}
