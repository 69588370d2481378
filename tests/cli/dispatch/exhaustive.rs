//! The rest of a small fleet's day, written out again from its rules, and every way of driving it.

use std::collections::HashMap;

use fastrand::Rng;

use super::*;
use crate::oracle::{arrangements, cases, clock};

/// Every time is a multiple of this, and so is some best departure.
const STEP: u32 = 10;
const SHOPS: usize = 8;
const START: u32 = 360;
const NOW: u32 = 410;
/// The day's shops are numbered from 0, and this is the depot.
const HOME: usize = SHOPS;

/// Priority unassigned, spoiled stops, minutes late, and cost.
type Rank = (u32, u32, u32, f64);

struct Shop {
    quantity: u32,
    earliest: u32,
    latest: Option<u32>,
    priority: u32,
    is_cold: bool,
}

struct Truck {
    capacity: u32,
    max_trips: usize,
    /// Fixed, for a kilometre, and for an hour.
    costs: [u32; 3],
    /// The plan's. With none it is a spare.
    trips: Vec<Vec<usize>>,
    served: usize,
    has_broken_down: bool,
    warm_since: Option<u32>,
}

struct Day {
    shops: Vec<Shop>,
    trucks: Vec<Truck>,
    minutes: [[u32; SHOPS + 1]; SHOPS + 1],
    slow_leg: (usize, usize, u32),
    cancelled: Option<usize>,
    max_late: Option<u32>,
}

fn sum(a: Rank, b: Rank) -> Rank {
    (a.0 + b.0, a.1 + b.1, a.2 + b.2, a.3 + b.3)
}

fn best(ranks: impl IntoIterator<Item = Rank>) -> Option<Rank> {
    ranks.into_iter().min_by(|a, b| a.partial_cmp(b).unwrap())
}

fn id(place: usize) -> String {
    if place == HOME { "depot".into() } else { place.to_string() }
}

impl Day {
    fn random(rng: &mut Rng) -> Self {
        let shop = |rng: &mut Rng| {
            let earliest = if rng.u32(0..3) == 0 { NOW + STEP * rng.u32(0..9) } else { 0 };
            let latest = rng.bool().then(|| earliest.max(NOW) + STEP * rng.u32(1..14));
            Shop {
                quantity: rng.u32(1..4),
                earliest,
                latest,
                priority: [1, 1, 3][rng.usize(0..3)],
                is_cold: rng.bool(),
            }
        };
        let plans = [
            vec![vec![vec![0, 1, 2], vec![3]], vec![vec![4, 5, 6]]],
            vec![vec![vec![0, 1], vec![2, 3]], vec![vec![4, 5], vec![6]], vec![]],
            vec![vec![vec![0, 1, 2, 3]], vec![vec![4, 5, 6]], vec![]],
        ];
        let (plan, broken) = (plans[rng.usize(0..3)].clone(), rng.usize(0..4));
        let shops = (0..SHOPS).map(|_| shop(rng)).collect();
        let truck = |(number, trips): (usize, Vec<Vec<usize>>)| Truck {
            capacity: rng.u32(6..10),
            max_trips: trips.len().max(rng.usize(1..3)),
            costs: [rng.u32(0..20), rng.u32(0..2), 6 * rng.u32(0..3)],
            served: if trips.is_empty() { 0 } else { rng.usize(1..3) },
            has_broken_down: number == broken,
            warm_since: (!trips.is_empty() && rng.u32(0..4) == 0).then(|| START + STEP * rng.u32(0..6)),
            trips,
        };
        Self {
            shops,
            trucks: plan.into_iter().enumerate().map(truck).collect(),
            minutes: [[0; SHOPS + 1]; SHOPS + 1].map(|row| row.map(|_| STEP * rng.u32(1..4))),
            slow_leg: ([HOME, 0, 1, 4][rng.usize(0..4)], [2, 3, 5, 6, 7][rng.usize(0..5)], STEP * rng.u32(1..4)),
            cancelled: [Some(2), Some(3), Some(6), None, None, None][rng.usize(0..6)],
            max_late: rng.bool().then(|| STEP * rng.u32(0..3)),
        }
    }

