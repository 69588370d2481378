//! The working day written out again from its rules, and random small days on which to try every plan and schedule.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::oracle::{arrangements, clock};

/// Every time is a multiple of this, and so is some best departure.
const STEP: u32 = 10;
const LAST_DEPARTURE: u32 = 560;
const PLACES: usize = 6;
const DEPOTS: usize = 2;

/// Priority unassigned, minutes late, and cost.
pub type Rank = (u32, u32, f64);

#[derive(Clone, Copy)]
pub struct Span {
    earliest: u32,
    latest: u32,
}

pub struct Shop {
    quantity: u32,
    service: u32,
    windows: Vec<Span>,
    priority: u32,
    skip_cost: Option<u32>,
    only_vehicle: Option<usize>,
    ready: u32,
}

pub struct Truck {
    capacity: u32,
    max_weight: Option<u32>,
    depot: usize,
    returns: bool,
    fixed_cost: u32,
    cost_per_km: u32,
    cost_per_hour: u32,
    departure: Span,
    back_by: Option<u32>,
    max_hours: Option<u32>,
    max_trips: usize,
    /// Of 20 minutes.
    rest: Option<Span>,
}

pub struct Day {
    pub shops: Vec<Shop>,
    pub trucks: Vec<Truck>,
    minutes: [[u32; PLACES]; PLACES],
    kilometres: [[u32; PLACES]; PLACES],
    max_late: Option<u32>,
    /// Whether at most one of breaks, several windows and trips is in it, so that its best schedule is exact.
    pub is_exact: bool,
}

/// A vehicle's trips, when each leaves, and the leg of its break.
pub struct Work<'a> {
    pub trips: &'a [&'a [usize]],
    pub departures: &'a [u32],
    pub break_leg: Option<usize>,
}

impl Day {
    pub fn random(rng: &mut Rng) -> Self {
        let [money, free, breaks, windows, trips, weight, priorities, skips, barred, ready, depots, open, hours, hard] =
            [0; 14].map(|_| rng.u32(0..5) < 2);
        let span = |rng: &mut Rng, from: u32, starts: u32, lasts: u32| {
            let earliest = from + STEP * rng.u32(0..starts);
            Span { earliest, latest: earliest + STEP * rng.u32(0..lasts) }
        };
        let shop = |rng: &mut Rng| {
            let first = span(rng, 360, 9, 6);
            let all = [first, span(rng, first.latest + STEP, 5, 4)];
            Shop {
                quantity: rng.u32(1..5),
                service: STEP * rng.u32(0..2),
                windows: all[..rng.usize(0..2 + usize::from(windows))].into(),
                priority: if priorities { rng.u32(1..5) } else { 1 },
                skip_cost: (skips && rng.bool()).then(|| rng.u32(0..60)),
                only_vehicle: (barred && rng.bool()).then_some(0),
                ready: if ready && rng.bool() { 360 + STEP * rng.u32(0..8) } else { 0 },
            }
        };
        let truck = |rng: &mut Rng| Truck {
            capacity: rng.u32(4..12),
            max_weight: weight.then(|| rng.u32(6..20)),
            depot: if depots { rng.usize(0..DEPOTS) } else { 0 },
            returns: !open || rng.bool(),
            fixed_cost: if money { rng.u32(0..30) } else { 0 },
            cost_per_km: if money { rng.u32(0..3) } else { 0 },
            cost_per_hour: if money { rng.u32(0..30) } else { 0 },
            departure: span(rng, 360, 2, if free { 9 } else { 1 }),
            back_by: rng.bool().then(|| 450 + STEP * rng.u32(0..12)),
            max_hours: hours.then(|| rng.u32(1..3)),
            max_trips: 1 + usize::from(trips),
            rest: breaks.then(|| span(rng, 380, 7, 5)),
        };
        Self {
            shops: (0..rng.usize(2..=PLACES - DEPOTS)).map(|_| shop(rng)).collect(),
            trucks: (0..rng.usize(1..3)).map(|_| truck(rng)).collect(),
            minutes: [[0; PLACES]; PLACES].map(|row| row.map(|_| STEP * rng.u32(1..4))),
            kilometres: [[0; PLACES]; PLACES].map(|row| row.map(|_| rng.u32(1..15))),
            max_late: hard.then(|| STEP * rng.u32(0..3)),
            is_exact: [breaks, windows, trips].iter().filter(|&&used| used).count() < 2,
        }
    }