    /// A unit's loss costs 0.01 a minute and 0.2 an opening; without cooling, 0.1 and 0.3. Milk spoils past 6.55.
    fn json(&self) -> Value {
        let shop = |(number, shop): (usize, &Shop)| {
            json!({
                "id": id(number), "demand": {if shop.is_cold { "milk" } else { "figs" }: shop.quantity}, "service_minutes": STEP,
                "earliest": clock(shop.earliest), "latest": shop.latest.map(clock), "priority": shop.priority,
            })
        };
        let truck = |(number, truck): (usize, &Truck)| {
            json!({
                "id": number, "type": "reefer", "capacity": truck.capacity, "max_trips": truck.max_trips, "reload_minutes": STEP,
                "fixed_cost": truck.costs[0], "cost_per_km": truck.costs[1], "cost_per_hour": truck.costs[2],
            })
        };
        let order = || [HOME].into_iter().chain(0..SHOPS);
        let matrix: Value = order().map(|from| order().map(|to| self.minutes[from][to]).collect::<Value>()).collect();
        let both = |rate: f64| json!({"milk": rate, "figs": rate});
        json!({
            "start": clock(START), "max_late_minutes": self.max_late, "depot": {},
            "products": [{"id": "milk", "value": 10, "needs_refrigeration": true, "max_loss": 0.655}, {"id": "figs", "value": 10}],
            "vehicle_types": [
                {"id": "reefer", "refrigerated": true, "loss_per_hour": both(0.06), "loss_per_opening": both(0.02)},
                {"id": "dry", "loss_per_hour": both(0.6), "loss_per_opening": both(0.03)},
            ],
            "vehicles": self.trucks.iter().enumerate().map(truck).collect::<Value>(),
            "customers": self.shops.iter().enumerate().map(shop).collect::<Value>(),
            "travel": {"unit": "minutes", "matrix": matrix, "kilometres": matrix},
        })
    }

    fn plan(&self) -> Value {
        let trip = |truck: usize, stops: &Vec<usize>| {
            format!("{truck}: {}", stops.iter().map(|&shop| id(shop) + " ").collect::<String>())
        };
        let trips = self
            .trucks
            .iter()
            .enumerate()
            .flat_map(|(number, truck)| truck.trips.iter().map(move |stops| trip(number, stops)));
        plan(&trips.collect::<Vec<_>>().iter().map(String::as_str).collect::<Vec<_>>())
    }

    fn situation(&self) -> Value {
        let truck = |(number, truck): (usize, &Truck)| {
            let warm = truck.warm_since.map(|since| json!({"cooling_lost": {"since": clock(since)}}));
            let events = warm.into_iter().chain(truck.has_broken_down.then(|| json!({"breakdown": {}})));
            json!({"vehicle": number, "served": truck.served, "events": events.collect::<Value>()})
        };
        let (from, to, minutes) = self.slow_leg;
        let slow = json!({"slow_leg": {"from": id(from), "to": id(to), "minutes": minutes}});
        let events = self.cancelled.map(|shop| json!({"cancel": {"customer": id(shop)}})).into_iter().chain([slow]);
        let trucks: Value = self.trucks.iter().enumerate().map(truck).collect();
        json!({"now": clock(NOW), "trucks": trucks, "events": events.collect::<Value>()})
    }

    fn aboard(&self, truck: &Truck) -> Vec<usize> {
        let first =
            truck.trips.first().filter(|_| !truck.has_broken_down).map_or(&[][..], |trip| &trip[truck.served..]);
        first.iter().copied().filter(|&shop| Some(shop) != self.cancelled).collect()
    }

    /// Whose goods are at the depot.
    fn waiting(&self) -> Vec<usize> {
        let is_out = |shop: &usize, truck: &Truck| {
            truck.trips.first().is_some_and(|trip| trip[..truck.served].contains(shop))
                || self.aboard(truck).contains(shop)
        };
        (0..SHOPS)
            .filter(|shop| Some(*shop) != self.cancelled && !self.trucks.iter().any(|truck| is_out(shop, truck)))
            .collect()
    }

    fn leaving_out(&self, all: &[usize], served: &[usize]) -> Rank {
        (all.iter().filter(|shop| !served.contains(shop)).map(|&shop| self.shops[shop].priority).sum(), 0, 0, 0.0)
    }

    /// One trip that moves on at `now`, and when it is back. `behind` are its served stops.
    fn trip(
        &self,
        truck: &Truck,
        stops: &[usize],
        behind: &[usize],
        departed: u32,
        mut now: u32,
    ) -> Option<(Rank, u32)> {
        let (mut rank, mut from) = ((0, 0, 0, 0.0), behind.last().copied().unwrap_or(HOME));
        for (openings, &to) in (1..).zip(stops.iter().chain([&HOME])) {
            now += self.minutes[from][to]
                + if (from, to) == (self.slow_leg.0, self.slow_leg.1) { self.slow_leg.2 } else { 0 };
            rank.3 += f64::from(truck.costs[1] * self.minutes[from][to]);
            from = to;
            let Some(shop) = self.shops.get(to) else { break };
            now = now.max(shop.earliest);
            let late = now.saturating_sub(shop.latest.unwrap_or(now));
            if self.max_late.is_some_and(|limit| late > limit) {
                return None;
            }
            let warm = truck.warm_since.map_or(0, |since| now - since.max(departed));
            let door =
                0.2 * behind.len() as f64 + f64::from(openings) * if truck.warm_since.is_some() { 0.3 } else { 0.2 };
            let loss = 0.01 * f64::from(now - departed - warm) + 0.1 * f64::from(warm) + door;
            rank = sum(rank, (0, u32::from(shop.is_cold && loss > 6.55), late, loss * f64::from(shop.quantity)));
            now += STEP;
        }
        Some((rank, now))
    }

    /// The best way to serve `order` on at most `trips` trips, the first of which is loaded at `free`. Its hours are
    /// paid from `paid_from`, or else from when it leaves.
    fn later_trips(
        &self,
        truck: &Truck,
        order: &[usize],
        trips: usize,
        free: u32,
        paid_from: Option<u32>,
    ) -> Option<Rank> {
        if order.is_empty() {
            return Some((0, 0, 0, 0.0));
        }
        let mut ranks = Vec::new();
        for (stops, rest) in (1..=order.len())
            .filter(|&count| trips > 1 || (trips == 1 && count == order.len()))
            .map(|count| order.split_at(count))
        {
            let shops = || stops.iter().map(|&shop| &self.shops[shop]);
            let is_too_warm = truck.warm_since.is_some() && shops().any(|shop| shop.is_cold);
            let fits = !is_too_warm && shops().map(|shop| shop.quantity).sum::<u32>() <= truck.capacity;
            for departs in (free..=free.max(NOW + 9 * STEP)).step_by(STEP as usize).filter(|_| fits) {
                let Some((rank, back)) = self.trip(truck, stops, &[], departs, departs) else { continue };
                let pay = paid_from.map_or(truck.costs[0], |_| 0)
                    + truck.costs[2] * (back - paid_from.unwrap_or(departs)) / 60;
                let later = self.later_trips(truck, rest, trips - 1, back + STEP, Some(back));
                ranks.extend(later.map(|later| sum(sum(rank, later), (0, 0, 0, pay.into()))));
            }
        }
        best(ranks)
    }

    /// The best day of a truck that also fetches `order` from the depot.
    fn best_day(&self, truck: &Truck, order: &[usize]) -> Option<Rank> {
        let Some(first) = truck.trips.first().filter(|_| !truck.has_broken_down) else {
            return self.later_trips(truck, order, if truck.has_broken_down { 0 } else { truck.max_trips }, NOW, None);
        };
        let aboard = self.aboard(truck);
        best(arrangements(&aboard).into_iter().filter_map(|stops| {
            let (rank, back) = self.trip(truck, &stops, &first[..truck.served], START, NOW)?;
            let rank = sum(
                sum(rank, self.leaving_out(&aboard, &stops)),
                (0, 0, 0, (truck.costs[2] * (back - NOW) / 60).into()),
            );
            Some(sum(rank, self.later_trips(truck, order, truck.max_trips - 1, back + STEP, Some(back))?))
        }))
    }

    fn optimum(
        &self,
        vehicle: usize,
        waiting: &[usize],
        known: &mut HashMap<(usize, Vec<usize>), Option<Rank>>,
    ) -> Rank {
        let Some(truck) = self.trucks.get(vehicle) else { return self.leaving_out(waiting, &[]) };
        let with_order = |order: Vec<usize>| {
            let own = (*known.entry((vehicle, order.clone())).or_insert_with(|| self.best_day(truck, &order)))?;
            let rest: Vec<usize> = waiting.iter().copied().filter(|shop| !order.contains(shop)).collect();
            Some(sum(own, self.optimum(vehicle + 1, &rest, known)))
        };
        best(arrangements(waiting).into_iter().filter_map(with_order)).unwrap()
    }
}

#[test]
fn a_fleets_re_plan_matches_exhaustive_search() {
    let (desk, mut misses, mut transfers) = (Desk::new(), Vec::new(), 0);
    for seed in cases(120) {
        let day = Day::random(&mut Rng::with_seed(seed));
        desk.put_json("day.json", &day.json())
            .put_json("plan.json", &day.plan())
            .put_json("now.json", &day.situation());
        let result = desk.json("replan day.json plan.json now.json --min-gain 0");
        let unassigned: Vec<usize> = ids(&result["unassigned"]).iter().map(|id| id.parse().unwrap()).collect();
        let whole = |key: &str| number(&result[key]).round() as u32;
        let found = sum(
            day.leaving_out(&unassigned, &[]),
            (0, whole("spoiled"), whole("late_minutes"), number(&result["cost"])),
        );
        let best = day.optimum(0, &day.waiting(), &mut HashMap::new());
        if (found.0, found.1, found.2) != (best.0, best.1, best.2) || (found.3 - best.3).abs() > 1e-6 {
            misses.push(format!("seed {seed}: found {found:?}, and exhaustive search {best:?}"));
        }
        transfers +=
            list(&result["replan"]["moved_between_trucks"]).iter().filter(|moved| !moved["to"].is_null()).count();
    }
    assert!(misses.is_empty() && transfers > 50, "{transfers} transfers\n{}", misses.join("\n"));
}