    /// Customer `n` and vehicle `n` have the id `"n"`. A unit weighs 2, and its loss costs 0.1 a minute and 0.5 an opening.
    pub fn json(&self) -> Value {
        let span = |span: &Span| json!({"earliest": clock(span.earliest), "latest": clock(span.latest)});
        let shop = |(id, shop): (usize, &Shop)| {
            json!({
                "id": id, "demand": {"milk": shop.quantity}, "service_minutes": shop.service,
                "windows": shop.windows.iter().map(span).collect::<Value>(), "priority": shop.priority,
                "skip_cost": shop.skip_cost, "vehicles": shop.only_vehicle.map(|id| [id]),
                "ready": (shop.ready > 0).then(|| clock(shop.ready)),
            })
        };
        let truck = |(id, truck): (usize, &Truck)| {
            json!({
                "id": id, "type": "van", "capacity": truck.capacity, "max_weight": truck.max_weight,
                "depot": format!("D{}", truck.depot), "returns": truck.returns, "fixed_cost": truck.fixed_cost,
                "cost_per_km": truck.cost_per_km, "cost_per_hour": truck.cost_per_hour,
                "departs": clock(truck.departure.earliest), "departs_by": clock(truck.departure.latest),
                "back_by": truck.back_by.map(clock), "max_hours": truck.max_hours,
                "max_trips": truck.max_trips, "reload_minutes": STEP,
                "breaks": truck.rest.map(|rest| [json!({"minutes": 20, "earliest": clock(rest.earliest), "latest": clock(rest.latest)})]),
            })
        };
        let size = DEPOTS + self.shops.len();
        let square = |cells: &[[u32; PLACES]]| cells[..size].iter().map(|row| json!(row[..size])).collect::<Value>();
        json!({
            "max_late_minutes": self.max_late,
            "products": [{"id": "milk", "weight": 2, "value": 10}],
            "vehicle_types": [{"id": "van", "loss_per_hour": {"milk": 0.6}, "loss_per_opening": {"milk": 0.05}}],
            "depots": [{"id": "D0"}, {"id": "D1"}],
            "vehicles": self.trucks.iter().enumerate().map(truck).collect::<Value>(),
            "customers": self.shops.iter().enumerate().map(shop).collect::<Value>(),
            "travel": {"unit": "minutes", "matrix": square(&self.minutes), "kilometres": square(&self.kilometres)},
        })
    }

    fn may_load(&self, vehicle: usize, trip: &[usize]) -> bool {
        let (truck, shops) = (&self.trucks[vehicle], || trip.iter().map(|&shop| &self.shops[shop]));
        let load: u32 = shops().map(|shop| shop.quantity).sum();
        load <= truck.capacity
            && truck.max_weight.is_none_or(|limit| 2 * load <= limit)
            && shops().all(|shop| shop.only_vehicle.is_none_or(|only| only == vehicle))
    }

    /// `None` where it breaks a hard rule.
    pub fn drive(&self, vehicle: usize, work: &Work) -> Option<Rank> {
        let (truck, first) = (&self.trucks[vehicle], work.departures[0]);
        let (mut now, mut leg, mut cost, mut late, mut worst) = (first, 0, f64::from(truck.fixed_cost), 0, 0);
        let mut due = |time: u32, due: u32| {
            (late, worst) = (late + time.saturating_sub(due), worst.max(time.saturating_sub(due)))
        };
        for (number, (trip, &departs)) in work.trips.iter().zip(work.departures).enumerate() {
            let is_ready = trip.iter().all(|&shop| self.shops[shop].ready <= departs);
            let is_free = if number == 0 {
                (truck.departure.earliest..=truck.departure.latest).contains(&departs)
            } else {
                departs >= now + STEP
            };
            if !(is_ready && is_free && number < truck.max_trips && self.may_load(vehicle, trip)) {
                return None;
            }
            now = departs;
            let (mut from, home) =
                (truck.depot, (truck.returns || number + 1 < work.trips.len()).then_some(truck.depot));
            for (openings, to) in (1..).zip(trip.iter().map(|shop| DEPOTS + shop).chain(home)) {
                let leaves = now;
                now += self.minutes[from][to];
                if let Some(rest) = truck.rest.filter(|_| work.break_leg == Some(leg)) {
                    due(leaves.max(rest.earliest), rest.latest);
                    now = now.max(rest.earliest) + 20;
                }
                cost += f64::from(truck.cost_per_km * self.kilometres[from][to]);
                (from, leg) = (to, leg + 1);
                let Some(shop) = to.checked_sub(DEPOTS).map(|shop| &self.shops[shop]) else { continue };
                if let Some(window) = shop.windows.iter().find(|window| now <= window.latest).or(shop.windows.last()) {
                    now = now.max(window.earliest);
                    due(now, window.latest);
                }
                cost += f64::from(shop.quantity) * (0.1 * f64::from(now - departs) + 0.5 * f64::from(openings));
                now += shop.service;
            }
        }
        truck.back_by.into_iter().chain(truck.max_hours.map(|hours| first + 60 * hours)).for_each(|end| due(now, end));
        let has_rested = work.break_leg.is_some_and(|break_leg| break_leg < leg);
        let owes_a_break = !has_rested && truck.rest.is_some_and(|rest| first < rest.latest && now > rest.latest);
        let rank = (0, late, cost + f64::from(truck.cost_per_hour * (now - first)) / 60.0);
        (!owes_a_break && self.max_late.is_none_or(|limit| worst <= limit)).then_some(rank)
    }

    /// Over every way of splitting `order` into trips, every departure and every leg for the break.
    fn best_work(&self, vehicle: usize, order: &[usize]) -> Option<Rank> {
        let (truck, mut ranks) = (&self.trucks[vehicle], Vec::new());
        let times = |from: u32, to: u32| (from..=to).step_by(STEP as usize);
        for split in (if truck.max_trips > 1 { 1 } else { order.len() })..=order.len() {
            let both = [&order[..split], &order[split..]];
            let trips = &both[..1 + usize::from(split < order.len())];
            for first in times(truck.departure.earliest, truck.departure.latest) {
                for second in times(first, if trips.len() > 1 { LAST_DEPARTURE + 100 } else { first }) {
                    let break_legs = (0..order.len() + 2).filter(|_| truck.rest.is_some()).map(Some).chain([None]);
                    let work =
                        |break_leg| self.drive(vehicle, &Work { trips, departures: &[first, second], break_leg });
                    ranks.extend(break_legs.filter_map(work));
                }
            }
        }
        best(ranks)
    }

    pub fn leaving_out(&self, shops: impl Iterator<Item = usize>) -> Rank {
        let rank = |shop: &Shop| shop.skip_cost.map_or((shop.priority, 0, 0.0), |cost| (0, 0, cost.into()));
        shops.map(|shop| rank(&self.shops[shop])).fold((0, 0, 0.0), sum)
    }

    /// The best rank with which the vehicles from this one on serve `shops`.
    pub fn optimum(&self, vehicle: usize, shops: &[usize]) -> Rank {
        if vehicle == self.trucks.len() {
            return self.leaving_out(shops.iter().copied());
        }
        let with_order = |order: Vec<usize>| {
            let own = if order.is_empty() { (0, 0, 0.0) } else { self.best_work(vehicle, &order)? };
            let rest: Vec<usize> = shops.iter().copied().filter(|shop| !order.contains(shop)).collect();
            Some(sum(own, self.optimum(vehicle + 1, &rest)))
        };
        best(arrangements(shops).into_iter().filter_map(with_order)).unwrap()
    }
}

fn best(ranks: impl IntoIterator<Item = Rank>) -> Option<Rank> {
    ranks.into_iter().min_by(|a, b| a.partial_cmp(b).unwrap())
}

pub fn sum(a: Rank, b: Rank) -> Rank {
    (a.0 + b.0, a.1 + b.1, a.2 + b.2)
}
